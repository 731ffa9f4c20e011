"""Download a file over HTTP. It is saved whole or not at all, and a busy server is given time."""

import re
import sys
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path
from time import sleep
from typing import TYPE_CHECKING
from urllib.parse import urljoin

from shareability.files.writing import replacing

if TYPE_CHECKING:
    import requests

RETRIES = 3
LONGEST_WAIT_S = 600
MAX_REDIRECTS = 5
_TOO_MANY_REQUESTS = 429
_WORTH_RETRYING = (408, 425, 429, 500, 502, 503, 504)
_WEB_PAGE = re.compile(
    rb"(?is)(\xef\xbb\xbf)?\s*(<\?xml.*?>\s*)?(<!--.*?-->\s*)*<(!doctype html|html|head|body)\b"
)


class BadReplyError(Exception):
    """One attempt to download failed. The message is a clause that gives the cause."""

    def __init__(self, cause: str, *, wait_s: float | None = None, is_final: bool = False) -> None:
        super().__init__(cause)
        self.wait_s, self.is_final = wait_s, is_final


def download(
    url: str,
    path: Path,
    *,
    verify: Callable[[Path], None],
    form: Mapping[str, str] | None = None,
    timeout_s: float = 60,
    pause_s: float = 2,
) -> None:
    """Save what `url` answers at `path`, trying up to `RETRIES` more times.

    Parameters
    ----------
    verify
        It is called with the temporary file, and raises `BadReplyError` to refuse it.
    form
        Fields to post. Without any, the request is a GET.
    timeout_s
        How long the server may stay silent.
    pause_s
        The first pause between attempts, which then doubles. A server's `Retry-After` takes its place,
        but the pause after the status 429 is never shorter than `pause_s`.

    Raises
    ------
    BadReplyError
        With the cause of the last failure.
    """
    for attempt in range(RETRIES + 1):
        try:
            with replacing(path) as scratch:
                _save_reply(url, scratch, form, timeout_s, pause_s)
                verify(scratch)
            return
        except BadReplyError as failure:
            if failure.is_final or attempt == RETRIES:
                raise
            wait_s = pause_s * 2**attempt if failure.wait_s is None else failure.wait_s
            if wait_s > LONGEST_WAIT_S:
                raise BadReplyError(f"{failure}, and asks to wait {wait_s / 60:,.0f} minutes") from failure
            print(f"{url}: {failure}. Trying again in {wait_s:.0f} s.", file=sys.stderr)
            sleep(wait_s)


def is_web_page(path: Path) -> bool:
    """Whether a file starts as HTML does."""
    with path.open("rb") as stream:
        return _WEB_PAGE.match(stream.read(4096)) is not None


def _request(url: str, form: Mapping[str, str] | None, timeout_s: float) -> "requests.Response":
    """Send a request and follow its redirects. A form is posted again, where `requests` would drop it."""
    import requests

    agent = f"shareability/{version('shareability')} (research software for taxi pooling studies)"
    for _ in range(MAX_REDIRECTS + 1):
        reply = requests.request(
            "POST" if form else "GET",
            url,
            data=form,
            headers={"User-Agent": agent},
            timeout=timeout_s,
            stream=True,
            allow_redirects=not form,
        )
        if not reply.is_redirect:
            return reply
        reply.close()
        url = urljoin(url, reply.headers["Location"])
    raise BadReplyError("the server redirects without end", is_final=True)


def _save_reply(
    url: str, path: Path, form: Mapping[str, str] | None, timeout_s: float, least_wait_s: float
) -> None:
    import requests

    try:
        with _request(url, form, timeout_s) as reply:
            if reply.status_code != 200:
                wait_s = _asked_wait_s(reply)
                if reply.status_code == _TOO_MANY_REQUESTS and wait_s is not None:
                    wait_s = max(wait_s, least_wait_s)
                raise BadReplyError(
                    f"the server answered {reply.status_code} {reply.reason}",
                    wait_s=wait_s,
                    is_final=reply.status_code not in _WORTH_RETRYING,
                )
            with path.open("wb") as stream:
                stream.writelines(reply.iter_content(2**16))
    except requests.RequestException as error:
        raise _explained(error) from error
    # Login pages and error pages come with status 200 too, and not every file has a known checksum.
    if is_web_page(path):
        raise BadReplyError("the server sent a web page in place of the data")
    if not path.stat().st_size:
        raise BadReplyError("the reply is empty")


def _asked_wait_s(reply: "requests.Response") -> float | None:
    """Return the wait that `Retry-After` asks for. It is given in seconds or as a date (RFC 9110, 10.2.3)."""
    import urllib3

    try:
        return urllib3.Retry().parse_retry_after(reply.headers["Retry-After"])
    except (KeyError, urllib3.exceptions.InvalidHeader):
        return None


def _explained(error: Exception) -> BadReplyError:
    from requests import exceptions

    if isinstance(error, exceptions.ChunkedEncodingError):
        return BadReplyError("the reply was cut short")
    if isinstance(error, exceptions.Timeout):
        return BadReplyError("the server did not answer in time")
    if isinstance(error, exceptions.ConnectionError) and not isinstance(error, exceptions.SSLError):
        # The wait is short, so that a user who is offline learns of it quickly.
        return BadReplyError("the server could not be reached, or closed the connection", wait_s=2)
    return BadReplyError(str(error)[:200], is_final=True)
