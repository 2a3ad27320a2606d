"""Set a reproduction's Figures 2-9 and tables in a two-column article, and check the result.

Usage: typeset_article.py RESULTS_FOLDER OUTPUT_FOLDER
"""

import re
import subprocess
import sys
from pathlib import Path

import pdfplumber

MIN_POINTS = 7
# The class's own columns, of 229.5 pt, are narrower than the 252 pt that the figures are drawn for.
PREAMBLE = r"""\documentclass[twocolumn]{article}
\usepackage{booktabs,graphicx}
\begin{document}
"""


def figure(path: Path) -> str:
    graphic = rf"\includegraphics[width=\columnwidth]{{{path}}}"
    return rf"\begin{{figure}}[htp]{graphic}\caption{{{path.stem}}}\end{{figure}}"


def table(path: Path) -> str:
    """Put a table in one column, unless its own comment asks for the page's width."""
    kind = "table*" if "use table*" in path.read_text() else "table"
    name = rf"\texttt{{\detokenize{{{path.parent.parent.name} {path.stem}}}}}"
    return rf"\begin{{{kind}}}[p]\centering\input{{{path}}}\caption{{{name}}}\end{{{kind}}}"


def article(results: Path) -> str:
    figures = [figure(results / "paper" / f"figure-{number}.pdf") for number in range(2, 10)]
    figures += map(figure, sorted(results.glob("paper/*-paired.pdf")))
    tables = [table(path) + r"\clearpage" for path in sorted(results.rglob("tables/*.tex"))]
    return PREAMBLE + "\n".join([*figures, r"\clearpage", *tables, r"\end{document}"])


def label_sizes(pdf: Path) -> set[float]:
    """In points, as printed. Upright text has its size across the page."""
    with pdfplumber.open(pdf) as document:
        return {
            round(letter["height"] if letter["upright"] else letter["width"], 2)
            for page in document.pages
            for letter in page.chars
        }


def main() -> None:
    results, output = (Path(argument).resolve() for argument in sys.argv[1:])
    (output / "article.tex").write_text(article(results))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "article.tex"]
    ended = subprocess.run(command, cwd=output, capture_output=True, check=False)
    log = (output / "article.log").read_text(errors="replace")
    if ended.returncode:
        sys.exit(log[-3000:])
    fonts = subprocess.check_output(["pdffonts", output / "article.pdf"], text=True).splitlines()
    smallest = min(label_sizes(output / "article.pdf"))
    misfits = re.findall(r"Overfull.*|.*Float too large.*", log)
    checks = {
        f"boxes that do not fit: {misfits}": not misfits,
        f"the smallest label has {smallest} pt": smallest >= MIN_POINTS,
        "a font is not embedded": all(font.split()[-5] == "yes" for font in fonts[2:]),
        "the figures hold no text": sum("DejaVuSans" in font for font in fonts) >= 8,
    }
    faults = [fault for fault, passed in checks.items() if not passed]
    print(*faults, f"The smallest text has {smallest} pt.", sep="\n")
    print(f"article: {len(checks) - len(faults)} passed, {len(faults)} failed")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
