"""The config of a study. Each stage defines its own section; this module joins and checks them."""

import difflib
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, Self, TypeVar, get_args

import yaml
from pydantic import Field, ValidationError, field_validator, model_validator
from pydantic.fields import FieldInfo

from shareability.analysis.settings import (
    ComparisonSettings,
    DistrictSettings,
    FleetSettings,
    OccupancySettings,
    PassengerSettings,
    ReliabilitySettings,
    SaturationSettings,
    ScalingSettings,
    StructureSettings,
    TrafficSettings,
)
from shareability.common.settings import Settings
from shareability.demo.settings import DemoSettings
from shareability.errors import InputError
from shareability.files.text import read_text
from shareability.scenarios.settings import ScenarioSettings
from shareability.service.settings import ServiceSettings
from shareability.sharing.fare_settings import FareSettings
from shareability.sharing.rules import FareRules, SharingRules
from shareability.sharing.settings import HEADLINE_DELAY_S, Delay, LargerRideSettings, SharingSettings
from shareability.streets.settings import StreetSettings
from shareability.travel.settings import TravelSettings
from shareability.trips.settings import AdjustSettings, TripSettings

Section = TypeVar("Section", bound=Settings)

# One folder name that means nothing to a shell or to Snakemake.
_NAME = re.compile(r"\w([\w .-]{0,98}\w)?")


class FigureSettings(Settings):
    """How figures are saved."""

    dpi: int = Field(default=200, ge=30, le=1200)
    """The resolution of the PNG files."""
    paper: bool = True
    """Whether to draw the paper's own figures: Figs. 1 to 3, S1 to S3 and Table S1."""


class HeadlineSettings(Settings):
    """The setting that the report leads with, and that kilometres, delays, cabs and scenarios describe."""

    model: Literal["oracle", "online", "dispatch"] | None = None
    """Unset, it is the Online model if the study computes that, and else the Oracle model."""
    delay_s: Delay | None = None
    """The delay Δ. Unset, it is the one of the model's delays that is nearest to five minutes."""
    k: int = Field(default=2, ge=2, le=10)
    """The most trips in one ride."""


