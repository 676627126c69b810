/* Bad arguments give a status and a message, change nothing and leak nothing. */

#include "check.h"

static void failed_makers_leave_null(void) {
    void *stale = &stale;
    circum_domain *domain = stale;
    circum_size *size = stale;
    circum_mesh *mesh = stale;
    circum_defects *defects = stale;
    REFUSED(ARGUMENT, "dimension is -2", circum_domain_create(-2, 0, &domain));
    REFUSED(ARGUMENT, "`callback` is null", circum_size_from_callback(NULL, NULL, &size));
    REFUSED(ARGUMENT, "`domain` is null", circum_generate(NULL, NULL, &mesh));
    REFUSED(ARGUMENT, "`domain` is null", circum_domain_check(NULL, NULL, &defects));
    CHECK(domain == NULL && size == NULL && mesh == NULL && defects == NULL);
    REFUSED(ARGUMENT, "index_base is 2", circum_domain_create(2, 2, &domain));
    REFUSED(ARGUMENT, "`out` is null", circum_domain_create(2, 0, NULL));
    REFUSED(ARGUMENT, "`path` is null", circum_domain_read(NULL, &domain));
    REFUSED(IO, "absent.poly", circum_domain_read("absent.poly", &domain));
    REFUSED(IO, "absent.mtr", circum_size_read("absent.mtr", &size));
    REFUSED(FORMAT, "xyz", circum_format_check_output("mesh.xyz", NULL, NULL, 0, &(int64_t){0}));
    circum_domain_destroy(NULL);
    circum_size_destroy(NULL);
    circum_shape_destroy(NULL);
    circum_options_destroy(NULL);
    circum_mesh_destroy(NULL);
    circum_voronoi_destroy(NULL);
    circum_defects_destroy(NULL);
}

static void absurd_counts_are_never_followed(circum_domain *domain) {
    const double xy[] = {0, 0};
    const int64_t counts[] = {INT32_MAX, (int64_t)1 << 32, (int64_t)1 << 61, INT64_MAX};
    circum_size *size;
    for (int i = 0; i < 4; ++i) {
        REFUSED(LIMIT, "count", circum_domain_add_points(domain, counts[i], xy, NULL));
        REFUSED(LIMIT, "count", circum_domain_add_segments_64(domain, counts[i], counts, NULL));
        REFUSED(LIMIT, "count", circum_domain_set_attributes(domain, counts[i], INT32_MAX - 1, xy));
        REFUSED(LIMIT, "count", circum_size_at_points(counts[i], xy, &size));
        REFUSED(LIMIT, "grid", circum_size_on_grid(2, xy, xy, (int64_t[]){counts[i], counts[i]}, xy, &size));
        REFUSED(ARGUMENT, "negative", circum_domain_add_holes(domain, -counts[i] - 1, xy));
    }
    REFUSED(LIMIT, "per_point", circum_domain_set_attributes(domain, 4, 1 << 30, xy));
    REFUSED(LIMIT, "nodes", circum_size_on_grid(2, xy, xy, (int64_t[]){1 << 30, 1 << 30}, xy, &size));
    REFUSED(ARGUMENT, "negative", circum_size_on_grid(2, xy, xy, (int64_t[]){-1, -1}, xy, &size));
}

static void bad_input_changes_nothing(circum_domain *domain) {
    int64_t n;
    REFUSED(ARGUMENT, "`coordinates` is null", circum_domain_add_points(domain, 1, NULL, NULL));
    REFUSED(ARGUMENT, "point 5", circum_domain_add_points(domain, 2, (double[]){0, 0, NAN, 0}, NULL));
    REFUSED(ARGUMENT, "4294967297", circum_domain_add_segments_64(domain, 1, (int64_t[]){0, 4294967297}, NULL));
    REFUSED(ARGUMENT, "UTF-8", circum_domain_set_marker_name(domain, CIRCUM_POINTS, 1, "caf\xe9"));
    REFUSED(ARGUMENT, "CIRCUM_TETRAHEDRA", circum_domain_count(domain, 4, &n));
    OK(circum_domain_add_points(domain, 0, NULL, NULL));
    OK(circum_domain_count(domain, CIRCUM_POINTS, &n));
    CHECK(n == 4);
}

