/* The jobs that a host runs. Circum is called only by a guest: guest.c, or tests/fortran/guest.f90. */

#ifndef JOBS_H
#define JOBS_H

#include "../claim.h"

/* Those from REFINE on take a mesh that the guest has made of the input. */
enum call { TRIANGULATE, GENERATE, SURFACE, VOLUME, REFINE, IMPROVE, ADAPT, SIMPLIFY, RECOMBINE, EDIT, INSPECT };
enum input { PLATE, BOX, BALL, LAYERS, DISC, SHEET, DOTS, INPUTS };
/* A large job has enough work to start threads. */
enum trait { SIZED = 1, LARGE = 2 };
enum { WORD = 32, DOT_COUNT = 24000 };

struct job {
    enum call call;
    enum input input;
    int traits;
    /* The names and values of options, between spaces. */
    const char *settings;
    /* Of the file that the mesh is written to and read from; empty for none. */
    const char *extension;
};

extern const struct job jobs[];
extern const int job_count;

/* ---- What a guest defines. It keeps its inputs from `open` to `close`, and all threads share them. */

typedef void guest_fn(void);
/* Meshes, adds all that it can read back to the sum, and returns the status of the meshing. */
typedef int32_t guest_run_fn(int32_t call, int32_t input, int32_t is_sized, int32_t word_count,
                             char (*words)[WORD], const char *path, uint64_t *sum);
guest_fn guest_open, guest_close;
guest_run_fn guest_run;

/* ---- What a guest calls. The arithmetic is exact, so it is the same in every rounding mode. */

void host_absorb(uint64_t *sum, const void *bytes, size_t count);
void host_dots(double *coordinates);
int32_t host_sizes(void *user, int32_t dimension, int64_t count, const double *points, double *sizes);
int32_t host_levels(void *user, int64_t count, const double *points, double *values);
int32_t host_labels(void *user, int64_t count, const double *points, int32_t *labels);
int32_t host_progress(void *user, const char *stage, double share);

/* ---- For hosts. */

/* Each program defines this. It is asked at the end of every callback what to return. `stage` is null
   except for a report of progress. */
int32_t on_callback(const char *stage);

/* Returns the status. The sum covers the mesh, its report, its adjacency and its file. */
int32_t run_job(guest_run_fn *run, const struct job *job, int threads, uint64_t *sum);

#endif
