"""Take over a folder that version 0.1.0 or 0.2.0 wrote. Those versions kept no records of their files."""

from collections.abc import Collection
from pathlib import Path

from shareability.study.folder import remove_files
from shareability.study.records import RECORDS

_DAY = "[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]"
_TABLES = (
    *("checks", "comparison", "empty_driving", "link_count", "window", "sharing", "sharing_by_day"),
    *("fleet", "fleet_by_day", "fleet_by_time", "fleet_summary", "service", "service_target"),
    *("occupancy", "occupancy_spells", "structure", "structure_degrees"),
    *("passengers", "passenger_delays", "sharing_by_hour", "sharing_by_place"),
    *("saturation", "saturation_curve", "saturation_fit", "scaling", "scaling_by_rate", "scaling_misfit"),
    *("traffic", "traffic_by_day", "traffic_by_street"),
    *("street_cleaning", "trip_cleaning", "travel_time_error"),
)
_FIGURES = (
    *("fig[123]", "fig1[a-g]", "fig2[ab]", "fig3[a-e]", "figS[123]", "tableS1"),
    *("structure", "fleet", "service", "traffic", "passengers", "places", "scaling"),
)
_RESULTS = (
    *(f"tables/{name}.csv" for name in _TABLES),
    *(f"figures/{name}.{kind}" for name in _FIGURES for kind in ("png", "pdf", "csv", "json")),
    *(f"{folder}/{_DAY}.parquet" for folder in ("trips/*", "matchings/*", "planning/*/*", "saturation")),
    *(f"{folder}/{_DAY}.json" for folder in ("trips/snapped", "matchings/*")),
    *("report.html", "rides.geojson", "service/stops.parquet", "service/notes.json"),
    *("examples/live_fleet.parquet", "inputs/boundary.json", "inputs/zones.json"),
)


def clear_earlier_release(results: Path, *, inputs: Collection[Path]) -> None:
    """Remove an earlier release's results, which are about to be computed again.

    Otherwise those of a day or a section that the study no longer has would stay among the new ones.
    """
    if (results / RECORDS).is_dir() or not (results / "trips/reading.json").is_file():
        return
    files = [path for pattern in _RESULTS for path in results.glob(pattern)]
    remove_files([file for file in files if file.resolve() not in inputs], within=results)
