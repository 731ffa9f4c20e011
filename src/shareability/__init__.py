"""How much driving does pooling save, for how much delay?

    streets = shareability.read_streets("city.osm.pbf")
    trips = shareability.read_trips("trips.csv", streets)
    curve = shareability.sweep_delays(trips, streets, delays_s=[60, 120, 300], window_s=60)
    curve.plot()

The names in `__all__` keep working in later releases. The modules behind them may change.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shareability.api.choices import sweep_discounts, sweep_sizes
    from shareability.api.live import simulate, sweep_fleets
    from shareability.api.reading import StreetNetwork, estimate_times, read_streets, read_trips, write_demo
    from shareability.api.rides import Rides, ShareabilityNetwork, choose_rides, link_trips
    from shareability.api.scenarios import compare_scenarios
    from shareability.api.studies import open_study
    from shareability.api.sweeps import sweep_delays, sweep_demand
    from shareability.checks import CheckWarning
    from shareability.errors import CertificateError, InputError, ShareabilityError, TooLargeError
    from shareability.service.step import Dispatcher, DispatchError, Step

__version__: str
__all__ = [
    "CertificateError",
    "CheckWarning",
    "DispatchError",
    "Dispatcher",
    "InputError",
    "Rides",
    "ShareabilityError",
    "ShareabilityNetwork",
    "Step",
    "StreetNetwork",
    "TooLargeError",
    "choose_rides",
    "compare_scenarios",
    "estimate_times",
    "link_trips",
    "open_study",
    "read_streets",
    "read_trips",
    "simulate",
    "sweep_delays",
    "sweep_demand",
    "sweep_discounts",
    "sweep_fleets",
    "sweep_sizes",
    "write_demo",
]

_NAMES = {
    "api.reading": ("read_streets", "read_trips", "estimate_times", "write_demo", "StreetNetwork"),
    "api.sweeps": ("sweep_delays", "sweep_demand"),
    "api.choices": ("sweep_sizes", "sweep_discounts"),
    "api.rides": ("link_trips", "choose_rides", "ShareabilityNetwork", "Rides"),
    "api.live": ("simulate", "sweep_fleets"),
    "api.scenarios": ("compare_scenarios",),
    "api.studies": ("open_study",),
    "checks": ("CheckWarning",),
    "errors": ("ShareabilityError", "InputError", "TooLargeError", "CertificateError"),
    "service.step": ("Dispatcher", "Step", "DispatchError"),
}
_MODULES = {name: module for module, names in _NAMES.items() for name in names}


if not TYPE_CHECKING:  # A type checker would take any misspelt name for one that this supplies.

    def __getattr__(name: str) -> object:
        # numba and polars take a second to import, which `--help` and small jobs should not pay.
        if name in _MODULES:
            return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
        if name == "__version__":
            return importlib.import_module("importlib.metadata").version(__name__)
        close = importlib.import_module("difflib").get_close_matches(name, __all__, n=1)
        hint = f". Did you mean {close[0]}?" if close else ""
        raise AttributeError(f"module 'shareability' has no attribute {name!r}{hint}")


def __dir__() -> list[str]:
    return __all__
