//! Exact checks of a mesh from any source.

use super::index::{Group, Index, sorted};
use super::{Mesh, NONE, by_dimension};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::geometry::complex::Kind;
use crate::geometry::predicates::{are_collinear, orientation, orientation_3d};
use crate::memory;
use crate::sorting;
use crate::watch;

impl Mesh {
    /// Checks, in exact arithmetic, that there are cells, that each is positively oriented, that
    /// they meet in pairs on opposite sides of their edges or faces, that every constrained segment
    /// is an edge, and that every constrained triangle is a face. The error names the first fault
    /// and its place.
    ///
    /// On a surface, it checks that no triangle is flat or repeated, that two triangles that are alone
    /// at an edge face the same way, and that every segment is an edge.
    ///
    /// In a mixed mesh, quadrilaterals must be convex and the Jacobians of solid cells positive everywhere. A
    /// quadrilateral face may meet two triangular ones, as a [contact](Self::nonconforming_contacts).
    ///
    /// At a higher order, every [Jacobian](Self::scaled_jacobians) must also be certified positive.
    ///
    /// These checks are local: two parts of a mesh that share no side may still overlap.
    pub fn validate(&self) -> Result<()> {
        self.validate_corners()?;
        self.check_jacobians()
    }

    pub(super) fn validate_corners(&self) -> Result<()> {
        if self.cell_count() == 0 {
            refuse!(Geometry, "the mesh has no cells");
        }
        if self.is_mixed() {
            self.check_mixed()?;
        } else {
            if self.is_surface() { self.check_triangles() } else { self.check_orientations() }?;
            by_dimension!(self.check_sides())?;
        }
        if self.cell_kind() == Kind::Tetrahedra {
            for (at, &ends) in self.segments().iter().enumerate() {
                if self.find_spatial_edge(ends)?.is_none() {
                    let (at, edge) = (at + self.complex.index_base, self.describe(&ends));
                    refuse!(
                        Geometry,
                        "segment {at}, on {edge}, is not an edge of any {}",
                        self.cell_nouns()[0]
                    );
                }
            }
        }
        Ok(())
    }

    pub(super) fn check_orientations(&self) -> Result<()> {
        let (mut first, mut count) = (None, 0);
        watch::for_each(0..self.cell_count(), |cell| {
            if self.orientation(cell) <= 0.0 {
                (first, count) = (first.or(Some(cell)), count + 1);
            }
        })?;
        let Some(cell) = first else { return Ok(()) };
        let fault = if self.orientation(cell) < 0.0 { "inverted" } else { "flat" };
        let rule = match self.dimension() {
            2 => "triangles must be counter-clockwise",
            _ => "det(b - a, c - a, d - a) must be positive",
        };
        refuse!(
            Geometry,
            "{} {} at {:?} is {fault}; {rule}, and {} of {} are not",
            self.cell_kind().noun(),
            cell + self.complex.index_base,
            &self.centroid(cell)[..self.dimension()],
            count,
            self.cell_count()
        )
    }

    /// Refuses the flat and the repeated triangles of a surface.
    fn check_triangles(&self) -> Result<()> {
        let (triangles, base) = (self.triangles(), self.complex.index_base);
        let mut flat = (0..triangles.len()).filter(|&cell| {
            let [a, b, c] = self.places(triangles[cell]);
            are_collinear(a, b, c)
        });
        if let Some(cell) = flat.next() {
            refuse!(
                Geometry,
                "triangle {} at {:?} is flat; triangles must have an area, and {} of {} have none",
                cell + base,
                self.centroid(cell),
                1 + flat.count(),
                triangles.len()
            );
        }
        let index = Index::new(self.count(Kind::Points), triangles.iter().copied().zip(self.cell_range(1)?))?;
        if let Some((_, copies)) = index.groups().find(|(_, copies)| copies.len() > 1) {
            let [first, second] = [0, 1].map(|copy| copies.label(copy) as usize);
            refuse!(
                Geometry,
                "triangle {} repeats triangle {}, at {:?}; keep one of them",
                second + base,
                first + base,
                self.centroid(first)
            );
        }
        Ok(())
    }

