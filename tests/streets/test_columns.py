"""Units, times, directions and modes, which every kind of map but OSM reads in the same way."""

import polars as pl
import pytest

from shareability.errors import InputError
from tests.streets.grids import (
    CASES,
    ONE_WAY,
    PLACES,
    SEGMENTS,
    STREETS,
    assert_is_the_town,
    build,
    checks_of,
    links_table,
    metres,
    nodes_table,
    places,
    save_tables,
    segments_of,
)

FREE_FLOW, UNIT_NOTE, UNIT_WARNING = "note street-times", "note street-units", "warning street-units"


def over(divisor):
    return lambda a, b: metres(a, b) / divisor


@pytest.mark.parametrize(
    ("name", "unit_m", "checks"),
    [
        ("length", 1, []),
        ("length", 0.3048, [UNIT_NOTE]),
        ("distance", 1000, [UNIT_NOTE]),
        ("length", 1609.344, [UNIT_NOTE]),
        ("length_km", 1000, []),
        ("length (miles)", 1609.344, []),
    ],
)
def test_the_coordinates_tell_the_unit_of_length(read, name, unit_m, checks):
    assert_is_the_town(read(**{name: over(unit_m)}), checks=checks)


def test_lengths_that_fit_no_unit_are_never_taken_silently(read):
    assert checks_of(read(length_m=over(0.3048))) == [UNIT_WARNING]
    with pytest.raises(InputError, match=r"'length' is 100 times the distance.*streets.length_unit"):
        read(length=over(0.01))
    assert read(length=7, settings={"length_unit": "km"}).network.length_m.max() == 7000


@pytest.mark.parametrize("written", ["1,339", "1.339"])
def test_the_other_links_show_that_a_mark_groups_thousands(read, written):
    def column(divisor):
        return lambda a, b: written if (a, b) == (1, 2) else str(round(metres(a, b) / divisor))

    built = read(length=column(1), travel_time=column(1), settings={"columns": {"ignore": "travel_time"}})
    assert (segments_of(built)[1, 2], built.checks) == (1339, [])
    built = read(length=column(1), time_s=column(1))
    assert built.network.times_s["weekday"].max() == 1339


def test_a_link_far_shorter_than_its_span_is_warned_of(read):
    assert checks_of(read(length=lambda a, b: 5 if (a, b) == (1, 2) else metres(a, b))) == [UNIT_WARNING]


def test_lengths_measured_on_a_mercator_map_are_put_right(read):
    on_map, options = places(3857), {"nodes": nodes_table(("id", "x", "y"), 3857), "settings": {"crs": 3857}}
    stretched = read(length=lambda a, b: abs(complex(*on_map[a]) - complex(*on_map[b])), **options)
    assert_is_the_town(stretched, checks=[UNIT_NOTE])
    assert_is_the_town(read(length=metres, **options))


@pytest.mark.parametrize(
    ("columns", "checks"),
    [
        ({"travel_time": over(10)}, []),
        ({"TravelTime (min)": over(600)}, []),
        ({"time": over(600)}, [UNIT_NOTE]),
        ({"free_flow_time": over(10)}, [FREE_FLOW]),
        ({"speed_kph": 36}, [FREE_FLOW]),
        ({"speed_mph": 22.369}, [FREE_FLOW]),
        ({"speed": "22.369 mph"}, [FREE_FLOW]),
        ({"speed": 36}, [FREE_FLOW, UNIT_WARNING]),
        ({"travel_time": over(10), "speed": 50}, ["note unused-column"]),
        (
            {"travel_time": lambda a, b: None if (a, b) == (1, 2) else metres(a, b) / 10},
            ["warning street-times"],
        ),
    ],
)
def test_times_and_speeds_are_used(read, columns, checks):
    assert_is_the_town(read(**columns), speed_m_s=10, checks=checks)


def test_every_link_takes_the_time_in_its_column():
    built = build(CASES / "travel-time-column")
    assert (built.network.times_s["weekday"] == 12).all()
    assert built.checks == []


def test_an_absurd_time_or_speed_is_warned_of(read):
    assert UNIT_WARNING in checks_of(read(travel_time_s=over(600)))
    assert UNIT_WARNING in checks_of(read(speed_ms=100))


@pytest.mark.parametrize(
    ("columns", "level"),
    [
        ({"time_am_peak": 9}, "warning"),
        ({"travel_time": lambda a, b: 9 if a < 5 else None}, "warning"),
        ({"direction": "NE"}, "warning"),
        ({"reverse_cost": -1}, "warning"),
        ({"is_closed": "no"}, "warning"),
        ({"maxspeed": 50}, "note"),
    ],
)
def test_a_column_that_bears_on_the_result_is_used_or_named(read, columns, level):
    (name,) = columns
    built = read(**columns)
    assert_is_the_town(built, checks=[f"{level} unused-column"])
    assert f"'{name}'" in built.checks[0].message
    assert_is_the_town(read(**columns, settings={"columns": {"ignore": name}}))


def test_other_columns_raise_nothing(read):
    assert_is_the_town(
        read(name="High Street", lanes=2, timestamp="2020", pre_dir="N", bike_access=1, speed=None)
    )


def test_the_user_may_name_a_column_and_its_unit(read):
    assert_is_the_town(
        read(am_peak=over(10), time=1, settings={"columns": {"time": "AM peak"}}),
        speed_m_s=10,
        checks=["note unused-column"],
    )
    assert_is_the_town(
        read(v0=10, settings={"columns": {"speed": "v0"}, "speed_unit": "m/s"}),
        speed_m_s=10,
        checks=[FREE_FLOW],
    )
    with pytest.raises(InputError, match=r"has no column 'peak'. Set streets.columns.time to one of source"):
        read(settings={"columns": {"time": "peak"}})


