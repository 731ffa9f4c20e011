"""Fig. 3: what sharing achieves, from its five panels."""

from collections.abc import Iterator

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
    config, sharing = results.config, results.table("sharing")
    comparison = results.table("comparison") if config.comparison.enabled else None
    samples = map(results.table, ("saturation", "saturation_fit", "saturation_curve"))
    panels = [
        distant_pair_panel(results.example("distant_pair"), StreetMap.of(results.example("streets"))),
        shared_trips_panel(sharing, comparison),
        saturation_panel(*samples, comparison=comparison) if config.saturation.enabled else SWITCHED_OFF,
        saved_time_panel(sharing, comparison),
        saved_trips_panel(sharing, comparison),
    ]
    yield from map(alone, panels)
    yield assemble("fig3", "What sharing achieves", panels, "ABC;ADE", 6.0, {"width_ratios": (0.68, 1, 1)})
