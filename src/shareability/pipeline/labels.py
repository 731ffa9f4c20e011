"""What must be said of a study's data wherever a figure or an export ends up."""

from shareability.config import Config
from shareability.files import datasets
from shareability.streets.formats import is_download, is_osm
from shareability.trips.settings import AdjustSettings


def data_marks(config: Config) -> tuple[str, ...]:
    """Return the small print that says how the trips differ from real records."""
    marks = []
    if config.is_synthetic:
        marks.append("Synthetic city and trips")
    if config.trips.adjust != AdjustSettings():
        marks.append("Trips adjusted with the paper's figure in view: consistency, not replication")
    return tuple(marks)


def map_credit(config: Config) -> str:
    """Return the credit that a map of the streets must carry."""
    if config.is_synthetic:
        return ""
    if has_osm_map(config) or str(config.streets.source).startswith(datasets.PREFIX):
        return "Streets © OpenStreetMap contributors"
    return "Streets as supplied; any OSM data © OpenStreetMap contributors"


def has_osm_map(config: Config) -> bool:
    """Whether the map is raw OpenStreetMap data."""
    source = config.streets.source
    if source is None or is_download(source):
        return True
    if source.startswith(datasets.PREFIX):
        files = datasets.locate(source.removeprefix(datasets.PREFIX).strip())
        return len(files) == 1 and is_osm(files[0])
    return is_osm(datasets.resolve(source))
