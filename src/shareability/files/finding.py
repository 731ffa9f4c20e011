"""Turn the paths, folders and patterns that a user typed into a list of files."""

import glob
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePath

from shareability.errors import InputError

# Files that often lie beside the data in folders and archives, and hold no data themselves.
_DOCUMENT = re.compile(
    r"^(read_?me|licen[cs]e|notice|citation|thumbs\.db|desktop\.ini|_success$|_cabs\.txt$|~\$)"
    r"|\.(md|rst|pdf|html?|docx?|png|jpe?g|crc|md5|sha\d*)$",
    re.IGNORECASE,
)


def find_files(patterns: str | Path | Iterable[str | Path]) -> list[Path]:
    """Return each file that `patterns` name once, in the order given and by name within a pattern."""
    found: dict[Path, Path] = {}
    for pattern in [patterns] if isinstance(patterns, str | Path) else patterns:
        for path in _matches(str(pattern)):
            found.setdefault(path.resolve(), path)
    if not found:
        raise InputError("No trip file is named. Give one, or set trips.files.")
    return list(found.values())


def is_clutter(name: str) -> bool:
    """Whether a path inside a folder or an archive is hidden, or a document, and so not data."""
    parts = [part for part in PurePath(name).parts if part != ".."]
    hidden = any(part.startswith(".") or part == "__MACOSX" for part in parts)
    return hidden or not parts or bool(_DOCUMENT.search(parts[-1]))


def name_files(paths: Sequence[str | Path]) -> str:
    """Name a list of files in a message, however long it is."""
    if len(paths) <= 3:
        return ", ".join(map(str, paths))
    return f"{paths[0]} and {len(paths) - 1:,} more files"


def _matches(pattern: str) -> list[Path]:
    if pattern.startswith("dataset:"):
        from shareability.files.datasets import PREFIX, fetch

        return fetch(pattern.removeprefix(PREFIX).strip())
    # os.path is used because Path's methods raise on an unknown user or an overlong name.
    expanded = os.path.expanduser(pattern)  # noqa: PTH111
    # A name that exists is taken literally, even if it holds [ ] * or ?.
    exists = os.path.exists(expanded)  # noqa: PTH110
    matches = [expanded] if exists else glob.glob(expanded, recursive=True)  # noqa: PTH207
    if not matches:
        # A bracket may be part of a folder's name, and not of the pattern.
        matches = glob.glob(expanded.replace("[", "[[]"), recursive=True)  # noqa: PTH207
    files = [file for match in sorted(matches) for file in _files_in(Path(match))]
    if files:
        return files
    if matches:
        raise InputError(f"{pattern}: the folder holds no data file. Name the files or another folder.")
    cause = "no file matches this pattern" if re.search(r"[*?]", pattern) else "no such file"
    raise InputError(f"{pattern}: {cause}. Check the spelling, and the folder that you run from.")


def _files_in(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    inside = sorted(path.rglob("*"))
    return [file for file in inside if file.is_file() and not is_clutter(str(file.relative_to(path)))]
