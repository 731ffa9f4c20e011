"""The data sets that the studies use: where each comes from, on what terms, and where it is kept.

A file is looked for in the folder that SHAREABILITY_DATA names, then in the user's cache. It is
downloaded, into the cache, only if SHAREABILITY_DATA is not set.
"""

import difflib
import gzip
import hashlib
import io
import os
import tarfile
import tomllib
import zlib
from pathlib import Path, PurePosixPath

import platformdirs
from pydantic import BaseModel, ConfigDict

from shareability.errors import InputError
from shareability.files.downloading import BadReplyError, download, is_web_page
from shareability.files.writing import replacing

DATA_VARIABLE = "SHAREABILITY_DATA"
PREFIX = "dataset:"


class DataFile(BaseModel):
    """One file of a data set."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    path: str
    """Its place under the data folder or the cache."""
    url: str | None = None
    sha256: str | None = None
    members: str | None = None
    """For a tar archive whose bytes vary: the members that count. `sha256` is of them, joined by name."""
    unpacked: bool = False
    """For a gzip file whose bytes vary with the packer: `sha256` is of its content."""
    made_from_flows: str | None = None
    """The data set of flows from which this table of trips is made, in the cache, when it is first needed."""


class Dataset(BaseModel):
    """Files with one source and one set of terms."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    title: str
    licence: str
    citation: str
    note: str = ""
    """What a user should know. Where there is no address, what to supply."""
    files: tuple[DataFile, ...]


def _read_registry() -> dict[str, Dataset]:
    entries = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    for entry in entries.values():
        if series := entry.pop("series", None):
            entry["files"] = [
                {key: series[key].format(number) for key in ("path", "url")}
                for number in range(series["first"], series["last"] + 1)
            ]
    return {name: Dataset(**entry) for name, entry in entries.items()}


REGISTRY = _read_registry()


def locate(name: str) -> list[Path]:
    """Return where the files of a data set are, or will be once they are downloaded. Nothing is read."""
    dataset = _dataset(name)
    return [_locate(dataset, file) for file in dataset.files]


def fetch(name: str) -> list[Path]:
    """Return the files of a data set, after downloading them if need be and checking them."""
    dataset = _dataset(name)
    return [_fetch(file, path) for file, path in zip(dataset.files, locate(name), strict=True)]


def resolve(source: str | Path) -> Path:
    """Return the file or folder that a user means by a path or by `dataset:NAME`. A data set is fetched."""
    if not str(source).startswith(PREFIX):
        return Path(os.path.expanduser(source))  # noqa: PTH111, as Path's own raises on an unknown user
    files = fetch(str(source).removeprefix(PREFIX).strip())
    return files[0] if len(files) == 1 else files[0].parent


def fetch_file(path: str | Path) -> Path:
    """Download if need be, and check, one of the paths that `locate` gave."""
    path = Path(path)
    for dataset in REGISTRY.values():
        for file in dataset.files:
            if path.as_posix().endswith(f"/{file.path}"):
                return _fetch(file, _locate(dataset, file))
    raise InputError(f"{path}: belongs to no known data set. The data sets are {', '.join(REGISTRY)}.")


def cache_folder() -> Path:
    """Return the folder in which this user's downloads are kept."""
    return platformdirs.user_cache_path("shareability")


def _dataset(name: str) -> Dataset:
    if name not in REGISTRY:
        nearest = difflib.get_close_matches(name, REGISTRY, n=1)
        cure = f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from {', '.join(REGISTRY)}."
        raise InputError(f"There is no data set named '{name}'. {cure}")
    return REGISTRY[name]


def _data_folder() -> Path | None:
    folder = os.environ.get(DATA_VARIABLE)
    return Path(folder).expanduser().absolute() if folder else None


def _locate(dataset: Dataset, file: DataFile) -> Path:
    folder = _data_folder()
    if folder and (folder / file.path).is_file():
        return folder / file.path
    cached = cache_folder() / file.path
    if cached.is_file() or file.made_from_flows or (file.url and not folder):
        return cached
    expected = folder / file.path if folder else cached
    if file.url:
        raise InputError(
            f"{expected}: is missing, and nothing is downloaded while {DATA_VARIABLE} is set. "
            f"Save {file.url} there, or unset {DATA_VARIABLE}."
        )
    raise InputError(f"{expected}: is missing, and has no download address. {dataset.note}")


def _fetch(file: DataFile, path: Path) -> Path:
    if path.is_file() and is_intact(file, path):
        return path
    if file.made_from_flows and path.is_relative_to(cache_folder()):
        _make_from_flows(file.made_from_flows, path)
        if is_intact(file, path):
            return path
    if _data_folder() or not file.url:
        cure = f"Replace it with {file.url}." if file.url else "Replace it with an unchanged copy."
        fault = "has the wrong checksum" if file.sha256 else "is a web page"
        raise InputError(f"{path}: {fault}, so it is damaged or is another file. {cure}")
    _download(file, path)
    return path


def _make_from_flows(dataset: str, path: Path) -> None:
    from shareability.files.flows import trips_from_flows

    text = trips_from_flows(fetch(dataset))
    with replacing(path) as scratch:
        scratch.write_bytes(gzip.compress(text.encode(), compresslevel=1, mtime=0))


def is_intact(file: DataFile, path: Path) -> bool:
    """Whether `path` holds what the registry says of `file`."""
    try:
        if file.sha256 is None:
            return not is_web_page(path)
        if file.members:
            return (
                hashlib.sha256(b"".join(_read_members(path, file.members).values())).hexdigest()
                == file.sha256
            )
        with gzip.open(path) if file.unpacked else path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest() == file.sha256
    except PermissionError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its permissions.") from error
    except (tarfile.TarError, zlib.error, EOFError, OSError):
        return False


def _read_members(path: Path, pattern: str) -> dict[str, bytes]:
    """Read the files of a tar archive whose paths end in `pattern`, in the order of their names."""
    members = {}
    with tarfile.open(path) as archive:
        for member in archive:
            name = PurePosixPath(member.name)
            if member.isfile() and name.match(pattern) and (stream := archive.extractfile(member)):
                members[str(PurePosixPath(pattern).with_name(name.name))] = stream.read()
    return dict(sorted(members.items()))


def _keep_only_members(path: Path, pattern: str) -> None:
    members = _read_members(path, pattern)
    with tarfile.open(path, "w:gz", compresslevel=3) as archive:
        for name, content in members.items():
            header = tarfile.TarInfo(name)
            header.size = len(content)
            archive.addfile(header, io.BytesIO(content))


def _download(file: DataFile, path: Path) -> None:
    def verify(scratch: Path) -> None:
        if not is_intact(file, scratch):
            raise BadReplyError("what arrived has the wrong checksum")
        if file.members:
            _keep_only_members(scratch, file.members)

    try:
        download(str(file.url), path, verify=verify)
    except BadReplyError as error:
        raise InputError(
            f"{path}: could not be downloaded from {file.url} ({error}). "
            "Try again later, or get the file another way and save it there."
        ) from error
