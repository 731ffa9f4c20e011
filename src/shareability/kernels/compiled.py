"""Compile hot loops, and spread them over threads.

Kernels release the GIL and work on one chunk at a time. Chunks never depend on the number of threads,
so neither do results, and Python gets control back between them, so Ctrl-C works.
"""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from shareability.common.progress import track
from shareability.kernels.machine_code import folder_for

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

# The option that `register_jitable` documents as "disable runtime allocation".
_NO_ALLOCATION = {"_nrt": False}


def kernel(function: Function) -> Function:
    """Compile `function` on first use and keep the machine code on disk."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """Compile a kernel that allocates nothing. That spares it numba's reference counting on every array."""
    return _compile(function, **_NO_ALLOCATION)


def inner_kernel(function: Function) -> Function:
    """Let kernels call `function`, which must allocate nothing. To Python it stays a plain function."""
    folder_for(function.__module__)
    return cast(Function, register_jitable(error_model="numpy", **_NO_ALLOCATION)(function))


def inlined_kernel(function: Function) -> Function:
    """As `inner_kernel`, but always inlined. Use it where passing the arrays costs more than the work."""
    folder_for(function.__module__)
    return cast(Function, register_jitable(error_model="numpy", forceinline=True, **_NO_ALLOCATION)(function))


def _compile(function: Function, **options: bool) -> Function:
    folder, usual = folder_for(function.__module__), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or usual)
    try:
        jit = numba.njit(cache=folder is not None, nogil=True, error_model="numpy", **options)
        return cast(Function, jit(function))
    finally:
        numba.config.CACHE_DIR = usual


def available_threads() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def chunks(stop: int, size: int) -> list[tuple[int, int]]:
    """Cut `range(stop)` into (first, stop) pieces of at most `size`."""
    return [(first, min(first + size, stop)) for first in range(0, stop, size)]


def in_threads(
    work: Callable[[Item], Result], items: Iterable[Item], *, threads: int, description: str = ""
) -> list[Result]:
    """Apply `work` to every item, keeping their order. With a `description`, show the progress."""
    items = list(items)
    if threads <= 1 or len(items) <= 1:
        return [work(item) for item in (track(items, description) if description else items)]
    pool = ThreadPoolExecutor(threads)
    try:
        futures = [pool.submit(work, item) for item in items]
        return [future.result() for future in (track(futures, description) if description else futures)]
    finally:
        pool.shutdown(cancel_futures=True)
