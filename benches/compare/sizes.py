"""Sizes that give about a wanted number of cells. The factors are measured."""

import math

from .model import Grading

# The area of inputs.bumpy_ball, and of the surfaces in inputs.image.
BALL_AREA = 13.6
IMAGE_AREA = 2.45


def for_triangles(count: float, area: float = 1.0) -> float:
    return math.sqrt(area / count / (math.sqrt(3) / 4))


def for_tetrahedra(count: float, volume: float = 1.0) -> float:
    return 0.02 * math.cbrt(1.185e6 * volume / count)


def gentle(count: float, dimension: int, on_grid: bool = False) -> Grading:
    """Sizes that grow about tenfold across the unit square or cube."""
    growth = math.sqrt(5.3 / count) if dimension == 2 else math.cbrt(19 / count)
    return Grading(0.15 * growth, growth, on_grid)


def steep(count: float, dimension: int) -> Grading:
    """Sizes that span four decades across the unit square or cube."""
    growth = math.sqrt(30 / count) if dimension == 2 else math.cbrt(120 / count)
    return Grading(1e-4 * growth, growth)
