"""The rules that decide which trips may share a cab, and how rides are chosen among them."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

from shareability.errors import InputError, TooLargeError

MODELS = ("oracle", "online", "dispatch")
"""The models of sharing, in the order of tables and legends."""
Objective = Literal["min-time", "max-trips"]
OBJECTIVES: tuple[Objective, ...] = ("max-trips", "min-time")
Packing = Literal["priced", "greedy"]

LONGEST_DELAY_S = 4 * 3600
LONGEST_WINDOW_S = 24 * 3600


@dataclass(frozen=True, kw_only=True)
class SharingRules:
    """One setting of the model. docs/method.md defines each term."""

    delay_s: int
    """Δ: how much later than alone a passenger may be picked up, and dropped off."""
    window_s: int | None = None
    """δ: how far apart the starts of shared trips may be. None is the Oracle model."""
    step_s: int | None = None
    """How often a dispatcher decides. With a window, this selects the dispatch model."""
    k: int = 2
    """The most trips in one ride."""
    negative_savings: bool = False
    """Also link trips whose shared route is longer than their separate ones."""
    linked_triples: bool = False
    """Ask of a triple that two of its pairs be links, in place of all three starts lying in one window."""
    packing: Packing = "priced"
    """How triples are chosen."""
    seats: int | None = None
    """The most passengers on board at once. A trip with no count has one passenger."""
    willing_share: float = 1.0
    """The share of trips, drawn at random, whose riders are willing to pool."""
    model_name: str | None = None
    """The model, where the window and the step do not tell it."""

    def __post_init__(self) -> None:
        for name, seconds, longest in (
            ("delay", self.delay_s, LONGEST_DELAY_S),
            ("window", self.window_s or 0, LONGEST_WINDOW_S),
        ):
            if seconds < 0 or seconds != int(seconds):
                raise InputError(f"The {name} is {seconds} s. Give whole seconds, zero or more.")
            if seconds > longest:
                raise TooLargeError(
                    f"The {name} is {seconds} s, past the limit of {longest} s. Give seconds."
                )
        if self.k not in (2, 3):
            raise InputError(f"k is {self.k}. Rides of up to 2 or up to 3 trips can be computed.")
        if self.step_s is not None and not 1 <= self.step_s <= (self.window_s or 0):
            raise InputError(
                f"The dispatch step is {self.step_s} s. "
                "Give a window too, and a step from 1 s up to the length of the window."
            )
        if self.step_s is not None and self.k == 3:
            raise InputError("Dispatch matches pairs only. Leave out the step, or set k to 2.")
        if self.model_name not in (None, *MODELS):
            raise InputError(f"There is no model {self.model_name!r}. Choose from {', '.join(MODELS)}.")
        if self.packing not in get_args(Packing):
            raise InputError(f"There is no packing {self.packing!r}. Choose priced or greedy.")
        if self.seats is not None and self.seats < 1:
            raise InputError(f"A cab cannot have {self.seats} seats. Give 1 or more.")
        if not 0 <= self.willing_share <= 1:
            raise InputError(f"The willing share is {self.willing_share}. Give a fraction from 0 to 1.")

    @property
    def model(self) -> str:
        """The name of the model that these rules describe."""
        if self.model_name:
            return self.model_name
        if self.step_s is not None:
            return "dispatch"
        return "oracle" if self.window_s is None else "online"

    def for_pairs(self) -> "SharingRules":
        """Only what decides which pairs are links."""
        return replace(self, step_s=None, k=2, linked_triples=False, packing="priced", model_name=None)

    def links_all_of(self, other: "SharingRules") -> bool:
        """Whether these rules differ from `other`, for pairs, at most by a longer delay and window."""
        is_wider = self.window_s is None or (other.window_s is not None and self.window_s >= other.window_s)
        narrowed = replace(self.for_pairs(), delay_s=other.delay_s, window_s=other.window_s)
        return is_wider and self.delay_s >= other.delay_s and narrowed == other.for_pairs()

    def in_words(self) -> str:
        """The setting, with the objective whose rides a study describes further."""
        window = "" if self.window_s is None else f", δ = {self.window_s} s"
        return f"{self.model.capitalize()}, k = {self.k}, min-time, Δ = {self.delay_s} s{window}"
