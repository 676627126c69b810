"""The same measures of shape for every mesher's cells."""

from itertools import combinations

import numpy as np

from .model import Mesh, Reals

CHUNK = 100_000


def _angles(a: Reals, b: Reals) -> Reals:
    sines = np.linalg.norm(np.cross(a, b), axis=1)
    return np.asarray(np.degrees(np.arctan2(sines, (a * b).sum(axis=1))))


def _rms_edge(corners: list[Reals]) -> Reals:
    squares = [((a - b) ** 2).sum(axis=1) for a, b in combinations(corners, 2)]
    return np.asarray(np.sqrt(np.mean(squares, axis=0)))


def _triangles(corners: list[Reals]) -> tuple[list[Reals], Reals]:
    a, b, c = corners
    angles = [_angles(q - p, r - p) for p, q, r in ((a, b, c), (b, c, a), (c, a, b))]
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2
    return angles, 4 / np.sqrt(3) * area / _rms_edge(corners) ** 2


def _tetrahedra(corners: list[Reals]) -> tuple[list[Reals], Reals]:
    angles = []
    for i, j in combinations(range(4), 2):
        others = [corners[k] - corners[i] for k in range(4) if k not in (i, j)]
        angles.append(_angles(*(np.cross(corners[j] - corners[i], o) for o in others)))
    a, b, c, d = corners
    volume = np.abs((np.cross(b - a, c - a) * (d - a)).sum(axis=1)) / 6
    return angles, 6 * np.sqrt(2) * volume / _rms_edge(corners) ** 3


def measure(mesh: Mesh) -> tuple[float, float]:
    """The smallest (dihedral) angle, and the mean area- or volume-length ratio."""
    points = np.pad(mesh.points, ((0, 0), (0, 3 - mesh.points.shape[1])))
    shape_of = _triangles if mesh.cells.shape[1] == 3 else _tetrahedra
    smallest, total = 180.0, 0.0
    for start in range(0, mesh.count, CHUNK):
        nodes = mesh.cells[start : start + CHUNK]
        angles, ratios = shape_of([points[column] for column in nodes.T])
        smallest = min(smallest, float(np.min(angles)))
        total += float(ratios.sum())
    return smallest, total / mesh.count
