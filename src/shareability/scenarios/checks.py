"""Bring the checks of all scenarios into one list."""

import re
from collections.abc import Iterable, Mapping

from shareability.checks import Check, in_order


def label_checks(checks_by_scenario: Mapping[str, Iterable[Check]]) -> list[Check]:
    """Return each finding once. One that only some scenarios raise says which.

    Checks that differ only in their numbers, as those of two seeds do, count as one finding.
    """
    findings: dict[tuple[str, str, str], tuple[Check, dict[str, None]]] = {}
    for scenario, checks in checks_by_scenario.items():
        for check in checks:
            finding = check.id, check.level, re.sub(r"\d[\d,.]*", "", check.message)
            findings.setdefault(finding, (check, {}))[1][scenario] = None
    labelled = []
    for check, scenarios in findings.values():
        if len(scenarios) < len(checks_by_scenario):
            first, *others = scenarios
            where = f"In the scenario '{first}'" + (f" and {len(others)} more" if others else "")
            check = check.model_copy(update={"message": f"{where}: {check.message}"})
        labelled.append(check)
    return in_order(labelled)
