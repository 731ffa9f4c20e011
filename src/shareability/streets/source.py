"""Find the files of the map that the user named. A named file is always read, and never a neighbour."""

import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from shareability.errors import InputError
from shareability.files.finding import is_clutter
from shareability.files.unpacking import open_members
from shareability.streets.settings import MapFiles

_HEAD_BYTES = 2**14
_NOTHING_STATED = MapFiles()
_SHAPEFILE = re.compile(r"(?i)\.(shp|shx|dbf|prj|cpg)$")
_NOT_A_TABLE = re.compile(r"(?i)\.(sh[px]|dbf|prj|cpg|qmd|qix|sb[nx]|gpkg|(geo)?json|graphml|xml|csvt)\b")
_TABLE = re.compile(r"(?i)\.(csv|tsv|xlsx?|ods|(geo)?parquet)\b")
_HEADER = re.compile(r"[^\x00-\x08\n]*[,;\t| ][^\x00-\x08\n]*\n")
_NODE_WORDS, _LINK_WORDS = ("nodes", "node", "vertices"), ("links", "link", "edges", "edge", "arcs")
# The files that a format reads beside its tables of nodes and links.
_COMPANION = re.compile(
    r"(?i)(nodes?|config|use_group|link_tod|geometry|crs|points|edges|week|sat|sun|.*_(nodes|segments))\..*"
    r"|(network|notes)\.json"
)


@dataclass(frozen=True)
class MapSource:
    """A map on disk: one file, or the files of a folder."""

    path: Path
    """The file or the folder."""
    files: tuple[Path, ...] = ()
    """The files of the folder. For a table, these are the table and the files that may belong with it."""
    head: str = ""
    """The start of the file after unpacking, with a letter for each byte. It is empty for a folder."""
    nodes: Path | None = None
    """The table of nodes, if its name pairs it with `links` or the user stated it."""
    links: Path | None = None

    @classmethod
    def at(cls, path: Path, stated: MapFiles = _NOTHING_STATED) -> "MapSource":
        """Look at the file or folder at `path`. `stated` names tables in its folder."""
        if not path.exists():
            raise InputError(f"{path}: no such file or folder. Check the map's name (streets.source).")
        if path.is_dir():
            return cls._of_folder(path, stated)
        if not path.is_file():
            raise InputError(
                f"{path}: is a pipe or the like, and a map is read more than once. Save it to a file."
            )
        head = _head(path)
        return cls._of_table(path, head, stated) if _is_table(path, head) else cls(path, head=head)

    @classmethod
    def _of_folder(cls, folder: Path, stated: MapFiles) -> "MapSource":
        if not stated.links or not (folder / stated.links).is_file():
            # FleetPy and our own studies keep a network's tables one level down.
            places = (folder, folder / "base", folder / "network")
            folder = next((each for each in places if (each / "nodes.csv").is_file()), folder)
        source = cls(folder, _list_files(folder))
        if len(source.files) == 1:
            return cls.at(source.files[0], stated)
        if stated.links:
            return source._paired(_stated_file(folder, stated, "links"), stated)
        candidates = source.link_tables()
        usual = [table for word in _LINK_WORDS if (table := source.table(word)) in candidates]
        if not usual and len(candidates) > 1:
            raise InputError(
                f"{folder}: holds several tables of links ({', '.join(each.name for each in candidates)}). "
                "Name the right one as the map, or in streets.files.links."
            )
        links = next(iter(usual or candidates), None)
        if links is None and not source.table("points"):
            links = next((table for word in _LINK_WORDS if (table := source.table(word))), None)
        return source._paired(links, stated) if links else source

    @classmethod
    def _of_table(cls, path: Path, head: str, stated: MapFiles) -> "MapSource":
        source = cls(path, _list_files(path.parent), head)
        is_of_nodes = _has_word(path, _NODE_WORDS) and not _has_word(path, _LINK_WORDS)
        if is_of_nodes and stated.links:
            source = replace(source, nodes=path, links=_stated_file(path.parent, stated, "links"))
        elif is_of_nodes and (links := source._partner(path, _NODE_WORDS, _LINK_WORDS)):
            source = replace(source, nodes=path, links=links)
        else:
            source = source._paired(path, stated)
        own = (path, source.nodes, source.links)
        files = [each for each in source.files if each in own or _COMPANION.fullmatch(each.name)]
        return replace(source, files=tuple(files))

    def _paired(self, links: Path, stated: MapFiles) -> "MapSource":
        if stated.nodes:
            return replace(self, nodes=_stated_file(links.parent, stated, "nodes"), links=links)
        return replace(self, nodes=self._partner(links, _LINK_WORDS, _NODE_WORDS), links=links)

    def _partner(self, table: Path, words: Iterable[str], other_words: Iterable[str]) -> Path | None:
        """Find the file whose name has another word in the same place, as in a_links.csv and a_nodes.csv."""
        pattern = "|".join(words)
        if not re.search(pattern, table.name.lower()):
            return None
        names = [re.sub(pattern, word, table.name.lower()) for word in other_words]
        same_suffix = (each for name in names for each in self.files if each.name.lower() == name)
        any_suffix = (each for name in names if (each := self.table(name.split(".")[0])))
        return next(same_suffix, None) or next(any_suffix, None)

    @property
    def folder(self) -> Path:
        """The folder that holds the map's files."""
        return self.path if self.path.is_dir() else self.path.parent

    def link_tables(self) -> list[Path]:
        """List the tables whose names say that they hold links, and that have a table of nodes."""
        tables = (each for each in self.files if not _NOT_A_TABLE.search(each.name))
        return [each for each in tables if self._partner(each, _LINK_WORDS, _NODE_WORDS)]

    def table(self, name: str) -> Path | None:
        """Find the table of this name with any suffix. The named file comes first, and then `name.csv`."""
        named = [path for path in self.files if path.name.lower().split(".")[0] == name.lower()]
        tables = [path for path in named if not _NOT_A_TABLE.search(path.name)]
        return min(tables, key=lambda path: (path != self.path, path.name != f"{name}.csv"), default=None)

    def required_table(self, name: str) -> Path:
        """Find a table as `table` does, and refuse the map if there is none."""
        path = self.table(name)
        if path is None:
            raise InputError(
                f"{self.folder}: has no {name}.csv. Add it, or name the folder that holds the network."
            )
        return path

    def all_files(self) -> list[Path]:
        """List every file that the map may be read from."""
        if self.files:
            tables = [table for table in (self.nodes, self.links) if table]
            return list(dict.fromkeys((*self.files, *tables)))
        if not _SHAPEFILE.search(self.path.name):
            return [self.path]
        from shareability.files.shapes import shapefile_parts

        return shapefile_parts(self.path)


