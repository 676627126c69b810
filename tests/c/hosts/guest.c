/* The jobs of jobs.h, done through the C ABI. */

#include "../digest.h"
#include "jobs.h"

static circum_domain *domains[INPUTS];
static circum_mesh *meshes[BOX + 1];
/* Without and with a size. */
static circum_options *bases[2];

static void open_curved_domains(void) {
    const double knots[] = {0, 0, 1, 1}, twisted[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0.25};
    circum_curve *rim;
    circum_patch *sheet;
    OK(circum_curve_elliptic_arc((double[]){0, 0}, (double[]){0.5, 0.375}, 20, (double[]){0, 360}, &rim));
    OK(circum_domain_create(2, 0, &domains[DISC]));
    OK(circum_domain_add_curve(domains[DISC], rim, 1));
    circum_curve_destroy(rim);
    OK(circum_patch_nurbs(1, 4, knots, 1, 4, knots, 4, twisted, NULL, &sheet));
    OK(circum_domain_create(3, 0, &domains[SHEET]));
    OK(circum_domain_add_patch(domains[SHEET], sheet, 1));
    circum_patch_destroy(sheet);
}

void guest_open(void) {
    static double dots[2 * DOT_COUNT];
    const double low[] = {-1.25, -1.25, -1.25}, high[] = {1.25, 1.25, 1.25};
    circum_shape *shapes[2];
    circum_size *size;
    circum_options *rough;
    domains[PLATE] = rectangle(1.5, 0.75);
    /* Denormal numbers, which flushing would lose when they are interpolated. */
    OK(circum_domain_set_attributes(domains[PLATE], 4, 1, (double[]){1e-310, 3e-310, 7e-310, 2e-310}));
    domains[BOX] = box(0.75);
    OK(circum_shape_level_set(low, high, 1, host_levels, NULL, NULL, &shapes[0]));
    OK(circum_shape_from_labels(low, high, host_labels, NULL, NULL, &shapes[1]));
    for (int i = 0; i < 2; ++i) domains[BALL + i] = domain_with(shapes[i]);
    open_curved_domains();
    host_dots(dots);
    OK(circum_domain_create(2, 0, &domains[DOTS]));
    OK(circum_domain_add_points(domains[DOTS], DOT_COUNT, dots, NULL));

    OK(circum_options_create(&rough));
    OK(circum_options_set_text(rough, "size", "0.6"));
    OK(circum_options_set_number(rough, "improve", 0));
    for (int i = PLATE; i <= BOX; ++i) OK(circum_generate(domains[i], rough, &meshes[i]));
    circum_options_destroy(rough);

    OK(circum_options_create(&bases[0]));
    OK(circum_size_from_callback(host_sizes, NULL, &size));
    bases[1] = options_with(size);
    for (int i = 0; i < 2; ++i) OK(circum_options_set_progress(bases[i], host_progress, NULL, NULL));
}

void guest_close(void) {
    for (int i = 0; i < LENGTH(domains); ++i) circum_domain_destroy(domains[i]);
    for (int i = 0; i < LENGTH(meshes); ++i) circum_mesh_destroy(meshes[i]);
    for (int i = 0; i < LENGTH(bases); ++i) circum_options_destroy(bases[i]);
}

static uint64_t inspect(const circum_mesh *mesh, const char *path) {
    uint64_t sum = mesh_digest(mesh);
    char summary[4096];
    int32_t kind;
    int64_t length;
    circum_mesh *read;
    /* The message must outlast the calls below, whatever fails on other threads. */
    REFUSED(ARGUMENT, path, circum_mesh_figure(mesh, path, &(double){0}));
    OK(circum_mesh_copy_summary(mesh, summary, sizeof summary, &length));
    absorb(&sum, summary, (size_t)length);
    OK(circum_mesh_cell_kind(mesh, &kind));
    ABSORB(double, items(mesh, kind), circum_mesh_copy_measure, mesh, CIRCUM_MEASURE_MIN_ANGLE);
    ABSORB(int32_t, (kind + 1) * items(mesh, kind), circum_mesh_copy_neighbours, mesh, 0);
    OK(circum_mesh_write(mesh, path));
    CHECK_WITH(circum_last_error(), strstr(circum_last_error(), path) != NULL);
    if (strstr(path, ".svg") != NULL) return sum;
    OK(circum_mesh_read(path, &read));
    sum += mesh_digest(read);
    circum_mesh_destroy(read);
    return sum;
}

static circum_status cut_a_hole(circum_mesh *mesh, const circum_options *options) {
    const double corners[] = {0.5, 0.25, 1, 0.25, 0.75, 0.5};
    circum_changes *changes;
    const circum_status status = circum_mesh_insert_hole(mesh, 3, corners, 5, options, &changes);
    CHECK((status < 0) == (changes == NULL));
    circum_changes_destroy(changes);
    return status;
}

static circum_status mesh_by(int32_t call, int32_t input, const circum_options *options, circum_mesh **mesh) {
    circum_status (*const makers[])(const circum_domain *, const circum_options *, circum_mesh **) = {
        circum_triangulate, circum_generate, circum_approximate_surface, circum_approximate_volume};
    circum_status (*const changers[])(circum_mesh *, const circum_options *) = {
        circum_refine, circum_improve, circum_adapt, circum_simplify, circum_recombine, cut_a_hole};
    if (call < REFINE) {
        const circum_status status = makers[call](domains[input], options, mesh);
        CHECK((status < 0) == (*mesh == NULL));
        return status;
    }
    OK(circum_mesh_clone(meshes[input], mesh));
    const circum_status status = changers[call - REFINE](*mesh, options);
    CHECK((status < 0) == (mesh_digest(*mesh) == mesh_digest(meshes[input])));
    return status;
}

int32_t guest_run(int32_t call, int32_t input, int32_t is_sized, int32_t word_count, char (*words)[WORD],
                  const char *path, uint64_t *sum) {
    circum_options *options;
    circum_mesh *mesh = NULL;
    OK(circum_options_clone(bases[is_sized], &options));
    REFUSED(OPTION, "61.5", circum_options_set_number(options, "min_angle", 61.5));
    for (int i = 0; i < word_count; i += 2) OK(circum_options_set_text(options, words[i], words[i + 1]));
    const circum_status status = call == INSPECT ? CIRCUM_OK : mesh_by(call, input, options, &mesh);
    if (status >= 0) *sum = *path ? inspect(mesh ? mesh : meshes[input], path) : mesh_digest(mesh);
    circum_mesh_destroy(mesh);
    circum_options_destroy(options);
    return status;
}
