/* Assertions and a sample domain for the C tests. A test that passes prints nothing. */

#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "circum.h"

static inline void check(int holds, const char *claim, int line) {
    if (holds) return;
    fprintf(stderr, "line %d: %s\nlast error: %s\n", line, claim, circum_last_error());
    exit(1);
}

#define CHECK(claim) check((claim), #claim, __LINE__)
#define OK(call) check((call) == CIRCUM_OK, #call, __LINE__)
/* The call gives this status, and its message holds these words. */
#define REFUSED(status, words, call) \
    check((call) == CIRCUM_ERROR_##status && strstr(circum_last_error(), words) != NULL, #call, __LINE__)
/* An array starts with these values. */
#define HOLDS(type, array, ...)                                                       \
    do {                                                                              \
        const type expected[] = {__VA_ARGS__};                                        \
        for (size_t at = 0; at < sizeof expected / sizeof *expected; ++at) {          \
            check((array)[at] == expected[at], #array " is " #__VA_ARGS__, __LINE__); \
        }                                                                             \
    } while (0)

static inline int near(double a, double b) { return fabs(a - b) < 1e-9; }

static inline double figure(const circum_mesh *mesh, const char *name) {
    double value;
    OK(circum_mesh_figure(mesh, name, &value));
    return value;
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
