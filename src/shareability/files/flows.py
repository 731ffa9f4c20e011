"""Turn the files of the data set `nyc-2016-flows` into an ordinary table of trips.

After a first line, each minute m of a day has a line `Flows:m-m` and then rows `origin,destination,count`.
The nodes are the publisher's own, and a last file gives their coordinates. The files do not state their
dates. File N is taken as the N-th weekday from Monday, 21 March 2016, which agrees with the TLC's daily
counts.
"""

import datetime
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

FIRST_WEEKDAY = datetime.date(2016, 3, 21)


def trips_from_flows(paths: Sequence[Path]) -> str:
    """Return CSV text with a row for each trip, from the files of the days followed by that of the nodes."""
    *days, nodes_file = paths
    nodes = pl.read_csv(
        nodes_file, has_header=False, new_columns=["node", "lon", "lat"], infer_schema=False, glob=False
    )
    trips = pl.concat(map(_read_day, days))
    for end in ("pickup", "dropoff"):
        places = nodes.select(pl.col("node").alias(end), pl.col("lat", "lon").name.prefix(f"{end}_"))
        trips = trips.join(places, on=end, how="left", maintain_order="left").drop(end)
    return trips.write_csv(datetime_format="%Y-%m-%d %H:%M:%S")


def _read_day(path: Path) -> pl.DataFrame:
    number = int(path.stem.rpartition("_")[2])
    date = np.busday_offset(FIRST_WEEKDAY, number - 1).item()
    lines = pl.DataFrame({"line": path.read_text(encoding="ascii").splitlines()[1:]})
    line = pl.col("line")
    flows = lines.with_columns(minute=line.str.extract(r"^Flows:(\d+)-").cast(pl.Int64).forward_fill())
    cells = line.str.split(",")
    flows = flows.filter(line.str.contains(",")).select(
        pickup_time=pl.lit(date).cast(pl.Datetime("ms")) + pl.duration(minutes="minute", time_unit="ms"),
        pickup=cells.list.get(0),
        dropoff=cells.list.get(1),
        count=cells.list.get(2).cast(pl.Float64).cast(pl.Int64),
    )
    return flows[np.repeat(np.arange(len(flows)), flows["count"].to_numpy())].drop("count")
