/* A DMPlex from the parts of a distributed mesh. */
#include "internal.h"

PetscErrorCode CircumPlexFromParts(MPI_Comm comm, const circum_mesh *part, DM *dm) {
    int32_t dim;
    int64_t count, owned, total, *numbers;
    CircumCall(circum_mesh_dimension(part, &dim));
    PetscCall(CircumPlexCheckCells(part, dim));
    CircumCall(circum_mesh_count(part, CIRCUM_POINTS, &count));
    CircumCall(circum_mesh_count_owned(part, CIRCUM_POINTS, &owned));
    CircumCall(circum_mesh_count_global(part, CIRCUM_POINTS, &total));
    PetscCheck(total <= PETSC_MAX_INT, comm, PETSC_ERR_ARG_OUTOFRANGE,
               "A mesh of %" PetscInt64_FMT " points needs a PETSc with 64-bit indices", total);

    PetscCall(PetscMalloc1(count, &numbers));
    CircumCall(circum_mesh_copy_global_numbers(part, CIRCUM_POINTS, 0, numbers, count));
    PetscCall(CircumPlexBuildWithSets(comm, dim, (CircumPlexShare){part, numbers, owned}, dm));
    PetscCall(PetscFree(numbers));
    /* Otherwise DMSetFromOptions would partition it again. */
    PetscCall(DMPlexDistributeSetDefault(*dm, PETSC_FALSE));
    return 0;
}
