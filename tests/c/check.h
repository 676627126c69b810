/* Assertions about calls, and sample input, for the C tests. */

#ifndef CHECK_H
#define CHECK_H

#include <math.h>

#include "circum.h"
#include "claim.h"

#define OK(call) CHECK_WITH(circum_last_error(), (call) == CIRCUM_OK)
/* The call gives this status, and its message holds these words. */
#define REFUSED(status, words, call) \
    CHECK_WITH(circum_last_error(), (call) == CIRCUM_ERROR_##status && strstr(circum_last_error(), words))
/* An array starts with these values. */
#define HOLDS(type, array, ...)                                                        \
    do {                                                                               \
        const type expected[] = {__VA_ARGS__};                                         \
        for (int at = 0; at < LENGTH(expected); ++at) {                                \
            CHECK_WITH("expected " #__VA_ARGS__, (array)[at] == expected[at]);         \
        }                                                                              \
    } while (0)

static inline int near(double a, double b) { return fabs(a - b) < 1e-9; }

static inline double figure(const circum_mesh *mesh, const char *name) {
    double value;
    OK(circum_mesh_figure(mesh, name, &value));
    return value;
}

static inline int64_t items(const circum_mesh *mesh, int32_t kind) {
    int64_t count;
    OK(circum_mesh_count(mesh, kind, &count));
    return count;
}

/* A rectangle from the origin, as region 7. Its sides have the markers 1 to 4, from the bottom. */
static inline circum_domain *rectangle(double width, double height) {
    circum_domain *domain;
    OK(circum_domain_create(2, 0, &domain));
    OK(circum_domain_add_points(domain, 4, (double[]){0, 0, width, 0, width, height, 0, height}, NULL));
    OK(circum_domain_add_segments(domain, 4, (int32_t[]){0, 1, 1, 2, 2, 3, 3, 0}, (int32_t[]){1, 2, 3, 4}));
    OK(circum_domain_add_regions(domain, 1, (double[]){width / 2, height / 4}, (int32_t[]){7}));
    return domain;
}

/* A box on the unit square, as region 7. Its bottom has the marker 1, its top 2 and its sides 3. */
static inline circum_domain *box(double height) {
    const int32_t sides[] = {0, 3, 2, 1, 4, 5, 6, 7, 0, 1, 5, 4, 1, 2, 6, 5, 2, 3, 7, 6, 3, 0, 4, 7};
    circum_domain *domain;
    OK(circum_domain_create(3, 0, &domain));
    for (int level = 0; level < 2; ++level) {
        const double z = level * height;
        OK(circum_domain_add_points(domain, 4, (double[]){0, 0, z, 1, 0, z, 1, 1, z, 0, 1, z}, NULL));
    }
    OK(circum_domain_add_polygons(domain, 6, (int32_t[]){4, 4, 4, 4, 4, 4}, 24, sides,
                                  (int32_t[]){1, 2, 3, 3, 3, 3}));
    OK(circum_domain_add_regions(domain, 1, (double[]){0.5, 0.25, height / 2}, (int32_t[]){7}));
    return domain;
}

/* A cube as one hexahedron, with two tetrahedra on one of its faces. */
static inline circum_mesh *porch(void) {
    const double points[] = {0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0, 0, 0, 2, 2, 0, 2, 2, 2, 2, 0, 2, 2, 1, -3, 1};
    circum_mesh *mesh;
    OK(circum_mesh_create(3, 0, &mesh));
    OK(circum_mesh_add_points(mesh, 9, points, NULL));
    OK(circum_mesh_add_elements(mesh, CIRCUM_HEXAHEDRA, 1, (int32_t[]){0, 1, 2, 3, 4, 5, 6, 7}, NULL));
    OK(circum_mesh_add_elements(mesh, CIRCUM_TETRAHEDRA, 2, (int32_t[]){0, 1, 5, 8, 0, 5, 4, 8}, NULL));
    return mesh;
}

/* A size callback that gives the length that `user` points to. */
static inline int32_t given_length(void *user, int32_t dimension, int64_t count, const double *points,
                                   double *sizes) {
    CHECK(dimension == 2 && (count == 0 || points != NULL));
    for (int64_t i = 0; i < count; ++i) sizes[i] = *(const double *)user;
    return 0;
}

/* A level set: the ball round the origin whose radius `user` points to. */
static inline int32_t ball(void *user, int64_t count, const double *points, double *values) {
    for (int64_t i = 0; i < count; ++i, points += 3) {
        values[i] = hypot(hypot(points[0], points[1]), points[2]) - *(const double *)user;
    }
    return 0;
}

/* A domain of one shape, which is destroyed first. */
static inline circum_domain *domain_with(circum_shape *shape) {
    circum_domain *domain;
    OK(circum_domain_create(3, 0, &domain));
    OK(circum_domain_add_shape(domain, shape, 0, NULL));
    circum_shape_destroy(shape);
    return domain;
}

/* Options for a quick sampling, in which the size decides. */
static inline circum_options *coarse(double size) {
    circum_options *options;
    OK(circum_options_create(&options));
    OK(circum_options_set_number(options, "size", size));
    OK(circum_options_set_number(options, "distance", size / 4));
    OK(circum_options_set_number(options, "probe_spacing", size / 2));
    return options;
}

/* Options with one size, which is destroyed first. */
static inline circum_options *options_with(circum_size *size) {
    circum_options *options;
    OK(circum_options_create(&options));
    OK(circum_options_add_size(options, size));
    circum_size_destroy(size);
    return options;
}

#endif
