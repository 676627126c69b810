/* Every kind of meshing, on small input, and the functions that its callbacks evaluate. */

#define _GNU_SOURCE
#include "jobs.h"

#include <math.h>

#define COARSE "size 0.9 distance 0.2 probe_spacing 0.5"

const struct job jobs[] = {
    {INSPECT, PLATE, 0, "", "svg"},
    {INSPECT, BOX, 0, "", "vtk"},
    {TRIANGULATE, PLATE, 0, "", "ele"},
    {GENERATE, PLATE, SIZED, "min_angle 31.5", "msh"},
    {REFINE, PLATE, SIZED, "method ruppert", "mesh"},
    {IMPROVE, PLATE, 0, "improve 2", "vtu"},
    {ADAPT, PLATE, SIZED, "", "vtk"},
    {SIMPLIFY, PLATE, 0, "min_angle 20", ""},
    {EDIT, PLATE, SIZED, "", "vtu"},
    {TRIANGULATE, PLATE, 0, "repair 1 tolerance 0.125", ""},
    {GENERATE, DISC, SIZED, "order 3", "msh"},
    {TRIANGULATE, BOX, 0, "", "mesh"},
    {GENERATE, BOX, SIZED, "radius_edge 1.9", "vtu"},
    {TRIANGULATE, BOX, 0, "repair 1 overlap priority", ""},
    {REFINE, BOX, SIZED, "", "ele"},
    {IMPROVE, BOX, 0, "", "msh"},
    {ADAPT, BOX, SIZED, "", ""},
    {SURFACE, BOX, SIZED, "", "stl"},
    {SURFACE, BALL, 0, COARSE, "ply"},
    {SURFACE, SHEET, 0, "distance 0.125 order 2", ""},
    {VOLUME, LAYERS, SIZED, COARSE, "vtk"},
    {GENERATE, DISC, 0, "method overlay_stitch", ""},
    {GENERATE, PLATE, SIZED, "method force", ""},
    {GENERATE, DISC, 0, "method bisection target_cells 40", ""},
    {TRIANGULATE, DISC, 0, "method minmax_angle", ""},
    {SURFACE, BOX, 0, "method nonobtuse size 0.4", ""},
    {SURFACE, BOX, 0, "method voronoi target_points 30 max_iterations 7", ""},
    {RECOMBINE, PLATE, 0, "all_quads 1", ""},
    {RECOMBINE, BOX, 0, "", ""},
    {TRIANGULATE, DOTS, LARGE, "", ""},
    {GENERATE, PLATE, SIZED | LARGE, "size 0.012 thread_safe_callbacks 1", ""},
    {GENERATE, BOX, SIZED | LARGE, "size 0.09", ""},
    {VOLUME, BALL, LARGE, "size 0.2 distance 0.05 probe_spacing 0.2 thread_safe_callbacks 1", ""},
};
const int job_count = LENGTH(jobs);

void host_absorb(uint64_t *sum, const void *bytes, size_t count) { absorb(sum, bytes, count); }

void host_dots(double *coordinates) {
    uint64_t random = 0;
    for (int i = 0; i < 2 * DOT_COUNT; ++i) {
        absorb(&random, &i, 1);
        coordinates[i] = ldexp((double)(random >> 24), -40);
    }
}

/* So few bits of a coordinate that sums of its squares are exact. */
static double shortened(double x) { return trunc(x * 0x1p20) * 0x1p-20; }

static double squared_radius(const double *point) {
    const double x = shortened(point[0]), y = shortened(point[1]), z = shortened(point[2]);
    return x * x + y * y + z * z;
}

int32_t host_sizes(void *user, int32_t dimension, int64_t count, const double *points, double *sizes) {
    (void)user;
    for (int64_t i = 0; i < count; ++i) sizes[i] = (dimension + fabs(shortened(points[dimension * i]))) / 8;
    return on_callback(NULL);
}

int32_t host_levels(void *user, int64_t count, const double *points, double *values) {
    (void)user;
    for (int64_t i = 0; i < count; ++i) values[i] = squared_radius(points + 3 * i) - 1;
    return on_callback(NULL);
}

int32_t host_labels(void *user, int64_t count, const double *points, int32_t *labels) {
    (void)user;
    for (int64_t i = 0; i < count; ++i, points += 3) {
        labels[i] = squared_radius(points) > 0.375 ? 0 : points[2] < 0.0625 ? 1 : 2;
    }
    return on_callback(NULL);
}

int32_t host_progress(void *user, const char *stage, double share) {
    (void)user;
    CHECK(share >= 0 && share <= 1);
    return on_callback(stage);
}

int32_t run_job(guest_run_fn *run, const struct job *job, int threads, uint64_t *sum) {
    static int files;
    char text[8 * WORD], words[16][WORD] = {{0}}, path[WORD] = "", *rest = text;
    int32_t count = 0;
    snprintf(text, sizeof text, "threads %d %s", threads, job->settings);
    for (const char *word; (word = strtok_r(rest, " ", &rest)) != NULL;) strcpy(words[count++], word);
    const int number = __atomic_add_fetch(&files, 1, __ATOMIC_RELAXED);
    if (*job->extension) sprintf(path, "%d.%s", number, job->extension);

    *sum = 0;
    const int32_t status = run(job->call, job->input, job->traits & SIZED, count, words, path, sum);
    if (status >= 0 && *path) {
        size_t length;
        char *bytes = read_file(path, &length);
        absorb(sum, bytes, length);
        free(bytes);
    }
    return status;
}
