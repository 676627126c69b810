//! What a picture in three dimensions shows, once the cut is made: faces and lines in space.

use std::mem::take;

use super::fan;
use super::hiding::{Corner, clip};
use crate::domain::Domain;
use crate::error::{Result, refuse};
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::vector::{Point3, dot, lerp, magnitude, spatial};
use crate::io::polygons::sketch;
use crate::io::view::{Cut, View};
use crate::memory;
use crate::mesh::{MOST_SIDES, Mesh, NONE};
use crate::planar::sides;

#[derive(Clone, Copy)]
pub(super) struct Face {
    pub(super) nodes: [u32; 3],
    pub(super) marker: i32,
    /// In a mesh, the cell behind it, or that of a surface that it shows.
    pub(super) cell: u32,
    /// Whether the cut laid it bare.
    pub(super) is_inner: bool,
}

pub(super) struct Scene {
    /// Those of the mesh or domain come first.
    pub(super) points: Vec<Point3>,
    pub(super) faces: Vec<Face>,
    /// The sides of the faces, less the diagonals of facets. Each is there once.
    pub(super) edges: Vec<[u32; 2]>,
    pub(super) segments: Vec<[u32; 2]>,
    /// Once it is [bent](Self::bend), a point field at every point, and the number of pieces that each edge became.
    pub(super) values: Vec<f64>,
    pub(super) pieces: usize,
}

impl Scene {
    /// The faces of the tetrahedra behind the cut that no such tetrahedron covers.
    pub(super) fn of_mesh(mesh: &Mesh, view: &View) -> Result<Self> {
        let mut scene = Self::of_points(&mesh.complex)?;
        let kept = scene.kept_cells(mesh, view)?;
        // A picture of a faulty mesh is the most useful of all; every face of it is a candidate.
        let twins = mesh.side_twins().ok();
        for side in (0..4 * kept.len()).filter(|side| kept[side / 4]) {
            let (cell, twin) = (side / 4, twins.map_or(NONE, |twins| twins[side]));
            if twin == NONE || !kept[twin as usize / 4] {
                let (nodes, marker) = (mesh.side(side as u32), mesh.markers(Kind::Tetrahedra)[cell]);
                memory::push(
                    &mut scene.faces,
                    Face { nodes, marker, cell: cell as u32, is_inner: twin != NONE },
                )?;
            }
        }
        scene.with_lines_of(mesh)
    }

    /// The triangles of a surface that are behind the cut.
    pub(super) fn of_surface(mesh: &Mesh, view: &View) -> Result<Self> {
        let mut scene = Self::of_points(&mesh.complex)?;
        let kept = scene.kept_cells(mesh, view)?;
        scene.faces = memory::collect((0..kept.len()).filter(|&cell| kept[cell]).map(|cell| {
            let (nodes, marker) = (mesh.triangles()[cell], mesh.markers(Kind::Triangles)[cell]);
            Face { nodes, marker, cell: cell as u32, is_inner: false }
        }))?;
        scene.with_lines_of(mesh)
    }

    /// Either of those for a mixed mesh. A quadrilateral is two faces, with no edge between them.
    pub(super) fn of_mixed(mesh: &Mesh, view: &View) -> Result<Self> {
        let (mut scene, mut edges) = (Self::of_points(&mesh.complex)?, Vec::new());
        let kept = scene.kept_cells(mesh, view)?;
        let mut show = |polygon: &[u32], cell: u32, is_inner: bool| {
            let marker = mesh.cell_marker(cell as usize);
            sides(polygon).try_for_each(|ends| memory::push(&mut edges, ends))?;
            fan(polygon)
                .try_for_each(|nodes| memory::push(&mut scene.faces, Face { nodes, marker, cell, is_inner }))
        };
        if mesh.is_surface() {
            let mut cells = mesh.all_cells().zip(0u32..).filter(|&(_, cell)| kept[cell as usize]);
            cells.try_for_each(|((_, nodes), cell)| show(nodes, cell, false))?;
        } else {
            let (behind, is_kept) =
                (mesh.mixed_sides()?, |side: u32| side != NONE && kept[(side / MOST_SIDES) as usize]);
            for side in mesh.side_labels().filter(|&side| is_kept(side)) {
                if !behind.both_twins(side).into_iter().all(is_kept) {
                    let (nodes, count) = mesh.rim(side);
                    show(&nodes[..count], side / MOST_SIDES, behind.twin(side) != NONE)?;
                }
            }
        }
        scene.edges = distinct(edges.into_iter())?;
        scene.with_segments_of(mesh)
    }

