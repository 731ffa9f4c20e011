"""Checks for keys of the config that were given and reach no result."""

from collections.abc import Collection, Iterable

from shareability.checks import Check
from shareability.common.settings import Settings
from shareability.config import Config
from shareability.sharing.unused import unused_fare_keys, unused_in_study

PREPARATION_KEYS = ("name", "seed", "streets", "trips", "travel")
"""The keys that every command uses."""


def unused_by_study(config: Config, *, has_passengers: bool) -> list[Check]:
    """Warn of the keys that bear on nothing that the study computes."""
    others = [config.headline_rules()]
    if config.larger_rides.enabled:
        others.append(config.rules(0, k=config.larger_rides.k))
    checks = unused_in_study(config.sharing, has_passengers=has_passengers, others=others)
    checks += unused_fare_keys(config.fares)
    for name, section in config:
        if not isinstance(section, Settings) or getattr(section, "enabled", True):
            continue
        for key in _changed_keys(section):
            message = f"{name}.{key} had no effect, because {name}.enabled is false."
            checks.append(Check.note("unused-setting", message))
    if not config.is_synthetic:
        for key in _changed_keys(config.demo):
            message = f"demo.{key} had no effect, because the study has trips of its own. Leave it out."
            checks.append(Check.warning("unused-setting", message))
    return checks


def unused_by_command(assignments: Iterable[str], used: Collection[str]) -> list[Check]:
    """Warn of each `--set KEY=VALUE` whose key is not one of the `used` keys or in one of those sections."""
    prefixes = tuple(f"{key}." for key in (*PREPARATION_KEYS, *used))
    keys = [assignment.partition("=")[0].strip().lower() for assignment in assignments]
    return [
        Check.warning(
            "unused-setting",
            f"{key} had no effect on this command. Leave it out, or use it with `shareability run`.",
        )
        for key in keys
        if not f"{key}.".startswith(prefixes)
    ]


def _changed_keys(section: Settings) -> list[str]:
    fields = type(section).model_fields
    return [key for key, value in section if key != "enabled" and value != fields[key].default]
