"""Write `api/typed.py`, which gives editors and type checkers the keys of each function's options."""

import types
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from shareability.api.options import OPTIONS, meaning_of

_TYPED = '''# Written by `make generated`.
# ruff: noqa: E501
# fmt: off
"""The keys of each `**options`, for editors and type checkers."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypedDict
'''


def typed_options() -> str:
    """Return the source of the module `typed.py`."""
    lines = [_TYPED]
    for name, fields in OPTIONS.items():
        lines += ["", f"class {name}(TypedDict, total=False):"]
        for key, field in fields.items():
            # The config has only text for the name of a file.
            lines.append(f"    {key}: {'Path | ' * (key == 'zones')}{_type(field.annotation)}")
            lines.append(f'    """{meaning_of(field)}"""')
        lines.append("")
    return "\n".join(lines)


def _type(annotation: Any) -> str:
    """Spell the type that a caller may pass for a setting with this annotation."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _type(arguments[0])
    if origin in (Union, types.UnionType):
        return " | ".join(dict.fromkeys(map(_type, arguments)))
    if origin is Literal:
        return f"Literal[{', '.join(map(repr, arguments))}]".replace("'", '"')
    if origin in (tuple, list):
        return f"Sequence[{_type(arguments[0])}]"
    if annotation in (int, float, str, bool):
        return str(annotation.__name__)
    if annotation is types.NoneType:
        return "None"
    return "Mapping[str, Any]" if origin in (dict, Mapping) or hasattr(annotation, "model_fields") else "Any"
