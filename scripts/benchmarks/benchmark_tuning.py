"""Measure `tune` against the whole grid and irace, and complementary members against the start."""

import csv
import json
import shutil
import subprocess
import sys
import time
import tomllib
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, stdev

CASES = ["10/150", "20/300", "30/450", "40/600"]
LIST_SIZES = [1, 2, 3, 4, 6, 8]
ITERATIONS = [5, 20]
STARTS = 49
# The whole grid runs on one seed. To save hours, the other seeds leave out the settings that cannot
# win: those with fewer iterations, and the starts that were more than this many points behind on
# that seed. This margin is about four standard errors.
HOPELESS = 0.2
TARGET = 0.1

Row = dict[str, str]
Setting = tuple[str, int, int]


def rows(path: Path) -> list[Row]:
    with path.open() as file:
        return list(csv.DictReader(file))


def setting_of(row: Row) -> Setting:
    return row["start"], int(row["list_size"]), int(row["iterations"])


def shown(setting: Setting) -> str:
    return "{}, {}, {}".format(*setting)


def has_irace() -> bool:
    probe = ["Rscript", "-e", "library(irace)"]
    return (
        bool(shutil.which("Rscript"))
        and not subprocess.run(probe, capture_output=True, check=False).returncode
    )


def timed(*command: str | Path) -> tuple[str, float]:
    """A command's output and its elapsed time."""
    start = time.perf_counter()
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    if ended.returncode:
        sys.exit(f"{command} ended with status {ended.returncode}:\n{ended.stderr}")
    return ended.stdout, time.perf_counter() - start


def sweep(starts: list[str] | str, iterations: list[int] = ITERATIONS) -> str:
    values = f"start = {json.dumps(starts)}\nlist_size = {LIST_SIZES}\niterations = {iterations}"
    return f'[[solver]]\nkind = "tabu"\n{values}\n[[figure]]\nkind = "pareto"\n'


def gaps(folder: Path) -> dict[Setting, float]:
    """Each setting's mean over the cases, in points."""
    ratios = defaultdict(list)
    for row in rows(folder / "summary.csv"):
        if row["start"]:
            ratios[setting_of(row)].append(float(row["ratio_mean"]))
    return {setting: 100 * (mean(values) - 1) for setting, values in ratios.items()}


