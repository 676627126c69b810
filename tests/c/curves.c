/* Curves, patches and higher orders, as a part of the program in calls.c. */

#include "check.h"

enum { ROOM = 4096 };
static double reals[ROOM], reals_too[ROOM], points[ROOM];
static int32_t narrow[ROOM], narrow_too[ROOM], answer;
static int64_t wide[ROOM], n;
static const double origin[] = {0, 0}, unit[] = {0, 1}, clamped[] = {0, 0, 1, 1};

/* The data of a callback, which counts how it is used. */
struct uses {
    int calls, releases, answer;
};

static void release(void *user) { ++((struct uses *)user)->releases; }

static int32_t parabola(void *user, int64_t count, const double *t, double *xy) {
    struct uses *uses = user;
    CHECK(uses->releases == 0);
    ++uses->calls;
    for (int64_t i = 0; i < count; ++i) xy[2 * i] = t[i], xy[2 * i + 1] = (1 - t[i] * t[i]) / 2;
    return uses->answer;
}

static int32_t saddle(void *user, int64_t count, const double *uv, double *xyz) {
    for (int64_t i = 0; i < count; ++i, uv += 2, xyz += 3) {
        xyz[0] = uv[0], xyz[1] = uv[1], xyz[2] = uv[0] * uv[1] / 4;
    }
    return ((struct uses *)user)->answer;
}

static int32_t destroy_own_curve(void *user, int64_t count, const double *t, double *xy) {
    circum_curve **curve = user;
    circum_curve_destroy(*curve);
    *curve = NULL;
    for (int64_t i = 0; i < 2 * count; ++i) xy[i] = t[i / 2];
    return 0;
}

static void passes_through(circum_curve *curve, double t, double x, double y) {
    OK(circum_curve_evaluate(curve, 1, &t, reals, 2));
    CHECK(near(reals[0], x) && near(reals[1], y));
    circum_curve_destroy(curve);
}

static void every_curve_has_its_points(void) {
    const double corner[] = {1, 0, 1, 1, 0, 1}, weights[] = {1, sqrt(0.5), 1};
    circum_curve *curve, *copy;
    OK(circum_curve_circular_arc(unit, 2, (double[]){180, 0}, &curve));
    OK(circum_curve_clone(curve, &copy));
    OK(circum_curve_copy_range(curve, reals, 2));
    HOLDS(double, reals, 180, 0);
    REFUSED(ARGUMENT, "181 is outside", circum_curve_evaluate(curve, 1, (double[]){181}, reals, 2));
    passes_through(curve, 90, 0, 3);
    passes_through(copy, 0, 2, 1);
    OK(circum_curve_elliptic_arc(origin, (double[]){3, 2}, 90, (double[]){0, 360}, &curve));
    passes_through(curve, 90, -2, 0);
    OK(circum_curve_bezier(3, corner, NULL, &curve));
    passes_through(curve, 0.5, 0.75, 0.75);
    OK(circum_curve_bezier(3, corner, weights, &curve));
    passes_through(curve, 0.5, sqrt(0.5), sqrt(0.5));
    OK(circum_curve_nurbs(2, 6, (double[]){2, 2, 2, 4, 4, 4}, 3, corner, weights, &curve));
    passes_through(curve, 3, sqrt(0.5), sqrt(0.5));
    for (int32_t is_closed = 0; is_closed < 2; ++is_closed) {
        OK(circum_curve_spline(3, corner, is_closed, &curve));
        passes_through(curve, 1, is_closed, !is_closed);
    }
    OK(circum_curve_from_callback(unit, destroy_own_curve, &curve, NULL, &curve));
    OK(circum_curve_evaluate(curve, 2, unit, reals, 4));
    HOLDS(double, reals, 0, 0, 1, 1);
}

/* An arch with the area 2/3, on a straight base. */
static circum_mesh *arch(struct uses *uses) {
    circum_curve *curve;
    circum_domain *domain;
    circum_mesh *mesh;
    OK(circum_domain_create(2, 0, &domain));
    OK(circum_domain_add_points(domain, 2, (double[]){-1, 0, 1, 0}, NULL));
    OK(circum_domain_add_segments(domain, 1, (int32_t[]){0, 1}, (int32_t[]){4}));
    OK(circum_curve_from_callback((double[]){-1, 1}, parabola, uses, release, &curve));
    OK(circum_domain_add_curve(domain, curve, 5));
    circum_curve_destroy(curve);

    OK(circum_domain_count_curves(domain, &n));
    OK(circum_domain_copy_curve_markers(domain, narrow, 1));
    CHECK(n == 1 && narrow[0] == 5);
    OK(circum_domain_curve(domain, 0, &curve));
    passes_through(curve, 0, 0, 0.5);
    OK(circum_generate(domain, NULL, &mesh));
    circum_domain_destroy(domain);
    return mesh;
}