class Config(Settings):
    """A study: its data, and what to compute from it."""

    name: str = "demo"
    """Results go to `results/NAME/`. Unset, it is `demo`, or `study` if the config names its own data."""
    seed: int = Field(default=0, ge=0, lt=2**24)
    """Decides everything that is drawn at random."""
    headline: HeadlineSettings = HeadlineSettings()
    demo: DemoSettings = DemoSettings()
    streets: StreetSettings = StreetSettings()
    trips: TripSettings = TripSettings()
    travel: TravelSettings = TravelSettings()
    sharing: SharingSettings = SharingSettings()
    larger_rides: LargerRideSettings = LargerRideSettings()
    fares: FareSettings = FareSettings()
    saturation: SaturationSettings = SaturationSettings()
    structure: StructureSettings = StructureSettings()
    occupancy: OccupancySettings = OccupancySettings()
    comparison: ComparisonSettings = ComparisonSettings()
    fleet: FleetSettings = FleetSettings()
    service: ServiceSettings = ServiceSettings()
    traffic: TrafficSettings = TrafficSettings()
    passengers: PassengerSettings = PassengerSettings()
    reliability: ReliabilitySettings = ReliabilitySettings()
    scaling: ScalingSettings = ScalingSettings()
    districts: DistrictSettings = DistrictSettings()
    scenarios: ScenarioSettings = ScenarioSettings()
    figures: FigureSettings = FigureSettings()

    @property
    def is_synthetic(self) -> bool:
        """Whether the study runs on the generated city."""
        return not self.trips.files

    def trip_settings(self) -> TripSettings:
        """Return the section `trips`. The synthetic city lies at sea, so it is given a time zone."""
        if self.is_synthetic and self.trips.time_zone is None:
            return self.trips.model_copy(update={"time_zone": "UTC"})
        return self.trips

    def fare_rules(self) -> FareRules | None:
        """Return the fares and the costs, or None if `fares` is off."""
        return self.fares.rules(has_named_column=self.trips.prefers_recorded_fares)

    def fares_in_choice(self) -> FareRules | None:
        """Return the fares by which riders choose outside the sweep of discounts, if they do."""
        return None if self.fares.sweep_only else self.fare_rules()

    def rules(self, delay_s: int, window_s: int | None = None, *, k: int = 2) -> SharingRules:
        """Return the rules at one delay and window, with the options of `sharing` and `fares`."""
        return self.sharing.rules(delay_s, window_s, k=k, fares=self.fares_in_choice())

    def headline_rules(self, *, with_fares: bool = False) -> SharingRules:
        """Return the headline setting. `with_fares`, it has the fares even if they are for the sweep only."""
        sharing, headline = self.sharing, self.headline
        model = headline.model or ("online" if sharing.online.delays_s else "oracle")
        delay_s = headline.delay_s
        if delay_s is None:
            delays_s = sharing.oracle.delays_s if model == "oracle" else sharing.online.delays_s
            delay_s = min(delays_s, key=lambda each: abs(each - HEADLINE_DELAY_S), default=HEADLINE_DELAY_S)
        window_s = None if model == "oracle" else sharing.online.window_s
        fares = self.fare_rules() if with_fares else self.fares_in_choice()
        rules = sharing.rules(delay_s, window_s, k=headline.k, fares=fares)
        if model == "dispatch":
            return replace(rules, step_s=sharing.dispatch.step_s or sharing.online.window_s)
        return rules

    def main_rules(self) -> list[SharingRules]:
        """Return the settings of `sharing.csv`: those that `sharing` lists, and the headline setting."""
        return list(dict.fromkeys([*self.sharing.main_rules(self.fares_in_choice()), self.headline_rules()]))

    def restricted_to(self, sections: Collection[str]) -> Self:
        """Return a copy that lacks all other sections, so that none of them can be read unnoticed."""
        restricted = self.model_copy()
        for name in set(type(self).model_fields) - set(sections):
            del vars(restricted)[name]
        return restricted

    @field_validator("name", mode="before")
    @classmethod
    def _check_name(cls, name: object) -> str:
        if name is None or not _NAME.fullmatch(str(name).strip()):
            raise ValueError(f"{name!r} cannot name a folder in results/. Use letters, digits, - and _")
        return str(name).strip()

    @model_validator(mode="after")
    def _check_data(self) -> Self:
        if self.trips.files and not self.streets.source:
            raise ValueError(
                "the trips need a map. Give one with --streets (streets.source), or let `--streets download` "
                "fetch the roads around them from OpenStreetMap, which sends only their bounding box"
            )
        if self.streets.source and not self.trips.files:
            raise ValueError(
                "a city needs both trips.files (--trips) and streets.source (--streets). Give both"
            )
        if self.comparison.enabled and (self.trips.scale != 1 or self.travel.time_factor != 1):
            raise ValueError(
                "the paper cannot be compared with scaled trips or travel times. Leave out comparison, or "
                "trips.scale and travel.time_factor"
            )
        if self.comparison.is_sample and (
            not self.saturation.enabled or self.trips.adjust != AdjustSettings()
        ):
            raise ValueError("comparison.is_sample compares saturation on unadjusted trips. Leave it out")
        try:
            self.headline_rules()
        except InputError as error:
            raise ValueError(f"headline: {str(error).removesuffix('.')}") from None
        return self


def read_config_file(path: str | Path) -> dict[str, Any]:
    """Return the keys of a YAML or JSON file, in whatever encoding it was saved."""
    try:
        text = read_text(Path(path)).expandtabs(2)
        _refuse_repeats(yaml.compose(text, yaml.SafeLoader), path)
        given = yaml.safe_load(text)
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        if isinstance(error, InputError):
            raise
        line = f", line {mark.line + 1}" if (mark := getattr(error, "problem_mark", None)) else ""
        problem = getattr(error, "problem", error)
        raise InputError(
            f"{path}{line}: is not YAML ({problem}). Check its indentation and quotes."
        ) from error
    if not isinstance(given, dict | None):
        raise InputError(f"{path}: is not a config. Write one `key: value` on each line.")
    return tidy(given or {}, str(path))


