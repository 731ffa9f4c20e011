import datetime

import pytest

from shareability.errors import InputError
from tests.trips.town import HEADER, as_rows, found, load, make_trips, messages, steps, write

PLACES = as_rows(make_trips(1))[0][2:]


def timed(path, *times):
    return write(path, [[start, end, *PLACES] for start, end in times])


def slashed(path, day, form="%d/%m/%Y %H:%M:%S"):
    return write(path, as_rows(make_trips(5, day=day), lambda time: time.strftime(form)))


def first_day(loaded):
    return next(iter(loaded.summary.days))


def test_day_and_month_are_never_guessed(tmp_path):
    path = slashed(tmp_path / "trips.csv", "2011-04-03")
    with pytest.raises(InputError, match=r"3 April 2011 or 4 March 2011.*trips\.date_order to dmy or mdy"):
        load(path)
    assert first_day(load(path, date_order="dmy")) == "2011-04-03"
    assert first_day(load(path, date_order="mdy")) == "2011-03-04"


def test_a_date_that_reads_alike_either_way_needs_no_setting(tmp_path):
    assert first_day(load(slashed(tmp_path / "trips.csv", "2011-04-04"))) == "2011-04-04"


def test_a_later_file_settles_the_order(tmp_path, monkeypatch):
    monkeypatch.setattr("shareability.trips.read.scan.BATCH_ROWS", 1)
    paths = [slashed(tmp_path / "a.csv", "2011-04-03"), slashed(tmp_path / "b.csv", "2011-04-13")]
    assert load(paths).summary.days == {"2011-04-03": 5, "2011-04-13": 5}


@pytest.mark.parametrize("batch_rows", [1, 1000])
def test_files_that_disagree_on_the_order_are_refused(tmp_path, monkeypatch, batch_rows):
    monkeypatch.setattr("shareability.trips.read.scan.BATCH_ROWS", batch_rows)
    paths = [
        slashed(tmp_path / "a.csv", "2011-04-13"),
        slashed(tmp_path / "b.csv", "2011-04-14", "%m/%d/%Y %X"),
    ]
    with pytest.raises(InputError, match="Write all dates one way"):
        load(paths)


def test_a_setting_that_the_dates_contradict_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"Correct trips\.date_order"):
        load(slashed(tmp_path / "trips.csv", "2011-04-13"), date_order="mdy")


def test_a_short_year_between_dashes_could_come_first(tmp_path):
    path = slashed(tmp_path / "trips.csv", "2015-12-20", "%y-%m-%d %X")
    with pytest.raises(InputError, match="dmy or ymd"):
        load(path)
    assert first_day(load(path, date_order="ymd")) == "2015-12-20"


def test_times_in_utc_move_to_the_local_day(tmp_path):
    path = timed(tmp_path / "trips.csv", ("2021-07-23 23:30:00", "2021-07-23 23:40:00"))
    trip = load(path, times_in_utc=True).trips.row(0, named=True)
    assert (trip["start"], trip["start_s"]) == (datetime.datetime(2021, 7, 24, 0, 30), 1_627_083_000)
    assert load(path, times_in_utc=True, time_zone="asia/tokyo").trips["start"][0].hour == 8


def test_a_header_that_says_utc_is_believed(tmp_path):
    rows = [["2021-07-23 23:30:00", "2021-07-23 23:40:00", *PLACES]]
    path = write(tmp_path / "trips.csv", rows, ["Start (UTC)", "end_time_utc", *HEADER[2:]])
    assert found(load(path))[0][:2] == (datetime.datetime(2021, 7, 24, 0, 30), 600)


def test_the_skipped_hour(tmp_path):
    loaded = load(
        timed(
            tmp_path / "trips.csv",
            ("2021-03-28 00:55:00", "2021-03-28 02:05:00"),
            ("2021-03-28 01:30:00", "2021-03-28 01:40:00"),
            ("2021-03-28 02:01:00", "2021-03-28 02:11:00"),
        )
    )
    assert loaded.trips["duration_s"].to_list() == [600, 600]
    assert loaded.trips["start_s"].diff()[1] == 360
    assert steps(loaded)["starts in the hour that daylight saving skips"] == 1
    assert "daylight saving skips" in messages(loaded)[0]


def test_the_repeated_hour_is_resolved_where_it_can_be_and_warned_of_where_not(tmp_path):
    sure = [("2021-10-31 01:55:00", "2021-10-31 01:05:00"), ("2021-10-31 01:55:00", "2021-10-31 02:05:00")]
    loaded = load(timed(tmp_path / "sure.csv", *sure))
    assert loaded.trips["duration_s"].to_list() == [600, 600]
    assert (loaded.trips["start_s"].diff()[1], messages(loaded)) == (3600, [])
    unsure = load(timed(tmp_path / "unsure.csv", ("2021-10-31 01:20:00", "2021-10-31 01:30:00")))
    assert "daylight saving repeats" in messages(unsure)[0]


def test_offsets_keep_the_two_repeated_hours_apart(tmp_path):
    times = [(f"2021-10-31 01:20:00{offset}", f"2021-10-31 01:30:00{offset}") for offset in ("+01:00", "+00")]
    loaded = load(timed(tmp_path / "trips.csv", *times))
    assert loaded.trips["start"].n_unique() == 1
    assert (loaded.trips["start_s"].diff()[1], messages(loaded)) == (3600, [])


def test_stray_dates_are_counted_out_but_a_small_file_of_another_year_is_not(tmp_path):
    strays = make_trips(1, day="2009-01-01") + make_trips(1, day="2088-01-24")
    write(tmp_path / "a.csv", as_rows(make_trips(60) + strays))
    write(tmp_path / "b.csv", as_rows(make_trips(2, day="2015-05-05")))
    loaded = load(tmp_path)
    assert loaded.summary.days == {"2015-05-05": 2, "2021-07-23": 60}
    assert steps(loaded) == {"rows read": 64, "date far from all the others": 2, "trips kept": 62}


@pytest.mark.parametrize(("step", "unit"), [(1, "minute"), (15, "quarter hour")])
def test_rounded_times_are_noticed(tmp_path, step, unit):
    exact = make_trips()
    rounded = [(start.replace(minute=start.minute // step * step, second=0), *rest) for start, *rest in exact]
    assert messages(load(write(tmp_path / "exact.csv", as_rows(exact)))) == []
    assert f"rounded to the {unit}" in messages(load(write(tmp_path / "rounded.csv", as_rows(rounded))))[0]


def test_trips_without_dropoff_times_are_kept(tmp_path):
    rows = [[row[0], *row[2:]] for row in as_rows(make_trips())]
    loaded = load(write(tmp_path / "trips.csv", rows, [HEADER[0], *HEADER[2:]]))
    assert [trip[1] for trip in found(loaded)] == [None] * 30
    assert not loaded.summary.has_dropoff_times
    assert not loaded.summary.has_dropoff_times