static void the_boundary_knows_its_curve(const circum_mesh *mesh) {
    OK(circum_mesh_copy_points(mesh, points, ROOM));
    OK(circum_mesh_copy_point_curves(mesh, 0, narrow, ROOM));
    OK(circum_mesh_copy_point_curves_64(mesh, 1, wide, ROOM));
    OK(circum_mesh_copy_point_parameters(mesh, reals, ROOM));
    for (int64_t i = 0; i < items(mesh, CIRCUM_POINTS); ++i) {
        const double x = points[2 * i], y = points[2 * i + 1];
        CHECK(wide[i] == near(2 * y, 1 - x * x) && narrow[i] == wide[i] - 1 && near(reals[i], wide[i] ? x : 0));
    }
    OK(circum_mesh_copy_segment_curves(mesh, 0, narrow, ROOM));
    OK(circum_mesh_copy_segment_curves_64(mesh, 1, wide, ROOM));
    OK(circum_mesh_copy_markers(mesh, CIRCUM_SEGMENTS, narrow_too, ROOM));
    n = items(mesh, CIRCUM_SEGMENTS);
    for (int64_t i = 0; i < n; ++i) CHECK(wide[i] == (narrow_too[i] == 5) && narrow[i] == wide[i] - 1);
    OK(circum_mesh_copy_segment_parameters(mesh, reals, ROOM));
    OK(circum_mesh_copy_elements(mesh, CIRCUM_SEGMENTS, 0, narrow, ROOM));
    for (int64_t i = 0; i < 2 * n; ++i) CHECK(near(reals[i], wide[i / 2] ? points[2 * narrow[i]] : 0));
}

static void quadratic_nodes_read_back(const circum_mesh *mesh) {
    const int64_t cells = items(mesh, CIRCUM_TRIANGLES);
    OK(circum_mesh_order(mesh, &answer));
    CHECK(answer == 2 && fabs(figure(mesh, "curved_area") - 2.0 / 3) < 1e-3);
    OK(circum_mesh_basis(mesh, &answer));
    CHECK(answer == CIRCUM_BASIS_LAGRANGE);
    OK(circum_mesh_count_edges(mesh, wide));
    OK(circum_mesh_count_nodes(mesh, &n));
    CHECK(n == items(mesh, CIRCUM_POINTS) + wide[0]);
    OK(circum_mesh_copy_weights(mesh, reals, n));
    CHECK(reals[0] == 1 && reals[n - 1] == 1);
    OK(circum_mesh_nodes_per_element(mesh, CIRCUM_TRIANGLES, &answer));
    OK(circum_mesh_copy_reference_nodes(mesh, CIRCUM_TRIANGLES, narrow, 3 * answer));
    HOLDS(int32_t, narrow, 2, 0, 0, 0, 2, 0, 0, 0, 2, 1, 1, 0, 0, 1, 1, 1, 0, 1);

    OK(circum_mesh_copy_elements(mesh, CIRCUM_TRIANGLES, 1, narrow, ROOM));
    OK(circum_mesh_copy_element_nodes_64(mesh, CIRCUM_TRIANGLES, 1, wide, 6 * cells));
    for (int64_t i = 0; i < 3 * cells; ++i) CHECK(wide[i / 3 * 6 + i % 3] == narrow[i]);
    OK(circum_mesh_copy_nodes(mesh, points, 2 * n));
    OK(circum_mesh_copy_element_nodes(mesh, CIRCUM_SEGMENTS, 0, narrow, ROOM));
    OK(circum_mesh_copy_markers(mesh, CIRCUM_SEGMENTS, narrow_too, ROOM));
    for (int64_t i = 0; i < items(mesh, CIRCUM_SEGMENTS); ++i) {
        const double *middle = &points[2 * narrow[3 * i + 2]];
        CHECK(near(2 * middle[1], narrow_too[i] == 5 ? 1 - middle[0] * middle[0] : 0));
    }

    OK(circum_mesh_copy_scaled_jacobians(mesh, reals, cells));
    OK(circum_mesh_copy_measure(mesh, CIRCUM_MEASURE_SCALED_JACOBIAN, reals_too, cells));
    for (int64_t i = 0; i < cells; ++i) CHECK(reals[i] > 0 && reals[i] <= 1 && reals[i] == reals_too[i]);
}

static void a_mesh_keeps_the_callback_of_its_curve(void) {
    struct uses uses = {0, 0, 0};
    circum_mesh *original = arch(&uses), *mesh;
    circum_options *options;
    OK(circum_mesh_clone(original, &mesh));
    circum_mesh_destroy(original);
    OK(circum_options_create(&options));
    OK(circum_options_set_number(options, "order", 2));

    uses.answer = 7;
    REFUSED(CALLBACK, "curve callback stopped the call by returning 7", circum_elevate(mesh, options));
    OK(circum_mesh_order(mesh, &answer));
    CHECK(answer == 1);
    uses.answer = 0;
    OK(circum_elevate(mesh, options));
    quadratic_nodes_read_back(mesh);

    uses.calls = 0;
    OK(circum_options_set_number(options, "size", 0.25));
    OK(circum_refine(mesh, options));
    the_boundary_knows_its_curve(mesh);
    CHECK(uses.calls > 0 && uses.releases == 0);
    circum_mesh_destroy(mesh);
    CHECK(uses.releases == 1);
    circum_options_destroy(options);
}

