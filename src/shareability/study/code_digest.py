"""A digest of the code that a stage runs: its script, and every module of the package that this leads to."""

import functools
import hashlib
import re
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from shareability.study.bundle import PACKAGE, ROOT

# These only list things. What a stage takes from them is digested by value, or named as one of its modules.
_LISTS = {PACKAGE / "__init__.py", PACKAGE / "config.py", PACKAGE / "questions" / "__init__.py"}

_ONLY_FOR_TYPES = re.compile(r"^if TYPE_CHECKING:\n(?:(?: .*)?\n)+", re.MULTILINE)
_FROM_IMPORT = re.compile(r"^ *from (shareability[\w.]*|\.[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_PLAIN_IMPORT = re.compile(r"^ *import (shareability[\w.]*)", re.MULTILINE)
_IMPORTS_SIBLINGS = re.compile(r'import_module\(f"\{__(?:name|package)__\}')
_READS_DATA_FILES = re.compile(r"importlib\.resources|PackageLoader|__file__")


@functools.cache
def code_digest(script: str, modules: tuple[str, ...] = ()) -> str:
    """Digest the package's version and the `code_files` of a stage."""
    digest = hashlib.sha256(_version().encode())
    for file_digest in sorted(map(_file_digest, code_files(script, modules))):
        digest.update(file_digest)
    return digest.hexdigest()[:16]


def code_files(script: str, modules: tuple[str, ...] = ()) -> set[Path]:
    """Return `scripts/SCRIPT.py`, the `modules` that it finds by name, and all that these import in turn."""
    waiting = [ROOT / "scripts" / f"{script}.py"]
    waiting += [path for module in modules for path in _files_of(_place_of(module))]
    reached: set[Path] = set()
    while waiting:
        path = waiting.pop()
        if path not in reached and path not in _LISTS:
            reached.add(path)
            waiting += _used_by(path)
    return reached


@functools.cache
def _used_by(path: Path) -> list[Path]:
    if path.suffix != ".py":
        return []
    source = _ONLY_FOR_TYPES.sub("", path.read_text(encoding="utf-8"))
    places = [_place_of(module) for module in _PLAIN_IMPORT.findall(source)]
    for module, names in _FROM_IMPORT.findall(source):
        place = _place_of(module, importer=path)
        places.append(place)
        if place.is_dir():
            places += [place / name for name in re.findall(r"\w+", names)]
    used = [file for place in places for file in _files_of(place)]
    if _IMPORTS_SIBLINGS.search(source):
        used += path.parent.glob("*.py")
    if _READS_DATA_FILES.search(source):
        used += _data_files(path.parent)
    return used


def _place_of(module: str, importer: Path = PACKAGE) -> Path:
    """Return the path of a module, without its suffix."""
    if levels_up := len(module) - len(module.lstrip(".")):
        return importer.parents[levels_up - 1].joinpath(*module.lstrip(".").split("."))
    return PACKAGE.parent.joinpath(*module.split("."))


def _files_of(place: Path) -> list[Path]:
    return [path for path in (place.with_suffix(".py"), place / "__init__.py") if path.is_file()]


def _data_files(folder: Path) -> Iterator[Path]:
    for path in folder.rglob("[!.]*"):
        if path.is_file() and path.suffix != ".py" and "__pycache__" not in path.parts:
            yield path


@functools.cache
def _file_digest(path: Path) -> bytes:
    return hashlib.sha256(path.name.encode() + path.read_bytes()).digest()


@functools.cache
def _version() -> str:
    return version("shareability")
