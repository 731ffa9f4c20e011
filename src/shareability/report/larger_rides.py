"""What larger rides add, in plain words."""

import polars as pl

from shareability.common.wording import duration, fixed, percent
from shareability.report.answers import SectionText
from shareability.results import Results


def saving_by_k(results: Results) -> SectionText:
    """Set the largest rides against pairs, for each boarding time."""
    table = results.table("larger_rides").drop_nulls("saved_time_pct")
    if table.is_empty():
        return SectionText(["The study has no trips that take any time, so there is nothing to save."])
    sentences, quickest = [], table.filter(pl.col("boarding_s") == pl.col("boarding_s").min())
    for rows in table.partition_by("boarding_s"):
        pairs, largest = rows.row(0, named=True), rows.row(-1, named=True)
        stops = (
            f"each stop takes {duration(pairs['boarding_s'])}"
            if pairs["boarding_s"]
            else "stops take no time"
        )
        sentences.append(
            f"If {stops}, rides of up to {largest['k']} trips save {fixed(largest['saved_time_pct'])}% of "
            f"the driving, where pairs save {fixed(pairs['saved_time_pct'])}%."
        )
        triples, most_triples = (each.filter(k=3)["links_of_k"].item() for each in (rows, quickest))
        if triples < most_triples:
            sentences.append(
                f"Such stops rule out {percent(100 * (1 - triples / most_triples))} of the triples."
            )
    sentences.append(
        f"That is in the {table['model'][0].capitalize()} model, with a delay of up to "
        f"{duration(table['delay_s'][0])}. No choice of rides saves more than the upper bound."
    )
    shown = table.select("boarding_s", "k", "saved_time_pct", "upper_bound_pct", "shared_trips_pct", "links")
    return SectionText(sentences, shown)