    fn check_sides<const D: usize>(&self) -> Result<()> {
        let (index, base) = (self.side_index::<D>()?, self.complex.index_base);
        let constraints = self.elements(self.side_kind()).as_chunks::<D>().0;
        // A surface with one side has to turn over somewhere, and may do so at a segment.
        let mut seams =
            memory::collect(constraints.iter().filter(|_| self.is_surface()).map(|&nodes| sorted(nodes).0))?;
        sorting::sort(&mut seams)?;
        for (step, (nodes, sides)) in index.groups().enumerate() {
            watch::tick(step)?;
            if sides.len() > 2 && !self.is_surface() {
                return Err(self.crowded_side(sides));
            }
            if self.is_folded(sides) && seams.binary_search(&nodes).is_err() {
                let fault = match self.is_surface() {
                    true => "face opposite ways: both run in the direction of",
                    false => "overlap: both lie on the same side of",
                };
                refuse!(
                    Geometry,
                    "{} {} and {} {fault} {}",
                    self.cell_kind().plural(),
                    sides.label(0) as usize / 4 + base,
                    sides.label(1) as usize / 4 + base,
                    self.describe(&self.side::<D>(sides.label(0)))
                );
            }
        }
        if let Some(at) = constraints.iter().position(|&nodes| index.find(nodes).len() == 0) {
            refuse!(
                Geometry,
                "{} {}, on {}, is not a side of any {}",
                self.side_kind().noun(),
                at + base,
                self.describe(&constraints[at]),
                self.cell_kind().noun()
            );
        }
        Ok(())
    }

    /// Whether two cells lie on the same side of the edge or face that they share.
    fn is_folded<const D: usize>(&self, sides: Group<D>) -> bool {
        sides.len() == 2 && sorted(self.side::<D>(sides.label(0))) == sorted(self.side(sides.label(1)))
    }

    fn has_fold<const D: usize>(&self) -> Result<bool> {
        Ok(self.side_index::<D>()?.groups().any(|(_, sides)| self.is_folded(sides)))
    }

    /// Turns inverted cells over, unless they are folded over their neighbours: files may list
    /// a whole part either way round, but a tangle is for [`validate`](Self::validate) to name.
    pub(crate) fn orient(&mut self) -> Result<()> {
        let simplices = (0..self.count(self.cell_kind())).map(|cell| self.orientation(cell));
        let signs = simplices.chain(self.polytopes(self.cell_kind()).map(|cell| cell.content()));
        let inverted = memory::collect(signs.enumerate().filter(|cell| cell.1 < 0.0).map(|cell| cell.0))?;
        if inverted.is_empty() {
            return Ok(());
        }
        self.turn_over(&inverted);
        let folded = match self.is_mixed() {
            true => self.mixed_sides().map(|sides| sides.is_folded),
            false => by_dimension!(self.has_fold()),
        };
        if !matches!(folded, Ok(false)) {
            self.turn_over(&inverted);
        }
        folded.map(|_| ())
    }

    fn turn_over(&mut self, cells: &[usize]) {
        let kind = self.cell_kind();
        cells.iter().for_each(|&cell| self.mirror(self.complex.place_among_peers(kind, cell)));
        self.forget_derived();
    }

    /// Turns the constrained faces on the boundary of a solid mesh outwards.
    pub(crate) fn orient_walls(&mut self) -> Result<()> {
        let sides = if self.is_mixed() {
            memory::copied(&self.mixed_sides()?.constraints)
        } else {
            self.segment_sides()
        };
        for (face, [behind, before]) in sides?.into_iter().enumerate() {
            if behind == NONE && before != NONE {
                self.mirror(self.complex.place_among_peers(Kind::Triangles, face));
            }
        }
        self.forget_derived();
        Ok(())
    }

    fn orientation(&self, cell: usize) -> f64 {
        if self.dimension() == 2 {
            let [a, b, c] = self.corners(cell);
            orientation(a, b, c)
        } else {
            let [a, b, c, d] = self.solid_corners(cell);
            orientation_3d(a, b, c, d)
        }
    }

    /// An edge or a face, in words.
    pub(super) fn describe(&self, nodes: &[u32]) -> String {
        let number = |at: usize| nodes[at] as usize + self.complex.index_base;
        let (a, b, place) = (number(0), number(1), self.complex.point(nodes[0] as usize));
        match nodes.len() {
            2 => format!("the edge from point {a} at {place:?} to point {b}"),
            3 => format!("the face between point {a} at {place:?} and points {b} and {}", number(2)),
            _ => format!(
                "the face between point {a} at {place:?} and points {b}, {} and {}",
                number(2),
                number(3)
            ),
        }
    }

    pub(super) fn crowded_side<const D: usize>(&self, sides: Group<D>) -> Error {
        let (cells, side) = (self.cell_kind().plural(), self.describe(&self.side::<D>(sides.label(0))));
        Error::new(ErrorKind::Geometry, format!("{} {cells} share {side}; at most two may", sides.len()))
    }
}