@contextmanager
def open_map(path: Path, stated: MapFiles = _NOTHING_STATED) -> Iterator[MapSource]:
    """Open the map at `path`. An archive of several files is unpacked into a temporary folder."""
    source = MapSource.at(path, stated)
    if source.path.is_dir() or source.head or not source.path.stat().st_size:
        yield source
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, source.path.name)
        folder.mkdir()
        for member in open_members(source.path):
            inner = PurePosixPath(member.name.removeprefix(f"{source.path} (").removesuffix(")")).name
            if (folder / inner).exists():
                raise InputError(f"{path}: holds two files named {inner}. Unpack it and name the right map.")
            with (folder / inner).open("wb") as copy:
                shutil.copyfileobj(member.stream, copy)
        try:
            yield MapSource.at(folder, stated)
        except InputError as error:
            raise type(error)(str(error).replace(str(folder), str(source.path))) from error


def _is_table(path: Path, head: str) -> bool:
    if not head or head.startswith(("<", "{", "SQLite")) or "OSMHeader" in head[:32]:
        return False
    if _NOT_A_TABLE.search(path.name):
        return False
    return bool(_TABLE.search(path.name) or head.startswith("PAR1") or _HEADER.match(head))


def _has_word(path: Path, words: Iterable[str]) -> bool:
    return any(word in path.name.lower() for word in words)


def _stated_file(folder: Path, stated: MapFiles, key: str) -> Path:
    path: Path = folder / getattr(stated, key)
    if not path.is_file():
        raise InputError(f"{path}: no such file. Set streets.files.{key} to a file in the map's folder.")
    return path


def _list_files(folder: Path) -> tuple[Path, ...]:
    try:
        return tuple(
            each for each in sorted(folder.iterdir()) if each.is_file() and not is_clutter(each.name)
        )
    except OSError as error:
        raise InputError(f"{folder}: cannot be opened ({error.strerror}). Name a readable map.") from error


def _head(path: Path) -> str:
    """Return the start of a file as text. It is empty for an empty file and for an archive of several."""
    heads = []
    for member in open_members(path):
        heads.append(member.stream.read(_HEAD_BYTES))
        if len(heads) > 1:
            return ""
    # Without byte-order marks and the zero bytes of UTF-16, any encoding starts like ASCII.
    return b"".join(heads).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").decode("latin-1")
