"""Maps that could give a wrong number. Each must be read rightly, or raise a warning that names the cause."""

import json

import polars as pl
import pytest

from tests.streets.grids import (
    CASES,
    ONE_WAY,
    SEGMENTS,
    STREETS,
    assert_is_the_town,
    build,
    checks_of,
    links_table,
    metres,
    nodes_table,
    save_tables,
    segments_of,
)
from tests.streets.test_lines import save

MAPS = CASES / "maps"
DIAGONAL = (1, 16)
UNKNOWN, UNUSED, UNITS = "warning unknown-street-words", "warning unused-column", "warning street-units"
FREE_FLOW = "note street-times"


def ends_of(built):
    network = built.network
    lat, lon = network.lat.round(5), network.lon.round(5)
    return {(lat[a], lon[a], lat[b], lon[b]) for a, b in zip(network.source, network.target, strict=True)}


@pytest.mark.parametrize(
    ("name", "settings", "checks"),
    [
        ("neighbour/streets.csv", {}, ["note guessed-columns"]),
        ("car-forward", {"two_way": True}, []),
        ("car-forward", {}, []),
        ("pgrouting-ways.csv", {}, []),
        ("lines.parquet", {}, []),
        ("centreline-rivers.geojson", {"drop": {"FEATURE_CODE_DESC": ["River", "Major Railway"]}}, []),
    ],
)
def test_one_grid_in_many_forms(name, settings, checks):
    built = build(MAPS / name, **settings)
    assert ends_of(built) == ends_of(build(MAPS / "start-end"))
    assert (built.network.length_m.round(6).tolist(), checks_of(built)) == ([111.5] * 196, checks)


def test_rivers_and_railways_are_named():
    (check,) = build(MAPS / "centreline-rivers.geojson").checks
    assert (check.level, check.id) == ("warning", "unused-column")
    assert 'streets.drop={"FEATURE_CODE_DESC": ["Major Railway", "River"]}' in check.message


def test_rough_lengths_in_feet_are_not_taken_for_metres():
    built = build(MAPS / "rough-feet.geojson")
    assert built.reading.as_config()["length_unit"] == "ft"
    assert UNITS in checks_of(built)


def test_another_column_shows_that_speeds_are_in_miles():
    built = build(MAPS / "gmns-mph")
    assert built.network.times_s["weekday"] == pytest.approx(111.5 / (25 * 0.44704), abs=1e-3)
    assert checks_of(built) == [FREE_FLOW]


@pytest.mark.parametrize(
    ("name", "settings", "segments"),
    [
        ("blank-oneway", {}, 100),
        ("geofabrik-track.geojson", {}, 6),
        ("osmnx-mixed-edge", {}, 6),
        ("gdal-psv.geojson", {}, 8),
    ],
)
def test_what_is_open_in_the_small_maps(name, settings, segments):
    built = build(MAPS / name, **settings)
    assert built.network.segment_count == segments
    assert not [check for check in built.checks if check.level == "warning"]


def test_stated_classes_hold_even_if_they_are_the_default_for_osm(read):
    paper = ["primary", "secondary", "tertiary", "residential", "unclassified", "road", "living_street"]
    classes = {"fclass": lambda *ends: "service" if ends == DIAGONAL else "primary"}
    assert_is_the_town(read([*SEGMENTS, DIAGONAL], **classes), pairs=[*SEGMENTS, DIAGONAL])
    assert_is_the_town(read([*SEGMENTS, DIAGONAL], {"road_classes": paper}, **classes))


