"""A tiny study on a user's own files, and ways to run it."""

import re

import yaml

from shareability.demo.generating import generate_demo
from shareability.demo.settings import DemoSettings
from shareability.study.bundle import SNAKEFILE
from tests.commands import run_module

TRIPS = "my data/trips {all} $(now) & 'é'.csv"
MAP = "my data/city {old}.osm"
CONFIG = {
    "name": "my town",
    "streets": {"source": MAP},
    "trips": {"files": TRIPS},
    "sharing": {"oracle": {"delays_s": [120]}, "online": {"delays_s": [300]}, "windows": {"windows_s": []}},
    "figures": {"dpi": 50},
}
RESULTS = "results/my town"


def lay_out(folder):
    generate_demo(folder / "my data", DemoSettings(days=2, trips_per_day=1500, avenues=4, streets=20))
    (folder / "my data/trips.csv").rename(folder / TRIPS)
    (folder / "my data/city.osm").rename(folder / MAP)
    (folder / "study.yaml").write_text(yaml.safe_dump(CONFIG))
    return folder


def snakemake(folder, *words, changes=None, snakefile=SNAKEFILE, **options):
    """Run plain Snakemake, with `changes` over the study's config."""
    (folder / "changes.yaml").write_text(yaml.safe_dump(changes or {}))
    files = "--snakefile", snakefile, "--configfile", "study.yaml", "changes.yaml"
    done = run_module("snakemake", *files, "--cores", 2, *words, cwd=folder, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def rules_run(printed):
    return set(re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+?):", printed, re.MULTILINE)) - {"all"}


def stamps(folder):
    """The time at which each file of the results was last written."""
    files = (path for path in (folder / "results").rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.stat().st_mtime_ns for path in files}


def tables(folder):
    return {path.name: path.read_bytes() for path in (folder / RESULTS / "tables").iterdir()}
