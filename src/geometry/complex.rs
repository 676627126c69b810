//! Points and marked elements as flat arrays: the storage of domains and meshes alike.

use super::names::Names;
use crate::error::{Result, refuse};
use crate::memory;
use crate::watch;

/// The most points, or elements of one kind, that fit signed 32-bit indices from 1.
const MOST_ITEMS: usize = i32::MAX as usize - 1;

/// The largest magnitude of a coordinate: volumes must not overflow.
pub(crate) const LARGEST_COORDINATE: f64 = 1e100;

/// A kind of element. Below the dimension of the cells, a kind means the constrained elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Points.
    Points = 0,
    /// Segments, with two nodes.
    Segments = 1,
    /// Triangles, with three nodes.
    Triangles = 2,
    /// Tetrahedra, with four nodes.
    Tetrahedra = 3,
    /// Quadrilaterals, with four nodes in the order of their border.
    Quadrilaterals = 4,
    /// Hexahedra: a face, counter-clockwise as seen from inside the cell, and then the node over each of its own.
    Hexahedra = 5,
    /// Prisms: a triangle, counter-clockwise as seen from inside the cell, and then the node over each of its own.
    Prisms = 6,
    /// Pyramids: the base, counter-clockwise as seen from inside the cell, and then the apex.
    Pyramids = 7,
}

/// The number of kinds.
pub(crate) const KIND_COUNT: usize = 8;

impl Kind {
    /// The number of nodes of one element.
    pub fn node_count(self) -> usize {
        [1, 2, 3, 4, 4, 8, 6, 5][self as usize]
    }

    /// The dimension of one element.
    pub(crate) fn dimension(self) -> usize {
        [0, 1, 2, 3, 2, 3, 3, 3][self as usize]
    }

    /// The kinds that have the same dimension, in the order of their numbers. The first is the simplex.
    pub(crate) fn peers(self) -> &'static [Self] {
        match self.dimension() {
            0 => &[Self::Points],
            1 => &[Self::Segments],
            2 => &[Self::Triangles, Self::Quadrilaterals],
            _ => &[Self::Tetrahedra, Self::Hexahedra, Self::Prisms, Self::Pyramids],
        }
    }

    /// The simplex of the same dimension.
    pub(crate) fn simplex(self) -> Self {
        self.peers()[0]
    }

    /// The singular noun, for messages.
    pub(crate) fn noun(self) -> &'static str {
        ["point", "segment", "triangle", "tetrahedron", "quadrilateral", "hexahedron", "prism", "pyramid"]
            [self as usize]
    }

    /// The plural noun, for messages.
    pub(crate) fn plural(self) -> &'static str {
        ["points", "segments", "triangles", "tetrahedra", "quadrilaterals", "hexahedra", "prisms", "pyramids"]
            [self as usize]
    }
}

/// Points with markers and attributes, and elements with markers.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Complex {
    pub(crate) dimension: usize,
    /// The number of the first item, in the caller's arrays and in messages. Storage is from 0.
    pub(crate) index_base: usize,
    pub(crate) coordinates: Vec<f64>,
    /// By [`Kind`]. The entry for points stays empty.
    pub(crate) nodes: [Vec<u32>; KIND_COUNT],
    /// By [`Kind`], one for each item.
    pub(crate) markers: [Vec<i32>; KIND_COUNT],
    pub(crate) attribute_count: usize,
    /// `attribute_count` values for each point.
    pub(crate) attributes: Vec<f64>,
    pub(crate) names: Names,
}

impl Complex {
    pub(crate) fn new(dimension: usize, index_base: usize) -> Result<Self> {
        if !(2..=3).contains(&dimension) {
            refuse!(Argument, "the dimension is {dimension}; it must be 2 or 3");
        }
        if index_base > 1 {
            refuse!(Argument, "index_base is {index_base}; it must be 0 or 1");
        }
        Ok(Self { dimension, index_base, ..Self::default() })
    }

    /// Gives each point from `first` on that has no marker that of a segment or else a triangle at it.
    pub(crate) fn mark_points(&mut self, first: usize) {
        let [points, others @ ..] = &mut self.markers;
        for ((nodes, markers), width) in self.nodes[1..3].iter().zip(others).zip(2..) {
            for (at, &node) in nodes.iter().enumerate().filter(|&(_, &node)| node as usize >= first) {
                points[node as usize] =
                    if points[node as usize] == 0 { markers[at / width] } else { points[node as usize] };
            }
        }
    }

