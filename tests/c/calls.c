/* Every function of the C ABI, on input whose answer is known. */

#include "check.h"

enum { ROOM = 16384 };
static double reals[ROOM];
static int32_t narrow[ROOM], narrow_too[ROOM];
static int64_t wide[ROOM], wide_too[ROOM], n;
static int32_t answer;
static char text[ROOM];

#define COUNTS(expected, call) (OK(call), CHECK(n == (expected)))
#define ANSWERS(expected, call) (OK(call), CHECK(answer == (expected)))
#define SAYS(expected, call) (OK(call), CHECK(strcmp(text, expected) == 0 && n == (int64_t)strlen(text)))

static void a_domain_reads_back(void) {
    circum_domain *original, *domain;
    OK(circum_domain_create(3, 1, &original));
    OK(circum_domain_add_points(original, 3, (double[]){0, 0, 0, 1, 0, 0, 0, 1, 2}, (int32_t[]){4, 5, 6}));
    OK(circum_domain_add_segments(original, 1, (int32_t[]){1, 2}, NULL));
    OK(circum_domain_add_triangles(original, 1, (int32_t[]){1, 2, 3}, (int32_t[]){8}));
    OK(circum_domain_set_index_base(original, 0));
    OK(circum_domain_add_segments_64(original, 1, (int64_t[]){1, 2}, (int32_t[]){-3}));
    OK(circum_domain_add_triangles_64(original, 1, (int64_t[]){2, 1, 0}, NULL));
    OK(circum_domain_add_holes(original, 1, (double[]){7, 8, 9}));
    OK(circum_domain_add_regions(original, 2, (double[]){1, 2, 3, 4, 5, 6}, (int32_t[]){10, 20}));
    OK(circum_domain_set_region_limits(original, 2, (double[]){0.5, 0}));
    OK(circum_domain_set_attributes(original, 3, 2, (double[]){1, 2, 3, 4, 5, 6}));
    OK(circum_domain_set_marker_name(original, CIRCUM_TRIANGLES, 8, "wall"));
    OK(circum_domain_set_marker_name(original, CIRCUM_SEGMENTS, -3, "crease"));
    OK(circum_domain_clone(original, &domain));
    circum_domain_destroy(original);

    ANSWERS(3, circum_domain_dimension(domain, &answer));
    COUNTS(2, circum_domain_count(domain, CIRCUM_SEGMENTS, &n));
    OK(circum_domain_copy_points(domain, reals, 9));
    HOLDS(double, reals, 0, 0, 0, 1, 0, 0, 0, 1, 2);
    OK(circum_domain_copy_elements(domain, CIRCUM_SEGMENTS, 0, narrow, 4));
    HOLDS(int32_t, narrow, 0, 1, 1, 2);
    OK(circum_domain_copy_elements_64(domain, CIRCUM_TRIANGLES, 1, wide, 6));
    HOLDS(int64_t, wide, 1, 2, 3, 3, 2, 1);
    OK(circum_domain_copy_markers(domain, CIRCUM_SEGMENTS, narrow, 2));
    HOLDS(int32_t, narrow, 0, -3);
    COUNTS(2, circum_domain_count_attributes(domain, &n));
    OK(circum_domain_copy_attributes(domain, reals, 6));
    HOLDS(double, reals, 1, 2, 3, 4, 5, 6);
    COUNTS(1, circum_domain_count_named_markers(domain, CIRCUM_TRIANGLES, &n));
    OK(circum_domain_copy_named_markers(domain, CIRCUM_TRIANGLES, narrow, 1));
    HOLDS(int32_t, narrow, 8);
    SAYS("crease", circum_domain_copy_marker_name(domain, CIRCUM_SEGMENTS, -3, text, 7, &n));
    SAYS("", circum_domain_copy_marker_name(domain, CIRCUM_SEGMENTS, 8, text, 1, &n));
    COUNTS(1, circum_domain_count_holes(domain, &n));
    OK(circum_domain_copy_holes(domain, reals, 3));
    HOLDS(double, reals, 7, 8, 9);
    COUNTS(2, circum_domain_count_regions(domain, &n));
    OK(circum_domain_copy_region_seeds(domain, reals, 6));
    HOLDS(double, reals, 1, 2, 3, 4, 5, 6);
    OK(circum_domain_copy_region_markers(domain, narrow, 2));
    HOLDS(int32_t, narrow, 10, 20);
    OK(circum_domain_copy_region_limits(domain, reals, 2));
    HOLDS(double, reals, 0.5, INFINITY);
    circum_domain_destroy(domain);
}

static void facets_and_weights_read_back(void) {
    circum_domain *original, *domain;
    OK(circum_domain_create(3, 1, &original));
    OK(circum_domain_add_points(original, 3, (double[]){0, 0, 0, 4, 0, 0, 0, 4, 0}, NULL));
    OK(circum_domain_set_weights(original, 3, (double[]){1, 2, -3}));
    OK(circum_domain_add_points(original, 1, (double[]){1, 1, 0}, NULL));
    OK(circum_domain_add_polygons(original, 2, (int32_t[]){3, 2}, 5, (int32_t[]){1, 2, 3, 4, 1}, NULL));
    OK(circum_domain_add_polygons_64(original, 1, (int32_t[]){3}, 3, (int64_t[]){4, 2, 3}, (int32_t[]){6}));
    OK(circum_domain_add_facet(original, 2, (int32_t[]){3, 1}, 4, (int32_t[]){3, 2, 1, 4}, 0, NULL, 7));
    OK(circum_domain_add_facet_64(original, 1, (int32_t[]){1}, 1, (int64_t[]){2}, 1, (double[]){7, 8, 9}, 8));
    OK(circum_domain_set_facet_limit(original, 6, 0.5));
    OK(circum_domain_clone(original, &domain));
    circum_domain_destroy(original);

    OK(circum_domain_facet_limit(domain, 6, &reals[0]));
    OK(circum_domain_facet_limit(domain, 7, &reals[1]));
    HOLDS(double, reals, 0.5, INFINITY);
    OK(circum_domain_copy_weights(domain, reals, 4));
    HOLDS(double, reals, 1, 2, -3, 0);
    COUNTS(5, circum_domain_count_facets(domain, &n));
    ANSWERS(0, circum_domain_facet_marker(domain, 1, &answer));
    ANSWERS(6, circum_domain_facet_marker(domain, 2, &answer));
    ANSWERS(8, circum_domain_facet_marker(domain, 4, &answer));
    COUNTS(2, circum_domain_count_facet_polygons(domain, 3, &n));
    OK(circum_domain_copy_facet_sizes(domain, 3, narrow, 2));
    HOLDS(int32_t, narrow, 3, 1);
    COUNTS(4, circum_domain_count_facet_nodes(domain, 3, &n));
    OK(circum_domain_copy_facet_nodes(domain, 3, 0, narrow, 4));
    HOLDS(int32_t, narrow, 2, 1, 0, 3);
    OK(circum_domain_copy_facet_nodes_64(domain, 2, 1, wide, 3));
    HOLDS(int64_t, wide, 4, 2, 3);
    COUNTS(0, circum_domain_count_facet_holes(domain, 3, &n));
    COUNTS(1, circum_domain_count_facet_holes(domain, 4, &n));
    OK(circum_domain_copy_facet_holes(domain, 4, reals, 3));
    HOLDS(double, reals, 7, 8, 9);
    circum_domain_destroy(domain);
}

