"""Check that a finished schedule can be driven, without any code of the search that made it."""

import numpy as np
import polars as pl

from shareability.errors import CertificateError
from shareability.travel.matrices import TravelTimes


def replay(schedule: pl.DataFrame, times: TravelTimes, *, longest_gap_s: int, threads: int = 1) -> None:
    """Raise unless each cab of `schedule` (see `schedule_cabs`) can drive its rides as stated."""
    empty = (
        schedule.sort("cab", "start_s")
        .select(
            "cab",
            "empty_s",
            start="end",
            origin="destination",
            destination=pl.col("origin").shift(-1).over("cab"),
            is_one_stint=pl.col("stint") == pl.col("stint").shift(-1).over("cab"),
            gap_s=pl.col("start_s").shift(-1).over("cab") - pl.col("end_s"),
        )
        .drop_nulls("gap_s")
        .sort("start")
    )
    drive_s, gap_s = times.solo_times_s(empty, threads=threads), empty["gap_s"].to_numpy()
    is_long_gap = (gap_s > longest_gap_s) & empty["is_one_stint"].to_numpy()
    for faults, fault in (
        (drive_s > gap_s, "comes too late for a ride"),
        (is_long_gap, f"has more than {longest_gap_s} s between the rides of a stint"),
        (drive_s != empty["empty_s"].to_numpy(), "has an empty drive of the wrong length"),
    ):
        if faults.any():
            cab = empty["cab"][int(np.argmax(faults))]
            raise CertificateError(
                f"Cab {cab} of the minimum fleet {fault}. This is a defect; please report it."
            )
