"""What a study consists of, as its rules need to know it."""

import os
import shlex
import sys
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

from shareability.common.settings import Settings
from shareability.config import Config
from shareability.errors import InputError
from shareability.files import datasets
from shareability.files.finding import find_files
from shareability.sharing.rules import SharingRules
from shareability.streets.formats import is_download, is_osm
from shareability.streets.source import MapSource
from shareability.study.batches import network_name
from shareability.trips.settings import READING_KEYS, AdjustSettings

VERSION = version("shareability")


class Study:
    """A checked config whose input files have been found."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.results = f"results/{config.name}"
        self.demo_files = {
            "trips": f"{self.results}/demo/trips.csv",
            "streets": f"{self.results}/demo/city.osm",
        }
        self.map_source = config.streets.source or self.demo_files["streets"]
        self.downloads_map = is_download(self.map_source)
        named = {
            "trips": config.trips.files,
            "streets": (None if self.downloads_map else config.streets.source,),
            "boundary": (config.streets.boundary,),
            "zones": (config.trips.zones,),
        }
        self.inputs = {
            role: [file for source in sources if source for file in _files(source, role)]
            for role, sources in named.items()
            if any(sources)
        }
        """By role, each input's `path` and the `dataset` that it belongs to, if any."""
        if config.is_synthetic:
            self.inputs |= {role: [{"path": path, "dataset": ""}] for role, path in self.demo_files.items()}

    @property
    def is_adjusted(self) -> bool:
        """Whether the days are made to resemble the paper's."""
        return self.config.trips.adjust != AdjustSettings()

    def data_marks(self) -> list[str]:
        """What a figure must say of its data, wherever it ends up."""
        marks = {
            "Synthetic city and trips": self.config.is_synthetic,
            "Trips adjusted with the paper's figure in view: consistency, not replication": self.is_adjusted,
        }
        return [mark for mark, applies in marks.items() if applies]

    def map_credit(self) -> str:
        """Whom a map must credit for its streets."""
        if self.config.is_synthetic:
            return ""
        if not self.has_osm_map() and not self.inputs["streets"][0]["dataset"]:
            return "Streets as supplied; any OSM data © OpenStreetMap contributors"
        return "Streets © OpenStreetMap contributors"

    def generated_files(self, role: str) -> list[str]:
        """The inputs that the workflow must make first."""
        return [self.demo_files[role]] if self.config.is_synthetic and role in self.demo_files else []

    def stamps(self, role: str) -> list[tuple[int, int]]:
        """The size and time of each file that the user supplies, so that any change to one is noticed.

        As a rule's inputs, they could not have braces in their names, or be replaced by older files.
        """
        cache, generated = str(datasets.cache_folder()), self.generated_files(role)
        supplied = [
            Path(file["path"]).stat()
            for file in self.inputs[role]
            if not (file["path"] in generated or (file["dataset"] and file["path"].startswith(cache)))
        ]
        return [(status.st_size, status.st_mtime_ns) for status in supplied]

    def reading_keys(self) -> dict[str, Any]:
        """The settings for reading the trips. The synthetic city lies at sea, where no time zone is found."""
        keys = as_params(self.config.trips, READING_KEYS)
        return keys | {"time_zone": keys["time_zone"] or "UTC"} if self.config.is_synthetic else keys

    def has_osm_map(self) -> bool:
        """Whether the map is raw OSM, which is cut to the trips. Any other is built before they are read."""
        if self.config.is_synthetic or self.downloads_map:
            return True
        files = self.inputs["streets"]
        return len(files) == 1 and is_osm(Path(files[0]["path"]))


def network_names(settings: Iterable[SharingRules]) -> list[str]:
    """The pair networks that `settings` need, each once."""
    return list(dict.fromkeys(map(network_name, settings)))


def as_params(section: Settings, keys: Iterable[str] | None = None) -> dict[str, Any]:
    """A section, or some of its keys, as the plain values by which Snakemake notices a change."""
    return section.model_dump(mode="json", include=None if keys is None else set(keys))


def allow_spaces_in_python_path() -> None:
    """Snakemake starts scripts without quoting the interpreter's path. Let the shell find it by name."""
    if shlex.quote(sys.executable) != sys.executable and os.name == "posix":
        folder, sys.executable = os.path.split(sys.executable)
        os.environ["PATH"] = folder + os.pathsep + os.environ.get("PATH", "")


def _files(source: str, role: str) -> list[dict[str, str]]:
    if source.startswith(datasets.PREFIX):
        name = source.removeprefix(datasets.PREFIX).strip()
        return [{"path": str(path), "dataset": name} for path in datasets.locate(name)]
    path = datasets.resolve(source)
    if role == "trips":
        paths = find_files(source)
    elif not path.exists():
        key = {"streets": "streets.source", "boundary": "streets.boundary", "zones": "trips.zones"}[role]
        raise InputError(f"{source}: no such file or folder. Check {key}.")
    elif role == "streets" or path.suffix.lower() == ".shp":
        paths = MapSource.at(path).all_files()
    else:
        paths = sorted(file for file in path.iterdir() if file.is_file()) if path.is_dir() else [path]
    if not paths or paths[0].is_dir():
        raise InputError(f"{source}: the folder holds no file. Name the one that holds the {role}.")
    return [{"path": str(path), "dataset": ""} for path in paths]
