"""Open compressed files and archives as streams, telling the format by content and not by name.

No member is ever written under its own name, so an archive cannot place a file anywhere.
"""

import bz2
import gzip
import io
import lzma
import re
import shutil
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, Self

from shareability.errors import InputError, TooLargeError
from shareability.files import limits
from shareability.files.finding import is_clutter

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\x00",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "tar": rb"(?s).{257}ustar[\x00 ][0 ]",
    "parquet": rb"PAR1",
    "workbook": rb"\xd0\xcf\x11\xe0",
    "7z": rb"7z\xbc\xaf",
    "rar": rb"Rar!\x1a",
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_ERRORS_OF_DAMAGE = (
    EOFError,
    OSError,
    UnicodeError,
    zlib.error,
    lzma.LZMAError,
    zstd.ZstdError,
    zipfile.BadZipFile,
    tarfile.TarError,
)
_PIECE_BYTES = 2**20


@dataclass(frozen=True)
class Member:
    """One file with all compression and archiving removed.

    Its stream can be read only until the next member is asked for.
    """

    name: str
    """For messages: the path, and the name inside the archive if there is one."""
    stream: io.BufferedReader
    """Seekable, unless the kind is "text"."""
    kind: Literal["text", "parquet", "workbook"] = "text"
    packing: tuple[str, ...] = ()
    """The layers that were removed, outermost first."""

    @property
    def is_in_archive(self) -> bool:
        """Whether it came out of a zip or tar, which may hold other files too."""
        return "zip" in self.packing or "tar" in self.packing


def open_members(path: str | Path) -> Iterator[Member]:
    """Yield the file itself, or each data file inside it."""
    try:
        stream = Path(path).open("rb")  # noqa: SIM115
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the spelling and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be opened ({error.strerror}). Name a readable file.") from None
    with stream:
        yield from _unpack(Member(str(path), stream), _Budget(str(path), Path(path).stat().st_size))


def damaged(name: str, cause: object) -> InputError:
    """Return the error for a file that cannot be read to its end."""
    detail = (str(cause).strip().splitlines() or ["unexpected end"])[0][:120]
    return InputError(f"{name}: is damaged or cut short ({detail}). Download or export it again.")


def read_whole(member: Member) -> bytes:
    """Return all the bytes of a member, or refuse it if it is too large to hold in memory."""
    whole = io.BytesIO()
    while piece := member.stream.read(_PIECE_BYTES):
        whole.write(piece)
        require_fits_in_memory(member.name, whole.tell())
    return whole.getvalue()


def require_fits_in_memory(name: str, size_bytes: int) -> None:
    """Refuse a file that is too large to be held whole."""
    if size_bytes > limits.MAX_WHOLE_BYTES:
        raise TooLargeError(
            f"{name}: holds more than {limits.MAX_WHOLE_BYTES / 2**30:g} GB, the limit for a file that is "
            "read whole. Check that it is the right file; save trips as CSV or Parquet."
        )


class _Budget:
    """Counts what one file unpacks to, and stops a decompression bomb."""

    def __init__(self, name: str, packed_bytes: int) -> None:
        self.name = name
        by_ratio = max(limits.PACKING_RATIO_FROM_BYTES, packed_bytes * limits.MAX_PACKING_RATIO)
        self.allowed_bytes = min(by_ratio, limits.MAX_UNPACKED_BYTES)
        self.bytes_by_depth = [0] * (limits.MAX_PACKING_DEPTH + 1)
        self.members = 0

    def spend(self, size_bytes: int, *, depth: int) -> None:
        self.bytes_by_depth[depth] += size_bytes
        if self.bytes_by_depth[depth] > self.allowed_bytes:
            raise TooLargeError(
                f"{self.name}: unpacks to more than {self.allowed_bytes / 2**20:,.0f} MB, the limit for a "
                "packed file of its size. If it is sound, unpack it yourself and name the result."
            )

    def count_member(self) -> None:
        self.members += 1
        if self.members > limits.MAX_ARCHIVE_MEMBERS:
            raise TooLargeError(
                f"{self.name}: holds more than {limits.MAX_ARCHIVE_MEMBERS:,} files. Split the archive."
            )


class _GuardedStream(io.RawIOBase):
    """Wraps a decompressor to count its output against the budget and to explain its failures."""

    def __init__(self, name: str, read: Callable[[int], bytes], budget: _Budget, depth: int) -> None:
        self._name, self._read, self._budget, self._depth = name, read, budget, depth

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with _explaining_damage(self._name):
            piece = self._read(min(len(buffer), _PIECE_BYTES))
        self._budget.spend(len(piece), depth=self._depth)
        buffer[: len(piece)] = piece
        return len(piece)


