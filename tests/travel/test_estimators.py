"""The parts of the two estimators, each against a slow and obvious version."""

import numpy as np
import polars as pl
import pytest

from shareability.streets.network import StreetGraph
from shareability.travel import paper
from shareability.travel.matrices import Hour
from shareability.travel.observations import observe, pool_for
from shareability.travel.paper import fit_paper, spread_speeds
from shareability.travel.routing import Router
from shareability.travel.smooth import Tuning, conjugate_gradients, fit_smooth, roughness_matrix


def network_of(places, segments):
    lon, lat = np.array(places, float).T / 1000
    source, target = np.array(segments, np.int32).T
    return StreetGraph(pl.Series(range(len(lat))), lat, lon, source, target, np.full(len(segments), 111.0))


def paper_by_the_letter(router, trips, rounds):
    durations = {}
    for origin, destination, duration_s in zip(
        trips.origin, trips.destination, trips.duration_s, strict=True
    ):
        durations.setdefault((origin, destination), []).append(duration_s)
    origin, destination = np.array(sorted(durations)).T.copy()
    recorded = [durations[pair] for pair in sorted(durations)]
    times = router.network.length_m / trips.mean_speed_m_s
    k, best, used = 1.2, None, set()

    def error(times):
        return sum(
            abs(times[route].sum() / np.mean(s) - 1) for route, s in zip(routes, recorded, strict=True)
        )

    for _ in range(rounds):
        routes = [np.flatnonzero(row) for row in router.routes(times, origin, destination).toarray()]
        best, offset = best or error(times), np.zeros(len(times))
        for route, seconds in zip(routes, recorded, strict=True):
            offset[route] += (times[route].sum() - np.mean(seconds)) * len(seconds)
            used.update(route)
        while (
            error(nudged := np.where(offset > 0, times / k, np.where(offset < 0, times * k, times))) >= best
        ):
            k = 1 + 0.75 * (k - 1)
            if k < 1.0001:
                return times, sorted(used)
        times, best = nudged, error(nudged)
    return times, sorted(used)


def test_the_papers_heuristic_equals_its_description(city, drive, monkeypatch):
    monkeypatch.setattr(paper, "MAX_ROUNDS", 12)
    router = Router(city)
    trips = observe(drive([8], 200), router)
    expected, used = paper_by_the_letter(router, trips, 12)
    assert fit_paper(router, trips)[used] == pytest.approx(expected[used])
    assert np.ptp(city.length_m[used] / expected[used]) > 2


def test_unused_segments_take_the_mean_speed_of_their_neighbours():
    line = network_of([(n, 0) for n in range(6)], [(n, n + 1) for n in range(5)])
    speed = np.array([4.0, 0, 8, 0, 0])
    assert spread_speeds(line, speed, known=speed > 0).tolist() == [4, 6, 8, 8, 8]


def test_roughness_weighs_going_straight_above_turning():
    crossing = network_of([(0, 0), (1, 0), (2, 0), (1, 1)], [(0, 1), (1, 2), (1, 3)])
    x = np.array([1.0, 3, 6])
    roughness = x @ roughness_matrix(crossing, turn_weight=0.1, pull=0.01) @ x
    assert roughness == pytest.approx((1 - 3) ** 2 + 0.1 * (1 - 6) ** 2 + 0.01 * (1 + 9 + 36))


@pytest.mark.parametrize("scale", [1, 0])
def test_conjugate_gradients_equal_a_direct_solution(scale):
    rng = np.random.default_rng(0)
    half, wanted = rng.normal(size=(20, 8)), scale * rng.normal(size=8)
    matrix = half.T @ half
    found = conjugate_gradients(lambda x: matrix @ x, wanted, diagonal=matrix.diagonal(), steps=30)
    assert found == pytest.approx(np.linalg.solve(matrix, wanted))


def test_smooth_is_not_led_astray_by_meters_left_running(city, drive):
    router, hour = Router(city), Hour("weekday", 8)
    left_running = pl.col("duration_s") * pl.when(pl.col("row") % 10 == 0).then(5).otherwise(1)
    trips = observe(drive([8], 2000, noise=0).with_columns(left_running), router)
    (times_s,) = fit_smooth(router, trips, [hour], Tuning(), min_trips=1, threads=1)
    fitted, true = (
        router.costs(t, trips.origin, trips.destination) for t in (times_s, city.times_s["weekday"][:, 8])
    )
    # Plain least squares would be high by 5 ** 0.1, which is 17%.
    assert np.median(fitted / true) == pytest.approx(1, abs=0.06)


def test_implausible_trips_are_left_out(city, drive):
    trips = drive([8], 6).with_columns(
        origin=pl.lit(0, pl.Int32),
        destination=pl.Series([65, 65, 65, 65, 65, 5], dtype=pl.Int32),
        duration_s=pl.Series([119, 120, 3000, 7201, None, 3000]),
    )
    assert observe(trips, Router(city)).duration_s.tolist() == [120, 3000]


def test_an_hour_borrows_round_the_clock_before_it_borrows_from_another_type_of_day(city, drive):
    trips = observe(drive([0, 23, 5, 96], 10).with_columns(duration_s=200), Router(city))

    def borrowed(min_trips):
        pool = trips[pool_for(trips, Hour("weekday", 0), min_trips=min_trips)]
        return set(zip(pool.day_type.tolist(), pool.hour.tolist(), strict=True))

    assert borrowed(5) == {(0, 0)}
    assert borrowed(15) == {(0, 0), (0, 23)}
    assert borrowed(25) == {(0, 0), (0, 23), (0, 5)}
    assert borrowed(1000) == {(0, 0), (0, 23), (0, 5), (1, 0)}
