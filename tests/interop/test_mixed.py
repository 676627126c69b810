"""Quadrilaterals, hexahedra, prisms and pyramids, to and from Gmsh and meshio."""

import shutil

import gmsh
import meshio
import numpy as np
import pytest
from conftest import DATA

pytestmark = pytest.mark.usefixtures("session")

FORMATS = [
    ("msh41", "a.msh", "gmsh"),
    ("msh22", "a.msh", "gmsh"),
    ("medit", "a.mesh", "medit"),
    ("vtk", "a.vtk", "vtk"),
    ("vtu", "a.vtu", "vtu"),
]
# In Gmsh's order, which is meshio's too.
HOUSE = {
    "tetra": [[0, 1, 5, 11], [0, 5, 4, 11]],
    "hexahedron": [[0, 1, 2, 3, 4, 5, 6, 7]],
    "wedge": [[4, 8, 5, 7, 9, 6]],
    "pyramid": [[1, 2, 6, 5, 10]],
    "quad": [[0, 3, 2, 1], [4, 5, 6, 7]],
}
GMSH_TYPES = {3: "quadrilaterals", 5: "hexahedra", 6: "prisms", 7: "pyramids"}


def gmsh_measure(dimension):
    """The area or volume of Gmsh's cells, whose Jacobians must be positive."""
    tags = np.concatenate(gmsh.model.mesh.getElements(dimension)[1])
    assert min(gmsh.model.mesh.getElementQualities(tags, "minDetJac")) > 0
    total = 0
    for kind in gmsh.model.mesh.getElementTypes(dimension):
        places, weights = gmsh.model.mesh.getIntegrationPoints(kind, "Gauss4")
        jacobians = gmsh.model.mesh.getJacobians(kind, places)[1]
        total += np.sum(jacobians.reshape(-1, len(weights)) @ weights)
    return total


def assert_same_counts(figures):
    for kind, name in GMSH_TYPES.items():
        assert figures[name] == len(gmsh.model.mesh.getElementsByType(kind)[0])


@pytest.mark.parametrize(("name", "path", "reader"), FORMATS)
def test_meshio_finds_every_cell_and_its_files_open(circum, name, path, reader):
    shutil.copy(DATA / "written/house.msh", ".")
    figures = circum(f"convert house.msh -o {path} --format {name}")["figures"]
    mesh = meshio.read(path, reader)
    assert {kind: sorted(mesh.cells_dict[kind].tolist()) for kind in HOUSE} == HOUSE
    meshio.write("b.vtu", meshio.Mesh(mesh.points, mesh.cells))
    back = circum("check b.vtu")["figures"]
    for figure in [*GMSH_TYPES.values(), "total_volume", "nonconforming_contacts"]:
        assert back[figure] == pytest.approx(figures[figure])


@pytest.mark.parametrize("name", ["msh41", "msh22"])
def test_gmsh_finds_positive_jacobians(circum, name):
    shutil.copy(DATA / "written/house.vtu", ".")
    figures = circum(f"convert house.vtu -o a.msh --format {name}")["figures"]
    gmsh.open("a.msh")
    assert_same_counts(figures)
    assert gmsh_measure(3) == pytest.approx(13 / 6)


@pytest.mark.parametrize(
    ("job", "dimension", "total"),
    [
        ("plate.poly --size 0.2", 2, "total_area"),
        ("duct.poly --size 0.5", 3, "total_volume"),
    ],
)
def test_gmsh_accepts_what_recombine_makes(circum, job, dimension, total):
    circum(f"generate {job} -o a.vtu")
    figures = circum("recombine a.vtu -o b.msh")["figures"]
    gmsh.open("b.msh")
    assert_same_counts(figures)
    assert figures["non_simplex_share"] > 0
    assert gmsh_measure(dimension) == pytest.approx(figures[total])


# Gmsh 4.15 cannot write pyramids in Medit's format.
@pytest.mark.parametrize("path", ["a.msh", "a.vtk"])
def test_circum_reads_the_layers_and_pyramids_of_gmsh(circum, path):
    disc = gmsh.model.occ.addDisk(0, 0, 0, 1, 1)
    top = gmsh.model.occ.extrude([(2, disc)], 0, 0, 1, [2], recombine=True)[0]
    gmsh.model.occ.extrude([top], 0, 0, 1)
    gmsh.model.occ.synchronize()
    gmsh.model.mesh.setRecombine(2, disc)
    gmsh.option.setNumber("Mesh.RecombinationAlgorithm", 0)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 0.4)
    gmsh.model.mesh.generate(3)
    gmsh.write(path)
    figures = circum(f"check {path}")["figures"]
    assert_same_counts(figures)
    assert all(figures[name] > 0 for name in GMSH_TYPES.values())
    assert figures["nonconforming_contacts"] == 0
    assert figures["total_volume"] == pytest.approx(gmsh_measure(3))
    filled = circum(f"triangulate {path} -o b.msh")["figures"]
    assert filled["total_volume"] == pytest.approx(figures["total_volume"])
