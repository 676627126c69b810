//! Measures of the cells that are no simplices.

use crate::geometry::cells::{CellShape, edges, sides};
use crate::geometry::complex::Kind;
use crate::geometry::vector::{Point3, cross_3d, distance, dot, larger, norm, sub, unit};
use crate::mesh::{Measure, Mesh};

/// A quadrilateral, a hexahedron, a prism or a pyramid of a mesh.
pub(in crate::mesh) struct Polytope<'a> {
    mesh: &'a Mesh,
    kind: Kind,
    nodes: &'a [u32],
    shape: CellShape,
}

impl Mesh {
    /// The elements that have the dimension of a simplex, but other kinds.
    pub(in crate::mesh) fn polytopes(&self, simplex: Kind) -> impl Iterator<Item = Polytope<'_>> {
        let elements = self.elements_of(&simplex.peers()[1..]);
        elements.map(|(kind, nodes)| Polytope {
            mesh: self,
            kind,
            nodes,
            shape: CellShape::of(&self.complex, kind, nodes),
        })
    }
}

impl Polytope<'_> {
    fn place(&self, at: usize) -> Point3 {
        self.mesh.complex.spatial(self.nodes[at])
    }

    fn direction(&self, from: usize, to: usize) -> Point3 {
        unit(sub(self.place(to), self.place(from)))
    }

    pub(in crate::mesh) fn lengths(&self) -> impl Iterator<Item = f64> {
        edges(self.kind).iter().map(|&[a, b]| distance(self.place(a), self.place(b)))
    }

    /// Tells `take` the angle at each corner of a quadrilateral. In a solid it is the dihedral angle at both ends of each
    /// edge, as faces may be warped.
    pub(in crate::mesh) fn angles(&self, mut take: impl FnMut(f64)) {
        if self.kind == Kind::Quadrilaterals {
            let facing = cross_3d(self.direction(0, 2), self.direction(1, 3));
            for at in 0..4 {
                let [next, last] = [1, 3].map(|step| self.direction(at, (at + step) % 4));
                let turn = cross_3d(next, last);
                let angle = libm::atan2(norm(turn), dot(next, last)).to_degrees();
                take(if dot(turn, facing) < 0.0 { 360.0 - angle } else { angle });
            }
            return;
        }
        // The outward normals, at its start, of the face that runs along each edge and of the one that runs against it.
        let mut normals = [[[[0.0; 3]; 2]; 8]; 8];
        for face in sides(self.kind) {
            for at in 0..face.len() {
                let [corner, next, last] = [0, 1, face.len() - 1].map(|step| face[(at + step) % face.len()]);
                let normal = cross_3d(self.direction(corner, next), self.direction(corner, last));
                (normals[corner][next][0], normals[corner][last][1]) = (normal, normal);
            }
        }
        for [one, other] in edges(self.kind).iter().flat_map(|&[a, b]| [normals[a][b], normals[b][a]]) {
            take(libm::atan2(norm(cross_3d(one, other)), -dot(one, other)).to_degrees());
        }
    }

    /// The area or the volume.
    pub(in crate::mesh) fn content(&self) -> f64 {
        self.shape.measure()
    }

    pub(in crate::mesh) fn scaled_jacobian(&self) -> f64 {
        self.shape.scaled_jacobian()
    }

    /// The area or the volume over a power of the root mean square of the edges, as a share of the most that it can be.
    pub(in crate::mesh) fn shape(&self) -> f64 {
        let squares: f64 = self.lengths().map(|length| length * length).sum();
        let length = larger((squares / edges(self.kind).len() as f64).sqrt(), f64::MIN_POSITIVE);
        let most = match self.kind {
            Kind::Prisms => 3f64.sqrt() / 4.0,
            // The best pyramid is 0.866 times as high as it is wide.
            Kind::Pyramids => 8.0 * 6f64.sqrt() / 81.0,
            _ => 1.0,
        };
        (0..self.kind.dimension()).fold(self.content() / most, |ratio, _| ratio / length)
    }

    /// NaN for those that only a simplex has.
    pub(in crate::mesh) fn measure(&self, measure: Measure) -> f64 {
        let extreme = |better: fn(f64, f64) -> f64| {
            let mut found = f64::NAN;
            self.angles(|angle| found = better(found, angle));
            found
        };
        match measure {
            Measure::MinAngle => extreme(f64::min),
            Measure::MaxAngle => extreme(f64::max),
            Measure::Shape => self.shape(),
            Measure::Area | Measure::Volume => self.content(),
            Measure::ScaledJacobian => self.scaled_jacobian(),
            Measure::RadiusRatio | Measure::RadiusEdge | Measure::MinSolidAngle => f64::NAN,
        }
    }
}
