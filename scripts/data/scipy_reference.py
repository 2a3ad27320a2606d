#!/usr/bin/env python3
"""Print SciPy's answers for the paired tests, which the runner's tests compare with.

Usage: scripts/data/scipy_reference.py > crates/runner/tests/reference/paired.json
"""

import json
import random

import scipy
from scipy import stats


def main() -> None:
    draw = random.Random(2016)
    cases = []
    # Sizes on both sides of 13 and 50, where SciPy changes its method.
    for size in (2, 5, 13, 14, 30, 50, 51, 100):
        plain = [round(draw.gauss(0.3, 1), 6) for _ in range(size)]
        tied = [float(draw.choice([-2, -1, 1, 2, 3])) for _ in range(size - 1)] + [4.0]
        with_zeros = [0.0 if index % 3 == 0 else value for index, value in enumerate(plain)]
        both = [0.0 if index % 4 == 0 else value for index, value in enumerate(tied)]
        skewed = [round(draw.lognormvariate(0, 1), 6) for _ in range(size)]
        for differences in (plain, tied, with_zeros, both, skewed):
            test = stats.ttest_1samp(differences, 0)
            low, high = test.confidence_interval()
            wilcoxon = stats.wilcoxon(differences).pvalue
            cases.append(
                {
                    "differences": differences,
                    "low": low,
                    "high": high,
                    "p": test.pvalue,
                    "wilcoxon": wilcoxon,
                }
            )
    source = json.dumps(f"SciPy {scipy.__version__}: ttest_1samp and wilcoxon, with their defaults")
    print(
        f'{{"source": {source}, "cases": [\n'
        + ",\n".join(json.dumps(case) for case in cases)
        + "\n]}"
    )


if __name__ == "__main__":
    main()
