"""Where the ends of records lie, whether they give coordinates, nodes or zones."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Floats
from shareability.geo.distances import distance_m
from shareability.streets.network import StreetGraph

if TYPE_CHECKING:
    from shareability.trips.zones import Zones


class Ends(NamedTuple):
    """The degrees of both ends of each record, with NaN where they are not known."""

    pickup_lat: Floats
    pickup_lon: Floats
    dropoff_lat: Floats
    dropoff_lon: Floats

    def straight_km(self) -> Floats:
        """Return the straight-line length of each trip."""
        return distance_m(*self) / 1000


def locate_ends(records: pl.DataFrame, network: StreetGraph | None, zones: "Zones | None") -> Ends:
    """Locate each end at its coordinates, at its node on the `network`, or at the centre of its zone."""
    return Ends(*_locate(records, "pickup", network, zones), *_locate(records, "dropoff", network, zones))


def _locate(
    records: pl.DataFrame, end: str, network: StreetGraph | None, zones: "Zones | None"
) -> tuple[Floats, Floats]:
    lat, lon = np.full((2, records.height), np.nan)
    if f"{end}_lat" in records.columns:
        lat[:], lon[:] = records[f"{end}_lat"].to_numpy(), records[f"{end}_lon"].to_numpy()
    if network is not None and f"{end}_node" in records.columns:
        rows = records[f"{end}_node"].is_not_null().arg_true().to_numpy()
        nodes = network.find_nodes(records[f"{end}_node"].drop_nulls()).to_numpy()
        rows, nodes = rows[nodes >= 0], nodes[nodes >= 0]
        lat[rows], lon[rows] = network.lat[nodes], network.lon[nodes]
    if zones is not None and f"{end}_zone" in records.columns:
        rows = records[f"{end}_zone"].is_not_null().arg_true().to_numpy()
        lat[rows], lon[rows] = zones.centres(records[f"{end}_zone"].drop_nulls())
    return lat, lon
