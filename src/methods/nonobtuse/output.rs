//! The mesh, with what it takes over from the domain and what it has missed.

use super::net::Net;
use super::reference::Reference;
use crate::domain::Domain;
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::tetrahedron::face_centroid;
use crate::geometry::vector::{Point3, lerp, nearest_in_triangle, normal, unit};
use crate::mesh::{History, Mesh, NONE, Unmet};
use crate::solid::{order_in_space, undirected};
use crate::{memory, sorting};

/// The triangles are in the order of [`Net::triangles`], by which `unmet` names them.
pub(super) fn mesh_of(
    net: &Net,
    reference: &Reference,
    domain: &Domain,
    mut unmet: Vec<Unmet>,
) -> Result<Mesh> {
    let (soup, mut vertices) = (&reference.soup, memory::collect(net.vertices())?);
    order_in_space(&mut vertices, |vertex| net.point(vertex))?;
    let mut numbers = memory::filled(net.knots.len(), NONE)?;
    vertices.iter().zip(0..).for_each(|(&vertex, number)| numbers[vertex as usize] = number);
    let renumbered = |vertex: u32| numbers[vertex as usize];
    let below = |point: Point3, facing: Point3, vertex: u32| {
        reference.foot(point, facing, net.length(vertex), net.knot(vertex).foot).0 as usize
    };

    let mut complex = Complex::new(3, domain.index_base())?;
    complex.names = domain.complex.names.try_clone()?;
    complex.coordinates = memory::collect(
        vertices.iter().flat_map(|&vertex| net.point(vertex).map(|x| x * soup.frame.outward)),
    )?;
    complex.markers[Kind::Points as usize] = memory::filled(vertices.len(), 0)?;
    complex.nodes[Kind::Triangles as usize] = memory::collect(net.triangles().flatten().map(renumbered))?;
    complex.markers[Kind::Triangles as usize] = memory::collect(net.triangles().map(|triangle| {
        let corners = net.corners(triangle);
        soup.triangles[below(face_centroid(corners), unit(normal(corners)), triangle[0])].marker
    }))?;

    let given = |ends| soup.segments.binary_search_by_key(&ends, |segment| undirected(segment.0)).ok();
    let borders = || {
        vertices
            .iter()
            .filter(|&&vertex| net.knot(vertex).is_on_border)
            .map(|&vertex| [vertex, net.ring(vertex)[0]])
    };
    complex.nodes[Kind::Segments as usize] = memory::collect(borders().flatten().map(renumbered))?;
    complex.markers[Kind::Segments as usize] = memory::collect(borders().map(|[from, to]| {
        let wire = reference.borders.nearest(lerp(net.point(from), net.point(to), 0.5), net.length(from));
        wire.and_then(|wire| given(reference.border_ends[wire])).map_or(0, |at| soup.segments[at].1)
    }))?;
    complex.mark_points(0);

    let (width, values) = (domain.attribute_count(), domain.attributes());
    complex.attribute_count = width;
    complex.attributes = memory::collect(vertices.iter().filter(|_| width > 0).flat_map(|&vertex| {
        let at = below(net.point(vertex), net.facing(vertex), vertex);
        let weights = nearest_in_triangle(net.point(vertex), reference.corners[at]);
        let rows = soup.triangles[at].corners.map(|corner| width * soup.inputs[corner.index()] as usize);
        (0..width)
            .map(move |column| (0..3).map(|corner| weights[corner] * values[rows[corner] + column]).sum())
    }))?;

    sorting::sort_by_key(&mut unmet, |unmet| (unmet.cell, unmet.bound as u8))?;
    unmet.dedup_by_key(|unmet| (unmet.cell, unmet.bound));
    let point_map = memory::filled(domain.count(Kind::Points), NONE)?;
    let mut history = History { cleanup: soup.cleanup, unmet, point_map, ..History::default() };
    history.cleanup.dropped_segments +=
        soup.segments.len() - reference.border_ends.iter().filter_map(|&ends| given(ends)).count();
    history.cleanup.ignored_seeds += (domain.holes().len() + domain.region_seeds().len()) / 3;
    Ok(Mesh::from_parts(complex, history))
}
