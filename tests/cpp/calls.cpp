// Every call of circum.hpp, on input whose answer is known. A run that passes prints nothing.

#include "circum.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <limits>

using namespace circum;
using Reals = std::vector<double>;
using Narrow = std::vector<std::int32_t>;
using Wide = std::vector<std::int64_t>;
using Names = std::map<std::int32_t, std::string>;

static_assert(std::is_nothrow_move_constructible_v<Mesh> && std::is_nothrow_move_assignable_v<Domain>);
static_assert(std::is_copy_constructible_v<Options> && !std::is_copy_constructible_v<Size>);

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

void check(bool holds, const char* claim, int line) {
    if (holds) return;
    std::cerr << "line " << line << ": " << claim << '\n';
    std::exit(1);
}

template <class Call>
bool refuses(circum_status status, const std::string& words, Call call) {
    try {
        call();
    } catch (const Error& error) {
        return error.status() == status && std::string(error.what()).find(words) != std::string::npos;
    }
    return false;
}

#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__, __LINE__)
#define REFUSED(status, words, ...) CHECK(refuses(CIRCUM_ERROR_##status, words, [&] { __VA_ARGS__; }))

bool near(double a, double b) { return std::abs(a - b) < 1e-9; }

std::string content(const std::string& path) {
    std::ifstream file(path);
    return {std::istreambuf_iterator<char>(file), {}};
}

// As region 7, with the markers 1 to 4 on its sides, from the bottom.
Domain rectangle(double width = 1) {
    Domain domain(2);
    domain.add_points({0, 0, width, 0, width, 1, 0, 1});
    domain.add_segments({0, 1, 1, 2, 2, 3, 3, 0}, {1, 2, 3, 4});
    domain.add_regions({width / 2, 0.25}, {7});
    return domain;
}

// The unit square, with its bottom side and its diagonal constrained.
Mesh two_triangles() {
    Mesh mesh(2);
    mesh.add_points({0, 0, 1, 0, 1, 1, 0, 1});
    mesh.add_elements(Kind::triangles, {0, 1, 2, 0, 2, 3}, {3, 4});
    mesh.set_index_base(1);
    mesh.add_elements(Kind::segments, Wide{1, 2, 1, 3}, {5, 9});
    mesh.set_attributes(1, {0, 10, 10, 0});
    mesh.set_marker_name(Kind::segments, 9, "diagonal");
    mesh.validate();
    return mesh;
}

void a_domain_reads_back() {
    const double coordinates[] = {0, 0, 0, 1, 0, 0, 0, 1, 2};
    Domain original(3, 1);
    original.add_points({coordinates, 9}, std::array<std::int32_t, 3>{4, 5, 6});
    original.add_segments({1, 2});
    original.add_triangles({1, 2, 3}, {8});
    original.set_index_base(0);
    original.add_segments(Wide{1, 2}, {0});
    original.add_triangles(Wide{2, 1, 0});
    original.add_holes({7, 8, 9});
    original.add_regions({1, 2, 3, 4, 5, 6}, {10, 20});
    original.set_region_limits({0.5, 0});
    original.set_attributes(3, coordinates);
    original.set_marker_name(Kind::triangles, 8, "wall");
    const Domain domain = original;
    original.set_attributes(0, {});

    CHECK(domain.dimension() == 3 && original.attribute_count() == 0);
    CHECK(domain.points() == Reals{0, 0, 0, 1, 0, 0, 0, 1, 2} && domain.attributes() == domain.points());
    CHECK(domain.elements(Kind::segments) == Narrow{0, 1, 1, 2});
    CHECK(domain.elements<std::int64_t>(Kind::triangles, 1) == Wide{1, 2, 3, 3, 2, 1});
    CHECK(domain.markers(Kind::points) == Narrow{4, 5, 6});
    CHECK(domain.marker_names(Kind::triangles) == Names{{8, "wall"}});
    CHECK(domain.holes() == Reals{7, 8, 9} && domain.region_seeds() == Reals{1, 2, 3, 4, 5, 6});
    CHECK(domain.region_markers() == Narrow{10, 20} && domain.region_limits() == Reals{0.5, infinity});
}

void a_mesh_reads_back() {
    const Mesh mesh = two_triangles();
    CHECK(mesh.cell_kind() == Kind::triangles && mesh.elements(Kind::tetrahedra).empty());
    CHECK(mesh.points() == Reals{0, 0, 1, 0, 1, 1, 0, 1} && mesh.attributes() == Reals{0, 10, 10, 0});
    CHECK(mesh.elements(Kind::triangles, 1) == Narrow{1, 2, 3, 1, 3, 4});
    CHECK(mesh.elements<std::int64_t>(Kind::segments) == Wide{0, 1, 0, 2});
    CHECK(mesh.markers(Kind::triangles) == Narrow{3, 4});
    CHECK(mesh.marker_names(Kind::segments) == Names{{9, "diagonal"}});
    CHECK(mesh.marker_name(Kind::segments, 5).empty());

    CHECK(mesh.edges() == Narrow{1, 2, 2, 0, 0, 1, 2, 3, 3, 0});
    CHECK(mesh.edges<std::int64_t>(1) == Wide{2, 3, 3, 1, 1, 2, 3, 4, 4, 1});
    CHECK(mesh.edge_markers() == Narrow{0, 9, 5, 0, 0});
    CHECK(mesh.neighbours(1) == Narrow{0, 2, 0, 0, 0, 1});
    CHECK(mesh.neighbours<std::int64_t>() == Wide{-1, 1, -1, -1, -1, 0});
    const auto [cells, sides] = mesh.constraint_cells();
    CHECK(cells == Narrow{0, -1, 1, 0} && sides == Narrow{2, -1, 2, 1});
    CHECK(mesh.constraint_cells<std::int64_t>(1).sides == Wide{3, 0, 3, 2});
    const Voronoi<> dual = mesh.voronoi();
    CHECK(dual.points == Reals(4, 0.5) && dual.edges == Narrow{0, -1, 0, 1, 0, -1, 1, -1, 1, -1});
    CHECK(dual.directions.size() == 10 && dual.directions[0] == 1);
    CHECK(mesh.voronoi<std::int64_t>(1).edges == Wide{1, 0, 1, 2, 1, 0, 2, 0, 2, 0});

    CHECK(mesh.measure(Measure::area) == Reals{0.5, 0.5} && near(mesh.measure(Measure::max_angle)[1], 90));
    CHECK(mesh.summary().find("2 triangles") != std::string::npos && mesh.summary().back() != '\0');
    CHECK(mesh.figures().at("points") == 4 && near(mesh.figure("min_angle"), 45));
}

