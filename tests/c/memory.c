/* Each job runs in child processes whose address space is capped, from no room at all to plenty.
   Usage: program LEVELS SCALE, where the number of items in the input grows with SCALE. */

#define _GNU_SOURCE
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "digest.h"

static circum_domain *plate, *block, *sphere, *clouds[2];
static circum_mesh *meshes[2];
static circum_options *options;
static double scale, radius = 1;

/* What a job may leave: a handle, some bytes in the buffer, or a file. */
static circum_mesh *made;
static circum_domain *made_domain;
static void *buffer;
static int64_t room;
static size_t filled;

enum call { TRIANGULATE, GENERATE, SURFACE, VOLUME, REFINE, IMPROVE, ADAPT, SIMPLIFY, RECOMBINE, EDIT, CLONE,
            READ, READ_DOMAIN, WRITE, REPORT, NEIGHBOURS, EDGES, DUAL, COPY_IN };

static const struct job {
    const char *name;
    enum call call;
    int dimension, threads;
    /* At a scale of 1. */
    double size;
    /* The path of a file, or for a call that meshes its method. */
    const char *word;
} jobs[] = {
    {"triangulate in 2D", TRIANGULATE, 2, 1, 0, NULL},
    {"triangulate in 3D", TRIANGULATE, 3, 1, 0, NULL},
    {"triangulate on threads", TRIANGULATE, 2, 2, 0, NULL},
    {"generate in 2D", GENERATE, 2, 1, 0.015, NULL},
    {"generate in 3D", GENERATE, 3, 1, 0.2, NULL},
    {"generate in 2D on threads", GENERATE, 2, 2, 0.015, NULL},
    {"generate in 3D on threads", GENERATE, 3, 2, 0.15, NULL},
    {"sample a surface", SURFACE, 3, 1, 0.3, NULL},
    {"sample a volume", VOLUME, 3, 1, 0.4, NULL},
    {"refine in 2D", REFINE, 2, 1, 0.012, NULL},
    {"refine in 3D", REFINE, 3, 1, 0.15, NULL},
    {"improve in 2D", IMPROVE, 2, 1, 0, NULL},
    {"improve in 3D", IMPROVE, 3, 1, 0, NULL},
    {"adapt in 2D", ADAPT, 2, 1, 0.03, NULL},
    {"adapt in 3D", ADAPT, 3, 1, 0.3, NULL},
    {"simplify", SIMPLIFY, 2, 1, 0.024, NULL},
    {"insert edges", TRIANGULATE, 2, 1, 0, "minmax_angle"},
    {"stitch", GENERATE, 2, 1, 0.03, "overlay_stitch"},
    {"find an equilibrium", GENERATE, 2, 1, 0.04, "force"},
    {"bisect", GENERATE, 2, 1, 0.02, "bisection"},
    {"remesh without obtuse angles", SURFACE, 3, 1, 0.2, "nonobtuse"},
    {"remesh by Voronoi cells", SURFACE, 3, 1, 0.2, "voronoi"},
    {"recombine in 2D", RECOMBINE, 2, 1, 0, NULL},
    {"recombine in 3D", RECOMBINE, 3, 1, 0, NULL},
    {"edit", EDIT, 2, 1, 0, NULL},
    {"clone", CLONE, 2, 1, 0, NULL},
    {"copy arrays in", COPY_IN, 2, 1, 0, NULL},
    {"read msh", READ, 2, 1, 0, "given.msh"},
    {"read vtu", READ, 3, 1, 0, "given.vtu"},
    {"read a domain", READ_DOMAIN, 3, 1, 0, "given.stl"},
    {"write msh", WRITE, 2, 1, 0, "out.msh"},
    {"write vtu", WRITE, 3, 1, 0, "out.vtu"},
    {"draw", WRITE, 3, 1, 0, "out.svg"},
    {"report in 2D", REPORT, 2, 1, 0, NULL},
    {"report in 3D", REPORT, 3, 1, 0, NULL},
    {"neighbours", NEIGHBOURS, 2, 1, 0, NULL},
    {"edges", EDGES, 3, 1, 0, NULL},
    {"dual", DUAL, 3, 1, 0, NULL},
};

