"""Start Snakemake on a checked config, and say how it is going."""

import contextlib
import itertools
import os
import re
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import filelock
import yaml
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from shareability.checks import STRICT_EXIT, warnings_of
from shareability.common.memory import available_bytes
from shareability.config import Config, parse_config, read_config_file
from shareability.errors import DiskFullError, InputError, is_disk_full
from shareability.files.writing import write_json, write_text
from shareability.study.bundle import ROOT, SNAKEFILE
from shareability.study.forkserver import serving
from shareability.study.messages import closing_words, forget_error, last_error, stored_checks
from shareability.study.plan import Study

_STARTED = re.compile(r"(?:local)?(?:rule|checkpoint) (\w+?)(?:_\d+)?:")
_STEPS = re.compile(r"(\d+) of (\d+) steps")
_LINES_SHOWN_ON_FAILURE = 40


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
    study = Study(config)
    # Snakemake reads only UTF-8 and plain keys, so it gets the config as it was understood.
    understood = Path(".snakemake", "configs", f"{config.name}.json")
    with _only_run(config.name):
        write_json(_chosen_keys(config), understood)
        is_dry = _has(options, "-n", "--dry-run", "--dryrun")
        if not is_dry:
            _save_config(config, Path(study.results, "config.yaml"))
            forget_error(study.results)
        command = [sys.executable, "-m", "snakemake", "--configfile", str(understood)]
        command += ["--snakefile", str(SNAKEFILE), "--rerun-incomplete", "--nolock"]
        command += [_bundled_profile(word, before) for before, word in itertools.pairwise(["", *options])]
        is_here = _runs_here(options)
        command += _limits(cores, options, is_here=is_here)
        with contextlib.ExitStack() as stack:
            variables = stack.enter_context(serving()) if is_here and not is_dry else {}
            status, last_lines = _run(command, variables, quietly=not options)
    if status and not last_error(study.results) and is_disk_full("".join(last_lines)):
        raise DiskFullError(study.results)
    if not options:
        ending = closing_words(config) if status == 0 else last_error(study.results) or "".join(last_lines)
        print(ending, file=sys.stderr)
    if strict and not status and warnings_of(stored_checks(config)):
        return STRICT_EXIT
    return 2 if status and last_error(study.results) else status


def _has(options: Sequence[str], *flags: str) -> bool:
    return any(word.partition("=")[0] in flags for word in options)


def _runs_here(options: Sequence[str]) -> bool:
    """Whether the jobs are sure to run on this machine. A profile may send them elsewhere."""
    elsewhere = _has(options, "--profile", "--workflow-profile", "--executor", "-e")
    return not (elsewhere or os.environ.get("SNAKEMAKE_PROFILE"))


def _limits(cores: str | None, options: Sequence[str], *, is_here: bool) -> list[str]:
    """This machine's cores and memory, unless the user or a profile has the say."""
    if not is_here:
        return ["--cores", cores] if cores else []
    limits = ["--cores", cores or "all"]
    if not _has(options, "--resources", "--res"):
        limits += ["--resources", f"mem_mb={max(available_bytes() // 10**6, 1)}"]
    # The default scheduler starts a solver for every few jobs, which takes longer than many of them.
    return limits if _has(options, "--scheduler") else [*limits, "--scheduler", "greedy"]


@contextlib.contextmanager
def _only_run(name: str) -> Iterator[None]:
    """Unlike Snakemake's own lock, this one ends with its process, so a killed run can simply be repeated."""
    lock = filelock.FileLock(Path(".snakemake", "configs", f"{name}.lock"), blocking=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(
            f"results/{name}: another run is writing there. Wait, or choose another name."
        ) from None
    except OSError as error:
        raise InputError(
            f"{Path.cwd()}: cannot be written ({error.strerror}). Run in another folder."
        ) from error
    try:
        yield
    finally:
        lock.release()


def _chosen_keys(config: Config) -> dict[str, Any]:
    return {"name": config.name} | config.model_dump(mode="json", exclude_unset=True)


def _save_config(config: Config, path: Path) -> None:
    """Keep the config with the results. One that differs may hold the user's edits, so it stays."""
    if path.is_file():
        with contextlib.suppress(InputError):
            if parse_config(read_config_file(path)) == config:
                return
        earlier = (path.with_suffix(f".{number}.yaml") for number in itertools.count(1))
        path.rename(next(free for free in earlier if not free.exists()))
    defaults = yaml.safe_dump(Config().model_dump(mode="json", exclude={"name"}), sort_keys=False)
    write_text(
        f"# Edit this file, then: shareability run --configfile '{path}'\n"
        + yaml.safe_dump(_chosen_keys(config), sort_keys=False, allow_unicode=True)
        + "\n# Every other key, with its default. To change one, add it above, under its section.\n"
        + "".join(f"# {line}\n" for line in defaults.splitlines()),
        path,
    )


def _bundled_profile(word: str, before: str) -> str:
    bundled = ROOT / word
    return (
        str(bundled) if before.endswith("profile") and not Path(word).exists() and bundled.is_dir() else word
    )


def _run(command: list[str], variables: Mapping[str, str], *, quietly: bool) -> tuple[int, Iterable[str]]:
    output, errors = (subprocess.PIPE, subprocess.STDOUT) if quietly else (None, None)
    with subprocess.Popen(
        command, stdout=output, stderr=errors, text=True, errors="replace", env={**os.environ, **variables}
    ) as snakemake:
        signal.signal(signal.SIGTERM, lambda *_: snakemake.terminate())
        try:
            last_lines = deque(_with_progress(snakemake.stdout or ()), _LINES_SHOWN_ON_FAILURE)
            return snakemake.wait(), last_lines
        except KeyboardInterrupt:
            snakemake.send_signal(signal.SIGINT)
            snakemake.communicate()
            raise


def _with_progress(lines: Iterable[str]) -> Iterator[str]:
    """Pass on Snakemake's output, while showing each stage as it starts and a bar for all."""
    console = Console(stderr=True, highlight=False)
    columns = TextColumn("Steps"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    started = {"all"}
    with Progress(
        *columns, console=console, transient=True, disable=not (lines and console.is_terminal)
    ) as bar:
        task = bar.add_task("", total=None)
        for line in lines:
            if (rule := _STARTED.match(line)) and rule[1] not in started:
                started.add(rule[1])
                console.print(rule[1].replace("_", " ").capitalize())
            elif steps := _STEPS.match(line):
                bar.update(task, completed=int(steps[1]), total=int(steps[2]))
            elif line.startswith("Nothing to be done"):
                console.print("Nothing to be done: the results are up to date.")
            yield line
