//! Walls that sample a curved surface. Their vertices slide on that surface, and they change only as
//! its skin allows.

use super::Improver;
use crate::error::Result;
use crate::geometry::vector::{Point3, advance, distance, normal, unit};
use crate::kernel::{Owner, Vertex};
use crate::memory;
use crate::restricted::{Patch, Site, Skin};
use crate::solid::{self, Face, edges_of};

pub(crate) struct Curved<'a> {
    pub(crate) skin: Skin<'a>,
    /// For each facet.
    pub(crate) patches: &'a [Patch],
}

impl Improver<'_> {
    /// The walls at a vertex whose star was gathered, each once.
    fn walls_at(&self, vertex: Vertex) -> impl Iterator<Item = Face> {
        let mesh = &self.body.mesh;
        let sides = self
            .star
            .cells
            .iter()
            .flat_map(|cell| cell.faces())
            .filter(move |&side| mesh.apex(side) != vertex);
        let walls = sides
            .filter_map(|side| mesh.link(side).wall())
            .filter(|wall| wall.hand == 0 || mesh.subfacets[wall.index].sides[0].is_none());
        walls.filter_map(|wall| mesh.corners_of(&mesh.subfacets[wall.index]))
    }

    /// The mean of their unit normals.
    pub(super) fn facing_at(&self, vertex: Vertex) -> Point3 {
        unit(
            self.walls_at(vertex)
                .fold([0.0; 3], |sum, face| advance(sum, 1.0, unit(normal(self.body.mesh.positions(face))))),
        )
    }

    /// Where a step in the tangent plane of a facet ends on the surface.
    pub(super) fn land(
        &self,
        curved: &Curved,
        facet: u32,
        from: Point3,
        point: Point3,
    ) -> Result<Option<Point3>> {
        let (site, reach) = (Site { point, patch: curved.patches[facet as usize] }, distance(from, point));
        Ok(curved.skin.project(&[(site, self.star.facing.map(|x| x * reach))])?[0])
    }

    /// Whether the walls at a vertex whose star was gathered stay true to the surface if it moves.
    pub(super) fn may_slide(&self, curved: &Curved, vertex: Vertex, point: Point3) -> Result<bool> {
        let mesh = &self.body.mesh;
        let old = memory::collect(self.walls_at(vertex).map(|face| mesh.positions(face)))?;
        let moved = |face: Face| face.map(|corner| if corner == vertex { point } else { mesh.point(corner) });
        Ok(old.is_empty() || curved.skin.admits(&old, &memory::collect(self.walls_at(vertex).map(moved))?)?)
    }

    /// Whether a patch keeps the bounds on size, and its walls stay true to the surface.
    pub(super) fn admits(&self, patch: &solid::Patch) -> Result<bool> {
        let (mesh, fits) = (&self.body.mesh, self.criteria.admits(&self.body, patch)?);
        let Some(curved) = self.curved.filter(|_| fits && !patch.old_walls.is_empty()) else {
            return Ok(fits);
        };
        mesh.require_whole()?;
        let old = memory::collect(
            patch.old_walls.iter().filter_map(|&wall| mesh.corners_of(&mesh.subfacets[wall])),
        )?;
        // A new edge of the surface must be no edge yet, but of cells that go or that come to lie at it.
        let (mut seen, mut cells) = (self.spare_marks.take(), Vec::new());
        let is_new = |edge: &[Vertex; 2]| !old.iter().any(|face| edge.iter().all(|end| face.contains(end)));
        let mut is_free = true;
        for edge in patch.new_walls.iter().flat_map(|wall| edges_of(wall.0)).filter(is_new) {
            self.body.gather_cells_at(edge, &mut seen, &mut cells)?;
            let mut sides =
                cells.iter().flat_map(|cell| cell.faces()).filter(|&side| !edge.contains(&mesh.apex(side)));
            is_free &= sides.all(|side| mesh.link(side).wall().is_none())
                && (cells.is_empty() || cells.iter().any(|cell| patch.old.contains(cell)));
        }
        self.spare_marks.set(seen);
        let places =
            |faces: &mut dyn Iterator<Item = Face>| memory::collect(faces.map(|face| mesh.positions(face)));
        Ok(is_free
            && curved.skin.admits(
                &places(&mut old.iter().copied())?,
                &places(&mut patch.new_walls.iter().map(|wall| wall.0))?,
            )?)
    }
}
