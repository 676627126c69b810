"""Time per cell and peak memory, up to 100 million tetrahedra."""

from functools import partial

from . import growth, inputs, sizes, table
from .model import Task
from .runner import Runner

LIMIT = 1800
LEGEND = f"{growth.LEGEND} The peak is the whole process's, with input and result."
COLUMNS = [*growth.COLUMNS, "Peak GiB, small", "Peak GiB, large"]


def cube(cells: int) -> Task:
    return Task("generate", inputs.box, {"size": sizes.for_tetrahedra(cells)})


FAMILIES: list[tuple[str, growth.Family, float]] = [
    ("Delaunay, random in a cube", growth.delaunay(inputs.uniform, 3), 1.48e7),
    ("A cube at one size, improved", cube, 5e7),
]


def measure(runner: Runner, family: growth.Family, full_count: float) -> list[str]:
    pairs = growth.run_both(runner, family, full_count)
    peaks = pairs.medians(lambda run: run.meter.peak / 2**30)
    return [*growth.figures(pairs), *map(table.figure, peaks)]


def report(runner: Runner) -> None:
    table.introduce(runner, LEGEND)
    rows = [([name], partial(measure, runner, f, count)) for name, f, count in FAMILIES]
    table.show(runner, COLUMNS, rows)
