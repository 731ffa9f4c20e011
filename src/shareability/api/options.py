"""Give a function the keys of a section of the config as options, and name the nearest to a misspelt one."""

import difflib
import functools
import inspect
from collections.abc import Callable, Collection
from typing import Any, ParamSpec, TypeVar

from pydantic.fields import FieldInfo

from shareability.common.settings import Settings
from shareability.config import Config
from shareability.errors import InputError
from shareability.service.settings import Operation, ServiceSettings
from shareability.sharing.settings import SharingSettings
from shareability.streets.settings import StreetSettings
from shareability.travel.settings import TravelSettings
from shareability.trips.settings import TripSettings

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def _fields(section: type[Settings], *, but: Collection[str] = ()) -> dict[str, FieldInfo]:
    return {name: field for name, field in section.model_fields.items() if name not in but}


OPTIONS = {
    "StreetOptions": _fields(StreetSettings, but=("source", "boundary")),
    "TripOptions": _fields(TripSettings, but=("files",)),
    "TravelOptions": _fields(TravelSettings),
    "SharingOptions": {
        name: field
        for name, field in _fields(SharingSettings).items()
        if not isinstance(field.default, Settings)
    }
    | {"fares": Config.model_fields["fares"]},
    "ServiceOptions": _fields(Operation, but=("dispatcher",)),
    "FleetOptions": _fields(ServiceSettings, but=("enabled", "vehicles", "capacities")) | _fields(Operation),
}
"""By the name of its `TypedDict` in `typed.py`, the keys of each `**options`."""


class OptionError(InputError, TypeError):
    """A function was given an option that it does not have."""


def public(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Refuse unknown options, and list those of `**options` in the signature and the docstring.

    Type checkers read the `TypedDict`. Jupyter and `help` read these.
    """
    signature = inspect.signature(function)
    named = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
    rest = [each for each in signature.parameters.values() if each.kind is each.VAR_KEYWORD]
    fields = OPTIONS[rest[0].annotation.__args__[0].__name__] if rest else {}
    known = [each.name for each in named if each.name != "self"] + list(fields)

    @functools.wraps(function)
    def checked(*arguments: Arguments.args, **options: Arguments.kwargs) -> Returned:
        for name in options:
            # As in the config, a key's letter case is forgiven.
            if name not in known and name.lower() not in fields:
                raise OptionError(f"{function.__name__}: there is no option {name}. {nearest(name, known)}")
        return function(*arguments, **options)

    keys = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default_of(field))
        for name, field in fields.items()
    ]
    checked.__signature__ = signature.replace(parameters=[*named, *keys, *rest])  # type: ignore[attr-defined]
    if fields and function.__doc__:
        listed = (f"{name}\n    {meaning_of(field)}" for name, field in fields.items())
        checked.__doc__ = "\n".join(
            [inspect.cleandoc(function.__doc__), "", "Other Parameters", "-" * 16, *listed]
        )
    return checked


def default_of(field: FieldInfo) -> Any:
    """Return the default of a key. The default of a section is an empty dict."""
    return {} if isinstance(field.default, Settings) else field.default


def meaning_of(field: FieldInfo) -> str:
    """Return the description of a key on one line. The description of a section names its keys."""
    if not isinstance(field.default, Settings):
        return " ".join((field.description or "").split())
    section = type(field.default)
    return f"{(section.__doc__ or '').splitlines()[0]} A dict with any of {', '.join(section.model_fields)}."


def nearest(name: object, known: Collection[str]) -> str:
    """Return a sentence that suggests the nearest of `known`, or else lists all of them."""
    typed = str(name).lower()
    close = difflib.get_close_matches(typed, known, n=1) or [each for each in known if typed in each]
    return f"Did you mean {' or '.join(close)}?" if close else f"Choose from {', '.join(known)}."