void facets_and_weights_read_back() {
    Domain original(3, 1);
    original.add_points({0, 0, 0, 4, 0, 0, 0, 4, 0});
    original.set_weights({1, 2, -3});
    original.add_points({1, 1, 0});
    original.add_polygons({3, 2}, {1, 2, 3, 4, 1});
    original.add_polygons({3}, Wide{4, 2, 3}, {6});
    original.add_facet({3, 1}, {3, 2, 1, 4});
    original.add_facet({1}, Wide{2}, {7, 8, 9}, 8);
    original.set_facet_limit(6, 0.5);
    REFUSED(ARGUMENT, "2 markers for 1 items", original.add_polygons({3}, {1, 2, 3}, {5, 6}));
    REFUSED(ARGUMENT, "each item takes 3", original.add_facet({3}, {1, 2, 3}, {0.5, 0.5}));
    const Domain domain = original;

    CHECK(domain.facet_limit(6) == 0.5 && domain.facet_limit(7) == infinity);
    CHECK(domain.facet_count() == 5 && domain.weights() == Reals{1, 2, -3, 0});
    const auto [sizes, nodes, holes, marker] = domain.facet(3);
    CHECK(sizes == Narrow{3, 1} && nodes == Narrow{2, 1, 0, 3} && holes.empty() && marker == 0);
    CHECK(domain.facet<std::int64_t>(2, 1).nodes == Wide{4, 2, 3} && domain.facet(2).marker == 6);
    CHECK(domain.facet(4).holes == Reals{7, 8, 9} && domain.facet(4).marker == 8);
    REFUSED(ARGUMENT, "no facet 5", domain.facet(5));
}

// Two tetrahedra, above and below a constrained triangle in the plane z = 0.
void a_solid_mesh_reads_back() {
    Mesh mesh(3);
    mesh.add_points({0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 6, 0, 0, -12});
    mesh.add_elements(Kind::tetrahedra, {0, 1, 2, 3, 0, 2, 1, 4});
    mesh.add_elements(Kind::triangles, {0, 1, 2, 1, 2, 3}, {5, 6});
    mesh.validate();
    CHECK(mesh.cell_kind() == Kind::tetrahedra && mesh.face_count() == 7 && mesh.edge_count() == 9);
    CHECK(mesh.faces() == Narrow{1, 2, 3, 0, 3, 2, 0, 1, 3, 0, 2, 1, 2, 1, 4, 0, 4, 1, 0, 2, 4});
    CHECK(mesh.faces<std::int64_t>(1).back() == 5 && mesh.face_markers() == Narrow{6, 0, 0, 5, 0, 0, 0});
    CHECK(mesh.neighbours(1) == Narrow{0, 0, 0, 2, 0, 0, 0, 1});
    const auto [cells, sides] = mesh.constraint_cells();
    CHECK(cells == Narrow{1, 0, 0, -1} && sides == Narrow{3, 3, 0, -1});
    CHECK(near(mesh.measure(Measure::volume)[1], 8) && near(mesh.figure("total_volume"), 12));
    REFUSED(ARGUMENT, "measure their volume", mesh.measure(Measure::area));

    const Voronoi<> dual = mesh.voronoi();
    CHECK(near(dual.points.at(5), -6) && dual.edges.size() == 14 && dual.directions.at(11) == -1);
    CHECK(dual.face_sizes == Narrow{3, 3, 2, 2, 3, 2, 2, 2, 2});
    CHECK(Narrow(dual.face_nodes.begin(), dual.face_nodes.begin() + 6) == Narrow{1, 0, -1, 0, 1, -1});
    CHECK(mesh.voronoi<std::int64_t>(1).face_nodes.at(0) == 2 && two_triangles().faces().empty());

    mesh.draw("whole.svg", {{{1, 2, 1}}, Cut::none});
    mesh.draw("missed.svg", {{{1, 2, 1}}, Cut::plane, {0, 0, 1, 99}});
    mesh.draw("halved.svg", {{{1, 2, 1}}, Cut::plane, {0, 0, 1, 0}});
    CHECK(content("whole.svg") == content("missed.svg") && content("whole.svg") != content("halved.svg"));
    REFUSED(ARGUMENT, "3 values", mesh.draw("field.svg", Camera{}, Colouring::cell_field, {1, 2, 3}));
}

// The unit square as four triangles about a point that is off its centre.
void a_given_mesh_is_ranked_and_improved() {
    Mesh mesh(2);
    mesh.add_points({0, 0, 1, 0, 1, 1, 0, 1, 0.75, 0.625});
    mesh.add_elements(Kind::triangles, {0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4});
    CHECK(mesh.histogram(Measure::area, {0, 0.35, 1}) == Wide{3, 1});
    REFUSED(ARGUMENT, "at least 2 edges", mesh.histogram(Measure::area, {}));
    const auto [cells, values, places] = mesh.worst_cells(Measure::area, 2);
    CHECK(cells == Narrow{1, 2} && values == Reals{0.125, 0.1875} && near(places.at(3), 0.875));
    CHECK(mesh.worst_cells<std::int64_t>(Measure::area, 9, 1).cells == Wide{2, 3, 1, 4});
    REFUSED(OPTION, "call refine", mesh.improve(Options().set("size", 0.1)));
    mesh.improve();
    CHECK(mesh.figure("min_angle") > 40 && mesh.bad_cells().cells.empty());
}

// A good tetrahedron, on a flat one that is forced once the face between them is constrained.
void bad_cells_are_classed() {
    Mesh mesh(3);
    mesh.add_points({0, 0, 0, 96, 0, 0, 0, 96, 0, 0, 0, 96, 0, 0, -4});
    mesh.add_elements(Kind::tetrahedra, {0, 1, 2, 3, 0, 2, 1, 4});
    const auto [cells, classes, forced, places] = mesh.bad_cells();
    CHECK(cells == Narrow{1} && name(classes.at(0)) == "wedge" && !forced.at(0) && places == Reals{24, 24, -1});
    mesh.add_elements(Kind::triangles, {0, 1, 2});
    CHECK(mesh.bad_cells().forced.at(0) && mesh.bad_cells<std::int64_t>(1).cells == Wide{2});
    CHECK(near(mesh.measure(Measure::radius_ratio)[0], std::sqrt(3) - 1));
}

