"""Where the machine code of kernels is kept.

numba notices a change to a kernel's own file, but not to the kernels and constants that it imports, which
are compiled into it. So each module's code goes into a folder named after a digest of all of these.

Each kind of processor has folders of its own. numba numbers the entries of one folder without a lock, so two
machines of a cluster that compiled at once could otherwise each load the other's instructions.
"""

import contextlib
import functools
import hashlib
import os
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import llvmlite.binding
import numba
import numpy as np

LEAST_FREE_BYTES = 50_000_000
_digests: dict[str, str] = {}


@functools.cache
def folder_for(module: str) -> Path | None:
    """Return the cache folder for the kernels of `module`, or None if no folder can be written.

    The module must have run its imports, since they are part of the folder's name.
    """
    source = Path(getattr(sys.modules.get(module), "__file__", None) or "")
    if not source.is_file():
        return None
    imported = sorted(_compiled_in(vars(sys.modules[module])))
    _digests[module] = _digest(source.read_bytes() + repr(imported).encode())
    # Several copies of the package may share one cache.
    name = f"{module}-{_digest(os.fsencode(source) + _compilation_target().encode())}"
    for cache in _caches():
        with contextlib.suppress(OSError):
            return _prepare_folder(cache / name / _digests[module])
    warnings.warn(
        "Compiled code cannot be kept, as no cache folder can be written, so every run compiles it again. "
        "Set NUMBA_CACHE_DIR to a folder that has room.",
        stacklevel=1,
    )
    return None


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


@functools.cache
def _compilation_target() -> str:
    """Describe the processor that numba compiles for, which its environment variables can override."""
    try:
        features = llvmlite.binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list the features on some systems.
        features = ""
    host = llvmlite.binding.get_process_triple(), llvmlite.binding.get_host_cpu_name(), features
    overrides = [os.environ.get(f"NUMBA_{name}") for name in ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX")]
    return repr((host, overrides, numba.__version__))


def _compiled_in(names: dict[str, object]) -> Iterator[tuple[str, str]]:
    """Describe each global of a module that numba may compile into its kernels."""
    for name, value in names.items():
        if isinstance(value, int | float | tuple | np.dtype | np.generic):
            yield name, repr(value)
        elif isinstance(value, type) and issubclass(value, tuple):
            yield name, repr(getattr(value, "_fields", ()))
        elif isinstance(value, type(sys)) and value.__name__ in _digests:
            yield name, _digests[value.__name__]
        elif callable(value) and (home := getattr(value, "__module__", "")) in _digests:
            yield name, _digests[home]


def _caches() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield Path(__file__).parents[1] / "__pycache__" / "kernels"
    with contextlib.suppress(RuntimeError):
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "shareability", "kernels")


def _prepare_folder(folder: Path) -> Path:
    """Make the folder and remove the code of earlier versions. Raise OSError if it cannot be written."""
    if not folder.is_dir():
        for stale in folder.parent.glob("*"):
            if stale != folder:
                shutil.rmtree(stale, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()
    if shutil.disk_usage(folder).free < LEAST_FREE_BYTES:
        raise OSError("the disk is full")
    return folder
