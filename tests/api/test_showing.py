import json

import numpy as np
import pyogrio.raw
import pytest
import shapely
from matplotlib import pyplot, rcParams

import shareability

pytestmark = pytest.mark.xdist_group("finished")

RESULTS = ["curve", "saturation", "structure", "scaling", "fleet", "traffic", "delays", "service", "fleets"]


@pytest.fixture(scope="module")
def results(day, streets, rides):
    curve = shareability.sweep_delays(day, streets, delays_s=[60, 120], objective=["min-time", "max-trips"])
    return {
        "curve": curve,
        "saturation": shareability.sweep_demand(day, streets, kept_pct=[100, 50, 25, 12]),
        "structure": curve.structure(),
        "scaling": curve.scaling(),
        "fleet": rides.fleet(),
        "traffic": rides.traffic(),
        "delays": rides.delays(),
        "service": shareability.simulate(day.tail(100), streets, vehicles=2),
        "fleets": shareability.sweep_fleets(day.tail(100), streets, vehicles=[2, 5]),
        "streets": streets,
        "rides": rides,
        "network": rides.network.among(np.arange(100)),
    }


@pytest.mark.parametrize("name", [*RESULTS, "streets", "rides", "network"])
def test_a_result_prints_as_a_few_lines_and_as_a_table(results, name):
    lines = repr(results[name]).splitlines()
    assert 3 <= len(lines) <= 16 and max(map(len, lines)) < 120 and "array" not in "".join(lines)
    assert results[name]._repr_html_().count("<tr>") == len(lines) - 1


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_plots_whole_and_each_documented_panel_on_the_users_axes(results, name):
    result, style = results[name], dict(rcParams)
    assert result.plot().axes[0].has_data() and len(pyplot.get_fignums()) == 1
    for panel in (None, *result._panels()):
        figure, axes = pyplot.subplots()
        assert result.plot(panel, ax=axes) is figure and axes.has_data()
        assert panel is None or f'"{panel}"' in type(result).__doc__
    assert dict(rcParams) | {"backend": ""} == style | {"backend": ""}


def test_a_second_curve_joins_the_first(results, day, streets):
    axes = pyplot.subplots()[1]
    shareability.sweep_delays(day, streets, delays_s=[10, 30], window_s=60).plot(ax=axes)
    results["curve"].plot(ax=axes)
    saved = results["curve"].table.filter(objective="min-time")["saved_time_pct"]
    assert any(list(line.get_ydata()) == saved.to_list() for line in axes.lines)
    assert axes.get_xlim()[1] >= 120 and axes.get_ylim()[1] >= max(saved)
    assert [text.get_text() for text in axes.get_legend().texts] == ["Online, k = 2", "Oracle, k = 2"]


def test_a_wrong_panel_or_ride_is_told_its_cure(results, rides):
    with pytest.raises(shareability.InputError, match="Did you mean saved_time"):
        results["curve"].plot("savedtime")
    with pytest.raises(shareability.InputError, match="Give one Axes"):
        results["fleet"].plot(ax=pyplot.subplots(1, 2)[1])
    with pytest.raises(shareability.InputError, match="numbered from 0"):
        rides.plot(rides.ride_count)


def test_streets_and_rides_plot_as_maps(streets, rides):
    assert streets.plot().axes[0].get_aspect() == 1
    assert streets.plot(8).axes[1].get_ylabel() == "Speed (km/h)"
    assert rides.plot().axes[0].get_xlabel().startswith(f"40 of {rides.ride_count} shared rides")
    assert [text.get_text()[:6] for text in rides.plot(3).axes[0].get_legend().texts][:3] == [
        "Shared",
        "Trip 1",
        "Trip 2",
    ]


def test_where_nobody_shares_everything_still_prints_plots_and_exports(day, streets, tmp_path):
    rides = shareability.choose_rides(
        shareability.link_trips(day.head(5), streets, delay_s=0, willing_share=0)
    )
    for result in (rides, rides.fleet(), rides.traffic(), rides.delays()):
        assert repr(result) and result.plot(ax=pyplot.subplots()[1])
    with pytest.raises(shareability.InputError, match="No trips are shared"):
        rides.delays().plot()
    rides.to_file(tmp_path / "none.geojson")
    assert json.loads((tmp_path / "none.geojson").read_text())["features"] == []


@pytest.mark.parametrize("suffix", ["gpkg", "geojson"])
def test_streets_rides_traffic_and_places_open_in_a_gis(results, streets, rides, tmp_path, suffix):
    def exported(name):
        results[name].to_file(path := tmp_path / f"{name}.{suffix}")
        about, _, shapes, columns = pyogrio.raw.read(path)
        assert about["crs"] == "EPSG:4326"
        return shapely.from_wkb(shapes), dict(zip(about["fields"], columns, strict=True))

    lines, fields = exported("streets")
    assert lines[0].coords[0] == pytest.approx(
        (streets.lon[streets.source[0]], streets.lat[streets.source[0]])
    )
    assert fields["weekday_08"] == pytest.approx(streets.times_s["weekday"][:, 8])
    lines, fields = exported("rides")
    assert fields["saving_s"].sum() == rides.saved_s
    assert (
        list(fields["first_trip"])
        == rides.stops().unique("ride", keep="first", maintain_order=True)["trip"].to_list()
    )
    assert (
        exported("traffic")[1]["change"].sum()
        == results["traffic"].tables["traffic_by_street"]["change"].sum()
    )
    squares, fields = exported("delays")
    assert (
        fields["trips"].sum() == rides.trip_count
        and shapely.contains_xy(squares, fields["lon"], fields["lat"]).all()
    )