static void a_rational_disc_is_exact(void) {
    circum_curve *curve;
    circum_domain *domain;
    circum_options *options;
    circum_mesh *mesh;
    OK(circum_curve_circular_arc(origin, 1, (double[]){0, 360}, &curve));
    OK(circum_domain_create(2, 0, &domain));
    OK(circum_domain_add_curve(domain, curve, 1));
    OK(circum_options_create(&options));
    OK(circum_options_set_text(options, "basis", "bezier"));
    OK(circum_generate(domain, options, &mesh));
    OK(circum_mesh_basis(mesh, &answer));
    CHECK(answer == CIRCUM_BASIS_BEZIER && near(figure(mesh, "curved_area"), acos(-1)));
    OK(circum_mesh_copy_element_nodes(mesh, CIRCUM_SEGMENTS, 0, narrow, ROOM));
    OK(circum_mesh_copy_weights(mesh, reals, ROOM));
    CHECK(reals[narrow[0]] == 1 && reals[narrow[2]] < 1);
    circum_mesh_destroy(mesh);
    circum_options_destroy(options);
    circum_domain_destroy(domain);
    circum_curve_destroy(curve);
}

static void patches_are_evaluated_and_trimmed(void) {
    const double corners[] = {0, 0, 0, 4, 0, 0, 0, 2, 0, 4, 2, 0};
    struct uses uses = {0, 0, 0};
    circum_patch *patch, *copy;
    OK(circum_patch_from_callback((double[]){0, 1, 2, 4}, saddle, &uses, release, &patch));
    OK(circum_patch_clone(patch, &copy));
    circum_patch_destroy(patch);
    OK(circum_patch_copy_ranges(copy, reals, 4));
    HOLDS(double, reals, 0, 1, 2, 4);
    OK(circum_patch_evaluate(copy, 2, (double[]){0, 2, 1, 3}, reals, 6));
    HOLDS(double, reals, 0, 2, 0, 1, 3, 0.75);
    uses.answer = 3;
    REFUSED(CALLBACK, "patch callback", circum_patch_evaluate(copy, 1, (double[]){0, 2}, reals, 3));
    circum_patch_destroy(copy);
    CHECK(uses.releases == 1);

    circum_domain *domain = rectangle(0.5, 1);
    OK(circum_patch_nurbs(1, 4, clamped, 1, 4, (double[]){0, 0, 2, 2}, 4, corners, NULL, &patch));
    OK(circum_patch_evaluate(patch, 1, (double[]){0.25, 2}, reals, 3));
    HOLDS(double, reals, 1, 2, 0);
    OK(circum_patch_trimmed(patch, domain, &copy));
    circum_patch_destroy(patch);
    circum_domain_destroy(domain);
    OK(circum_domain_create(3, 0, &domain));
    OK(circum_domain_add_patch(domain, copy, 6));
    circum_patch_destroy(copy);
    OK(circum_domain_count_patches(domain, &n));
    CHECK(n == 1);

    circum_mesh *mesh;
    circum_options *options;
    OK(circum_options_create(&options));
    OK(circum_options_set_number(options, "distance", 0.25));
    OK(circum_approximate_surface(domain, options, &mesh));
    OK(circum_mesh_copy_markers(mesh, CIRCUM_TRIANGLES, narrow, ROOM));
    CHECK(near(figure(mesh, "total_area"), 2) && narrow[0] == 6);
    circum_mesh_destroy(mesh);
    circum_options_destroy(options);
    circum_domain_destroy(domain);
}

static int32_t half_plane(void *user, int64_t count, const double *xy, double *levels) {
    for (int64_t i = 0; i < count; ++i) levels[i] = xy[2 * i + 1] - xy[2 * i] / 2 - 0.25;
    return ((struct uses *)user)->answer;
}

static void a_planar_level_set_is_meshed_by_forces(void) {
    struct uses uses = {0, 0, 0};
    circum_shape *shape;
    circum_domain *domain;
    circum_options *options;
    circum_mesh *mesh;
    OK(circum_shape_planar_level_set(origin, (double[]){1, 1}, 5, half_plane, &uses, release, &shape));
    OK(circum_domain_create(2, 0, &domain));
    OK(circum_domain_add_shape(domain, shape, 0, NULL));
    OK(circum_options_create(&options));
    OK(circum_options_set_text(options, "method", "force"));
    OK(circum_options_set_number(options, "probe_spacing", 0.1));
    OK(circum_generate(domain, options, &mesh));
    circum_shape_destroy(shape);
    circum_domain_destroy(domain);
    circum_options_destroy(options);
    OK(circum_mesh_copy_markers(mesh, CIRCUM_TRIANGLES, narrow, ROOM));
    CHECK(fabs(figure(mesh, "total_area") - 0.5) < 1e-9 && narrow[0] == 5 && uses.releases == 0);
    circum_mesh_destroy(mesh);
    CHECK(uses.releases == 1);
}

void curved_domains_are_meshed(void) {
    a_planar_level_set_is_meshed_by_forces();
    every_curve_has_its_points();
    a_mesh_keeps_the_callback_of_its_curve();
    a_rational_disc_is_exact();
    patches_are_evaluated_and_trimmed();
}
