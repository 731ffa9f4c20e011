"""Spell out a config's scenarios, each as a config of its own for every seed."""

import difflib
import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from shareability.config import Config, all_keys, chosen_keys, parse_config, with_key
from shareability.errors import InputError, TooLargeError

AS_CONFIGURED = "as configured"
TRAVEL_TIME_CHANGE = 0.15
BOARDING_CHANGE_S = 30
_FIXED_KEYS = {
    "name": "All scenarios belong to one study",
    "seed": "List the seeds in scenarios.seeds",
    "scenarios": "A scenario cannot have scenarios",
}


@dataclass(frozen=True)
class Scenario:
    """The study with some keys changed."""

    name: str
    changes: Mapping[str, Any]
    """The keys that it sets, by their dotted names."""
    configs: tuple[Config, ...]
    """Its whole config with each seed."""

    def value_of(self, key: str) -> Any:
        """Return the value that a dotted key has in this scenario, as a plain value."""
        value: Any = self.configs[0].model_dump(mode="json")
        # These two keys may be unset, and then follow from the section `sharing`.
        rules = self.configs[0].headline_rules()
        value["headline"] |= {"model": rules.model, "delay_s": rules.delay_s}
        for name in key.split("."):
            value = value[name]
        return value


def scenarios_of(config: Config) -> list[Scenario]:
    """Return the named scenarios crossed with the grid. Refuse a wrong key or value, or too many runs."""
    settings = config.scenarios
    named = {name: _dotted(changes, f"scenarios.named.{name}") for name, changes in settings.named.items()}
    grid = {
        key: _grid_values(key, values) for key, values in _dotted(settings.grid, "scenarios.grid").items()
    }
    _refuse_too_many(config, max(len(named), 1) * math.prod(map(len, grid.values())))
    scenarios = []
    for (name, changes), values in itertools.product(
        (named or {"": {}}).items(), itertools.product(*grid.values())
    ):
        if clashing := changes.keys() & grid.keys():
            raise InputError(
                f"scenarios.named.{name}: sets {min(clashing)}, which scenarios.grid varies too. Set it in "
                f"one."
            )
        cell = dict(zip(grid, values, strict=True))
        parts = [name, *(f"{key}={as_text(value)}" for key, value in cell.items())]
        scenarios.append(_scenario(config, ", ".join(filter(None, parts)) or AS_CONFIGURED, changes | cell))
    return scenarios


def sensitivity_scenarios(config: Config) -> list[Scenario]:
    """Return the study as it is configured, and then with each doubted assumption lowered and raised."""
    factor, willing, boarding_s = (
        config.travel.time_factor,
        config.sharing.willing_share,
        config.sharing.boarding_s,
    )
    variations = [
        (
            f"Travel times {TRAVEL_TIME_CHANGE:.0%} shorter",
            "travel.time_factor",
            factor * (1 - TRAVEL_TIME_CHANGE),
        ),
        (
            f"Travel times {TRAVEL_TIME_CHANGE:.0%} longer",
            "travel.time_factor",
            factor * (1 + TRAVEL_TIME_CHANGE),
        ),
    ]
    for share in (willing / 2, (1 + willing) / 2):
        if share != willing:
            variations.append((f"{100 * share:g}% of riders willing", "sharing.willing_share", share))
    for seconds in (max(boarding_s - BOARDING_CHANGE_S, 0), boarding_s + BOARDING_CHANGE_S):
        if seconds != boarding_s:
            variations.append((f"Stops of {seconds} s", "sharing.boarding_s", seconds))
    _refuse_too_many(config, 1 + len(variations))
    varied = [_scenario(config, name, {key: round(value, 6)}) for name, key, value in variations]
    return [_scenario(config, AS_CONFIGURED, {}), *varied]


def as_text(value: Any) -> str:
    """Write a value of the config much as YAML would."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_text, value))}]"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {as_text(each)}" for key, each in value.items()) + "}"
    return (
        {None: "null", True: "true", False: "false"}[value] if isinstance(value, bool | None) else str(value)
    )


def _scenario(config: Config, name: str, changes: Mapping[str, Any]) -> Scenario:
    keys = chosen_keys(config)
    keys.pop("scenarios", None)
    for key, value in changes.items():
        keys = with_key(keys, key, value)
    seeds = config.scenarios.seeds or (config.seed,)
    configs = tuple(parse_config(keys | {"seed": seed}, f"The scenario '{name}'") for seed in seeds)
    return Scenario(name, changes, configs)


def _dotted(changes: Mapping[str, Any], source: str, prefix: str = "") -> dict[str, Any]:
    """Return the keys by their dotted names, whether they were written so or in sections."""
    known, dotted = [key for key, _ in all_keys()], {}
    for typed, value in changes.items():
        key = prefix + str(typed).strip().lower()
        if cure := _FIXED_KEYS.get(key.partition(".")[0]):
            raise InputError(f"{source}: {key} cannot be varied. {cure}.")
        inside = [each for each in known if each.startswith(f"{key}.")]
        if key in known:
            dotted[key] = value
        elif inside and isinstance(value, Mapping):
            dotted |= _dotted(value, source, f"{key}.")
        elif inside:
            raise InputError(
                f"{source}: {key} is a section, not a value. Vary its keys, such as {inside[0]}."
            )
        else:
            nearest = [each for each in known if each.endswith(f".{key}")] or difflib.get_close_matches(
                key, known, n=1
            )
            cure = (
                f"Did you mean {' or '.join(nearest)}?"
                if nearest
                else "The manual lists every key of the config."
            )
            raise InputError(f"{source}: there is no key {key}. {cure}")
    return dotted


def _grid_values(key: str, given: Any) -> list[Any]:
    values = list(given) if isinstance(given, list | tuple | range) else [given]
    if not values:
        raise InputError(f"scenarios.grid: {key} has no values. List some, or leave the key out.")
    return [value for place, value in enumerate(values) if value not in values[:place]]


def _refuse_too_many(config: Config, scenarios: int) -> None:
    seeds, most = len(config.scenarios.seeds) or 1, config.scenarios.max_runs
    if scenarios * seeds > most:
        raise TooLargeError(
            f"scenarios: {scenarios:,} scenarios times {seeds:,} seeds are {scenarios * seeds:,} runs of "
            f"every day, past the limit of {most:,}. List fewer values, or raise scenarios.max_runs."
        )
