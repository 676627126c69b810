/* The handles, buffers and verdicts of the program that tests/abi/sweep.rs generates from the header. */

#ifndef SWEEP_H
#define SWEEP_H

#include "digest.h"

enum { ROOM = 256, CANARY = 0xa5 };

/* While this is positive, no memory can be had. The loader prefers these functions to the C library's. */
static int hunger;
void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *malloc(size_t bytes) { return hunger > 0 ? NULL : __libc_malloc(bytes); }
void *calloc(size_t count, size_t bytes) { return hunger > 0 ? NULL : __libc_calloc(count, bytes); }
void *realloc(void *old, size_t bytes) { return hunger > 0 ? NULL : __libc_realloc(old, bytes); }

/* ---- Good arguments. No list that a `copy` call reads from them is empty. */

static circum_domain *solid, *stuffed, *curved, *planar_domain, *empty_domain;
static circum_mesh *foil, *column, *sampled, *pierced, *mixed, *planar_mesh, *empty_mesh;
static circum_options *defaults, *quadratic;
static circum_size *some_size;
static circum_shape *some_shape;
static circum_curve *some_curve;
static circum_patch *some_patch;
static circum_layout *some_layout;
static circum_voronoi *some_voronoi;
static circum_defects *some_defects;
static circum_changes *some_changes;
static circum_group *some_group;
static double halves[ROOM], nans[ROOM], one = 1;
static const double inside[] = {0.25, 0.375, 0.125, 0.5, 0.125, 0.25};
static const double ones[] = {1, 1, 1}, across[] = {1, 0, 0, 0.5};
static const double clamped[] = {0, 0, 1, 1}, net[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0};
static int64_t foil_points, foil_cells;
static int releases, reports;

static int32_t no_labels(void *user, int64_t count, const double *points, int32_t *labels) {
    (void)user, (void)points;
    memset(labels, 0, (size_t)count * sizeof *labels);
    return 0;
}

static int32_t no_points(void *user, int64_t count, const double *parameters, double *points) {
    (void)user, (void)count, (void)parameters, (void)points;
    return 1;
}

static int32_t count_report(void *user, const char *stage, double share) {
    (void)user, (void)stage, (void)share;
    return ++reports < 0;
}

static int32_t to_itself(void *user, const void *sent, const int32_t *sent_counts, const int32_t *sent_offsets,
                         void *received, const int32_t *counts, const int32_t *offsets) {
    (void)user, (void)sent_counts, (void)sent_offsets, (void)offsets;
    memcpy(received, sent, (size_t)counts[0]);
    return 0;
}

static void count_release(void *user) { releases += user == &one; }

/* Point 4 is loose, a segment joins 5 and 6, and the others are the corners of a hole. */
static void make_edited_fixtures(void) {
    const double points[] = {0.25, 0.625, 0.25, 0.875, 0.75, 0.875, 0.5, 0.25, 0.75, 0.25, 0.75, 0.5};
    circum_domain *domain = rectangle(1, 1);
    circum_mesh *mesh;
    OK(circum_domain_add_points(domain, 6, points, NULL));
    OK(circum_domain_add_segments(domain, 4, (int32_t[]){5, 6, 7, 8, 8, 9, 9, 7}, NULL));
    OK(circum_domain_add_holes(domain, 1, (double[]){0.7, 0.3}));
    OK(circum_generate(domain, NULL, &pierced));
    circum_domain_destroy(domain);

    OK(circum_mesh_clone(planar_mesh, &mesh));
    OK(circum_mesh_set_attributes(mesh, 4, 2, halves));
    OK(circum_mesh_insert_points(mesh, 1, halves, NULL, NULL, &some_changes));
    circum_mesh_destroy(mesh);
}

static void make_curved_fixtures(void) {
    OK(circum_curve_bezier(3, inside, NULL, &some_curve));
    OK(circum_patch_nurbs(1, 4, clamped, 1, 4, clamped, 4, net, NULL, &some_patch));
    curved = rectangle(1, 1);
    OK(circum_domain_add_curve(curved, some_curve, 5));
    OK(circum_options_create(&quadratic));
    OK(circum_options_set_number(quadratic, "order", 2));
}

