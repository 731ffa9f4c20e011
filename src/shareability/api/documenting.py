"""The two files that are written from the interface: its reference, and the types of its options."""

import functools
import inspect
import itertools
import re
import textwrap
import types
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import shareability
from shareability.api.options import OPTIONS, meaning_of

_TYPED = '''# Written by `make generated`.
# ruff: noqa: E501
# fmt: off
"""The keys of each `**options`, for editors and type checkers."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypedDict
'''
_INTRODUCTION = """# Python reference

`make generated` writes this page from the docstrings. [Python](python.md) shows how the parts fit together.
The classes that `shareability` does not export are reached through the functions that return them.
"""
_SECTION = re.compile(r"^(\w[\w ]*)\n-+$", re.MULTILINE)
_ENTRY = re.compile(r"^(\S.*)((?:\n +.*)*)", re.MULTILINE)


def typed_options() -> str:
    """The module `typed.py`."""
    lines = [_TYPED]
    for name, fields in OPTIONS.items():
        lines += ["", f"class {name}(TypedDict, total=False):"]
        for key, field in fields.items():
            # The config has only text for the name of a file.
            lines.append(f"    {key}: {'Path | ' * (key == 'zones')}{_type(field.annotation)}")
            lines.append(f'    """{meaning_of(field)}"""')
        lines.append("")
    return "\n".join(lines)


def reference() -> str:
    """The page `docs/api.md`."""
    from shareability.api import choices, live, planning, showing, studies, sweeps
    from shareability.checks import Check
    from shareability.service import step

    exported = [getattr(shareability, name) for name in shareability._MODULES]
    errors = [each for each in exported if inspect.isclass(each) and issubclass(each, Exception)]
    groups: dict[str, list[Any]] = {
        "Functions": [each for each in exported if inspect.isfunction(each)],
        "Results": [
            *(
                shareability.StreetNetwork,
                shareability.ShareabilityNetwork,
                shareability.Rides,
                showing.Result,
            ),
            *(sweeps.Curve, sweeps.Saturation, sweeps.Structure, sweeps.Scaling),
            *(choices.SavingByK, choices.MoneyByDiscount),
            *(planning.Fleet, planning.Traffic, planning.Delays, live.Service, live.Fleets, studies.Study),
        ],
        "A dispatcher of your own": [step.Dispatcher, step.Step, step.Request, step.Cab, step.Stop],
        "Checks and errors": [Check, *errors],
    }
    parts = [_INTRODUCTION.strip()]
    for title, things in groups.items():
        parts += [
            f"## {title}",
            " · ".join(f"[`{each.__name__}`](#{each.__name__.lower()})" for each in things),
        ]
        for thing in things:
            parts += [
                f"### {thing.__name__}",
                *(_class(thing, showing.Result) if inspect.isclass(thing) else _function(thing)),
            ]
    return "\n\n".join(parts) + "\n"


def _type(annotation: Any) -> str:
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


def _function(function: Any) -> Iterator[str]:
    call = textwrap.fill(
        function.__name__ + _call(function), 100, subsequent_indent="    ", break_on_hyphens=False
    )
    yield f"```python\n{call}\n```"
    yield from _markdown(function)


def _call(function: Any) -> str:
    signature = inspect.signature(function)
    taken = [
        each
        for each in signature.parameters.values()
        if each.name != "self" and each.kind is not each.VAR_KEYWORD
    ]
    plain = [each.replace(annotation=each.empty) for each in taken]
    return str(inspect.Signature(plain))


def _class(kind: type, common: type) -> Iterator[str]:
    yield from _markdown(kind)
    is_result = issubclass(kind, common) and kind is not common
    if is_result:
        yield f"It has all that a [`{common.__name__}`](#{common.__name__.lower()}) has."
    if hasattr(kind, "_fields"):
        yield "Fields: " + ", ".join(f"`{name}`" for name in kind._fields) + "."
    ours = [base for base in kind.__mro__ if base.__module__.startswith("shareability")]
    members = {
        name: each for base in ours[: 1 if is_result else None][::-1] for name, each in vars(base).items()
    }
    for name, member in members.items():
        if name.startswith("_") and name != "__call__":
            continue
        if inspect.isfunction(member):
            yield from (f"#### `{name}{_call(member)}`", *_markdown(member))
        elif isinstance(member, property | functools.cached_property):
            yield from (f"#### `{name}`", *_markdown(member))


def _markdown(thing: Any) -> Iterator[str]:
    """A docstring in numpy's style, with a table for each list of names."""
    prose, *sections = _SECTION.split(inspect.getdoc(thing) or "")
    yield prose.strip()
    titled = zip(sections[::2], sections[1::2], strict=True)
    for title, body in sorted(titled, key=lambda section: not section[0].endswith("Parameters")):
        entries = [(name, " ".join(words.split())) for name, words in _ENTRY.findall(body)]
        if title in ("Parameters", "Other Parameters", "Attributes"):
            heading = {"Parameters": "Parameter", "Other Parameters": "Option", "Attributes": "Attribute"}[
                title
            ]
            rows = (
                f"| `{name.replace(', ', '`, `')}` | {words.replace('|', '&#124;')} |"
                for name, words in entries
            )
            yield "\n".join(itertools.chain([f"| {heading} | Meaning |", "|---|---|"], rows))
        else:
            yield f"{title} " + " ".join(
                f"`{name}`{': ' if words else '.'}{words}" for name, words in entries
            )
