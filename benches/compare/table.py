"""Markdown tables, printed a row at a time."""

import os
import platform
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from textwrap import fill

from .runner import Failure, Runner

# The cells that name a row, and a function that measures the others.
Row = tuple[list[str], Callable[[], list[str]]]


def figure(value: float) -> str:
    """Three significant digits, or a whole number."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    return found[1] if found else platform.machine()


def introduce(runner: Runner, legend: str, versions: Sequence[str] = ()) -> None:
    facts = [f"{_processor()}, {os.cpu_count()} cores", *versions]
    if runner.scale != 1:
        facts.append(f"inputs at {runner.scale:g} times their full size")
    method = f"Ratios are medians over pairs of runs in turn (`--runs {runner.runs}`)."
    print(f"{'; '.join(facts)}.\n\n{fill(f'{legend} {method}', 110)}\n")


def _print_row(cells: Iterable[str]) -> None:
    plain = (" ".join(cell.replace("|", r"\|").split()) for cell in cells)
    print(f"| {' | '.join(plain)} |", flush=True)


def show(runner: Runner, columns: Sequence[str], rows: Iterable[Row]) -> None:
    _print_row(columns)
    print("|---" * len(columns) + "|", flush=True)
    for names, measure in rows:
        if runner.only.search(" ".join(names)):
            try:
                cells = names + measure()
            except Failure as failure:
                cells = [*names, f"Failed. {failure}"]
            _print_row(cells + [""] * (len(columns) - len(cells)))
    print()
