"""Run a study's local jobs in a few lasting Python processes.

A fresh process takes longer to load the libraries, the kernels and the streets than most jobs take to work.
Snakemake still starts every job, as the command `python script.py`. A shell function of that name hands the
script to a worker, and ends as the script does. A worker runs one job at a time, and nothing is forked.
On a cluster and in a conda environment there is no pool, and jobs start in the usual way.

This file is also run as a program, by the handing over and by each worker. It imports nothing of the package,
so that the handing over starts at once.
"""

import contextlib
import gc
import json
import os
import queue
import runpy
import shlex
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from pathlib import Path
from typing import Self

# A worker that still holds more than this after a job makes way for a fresh one.
MOST_IDLE_BYTES = 900_000_000
# The path of a socket has room for about a hundred bytes.
_LONGEST_ADDRESS = 100
_STREAMS = (0, 1, 2)


class WorkerPool:
    """Passes each job to an idle worker, and starts a worker when none is idle."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory()
        self._address = str(Path(self._folder.name, "jobs"))
        self._idle: queue.LifoQueue[tuple[subprocess.Popen[bytes], socket.socket]] = queue.LifoQueue()
        self._listener: socket.socket | None = None

    def __enter__(self) -> Self:
        if os.name == "posix" and len(os.fsencode(self._address)) <= _LONGEST_ADDRESS:
            self._listener = socket.create_server(self._address, family=socket.AF_UNIX)
            threading.Thread(target=self._accept_jobs, args=(self._listener,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._listener:
            self._listener.close()
        while not self._idle.empty():
            _retire(*self._idle.get())
        self._folder.cleanup()

    def shell_commands(self) -> str:
        """Return the definition of the bash function that takes the interpreter's place."""
        if self._listener is None or shlex.quote(sys.executable) != sys.executable:
            return ""
        hand_over = shlex.join([sys.executable, "-I", "-S", __file__, "hand-over", self._address])
        return f'function {sys.executable} {{ exec {hand_over} "$@"; }}; '

    def _accept_jobs(self, listener: socket.socket) -> None:
        with contextlib.suppress(OSError):
            while True:
                job, _ = listener.accept()
                threading.Thread(target=self._pass_on, args=(job,), daemon=True).start()

    def _pass_on(self, job: socket.socket) -> None:
        with job:
            try:
                process, line = self._idle.get_nowait()
            except queue.Empty:
                process, line = _start_worker()
            try:
                socket.send_fds(line, [b"!"], [job.fileno()])
                reply = line.recv(2)
            except OSError:
                reply = b""
            status, is_fit = reply if len(reply) == 2 else (None, False)
            # The worker is idle before the job ends, so that Snakemake's next job finds it.
            if is_fit:
                self._idle.put((process, line))
            else:
                _retire(process, line)
            with contextlib.suppress(OSError):
                job.sendall(b"" if status is None else bytes([status]))
                job.shutdown(socket.SHUT_RDWR)


def _start_worker() -> tuple[subprocess.Popen[bytes], socket.socket]:
    line, workers_end = socket.socketpair()
    with workers_end:
        process = subprocess.Popen(
            [sys.executable, "-P", __file__, "work", str(workers_end.fileno())],
            stdin=subprocess.DEVNULL,
            pass_fds=[workers_end.fileno()],
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
    return process, line


def _retire(process: subprocess.Popen[bytes], line: socket.socket) -> None:
    line.close()
    process.kill()
    process.wait()


def _hand_over(address: str, *command: str) -> int | str:
    """Have a worker run the command with this process's streams, folder and variables. Return its status."""
    with socket.socket(socket.AF_UNIX) as pool:
        try:
            pool.connect(address)
            socket.send_fds(pool, [b"!"], _STREAMS)
        except OSError:
            os.execvp(sys.executable, [sys.executable, *command])
        pool.sendall(json.dumps([command, str(Path.cwd()), dict(os.environ)]).encode() + b"\n")
        status = pool.recv(1)
    return status[0] if status else "The job was killed. It may have run out of memory."


def _work(line: socket.socket) -> None:
    """Run the jobs that the pool passes on, until it closes the line."""
    import psutil

    # Ctrl-C reaches the command that stands for the job, and the job ends with that.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    while descriptors := socket.recv_fds(line, 1, 1)[1]:
        status = _run_job(socket.socket(fileno=descriptors[0]))
        gc.collect()
        # What has lasted is mostly the libraries, which the next collection need not go through again.
        gc.freeze()
        is_fit = status == 0 and psutil.Process().memory_info().rss < MOST_IDLE_BYTES
        line.sendall(bytes([status % 256, is_fit]))


def _run_job(job: socket.socket) -> int:
    own_streams, own_path = [os.dup(stream) for stream in _STREAMS], list(sys.path)
    _use_streams(socket.recv_fds(job, 1, len(_STREAMS))[1])
    with job.makefile("rb") as message:
        sys.argv, folder, variables = json.loads(message.readline())
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(variables)
    is_over = threading.Event()
    threading.Thread(target=_end_with_command, args=(job, is_over), daemon=True).start()
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
    except SystemExit as ending:
        return ending.code if isinstance(ending.code, int) else int(ending.code is not None)
    except BaseException:
        traceback.print_exc()
        return 1
    finally:
        is_over.set()
        sys.path[:] = own_path
        _use_streams(own_streams)
    return 0


def _use_streams(descriptors: list[int]) -> None:
    sys.stdout.flush()
    sys.stderr.flush()
    for stream, descriptor in zip(_STREAMS, descriptors, strict=True):
        os.dup2(descriptor, stream)
        os.close(descriptor)


def _end_with_command(job: socket.socket, is_over: threading.Event) -> None:
    """A job must not outlive the command that Snakemake takes for it."""
    with job, contextlib.suppress(OSError):
        job.recv(1)
    if not is_over.is_set():
        os._exit(1)


if __name__ == "__main__":
    if sys.argv[1] == "work":
        _work(socket.socket(fileno=int(sys.argv[2])))
    else:
        sys.exit(_hand_over(*sys.argv[2:]))