void files_round_trip() {
    rectangle().write("domain.poly");
    CHECK(Domain::read("domain.poly").markers(Kind::segments) == Narrow{1, 2, 3, 4});
    rectangle().write("domain.msh", "msh22");
    CHECK(content("domain.msh").find("\n2.2 ") != std::string::npos);
    const Mesh mesh = two_triangles();
    mesh.write("mesh.vtu");
    CHECK(Mesh::read("mesh.vtu").points() == mesh.points());
    mesh.write("mesh.msh", "msh22");
    CHECK(content("mesh.msh").find("\n2.2 ") != std::string::npos);
    mesh.draw("regions.svg");
    mesh.draw("field.svg", Colouring::point_field, mesh.attributes());
    CHECK(content("field.svg").find("<svg") != std::string::npos);
    CHECK(content("field.svg") != content("regions.svg"));
    const auto known = formats();
    CHECK(std::count(known.begin(), known.end(), check_output("later.vtu")) == 1);
    check_output_order("later.mesh", 3, "msh22");
    REFUSED(UNSUPPORTED, "up to order 2", check_output_order("later.mesh", 3));
}

// A tetrahedron is meshed, until a facet pierces its base.
void defects_are_listed() {
    Domain domain(3);
    domain.add_points({0, 0, 0, 8, 0, 0, 0, 8, 0, 0, 0, 8});
    domain.add_triangles({0, 1, 3, 0, 2, 1, 0, 3, 2, 1, 2, 3});
    Defects defects = circum::check(domain);
    CHECK(defects.count() == 0 && defects.refusal().empty() && defects.figures().at("min_edge") == 8);
    CHECK(defects.dimension() == 3 && std::abs(defects.figure_place("min_feature").at(2) - 4.0 / 3) < 1e-9);
    CHECK(triangulate(domain).cell_count() == 1);

    domain.add_points({1, 1, 1, 2, 1, -1, 1, 2, -1});
    domain.add_polygons({3}, {4, 5, 6});
    REFUSED(GEOMETRY, "facet 0", triangulate(domain));
    const Defects original = circum::check(domain, Options().set("weld", 0));
    defects = original;
    CHECK(defects.kinds() == std::vector<DefectKind>{DefectKind::intersection, DefectKind::opening});
    CHECK(name(defects.kinds().at(1)) == "opening" && name(defects.severities().at(0)) == "fatal");
    CHECK(defects.places().size() == 6 && defects.sizes().at(1) > 5.8 && defects.item_counts() == Narrow{2, 1});
    CHECK(defects.items() == Narrow{1, 0, 0} && defects.items<std::int64_t>(1) == Wide{2, 1, 1});
    CHECK(defects.item_sources().at(0) == Source::triangle && name(Source::facet) == "facet");
    CHECK(defects.summary().find("1 intersection") != std::string::npos && defects.figure("valid") == 0);
    defects.write(domain, "defects.vtu");
    CHECK(content("defects.vtu").find("<VTKFile") != std::string::npos);
    domain.draw("above.svg");
    domain.draw("below.svg", {{{1, 2, -3}}});
    CHECK(content("below.svg").find("<svg") != std::string::npos);
    CHECK(content("below.svg") != content("above.svg"));
}

void every_size_is_honoured() {
    const circum_size_fn plain = [](void*, std::int32_t, std::int64_t count, const double*, double* sizes) {
        std::fill_n(sizes, count, 0.1);
        return 0;
    };
    std::ofstream("sizes.txt") << "0.1\n0.1\n0.5\n0.5\n";
    // Each asks for edges of 0.1 on the bottom side.
    const Size sizes[] = {
        Size::constant(0.1),
        Size::at_points({0.1, 0.1, 0.5, 0.5}),
        Size::read("sizes.txt"),
        Size::in_region(7, 0.1),
        Size::on_marker(1, 0.1),
        Size::near_marker(1, 0.1, 0.3),
        Size::on_grid({0, 0}, {0.5, 1}, {3, 2}, {0.1, 0.1, 0.1, 0.5, 0.5, 0.5}),
        Size::from_function([](double, double y) { return 0.1 + 0.4 * y; }),
        Size::from_batch([](int dimension, std::size_t count, const double* points, double* out) {
            CHECK(dimension == 2);
            for (std::size_t i = 0; i < count; ++i) out[i] = 0.1 + 0.4 * points[2 * i + 1];
        }),
        Size::from_callback(plain, nullptr),
    };
    for (const Size& size : sizes) {
        const Narrow markers = generate(rectangle(), Options().add_size(size)).markers(Kind::segments);
        const auto pieces = std::count(markers.begin(), markers.end(), 1);
        CHECK(pieces >= 8 && pieces <= 16);
    }
}

void meshing_follows_the_options() {
    Domain points(2);
    points.add_points({0, 0, 1, 0, 0, 1, 1, 0});
    const Mesh hull = triangulate(points);
    CHECK(hull.point_map() == Narrow{0, 1, 2, 1} && hull.point_map<std::int64_t>(1) == Wide{1, 2, 3, 2});

    int reports = 0;
    Options options;
    options.set("max_area", 0.02).set("method", "ruppert").set("improve", 0);
    options.set_progress([&](const std::string& stage, double) { reports += !stage.empty(); });
    CHECK(generate(rectangle(), options).figure("max_area") <= 0.02 && reports > 0);
    options.set_progress([](const char*, double) { return false; });
    REFUSED(CANCELLED, "cancelled", generate(rectangle(), options));
    CHECK(generate(rectangle(), options.clear_progress()).is_complete());

    const Mesh coarse = two_triangles();
    Mesh fine(2);
    fine = coarse;
    fine.set_cell_limits({0.05, 0});
    CHECK(fine.cell_limits() == Reals{0.05, infinity});
    fine.refine();
    CHECK(fine.cell_count() > 10 && coarse.cell_count() == 2);
}

void an_incomplete_mesh_is_returned() {
    const Mesh mesh = generate(rectangle(100), Options().set("max_points", 4));
    const Unmet<> unmet = mesh.unmet();
    CHECK(!mesh.is_complete() && unmet.cells == Narrow{0, 1});
    CHECK(mesh.unmet<std::int64_t>(1).cells == Wide{1, 2});
    CHECK(unmet.bounds[1] == Bound::angle && name(unmet.bounds[1]) == "angle");
    CHECK(name(unmet.causes[1]) == "max_points" && !is_forced(unmet.causes[1]));
    CHECK(near(unmet.places[0] + unmet.places[2], 100) && is_forced(Cause::sharp_corner));

    const Mesh late = generate(rectangle(100), Options().set("time_limit", 1e-9));
    CHECK(!late.is_complete() && late.unmet().causes.at(0) == Cause::time_limit);
}

