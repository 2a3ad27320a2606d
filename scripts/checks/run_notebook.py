"""Check that a notebook is stored without outputs, that it runs, and that it shows a map."""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def main(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call, unused-ignore]
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    if any(cell.outputs or cell.execution_count for cell in code):
        sys.exit(f"{path} is stored with outputs: clear them.")
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}).execute()
    shown = {kind for cell in code for output in cell.outputs for kind in output.get("data", {})}
    if not {"image/svg+xml", "text/html"} <= shown:
        sys.exit(f"{path} should show a map and a table, but shows {sorted(shown)}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
