"""The `fares:` section of the config: what trips cost, and how riders choose."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from shareability.common.settings import Settings
from shareability.sharing.rules import FareRules, RiderClass

Amount = Annotated[float, Field(ge=0)]
Discount = Annotated[float, Field(ge=0, le=1)]
ValueOfTime = Annotated[float, Field(gt=0)]
Discomfort = Annotated[float, Field(gt=0)]
Discounts = Annotated[
    tuple[Discount, ...],
    BeforeValidator(lambda given: given if isinstance(given, list | tuple) else (given,)),
    AfterValidator(lambda discounts: tuple(sorted(set(discounts)))),
]
# Shares that are rounded to whole percentages may miss one by this much.
SHARES_TOLERANCE = 0.02


class RiderSettings(Settings):
    """One class of rider."""

    share: float = Field(ge=0, le=1)
    """The share of trips whose riders are of this class."""
    value_of_time: ValueOfTime
    """What an hour of travelling alone is worth to these riders."""
    discomfort: Discomfort | None = None
    """The factor by which time in a shared cab feels longer to them. Unset, it is `fares.discomfort`."""


class FareSettings(Settings):
    """Fares, riders who share only if that leaves them better off, and the operator's costs."""

    enabled: bool = False
    """Whether riders choose by the fare. Unset, it is true if any other key here is set."""
    base: Amount = 0
    """The tariff's charge for each trip. With no tariff, the fares are those of the records."""
    per_km: Amount = 0
    """The tariff's charge for each kilometre of a trip's own fastest route."""
    per_minute: Amount = 0
    """The tariff's charge for each minute of a trip's solo time."""
    discount: Discount = 0.3
    """The share of the fare that a rider in a shared ride does not pay."""
    discounts: Discounts = (0.1, 0.2, 0.3, 0.4)
    """The discounts that `fares.csv` compares, beside `discount`."""
    value_of_time: ValueOfTime | None = None
    """What an hour of travelling alone is worth to a rider, in the currency of the fares."""
    discomfort: Discomfort = 1.3
    """The factor by which time in a shared cab feels longer."""
    riders: tuple[RiderSettings, ...] = ()
    """Classes of rider, each with its `share`, `value_of_time` and `discomfort`. They replace those keys."""
    early: bool = False
    """Whether a rider may be picked up before the start, by up to Δ, as for trips that are planned ahead."""
    cost_per_hour: Amount = 0
    """What an hour of driving with riders costs the operator."""
    cost_per_km: Amount = 0
    """What a kilometre of driving with riders costs the operator."""
    sweep_only: bool = False
    """Let fares decide who shares only in `fares.csv`, so that the study's other results stay the paper's."""

    @model_validator(mode="before")
    @classmethod
    def _enable_if_set(cls, given: Any) -> Any:
        return {"enabled": True, **given} if given and isinstance(given, Mapping) else given

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.enabled and self.value_of_time is None and not self.riders:
            raise ValueError(
                "riders weigh the discount against their time, and money has no universal default. Give "
                "fares.value_of_time, for an hour in the currency of the fares, or classes in fares.riders"
            )
        total = sum(riders.share for riders in self.riders)
        if self.riders and abs(total - 1) > SHARES_TOLERANCE:
            raise ValueError(
                f"the shares of fares.riders add up to {total:g}. Give fractions that add up to 1"
            )
        return self

    def all_discounts(self) -> tuple[float, ...]:
        """Return the discounts of the sweep."""
        return tuple(sorted({*self.discounts, self.discount}))

    def rules(self, *, has_named_column: bool = False) -> FareRules | None:
        """Return the rules at `discount`, or None if fares are off.

        A tariff goes before recorded fares, unless the user `has_named_column` of those.
        """
        if not self.enabled:
            return None
        classes = self.riders or (RiderSettings(share=1, value_of_time=self.value_of_time or 0),)
        has_tariff = bool(self.base or self.per_km or self.per_minute)
        return FareRules(
            base=self.base,
            per_km=self.per_km,
            per_minute=self.per_minute,
            recorded=has_named_column or not has_tariff,
            discount=self.discount,
            riders=tuple(
                RiderClass(
                    share=each.share,
                    value_of_time=each.value_of_time,
                    discomfort=each.discomfort or self.discomfort,
                )
                for each in classes
            ),
            early=self.early,
            cost_per_hour=self.cost_per_hour,
            cost_per_km=self.cost_per_km,
        )
