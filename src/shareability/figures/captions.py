"""Phrases and thresholds that several captions and the report's map have in common."""

from datetime import date

# On a quieter segment, and in a square with fewer trips, a percentage is mostly chance.
FEWEST_CABS, FEWEST_TRIPS = 10, 20
# Where trips have only a time of day, they are put on this date.
_NO_DATE = "1970-01-01"


def is_dated(day: date | str) -> bool:
    """Whether a day, or a text that starts with one, is a real date."""
    return not str(day).startswith(_NO_DATE)


def on_date(day: date | str) -> str:
    """Return a phrase such as " on 2015-12-01", or an empty text for trips that have no date."""
    return f" on {str(day)[:10]}" if is_dated(day) else ""


def in_brackets(setting: str) -> str:
    """Return the setting in brackets, to follow a phrase, or an empty text if there is no setting."""
    return f" ({setting})" if setting else ""
