// Samples an STL file anew: first as a surface of good triangles that keeps the creases, and then as a
// volume. It writes surface.vtu, surface.svg and volume.vtu.
//
//   remesh                  takes a flanged bush, which it writes as bush.stl first
//   remesh PART.stl SIZE    takes your part, with edges of about this length
#include <array>
#include <circum.hpp>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <string>
#include <vector>

namespace {

// A profile turned round the z axis, in the long thin triangles that CAD programs export.
void write_bush(const std::string& path) {
    constexpr int corners = 6, steps = 48;
    const std::array<double, 2> profile[corners] = {{4, 0}, {12, 0}, {12, 4}, {8, 4}, {8, 12}, {4, 12}};
    const auto node = [](int step, int corner) { return step % steps * corners + corner % corners; };
    circum::Domain bush(3);
    for (int step = 0; step < steps; ++step) {
        const double angle = 2 * std::acos(-1.0) * step / steps;
        for (const auto& [r, z] : profile) bush.add_points({r * std::cos(angle), r * std::sin(angle), z});
    }
    for (int step = 0; step < steps; ++step) {
        for (int corner = 0; corner < corners; ++corner) {
            const std::int32_t a = node(step, corner), b = node(step + 1, corner);
            const std::int32_t c = node(step + 1, corner + 1), d = node(step, corner + 1);
            bush.add_triangles({a, b, c, a, c, d});
        }
    }
    bush.write(path);
}

// The segments of a sampled mesh are the creases and borders that it kept.
double crease_length(const circum::Mesh& mesh) {
    const std::vector<double> points = mesh.points();
    const std::vector<std::int32_t> ends = mesh.elements(circum::Kind::segments);
    double length = 0;
    for (std::size_t at = 0; at < ends.size(); at += 2) {
        const double *a = points.data() + 3 * ends[at], *b = points.data() + 3 * ends[at + 1];
        length += std::hypot(b[0] - a[0], b[1] - a[1], b[2] - a[2]);
    }
    return length;
}

}  // namespace

int main(int count, char** arguments) try {
    if (count != 1 && count != 3) {
        std::cerr << "usage: remesh [PART.stl SIZE]\n";
        return 2;
    }
    const std::string path = count == 3 ? arguments[1] : "bush.stl";
    const double size = count == 3 ? std::stod(arguments[2]) : 1.5;
    if (count == 1) write_bush(path);
    const circum::Domain part = circum::Domain::read(path);
    std::cout << "input: " << part.count(circum::Kind::triangles) << " triangles\n"
              << std::fixed << std::setprecision(1);

    // Edges at which the surface turns by more than 40 degrees stay; the facets of a cylinder do not.
    circum::Options options;
    options.set("size", size).set("distance", size / 20).set("feature_angle", 40);

    const circum::Mesh surface = circum::approximate_surface(part, options);
    std::cout << "surface: " << surface.cell_count() << " triangles, area " << surface.figure("total_area")
              << ", creases " << crease_length(surface) << ", smallest angle " << surface.figure("min_angle")
              << '\n';
    surface.write("surface.vtu");
    surface.draw("surface.svg", circum::Colouring::quality);

    const circum::Mesh volume = circum::approximate_volume(part, options);
    std::cout << "volume: " << volume.cell_count() << " tetrahedra, volume " << volume.figure("total_volume")
              << ", smallest dihedral angle " << volume.figure("min_angle") << '\n';
    volume.write("volume.vtu");

    // A mesh that misses a bound is still valid, and its report says where and why.
    for (const circum::Mesh* mesh : {&surface, &volume}) {
        if (!mesh->is_complete()) std::cerr << mesh->summary() << '\n';
    }
    return surface.is_complete() && volume.is_complete() ? 0 : 3;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
