/* The ways to fail, for valgrind to watch. Each gives a status and a message, and changes nothing. */

#include "digest.h"

void sweep(void);
void callbacks_stop_every_stage(void);

static const double low[] = {-2, -2, -2}, high[] = {2, 2, 2};

/* Faults that no single argument has, and the items that messages name. */
static void bad_input_changes_nothing(void) {
    const int32_t three = 3, nodes[] = {1, 2, 3, 4};
    circum_domain *domain = box(1);
    circum_shape *shape;
    OK(circum_domain_set_index_base(domain, 1));
    const uint64_t before = domain_digest(domain);
    OK(circum_domain_add_points(domain, 0, NULL, NULL));
    REFUSED(ARGUMENT, "point 10", circum_domain_add_points(domain, 2, (double[]){0, 0, 0, NAN, 0, 0}, NULL));
    REFUSED(ARGUMENT, "corner 2 refers to point 0", circum_domain_add_corners(domain, 2, (int32_t[]){1, 0}));
    REFUSED(ARGUMENT, "the 2 that are left", circum_domain_add_polygons(domain, 1, &three, 2, nodes, NULL));
    REFUSED(ARGUMENT, "polygons take 3", circum_domain_add_polygons(domain, 1, &three, 4, nodes, NULL));
    REFUSED(ARGUMENT, "no polygon", circum_domain_add_facet(domain, 0, NULL, 0, NULL, 0, NULL, 0));
    REFUSED(ARGUMENT, "2 weights for 8 points", circum_domain_set_weights(domain, 2, (double[]){0, 0}));
    REFUSED(ARGUMENT, "no facet 6", circum_domain_facet_marker(domain, 6, &(int32_t){0}));
    REFUSED(ARGUMENT, "`length` is null", circum_bound_copy_name(CIRCUM_BOUND_ANGLE, NULL, 0, NULL));
    REFUSED(FORMAT, "xyz", circum_format_check_output("mesh.xyz", NULL, NULL, 0, &(int64_t){0}));
    REFUSED(ARGUMENT, "box", circum_shape_level_set(high, low, 1, ball, NULL, NULL, &shape));
    CHECK(domain_digest(domain) == before);
    circum_domain_destroy(domain);
}

static void bad_geometry_is_refused(void) {
    circum_domain *planar = rectangle(1, 1), *crossed = box(1);
    circum_mesh *mesh;
    OK(circum_domain_add_triangles(crossed, 2, (int32_t[]){0, 2, 6, 1, 3, 7}, NULL));
    REFUSED(GEOMETRY, "intersect", circum_generate(crossed, NULL, &mesh));
    OK(circum_triangulate(planar, NULL, &mesh));
    REFUSED(ARGUMENT, "2 dimensions", circum_mesh_add_elements(mesh, CIRCUM_TETRAHEDRA, 0, NULL, NULL));
    OK(circum_mesh_add_elements(mesh, CIRCUM_TRIANGLES, 1, (int32_t[]){2, 1, 0}, NULL));
    const uint64_t before = mesh_digest(mesh);
    REFUSED(GEOMETRY, "inverted", circum_mesh_validate(mesh));
    REFUSED(GEOMETRY, "inverted", circum_refine(mesh, NULL));
    REFUSED(GEOMETRY, "inverted", circum_improve(mesh, NULL));
    CHECK(mesh_digest(mesh) == before);
    circum_mesh_destroy(mesh);
    circum_domain_destroy(crossed);
    circum_domain_destroy(planar);
}

static int32_t answer_without_writing(void *user, int32_t dimension, int64_t count, const double *points,
                                      double *sizes) {
    (void)user, (void)dimension, (void)count, (void)points, (void)sizes;
    return 0;
}

static void answers_that_are_no_numbers_stop_a_call(void) {
    circum_domain *domain = rectangle(1, 1);
    circum_size *size;
    circum_shape *shape;
    circum_mesh *mesh;
    OK(circum_size_from_callback(answer_without_writing, NULL, &size));
    circum_options *options = options_with(size);
    REFUSED(CALLBACK, "NaN", circum_generate(domain, options, &mesh));
    circum_options_destroy(options);
    circum_domain_destroy(domain);

    OK(circum_shape_level_set(low, high, 1, ball, &(double){NAN}, NULL, &shape));
    domain = domain_with(shape);
    options = coarse(1);
    REFUSED(CALLBACK, "NaN", circum_approximate_surface(domain, options, &mesh));
    REFUSED(UNSUPPORTED, "approximate_volume", circum_generate(domain, NULL, &mesh));
    circum_options_destroy(options);
    circum_domain_destroy(domain);
}

