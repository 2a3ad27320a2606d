"""Getting an instance, and reading its arrays."""

import copy
import gzip
import json
import math
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import cdcsp

ROOT = Path(__file__).resolve().parents[3]
PLANNER = ROOT / "experiments/planner"
REFERENCE = ROOT / "crates/runner/tests/reference"


def small(**changes):
    arrays = {"fixed_cost": [10, 30], "variable_cost": [2, 1], "demand": [5, 7]}
    return cdcsp.from_arrays(**arrays | {"max_capacity": [8, 50]} | changes)


def test_every_reference_instance_gets_its_known_optimum():
    optima = pd.read_csv(REFERENCE / "optima.csv").query("status == 'optimal'")
    assert len(optima) > 10
    for row in optima.itertuples():
        plan = cdcsp.solve(cdcsp.read(REFERENCE / "instances" / f"{row.instance}.json"))
        assert (plan.status, plan.cost) == ("optimal", pytest.approx(row.optimum)), row.instance


def test_arrays_are_in_whole_units():
    instance = small(demand=[4.2, 0], min_capacity=[1.5, 2.2], max_capacity=[8.9, 2.8])
    assert instance.demand.tolist() == [5, 0]
    assert instance.min_capacity.tolist() == [2, 0]
    assert instance.max_capacity.tolist() == [8, 0]
    assert instance.fixed_cost.tolist() == [10, 30]
    assert small(max_capacity=[np.inf, 3]).max_capacity.tolist() == [12, 3]


def test_an_instance_without_clusters_costs_nothing():
    assert cdcsp.solve(small(demand=[], eligible=[[], []])).cost == 0


def test_nothing_can_change_an_instance():
    instance = small()
    for array in [instance.demand, instance.eligible.indices, instance.eligible.sites_of(0)]:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
    for name in ["demand", "cache"]:
        with pytest.raises(AttributeError):
            setattr(instance, name, 1)
    instance.eligible.to_scipy().indices[:] = 0
    assert instance.eligible.to_dense().all()


def test_eligibility_follows_the_latency_model(tmp_path):
    instance = cdcsp.generate("20/300", seed=3, preset="edge")
    instance.write(tmp_path / "i.json")
    data = json.loads((tmp_path / "i.json").read_text())
    sites = np.radians(instance.site_locations)[:, None]
    clusters = np.radians(instance.cluster_locations)[None]
    halves = np.sin((sites - clusters) / 2) ** 2
    haversine = halves[..., 0] + np.cos(sites[..., 0]) * np.cos(clusters[..., 0]) * halves[..., 1]
    latency = 10 + 0.02 * 2 * 6371 * np.arcsin(np.sqrt(haversine))
    expected = latency <= [it["requirements"]["latency_ms"] for it in data["user_clusters"]]
    eligible = instance.eligible
    assert 0 < eligible.nnz == expected.sum() < expected.size
    assert (eligible.to_dense() == expected).all()
    assert (eligible.to_scipy().toarray() == expected).all()
    assert eligible.sites_of(7).tolist() == np.flatnonzero(expected[:, 7]).tolist()
    assert eligible.clusters_of(7).tolist() == np.flatnonzero(expected[7]).tolist()
    with pytest.raises(IndexError, match="no site 20"):
        eligible.clusters_of(20)


def test_each_way_to_rule_out_a_pair_gives_the_same_matrix():
    wanted = np.array([[True, False], [True, True]])
    for instance in [
        small(eligible=wanted),
        small(eligible=scipy.sparse.csr_array(wanted)),
        small(eligible=pd.DataFrame(wanted)),
        small(eligible=small(eligible=wanted.tolist()).eligible),
        small(guarantees={"loss": [[9, 3], [9, 2]]}, requirements={"loss": [math.inf, 2]}),
        small(
            latency_model=(10, 0.02),
            site_locations=[[0, 0], [0, 50]],
            cluster_locations=[[0, 25], [0, 51]],
            requirements={"latency_ms": 70},
        ),
    ]:
        assert (instance.eligible.to_dense() == wanted).all()


