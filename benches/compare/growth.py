"""Whether the time per cell holds when an awkward input grows tenfold."""

from collections.abc import Callable
from functools import partial

from . import circum, inputs, sizes, table
from .model import Domain, Task
from .runner import Pairs, Runner, Side
from .table import figure

LIMIT = 60
LEGEND = (
    "Circum on one thread, with the arrays handed over and the result copied out. The "
    "ratio is the large input's time per cell over the small one's."
)
COLUMNS = [
    *("Input", "Cells, small", "Cells, large"),
    *("µs per cell, small", "µs per cell, large", "Ratio"),
]

# A task for each count of points, edges, sides or cells.
Family = Callable[[int], Task]


def delaunay(make: Callable[..., Domain], *arguments: int, **options: float) -> Family:
    return lambda count: Task("triangulate", partial(make, count, *arguments), options)


def points_in_bar(count: int) -> Task:
    return Task("triangulate", partial(inputs.in_bar, count, count / 100))


def strip(cells: int) -> Task:
    """Forty cells for each width of its length."""
    size = sizes.for_triangles(40)
    return Task("generate", partial(inputs.rectangle, cells / 40), {"size": size})


def bar(cells: int) -> Task:
    """A thousand cells for each width of its length."""
    size = sizes.for_tetrahedra(1000)
    return Task("generate", partial(inputs.box, cells / 1000), {"size": size})


def steep_square(cells: int) -> Task:
    return Task("generate", inputs.rectangle, grading=sizes.steep(cells, 2))


def steep_cube(cells: int) -> Task:
    return Task("generate", inputs.box, grading=sizes.steep(cells, 3))


# Each with its large count.
FAMILIES: list[tuple[str, Family, float]] = [
    ("2D lattice", delaunay(inputs.lattice, 2), 1e6),
    ("2D points on a circle", delaunay(inputs.on_sphere, 2), 1e6),
    ("2D clusters", delaunay(inputs.clusters, 2), 1e6),
    ("2D points over 12 decades", delaunay(inputs.decades, 2), 1e6),
    ("2D wheel of spokes", delaunay(inputs.wheel), 1e6),
    ("2D wiggly polygon", delaunay(inputs.wiggly_polygon), 1e6),
    ("2D long strip, `generate`", strip, 1e6),
    ("2D steep size function, `generate`", steep_square, 1e6),
    ("3D lattice", delaunay(inputs.lattice, 3), 2e5),
    ("3D points on a sphere", delaunay(inputs.on_sphere, 3), 2e5),
    ("3D points on a sphere, and its centre", delaunay(inputs.sphere_and_centre), 2e5),
    ("3D points in a disc, and a cone's apex", delaunay(inputs.cone), 2e5),
    ("3D clusters", delaunay(inputs.clusters, 3), 2e5),
    ("3D points over 12 decades", delaunay(inputs.decades, 3), 2e5),
    ("3D points in a long bar", points_in_bar, 2e5),
    ("3D long bar, `generate`", bar, 1e6),
    ("3D steep size function, `generate`", steep_cube, 1e6),
    ("3D faceted cylinder", delaunay(inputs.cylinder), 2e4),
    (
        "3D faceted cylinder, `preserve_boundary=1`",
        delaunay(inputs.cylinder, preserve_boundary=1),
        2e4,
    ),
]


def run_both(runner: Runner, family: Family, full_count: float) -> Pairs:
    count = runner.count(full_count)
    small = Side("Small", circum.whole, family(count // 10))
    return runner.alternate(small, Side("Large", circum.whole, family(count)))


def figures(pairs: Pairs) -> list[str]:
    return [
        *(f"{cells:,.0f}" for cells in pairs.medians(lambda run: run.cells)),
        *map(figure, pairs.medians(lambda run: run.microseconds_per_cell)),
        figure(pairs.ratio(lambda run: run.microseconds_per_cell)),
    ]


def measure(runner: Runner, family: Family, full_count: float) -> list[str]:
    return figures(run_both(runner, family, full_count))


def report(runner: Runner) -> None:
    table.introduce(runner, LEGEND)
    rows = [([name], partial(measure, runner, f, count)) for name, f, count in FAMILIES]
    table.show(runner, COLUMNS, rows)
