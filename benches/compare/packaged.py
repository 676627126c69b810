"""The peers that are Python packages. Only the child that runs one imports it."""

import numpy as np

from .meter import Meter
from .model import Domain, Mesh, Request

# The volume bound, over the cube of a size, at which TetGen makes about as many cells.
TETGEN_VOLUME = 0.2
GMSH_HXT, GMSH_TETRAHEDRON = 10, 4


def run_triangle(domain: Domain, request: Request, meter: Meter) -> Mesh:
    import triangle

    source: dict[str, object] = {"vertices": domain.points}
    switches = "Q"
    if domain.constraints.size:
        source["segments"] = domain.constraints
        switches += "pc" if request.options.get("fill") == "hull" else "p"
    if request.call == "generate":
        switches += f"q{request.number('min_angle'):g}"
    if "max_area" in request.options:
        # The switches take no exponents.
        switches += f"a{request.number('max_area'):.20f}"
    with meter.running():
        result = triangle.triangulate(source, switches)
    return Mesh(len(result["triangles"]), result["vertices"], result["triangles"])


def run_tetgen(domain: Domain, request: Request, meter: Meter) -> Mesh:
    import tetgen

    facets = domain.constraints
    if not facets.size:
        # The package insists on a facet, which TetGen ignores without -p. It also
        # crashes on the unmarked faces of a hull, unless -F leaves them out.
        facets, switches = np.array([[0, 1, 2]], np.int32), "QF"
    elif request.call == "triangulate":
        switches = "QpY"
    else:
        switches = f"Qpq2a{TETGEN_VOLUME * request.number('size') ** 3:.20f}"
    mesher = tetgen.TetGen(domain.points, facets)
    with meter.running():
        points, cells, *_ = mesher.tetrahedralize(switches=switches)
    return Mesh(len(cells), points, cells)


def run_gmsh(domain: Domain, request: Request, meter: Meter) -> Mesh:
    """Meshes the domain's bounding box. Its surface is meshed before the clock runs."""
    import gmsh

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("General.NumThreads", 1)
    gmsh.option.setNumber("Mesh.Algorithm3D", GMSH_HXT)
    gmsh.model.occ.addBox(*domain.points.min(axis=0), *np.ptp(domain.points, axis=0))
    gmsh.model.occ.synchronize()
    if grading := request.grading:
        fields = gmsh.model.mesh.field
        size = fields.add("MathEval")
        formula = f"{grading.length:.12f} + {grading.growth:.12f} * Sqrt(x*x+y*y+z*z)"
        fields.setString(size, "F", formula)
        fields.setAsBackgroundMesh(size)
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
    else:
        gmsh.option.setNumber("Mesh.MeshSizeMax", request.number("size"))
    gmsh.model.mesh.generate(2)
    with meter.running():
        gmsh.model.mesh.generate(3)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    _, corner_tags = gmsh.model.mesh.getElementsByType(GMSH_TETRAHEDRON)
    order = np.argsort(tags)
    cells = np.searchsorted(tags[order], corner_tags).reshape(-1, 4).astype(np.int32)
    return Mesh(len(cells), coordinates.reshape(-1, 3)[order], cells)