/* A checksum of the picture view.svg, which is then removed. */
static unsigned picture(void) {
    FILE *file = fopen("view.svg", "r");
    unsigned sum = 0;
    CHECK(file != NULL);
    for (int letter; (letter = fgetc(file)) != EOF;) sum = 31 * sum + (unsigned)letter;
    CHECK(fclose(file) == 0 && remove("view.svg") == 0);
    return sum;
}

/* The plane z = 0 cuts the upper of two tetrahedra away, and z = 99 nothing. */
static void pictures_follow_the_view(const circum_mesh *mesh) {
    const double eye[] = {1, 2, 1};
    OK(circum_mesh_draw_view(mesh, "view.svg", CIRCUM_COLOUR_REGION, 0, NULL, eye, CIRCUM_CUT_NONE, NULL));
    const unsigned whole = picture();
    OK(circum_mesh_draw_view(mesh, "view.svg", CIRCUM_COLOUR_REGION, 0, NULL, NULL, CIRCUM_CUT_NONE, NULL));
    CHECK(picture() != whole);
    for (int height = 0; height <= 99; height += 99) {
        const double plane[] = {0, 0, 1, height};
        OK(circum_mesh_draw_view(mesh, "view.svg", CIRCUM_COLOUR_REGION, 0, NULL, eye, CIRCUM_CUT_PLANE,
                                 plane));
        CHECK((picture() == whole) == (height == 99));
    }
}

/* Two tetrahedra, above and below a constrained triangle in the plane z = 0. */
static void a_solid_mesh_reads_back(void) {
    circum_mesh *mesh;
    circum_voronoi *dual;
    OK(circum_mesh_create(3, 0, &mesh));
    OK(circum_mesh_add_points(mesh, 5, (double[]){0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 6, 0, 0, -12}, NULL));
    OK(circum_mesh_add_elements(mesh, CIRCUM_TETRAHEDRA, 2, (int32_t[]){0, 1, 2, 3, 0, 2, 1, 4}, NULL));
    OK(circum_mesh_add_elements(mesh, CIRCUM_TRIANGLES, 2, (int32_t[]){0, 1, 2, 1, 2, 3}, (int32_t[]){5, 6}));
    OK(circum_mesh_add_elements(mesh, CIRCUM_SEGMENTS, 1, (int32_t[]){3, 0}, (int32_t[]){9}));
    OK(circum_mesh_validate(mesh));
    ANSWERS(CIRCUM_TETRAHEDRA, circum_mesh_cell_kind(mesh, &answer));
    COUNTS(7, circum_mesh_count_faces(mesh, &n));
    OK(circum_mesh_copy_faces(mesh, 0, narrow, 21));
    HOLDS(int32_t, narrow, 1, 2, 3, 0, 3, 2, 0, 1, 3, 0, 2, 1, 2, 1, 4, 0, 4, 1, 0, 2, 4);
    OK(circum_mesh_copy_faces_64(mesh, 1, wide, 21));
    HOLDS(int64_t, wide, 2, 3, 4, 1, 4, 3, 1, 2, 4, 1, 3, 2, 3, 2, 5, 1, 5, 2, 1, 3, 5);
    OK(circum_mesh_copy_face_markers(mesh, narrow, 7));
    HOLDS(int32_t, narrow, 6, 0, 0, 5, 0, 0, 0);
    COUNTS(9, circum_mesh_count_edges(mesh, &n));
    OK(circum_mesh_copy_edges(mesh, 0, narrow, 18));
    HOLDS(int32_t, narrow, 0, 1, 0, 2, 0, 3, 0, 4, 1, 2, 1, 3, 1, 4, 2, 3, 2, 4);
    OK(circum_mesh_copy_edge_markers(mesh, narrow, 9));
    HOLDS(int32_t, narrow, 0, 0, 9, 0, 0, 0, 0, 0, 0);
    OK(circum_mesh_copy_neighbours(mesh, 1, narrow, 8));
    HOLDS(int32_t, narrow, 0, 0, 0, 2, 0, 0, 0, 1);
    OK(circum_mesh_copy_constraint_cells(mesh, 0, narrow, narrow_too, 4));
    HOLDS(int32_t, narrow, 1, 0, 0, -1);
    HOLDS(int32_t, narrow_too, 3, 3, 0, -1);
    OK(circum_mesh_copy_measure(mesh, CIRCUM_MEASURE_VOLUME, reals, 2));
    CHECK(near(reals[0], 4) && near(reals[1], 8) && near(figure(mesh, "total_volume"), 12));

    OK(circum_voronoi_create(mesh, &dual));
    OK(circum_voronoi_copy_points(dual, reals, 6));
    CHECK(near(reals[0], 1) && near(reals[2], 3) && near(reals[5], -6));
    COUNTS(7, circum_voronoi_count_edges(dual, &n));
    COUNTS(9, circum_voronoi_count_faces(dual, &n));
    OK(circum_voronoi_copy_face_sizes(dual, narrow, 9));
    HOLDS(int32_t, narrow, 3, 3, 2, 2, 3, 2, 2, 2, 2);
    COUNTS(21, circum_voronoi_count_face_nodes(dual, &n));
    OK(circum_voronoi_copy_face_nodes(dual, 0, narrow, 21));
    HOLDS(int32_t, narrow, 1, 0, -1, 0, 1, -1, 0, -1, 1, -1);
    OK(circum_voronoi_copy_face_nodes_64(dual, 1, wide, 21));
    HOLDS(int64_t, wide, 2, 1, 0, 1, 2, 0, 1, 0, 2, 0);
    circum_voronoi_destroy(dual);
    pictures_follow_the_view(mesh);
    circum_mesh_destroy(mesh);
}

/* The unit square as two triangles, with its bottom side and its diagonal constrained. */
static circum_mesh *two_triangles(void) {
    circum_mesh *mesh;
    OK(circum_mesh_create(2, 0, &mesh));
    OK(circum_mesh_add_points(mesh, 4, (double[]){0, 0, 1, 0, 1, 1, 0, 1}, NULL));
    OK(circum_mesh_add_elements(mesh, CIRCUM_TRIANGLES, 2, (int32_t[]){0, 1, 2, 0, 2, 3}, (int32_t[]){3, 4}));
    OK(circum_mesh_set_index_base(mesh, 1));
    OK(circum_mesh_add_elements_64(mesh, CIRCUM_SEGMENTS, 2, (int64_t[]){1, 2, 1, 3}, (int32_t[]){5, 9}));
    OK(circum_mesh_set_attributes(mesh, 4, 1, (double[]){0, 10, 10, 0}));
    OK(circum_mesh_set_marker_name(mesh, CIRCUM_SEGMENTS, 9, "diagonal"));
    OK(circum_mesh_validate(mesh));
    return mesh;
}

