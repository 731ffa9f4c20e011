"""Read delimited text block by block, in bounded memory.

polars parses a block where every line is one row. Line breaks inside quotes and untidy quoting go to
the standard library's parser, which is slower but reports what it cannot make sense of.
"""

import csv
import io
import itertools
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import polars as pl

from shareability.errors import InputError, TooLargeError
from shareability.files import limits
from shareability.files.sniffing import (
    SAMPLE_ROWS,
    SEPARATOR_NAMES,
    Row,
    find_separator,
    find_top,
    is_value,
    split_rows,
)
from shareability.files.table import Table, pad
from shareability.files.text import Decoder, line_blocks
from shareability.files.unpacking import Member, damaged

_HEAD_BYTES = 2**18
_OTHER_FORMATS = {
    r"\s*\[\s*[{\[]": "JSON that holds no list of objects",
    r"\s*<[!?a-zA-Z]": "a web page or XML",
    r"version https://git-lfs": "a Git LFS pointer",
}


def open_delimited(
    member: Member, *, header: bool | None, encoding: str | None, separator: str | None
) -> Table:
    """Look at the start of a text file, and leave the rest to be read in batches."""
    decoder = Decoder(member.name, member.stream.peek(512), encoding=encoding)
    blocks = line_blocks(member, decoder)
    first = next(blocks, b"").lstrip(b"\r\n")
    if len(first) < _HEAD_BYTES:
        # A block ends early before a very long line, which must not pass for the end of the file.
        first += next(blocks, b"")
    head = first[: first.find(b"\n", _HEAD_BYTES) + 1 or None].decode()
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, head):
            raise InputError(f"{member.name}: is {kind}, not a table. Give CSV, Parquet or a workbook.")

    separator = separator or find_separator(head)
    try:
        rows = split_rows(head, separator, limit=SAMPLE_ROWS)
    except csv.Error as error:
        raise _unclosed_quote(member.name) from error
    top = find_top([row for row, _ in rows], header=header)
    body = [row for row, _ in rows[top.body_start :] if any(row)]
    width = len(top.names) if top.names else max(map(len, body), default=0)
    if width > limits.MAX_COLUMNS:
        raise TooLargeError(
            f"{member.name}: has more than {limits.MAX_COLUMNS:,} columns. Export only those that are needed."
        )
    if separator == " " and top.names and any(any(row[width:]) for row in body):
        raise InputError(
            f"{member.name}: spaces both separate its columns and occur inside them. Save it with commas."
        )
    lines_before = rows[top.body_start - 1][1] if top.body_start else 0
    skipped_lines = head.split("\n", lines_before)[:lines_before]
    skipped_bytes = sum(len(line.encode()) + 1 for line in skipped_lines)
    blocks = itertools.chain([first[skipped_bytes:]], blocks)
    parser = _Parser(member.name, separator, width, body)

    def describe() -> str:
        words = [*member.packing, f"{SEPARATOR_NAMES[separator]}-separated", decoder.encoding or "utf-8"]
        return ", ".join(words if top.names else [*words, "no header"])

    def options() -> dict[str, str | bool]:
        detected: dict[str, str | bool] = {"header": top.names is not None, "separator": separator}
        return detected | {"encoding": decoder.encoding} if decoder.encoding else detected

    return Table(
        name=member.name,
        describe=describe,
        names=top.names,
        sample=pad(body, width),
        batches=partial(parser.batches, blocks),
        is_part=member.is_in_archive,
        options=options,
    )


