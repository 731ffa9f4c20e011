"""What the report says of the districts."""

import polars as pl

from shareability.analysis.districts import ELSEWHERE
from shareability.common.wording import count, mean_duration, percent
from shareability.figures.captions import FEWEST_TRIPS
from shareability.report.answers import SectionText
from shareability.results import Results

MOST_ROWS = 12


def districts(results: Results) -> SectionText:
    """Name the districts that share most and least, that bear the most delay, and whose traffic rises."""
    table = results.table("districts")
    inside = table.filter(pl.col("district") != ELSEWHERE)
    busy = inside.filter(pl.col("trips") >= FEWEST_TRIPS).sort("shared_trips_pct")
    if len(busy) < 2:
        sentences = [f"Fewer than two districts have {FEWEST_TRIPS} trips or more, so none are compared."]
    else:
        least, most = busy.row(0, named=True), busy.row(-1, named=True)
        sentences = [
            f"Riders share most in {most['district']} ({percent(most['shared_trips_pct'])} of the trips "
            f"that start there) and least in {least['district']} ({percent(least['shared_trips_pct'])})."
        ]
    delayed = busy.drop_nulls("mean_delay_s").sort("mean_delay_s")
    if len(delayed) > 1:
        worst = delayed.row(-1, named=True)
        sentences.append(
            f"Those who share from {worst['district']} are delayed most, by "
            f"{mean_duration(worst['mean_delay_s'])} on average."
        )
    falls = len(inside.filter(pl.col("km_pooled") < pl.col("km_alone")))
    rises = len(inside.filter(pl.col("km_pooled") > pl.col("km_alone")))
    sentences.append(
        f"Driving with riders falls in {count(falls, 'district')} and rises in {rises or 'none'}. Trips are "
        f"those of all days, and kilometres those of the mean whole day."
    )
    shown = table.filter(pl.col("trips") + pl.col("km_alone") > 0).select(
        "district",
        "trips",
        "shared_trips_pct",
        pl.col("mean_delay_s").alias("Delay of those who share (s)"),
        pl.col("km_alone").alias("Kilometres without pooling"),
        pl.col("km_pooled").alias("Kilometres with pooling"),
    )
    if len(shown) <= MOST_ROWS:
        return SectionText(sentences, shown)
    sentences.append(f"The table has the {MOST_ROWS} districts with the most trips.")
    busiest = shown.sort("trips", descending=True, maintain_order=True).head(MOST_ROWS)
    return SectionText(sentences, busiest, {"Every district": shown})