static void a_mesh_reads_back(const circum_mesh *mesh) {
    ANSWERS(2, circum_mesh_dimension(mesh, &answer));
    ANSWERS(CIRCUM_TRIANGLES, circum_mesh_cell_kind(mesh, &answer));
    COUNTS(0, circum_mesh_count(mesh, CIRCUM_TETRAHEDRA, &n));
    OK(circum_mesh_copy_elements(mesh, CIRCUM_TETRAHEDRA, 0, NULL, 0));
    OK(circum_mesh_copy_points(mesh, reals, 8));
    HOLDS(double, reals, 0, 0, 1, 0, 1, 1, 0, 1);
    OK(circum_mesh_copy_elements(mesh, CIRCUM_TRIANGLES, 1, narrow, 6));
    HOLDS(int32_t, narrow, 1, 2, 3, 1, 3, 4);
    OK(circum_mesh_copy_elements_64(mesh, CIRCUM_SEGMENTS, 0, wide, 4));
    HOLDS(int64_t, wide, 0, 1, 0, 2);
    OK(circum_mesh_copy_markers(mesh, CIRCUM_TRIANGLES, narrow, 2));
    HOLDS(int32_t, narrow, 3, 4);
    COUNTS(1, circum_mesh_count_attributes(mesh, &n));
    OK(circum_mesh_copy_attributes(mesh, reals, 4));
    HOLDS(double, reals, 0, 10, 10, 0);
    COUNTS(1, circum_mesh_count_named_markers(mesh, CIRCUM_SEGMENTS, &n));
    OK(circum_mesh_copy_named_markers(mesh, CIRCUM_SEGMENTS, narrow, 1));
    HOLDS(int32_t, narrow, 9);
    COUNTS(8, circum_mesh_copy_marker_name(mesh, CIRCUM_SEGMENTS, 9, NULL, 0, &n));
    SAYS("diagonal", circum_mesh_copy_marker_name(mesh, CIRCUM_SEGMENTS, 9, text, 9, &n));
}

static void topology_follows_the_index_base(const circum_mesh *mesh) {
    COUNTS(5, circum_mesh_count_edges(mesh, &n));
    OK(circum_mesh_copy_edges(mesh, 0, narrow, 10));
    HOLDS(int32_t, narrow, 1, 2, 2, 0, 0, 1, 2, 3, 3, 0);
    OK(circum_mesh_copy_edges_64(mesh, 1, wide, 10));
    HOLDS(int64_t, wide, 2, 3, 3, 1, 1, 2, 3, 4, 4, 1);
    OK(circum_mesh_copy_edge_markers(mesh, narrow, 5));
    HOLDS(int32_t, narrow, 0, 9, 5, 0, 0);
    OK(circum_mesh_copy_neighbours(mesh, 1, narrow, 6));
    HOLDS(int32_t, narrow, 0, 2, 0, 0, 0, 1);
    OK(circum_mesh_copy_neighbours_64(mesh, 0, wide, 6));
    HOLDS(int64_t, wide, -1, 1, -1, -1, -1, 0);
    OK(circum_mesh_copy_constraint_cells(mesh, 0, narrow, narrow_too, 4));
    HOLDS(int32_t, narrow, 0, -1, 1, 0);
    HOLDS(int32_t, narrow_too, 2, -1, 2, 1);
    OK(circum_mesh_copy_constraint_cells_64(mesh, 1, wide, wide_too, 4));
    HOLDS(int64_t, wide, 1, 0, 2, 1);
    HOLDS(int64_t, wide_too, 3, 0, 3, 2);
}

static void a_dual_outlives_its_mesh(void) {
    circum_mesh *mesh = two_triangles();
    circum_voronoi *dual;
    OK(circum_voronoi_create(mesh, &dual));
    circum_mesh_destroy(mesh);
    COUNTS(2, circum_voronoi_count_points(dual, &n));
    OK(circum_voronoi_copy_points(dual, reals, 4));
    HOLDS(double, reals, 0.5, 0.5, 0.5, 0.5);
    COUNTS(5, circum_voronoi_count_edges(dual, &n));
    OK(circum_voronoi_copy_edges(dual, 0, narrow, 10));
    HOLDS(int32_t, narrow, 0, -1, 0, 1, 0, -1, 1, -1, 1, -1);
    OK(circum_voronoi_copy_edges_64(dual, 1, wide, 10));
    HOLDS(int64_t, wide, 1, 0, 1, 2, 1, 0, 2, 0, 2, 0);
    OK(circum_voronoi_copy_directions(dual, reals, 10));
    HOLDS(double, reals, 1, 0);
    circum_voronoi_destroy(dual);
}

static void the_report_has_figures(const circum_mesh *mesh) {
    const double measures[] = {45, 90, sqrt(3) / 2, 0.5};
    for (int32_t measure = CIRCUM_MEASURE_MIN_ANGLE; measure <= CIRCUM_MEASURE_AREA; ++measure) {
        OK(circum_mesh_copy_measure(mesh, measure, reals, 2));
        CHECK(near(reals[0], measures[measure]) && near(reals[1], measures[measure]));
    }
    OK(circum_mesh_copy_summary(mesh, text, ROOM, NULL));
    CHECK(strstr(text, "2 triangles") != NULL);
    int64_t figures, found = 0;
    OK(circum_mesh_count_figures(mesh, &figures));
    for (int64_t position = 0; position < figures; ++position) {
        OK(circum_mesh_copy_figure_name(mesh, position, text, ROOM, NULL));
        found += figure(mesh, text) == 1 && strcmp(text, "total_area") == 0;
    }
    CHECK(found == 1);
}

static void files_round_trip(const circum_mesh *mesh) {
    circum_domain *domain = rectangle(2, 1), *domain_again;
    OK(circum_domain_set_index_base(domain, 1));
    OK(circum_domain_write(domain, "domain.poly"));
    OK(circum_domain_write_as(domain, "domain.msh", "msh22"));
    circum_domain_destroy(domain);
    for (int i = 0; i < 2; ++i) {
        OK(circum_domain_read(i == 0 ? "domain.poly" : "domain.msh", &domain_again));
        OK(circum_domain_add_segments(domain_again, 1, (int32_t[]){0, 2}, NULL));
        OK(circum_domain_copy_markers(domain_again, CIRCUM_SEGMENTS, narrow, 5));
        HOLDS(int32_t, narrow, 1, 2, 3, 4, 0);
        circum_domain_destroy(domain_again);
    }

    circum_mesh *mesh_again;
    OK(circum_mesh_write(mesh, "mesh.ele"));
    OK(circum_mesh_write_as(mesh, "mesh.msh", "msh22"));
    for (int i = 0; i < 2; ++i) {
        OK(circum_mesh_read(i == 0 ? "mesh.ele" : "mesh.msh", &mesh_again));
        OK(circum_mesh_copy_markers(mesh_again, CIRCUM_TRIANGLES, narrow, 2));
        HOLDS(int32_t, narrow, 3, 4);
        circum_mesh_destroy(mesh_again);
    }

    const int64_t counts[] = {0, 0, 4, 2};
    for (int32_t colouring = CIRCUM_COLOUR_REGION; colouring <= CIRCUM_COLOUR_CELL_FIELD; ++colouring) {
        OK(circum_mesh_draw(mesh, "mesh.svg", colouring, counts[colouring], (double[]){1, 2, 3, 4}));
        FILE *picture = fopen("mesh.svg", "r");
        CHECK(picture != NULL);
        text[fread(text, 1, ROOM - 1, picture)] = '\0';
        CHECK(strstr(text, "<svg") != NULL && fclose(picture) == 0 && remove("mesh.svg") == 0);
    }

    int64_t formats;
    OK(circum_format_count(&formats));
    OK(circum_format_copy_name(formats - 1, text, ROOM, &n));
    CHECK(n > 0);
    SAYS("vtu", circum_format_check_output("later.vtu", NULL, text, ROOM, &n));
    OK(circum_format_check_output_order("later.mesh", "msh22", 3));
    REFUSED(UNSUPPORTED, "up to order 2", circum_format_check_output_order("later.mesh", NULL, 3));
    SAYS("msh22", circum_format_check_output("later.msh", "msh22", text, ROOM, &n));
}

