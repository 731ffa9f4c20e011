"""Walk through XML without fetching a DTD or expanding entities."""

import re
from collections.abc import Callable
from typing import IO
from xml.parsers import expat

from shareability.errors import InputError
from shareability.files.unpacking import damaged


def root_name(head: str) -> str | None:
    """Return the name of the first element in the start of a document, or None if it is not XML."""
    text = re.sub(r"(?s)<!--.*?-->", "", head).lstrip()
    found = re.search(r"<(?:\w+:)?([A-Za-z][\w.-]*)[\s>/]", text) if text.startswith("<") else None
    return found[1] if found else None


def walk_xml(
    stream: IO[bytes],
    name: str,
    on_element: Callable[[str, dict[str, str]], None],
    on_text: Callable[[str], None] | None = None,
) -> None:
    """Call `on_element` with each element's name and attributes, and `on_text` with the text between tags."""

    def refuse(*_: object) -> None:
        raise entities_refused(name)

    # expat loads nothing from outside unless it is given a handler that does.
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse
    parser.StartElementHandler = on_element
    parser.CharacterDataHandler = on_text
    try:
        parser.ParseFile(stream)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise damaged(name, error) from error


def entities_refused(name: str) -> InputError:
    """Build the error for a document that declares entities."""
    return InputError(f"{name}: declares XML entities, which are not expanded. Export it without them.")
