"""One thread against several, and what that predicts for many cores."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from . import circum, inputs, sizes, table
from .model import Task
from .runner import Runner, Side, digest
from .table import figure

LIMIT = 120
MANY_CORES = (16, 64)
LEGEND = (
    "Only the meshing call is timed. The serial share follows from the speed-up by "
    "Amdahl's law, so it takes in memory bandwidth and uneven blocks. The estimates "
    "apply that law to more cores; they are not measured."
)


def jobs(runner: Runner) -> Iterator[tuple[str, Task]]:
    million, fewer = runner.count(1e6), runner.count(5e5)
    yield "2D Delaunay", Task("triangulate", partial(inputs.uniform, million, 2))
    yield "3D Delaunay", Task("triangulate", partial(inputs.uniform, million, 3))

    square, cube = Task("generate", inputs.rectangle), Task("generate", inputs.box)
    size = sizes.for_triangles(2 * million)
    yield "2D, one size, improved", replace(square, options={"size": size})
    yield "2D, graded, improved", replace(square, grading=sizes.gentle(million, 2))
    size = sizes.for_tetrahedra(million)
    yield "3D, one size, improved", replace(cube, options={"size": size})
    yield "3D, graded, improved", replace(cube, grading=sizes.gentle(fewer, 3))

    ball = partial(inputs.bumpy_ball, runner.count(5e4))
    image = partial(inputs.image, runner.count(128**3))
    for name, domain, area in [
        ("Surface sampling of triangles", ball, sizes.BALL_AREA),
        ("Surface sampling of an image", image, sizes.IMAGE_AREA),
    ]:
        size = sizes.for_triangles(runner.count(1e5), area)
        options = {"size": size, "distance": size / 4, "feature_angle": 180}
        yield name, Task("approximate_surface", domain, options)


def serial_share(speed_up: float, threads: int) -> float:
    return min(max((threads / speed_up - 1) / (threads - 1), 0.0), 1.0)


def measure(runner: Runner, task: Task) -> list[str]:
    def on(threads: int) -> Side:
        threaded = replace(task, options={**task.options, "threads": threads})
        return Side(f"`threads={threads}`", circum.meshing_only, threaded, digest)

    pairs = runner.alternate(on(1), on(runner.threads))
    speed_up = pairs.ratio(lambda run: 1 / run.seconds)
    identical = len({run.remark for run in pairs.first + pairs.second}) == 1
    runner.circum_failed |= not identical
    serial = serial_share(speed_up, runner.threads)
    return [
        f"{pairs.first[0].cells:,}",
        *map(figure, pairs.medians(lambda run: run.seconds)),
        figure(speed_up),
        "Yes" if identical else "**No**",
        f"{serial:.1%}",
        *(f"{1 / (serial + (1 - serial) / cores):.1f}" for cores in MANY_CORES),
    ]


def report(runner: Runner) -> None:
    table.introduce(runner, LEGEND)
    columns = [
        *("Job", "Cells", "1 thread, s", f"{runner.threads} threads, s", "Speed-up"),
        *("Identical", "Serial share"),
        *(f"Estimate, {cores} cores" for cores in MANY_CORES),
    ]
    rows = [([name], partial(measure, runner, task)) for name, task in jobs(runner)]
    table.show(runner, columns, rows)
