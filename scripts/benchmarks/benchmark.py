"""Measure cdcsp on freshly seeded instances, and print Markdown tables."""

import argparse
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import mean

import benchmark_benders
import benchmark_covering
import benchmark_drift
import benchmark_national
import benchmark_planning
import benchmark_python
import benchmark_refusals
import benchmark_search
import benchmark_tuning
import builds
import comparison
import families
from harness import (
    EDGE,
    LARGE,
    SMALL,
    Experiment,
    Harness,
    cdcsp,
    gap,
    proven,
    solvers,
    table,
)


class Benchmark(Harness):
    def quality(self) -> None:
        for name, cases, counts, preset, limit in [
            ("The paper's cases", SMALL + LARGE, 50, "", 300),
            ("Edge instances, at a limit of 30 s", LARGE, 20, EDGE, 30),
        ]:
            done = self.run(
                self.some(cases),
                self.count(counts),
                solvers("compact", "hybrid", "tabu") + preset,
                0,
                limit,
            )
            header = [
                "Case",
                "`compact` proves",
                "Its time (s)",
                "Its worst gap (%)",
                "`hybrid` gap (%)",
            ]
            header += ["`tabu` gap (%)", "`compact` time / `tabu` time"]
            header += ["`hybrid` time / `tabu` time", "p, paired"]
            table(name, header, [self.quality_row(done, case) for case in self.some(cases)])

    @staticmethod
    def quality_row(done: Experiment, case: str) -> list[str | float]:
        compact = done.rows("runs", case=case, solver="compact")
        seconds = {
            solver: done.mean("cpu_seconds", case, solver)
            for solver in ("compact", "hybrid", "tabu")
        }
        hybrid, tabu = (
            f"{abs(100 * (done.mean('cost_ratio', case, solver) - 1)):.4f}"
            for solver in ("hybrid", "tabu")
        )
        [test] = done.rows(
            "t_tests", case=case, metric="cost_ratio", solver_a="hybrid", solver_b="tabu"
        )
        worst, factor = f"{max(map(gap, compact)):.4f}", seconds["hybrid"] / seconds["tabu"]
        return [
            case,
            proven(compact),
            seconds["compact"],
            worst,
            hybrid,
            tabu,
            seconds["compact"] / seconds["tabu"],
            factor,
            f"{float(test['p']):.0e}",
        ]

    def speed(self) -> None:
        rows: list[list[str | float]] = []
        for case, rival, instances in [("40/600", "exact", 20), ("400/2000", "relaxed", 10)]:
            case = SMALL[0] if self.quick else case
            done = self.run([case], self.count(instances), solvers("compact", rival))
            ours, theirs = (
                done.mean("cpu_seconds", case, "compact"),
                done.mean("cpu_seconds", case, rival),
            )
            rows.append([case, self.count(instances), ours, f"`{rival}`", theirs, theirs / ours])
        table(
            "`compact` against CBC",
            ["Case", "Instances", "`compact` (s)", "Other", "Its time (s)", "Factor"],
            rows,
        )

    def instances(self) -> Iterator[tuple[str, Path]]:
        if self.files:
            yield from ((path.stem, path) for path in self.files)
            return
        for name in list(families.FAMILIES)[: 2 if self.quick else None]:
            yield name, self.save("rivals", families.FAMILIES[name](self.seed))

    def rivals(self) -> None:
        if not comparison.installed_peers():
            return
        done: list[comparison.Comparison] = []

        def row(instance: tuple[str, Path]) -> list[str | float]:
            done.append(comparison.Comparison.run(*instance, self.cap))
            return done[-1].row()

        title = f"CPU time to a proof, or else the cost (and bound) after {self.cap:g} s"
        table(title, comparison.header(), map(row, self.instances()))
        print(f"\n{comparison.summary(done)}", flush=True)

    def agreement(self) -> None:
        if not comparison.installed_peers():
            return
        seeds = range(self.seed, self.seed + (20 if self.quick else 2000))
        paths = [self.save(f"ties-{seed}", families.ties(seed)) for seed in seeds]
        table(
            "Random instances with many ties, on which no solvers disagree, with one thread or two",
            ["Instances", "Settled by both `compact` and HiGHS", "Infeasible"],
            [comparison.agreement(paths, self.cap)],
        )

    def mixtures(self) -> None:
        if not comparison.installed_peers():
            return
        # It imports HiGHS, which the other parts can do without.
        import mixtures

        table(
            "Random mixtures of the extensions, on which `benders` and HiGHS agree",
            mixtures.HEADER,
            [mixtures.agreement(self.seed, 10 if self.quick else 1000)],
        )

    def growth(self) -> None:
        def row(name: str, case: str, preset: str, limit: float) -> list[str | float]:
            cells: list[str | float] = [name]
            for solver in ("hybrid", "compact"):
                body = f'{solvers(solver)}[generator]\npreset = "{preset}"\n'
                done = self.run([case], 1, body, 1, limit)
                [run] = done.rows("runs")
                cells += [float(run["cpu_seconds"]), f"{gap(run):.4f}", done.usage.megabytes]
            return cells

        header = [
            f"`{solver}` {what}"
            for solver in ("hybrid", "compact")
            for what in ("(s)", "gap (%)", "peak (MB)")
        ]
        cases = self.some(["400/2000", "1000/5000", "2000/10000", "4000/20000"])
        rows = (row(case, case, "paper", 30) for case in cases)
        table("Growth: one instance, generated and solved", ["Case", *header], rows)
        rows = (row(f"`{it}`", cases[-1], it, 1 if self.quick else 10) for it in ("edge", "cover"))
        table(f"Harder presets at {cases[-1]}", ["Preset", *header], rows)

    def parallel(self) -> None:
        body = solvers("exact", "relaxed", "priority", "bob", "tabu")
        one, two = (
            self.run(SMALL[:2], self.count(40), body, jobs).usage.seconds for jobs in (1, 2)
        )
        table(
            "Two jobs against one",
            ["Runs", "One job (s)", "Two jobs (s)", "Speed-up"],
            [[10 * self.count(40), one, two, one / two]],
        )

    def bookkeeping(self) -> None:
        rows: list[list[str | float]] = []
        for runs in (200, 2000) if self.quick else (20_000, 200_000):
            done = self.run(
                ["3/5"], runs // 20, solvers("tabu") + "iterations = { from = 1, to = 20 }\n", 1
            )
            resume, report = (
                cdcsp("run", done.spec, "--out", done.folder, "--dry-run"),
                cdcsp("report", done.folder),
            )
            peak = max(usage.megabytes for usage in (done.usage, resume, report))
            rows.append(
                [runs, 1000 * done.usage.seconds / runs, resume.seconds, report.seconds, peak]
            )
        table(
            "Bookkeeping",
            ["Runs", "Total time per run (ms)", "Resume (s)", "Analysis (s)", "Peak (MB)"],
            rows,
        )

    def traces(self) -> None:
        """Run each solver with and without traces in one experiment, so that their order varies."""
        kinds, cases = ["bob", "tabu", "compact", "hybrid"], self.some([SMALL[0], *LARGE[:2]])
        # The copy needs another time limit, or the two would share their stored runs.
        twin = 'name = "untraced {}"\ntraces = false\ntime_limit = 299\n'
        body = "".join(2 * solvers(kind) + twin.format(kind) for kind in kinds)
        done = self.run(cases, self.count(1000), body, 1)

        def factor(case: str, kind: str) -> str:
            on, off = (done.mean("cpu_seconds", case, it) for it in (kind, f"untraced {kind}"))
            return f"{on / off:.3f}"

        table(
            "CPU time with traces over that without",
            ["Case", *(f"`{kind}`" for kind in kinds)],
            [[case, *(factor(case, kind) for kind in kinds)] for case in cases],
        )

    def drift(self) -> None:
        drift = benchmark_drift.Drift(self.scratch, self.seed)
        table(
            "Verdicts of `compare` on time",
            benchmark_drift.HEADER,
            (drift.row(self.count(20), work, busy) for work in (1, 2) for busy in (False, True)),
        )

    def tuning(self) -> None:
        tuning = benchmark_tuning.Tuning(self.scratch, self.seed, self.quick, self.jobs)
        tuning.choices()
        tuning.elapsed()

    def members(self) -> None:
        benchmark_tuning.Tuning(self.scratch, self.seed, self.quick, self.jobs).members()

    def planning(self) -> None:
        rows: list[list[str | float]] = []
        for sites in [10] if self.quick else [250, 1000]:
            usage = cdcsp("solve", *benchmark_planning.long_form(self.scratch, sites, self.seed))
            pairs = sites * benchmark_planning.CLUSTERS
            rows.append([f"{pairs:,}", usage.seconds, 1e6 * usage.seconds / pairs, usage.megabytes])
        table("Lists of pairs", ["Rows", "Time (s)", "A row (microseconds)", "Peak (MB)"], rows)
        instance, plan = self.scratch / "large.json", self.scratch / "plan.txt"
        case, rows = "100/500" if self.quick else "4000/20000", []
        for preset in ["paper", "edge"]:
            choice = [f"--case={case}", f"--preset={preset}", f"--seed={self.seed}"]
            cdcsp("generate", *choice, output=instance)
            usage = cdcsp("solve", instance, "--solver=priority", output=plan)
            ending = "stopped short" if "stopped short" in plan.read_text() else "least latency"
            rows.append([preset, usage.seconds, usage.megabytes, ending])
        table(f"A whole `solve` at {case}", ["Preset", "Time (s)", "Peak (MB)", "Assignment"], rows)

    def sparse_input(self) -> None:
        """The whole of `solve` on large tables, with just enough time for a first plan."""
        saved, rows = self.scratch / "saved.json", list[list[str | float]]()
        for write in (benchmark_planning.neighbours, benchmark_planning.with_additions):
            for places in [3_000] if self.quick else [20_000, 200_000]:
                name, arguments = write(self.scratch, places, self.seed)
                arguments += ["--time-limit=0.001", "--save-instance", saved]
                usage = cdcsp("solve", *arguments, statuses=(0,))
                rows.append(
                    [name, places, usage.seconds, usage.megabytes, saved.stat().st_size / 1e6]
                )
        header = ["Input", "Places", "Time (s)", "Peak (MB)", "Saved instance (MB)"]
        table("Large, sparse tables", header, rows)

    def plug_in(self) -> None:
        """Copies of `priority`, plugged in as the manual says, beside the built-in one."""
        crate, target = builds.plug_in_crate(self.scratch), builds.PLUG_IN_TARGET
        if self.quick:
            # The whole program would compile polars again.
            builds.cargo(crate, target, "check", "--package=priority-copy")
            return
        builds.cargo(crate, target, "build", "--release")
        # A plug-in runs in a worker process. A memory limit sends a built-in solver there too.
        in_worker = solvers("priority") + 'name = "worker"\nmemory_limit_mb = 4000\n'
        tables = [in_worker, *map(solvers, ["own", "dependency", "priority"])]
        names, cases = ["worker", "own", "dependency", "priority"], [SMALL[-1], LARGE[0], LARGE[-1]]
        rows: list[list[str | float]] = []
        for heuristic in ["buffer+sunk", "demand+full", "buffer-dynamic+running"]:
            body = "".join(f'{it}heuristic = "{heuristic}"\n' for it in tables)
            done = self.run(cases, 100, body, 1, program=target / "release/plug-in")
            for case in cases:
                by_solver = (done.rows("runs", case=case, solver=it) for it in names)
                # The copies repair nothing, so instances that need a repair are left out.
                kept = [it for it in zip(*by_solver, strict=True) if it[0]["repaired"] == "false"]
                if any(len({(run["instance"], run["cost"]) for run in runs}) > 1 for runs in kept):
                    sys.exit(f"A copy of `priority` gives another cost at {case}.")
                worker, own, dependency, ours = (
                    mean(float(run["cpu_seconds"]) for run in runs)
                    for runs in zip(*kept, strict=True)
                )
                factors = [it / ours for it in (own, dependency, worker)]
                rows.append([f"`{heuristic}`", case, len(kept), 1e6 * ours, *factors])
        header = ["Heuristic", "Case", "Instances", "Built in (microseconds)"]
        header += ["Copy in the user's crate", "Copy in a dependency", "Built in, in a worker"]
        table("`priority` as a plug-in: CPU times as factors of the built-in one's", header, rows)

    def python(self) -> None:
        """What the Python package adds to a solver's time."""
        rows = benchmark_python.ready_plans(self.scratch, self.seed, self.quick)
        header = ["Instance", "Runs", "As a function (microseconds)", "As a command (ms)"]
        table("CPU time charged for a ready plan", [*header, "Share (%)"], rows)
        rows = benchmark_python.solver_times(self.scratch, self.seed, self.quick)
        header = ["Solver", "Instance", "Command line (ms)", "`cdcsp.solve` (ms)", "Ratio"]
        table("Median CPU time of a solver, each in a new process", header, rows)

    def first_builds(self) -> None:
        """Builds in empty target folders. Nothing is downloaded while they are timed."""
        example, target = builds.plan_example_crate(self.scratch), self.scratch / "target"
        subprocess.run(["cargo", "fetch", "--quiet"], cwd=example, check=True)
        programs = [("example", example, "debug", "The example of `cdcsp-plan`, unoptimised")]
        if not self.quick:
            programs.append(("example", example, "release", "The example, with `--release`"))
            programs.append(("cdcsp", builds.ROOT, "release", "`cdcsp`"))
        rows: list[list[str | float]] = []
        for package, folder, profile, name in programs:
            options = ["--release"] if profile == "release" else []
            seconds = builds.cargo(folder, target, "build", *options, f"--package={package}")
            program = target / profile / package
            if folder == example:
                subprocess.run([program], cwd=builds.ROOT, check=True, stdout=subprocess.DEVNULL)
            rows.append([name, seconds, program.stat().st_size / 1e6])
            shutil.rmtree(target)
        if not self.quick:
            seconds, wheel = builds.wheel(target)
            rows.append(["The Python wheel", seconds, wheel.stat().st_size / 1e6])
        table("First builds", ["Program", "Elapsed time (s)", "File (MB)"], rows)

    def refusals(self) -> None:
        capped = f'ulimit -v {benchmark_refusals.MEMORY_CAP_KB} 2>/dev/null; exec cdcsp "$@"'
        rows: list[list[str | float]] = []
        for name, command in benchmark_refusals.commands(self.scratch, self.seed, self.quick):
            # A run that fails for any other cause than a limit stops the benchmark.
            script = f"({capped}) 2>&1 | grep 'than the limit of'"
            usage = cdcsp("-c", script, "sh", *command, program="sh", statuses=(0,))
            rows.append([name, usage.seconds, usage.megabytes])
        table("Refusals", ["Input", "Time (s)", "Peak (MB)"], rows)