def parse_config(given: Mapping[str, Any], source: str = "The config") -> Config:
    """Check `given`, and fill in the defaults. `source` names it in messages."""
    config = parse_section(Config, given, source)
    # The demo shows every question, unless it has been made larger than that is quick for.
    is_small_demo = config.is_synthetic and config.demo.trips_per_day <= DemoSettings().trips_per_day
    if is_small_demo and not config.service.model_fields_set:
        config = config.model_copy(update={"service": ServiceSettings(busiest_hours=2)})
    is_named = config.is_synthetic or "name" in config.model_fields_set
    return config if is_named else config.model_copy(update={"name": "study"})


def parse_section(section: type[Section], given: Mapping[str, Any], source: str) -> Section:
    """Check the keys of one section, with a message of one sentence for the first that is wrong."""
    try:
        return section.model_validate(tidy(given, source, section))
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(part for part in first["loc"] if isinstance(part, str) and part.isidentifier())
        if first["type"] == "value_error":
            problem = f"{key}: {first['ctx']['error']}".removeprefix(": ")
        else:
            problem = f"{key} is {first['input']!r}. " + first["msg"].replace("Input", "It", 1)
        raise InputError(f"{source}: {problem}.") from None


def merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return `base` with `changes` applied, section by section."""
    merged = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = merge(base[key], value) if nested else value
    return merged


def with_key(keys: Mapping[str, Any], dotted: str, value: Any) -> dict[str, Any]:
    """Return `keys` with one key replaced, which is named with dots between its sections."""
    name, _, rest = dotted.partition(".")
    return {**keys, name: with_key(keys.get(name, {}), rest, value) if rest else value}


def chosen_keys(config: Config) -> dict[str, Any]:
    """Return the keys that were given, as plain values."""
    return {"name": config.name} | config.model_dump(mode="json", exclude_unset=True)


def all_keys(section: type[Settings] = Config, prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    """Yield every key that takes a value, with dots between its sections."""
    for name, field in section.model_fields.items():
        if isinstance(field.default, Settings):
            yield from all_keys(type(field.default), f"{prefix}{name}.")
        else:
            yield prefix + name, field


def tidy(
    given: Mapping[str, Any], source: str, section: type[Settings] = Config, prefix: str = ""
) -> dict[str, Any]:
    """Forgive letter case, stray spaces, empty sections and decimal commas, and refuse unknown keys."""
    keys = {}
    for typed, value in given.items():
        name = str(typed).strip().lower()
        if name not in section.model_fields:
            raise InputError(f"{source}: there is no key {prefix}{typed}. {_nearest(name, section, prefix)}")
        field = section.model_fields[name]
        if not isinstance(field.default, Settings):
            keys[name] = _tidy_value(value, field)
        elif isinstance(value, Mapping | None):
            keys[name] = tidy(value or {}, source, type(field.default), f"{prefix}{name}.")
        else:
            inside = ", ".join(type(field.default).model_fields)
            raise InputError(f"{source}: {prefix}{name} is a section, not a value. Below it, set {inside}.")
    return keys


def _refuse_repeats(node: yaml.Node | None, path: str | Path) -> None:
    # YAML would keep the last of them, and silently drop the rest.
    seen = set()
    for key, value in node.value if isinstance(node, yaml.MappingNode) else ():
        name = str(key.value).strip().lower()
        if name in seen:
            raise InputError(f"{path}, line {key.start_mark.line + 1}: sets {name} twice. Join the two.")
        seen.add(name)
        _refuse_repeats(value, path)


def _tidy_value(value: object, field: FieldInfo) -> object:
    if not isinstance(value, str):
        return value
    kinds = (field.annotation, *get_args(field.annotation))
    if float in kinds:
        return value.replace(",", ".")
    # Snakemake's --config passes nested values on as text.
    choices = {str(kind): kind for kind in kinds if isinstance(kind, str | int)}
    return choices.get(value.strip().lower(), value)


def _nearest(name: str, section: type[Settings], prefix: str) -> str:
    elsewhere = [key for key, _ in all_keys() if name in (key, key.rpartition(".")[2])]
    beside = [prefix + key for key in difflib.get_close_matches(name, section.model_fields, n=1)]
    if nearest := beside or elsewhere:
        return f"Did you mean {' or '.join(nearest)}?"
    return f"The keys here are {', '.join(section.model_fields)}."