static void triangulate_maps_repeated_points(void) {
    circum_domain *domain;
    circum_mesh *mesh;
    OK(circum_domain_create(2, 0, &domain));
    OK(circum_domain_add_points(domain, 4, (double[]){0, 0, 1, 0, 0, 1, 1, 0}, NULL));
    OK(circum_triangulate(domain, NULL, &mesh));
    circum_domain_destroy(domain);
    COUNTS(1, circum_mesh_count(mesh, CIRCUM_TRIANGLES, &n));
    COUNTS(4, circum_mesh_count_point_map(mesh, &n));
    OK(circum_mesh_copy_point_map(mesh, 0, narrow, 4));
    HOLDS(int32_t, narrow, 0, 1, 2, 1);
    OK(circum_mesh_copy_point_map_64(mesh, 1, wide, 4));
    HOLDS(int64_t, wide, 1, 2, 3, 2);
    circum_mesh_destroy(mesh);
}

/* A tetrahedron is meshed, until a facet pierces its base. */
static void defects_are_listed(void) {
    circum_domain *domain;
    circum_defects *original, *defects;
    circum_mesh *mesh;
    OK(circum_domain_create(3, 0, &domain));
    OK(circum_domain_add_points(domain, 4, (double[]){0, 0, 0, 8, 0, 0, 0, 8, 0, 0, 0, 8}, NULL));
    OK(circum_domain_add_triangles(domain, 4, (int32_t[]){0, 1, 3, 0, 2, 1, 0, 3, 2, 1, 2, 3}, NULL));
    OK(circum_domain_check(domain, NULL, &defects));
    COUNTS(0, circum_defects_count(defects, &n));
    SAYS("", circum_defects_copy_refusal(defects, text, ROOM, &n));
    double value, places[6];
    OK(circum_defects_figure(defects, "min_feature", &value));
    OK(circum_defects_copy_figure_place(defects, "min_feature", places, 3));
    CHECK(near(value, 8 / sqrt(3)) && near(places[2], 4.0 / 3));
    OK(circum_defects_copy_figure_place(defects, "valid", places, 3));
    OK(circum_defects_count_figures(defects, &n));
    CHECK(isnan(places[0]) && n > 10);
    SAYS("valid", circum_defects_copy_figure_name(defects, 0, text, ROOM, &n));
    circum_defects_destroy(defects);
    OK(circum_triangulate(domain, NULL, &mesh));
    CHECK(figure(mesh, "tetrahedra") == 1 && near(figure(mesh, "total_volume"), 512.0 / 6));
    circum_mesh_destroy(mesh);

    OK(circum_domain_add_points(domain, 3, (double[]){1, 1, 1, 2, 1, -1, 1, 2, -1}, NULL));
    OK(circum_domain_add_polygons(domain, 1, (int32_t[]){3}, 3, (int32_t[]){4, 5, 6}, NULL));
    REFUSED(GEOMETRY, "facet 0", circum_triangulate(domain, NULL, &mesh));
    OK(circum_domain_check(domain, NULL, &original));
    OK(circum_defects_clone(original, &defects));
    circum_defects_destroy(original);
    OK(circum_defects_write(defects, domain, "defects.vtu"));
    CHECK(remove("defects.vtu") == 0);
    OK(circum_domain_draw_view(domain, "view.svg", NULL, CIRCUM_CUT_AUTOMATIC, NULL));
    const unsigned from_above = picture();
    OK(circum_domain_draw_view(domain, "view.svg", (double[]){1, 2, -3}, CIRCUM_CUT_AUTOMATIC, NULL));
    CHECK(picture() != from_above);
    circum_domain_destroy(domain);

    OK(circum_defects_dimension(defects, narrow));
    CHECK(narrow[0] == 3);
    COUNTS(2, circum_defects_count(defects, &n));
    OK(circum_defects_copy_kinds(defects, narrow, 2));
    HOLDS(int32_t, narrow, CIRCUM_DEFECT_INTERSECTION, CIRCUM_DEFECT_OPENING);
    SAYS("opening", circum_defect_copy_name(narrow[1], text, ROOM, &n));
    OK(circum_defects_copy_severities(defects, narrow, 2));
    SAYS("fatal", circum_severity_copy_name(narrow[0], text, ROOM, &n));
    OK(circum_defects_copy_sizes(defects, places, 2));
    CHECK(places[0] == 0 && near(places[1], 2 * sqrt(5) + sqrt(2)));
    REFUSED(CAPACITY, "6 are needed", circum_defects_copy_places(defects, places, 5));
    OK(circum_defects_copy_places(defects, places, 6));
    CHECK(near(places[0] + places[1], 2.5) && near(places[2], 0));
    COUNTS(3, circum_defects_count_items(defects, &n));
    OK(circum_defects_copy_item_counts(defects, narrow, 2));
    HOLDS(int32_t, narrow, 2, 1);
    OK(circum_defects_copy_items(defects, 0, narrow, 3));
    HOLDS(int32_t, narrow, 1, 0, 0);
    OK(circum_defects_copy_items_64(defects, 1, wide, 3));
    HOLDS(int64_t, wide, 2, 1, 1);
    OK(circum_defects_copy_item_sources(defects, narrow, 3));
    HOLDS(int32_t, narrow, CIRCUM_SOURCE_TRIANGLE, CIRCUM_SOURCE_FACET, CIRCUM_SOURCE_FACET);
    SAYS("facet", circum_source_copy_name(narrow[1], text, ROOM, &n));
    char summary[2000];
    OK(circum_defects_copy_summary(defects, summary, sizeof summary, NULL));
    CHECK(strstr(summary, "1 intersection: triangle 1 and facet 0") != NULL);
    circum_defects_destroy(defects);
}

