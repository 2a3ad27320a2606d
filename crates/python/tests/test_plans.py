"""Solving, evaluating and checking, against SciPy and brute force."""

import doctest
import itertools
import json
import math
import os
import re
import signal
import threading
import time
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

import cdcsp

ROOT = Path(__file__).resolve().parents[3]


def random_instance(seed, **further):
    random = np.random.default_rng(seed)
    sites, clusters = random.integers(1, 6), random.integers(1, 8)
    maximum = random.integers(1, 40, sites)
    return cdcsp.from_arrays(
        fixed_cost=random.integers(0, 4, sites) * 15,
        variable_cost=random.integers(0, 6, sites),
        min_capacity=random.integers(0, maximum + 1) * random.integers(0, 2, sites),
        max_capacity=maximum,
        demand=random.integers(0, 12, clusters),
        eligible=random.random((sites, clusters)) < 0.7,
        **further,
    )


def cost_with_all_paid(instance, sites):
    """By an LP over each pair's flow and each site's paid load. None if it is infeasible."""
    count, clusters = len(sites), instance.num_clusters
    if count == 0:
        return None if instance.demand.any() else 0
    eligible = instance.eligible.to_dense()[sites].ravel()
    loads = zip(instance.min_capacity[sites], instance.max_capacity[sites], strict=True)
    result = linprog(
        np.r_[np.zeros(count * clusters), instance.variable_cost[sites]],
        A_ub=np.c_[np.kron(np.eye(count), np.ones(clusters)), -np.eye(count)],
        b_ub=np.zeros(count),
        A_eq=np.c_[np.tile(np.eye(clusters), count), np.zeros((clusters, count))],
        b_eq=instance.demand,
        bounds=[(0, None if it else 0) for it in eligible] + list(loads),
    )
    return result.fun + instance.fixed_cost[sites].sum() if result.success else None


def subsets(count):
    return [list(it) for n in range(count + 1) for it in itertools.combinations(range(count), n)]


@pytest.mark.parametrize("seed", range(40))
def test_evaluate_and_solve_agree_with_an_lp_on_every_choice_of_sites(seed):
    instance = random_instance(seed)
    costs = {tuple(it): cost_with_all_paid(instance, it) for it in subsets(instance.num_sites)}
    for sites, cost in costs.items():
        plan = instance.evaluate(sites)
        assert (plan is None) == (cost is None)
        if plan is not None:
            assert set(plan.open_sites) <= set(sites) and plan.cost <= cost + 1e-6
            assert plan.cost == pytest.approx(costs[tuple(plan.open_sites)])
            assert cdcsp.check(instance, plan) == []
    if feasible := [cost for cost in costs.values() if cost is not None]:
        assert cdcsp.solve(instance).cost == pytest.approx(min(feasible))
    else:
        with pytest.raises(cdcsp.NoPlanError) as raised:
            cdcsp.solve(instance, "tabu")
        assert raised.value.status == "infeasible"


@pytest.mark.parametrize("seed", range(20))
def test_evaluate_adds_the_sites_that_are_no_choice(seed):
    instance = random_instance(seed, must_open=[0], unserved_cost=7)
    plans = [instance.evaluate(it) for it in subsets(random_instance(seed).num_sites)]
    assert all(0 in plan.open_sites for plan in plans)
    assert min(plan.cost for plan in plans) == pytest.approx(cdcsp.solve(instance).cost)
    for plan in plans:
        paid = plan.sites_frame()[["fixed_cost", "variable_cost"]].to_numpy().sum()
        assert plan.cost == pytest.approx(paid + plan.unserved_frame()["cost"].sum())


