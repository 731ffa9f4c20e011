# Written by `make generated`.
# ruff: noqa: E501
# fmt: off
"""The keys of each `**options`, for editors and type checkers."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypedDict


class StreetOptions(TypedDict, total=False):
    crs: str | None
    """The system of a map whose coordinates are projected and which does not name it, such as EPSG:32632."""
    margin_m: float
    """How far beyond the trips an OSM map is kept when there is no boundary."""
    road_classes: Sequence[str]
    """The classes of road to keep. The default is the paper's, which leaves out motorways, trunk roads and ramps, and applies only to OSM files. Unless you set this, any other map keeps all roads for cars."""
    merge_within_m: float
    """Two OSM intersections become one if a street of at most this length joins them. 0 merges none."""
    modes: Sequence[str]
    """The modes that open a link to taxis, in a network that lists the modes of each link."""
    two_way: bool
    """Drive every link both ways that is not marked as one-way, in a table that lists each street once."""
    directions: Mapping[str, Any]
    """What each value of the column of directions means: forward, backward, both or closed. The value `blank` stands for an empty cell, and for every link of a map that has no such column."""
    length_unit: Literal["m", "km", "ft", "mi", "map"] | None
    """The unit of a network's lengths. `map` means that they were measured on the projected map. By default it is the unit that the map states, or the one that fits the coordinates."""
    time_unit: Literal["s", "min", "h"] | None
    """The unit of a network's times. By default it is the one that gives the speeds of cars."""
    speed_unit: Literal["km/h", "mph", "m/s"] | None
    """The unit of a network's speeds, for cells that do not name their own."""
    files: Mapping[str, Any]
    """The tables of a map, by their names in its folder or archive. Those left out are found by name. A dict with any of nodes, links."""
    node_columns: Mapping[str, Any]
    """Which column or attribute of a network's nodes holds what. Those left out are detected. A dict with any of id, x, y, point."""
    columns: Mapping[str, Any]
    """Which column, field or attribute of a network's links holds what. Those left out are detected. A dict with any of source, target, source_x, source_y, target_x, target_y, geometry, name, length, time, backward_time, speed, speed_unit, direction, forward, backward, modes, road_class, access, level, ignore."""
    keep: Mapping[str, Any]
    """Keep only the links that have one of the listed values in each of these columns or OSM tags."""
    drop: Mapping[str, Any]
    """Drop the links that have one of the listed values in any of these columns or OSM tags."""
    detect: bool
    """Detect the columns and units that are not stated. If false, only the stated ones are used."""
    join_crossings: bool | None
    """Whether street lines that cross without a common point meet there. By default they do only if such crossings are too many to be bridges."""
    layer: str | None
    """The layer of street lines, in a GeoPackage or a folder that has several."""
    overpass_url: str
    """The Overpass server that `download` asks. It is sent only a bounding box and road classes."""


