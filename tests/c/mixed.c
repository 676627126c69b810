/* Cells that are no simplices, as a part of the program in calls.c. */

#include "check.h"

void cells_are_recombined(void) {
    circum_domain *domain = rectangle(1, 1);
    circum_mesh *mesh;
    int32_t cells[18], sides[3], each;
    int64_t count, wide_cells[3], wide_sides[3];
    OK(circum_triangulate(domain, NULL, &mesh));
    circum_domain_destroy(domain);
    OK(circum_recombine(mesh, NULL));
    OK(circum_mesh_count_cells(mesh, &count));
    CHECK(count == 1 && items(mesh, CIRCUM_TRIANGLES) == 0 && near(figure(mesh, "non_simplex_share"), 1));
    OK(circum_mesh_copy_markers(mesh, CIRCUM_QUADRILATERALS, cells, 1));
    HOLDS(int32_t, cells, 7);
    REFUSED(UNSUPPORTED, "the mesh has quadrilaterals", circum_refine(mesh, NULL));
    circum_mesh_destroy(mesh);

    mesh = porch();
    OK(circum_mesh_validate(mesh));
    OK(circum_mesh_sides_per_cell(mesh, &each));
    OK(circum_mesh_count_nonconforming_contacts(mesh, &count));
    CHECK(each == 6 && count == 1);
    OK(circum_mesh_copy_neighbours(mesh, 0, cells, 18));
    HOLDS(int32_t, cells, -1, 1, -1, 2, -1, -1, -1, -1, 0, 2, -1, -1, -1, 0, -1, -1, -1, -1);
    OK(circum_mesh_copy_nonconforming_contacts(mesh, 0, cells, sides, 3));
    HOLDS(int32_t, cells, 2, 0, 1);
    HOLDS(int32_t, sides, 1, 3, 3);
    OK(circum_mesh_copy_nonconforming_contacts_64(mesh, 1, wide_cells, wide_sides, 3));
    HOLDS(int64_t, wide_cells, 3, 1, 2);
    HOLDS(int64_t, wide_sides, 2, 4, 4);
    OK(circum_mesh_set_marker_name(mesh, CIRCUM_HEXAHEDRA, 7, "brick"));
    OK(circum_mesh_copy_named_markers(mesh, CIRCUM_PRISMS, cells, 1));
    HOLDS(int32_t, cells, 7);
    OK(circum_mesh_draw(mesh, "kinds.svg", CIRCUM_COLOUR_KIND, 0, NULL));
    circum_mesh_destroy(mesh);
}