static void make_fixtures(void) {
    const char image[] = "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 2 1 1\nencoding: raw\n\n\1\2";
    for (int i = 0; i < ROOM; ++i) halves[i] = 0.5, nans[i] = NAN;
    solid = box(5);
    planar_domain = rectangle(1, 1);
    OK(circum_domain_create(3, 0, &empty_domain));
    OK(circum_mesh_create(3, 0, &empty_mesh));
    OK(circum_options_create(&defaults));
    OK(circum_size_constant(0.5, &some_size));
    OK(circum_triangulate(planar_domain, NULL, &planar_mesh));
    OK(circum_triangulate(solid, NULL, &column));
    OK(circum_voronoi_create(column, &some_voronoi));
    OK(circum_mesh_write(column, "given.vtu"));
    OK(circum_mesh_write(column, "given.mtr"));
    write_file("given.nrrd", image, sizeof image - 1);
    mixed = porch();
    make_edited_fixtures();
    make_curved_fixtures();
    OK(circum_layout_create(&some_layout));
    OK(circum_layout_add_layer(some_layout, "metal", CIRCUM_MATERIAL_CONDUCTOR, 0, 1, 1, 1, (int32_t[]){3}, 3,
                               (double[]){1, 0, 4, 0, 1, 3}));
    OK(circum_layout_add_layer(some_layout, "", CIRCUM_MATERIAL_DIELECTRIC, 1, 1, 2, 1, (int32_t[]){3}, 3, inside));
    OK(circum_group_create(0, 1, to_itself, NULL, NULL, NULL, &some_group));

    /* Its two triangles cross, and its last facet has a hole. */
    stuffed = box(1);
    OK(circum_domain_add_triangles(stuffed, 2, (int32_t[]){0, 2, 6, 1, 3, 7}, NULL));
    OK(circum_domain_check(stuffed, NULL, &some_defects));
    OK(circum_domain_add_facet(stuffed, 1, (int32_t[]){3}, 3, (int32_t[]){0, 1, 6}, 1, inside, 0));
    OK(circum_domain_add_holes(stuffed, 1, inside));
    OK(circum_domain_add_corners(stuffed, 1, (int32_t[]){0}));
    OK(circum_domain_set_attributes(stuffed, 8, 2, halves));
    OK(circum_domain_set_marker_name(stuffed, CIRCUM_TRIANGLES, 2, "top"));

    /* With no points to spend, it has unmet bounds and bad cells. */
    circum_domain *domain = box(0.01);
    circum_options *options;
    OK(circum_options_create(&options));
    OK(circum_options_set_number(options, "max_points", 8));
    CHECK(circum_generate(domain, options, &foil) == CIRCUM_INCOMPLETE);
    circum_options_destroy(options);
    foil_points = items(foil, CIRCUM_POINTS), foil_cells = items(foil, CIRCUM_TETRAHEDRA);
    OK(circum_mesh_set_attributes(foil, foil_points, 2, halves));
    OK(circum_mesh_set_marker_name(foil, CIRCUM_TRIANGLES, 2, "top"));
    circum_domain_destroy(domain);

    circum_shape *shape;
    options = coarse(1);
    OK(circum_shape_level_set((double[]){-2, -2, -2}, (double[]){2, 2, 2}, 1, ball, &one, NULL, &some_shape));
    OK(circum_shape_clone(some_shape, &shape));
    domain = domain_with(shape);
    OK(circum_approximate_surface(domain, options, &sampled));
    circum_options_destroy(options);
    circum_domain_destroy(domain);
}

static void destroy_fixtures(void) {
    circum_domain *domains[] = {solid, stuffed, curved, planar_domain, empty_domain};
    circum_mesh *meshes[] = {foil, column, sampled, pierced, mixed, planar_mesh, empty_mesh};
    hunger = 1; /* That must not keep anything from being freed. */
    for (int i = 0; i < LENGTH(domains); ++i) circum_domain_destroy(domains[i]);
    for (int i = 0; i < LENGTH(meshes); ++i) circum_mesh_destroy(meshes[i]);
    circum_options_destroy(defaults);
    circum_options_destroy(quadratic);
    circum_curve_destroy(some_curve);
    circum_patch_destroy(some_patch);
    circum_layout_destroy(some_layout);
    circum_size_destroy(some_size);
    circum_shape_destroy(some_shape);
    circum_voronoi_destroy(some_voronoi);
    circum_defects_destroy(some_defects);
    circum_changes_destroy(some_changes);
    circum_group_destroy(some_group);
    hunger = 0;
}

/* ---- What one call may touch. */

static union {
    unsigned char bytes[8 * ROOM];
    double alignment;
} outputs[3], untouched;
static int64_t capacity;
static void *made;
static int is_making, is_releasing;
static char said[2048];
static circum_domain *own_domain;
static circum_mesh *own_mesh;
static circum_options *own_options;
static circum_layout *own_layout;
static uint64_t sum_before;

/* Options show in a mesh, a layout in its domain, and an index base in the message of a refusal. */
static uint64_t own_digest(void) {
    const int32_t nowhere[] = {-9, -9};
    uint64_t sum = 0;
    if (own_domain != NULL) {
        sum = domain_digest(own_domain);
        REFUSED(ARGUMENT, "numbered", circum_domain_add_segments(own_domain, 1, nowhere, NULL));
    } else if (own_mesh != NULL) {
        sum = mesh_digest(own_mesh);
        if (figure(own_mesh, "order") > 1) return sum; /* It takes no elements, whatever their indices. */
        REFUSED(ARGUMENT, "numbered", circum_mesh_add_elements(own_mesh, CIRCUM_SEGMENTS, 1, nowhere, NULL));
    } else if (own_options != NULL) {
        circum_mesh *mesh;
        reports = 0;
        OK(circum_generate(planar_domain, own_options, &mesh));
        sum = mesh_digest(mesh) + (reports > 0);
        circum_mesh_destroy(mesh);
        return sum;
    } else if (own_layout != NULL) {
        circum_domain *domain;
        OK(circum_layout_extrude(own_layout, &domain));
        sum = domain_digest(domain);
        circum_domain_destroy(domain);
        return sum;
    } else {
        return sum;
    }
    absorb(&sum, circum_last_error(), strlen(circum_last_error()));
    return sum;
}

