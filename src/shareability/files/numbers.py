"""Numbers and IDs as people and spreadsheets write them."""

from collections.abc import Callable

import polars as pl

# How databases, R and spreadsheets write an empty cell.
EMPTY_WORDS = ["", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "\\n", "-"]


def to_number(text: pl.Expr) -> pl.Expr:
    """Parse text as Float64, with null where it is not a finite number. A lone comma is a decimal comma."""
    text = text.cast(pl.String)
    usual = text.cast(pl.Float64, strict=False)
    # Patterns are slow, so they see only the cells that a plain cast cannot read.
    bare = (
        pl.when(usual.is_null())
        .then(text)
        .str.normalize("NFKC")
        .str.replace_all(r"[\s'’°]", "")
        .str.replace("−", "-", literal=True)
    )
    commas_group = bare.str.contains(r"^[+-]?\d{1,3}((,\d{3})+\.\d*|(,\d{3}){2,})$")
    points_group = bare.str.contains(r"^[+-]?\d{1,3}(\.\d{3})+,\d*$")
    plain = (
        pl.when(commas_group)
        .then(bare.str.replace_all(",", "", literal=True))
        .when(points_group)
        .then(bare.str.replace_all(".", "", literal=True))
        .otherwise(bare)
    )
    number = usual.fill_null(plain.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False))
    return pl.when(number.is_finite()).then(number)


def parse_numbers(cells: pl.Series) -> pl.Series:
    """Like `to_number`, but fast on long columns: only cells that fail a plain cast take the slow way."""
    if not cells.dtype.is_numeric():
        cells = cells.cast(pl.String)
    numbers = cells.cast(pl.Float64, strict=False)
    if numbers.null_count() > cells.null_count():
        failed = (numbers.is_null() & cells.is_not_null()).arg_true()
        numbers = numbers.scatter(failed, pl.select(to_number(pl.lit(cells.gather(failed)))).to_series())
    finite = numbers.is_finite()
    return numbers if finite.all() else numbers.set(~finite.fill_null(True), None)


def to_text(cell: pl.Expr) -> pl.Expr:
    """Trim text, and give null where the cell is empty or holds a word such as NA."""
    text = cell.cast(pl.String).str.strip_chars()
    return pl.when(~text.str.to_lowercase().is_in(EMPTY_WORDS)).then(text)


def to_id(cell: pl.Expr) -> pl.Expr:
    """Spell an ID in one way: 7 for 007, 7.0 and 7,0, and 1210 for 1,210."""
    whole = (
        to_text(cell)
        .str.normalize("NFKC")
        .str.replace(r"^([1-9]\d{0,2}),(\d{3})(?:,(\d{3}))?(?:,(\d{3}))?$", "$1$2$3$4")
    )
    return whole.str.replace(r"^(-?)0*(\d+?)([.,]0{1,2})?$", "${1}${2}")


def per_distinct(cells: pl.Series, parse: Callable[[pl.Expr], pl.Expr]) -> pl.Series:
    """Apply a costly `parse`, from text to text, once to each distinct cell."""
    cells = cells.cast(pl.String)
    distinct = cells.unique().drop_nulls()
    parsed = distinct.to_frame("cell").select(parse(pl.col("cell"))).to_series()
    return cells if parsed.equals(distinct) else cells.replace_strict(distinct, parsed, default=None)