static double scaled(double size, int dimension) { return size / pow(scale, 1.0 / dimension); }

static void make_input(void) {
    circum_shape *shape;
    uint64_t random = 0;
    room = (int64_t)(100000 * scale);
    double *numbers = buffer = malloc((size_t)room * sizeof *numbers);
    for (int64_t i = 0; i < room; ++i) absorb(&random, &i, 1), numbers[i] = ldexp((double)(random >> 11), -53);
    plate = rectangle(1, 1);
    block = box(1);
    OK(circum_shape_level_set((double[]){-2, -2, -2}, (double[]){2, 2, 2}, 1, ball, &radius, NULL, &shape));
    sphere = domain_with(shape);
    for (int32_t i = 0; i < 2; ++i) {
        circum_options *rough;
        circum_mesh *copy;
        OK(circum_domain_create(2 + i, 0, &clouds[i]));
        OK(circum_domain_add_points(clouds[i], room / (i ? 50 : 5), numbers, NULL));
        OK(circum_options_create(&rough));
        OK(circum_options_set_number(rough, "size", scaled(i ? 0.2 : 0.02, 2 + i)));
        OK(circum_options_set_number(rough, "improve", 0));
        OK(circum_generate(i ? block : plate, rough, &meshes[i]));
        /* A copy is written, so that the mesh itself has derived nothing yet. */
        OK(circum_mesh_clone(meshes[i], &copy));
        OK(circum_mesh_write(copy, i ? "given.vtu" : "given.msh"));
        if (i) OK(circum_mesh_write(copy, "given.stl"));
        circum_mesh_destroy(copy);
        circum_options_destroy(rough);
    }
}

static void set_options(const struct job *job) {
    const double size = scaled(job->size, job->call == SURFACE ? 2 : job->dimension);
    const char *method = job->call <= VOLUME ? job->word : NULL;
    if (method == NULL && (job->call == SURFACE || job->call == VOLUME)) options = coarse(size);
    else OK(circum_options_create(&options));
    if (method != NULL) OK(circum_options_set_text(options, "method", method));
    if (size > 0) OK(circum_options_set_number(options, "size", size));
    OK(circum_options_set_number(options, "threads", job->threads));
}

static circum_status copy_dual(const circum_mesh *mesh) {
    circum_voronoi *dual;
    circum_status status = circum_voronoi_create(mesh, &dual);
    if (status == CIRCUM_OK) status = circum_voronoi_copy_face_nodes(dual, 0, buffer, room);
    circum_voronoi_destroy(dual);
    return status;
}

static circum_status perform(const struct job *job) {
    circum_mesh *mesh = meshes[job->dimension - 2];
    filled = job->call >= REPORT ? (size_t)room * sizeof(int32_t) : 0;
    switch (job->call) {
    case TRIANGULATE: return circum_triangulate(clouds[job->dimension - 2], options, &made);
    case GENERATE: return circum_generate(job->dimension == 2 ? plate : block, options, &made);
    case SURFACE: return circum_approximate_surface(job->word != NULL ? block : sphere, options, &made);
    case VOLUME: return circum_approximate_volume(sphere, options, &made);
    case REFINE: return circum_refine(mesh, options);
    case IMPROVE: return circum_improve(mesh, options);
    case ADAPT: return circum_adapt(mesh, options);
    case SIMPLIFY: return circum_simplify(mesh, options);
    case RECOMBINE: return circum_recombine(mesh, options);
    case EDIT: return circum_mesh_insert_polyline(mesh, 2, (double[]){0.4, 0.4, 0.45, 0.43}, 5, options, NULL);
    case CLONE: return circum_mesh_clone(mesh, &made);
    case READ: return circum_mesh_read(job->word, &made);
    case READ_DOMAIN: return circum_domain_read(job->word, &made_domain);
    case WRITE: return circum_mesh_write(mesh, job->word);
    case REPORT: return circum_mesh_copy_summary(mesh, buffer, room, NULL);
    case NEIGHBOURS: return circum_mesh_copy_neighbours(mesh, 0, buffer, room);
    case EDGES: return circum_mesh_copy_edges(mesh, 0, buffer, room);
    case DUAL: return copy_dual(mesh);
    default: return circum_mesh_add_points(mesh, room / 2, buffer, NULL);
    }
}

