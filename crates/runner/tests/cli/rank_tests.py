"""Print SciPy's tests of the solvers' ranks, from a folder's per_instance.csv."""

import csv
import json
import sys
from collections import defaultdict
from itertools import combinations

import numpy
from scipy import stats

gaps = defaultdict(list)
with open(f"{sys.argv[1]}/per_instance.csv") as file:
    for row in csv.DictReader(file):
        gaps[row["solver"]].append(float(row["gap_percent"]))
friedman = stats.friedmanchisquare(*gaps.values())
ranks = dict(zip(gaps, stats.rankdata(list(gaps.values()), axis=0).mean(axis=1), strict=True))
pairs = list(combinations(gaps, 2))
p = numpy.array([stats.wilcoxon(gaps[a], gaps[b]).pvalue for a, b in pairs])
order = numpy.argsort(p)
holm = numpy.empty(len(p))
holm[order] = numpy.maximum.accumulate(p[order] * numpy.arange(len(p), 0, -1)).clip(max=1)
rows = [
    {
        "rank_a": ranks[a],
        "rank_b": ranks[b],
        "p": p[index],
        "p_holm": holm[index],
        "friedman_statistic": friedman.statistic,
        "friedman_p": friedman.pvalue,
    }
    for index, (a, b) in enumerate(pairs)
]
print(json.dumps(rows))
