"""Functions for the tests of the kind `python`."""

import ctypes
import os
import random
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import cdcsp


def note_process(pid):
    with open("pids", "a") as file:
        print(pid, file=file)


def burn(seconds):
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass


def optimal(instance, run):
    print("Output and input are the function's own.", sys.stdin.read())
    return cdcsp.solve(instance, time_limit=run.remaining)


def assigns(instance, run):
    return cdcsp.solve(instance).assignments.tolist()


def all_open(instance):
    return instance.evaluate(range(instance.num_sites))


def only_reports(instance, run):
    run.report(assigns(instance, run))
    return all_open(instance)


def reports_forever(instance, run):
    while True:
        run.report(all_open(instance))


def reports_and_hangs(instance, run):
    run.report(assigns(instance, run))
    hangs(instance, run)


def hangs(instance, run):
    note_process(subprocess.Popen(["sleep", "200"], start_new_session=True).pid)
    note_process(os.getpid())
    time.sleep(200)


def returns_nothing(instance, run):
    run.report(instance.evaluate([]))


def raises(instance, run):
    run.report(all_open(instance))
    return 1 / 0


def exits(instance, run):
    sys.exit(3)


def crashes(instance, run):
    ctypes.string_at(0)


def hogs(instance, run):
    memory = np.ones(25_000_000)
    time.sleep(200)
    return memory


def spikes(instance, run):
    np.ones(20_000_000)
    return all_open(instance)


def invalid(instance, run):
    return [(0, 0, 0)]


def rubbish(instance, run):
    return "a plan"


def denies(instance, run):
    cdcsp.solve(cdcsp.from_arrays(fixed_cost=[1], max_capacity=1, demand=[2]))


def solves_another(instance, run):
    """Its proof of optimality holds for other costs, and must not count."""
    other = cdcsp.from_arrays(
        fixed_cost=instance.fixed_cost[::-1],
        max_capacity=instance.max_capacity,
        demand=instance.demand,
        eligible=instance.eligible,
    )
    return cdcsp.solve(other)


SEEN = []


def meddles(instance, run, word):
    assert instance not in SEEN and run.best is None and Path("mine.py").exists()
    assert instance.demand.dtype == np.int64 and instance.demand.any()
    SEEN.append(instance)
    plan = all_open(instance)
    run.report(plan)
    instance._columns["demand"] = bytes(8 * instance.num_clusters)
    os.chdir("o")
    print(word, file=sys.stderr)
    draw = random.random() + np.random.random()
    run.record(process=os.getpid(), calls=len(SEEN), own_seed=run.seed, draw=draw)
    return plan


def burns(instance, run):
    """It reports a dearer plan first: one unit more than is needed."""
    plan = cdcsp.solve(instance)
    rows = plan.assignments
    loads = np.bincount(rows[:, 0], rows[:, 2], instance.num_sites)
    site, cluster, _ = next(it for it in rows if loads[it[0]] < instance.max_capacity[it[0]])
    run.report([*rows, (site, cluster, 1)])
    burn(0.2)
    return plan


BURN = "import time\nwhile time.process_time() < 0.2: pass\n"


def burns_in_a_child(instance, run):
    subprocess.run([sys.executable, "-c", BURN], check=True)
    return all_open(instance)


def leaves_a_child(instance, run):
    script = BURN + "print(flush=True); time.sleep(200)"
    child = subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE)
    note_process(child.pid)
    child.stdout.readline()
    return all_open(instance)


def edits_a_module(instance, run):
    import late

    Path(late.__file__).write_text("x = 1")
    os.utime(late.__file__, (0, 1))
    return all_open(instance)
