"""Options of sharing that were given and change nothing."""

from collections.abc import Iterable

from shareability.checks import Check
from shareability.sharing.fare_settings import FareSettings
from shareability.sharing.rules import SharingRules
from shareability.sharing.settings import SharingSettings


def unused_options(options: SharingRules | SharingSettings, *, k: int, has_passengers: bool) -> list[Check]:
    """Warn of options that cannot bear on rides of up to `k` trips, with or without counts of passengers."""
    checks, pairs_only = [], "only pairs are computed. Set k to 3 or more"
    if options.linked_triples and k == 2:
        checks.append(_no_effect("linked_triples", pairs_only))
    if options.packing != "priced" and k == 2:
        checks.append(_no_effect("packing", pairs_only))
    if (options.seats or 0) >= k and not has_passengers:
        why = "the trips have no counts of passengers, so each counts as one"
        checks.append(_no_effect("seats", f"{why}. Name their column in trips.columns.passengers"))
    return checks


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
    checks = unused_options(sharing, k=max(rules.k for rules in computed), has_passengers=has_passengers)
    if sharing.dispatch.step_s is not None and not any(rules.step_s for rules in computed):
        why = "the dispatch model is not computed. Set dispatch.enabled and give online.delays_s"
        checks.append(_no_effect("dispatch.step_s", why))
    for model in ("oracle", "online"):
        section = getattr(sharing, model)
        if section.k > getattr(usual, model).k and not section.delays_s:
            why = f"the {model.capitalize()} model is not computed. Give {model}.delays_s"
            checks.append(_no_effect(f"{model}.k", why))
    if sharing.windows.delay_s != usual.windows.delay_s and not sharing.windows.windows_s:
        checks.append(_no_effect("windows.delay_s", "no windows are compared. Give windows.windows_s"))
    return checks


def unused_by_one_setting(keys: Iterable[str]) -> list[Check]:
    """Warn of dotted `keys` that list a study's settings, where a command computes just one."""
    lists = tuple(f"sharing.{section}" for section in ("oracle", "online", "dispatch", "windows"))
    why = "this command computes one setting. Use --delay, --window, --step and --k"
    return [_no_effect(key.removeprefix("sharing."), why) for key in keys if key.startswith(lists)]


def _no_effect(key: str, why: str) -> Check:
    return Check.warning("unused-setting", f"sharing.{key} had no effect: {why}, or leave the option out.")
