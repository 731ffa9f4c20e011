"""`shareability simulate`: one fleet that answers the trips as live requests."""

from collections.abc import Sized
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
    from shareability.service.settings import ServiceSettings, Terms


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
    starts: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table with the column node, and a row per cab.")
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

    A request becomes known at its start, and is accepted only if every promise to every rider of its cab
    still holds. An independent replay checks the log before anything is printed.

    Example: shareability simulate trips.csv --network results/demo/network --vehicles 100
    """
    from shareability.cli.loading import prepare_aloud
    from shareability.config import parse_config
    from shareability.files.finding import find_files
    from shareability.files.writing import require_writable, write_csv
    from shareability.kernels.compiled import available_threads
    from shareability.pipeline.unused import unused_by_command
    from shareability.service import simulating
    from shareability.service.starts import find_starts, read_start_ids

    flags: dict[str, Any] = {"trips.files": files, "trips.zones": zones, "streets.source": str(network)}
    flags |= crs_flags(crs)
    flags |= {"service.wait_s": wait, "service.delay_s": delay, "service.step_s": step, "seed": seed}
    flags |= {"service.boarding_s": boarding, "service.count": count, "service.dispatcher": dispatcher}
    if speed is not None:
        flags |= {"travel.method": "constant", "travel.speed_kmh": str(speed)}
    config = parse_config(
        gather_keys([configfile], assignments, flags), str(configfile or "The command line")
    )
    start_ids = read_start_ids(starts) if starts else None
    fleet = {"vehicles": _fleet_size(vehicles, starts, start_ids), "capacity": capacity}
    terms, unused = _choose_terms(config.service, fleet)
    unused += unused_by_command(assignments or (), used=["service", "sharing.willing_share", "sharing.seats"])
    threads = threads or available_threads()
    paths = find_files(files)
    if stops and requests and stops.resolve() == requests.resolve():
        raise InputError(f"{stops}: is named by both --stops and --requests. Give each a file of its own.")
    for output in filter(None, (stops, requests)):
        require_writable(
            output, inputs=[*paths, network, *network.glob("*"), *filter(None, [configfile, starts])]
        )

    inputs = prepare_aloud(paths, network, config, threads=threads)
    nodes = None if start_ids is None else find_starts(start_ids, inputs.times.network, source=str(starts))
    run = simulating.simulate(
        inputs.trips,
        inputs.times,
        terms,
        starts=nodes,
        willing_share=config.sharing.willing_share,
        seats=config.sharing.seats,
        seed=config.seed,
        threads=threads,
    )
    if stops:
        write_csv(run.stops(), stops)
    if requests:
        write_csv(run.requests(), requests)
    result = run.summary() | {"cleaning": dict(inputs.cleaning.rows())}
    finish(result, _in_words(result), [*inputs.checks, *unused, *run.checks], as_json=as_json, strict=strict)


def _fleet_size(vehicles: int | None, starts: Path | None, start_ids: Sized | None) -> int | None:
    if start_ids is None:
        return vehicles
    if vehicles not in (None, len(start_ids)):
        raise InputError(
            f"{starts}: lists {len(start_ids):,} cabs, but --vehicles is {vehicles:,}. "
            "Give one row for each cab, or leave out --vehicles."
        )
    return len(start_ids)


def _choose_terms(settings: "ServiceSettings", flags: dict[str, int | None]) -> tuple["Terms", list["Check"]]:
    """A study's section lists many fleets. Where it names just one size or capacity, that is the default."""
    from shareability.checks import Check
    from shareability.config import parse_section
    from shareability.service.settings import Terms

    listed = {"vehicles": settings.vehicles, "capacity": settings.capacities}
    fleet = {key: values[0] for key, values in listed.items() if len(values) == 1}
    fleet |= {key: value for key, value in flags.items() if value is not None}
    if "vehicles" not in fleet:
        raise InputError("There are no cabs. Give their number with --vehicles, or list them in --starts.")
    terms, checks = parse_section(Terms, settings.operation() | fleet, "The command line"), []
    if settings.busiest_hours < 24:
        checks.append(
            "service.busiest_hours is for a study. This run serves all the trips that it was given."
        )
    if "capacities" in settings.model_fields_set and "capacity" not in fleet:
        checks.append(
            f"service.capacities is for a study. This run has {terms.capacity}; choose with --capacity."
        )
    return terms, [Check.note("unused-setting", message) for message in checks]


def _in_words(result: dict[str, Any]) -> str:
    lines = [
        "{vehicles:,} cabs for {capacity} {count}, wait {wait_s} s, delay {delay_s} s: {requests:,} requests",
        "  served     {served_pct:7.2f}%  ({served:,} requests)",
    ]
    if result["served_solo_pct"] is not None:
        lines[-1] = lines[-1][:-1] + ", with {served_solo_pct:.2f}% of all solo time)"
    if result["served"]:
        lines += [
            "  shared     {shared_pct:7.2f}%  of those served",
            "  mean wait  {mean_wait_s:7.0f} s",
            "  mean delay {mean_delay_s:7.0f} s  (with the wait)",
        ]
    lines += [
        "  driven     {km:7,.0f} km ({empty_km:,.0f} km empty)",
        "A replay of the log found every promise kept.",
    ]
    return "\n".join(lines).format(**result)
