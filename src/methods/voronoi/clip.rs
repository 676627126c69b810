//! The part of a triangle that is nearest to one site.
//!
//! The squared distances from the corners to a site are rounded once, and are then the heights of a linear function.
//! The diagram is the exact lower envelope of those, so all cells and all triangles agree, whatever the ties.
//! The places of the polygon's corners decide only which sites are too far to matter.

use crate::error::Result;
use crate::geometry::exact;
use crate::geometry::predicates::{Fence, Heights, is_lower};
use crate::geometry::vector::{Point3, advance, cross_3d, distance_squared, lerp, magnitude, norm, sub};
use crate::memory;

/// Rounding changes a height, and so seems to move a site, by less than this share of the farthest corner's distance.
/// That is the root of 45 units in the last place.
const NOISE: f64 = 1e-7;
/// Two fences whose sine is about this or less are crossed in exact arithmetic, so that no corner is off by the noise.
const PARALLEL: f64 = 1e-6;

/// A side of the polygon, and the corner at which it starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    pub(super) fence: Fence,
    /// From the site.
    pub(super) start: Point3,
    /// No site that is farther from the own than this cuts the corner off: the security radius of Lévy and
    /// Bonneel ("Variational anisotropic surface meshing with Voronoi parallel linear enumeration", 2013).
    pub(super) reach: f64,
    is_cut: bool,
}

pub(super) struct Polygon {
    /// Counter-clockwise.
    pub(super) sides: Vec<Side>,
    corners: [Point3; 3],
    site: Point3,
    own: Heights,
    noise: f64,
}

impl Polygon {
    pub(super) fn new() -> Self {
        let own = Heights { number: 0, values: [0.0; 3] };
        Self { sides: Vec::new(), corners: [[0.0; 3]; 3], site: [0.0; 3], own, noise: 0.0 }
    }

    /// Starts again with a whole triangle.
    pub(super) fn reset(&mut self, corners: [Point3; 3], number: u32, site: Point3) {
        (self.corners, self.site) = (corners, site);
        self.own = self.heights(number, site);
        self.noise = NOISE * magnitude(self.own.values).sqrt();
        self.sides.clear();
        for (at, corner) in corners.into_iter().enumerate() {
            self.sides.push(self.side(Fence::Edge(at), sub(corner, site)));
        }
    }

    #[inline]
    pub(super) fn heights(&self, number: u32, site: Point3) -> Heights {
        let [a, b, c] = self.corners;
        Heights {
            number,
            values: [distance_squared(a, site), distance_squared(b, site), distance_squared(c, site)],
        }
    }

    #[inline]
    fn side(&self, fence: Fence, start: Point3) -> Side {
        Side { fence, start, reach: 2.0 * norm(start) + self.noise, is_cut: false }
    }

    /// Where a rival's fence crosses another, from the site.
    fn crossing(&self, rival: &Heights, fence: &Fence) -> Point3 {
        let (u, offset) = (sub(rival.values, self.own.values), |at: usize| sub(self.corners[at], self.site));
        match *fence {
            Fence::Edge(from) => {
                let [near, far] = [u[from].abs(), u[(from + 1) % 3].abs()];
                lerp(offset(from), offset((from + 1) % 3), near / (near + far + f64::MIN_POSITIVE))
            }
            Fence::Rival(other) => {
                let v = sub(other.values, self.own.values);
                let mut weights = cross_3d(u, v);
                if magnitude(weights) <= PARALLEL * magnitude(u) * magnitude(v) + 1e-290 {
                    weights = exact::normal([self.own.values, rival.values, other.values]);
                }
                let [a, b, c] = [weights[0].abs(), weights[1].abs(), weights[2].abs()];
                let (first, scale) = (offset(0), 1.0 / (a + b + c + f64::MIN_POSITIVE));
                advance(advance(first, b * scale, sub(offset(1), first)), c * scale, sub(offset(2), first))
            }
        }
    }

    #[inline]
    fn before(&self, at: usize) -> usize {
        if at == 0 { self.sides.len() - 1 } else { at - 1 }
    }

    /// Whether another site is nearer to a corner.
    #[inline]
    pub(super) fn loses(&self, at: usize, other: &Heights) -> bool {
        let fences = [&self.sides[self.before(at)].fence, &self.sides[at].fence];
        let is_tied = |fence: &Fence| matches!(fence, Fence::Rival(rival) if rival.number == other.number);
        !(other.number == self.own.number || is_tied(fences[0]) || is_tied(fences[1]))
            && is_lower(other, &self.own, fences)
    }

    /// Takes away what is nearer to another site. The result is false if that is too far, as are then all farther ones.
    pub(super) fn clip(&mut self, number: u32, site: Point3) -> Result<bool> {
        let square = distance_squared(site, self.site);
        if self.sides.iter().all(|side| side.reach * side.reach < square) {
            return Ok(false);
        }
        let (other, count, mut lost) = (self.heights(number, site), self.sides.len(), 0);
        if (0..3).all(|at| other.values[at] > self.own.values[at]) {
            return Ok(true);
        }
        for at in 0..count {
            let reach = self.sides[at].reach;
            self.sides[at].is_cut = reach * reach >= square && self.loses(at, &other);
            lost += usize::from(self.sides[at].is_cut);
        }
        if lost == count {
            self.sides.clear();
            return Ok(false);
        }
        // The polygon is convex, so the corners that it loses are in a row.
        let is_first_kept = |&at: &usize| !self.sides[at].is_cut && self.sides[self.before(at)].is_cut;
        let Some(first) = (0..count).find(is_first_kept) else { return Ok(true) };
        self.sides.rotate_left(first);
        let (left, entered) = (self.sides[count - lost - 1].fence, self.sides[count - 1].fence);
        let new = [
            self.side(Fence::Rival(other), self.crossing(&other, &left)),
            self.side(entered, self.crossing(&other, &entered)),
        ];
        self.sides.truncate(count - lost);
        memory::append(&mut self.sides, &new)?;
        Ok(true)
    }

    /// Clips by a site to which a corner is known to be lost, and says whether anything is left.
    pub(super) fn cut_off(&mut self, at: usize, number: u32, site: Point3) -> Result<bool> {
        self.sides[at].reach = f64::INFINITY;
        self.clip(number, site)
    }

    /// A ball that holds every site that may be nearer to a corner than the own is.
    pub(super) fn ball(&self, at: usize) -> (Point3, f64) {
        let start = self.sides[at].start;
        let centre = advance(self.site, 1.0, start);
        (centre, norm(start) + self.noise + 4.0 * f64::EPSILON * magnitude(centre))
    }
}
