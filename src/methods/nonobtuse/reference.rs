//! The given surface: its components, which way they face, and its nearest points.

use super::lines::{passage, side};
use crate::domain::Domain;
use crate::elevate::Wires;
use crate::error::{Result, refuse};
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::sets::Sets;
use crate::geometry::tetrahedron::{face_centroid, six_volumes};
use crate::geometry::vector::{
    Point3, advance, distance, dot, lerp, nearest_in_triangle, normal, sub, triangle_distance, unit,
};
use crate::kernel::Vertex;
use crate::mesh::NONE;
use crate::options::Settings;
use crate::restricted::orient;
use crate::solid::{Soup, edges_of};
use crate::{memory, watch};

/// A walk towards the nearest triangle gives way to the tree after so many steps.
const LONGEST_WALK: usize = 8;
/// A triangle faces away from a direction if their cosine is below this.
const AVERTED: f64 = -0.3;

/// Triangles that hang together by edges which only two of them have.
#[derive(Clone, Copy, Default)]
pub(super) struct Component {
    pub(super) first: u32,
    pub(super) is_open: bool,
    /// A place where it passes through itself or another.
    pub(super) tangle: Option<Point3>,
    /// Unless it touches something along an edge.
    pub(super) characteristic: Option<i64>,
}

pub(super) struct Reference {
    pub(super) soup: Soup,
    /// Of each triangle. Those of a closed component face away from what it encloses.
    pub(super) corners: Vec<[Point3; 3]>,
    pub(super) normals: Vec<Point3>,
    /// The triangle behind the edge that starts at each corner.
    pub(super) neighbours: Vec<[u32; 3]>,
    pub(super) components: Vec<Component>,
    /// For each triangle, its component.
    pub(super) numbers: Vec<u32>,
    pub(super) tree: BoxTree,
    pub(super) borders: Wires,
    pub(super) border_ends: Vec<[Vertex; 2]>,
    pub(super) bounds: [Point3; 2],
}

/// The point of a triangle that is nearest to another.
pub(super) fn foot_on(corners @ [a, b, c]: [Point3; 3], point: Point3) -> Point3 {
    let [_, u, v] = nearest_in_triangle(point, corners);
    advance(advance(a, u, sub(b, a)), v, sub(c, a))
}

impl Reference {
    pub(super) fn of(domain: &Domain, settings: &Settings) -> Result<Self> {
        let (mut soup, tangles) = Soup::with_tangles(domain, settings)?;
        if soup.triangles.is_empty() {
            refuse!(
                Geometry,
                "none of the triangles and facets has an area, so there is no surface to remesh"
            );
        }
        let (blades, count) = (orient(&mut soup)?, soup.triangles.len());
        let runs = || blades.chunk_by(|a, b| a.0 == b.0);
        let start = |blade: u32| soup.triangles[blade as usize / 3].corners[blade as usize % 3];
        let next = |blade: u32| blade / 3 * 3 + (blade + 1) % 3;
        let (mut sheets, mut fans) = (Sets::new(count)?, Sets::new(3 * count)?);
        let mut neighbours = memory::filled(count, [NONE; 3])?;
        watch::for_each(runs(), |run| match *run {
            [(_, a), (_, b)] if start(a) != start(b) => {
                sheets.join(a / 3, b / 3);
                for [own, other] in [[a, b], [b, a]] {
                    neighbours[own as usize / 3][own as usize % 3] = other / 3;
                    fans.join(own, next(other));
                }
            }
            _ => {}
        })?;

        let (mut numbers, mut components) = (memory::filled(count, 0)?, Vec::new());
        for at in 0..count as u32 {
            watch::tick(at as usize)?;
            let first = sheets.find(at);
            numbers[at as usize] =
                if first == at { components.len() as u32 } else { numbers[first as usize] };
            if first == at {
                let component = Component { first, characteristic: Some(0), ..Component::default() };
                memory::push(&mut components, component)?;
            }
        }
        let number = |blade: u32| numbers[blade as usize / 3] as usize;
        let corners_and_faces = fans.leaders().chain((0..3 * count).step_by(3));
        let gains = corners_and_faces.map(|blade| (blade as u32, 1));
        watch::for_each(gains.chain(runs().map(|run| (run[0].1, -1))), |(blade, gain)| {
            components[number(blade)].characteristic.iter_mut().for_each(|sum| *sum += gain);
        })?;
        let mut border_ends = Vec::new();
        for run in runs() {
            if let [(ends, blade)] = *run {
                components[number(blade)].is_open = true;
                memory::push(&mut border_ends, ends)?;
            } else if neighbours[run[0].1 as usize / 3][run[0].1 as usize % 3] == NONE {
                let mut ways =
                    memory::collect(run.iter().map(|&(ends, blade)| {
                        (number(blade), if start(blade) == ends[0] { 1 } else { -1 })
                    }))?;
                ways.sort_unstable();
                for own in ways.chunk_by(|a, b| a.0 == b.0) {
                    components[own[0].0].characteristic = None;
                    if own.iter().map(|way| way.1).sum::<i32>() != 0 {
                        return refuse_edge(&soup, run[0].0, run.len());
                    }
                }
            }
        }

        let corners =
            memory::collect(soup.triangles.iter().map(|triangle| soup.positions(triangle.corners)))?;
        let mut reference = Self {
            tree: BoxTree::new(corners.iter().map(|&triangle| Bounds::of(triangle, 0.0)))?,
            normals: memory::collect(corners.iter().map(|&triangle| unit(normal(triangle))))?,
            borders: Wires::new(memory::collect(border_ends.iter().map(|&ends| soup.positions(ends)))?)?,
            bounds: Bounds::of(corners.as_flattened().iter().copied(), 0.0).corners(),
            soup,
            corners,
            neighbours,
            components,
            numbers,
            border_ends,
        };
        for (step, tangle) in tangles.into_iter().enumerate() {
            watch::tick(step)?;
            let number = reference.numbers[reference.nearest(face_centroid(tangle)) as usize];
            reference.components[number as usize].tangle = Some(face_centroid(tangle));
        }
        reference.face_outwards().map(|()| reference)
    }

