"""What a mesher is asked, and what it answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Indices = NDArray[np.int32]


@dataclass(frozen=True)
class Domain:
    """Points with their segments or triangles, or else a labelled image of a cube."""

    points: Reals
    constraints: Indices = field(default_factory=lambda: np.empty(0, np.int32))
    voxels: Indices = field(default_factory=lambda: np.empty(0, np.int32))

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])


@dataclass(frozen=True)
class Grading:
    """The size length + growth * distance from the first point, which is the origin."""

    length: float
    growth: float
    # Circum gets a grid over the unit square or cube, and not the formula.
    on_grid: bool = False


@dataclass(frozen=True)
class Task:
    """A job in the words of Circum's ABI, which each peer translates into its own."""

    call: Literal["triangulate", "generate", "approximate_surface"]
    domain: Callable[[], Domain]
    options: Mapping[str, float | str] = field(default_factory=dict)
    grading: Grading | None = None


@dataclass(frozen=True)
class Request:
    """A task as a child process gets it, with the domain made and the paths known."""

    call: str
    options: Mapping[str, float | str]
    grading: Grading | None
    library: Path
    drivers: Path

    def number(self, name: str, default: float = 0.0) -> float:
        return float(self.options.get(name, default))


@dataclass(frozen=True)
class Mesh:
    """A result. A peer may give only the count, for a mesh that is not refined."""

    count: int
    points: Reals = field(default_factory=lambda: np.empty(0))
    cells: Indices = field(default_factory=lambda: np.empty(0, np.int32))
