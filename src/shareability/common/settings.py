"""The base of every section of the config. Each stage defines its own section beside its code."""

from pydantic import BaseModel, ConfigDict


class Settings(BaseModel):
    """Immutable, closed to unknown keys, and documented by the docstring under each field."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", use_attribute_docstrings=True, allow_inf_nan=False, validate_default=True
    )
