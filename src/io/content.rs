//! What a reader found in a file, before it becomes a domain or a mesh.

use super::higher::Higher;
use super::lattice::Convention;
use super::numbers::checked_coordinate;
use super::scanner::Scanner;
use super::{outline, polygons};
use crate::domain::Domain;
use crate::error::{Result, refuse};
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::predicates::orientation;
use crate::geometry::vector::distance_squared;
use crate::memory;
use crate::mesh::{Basis, History, Mesh};

/// What the caller makes of a file. Some files hold either, depending on who asks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Domain,
    Mesh,
}

/// The items of a file. Errors from here lack a place, which the reader adds.
pub(super) struct Content {
    /// Its complex holds the cells too.
    pub(super) domain: Domain,
    pub(super) cell_limits: Vec<f64>,
    pub(super) higher: Higher,
    /// Only a mesh keeps quadrilaterals as they are.
    purpose: Purpose,
    /// The z coordinate that all points share, while the content is planar.
    height: f64,
    /// The points at a height of zero whose z has the other sign.
    other_zeros: Vec<usize>,
}

impl Content {
    /// `index_base` is the number of the file's first item.
    pub(super) fn new(index_base: usize) -> Result<Self> {
        let domain = Domain::with_index_base(2, index_base)?;
        Ok(Self {
            domain,
            cell_limits: Vec::new(),
            higher: Higher::default(),
            purpose: Purpose::Domain,
            height: 0.0,
            other_zeros: Vec::new(),
        })
    }

    /// The same for a format whose meshes may have quadrilaterals.
    pub(super) fn with_purpose(index_base: usize, purpose: Purpose) -> Result<Self> {
        Ok(Self { purpose, ..Self::new(index_base)? })
    }

    pub(super) fn complex(&mut self) -> &mut Complex {
        &mut self.domain.complex
    }

    pub(super) fn count(&self, kind: Kind) -> usize {
        self.domain.count(kind)
    }

    pub(super) fn dimension(&self) -> usize {
        self.domain.dimension()
    }

    /// Takes the content, which is planar until something shows otherwise, into three dimensions.
    pub(super) fn lift(&mut self) -> Result<()> {
        if self.dimension() == 2 {
            let points = self.domain.points().as_chunks().0.iter().map(|&[x, y]| [x, y, self.height]);
            let mut points = memory::collect(points)?;
            self.other_zeros.iter().for_each(|&point| points[point][2] = -self.height);
            self.complex().coordinates = points.into_flattened();
            self.complex().dimension = 3;
        }
        Ok(())
    }

    pub(super) fn add_point(&mut self, [x, y, z]: [f64; 3], marker: i32) -> Result<()> {
        let point = [checked_coordinate(x)?, checked_coordinate(y)?, checked_coordinate(z)?];
        let index = self.count(Kind::Points);
        if index == 0 {
            self.height = z;
        } else if z != self.height {
            self.lift()?;
        } else if z.to_bits() != self.height.to_bits() && self.dimension() == 2 {
            memory::push(&mut self.other_zeros, index)?;
        }
        let dimension = self.dimension();
        self.complex().add_points(&point[..dimension], Some(&[marker]))
    }

    /// The index, from 0, of the point that the file calls `number`.
    pub(super) fn node(&self, number: i64) -> Result<u32> {
        let (base, points) = (self.domain.complex.index_base as i64, self.count(Kind::Points) as i64);
        if !(base..base + points).contains(&number) {
            refuse!(
                Format,
                "there is no point {number}: the file has {points} points before this place, numbered \
                 from {base}; correct the number"
            );
        }
        Ok((number - base) as u32)
    }

    /// Reads the numbers of an element's points.
    pub(super) fn read_nodes<const N: usize>(&self, scanner: &mut Scanner) -> Result<[u32; N]> {
        let mut nodes = [0; N];
        for node in &mut nodes {
            let number = scanner.integer("the number of a point")?;
            *node = scanner.here(self.node(number))?;
        }
        Ok(nodes)
    }

    /// Replaces `nodes` by the indices of the points that the file calls `numbers`.
    pub(super) fn nodes(&self, numbers: &[i64], nodes: &mut Vec<u32>) -> Result<()> {
        nodes.clear();
        numbers.iter().try_for_each(|&number| memory::push(nodes, self.node(number)?))
    }

    /// Reads a count of corners, and appends that many to `nodes`.
    pub(super) fn read_polygon(&self, scanner: &mut Scanner, nodes: &mut Vec<u32>) -> Result<()> {
        (0..scanner.count("corners", 1)?)
            .try_for_each(|_| memory::push(nodes, self.read_nodes::<1>(scanner)?[0]))
    }

