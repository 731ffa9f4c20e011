"""`shareability match`: one setting, without the workflow."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from shareability.cli.options import (
    AsJson,
    Assignments,
    ConfigFile,
    Crs,
    Network,
    Speed,
    Strict,
    Threads,
    TripFiles,
    Zones,
    crs_flags,
    gather_keys,
)
from shareability.cli.printing import finish


def match(
    files: TripFiles,
    network: Network,
    delay: Annotated[
        int, typer.Option(metavar="S", help="Δ: the seconds of delay that a passenger accepts.")
    ],
    window: Annotated[
        int | None, typer.Option(metavar="S", help="δ: share only trips that start this close (Online).")
    ] = None,
    step: Annotated[
        int | None,
        typer.Option(
            metavar="S",
            help="With --window: fix rides this often (dispatch). Each trip is known δ before it starts, as "
            "with a booking, and that wait is not counted as delay. This is not a live service.",
        ),
    ] = None,
    objective: Annotated[
        Literal["min-time", "max-trips", "max-profit"],
        typer.Option(
            help="Save the most driving or the most cabs, or earn the most (with the keys of fares)."
        ),
    ] = "min-time",
    k: Annotated[int, typer.Option("--k", metavar="N", help="The most trips in one ride, 2 to 10.")] = 2,
    rides: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write every stop of the shared rides as CSV.")
    ] = None,
    graphml: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the network of pairs as GraphML.")
    ] = None,
    as_json: AsJson = False,
    strict: Strict = False,
    speed: Speed = None,
    zones: Zones = None,
    crs: Crs = None,
    configfile: ConfigFile = None,
    assignments: Assignments = None,
    threads: Threads = None,
) -> None:
    """Find the best shared rides for one delay.

    Without --window, all trips are known in advance (the Oracle model): the most that pooling could save.
    Rides of two are proven optimal. Larger rides come with a bound on the best possible.

    Add stops of 30 s with --set sharing.boarding_s=30. For riders who choose by the fare, give the keys of
    `fares`, such as --set fares.per_minute=0.72 --set fares.value_of_time=12.6.

    Example: shareability match trips.csv --network results/demo/network --delay 300 --window 60
    """
    from shareability.cli.loading import prepare_aloud
    from shareability.config import parse_config
    from shareability.files.finding import find_files
    from shareability.files.writing import require_writable, write_csv
    from shareability.kernels.compiled import available_threads
    from shareability.pipeline.unused import unused_by_command
    from shareability.sharing.checks import check_missing_fares, check_omitted_links, count_missing_fares
    from shareability.sharing.solving import require_objective, share_trips
    from shareability.sharing.unused import unused_by_one_setting, unused_fare_keys, unused_options

    flags = {"trips.files": files, "trips.zones": zones, **crs_flags(crs), "streets.source": str(network)}
    if speed is not None:
        flags |= {"travel.method": "constant", "travel.speed_kmh": str(speed)}
    config = parse_config(
        gather_keys([configfile], assignments, flags), str(configfile or "The command line")
    )
    fares = config.fare_rules()
    rules = replace(config.sharing.rules(delay, window, k=k, fares=fares), step_s=step)
    require_objective(objective, rules)
    threads = threads or available_threads()
    paths = find_files(files)
    for output in filter(None, (rides, graphml)):
        require_writable(output, inputs=[*paths, network, *network.glob("*"), *filter(None, [configfile])])

    inputs = prepare_aloud(paths, network, config, threads=threads)
    chosen = share_trips(
        inputs.trips, inputs.times, rules, objective=objective, seed=config.seed, threads=threads
    )
    if rides:
        write_csv(chosen.stops(threads=threads), rides)
    if graphml:
        chosen.network.write_graphml(graphml)
    result = chosen.summary() | {"cleaning": dict(inputs.cleaning.rows())}
    fare_keys = [f"fares.{key}" for key, _ in config.fares if key not in ("discounts", "sweep_only")]
    checks = [
        *inputs.checks,
        *unused_options(config.sharing, k=k, has_passengers=inputs.trips["passengers"].count() > 0),
        *unused_by_one_setting(assignment.partition("=")[0] for assignment in assignments or ()),
        *unused_by_command(assignments or (), used=["sharing", *fare_keys]),
        *unused_fare_keys(config.fares),
        *check_missing_fares(count_missing_fares(inputs.trips, fares), len(inputs.trips), fares),
        *check_omitted_links([result]),
    ]
    words = _in_words(result)
    if fares:
        words += "\n" + _money_in_words(result, fares.discount, fares.assumptions())
    finish(result, words, checks, as_json=as_json, strict=strict)


def _achieved(result: dict[str, Any]) -> int | None:
    """Return what the upper bound is a bound on. The profit of rides is bounded only in rounded cents."""
    return {"min-time": result["saved_s"], "max-trips": result["shared_trips"] - result["rides"]}.get(
        result["objective"]
    )


def _money_in_words(result: dict[str, Any], discount: float, assumptions: str) -> str:
    return (
        f"At a discount of {100 * discount:g}%:\n"
        f"  revenue      {result['revenue']:14,.2f}\n"
        f"  cost         {result['cost']:14,.2f}\n"
        f"  profit       {result['profit']:14,.2f}  ({result['profit_alone']:,.2f} without pooling)\n"
        f"  riders' gain {result['riders_gain']:14,.2f}\n"
        f"Assumptions: {assumptions}"
    )


def _in_words(result: dict[str, Any]) -> str:
    if result["upper_bound"] is None:
        quality = (
            f"Each trip was known {result['window_s']} s before its start, as with a booking. "
            "Each step's matching is proven optimal for the trips that it knew."
        )
    elif result["certified"] or result["upper_bound"] == _achieved(result):
        quality = "This is proven optimal."
    elif result["objective"] == "max-profit":
        quality = f"No choice of rides adds more than {result['upper_bound'] / 100:,.2f} to the profit."
    else:
        saved = "time" if result["objective"] == "min-time" else "trips"
        quality = f"No choice of rides saves more than {result['upper_bound_pct']:.2f}% of {saved}."
    return (
        "{model} model, k = {k}, {objective}, delay {delay_s} s: {trips:,} trips, {links:,} links\n"
        "  shared trips {shared_trips_pct:6.2f}%  ({shared_trips:,} trips in {rides:,} rides)\n"
        "  saved trips  {saved_trips_pct:6.2f}%\n"
        "  saved time   {time_pct:6.2f}%  ({saved_s:,} s of {solo_s:,} s)\n"
    ).format(**result, time_pct=result["saved_time_pct"] or 0) + quality
