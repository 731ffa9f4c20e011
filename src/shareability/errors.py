"""What can go wrong. A message names the file, the cause and the cure."""

import errno
import re

_FULL_CODES = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# polars, SQLite and Snakemake pass the system's words on, but not its code.
_FULL_WORDS = re.compile(r"No space left on device|quota exceeded|File too large|database or disk is full")


class ShareabilityError(Exception):
    """A failure that the message alone explains, so commands print it without a traceback."""


class InputError(ShareabilityError, ValueError):
    """A file or a setting cannot be used as it is."""


class TooLargeError(InputError):
    """The work would pass a stated limit or not fit in memory."""


class DiskFullError(InputError):
    """There is no room for a file."""

    def __init__(self, path: object = None) -> None:
        what = f"{path}: cannot be written" if path else "A file cannot be written"
        super().__init__(
            f"{what}, because the disk is full or a quota is used up. Make room there and in the temporary "
            "folder (TMPDIR), and run again."
        )


class CertificateError(ShareabilityError):
    """A result failed its proof of optimality: a defect in this package, never in the input."""


def is_disk_full(failure: BaseException | str | None) -> bool:
    """Whether an error, one of its causes, or a program's last words come of a lack of room."""
    if failure is None:
        return False
    if getattr(failure, "errno", None) in _FULL_CODES or _FULL_WORDS.search(str(failure)):
        return True
    return isinstance(failure, BaseException) and is_disk_full(failure.__cause__ or failure.__context__)


def explained(error: Exception) -> ShareabilityError | None:
    """Return the error to print in one line, or None if `error` is a defect, which needs its traceback."""
    if is_disk_full(error) and not isinstance(error, DiskFullError):
        return DiskFullError(getattr(error, "filename", None))
    return error if isinstance(error, ShareabilityError) else None
