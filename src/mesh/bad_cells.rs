//! Bad tetrahedra: their classes, and which of them the input forces.

use super::Mesh;
use super::statistics::Statistics;
use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::geometry::tetrahedron::{EDGES, FACES, Tetrahedron, face_area, normalised};
use crate::memory;

/// A tetrahedron is bad if a dihedral angle is under so many degrees,
pub(super) const LEAST_ANGLE: f64 = 10.0;
/// or over so many,
const MOST_ANGLE: f64 = 165.0;
/// or its volume-length ratio is under this.
const LEAST_SHAPE: f64 = 0.1;
/// A length is short if it is under this share of the longest edge.
const SHORT: f64 = 0.25;

/// The class of a bad tetrahedron. A length is short if it is under a quarter of the longest edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CellClass {
    /// It is none of the others: flat, with its corners around a quadrilateral.
    Sliver = 0,
    /// Its corners lie near one line: twice the area of its largest face, over its longest edge, is
    /// short.
    Needle = 1,
    /// It is no needle, but has a short edge.
    Wedge = 2,
    /// It is no needle or wedge, and one corner lies over the inside of the largest face.
    Cap = 3,
}

impl CellClass {
    pub(super) const ALL: [Self; 4] = [Self::Sliver, Self::Needle, Self::Wedge, Self::Cap];

    /// The name in reports: `sliver`, `needle`, `wedge` or `cap`.
    pub fn name(self) -> &'static str {
        ["sliver", "needle", "wedge", "cap"][self as usize]
    }

    /// The class of a tetrahedron, if it is bad.
    fn of(corners: [[f64; 3]; 4]) -> Option<Self> {
        let (corners, _) = normalised(corners);
        let cell = Tetrahedron::of(corners);
        let angles = cell.angles();
        if angles.iter().all(|&angle| is_fair(angle)) && cell.volume_length_ratio() >= LEAST_SHAPE {
            return None;
        }
        let (lengths, areas) = (cell.lengths(), FACES.map(|face| face_area(face.map(|at| corners[at]))));
        let longest = lengths.into_iter().fold(0.0, f64::max);
        let apex = (1..4).fold(0, |best, face| if areas[face] > areas[best] { face } else { best });
        Some(if 2.0 * areas[apex] <= SHORT * longest * longest {
            Self::Needle
        } else if lengths.iter().any(|&length| length < SHORT * longest) {
            Self::Wedge
        } else if EDGES.iter().zip(angles).all(|(ends, angle)| ends.contains(&apex) || angle < 90.0) {
            Self::Cap
        } else {
            Self::Sliver
        })
    }
}

/// A tetrahedron with a dihedral angle under 10 or over 165 degrees, or a volume-length ratio under
/// 0.1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BadCell {
    /// The index of the cell, from 0.
    pub cell: u32,
    /// What it looks like.
    pub class: CellClass,
    /// Whether the input forces it: it misses a bound for a [forced](crate::Cause::is_forced) cause,
    /// or has a node on a wedge of the constraints under 10 degrees, or at a corner under 4.
    pub forced: bool,
    /// Its centroid.
    pub place: [f64; 3],
}

fn is_fair(angle: f64) -> bool {
    (LEAST_ANGLE..=MOST_ANGLE).contains(&angle)
}

impl Mesh {
    pub(super) fn bad_cells(&self) -> Result<&[BadCell]> {
        let Statistics { angles, shapes, .. } = self.statistics()?;
        if self.cell_kind() == Kind::Triangles
            || is_fair(angles.least) && is_fair(angles.most) && shapes.least >= LEAST_SHAPE
        {
            return Ok(&[]);
        }
        if let Some(cells) = self.derived.bad_cells.get() {
            return Ok(cells);
        }
        let mut cells =
            memory::collect(self.cell_range(1)?.take(self.tetrahedra().len()).filter_map(|cell| {
                let class = CellClass::of(self.solid_corners(cell as usize))?;
                Some(BadCell { cell, class, forced: false, place: self.centroid(cell as usize) })
            }))?;
        if !cells.is_empty() {
            self.find_forced(&mut cells)?;
        }
        Ok(self.derived.bad_cells.get_or_init(|| cells))
    }

    fn find_forced(&self, cells: &mut [BadCell]) -> Result<()> {
        for unmet in self.history.unmet.iter().filter(|unmet| unmet.cause.is_forced()) {
            if let Ok(at) = cells.binary_search_by_key(&unmet.cell, |bad| bad.cell) {
                cells[at].forced = true;
            }
        }
        let nodes = |bad: &BadCell| self.tetrahedra()[bad.cell as usize].map(|node| node as usize);
        let split = self.is_mixed().then(|| self.split()).transpose()?;
        let simplices = split.as_ref().unwrap_or(self);
        let mut suspects = memory::filled(simplices.count(Kind::Points), false)?;
        cells.iter().filter(|bad| !bad.forced).flat_map(nodes).for_each(|node| suspects[node] = true);
        let is_sharp = simplices.sharp_points(suspects)?;
        for bad in cells {
            bad.forced |= nodes(bad).iter().any(|&node| is_sharp[node]);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::{Bound, Cause, Unmet};

    #[test]
    fn only_a_forced_cause_excuses_a_bad_cell() {
        for (cause, forced, words) in [
            (Cause::PreservedBoundary, true, "the input forces 1"),
            (Cause::Unreachable, false, "raise radius_edge"),
        ] {
            // A needle with no sharp wedge or corner.
            let mut mesh = Mesh::new(3).unwrap();
            mesh.add_points(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.3, 0.3, 9.0], None).unwrap();
            mesh.add_elements(Kind::Tetrahedra, &[0, 1, 2, 3], None).unwrap();
            mesh.history.unmet.push(Unmet { cell: 0, bound: Bound::RadiusEdge, cause });
            let report = mesh.report().unwrap();
            assert_eq!(
                (report.bad_cells()[0].forced, report.number("unmet_radius_edge").unwrap()),
                (forced, 1.0)
            );
            assert!(report.to_string().contains(words), "{report}");
        }
    }
}