static void heavy_points_hide_a_light_one(void) {
    circum_domain *domain;
    circum_mesh *mesh;
    OK(circum_domain_create(3, 0, &domain));
    OK(circum_domain_add_points(domain, 5, (double[]){0, 0, 0, 8, 0, 0, 0, 8, 0, 0, 0, 8, 1, 1, 1}, NULL));
    for (int hidden = 0; hidden < 2; ++hidden) {
        OK(circum_domain_set_weights(domain, 5, (double[]){0, 0, 0, 0, hidden ? -22 : -20}));
        OK(circum_triangulate(domain, NULL, &mesh));
        CHECK(figure(mesh, "tetrahedra") == (hidden ? 1 : 4) && figure(mesh, "unused_points") == hidden);
        circum_mesh_destroy(mesh);
    }
    circum_domain_destroy(domain);
}

/* Meshes the unit square with a size that asks for edges of 0.1, at least on its bottom side. */
static void check_bottom_edges(circum_size *size) {
    circum_domain *domain = rectangle(1, 1);
    circum_options *options = options_with(size);
    circum_mesh *mesh;
    OK(circum_generate(domain, options, &mesh));
    OK(circum_mesh_count(mesh, CIRCUM_SEGMENTS, &n));
    OK(circum_mesh_copy_markers(mesh, CIRCUM_SEGMENTS, narrow, ROOM));
    int pieces = 0;
    while (n-- > 0) pieces += narrow[n] == 1;
    CHECK(pieces >= 8 && pieces <= 16 && near(figure(mesh, "total_area"), 1));
    circum_mesh_destroy(mesh);
    circum_options_destroy(options);
    circum_domain_destroy(domain);
}

static void every_size_is_honoured(void) {
    double tenth = 0.1, *owned = malloc(sizeof *owned);
    circum_size *sizes[9];
    *owned = tenth;
    OK(circum_size_constant(0.1, &sizes[0]));
    OK(circum_size_from_callback(given_length, &tenth, &sizes[1]));
    OK(circum_size_from_closure(given_length, owned, free, &sizes[2]));
    OK(circum_size_at_points(4, (double[]){0.1, 0.1, 0.5, 0.5}, &sizes[3]));
    OK(circum_size_in_region(7, 0.1, &sizes[4]));
    OK(circum_size_on_marker(1, 0.1, &sizes[5]));
    OK(circum_size_near_marker(1, 0.1, 0.3, &sizes[6]));
    OK(circum_size_on_grid(2, (double[]){0, 0}, (double[]){0.5, 1}, (int64_t[]){3, 2},
                           (double[]){0.1, 0.1, 0.1, 0.5, 0.5, 0.5}, &sizes[7]));
    FILE *file = fopen("sizes.txt", "w");
    CHECK(file != NULL && fputs("0.1\n0.1\n0.5\n0.5\n", file) >= 0 && fclose(file) == 0);
    OK(circum_size_read("sizes.txt", &sizes[8]));
    for (int i = 0; i < 9; ++i) check_bottom_edges(sizes[i]);
}

static int32_t count_reports(void *user, const char *stage, double share) {
    CHECK(strlen(stage) > 0 && share >= 0 && share <= 1);
    ++*(int *)user;
    return 0;
}

static void options_steer_generate_and_refine(void) {
    circum_domain *domain = rectangle(1, 1);
    circum_options *original, *options;
    circum_mesh *mesh;
    int reports = 0;
    OK(circum_options_create(&original));
    OK(circum_options_set_number(original, "max_area", 0.02));
    OK(circum_options_set_text(original, "method", "ruppert"));
    OK(circum_options_set_progress(original, count_reports, &reports, NULL));
    OK(circum_options_clone(original, &options));
    circum_options_destroy(original);
    OK(circum_generate(domain, options, &mesh));
    CHECK(figure(mesh, "max_area") <= 0.02 && reports > 0);

    reports = 0;
    OK(circum_options_set_progress(options, NULL, NULL, NULL));
    OK(circum_options_set_text(options, "max_area", "5e-3"));
    OK(circum_refine(mesh, options));
    CHECK(figure(mesh, "max_area") <= 0.005 && reports == 0);
    circum_mesh_destroy(mesh);
    circum_options_destroy(options);
    circum_domain_destroy(domain);
}

static void cell_limits_refine_a_clone_alone(const circum_mesh *mesh) {
    circum_mesh *copy;
    OK(circum_mesh_clone(mesh, &copy));
    OK(circum_mesh_set_cell_limits(copy, 2, (double[]){0.05, 0}));
    OK(circum_mesh_copy_cell_limits(copy, reals, 2));
    HOLDS(double, reals, 0.05, INFINITY);
    OK(circum_mesh_copy_cell_limits(mesh, reals, 2));
    HOLDS(double, reals, INFINITY, INFINITY);
    OK(circum_refine(copy, NULL));
    CHECK(figure(copy, "triangles") > 10 && figure(mesh, "triangles") == 2);
    circum_mesh_destroy(copy);
}

static void unmet_bounds_are_located(void) {
    circum_domain *domain = rectangle(100, 1);
    circum_options *options;
    circum_mesh *mesh;
    OK(circum_options_create(&options));
    OK(circum_options_set_number(options, "max_points", 4));
    CHECK(circum_generate(domain, options, &mesh) == CIRCUM_INCOMPLETE);
    ANSWERS(0, circum_mesh_is_complete(mesh, &answer));
    COUNTS(2, circum_mesh_count_unmet(mesh, &n));
    OK(circum_mesh_copy_unmet_cells(mesh, 0, narrow, 2));
    HOLDS(int32_t, narrow, 0, 1);
    OK(circum_mesh_copy_unmet_cells_64(mesh, 1, wide, 2));
    HOLDS(int64_t, wide, 1, 2);
    OK(circum_mesh_copy_unmet_bounds(mesh, narrow, 2));
    HOLDS(int32_t, narrow, CIRCUM_BOUND_ANGLE, CIRCUM_BOUND_ANGLE);
    OK(circum_mesh_copy_unmet_causes(mesh, narrow, 2));
    HOLDS(int32_t, narrow, CIRCUM_CAUSE_MAX_POINTS, CIRCUM_CAUSE_MAX_POINTS);
    OK(circum_mesh_copy_unmet_places(mesh, reals, 4));
    CHECK(near(reals[0] + reals[2], 100) && near(reals[1] + reals[3], 1));
    CHECK(circum_refine(mesh, options) == CIRCUM_INCOMPLETE);
    OK(circum_refine(mesh, NULL));
    ANSWERS(1, circum_mesh_is_complete(mesh, &answer));

    SAYS("size", circum_bound_copy_name(CIRCUM_BOUND_SIZE, text, ROOM, &n));
    SAYS("max_points", circum_cause_copy_name(CIRCUM_CAUSE_MAX_POINTS, text, ROOM, &n));
    ANSWERS(1, circum_cause_is_forced(CIRCUM_CAUSE_SHARP_CORNER, &answer));
    ANSWERS(0, circum_cause_is_forced(CIRCUM_CAUSE_PRECISION, &answer));
    circum_mesh_destroy(mesh);

    OK(circum_options_set_number(options, "max_points", 1000));
    OK(circum_options_set_number(options, "time_limit", 1e-9));
    CHECK(circum_generate(domain, options, &mesh) == CIRCUM_INCOMPLETE);
    OK(circum_mesh_copy_unmet_causes(mesh, narrow, ROOM));
    CHECK(narrow[0] == CIRCUM_CAUSE_TIME_LIMIT);
    circum_mesh_destroy(mesh);
    circum_options_destroy(options);
    circum_domain_destroy(domain);
}

