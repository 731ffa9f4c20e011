"""The `sharing:` section of the config: which settings of the model a study computes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from shareability.common.settings import Settings
from shareability.sharing.rules import (
    LARGEST_K,
    LONGEST_BOARDING_S,
    LONGEST_DELAY_S,
    LONGEST_WINDOW_S,
    FareRules,
    Packing,
    SharingRules,
)

Delay = Annotated[int, Field(ge=0, le=LONGEST_DELAY_S)]
Window = Annotated[int, Field(ge=0, le=LONGEST_WINDOW_S)]
Boarding = Annotated[int, Field(ge=0, le=LONGEST_BOARDING_S)]
RideSize = Annotated[int, Field(ge=2, le=LARGEST_K)]
_ONE_OR_MANY = BeforeValidator(lambda given: given if isinstance(given, list | tuple) else (given,))
_ASCENDING = AfterValidator(lambda seconds: tuple(sorted(set(seconds))))
Delays = Annotated[tuple[Delay, ...], _ONE_OR_MANY, _ASCENDING]
Windows = Annotated[tuple[Window, ...], _ONE_OR_MANY, _ASCENDING]

USUAL_DELAYS_S = (10, 30, 60, 120, 180, 300)
HEADLINE_DELAY_S = 300


class OracleSettings(Settings):
    """The model that knows every trip in advance."""

    delays_s: Delays = USUAL_DELAYS_S
    """The delays Δ to compute. An empty list switches the model off."""
    k: RideSize = 2
    """The most trips in a ride. Every k up to this is computed. Over 2 suits small Δ or few trips."""


class OnlineSettings(Settings):
    """The model that links only trips that start close in time."""

    delays_s: Delays = USUAL_DELAYS_S
    """The delays Δ to compute. An empty list switches the model off."""
    window_s: Window = 60
    """δ: how far apart the starts of shared trips may be."""
    k: RideSize = 3
    """The most trips in a ride. Every k from 2 up to this is computed."""


class DispatchSettings(Settings):
    """The model that knows each trip up to δ before its start, at the Online model's delays and window."""

    enabled: bool = True
    """Whether to compute it."""
    step_s: int | None = Field(default=None, ge=1)
    """How often the dispatcher decides. Unset, once per window."""


class WindowSettings(Settings):
    """Sharing against δ, for Fig. S3."""

    windows_s: Windows = (15, 60, 180, 600)
    """The windows δ to compute. An empty list switches the sweep off."""
    delay_s: Delay = 120
    """The delay Δ at which they are computed."""


class SharingSettings(Settings):
    """The settings of the model to compute, and the options that apply to all of them."""

    oracle: OracleSettings = OracleSettings()
    online: OnlineSettings = OnlineSettings()
    dispatch: DispatchSettings = DispatchSettings()
    windows: WindowSettings = WindowSettings()
    boarding_s: Boarding = 0
    """How long the cab stands at each pickup and each drop-off."""
    negative_savings: bool = False
    """Also link trips whose shared route is longer than their separate ones."""
    linked_triples: bool = False
    """Ask that links of pairs connect a group's trips, in place of all its starts lying in one window."""
    packing: Packing = "priced"
    """How rides of more than two trips are chosen. `greedy` is the baseline."""
    seats: int | None = Field(default=None, ge=1, le=100)
    """The most passengers on board at once, by the records' counts. A trip with no count has one."""
    willing_share: float = Field(default=1.0, ge=0, le=1)
    """The share of trips, drawn at random, whose riders are willing to pool."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.oracle.delays_s or self.online.delays_s):
            raise ValueError("there is nothing to compute. Give oracle.delays_s or online.delays_s")
        if (self.dispatch.step_s or 0) > self.online.window_s:
            raise ValueError("dispatch.step_s is longer than online.window_s. Shorten the step")
        return self

    def rules(
        self, delay_s: int, window_s: int | None = None, *, k: int = 2, fares: FareRules | None = None
    ) -> SharingRules:
        """Return the rules at one delay and window, with those options of this study that apply to `k`."""
        rules = SharingRules(
            delay_s=delay_s,
            window_s=window_s,
            boarding_s=self.boarding_s,
            fares=fares,
            negative_savings=self.negative_savings,
            seats=self.seats,
            willing_share=self.willing_share,
        )
        if k == 2:
            return rules
        return replace(rules, k=k, packing=self.packing, linked_triples=self.linked_triples)

    def main_rules(self, fares: FareRules | None = None) -> list[SharingRules]:
        """Return the settings that this section lists for `sharing.csv`."""
        oracle, online, settings = self.oracle, self.online, []
        for k in range(2, oracle.k + 1):
            settings += [self.rules(delay_s, k=k, fares=fares) for delay_s in oracle.delays_s]
        for k in range(2, online.k + 1):
            settings += [
                self.rules(delay_s, online.window_s, k=k, fares=fares) for delay_s in online.delays_s
            ]
        step_s = self.dispatch.step_s or online.window_s
        if self.dispatch.enabled and step_s:
            for delay_s in online.delays_s:
                settings.append(replace(self.rules(delay_s, online.window_s, fares=fares), step_s=step_s))
        return settings

    def pair_networks(self, fares: FareRules | None = None) -> list[SharingRules]:
        """Return those of `main_rules` that differ in their network of pairs."""
        return [rules for rules in self.main_rules(fares) if rules == rules.for_pairs()]

    def window_rules(self, fares: FareRules | None = None) -> list[SharingRules]:
        """Return the settings of `window.csv`."""
        return [
            self.rules(self.windows.delay_s, window_s, fares=fares) for window_s in self.windows.windows_s
        ]


class LargerRideSettings(Settings):
    """The saving against the size of rides, with and without boarding time, at the headline's delay."""

    enabled: bool = False
    """Whether to compute it. Unset, it is true if any other key here is set."""
    k: int = Field(default=6, ge=3, le=LARGEST_K)
    """The most trips in a ride. Every k up to this is computed."""
    boarding_s: Annotated[tuple[Boarding, ...], _ONE_OR_MANY, _ASCENDING] = (0, 30)
    """The times for a stop that are compared, beside `sharing.boarding_s`."""

    @model_validator(mode="before")
    @classmethod
    def _enable_if_set(cls, given: Any) -> Any:
        return {"enabled": True, **given} if given and isinstance(given, Mapping) else given
