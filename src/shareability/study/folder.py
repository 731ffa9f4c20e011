"""Keep a results folder true to its config: lock it, clear out what is stale, and store the config."""

import contextlib
import itertools
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

import filelock
import yaml

from shareability.config import Config, chosen_keys, parse_config, read_config_file
from shareability.errors import InputError
from shareability.files.writing import write_text
from shareability.study.records import RECORDS, read_record

_PARTIAL_FILE = re.compile(r"\.partial-\d+-.+")
_PARTIAL_FOLDER = re.compile(r"\.partial-\w{8}")


def lock_folder(results: Path) -> filelock.BaseFileLock:
    """Refuse a second run. Unlike Snakemake's lock, this one ends with its process, even a killed one."""
    lock = filelock.FileLock(Path(".snakemake", "shareability", f"{results.name}.lock"), blocking=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(f"{results}: another run is writing there. Wait, or choose another name.") from None
    return lock


def remove_stale(results: Path, digests: Mapping[tuple[Path, str], str], *, inputs: Collection[Path]) -> None:
    """Remove the files of every job that the study no longer has, or that it would now run differently.

    Only files that a record names are removed, so nothing of the user's is.

    Parameters
    ----------
    digests
        By its folder and its name, the digest of each stage that is planned.
    inputs
        The study's input files, which stay even if an earlier study in this folder wrote them.
    """
    for folder in (results, *results.glob("scenarios/*")):
        for path in list((folder / RECORDS).rglob("*.json")):
            record = read_record(path)
            if "digest" not in record or digests.get((folder, record["stage"])) == record["digest"]:
                continue
            files = [folder / name for name in record["files"] if _stays_inside(name)]
            remove_files([file for file in files if file.resolve() not in inputs], within=results)
            remove_files([path], within=results)


def remove_partial_files(results: Path) -> None:
    """Remove what a killed job was still writing."""
    for path in list(results.rglob(".partial-*")):
        if path.is_dir() and path.parent.name == "read" and _PARTIAL_FOLDER.fullmatch(path.name):
            remove_files([file for file in path.rglob("*") if file.is_file()], within=path)
            with contextlib.suppress(OSError):
                path.rmdir()
        elif path.is_file() and _PARTIAL_FILE.fullmatch(path.name):
            path.unlink(missing_ok=True)


def remove_files(files: Iterable[Path], *, within: Path) -> None:
    """Remove files, and the folders below `within` that this leaves empty."""
    for file in files:
        if not file.is_dir():
            file.unlink(missing_ok=True)
        with contextlib.suppress(OSError):
            for folder in itertools.takewhile(lambda folder: folder != within, file.parents):
                folder.rmdir()


def store_config(config: Config, path: Path) -> None:
    """Keep the config with the results. A stored one that differs may hold edits, so it is kept too."""
    if path.is_file():
        with contextlib.suppress(InputError):
            if chosen_keys(parse_config(read_config_file(path))) == chosen_keys(config):
                return
        earlier = (path.with_suffix(f".{number}.yaml") for number in itertools.count(1))
        path.rename(next(free for free in earlier if not free.exists()))
    defaults = yaml.safe_dump(Config().model_dump(mode="json", exclude={"name"}), sort_keys=False)
    write_text(
        f"# Edit this file, then: shareability run --configfile '{path}'\n"
        + yaml.safe_dump(chosen_keys(config), sort_keys=False, allow_unicode=True)
        + "\n# Every other key, with its default. To change one, add it above, under its section.\n"
        + "".join(f"# {line}\n" for line in defaults.splitlines()),
        path,
    )


def _stays_inside(name: str) -> bool:
    return not Path(name).is_absolute() and ".." not in Path(name).parts