    /// Whether the centroid of each cell is behind the cut.
    fn kept_cells(&self, mesh: &Mesh, view: &View) -> Result<Vec<bool>> {
        let plane = self.plane(view, mesh.nodes_of_cells(), !mesh.is_surface() && mesh.cell_count() > 0);
        let is_behind = |cell| plane.is_none_or(|plane| plane.depth(mesh.centroid(cell)) >= 0.0);
        let mut kept = memory::collect((0..mesh.cell_count()).map(is_behind))?;
        if !kept.contains(&true) && !kept.is_empty() {
            leaves_nothing(view)?;
            kept.fill(true);
        }
        Ok(kept)
    }

    /// Adds the sides of the faces, and the mesh's segments that lie on those.
    fn with_lines_of(mut self, mesh: &Mesh) -> Result<Self> {
        self.edges = distinct(self.faces.iter().flat_map(|face| sides(&face.nodes)))?;
        self.with_segments_of(mesh)
    }

    fn with_segments_of(mut self, mesh: &Mesh) -> Result<Self> {
        self.segments = distinct(mesh.segments().iter().copied())?;
        self.segments.retain(|ends| self.edges.binary_search(ends).is_ok());
        Ok(self)
    }

    /// The constraints of a domain, which the cut goes through.
    pub(super) fn of_domain(domain: &Domain, view: &View) -> Result<Self> {
        let mut scene = Self::of_points(&domain.complex)?;
        let mut add = |nodes, marker| {
            memory::push(&mut scene.faces, Face { nodes, marker, cell: NONE, is_inner: false })
        };
        let triangles: &[[u32; 3]] = domain.elements(Kind::Triangles).as_chunks().0;
        triangles
            .iter()
            .zip(domain.markers(Kind::Triangles))
            .try_for_each(|(&nodes, &marker)| add(nodes, marker))?;
        for (index, facet) in domain.facets().enumerate() {
            sketch(domain, index)?.into_iter().try_for_each(|nodes| add(nodes, facet.marker))?;
        }
        let polygons = triangles
            .iter()
            .map(|nodes| &nodes[..])
            .chain(domain.facets().flat_map(|facet| facet.polygons()));
        scene.edges = distinct(polygons.flat_map(sides))?;
        scene.segments = memory::copied(domain.elements(Kind::Segments).as_chunks().0)?;
        let has_seeds = !domain.holes().is_empty() || !domain.region_seeds().is_empty();
        if let Some(plane) =
            scene.plane(view, scene.edges.iter().flatten(), has_seeds && !scene.edges.is_empty())
        {
            scene.cut(plane, view)?;
        }
        Ok(scene)
    }

    fn of_points(complex: &Complex) -> Result<Self> {
        let points = memory::copied(complex.coordinates.as_chunks().0)?;
        Ok(Self {
            points,
            faces: Vec::new(),
            edges: Vec::new(),
            segments: Vec::new(),
            values: Vec::new(),
            pieces: 1,
        })
    }

