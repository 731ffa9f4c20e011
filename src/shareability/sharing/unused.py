"""Options of sharing that were given and change nothing."""

from collections.abc import Iterable

from shareability.checks import Check
from shareability.sharing.fare_settings import FareSettings
from shareability.sharing.rules import SharingRules
from shareability.sharing.settings import SharingSettings


def unused_options(options: SharingRules | SharingSettings, *, k: int, has_passengers: bool) -> list[Check]:
    """Warn of options that cannot bear on rides of up to `k` trips, with or without counts of passengers."""
    pairs_only = "only pairs are computed. Set k to 3 or more"
    return _warnings(
        ("linked_triples", options.linked_triples and k == 2, pairs_only),
        ("packing", options.packing != "priced" and k == 2, pairs_only),
        (
            "seats",
            (options.seats or 0) >= k and not has_passengers,
            "the trips have no counts of passengers, so each counts as one. "
            "Name their column in trips.columns.passengers",
        ),
    )


def unused_fare_keys(fares: FareSettings) -> list[Check]:
    """Warn of the keys of `fares:` that the classes of rider override."""
    overridden = {
        "value_of_time": fares.value_of_time is not None,
        "discomfort": fares.discomfort != FareSettings().discomfort
        and all(riders.discomfort for riders in fares.riders),
    }
    return [
        Check.warning("unused-setting", f"fares.{key} had no effect: each of fares.riders has its own.")
        for key, is_overridden in overridden.items()
        if fares.riders and is_overridden
    ]


def unused_in_study(
    sharing: SharingSettings, *, has_passengers: bool, others: Iterable[SharingRules] = ()
) -> list[Check]:
    """Warn of the keys of `sharing:` that bear neither on its own settings nor on the study's `others`."""
    computed, usual = [*sharing.main_rules(), *others], SharingSettings()
    return unused_options(sharing, k=max(rules.k for rules in computed), has_passengers=has_passengers) + (
        _warnings(
            (
                "dispatch.step_s",
                sharing.dispatch.step_s is not None and not any(rules.step_s for rules in computed),
                "the dispatch model is not computed. Set dispatch.enabled and give online.delays_s",
            ),
            (
                "oracle.k",
                sharing.oracle.k != usual.oracle.k and not sharing.oracle.delays_s,
                "the Oracle model is not computed. Give oracle.delays_s",
            ),
            (
                "windows.delay_s",
                sharing.windows.delay_s != usual.windows.delay_s and not sharing.windows.windows_s,
                "no windows are compared. Give windows.windows_s",
            ),
        )
    )


def unused_by_one_setting(keys: Iterable[str]) -> list[Check]:
    """Warn of dotted `keys` that list a study's settings, where a command computes just one."""
    lists = tuple(f"sharing.{section}" for section in ("oracle", "online", "dispatch", "windows"))
    why = "this command computes one setting. Use --delay, --window, --step and --k"
    return _warnings(*((key.removeprefix("sharing."), key.startswith(lists), why) for key in keys))


def _warnings(*options: tuple[str, bool, str]) -> list[Check]:
    return [
        Check.warning("unused-setting", f"sharing.{key} had no effect: {why}, or leave the option out.")
        for key, is_unused, why in options
        if is_unused
    ]
