import hashlib
import io
import tarfile
import time
from email.utils import formatdate

import pytest

from shareability.errors import InputError
from shareability.files import datasets, downloading
from shareability.files.datasets import REGISTRY, DataFile, Dataset, fetch, fetch_file, locate
from tests.servers import Reply

CONTENT = b"a,b\n1,2\n"


GOOD, WRONG, BUSY = Reply(CONTENT), Reply(b"other"), Reply(status=503)
CUT_OFF, PAGE = Reply(CONTENT[:3], missing=5), Reply(b"\n<!DOCTYPE html>\n<html><body>Sign in</body></html>")


@pytest.fixture
def serve(server, monkeypatch):
    """Make 'sample' the only data set, at a local server that gives these replies in turn."""

    def serve(*replies, **changes):
        server.replies = replies
        sha256 = hashlib.sha256(CONTENT).hexdigest()
        file = DataFile(**{"path": "downloads/sample", "url": server.url, "sha256": sha256} | changes)
        sample = Dataset(title="", licence="", citation="", note="Bring your own.", files=(file,))
        monkeypatch.setattr(datasets, "REGISTRY", {"sample": sample})
        return server

    return serve


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_a_file_is_downloaded_once_and_only_when_fetched(serve, cache):
    server = serve(GOOD)
    (path,) = locate("sample")
    assert len(server.requests) == 0
    assert [fetch_file(path)] == fetch("sample") == files_in(cache) == [path]
    assert (path.read_bytes(), len(server.requests)) == (CONTENT, 1)


def test_failures_are_retried(serve, cache):
    serve(BUSY, CUT_OFF, WRONG, GOOD)
    assert fetch("sample")[0].read_bytes() == CONTENT
    assert len(files_in(cache)) == 1


@pytest.mark.parametrize(
    ("answer", "changes", "cause"),
    [
        (WRONG, {}, "wrong checksum"),
        (BUSY, {}, "503"),
        (CUT_OFF, {"sha256": None}, "cut short"),
        (PAGE, {"sha256": None}, "web page"),
        (Reply(), {"sha256": None}, "empty"),
    ],
)
def test_a_failed_download_leaves_nothing(serve, cache, answer, changes, cause):
    server = serve(answer, **changes)
    with pytest.raises(InputError, match=f"sample: could not be downloaded.*{cause}.*save it there"):
        fetch("sample")
    assert (files_in(cache), len(server.requests)) == ([], 1 + downloading.RETRIES)


def test_the_product_names_itself_and_waits_as_long_as_it_is_asked(serve):
    in_a_minute = formatdate(time.time() + 60, usegmt=True)
    server = serve(
        Reply(status=429, retry_after="17"), Reply(status=503, retry_after=in_a_minute), BUSY, GOOD
    )
    fetch("sample")
    assert server.pauses_s == [17, pytest.approx(60, abs=10), 8]
    assert all(request.headers["User-Agent"].startswith("shareability/") for request in server.requests)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [(Reply(status=404), "404"), (Reply(status=429, retry_after="7200"), "wait 120 minutes")],
)
def test_what_waiting_would_not_mend_is_asked_for_once(serve, reply, cause):
    server = serve(reply)
    with pytest.raises(InputError, match=cause):
        fetch("sample")
    assert (len(server.requests), server.pauses_s) == (1, [])


def test_a_web_page_in_the_cache_is_downloaded_again(serve):
    serve(GOOD, sha256=None)
    fetch("sample")[0].write_bytes(PAGE.body)
    assert fetch("sample")[0].read_bytes() == CONTENT


def test_a_damaged_cache_is_downloaded_again(serve):
    serve(GOOD)
    fetch("sample")[0].write_bytes(b"damaged")
    assert fetch("sample")[0].read_bytes() == CONTENT


def test_the_data_folder_is_never_downloaded_to_or_changed(serve, tmp_path, monkeypatch):
    server = serve(GOOD)
    monkeypatch.setenv("SHAREABILITY_DATA", str(tmp_path / "data"))
    with pytest.raises(InputError, match="nothing is downloaded while SHAREABILITY_DATA is set"):
        fetch("sample")
    path = tmp_path / "data/downloads/sample"
    path.parent.mkdir(parents=True)
    path.write_bytes(b"damaged")
    with pytest.raises(InputError, match="wrong checksum"):
        fetch("sample")
    assert (path.read_bytes(), len(server.requests)) == (b"damaged", 0)
    path.write_bytes(CONTENT)
    assert fetch("sample") == [path]


def test_the_cache_serves_what_the_data_folder_lacks(serve, tmp_path, monkeypatch):
    serve(GOOD)
    cached = fetch("sample")
    monkeypatch.setenv("SHAREABILITY_DATA", str(tmp_path / "data"))
    assert fetch("sample") == cached


def test_an_archive_is_checked_by_content_and_cut_to_its_members(serve):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        for name, content in {
            "x/day/p2.csv": CONTENT[4:],
            "x/README": b"?",
            "x/day/p1.csv": CONTENT[:4],
        }.items():
            header = tarfile.TarInfo(name)
            header.size = len(content)
            archive.addfile(header, io.BytesIO(content))
    server = serve(Reply(packed.getvalue()), members="day/p*.csv")
    fetch("sample")
    with tarfile.open(fetch("sample")[0]) as archive:
        assert (archive.getnames(), len(server.requests)) == (["day/p1.csv", "day/p2.csv"], 1)


def test_what_cannot_be_fetched_says_what_to_do(serve):
    serve(GOOD, url=None)
    with pytest.raises(InputError, match=r"no download address\. Bring your own"):
        locate("sample")
    with pytest.raises(InputError, match="Did you mean 'sample'"):
        locate("smaple")
    with pytest.raises(InputError, match="belongs to no known data set"):
        fetch_file("elsewhere.csv")


def test_every_data_set_has_terms_and_a_checksum_or_a_note():
    for dataset in REGISTRY.values():
        assert dataset.licence
        assert dataset.citation
        assert dataset.note or all(file.url and file.sha256 for file in dataset.files)
    assert len({file.url for file in REGISTRY["nyc-2011-trips"].files}) == 365


@pytest.mark.parametrize("name", [name for name, dataset in REGISTRY.items() if dataset.files[0].sha256])
def test_the_checksums_are_those_of_the_real_files(data, name):
    folder = datasets.cache_folder() if REGISTRY[name].files[0].made_from_flows else data.absolute()
    assert all(path.is_relative_to(folder) for path in fetch(name))