static int64_t position_of(const char *option) {
    int64_t position;
    OK(circum_reference_count(&position));
    do OK(circum_reference_copy_text(--position, CIRCUM_REFERENCE_NAME, text, ROOM, NULL));
    while (strcmp(text, option) != 0);
    return position;
}

static void the_library_describes_itself(void) {
    const int64_t fill = position_of("fill"), drop_unused = position_of("drop_unused");
    SAYS("enclosed", circum_reference_copy_text(fill, CIRCUM_REFERENCE_DEFAULT, text, ROOM, &n));
    SAYS("enclosed even_odd hull", circum_reference_copy_text(fill, CIRCUM_REFERENCE_CHOICES, text, ROOM, &n));
    SAYS("0 or 1", circum_reference_copy_text(drop_unused, CIRCUM_REFERENCE_RANGE, text, ROOM, &n));
    OK(circum_reference_copy_text(fill, CIRCUM_REFERENCE_HELP, text, ROOM, NULL));
    CHECK(strstr(text, "convex hull") != NULL);
    ANSWERS(0, circum_reference_is_switch(fill, &answer));
    ANSWERS(1, circum_reference_is_switch(drop_unused, &answer));
    sprintf(text, "%d.%d.%d", CIRCUM_VERSION_MAJOR, CIRCUM_VERSION_MINOR, CIRCUM_VERSION_PATCH);
    CHECK(strcmp(circum_version(), text) == 0);
    CHECK(strcmp(circum_last_error(), "") == 0);
}

/* The unit square as four triangles about a point that is off its centre. */
static void a_given_mesh_is_ranked_and_improved(void) {
    circum_mesh *mesh;
    circum_options *options;
    OK(circum_mesh_create(2, 1, &mesh));
    OK(circum_mesh_add_points(mesh, 5, (double[]){0, 0, 1, 0, 1, 1, 0, 1, 0.75, 0.625}, NULL));
    OK(circum_mesh_add_elements(mesh, CIRCUM_TRIANGLES, 4, (int32_t[]){1, 2, 5, 2, 3, 5, 3, 4, 5, 4, 1, 5},
                                NULL));
    OK(circum_mesh_copy_histogram(mesh, CIRCUM_MEASURE_AREA, 3, (double[]){0, 0.35, 1}, wide, 2));
    HOLDS(int64_t, wide, 3, 1);
    REFUSED(ARGUMENT, "must rise",
            circum_mesh_copy_histogram(mesh, CIRCUM_MEASURE_AREA, 2, (double[]){1, 0}, wide, 1));
    OK(circum_mesh_copy_worst_cells(mesh, CIRCUM_MEASURE_AREA, 2, 0, narrow, 2));
    HOLDS(int32_t, narrow, 1, 2);
    OK(circum_mesh_copy_worst_cells_64(mesh, CIRCUM_MEASURE_AREA, 9, 1, wide, 4));
    HOLDS(int64_t, wide, 2, 3, 1, 4);
    REFUSED(CAPACITY, "2 are needed", circum_mesh_copy_worst_values(mesh, CIRCUM_MEASURE_AREA, 2, reals, 1));
    OK(circum_mesh_copy_worst_values(mesh, CIRCUM_MEASURE_AREA, 2, reals, 2));
    HOLDS(double, reals, 0.125, 0.1875);
    OK(circum_mesh_copy_worst_places(mesh, CIRCUM_MEASURE_AREA, 2, reals, 4));
    CHECK(near(reals[0], 2.75 / 3) && near(reals[3], 0.875));
    COUNTS(0, circum_mesh_count_bad_cells(mesh, &n));

    OK(circum_options_create(&options));
    OK(circum_options_set_number(options, "size", 0.1));
    REFUSED(OPTION, "call refine", circum_improve(mesh, options));
    CHECK(figure(mesh, "min_angle") < 25);
    OK(circum_improve(mesh, NULL));
    CHECK(figure(mesh, "min_angle") > 40 && figure(mesh, "points") == 5);
    circum_options_destroy(options);
    circum_mesh_destroy(mesh);
}

/* A good tetrahedron, on a flat one that is forced once the face between them is constrained. */
static void bad_cells_are_classed(void) {
    circum_mesh *mesh;
    OK(circum_mesh_create(3, 0, &mesh));
    OK(circum_mesh_add_points(mesh, 5, (double[]){0, 0, 0, 96, 0, 0, 0, 96, 0, 0, 0, 96, 0, 0, -4}, NULL));
    OK(circum_mesh_add_elements(mesh, CIRCUM_TETRAHEDRA, 2, (int32_t[]){0, 1, 2, 3, 0, 2, 1, 4}, NULL));
    OK(circum_mesh_copy_bad_forced(mesh, narrow, 1));
    HOLDS(int32_t, narrow, 0);
    OK(circum_mesh_add_elements(mesh, CIRCUM_TRIANGLES, 1, (int32_t[]){0, 1, 2}, NULL));
    OK(circum_mesh_copy_bad_forced(mesh, narrow, 1));
    HOLDS(int32_t, narrow, 1);
    COUNTS(1, circum_mesh_count_bad_cells(mesh, &n));
    OK(circum_mesh_copy_bad_cells(mesh, 0, narrow, 1));
    OK(circum_mesh_copy_bad_cells_64(mesh, 1, wide, 1));
    CHECK(narrow[0] == 1 && wide[0] == 2);
    OK(circum_mesh_copy_bad_classes(mesh, narrow, 1));
    HOLDS(int32_t, narrow, CIRCUM_CLASS_WEDGE);
    SAYS("wedge", circum_class_copy_name(narrow[0], text, ROOM, &n));
    OK(circum_mesh_copy_bad_places(mesh, reals, 3));
    HOLDS(double, reals, 24, 24, -1);
    OK(circum_mesh_copy_measure(mesh, CIRCUM_MEASURE_RADIUS_EDGE, reals, 2));
    CHECK(near(reals[0], sqrt(3) / 2) && reals[1] == figure(mesh, "max_radius_edge"));
    circum_mesh_destroy(mesh);
}

static int64_t count_marked(const circum_mesh *mesh, int32_t kind, int32_t marker) {
    int64_t count, marked = 0;
    OK(circum_mesh_count(mesh, kind, &count));
    OK(circum_mesh_copy_markers(mesh, kind, narrow, ROOM));
    while (count-- > 0) marked += narrow[count] == marker;
    return marked;
}

/* The mesh is valid, and fills the unit cube with region 7. */
static void check_cube(const circum_mesh *mesh) {
    OK(circum_mesh_validate(mesh));
    COUNTS(count_marked(mesh, CIRCUM_TETRAHEDRA, 7), circum_mesh_count(mesh, CIRCUM_TETRAHEDRA, &n));
    CHECK(near(figure(mesh, "total_volume"), 1));
}

