"""One set of trips, saved in many ways, gives one result."""

import bz2
import contextlib
import csv
import datetime
import gzip
import io
import lzma
import random
import tarfile
import unicodedata
import zipfile
from zoneinfo import ZoneInfo

import polars as pl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from shareability.errors import InputError
from shareability.files.unpacking import zstd
from tests.trips.town import HEADER, as_rows, found, load, make_trips, messages, steps, without_cabs, write

LISBON = ZoneInfo("Europe/Lisbon")
TRIPS = make_trips()


def zipped(content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("data/trips.csv", content)
        archive.writestr("README.txt", "Trips of one day")
        archive.writestr("__MACOSX/._trips.csv", b"\0\5\x16")
    return packed.getvalue()


def tarred(content):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        entry = tarfile.TarInfo("trips.csv")
        entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


PACKINGS = [gzip.compress, bz2.compress, lzma.compress, zstd.compress, zipped, tarred]
SPELLINGS = {
    **{
        form: lambda time, form=form: time.strftime(form)
        for form in [
            "%Y-%m-%d %H:%M:%S",
            "%Y-%m-%dT%H:%M:%S.750",
            "%Y/%m/%d %H:%M:%S",
            "%d/%m/%Y %H:%M:%S",
            "%d.%m.%y %H:%M:%S",
            "%m/%d/%Y %I:%M:%S %p",
            "%d-%b-%Y %H:%M:%S",
            "%B %d, %Y %I:%M:%S %p",
            "%a %b %d %H:%M:%S %Y",
            "%Y%m%d%H%M%S",
            "%Y%m%dT%H%M%S",
        ]
    },
    "offset": lambda time: time.replace(tzinfo=LISBON).isoformat(),
    "foreign offset": lambda time: str(time.replace(tzinfo=LISBON).astimezone(ZoneInfo("America/St_Johns"))),
    "zulu": lambda time: f"{time.replace(tzinfo=LISBON).astimezone(datetime.UTC):%Y-%m-%dT%H:%M:%SZ}",
    "unix": lambda time: str(int(time.replace(tzinfo=LISBON).timestamp())),
    "unix ms": lambda time: str(int(time.replace(tzinfo=LISBON).timestamp()) * 1000 + 999),
    "unix ns": lambda time: str(int(time.replace(tzinfo=LISBON).timestamp()) * 10**9),
}
HEADERS = [
    HEADER,
    [name.upper().replace("_", " ") for name in HEADER],
    ["started_at", "ended_at", "start_lat", "start_lng", "end_lat", "end_lng", "Vehicle ID"],
    ["PickupDateTime", "Drop-off time", "lat_from", "lon_from", "lat_to", "lon_to", "taxi"],
]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_of_a_time_reads_alike(tmp_path, spelling):
    rows = [[f'"{cell}"' for cell in row] for row in as_rows(TRIPS, SPELLINGS[spelling])]
    assert found(load(write(tmp_path / "trips.csv", rows))) == TRIPS


@settings(max_examples=60)
@given(
    spelling=st.sampled_from(list(SPELLINGS)),
    header=st.sampled_from(HEADERS),
    separator=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    pack=st.sampled_from([bytes, *PACKINGS]),
    name=st.sampled_from(["trips.csv", "my trips [1].CSV", "viagens é $x;'.txt", "-trips"]),
    quirks=st.sets(st.sampled_from(["comma", "spaces", "title", "empty rows", "shuffled", "no last break"])),
    seed=st.integers(0, 999),
)
def test_any_mixture_of_forms_reads_alike(
    tmp_path_factory, spelling, header, separator, encoding, line_end, quoting, pack, name, quirks, seed
):
    draw = random.Random(seed)
    trips = make_trips(12, seed)
    rows = as_rows(trips, SPELLINGS[spelling])
    if "comma" in quirks:
        rows = [[*row[:2], *(cell.replace(".", ",") for cell in row[2:6]), row[6]] for row in rows]
    if "shuffled" in quirks:
        draw.shuffle(rows)
    order = draw.sample(range(7), 7)
    rows = [[row[at] for at in order] for row in [header, *rows]]
    if "spaces" in quirks:
        rows = [[f" {cell} " for cell in row] for row in rows]
    if "empty rows" in quirks:
        for empty in ([], [""] * 7):
            rows.insert(draw.randrange(len(rows) + 1), empty)
    if "title" in quirks:
        rows = [["Trips of July 2021"], [], *rows]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=line_end).writerows(rows)
    content = text.getvalue().removesuffix(line_end * ("no last break" in quirks))
    path = tmp_path_factory.mktemp("forms") / name
    path.write_bytes(pack(content.encode(encoding)))

    loaded = load(path)
    assert found(loaded) == trips
    assert steps(loaded) == {"rows read": 12, "trips kept": 12}


def test_a_cab_is_one_cab_however_its_name_is_encoded(tmp_path):
    rows = as_rows(TRIPS)
    for row in rows[::2]:
        row[6] = unicodedata.normalize("NFD", row[6]).replace(" ", "\N{NO-BREAK SPACE}")
    assert found(load(write(tmp_path / "trips.csv", rows))) == TRIPS