    /// The plane of the cut. An automatic one halves the box around `nodes`, if it is `wanted`.
    fn plane<'a>(&self, view: &View, nodes: impl Iterator<Item = &'a u32>, wanted: bool) -> Option<Plane> {
        let towards = view.axes()[2];
        let (normal, offset) = match view.cut {
            Cut::Plane { normal, offset } => {
                (normal.map(|x| x / magnitude(normal)), offset / magnitude(normal))
            }
            Cut::Automatic if wanted => {
                let [low, high] = super::canvas::bounds(nodes.map(|&node| self.points[node as usize]));
                let extents = [0, 1, 2].map(|axis| high[axis] - low[axis]);
                let mut sorted = extents;
                sorted.sort_by(f64::total_cmp);
                // The largest section as it is seen, but a plate is not split into sheets, and an upright
                // one is preferred, as it keeps the top of a model of the ground.
                let seen = |axis: usize| {
                    if 2.0 * extents[axis] < sorted[1] {
                        -1.0
                    } else {
                        [1.0, 1.0, 0.25][axis] * towards[axis].abs() / extents[axis]
                    }
                };
                let axis = (0..3).max_by(|&a, &b| seen(a).total_cmp(&seen(b)))?;
                (std::array::from_fn(|other| f64::from(other == axis)), low[axis].midpoint(high[axis]))
            }
            _ => return None,
        };
        let sign = if dot(normal, towards) < 0.0 { -1.0 } else { 1.0 };
        Some(Plane { normal: normal.map(|x| sign * x), offset: sign * offset })
    }

    /// Trims the faces and lines to what lies behind a plane, and outlines the section.
    fn cut(&mut self, plane: Plane, view: &View) -> Result<()> {
        if self.is_point_set() {
            self.points.retain(|&point| plane.depth(point) >= 0.0);
            return if self.points.is_empty() { leaves_nothing(view) } else { Ok(()) };
        }
        let (faces, edges, segments) =
            (take(&mut self.faces), take(&mut self.edges), take(&mut self.segments));
        (self.edges, self.segments) = (self.trimmed(&edges, plane)?, self.trimmed(&segments, plane)?);
        let mut polygon = Vec::new();
        for face in faces {
            let corners = face
                .nodes
                .map(|node| self.points[node as usize])
                .map(|[x, y, z]| [x, y, z, plane.depth([x, y, z])]);
            if corners.iter().all(|corner| corner[3] >= 0.0) {
                memory::push(&mut self.faces, face)?;
                continue;
            }
            clip(&corners, |corner: &Corner| corner[3], &mut polygon)?;
            let first = self.points.len() as u32;
            polygon.iter().try_for_each(|corner| memory::push(&mut self.points, spatial(corner)))?;
            let last = self.points.len() as u32;
            for node in first + 2..last {
                memory::push(&mut self.faces, Face { nodes: [first, node - 1, node], ..face })?;
            }
            let is_new = |&node: &u32| {
                polygon[(node - first) as usize][3] == 0.0
                    || !corners.contains(&polygon[(node - first) as usize])
            };
            if let (Some(from), Some(to)) = ((first..last).find(is_new), (first..last).rfind(is_new)) {
                memory::push(&mut self.segments, [from, to])?;
            }
        }
        if self.is_point_set() { leaves_nothing(view) } else { Ok(()) }
    }

    pub(super) fn is_point_set(&self) -> bool {
        self.faces.is_empty() && self.edges.is_empty() && self.segments.is_empty()
    }

    fn trimmed(&mut self, lines: &[[u32; 2]], plane: Plane) -> Result<Vec<[u32; 2]>> {
        let mut kept = memory::with_capacity(lines.len())?;
        for mut ends in lines.iter().copied() {
            let [a, b] = ends.map(|node| self.points[node as usize]);
            let [from, to] = [a, b].map(|point| plane.depth(point));
            if from < 0.0 && to < 0.0 {
                continue;
            }
            if from < 0.0 || to < 0.0 {
                ends[usize::from(to < 0.0)] = self.points.len() as u32;
                memory::push(&mut self.points, lerp(a, b, from / (from - to)))?;
            }
            kept.push(ends);
        }
        Ok(kept)
    }
}

/// Its normal points to the side that is cut away.
#[derive(Clone, Copy)]
struct Plane {
    normal: Point3,
    offset: f64,
}

impl Plane {
    fn depth(&self, point: Point3) -> f64 {
        self.offset - dot(self.normal, point)
    }
}

fn leaves_nothing(view: &View) -> Result<()> {
    if view.cut != Cut::Automatic {
        refuse!(Argument, "nothing lies behind the plane of the cut; move it, or look from the other side");
    }
    Ok(())
}

fn distinct(lines: impl Iterator<Item = [u32; 2]>) -> Result<Vec<[u32; 2]>> {
    let mut lines = memory::collect(lines.map(|[a, b]| [a.min(b), a.max(b)]))?;
    lines.sort_unstable();
    lines.dedup();
    Ok(lines)
}