@pytest.mark.parametrize(
    "tags",
    [
        {"access": "no", "psv": "yes"},
        {"impassable": "yes"},
        {"motor_vehicle:backward": "no"},
        {"oneway": "yes", "oneway:taxi": "no"},
        {"oneway": "reversible"},
        {"junction": "roundabout"},
        {"highway": "motorway"},
        {"vehicle": "delivery;destination"},
        {"area": "yes"},
        {"access": "by_appointment"},
    ],
)
@pytest.mark.parametrize("is_packed", [False, True])
def test_lines_follow_the_rules_of_osm_files(town, tmp_path, tags, is_packed):
    town.way(1, 3, **tags)
    features = []
    for nodes, own in town.ways:
        packed = ",".join(f'"{key}"=>"{value}"' for key, value in own.items() if key != "highway")
        fields = {"highway": own["highway"], "other_tags": packed} if is_packed else own
        geometry = {"type": "LineString", "coordinates": [town.nodes[node][::-1] for node in nodes]}
        features.append({"type": "Feature", "properties": fields, "geometry": geometry})
    (tmp_path / "lines.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    from_lines, from_osm = build(tmp_path / "lines.geojson"), town.build(road_classes="residential motorway")
    assert ends_of(from_lines) == ends_of(from_osm)
    assert (
        (UNKNOWN in checks_of(from_lines))
        == (UNKNOWN in checks_of(from_osm))
        == ("by_appointment" in str(tags))
    )


@pytest.mark.parametrize(
    ("column", "usual", "odd", "check"),
    [
        ("highway", "primary", "via_ferrata", UNKNOWN),
        ("modes", "car", "bus,cargo", UNKNOWN),
        ("access", None, "anlieger", UNKNOWN),
        ("objektart", "Strasse", "Fluss", UNUSED),
        ("link_type", 1, 9, UNUSED),
        ("gesperrt", 0, 1, UNUSED),
        ("status", "built", "planned", UNUSED),
    ],
)
def test_an_unknown_word_keeps_its_link_and_is_named(read, column, usual, odd, check):
    cells = {column: lambda *ends: odd if ends == DIAGONAL else usual}
    built = read([*SEGMENTS, DIAGONAL], **cells)
    assert_is_the_town(built, pairs=[*SEGMENTS, DIAGONAL], checks=[check])
    assert str(odd) in built.checks[0].message
    assert_is_the_town(read([*SEGMENTS, DIAGONAL], {"drop": {column: odd}}, **cells))
    assert read([*SEGMENTS, DIAGONAL], {"keep": {column: [usual, odd]}}, **cells).checks == []


def test_a_flag_is_named_even_beside_a_class_of_road(read):
    assert checks_of(read(highway="residential", is_active=lambda a, b: a % 2)) == [UNUSED]


@pytest.mark.parametrize(
    ("column", "usual", "odd"), [("bus_only", 0, 1), ("is_footway", "no", "yes"), ("BA_LANES", 1, 0)]
)
def test_a_column_that_is_usually_harmless_is_named_if_it_closes_links(read, column, usual, odd):
    assert checks_of(read(**{column: lambda a, b: odd if a == 1 else usual})) == [UNUSED]
    assert read(**{column: usual}).checks == []


@pytest.mark.parametrize(
    ("field", "usual", "odd", "check"),
    [("Layer", "roads", "rivers", UNUSED), ("roadclass", "local", None, UNKNOWN)],
)
def test_lines_that_were_merged_into_the_streets_are_named(tmp_path, field, usual, odd, check):
    cells = {field: lambda *ends: odd if ends == DIAGONAL else usual}
    assert check in checks_of(build(save(tmp_path / "a.gpkg", [*SEGMENTS, DIAGONAL], **cells)))


@pytest.mark.parametrize(("east", "checks"), [(0, [FREE_FLOW]), (-120, [FREE_FLOW, UNITS])])
def test_speeds_with_no_unit_are_in_doubt_where_signs_say_miles(tmp_path, east, checks):
    nodes = nodes_table().with_columns(pl.col("lon") + east)
    save_tables(tmp_path, node=nodes, link=links_table(length=metres, free_speed=30))
    assert checks_of(build(tmp_path)) == checks


def test_a_table_with_a_row_for_each_period_is_noticed(tmp_path):
    periods = [links_table(length_m=metres, hour=hour, time_s=20 + hour) for hour in (3, 8)]
    save_tables(tmp_path, nodes=nodes_table(), links=pl.concat(periods))
    (check,) = build(tmp_path).checks
    assert (check.level, "different values of 'hour'" in check.message) == ("warning", True)
    built = build(tmp_path, keep={"hour": 8})
    assert (built.network.times_s["weekday"].min(), built.checks) == (28, [])


def test_ordinary_attributes_raise_nothing(read):
    def either(one, other):
        return lambda a, b: one if a % 2 else other

    columns = {"surface": either("asphalt", "sett"), "type": either("Local", "Minor Arterial")}
    assert_is_the_town(
        read(**columns, toll=either(0, 1), borough=either("Bronx", "Queens"), lanes=either(1, 2))
    )


def test_each_direction_has_its_own_time_and_a_negative_one_closes_it(read):
    built = read(STREETS, cost_s=20, reverse_cost_s=lambda *ends: -1 if ends in ONE_WAY else 30)
    times_s = segments_of(built, built.network.times_s["weekday"][:, 0])
    assert (times_s, built.checks) == ({(a, b): 20 if a < b else 30 for a, b in SEGMENTS}, [])


def test_streets_that_are_listed_once_in_any_direction_are_noticed(read):
    rings = [
        (1, 2, 3, 4, 8, 12, 16, 15, 14, 13, 9, 5, 1),
        (5, 6, 7, 8),
        (12, 11, 10, 9),
        (14, 10, 6, 2),
        (3, 7, 11, 15),
    ]
    pairs = [(ring[at], ring[at + 1]) for ring in rings for at in range(len(ring) - 1)]
    assert checks_of(read(pairs)) == ["warning street-directions"]
    assert read(pairs, {"directions": {"blank": "forward"}}).checks == []


@pytest.mark.parametrize(
    "columns",
    [
        {"length": lambda a, b: metres(a, b) * 1.5},
        {"length": lambda a, b: metres(a, b) / (0.3048 if a < 4 else 1)},
        {"length": lambda a, b: 0 if (a, b) == (1, 2) else metres(a, b)},
        {"time_s": lambda a, b: 0.4 if a == 1 else 20},
        {f"t{hour:02}": 0.3 for hour in range(24)},
    ],
    ids=["stretched", "partly in feet", "one zero", "partly in minutes", "hours in minutes"],
)
def test_lengths_and_speeds_that_no_street_has(read, columns):
    assert checks_of(read(**columns)) == [UNITS]


def test_a_stated_unit_is_still_held_against_the_coordinates(read):
    assert checks_of(read(length=metres, settings={"length_unit": "ft"})) == [UNITS]


def test_lengths_that_are_all_zero_are_measured(read):
    assert_is_the_town(read(length=0), checks=["note street-units", "warning straight-streets"])


@pytest.mark.parametrize(("speed", "hint"), [(35, "in mph"), (13.889, "in m/s")])
def test_round_speed_limits_hint_at_their_unit(read, speed, hint):
    assert any(hint in check.message for check in read(speed=speed).checks if check.level == "warning")
