//! The measures of a region, and the places of its vertices.

use super::model::{Across, Role};
use super::pieces::{Limit, Piece, Pieces, Step};
use crate::geometry::vector::{
    Point3, advance, distance, distance_squared, lerp, nearest_in_triangle, norm, normal, projection, sub,
    unit,
};
use crate::kernel::Vertex;

/// A vertex keeps this share of its stretch of a line from the ends of that, unless its site is nearer to the line.
const MARGIN: f64 = 0.15;
/// A site is on a region if it is within this share of the region's radius.
const ON: f64 = 1e-6;

/// A point, its distance from the site, and a face of the region that is at or near it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Far {
    pub(super) point: Point3,
    pub(super) radius: f64,
    pub(super) face: u32,
}

impl Far {
    pub(super) fn offer(&mut self, point: Point3, site: Point3, face: u32) {
        if distance_squared(point, site) >= self.radius * self.radius {
            *self = Self { point, radius: distance(point, site), face };
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Measures {
    /// The mean of the unit normals.
    pub(super) facing: Point3,
    centroid: Point3,
    /// Of all its points, and of those on lines.
    pub(super) farthest: Far,
    pub(super) farthest_on_line: Far,
    pub(super) is_disc: bool,
    /// How often it goes right round a corner, as at the tip of a cone; and the last of those.
    pub(super) tips: usize,
    pub(super) tip: Option<Vertex>,
}

/// The point of a triangle that is nearest to another. Coordinates that the corners share stay exact.
fn onto(point: Point3, corners @ [a, b, c]: [Point3; 3]) -> Point3 {
    let [_, u, v] = nearest_in_triangle(point, corners);
    advance(advance(a, u, sub(b, a)), v, sub(c, a))
}

impl Pieces<'_> {
    fn fan(&self, piece: Piece) -> impl Iterator<Item = [Point3; 3]> {
        let starts = &self.starts[piece.sides()];
        starts[1..].windows(2).map(|pair| [starts[0], pair[0], pair[1]])
    }

    pub(super) fn measure(&self, members: &[(u32, Piece)]) -> Measures {
        let (site, mut measures) = (self.sites[members[0].1.site as usize], Measures::default());
        // The outline has as many corners as sides, so only the inside counts for the Euler characteristic.
        let (mut twice_characteristic, mut mass, mut moment) = (0i64, f64::MIN_POSITIVE, [0.0; 3]);
        for &(_, piece) in members {
            let face = &self.model.faces[piece.face as usize];
            twice_characteristic += 2;
            for side in piece.sides() {
                let next = piece.after(side);
                measures.farthest.offer(self.starts[side], site, piece.face);
                match self.across((piece, side)) {
                    Some(Across::Blade(_)) => twice_characteristic -= 1,
                    Some(Across::Strand(_)) => {
                        measures.farthest_on_line.offer(self.starts[side], site, piece.face);
                        measures.farthest_on_line.offer(self.starts[next], site, piece.face);
                    }
                    None => continue,
                }
                if let Limit::Edge(corner) = self.limits[next]
                    && face.is_hub[usize::from(corner)]
                {
                    twice_characteristic += 2;
                    let vertex = face.corners[usize::from(corner)];
                    if self.model.roles[vertex.index()] != Role::Plain {
                        (measures.tips, measures.tip) = (measures.tips + 1, Some(vertex));
                    }
                }
            }
            let facing = unit(normal(self.model.places(piece.face as usize)));
            for corners in self.fan(piece) {
                let weight = norm(normal(corners));
                measures.facing = advance(measures.facing, weight, facing);
                moment =
                    corners.iter().fold(moment, |sum, &corner| advance(sum, weight / 3.0, sub(corner, site)));
                mass += weight;
            }
        }
        Measures {
            facing: measures.facing.map(|x| x / mass),
            centroid: advance(site, 1.0, moment.map(|x| x / mass)),
            is_disc: twice_characteristic == 2,
            ..measures
        }
    }

    /// The vertex of a region that meets no line: its site if that is on it, or else its point nearest to its centroid.
    pub(super) fn place_inside(&self, members: &[(u32, Piece)], measures: &Measures) -> Point3 {
        let nearest = |target: Point3| {
            let mut best = (f64::INFINITY, target, members[0].1.face);
            for &(_, piece) in members {
                for point in self.fan(piece).map(|corners| onto(target, corners)) {
                    if distance_squared(point, target) < best.0 {
                        best = (distance_squared(point, target), point, piece.face);
                    }
                }
            }
            best
        };
        let own = nearest(self.sites[members[0].1.site as usize]);
        let (_, point, face) =
            if own.0.sqrt() <= ON * measures.farthest.radius { own } else { nearest(measures.centroid) };
        onto(point, self.model.places(face as usize))
    }

    /// The vertex of a stretch of a line: the foot of the site, so that those on lines side by side are opposite.
    pub(super) fn place_on_line(&self, stretch: &[Step]) -> Point3 {
        let site = self.sites[stretch[0].0.site as usize];
        let ends = |&(piece, side): &Step| [self.starts[side], self.starts[piece.after(side)]];
        let (mut length, mut gap, mut foot) = (0.0, f64::INFINITY, 0.0);
        for [from, to] in stretch.iter().map(ends) {
            let share = projection(site, from, to).clamp(0.0, 1.0);
            let own = distance(site, lerp(from, to, share));
            if own < gap {
                (gap, foot) = (own, length + share * distance(from, to));
            }
            length += distance(from, to);
        }
        let margin = gap.min(MARGIN * length);
        let (mut left, mut at) = (foot.max(margin).min(length - margin), 0);
        while let [from, to] = ends(&stretch[at])
            && left > distance(from, to)
            && at + 1 < stretch.len()
        {
            (left, at) = (left - distance(from, to), at + 1);
        }
        let ([from, to], (piece, side)) = (ends(&stretch[at]), stretch[at]);
        let point = advance(from, left, unit(sub(to, from)));
        let Limit::Edge(edge) = self.limits[side] else { return point };
        let [a, b] = [edge, (edge + 1) % 3].map(|at| self.model.places(piece.face as usize)[usize::from(at)]);
        lerp(a, b, projection(point, a, b).clamp(0.0, 1.0))
    }
}