PARTS: list[Callable[[Benchmark], None]] = [
    Benchmark.quality,
    Benchmark.speed,
    Benchmark.rivals,
    Benchmark.agreement,
    benchmark_covering.covering,
    Benchmark.mixtures,
    benchmark_search.threads,
    benchmark_search.early,
    benchmark_search.baseline,
    benchmark_benders.benders_rivals,
    benchmark_benders.benders_library,
    benchmark_benders.benders_periods,
    Benchmark.growth,
    benchmark_national.national,
    Benchmark.parallel,
    Benchmark.bookkeeping,
    Benchmark.traces,
    Benchmark.drift,
    Benchmark.tuning,
    Benchmark.members,
    Benchmark.planning,
    Benchmark.sparse_input,
    Benchmark.refusals,
    Benchmark.plug_in,
    Benchmark.python,
    Benchmark.first_builds,
]


def main() -> None:
    names = [part.__name__ for part in PARTS]
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=names, default=names, help="the parts to run")
    parser.add_argument(
        "--seed", type=int, default=secrets.randbelow(10**9), help="the seed (default: a new one)"
    )
    parser.add_argument(
        "--cap", type=float, default=20, help="seconds per run against HiGHS and SCIP (default: 20)"
    )
    parser.add_argument(
        "--files",
        nargs="+",
        type=Path,
        default=[],
        help="instance files for the parts `rivals` and `baseline`",
    )
    parser.add_argument(
        "--baseline", type=Path, help="another build of cdcsp, for the part `baseline`"
    )
    parser.add_argument(
        "--covering", type=Path, help="a folder of OR-Library's files, for the part `covering`"
    )
    parser.add_argument(
        "--or-library",
        type=Path,
        help="a folder with cap/ and pmed/, each with its optima.csv, for `benders_library`",
    )
    parser.add_argument(
        "--demand-tables",
        type=Path,
        help="a folder of hourly tables for the `benders` parts (default: synthetic tables)",
    )
    parser.add_argument(
        "--jobs", type=int, default=min(2, os.cpu_count() or 1), help="parallel runs (default: 2)"
    )
    parser.add_argument(
        "--quick", action="store_true", help="use tiny samples, to check that every part works"
    )
    arguments = parser.parse_args()
    print(f"Seed {arguments.seed}.", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        benchmark = Benchmark(
            Path(scratch),
            arguments.seed,
            arguments.quick,
            arguments.cap,
            arguments.jobs,
            arguments.files,
            arguments.baseline,
            arguments.covering,
            arguments.or_library,
            arguments.demand_tables,
        )
        for part in PARTS:
            if part.__name__ in arguments.only:
                part(benchmark)


if __name__ == "__main__":
    main()