    /// Adds a polygon in space: a segment, a triangle, a quadrilateral or a facet, by the number of its nodes.
    pub(super) fn add_face(&mut self, nodes: &[u32], marker: i32) -> Result<()> {
        match nodes.len() {
            0 | 1 => Ok(()),
            2 => self.add_element(Kind::Segments, nodes, marker),
            3 => self.add_element(Kind::Triangles, nodes, marker),
            4 if self.purpose == Purpose::Mesh => {
                self.add_quadrilateral([0, 1, 2, 3].map(|at| nodes[at]), marker)
            }
            size => self.add_facet(&[size as u32], nodes, &[], marker),
        }
    }

    /// As [`Domain::add_facet`], with nodes from [`node`](Self::node).
    pub(super) fn add_facet(
        &mut self,
        sizes: &[u32],
        nodes: &[u32],
        holes: &[f64],
        marker: i32,
    ) -> Result<()> {
        self.higher.admit(1, Basis::Lagrange)?;
        let base = std::mem::take(&mut self.complex().index_base);
        let added = self.domain.add_facet(sizes, nodes, holes, marker);
        self.complex().index_base = base;
        added
    }

    /// Adds a strip of triangles. It turns by repeating a node, which makes no triangle.
    pub(super) fn add_strip(&mut self, nodes: &[u32], marker: i32) -> Result<()> {
        for (index, corners) in nodes.windows(3).enumerate() {
            let [a, b, c] = [index % 2, 1 - index % 2, 2].map(|corner| corners[corner]);
            if a != b && b != c && c != a {
                self.add_element(Kind::Triangles, &[a, b, c], marker)?;
            }
        }
        Ok(())
    }

    /// Adds an element on nodes from [`node`](Self::node), or marks a point.
    pub(super) fn add_element(&mut self, kind: Kind, nodes: &[u32], marker: i32) -> Result<()> {
        if kind == Kind::Points {
            self.complex().markers[kind as usize][nodes[0] as usize] = marker;
            return Ok(());
        }
        self.higher.admit(1, Basis::Lagrange)?;
        self.add_corners(kind, nodes, marker)
    }

    /// Adds a simplex with all the nodes of its order.
    pub(super) fn add_of_order(
        &mut self,
        (kind, order, basis): (Kind, usize, Basis),
        convention: Convention,
        nodes: &[u32],
        marker: i32,
    ) -> Result<()> {
        if order == 1 {
            return self.add_element(kind, nodes, marker);
        }
        self.higher.admit(order, basis)?;
        self.higher.add(convention, kind, nodes)?;
        self.add_corners(kind, &nodes[..kind.node_count()], marker)
    }

    /// Adds a simplex by its corners, whatever the order. Any other nodes are those that the cells have there.
    pub(super) fn add_corners(&mut self, kind: Kind, corners: &[u32], marker: i32) -> Result<()> {
        if kind.dimension() == 3 {
            self.lift()?;
        }
        polygons::add(self.complex(), kind, corners, marker)
    }

    /// Adds a quadrilateral. For a domain, that is a facet in space, and in the plane two triangles, on the diagonal
    /// that lies inside it; of two, on the shorter.
    pub(super) fn add_quadrilateral(&mut self, nodes: [u32; 4], marker: i32) -> Result<()> {
        if self.purpose == Purpose::Mesh {
            // Some files write a triangle as a quadrilateral that repeats a corner.
            return match (0..4).find(|&at| nodes[at] == nodes[(at + 1) % 4]) {
                Some(at) => {
                    self.add_strip(&[0, 1, 2].map(|step| nodes[step + usize::from(step >= at)]), marker)
                }
                None => self.add_element(Kind::Quadrilaterals, &nodes, marker),
            };
        }
        if self.dimension() == 3 {
            return self.add_face(&nodes, marker);
        }
        let [a, b, c, d] = nodes.map(|node| self.domain.points().as_chunks().0[node as usize]);
        let inside = |p, q, r, s| {
            let turns = [orientation(p, q, r), orientation(p, r, s)];
            turns.iter().all(|&turn| turn > 0.0) || turns.iter().all(|&turn| turn < 0.0)
        };
        let second =
            inside(b, c, d, a) && (!inside(a, b, c, d) || distance_squared(b, d) < distance_squared(a, c));
        let [p, q, r, s] = std::array::from_fn(|corner| nodes[(corner + usize::from(second)) % 4]);
        let mut halves = [[p, q, r], [p, r, s]].into_iter().filter(|[u, v, w]| u != v && v != w && w != u);
        halves.try_for_each(|corners| self.add_element(Kind::Triangles, &corners, marker))
    }

