//! Short walks to a point, through the cells or along a facet, that stop at constraints.

use super::body::Body;
use super::features::Edge;
use super::split::Host;
use super::store::edges_of;
use crate::error::Result;
use crate::geometry::predicates::orientation_3d;
use crate::geometry::random::Random;
use crate::geometry::vector::{Point3, advance, cross_3d, dot, normal, sub};
use crate::kernel::{Cell, Owner};

/// In a mesh that is not Delaunay a walk can circle; it ends after this many steps.
const LONGEST_WALK: usize = 4096;

/// Where a walk ends.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Arrival {
    At(Point3, Host),
    /// The point lies beyond this wall or piece.
    Blocked(Host),
    Lost,
}

impl Body {
    pub(crate) fn walk(&self, mut cell: Cell, point: Point3, random: &mut Random) -> Result<Arrival> {
        let mesh = &self.mesh;
        for step in 0..LONGEST_WALK {
            // Past a wall that the point is behind, the walk could leave the region in view.
            for side in cell.faces() {
                let Some(wall) = mesh.link(side).wall() else { continue };
                let [a, b, c] = mesh.positions(mesh.face(side));
                if orientation_3d(a, b, c, point) >= 0.0 {
                    return Ok(Arrival::Blocked(Host::Wall(wall.index)));
                }
            }
            let Some(entry) = mesh.exit(cell, point, step, random).and_then(|exit| mesh.link(exit).open())
            else {
                return Ok(Arrival::At(point, Host::Cell(cell)));
            };
            mesh.require_vertex(mesh.apex(entry))?;
            cell = entry.cell();
        }
        Ok(Arrival::Lost)
    }

    /// Walks along the facet of a wall to the place under a point.
    pub(crate) fn walk_facet(&self, mut index: usize, point: Point3, random: &mut Random) -> Result<Arrival> {
        let Self { mesh, features, .. } = self;
        let facing = features.facets[mesh.subfacets[index].facet as usize].facing;
        for _ in 0..LONGEST_WALK {
            let Some(face) = mesh.corners_of(&mesh.subfacets[index]) else { break };
            face.into_iter().try_for_each(|corner| mesh.require_vertex(corner))?;
            let (edges, first) = (edges_of(face), random.below(3));
            let is_beyond = |edge: &Edge| {
                // From the lower end, so that both walls at an edge agree.
                let ([a, b], sign) =
                    if edge[0] < edge[1] { (*edge, 1.0) } else { ([edge[1], edge[0]], -1.0) };
                sign * dot(facing, normal([mesh.point(a), mesh.point(b), point])) < 0.0
            };
            let exits = || (first..first + 3).map(|at| edges[at % 3]).filter(is_beyond);
            if let Some(edge) = exits().find(|&edge| features.segment_of(edge).is_none()) {
                let Some(next) = self.wall_across(index, edge) else { break };
                index = next;
            } else if let Some(edge) = exits().next() {
                return Ok(Arrival::Blocked(Host::Piece(edge)));
            } else {
                return Ok(Arrival::At(foot(point, mesh.positions(face), facing), Host::Wall(index)));
            }
        }
        Ok(Arrival::Lost)
    }

    /// The other wall at a free edge of a wall.
    pub(super) fn wall_across(&self, index: usize, [a, b]: Edge) -> Option<usize> {
        let mesh = &self.mesh;
        let side = mesh.subfacets[index].sides.into_iter().flatten().next()?;
        let (mut cell, mut from) =
            (side.cell(), mesh.face(side).into_iter().find(|&corner| corner != a && corner != b)?);
        loop {
            let exit = mesh.link(mesh.side_opposite(cell, from));
            let Some(entry) = exit.open() else { return exit.wall().map(|wall| wall.index) };
            from = mesh.face(entry).into_iter().find(|&corner| corner != a && corner != b)?;
            cell = entry.cell();
        }
    }
}

/// The point of a triangle's plane that lies along `facing` from another. As a mean of the corners,
/// it keeps any coordinate that they share.
fn foot(point: Point3, [a, b, c]: [Point3; 3], facing: Point3) -> Point3 {
    let (u, v, offset) = (sub(b, a), sub(c, a), sub(point, a));
    let area = dot(facing, cross_3d(u, v));
    advance(
        advance(a, dot(facing, cross_3d(offset, v)) / area, u),
        dot(facing, cross_3d(u, offset)) / area,
        v,
    )
}
