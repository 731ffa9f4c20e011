"""Which networks of pairs one job computes together.

The links at a shorter delay are among those at a longer one, so a job that takes many delays finds most links
only once. Snakemake reruns a job whole, so networks share a job only if they are stored for the same days: a
new delay is stored for none, and gets a job of its own.
"""

import os
import re
from collections import defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from shareability.sharing.rules import SharingRules
from shareability.sharing.settings import SharingSettings

PLAN_VARIABLE = "SHAREABILITY_BATCHES"
"""Tells a cluster's jobs, which read the workflow again when more is stored, how it was planned."""
MOST_PARTS = 4


class Batch(NamedTuple):
    """One rule's work."""

    networks: list[str]
    """Their names, the widest first."""
    variants: list[dict[str, Any]]
    """The settings that are solved on each, less the delay and window. They do not tell which networks share
    the job, so Snakemake sees no change when that does."""


def network_name(rules: SharingRules) -> str:
    """The name that all settings with the same pairs share. It is a folder in `matchings/`."""
    if rules.window_s is None:
        return f"oracle-delay{rules.delay_s}"
    return f"online-delay{rules.delay_s}-window{rules.window_s}"


def limits_of(network: str) -> dict[str, Any]:
    """The `delay_s` and `window_s` that a network is named after."""
    delay_s, *window_s = map(int, re.findall(r"\d+", network))
    return {"delay_s": delay_s, "window_s": window_s[0] if window_s else None}


def plan_batches(sharing: SharingSettings, matchings: Path, *, cores: int) -> str:
    """The number of each network's batch, given what `matchings` holds. More cores get more batches."""
    alike: dict[object, list[str]] = defaultdict(list)
    networks = _variants(sharing)
    for network, variants in networks.items():
        stored = frozenset(os.listdir(matchings / network) if (matchings / network).is_dir() else ())  # noqa: PTH208
        alike[limits_of(network)["window_s"] is None, repr(variants), stored].append(network)
    parts = min(max(cores // 2, 1), MOST_PARTS)
    batches = [group[part::parts] for group in alike.values() for part in range(min(parts, len(group)))]
    number = {network: number for number, batch in enumerate(batches) for network in batch}
    return ".".join(str(number[network]) for network in networks)


def batches_of(sharing: SharingSettings, plan: str) -> dict[str, Batch]:
    """By the name of its rule, each batch of a `plan_batches`."""
    batches: dict[str, Batch] = {}
    for (network, variants), number in zip(
        _variants(sharing).items(), map(int, plan.split(".")), strict=True
    ):
        rule = f"match_trips_{number + 1}" if number else "match_trips"
        batches.setdefault(rule, Batch([], variants)).networks.append(network)
    return batches


def _variants(sharing: SharingSettings) -> dict[str, list[dict[str, Any]]]:
    every = dict.fromkeys(sharing.main_rules() + sharing.window_rules())
    variants = defaultdict(list)
    for rules in sorted(
        every, key=lambda rules: (rules.window_s is not None, -rules.delay_s, -(rules.window_s or 0))
    ):
        options = {key: value for key, value in asdict(rules).items() if key not in ("delay_s", "window_s")}
        variants[network_name(rules)].append(options)
    return variants