// On the unit square, as region 7. Its bottom has the marker 1, its top 2 and its sides 3.
Domain box(double height = 1) {
    Domain domain(3);
    for (const double z : {0.0, height}) domain.add_points({0, 0, z, 1, 0, z, 1, 1, z, 0, 1, z});
    domain.add_polygons({4, 4}, {0, 3, 2, 1, 4, 5, 6, 7}, {1, 2});
    domain.add_polygons({4, 4, 4, 4}, {0, 1, 5, 4, 1, 2, 6, 5, 2, 3, 7, 6, 3, 0, 4, 7}, {3, 3, 3, 3});
    domain.add_regions({0.5, 0.25, height / 2}, {7});
    return domain;
}

bool fills_the_cube(const Mesh& mesh) {
    mesh.validate();
    return mesh.is_complete() && near(mesh.figure("total_volume"), 1) &&
           mesh.markers(Kind::tetrahedra) == Narrow(mesh.cell_count(), 7);
}

void a_solid_follows_its_sizes() {
    // Each asks for edges of 0.15 on the bottom, and of 0.6 on the top.
    const Size sizes[] = {
        Size::from_function([](double, double, double z) { return 0.15 + 0.45 * z; }),
        Size::on_grid({0, 0, 0}, {1, 1, 1}, {2, 2, 2}, {0.15, 0.15, 0.15, 0.15, 0.6, 0.6, 0.6, 0.6}),
    };
    for (const Size& size : sizes) {
        const Mesh mesh = generate(box(), Options().add_size(size));
        const Narrow markers = mesh.markers(Kind::triangles);
        const auto faces = [&](int marker) { return std::count(markers.begin(), markers.end(), marker); };
        CHECK(faces(1) > 3 * faces(2));
        CHECK(fills_the_cube(mesh) && mesh.figure("min_angle") > 15);
    }
    const Size planar = Size::from_function([](double, double) { return 1.0; });
    REFUSED(CALLBACK, "3 coordinates", generate(box(), Options().add_size(planar)));
}

void solids_that_overlap_are_repaired() {
    // Two tetrahedra of volume 4/3, which share an eighth of that.
    Domain domain(3);
    domain.add_points({0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 2, 1, 0, 0, 3, 0, 0, 1, 2, 0, 1, 0, 2});
    domain.add_triangles({0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3, 4, 6, 5, 4, 5, 7, 4, 7, 6, 5, 6, 7});
    REFUSED(GEOMETRY, "repair=1", triangulate(domain));
    const Mesh mesh = triangulate(domain, Options().set("repair", 1).set("overlap", "priority"));
    CHECK(near(mesh.figure("total_volume"), 2.5) && near(mesh.figure("repair_overlap_volume"), 1.0 / 6));
    const Narrow markers = mesh.markers(Kind::tetrahedra);
    const auto [least, most] = std::minmax_element(markers.begin(), markers.end());
    CHECK(mesh.figure("repair_solids") == 2 && *least == 1 && *most == 2);
}

void a_solid_is_refined_and_improved() {
    Mesh mesh = triangulate(box());
    const Reals corners = mesh.points();
    mesh.set_cell_limits(Reals(mesh.cell_count(), 0.005));
    mesh.refine(Options().set("improve", 0));
    CHECK(fills_the_cube(mesh) && mesh.figure("max_volume") <= 0.005);

    const double shape = mesh.figure("min_shape");
    mesh.improve(Options().set("quality", "volume_length"));
    CHECK(fills_the_cube(mesh) && mesh.figure("min_shape") > shape);
    CHECK(std::equal(corners.begin(), corners.end(), mesh.points().begin()));
}

void a_foil_is_complete_with_a_narrow_gap() {
    const Mesh mesh = generate(box(1e-6), Options().set("improve", 0));
    const Unmet<> unmet = mesh.unmet();
    CHECK(mesh.is_complete() && !unmet.cells.empty() && unmet.places.size() == 3 * unmet.cells.size());
    CHECK(unmet.bounds == std::vector<Bound>(unmet.cells.size(), Bound::radius_edge));
    CHECK(unmet.causes == std::vector<Cause>(unmet.cells.size(), Cause::narrow_gap));
    CHECK(name(Cause::narrow_gap) == "narrow_gap" && is_forced(Cause::narrow_gap));
}

void lambdas_live_as_long_as_their_last_user() {
    auto length = std::make_shared<double>(0.1);
    const std::weak_ptr<double> watch = length;
    auto copy = std::make_unique<Options>();
    {
        Options options;
        options.add_size(Size::from_function([length](double, double) { return *length; }));
        options.set_progress([length, calls = std::make_unique<int>()](const char*, double) { ++*calls; });
        length.reset();
        *copy = options;
    }
    CHECK(watch.use_count() == 2 && generate(rectangle(), *copy).figure("max_edge") <= 0.17);
    copy.reset();
    CHECK(watch.expired());
}

template <class Call>
int thrown_by(Call call) {
    try {
        call();
    } catch (int thrown) {
        return thrown;
    }
    return 0;
}

void exceptions_from_lambdas_reach_the_caller() {
    Options failing, loud, nested;
    failing.add_size(Size::from_function([](double, double) -> double { throw 1; }));
    loud.set_progress([](const char*, double) { throw 2; });
    nested.add_size(Size::from_function([&](double, double) {
        CHECK(thrown_by([&] { generate(rectangle(), failing); }) == 1);
        return 1.0;
    }));
    Mesh mesh = two_triangles();
    CHECK(thrown_by([&] { mesh.refine(failing); }) == 1 && mesh.cell_count() == 2);
    CHECK(thrown_by([&] { triangulate(rectangle(), loud); }) == 2);
    CHECK(generate(rectangle(), nested).is_complete());

    // Only large batches are shared out. Whichever thread throws, the caller gets the exception.
    Options shared = Options().set("threads", 3).set("thread_safe_callbacks", 1);
    shared.add_size(Size::from_batch([](int, std::size_t count, const double*, double* sizes) {
        if (count >= 256) throw 3;
        for (std::size_t i = 0; i < count; ++i) sizes[i] = 0.01;
    }));
    CHECK(thrown_by([&] { generate(rectangle(), shared); }) == 3);

    // An exception that a call through the C ABI left behind is not taken for a later call's.
    CHECK(circum_refine(mesh.handle(), failing.handle()) == CIRCUM_ERROR_CALLBACK);
    REFUSED(OPTION, "fill", mesh.refine(Options().set("fill", "hull")));
}

constexpr double pi = 3.14159265358979323846;
constexpr std::array<double, 3> low = {-1.5, -1.5, -1.5}, high = {1.5, 1.5, 1.5};

// Sampling cuts across curved surfaces, so what it measures is a little short.
bool roughly(double found, double exact) { return found > 0.85 * exact && found < 1.03 * exact; }

