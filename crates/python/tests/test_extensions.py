"""Periods, pair costs, a limit on sites, and threads."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import cdcsp


def random_arrays(seed):
    random = np.random.default_rng(seed)
    sites, clusters, periods = random.integers(2, 6), random.integers(1, 6), random.integers(1, 4)
    maximum = random.integers(5, 40, sites)
    return {
        "fixed_cost": random.integers(0, 4, sites) * 15,
        "variable_cost": random.integers(0, 6, sites),
        "min_capacity": random.integers(0, maximum // 2) * random.integers(0, 2, sites),
        "max_capacity": maximum,
        "demand": random.integers(0, 12, (clusters, periods)),
        "period_weights": random.integers(1, 8, periods) / 4,
        "pair_costs": random.integers(0, 5, (sites, clusters)) if seed % 2 else None,
        "eligible": random.random((sites, clusters)) < 0.8,
        "must_open": np.flatnonzero(random.random(sites) < 0.2),
        "unserved_cost": np.where(random.random(clusters) < 0.4, 12.0, np.nan),
    }


def optimum(arrays, limit):
    """By HiGHS. The columns are the sites, then each period's paid units, flows and shortfalls."""
    (sites, clusters), weights = arrays["eligible"].shape, arrays["period_weights"]
    pair = np.zeros((sites, clusters)) if arrays["pair_costs"] is None else arrays["pair_costs"]
    price, eye = arrays["unserved_cost"], np.eye(sites)
    own_cost = np.r_[arrays["variable_cost"], pair.ravel(), np.nan_to_num(price)]
    own_upper = np.r_[arrays["max_capacity"], 99 * arrays["eligible"].ravel(), 99 * (price > 0)]
    paid, flow, left = np.split(np.eye(len(own_cost)), [sites, sites + sites * clusters])
    flow, periods = flow.reshape(sites, clusters, -1), len(weights)

    def each_period(on_sites, own, low, high):
        rows = np.c_[np.tile(on_sites, (periods, 1)), np.kron(np.eye(periods), own)]
        return LinearConstraint(rows, low, high)

    demand = arrays["demand"].T.ravel()
    is_site = np.r_[np.ones(sites), np.zeros(periods * len(own_cost))]
    lower = np.zeros(len(is_site))
    lower[arrays["must_open"]] = 1
    return milp(
        np.r_[arrays["fixed_cost"], np.kron(weights, own_cost)],
        integrality=is_site,
        bounds=Bounds(lower, np.r_[np.ones(sites), np.tile(own_upper, periods)]),
        constraints=[
            each_period(np.zeros((clusters, sites)), flow.sum(axis=0) + left, demand, demand),
            each_period(0 * eye, paid - flow.sum(axis=1), 0, np.inf),
            each_period(-eye * arrays["min_capacity"], paid, 0, np.inf),
            each_period(eye * arrays["max_capacity"], -paid, 0, np.inf),
            LinearConstraint(is_site, 0, limit),
        ],
        options={"mip_rel_gap": 0},
    ).fun


@pytest.mark.parametrize("seed", range(60))
def test_all_extensions_together_agree_with_highs(seed):
    arrays, limit = random_arrays(seed), 1 + seed % 3
    instance, expected = cdcsp.from_arrays(**arrays), optimum(arrays, limit)
    if expected is None:
        with pytest.raises(cdcsp.NoPlanError) as error:
            cdcsp.solve(instance, max_sites=limit)
        assert error.value.status == "infeasible"
        return
    plan = cdcsp.solve(instance, max_sites=limit)
    assert (plan.status, plan.cost) == ("optimal", pytest.approx(expected))
    assert len(plan.open_sites) <= limit == plan.instance.max_sites
    assert cdcsp.check(plan.instance, plan) == []
    assert instance.plan(plan.assignments).cost == pytest.approx(expected)
    assert plan.instance.evaluate(plan.open_sites).cost == pytest.approx(expected)


def shifts(**further):
    """Either site can serve each period, but the peaks at once need both."""
    return cdcsp.from_arrays(
        fixed_cost=[100, 110],
        variable_cost=2,
        max_capacity=10,
        demand=[[8, 1], [2, 7]],
        period_ids=["am", "pm"],
        **further,
    )


