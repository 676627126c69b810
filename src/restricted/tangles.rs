//! Surfaces that pass through themselves. Of a closed one, only the outside is sampled.

use super::curves::{Corner, Curve, Network};
use super::oracle::Survey;
use super::triangles::{Triangles, enclosed};
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::vector::{Point3, distance, is_near_triangle, lerp};
use crate::memory;

/// Triangles that intersect others. No refinement makes a manifold of the surface there.
#[derive(Debug)]
pub(super) struct Tangles {
    triangles: Vec<[Point3; 3]>,
    tree: BoxTree,
}

impl Tangles {
    pub(super) fn new(triangles: Vec<[Point3; 3]>) -> Result<Self> {
        Ok(Self { tree: BoxTree::new(triangles.iter().map(|&corners| Bounds::of(corners, 0.0)))?, triangles })
    }

    pub(super) fn are_within(&self, point: Point3, reach: f64) -> bool {
        let gap = |at: usize| if is_near_triangle(point, self.triangles[at], reach) { 0.0 } else { reach };
        self.tree.search(point, reach, gap) < reach
    }
}

impl Triangles {
    /// Takes from the survey all that the surface buries in itself, and what it says of the topology.
    pub(super) fn bury(&mut self, survey: &mut Survey) -> Result<()> {
        survey.characteristics.clear();
        self.winding = self.is_closed.then_some(if enclosed(self.corners()) < 0.0 { -1 } else { 1 });
        let reach = distance(survey.bounds[0], survey.bounds[1]);
        // On an edge, the ray would graze the next triangle.
        let is_buried = |surface: &Self, point: Point3| {
            surface.nearest(point, reach, |_| true).is_some_and(|(at, _)| {
                let [a, b, c] = surface.corners()[at];
                surface.is_buried(at, lerp(point, lerp(a, lerp(b, c, 0.5), 0.6), 1e-3))
            })
        };
        let visible = memory::collect(
            survey.witnesses.iter().copied().filter(|witness| !is_buried(self, witness.point)),
        )?;
        if visible.len() == survey.witnesses.len() || visible.is_empty() {
            self.winding = None;
            return Ok(());
        }
        // Patches now meet where there is no curve, so only markers tell them apart.
        let merged = self.merge_patches()?;
        (survey.witnesses, survey.has_all_curves) = (visible, false);
        survey.witnesses.iter_mut().for_each(|witness| witness.patch = merged[witness.patch.0 as usize]);
        let Network { curves, corners, .. } = &mut survey.network;
        let is_visible = |curve: &Curve| {
            (0..=64).all(|at| !is_buried(self, curve.point_at(curve.length() * f64::from(at) / 64.0)))
        };
        curves.retain(is_visible);
        let mut is_kept = memory::collect(corners.iter().map(|corner| !is_buried(self, corner.point)))?;
        curves.iter().flat_map(|curve| curve.ends).flatten().for_each(|end| is_kept[end as usize] = true);
        let kept = memory::collect((0..corners.len() as u32).filter(|&at| is_kept[at as usize]))?;
        *corners = memory::collect(kept.iter().map(|&at| Corner {
            patches: Vec::new(),
            fans: None,
            ..corners[at as usize]
        }))?;
        for curve in curves {
            curve.seam.patches.clear();
            curve.ends =
                curve.ends.map(|ends| ends.map(|end| kept.partition_point(|&other| other < end) as u32));
        }
        Ok(())
    }
}
