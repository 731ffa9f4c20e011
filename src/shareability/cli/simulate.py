"""`shareability simulate`: one fleet that answers the trips as live requests."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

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
from shareability.errors import InputError

if TYPE_CHECKING:
    from shareability.checks import Check
    from shareability.service.runner import FleetRunner
    from shareability.service.settings import Terms

USED_KEYS = ("service", "sharing.willing_share", "sharing.seats", "sharing.boarding_s", "fares")


def _seconds(help: str) -> Any:
    return typer.Option(metavar="S", help=help)


def simulate(
    files: TripFiles,
    network: Network,
    vehicles: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="The number of cabs. With --starts, it may be left out."),
    ] = None,
    capacity: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="The most parties, or passengers, in a cab.  [default: 4]"),
    ] = None,
    count: Annotated[
        Literal["parties", "passengers"] | None,
        typer.Option(help="What the capacity limits.  [default: parties]"),
    ] = None,
    wait: Annotated[int | None, _seconds("The longest wait for a pickup.  [default: 300]")] = None,
    delay: Annotated[
        int | None, _seconds("The latest arrival, against a direct ride with no wait.  [default: 600]")
    ] = None,
    step: Annotated[int | None, _seconds("How often the dispatcher decides.  [default: 30]")] = None,
    boarding: Annotated[int | None, _seconds("How long each stop takes.  [default: 0]")] = None,
    dispatcher: Annotated[
        Literal["search", "insertion"] | None,
        typer.Option(help="Keep improving all routes, or place each request once.  [default: search]"),
    ] = None,
    traffic: Annotated[
        Literal["planned", "hourly", "random"] | None,
        typer.Option(help="How long the streets truly take.  [default: planned]"),
    ] = None,
    starts: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A row per cab: node, and optionally capacity, shift_start, shift_end."
        ),
    ] = None,
    stops: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the log of every cab as CSV.")
    ] = None,
    requests: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write what became of each request as CSV.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="Decides all that is drawn at random.  [default: 0]")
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
    """Let a fleet of cabs answer the trips as live requests.

    A request becomes known at its start or its booking. It is accepted only if every promise to every rider
    of its cab still holds. An independent replay checks the log before anything is printed.

    Example: shareability simulate trips.csv --network results/demo/network --vehicles 100
    """
    from shareability.cli.loading import prepare_aloud
    from shareability.config import parse_config
    from shareability.files.datasets import resolve
    from shareability.files.finding import find_files
    from shareability.files.tables import read_table
    from shareability.files.writing import require_writable, write_csv
    from shareability.kernels.compiled import available_threads
    from shareability.pipeline.unused import unused_by_command
    from shareability.questions.service import live_fleets
    from shareability.service.runner import FleetRunner

    flags: dict[str, Any] = {"trips.files": files, "trips.zones": zones, "streets.source": str(network)}
    flags |= crs_flags(crs)
    flags |= {"service.wait_s": wait, "service.delay_s": delay, "service.step_s": step, "seed": seed}
    flags |= {"service.boarding_s": boarding, "service.count": count, "service.dispatcher": dispatcher}
    flags |= {"service.traffic": traffic, "service.starts": starts and str(starts)}
    if speed is not None:
        flags |= {"travel.method": "constant", "travel.speed_kmh": str(speed)}
    config = parse_config(
        gather_keys([configfile], assignments, flags), str(configfile or "The command line")
    )
    service = config.service
    if not (vehicles or service.starts or len(service.vehicles) == 1):
        raise InputError("There are no cabs. Give their number with --vehicles, or list them in --starts.")
    unused = unused_by_command(assignments or (), used=USED_KEYS)
    tables = [resolve(name) for name in (service.starts, service.meeting_points) if isinstance(name, str)]
    for table in tables:
        # A table that cannot be read is refused before the trips are prepared, which can take long.
        read_table(table)
    threads = threads or available_threads()
    paths = find_files(files)
    if stops and requests and stops.resolve() == requests.resolve():
        raise InputError(f"{stops}: is named by both --stops and --requests. Give each a file of its own.")
    for output in filter(None, (stops, requests)):
        require_writable(
            output, inputs=[*paths, network, *network.glob("*"), *tables, *filter(None, [configfile])]
        )

    inputs = prepare_aloud(paths, network, config, threads=threads)
    runner = FleetRunner(
        inputs.trips,
        inputs.times,
        live_fleets(config),
        travel_error=inputs.travel_error,
        seed=config.seed,
        threads=threads,
    )
    terms, unused_lists = _choose_fleet(runner, vehicles, capacity)
    run = runner.run(inputs.trips, terms.vehicles, terms.capacity)
    if stops:
        write_csv(run.stops(), stops)
    if requests:
        write_csv(run.requests(), requests)
    result = run.summary() | {
        "unserved": dict(run.unserved().select("reason", "requests").rows()),
        "cleaning": dict(inputs.cleaning.rows()),
    }
    checks = [*inputs.checks, *unused, *unused_lists, *run.checks]
    finish(result, _in_words(result), checks, as_json=as_json, strict=strict)


def _choose_fleet(
    runner: "FleetRunner", vehicles: int | None, capacity: int | None
) -> tuple["Terms", list["Check"]]:
    """A study's section lists many fleets. Where it names just one size or capacity, that is the default."""
    from shareability.checks import Check
    from shareability.config import parse_section
    from shareability.service.settings import Terms

    settings = runner.service
    if runner.cabs is not None:
        listed = len(runner.cabs.cabs)
        if vehicles not in (None, listed):
            source = settings.starts if isinstance(settings.starts, str) else "service.starts"
            raise InputError(
                f"{source}: lists {listed:,} cabs, but --vehicles is {vehicles:,}. "
                "Give one row for each cab, or leave out --vehicles."
            )
        vehicles = listed
    fleet = {"vehicles": vehicles or settings.vehicles[0]}
    if capacity or len(settings.capacities) == 1:
        fleet["capacity"] = capacity or settings.capacities[0]
    terms, unused = parse_section(Terms, fleet, "The command line"), []
    if settings.busiest_hours < 24:
        unused.append(
            "service.busiest_hours is for a study. This run serves all the trips that it was given."
        )
    if "capacities" in settings.model_fields_set and "capacity" not in fleet:
        unused.append(
            f"service.capacities is for a study. This run has {terms.capacity}; choose with --capacity."
        )
    if capacity and runner.cabs is not None and not runner.cabs.cabs["capacity"].has_nulls():
        unused.append("--capacity has no effect, since every cab has a capacity of its own.")
    return terms, [Check.note("unused-setting", message) for message in unused]


