"""A stage of a study, and the digest that tells whether its stored results still hold."""

import dataclasses
import functools
import hashlib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from shareability.files import datasets
from shareability.study.checksums import checksum
from shareability.study.code_digest import code_digest
from shareability.study.inputs import files_of_dataset


@dataclass(frozen=True, eq=False)
class Stage:
    """One step of a study. Its results depend on its settings, its code and its upstream stages alone."""

    name: str
    script: str
    """The name of the script in `scripts/` that runs it."""
    settings: Any = None
    """What the script is given: plain values, dataclasses and sections of the config."""
    upstream: tuple["Stage", ...] = ()
    modules: tuple[str, ...] = ()
    """The modules that the script finds by name, where it would otherwise import them."""

    @functools.cached_property
    def description(self) -> dict[str, Any]:
        """Everything that the results depend on, as plain values."""
        return {
            "stage": self.name,
            "settings": describe(self.settings),
            "code": code_digest(self.script, self.modules),
            "upstream": {stage.name: stage.digest for stage in self.upstream},
        }

    @functools.cached_property
    def digest(self) -> str:
        """Two stages with the same digest have the same results."""
        return hashlib.sha256(json.dumps(self.description, sort_keys=True).encode()).hexdigest()[:16]


def describe(value: Any, *, is_in_config: bool = False) -> Any:
    """Turn settings into plain values. A key of the config that names a file brings that file's checksum."""
    if isinstance(value, BaseModel):
        keys = {key: describe(each, is_in_config=True) for key, each in value}
        # A few keys mean more when they are stated than when they are left at their default.
        stated = [key for key, each in value if key in value.model_fields_set and not _is_section(each)]
        return keys | {"stated": stated}
    if dataclasses.is_dataclass(value):
        return {field.name: describe(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        # As pairs, because the order of the keys can matter.
        return [[str(key), describe(each, is_in_config=is_in_config)] for key, each in value.items()]
    if isinstance(value, list | tuple):
        return [describe(each, is_in_config=is_in_config) for each in value]
    if is_in_config and isinstance(value, str | Path) and (contents := _contents_of(str(value))):
        return {"file": str(value), "sha256": contents}
    return value if isinstance(value, str | int | float | None) else str(value)


def _is_section(value: object) -> bool:
    return isinstance(value, BaseModel)


def _contents_of(name: str) -> list[str]:
    """Return the checksums of the file, shapefile or data set that `name` stands for, if any."""
    if name.startswith(datasets.PREFIX):
        return [file.content for file in files_of_dataset(name)]
    path = datasets.resolve(name)
    # Path's own methods raise for a text that is too long to be a name.
    if name and os.path.isdir(path) and any(path.glob("*.[sS][hH][pP]")):  # noqa: PTH112
        return [checksum(file) for file in sorted(path.iterdir()) if file.is_file()]
    if not os.path.isfile(path):  # noqa: PTH113
        return []
    if path.suffix.lower() != ".shp":
        return [checksum(path)]
    from shareability.files.shapes import shapefile_parts

    return [checksum(part) for part in shapefile_parts(path)]
