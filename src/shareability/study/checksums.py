"""The checksums of input files. They are remembered, so a large file is read only when it has changed."""

import contextlib
import functools
import hashlib
import json
from pathlib import Path
from typing import Any

from shareability.errors import InputError
from shareability.files.writing import write_json

REMEMBERED = Path(".snakemake", "shareability", "checksums.json")


def checksum(path: Path) -> str:
    """Return the SHA-256 of a file."""
    try:
        status = path.stat()
        # A program can set a file's time of modification, but not the time at which its inode last changed.
        stamp = [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]
        remembered, key = _remembered(Path.cwd()), str(path.absolute())
        if remembered.get(key, {}).get("stamp") != stamp:
            with path.open("rb") as stream:
                sha256 = hashlib.file_digest(stream, "sha256").hexdigest()
            remembered[key] = {"stamp": stamp, "sha256": sha256}
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its permissions.") from error
    return str(remembered[key]["sha256"])


def remember_checksums() -> None:
    """Keep the checksums that were computed so far for the next run."""
    write_json(_remembered(Path.cwd()), REMEMBERED)


@functools.cache
def _remembered(folder: Path) -> dict[str, Any]:
    with contextlib.suppress(OSError, ValueError):
        return dict(json.loads((folder / REMEMBERED).read_bytes()))
    return {}
