"""How figures and the report describe and draw each model of sharing."""

from typing import Literal, NamedTuple

# The colours of rides of four to ten trips.
_LARGER_RIDES = ("#E69F00", "#882255", "#332288", "#999933", "#44AA99", "#8C510A", "#1A1A1A")


class ModelStyle(NamedTuple):
    """The words and the look of one model."""

    title: str
    knows: str
    """Completes "Rides are chosen with ...". It may use the fields of `SharingRules` in braces."""
    assumes: str
    """The same for a reader who is new to the subject. It may use `{window}`, which is δ in words."""
    colours: tuple[str, ...]
    """One for each k, from 2 upwards."""
    line: Literal["solid", "dashed", "dotted"]


MODEL_STYLES = {
    "oracle": ModelStyle(
        title="Oracle",
        knows="every trip known in advance",
        assumes="Every trip of the day is known in advance.",
        colours=("#0072B2", "#56B4E9", *reversed(_LARGER_RIDES)),
        line="dashed",
    ),
    "online": ModelStyle(
        title="Online",
        knows="trips pooled only if they start within {window_s} s of each other",
        assumes="Trips share only if they start within {window} of each other. Partners are chosen with "
        "hindsight.",
        colours=("#D55E00", "#CC79A7", *_LARGER_RIDES),
        line="solid",
    ),
    "dispatch": ModelStyle(
        title="Dispatch",
        knows="each trip booked up to {window_s} s ahead, and rides fixed every {step_s} s",
        assumes="Each trip is booked up to {window} ahead, and nothing later is known.",
        colours=("#009E73",),
        line="dotted",
    ),
}