double ball(double radius) { return 4 * pi / 3 * std::pow(radius, 3); }

// Valgrind sees improvement in the tests from C.
Options coarse(double size) {
    return Options().set("size", size).set("distance", size / 4).set("probe_spacing", size / 2).set("improve", 0);
}

Domain domain_with(const Shape& shape) {
    Domain domain(3);
    domain.add_shape(shape);
    return domain;
}

std::map<std::int32_t, double> sampled_volumes(const Domain& domain, double size) {
    const Mesh mesh = approximate_volume(domain, coarse(size));
    const Narrow labels = mesh.markers(Kind::tetrahedra);
    const Reals cells = mesh.measure(Measure::volume);
    std::map<std::int32_t, double> volumes;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) volumes[labels[cell]] += cells[cell];
    return volumes;
}

void a_planar_level_set_gives_an_ellipse() {
    Domain domain(2);
    domain.add_shape(Shape::planar_level_set({-3, -2}, {3, 2}, 4, [](double x, double y) {
        return std::hypot(x / 2, y) - 1;
    }));
    const Mesh mesh =
        generate(domain, Options().set("method", "bisection").set("target_cells", 100).set("probe_spacing", 0.2));
    CHECK(std::abs(mesh.figure("total_area") / (2 * pi) - 1) < 0.03 && std::abs(mesh.figure("triangles") - 100) <= 15);
}

void a_level_set_gives_a_sphere() {
    const auto level = [](double x, double y, double z) { return std::hypot(x, y, z) - 1; };
    const auto levels = [&](std::size_t count, const double* at, double* out) {
        for (std::size_t i = 0; i < count; ++i, at += 3) out[i] = level(at[0], at[1], at[2]);
    };
    const Shape batched = Shape::level_set_batch(low, high, 4, levels);
    const Mesh mesh = approximate_surface(domain_with(Shape::level_set(low, high, 4, level)), coarse(0.3));
    CHECK(mesh.cell_kind() == Kind::triangles && std::abs(mesh.figure("total_area") / (4 * pi) - 1) < 0.03);
    CHECK(approximate_surface(domain_with(batched), coarse(0.3)).points() == mesh.points());
    const std::vector<Interface> interfaces = mesh.interfaces();
    CHECK(interfaces.size() == 1 && interfaces[0].behind == 4 && interfaces[0].in_front == 0);
    CHECK(mesh.markers(Kind::triangles) == Narrow(mesh.cell_count(), interfaces[0].marker));
}

void earlier_shapes_count_and_may_cut() {
    const Shape core = Shape::from_labels(low, high, [](double x, double y, double z) {
        return std::hypot(x, y, z) < 0.9 ? 3 : 0;
    });
    const Shape whole = Shape::from_labels_batch(low, high, [](std::size_t count, const double* at, auto* out) {
        for (std::size_t i = 0; i < count; ++i, at += 3) out[i] = std::hypot(at[0], at[1], at[2]) < 1.4 ? 5 : 0;
    });
    Domain filled = domain_with(core), hollow(3);
    hollow.add_shape(Shape(core), {3});
    for (Domain* domain : {&filled, &hollow}) domain->add_shape(whole);
    const auto both = sampled_volumes(filled, 0.5), rind = sampled_volumes(hollow, 0.5);
    CHECK(filled.shape_count() == 2 && both.size() == 2 && rind.size() == 1 && roughly(both.at(3), ball(0.9)));
    CHECK(roughly(both.at(5), ball(1.4) - ball(0.9)) && roughly(rind.at(5), ball(1.4) - ball(0.9)));
}

// A block of 8 by 6 by 4 voxels, each of the volume 3.
void images_come_from_arrays_and_files() {
    Narrow labels;
    for (int at = 0; at < 480; ++at) labels.push_back(at % 10 % 9 && at / 10 % 8 % 7 && at / 80 % 5 ? 6 : 0);
    const Reals values(labels.begin(), labels.end());
    std::ofstream("block.nrrd", std::ios::binary)
        << "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 10 8 6\nspacings: 1 1.5 2\nencoding: raw\n\n"
        << std::string(labels.begin(), labels.end());
    const auto is_block = [](const Shape& shape, std::int32_t label) {
        return roughly(sampled_volumes(domain_with(shape), 2.5)[label], 576);
    };
    CHECK(is_block(Shape::from_voxels({0, 0, 0}, {1, 1.5, 2}, {10, 8, 6}, labels), 6));
    CHECK(is_block(Shape::from_grey_voxels({0, 0, 0}, {1, 1.5, 2}, {10, 8, 6}, values, 3), 1));
    CHECK(is_block(Shape::read("block.nrrd"), 6) && is_block(Shape::read_grey("block.nrrd", 3, 8), 8));
    REFUSED(ARGUMENT, "each voxel", Shape::from_voxels(low, high, {10, 8, 7}, labels));
    REFUSED(ARGUMENT, "each voxel", Shape::from_grey_voxels(low, high, {-10, -8, 6}, values, 3));
}

void a_surface_has_corners_and_bounds_a_shape() {
    Domain surface = box(2);
    CHECK(roughly(sampled_volumes(domain_with(Shape::from_surface(surface, 9)), 1)[9], 2));
    surface.add_corners({7});
    surface.add_corners(Wide{0, 2});
    CHECK(surface.corners() == Narrow{7, 0, 2} && surface.corners<std::int64_t>(1) == Wide{8, 1, 3});
    REFUSED(ARGUMENT, "point 8", surface.add_corners({8}));
}

void the_lambda_of_a_shape_throws_and_is_destroyed() {
    auto number = std::make_shared<int>(3);
    const std::weak_ptr<int> watch = number;
    {
        auto level = [number, owned = std::make_unique<int>()](double, double, double) -> double {
            throw *number;
        };
        const Domain failing = domain_with(Shape::level_set(low, high, 1, std::move(level)));
        REFUSED(ARGUMENT, "box", Shape::from_labels(high, low, [number](double, double, double) { return 1; }));
        number.reset();
        CHECK(watch.use_count() == 1 && thrown_by([&] { approximate_surface(failing); }) == 3);
    }
    CHECK(watch.expired());
    const Shape labels = Shape::from_labels(low, high, [](double, double, double) -> int { throw 4; });
    CHECK(thrown_by([&] { approximate_volume(domain_with(labels)); }) == 4);
}