    /// A copy that fails, rather than abort as `clone` does, when memory runs out.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        fn by_kind<T: Copy>(arrays: &[Vec<T>; KIND_COUNT]) -> Result<[Vec<T>; KIND_COUNT]> {
            let mut copies = <[Vec<T>; KIND_COUNT]>::default();
            for (copy, array) in copies.iter_mut().zip(arrays) {
                *copy = memory::copied(array)?;
            }
            Ok(copies)
        }
        Ok(Self {
            coordinates: memory::copied(&self.coordinates)?,
            nodes: by_kind(&self.nodes)?,
            markers: by_kind(&self.markers)?,
            attributes: memory::copied(&self.attributes)?,
            names: self.names.try_clone()?,
            ..*self
        })
    }

    /// Keeps the points in `order`, which has each at most once and all that elements use. The result has the new
    /// index of each old point, or `u32::MAX`. If it fails, nothing has changed.
    pub(crate) fn reorder_points(&mut self, order: &[u32]) -> Result<Vec<u32>> {
        let mut indices = memory::filled(self.count(Kind::Points), u32::MAX)?;
        order.iter().zip(0..).for_each(|(&old, new)| indices[old as usize] = new);
        (self.coordinates, self.attributes, self.markers[0]) = (
            rows(&self.coordinates, self.dimension, order)?,
            rows(&self.attributes, self.attribute_count, order)?,
            rows(&self.markers[0], 1, order)?,
        );
        self.nodes.iter_mut().flatten().for_each(|node| *node = indices[*node as usize]);
        Ok(indices)
    }

    pub(crate) fn count(&self, kind: Kind) -> usize {
        self.markers[kind as usize].len()
    }

    #[inline]
    pub(crate) fn has_polygons(&self) -> bool {
        self.count(Kind::Triangles) > 0 || self.count(Kind::Quadrilaterals) > 0
    }

    #[inline]
    pub(crate) fn has_solids(&self) -> bool {
        self.count(Kind::Tetrahedra) > 0
            || self.count(Kind::Hexahedra) + self.count(Kind::Prisms) + self.count(Kind::Pyramids) > 0
    }

    /// The kind of an item and its index among those, from its index among all the [peers](Kind::peers) of `kind`.
    pub(crate) fn place_among_peers(&self, mut kind: Kind, mut item: usize) -> (Kind, usize) {
        for &next in &kind.peers()[1..] {
            if item < self.count(kind) {
                break;
            }
            (kind, item) = (next, item - self.count(kind));
        }
        (kind, item)
    }

    pub(crate) fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }

    /// A point with three coordinates; the third is 0 in the plane.
    pub(crate) fn spatial(&self, index: u32) -> [f64; 3] {
        super::vector::spatial(self.point(index as usize))
    }

    /// Checks interleaved coordinates, numbered from `first`, and counts their points.
    pub(crate) fn check_coordinates(&self, noun: &str, first: usize, coordinates: &[f64]) -> Result<usize> {
        let count = whole_items(noun, "coordinates", coordinates.len(), self.dimension)?;
        let fits = |x: &f64| x.abs() <= LARGEST_COORDINATE;
        if let Some(at) = coordinates.iter().position(|x| !fits(x)) {
            refuse!(
                Argument,
                "{noun} {} has the {} coordinate {:e}; coordinates must be finite and within ±{LARGEST_COORDINATE:e}",
                first + at / self.dimension + self.index_base,
                ["x", "y", "z"][at % self.dimension],
                coordinates[at]
            );
        }
        Ok(count)
    }

    pub(crate) fn add_points(&mut self, coordinates: &[f64], markers: Option<&[i32]>) -> Result<()> {
        let count = self.check_coordinates("point", self.count(Kind::Points), coordinates)?;
        memory::reserve(&mut self.coordinates, coordinates.len())?;
        memory::reserve(&mut self.attributes, count * self.attribute_count)?;
        self.add_markers(Kind::Points, count, markers)?;
        self.coordinates.extend_from_slice(coordinates);
        let values = self.count(Kind::Points) * self.attribute_count;
        self.attributes.resize(values, 0.0);
        Ok(())
    }

    pub(crate) fn add_elements<I: Copy + Into<i64>>(
        &mut self,
        kind: Kind,
        nodes: &[I],
        markers: Option<&[i32]>,
    ) -> Result<()> {
        let noun = kind.noun();
        if kind == Kind::Points || kind.dimension() > self.dimension {
            refuse!(Argument, "a {noun} is not an element in {} dimensions", self.dimension);
        }
        let count = whole_items(noun, "nodes", nodes.len(), kind.node_count())?;
        let (base, points) = (self.index_base as i64, self.count(Kind::Points) as i64);
        if let Some(at) = nodes.iter().position(|&node| !(base..base + points).contains(&node.into())) {
            refuse!(
                Argument,
                "{noun} {} refers to point {}, but there are {points} points, numbered from {base}; \
                 add the points first, and check the index base",
                self.count(kind) + at / kind.node_count() + self.index_base,
                nodes[at].into()
            );
        }
        memory::reserve(&mut self.nodes[kind as usize], nodes.len())?;
        self.add_markers(kind, count, markers)?;
        self.nodes[kind as usize].extend(nodes.iter().map(|&node| (node.into() - base) as u32));
        Ok(())
    }

    fn add_markers(&mut self, kind: Kind, count: usize, markers: Option<&[i32]>) -> Result<()> {
        let stored = &mut self.markers[kind as usize];
        let total = stored.len() + count;
        if total > MOST_ITEMS {
            refuse!(Limit, "{} {total} is beyond the range of 32-bit indices", kind.noun());
        }
        memory::reserve(stored, count)?;
        match markers {
            Some(markers) if markers.len() != count => {
                refuse!(
                    Argument,
                    "there are {} markers for {count} items; give one for each {}",
                    markers.len(),
                    kind.noun()
                )
            }
            Some(markers) => stored.extend_from_slice(markers),
            None => stored.resize(total, 0),
        }
        Ok(())
    }

    pub(crate) fn set_attributes(&mut self, per_point: usize, values: &[f64]) -> Result<()> {
        let points = self.count(Kind::Points);
        if per_point.checked_mul(points) != Some(values.len()) {
            refuse!(
                Argument,
                "there are {} attribute values, but {points} points with {per_point} each; add all points first",
                values.len()
            );
        }
        self.attributes = memory::copied(values)?;
        self.attribute_count = per_point;
        Ok(())
    }
}

