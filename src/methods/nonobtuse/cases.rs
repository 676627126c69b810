//! The nonobtuse triangles within one cube.
//!
//! Li (2006) draws 21 cases. Here each is found by a search when it is first met. Corner `c` of the cube has the bits
//! of `c` as its coordinates, and face `2 * axis + side` lies across an axis.

use std::array::from_fn;

use super::lines::others;
use super::region::is_within_bounds;

/// A point of the cube, in eighths of its side.
pub(super) type Place = [i32; 3];

/// A disc of the surface.
#[derive(Clone)]
pub(super) struct Disc {
    /// The edges whose midpoints are its rim, counter-clockwise. Each has its lower corner and its axis.
    pub(super) rim: Vec<(usize, usize)>,
    /// The points from which a fan to the rim has good angles and lies in no face.
    pub(super) hubs: Vec<Place>,
}

pub(super) fn midpoint((corner, axis): (usize, usize)) -> Place {
    from_fn(|own| if own == axis { 4 } else { 8 * (corner >> own & 1) as i32 })
}

/// The corners of a face from its lowest, counter-clockwise as seen from outside.
pub(super) fn corners_of(face: usize) -> [usize; 4] {
    let (lowest, [u, v]) = ((face % 2) << (face / 2), others(face / 2).map(|axis| 1 << axis));
    if face % 2 == 1 { [0, u, u + v, v] } else { [0, v, u + v, u] }.map(|step| lowest + step)
}

/// The discs that part the corners in `inside` from the others, and face those.
///
/// A face whose corners alternate joins two opposite ones: those with its lowest if it has its bit in `joins`.
pub(super) fn discs(inside: u8, joins: u8) -> Vec<Disc> {
    let is_inside = |corner: usize| inside >> corner & 1 == 1;
    let mut arcs = Vec::new();
    for face in 0..6 {
        let corners = corners_of(face);
        let ends = |side: usize| [corners[side % 4], corners[(side + 1) % 4]];
        let edge = |[from, to]: [usize; 2]| (from.min(to), (from ^ to).trailing_zeros() as usize);
        let steps = if (joins >> face & 1 == 1) == is_inside(corners[0]) { [3, 2, 1] } else { [1, 2, 3] };
        for entry in (0..4).filter(|&side| ends(side).map(is_inside) == [false, true]) {
            let exit = steps
                .map(|step| ends(entry + step))
                .into_iter()
                .find(|ends| ends.map(is_inside) == [true, false]);
            arcs.extend(exit.map(|exit| [edge(ends(entry)), edge(exit)]));
        }
    }
    let mut discs = Vec::new();
    while let Some(arc) = arcs.pop() {
        let (mut rim, mut end) = (vec![arc[0]], arc[1]);
        while let Some(at) = arcs.iter().position(|arc| arc[0] == end) {
            rim.push(end);
            end = arcs.swap_remove(at)[1];
        }
        let mut disc = Disc { hubs: Vec::new(), rim };
        disc.hubs = disc.rim.iter().map(|&edge| midpoint(edge)).filter(|&hub| disc.suits(hub)).collect();
        discs.push(disc);
    }
    // The others take the centre. If two need it, each steps back towards its own rim.
    let is_shared = discs.iter().filter(|disc| disc.hubs.is_empty()).count() > 1;
    for disc in discs.iter_mut().filter(|disc| disc.hubs.is_empty()) {
        let lean = |axis: usize| disc.rim.iter().map(|&edge| midpoint(edge)[axis] - 4).sum::<i32>().signum();
        disc.hubs = vec![from_fn(|axis| 4 + if is_shared { lean(axis) } else { 0 })];
    }
    discs
}

impl Disc {
    /// The edges of the rim that make a triangle with a hub, by their places in it.
    pub(super) fn fan(&self, hub: Place) -> impl Iterator<Item = [usize; 2]> {
        let sides = (0..self.rim.len()).map(|at| [at, (at + 1) % self.rim.len()]);
        sides.filter(move |ends| ends.iter().all(|&end| midpoint(self.rim[end]) != hub))
    }

    fn suits(&self, hub: Place) -> bool {
        let triangles = self.fan(hub).map(|ends| ends.map(|end| midpoint(self.rim[end])));
        let shares_face = |other: Place| (0..3).any(|axis| hub[axis] == other[axis] && hub[axis] != 4);
        let on_faces = self.rim.iter().filter(|&&edge| shares_face(midpoint(edge))).count();
        let is_good =
            |[a, b]: [Place; 2]| is_within_bounds([hub, a, b].map(|place| place.map(f64::from)), 1.0);
        on_faces == 3 && { triangles }.all(is_good)
    }

    /// The hub for a cube whose coordinates have these lowest bits.
    ///
    /// Where all rectangles of a flat region are halved the same way, no point can move along it without making an
    /// angle obtuse. In a herringbone, every other row is free to slide until the triangles are acute.
    pub(super) fn hub(&self, parities: [i32; 3]) -> Place {
        let [a, b, c, _] = self.hubs[..] else { return self.hubs[0] };
        let is_step =
            |axis: &usize| [[a, b], [b, c]].iter().any(|[from, to]| (from[*axis] - to[*axis]).abs() == 8);
        let along = (0..3).find(is_step).unwrap_or(0);
        let [u, v] = others(along);
        let is_slanted = [u, v].iter().all(|&axis| a[axis] != c[axis]);
        let is_odd = |hub: &Place| {
            if is_slanted {
                hub[u] == 4
            } else {
                (parities[u] + parities[v] + hub[u] / 8 + hub[v] / 8) % 2 == 1
            }
        };
        self.hubs.iter().copied().find(|hub| hub[along] == 0 && is_odd(hub)).unwrap_or(a)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solid::triangles_meet;

    #[test]
    fn every_pattern_has_good_triangles_that_do_not_meet() {
        for inside in 0..=255u8 {
            let is_inside = |corner: usize| inside >> corner & 1 == 1;
            let alternates = |&face: &usize| {
                corners_of(face).windows(2).all(|pair| is_inside(pair[0]) != is_inside(pair[1]))
            };
            let doubtful: u8 = (0..6).filter(alternates).map(|face| 1 << face).sum();
            let edges = (0..8).flat_map(|corner| (0..3).map(move |axis| (corner, axis)));
            let cut = Vec::from_iter(
                edges.filter(|&(corner, axis)| is_inside(corner) != is_inside(corner | 1 << axis)),
            );
            for joins in (0..64).filter(|joins| joins & !doubtful == 0) {
                let discs = discs(inside, joins);
                let mut rims = Vec::from_iter(discs.iter().flat_map(|disc| disc.rim.clone()));
                rims.sort_unstable();
                assert_eq!(rims, cut);
                for parities in [[0, 0, 0], [1, 0, 0], [0, 1, 0]] {
                    let mut triangles = Vec::new();
                    for disc in &discs {
                        let hub = disc.hub(parities);
                        let places =
                            disc.fan(hub).map(|[a, b]| [hub, midpoint(disc.rim[a]), midpoint(disc.rim[b])]);
                        triangles.extend(places.map(|places| places.map(|place| place.map(f64::from))));
                    }
                    for (at, &triangle) in triangles.iter().enumerate() {
                        assert!(is_within_bounds(triangle, 1.0), "{inside} {joins}: {triangle:?}");
                        assert!(
                            triangles[..at].iter().all(|&other| !triangles_meet(triangle, other)),
                            "{inside} {joins}"
                        );
                    }
                }
            }
        }
    }
}
