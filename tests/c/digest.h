/* Checksums of all that a domain or a mesh holds. */

#ifndef DIGEST_H
#define DIGEST_H

#include "check.h"

/* Adds to `sum` the `count` scalars that a call copies; the arguments are those before its buffer. */
#define ABSORB(type, count, call, ...)                              \
    do {                                                            \
        const int64_t scalars = (count);                            \
        type *copied = malloc((size_t)scalars * sizeof(type) + 1);  \
        OK(call(__VA_ARGS__, copied, scalars));                     \
        absorb(&sum, &scalars, sizeof scalars);                     \
        absorb(&sum, copied, (size_t)scalars * sizeof(type));       \
        free(copied);                                               \
    } while (0)

/* What a call counts, by way of a variable `n`. */
#define COUNTED(call, ...) (OK(call(__VA_ARGS__, &n)), n)

/* What domains and meshes share. It leaves the number of points in `points`. */
#define ABSORB_COMPLEX(type, handle)                                                                    \
    OK(type##_dimension(handle, &dimension));                                                           \
    points = COUNTED(type##_count, handle, CIRCUM_POINTS);                                              \
    ABSORB(double, dimension * points, type##_copy_points, handle);                                     \
    ABSORB(double, points * COUNTED(type##_count_attributes, handle), type##_copy_attributes, handle);  \
    for (int32_t kind = CIRCUM_POINTS; kind <= CIRCUM_TETRAHEDRA; ++kind) {                             \
        ABSORB(int32_t, COUNTED(type##_count, handle, kind), type##_copy_markers, handle, kind);        \
        if (kind > 0) ABSORB(int32_t, (kind + 1) * n, type##_copy_elements, handle, kind, 0);           \
        ABSORB(int32_t, COUNTED(type##_count_named_markers, handle, kind), type##_copy_named_markers,   \
               handle, kind);                                                                           \
    }

static inline uint64_t mesh_digest(const circum_mesh *mesh) {
    uint64_t sum = 0;
    int64_t n, points;
    int32_t dimension;
    ABSORB_COMPLEX(circum_mesh, mesh)
    ABSORB(double, dimension * COUNTED(circum_mesh_count_nodes, mesh), circum_mesh_copy_nodes, mesh);
    ABSORB(double, COUNTED(circum_mesh_count_cells, mesh), circum_mesh_copy_cell_limits, mesh);
    ABSORB(int32_t, COUNTED(circum_mesh_count_point_map, mesh), circum_mesh_copy_point_map, mesh, 0);
    ABSORB(int32_t, COUNTED(circum_mesh_count_unmet, mesh), circum_mesh_copy_unmet_cells, mesh, 0);
    return sum;
}

static inline uint64_t domain_digest(const circum_domain *domain) {
    uint64_t sum = 0;
    int64_t n, points;
    int32_t dimension;
    ABSORB_COMPLEX(circum_domain, domain)
    ABSORB(double, points, circum_domain_copy_weights, domain);
    ABSORB(int32_t, COUNTED(circum_domain_count_corners, domain), circum_domain_copy_corners, domain, 0);
    ABSORB(double, dimension * COUNTED(circum_domain_count_holes, domain), circum_domain_copy_holes, domain);
    ABSORB(double, COUNTED(circum_domain_count_regions, domain), circum_domain_copy_region_limits, domain);
    ABSORB(double, dimension * n, circum_domain_copy_region_seeds, domain);
    for (int64_t facet = COUNTED(circum_domain_count_facets, domain); facet-- > 0;) {
        ABSORB(int32_t, COUNTED(circum_domain_count_facet_nodes, domain, facet),
               circum_domain_copy_facet_nodes, domain, facet, 0);
        ABSORB(double, 3 * COUNTED(circum_domain_count_facet_holes, domain, facet),
               circum_domain_copy_facet_holes, domain, facet);
        int32_t marker;
        double limit;
        OK(circum_domain_facet_marker(domain, facet, &marker));
        OK(circum_domain_facet_limit(domain, marker, &limit));
        absorb(&sum, &limit, sizeof limit);
    }
    ABSORB(int32_t, COUNTED(circum_domain_count_curves, domain), circum_domain_copy_curve_markers, domain);
    OK(circum_domain_count_patches(domain, &n));
    absorb(&sum, &n, sizeof n);
    OK(circum_domain_count_shapes(domain, &n));
    absorb(&sum, &n, sizeof n);
    return sum;
}

#endif
