"""What would larger rides add, and how much of that is left when stops take time?"""

from dataclasses import replace
from itertools import pairwise

import polars as pl

from shareability.config import Config
from shareability.pipeline.question import Answer, AnsweredDays, Cost, Day, Drawing, Question, Section
from shareability.sharing.checks import check_omitted_links
from shareability.sharing.measures import MEASURES, with_measures
from shareability.sharing.network import link_each
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import choose_rides

_KEYS = ("model", "objective", "delay_s", "window_s", "boarding_s", "k")
_COUNTS = ("trips", "links", "rides", "shared_trips", "saved_s", "solo_s", "upper_bound")
_DAILY = pl.Schema(
    dict.fromkeys((*_KEYS, *_COUNTS), pl.Int64()) | dict.fromkeys(("model", "objective"), pl.String())
)
Settings = tuple[SharingRules, ...]
"""In order of boarding time, and then of k."""


def settings_by_k(largest: SharingRules, boarding_times_s: tuple[int, ...]) -> Settings:
    """Return the rules `largest` at each boarding time, and at each k up to their own."""
    return tuple(
        replace(largest, boarding_s=boarding_s, k=k)
        for boarding_s in sorted({*boarding_times_s, largest.boarding_s})
        for k in range(2, largest.k + 1)
    )


def _settings(config: Config) -> Settings:
    # Dispatch matches pairs only, so the Online model stands in for it.
    headline = config.headline_rules()
    largest = config.rules(headline.delay_s, headline.window_s, k=config.larger_rides.k)
    return settings_by_k(largest, config.larger_rides.boarding_s)


def _answer_day(day: Day, settings: Settings) -> Answer:
    rows = []
    for network in link_each(day.trips, day.times, settings, seed=day.seed, threads=day.threads):
        (rides,) = choose_rides(network, ["min-time"], seed=day.seed, threads=day.threads)
        rows.append(rides.summary(money=False) | {"boarding_s": network.rules.boarding_s})
    for smaller, larger in pairwise(rows):
        # Where a larger k adds next to nothing, the heuristic may fall short of rides that are still allowed.
        if larger["k"] > smaller["k"] and larger["saved_s"] < smaller["saved_s"]:
            larger.update({count: smaller[count] for count in ("rides", "shared_trips", "saved_s")})
    return Answer({"counts": pl.DataFrame(rows, schema=_DAILY)}, check_omitted_links(rows))


def _pool_days(days: AnsweredDays, _: Settings) -> Answer:
    pooled = days.joined("counts").group_by(_KEYS, maintain_order=True).agg(pl.col(_COUNTS).sum())
    links = pl.col("links")
    table = with_measures(pooled).with_columns(
        links_of_k=links - links.shift(fill_value=0).over("boarding_s")
    )
    return Answer(
        {"larger_rides": table.select(*_KEYS, *MEASURES, "upper_bound_pct", "links_of_k", *_COUNTS)}
    )


LARGER_RIDES = Question[Settings](
    name="larger_rides",
    settings=_settings,
    answer_day=_answer_day,
    day_tables=("counts",),
    cost=lambda settings: Cost(labels=1, minutes=60, linking=settings),
    pool_days=_pool_days,
    tables=("larger_rides",),
    drawings=(Drawing("larger_rides", ("larger_rides",)),),
    section=Section("What would larger rides add?", words="shareability.report.larger_rides:saving_by_k"),
)