def _in_words(result: dict[str, Any]) -> str:
    from shareability.common.wording import count

    fleet = count(result["vehicles"], "cab") + " of capacity {capacity} ({count})"
    served = "{served:,} requests"
    if result["served_solo_pct"] is not None:
        served += ", with {served_solo_pct:.2f}% of all solo time"
    lines = [
        fleet + ", wait {wait_s} s, delay {delay_s} s: {requests:,} requests",
        "  served     {served_pct:7.2f}%  (" + served + ")",
    ]
    if result["booked"]:
        lines.append("  booked     {booked_served_pct:7.2f}%  of {booked:,} bookings served")
    if result["served"]:
        lines += [
            "  shared     {shared_pct:7.2f}%  of those served",
            "  mean wait  {mean_wait_s:7.0f} s",
            "  mean delay {mean_delay_s:7.0f} s  (with the wait)",
        ]
        if result["meeting_points"]:
            lines.append("  mean walk  {mean_walk_s:7.0f} s  (a part of the delay)")
        if result["traffic"] != "planned":
            by_how_much = ", on average by {mean_late_s:.0f} s" if result["late_pct"] else ""
            lines.append("  late       {late_pct:7.2f}%  of those served, by over a minute" + by_how_much)
    lines.append("  driven     {km:7,.0f} km ({empty_km:,.0f} km empty)")
    if "revenue" in result:
        lines.append("  revenue    {revenue:7,.0f}    at a cost of {cost:,.0f}")
    if result["overtime_s"]:
        lines.append("  overtime   {overtime_s:7,} s  past the ends of the shifts")
    lines += [f"  not served {requests:7,}    {reason}" for reason, requests in result["unserved"].items()]
    if result["traffic"] == "planned":
        lines.append("A replay of the log found every promise kept.")
    else:
        lines.append("A replay of the log in the same {traffic} traffic found every rule kept.")
    return "\n".join(lines).format(**result)
