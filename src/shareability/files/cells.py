"""Write any value of a feature or a graph as the text of one cell."""

import json
from typing import Any

import numpy as np


def cell_text(value: Any) -> str | None:
    """Convert a value to text. Lists and mappings become JSON, so that they can be parsed again."""
    if value is None:
        return None
    if isinstance(value, list | dict | np.ndarray):
        return json.dumps(value, ensure_ascii=False, skipkeys=True, default=_plain_value)
    return str(value)


def _plain_value(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)
