"""Node IDs. They are stored as whole numbers if all of them are whole numbers, and otherwise as text."""

import polars as pl

# "7.0" is how many tools save a whole number. "007" is a name.
_WHOLE_NUMBER = r"^(0|-?[1-9][0-9]*)(?:[.,]0+)?$"
_GROUPED_DIGITS = r"^-?[1-9][0-9]{0,2}([.,'\s][0-9]{3})+$"
# `write_csv` puts an apostrophe before a formula. An ID that already looks guarded gets one more.
_GUARDED = r"^'('*[=+\-@\t\r])"


def typed_ids(ids: pl.Series) -> pl.Series:
    """Convert a column of text to Int64 if that loses nothing. Otherwise leave it as text."""
    whole = whole_numbers(ids)
    return (ids if whole.has_nulls() or whole.n_unique() < ids.n_unique() else whole).alias("node")


def whole_numbers(ids: pl.Series) -> pl.Series:
    """Convert text to Int64, with null where the text is not a whole number."""
    # 7.000 means seven only if every ID has such decimals. Otherwise it means seven thousand.
    if not ids.str.contains(r"^[^.,]*[.,]0+$").all():
        ids = ids.str.replace_all(r"[.,'\s]", "").zip_with(ids.str.contains(_GROUPED_DIGITS), ids)
    return ids.str.extract(_WHOLE_NUMBER).cast(pl.Int64, strict=False)


def guarded(ids: pl.Series) -> pl.Series:
    """Prepare text for `write_csv`, so that `unguarded` restores it exactly after reading."""
    return ids.str.replace(_GUARDED, "''$1") if ids.dtype == pl.String else ids


def unguarded(ids: pl.Series) -> pl.Series:
    """Remove the apostrophe that keeps a spreadsheet from running a cell as a formula."""
    return ids.str.replace(_GUARDED, "$1")