/* Grows with z, and returns the status that `user` points to. */
static int32_t rising(void *user, int32_t dimension, int64_t count, const double *points, double *sizes) {
    CHECK(dimension == 3);
    for (int64_t i = 0; i < count; ++i) sizes[i] = 0.15 + 0.45 * points[3 * i + 2];
    return *(const int32_t *)user;
}

static void a_solid_follows_a_callback_and_is_refined(void) {
    circum_domain *domain = box(1);
    circum_size *size;
    circum_mesh *mesh;
    int32_t status = 0;
    OK(circum_size_from_callback(rising, &status, &size));
    circum_options *options = options_with(size);
    OK(circum_generate(domain, options, &mesh));
    check_cube(mesh);
    CHECK(count_marked(mesh, CIRCUM_TRIANGLES, 1) > 3 * count_marked(mesh, CIRCUM_TRIANGLES, 2));
    CHECK(figure(mesh, "min_angle") > 15 && figure(mesh, "max_volume") > 0.003);

    const double cells = figure(mesh, "tetrahedra");
    OK(circum_options_set_number(options, "max_volume", 0.003));
    status = 42;
    REFUSED(CALLBACK, "42", circum_refine(mesh, options));
    CHECK(figure(mesh, "tetrahedra") == cells);
    status = 0;
    OK(circum_refine(mesh, options));
    check_cube(mesh);
    CHECK(figure(mesh, "max_volume") <= 0.003);
    circum_mesh_destroy(mesh);
    circum_options_destroy(options);
    circum_domain_destroy(domain);
}

static void a_solid_meets_its_limits_and_is_improved(void) {
    circum_domain *domain = box(1);
    circum_options *options;
    circum_mesh *mesh;
    OK(circum_domain_set_region_limits(domain, 1, (double[]){0.01}));
    OK(circum_domain_set_facet_limit(domain, 2, 0.02));
    OK(circum_options_create(&options));
    OK(circum_options_set_number(options, "improve", 0));
    OK(circum_generate(domain, options, &mesh));
    CHECK(figure(mesh, "max_volume") <= 0.01 && count_marked(mesh, CIRCUM_TRIANGLES, 2) >= 50);

    const double shape = figure(mesh, "min_shape");
    OK(circum_options_set_number(options, "improve", 1));
    OK(circum_options_set_text(options, "quality", "volume_length"));
    OK(circum_improve(mesh, options));
    check_cube(mesh);
    CHECK(figure(mesh, "min_shape") > shape);
    circum_mesh_destroy(mesh);
    circum_options_destroy(options);
    circum_domain_destroy(domain);
}

static void a_foil_is_complete_with_a_narrow_gap(void) {
    circum_domain *domain = box(1e-4);
    circum_mesh *mesh;
    OK(circum_generate(domain, NULL, &mesh));
    OK(circum_mesh_validate(mesh));
    OK(circum_mesh_count_unmet(mesh, &n));
    CHECK(n > 0 && near(1e4 * figure(mesh, "total_volume"), 1));
    OK(circum_mesh_copy_unmet_bounds(mesh, narrow, ROOM));
    OK(circum_mesh_copy_unmet_causes(mesh, narrow_too, ROOM));
    while (n-- > 0) CHECK(narrow[n] == CIRCUM_BOUND_RADIUS_EDGE && narrow_too[n] == CIRCUM_CAUSE_NARROW_GAP);
    SAYS("narrow_gap", circum_cause_copy_name(CIRCUM_CAUSE_NARROW_GAP, text, ROOM, &n));
    ANSWERS(1, circum_cause_is_forced(CIRCUM_CAUSE_NARROW_GAP, &answer));
    circum_mesh_destroy(mesh);
    circum_domain_destroy(domain);
}

static const double pi = 3.14159265358979323846, low[] = {-1.5, -1.5, -1.5}, high[] = {1.5, 1.5, 1.5};

/* Sampling cuts across curved surfaces, so what it measures is a little short. */
static int roughly(double found, double exact) { return found > 0.85 * exact && found < 1.03 * exact; }

/* Destroys the domain. */
static circum_mesh *sampled_volume(circum_domain *domain, double size) {
    circum_options *options = coarse(size);
    circum_mesh *mesh;
    OK(circum_approximate_volume(domain, options, &mesh));
    OK(circum_mesh_validate(mesh));
    circum_options_destroy(options);
    circum_domain_destroy(domain);
    return mesh;
}

static double volume_of(const circum_mesh *mesh, int32_t label) {
    double volume = 0;
    OK(circum_mesh_count(mesh, CIRCUM_TETRAHEDRA, &n));
    OK(circum_mesh_copy_markers(mesh, CIRCUM_TETRAHEDRA, narrow, ROOM));
    OK(circum_mesh_copy_measure(mesh, CIRCUM_MEASURE_VOLUME, reals, ROOM));
    while (n-- > 0) volume += narrow[n] == label ? reals[n] : 0;
    return volume;
}

static void a_level_set_gives_a_sphere(void) {
    double radius = 1;
    circum_options *options = coarse(0.3);
    circum_shape *original, *shape;
    circum_mesh *mesh;
    OK(circum_shape_level_set(low, high, 4, ball, &radius, NULL, &original));
    OK(circum_shape_clone(original, &shape));
    circum_shape_destroy(original);
    circum_domain *domain = domain_with(shape);
    COUNTS(1, circum_domain_count_shapes(domain, &n));
    OK(circum_approximate_surface(domain, options, &mesh));
    circum_domain_destroy(domain);

    ANSWERS(CIRCUM_TRIANGLES, circum_mesh_cell_kind(mesh, &answer));
    CHECK(fabs(figure(mesh, "total_area") / (4 * pi) - 1) < 0.03);
    CHECK(figure(mesh, "points") - figure(mesh, "triangles") / 2 == 2);
    OK(circum_mesh_count(mesh, CIRCUM_POINTS, &n));
    OK(circum_mesh_copy_points(mesh, reals, ROOM));
    while (n-- > 0) CHECK(fabs(hypot(hypot(reals[3 * n], reals[3 * n + 1]), reals[3 * n + 2]) - 1) < 1e-3);
    COUNTS(1, circum_mesh_count_interfaces(mesh, &n));
    OK(circum_mesh_copy_interfaces(mesh, narrow_too, 3));
    CHECK(narrow_too[1] == 4 && narrow_too[2] == 0);
    COUNTS(count_marked(mesh, CIRCUM_TRIANGLES, narrow_too[0]), circum_mesh_count(mesh, CIRCUM_TRIANGLES, &n));
    circum_mesh_destroy(mesh);
    circum_options_destroy(options);
}

