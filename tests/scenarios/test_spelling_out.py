"""From the section `scenarios` to runs, and the stages that they share."""

import pytest

from shareability.checks import Check
from shareability.config import parse_config
from shareability.errors import InputError
from shareability.pipeline.scenarios import scenarios_of, sensitivity_scenarios
from shareability.questions.scenarios import variations_of
from shareability.scenarios.checks import label_checks
from shareability.study.plan import Plan


def spelt(**section):
    return scenarios_of(parse_config({"scenarios": section}))


def test_named_scenarios_are_crossed_with_the_grid_and_each_is_a_config_of_its_own():
    named = {"all": None, 2030: {"sharing": {"willing_share": 0.3}, "trips.scale": 2}}
    scenarios = spelt(named=named, grid={"sharing.seats": [2, 4, 2]}, seeds=[5, 1])
    assert [each.name for each in scenarios] == [
        f"{name}, sharing.seats={seats}" for name in named for seats in (2, 4)
    ]
    alone = parse_config({"seed": 1, "sharing": {"willing_share": 0.3, "seats": 4}, "trips": {"scale": 2}})
    assert scenarios[-1].configs[1].model_dump() == alone.model_dump()
    table = variations_of(scenarios).table()
    assert table.columns == ["scenario", "sharing.seats", "sharing.willing_share", "trips.scale"]
    assert table.drop("scenario").rows() == [(2, 1, 1), (4, 1, 1), (2, 0.3, 2), (4, 0.3, 2)]


@pytest.mark.parametrize(
    ("section", "message"),
    [
        (
            {"grid": {"sharing.seets": [2]}},
            "scenarios.grid: there is no key sharing.seets. Did you mean sharing.seats",
        ),
        (
            {"named": {"a": {"willing_share": 0.5}}},
            "scenarios.named.a: .* Did you mean sharing.willing_share",
        ),
        ({"grid": {"sharing.willing_share": [0.5, 2]}}, "The scenario 'sharing.willing_share=2'"),
        ({"grid": {"sharing": [1]}}, "is a section"),
        ({"grid": {"sharing.seats": []}}, "has no values"),
        ({"grid": {"seed": [1, 2]}}, "scenarios.seeds"),
        ({"named": {"a": {"sharing.seats": 2}}, "grid": {"sharing.seats": [3]}}, "varies too"),
        ({"grid": {"headline.delay_s": list(range(101))}, "seeds": [0, 1]}, "202 runs .* scenarios.max_runs"),
        (
            {"named": {"a": {"trips.files": "none.csv", "streets.source": "none.osm"}}},
            "none.csv: no such file",
        ),
    ],
)
def test_a_slip_is_refused_before_any_work(section, message):
    with pytest.raises(InputError, match=message):
        Plan(parse_config({"scenarios": section}))


def test_a_key_that_cannot_reach_the_measures_is_warned_of():
    (check,) = variations_of(spelt(grid={"sharing.online.k": [2, 3], "headline.delay_s": [60, 120]})).checks
    assert check.level == "warning" and "vary sharing.online.k," in check.message


def folders(section):
    plan = Plan(parse_config({"scenarios": section}))
    return {(stage, run.folder_of(stage)) for run in plan.runs["scenarios"] for stage in run.stages}


def test_shared_stages_run_once_and_a_new_scenario_adds_only_its_own():
    grid = {"sharing.seats": [2, 4], "travel.time_factor": [1, 1.15], "trips.select.hours": [[7], [8]]}
    stages = [stage for stage, _ in folders({"grid": grid})]
    assert [
        stages.count(each)
        for each in ("build_streets", "estimate_travel_times", "shape_demand", "match_headline")
    ] == [1, 1, 2, 8]
    before, after = (folders({"grid": {"traffic.co2_g_per_km": factors}}) for factors in ([600], [600, 1200]))
    assert before < after and {stage for stage, _ in after - before} == {"answer_traffic"}


def test_the_sensitivity_moves_each_assumption_both_ways_where_it_can():
    def changes(sharing):
        return [each.changes for each in sensitivity_scenarios(parse_config({"sharing": sharing}))]

    times = [{}, {"travel.time_factor": 0.85}, {"travel.time_factor": 1.15}]
    assert changes({}) == [*times, {"sharing.willing_share": 0.5}, {"sharing.boarding_s": 30}]
    assert [next(iter(each.values())) for each in changes({"willing_share": 0.6, "boarding_s": 20})[3:]] == [
        0.3,
        0.8,
        0,
        50,
    ]


def test_a_check_says_which_scenarios_raised_it_unless_all_did():
    everywhere, own = (
        (Check.warning("heavy-loss", f"{count} rows were lost.") for count in (5, 1200)),
        Check.note("zones", "Zones."),
    )
    labelled = label_checks({"a": [next(everywhere)], "b": [next(everywhere), own, own]})
    assert [check.message for check in labelled] == ["5 rows were lost.", "In the scenario 'b': Zones."]
