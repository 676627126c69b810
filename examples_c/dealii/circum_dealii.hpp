// Circum's meshes as deal.II's triangulations of simplices. This header can be copied into a solver.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef CIRCUM_DEALII_HPP
#define CIRCUM_DEALII_HPP

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>

#include <circum.hpp>
#include <stdexcept>
#include <string>
#include <vector>

namespace circum {

namespace dealii_detail {

// deal.II's ids have no sign, and it keeps the highest for itself.
inline unsigned int id(std::int32_t marker) {
    if (marker >= 0) return static_cast<unsigned int>(marker);
    throw std::invalid_argument("deal.II has no id for the negative marker " + std::to_string(marker));
}

// A face of the boundary: its cell, the point of that cell which is not on it, and its id.
struct BoundaryFace {
    int cell;
    std::size_t opposite;
    unsigned int id;
};

template <int dim>
std::vector<BoundaryFace> boundary_faces(const Mesh& mesh, const std::vector<std::int32_t>& nodes) {
    const auto [cells, sides] = mesh.constraint_cells();
    const auto markers = mesh.markers(Kind{dim - 1});
    std::vector<BoundaryFace> faces;
    for (std::size_t i = 0; i < markers.size(); ++i) {
        // A mesh from the caller's arrays may have constraints that face inwards.
        const std::size_t inner = cells[2 * i] >= 0 ? 2 * i : 2 * i + 1;
        if (cells[inner] < 0 || cells[inner ^ 1] >= 0) continue;
        const auto corner = (dim + 1) * static_cast<std::size_t>(cells[inner]) + sides[inner];
        faces.push_back({cells[inner], static_cast<std::size_t>(nodes[corner]), id(markers[i])});
    }
    return faces;
}

}  // namespace dealii_detail

/// Fills an empty triangulation with a mesh of its dimension. Cells keep their order, and their markers
/// become material ids. The markers of the constraints on the boundary become boundary ids.
///
/// Points in no cell are left out, so it returns the index in `mesh` of each vertex. If it throws
/// std::invalid_argument, the triangulation is as it was.
template <int dim>
std::vector<std::size_t> to_triangulation(const Mesh& mesh, dealii::Triangulation<dim>& triangulation) {
    static_assert(dim == 2 || dim == 3, "Circum's meshes have 2 or 3 dimensions");
    if (mesh.dimension() != dim || mesh.cell_kind() != Kind{dim} || mesh.cell_count() == 0 ||
        mesh.cell_count() != mesh.count(Kind{dim})) {
        throw std::invalid_argument(dim == 2 ? "a Triangulation<2> needs a mesh of triangles in the plane"
                                             : "a Triangulation<3> needs a mesh of tetrahedra");
    }
    if (triangulation.n_levels() != 0) {
        throw std::invalid_argument("the triangulation is not empty; clear it");
    }

    const auto coordinates = mesh.points();
    const auto nodes = mesh.elements(Kind{dim});
    std::vector<bool> is_used(mesh.count(Kind::points));
    for (const std::int32_t node : nodes) is_used[node] = true;

    std::vector<dealii::Point<dim>> vertices;
    std::vector<std::size_t> point_of_vertex;
    std::vector<unsigned int> vertex_of_point(is_used.size());
    for (std::size_t point = 0; point < is_used.size(); ++point) {
        if (!is_used[point]) continue;
        vertex_of_point[point] = static_cast<unsigned int>(vertices.size());
        point_of_vertex.push_back(point);
        vertices.emplace_back();
        for (unsigned int i = 0; i < dim; ++i) vertices.back()[i] = coordinates[dim * point + i];
    }

    // Both libraries orient their simplices in the same way.
    const auto materials = mesh.markers(Kind{dim});
    std::vector<dealii::CellData<dim>> cells(materials.size(), dealii::CellData<dim>(dim + 1));
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        cells[i / (dim + 1)].vertices[i % (dim + 1)] = vertex_of_point[nodes[i]];
    }
    for (std::size_t i = 0; i < cells.size(); ++i) cells[i].material_id = dealii_detail::id(materials[i]);
    const auto faces = dealii_detail::boundary_faces<dim>(mesh, nodes);
    triangulation.create_triangulation(vertices, cells, dealii::SubCellData());

    // They number a cell's faces differently, so a face is known by the vertex that it lacks.
    for (const auto& [index, opposite, id] : faces) {
        const typename dealii::Triangulation<dim>::cell_iterator cell(&triangulation, 0, index);
        for (const auto& face : cell->face_iterators()) {
            bool lacks = true;
            for (const unsigned int i : face->vertex_indices()) {
                lacks = lacks && face->vertex_index(i) != vertex_of_point[opposite];
            }
            if (lacks) face->set_boundary_id(id);
        }
    }
    return point_of_vertex;
}

}  // namespace circum

#endif