/* The label 3 to a radius of 0.9, and the label 5 from there to 1.4. */
static int32_t shells(void *user, int64_t count, const double *points, int32_t *labels) {
    CHECK(user == NULL);
    for (int64_t i = 0; i < count; ++i, points += 3) {
        const double radius = hypot(hypot(points[0], points[1]), points[2]);
        CHECK(fmax(fmax(fabs(points[0]), fabs(points[1])), fabs(points[2])) <= 1.5);
        labels[i] = radius < 0.9 ? 3 : radius < 1.4 ? 5 : 0;
    }
    return 0;
}

static void labels_keep_their_volumes_or_cut(void) {
    const double core = 4 * pi / 3 * pow(0.9, 3), rind = 4 * pi / 3 * pow(1.4, 3) - core;
    circum_domain *hollow;
    circum_shape *shape;
    OK(circum_shape_from_labels(low, high, shells, NULL, NULL, &shape));
    OK(circum_domain_create(3, 0, &hollow));
    OK(circum_domain_add_shape(hollow, shape, 1, (int32_t[]){3}));

    circum_mesh *mesh = sampled_volume(domain_with(shape), 0.5);
    CHECK(roughly(volume_of(mesh, 3), core) && roughly(volume_of(mesh, 5), rind));
    COUNTS(2, circum_mesh_count_interfaces(mesh, &n));
    circum_mesh_destroy(mesh);
    mesh = sampled_volume(hollow, 0.5);
    CHECK(volume_of(mesh, 3) == 0 && roughly(volume_of(mesh, 5), rind));
    circum_mesh_destroy(mesh);
}

/* The shape is a block of 8 by 6 by 4 voxels of the volume 3, whose middle is at x = 100 + 4.5. */
static void check_block(circum_shape *shape, int32_t label) {
    circum_mesh *mesh = sampled_volume(domain_with(shape), 2.5);
    CHECK(roughly(volume_of(mesh, label), 576));
    OK(circum_mesh_count(mesh, CIRCUM_POINTS, &n));
    OK(circum_mesh_copy_points(mesh, reals, ROOM));
    while (n-- > 0) CHECK(fabs(reals[3 * n] - 104.5) < 4.25);
    circum_mesh_destroy(mesh);
}

static void images_come_from_arrays_and_files(void) {
    enum { VOXELS = 10 * 8 * 6 };
    const double origin[] = {100, 0, 0}, spacing[] = {1, 1.5, 2};
    const int64_t counts[] = {10, 8, 6};
    int32_t labels[VOXELS];
    double values[VOXELS];
    circum_shape *shape;
    FILE *file = fopen("block.nrrd", "wb");
    CHECK(file != NULL);
    fputs("NRRD0004\ntype: uint8\ndimension: 3\nsizes: 10 8 6\nspace dimension: 3\nspace origin: (100,0,0)\n"
          "space directions: (1,0,0) (0,1.5,0) (0,0,2)\nencoding: raw\n\n", file);
    for (int at = 0; at < VOXELS; ++at) {
        const int is_inside = at % 10 % 9 != 0 && at / 10 % 8 % 7 != 0 && at / 80 % 5 != 0;
        values[at] = labels[at] = is_inside ? 6 : 0;
        fputc(labels[at], file);
    }
    CHECK(fclose(file) == 0);

    OK(circum_shape_from_voxels(origin, spacing, counts, labels, &shape));
    check_block(shape, 6);
    OK(circum_shape_from_grey_voxels(origin, spacing, counts, values, 3, -2, &shape));
    check_block(shape, -2);
    OK(circum_shape_read("block.nrrd", &shape));
    check_block(shape, 6);
    OK(circum_shape_read_grey("block.nrrd", 3, 8, &shape));
    check_block(shape, 8);
}

static void a_closed_surface_is_a_shape(void) {
    circum_domain *surface = box(2);
    circum_shape *shape;
    OK(circum_shape_from_surface(surface, 9, &shape));
    circum_domain_destroy(surface);
    circum_mesh *mesh = sampled_volume(domain_with(shape), 0.7);
    CHECK(fabs(volume_of(mesh, 9) - 2) < 1e-6);
    circum_mesh_destroy(mesh);
}

static void corners_are_kept(void) {
    circum_domain *domain = box(1);
    int kept = 0;
    OK(circum_domain_add_points(domain, 2, (double[]){0.375, 0.5, 0, 0.375, 0.5, 1}, NULL));
    OK(circum_domain_add_corners(domain, 1, (int32_t[]){8}));
    OK(circum_domain_set_index_base(domain, 1));
    OK(circum_domain_add_corners_64(domain, 1, (int64_t[]){10}));
    COUNTS(2, circum_domain_count_corners(domain, &n));
    OK(circum_domain_copy_corners(domain, 1, narrow, 2));
    HOLDS(int32_t, narrow, 9, 10);
    OK(circum_domain_copy_corners_64(domain, 0, wide, 2));
    HOLDS(int64_t, wide, 8, 9);

    circum_mesh *mesh;
    OK(circum_approximate_volume(domain, NULL, &mesh));
    circum_domain_destroy(domain);
    COUNTS(0, circum_mesh_count_interfaces(mesh, &n));
    OK(circum_mesh_count(mesh, CIRCUM_POINTS, &n));
    OK(circum_mesh_copy_points(mesh, reals, ROOM));
    while (n-- > 0) kept += reals[3 * n] == 0.375 && reals[3 * n + 1] == 0.5;
    CHECK(kept == 2 && near(volume_of(mesh, 7), 1));
    circum_mesh_destroy(mesh);
}

/* In fields.c. */
void a_solver_changes_its_mesh(void);
/* In adaptation.c. */
void a_mesh_is_adapted_and_edited(void);
/* In curves.c. */
void curved_domains_are_meshed(void);
/* In layouts.c. */
void layouts_are_extruded(void);
/* In mixed.c. */
void cells_are_recombined(void);
/* In parts.c. */
void threads_make_a_mesh_together(void);

int main(void) {
    circum_mesh *mesh = two_triangles();
    the_library_describes_itself();
    a_domain_reads_back();
    facets_and_weights_read_back();
    a_mesh_reads_back(mesh);
    a_solid_mesh_reads_back();
    topology_follows_the_index_base(mesh);
    a_dual_outlives_its_mesh();
    the_report_has_figures(mesh);
    files_round_trip(mesh);
    triangulate_maps_repeated_points();
    defects_are_listed();
    heavy_points_hide_a_light_one();
    every_size_is_honoured();
    options_steer_generate_and_refine();
    cell_limits_refine_a_clone_alone(mesh);
    unmet_bounds_are_located();
    a_given_mesh_is_ranked_and_improved();
    bad_cells_are_classed();
    a_solid_follows_a_callback_and_is_refined();
    a_solid_meets_its_limits_and_is_improved();
    a_foil_is_complete_with_a_narrow_gap();
    a_level_set_gives_a_sphere();
    labels_keep_their_volumes_or_cut();
    images_come_from_arrays_and_files();
    a_closed_surface_is_a_shape();
    corners_are_kept();
    a_solver_changes_its_mesh();
    a_mesh_is_adapted_and_edited();
    curved_domains_are_meshed();
    layouts_are_extruded();
    cells_are_recombined();
    threads_make_a_mesh_together();
    circum_mesh_destroy(mesh);
    return 0;
}
