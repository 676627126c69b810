//! All that a mesh or a domain holds, in a form that can be compared and changed.

use circum::{Domain, Kind, Mesh};

use crate::support::{KINDS, bits};

/// The sizes, the nodes, the holes and the marker.
type Facet = (Vec<u32>, Vec<u32>, Vec<u64>, i32);
/// The places and the weights of the nodes of a higher order, and the nodes of the elements.
type Nodes = ([Vec<u64>; 2], [Vec<u32>; KINDS.len()]);

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Held {
    pub(crate) dimension: usize,
    pub(crate) points: Vec<u64>,
    pub(crate) elements: [Vec<u32>; KINDS.len()],
    pub(crate) markers: [Vec<i32>; KINDS.len()],
    pub(crate) attributes: Vec<u64>,
    pub(crate) names: Vec<(Kind, i32, String)>,
    pub(crate) nodes: Option<Nodes>,
    pub(crate) facets: Vec<Facet>,
    pub(crate) corners: Vec<u32>,
    /// The holes, and the seeds of the regions.
    pub(crate) seeds: [Vec<u64>; 2],
    pub(crate) regions: Vec<i32>,
    /// Those of the cells, or those of the regions and then of the facets and triangles.
    pub(crate) limits: Vec<f64>,
}

macro_rules! items_of {
    ($holder:expr) => {
        Held {
            dimension: $holder.dimension(),
            points: bits($holder.points()),
            elements: KINDS.map(|kind| $holder.elements(kind).to_vec()),
            markers: KINDS.map(|kind| $holder.markers(kind).to_vec()),
            attributes: bits($holder.attributes()),
            names: $holder.marker_names().map(|(kind, marker, name)| (kind, marker, name.into())).collect(),
            ..Held::default()
        }
    };
}

impl From<&Mesh> for Held {
    fn from(mesh: &Mesh) -> Self {
        let nodes = || {
            ([mesh.nodes(), mesh.weights()].map(bits), KINDS.map(|kind| mesh.element_nodes(kind).to_vec()))
        };
        Self { limits: mesh.cell_limits().to_vec(), nodes: (mesh.order() > 1).then(nodes), ..items_of!(mesh) }
    }
}

impl From<&Domain> for Held {
    fn from(domain: &Domain) -> Self {
        let facets = domain
            .facets()
            .map(|facet| (facet.sizes.into(), facet.nodes.into(), bits(facet.holes), facet.marker));
        let markers =
            domain.facets().map(|facet| facet.marker).chain(domain.markers(Kind::Triangles).to_vec());
        let on_facets = markers.map(|marker| domain.facet_limit(marker)).filter(|limit| limit.is_finite());
        Self {
            facets: facets.collect(),
            corners: domain.corners().to_vec(),
            seeds: [domain.holes(), domain.region_seeds()].map(bits),
            regions: domain.region_markers().to_vec(),
            limits: domain.region_limits().iter().copied().chain(on_facets).collect(),
            ..items_of!(domain)
        }
    }
}
