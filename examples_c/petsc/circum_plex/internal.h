/* What the files of this folder share. */
#ifndef CIRCUM_PLEX_INTERNAL_H
#define CIRCUM_PLEX_INTERNAL_H

#include "circum_plex.h"

/* build.c */

/* A rank's share of a mesh. */
typedef struct {
    const circum_mesh *mesh; /* Null if it has none. */
    const int64_t *numbers;  /* The global number of each point; null if they are the local ones. */
    int64_t owned;           /* How many of the points, from the first, are this rank's. */
} CircumPlexShare;

/* Makes an interpolated DMPlex with no labels, and an array with Circum's marker for each of its points. */
PetscErrorCode CircumPlexBuild(MPI_Comm comm, PetscInt dim, CircumPlexShare share, DM *dm,
                               PetscInt **markers);

/* Hands the `error` of work that only `root` did to all ranks, which would otherwise wait for it for ever. */
PetscErrorCode CircumPlexShareError(MPI_Comm comm, PetscMPIInt root, PetscErrorCode error);

/* sets.c */

/* CircumPlexBuild, with the labels of CircumPlexFromMesh. */
PetscErrorCode CircumPlexBuildWithSets(MPI_Comm comm, PetscInt dim, CircumPlexShare share, DM *dm);

/* options.c */

/* The options under a DM's prefix. Without `for_domain`, it leaves out those that only a domain takes. */
PetscErrorCode CircumPlexCreateOptions(DM dm, PetscBool for_domain, circum_options **options);

/* Prints the report for -circum_view, and warns of a mesh that is incomplete. */
PetscErrorCode CircumPlexReport(DM dm, const circum_mesh *mesh);

/* Refuses a surface, and cells that are no simplices. */
PetscErrorCode CircumPlexCheckCells(const circum_mesh *mesh, int32_t dim);

/* legend.c */

/* A point of a DMPlex may have any number of values in any number of labels, but Circum carries one marker.
 * So each combination gets a marker, whose entry is its last value and the marker of the others. */
typedef struct {
    int32_t rest;
    const char *label;
    PetscInt value;
    /* Bit d is set if the value passes to the points of dimension d around a cell, or a lower point. */
    unsigned from_cell, from_lower;
    /* The latest entry with this one as its rest. */
    int32_t extension;
} CircumPlexEntry;

typedef struct {
    CircumPlexEntry *entries; /* By marker; 0 stands for no values. */
    int32_t count, capacity;
    int32_t *markers; /* By point of the old DMPlex; 0 also where the points above it imply its values. */
} CircumPlexLegend;

/* Reads all labels but `skipped`, for a new mesh of dimension `dim`. The legend borrows their names. */
PetscErrorCode CircumPlexLegendCreate(DM dm, PetscInt dim, DMLabel skipped, CircumPlexLegend *legend);
/* Adds a marker for one value of cells. */
PetscErrorCode CircumPlexLegendAdd(CircumPlexLegend *legend, const char *label, PetscInt value,
                                   int32_t *marker);
/* Fills the labels of a new DMPlex from the markers of CircumPlexBuild. */
PetscErrorCode CircumPlexLegendApply(const CircumPlexLegend *legend, const PetscInt markers[], DM dm);
PetscErrorCode CircumPlexLegendDestroy(CircumPlexLegend *legend);

/* Whether a label is the user's, and not part of the DMPlex's own structure. */
PetscErrorCode CircumPlexIsUserLabel(DMLabel label, PetscBool *is_user);

/* describe.c */

/* The dimension of a point, also in a DMPlex that is not interpolated. */
PetscErrorCode CircumPlexGetPointDimension(DM dm, PetscInt point, PetscInt *dim);
/* These append a DMPlex, with the markers of its legend, to an empty domain or mesh. */
PetscErrorCode CircumPlexDescribeBoundary(DM boundary, CircumPlexLegend *legend, circum_domain *domain);
PetscErrorCode CircumPlexDescribeMesh(DM dm, const CircumPlexLegend *legend, circum_mesh *mesh);

/* interpolation.c */

/* A copy with faces and edges. Each face of the boundary has the values that all its vertices share. */
PetscErrorCode CircumPlexInterpolate(DM dm, DM *interpolated);
/* Replaces a DMPlex with one of only its cells and vertices, and their labels. */
PetscErrorCode CircumPlexUninterpolate(DM *dm);

/* adapt.c */

/* Bounds the cells by `limits`, or if that is null, by the refinement function or limit of `dm`. */
PetscErrorCode CircumPlexSetLimits(DM dm, const PetscReal limits[], circum_mesh *mesh);

/* Changes a mesh as the DMAdaptFlag of each cell asks. */
PetscErrorCode CircumPlexAdaptToFlags(circum_mesh *mesh, DMLabel flags, circum_options *options);

#endif
