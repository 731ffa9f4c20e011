"""One setting of the model: its shareability network, and the rides chosen on it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

import polars as pl

from shareability.api.inputs import prepare, recast, rules_of
from shareability.api.options import public
from shareability.api.showing import Shown, on_axes, pct, warn_of_checks
from shareability.api.typed import SharingOptions
from shareability.common.arrays import Int64s
from shareability.common.progress import busy
from shareability.errors import InputError
from shareability.kernels.compiled import available_threads
from shareability.sharing import network as linking
from shareability.sharing import rides as choosing
from shareability.sharing import solving
from shareability.sharing.checks import check_omitted_links
from shareability.sharing.rules import Objective, SharingRules
from shareability.streets.network import StreetGraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from shareability.api.planning import ByDistrict, Delays, Fleet, Reliability, Traffic

MAPPED_RIDES = 40


@dataclass(frozen=True, eq=False, repr=False)
class ShareabilityNetwork(Shown, linking.LinkedTrips):
    """A node per trip, and a link wherever trips can share a cab. A link weighs the seconds that it saves.

    Attributes
    ----------
    trips
        Node i is row i.
    solo_s
        How long each trip takes alone.
    rules
        The setting: `delay_s`, `window_s`, `step_s`, `k` and the options.
    """

    def among(self, rows: Int64s) -> "ShareabilityNetwork":
        """Return the network of pairs among some of the trips. `rows` must be in ascending order."""
        return recast(super().among(rows), ShareabilityNetwork)

    def _title(self) -> str:
        return f"Shareability network: {setting_in_words(self.rules)}"

    def _facts(self) -> dict[str, str]:
        degree = 2 * self.pairs.edge_count / max(len(self.trips), 1)
        pairs = f"{self.pairs.edge_count:,}, or {degree:,.1f} partners a trip"
        facts = {"Trips": f"{len(self.trips):,}", "Pairs": pairs}
        if self.rules.k > 2:
            name = "Triples" if self.rules.k == 3 else f"Groups of 3 to {self.rules.k}"
            facts[name] = f"{self.link_count - self.pairs.edge_count:,}"
        return facts


@dataclass(frozen=True, eq=False, repr=False)
class Rides(Shown, choosing.ChosenRides):
    """The shared rides that were chosen. Trips in no ride go alone.

    Attributes
    ----------
    network
        The network that they were chosen on.
    objective
        "min-time", "max-trips" or "max-profit".
    upper_bound
        No rides save more seconds (min-time) or cabs (max-trips), or add more cents of profit (max-profit).
        None for dispatch.
    certified
        Whether the checker proved the rides optimal: for dispatch, each step's. It checks only pairs.
    """

    @public
    def fleet(self, *, longest_gap_s: int = 900, threads: int | None = None) -> "Fleet":
        """Find the fewest cabs that serve a day, with these rides and without (Vazifeh et al., Nature 2018).

        Parameters
        ----------
        longest_gap_s
            The most time between one ride's end and the same cab's next start, driving and waiting together.
            After a longer gap the cab has rested, and begins a new stint.
        threads
            All cores by default. The result does not depend on it.
        """
        from shareability.api.planning import fleet_of

        return fleet_of(self, longest_gap_s=longest_gap_s, threads=threads)

    @public
    def reliability(
        self, *, spread: float | None = None, seed: int = 0, threads: int | None = None
    ) -> "Reliability":
        """Count the riders who would pass the longest delay, if these rides were driven in real traffic.

        Parameters
        ----------
        spread
            The spread of random traffic. By default it is fitted to the error of the travel times.
        seed
            Decides the random traffic.
        threads
            All cores by default. The result does not depend on it.
        """
        from shareability.api.planning import reliability_of

        return reliability_of(self, spread=spread, seed=seed, threads=threads)

    @public
    def traffic(self, *, co2_g_per_km: float = 249, threads: int | None = None) -> "Traffic":
        """Count the kilometres with riders and their CO₂, in all and by street, with these rides and without.

        Parameters
        ----------
        co2_g_per_km
            Tailpipe CO₂. The default is the US EPA's 400 g a mile for a typical passenger vehicle.
        threads
            All cores by default. The result does not depend on it.
        """
        from shareability.api.planning import traffic_of

        return traffic_of(self, co2_g_per_km=co2_g_per_km, threads=threads)

    @public
    def delays(self, *, square_m: int = 400, threads: int | None = None) -> "Delays":
        """Find how much longer riders wait and travel than alone, and when and where they share.

        Parameters
        ----------
        square_m
            The side of the squares in which trips are counted by their origin.
        threads
            All cores by default. The result does not depend on it.
        """
        from shareability.api.planning import delays_of

        return delays_of(self, square_m=square_m, threads=threads)

    @public
    def districts(
        self, shapes: str | Path, *, name_field: str | None = None, threads: int | None = None
    ) -> "ByDistrict":
        """Tabulate and map who shares, who bears the delay and where traffic falls or rises.

        Parameters
        ----------
        shapes
            A file with a polygon for each district.
        name_field
            The property of the shapes that names a district. By default it is `name`, or the only one.
        threads
            All cores by default. The result does not depend on it.
        """
        from shareability.api.planning import districts_of

        return districts_of(self, shapes=str(shapes), name_field=name_field, threads=threads)

    @public
    def plot(self, ride: int | None = None, *, ax: "Axes | None" = None) -> "Figure":
        """Draw rides along the streets.

        Parameters
        ----------
        ride
            A row of `table()`, which is drawn against its riders' own routes. None draws up to 40 rides,
            spread evenly over all.
        ax
            Axes of your own to draw on.
        """
        from shareability.analysis.examples.shared_rides import trace_rides
        from shareability.analysis.speeds import street_ends
        from shareability.figures.city import draw_ride, draw_rides, size_of
        from shareability.figures.maps import StreetMap

        if ride is not None and ride not in range(self.ride_count):
            raise InputError(
                f"plot: there is no ride {ride!r}. The {self.ride_count:,} rides are numbered from 0, and "
                "axes are given as ax=."
            )
        network, streets = self.network, self.network.times.network
        chosen = self.table() if ride is None else self.table().slice(int(ride), 1)
        riders = trace_rides(chosen, network.trips, network.times, network.rules, at_most=MAPPED_RIDES)
        nodes = pl.DataFrame({"node": streets.node_id, "lat": streets.lat, "lon": streets.lon})
        city = StreetMap.of(street_ends(streets))
        if ride is None:
            return on_axes(
                lambda axes: draw_rides(axes, city, riders, nodes, of=self.ride_count), ax, size_of(city)
            )
        return on_axes(lambda axes: draw_ride(axes, city, riders, nodes), ax, (4.0, 4.8))

    @public
    def to_file(self, path: str | Path, *, at_most: int | None = None) -> None:
        """Write a line along the streets for each shared ride, for a GIS.

        Parameters
        ----------
        path
            Ends in `.gpkg` for a GeoPackage, or in `.geojson`. Its columns are `ride`, `start`, `end`,
            `length_m`, `saving_s`, and the input's rows `first_trip`, `second_trip` and so on, by pickup.
        at_most
            Write only so many rides, spread evenly over all.
        """
        from shareability.api.exporting import write_rides
        from shareability.sharing.lines import ride_features

        network, count = self.network, self.ride_count if at_most is None else at_most
        with busy("Routing the rides"):
            write_rides(
                ride_features(self.table(), network.trips, network.times, network.rules, at_most=count), path
            )

    def _title(self) -> str:
        return f"Rides: {setting_in_words(self.network.rules)}, {self.objective}"

    def _facts(self) -> dict[str, str]:
        summary = self.summary()
        if self.upper_bound is None:
            quality = f"each trip was known {summary['window_s']} s ahead, so this is no live service"
        elif self.certified:
            quality = "proven optimal"
        elif self.objective == "max-profit":
            quality = f"no rides add more than {self.upper_bound / 100:,.2f} to the profit"
        else:
            saved = "time" if self.objective == "min-time" else "trips"
            quality = f"no rides save more than {pct(summary['upper_bound_pct'])} of {saved}"
        facts = {
            "Trips": f"{self.trip_count:,}",
            "Shared trips": f"{pct(summary['shared_trips_pct'])}, in {self.ride_count:,} rides",
            "Saved time": pct(summary["saved_time_pct"]),
            "Saved trips": pct(summary["saved_trips_pct"]),
            "Choice": quality,
        }
        if fares := self.network.rules.fares:
            facts["Profit"] = f"{summary['profit']:,.2f}, and {summary['profit_alone']:,.2f} without pooling"
            facts["Riders' gain"] = (
                f"{summary['riders_gain']:,.2f}, at a discount of {100 * fares.discount:g}%"
            )
            facts["Assumptions"] = fares.assumptions()
        return facts


@public
def link_trips(
    trips: pl.DataFrame,
    streets: StreetGraph,
    *,
    delay_s: int,
    window_s: int | None = None,
    step_s: int | None = None,
    k: int = 2,
    seed: int = 0,
    threads: int | None = None,
    **options: Unpack[SharingOptions],
) -> ShareabilityNetwork:
    """Link the trips that one cab can serve together: the shareability network of Santi et al. (2014).

    All the trips are one problem, whatever their days.

    Parameters
    ----------
    trips, streets
        From `read_trips` and `read_streets`.
    delay_s
        Δ: the most that a rider may be picked up, or arrive, later than alone.
    window_s
        δ: how far apart the starts of shared trips may be (the Online model). None knows every trip in
        advance (the Oracle model).
    step_s
        With a window, fix rides this often (the Dispatch model). Each trip is then known δ before it starts,
        so this is no live service: `simulate` is.
    k
        The most trips in one ride, from 2 to 10.
    seed
        Decides who is willing to pool, and the classes of rider.
    threads
        All cores by default. The result does not depend on it.

    Returns
    -------
    ShareabilityNetwork
    """
    inputs = prepare(trips, streets, "link_trips", seed=seed, threads=threads)
    rules, checks = rules_of(
        trips, options, "link_trips", delay_s=delay_s, window_s=window_s, step_s=step_s, k=k
    )
    warn_of_checks(checks)
    network = linking.link_trips(inputs.trips, inputs.times, rules, seed=seed, threads=inputs.threads)
    return recast(network, ShareabilityNetwork)


@public
def choose_rides(
    network: ShareabilityNetwork,
    *,
    objective: Objective = "min-time",
    seed: int = 0,
    threads: int | None = None,
) -> Rides:
    """Choose the best rides: for pairs an exact matching (Edmonds' blossoms), for larger rides a heuristic.

    Parameters
    ----------
    network
        From `link_trips`.
    objective
        "min-time" saves the most driving, and "max-trips" the most cab journeys. "max-profit" earns the
        most, and needs a network with fares and costs.
    seed
        Decides the moves that the heuristic for larger rides tries.
    threads
        All cores by default. The result does not depend on it.

    Returns
    -------
    Rides
    """
    if not isinstance(network, linking.LinkedTrips):
        raise InputError(
            f"choose_rides: network is of type {type(network).__name__}. Give what link_trips returns."
        )
    with busy("Choosing rides"):
        rides = solving.choose_rides(network, [objective], seed=seed, threads=threads or available_threads())[
            0
        ]
    if network.omitted_links:
        warn_of_checks(check_omitted_links([rides.summary(money=False)]))
    return recast(rides, Rides)


def setting_in_words(rules: SharingRules, *, with_delay: bool = True) -> str:
    """Name the model and its limits."""
    limits = {"delay": rules.delay_s if with_delay else None, "window": rules.window_s, "step": rules.step_s}
    limits["boarding"] = rules.boarding_s or None
    given = (f"{name} {seconds:,} s" for name, seconds in limits.items() if seconds is not None)
    return ", ".join([f"{rules.model.capitalize()} model", *given, f"k = {rules.k}"])