class TripOptions(TypedDict, total=False):
    columns: Mapping[str, Any]
    """Which column holds what: its name, or its position counted from 1. Those left out are detected. A dict with any of pickup_time, pickup_date, dropoff_time, dropoff_date, duration_s, duration_min, wait_s, booked_time, am_pm, time_zone, pickup_lat, pickup_lon, dropoff_lat, dropoff_lon, pickup_point, dropoff_point, route, pickup_node, dropoff_node, pickup_zone, dropoff_zone, vehicle, passengers, fleet, status, mode, count, period_end, fare, pooled, route_gaps, time, lat, lon, occupied, ignore."""
    detect: bool
    """With false, only the columns in `columns` are read. `inspect --write-config` writes such a reading."""
    layout: Literal["tlc", "tlc-merged", "nyc-2011", "chicago", "porto", "fleetpy", "matsim", "cabspotting", "suvnet"] | None
    """The publisher whose conventions the files follow. By default it is recognised from the files."""
    keep: Mapping[str, Any]
    """Keep only rows that have one of these values in each of these columns, such as {vendor: [1, 2]}."""
    drop: Mapping[str, Any]
    """Drop rows that have one of these values in any of these columns, such as {purpose: [test]}."""
    header: bool | None
    """Whether a text file or a sheet has a row of column names. By default it is detected."""
    separator: Literal[",", ";", "\t", "|", " "] | None
    """What separates the columns of a text file. By default it is detected."""
    time_unit: Literal["s", "min", "h", "day"] | None
    """The unit of times that are plain numbers, such as minutes from midnight. By default, seconds."""
    date: str | None
    """The date of times that have none, such as 2023-05-16. By default, the date in the file's name."""
    prefer_duration: bool | None
    """Whether a duration goes before a drop-off time. By default it does if it is stated or more exact."""
    prefer_zones: bool | None
    """Whether zones go before coordinates. By default they do if the coordinates are the zones' centres."""
    coordinate_scale: int | None
    """Divide the coordinates by this, such as 1000000 for millionths of a degree."""
    date_order: Literal["dmy", "mdy", "ymd"] | None
    """How to read a date like 03/04/2011 where no row settles it."""
    time_zone: str | None
    """The city's time zone, such as Europe/Lisbon. By default it follows from the coordinates."""
    times_in_utc: bool
    """Take times written without an offset as UTC, not as the local clock."""
    times_are_local: bool
    """Take the clock as written, even in Unix times and in times labelled UTC."""
    spread_starts: bool | int
    """Spread each rounded start at random over its interval: true to detect that, or its seconds."""
    latitude_first: bool | None
    """The order of coordinates that have no names. By default, the one near the map or on land."""
    crs: str | None
    """The system of projected coordinates, such as EPSG:32632, or GCJ-02 for China's shifted degrees."""
    encoding: str | None
    """The files' text encoding, such as cp1251. By default it is detected."""
    fleet: str | None
    """Keep only this fleet, such as yellow, in files that name the fleet of each trip."""
    completed: Sequence[str]
    """The statuses of the trips to keep. By default, all but those that say cancelled or the like."""
    modes: Sequence[str]
    """The modes of the trips to keep. By default, all but those known to be no car or taxi."""
    traces: Mapping[str, Any]
    """How GPS traces are cut into trips. A dict with any of occupied, flicker_s, max_gap_s, max_speed_kmh, max_duration_s."""
    zones: Path | str | None
    """Zone shapes (GeoJSON or shapefile), for trips that have zone IDs in place of coordinates."""
    zone_id_field: str | None
    """The property of the shapes that holds the zone ID. By default it is detected."""
    snap_radius_m: float
    """Keep a trip only if both ends are nearer than this to an intersection."""
    min_duration_s: int
    """Drop trips recorded as shorter than this."""
    select: Mapping[str, Any]
    """Which trips to study. Travel times still learn from all of them. A dict with any of from_date, to_date, weekdays, hours, origins, destinations."""
    scale: float
    """Thin the trips, below 1, or multiply them with copies at other times. The results are labelled."""
    adjust: Mapping[str, Any]
    """Two seeded steps that make a day resemble the paper's 2011 data. Both are off by default. A dict with any of trips_per_day, rounded_share."""


class TravelOptions(TypedDict, total=False):
    method: Literal["auto", "smooth", "paper", "network", "constant"]
    """How segments get their times. `auto` uses the network's own times if it has any, then `smooth` if the trips have durations, and then `speed_kmh`. `paper` is a reconstruction of the paper's heuristic."""
    speed_kmh: float | None
    """The speed of the `constant` method. By default it is the mean speed of each hour's trips."""
    also_score: Sequence[Literal["constant", "paper", "smooth", "network"]] | None
    """Other methods to fit and score for comparison. By default these are `constant`, `paper` and `smooth`, or only `constant` if the network's own times are used."""
    max_trips_per_hour: int
    """How many trips are sampled for each hour of each type of day, however many days there are."""
    min_trips_per_hour: int
    """An hour with fewer trips than this also uses the trips of the nearest hours."""
    held_out_share: float
    """The share of the sample that is kept out of the fitting, and on which the error is measured."""
    smoothness: float
    """A factor on the penalties of `smooth`. A larger one gives adjacent segments more similar speeds."""
    time_factor: float
    """Multiply every travel time by this, to see how much that matters. `network/` is stored without it."""