@pytest.mark.parametrize("seed", range(40))
def test_a_plan_is_refused_exactly_when_the_checker_finds_a_fault(seed):
    instance, random = random_instance(seed), np.random.default_rng(seed)
    valid = instance.evaluate(range(instance.num_sites))
    if valid is None or len(valid.assignments) == 0:
        return
    for _ in range(100):
        rows = valid.assignments.copy()
        place = random.integers(len(rows)), random.integers(3)
        rows[place] = max(0, rows[place] + random.choice([-1, 1, 20]))
        # A plan is topped up, so Equation 4 is no fault, and the top-up may serve demand.
        faults = cdcsp.check(instance, rows)
        if any(fault.startswith("Eq. 4") for fault in faults):
            continue
        if faults:
            with pytest.raises(cdcsp.InputError, match=re.escape(faults[0])):
                instance.plan(rows)
        else:
            loads = np.bincount(rows[:, 0], rows[:, 2], instance.num_sites + 21)
            loads = loads[: instance.num_sites]
            cost = loads @ instance.variable_cost + instance.fixed_cost[loads > 0].sum()
            assert instance.plan(rows).cost == cost


TWO_SITES = cdcsp.from_arrays(
    fixed_cost=[10, 30],
    variable_cost=[2, 1],
    min_capacity=[0, 20],
    max_capacity=[8, 50],
    demand=[5, 7],
    site_ids=["small", "large"],
)


def test_sites_may_be_given_in_any_usual_form():
    for sites in [[1], {1}, (it for it in [1, 1]), np.array([1], np.uint8), [False, True], [1.0]]:
        assert TWO_SITES.evaluate(sites).cost == 50
    assert TWO_SITES.evaluate([]) is None


