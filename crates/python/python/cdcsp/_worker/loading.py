"""Finds the user's function, and says what it takes."""

import inspect
import os
import platform
import sys
from collections.abc import Callable
from pathlib import Path
from typing import cast

Function = Callable[..., object]


def load(name: str) -> Function:
    """`name` is `module:function`, or `path/to/file.py:function`."""
    module, _, attributes = name.rpartition(":")
    sys.path.insert(0, os.getcwd())
    file = Path(module).absolute() if module.endswith(".py") else None
    if file is not None:
        if not file.is_file():
            raise FileNotFoundError(f"there is no file {module}")
        sys.path.insert(1, os.path.normpath(file.parent))
        module = file.stem
    __import__(module)
    found: object = sys.modules[module]
    source = getattr(found, "__file__", None)
    if file is not None and not (source and file.samefile(source)):
        raise ImportError(f"the name {module} is taken by {source or 'Python'}: rename your file")
    for attribute in attributes.split("."):
        if not hasattr(found, attribute):
            raise AttributeError(f"{source or module} has no {attributes!r}")
        found = getattr(found, attribute)
    if not callable(found):
        raise TypeError(f"{name} is not a function")
    signature = _signature(found)
    if signature is not None:
        try:
            signature.bind_partial("instance", "run")
        except TypeError:
            raise TypeError(f"{name} must take (instance, run), but takes {signature}") from None
    return cast(Function, found)


def _signature(function: Function) -> inspect.Signature | None:
    """None for a compiled function that does not tell."""
    try:
        return inspect.signature(function)
    except ValueError:
        return None


def describe(function: Function, search_path: list[str]) -> dict[str, object]:
    """What the runner checks a spec against, and what else decides the function's results."""
    signature = _signature(function)
    named: list[inspect.Parameter] = []
    takes_any = signature is None
    if signature is not None:
        taken = signature.bind_partial("instance", "run").arguments
        rest = [it for it in signature.parameters.values() if it.name not in taken]
        named = [it for it in rest if it.kind in (it.POSITIONAL_OR_KEYWORD, it.KEYWORD_ONLY)]
        takes_any = any(it.kind == it.VAR_KEYWORD for it in rest)
    return {
        "python": f"{platform.python_implementation()} {platform.python_version()}",
        "search_path": search_path,
        "parameters": [it.name for it in named],
        "required": [it.name for it in named if it.default is it.empty],
        "takes_any": takes_any,
    }