class SharingOptions(TypedDict, total=False):
    boarding_s: int
    """How long the cab stands at each pickup and each drop-off."""
    negative_savings: bool
    """Also link trips whose shared route is longer than their separate ones."""
    linked_triples: bool
    """Ask that links of pairs connect a group's trips, in place of all its starts lying in one window."""
    packing: Literal["priced", "greedy"]
    """How rides of more than two trips are chosen. `greedy` is the baseline."""
    seats: int | None
    """The most passengers on board at once, by the records' counts. A trip with no count has one."""
    willing_share: float
    """The share of trips, drawn at random, whose riders are willing to pool."""
    fares: Mapping[str, Any]
    """Fares, riders who share only if that leaves them better off, and the operator's costs. A dict with any of enabled, base, per_km, per_minute, discount, discounts, value_of_time, discomfort, riders, early, cost_per_hour, cost_per_km, sweep_only."""


class ServiceOptions(TypedDict, total=False):
    wait_s: int
    """The longest that a rider waits to be picked up."""
    delay_s: int
    """The most that a rider arrives later than by a cab that left at once and drove straight there."""
    step_s: int
    """How often the dispatcher decides."""
    boarding_s: int
    """How long each pickup and each drop-off takes."""
    count: Literal["parties", "passengers"]
    """What the capacity limits. A trip with no count of passengers has one."""
    selective: bool
    """While cabs are scarce, let `search` decline the requests that cost the most for their length."""
    rebalancing: bool
    """Send idle cabs towards recent demand."""
    traffic: Literal["planned", "hourly", "random"]
    """How long the streets truly take. With `planned`, every plan comes true. With `hourly`, a segment takes the time of the hour in which a cab enters it. With `random`, that time also varies by chance."""
    spread: float | None
    """The standard deviation of the logarithm of `random` traffic. Unset, it is chosen so that solo trips miss their estimates by as much as the recorded trips do."""
    on_time_pct: float | None
    """Plan with the margin that has this share of the riders on time. Unset, there is no margin."""
    bookings: bool
    """Know each trip that has a booking time from that time on. With false, all are known at their start."""
    meeting_points: str | Sequence[int | str] | None
    """The only places where riders get on and off: a table with the column `node`, or with `lat` and `lon`, or a list of nodes."""
    walk_m: float
    """The longest walk to or from a meeting point, along the streets."""


class FleetOptions(TypedDict, total=False):
    wait_s: int
    """The longest that a rider waits to be picked up."""
    delay_s: int
    """The most that a rider arrives later than by a cab that left at once and drove straight there."""
    step_s: int
    """How often the dispatcher decides."""
    boarding_s: int
    """How long each pickup and each drop-off takes."""
    count: Literal["parties", "passengers"]
    """What the capacity limits. A trip with no count of passengers has one."""
    dispatcher: Literal["search", "insertion"]
    """`search` keeps improving all routes. `insertion`, the baseline, places each request once."""
    selective: bool
    """While cabs are scarce, let `search` decline the requests that cost the most for their length."""
    rebalancing: bool
    """Send idle cabs towards recent demand."""
    traffic: Literal["planned", "hourly", "random"]
    """How long the streets truly take. With `planned`, every plan comes true. With `hourly`, a segment takes the time of the hour in which a cab enters it. With `random`, that time also varies by chance."""
    spread: float | None
    """The standard deviation of the logarithm of `random` traffic. Unset, it is chosen so that solo trips miss their estimates by as much as the recorded trips do."""
    on_time_pct: float | None
    """Plan with the margin that has this share of the riders on time. Unset, there is no margin."""
    bookings: bool
    """Know each trip that has a booking time from that time on. With false, all are known at their start."""
    meeting_points: str | Sequence[int | str] | None
    """The only places where riders get on and off: a table with the column `node`, or with `lat` and `lon`, or a list of nodes."""
    walk_m: float
    """The longest walk to or from a meeting point, along the streets."""
    starts: str | Sequence[Mapping[str, Any]] | None
    """A table with a row for each cab: its `node`, and optionally its `capacity`, `shift_start` and `shift_end`. Or a list of such rows. It takes the place of `vehicles`."""
    target_pct: float
    """The report says how many cabs serve this share of the requests, and of their solo time."""
    busiest_hours: int
    """Run only this many hours in a row, the busiest of the busiest day. The demo, left alone, runs 2."""
