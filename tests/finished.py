"""A small study with every question switched on, of two whole days and a trip on a third."""

import shutil

import polars as pl
import yaml

from shareability.config import merge, parse_config
from shareability.demo.generating import generate_demo
from shareability.demo.settings import DemoSettings
from shareability.files.writing import write_csv
from shareability.results import Results
from tests.commands import shareability_command

CONFIG = {
    "name": "town",
    "streets": {"source": "data/city.osm"},
    "trips": {"files": "data/trips.csv", "time_zone": "UTC"},
    "sharing": {
        "oracle": {"delays_s": [120]},
        "online": {"delays_s": [120, 300]},
        "windows": {"windows_s": [60]},
    },
    "larger_rides": {"k": 4},
    "fares": {
        "sweep_only": True,
        "per_minute": 0.72,
        "discounts": [0.1, 0.3],
        "value_of_time": 12.6,
        "cost_per_hour": 30,
    },
    "saturation": {"kept_pct": [100, 50, 25, 12], "repeats": 1},
    "service": {"vehicles": [6, 20], "capacities": [4], "busiest_hours": 1},
    "comparison": {"enabled": True},
    "figures": {"dpi": 40},
}


def run_study(folder):
    demo = DemoSettings(days=3, trips_per_day=1500, avenues=4, streets=20, dirty_share=0)
    generate_demo(folder / "data", demo)
    trips = pl.read_csv(folder / "data/trips.csv", infer_schema=False)
    start = next(name for name in trips.columns if "pickup" in name and "time" in name)
    trips.filter((pl.col(start) < "2024-03-07").shift(fill_value=True)).write_csv(folder / "data/trips.csv")
    (folder / "study.yaml").write_text(yaml.safe_dump(CONFIG))
    done = shareability_command("run", "--configfile", "study.yaml", "--cores", 1, cwd=folder)
    assert done.returncode == 0, done.stderr
    return Results(folder / "results/town", parse_config(CONFIG))


def changed(results, folder, config=None, **tables):
    """A copy of a study with other keys, and with each named table passed through its function."""
    shutil.copytree(results.folder, folder, dirs_exist_ok=True)
    for name, change in tables.items():
        write_csv(change(results.table(name)), folder / f"tables/{name}.csv")
    return Results(folder, parse_config(merge(CONFIG, config or {})))