def test_own_assignments_are_topped_up_in_a_plan_and_not_by_the_checker():
    rows = [(0, 0, 5), (1, 1, 7)]
    for form in [rows, np.array(rows, float), {(0, 0): 5, (1, 1): 7}]:
        plan = TWO_SITES.plan(form)
        assert (plan.cost, plan.assignments.tolist()) == (70, [[0, 0, 5], [1, 1, 20]])
    assert cdcsp.check(TWO_SITES, rows) == [
        'Eq. 4: "large" provides 7 units, below its minimum capacity of 20'
    ]
    assert plan.to_frame()["top_up"].tolist() == [0, 13]
    assert json.loads(plan.to_json())["assignments"][1]["data_center"] == "large"
    assert TWO_SITES.plan(rows, lower_bound=69).status == "feasible"
    assert TWO_SITES.plan(rows, lower_bound=70).status == "optimal"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda it: it.evaluate([2]), "no site 2 among 2"),
        (lambda it: it.evaluate([-1]), r"sites\[0\]: -1 is not a whole number"),
        (lambda it: it.evaluate([0.5]), "0.5 is not a whole number"),
        (lambda it: it.evaluate([True]), "1 booleans for 2 sites"),
        (lambda it: it.evaluate(["small"]), "give numbers"),
        (lambda it: it.evaluate(None), "give numbers"),
        (lambda it: it.evaluate(1), "give a list"),
        (lambda it: it.plan([(1, 0, 5)]), "Eq. 2"),
        (lambda it: it.plan([(9, 9, 5)]), "no pair"),
        (lambda it: it.plan([(1, 0, 2**53)] * 3000), "Eq. [23]"),
        (lambda it: it.plan([(1, 0, 2**70)]), "not a whole number"),
        (lambda it: it.plan([0, 1]), "rows of"),
        (lambda it: it.plan({0: 1}), "must be a pair"),
        (lambda it: it.plan([(1, 0, 5), (1, 1, 7)], lower_bound=51), "lower bound 51"),
        (lambda it: it.plan([(1, 0, 5), (1, 1, 7)], lower_bound=math.nan), "lower bound"),
        (lambda it: cdcsp.solve(it, "tabo"), "did you mean `tabu`"),
        (lambda it: cdcsp.solve(it, "exact"), "needs CBC"),
        (lambda it: cdcsp.solve(it, "tabu", list_sise=3), "did you mean `list_size`"),
        (lambda it: cdcsp.solve(it, "hybrid", seed=-1), "seed"),
        (lambda it: cdcsp.solve(it, "priority", heuristic="x"), "not a heuristic"),
        (lambda it: cdcsp.solve(it, time_limit=math.nan), "time_limit"),
        (lambda it: cdcsp.solve(it, gap=1), "gap"),
        (lambda it: cdcsp.solve(it, initial=[]), "initial: .*Eq. 2"),
        (lambda it: cdcsp.solve(it, "bob", initial=it.evaluate([1])), "only compact"),
        (lambda it: it.evaluate([1]).map(), "latitude|coordinates"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(cdcsp.InputError, match=message):
        call(TWO_SITES)


def test_a_search_starts_from_its_initial_plan():
    instance = cdcsp.generate("40/600", seed=7, preset="edge")
    best = cdcsp.solve(instance)
    for solver in ["tabu", "hybrid", "compact"]:
        assert cdcsp.solve(instance, solver, time_limit=0).cost > best.cost * 1.0001
        started = cdcsp.solve(instance, solver, time_limit=0, initial=best)
        assert started.cost == pytest.approx(best.cost)


def test_the_default_heuristics_are_the_command_lines():
    start, *members = re.findall(r'"(\w+\+\w+)"', (ROOT / "experiments/members.toml").read_text())
    stated = [
        ("priority", "heuristic", start),
        ("tabu", "start", start),
        ("bob", "members", members),
    ]
    for index, (solver, name, value) in itertools.product(range(10), stated):
        instance = cdcsp.generate("20/300", index=index)
        expected = cdcsp.solve(instance, solver, **{name: value})
        assert cdcsp.solve(instance, solver).cost == expected.cost


def test_solve_uses_the_nearest_sites_and_evaluate_does_when_asked():
    instance = cdcsp.generate("10/150", seed=7)
    solved = cdcsp.solve(instance)
    evaluated = instance.evaluate(solved.open_sites)

    def latency(plan):
        frame = plan.to_frame()
        assert frame[["site", "cluster", "units"]].to_numpy().tolist() == plan.assignments.tolist()
        return ((frame["units"] - frame["top_up"]) * frame["latency_ms"]).sum()

    assert latency(solved) == pytest.approx(latency(evaluated.nearest()))
    assert latency(solved) < 0.95 * latency(evaluated)
    assert "Proven optimal" in str(solved)


def test_a_map_is_shown_inline_and_saved(tmp_path):
    picture = cdcsp.solve(cdcsp.generate("10/150")).map("<b>&")
    assert "<b>&" in "".join(ET.fromstring(picture._repr_svg_()).itertext())
    for ending, start in [("svg", b"<svg"), ("PNG", b"\x89PNG"), ("pdf", b"%PDF")]:
        picture.save(tmp_path / f"map.{ending}")
        assert (tmp_path / f"map.{ending}").read_bytes().startswith(start)
    with pytest.raises(cdcsp.InputError, match="must end in"):
        picture.save(tmp_path / "map.jpg")


def hard_instance():
    """Covering with equal costs, whose proof would take hours."""
    eligible = np.random.default_rng(1).random((1000, 400)) < 0.03
    return cdcsp.from_arrays(fixed_cost=np.ones(1000), demand=np.ones(400), eligible=eligible)


def test_a_time_limit_or_a_gap_ends_the_search():
    limited = cdcsp.solve(hard_instance(), time_limit=0.05)
    assert limited.timed_out and limited.status == "feasible"
    close = cdcsp.solve(hard_instance(), gap=0.6)
    assert not close.timed_out and 0.4 * close.cost <= close.lower_bound < close.cost


@pytest.mark.parametrize("threads", [1, 2])
def test_another_thread_runs_during_a_search_and_ctrl_c_ends_it(threads):
    # A shell starts a background job with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    instance, start = hard_instance(), time.monotonic()
    ctrl_c = threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        ctrl_c.start()
        cdcsp.solve(instance, threads=threads, time_limit=120)
    # Had it held the GIL, or not looked for signals, it would have run to its limit.
    assert time.monotonic() - start < 120


def test_the_packages_own_example():
    assert doctest.testmod(cdcsp) == (0, 5)