/// Some rows of a table, each of `width` values.
pub(crate) fn rows<T: Copy>(table: &[T], width: usize, order: &[u32]) -> Result<Vec<T>> {
    let mut rows = memory::with_capacity(width * order.len())?;
    watch::for_each(order, |&row| rows.extend_from_slice(&table[width * row as usize..][..width]))?;
    Ok(rows)
}

fn whole_items(noun: &str, scalars: &str, length: usize, width: usize) -> Result<usize> {
    if !length.is_multiple_of(width) {
        refuse!(Argument, "there are {length} {scalars}, but each {noun} takes {width}");
    }
    Ok(length / width)
}

/// The accessors that [`Domain`](crate::Domain) and [`Mesh`](crate::Mesh) share.
macro_rules! complex_accessors {
    () => {
        /// The number of coordinates of a point: 2 or 3.
        pub fn dimension(&self) -> usize {
            self.complex.dimension
        }

        /// The number of the first item, 0 or 1, in the arguments of `add_` methods and in messages.
        pub fn index_base(&self) -> usize {
            self.complex.index_base
        }

        /// The number of items of a kind.
        pub fn count(&self, kind: Kind) -> usize {
            self.complex.count(kind)
        }

        /// The coordinates of the points, interleaved.
        pub fn points(&self) -> &[f64] {
            &self.complex.coordinates
        }

        /// The nodes of the elements of a kind, interleaved and numbered from 0.
        /// It is empty for [`Kind::Points`].
        pub fn elements(&self, kind: Kind) -> &[u32] {
            &self.complex.nodes[kind as usize]
        }

        /// One marker for each item of a kind.
        pub fn markers(&self, kind: Kind) -> &[i32] {
            &self.complex.markers[kind as usize]
        }

        /// The number of attributes of each point.
        pub fn attribute_count(&self) -> usize {
            self.complex.attribute_count
        }

        /// The attributes of the points, interleaved.
        pub fn attributes(&self) -> &[f64] {
            &self.complex.attributes
        }

        /// Gives every point `per_point` interleaved attributes, which meshing interpolates
        /// linearly at new points. Points that are added later get zeros.
        pub fn set_attributes(&mut self, per_point: usize, values: &[f64]) -> Result<()> {
            self.complex.set_attributes(per_point, values)
        }

        /// The name of a marker of the given kind, if it has one.
        pub fn marker_name(&self, kind: Kind, marker: i32) -> Option<&str> {
            self.complex.names.get(kind, marker)
        }

        /// Every named marker, ordered by kind and marker. Each kind is the simplex of its dimension.
        pub fn marker_names(&self) -> impl Iterator<Item = (Kind, i32, &str)> {
            self.complex.names.iter()
        }

        /// Names a marker; a region's marker has the kind of the cells. Names pass from a domain
        /// to its mesh, and into the file formats that have them. Kinds of one dimension share their names.
        pub fn set_marker_name(&mut self, kind: Kind, marker: i32, name: &str) {
            self.complex.names.set(kind, marker, name);
        }
    };
}
pub(crate) use complex_accessors;
