"""Start Snakemake for `shareability run`. The workflow does the rest, as it does for plain `snakemake`."""

import contextlib
import itertools
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import psutil

from shareability.checks import STRICT_EXIT, warnings_of
from shareability.config import Config, chosen_keys, parse_config
from shareability.errors import InputError
from shareability.files.writing import write_json
from shareability.study.bundle import ROOT, SNAKEFILE
from shareability.study.checksums import remember_checksums
from shareability.study.folder import lock_folder, remove_partial_files
from shareability.study.inputs import find_inputs
from shareability.study.jobs import ERROR_FILE
from shareability.study.messages import stored_checks, success_message

# How long Snakemake may take to cancel its jobs and clean up after an interruption.
GRACE_S = 20


def launch(
    keys: Mapping[str, Any],
    files: Sequence[Path],
    *,
    cores: str | None,
    options: Sequence[str],
    strict: bool = False,
) -> int:
    """Run the study and return its exit status. With `options`, Snakemake speaks for itself."""
    if cores not in (None, "all") and not (cores.isdecimal() and int(cores)):
        raise InputError(f"--cores is {cores!r}. Give a number from 1 up, or all.")
    config = parse_config(keys, ", ".join(map(str, files)) or "The command line")
    # The workflow would refuse a missing file too, but only after Snakemake has started.
    find_inputs(config)
    results = Path("results", config.name)
    started, report_before = time.time(), _modified(results / "report.html")
    with _understood(config) as configfile:
        remember_checksums()
        status = _run(snakemake_command(configfile, cores, options), results)
    if status:
        return 2 if _modified(results / ERROR_FILE) >= started else status
    if not options and _modified(results / "report.html") == report_before:
        print(success_message(config), file=sys.stderr)
    return STRICT_EXIT if strict and warnings_of(stored_checks(config)) else 0


def snakemake_command(configfile: Path, cores: str | None, options: Sequence[str]) -> list[str]:
    """Return the command line. Its other defaults are those of `profiles/default`, beside the Snakefile."""
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--configfile",
        str(configfile),
        "--snakefile",
        str(SNAKEFILE),
    ]
    command += [_bundled_profile(word, before) for before, word in itertools.pairwise(["", *options])]
    if not options:
        command += ["--logger", "shareability"]
    if cores or not _has_profile(options):
        command += ["--cores", cores or "all"]
    return command


def _has_profile(options: Sequence[str]) -> bool:
    """Whether a profile or an executor may have the say on cores."""
    flags = {word.partition("=")[0] for word in options}
    is_named = bool(flags & {"--profile", "--workflow-profile", "--executor", "-e"})
    return is_named or bool(os.environ.get("SNAKEMAKE_PROFILE"))


def _bundled_profile(word: str, before: str) -> str:
    is_bundled = before.endswith("profile") and not Path(word).exists() and (ROOT / word).is_dir()
    return str(ROOT / word) if is_bundled else word


@contextlib.contextmanager
def _understood(config: Config) -> Iterator[Path]:
    """Yield the config as it was understood, since Snakemake reads only UTF-8 and plain keys."""
    # A cluster's jobs read it too, so it lies in the working directory.
    shared = Path(".snakemake", "shareability")
    try:
        shared.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.TemporaryDirectory(dir=shared)
    except OSError as error:
        raise InputError(
            f"{Path.cwd()}: cannot be written ({error.strerror}). Run in another folder."
        ) from error
    with scratch:
        path = Path(scratch.name, "config.json")
        write_json(chosen_keys(config), path)
        yield path


def _modified(path: Path) -> float:
    return path.stat().st_mtime if path.is_file() else 0


def _run(command: list[str], results: Path) -> int:
    with subprocess.Popen(command) as snakemake:
        try:
            return snakemake.wait()
        except (KeyboardInterrupt, SystemExit):
            _stop(snakemake)
            # If another run holds the lock, the partial files are that run's.
            with contextlib.suppress(InputError), lock_folder(results):
                remove_partial_files(results)
            raise


def _stop(snakemake: subprocess.Popen[bytes]) -> None:
    """Stop Snakemake and its jobs as Ctrl-C would. On SIGTERM it waits for them, and can wait for ever."""
    with contextlib.suppress(psutil.Error):
        processes = [psutil.Process(snakemake.pid)]
        processes += processes[0].children(recursive=True)
        for process in processes:
            with contextlib.suppress(psutil.Error):
                process.send_signal(signal.SIGINT)
        with contextlib.suppress(subprocess.TimeoutExpired):
            snakemake.wait(GRACE_S)
        for process in processes:
            with contextlib.suppress(psutil.Error):
                process.kill()
