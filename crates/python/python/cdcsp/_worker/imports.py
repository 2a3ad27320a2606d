"""Logs the file of each module that is imported, so that the runner knows when runs go stale."""

import json
import os
import sys
from collections.abc import Callable
from importlib import machinery
from pathlib import Path
from typing import Protocol

# The step of each loader that reads the module's file.
LOADING_STEPS = [
    (machinery.SourceFileLoader, "get_code"),
    (machinery.SourcelessFileLoader, "get_code"),
    (machinery.ExtensionFileLoader, "create_module"),
]
STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep
PACKAGE_FOLDERS = ("site-packages", "dist-packages")


class FileLoader(Protocol):
    path: str


class ImportLog:
    """Writes a line of JSON for each file: its name, its path and its date.

    A file is logged before its code runs. So the log also has a module that fails to load, and one
    that was imported by a run that is then killed.
    """

    def __init__(self, file: Path, preloaded: set[str]) -> None:
        self._file = os.open(file, os.O_WRONLY | os.O_CREAT | os.O_APPEND)
        self._folder = os.getcwd()
        self._modules = set(preloaded)
        self._paths: set[str] = set()
        # Names depend on the search path, which is known only once the function is loaded.
        self._waiting: list[tuple[str, int]] | None = []
        self.search_path: list[str] = []
        for loader, step in LOADING_STEPS:
            setattr(loader, step, self._logging(getattr(loader, step)))

    def _logging(self, step: Callable[..., object]) -> Callable[..., object]:
        def logging_step(loader: FileLoader, *arguments: object, **options: object) -> object:
            self._add(loader.path)
            return step(loader, *arguments, **options)

        return logging_step

    def end_loading(self) -> None:
        self.add_other_modules()
        self.search_path = [os.path.abspath(it) for it in [self._folder, *sys.path]]
        waiting, self._waiting = self._waiting or [], None
        for path, modified in waiting:
            self._write(path, modified)

    def add_other_modules(self) -> None:
        """Add those that came before this log, or from another loader, such as that of archives."""
        for name in sys.modules.keys() - self._modules:
            self._modules.add(name)
            try:
                # `getattr` would make a lazy module load itself.
                fields = object.__getattribute__(sys.modules[name], "__dict__")
            except (AttributeError, KeyError):
                continue
            path = getattr(fields.get("__loader__"), "archive", None) or fields.get("__file__")
            if isinstance(path, str):
                self._add(path)

    def _add(self, path: str) -> None:
        path = os.path.abspath(path)
        # Python's version stands for its standard library.
        is_standard = path.startswith(STANDARD_LIBRARY) and not path.startswith(
            PACKAGE_FOLDERS, len(STANDARD_LIBRARY)
        )
        if is_standard or path in self._paths or not os.path.isfile(path):
            return
        self._paths.add(path)
        modified = os.stat(path).st_mtime_ns
        if self._waiting is None:
            self._write(path, modified)
        else:
            self._waiting.append((path, modified))

    def _write(self, path: str, modified: int) -> None:
        line = {"name": self._name(path), "path": path, "modified": max(0, modified)}
        os.write(self._file, json.dumps(line).encode() + b"\n")

    def _name(self, path: str) -> str:
        """The name by which the search path leads to the file.

        It stays the same when the project or the environment moves.
        """
        holders = [it for it in self.search_path if path.startswith(it + os.sep)]
        if holders:
            name = path[len(max(holders, key=len)) + 1 :]
            candidates = (os.path.join(it, name) for it in self.search_path)
            if next(filter(os.path.isfile, candidates), None) == path:
                return name
        return os.path.relpath(path, self._folder)