/* All that the job could have changed. A file is removed. */
static uint64_t outcome(const struct job *job) {
    uint64_t sum = mesh_digest(made != NULL ? made : meshes[job->dimension - 2]);
    if (made_domain != NULL) sum += domain_digest(made_domain);
    absorb(&sum, buffer, filled);
    if (job->call == WRITE && access(job->word, F_OK) == 0) {
        size_t length;
        char *bytes = read_file(job->word, &length);
        absorb(&sum, bytes, length);
        free(bytes);
        remove(job->word);
    }
    return sum;
}

/* "VmSize:" or "VmPeak:", in bytes. */
static size_t address_space(const char *field) {
    size_t length;
    char *status = read_file("/proc/self/status", &length);
    const size_t bytes = 1024 * strtoul(strstr(status, field) + strlen(field), NULL, 10);
    free(status);
    return bytes;
}

static void cap(rlim_t bytes) {
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
}

/* Takes all that is free in the heap, so that only new address space is left. */
static size_t use_up_the_heap(void) {
    static void *volatile taken;
    const size_t size = address_space("VmSize:");
    cap(size);
    for (size_t bytes = 1 << 20; bytes > 0; bytes = bytes > 1024 ? bytes / 2 : bytes - 16) {
        while ((taken = malloc(bytes)) != NULL) continue;
    }
    return size;
}

/* What children tell their parent. */
static struct {
    uint64_t sum;
    size_t need;
    int refusals;
} *shared;

static void measure(const struct job *job, size_t unused) {
    (void)unused;
    /* Else a thread reserves an arena that it can do without. */
    mallopt(M_ARENA_MAX, 1);
    const size_t size = use_up_the_heap();
    cap(RLIM_INFINITY);
    OK(perform(job));
    shared->need = address_space("VmPeak:") - size;
    shared->sum = outcome(job);
    shared->refusals = 0;
}

static void try_with(const struct job *job, size_t extra) {
    filled = job->call >= REPORT ? (size_t)room * sizeof(int32_t) : 0;
    const uint64_t before = outcome(job);
    cap(use_up_the_heap() + extra);
    const circum_status status = perform(job);
    cap(RLIM_INFINITY);
    if (status != CIRCUM_OK) {
        REFUSED(MEMORY, "memory", status);
        CHECK(made == NULL && made_domain == NULL && outcome(job) == before);
        ++shared->refusals;
        OK(perform(job));
    }
    CHECK(outcome(job) == shared->sum);
}

static int passes(void (*test)(const struct job *, size_t), const struct job *job, size_t extra) {
    int status;
    const pid_t child = fork();
    if (child == 0) test(job, extra), _exit(0);
    CHECK(child > 0 && waitpid(child, &status, 0) == child);
    if (status != 0) fprintf(stderr, "%s, with %zu bytes to spare: wait status %d\n", job->name, extra, status);
    return status == 0;
}

/* The stack cannot grow under the cap, so it gets the size that Circum asks for now. */
static void grow_the_stack(void) {
    volatile char pages[256 * 1024];
    for (int at = 0; at < LENGTH(pages); at += 1024) pages[at] = 0;
}

int main(int count, char **arguments) {
    CHECK(count == 3);
    const int levels = atoi(arguments[1]);
    int faults = 0;
    scale = atof(arguments[2]);
    shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    CHECK(levels >= 2 && scale >= 1 && shared != MAP_FAILED);
    grow_the_stack();
    make_input();
    for (const struct job *job = jobs; job < jobs + LENGTH(jobs); ++job) {
        set_options(job);
        CHECK(passes(measure, job, 0));
        for (int level = 0; level < levels; ++level) {
            /* The caps crowd towards the need, since a job takes most of its steps near that. */
            const double share = 1.005 * (1 - pow(1 - level / (levels - 1.0), 2.5));
            faults += !passes(try_with, job, (size_t)(share * (double)shared->need));
        }
        printf("%s: needs %zu KiB; %d of %d refused\n", job->name, shared->need >> 10, shared->refusals, levels);
        fflush(stdout);
        faults += shared->refusals == 0;
        circum_options_destroy(options);
    }
    return faults > 0;
}