@pytest.mark.parametrize("size", [2100, 60_000])
def test_a_large_sparse_matrix_is_never_spelt_out(size, tmp_path):
    wanted = scipy.sparse.diags_array([1.0, 1.0], offsets=[0, 3], shape=(size, size + 1)).tocoo()
    # A zero that is stored is no pair.
    wanted.data[(wanted.row == 9) & (wanted.col == 9)] = 0

    def make(eligible):
        return cdcsp.from_arrays(fixed_cost=[1] * size, demand=[1] * (size + 1), eligible=eligible)

    forms = [wanted, make(wanted).eligible] + ([wanted.toarray()] if size < 5000 else [])
    for instance in map(make, forms):
        assert (instance.eligible.to_scipy() != wanted).nnz == 0
        assert instance.eligible.sites_of(7).tolist() == [4, 7]
        instance.write(tmp_path / "i.json")
        assert (tmp_path / "i.json").stat().st_size < 200 * size
    # Only site 0 reaches cluster 0.
    assert instance.evaluate(range(1, size)) is None
    assert cdcsp.check(instance, instance.evaluate(range(size))) == []
    with pytest.raises(cdcsp.InputError, match="give booleans"):
        make(2 * wanted)


def test_files_copies_and_pickles_hold_the_same_instance(tmp_path):
    instance = cdcsp.generate("10/150", seed=7, capacity_ratio=np.float32(2))
    assert instance.max_capacity.sum() == pytest.approx(2 * instance.demand.sum(), rel=0.01)
    plan = cdcsp.solve(instance)
    instance.write(tmp_path / "i.json")
    (tmp_path / "i.gz").write_bytes(gzip.compress((tmp_path / "i.json").read_bytes()))
    for same in [cdcsp.read(tmp_path / "i.gz"), pickle.loads(pickle.dumps(instance))]:
        assert same.site_ids == instance.site_ids
        assert cdcsp.solve(same).cost == plan.cost
    for twin in [pickle.loads(pickle.dumps(plan)), copy.deepcopy(plan)]:
        assert (twin.status, twin.cost) == ("optimal", pytest.approx(plan.cost))
    assert (cdcsp.generate("10/150", seed=7, index=1).demand != instance.demand).any()
    with pytest.raises(TypeError, match="cannot be pickled"):
        pickle.dumps(small(must_open=[0]))


def test_a_covering_file_is_read(tmp_path):
    (tmp_path / "scp").write_text("2 3\n5 2 2\n2 1 2\n2 1 3\n")
    assert cdcsp.solve(cdcsp.read(tmp_path / "scp", layout="scp")).open_sites.tolist() == [1, 2]


def test_data_frames_give_what_their_files_give():
    files = [PLANNER / f"{name}.csv" for name in ("sites", "users", "loss")]
    for index in [None, 0]:
        frames = [pd.read_csv(file, index_col=index) for file in files]
        unnamed = [frame.rename_axis(None) for frame in frames]
        for sites, users, loss in [files, frames, unnamed, [frames[0], *files[1:]]]:
            assert cdcsp.solve(cdcsp.from_tables(sites, users, {"loss": loss})).cost == 310_648.5


def test_the_options_of_tables_reach_the_reader():
    sites = pd.DataFrame({"name": ["a", "b"], "rent": [1.234, 2.0], "max_capacity": [1.5, 9]})
    users = pd.DataFrame({"id": ["u"], "demand": [1.5]})
    options = {"columns": {"fixed_cost": "rent"}, "values": {"variable_cost": 0}, "unit": 0.5}
    for mark in [None, "comma"]:
        instance = cdcsp.from_tables(sites, users, decimal_mark=mark, **options)
        plan = cdcsp.solve(instance)
        assert (instance.demand[0], plan.cost) == (3, 1.234)
        assert plan.to_frame()[["data_center", "units"]].to_numpy().tolist() == [["a", 1.5]]
    with pytest.raises(cdcsp.InputError, match=r"^user_clusters.*demand.*many"):
        cdcsp.from_tables(sites, users.assign(demand="many"), **options)