@dataclass
class Tuning:
    scratch: Path
    seed: int
    quick: bool
    jobs: int

    @property
    def instances(self) -> int:
        return 2 if self.quick else 100

    @property
    def budget(self) -> int:
        return STARTS * len(LIST_SIZES) * len(ITERATIONS) * len(CASES) * self.instances // 10

    def run(
        self, command: str, name: str, seed: int, rest: str, instances: int = 0
    ) -> tuple[Path, float]:
        """The results folder of a spec, and the elapsed time."""
        folder = self.scratch / f"{name}-{seed}"
        spec = folder.with_suffix(".toml")
        spec.write_text(
            f'name = "{name}"\nseed = {seed}\ninstances = {instances or self.instances}\n'
            f'cases = {json.dumps(CASES)}\n[[solver]]\nkind = "compact"\n{rest}'
        )
        return folder, timed(
            "cdcsp", *command.split(), spec, "--out", folder, f"--jobs={self.jobs}"
        )[1]

    def tune(self, seed: int, name: str = "tune") -> tuple[Path, Setting, float]:
        folder, seconds = self.run(f"tune --budget={self.budget}", name, seed, sweep("all"))
        tuned = tomllib.loads((folder / "tuned.toml").read_text())["solver"][0]
        return folder, setting_of(tuned), seconds

    def irace(self, seed: int, grid: Path, raced: Path | None) -> tuple[Setting, float]:
        """Run irace on the grid's instances. With `raced`, it looks up costs that are known."""
        folder = self.scratch / f"irace-{seed}"
        folder.mkdir(exist_ok=True)
        runs = rows(grid / "runs.csv")

        def file(row: Row) -> str:
            return f"{row['case'].replace('/', 'x')}-{row['instance']}.json"

        optima = sorted(
            (it for it in runs if it["solver"] == "compact"), key=lambda it: int(it["instance"])
        )
        for row in optima:
            choice = [f"--case={row['case']}", f"--seed={seed}", f"--index={row['instance']}"]
            (folder / file(row)).write_text(timed("cdcsp", "generate", *choice)[0])
        lines = [f"{file(row)},{row['cost']}\n" for row in optima]
        (folder / "instances.csv").write_text("file,optimum\n" + "".join(lines))
        starts = ", ".join(f'"{start}"' for start in sorted({it[0] for it in self.pilot()}))
        (folder / "parameters.txt").write_text(
            f'start "" c ({starts})\nlist_size "" o {tuple(LIST_SIZES)}\n'
            f'iterations "" o {tuple(ITERATIONS)}\n'
        )
        (folder / "known.csv").unlink(missing_ok=True)
        if raced:
            known = [
                it for it in runs + rows(raced / "runs.csv") if it["start"] and it["case"] in CASES
            ]
            lines = [
                "{} {} {} {},{}\n".format(file(it), *setting_of(it), it["cost"]) for it in known
            ]
            (folder / "known.csv").write_text("run,cost\n" + "".join(lines))
        script, jobs = Path(__file__).with_name("irace.R"), 1 if raced else self.jobs
        best, seconds = timed("Rscript", script, folder, str(self.budget), str(seed), str(jobs))
        return setting_of(next(csv.DictReader(best.splitlines()))), seconds

    def pilot(self) -> dict[Setting, float]:
        folder = self.scratch / f"grid-{self.seed}"
        if not (folder / "summary.csv").exists():
            self.run("run", "grid", self.seed, sweep("all"))
        return gaps(folder)

    def grid(self, seed: int) -> Path:
        pilot = self.pilot()
        starts = {it[0] for it, gap in pilot.items() if gap <= min(pilot.values()) + HOPELESS}
        return self.run("run", "grid", seed, sweep(sorted(starts), ITERATIONS[-1:]))[0]

    def on_holdout(self, settings: set[Setting], seed: int) -> dict[Setting, float]:
        table = '[[solver]]\nkind = "tabu"\nname = "{}"\n'
        table += 'start = "{}"\nlist_size = {}\niterations = {}\n'
        rest = "".join(table.format(shown(it), *it) for it in sorted(settings))
        folder, _ = self.run("run", "holdout", seed, rest, 5 * self.instances)
        summary = rows(folder / "summary.csv")

        def gap(setting: Setting) -> float:
            ratios = [float(it["ratio_mean"]) for it in summary if it["solver"] == shown(setting)]
            return 100 * (mean(ratios) - 1)

        return {setting: gap(setting) for setting in settings}

    def choices(self) -> None:
        """Each tuner's choice on several seeds, judged on one further seed."""
        # `tune` takes the seed after its own for its holdout.
        seeds = [self.seed + 2 * trial for trial in range(1, 3 if self.quick else 11)]
        chosen: dict[str, list[Setting]] = defaultdict(list)
        for seed in seeds:
            grid, (raced, tuned, _) = self.grid(seed), self.tune(seed)
            means = gaps(grid)
            chosen["Whole grid"].append(min(means, key=means.__getitem__))
            chosen["`tune`"].append(tuned)
            if has_irace():
                chosen["irace"].append(self.irace(seed, grid, raced)[0])
        gap = self.on_holdout({it for choices in chosen.values() for it in choices}, seeds[-1] + 2)
        print(f"\n## Tuning: the gap (%) of each choice on the holdout, with {self.budget} runs\n")
        print("| Seed |", " | ".join(chosen), "|\n|" + " --- |" * (1 + len(chosen)))
        for seed, *settings in zip(seeds, *chosen.values(), strict=True):
            print(f"| {seed} |", " | ".join(f"{gap[it]:.3f} ({shown(it)})" for it in settings), "|")
        print()
        for rival in chosen.keys() - {"`tune`"}:
            excess = [gap[a] - gap[b] for a, b in zip(chosen["`tune`"], chosen[rival], strict=True)]
            close, error = sum(it <= TARGET for it in excess), stdev(excess) / len(excess) ** 0.5
            print(
                f"`tune` minus {rival}: {mean(excess):.3f} points, with a standard error of "
                f"{error:.3f}, and at most {TARGET} on {close} of {len(seeds)} seeds."
            )

    def elapsed(self) -> None:
        if not has_irace():
            print("\nirace is missing (Debian's r-cran-irace), so it is left out.")
            return
        seed = self.seed + 2
        theirs, ours = self.irace(seed, self.grid(seed), None)[1], self.tune(seed, "timed")[2]
        print(f"\nWith {self.jobs} jobs, `tune` takes {ours:.1f} s and irace {theirs:.0f} s.")
        print(f"That is a ratio of {ours / theirs:.3f}.")

    def members(self) -> None:
        folder, _ = self.run("select-bob --method=complementary", "selection", self.seed, "")
        print("\n## Portfolios on the holdout\n")
        print("| Portfolio | Members | Gap (%) | Share of the start's gap |\n|" + " --- |" * 4)
        for row in rows(folder / "portfolios.csv"):
            if row["case"] == "all":
                gap, share = float(row["gap_percent_mean"]), float(row["share_of_gap_mean"])
                print(f"| {row['portfolio']} | {row['members']} | {gap:.2f} | {share:.2f} |")
