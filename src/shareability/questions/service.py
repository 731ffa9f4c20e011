"""What would live fleets achieve, which know no trip before it is requested or booked?"""

from typing import Any

from shareability.analysis.examples.live_fleet import trace_fleet
from shareability.analysis.service import FleetSweep, profile_run, run_fleets
from shareability.config import Config
from shareability.pipeline.question import Answer, Cost, Day, Drawing, Measure, Question, Section, pass_on
from shareability.service.runner import FleetRunner, LiveFleets

TABLES = ("service_target", "service", "service_unserved")
_DAY_TABLES = (*TABLES, "stops", "requests", "live_fleet", "service_by_time", "service_delays")


def live_fleets(config: Config) -> LiveFleets:
    """Pick the settings that bear on a live fleet."""
    sharing = config.sharing
    return LiveFleets(
        config.service, sharing.willing_share, sharing.seats, sharing.boarding_s, config.fare_rules()
    )


def _answer_day(day: Day, settings: LiveFleets) -> Answer:
    runner = FleetRunner(
        day.trips, day.times, settings, travel_error=day.travel_error, seed=day.seed, threads=day.threads
    )
    fleets = run_fleets(runner)
    by_time, delays = profile_run(fleets.example)
    tables = {
        "service": fleets.table,
        "service_target": fleets.needed,
        "service_unserved": fleets.unserved,
        "stops": fleets.example.stops(),
        "requests": fleets.example.requests(),
        "live_fleet": trace_fleet(fleets.example, day.times),
        "service_by_time": by_time,
        "service_delays": delays,
    }
    are_sizes_given = bool(settings.service.vehicles or settings.service.starts)
    return Answer(tables, fleets.checks, measures=_measures(fleets, are_sizes_given=are_sizes_given))


def _measures(fleets: FleetSweep, *, are_sizes_given: bool) -> dict[str, Measure]:
    """Sizes that were searched for differ from day to day, so then only the sizes needed can be compared."""
    if not are_sizes_given:
        needed = fleets.needed.drop_nulls("vehicles").select("capacity", "vehicles")
        return {f"live_capacity_{capacity}_cabs": Measure(vehicles) for capacity, vehicles in needed.rows()}
    measures: dict[str, Measure] = {}
    solo_s = fleets.example.trips["solo_s"].to_numpy().sum(dtype=float)
    for run in fleets.table.iter_rows(named=True):
        prefix = "live" if len(fleets.table) == 1 else "live_{vehicles}x{capacity}".format(**run)
        measures |= {f"{prefix}_{name}": measure for name, measure in _measures_of_run(run, solo_s).items()}
    return measures


def _measures_of_run(run: dict[str, Any], solo_s: float) -> dict[str, Measure]:
    means_per = {"served_pct": run["requests"], "served_solo_pct": solo_s}
    means_per |= dict.fromkeys(("mean_wait_s", "mean_delay_s", "shared_pct", "late_pct"), run["served"])
    measures = {name: Measure((run[name] or 0) * per, per=per) for name, per in means_per.items()}
    totals = [name for name in ("km", "revenue", "cost", "profit") if run.get(name) is not None]
    return measures | {f"{name}_per_day": Measure(run[name]) for name in totals}


def _cost(settings: LiveFleets) -> Cost:
    side_by_side = len(settings.service.capacities)
    return Cost(bytes_per_trip=3500 * side_by_side, labels=3, minutes=120, threads=side_by_side)


SERVICE = Question[LiveFleets](
    name="service",
    settings=live_fleets,
    days="busiest",
    answer_day=_answer_day,
    day_tables=_DAY_TABLES,
    has_measures=True,
    cost=_cost,
    pool_days=pass_on(*_DAY_TABLES),
    tables=TABLES,
    files={
        "stops": "service/stops.parquet",
        "requests": "service/requests.parquet",
        "live_fleet": "examples/live_fleet.parquet",
        "service_by_time": "examples/service_by_time.parquet",
        "service_delays": "examples/service_delays.parquet",
    },
    notes_file="service/notes.json",
    drawings=(Drawing("service", ("service",)),),
    section=Section(
        "What would a live service achieve?", words="shareability.report.live_fleet:words", layer="replay"
    ),
)