    /// Turns each closed component outwards, and then inwards again if it is the wall of a cavity.
    fn face_outwards(&mut self) -> Result<()> {
        let mut volumes = memory::filled(self.components.len(), 0.0)?;
        watch::for_each(self.corners.iter().zip(&self.numbers), |(&[a, b, c], &number)| {
            let apex = self.corners[self.components[number as usize].first as usize][0];
            volumes[number as usize] += six_volumes([apex, a, b, c]);
        })?;
        self.turn_over(&memory::collect(volumes.iter().map(|&volume| volume < 0.0))?)?;
        let mut are_cavities = memory::with_capacity(volumes.len())?;
        for (component, number) in self.components.iter().zip(0..) {
            watch::tick(16 * number as usize)?;
            let point = face_centroid(self.corners[component.first as usize]);
            are_cavities.push(component.tangle.is_none() && self.winding(point, number)? % 2 != 0);
        }
        self.turn_over(&are_cavities)
    }

    fn turn_over(&mut self, chosen: &[bool]) -> Result<()> {
        watch::for_each(0..self.corners.len(), |at| {
            if chosen[self.numbers[at] as usize] && !self.component(at as u32).is_open {
                self.soup.triangles[at].corners.swap(1, 2);
                self.corners[at].swap(1, 2);
                self.neighbours[at].swap(0, 2);
                self.normals[at] = self.normals[at].map(|x| -x);
            }
        })
    }

    pub(super) fn component(&self, triangle: u32) -> &Component {
        &self.components[self.numbers[triangle as usize] as usize]
    }

    /// How often the closed components, but for one, wind around a point.
    pub(super) fn winding(&self, point: Point3, skipped: u32) -> Result<i32> {
        let (mut winding, end) = (0, [self.bounds[1][0].max(point[0]), point[1], point[2]]);
        self.tree.overlapping(&Bounds::of([point, end], 0.0), |at| {
            if self.numbers[at] != skipped && !self.component(at as u32).is_open {
                let way = passage(self.corners[at], 0, point);
                winding += if way != 0 && side(self.corners[at], point) != way { way } else { 0 };
            }
            Ok(())
        })?;
        Ok(winding)
    }

    /// Whether a point of a triangle is inside a solid on both its sides, so that it is no part of the outside.
    pub(super) fn is_buried(&self, triangle: u32, point: Point3) -> Result<bool> {
        let (component, at) = (self.component(triangle), triangle as usize);
        if component.tangle.is_none() || component.is_open {
            return Ok(false);
        }
        let inner = lerp(point, face_centroid(self.corners[at]), 1e-3);
        let step = (1e-9 * distance(self.bounds[0], self.bounds[1])).max(1e-15);
        let is_inside = |step| Ok(self.winding(advance(inner, step, self.normals[at]), NONE)? != 0);
        Ok(is_inside(step)? && is_inside(-step)?)
    }

