"""An exception as a run's message."""

import traceback
from pathlib import Path

PACKAGE = str(Path(__file__).parents[1])
# In characters. The runner keeps 600 of a message.
MAX_LENGTH = 560
MAX_CAUSE_LENGTH = 320


def traceback_end(error: BaseException) -> str:
    """The exception, and then as many of the user's innermost frames as fit, on one line."""
    lines = "".join(traceback.format_exception_only(error)).split()
    message = " ".join(lines)[:MAX_CAUSE_LENGTH]
    frames = traceback.extract_tb(error.__traceback__)
    own = (it for it in reversed(frames) if not it.filename.startswith((PACKAGE, "<frozen")))
    for depth, frame in enumerate(own):
        place = f"{Path(frame.filename).name}, line {frame.lineno}, in {frame.name}"
        step = f"; called from {place}" if depth else f"; at {place}: {(frame.line or '')[:100]}"
        if len(message) + len(step) > MAX_LENGTH:
            break
        message += step
    # A lone surrogate, as from a file's name, cannot be written as UTF-8.
    return message.encode(errors="replace").decode()