@dataclass(frozen=True)
class _Parser:
    name: str
    separator: str
    width: int
    sample: list[Row]

    def batches(
        self, blocks: Iterable[bytes], positions: Sequence[int], numbers: Collection[int]
    ) -> Iterator[pl.DataFrame]:
        unfinished = b""
        for block in blocks:
            block = unfinished + block
            if not block.endswith((b"\n", b"\r")):
                self._require_whole_last_row(block)
            unfinished = b""
            batch = self._parse_quickly(block, positions, numbers)
            if batch is None and numbers:
                # Some number is not plainly written, so the rest of the file is read as text.
                numbers = ()
                batch = self._parse_quickly(block, positions, numbers)
            if batch is None:
                batch, unfinished = self._parse_carefully(block, positions)
            if batch.height:
                yield batch
        if unfinished:
            raise _unclosed_quote(self.name)

    def _parse_quickly(
        self, block: bytes, positions: Sequence[int], numbers: Collection[int]
    ) -> pl.DataFrame | None:
        """Parse a block with polars. Return None if the block needs the careful parser."""
        quoted = b'"' in block
        has_space_beside_quote = quoted and re.search(rb'"(?:(?<= ")| )', block)
        if self.separator == " " or has_space_beside_quote:
            return None
        try:
            batch = self._read_csv(block, positions, numbers, quoted=quoted)
            if _has_blank(batch.to_series()):
                # Only the text shows whether such a row is empty in the other columns too.
                empty_line = rb'\n(?:[ \t\r%b]|"")*+(?=\n|\Z)' % re.escape(self.separator.encode())
                block = re.sub(empty_line, b"", b"\n" + block)[1:]
                batch = self._read_csv(block, positions, numbers, quoted=quoted)
        except pl.exceptions.PolarsError:
            return None
        if quoted:
            lines = block.count(b"\n") + (not block.endswith(b"\n"))
            if block.count(b'"') % 2 or batch.height != lines:
                return None
        return batch

    def _read_csv(
        self, block: bytes, positions: Sequence[int], numbers: Collection[int], *, quoted: bool
    ) -> pl.DataFrame:
        rows = pl.scan_csv(
            block,
            has_header=False,
            separator=self.separator,
            quote_char='"' if quoted else None,
            schema={str(at): pl.Float64 if at in numbers else pl.String for at in range(self.width)},
            truncate_ragged_lines=True,
            extra_columns="ignore",
            missing_columns="insert",
        )
        return rows.select(map(str, positions)).collect()

    def _parse_carefully(self, block: bytes, positions: Sequence[int]) -> tuple[pl.DataFrame, bytes]:
        """Parse a block with the csv module.

        Returns the rows, and the lines of a quoted cell that is still open at the end of the block.
        """
        text = block.decode()
        if self.separator != " ":
            text = re.sub(rf'" +(?=[{re.escape(self.separator)}\r\n]|\Z)', '"', text)
        lines = io.StringIO(text).readlines()
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=True)
        rows, lines_done = [], 0
        try:
            for cells in reader:
                lines_done = reader.line_num
                if any(map(str.strip, cells)):
                    rows.append([cells[at] or None if at < len(cells) else None for at in positions])
        except csv.Error as error:
            if "end of data" not in str(error):
                raise _unclosed_quote(self.name, lines[lines_done]) from error
        schema = dict.fromkeys(map(str, positions), pl.String)
        return pl.DataFrame(rows, schema=schema, orient="row"), "".join(lines[lines_done:]).encode()

    def _require_whole_last_row(self, block: bytes) -> None:
        """Refuse a file whose last line has too few fields and no line break, as after a broken download."""
        line = block[block.rfind(b"\n") + 1 :].decode()
        if not line.strip(f" \t{self.separator}") or line.count('"') % 2 or not self.sample:
            return
        cells = line.split(self.separator)
        # The sample's last row may be this very line.
        fewest = min(map(len, self.sample[:-1]), default=self.width)
        is_footer = re.match(r"\W*[^\W\d]", cells[0]) and (is_value(self.sample[0][0]) or " " in cells[0])
        if len(cells) < min(fewest, self.width) and not is_footer:
            raise damaged(self.name, f"its last row stops after {len(cells)} of {self.width} fields")


def _has_blank(cells: pl.Series) -> bool:
    # Blank text sorts before everything that can be seen.
    return cells.has_nulls() or (cells.dtype == pl.String and str(cells.min()) < "!")


def _unclosed_quote(name: str, line: str = "") -> InputError:
    where = f" in the row {line.strip()[:60]!r}" if line else ""
    return InputError(
        f"{name}: a quotation mark{where} is not closed, so the file is damaged or cut short. "
        "Mend that row, or export the file again."
    )
