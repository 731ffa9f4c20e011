"""Find the separator and the header from a table's first rows."""

import csv
import io
import re
from dataclasses import dataclass
from statistics import median_low

Row = list[str]

SEPARATOR_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", " ": "space"}
SAMPLE_ROWS = 200
_SNIFFED_LINES = 60
_VALUE = re.compile(
    r"[-+−]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?"  # a number
    r"|\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T][\d:. ]+[-+:\w ]*)?"  # a date, with or without a time
    r"|\d\d?:\d\d[\d:.]*"  # a time of day
)


@dataclass(frozen=True)
class TableStart:
    """The header of a table, and where its data rows begin."""

    names: Row | None
    """The header's cells, or None where there is no header."""
    body_start: int
    """How many rows come before the data: titles, empty rows and the header."""


def find_separator(text: str) -> str:
    """Return the separator that cuts the first lines into the most numbers and dates.

    Values are counted rather than fields, so that decimal commas are not taken for separators.
    """
    lines = [line for line in text.split("\n", 10 * _SNIFFED_LINES)[:-1] or [text] if line.strip()]
    lines = lines[:_SNIFFED_LINES]

    def score(separator: str) -> tuple[int, int]:
        rows = [[cell.strip().strip('"') for cell in line.split(separator)] for line in lines]
        rows = [row for row in rows if len(row) > 1]
        return sum(map(_count_values, rows)), len(rows)

    present = [separator for separator in ",;\t|" if separator in text]
    if len(present) == 1 and all(present[0] in line for line in lines):
        return present[0]
    scores = {separator: score(separator) for separator in present}
    best = max(scores, key=scores.__getitem__, default=",")
    # Spaces occur inside dates and names, so they separate only where nothing else does.
    if scores.get(best, (0, 0))[1] * 2 < len(lines) and score(" ")[0]:
        return " "
    return best


def split_rows(text: str, separator: str, *, limit: int) -> list[tuple[Row, int]]:
    """Return the first `limit` filled rows, trimmed, each with the number of lines up to its end."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = []
    for cells in reader:
        rows.append((list(map(str.strip, cells)), reader.line_num))
        limit -= any(rows[-1][0])
        if not limit:
            break
    return rows


def find_top(rows: list[Row], *, header: bool | None = None) -> TableStart:
    """Find the header and the first data row, skipping any titles.

    `header` says whether the table has a header. With None, a row of words above the rows of numbers and
    dates is taken as the header.
    """
    filled = [(index, row) for index, row in enumerate(rows) if any(row)][:_SNIFFED_LINES]
    if not filled:
        return TableStart(None, len(rows))
    cells = {index: sum(map(bool, row)) for index, row in filled}
    values = {index: _count_values(row) for index, row in filled}
    data = [index for index in cells if values[index]] or list(cells)
    # The later rows show what a data row looks like, since titles come first.
    data = data[len(data) // 2 :]
    usual_cells = median_low(cells[index] for index in data)
    usual_values = median_low(values[index] for index in data)

    first_full = next(i for i in cells if cells[i] >= usual_cells and values[i] >= usual_values)
    # A lone word is a title, unless the table has only one column.
    least_cells = 1 if header and max(cells.values()) == 1 else max(2, usual_cells / 2)
    wide_enough = [i for i in cells if i <= first_full and cells[i] >= least_cells]
    wordy = [i for i in wide_enough if values[i] < cells[i] / 4 and values[i] <= usual_values / 2]
    if wordy and header is not False:
        chosen = max(wordy, key=cells.__getitem__)
        return TableStart(rows[chosen], chosen + 1)
    first = next(i for i in cells if i == first_full or (values[i] and cells[i] > 2))
    return TableStart(rows[first], first + 1) if header else TableStart(None, first)


def is_value(cell: str) -> bool:
    """Whether a trimmed cell is a number, a date or a time of day."""
    return _VALUE.fullmatch(cell) is not None


def _count_values(row: Row) -> int:
    return len(list(filter(_VALUE.fullmatch, row)))
