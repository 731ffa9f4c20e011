"""Fig. 3: what sharing achieves, from its five panels."""

from collections.abc import Iterator

from shareability.figures.curves import with_range_of_few_days
from shareability.figures.distant_pair import distant_pair_panel
from shareability.figures.maps import StreetMap
from shareability.figures.panels import alone, assemble
from shareability.figures.saturation import SWITCHED_OFF, saturation_panel
from shareability.figures.saved_time import saved_time_panel
from shareability.figures.saved_trips import saved_trips_panel
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.shared_trips import shared_trips_panel
from shareability.results import Results


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield each panel as a figure of its own, and then Fig. 3 with all of them."""
    config = results.config
    sharing = with_range_of_few_days(results.table("sharing"), results.table("sharing_by_day"))
    comparison = results.table("comparison") if config.comparison.enabled else None
    pair, city = results.example("distant_pair"), StreetMap.of(results.example("streets"))
    samples = map(results.table, ("saturation", "saturation_fit", "saturation_curve"))
    charts = [
        shared_trips_panel(sharing, comparison),
        saturation_panel(*samples, comparison=comparison) if config.saturation.enabled else SWITCHED_OFF,
        saved_time_panel(sharing, comparison),
        saved_trips_panel(sharing, comparison),
    ]
    # On its own, the map of a long city would be a thin strip.
    yield alone(distant_pair_panel(pair, city, close_up=True))
    yield from map(alone, charts)
    panels = [distant_pair_panel(pair, city), *charts]
    yield assemble("fig3", "What sharing achieves", panels, "ABC;ADE", 6.0, {"width_ratios": (0.68, 1, 1)})
