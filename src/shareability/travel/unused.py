"""Find the keys of `travel:` that the user set and that have no effect."""

from collections.abc import Collection

from shareability.checks import Check
from shareability.travel.settings import Method, TravelSettings


def unused_keys(settings: TravelSettings, method: Method, *, scored: Collection[str] = ()) -> list[Check]:
    """Warn of keys that affect neither the times of `method` nor the scores of the methods `scored`."""
    without_fitting = {"network"} if settings.speed_kmh is None else {"network", "constant"}
    is_fitted = bool({method, *scored} - without_fitting)
    is_used = {
        "speed_kmh": method == "constant",
        "smoothness": "smooth" in (method, *scored),
        "min_trips_per_hour": is_fitted,
        "max_trips_per_hour": is_fitted or bool(scored),
        "held_out_share": is_fitted or bool(scored),
    }
    source = {
        "network": "are the street network's own",
        "constant": "come from one speed" if is_fitted else "come from the stated speed",
    }.get(method, f"were estimated from the trips by the method '{method}'")
    return [
        Check.warning(
            "unused-setting",
            f"travel.{key} had no effect on the travel times, which {source}. "
            f"Set travel.method to {'constant' if key == 'speed_kmh' else 'smooth'}, or leave the key out.",
        )
        for key, used in is_used.items()
        if not used and getattr(settings, key) != TravelSettings.model_fields[key].default
    ]
