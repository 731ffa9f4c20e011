"""Random draws for records, which depend on what a record holds and not on where it stands in its file."""

import zlib

import polars as pl

from shareability.common.arrays import Floats
from shareability.common.randomness import number_repeats, uniform_draws

_DEGREES = ("pickup_lat", "pickup_lon", "dropoff_lat", "dropoff_lon")
_LABELS = ("pickup_node", "dropoff_node", "pickup_zone", "dropoff_zone", "vehicle")
_MISSING = -1


def record_draws(records: pl.DataFrame, *, seed: int, purpose: str) -> Floats:
    """Return a number in [0, 1) for each record.

    A record is known by its start, duration, places and vehicle, so removing one changes no other's draw.
    Identical records get different draws, provided that they are in the same frame. Pass whole days.
    """
    absent = pl.repeat(None, records.height, dtype=pl.Int64, eager=True)
    keys = {"start": records["start"].dt.epoch("s"), "duration_s": records["duration_s"]}
    for name in _DEGREES:
        keys[name] = (records[name] * 1e6).round() if name in records.columns else absent
    for name in _LABELS:
        keys[name] = _checksums(records[name]) if name in records.columns else absent
    identity = pl.DataFrame(keys).cast(pl.Int64).fill_null(_MISSING)
    return uniform_draws(*identity.iter_columns(), number_repeats(identity), seed=seed, purpose=purpose)


def cell_draws(cells: pl.DataFrame, *, seed: int, purpose: str) -> Floats:
    """Return a number in [0, 1) for each row of unparsed cells, which depends only on their text."""
    identity = pl.DataFrame([_checksums(column.cast(pl.String)) for column in cells]).fill_null(_MISSING)
    return uniform_draws(*identity.iter_columns(), number_repeats(identity), seed=seed, purpose=purpose)


def _checksums(labels: pl.Series) -> pl.Series:
    """Number the labels by CRC-32, because the hash in polars may change between its versions."""
    numbers = {label: zlib.crc32(label.encode()) for label in labels.unique().drop_nulls()}
    return labels.replace_strict(numbers, default=None, return_dtype=pl.Int64)
