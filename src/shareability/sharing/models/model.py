"""What a model of sharing consists of."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from shareability.common.arrays import Int32s
    from shareability.matching.graph import Graph
    from shareability.sharing.network import LinkedTrips
    from shareability.sharing.rules import SharingRules
    from shareability.sharing.settings import SharingSettings

Match = Callable[["Graph"], "Int32s"]
"""Gives each node's mate in the best matching of a graph, by the chosen objective."""
Choose = Callable[["LinkedTrips", Match], "Int32s"]


@dataclass(frozen=True, kw_only=True)
class Model:
    """What is known of the trips when rides are chosen, and how they are chosen."""

    name: str
    knows: str
    """Completes "Rides are chosen with ...". It may use the fields of `SharingRules` in braces."""
    colours: tuple[str, ...]
    """In figures, for k = 2 and k = 3."""
    line: Literal["solid", "dashed", "dotted"]
    fits: Callable[["SharingRules"], bool] = lambda _: False
    """Whether rules that name no model mean this one."""
    settings: Callable[["SharingSettings"], list["SharingRules"]]
    """The settings at which a study computes it."""
    choose: Choose | None = None
    """Each trip's mate. None matches the whole network at once, which also proves the rides the best."""

    @property
    def title(self) -> str:
        """The name as prose has it."""
        return self.name.capitalize()
