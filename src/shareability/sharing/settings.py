"""The `sharing:` section of the config: which settings of the model a study computes."""

from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from shareability.common.settings import Settings
from shareability.sharing.rules import LONGEST_DELAY_S, LONGEST_WINDOW_S, Packing, SharingRules

Delay = Annotated[int, Field(ge=0, le=LONGEST_DELAY_S)]
Window = Annotated[int, Field(ge=0, le=LONGEST_WINDOW_S)]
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
    k: Literal[2, 3] = 2
    """3 also computes rides of up to three trips, which fits in memory only for small Δ or sparse trips."""


class OnlineSettings(Settings):
    """The model that links only trips that start close in time."""

    delays_s: Delays = USUAL_DELAYS_S
    """The delays Δ to compute. An empty list switches the model off."""
    window_s: Window = 60
    """δ: how far apart the starts of shared trips may be."""
    k: Literal[2, 3] = 3
    """3 also computes rides of up to three trips."""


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
    negative_savings: bool = False
    """Also link trips whose shared route is longer than their separate ones."""
    linked_triples: bool = False
    """Ask of a triple that two of its pairs be links, in place of all three starts lying in one window."""
    packing: Packing = "priced"
    """How triples are chosen. `greedy` is the baseline."""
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

    def rules(self, delay_s: int, window_s: int | None = None, *, k: int = 2) -> SharingRules:
        """The rules at one delay and window, with those options of this study that apply to `k`."""
        rules = SharingRules(
            delay_s=delay_s,
            window_s=window_s,
            negative_savings=self.negative_savings,
            seats=self.seats,
            willing_share=self.willing_share,
        )
        return (
            rules if k == 2 else replace(rules, k=k, packing=self.packing, linked_triples=self.linked_triples)
        )

    def main_rules(self) -> list[SharingRules]:
        """The settings of `sharing.csv`."""
        oracle, online = self.oracle, self.online
        settings = [self.rules(delay_s, k=k) for k in range(2, oracle.k + 1) for delay_s in oracle.delays_s]
        for k in range(2, online.k + 1):
            settings += [self.rules(delay_s, online.window_s, k=k) for delay_s in online.delays_s]
        step_s = self.dispatch.step_s or online.window_s
        if self.dispatch.enabled and step_s:
            for delay_s in online.delays_s:
                settings.append(replace(self.rules(delay_s, online.window_s), step_s=step_s))
        return settings

    def pair_networks(self) -> list[SharingRules]:
        """Those settings of `sharing.csv` that differ in their network of pairs."""
        return [rules for rules in self.main_rules() if rules.k == 2 and rules.model in ("oracle", "online")]

    def window_rules(self) -> list[SharingRules]:
        """The settings of `window.csv`."""
        return [self.rules(self.windows.delay_s, window_s) for window_s in self.windows.windows_s]

    def headline_rules(self) -> SharingRules:
        """The setting that a report leads with: Online if computed, at the delay nearest five minutes."""
        delays_s = self.online.delays_s or self.oracle.delays_s
        delay_s = min(delays_s, key=lambda delay_s: abs(delay_s - HEADLINE_DELAY_S))
        return self.rules(delay_s, self.online.window_s if self.online.delays_s else None)