def test_a_list_of_pairs_alone_is_enough_and_may_hold_for_both_directions():
    pairs = pd.DataFrame({"from": ["a", "a", "b"], "to": ["b", "c", "c"], "latency_ms": [5, 9, 30]})
    values = {"fixed_cost": 1, "variable_cost": 0, "max_capacity": math.inf, "demand": 1}
    instance = cdcsp.from_tables(
        guarantees={"latency_ms": pairs},
        values=values | {"max_latency_ms": 10},
        symmetric="latency_ms",
    )
    site, cluster = instance.site_ids.index("c"), instance.cluster_ids.index("a")
    assert cluster in instance.eligible.clusters_of(site)
    assert instance.cluster_ids.index("b") not in instance.eligible.clusters_of(site)
    assert not any("/" in note for note in instance.notes)


def test_python_offers_every_option_of_the_table_reader():
    source = (ROOT / "crates/plan/src/tables.rs").read_text()
    options = [it.split("(")[0] for it in source.split("pub fn ")[1:] if "(mut self" in it]
    binding = (ROOT / "crates/python/src/tables.rs").read_text()
    assert len(options) > 5
    assert [it for it in options if f"::{it}" not in binding and f".{it}(" not in binding] == []


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: small(fixed_cost=[1, -1]), r"data_centers\[1\].fixed_cost: -1 is negative"),
        (lambda: small(demand=[1, math.nan], max_capacity=None), r"user_clusters\[1\].demand"),
        (lambda: small(demand=[[[1, 2]]]), "demand: give a list"),
        (lambda: small(demand=["a", "b"]), "demand: give numbers"),
        (lambda: small(demand=[1, [2]]), "demand: this is not an array"),
        (lambda: small(max_capacity=[1, 2, 3]), r"max_capacity: it has the shape \(3,\)"),
        (lambda: small(eligible=[[1, 0]]), "eligible: it has the shape"),
        (lambda: small(eligible=[[1, 0], [2, 1]]), "eligible: give booleans"),
        (lambda: small(requirements={"loss": 1}), "nothing supplies a guarantee"),
        (lambda: small(site_ids=["a", "a"]), "duplicate id"),
        (lambda: small(site_ids=["a"]), "1 ids for 2 sites"),
        (lambda: small(site_locations=[[0, math.nan], [0, 0]]), "longitude"),
        (lambda: small(must_open=[2]), "no site 2"),
        (lambda: small(unserved_cost=-1), "unserved_cost"),
        (lambda: cdcsp.generate("40x600"), "is not a case"),
        (lambda: cdcsp.generate("50000/1000000"), "limit"),
        (lambda: cdcsp.generate("4/9", seed=-1), "seed: -1"),
        (lambda: cdcsp.generate("4/9", preset="egde"), "preset: .*edge"),
        (lambda: cdcsp.generate("4/9", capacity_ration=2), "did you mean `capacity_ratio`"),
        (lambda: cdcsp.generate("4/9", capacity_ratio=math.nan), "capacity_ratio: nan"),
        (lambda: cdcsp.read(PLANNER / "sites.csv"), "sites.csv: this is not JSON"),
        (lambda: cdcsp.read(PLANNER), "is a folder"),
        (lambda: cdcsp.from_tables(), "table|--"),
        (lambda: cdcsp.from_tables(PLANNER / "sites.csv", "none.csv"), "none.csv"),
        (lambda: cdcsp.from_tables(decimal_mark="dot"), "unknown decimal_mark"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(cdcsp.InputError, match=message):
        make()


def test_a_missing_file_is_the_usual_error():
    with pytest.raises(FileNotFoundError):
        cdcsp.read("no-such-file.json")
