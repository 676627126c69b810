// CGAL behind the C functions that native.py calls.

#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_triangulation_3.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Mesh_complex_3_in_triangulation_3.h>
#include <CGAL/Mesh_criteria_3.h>
#include <CGAL/Mesh_triangulation_3.h>
#include <CGAL/Polyhedral_mesh_domain_3.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/make_mesh_3.h>
#include <CGAL/version.h>

#include <cstdint>
#include <utility>
#include <vector>

namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Surface = CGAL::Surface_mesh<Kernel::Point_3>;
using Oracle = CGAL::Polyhedral_mesh_domain_3<Surface, Kernel>;
using Weighted = CGAL::Mesh_triangulation_3<Oracle>::type;
using Complex = CGAL::Mesh_complex_3_in_triangulation_3<Weighted>;

}  // namespace

// An input in CGAL's own types, and the result. Only the members for its kind of job are filled.
struct Job {
  std::vector<Kernel::Point_2> planar_points;
  std::vector<std::pair<std::size_t, std::size_t>> segments;
  std::vector<Kernel::Point_3> solid_points;
  Surface surface;

  CGAL::Delaunay_triangulation_2<Kernel> planar;
  CGAL::Constrained_Delaunay_triangulation_2<Kernel> constrained;
  CGAL::Delaunay_triangulation_3<Kernel> solid;
  Complex sampled;
};

extern "C" {

const char *peer_version() { return CGAL_VERSION_STR; }

// The job lasts until the process ends.
Job *peer_load(int64_t dimension, int64_t point_count, const double *points, int64_t constraint_count,
               const int32_t *constraints) {
  auto *job = new Job;
  const double *points_end = points + dimension * point_count;
  const int32_t *constraints_end = constraints + dimension * constraint_count;
  if (dimension == 2) {
    job->planar_points.reserve(point_count);
    for (auto p = points; p != points_end; p += 2) job->planar_points.emplace_back(p[0], p[1]);
    for (auto c = constraints; c != constraints_end; c += 2) job->segments.emplace_back(c[0], c[1]);
  } else if (constraint_count == 0) {
    job->solid_points.reserve(point_count);
    for (auto p = points; p != points_end; p += 3) job->solid_points.emplace_back(p[0], p[1], p[2]);
  } else {
    using Vertex = Surface::Vertex_index;
    for (auto p = points; p != points_end; p += 3) job->surface.add_vertex({p[0], p[1], p[2]});
    for (auto c = constraints; c != constraints_end; c += 3) {
      job->surface.add_face(Vertex(c[0]), Vertex(c[1]), Vertex(c[2]));
    }
  }
  return job;
}

void peer_triangulate(Job *job) {
  const auto &points = job->planar_points;
  if (points.empty()) {
    job->solid.insert(job->solid_points.begin(), job->solid_points.end());
  } else if (job->segments.empty()) {
    job->planar.insert(points.begin(), points.end());
  } else {
    job->constrained.insert_constraints(points.begin(), points.end(), job->segments.begin(),
                                        job->segments.end());
  }
}

// With no criteria for cells, Mesh_3 refines only the surface.
void peer_sample(Job *job, double min_angle, double radius, double distance) {
  namespace with = CGAL::parameters;
  const Oracle oracle(job->surface);
  const CGAL::Mesh_criteria_3<Weighted> criteria(with::facet_angle = min_angle, with::facet_size = radius,
                                                 with::facet_distance = distance);
  auto sampled = CGAL::make_mesh_3<Complex>(oracle, criteria, with::no_perturb(), with::no_exude());
  job->sampled.swap(sampled);
}

int64_t peer_count_cells(const Job *job) {
  return job->planar.number_of_faces() + job->constrained.number_of_faces() +
         job->solid.number_of_finite_cells() + job->sampled.number_of_facets_in_complex();
}

// Writes nine coordinates for each sampled triangle.
void peer_copy_corners(const Job *job, double *out) {
  const Complex &sampled = job->sampled;
  for (auto facet = sampled.facets_in_complex_begin(); facet != sampled.facets_in_complex_end(); ++facet) {
    for (int step = 1; step < 4; ++step) {
      const auto &corner = facet->first->vertex((facet->second + step) % 4)->point();
      for (double coordinate : {corner.x(), corner.y(), corner.z()}) *out++ = coordinate;
    }
  }
}

}  // extern "C"