void bad_arguments_throw() {
    Domain domain = rectangle();
    REFUSED(ARGUMENT, "each item takes 2", domain.add_points({1, 2, 3}));
    REFUSED(ARGUMENT, "1 markers for 2 items", domain.add_segments({0, 2, 1, 3}, {5}));
    REFUSED(ARGUMENT, "each item takes 0", domain.set_attributes(0, {1}));
    REFUSED(ARGUMENT, "for each node", Size::on_grid({0, 0}, {1, 1}, {2, 2}, {1, 1, 1}));
    REFUSED(ARGUMENT, "for each node", Size::on_grid({0, 0}, {1}, {1, 1}, {1}));
    REFUSED(OPTION, "min_angle", Options().set("min_angel", 20));
    const Size spatial = Size::from_function([](double, double, double) { return 1.0; });
    REFUSED(CALLBACK, "2 coordinates", generate(domain, Options().add_size(spatial)));
    const Domain heir(domain.release());
    REFUSED(ARGUMENT, "null", generate(domain));
    CHECK(heir.count(Kind::points) == 4);
}

void a_solver_changes_its_mesh() {
    Mesh mesh(2);
    mesh.add_points({9, 9, 0, 0, 1, 0, 1, 1, 0, 1});
    mesh.add_elements(Kind::triangles, {1, 2, 3, 1, 3, 4});
    const auto [cells, weights, outside] = mesh.locate({0.25, 0.75, 2, -1});
    CHECK(cells == Narrow{1, 0} && weights == Reals{0.25, 0.25, 0.5, 0, 1, 0} && !outside[0] && outside[1]);
    CHECK(mesh.locate<std::int64_t>({0.25, 0.75}, 1).cells == Wide{2} && mesh.locate({}).cells.empty());
    REFUSED(ARGUMENT, "each item takes 2", mesh.locate({1, 2, 3}));

    Mesh fine = mesh;
    fine.mark_cells({0}, 0.5);
    fine.mark_cells(Wide{1}, 0.25);
    CHECK(fine.cell_limits() == Reals{0.25, 0.125});
    fine.refine(Options().add_size(Size::on_mesh_points(mesh, Reals(5, 0.4))));
    CHECK(fine.figure("max_edge") <= 1.7 * 0.4);
    fine.refine(Options().add_size(Size::on_mesh_cells(mesh, {0.2, 0.2})));
    CHECK(fine.figure("max_edge") <= 1.7 * 0.2);

    const Reals places = mesh.transfer(fine, Transfer::points, 2, mesh.points()), points = fine.points();
    CHECK(std::equal(places.begin() + 2, places.end(), points.begin() + 2, points.end(), near));
    CHECK(mesh.transfer(fine, Transfer::cells_conservative, 1, {3, 3}) == Reals(fine.cell_count(), 3));
    REFUSED(ARGUMENT, "components is -1", mesh.transfer(fine, Transfer::cells, -1, {3, 3}));

    CHECK(mesh.renumber(Numbering::reverse_cuthill_mckee).old_points.back() == 0 && mesh.points().back() == 9);
    const auto [old_points, old_cells] = mesh.renumber<std::int64_t>(Numbering::hilbert, 1);
    CHECK(old_points.back() == 5 && old_cells[0] + old_cells[1] == 3);
}

void a_mesh_is_adapted_and_simplified() {
    Mesh mesh = generate(rectangle(), Options().set("size", 0.125));
    const std::size_t fine = mesh.cell_count();
    mesh.adapt(Options().set("size", 0.3));
    const std::size_t adapted = mesh.cell_count();
    CHECK(adapted < fine / 3 && mesh.figure("max_edge") <= 1.7 * 0.3);
    mesh.simplify();
    CHECK(mesh.cell_count() < adapted / 2 && mesh.figure("min_angle") >= 30);

    Mesh thin = triangulate(rectangle(4));
    thin.simplify();
    CHECK(thin.is_complete() && thin.unmet().causes == std::vector(2, Cause::inherited));
}

template <class T>
void write_rows(std::vector<T>& table, std::size_t size, const Narrow& rows, const std::vector<T>& values) {
    table.resize(size);
    for (std::size_t at = 0; at < values.size(); ++at) {
        const std::size_t width = values.size() / rows.size();
        table.at(width * static_cast<std::size_t>(rows[at / width]) + at % width) = values[at];
    }
}

void a_copy_follows_every_edit() {
    Domain domain = rectangle();
    domain.set_attributes(1, {0, 1, 1, 0});
    Mesh mesh = generate(domain, Options().set("size", 0.25));
    Reals points = mesh.points(), attributes = mesh.attributes();
    Narrow cells = mesh.elements(Kind::triangles), markers = mesh.markers(Kind::segments);
    const auto follow = [&](const Changes& original) {
        const Changes changes = original;
        const Kind kind = Kind::triangles;
        const Narrow sources = changes.sources(kind), moved = changes.changed(Kind::points);
        const auto added = static_cast<std::size_t>(std::count(sources.begin(), sources.end(), -1));
        const std::size_t size = cells.size() + 3 * added - 3 * changes.removed(kind).size();
        write_rows(cells, size, changes.changed(kind), changes.elements(kind));
        write_rows(points, 2 * mesh.count(Kind::points), moved, changes.points());
        write_rows(attributes, mesh.count(Kind::points), moved, changes.attributes());
        write_rows(markers, mesh.count(Kind::segments), changes.changed(Kind::segments),
                   changes.markers(Kind::segments));
        CHECK(points == mesh.points() && attributes == mesh.attributes() && !sources.empty());
        CHECK(cells == mesh.elements(kind) && markers == mesh.markers(Kind::segments));

        const auto is_next = [](const Narrow& narrow, const Wide& wide) {
            return std::equal(narrow.begin(), narrow.end(), wide.begin(), wide.end(),
                              [](std::int32_t from_0, std::int64_t from_1) { return from_0 + 1 == from_1; });
        };
        CHECK(is_next(changes.changed(kind), changes.changed<std::int64_t>(kind, 1)));
        CHECK(is_next(changes.sources(kind), changes.sources<std::int64_t>(kind, 1)));
        CHECK(is_next(changes.removed(kind), changes.removed<std::int64_t>(kind, 1)));
        CHECK(is_next(changes.elements(kind), changes.elements<std::int64_t>(kind, 1)));
        CHECK(is_next(changes.indices(), changes.indices<std::int64_t>(1)));
        return changes.indices();
    };
    const auto x_of = [&](std::int32_t point) { return points.at(2 * static_cast<std::size_t>(point)); };
    const auto has = [&](std::int32_t marker) { return std::count(markers.begin(), markers.end(), marker) > 0; };

    const Narrow dots = follow(mesh.insert_points({0.3, 0.3, 0.7, 0.3}, {8, 9}));
    CHECK(x_of(dots[0]) == 0.3 && mesh.markers(Kind::points).at(static_cast<std::size_t>(dots[1])) == 9);
    follow(mesh.move_points({dots[0]}, {0.25, 0.35}));
    follow(mesh.move_points(Wide{dots[1]}, {0.75, 0.35}));
    CHECK(x_of(dots[0]) == 0.25 && x_of(dots[1]) == 0.75);
    follow(mesh.remove_points({dots[0]}));
    follow(mesh.remove_points(Wide{dots[1]}));

    const Narrow line = follow(mesh.insert_polyline({0.2, 0.7, 0.5, 0.8, 0.8, 0.7}, 5));
    follow(mesh.remove_polyline({line[0], line[1]}));
    CHECK(has(5));
    follow(mesh.remove_polyline(Wide{line[1], line[2]}));
    const Narrow hole = follow(mesh.insert_hole({0.3, 0.3, 0.7, 0.3, 0.5, 0.6}, 6));
    CHECK(!has(5) && has(6) && near(mesh.figure("total_area"), 0.94));
    follow(mesh.remove_hole(hole[0]));
    CHECK(!has(6) && near(mesh.figure("total_area"), 1));
}