@pytest.mark.parametrize(
    ("name", "along", "against", "both"),
    [
        ("oneway", "yes", "-1", "no"),
        ("oneway", "yes", "-1", None),
        ("One_Way", "FT", "TF", None),
        ("oneway", "F", "T", "B"),
        ("oneway", "T", None, "F"),
        ("directed", "true", None, "false"),
        ("direction", 1.0, -1.0, 0.0),
        ("trafdir", "W", "A", "T"),
        ("two_way", 0, None, 1),
    ],
)
def test_a_street_that_is_listed_once_is_driven_as_its_column_says(read, name, along, against, both):
    turned = (10, 6) if against else (6, 10)
    pairs = [turned if pair == (6, 10) else pair for pair in STREETS]
    values = {(6, 7): along, turned: against or along}
    assert_is_the_town(read(pairs, **{name: lambda a, b: values.get((a, b), both)}))


def test_a_street_that_is_listed_each_way_keeps_its_two_times(read):
    built = read(oneway=lambda a, b: (a, b) in ONE_WAY, time_s=lambda a, b: 20 + (a < b))
    assert segments_of(built, built.network.times_s["weekday"][:, 0]) == {
        (a, b): 20 + (a < b) for a, b in SEGMENTS
    }


def test_a_direction_that_is_not_understood_is_warned_of(read):
    assert checks_of(read(oneway=lambda a, b: "peak" if a == 1 else "yes")) == ["warning street-directions"]


def test_a_list_of_undirected_edges_needs_a_word(read):
    with pytest.raises(InputError, match=r"set streets\.two_way"):
        read(STREETS)
    assert_is_the_town(read(STREETS, {"two_way": True}), pairs=[*SEGMENTS, (7, 6), (10, 6)])


@pytest.mark.parametrize(
    ("name", "allowed", "closed"),
    [
        ("modes", "bus,car", "bus,rail"),
        ("allowed_uses", "AUTO;bike", "walk"),
        ("allowed_uses", None, "walk"),
        ("drive_access", 1, 0),
        ("access", "destination", "private"),
        ("highway", "['primary', 'trunk']", "['residential', 'steps']"),
    ],
)
def test_links_that_are_closed_to_taxis_are_counted_and_left_out(read, name, allowed, closed):
    built = read([*SEGMENTS, (1, 16)], **{name: lambda a, b: closed if (a, b) == (1, 16) else allowed})
    assert_is_the_town(built)
    assert built.cleaning.row(1) == ("keep links open to taxis", 16, len(SEGMENTS), 0, 1)


def test_modes_and_road_classes_can_be_chosen(read):
    assert_is_the_town(read(modes="pkw,rad"), checks=["warning unknown-street-words"])
    assert_is_the_town(read(modes="pkw,rad", settings={"modes": "PKW"}))
    classes = {"highway": lambda a, b: "trunk" if b == 16 and a == 1 else "primary"}
    assert_is_the_town(read([*SEGMENTS, (1, 16)], {"road_classes": ["primary"]}, **classes))


@pytest.mark.parametrize(
    "settings",
    [
        {"crs": 32632},
        {"margin_m": 5},
        {"road_classes": ["trunk"]},
        {"merge_within_m": 9},
        {"modes": ["bus"]},
        {"speed_unit": "mph"},
        {"layer": "roads"},
        {"overpass_url": "http://127.0.0.1:1"},
        {"columns": {"ignore": "x"}},
    ],
)
def test_a_setting_that_did_nothing_is_named(read, settings):
    built = read(settings=settings)
    assert_is_the_town(built, checks=["warning unused-setting"])
    assert f"streets.{next(iter(settings))} had no effect" in built.checks[0].message


def test_a_projected_map_needs_its_system(read):
    nodes = nodes_table(("node", "x", "y"), 32632)
    with pytest.raises(
        InputError, match=r"are not degrees, and it names no system. Name the system with --crs"
    ):
        read(nodes=nodes)
    built = read(nodes=nodes, settings={"crs": "epsg:32632"})
    assert_is_the_town(built)
    assert built.network.crs == "EPSG:32632"


def test_points_and_lines_in_wkt_give_places_and_lengths(tmp_path):
    nodes = nodes_table().select("node", geometry=pl.format("POINT ({} {})", "lon", "lat"))
    links = links_table(geometry=lambda a, b: "LINESTRING ({} {}, {} {})".format(*PLACES[a], *PLACES[b]))
    assert_is_the_town(build(save_tables(tmp_path, nodes=nodes, links=links)))


@pytest.mark.parametrize(("seconds", "checks"), [(10, ["warning street-junctions"]), (999, [])])
def test_a_short_cut_through_a_stop_is_measured(read, seconds, checks):
    nodes = pl.concat([nodes_table(), pl.DataFrame({"node": [99], "lon": [9.004], "lat": [48.0015]})])
    built = read(
        [*SEGMENTS, (1, 99), (99, 16), (16, 99), (99, 1)],
        nodes=nodes.with_columns(is_stop_only=pl.col("node") == 99),
        length_m=lambda a, b: 400 if 99 in (a, b) else metres(a, b),
        travel_time=lambda a, b: seconds if 99 in (a, b) else 20,
    )
    assert checks_of(built) == checks
