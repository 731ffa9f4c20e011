"""Slow, plain twins of the service's fast code."""

from datetime import timedelta
from itertools import pairwise

import numpy as np


def follow_stops(stops, place, terms, *, cabs=None, walks=None):
    """Check the public log as a stranger would. Return (wait, shared, late) by the trip's row.

    `cabs` has rows of (node, capacity, start, end), and `walks` maps a node to its point and the walk there.
    """
    trips = {trip["row"]: trip for trip in place.trips.iter_rows(named=True)}
    logs = stops.partition_by("vehicle", maintain_order=True)
    assert [log["vehicle"][0] for log in logs] == list(range(terms.vehicles))
    outcomes = {}
    for number, log in enumerate(logs):
        rows = log.to_dicts()
        assert rows[0]["stop"] == "start"
        _, capacity, start_s, end_s = cabs[number] if cabs else (None,) * 4
        if start_s is not None:
            _check_shift(rows, start_s, end_s, terms)
        aboard, company = {}, set()
        for before, row in pairwise(rows):
            _check_leg(before, row, place, terms)
            if row["stop"] == "turn":
                continue
            trip = trips[row["trip"]]
            end = trip["origin"] if row["stop"] == "pickup" else trip["destination"]
            node, walk_s = walks[end] if walks else (end, 0)
            assert row["node"] == node
            after_s = (row["time"] - trip["start"]).total_seconds()
            if row["stop"] == "pickup":
                assert after_s >= walk_s
                assert row["trip"] not in outcomes
                aboard[row["trip"]] = outcomes[row["trip"]] = after_s - walk_s
                company |= set(aboard) if len(aboard) > 1 else set()
                passengers = sum(trips[each]["passengers"] or 1 for each in aboard)
                assert (passengers if terms.count == "passengers" else len(aboard)) <= (
                    capacity or terms.capacity
                )
                assert len(aboard) == 1 or passengers <= (terms.seats or passengers)
            else:
                wait_s = aboard.pop(row["trip"])
                solo_s = place.matrix(trip["start"].hour)[trip["origin"]][trip["destination"]]
                late_s = max(wait_s - terms.wait_s, after_s + walk_s - solo_s - terms.delay_s, 0)
                assert late_s == 0 or terms.traffic != "planned"
                outcomes[row["trip"]] = (wait_s, row["trip"] in company, late_s)
        assert not aboard
    return outcomes


def _check_shift(rows, start_s, end_s, terms):
    assert rows[-1]["node"] == rows[0]["node"]
    for row in rows[1:]:
        second = 3600 * row["time"].hour + 60 * row["time"].minute + row["time"].second
        assert start_s <= second
        assert second <= end_s or terms.traffic != "planned"


def _check_leg(before, row, place, terms):
    boarding_s = terms.boarding_s if before["stop"] in ("pickup", "dropoff") else 0
    lasted_s = (row["time"] - before["time"]).total_seconds() - boarding_s
    if row["node"] == before["node"]:
        assert lasted_s >= (-boarding_s if terms.meeting_points else 0)
    elif terms.traffic == "planned":
        left = before["time"] + timedelta(seconds=boarding_s)
        hours = [(left - timedelta(hours=back)).hour for back in range(3)]
        assert lasted_s in [place.matrix(hour)[before["node"]][row["node"]] for hour in hours]


def walking_metres(network):
    """The shortest walk between every two nodes, by Floyd and Warshall."""
    metres = np.where(np.eye(network.node_count), 0, np.inf)
    for source, target, length_m in zip(network.source, network.target, network.length_m, strict=True):
        metres[source, target] = metres[target, source] = min(metres[source, target], length_m)
    for via in range(network.node_count):
        metres = np.minimum(metres, metres[:, [via]] + metres[via])
    return metres


def every_insertion(stops, request):
    """Each way to add a request that keeps the order of the other stops."""
    for first in range(len(stops) + 1):
        for last in range(first, len(stops) + 1):
            yield (*stops[:first], request.pickup, *stops[first:last], request.dropoff, *stops[last:])


def drive(step, cab, stops, matrix):
    """When the cab would make each stop, or None if it would be late, overfilled or past its shift."""
    node, clock_s, load, times_s = cab.node, cab.ready_s, cab.load, []
    shift = step.shift(cab.number)
    for number, is_dropoff in stops:
        request = step.request(number)
        there = request.destination if is_dropoff else request.origin
        if times_s and there == node and step.terms.meeting_points:
            clock_s = times_s[-1]
        clock_s = max(clock_s + matrix[node][there], request.start_s)
        load += -request.seats if is_dropoff else request.seats
        if clock_s > (request.dropoff_by_s if is_dropoff else request.pickup_by_s) or load > shift.capacity:
            return None
        times_s.append(clock_s)
        node, clock_s = there, clock_s + step.terms.boarding_s
    if shift.end_s is not None and clock_s + matrix[node][shift.depot] > shift.end_s:
        return None
    return times_s