class _StrictTarInfo(tarfile.TarInfo):
    """Raises on a missing or broken header, which tarfile would take for the end of the archive."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Self:
        try:
            return super().fromtarfile(archive)
        except tarfile.HeaderError as error:
            if type(error).__name__ == "EOFHeaderError":
                raise
            raise tarfile.ReadError(str(error)) from error


_DECOMPRESSORS: dict[str, Callable[[io.BufferedReader], Any]] = {
    "gzip": gzip.open,
    "bzip2": bz2.open,
    "xz": lzma.open,
    "zstd": zstd.open,
}


def _unpack(member: Member, budget: _Budget) -> Iterator[Member]:
    """Yield the member itself if it is not packed, and otherwise each file inside it."""
    head = member.stream.peek(512)
    found = next((name for name, signature in _SIGNATURES.items() if re.match(signature, head)), None)
    if found is None:
        yield member
    elif found in _DECOMPRESSORS:
        yield from _unpack_layer(member, found, _DECOMPRESSORS[found](member.stream).read, budget)
    elif found == "tar":
        yield from _unpack_tar(member, budget)
    elif found in ("7z", "rar"):
        raise InputError(f"{member.name}: is a {found} archive, which is not supported. Unpack it first.")
    else:
        with _seekable(member) as whole:
            if found == "zip":
                yield from _unpack_zip(whole, budget)
            else:
                yield replace(whole, kind="parquet" if found == "parquet" else "workbook")


def _unpack_layer(
    outer: Member, layer: str, read: Callable[[int], bytes], budget: _Budget, *, inner_name: str = ""
) -> Iterator[Member]:
    packing = (*outer.packing, layer)
    if len(packing) > limits.MAX_PACKING_DEPTH:
        raise TooLargeError(
            f"{outer.name}: is packed more than {limits.MAX_PACKING_DEPTH} layers deep. Unpack it first."
        )
    name = f"{outer.name} ({inner_name})" if inner_name else outer.name
    stream: io.BufferedReader = io.BufferedReader(_GuardedStream(name, read, budget, len(packing)))
    yield from _unpack(Member(name, stream, packing=packing), budget)


def _unpack_tar(member: Member, budget: _Budget) -> Iterator[Member]:
    with (
        _explaining_damage(member.name),
        tarfile.open(fileobj=member.stream, mode="r|", tarinfo=_StrictTarInfo) as archive,
    ):
        for entry in archive:
            budget.count_member()
            if entry.isfile() and not is_clutter(entry.name) and (inner := archive.extractfile(entry)):
                yield from _unpack_layer(member, "tar", inner.read, budget, inner_name=entry.name)
    # The checksum of a compressed archive comes after its last member.
    while member.stream.read(_PIECE_BYTES):
        pass


def _unpack_zip(member: Member, budget: _Budget) -> Iterator[Member]:
    try:
        with _explaining_damage(member.name), zipfile.ZipFile(member.stream) as archive:
            entries = sorted(archive.infolist(), key=lambda entry: entry.filename)
            if _WORKBOOK_PARTS.intersection(archive.namelist()):
                size_bytes = sum(entry.file_size for entry in entries)
                budget.spend(size_bytes, depth=0)
                require_fits_in_memory(member.name, size_bytes)
                member.stream.seek(0)
                yield replace(member, kind="workbook")
                return
            for entry in entries:
                budget.count_member()
                if not is_clutter(entry.filename) and not entry.is_dir():
                    with archive.open(entry) as inner:
                        yield from _unpack_layer(member, "zip", inner.read, budget, inner_name=entry.filename)
    except RuntimeError as error:  # zipfile raises this for a password or an unknown compression method.
        raise InputError(
            f"{member.name}: needs a password or uses a compression that is not supported. Unpack it first."
        ) from error


@contextmanager
def _seekable(member: Member) -> Iterator[Member]:
    """Give the member with a stream that can seek, by way of a temporary copy if necessary."""
    if member.stream.seekable():
        yield member
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "member")
        with copy.open("wb") as target:
            shutil.copyfileobj(member.stream, target)
        with copy.open("rb") as stream:
            yield replace(member, stream=stream)


@contextmanager
def _explaining_damage(name: str) -> Iterator[None]:
    try:
        yield
    except _ERRORS_OF_DAMAGE as error:
        raise damaged(name, error) from error
