//! Ribs at the tips of narrow cones.
//!
//! A cell near such a tip is a ring, and a site that splits it leaves another ring nearer to the tip, without end.
//! Three of the tip's edges then become lines that the mesh does not list, and each ring has a vertex on each.

use super::model::{Across, Model, Role, Strand};
use crate::error::Result;
use crate::geometry::vector::{Point3, distance, smaller, sub, unit};
use crate::kernel::Vertex;
use crate::memory;
use crate::sorting;
use crate::watch;

/// A tip is narrow if the chords of its angles add up to less than this, which is about 200 degrees.
const NARROW: f64 = 3.4;

impl Model<'_> {
    /// Gives ribs to the narrow tips among the corners of some faces. The new corners are appended to `sites`.
    pub(super) fn add_ribs(&mut self, faces: &[u32], sites: &mut Vec<Point3>) -> Result<()> {
        let mut is_suspect = memory::filled(self.points.len(), false)?;
        let suspects = faces.iter().flat_map(|&face| self.faces[face as usize].corners);
        watch::for_each(suspects, |vertex| is_suspect[vertex.index()] = true)?;
        let blades = self.faces.iter().flat_map(|face| face.corners).zip(0u32..);
        let mut blades = memory::collect(blades.filter(|blade| is_suspect[blade.0.index()]))?;
        sorting::sort(&mut blades)?;
        for (step, star) in blades.chunk_by(|a, b| a.0 == b.0).enumerate() {
            watch::tick(step)?;
            while let Some(blade) = self.next_rib(star) {
                self.add_rib(blade, sites)?;
            }
        }
        Ok(())
    }

    fn across(&self, blade: u32) -> Across {
        self.faces[blade as usize / 3].across[blade as usize % 3]
    }

    /// The corner that is so many steps on from the start of a blade.
    fn corner(&self, blade: u32, steps: u32) -> Vertex {
        self.faces[blade as usize / 3].corners[(blade + steps) as usize % 3]
    }

    /// Of the blades from a narrow tip with under three lines, the one that is farthest from those.
    fn next_rib(&self, star: &[(Vertex, u32)]) -> Option<u32> {
        let tip = self.points[star[0].0.index()];
        let ray = |blade: u32, steps: u32| unit(sub(self.points[self.corner(blade, steps).index()], tip));
        let (mut lines, mut turn) = (Vec::new(), 0.0);
        for &(_, blade) in star {
            turn += distance(ray(blade, 1), ray(blade, 2));
            if let Across::Strand(strand) = self.across(blade) {
                lines.push(ray(blade, 1));
                if lines.len() == 3 || self.strands[strand as usize].sheets != 2 {
                    return None;
                }
            }
        }
        if lines.is_empty() {
            lines.push(ray(star[0].1, 1));
        }
        let gap = |&blade: &u32| {
            lines.iter().map(|&line| distance(line, ray(blade, 1))).fold(2.0, smaller).to_bits()
        };
        let free =
            star.iter().map(|entry| entry.1).filter(|&blade| matches!(self.across(blade), Across::Blade(_)));
        free.max_by_key(gap).filter(|_| turn < NARROW)
    }

    fn add_rib(&mut self, blade: u32, sites: &mut Vec<Point3>) -> Result<()> {
        let Across::Blade(twin) = self.across(blade) else { return Ok(()) };
        for own in [blade, twin] {
            self.faces[own as usize / 3].across[own as usize % 3] = Across::Strand(self.strands.len() as u32);
        }
        for own in [blade, twin] {
            let mut next = Across::Blade(own);
            while let Across::Blade(corner) = next {
                self.faces[corner as usize / 3].is_hub[corner as usize % 3] = false;
                next = self.across(corner / 3 * 3 + (corner + 2) % 3);
            }
            let end = self.corner(own, 0).index();
            if self.roles[end] == Role::Plain {
                self.roles[end] = Role::EndOfRib;
                memory::push(sites, self.points[end])?;
            }
        }
        let strand = Strand { marker: None, sheets: 2, from: self.corner(blade, 0), blade };
        memory::push(&mut self.strands, strand)
    }
}
