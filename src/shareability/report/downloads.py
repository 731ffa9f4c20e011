"""Files that the reader can save from the page itself, so that it can be mailed alone."""

import base64
from pathlib import Path
from typing import NamedTuple

# The page must stay small enough to mail, and browsers refuse much longer addresses.
LARGEST_BYTES = {".csv": 1_400_000, ".pdf": 200_000}
_MEDIA_TYPES = {".csv": "text/csv", ".pdf": "application/pdf"}


class Download(NamedTuple):
    """A table or a figure of the study."""

    name: str
    place: str
    """Where it lies in the study's folder."""
    url: str | None
    """Its content as a data URL. A file that is too large has none, and the page then gives its place."""


def download(path: Path) -> Download:
    """Return the download of a file in `tables/` or `figures/`, byte for byte."""
    is_small = path.stat().st_size <= LARGEST_BYTES[path.suffix]
    url = data_url(path.read_bytes(), _MEDIA_TYPES[path.suffix]) if is_small else None
    return Download(path.name, f"{path.parent.name}/{path.name}", url)


def data_url(content: bytes, media_type: str) -> str:
    """Return an address that holds the content itself."""
    return f"data:{media_type};base64,{base64.b64encode(content).decode('ascii')}"
