"""The peers behind compiled drivers, cgal.cpp and spade/, which share an interface."""

import ctypes
import math
import sys
import tomllib
from ctypes import c_double, c_int64, c_void_p
from pathlib import Path

import numpy as np

from .meter import Meter
from .model import Domain, Mesh, Request

# CGAL bounds the radius of a triangle's ball. This share of a size gives as many cells.
CGAL_RADIUS = 0.76
CGAL_FILE = "cgal.so"
SPADE_FILE = f"release/libspade_peer.{'dylib' if sys.platform == 'darwin' else 'so'}"


def _run(path: Path, domain: Domain, request: Request, meter: Meter) -> Mesh:
    driver = ctypes.CDLL(str(path))
    driver.peer_load.restype = c_void_p
    driver.peer_count_cells.restype = c_int64
    points = c_int64(len(domain.points)), domain.points.ctypes
    constraints = c_int64(len(domain.constraints)), domain.constraints.ctypes
    job = c_void_p(driver.peer_load(c_int64(domain.dimension), *points, *constraints))
    angle = c_double(request.number("min_angle"))
    with meter.running():
        if request.call == "triangulate":
            driver.peer_triangulate(job)
        elif request.call == "generate":
            area = c_double(request.number("max_area", math.inf))
            driver.peer_generate(job, angle, area)
        else:
            radius = c_double(CGAL_RADIUS * request.number("size"))
            driver.peer_sample(job, angle, radius, c_double(request.number("distance")))
    count = driver.peer_count_cells(job)
    if request.call == "triangulate":
        return Mesh(count)
    corners = np.empty((3 * count, domain.dimension))
    driver.peer_copy_corners(job, corners.ctypes)
    return Mesh(count, corners, np.arange(3 * count, dtype=np.int32).reshape(-1, 3))


def run_cgal(domain: Domain, request: Request, meter: Meter) -> Mesh:
    return _run(request.drivers / CGAL_FILE, domain, request, meter)


def run_spade(domain: Domain, request: Request, meter: Meter) -> Mesh:
    return _run(request.drivers / SPADE_FILE, domain, request, meter)


def versions(drivers: Path) -> list[str]:
    if not (drivers / CGAL_FILE).is_file() or not (drivers / SPADE_FILE).is_file():
        sys.exit(f"The drivers are missing from {drivers}; `make peers` builds them.")
    cgal = ctypes.CDLL(str(drivers / CGAL_FILE))
    cgal.peer_version.restype = ctypes.c_char_p
    lock = tomllib.loads((Path(__file__).parent / "spade/Cargo.lock").read_text())
    spade = next(crate for crate in lock["package"] if crate["name"] == "spade")
    return [f"CGAL {cgal.peer_version().decode()}", f"spade {spade['version']}"]
