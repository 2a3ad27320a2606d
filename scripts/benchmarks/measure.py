"""Run a command, and write its exit status, elapsed seconds and peak memory to a file.

Usage: measure.py FILE PROGRAM [ARGUMENT ...]

A child's peak memory is never reported as less than its parent's. The benchmark's own process
grows large, so this small process starts the command in its place.
"""

import os
import sys
import time


def main() -> None:
    report, *command = sys.argv[1:]
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    seconds = time.perf_counter() - start
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    with open(report, "w", encoding="utf-8") as file:
        print(os.waitstatus_to_exitcode(status), seconds, megabytes, file=file)


if __name__ == "__main__":
    main()