struct adaptation {
    circum_mesh *mesh;
    circum_options *options;
};

/* Reads the mesh that is being refined, and destroys the options of the running call. */
static int32_t pull_the_rug(void *user, int32_t dimension, int64_t count, const double *points, double *sizes) {
    struct adaptation *state = user;
    CHECK(figure(state->mesh, "triangles") == 2);
    circum_options_destroy(state->options);
    state->options = NULL;
    return given_length(&(double){0.25}, dimension, count, points, sizes);
}

static void a_callback_may_use_the_handles_of_its_call(void) {
    circum_domain *domain = rectangle(1, 1);
    circum_size *size;
    struct adaptation state;
    OK(circum_triangulate(domain, NULL, &state.mesh));
    OK(circum_size_from_callback(pull_the_rug, &state, &size));
    state.options = options_with(size);
    OK(circum_refine(state.mesh, state.options));
    CHECK(state.options == NULL && figure(state.mesh, "max_edge") <= 1.7 * 0.25);
    circum_mesh_destroy(state.mesh);
    circum_domain_destroy(domain);
}

static int32_t cancel(void *user, const char *stage, double share) {
    (void)user, (void)stage, (void)share;
    return 1;
}

static void count_release(void *user) { ++*(int32_t *)user; }

static void user_data_is_released_by_its_last_holder(void) {
    circum_size *size;
    circum_shape *shape;
    circum_options *clone;
    circum_domain *copy;
    int32_t released = 0;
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

    OK(circum_shape_level_set(low, high, 1, ball, &released, count_release, &shape));
    circum_domain *domain = domain_with(shape);
    OK(circum_domain_clone(domain, &copy));
    circum_domain_destroy(domain);
    CHECK(released == 2);
    circum_domain_destroy(copy);
    CHECK(released == 3);
}

/* How many of the readers refuse a file. */
static int refusals_of(const char *path) {
    circum_domain *domain;
    circum_mesh *mesh;
    circum_size *size;
    circum_shape *shape;
    const circum_status statuses[] = {
        circum_domain_read(path, &domain), circum_mesh_read(path, &mesh),
        circum_size_read(path, &size), circum_shape_read_grey(path, 1, 1, &shape)};
    const void *handles[] = {domain, mesh, size, shape};
    int count = 0;
    for (int i = 0; i < LENGTH(statuses); ++i) {
        CHECK_WITH(path, statuses[i] != CIRCUM_ERROR_INTERNAL && (statuses[i] < 0) == (handles[i] == NULL));
        count += statuses[i] < 0;
    }
    circum_domain_destroy(domain);
    circum_mesh_destroy(mesh);
    circum_size_destroy(size);
    circum_shape_destroy(shape);
    return count;
}

/* The file is cut short, or garbled, at several places. */
static void damage(const char *path) {
    size_t length;
    char *bytes = read_file(path, &length);
    const int sound = refusals_of(path);
    int noticed = 0;
    for (size_t eighth = 0; eighth < 8; ++eighth) {
        const size_t at = length * eighth / 8;
        bytes[at] ^= 0x58;
        write_file(path, bytes, eighth % 2 ? length : at);
        bytes[at] ^= 0x58;
        noticed += refusals_of(path) > sound;
    }
    CHECK_WITH(path, noticed >= 3);
    write_file(path, bytes, length);
    free(bytes);
}

static void damaged_files_are_refused(void) {
    const char *paths[] = {"a.msh", "a.mesh", "a.vtk", "a.vtu", "a.ele", "a.smesh", "a.stl",
                           "a.off", "a.obj",  "a.ply", "a.mtr", "a.sol"};
    const char image[] = "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 2 2 1\nencoding: ascii\n\n1 2 3 4\n";
    circum_domain *domain = box(1);
    circum_mesh *mesh;
    OK(circum_triangulate(domain, NULL, &mesh));
    for (int i = 0; i < LENGTH(paths); ++i) {
        OK(circum_mesh_write(mesh, paths[i]));
        damage(paths[i]);
    }
    write_file("a.nrrd", image, sizeof image - 1);
    damage("a.nrrd");
    circum_mesh_destroy(mesh);
    circum_domain_destroy(domain);
}

int main(void) {
    sweep();
    bad_input_changes_nothing();
    bad_geometry_is_refused();
    answers_that_are_no_numbers_stop_a_call();
    callbacks_stop_every_stage();
    a_callback_may_use_the_handles_of_its_call();
    user_data_is_released_by_its_last_holder();
    damaged_files_are_refused();
    return 0;
}