static void bad_solids_change_nothing(circum_domain *planar) {
    const int32_t three = 3, nodes[] = {0, 1, 2, 3};
    const double xyz[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    circum_domain *domain;
    int32_t marker = -7;
    int64_t n;
    OK(circum_domain_create(3, 0, &domain));
    OK(circum_domain_add_points(domain, 3, xyz, NULL));
    REFUSED(ARGUMENT, "this one has 2", circum_domain_add_polygons(planar, 1, &three, 3, nodes, NULL));
    REFUSED(ARGUMENT, "the 2 that are left", circum_domain_add_polygons(domain, 1, &three, 2, nodes, NULL));
    REFUSED(ARGUMENT, "polygons take 3", circum_domain_add_polygons(domain, 1, &three, 4, nodes, NULL));
    REFUSED(ARGUMENT, "of -7 nodes", circum_domain_add_polygons(domain, 1, &marker, 3, nodes, NULL));
    REFUSED(ARGUMENT, "point 3", circum_domain_add_polygons(domain, 1, &three, 3, nodes + 1, NULL));
    REFUSED(LIMIT, "node_count", circum_domain_add_polygons(domain, 1, &three, INT64_MAX, nodes, NULL));
    REFUSED(ARGUMENT, "hole_count", circum_domain_add_facet(domain, 1, &three, 3, nodes, -1, xyz, 0));
    REFUSED(ARGUMENT, "`holes` is null", circum_domain_add_facet(domain, 1, &three, 3, nodes, 1, NULL, 0));
    REFUSED(ARGUMENT, "no polygon", circum_domain_add_facet(domain, 0, NULL, 0, NULL, 0, NULL, 0));
    REFUSED(ARGUMENT, "2 weights for 3 points", circum_domain_set_weights(domain, 2, xyz));
    REFUSED(ARGUMENT, "weight of point 1", circum_domain_set_weights(domain, 3, (double[]){0, NAN, 0}));
    REFUSED(ARGUMENT, "no facet 0", circum_domain_facet_marker(domain, 0, &marker));
    REFUSED(ARGUMENT, "cut is 9", circum_domain_draw_view(domain, "view.svg", NULL, 9, NULL));
    REFUSED(ARGUMENT, "`plane`", circum_domain_draw_view(domain, "view.svg", NULL, CIRCUM_CUT_PLANE, NULL));
    REFUSED(ARGUMENT, "takes one", circum_domain_draw_view(domain, "view.svg", NULL, CIRCUM_CUT_NONE, xyz));
    OK(circum_domain_count_facets(domain, &n));
    CHECK(n == 0 && marker == -7);
    circum_domain_destroy(domain);
}

static void bad_output_writes_nothing(const circum_domain *domain) {
    circum_mesh *mesh;
    int32_t nodes[8] = {-7};
    char text[7] = "intact";
    int64_t length = -7;
    OK(circum_triangulate(domain, NULL, &mesh));
    REFUSED(CAPACITY, "6 are needed", circum_mesh_copy_elements(mesh, CIRCUM_TRIANGLES, 0, nodes, 5));
    REFUSED(ARGUMENT, "capacity is -1", circum_mesh_copy_elements(mesh, CIRCUM_TRIANGLES, 0, nodes, -1));
    REFUSED(ARGUMENT, "index_base is -1", circum_mesh_copy_elements(mesh, CIRCUM_TRIANGLES, -1, nodes, 6));
    REFUSED(ARGUMENT, "no nodes", circum_mesh_copy_elements(mesh, CIRCUM_POINTS, 0, nodes, 6));
    REFUSED(ARGUMENT, "`sides` is null", circum_mesh_copy_constraint_cells(mesh, 0, nodes, NULL, 8));
    REFUSED(CAPACITY, "6 are needed", circum_bound_copy_name(CIRCUM_BOUND_ANGLE, text, 5, &length));
    REFUSED(ARGUMENT, "`length` is null", circum_bound_copy_name(CIRCUM_BOUND_ANGLE, NULL, 0, NULL));
    REFUSED(ARGUMENT, "no figure -1", circum_mesh_copy_figure_name(mesh, -1, text, 7, &length));
    REFUSED(ARGUMENT, "field is 99", circum_reference_copy_text(0, 99, text, 7, &length));
    REFUSED(ARGUMENT, "colouring is 99", circum_mesh_draw(mesh, "mesh.svg", 99, 0, NULL));
    CHECK(nodes[0] == -7 && strcmp(text, "intact") == 0 && length == -7);
    OK(circum_mesh_copy_elements(mesh, CIRCUM_TRIANGLES, 0, nodes, INT64_MAX));
    OK(circum_mesh_add_elements(mesh, CIRCUM_TRIANGLES, 1, (int32_t[]){2, 1, 0}, NULL));
    REFUSED(GEOMETRY, "inverted", circum_mesh_validate(mesh));
    circum_mesh_destroy(mesh);
}

static int32_t answer_without_writing(void *user, int32_t dimension, int64_t count, const double *points,
                                      double *sizes) {
    (void)dimension, (void)count, (void)points, (void)sizes;
    return *(const int32_t *)user;
}

static int32_t cancel(void *user, const char *stage, double share) {
    (void)user, (void)stage, (void)share;
    return 1;
}

static void count_release(void *user) { ++*(int32_t *)user; }

static void callbacks_stop_a_call(const circum_domain *domain) {
    circum_size *size;
    circum_mesh *mesh;
    int32_t answer = 42;
    OK(circum_size_from_callback(answer_without_writing, &answer, &size));
    circum_options *options = options_with(size);
    REFUSED(CALLBACK, "42", circum_generate(domain, options, &mesh));
    answer = 0;
    REFUSED(CALLBACK, "NaN", circum_generate(domain, options, &mesh));
    REFUSED(OPTION, "min_angle", circum_options_set_number(options, "min_angel", 20));
    circum_options_destroy(options);

    OK(circum_size_constant(0.1, &size));
    options = options_with(size);
    OK(circum_options_set_progress(options, cancel, NULL, NULL));
    OK(circum_triangulate(domain, NULL, &mesh));
    REFUSED(CANCELLED, "cancelled", circum_refine(mesh, options));
    CHECK(figure(mesh, "triangles") == 2);
    circum_mesh_destroy(mesh);
    circum_options_destroy(options);
}

static void user_data_is_released_once(void) {
    circum_size *size;
    circum_options *clone;
    int32_t released = 0;
    REFUSED(ARGUMENT, "null", circum_size_from_closure(given_length, &released, count_release, NULL));
    REFUSED(ARGUMENT, "null", circum_size_from_closure(NULL, &released, count_release, &size));
    REFUSED(ARGUMENT, "null", circum_options_set_progress(NULL, cancel, &released, count_release));
    CHECK(released == 3);

    released = 0;
    OK(circum_size_from_closure(given_length, &released, count_release, &size));
    circum_options *options = options_with(size);
    OK(circum_options_set_progress(options, cancel, &released, count_release));
    OK(circum_options_clone(options, &clone));
    circum_options_destroy(options);
    CHECK(released == 0);
    OK(circum_options_set_progress(clone, NULL, NULL, NULL));
    CHECK(released == 1);
    circum_options_destroy(clone);
    CHECK(released == 2);
}

static const double low[] = {-2, -2, -2}, high[] = {2, 2, 2};

static void bad_shapes_are_refused(circum_domain *planar) {
    const int64_t one[] = {1, 1, 1}, vast[] = {1 << 30, 1 << 30, 1 << 30};
    const int32_t label = 1;
    const double value = 1, nan = NAN;
    void *stale = &stale;
    circum_shape *shape = stale;
    REFUSED(ARGUMENT, "`callback` is null", circum_shape_level_set(low, high, 1, NULL, NULL, NULL, &shape));
    CHECK(shape == NULL);
    REFUSED(ARGUMENT, "`callback` is null", circum_shape_from_labels(low, high, NULL, NULL, NULL, &shape));
    REFUSED(ARGUMENT, "`high` is null", circum_shape_level_set(low, NULL, 1, ball, NULL, NULL, &shape));
    REFUSED(ARGUMENT, "box", circum_shape_level_set(high, low, 1, ball, NULL, NULL, &shape));
    REFUSED(ARGUMENT, "outside", circum_shape_level_set(low, high, 0, ball, NULL, NULL, &shape));
    REFUSED(ARGUMENT, "`counts` is null", circum_shape_from_voxels(low, high, NULL, &label, &shape));
    REFUSED(ARGUMENT, "`labels` is null", circum_shape_from_voxels(low, high, one, NULL, &shape));
    REFUSED(ARGUMENT, "negative", circum_shape_from_voxels(low, high, (int64_t[]){-1, -1, 1}, &label, &shape));
    REFUSED(LIMIT, "voxels", circum_shape_from_voxels(low, high, vast, &label, &shape));
    REFUSED(ARGUMENT, "`origin` is null", circum_shape_from_grey_voxels(NULL, high, one, &value, 0, 1, &shape));
    REFUSED(ARGUMENT, "NaN", circum_shape_from_grey_voxels(low, high, one, &nan, 0, 1, &shape));
    REFUSED(ARGUMENT, "bounds no shape", circum_shape_from_surface(planar, 1, &shape));
    REFUSED(IO, "absent.nrrd", circum_shape_read("absent.nrrd", &shape));
    REFUSED(ARGUMENT, "`path` is null", circum_shape_read_grey(NULL, 0, 1, &shape));
    REFUSED(ARGUMENT, "`shape` is null", circum_shape_clone(NULL, &shape));
}

static void shapes_and_corners_need_a_fitting_domain(circum_domain *planar) {
    circum_domain *domain;
    circum_shape *shape;
    circum_mesh *mesh;
    int64_t shapes, corners;
    OK(circum_shape_level_set(low, high, 1, ball, NULL, NULL, &shape));
    OK(circum_domain_create(3, 1, &domain));
    OK(circum_domain_add_points(domain, 1, low, NULL));
    REFUSED(ARGUMENT, "this one has 2", circum_domain_add_shape(planar, shape, 0, NULL));
    REFUSED(ARGUMENT, "`shape` is null", circum_domain_add_shape(domain, NULL, 0, NULL));
    REFUSED(ARGUMENT, "`cuts` is null", circum_domain_add_shape(domain, shape, 1, NULL));
    REFUSED(ARGUMENT, "corner 2 refers to point 0", circum_domain_add_corners(domain, 2, (int32_t[]){1, 0}));
    REFUSED(ARGUMENT, "4294967297", circum_domain_add_corners_64(domain, 1, (int64_t[]){4294967297}));
    OK(circum_domain_count_shapes(domain, &shapes));
    OK(circum_domain_count_corners(domain, &corners));
    CHECK(shapes == 0 && corners == 0);
    circum_domain_destroy(domain);

    domain = domain_with(shape);
    REFUSED(UNSUPPORTED, "approximate_volume", circum_generate(domain, NULL, &mesh));
    REFUSED(UNSUPPORTED, "3 dimensions", circum_approximate_surface(planar, NULL, &mesh));
    REFUSED(ARGUMENT, "`domain` is null", circum_approximate_volume(NULL, NULL, &mesh));
    circum_domain_destroy(domain);
}

/* A ball for as many batches as `user` points to. After those, it returns 42. */
static int32_t ball_for_a_while(void *user, int64_t count, const double *points, double *values) {
    return --*(int32_t *)user < 0 ? 42 : ball(&(double){1}, count, points, values);
}

static int32_t no_labels(void *user, int64_t count, const double *points, int32_t *labels) {
    (void)user, (void)count, (void)points, (void)labels;
    return -7;
}

static void shape_callbacks_stop_a_call(void) {
    circum_options *options = coarse(0.6);
    circum_shape *shape;
    circum_mesh *mesh;
    int32_t left = INT32_MAX;
    OK(circum_shape_level_set(low, high, 1, ball_for_a_while, &left, NULL, &shape));
    circum_domain *domain = domain_with(shape);
    OK(circum_approximate_volume(domain, options, &mesh));
    circum_mesh_destroy(mesh);
    /* In whichever stage it fails, it is not asked again. */
    for (int32_t batches = INT32_MAX - left, quarter = 0; quarter <= 4; ++quarter) {
        left = (batches - 1) * quarter / 4;
        REFUSED(CALLBACK, "returning 42", circum_approximate_volume(domain, options, &mesh));
        CHECK(left == -1 && mesh == NULL);
    }
    circum_domain_destroy(domain);

    OK(circum_shape_level_set(low, high, 1, ball, &(double){NAN}, NULL, &shape));
    domain = domain_with(shape);
    REFUSED(CALLBACK, "NaN", circum_approximate_surface(domain, options, &mesh));
    circum_domain_destroy(domain);
    OK(circum_shape_from_labels(low, high, no_labels, NULL, NULL, &shape));
    domain = domain_with(shape);
    REFUSED(CALLBACK, "label callback", circum_approximate_surface(domain, options, &mesh));
    circum_domain_destroy(domain);
    circum_options_destroy(options);
}

static void the_data_of_a_shape_is_released_once(void) {
    circum_shape *shape;
    circum_domain *clone;
    int32_t released = 0;
    REFUSED(ARGUMENT, "box", circum_shape_level_set(low, low, 1, ball, &released, count_release, &shape));
    REFUSED(ARGUMENT, "null", circum_shape_level_set(low, high, 1, ball, &released, count_release, NULL));
    REFUSED(ARGUMENT, "null", circum_shape_from_labels(low, high, NULL, &released, count_release, &shape));
    CHECK(released == 3);

    OK(circum_shape_from_labels(low, high, no_labels, &released, count_release, &shape));
    circum_domain *domain = domain_with(shape);
    OK(circum_domain_clone(domain, &clone));
    circum_domain_destroy(domain);
    CHECK(released == 3);
    circum_domain_destroy(clone);
    CHECK(released == 4);
}

int main(void) {
    circum_domain *domain = rectangle(1, 1);
    failed_makers_leave_null();
    absurd_counts_are_never_followed(domain);
    bad_input_changes_nothing(domain);
    bad_solids_change_nothing(domain);
    bad_output_writes_nothing(domain);
    callbacks_stop_a_call(domain);
    user_data_is_released_once();
    bad_shapes_are_refused(domain);
    shapes_and_corners_need_a_fitting_domain(domain);
    shape_callbacks_stop_a_call();
    the_data_of_a_shape_is_released_once();
    circum_domain_destroy(domain);
    return 0;
}
