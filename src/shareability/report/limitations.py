"""What a reader should weigh before relying on a study's numbers."""

from shareability.results import Results


def limitations(results: Results) -> list[str]:
    """Return the limits of the method, and those of this study's settings and data."""
    sharing = results.config.sharing
    days = results.table("sharing_by_day")["day"].n_unique()
    stops = f"each stop takes {sharing.boarding_s} s" if sharing.boarding_s else "stops take no time"
    found = [
        "Demand and traffic stay as recorded. Cheaper rides would draw more trips, and fewer cabs would "
        "speed up the streets.",
        "Except in a live service, a cab is assumed to be at the first pickup when it is needed, and "
        f"{stops}.",
        "Rides are planned with one travel time for each street and hour. Real times vary around it, so a "
        "real service would sometimes break the promised delay.",
    ]
    if fares := results.config.fares_in_choice():
        found.append(
            f"Riders share only where a discount of {100 * fares.discount:g}% leaves them better off, under "
            f"these assumptions. {fares.assumptions()}"
        )
    elif sharing.willing_share == 1:
        found.append("Every rider is assumed willing to pool.")
    if sharing.willing_share < 1:
        found.append(f"A random {100 * sharing.willing_share:g}% of riders are willing to pool.")
    if sharing.seats is None:
        found.append("Every party is assumed to fit into the cab beside the others.")
    else:
        found.append(f"A shared ride holds at most {sharing.seats} passengers at once.")
    if sharing.online.delays_s:
        found.append(
            "The Online model matches the whole day at once, so it looks ahead along chains of links. The "
            "Dispatch model still knows each trip δ ahead, so neither is a live service."
        )
    if (results.table("sharing")["k"] > 2).any():
        found.append(
            "Rides of three or more trips are not proven the best. The best choice lies between the result "
            "and the upper bound beside it."
        )
    found.append(
        "Several choices of rides can be equally good. For pairs, the measure that an objective optimises is "
        "exact, but the other measures could differ slightly between such choices."
    )
    if days == 1:
        found.append("The study covers one day, so it cannot show how results vary between days.")
    else:
        found.append("Trips that start on different days never share, even around midnight.")
    if results.config.figures.paper:
        found.append("Figs. S1 to S3 and Table S1 are reconstructed from what the paper's main text says.")
    return found