void a_refused_edit_changes_nothing() {
    Mesh mesh = two_triangles();
    REFUSED(ARGUMENT, "1 places for 2 points", mesh.move_points({1, 2}, {0, 0}));
    REFUSED(ARGUMENT, "2 markers for 1 items", mesh.insert_points({0.5, 0.25}, {1, 2}));
    REFUSED(ARGUMENT, "no point 0", mesh.remove_points({0}));
    const Size failing = Size::from_function([](double, double) -> double { throw 5; });
    CHECK(thrown_by([&] { mesh.insert_points({0.5, 0.25}, {}, Options().add_size(failing)); }) == 5);
    CHECK(mesh.count(Kind::points) == 4 && mesh.cell_count() == 2);
}

bool near(const Reals& a, const Reals& b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](double x, double y) { return near(x, y); });
}

void every_curve_has_its_points() {
    const Reals corner{12, 0, 12, 12, 0, 12};
    const Curve arc = Curve::circular_arc({0, 1}, 2, {180, 0}), copy = arc;
    CHECK(arc.range() == std::array{180.0, 0.0} && near(copy.evaluate({90, 0}), {0, 3, 2, 1}));
    CHECK(near(Curve::elliptic_arc({0, 0}, {3, 2}, 90, {0, 360}).evaluate({90}), {-2, 0}));
    CHECK(near(Curve::bezier(corner).evaluate({0.5}), {9, 9}));
    CHECK(near(Curve::nurbs(2, {2, 2, 2, 4, 4, 4}, corner, {1, 2, 1}).evaluate({3}), {10, 10}));
    CHECK(near(Curve::spline(corner).evaluate({1}), {0, 12}));
    CHECK(near(Curve::spline(corner, true).evaluate({1}), {12, 0}));
    REFUSED(ARGUMENT, "2 weights for 3", Curve::bezier(corner, {1, 2}));
    REFUSED(ARGUMENT, "rise", Curve::from_batch({1, 0}, [corner](std::size_t, const double*, double*) {}));
}

void a_mesh_keeps_the_lambda_of_its_curve() {
    auto to_throw = std::make_shared<int>(0);
    const std::weak_ptr<int> watch = to_throw;
    std::optional<Domain> arch(2);
    arch->add_points({-1, 0, 1, 0});
    arch->add_segments({0, 1});
    auto parabola = [to_throw = std::move(to_throw), owned = std::make_unique<int>()](double t) {
        if (*to_throw != 0) throw *to_throw;
        return std::array{t, (1 - t * t) / 2};
    };
    arch->add_curve(Curve::from_function({-1, 1}, std::move(parabola)), 5);
    CHECK(arch->curve_markers() == Narrow{5} && arch->curve(0).evaluate({0}) == Reals{0, 0.5});
    Mesh mesh = generate(*arch);

    const Options quadratic = Options().set("order", 2);
    *watch.lock() = 6;
    CHECK(thrown_by([&] { arch->curve(0).evaluate({0}); }) == 6);
    CHECK(thrown_by([&] { arch->draw("arch.svg"); }) == 6);
    arch.reset();
    CHECK(thrown_by([&] { mesh.elevate(quadratic); }) == 6 && mesh.order() == 1);
    *watch.lock() = 0;
    mesh.elevate(quadratic);
    CHECK(mesh.order() == 2 && mesh.basis() == Basis::lagrange && mesh.nodes_per_element(Kind::triangles) == 6);
    CHECK(mesh.weights() == Reals(mesh.count(Kind::points) + mesh.edge_count(), 1));
    CHECK(mesh.reference_nodes(Kind::segments) == Narrow{2, 0, 0, 2, 1, 1});
    CHECK(mesh.scaled_jacobians() == mesh.measure(Measure::scaled_jacobian) && name(Bound::jacobian) == "jacobian");

    const Reals nodes = mesh.nodes();
    const Narrow segments = mesh.element_nodes(Kind::segments), markers = mesh.markers(Kind::segments);
    const auto [curves, parameters] = mesh.segment_curves(1);
    const auto points = mesh.point_curves();
    for (std::size_t i = 0; i < segments.size(); ++i) {
        const auto node = static_cast<std::size_t>(segments[i]);
        const double x = nodes[2 * node], y = nodes[2 * node + 1], is_curved = curves[i / 3];
        CHECK(5 * is_curved == markers[i / 3] && near(2 * y, is_curved * (1 - x * x)));
        if (i % 3 == 2 || is_curved == 0) continue;
        CHECK(near(parameters[i - i / 3], x) && points.curves[node] == 0 && near(points.parameters[node], x));
    }
    const auto widened = [](const Narrow& narrow) { return Wide(narrow.begin(), narrow.end()); };
    CHECK(mesh.element_nodes<std::int64_t>(Kind::segments) == widened(segments));
    CHECK(mesh.segment_curves<std::int64_t>(1).curves == widened(curves));
    CHECK(mesh.point_curves<std::int64_t>().curves == widened(points.curves));
    mesh = Mesh(2);
    CHECK(watch.expired());
}