    /// Makes attributes of fields that each have some components for every point.
    pub(super) fn set_fields(&mut self, fields: &[(usize, Vec<f64>)]) -> Result<()> {
        let points = self.count(Kind::Points);
        let mut values = memory::with_capacity(fields.iter().map(|(_, values)| values.len()).sum())?;
        let filled = memory::collect(fields.iter().filter(|(_, values)| !values.is_empty()))?;
        for point in 0..points {
            for (components, field) in &filled {
                values.extend_from_slice(&field[point * components..][..*components]);
            }
        }
        self.complex().attribute_count = values.len() / points.max(1);
        self.complex().attributes = values;
        Ok(())
    }

    pub(super) fn cell_kind(&self) -> Kind {
        if self.dimension() == 2 { Kind::Triangles } else { Kind::Tetrahedra }
    }

    fn has_cells(&self) -> bool {
        if self.dimension() == 2 {
            self.domain.complex.has_polygons()
        } else {
            self.domain.complex.has_solids()
        }
    }

    /// Whether there are triangles or quadrilaterals in space, and nothing that only a domain or a solid mesh can hold.
    fn is_surface(&self) -> bool {
        let domain = &self.domain;
        let others = [
            usize::from(self.has_cells()),
            domain.facet_count(),
            domain.holes().len(),
            domain.region_seeds().len(),
            domain.facet_limits.len(),
        ];
        self.dimension() == 3 && domain.complex.has_polygons() && others == [0; 5]
    }

    pub(super) fn into_domain(mut self) -> Result<Domain> {
        if self.count(Kind::Points) == 0 {
            refuse!(Format, "the file holds no points; check that it is the one you meant");
        }
        if self.higher.order() > 1 {
            let indices = self.higher.separate(&mut self.domain.complex)?;
            let corners = self.domain.corners().iter().map(|&corner| indices[corner as usize]);
            let corners = memory::collect(corners)?;
            if corners.iter().any(|&corner| corner as usize >= self.count(Kind::Points)) {
                refuse!(Format, "one of the Corners is a node between the ends of an edge; remove it");
            }
            let mut mesh = self.finish_mesh()?;
            return match mesh.take_nodes() {
                Some(nodes) => outline::with_curves(&mesh, &nodes, &corners),
                None => outline::with_corners(&mesh, &corners),
            };
        }
        if self.has_cells() {
            let corners = memory::copied(self.domain.corners())?;
            return outline::with_corners(&self.into_mesh()?, &corners);
        }
        Ok(self.domain)
    }

    pub(super) fn into_mesh(mut self) -> Result<Mesh> {
        if !self.has_cells() && !self.is_surface() {
            refuse!(
                Geometry,
                "the file holds no cells, so it is not a mesh; read it as a domain, and mesh that"
            );
        }
        // For a domain, quadrilaterals became facets before the file was known to have solid cells.
        for facet in 0..self.domain.facet_count() {
            let plain = self.domain.facet(facet).filter(|facet| facet.sizes == [4] && facet.holes.is_empty());
            let Some((nodes, marker)) =
                plain.map(|facet| ([0, 1, 2, 3].map(|at| facet.nodes[at]), facet.marker))
            else {
                refuse!(
                    Unsupported,
                    "the file has polygons beside its solid cells; save its faces as triangles or quadrilaterals"
                );
            };
            self.purpose = Purpose::Mesh;
            self.add_quadrilateral(nodes, marker)?;
        }
        if self.higher.order() > 1 {
            self.higher.separate(&mut self.domain.complex)?;
        }
        self.finish_mesh()
    }

    /// The complex has its points alone by now.
    fn finish_mesh(self) -> Result<Mesh> {
        let is_filled = self.has_cells();
        let mut mesh = Mesh::from_parts(self.domain.complex, History::default());
        if is_filled {
            if !self.cell_limits.is_empty() {
                mesh.set_cell_limits(&self.cell_limits)?;
            }
            mesh.orient()?;
        }
        if is_filled && mesh.dimension() == 3 {
            // Programs disagree on which way a face of the boundary points; here it is outwards.
            mesh.orient_walls()?;
        }
        if self.higher.order() > 1 {
            self.higher.attach(&mut mesh)?;
        }
        Ok(mesh)
    }
}
