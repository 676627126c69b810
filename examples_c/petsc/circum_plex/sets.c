/* A DMPlex whose labels are Circum's markers, under the names that PETSc's file readers use. */
#include <petscsf.h>

#include "internal.h"

static PetscErrorCode label_sets(DM dm, PetscInt dim, const PetscInt markers[]) {
    for (PetscInt depth = 0; depth <= dim; ++depth) {
        const char *const from_below[] = {"Vertex Sets", "Edge Sets"};
        const char *name = depth == dim ? "Cell Sets" : depth == dim - 1 ? "Face Sets" : from_below[depth];
        DMLabel label;
        PetscInt first, end;
        PetscCall(DMCreateLabel(dm, name));
        PetscCall(DMGetLabel(dm, name, &label));
        PetscCall(DMPlexGetDepthStratum(dm, depth, &first, &end));
        for (PetscInt point = first; point < end; ++point) {
            if (markers[point] != 0) PetscCall(DMLabelSetValue(label, point, markers[point]));
        }
    }
    return 0;
}

/* A face between two ranks also has one cell on each, so the cells are counted over all ranks. */
static PetscErrorCode label_boundary(DM dm, PetscInt dim) {
    PetscInt first, end, chart_end, roots, *cells;
    PetscCall(DMPlexGetChart(dm, NULL, &chart_end));
    PetscCall(DMPlexGetDepthStratum(dm, dim - 1, &first, &end));
    PetscCall(PetscCalloc1(chart_end, &cells));
    for (PetscInt face = first; face < end; ++face) PetscCall(DMPlexGetSupportSize(dm, face, &cells[face]));

    PetscSF sf;
    PetscCall(DMGetPointSF(dm, &sf));
    PetscCall(PetscSFGetGraph(sf, &roots, NULL, NULL, NULL));
    if (roots >= 0) {
        PetscCall(PetscSFReduceBegin(sf, MPIU_INT, cells, cells, MPI_SUM));
        PetscCall(PetscSFReduceEnd(sf, MPIU_INT, cells, cells, MPI_SUM));
        PetscCall(PetscSFBcastBegin(sf, MPIU_INT, cells, cells, MPI_REPLACE));
        PetscCall(PetscSFBcastEnd(sf, MPIU_INT, cells, cells, MPI_REPLACE));
    }

    DMLabel label;
    PetscCall(DMCreateLabel(dm, "marker"));
    PetscCall(DMGetLabel(dm, "marker", &label));
    for (PetscInt face = first; face < end; ++face) {
        if (cells[face] == 1) PetscCall(DMLabelSetValue(label, face, 1));
    }
    PetscCall(DMPlexLabelComplete(dm, label));
    PetscCall(PetscFree(cells));
    return 0;
}

PetscErrorCode CircumPlexBuildWithSets(MPI_Comm comm, PetscInt dim, CircumPlexShare share, DM *dm) {
    PetscInt *markers;
    PetscCall(CircumPlexBuild(comm, dim, share, dm, &markers));
    PetscCall(label_sets(*dm, dim, markers));
    PetscCall(PetscFree(markers));
    PetscCall(label_boundary(*dm, dim));
    return 0;
}

PetscErrorCode CircumPlexCheckCells(const circum_mesh *mesh, int32_t dim) {
    int32_t cell_kind;
    int64_t cells, simplices;
    CircumCall(circum_mesh_cell_kind(mesh, &cell_kind));
    PetscCheck(cell_kind == dim, PETSC_COMM_SELF, PETSC_ERR_SUP, "The mesh is a surface, with no tetrahedra");
    CircumCall(circum_mesh_count_cells(mesh, &cells));
    CircumCall(circum_mesh_count(mesh, cell_kind, &simplices));
    PetscCheck(cells == simplices, PETSC_COMM_SELF, PETSC_ERR_SUP, "The mesh has cells that are no simplices");
    return 0;
}

static PetscErrorCode take_whole(const circum_mesh *mesh, int32_t *dim, CircumPlexShare *share) {
    CircumCall(circum_mesh_dimension(mesh, dim));
    PetscCall(CircumPlexCheckCells(mesh, *dim));
    share->mesh = mesh;
    CircumCall(circum_mesh_count(mesh, CIRCUM_POINTS, &share->owned));
    return 0;
}

PetscErrorCode CircumPlexFromMesh(MPI_Comm comm, const circum_mesh *mesh, DM *dm) {
    PetscMPIInt rank;
    int32_t dim = 0;
    CircumPlexShare share = {0};
    PetscCallMPI(MPI_Comm_rank(comm, &rank));
    PetscCall(CircumPlexShareError(comm, 0, rank == 0 ? take_whole(mesh, &dim, &share) : 0));
    PetscCallMPI(MPI_Bcast(&dim, 1, MPI_INT32_T, 0, comm));
    PetscCall(CircumPlexBuildWithSets(comm, dim, share, dm));
    return 0;
}