void patches_are_evaluated_and_trimmed() {
    const Patch saddle = Patch::from_function({0, 1}, {2, 4}, [](double u, double v) {
        return v < 4 ? std::array{u, v, u * v} : throw 8;
    });
    CHECK(Patch(saddle).evaluate({0, 2, 1, 3}) == Reals{0, 2, 0, 1, 3, 3});
    CHECK(saddle.ranges()[1] == std::array{2.0, 4.0} && thrown_by([&] { saddle.evaluate({0, 4}); }) == 8);

    const Reals knots{0, 0, 4, 4}, net{0, 0, 0, 8, 0, 0, 0, 4, 0, 8, 4, 0};
    CHECK(near(Patch::nurbs(1, knots, 1, knots, net, {1, 3, 1, 3}).evaluate({1, 3}), {4, 3, 0}));
    Domain domain(3);
    domain.add_patch(Patch::nurbs(1, knots, 1, knots, net).trimmed(rectangle()), 6);
    const Mesh mesh = approximate_surface(domain, Options().set("distance", 0.25));
    CHECK(domain.patch_count() == 1 && near(mesh.figure("total_area"), 2) && mesh.markers(Kind::triangles)[0] == 6);
}

void a_group_of_one_makes_the_only_part() {
    const circum_exchange_fn copy = [](void*, const void* sent, const std::int32_t* counts, const std::int32_t*,
                                       void* received, const std::int32_t*, const std::int32_t*) {
        std::copy_n(static_cast<const char*>(sent), counts[0], static_cast<char*>(received));
        return 0;
    };
    REFUSED(ARGUMENT, "no rank 2 of 1", Group(2, 1, copy, nullptr, nullptr));
    const Group group(0, 1, copy, nullptr, nullptr);
    REFUSED(FORMAT, "only as .pvtu", group.write(group.generate(rectangle()), "lone.msh"));
    group.write(group.generate(rectangle()), "lone.pvtu");
    const Mesh mesh = Mesh::read("lone.pvtu");
    CHECK(mesh.rank() == 0 && mesh.rank_count() == 1 && mesh.shared_points().points.empty());
    CHECK(mesh.global_count(Kind::points) == 4 && mesh.owned_count(Kind::triangles) == 2);
    CHECK(mesh.global_numbers(Kind::points, 1) == Wide{1, 2, 3, 4} && mesh.owners(Kind::segments) == Narrow(4, 0));
}

void cells_are_recombined() {
    Mesh square = triangulate(rectangle());
    square.recombine();
    CHECK(square.cell_count() == 1 && square.elements(Kind::quadrilaterals).size() == 4);
    CHECK(square.neighbours() == Narrow(4, -1) && square.markers(Kind::quadrilaterals) == Narrow{7});
    REFUSED(UNSUPPORTED, "the mesh has quadrilaterals", square.refine());

    Mesh mesh(3);
    mesh.add_points({0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0, 0, 0, 2, 2, 0, 2, 2, 2, 2, 0, 2, 2, 1, -3, 1});
    mesh.add_elements(Kind::hexahedra, {0, 1, 2, 3, 4, 5, 6, 7});
    mesh.add_elements(Kind::tetrahedra, {0, 1, 5, 8, 0, 5, 4, 8});
    mesh.add_elements(Kind::quadrilaterals, {4, 5, 6, 7});
    CHECK(mesh.sides_per_cell() == 6 && near(mesh.measure(Measure::volume).at(2), 8));
    CHECK(mesh.constraint_cells().cells == Narrow{2, -1} && mesh.nonconforming_contacts().cells == Narrow{2, 0, 1});
    CHECK(mesh.nonconforming_contacts<std::int64_t>(1).sides == Wide{2, 4, 4});
    mesh.draw("kinds.svg", Colouring::kind);
    CHECK(content("kinds.svg").find("hexahedra") != std::string::npos);
}

void layouts_are_extruded() {
    Layout layout;
    layout.add_layer("metal", Material::conductor, 0, 1, 1, {3}, {0, 0, 2, 0, 0, 2});
    layout.add_blanket("oxide", Material::dielectric, -1, 1, 2);
    layout.set_background("air", 3);
    layout.set_margins({1, 2, 0}, {0, 0, 3});
    layout.set_tolerance(0.01);
    Layout copy = layout;
    layout.set_nets(true);
    CHECK(layout.extrude().marker_names(Kind::tetrahedra) == Names{{2, "oxide"}, {3, "air"}, {10, "net_1"}});
    copy.set_box({0, 0, 0}, {1, 1, 1});
    CHECK(copy.extrude().facet_count() == 6 && copy.extrude().region_markers() == Narrow{1});
    CHECK(Layout::read("chip.gds", "chip.stack", "PAD").extrude().facet_count() == 12);
    REFUSED(FORMAT, "1/0 (1), 2/0 (1)", Domain::read("chip.gds"));
}

void the_library_describes_itself() {
    std::map<std::string, OptionInfo> options;
    for (const OptionInfo& option : option_reference()) options.emplace(option.name, option);
    const OptionInfo& fill = options.at("fill");
    CHECK(fill.choices == std::vector<std::string>{"enclosed", "even_odd", "hull"} && !fill.is_switch);
    CHECK(fill.default_value == "enclosed" && fill.help.find("convex hull") != std::string::npos);
    CHECK(options.at("drop_unused").is_switch && options.at("drop_unused").range == "0 or 1");
    CHECK(std::stoi(version()) == CIRCUM_VERSION_MAJOR);
}

}  // namespace

int main() {
    a_domain_reads_back();
    facets_and_weights_read_back();
    a_mesh_reads_back();
    a_solid_mesh_reads_back();
    a_given_mesh_is_ranked_and_improved();
    bad_cells_are_classed();
    files_round_trip();
    defects_are_listed();
    every_size_is_honoured();
    meshing_follows_the_options();
    an_incomplete_mesh_is_returned();
    a_solid_follows_its_sizes();
    solids_that_overlap_are_repaired();
    a_solid_is_refined_and_improved();
    a_foil_is_complete_with_a_narrow_gap();
    lambdas_live_as_long_as_their_last_user();
    exceptions_from_lambdas_reach_the_caller();
    a_planar_level_set_gives_an_ellipse();
    a_level_set_gives_a_sphere();
    earlier_shapes_count_and_may_cut();
    images_come_from_arrays_and_files();
    a_surface_has_corners_and_bounds_a_shape();
    the_lambda_of_a_shape_throws_and_is_destroyed();
    bad_arguments_throw();
    a_solver_changes_its_mesh();
    a_mesh_is_adapted_and_simplified();
    a_copy_follows_every_edit();
    a_refused_edit_changes_nothing();
    every_curve_has_its_points();
    a_mesh_keeps_the_lambda_of_its_curve();
    patches_are_evaluated_and_trimmed();
    layouts_are_extruded();
    cells_are_recombined();
    a_group_of_one_makes_the_only_part();
    the_library_describes_itself();
}
