"""Keep or drop links by the values of any column or tag, as `streets.keep` and `streets.drop` ask."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from shareability.streets.access import stretches
from shareability.streets.context import MapContext
from shareability.streets.settings import StreetSettings

BLANK = "blank"
"""In the config, this word stands for an empty cell."""
STEP = "apply streets.keep and streets.drop"


class LinkFilter(NamedTuple):
    """One entry of `streets.keep` or `streets.drop`."""

    key: str
    """Either "keep" or "drop"."""
    column: str
    values: frozenset[str]

    def passes(self, cell: str | None) -> bool:
        """Whether a link with this cell stays. Of an edge that joins several ways, each must pass."""
        listed = [plain_word(stretch) in self.values for stretch in stretches(cell or "")]
        return all(listed) if self.key == "keep" else not any(listed)

    def warn_of_absent_values(self, cells: Iterable[str | None], context: MapContext) -> None:
        """Warn of listed values that no link has, since they are probably misspelt."""
        context.used.add(self.key)
        found = {plain_word(stretch) for cell in cells for stretch in stretches(cell or "")}
        if absent := sorted(self.values - found):
            context.warn(
                "unused-setting",
                f"streets.{self.key} lists {', '.join(absent)} for '{self.column}', but no link has that "
                f"value. The values there include {', '.join(sorted(found)[:12])}.",
            )


def link_filters(settings: StreetSettings) -> list[LinkFilter]:
    """List the filters that the settings ask for."""
    return [
        LinkFilter(key, column, _plain_words(values))
        for key, entries in (("keep", settings.keep), ("drop", settings.drop))
        for column, values in entries.items()
    ]


def plain_word(cell: str) -> str:
    """Spell a value in one way, whatever its letter case, and whether it is 1 or 1.0, or yes or true."""
    word = re.sub(r"^(-?\d+)\.0+$", r"\1", cell.strip().lower())
    return {"true": "yes", "false": "no", "": BLANK}.get(word, word)


def _plain_words(values: Collection[str]) -> frozenset[str]:
    return frozenset(map(plain_word, values))
