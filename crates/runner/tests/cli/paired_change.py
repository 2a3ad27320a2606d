"""Print SciPy's paired tests of tabu's runs in two results folders, over all cases."""

import csv
import json
import sys

import numpy
from scipy import stats


def runs(folder):
    with open(f"{folder}/runs.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["solver"] == "tabu"]
    return {(row["case"], row["instance"]): row for row in rows}


before, after = map(runs, sys.argv[1:])
shared = sorted(before.keys() & after.keys())
cost, seconds = (
    [numpy.array([float(folder[key][column]) for key in shared]) for folder in (before, after)]
    for column in ("cost", "cpu_seconds")
)
rise = numpy.log(cost[1] / cost[0])
answer = {"wins": sum(rise < 0), "ties": sum(rise == 0), "losses": sum(rise > 0)}
on_cost, lag = stats.ttest_1samp(rise, 0), seconds[1] - seconds[0]
percent = 100 * numpy.expm1([rise.mean(), *on_cost.confidence_interval()])
clock = [lag.mean(), *stats.ttest_1samp(lag, 0).confidence_interval()]
for name, (mean, low, high) in [("cost_percent", percent), ("seconds", clock)]:
    answer |= {f"{name}_mean": mean, f"{name}_low": low, f"{name}_high": high}
answer["cost_p"] = on_cost.pvalue
print(json.dumps({name: float(value) for name, value in answer.items()}))