/* So that the message of an earlier call cannot pass for that of the next. */
static void forget_message(void) { REFUSED(OPTION, "stale", circum_options_set_text(defaults, "stale", "")); }

/* A copy of a handle, for a call that takes one to change. */
#define OWN(type, original)                                                              \
    (--hunger, OK(circum_##type##_clone(original, &own_##type)), sum_before = own_digest(), \
     forget_message(), ++hunger, own_##type)

static void *making(void) {
    is_making = 1;
    made = &made;
    return &made;
}

static circum_release_fn releasing(void) {
    is_releasing = 1;
    return count_release;
}

static void *output(int which) { return outputs[which].bytes; }

static void *misaligned(void) { return outputs[0].bytes + 1; }

static void begin(void) {
    memset(&untouched, CANARY, sizeof untouched);
    outputs[0] = outputs[1] = outputs[2] = untouched;
    is_making = is_releasing = releases = 0;
    made = NULL;
    remove("out.vtu");
    remove("out.svg");
    forget_message();
}

/* What holds after any call. It returns whether a handle was changed. */
static int end(circum_status status, const char *call) {
    snprintf(said, sizeof said, "%s", circum_last_error());
    const int has_changed = sum_before != own_digest();
    CHECK_WITH(said, status != CIRCUM_ERROR_INTERNAL);
    CHECK_WITH(call, !is_making || (made != &made && (made == NULL) == (status < 0)));
    CHECK_WITH(call, !is_releasing || releases == (status < 0));
    if (status < 0) {
        CHECK_WITH(call, !has_changed && strstr(said, "stale") == NULL);
        for (int i = 0; i < LENGTH(outputs); ++i) CHECK_WITH(call, !memcmp(&outputs[i], &untouched, 8 * ROOM));
        CHECK_WITH(call, remove("out.vtu") != 0 && remove("out.svg") != 0);
    }
    circum_domain_destroy(own_domain);
    circum_mesh_destroy(own_mesh);
    circum_options_destroy(own_options);
    circum_layout_destroy(own_layout);
    own_domain = NULL, own_mesh = NULL, own_options = NULL, own_layout = NULL, sum_before = 0;
    return has_changed;
}

/* The change to a handle must show, or the checksum could not tell that refusals make none. */
static void good(circum_status status, const char *call) {
    const int may_change = own_domain != NULL || own_mesh != NULL || own_options != NULL || own_layout != NULL;
    check(status == CIRCUM_OK, call, circum_last_error(), "refused", status);
    CHECK_WITH(call, end(status, call) == may_change);
}

static void also_good(circum_status status, const char *call) {
    check(status == CIRCUM_OK, call, circum_last_error(), "refused", status);
    end(status, call);
}

static void bad(circum_status expected, const char *words, circum_status status, const char *call) {
    hunger = 0;
    check(status == expected && strstr(circum_last_error(), words), call, circum_last_error(), words, status);
    end(status, call);
}

#define GOOD(call) (begin(), good(call, #call))
#define ALSO_GOOD(call) (begin(), also_good(call, #call))
#define BAD(status, words, call) (begin(), bad(CIRCUM_ERROR_##status, words, call, #call))
#define STARVED(call) (begin(), hunger = 1, bad(CIRCUM_ERROR_MEMORY, "memory", call, #call))
#define EITHER(call) (begin(), end(call, #call))

static int64_t needed(void) {
    long scalars = 0;
    CHECK_WITH(said, sscanf(strstr(said, ", but"), ", but %ld are needed", &scalars) == 1 && scalars > 0);
    return scalars;
}

static void check_filled_to_capacity(size_t width) {
    const size_t bytes = width * (size_t)capacity;
    CHECK(memcmp(outputs[0].bytes + bytes - width, &untouched, width) != 0);
    for (int i = 0; i < 2; ++i) CHECK(memcmp(outputs[i].bytes + bytes, &untouched, 8 * ROOM - bytes) == 0);
}

/* A call with the variable `capacity` needs what its message says: no less, and no more. */
#define EXACT(type, words, call)                                                 \
    (capacity = 0, BAD(CAPACITY, words, call), capacity = needed() - 1, BAD(CAPACITY, words, call), \
     ++capacity, GOOD(call), check_filled_to_capacity(sizeof(type)))

#endif
