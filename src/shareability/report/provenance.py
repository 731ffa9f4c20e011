"""What it takes to get a study's numbers again."""

import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

import polars as pl
import yaml

from shareability.files.datasets import REGISTRY
from shareability.files.stored import read_json
from shareability.report.tables import shown
from shareability.results import Results

PACKAGES = (
    "shareability",
    "snakemake",
    "numpy",
    "scipy",
    "numba",
    "polars",
    "igraph",
    "osmium",
    "lmfit",
    "matplotlib",
    "plotly",
)


def provenance(results: Results) -> dict[str, Any]:
    """Return the whole config, the versions, each input's checksum, and whom to credit for the data."""
    config = results.config
    roles = ["trips", "streets"]
    if config.streets.boundary:
        roles.append("boundary")
    if config.trips.zones:
        roles.append("zones")
    manifests = [results.folder / "inputs" / f"{role}.json" for role in roles]
    # Streets that were downloaded have no file to list.
    files = [{"role": path.stem, **file} for path in manifests if path.exists() for file in read_json(path)]
    # A report gets passed on, and the folders above a file say nothing about it.
    inputs = [
        {
            "role": file["role"],
            "file": Path(file["path"]).name,
            "bytes": file["bytes"],
            "SHA-256": file["sha256"],
        }
        for file in files
    ]
    return {
        "config": yaml.safe_dump(
            config.model_dump(mode="json"), sort_keys=False, allow_unicode=True, default_flow_style=None
        ),
        "versions": {"Python": platform.python_version()}
        | {package: version(package) for package in PACKAGES},
        "inputs": shown(pl.DataFrame(inputs)),
        "datasets": [REGISTRY[name] for name in dict.fromkeys(file["dataset"] for file in files) if name],
    }