    pub(super) fn nearest(&self, point: Point3) -> u32 {
        self.search(point, [0.0; 3], 0.0, 0)
    }

    /// The nearest triangle, where one that faces away from a direction counts as farther by a `handicap`.
    fn search(&self, point: Point3, facing: Point3, handicap: f64, hint: u32) -> u32 {
        let handicap = |at: usize| if dot(self.normals[at], facing) < AVERTED { handicap } else { 0.0 };
        let cost = |at: usize| triangle_distance(point, self.corners[at]) + handicap(at);
        let mut best = (cost(hint as usize), hint);
        self.tree.search(point, best.0, |at| {
            if dot(self.normals[at], sub(point, self.corners[at][0])).abs() + handicap(at) < best.0 {
                let cost = cost(at);
                best = if cost < best.0 { (cost, at as u32) } else { best };
            }
            best.0
        });
        best.1
    }

    /// A triangle that is straight above or below a point, with the point's height, if a short walk finds one.
    pub(super) fn walk(&self, point: Point3, mut triangle: u32) -> Option<(u32, f64)> {
        for _ in 0..LONGEST_WALK {
            let (corners @ [a, b, c], facing) =
                (self.corners[triangle as usize], self.normals[triangle as usize]);
            let depths = [[a, b], [b, c], [c, a]].map(|[from, to]| dot(facing, normal([from, to, point])));
            let exit = (1..3).fold(0, |best, at| if depths[at] < depths[best] { at } else { best });
            if depths[exit] >= 0.0 && facing != [0.0; 3] {
                return Some((triangle, dot(facing, sub(point, corners[0]))));
            }
            triangle = Some(self.neighbours[triangle as usize][exit]).filter(|&next| next != NONE)?;
        }
        None
    }

    /// The triangle and the place that a point of a mesh stands for, where the mesh faces some way and has edges of
    /// about some length. The two sides of a thin part are told apart by the way that they face.
    pub(super) fn foot(&self, point: Point3, facing: Point3, length: f64, hint: u32) -> (u32, Point3) {
        if let Some((triangle, height)) = self.walk(point, hint) {
            let normal = self.normals[triangle as usize];
            if height.abs() < 0.5 * length && dot(normal, facing) > 0.7 {
                return (triangle, advance(point, -height, normal));
            }
        }
        let triangle = self.search(point, facing, 0.5 * length, hint);
        (triangle, foot_on(self.corners[triangle as usize], point))
    }

    /// Whether a point is within a distance of the surface. The hint becomes a triangle near it.
    pub(super) fn is_near(&self, point: Point3, limit: f64, hint: &mut u32) -> bool {
        let walked = self.walk(point, *hint).filter(|(_, height)| height.abs() <= limit);
        *hint = walked.map_or_else(|| self.search(point, [0.0; 3], 0.0, *hint), |walked| walked.0);
        walked.is_some() || triangle_distance(point, self.corners[*hint as usize]) <= limit
    }

    /// The edges of a triangle at which the surface bends or ends, unless an earlier triangle has them. Each has the
    /// cosine of the bend, which is -1 at an end.
    pub(super) fn bends(&self, triangle: usize) -> impl Iterator<Item = ([Point3; 2], f64)> {
        let edges =
            edges_of(self.soup.triangles[triangle].corners).into_iter().zip(self.neighbours[triangle]);
        edges.filter(move |&(_, other)| other as usize > triangle).filter_map(move |(ends, other)| {
            let cosine =
                self.normals.get(other as usize).map_or(-1.0, |&other| dot(other, self.normals[triangle]));
            (cosine < 1.0 - 1e-9).then(|| (self.soup.positions(ends), cosine))
        })
    }
}

fn refuse_edge<T>(soup: &Soup, ends: [Vertex; 2], triangles: usize) -> Result<T> {
    let [from, to] = soup.positions(ends).map(|end| end.map(|x| x * soup.frame.outward));
    let fault = if triangles == 2 { "is one-sided, with a seam" } else { "branches" };
    refuse!(
        Unsupported,
        "the surface {fault} at the edge from {from:?} to {to:?}, which has {triangles} triangles, and \
         method=nonobtuse needs a manifold with two sides; remesh its sheets one by one, or use another method"
    )
}
