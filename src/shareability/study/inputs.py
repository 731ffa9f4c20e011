"""A study's input files: find them when the study is planned, and fetch and check them when it runs."""

from dataclasses import dataclass
from pathlib import Path

from shareability.config import Config
from shareability.errors import InputError
from shareability.files import datasets
from shareability.files.finding import find_files
from shareability.files.stored import read_json
from shareability.streets.formats import is_download
from shareability.streets.source import MapSource
from shareability.study.checksums import checksum

_KEYS = {
    "streets": "streets.source",
    "boundary": "streets.boundary",
    "zones": "trips.zones",
    "origins": "trips.select.origins",
    "destinations": "trips.select.destinations",
    "districts": "districts.shapes",
}


@dataclass(frozen=True)
class InputFile:
    """One input, named in a way that does not depend on where data sets are kept."""

    path: str
    """As the config leads to it. For a data set, its place within the data folder or the cache."""
    dataset: str = ""
    content: str = ""
    """Its checksum, or its address where a data set has no checksum. Empty for a file of the demo."""


def find_inputs(config: Config) -> dict[str, tuple[InputFile, ...]]:
    """Return the files that the config names, by their role. Refuse one that is missing."""
    streets = config.streets.source
    sources = {
        "trips": config.trips.files,
        "streets": [streets] if streets and not is_download(streets) else [],
    }
    shapes = {
        "boundary": config.streets.boundary,
        "zones": config.trips.zones,
        "origins": config.trips.select.origins,
        "destinations": config.trips.select.destinations,
        "districts": config.districts.shapes,
    }
    sources |= {role: [source] for role, source in shapes.items() if source}
    return {
        role: tuple(dict.fromkeys(file for source in named for file in _files_of(source, role, config)))
        for role, named in sources.items()
        if named
    }


def files_of_dataset(source: str) -> list[InputFile]:
    """Return the files that `dataset:NAME` stands for. They need not have been downloaded yet."""
    name = source.removeprefix(datasets.PREFIX).strip()
    files = []
    for path, listed in zip(datasets.locate(name), datasets.REGISTRY[name].files, strict=True):
        is_supplied = path.is_file() and not (listed.url and path.is_relative_to(datasets.cache_folder()))
        content = listed.sha256 or (checksum(path) if is_supplied else listed.url)
        files.append(InputFile(listed.path, name, content or ""))
    return files


def check_input(file: InputFile) -> dict[str, str | int]:
    """Fetch the file if it belongs to a data set, and describe it for `inputs/ROLE.json`."""
    path = datasets.fetch_file(f"/{file.path}") if file.dataset else Path(file.path)
    sha256 = checksum(path)
    if file.content and not file.dataset and sha256 != file.content:
        raise InputError(f"{path}: changed after the study was started. Run the study again.")
    return {"path": str(path), "dataset": file.dataset, "bytes": path.stat().st_size, "sha256": sha256}


def input_paths(manifest: str | Path) -> list[Path]:
    """Return the files of `inputs/ROLE.json`. A data set that has left the cache since is fetched again."""
    paths = []
    for file in read_json(manifest):
        path = Path(file["path"])
        paths.append(datasets.fetch_file(path) if file["dataset"] and not path.is_file() else path)
    return paths


def _files_of(source: str, role: str, config: Config) -> list[InputFile]:
    if source.startswith(datasets.PREFIX):
        return files_of_dataset(source)
    path = datasets.resolve(source)
    if role == "trips":
        paths = find_files(source)
    elif not path.exists():
        raise InputError(f"{source}: no such file or folder. Check {_KEYS[role]}.")
    elif role == "streets":
        paths = MapSource.at(path, config.streets.files).all_files()
    elif path.suffix.lower() == ".shp":
        paths = MapSource.at(path).all_files()
    else:
        paths = sorted(file for file in path.iterdir() if file.is_file()) if path.is_dir() else [path]
    if not paths or paths[0].is_dir():
        raise InputError(f"{source}: the folder holds no file. Name the one that holds the {role}.")
    return [InputFile(str(path), content=checksum(path)) for path in paths]
