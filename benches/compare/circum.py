"""Circum, through its C ABI."""

import ctypes
from ctypes import byref, c_double, c_int64, c_void_p
from pathlib import Path

import numpy as np

from .meter import Meter
from .model import Domain, Grading, Mesh, Request

POINTS, TRIANGLES, TETRAHEDRA = 0, 2, 3
GRID_NODES = 33
FOCUS_MARKER = 1


class Library:
    """Handles are never destroyed, as each process makes one mesh."""

    def __init__(self, path: Path) -> None:
        self._functions = ctypes.CDLL(str(path))
        self._functions.circum_last_error.restype = ctypes.c_char_p

    def call(self, name: str, *arguments: object) -> None:
        """Arrays must be contiguous. An incomplete mesh counts as a failure."""
        raw = [a.ctypes if isinstance(a, np.ndarray) else a for a in arguments]
        status = self._functions[f"circum_{name}"](*raw)
        if status < 0:
            raise RuntimeError(self._functions.circum_last_error().decode())
        if status > 0:
            raise RuntimeError("the mesh is incomplete")

    def make(self, name: str, *arguments: object) -> c_void_p:
        handle = c_void_p()
        self.call(name, *arguments, byref(handle))
        return handle

    def hand_over(self, domain: Domain, request: Request) -> tuple[c_void_p, c_void_p]:
        return self._domain(domain, request.grading), self._options(domain, request)

    def copy_out(self, mesh: c_void_p, dimension: int) -> Mesh:
        kind = TETRAHEDRA if self._count(mesh, TETRAHEDRA) else TRIANGLES
        points = np.empty((self._count(mesh, POINTS), dimension))
        cells = np.empty((self._count(mesh, kind), kind + 1), np.int32)
        self.call("mesh_copy_points", mesh, points, c_int64(points.size))
        self.call("mesh_copy_elements", mesh, kind, 0, cells, c_int64(cells.size))
        return Mesh(len(cells), points, cells)

    def _count(self, mesh: c_void_p, kind: int) -> int:
        count = c_int64()
        self.call("mesh_count", mesh, kind, byref(count))
        return count.value

    def _domain(self, domain: Domain, grading: Grading | None) -> c_void_p:
        handle = self.make("domain_create", domain.dimension, 0)
        markers = None
        if grading and not grading.on_grid:
            markers = np.zeros(len(domain.points), np.int32)
            markers[0] = FOCUS_MARKER
        count = c_int64(len(domain.points))
        self.call("domain_add_points", handle, count, domain.points, markers)
        if domain.constraints.size:
            kind = "segments" if domain.dimension == 2 else "triangles"
            count = c_int64(len(domain.constraints))
            self.call(f"domain_add_{kind}", handle, count, domain.constraints, None)
        if domain.voxels.size:
            counts = np.array(domain.voxels.shape, np.int64)
            grid = np.zeros(3), 1 / counts, counts
            shape = self.make("shape_from_voxels", *grid, domain.voxels)
            self.call("domain_add_shape", handle, shape, c_int64(0), None)
        return handle

    def _options(self, domain: Domain, request: Request) -> c_void_p:
        handle = self.make("options_create")
        for name, value in request.options.items():
            if isinstance(value, str):
                self.call("options_set_text", handle, name.encode(), value.encode())
            else:
                self.call("options_set_number", handle, name.encode(), c_double(value))
        if request.grading:
            size = self._size(request.grading, domain.dimension)
            self.call("options_add_size", handle, size)
        return handle

    def _size(self, grading: Grading, dimension: int) -> c_void_p:
        if not grading.on_grid:
            law = c_double(grading.length), c_double(grading.growth)
            return self.make("size_near_marker", FOCUS_MARKER, *law)
        counts = np.full(dimension, GRID_NODES, np.int64)
        nodes = np.indices((GRID_NODES,) * dimension) / (GRID_NODES - 1)
        lengths = grading.length + grading.growth * np.linalg.norm(nodes, axis=0)
        grid = np.zeros(dimension), 1 / (counts - 1), counts
        return self.make("size_on_grid", dimension, *grid, lengths)


def whole(domain: Domain, request: Request, meter: Meter) -> Mesh:
    """Measures handing the arrays over, meshing and copying the result out."""
    library = Library(request.library)
    with meter.running():
        mesh = library.make(request.call, *library.hand_over(domain, request))
        return library.copy_out(mesh, domain.dimension)


def meshing_only(domain: Domain, request: Request, meter: Meter) -> Mesh:
    library = Library(request.library)
    handles = library.hand_over(domain, request)
    with meter.running():
        mesh = library.make(request.call, *handles)
    return library.copy_out(mesh, domain.dimension)
