//! How the triangles of a surface hang together, and what they enclose.

use rustc_hash::FxHashMap;

use super::Mesh;
use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::geometry::sets::Sets;
use crate::geometry::vector::{cross_3d, dot, sub};
use crate::memory;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Topology {
    /// Parts that share no point.
    pub(super) components: usize,
    /// Of the triangles, their edges and their points.
    pub(super) euler_characteristic: i64,
    /// Edges of one triangle.
    pub(super) open_edges: usize,
    /// Edges of more than two.
    pub(super) non_manifold_edges: usize,
    /// Points whose triangles are not all joined by the edges at the point.
    pub(super) pinched_points: usize,
    /// If the surface is closed. It is negative if the triangles face inwards.
    pub(super) enclosed_volume: Option<f64>,
}

impl Mesh {
    /// The topology of a surface, which need not be valid.
    pub(super) fn topology(&self) -> Result<Topology> {
        let (index, nodes) = (self.side_index::<2>()?, self.elements(Kind::Triangles));
        let (weights, points) = (self.outward_weights()?, self.count(Kind::Points));
        // A fan is a set of corners, which are places in `nodes`.
        let (mut parts, mut fans) = (Sets::new(points)?, Sets::new(nodes.len())?);
        let (mut topology, mut edges, mut is_closed) = (Topology::default(), 0, true);
        for (ends, sides) in index.groups() {
            edges += 1;
            topology.open_edges += usize::from(sides.len() == 1);
            topology.non_manifold_edges += usize::from(sides.len() > 2);
            parts.join(ends[0], ends[1]);
            let (mut balance, mut last) = (0, None);
            for side in sides.labels() {
                let (cell, weight) = (side / 4, i64::from(weights[side as usize / 4]));
                let [from, to] = [1, 2].map(|step| 3 * cell + (side % 4 + step) % 3);
                let (corners, weight) = if nodes[from as usize] == ends[0] {
                    ([from, to], weight)
                } else {
                    ([to, from], -weight)
                };
                if ends[0] != ends[1] {
                    balance += weight;
                }
                if let Some([low, high]) = last.replace(corners) {
                    fans.join(low, corners[0]);
                    fans.join(high, corners[1]);
                }
            }
            is_closed &= balance == 0;
        }
        let mut fan_counts = memory::filled(points, 0u32)?;
        fans.leaders().for_each(|corner| fan_counts[nodes[corner] as usize] += 1);
        let used = fan_counts.iter().filter(|&&count| count > 0).count();
        Ok(Topology {
            components: parts.leaders().filter(|&point| fan_counts[point] > 0).count(),
            euler_characteristic: (used + self.cell_count()) as i64 - edges,
            pinched_points: fan_counts.iter().filter(|&&count| count > 1).count(),
            enclosed_volume: is_closed.then(|| self.volume_behind(&weights)),
            ..topology
        })
    }

    /// For each triangle, 1 if it faces the outside, -1 if it turns its back to it, and 0 if it lies
    /// between two materials. Only a sampling of shapes knows of any but the first.
    fn outward_weights(&self) -> Result<Vec<i8>> {
        let mut by_marker = FxHashMap::default();
        memory::reserve_entries(&mut by_marker, self.interfaces().len())?;
        for &[marker, behind, before] in self.interfaces() {
            by_marker.insert(marker, i8::from(behind != 0) - i8::from(before != 0));
        }
        memory::collect(
            self.markers(Kind::Triangles).iter().map(|marker| *by_marker.get(marker).unwrap_or(&1)),
        )
    }

    /// By the divergence theorem, about a point of the surface, as a survey's offset would cancel.
    fn volume_behind(&self, weights: &[i8]) -> f64 {
        let origin = self.complex.spatial(self.triangles()[0][0]);
        let cones = self.triangles().iter().zip(weights).map(|(&nodes, &weight)| {
            let [a, b, c] = self.places(nodes);
            f64::from(weight) * dot(sub(a, origin), cross_3d(sub(b, a), sub(c, a)))
        });
        cones.sum::<f64>() / 6.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::{Bound, Cause, Unmet};

    /// Two tetrahedra of volume 1/6 on one base, which has the marker 3.
    fn two_materials() -> Mesh {
        let mut mesh = Mesh::new(3).unwrap();
        let points = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, -1.0]];
        mesh.add_points(points.as_flattened(), None).unwrap();
        let triangles = [[0, 1, 3], [1, 2, 3], [2, 0, 3], [0, 1, 4], [1, 2, 4], [2, 0, 4], [0, 1, 2]];
        mesh.add_elements(Kind::Triangles, triangles.as_flattened(), Some(&[1, 1, 1, 2, 2, 2, 3])).unwrap();
        mesh
    }

    #[test]
    fn interfaces_give_the_volume_of_all_materials() {
        let mut mesh = two_materials();
        assert_eq!(mesh.topology().unwrap().enclosed_volume, None);
        mesh.history.interfaces = vec![[1, 7, 0], [2, 0, 8], [3, 8, 7]];
        assert_eq!(mesh.topology().unwrap().enclosed_volume, Some(1.0 / 3.0));
    }

    #[test]
    fn unmet_bounds_name_triangles_until_there_are_tetrahedra() {
        let mut mesh = two_materials();
        mesh.history.unmet.push(Unmet { cell: 6, bound: Bound::Distance, cause: Cause::Unreachable });
        let text = mesh.report().unwrap().to_string();
        assert!(text.contains("1 triangle misses the distance bound"), "{text}");
        assert!(text.contains("(first at 0.333333333, 0.333333333, 0)"), "{text}");
        mesh.add_elements(Kind::Tetrahedra, &[0, 1, 2, 3], None).unwrap();
        assert!(!mesh.report().unwrap().to_string().contains("misses"));
    }
}
