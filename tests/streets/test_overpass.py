import json
import re
from urllib.parse import parse_qs

import polars as pl
import pytest

from shareability.errors import InputError, TooLargeError
from shareability.streets.build import build_streets
from shareability.streets.osm import overpass
from shareability.streets.settings import StreetSettings
from tests.commands import shareability_command
from tests.servers import Reply

AREA = (19.99912, 1.00034, 20.00356, 1.00278)
TIMED_OUT = Reply(
    b'{"elements": [], "remark": "runtime error: Query timed out in \\"query\\" after 181 seconds."}'
)


@pytest.fixture
def roads(town):
    return Reply(json.dumps(town.overpass()).encode())


def download(server, area=AREA, boundary=None, **settings):
    return build_streets(
        "download", StreetSettings(overpass_url=server.url, **settings), area=area, boundary=boundary
    )


def query_of(request):
    ((name, (query,)),) = parse_qs(request.body).items()
    assert name == "data"
    return query


def test_only_a_rounded_box_is_sent_and_only_once(server, roads, town, links_of):
    server.replies = [roads]
    built = download(server)
    assert links_of(built) == links_of(town.build())
    assert [(check.level, "© OpenStreetMap contributors" in check.message) for check in built.checks] == [
        ("note", True)
    ]
    assert links_of(download(server, road_classes=["residential", "trunk"])) == links_of(built)
    (request,) = server.requests
    assert re.findall(r"[\d.]+", query_of(request)) == ["180", "0.99", "19.99", "1.02", "20.02"]
    assert request.headers["User-Agent"].startswith("shareability/")


def test_a_boundary_takes_the_place_of_the_trips(server, roads, tmp_path):
    ring = [[19.985, 0.995], [20.005, 0.995], [20.005, 1.005], [19.985, 1.005], [19.985, 0.995]]
    (tmp_path / "area.json").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    server.replies = [roads]
    download(server, area=None, boundary=tmp_path / "area.json")
    assert "(0.99,19.98,1.01,20.01)" in query_of(server.requests[0])


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_the_query_is_posted_again_after_a_redirect(server, roads, status):
    server.replies = [Reply(status=status, location="/elsewhere"), roads]
    assert download(server).network.node_count == 8
    first, second = server.requests
    assert query_of(second) == query_of(first)


@pytest.mark.parametrize(("asked", "waited_s"), [("5", 30), ("45", 45), (None, 30)])
def test_a_busy_server_gets_the_pause_that_it_asks_for_and_at_least_30_s(server, roads, asked, waited_s):
    server.replies = [Reply(status=429, retry_after=asked), Reply(status=504), TIMED_OUT, roads]
    assert download(server).network.node_count == 8
    assert server.pauses_s == [waited_s, 2 * overpass.PAUSE_S, 4 * overpass.PAUSE_S]


@pytest.mark.parametrize(
    ("reply", "cause", "requests"),
    [
        (Reply(status=429), "429", 4),
        (Reply(status=504), "504", 4),
        (Reply(b'{"elements": [', missing=99), "cut short", 4),
        (Reply(b'{"elements": ['), "cut short", 4),
        (TIMED_OUT, "timed out", 4),
        (Reply(b'<?xml version="1.0"?>\n<!DOCTYPE html PUBLIC "x"><html/>'), "web page", 4),
        (Reply(b'{"elements": [], "remark": "runtime error: Query run out of memory"}'), "out of memory", 1),
        (Reply(status=400), "400", 1),
        (Reply(status=302, location="/api"), "redirects without end", 6),
    ],
)
def test_a_failure_is_never_cached(server, cache, reply, cause, requests):
    server.replies = [reply]
    with pytest.raises(InputError, match=f"could not be downloaded.*{cause}.*streets.overpass_url"):
        download(server)
    assert len(server.requests) == requests
    assert not any(path.is_file() for path in cache.rglob("*"))


def test_nothing_is_sent_for_no_area_or_a_vast_one(server):
    with pytest.raises(InputError, match="needs to know where the city is"):
        download(server, area=None)
    with pytest.raises(TooLargeError, match="limit for a shared server"):
        download(server, area=(10, 40, 13, 43))
    assert server.requests == []


def test_a_map_of_that_name_is_read_and_nothing_is_sent(server, town, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "download").write_text(town.xml())
    assert download(server).network.node_count == 8
    assert server.requests == []


def test_the_commands_download_only_when_asked(server, roads, tmp_path):
    server.replies = [roads]
    (tmp_path / "trips.csv").write_text(
        "pickup_time,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon\n"
        + "".join(f"2024-03-05 08:00:{second},1.0,20.0,1.002,20.002\n" for second in (11, 23))
    )

    def call(words):
        return shareability_command(
            *words.split(), "--set", f"streets.overpass_url={server.url}", cwd=tmp_path
        )

    assert "--streets download" in call("run --trips trips.csv").stderr
    assert "--streets download" in call("match trips.csv --delay 60").stderr
    assert server.requests == []
    done = call("run --trips trips.csv --streets download --until build_streets")
    assert done.returncode == 0, done.stderr
    assert pl.read_csv(tmp_path / "results/study/streets/nodes.csv").height == 8
    result = json.loads(call("match trips.csv --streets download --speed 20 --delay 60 --json").stdout)
    assert (result["shared_trips"], len(server.requests)) == (2, 1)
    assert "downloaded-map" in [check["id"] for check in result["checks"]]
