"""The rules that decide which trips may share a cab, and how rides are chosen among them."""

from dataclasses import dataclass, replace
from typing import Literal, TypeVar, get_args

from shareability.common.arrays import Floats
from shareability.errors import InputError, TooLargeError

MODELS = ("oracle", "online", "dispatch")
"""The models of sharing, in the order of tables and legends."""
Objective = Literal["min-time", "max-trips", "max-profit"]
OBJECTIVES: tuple[Objective, ...] = ("max-trips", "min-time")
"""The objectives that need no fares."""
Packing = Literal["priced", "greedy"]
Amount = TypeVar("Amount", float, Floats)

LONGEST_DELAY_S = 4 * 3600
LONGEST_WINDOW_S = 24 * 3600
LONGEST_BOARDING_S = 600
LARGEST_K = 10


@dataclass(frozen=True, kw_only=True)
class RiderClass:
    """Riders who weigh money against time alike."""

    share: float = 1.0
    """The share of trips whose riders are of this class."""
    value_of_time: float
    """What an hour of travelling alone is worth to the rider."""
    discomfort: float
    """The factor by which time in a shared cab feels longer."""


@dataclass(frozen=True, kw_only=True)
class FareRules:
    """What trips cost their riders and the operator. docs/fares.md defines each term."""

    base: float = 0.0
    per_km: float = 0.0
    per_minute: float = 0.0
    recorded: bool = False
    """Whether a trip pays its recorded fare, if it has one, in place of the tariff."""
    discount: float
    """The share of the fare that a rider in a shared ride does not pay."""
    riders: tuple[RiderClass, ...]
    early: bool = False
    """Whether a rider may be picked up before the start, by up to the delay."""
    cost_per_hour: float = 0.0
    cost_per_km: float = 0.0

    @property
    def has_tariff(self) -> bool:
        """Whether a trip with no recorded fare pays anything."""
        return bool(self.base or self.per_km or self.per_minute)

    @property
    def has_costs(self) -> bool:
        """Whether driving costs the operator anything."""
        return bool(self.cost_per_hour or self.cost_per_km)

    def operating_cost(self, seconds: Amount, km: Amount) -> Amount:
        """Return what it costs the operator to drive for `seconds` and over `km`."""
        return self.cost_per_hour * seconds / 3600 + self.cost_per_km * km

    def assumptions(self) -> str:
        """Describe the fares, the riders and the costs in a few sentences."""
        charges = (self.base, "a trip"), (self.per_km, "a kilometre"), (self.per_minute, "a minute")
        tariff = " plus ".join(f"{amount:g} {unit}" for amount, unit in charges if amount)
        fares = ", or else ".join(filter(None, ["as recorded" if self.recorded else "", tariff]))
        sentences = [f"Fares are {fares}."]
        for each in self.riders:
            who = f"{100 * each.share:g}% of riders" if len(self.riders) > 1 else "Riders"
            sentences.append(
                f"{who} value an hour at {each.value_of_time:g}, and time in a shared cab feels "
                f"{each.discomfort:g} times as long to them."
            )
        if self.early:
            sentences.append("Riders may be picked up early.")
        sentences.append(
            f"Driving costs {self.cost_per_hour:g} an hour and {self.cost_per_km:g} a kilometre."
        )
        return " ".join(sentences)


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
    boarding_s: int = 0
    """How long the cab stands at each pickup and each drop-off."""
    negative_savings: bool = False
    """Also link trips whose shared route is longer than their separate ones."""
    linked_triples: bool = False
    """Ask that links of pairs connect a group's trips, in place of all its starts lying in one window."""
    packing: Packing = "priced"
    """How rides of more than two trips are chosen."""
    seats: int | None = None
    """The most passengers on board at once. A trip with no count has one passenger."""
    willing_share: float = 1.0
    """The share of trips, drawn at random, whose riders are willing to pool."""
    fares: FareRules | None = None
    """With fares, a group is a link only if each of its riders is better off than alone."""
    model_name: str | None = None
    """The model, where the window and the step do not tell it."""

    def __post_init__(self) -> None:
        for name, seconds, longest in (
            ("delay", self.delay_s, LONGEST_DELAY_S),
            ("window", self.window_s or 0, LONGEST_WINDOW_S),
            ("boarding time", self.boarding_s, LONGEST_BOARDING_S),
        ):
            if seconds < 0 or seconds != int(seconds):
                raise InputError(f"The {name} is {seconds} s. Give whole seconds, zero or more.")
            if seconds > longest:
                raise TooLargeError(
                    f"The {name} is {seconds} s, past the limit of {longest} s. Give seconds."
                )
        if self.k not in range(2, LARGEST_K + 1):
            raise InputError(f"k is {self.k}. Give a whole number of trips from 2 to {LARGEST_K}.")
        if self.step_s is not None and not 1 <= self.step_s <= (self.window_s or 0):
            raise InputError(
                f"The dispatch step is {self.step_s} s. "
                "Give a window too, and a step from 1 s up to the length of the window."
            )
        if self.step_s is not None and self.k > 2:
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
        """Return only the rules that decide which pairs are links."""
        return replace(self, step_s=None, k=2, linked_triples=False, packing="priced", model_name=None)

    def with_discount(self, discount: float) -> "SharingRules":
        """Return the same rules at another discount. They must have fares."""
        assert self.fares
        return replace(self, fares=replace(self.fares, discount=discount))

    def links_all_of(self, other: "SharingRules") -> bool:
        """Whether these rules differ from `other`, for pairs, at most by a longer delay and window."""
        is_wider = self.window_s is None or (other.window_s is not None and self.window_s >= other.window_s)
        narrowed = replace(self.for_pairs(), delay_s=other.delay_s, window_s=other.window_s)
        return is_wider and self.delay_s >= other.delay_s and narrowed == other.for_pairs()

    def in_words(self, *, with_choice: bool = True) -> str:
        """Describe the setting. `with_choice` names the objective and discount of the headline rides too."""
        parts = [self.model.capitalize(), f"k = {self.k}"]
        if with_choice:
            parts.append("min-time")
        parts.append(f"Δ = {self.delay_s} s")
        if self.window_s is not None:
            parts.append(f"δ = {self.window_s} s")
        if self.boarding_s:
            parts.append(f"stops of {self.boarding_s} s")
        if self.fares and with_choice:
            parts.append(f"a discount of {100 * self.fares.discount:g}%")
        return ", ".join(parts)