def test_a_workbook_with_a_title_and_a_sheet_of_notes(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "trips.xlsx", {"default_date_format": "dd/mm/yy hh:mm"}) as book:
        book.add_worksheet("Notes").write_column(0, 0, ["About", "Exported for a study", "of pooling"])
        sheet = book.add_worksheet("Trips")
        sheet.write(0, 0, "Taxi trips")
        sheet.write_row(2, 0, HEADER)
        for at, row in enumerate(as_rows(TRIPS, lambda time: time), 3):
            sheet.write_row(at, 0, [*row[:2], *map(float, row[2:6]), row[6]])
    loaded = load(tmp_path / "trips.xlsx")
    assert found(loaded) == TRIPS
    assert "sheet Notes" in messages(loaded)[0]


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_parquet_with_typed_columns(tmp_path, zone):
    table = pl.read_csv(write(tmp_path / "trips.csv", as_rows(TRIPS)), try_parse_dates=True)
    if zone:
        table = table.with_columns(
            pl.col(HEADER[:2]).dt.replace_time_zone("Europe/Lisbon").dt.convert_time_zone(zone)
        )
    table.with_columns(route=[1, 2]).write_parquet(tmp_path / "trips.parquet")
    assert found(load(tmp_path / "trips.parquet")) == TRIPS


def test_dates_and_times_in_separate_columns_carry_past_midnight(tmp_path):
    trips = [*TRIPS, (datetime.datetime(2021, 7, 23, 23, 59, 58), 600, 1, 2, "José")]
    rows = [[row[0][:10], row[0][11:], row[1][11:], *row[2:]] for row in as_rows(trips)]
    assert found(load(write(tmp_path / "trips.csv", rows, ["date", *HEADER]))) == trips


@pytest.mark.parametrize(
    ("name", "spell"),
    [
        ("trip_seconds", str),
        ("duration", str),
        ("Duration (min)", lambda seconds: f"{seconds / 60:.3f}"),
        ("duration", lambda seconds: str(datetime.timedelta(seconds=seconds))),
    ],
)
def test_a_duration_stands_in_for_the_dropoff_time(tmp_path, name, spell):
    rows = [[row[0], spell(trip[1]), *row[2:]] for row, trip in zip(as_rows(TRIPS), TRIPS, strict=True)]
    assert found(load(write(tmp_path / "trips.csv", rows, [HEADER[0], name, *HEADER[2:]]))) == TRIPS


def test_several_layouts_make_one_study_and_rows_count_on(tmp_path):
    write(tmp_path / "a.csv", as_rows(TRIPS[:10]))
    rows = [[start, seconds, a + 100, f"{b + 100}.0"] for start, seconds, a, b, _ in TRIPS[10:]]
    write(tmp_path / "b.csv", rows, ["time", "seconds", "origin", "destination"])
    loaded = load(tmp_path / "*.csv")
    assert found(loaded) == TRIPS[:10] + without_cabs(TRIPS[10:])
    assert loaded.trips["row"].to_list() == list(range(30))


def as_parquet(content):
    packed = io.BytesIO()
    pl.read_csv(content).write_parquet(packed)
    return packed.getvalue()


@pytest.mark.parametrize("pack", [*PACKINGS, as_parquet])
def test_a_packed_file_cut_anywhere_is_refused(tmp_path, pack):
    whole = pack(write(tmp_path / "trips.csv", as_rows(make_trips(300))).read_bytes())
    for length in [*range(1, len(whole), len(whole) // 12), len(whole) - 1]:
        (tmp_path / "cut").write_bytes(whole[:length])
        with pytest.raises(InputError, match="cut"):
            load(tmp_path / "cut")


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, tarred])
def test_a_flipped_bit_in_a_packed_file_is_refused(tmp_path, pack):
    content = bytearray(pack(write(tmp_path / "trips.csv", as_rows(make_trips(300))).read_bytes()))
    content[len(content) // 2] ^= 4
    (tmp_path / "flipped").write_bytes(content)
    with pytest.raises(InputError, match="flipped"):
        load(tmp_path / "flipped")


def test_a_text_file_cut_inside_a_row_is_refused(tmp_path):
    path = write(tmp_path / "trips.csv", as_rows(TRIPS))
    path.write_bytes(path.read_bytes()[:-25])
    with pytest.raises(InputError, match="cut short"):
        load(path)


PIECES = [b",", b";", b'"', b"\n", b"\r", b"\0", b"\xff", b" ", b"-", b":", b"9" * 22, b"1e999", b"nan", b"/"]


def mutate(content, draw):
    content = bytearray(content)
    for _ in range(draw.choice([1, 3, 20])):
        at = draw.randrange(len(content) + 1)
        content[at : at + draw.choice([0, 1, 9, 60])] = draw.choice([b"", draw.randbytes(3), *PIECES])
    return bytes(content)


def test_mangled_files_are_read_or_refused_but_never_crash(tmp_path):
    draw, outcomes = random.Random(1), []
    for _ in range(150):
        rows = as_rows(TRIPS[: draw.choice([1, 2, 8])], draw.choice(list(SPELLINGS.values())))
        path = write(tmp_path / "trips.csv", rows, draw.choice([None, *HEADERS]))
        path.write_bytes(mutate(path.read_bytes(), draw))
        with contextlib.suppress(InputError):
            outcomes.append(load(path).trips.height)
    assert 30 < len(outcomes) < 140
