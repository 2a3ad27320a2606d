"""Calls the user's function once for each request, and times the call alone."""

import contextlib
import ctypes
import gc
import json
import math
import os
import random
import re
import resource
import sys
import threading
import time
from pathlib import Path
from typing import Any

import numpy.random

from .._convert import Assignments
from .._errors import InputError, NoPlanError
from .._instance import Instance, read
from .._plan import Plan
from .._run import Run, TimeLimitReached
from .imports import ImportLog
from .loading import Function
from .tracebacks import traceback_end

# The exit status for a full temporary folder, which is no fault of the function's.
CANNOT_WRITE = 74
PR_SET_CHILD_SUBREAPER = 36
# Written to `clear_refs`, it makes Linux forget the peak of resident memory.
RESET_PEAK = "5"


def children_seconds() -> float:
    """The CPU time of the child processes that have been waited for."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class SavedRun(Run):
    """Saves each improvement, so that it outlasts a process that is killed.

    Plans go to two files in turn, and a line of the trace says that a plan is complete. So a kill
    in the middle of writing leaves the plan before it whole.
    """

    def __init__(self, instance: Instance, seed: int, time_limit: float, scratch: Path) -> None:
        super().__init__(instance, seed, time_limit)
        flags = os.O_WRONLY | os.O_CREAT | os.O_TRUNC
        self._files = [os.open(scratch / name, flags) for name in ("plan-0", "plan-1", "trace")]
        self._saved = 0
        self._lock = threading.Lock()
        self._process = os.getpid()
        # What the clocks have counted that is not the function's work.
        self._uncharged = 0.0
        self._children_before = 0.0
        self.is_disk_full = False

    def start_clocks(self) -> None:
        self._children_before = children_seconds()
        self._start = time.perf_counter()
        self._uncharged = time.process_time()

    def cpu_seconds(self) -> float:
        own = time.process_time() - self._uncharged
        return max(0.0, own + (children_seconds() - self._children_before))

    def report(self, plan: Plan | Assignments | None) -> None:
        if os.getpid() != self._process:
            raise RuntimeError("only the process that your function was called in can report")
        with self._lock:
            super().report(plan)
        if self.remaining == 0:
            raise TimeLimitReached

    def _on_improvement(self, plan: Plan) -> None:
        begun = time.thread_time()
        self.save(plan, self.cpu_seconds())
        self._uncharged += time.thread_time() - begun

    def save(self, plan: Plan, seconds: float) -> None:
        rows, file = plan._native.found_assignments(), self._saved % 2
        line = {
            "seconds": seconds,
            "cost": plan.cost,
            "status": plan.status,
            "lower_bound": finite_or_none(plan.lower_bound),
            "repaired": plan._native.repaired,
            "file": file,
            "bytes": len(rows),
        }
        text = json.dumps(line).encode() + b"\n"
        try:
            self.is_disk_full |= os.pwrite(self._files[file], rows, 0) < len(rows)
            self.is_disk_full |= self.is_disk_full or os.write(self._files[2], text) < len(text)
        except OSError:
            self.is_disk_full = True
        self._saved += 1

    def close(self) -> None:
        for file in self._files:
            os.close(file)
        # A function may have kept this run, and the numbers are about to mean other files.
        self._files = [-1] * len(self._files)


def finite_or_none(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None


def call(function: Function, run: SavedRun, parameters: dict[str, object]) -> dict[str, object]:
    """Save the call's final plan, and return the rest of the answer."""
    instance = run._instance
    returned: Any = None
    error: BaseException | None = None
    run.start_clocks()
    try:
        returned = function(instance, run, **parameters)
    except BaseException as raised:  # noqa: BLE001 (It becomes the run's message.)
        error = raised
    cpu_seconds, wall_seconds = run.cpu_seconds(), time.perf_counter() - run._start
    if os.getpid() != run._process:
        os._exit(0)
    answer: dict[str, object] = {"cpu_seconds": cpu_seconds, "wall_seconds": wall_seconds}
    if isinstance(error, NoPlanError) and error.status == "infeasible":
        return answer | {"status": "infeasible"}
    if error is not None and not isinstance(error, TimeLimitReached):
        return answer | {"status": "failed", "message": traceback_end(error)}
    if returned is not None:
        # A generator's work would be done after the clock has stopped.
        if hasattr(returned, "__next__"):
            message = "it returned an iterator: return a plan, or a list of assignments"
            return answer | {"status": "failed", "message": message}
        try:
            plan = instance._own(returned)
        except InputError as fault:
            return answer | {"status": "failed", "message": f"what it returned is no plan: {fault}"}
        if run.best is None or plan.cost <= run.best.cost:
            run.save(plan, cpu_seconds)
    return answer


def has_children() -> bool:
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


def peak_bytes() -> float | None:
    with contextlib.suppress(OSError):
        found = re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text())
        return found and 1024 * float(found[1])
    return None


def forget_peak() -> bool:
    try:
        Path("/proc/self/clear_refs").write_text(RESET_PEAK)
    except OSError:
        return False
    return True


def write_whole(path: Path, text: str) -> None:
    """The runner acts as soon as the file is there, so it must never be half written."""
    draft = path.with_suffix(".draft")
    draft.write_text(text)
    draft.rename(path)


def answer_request(
    function: Function, scratch: Path, instance: Instance, request: dict[str, Any]
) -> dict[str, object]:
    seed, threads = request["seed"], threading.active_count()
    run = SavedRun(instance._fresh(), seed, request["time_limit"], scratch)
    random.seed(seed)
    numpy.random.seed(seed % 2**32)
    gc.collect()
    has_own_peak = forget_peak()
    write_whole(scratch / "started", str(time.process_time() + children_seconds()))
    answer = call(function, run, request["parameters"])
    run.close()
    if run.is_disk_full:
        raise OSError("a plan could not be saved")
    outputs = {name: finite_or_none(number) for name, number in run._outputs.items()}
    return answer | {
        "outputs": outputs,
        "peak_bytes": peak_bytes() if has_own_peak else None,
        "left_work": threading.active_count() > threads or has_children(),
    }


def serve(function: Function, scratch: Path, requests: int, log: ImportLog) -> None:
    if sys.platform == "linux":
        # Orphans then become our children, so that `has_children` sees even a daemon.
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    folder, instance = os.getcwd(), None
    # Collections then skip all that the imports have made.
    gc.freeze()
    while os.read(requests, 1):
        request = json.loads((scratch / "request.json").read_bytes())
        if instance is None or request["is_new_instance"]:
            # Let go of the former one first, so that the two never take memory together.
            instance = None
            instance = read(scratch / "instance.json")
            instance._prepare()
        try:
            answer = answer_request(function, scratch, instance, request)
            os.chdir(folder)
            log.add_other_modules()
            with contextlib.suppress(AttributeError, ValueError):
                sys.stderr.flush()
            answer["lifetime_seconds"] = time.process_time() + children_seconds()
            write_whole(scratch / "answer.json", json.dumps(answer))
        except OSError:
            os._exit(CANNOT_WRITE)
