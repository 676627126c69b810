//! Mending the ordinary mess of a surface: triangles of no area, hairline seams, vertices that lie
//! on edges or facets which do not list them, and repeats.

use rustc_hash::FxHashMap;

use super::store::{Face, edges_of, undirected};
use super::surface::{Surface, Triangle, Wire};
use crate::domain::{Item, Source};
use crate::error::{Result, refuse};
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::frame::rounding;
use crate::geometry::vector::{
    Point3, distance, dot, lerp, magnitude, norm, normal, projection, segment_distance, sub,
};
use crate::kernel::Vertex;
use crate::memory;
use crate::options::Settings;
use crate::sorting;
use crate::watch;

/// A split can leave a new triangle of no area, so mending repeats, up to this many times.
const ROUNDS: usize = 8;

type Edge = [Vertex; 2];

impl Surface {
    pub(super) fn mend(&mut self, settings: &Settings) -> Result<()> {
        self.close_seams(settings.weld * self.diagonal(), settings)?;
        self.merge_repeated_triangles()?;
        self.embed_points(settings)
    }

    pub(super) fn close_seams(&mut self, tolerance: f64, settings: &Settings) -> Result<()> {
        for _ in 0..ROUNDS {
            watch::report("mending", 0.0)?;
            // Dropping a flat triangle leaves a seam, which is then closed like any other.
            let mut seams = self.drop_flat_triangles(settings)?;
            let open = self.open_edges()?;
            memory::reserve(&mut seams, open.len())?;
            seams.extend(open.into_iter().map(|(edge, _)| undirected(edge)));
            sorting::sort(&mut seams)?;
            seams.dedup();
            let welded = self.weld(&mut seams, tolerance)?;
            let joints = self.joints(&seams, &ends_of(&seams)?, tolerance)?;
            self.split_edges(&joints, settings)?;
            if !welded && joints.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// How far apart two things may be at these vertices and still coincide to within rounding.
    pub(super) fn slack<const N: usize>(&self, vertices: [Vertex; N]) -> f64 {
        rounding(self.positions(vertices).into_iter().map(magnitude).fold(0.0, f64::max))
    }

    fn refuse_to_change(&self, item: Item, fault: &str) -> Result<()> {
        refuse!(
            Geometry,
            "{} {fault}, so preserve_boundary cannot be honoured; mend the surface, or turn that option off",
            self.name(item)
        )
    }

    /// Drops the triangles that have no area to within rounding, and returns their edges.
    fn drop_flat_triangles(&mut self, settings: &Settings) -> Result<Vec<Edge>> {
        let (mut edges, mut kept) = (Vec::new(), 0);
        for at in 0..self.triangles.len() {
            watch::tick(at)?;
            let triangle = self.triangles[at];
            let corners @ [a, b, c] = self.positions(triangle.corners);
            if has_area(corners, self.slack(triangle.corners)) {
                self.triangles[kept] = triangle;
                kept += 1;
                continue;
            }
            self.cleanup.degenerate_facets += 1;
            if a != b && b != c && c != a {
                if settings.preserve_boundary && triangle.item.source == Source::Triangle {
                    self.refuse_to_change(triangle.item, "has no area")?;
                }
                edges_of(triangle.corners)
                    .into_iter()
                    .try_for_each(|edge| memory::push(&mut edges, undirected(edge)))?;
            }
        }
        self.triangles.truncate(kept);
        let before = self.wires.len();
        self.wires.retain(|wire| wire.ends[0] != wire.ends[1]);
        self.cleanup.degenerate_segments += before - self.wires.len();
        Ok(edges)
    }

    /// Merges each end of the seams into the earliest one near it. True if any merged.
    fn weld(&mut self, seams: &mut Vec<Edge>, tolerance: f64) -> Result<bool> {
        let mut ends = ends_of(seams)?;
        sorting::sort_by_key(&mut ends, |end| self.numbering.inputs[end.index()])?;
        let tree = BoxTree::new(ends.iter().map(|end| Bounds::around(self.points[end.index()], 0.0)))?;
        let mut targets = FxHashMap::default();
        memory::reserve_entries(&mut targets, ends.len())?;
        for (at, &end) in ends.iter().enumerate() {
            watch::tick(at)?;
            let (point, reach) = (self.points[end.index()], tolerance.max(2.0 * self.slack([end])));
            if !targets.contains_key(&end) {
                tree.overlapping(&Bounds::around(point, reach), |other| {
                    if other > at && distance(point, self.points[ends[other].index()]) <= reach {
                        targets.entry(ends[other]).or_insert(end);
                    }
                    Ok(())
                })?;
            }
        }
        if targets.is_empty() {
            return Ok(false);
        }
        let moved = |vertex: Vertex| targets.get(&vertex).copied().unwrap_or(vertex);
        self.triangles.iter_mut().for_each(|triangle| triangle.corners = triangle.corners.map(moved));
        self.wires.iter_mut().for_each(|wire| wire.ends = wire.ends.map(moved));
        self.numbering.repeats.iter_mut().for_each(|repeat| repeat[1] = moved(repeat[1]));
        memory::reserve(&mut self.numbering.repeats, targets.len())?;
        self.numbering.repeats.extend(ends.iter().filter_map(|&end| Some([end, *targets.get(&end)?])));
        self.cleanup.welded_points += targets.len();
        // Which seams are still open shows in the next round; those of flat triangles stay for now.
        let open = memory::collect(self.open_edges()?.into_iter().map(|(edge, _)| undirected(edge)))?;
        seams.retain(|edge| edge.iter().all(|end| !targets.contains_key(end)));
        memory::reserve(seams, open.len())?;
        seams.extend(open);
        sorting::sort(seams)?;
        seams.dedup();
        Ok(true)
    }

    /// The vertices that lie inside each edge, in order along it.
    fn joints(&self, edges: &[Edge], vertices: &[Vertex], tolerance: f64) -> Result<Vec<(Edge, Vertex)>> {
        let tree = BoxTree::new(edges.iter().map(|&edge| Bounds::of(self.positions(edge), 0.0)))?;
        let (mut joints, reach) = (Vec::new(), tolerance.max(rounding(self.magnitude())));
        for (step, &vertex) in vertices.iter().enumerate() {
            watch::tick(step)?;
            let point = self.points[vertex.index()];
            tree.overlapping(&Bounds::around(point, reach), |at| {
                let (edge, [a, b]) = (edges[at], self.positions(edges[at]));
                let along = projection(point, a, b);
                let is_inside = !edge.contains(&vertex) && 0.0 < along && along < 1.0;
                if is_inside && segment_distance(point, a, b) <= tolerance.max(self.slack(edge)) {
                    memory::push(&mut joints, (edge, along.to_bits(), vertex))?;
                }
                Ok(())
            })?;
        }
        sorting::sort(&mut joints)?;
        memory::collect(joints.into_iter().map(|(edge, _, vertex)| (edge, vertex)))
    }

    /// Splits every triangle and wire at the joints on its edges.
    fn split_edges(&mut self, joints: &[(Edge, Vertex)], settings: &Settings) -> Result<()> {
        if joints.is_empty() {
            return Ok(());
        }
        self.cleanup.junctions += joints.len();
        let chain = |edge: Edge| {
            let first = joints.partition_point(|joint| joint.0 < undirected(edge));
            let mut inner: Vec<_> = joints[first..]
                .iter()
                .take_while(|joint| joint.0 == undirected(edge))
                .map(|joint| joint.1)
                .collect();
            if edge[0] > edge[1] {
                inner.reverse();
            }
            [&edge[..1], &inner, &edge[1..]].concat()
        };
        for at in 0..self.triangles.len() {
            let triangle = self.triangles[at];
            let mut pieces = vec![triangle.corners];
            for edge in edges_of(triangle.corners) {
                let chain = chain(edge);
                let Some(piece) = pieces
                    .iter()
                    .position(|&piece| edges_of(piece).contains(&edge))
                    .filter(|_| chain.len() > 2)
                else {
                    continue;
                };
                if settings.preserve_boundary && triangle.item.source == Source::Triangle {
                    self.refuse_to_change(
                        triangle.item,
                        &format!("has {} on an edge", self.name_vertex(chain[1])),
                    )?;
                }
                let apex = pieces
                    .swap_remove(piece)
                    .into_iter()
                    .find(|corner| !edge.contains(corner))
                    .unwrap_or(edge[0]);
                pieces.extend(chain.windows(2).map(|pair| [pair[0], pair[1], apex]));
            }
            self.divide(at, &pieces)?;
        }
        for at in 0..self.wires.len() {
            let (wire, chain) = (self.wires[at], chain(self.wires[at].ends));
            self.wires[at].ends[1] = chain[1];
            memory::reserve(&mut self.wires, chain.len())?;
            self.wires.extend(chain[1..].windows(2).map(|pair| Wire { ends: [pair[0], pair[1]], ..wire }));
        }
        Ok(())
    }

    fn divide(&mut self, at: usize, pieces: &[Face]) -> Result<()> {
        let triangle = self.triangles[at];
        self.triangles[at].corners = pieces[0];
        memory::reserve(&mut self.triangles, pieces.len())?;
        self.triangles.extend(pieces[1..].iter().map(|&corners| Triangle { corners, ..triangle }));
        Ok(())
    }

    /// Keeps one of each set of triangles with the same corners: the earliest that has a marker.
    fn merge_repeated_triangles(&mut self) -> Result<()> {
        let (mut first, mut kept) = (FxHashMap::default(), 0);
        memory::reserve_entries(&mut first, self.triangles.len())?;
        for at in 0..self.triangles.len() {
            watch::tick(at)?;
            let triangle = self.triangles[at];
            let mut key = triangle.corners;
            key.sort_unstable();
            let place = *first.entry(key).or_insert(kept);
            if place == kept {
                self.triangles[kept] = triangle;
                kept += 1;
            } else {
                let old = self.triangles[place];
                let named = if old.marker == 0 && triangle.marker != 0 { triangle } else { old };
                self.triangles[place] = Triangle { odd: !old.odd, ..named };
                self.cleanup.repeated_facets += 1;
            }
        }
        self.triangles.truncate(kept);
        Ok(())
    }

    /// Makes the vertices that are in no triangle part of the edges and triangles that they lie on.
    fn embed_points(&mut self, settings: &Settings) -> Result<()> {
        let loose = |surface: &Self| {
            surface.vertices_but(surface.triangles.iter().flat_map(|triangle| triangle.corners))
        };
        let vertices = loose(self)?;
        if vertices.is_empty() {
            return Ok(());
        }
        let edges = self
            .triangles
            .iter()
            .flat_map(|triangle| edges_of(triangle.corners))
            .chain(self.wires.iter().map(|wire| wire.ends));
        let mut edges = memory::collect(edges.map(undirected))?;
        sorting::sort(&mut edges)?;
        edges.dedup();
        self.split_edges(&self.joints(&edges, &vertices, 0.0)?, settings)?;
        let (tree, mut found) = (self.triangle_tree()?, Vec::new());
        for vertex in loose(self)? {
            if let Some(at) = self.triangle_at(&tree, self.points[vertex.index()])? {
                memory::push(&mut found, (at, vertex))?;
            }
        }
        sorting::sort(&mut found)?;
        for run in found.chunk_by(|a, b| a.0 == b.0) {
            let triangle = self.triangles[run[0].0];
            if settings.preserve_boundary && triangle.item.source == Source::Triangle {
                self.refuse_to_change(
                    triangle.item,
                    &format!("has {} inside it", self.name_vertex(run[0].1)),
                )?;
            }
            // Only a group's outline and vertices matter, so pieces may be flat or even folded.
            let mut pieces = vec![triangle.corners];
            for &(_, vertex) in run {
                let depth = |piece: &Face| {
                    depth_in(
                        self.positions(*piece),
                        normal(self.positions(triangle.corners)),
                        self.points[vertex.index()],
                    )
                };
                let holder = (0..pieces.len())
                    .max_by(|&a, &b| depth(&pieces[a]).total_cmp(&depth(&pieces[b])))
                    .unwrap_or(0);
                let edges = edges_of(pieces.swap_remove(holder));
                pieces.extend(edges.map(|[a, b]| [a, b, vertex]));
            }
            self.cleanup.junctions += run.len();
            self.divide(run[0].0, &pieces)?;
        }
        Ok(())
    }

    fn triangle_tree(&self) -> Result<BoxTree> {
        BoxTree::new(self.triangles.iter().map(|triangle| Bounds::of(self.positions(triangle.corners), 0.0)))
    }

    /// A triangle that a point lies on, to within rounding.
    fn triangle_at(&self, tree: &BoxTree, point: Point3) -> Result<Option<usize>> {
        let mut found = None;
        tree.overlapping(&Bounds::around(point, rounding(self.magnitude())), |at| {
            let (corners, slack) =
                (self.positions(self.triangles[at].corners), self.slack(self.triangles[at].corners));
            let facing = normal(corners);
            // Splitting an edge can leave a flat triangle, whose normal is noise and whose points are all on its edges.
            if has_area(corners, slack)
                && dot(facing, sub(point, corners[0])).abs() <= 2.0 * slack * norm(facing)
                && depth_in(corners, facing, point) >= -slack
            {
                found = Some(at);
            }
            Ok(())
        })?;
        Ok(found)
    }

    /// Finds the group that each wire lies in: one that has both its ends and its midpoint.
    pub(super) fn find_hosts(&mut self) -> Result<()> {
        if self.wires.is_empty() {
            return Ok(());
        }
        let tree = self.triangle_tree()?;
        let mut members = memory::collect(
            self.triangles
                .iter()
                .flat_map(|triangle| triangle.corners.map(|corner| (triangle.group, corner))),
        )?;
        sorting::sort(&mut members)?;
        for at in 0..self.wires.len() {
            let (ends, [a, b]) = (self.wires[at].ends, self.positions(self.wires[at].ends));
            let group = self.triangle_at(&tree, lerp(a, b, 0.5))?.map(|at| self.triangles[at].group);
            self.wires[at].host =
                group.filter(|&group| ends.iter().all(|&end| members.binary_search(&(group, end)).is_ok()));
        }
        Ok(())
    }
}

fn ends_of(edges: &[Edge]) -> Result<Vec<Vertex>> {
    let mut ends = memory::copied(edges.as_flattened())?;
    sorting::sort(&mut ends)?;
    ends.dedup();
    Ok(ends)
}

/// Whether a triangle is wider than `slack`.
fn has_area(corners @ [a, b, c]: [Point3; 3], slack: f64) -> bool {
    norm(normal(corners)) > slack * distance(a, b).max(distance(b, c)).max(distance(c, a))
}

/// How far inside a triangle's nearest edge a point of its plane lies; negative outside.
fn depth_in([a, b, c]: [Point3; 3], facing: Point3, point: Point3) -> f64 {
    let depths = [[a, b], [b, c], [c, a]]
        .map(|[from, to]| dot(facing, normal([from, to, point])) / (norm(facing) * distance(from, to)));
    depths.into_iter().fold(f64::INFINITY, f64::min)
}