def test_a_plan_for_periods_has_rows_frames_and_a_plot(tmp_path):
    instance = shifts()
    assert (instance.period_ids, instance.period_weights.tolist()) == (("am", "pm"), [0.5, 0.5])
    assert (instance.demand.tolist(), instance.period_demand.tolist()) == ([8, 7], [[8, 1], [2, 7]])
    plan = cdcsp.solve(instance)
    assert plan.cost == 118
    assert plan.assignments.tolist() == [[0, 0, 0, 8], [0, 0, 1, 1], [0, 1, 0, 2], [0, 1, 1, 7]]
    assert plan.to_frame().groupby("period").units.sum().to_dict() == {"am": 10, "pm": 8}
    assert plan.sites_frame()[["peak_served", "mean_served"]].to_numpy().tolist() == [[10, 9]]
    assert plan.loads_frame().to_dict() == {"site-0": {"am": 10, "pm": 8}}
    periods = plan.periods_frame()
    assert (periods.headroom.tolist(), periods.binds.tolist()) == ([0, 0.25], [True, False])
    assert json.loads(plan.to_json())["assignments"][0]["period"] == "am"
    assert pickle.loads(pickle.dumps(plan)).cost == cdcsp.solve(instance, initial=plan).cost == 118
    plan.load_plot().save(tmp_path / "load.png")
    assert (tmp_path / "load.png").read_bytes().startswith(b"\x89PNG")


def test_the_saving_is_over_the_sites_that_the_peaks_need():
    comparison = cdcsp.solve(shifts(pair_costs=[[0, 1], [1, 0]])).compare_with_peaks()
    assert (comparison.sites, comparison.cost, comparison.saving) == (2, 228, 105.5)
    assert comparison.is_proven and "saves 105.50" in str(comparison)
    with pytest.raises(cdcsp.NoPlanError, match="no sites within the limit"):
        cdcsp.solve(shifts(), max_sites=1).compare_with_peaks()


def test_tables_may_be_data_frames_in_any_layout():
    sites = pd.DataFrame({"id": ["A", "B"], "fixed_cost": [100, 110], "capacity": [10, 10]})
    wide = pd.DataFrame({"am": [8, 2], "pm": [1, 7]}, index=["x", "y"])
    long = wide.rename_axis("zone").reset_index().melt("zone", var_name="period")
    series = wide.T.set_axis(pd.to_datetime(["2030-01-01 09:00", "2030-01-01 21:00"]))
    costs = pd.DataFrame([[9, 18], [27, 0]], index=["A", "B"], columns=["x", "y"])
    for demand in (wide, long, series):
        options = {"demand": demand, "pair_costs": costs, "values": {"variable_cost": 0}}
        instance = cdcsp.from_tables(sites, **options, pair_costs_per="cluster")
        assert instance.period_demand.tolist() == [[8, 1], [2, 7]]
        assert instance.pair_costs == pytest.approx(np.array([[2, 4], [6, 0]]))
        assert cdcsp.solve(instance).cost == pytest.approx(127)
    with pytest.raises(cdcsp.InputError, match="--pair-costs-per unit"):
        cdcsp.from_tables(sites, **options)


def test_a_curve_has_a_point_for_each_limit():
    instance = cdcsp.from_arrays(
        fixed_cost=[0, 0, 0],
        max_capacity=2,
        demand=[1, 1, 1],
        pair_costs=[[1, 5, 9], [4, 1, 4], [9, 2, 1]],
    )
    curve = cdcsp.solve_curve(instance, range(1, 4))
    assert [(it.cost, it.open_sites) for it in curve.points] == [
        (None, []),
        (4, [0, 2]),
        (3, [0, 1, 2]),
    ]
    assert curve.notes == ("The least limit that works is 2.",)
    assert curve.to_frame().status.tolist() == ["infeasible", "optimal", "optimal"]
    assert "Total cost" in curve.plot().svg()
    assert instance.with_max_sites(2).evaluate([0, 1, 2]) is None


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: shifts(period_weights=[1, 2, 3]), "period_weights: it has the shape"),
        (lambda: shifts(period_weights=[1, -2]), r"periods\[1\].weight"),
        (lambda: shifts(pair_costs=[[1, 2]]), "pair_costs: it has the shape"),
        (lambda: shifts(pair_cost_per_km=1), "needs a latitude"),
        (lambda: shifts().plan([(0, 0, 8)]), "site, cluster, period"),
        (lambda: shifts().plan([(0, 2, 0, 8)]), "no cluster 2"),
        (lambda: shifts().with_max_sites(-1), "max_sites"),
        (lambda: cdcsp.solve_curve(shifts(), 3), "give a range"),
        (lambda: cdcsp.solve(shifts(), "tabu", threads=2), "only compact, benders and hybrid"),
        (lambda: cdcsp.solve(cdcsp.generate("5/20")).load_plot(), "several periods"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(cdcsp.InputError, match=words):
        call()


def test_threads_give_the_same_optimum():
    instance = cdcsp.generate("10/150", seed=7)
    assert cdcsp.solve(instance, threads=2).cost == pytest.approx(cdcsp.solve(instance).cost)
