"""The Python side of the runner's kind `python`. Nothing here is for users.

The runner's `kinds/function.rs` starts it, and `support/scratch.rs` describes the files through
which the two talk.
"""

import faulthandler
import json
import os
import signal
import sys
from pathlib import Path

from .calls import serve
from .imports import ImportLog
from .loading import describe, load
from .tracebacks import traceback_end

# Raise it, here and in the runner, whenever the files change their meaning.
PROTOCOL = 1


def main(preloaded: set[str]) -> None:
    """`preloaded` names the modules that the interpreter had loaded by itself."""
    protocol, mode, folder, name = sys.argv[1:]
    del sys.argv[1:]
    if int(protocol) != PROTOCOL:
        sys.exit("its package cdcsp is of another release than this program: install it again")
    scratch = Path(folder)
    faulthandler.enable()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Standard input carries the requests, and must not be the function's to read.
    requests = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    log = ImportLog(scratch / "imports", preloaded)
    try:
        function = load(name)
    except BaseException as error:  # noqa: BLE001 (The runner reports it.)
        (scratch / "load-error").write_text(traceback_end(error), "utf-8")
        os._exit(1)
    log.end_loading()
    if mode == "describe":
        (scratch / "answer.json").write_text(json.dumps(describe(function, log.search_path)))
    else:
        serve(function, scratch, requests, log)
    # Threads that the function has left would keep the process alive.
    os._exit(0)
