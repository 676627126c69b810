//! Sample meshes, scratch folders and comparisons.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use circum::{Domain, ErrorKind, Kind, Measure, Mesh, Options, Result};
use tempfile::TempDir;

pub(crate) const KINDS: [Kind; 8] = [
    Kind::Points,
    Kind::Segments,
    Kind::Triangles,
    Kind::Tetrahedra,
    Kind::Quadrilaterals,
    Kind::Hexahedra,
    Kind::Prisms,
    Kind::Pyramids,
];

/// The formats that hold a whole mesh, each with a file name.
pub(crate) const MESH_FORMATS: [(&str, &str); 6] = [
    ("msh41", "ring.msh"),
    ("msh22", "ring22.msh"),
    ("medit", "ring.mesh"),
    ("vtk", "ring.vtk"),
    ("vtu", "ring.vtu"),
    ("ele", "ring.ele"),
];

/// Names that would end or change something in one format or another.
pub(crate) const AWKWARD_NAMES: [&str; 16] = [
    "two words",
    "\"quoted\" 'twice' \\",
    "</DataArray><x a=\"&amp;\"> ]]> <!-- <AppendedData>",
    "line\nbreak\r\t$EndPhysicalNames\0",
    "$EndPhysicalNames",
    "a\nendsolid\nv 0 0 0",
    "100% %20 #1, 2,5; # // ! \\",
    ",;\x1a\x7f\u{85}\u{2028}\u{feff}\u{ffff}",
    " Größe 水 🧊\u{a0}",
    "NULL_ARRAY",
    "METADATA",
    "DATA",
    "marker",
    "marker_9",
    "-3",
    "#",
];

pub(crate) fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    pub(crate) fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

/// Some file systems flush a file that is truncated and rewritten, which is slow.
pub(crate) fn replace(path: &Path, bytes: &[u8]) {
    fs::remove_file(path).unwrap();
    fs::write(path, bytes).unwrap();
}

/// On a thread of its own, as the compressor needs more stack than some tests have.
pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let compress = || {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    };
    std::thread::scope(|scope| scope.spawn(compress).join().unwrap())
}

pub(crate) fn read_mesh(name: &str, content: impl AsRef<[u8]>) -> Result<Mesh> {
    Mesh::read(Folder::new().file(name, content))
}

pub(crate) fn read_domain(name: &str, content: impl AsRef<[u8]>) -> Result<Domain> {
    Domain::read(Folder::new().file(name, content))
}

/// Eight unit squares around a missing one, with interleaved markers of either sign.
pub(crate) fn ring() -> Mesh {
    ring_at(|x| x)
}

pub(crate) fn ring_at(place: impl Fn(f64) -> f64) -> Mesh {
    let mut mesh = Mesh::new(2).unwrap();
    for point in 0..16 {
        let marker = [5, 0, 0, -2][point as usize % 4] * i32::from(point < 4);
        mesh.add_points(&[place(f64::from(point % 4)), place(f64::from(point / 4))], Some(&[marker]))
            .unwrap();
    }
    for (corner, marker) in [(0, 7), (1, 0), (2, -3), (4, 7), (6, -3), (8, 7), (9, 0), (10, 7)] {
        let nodes = [0, 1, 5, 0, 5, 4].map(|step| corner + step);
        mesh.add_elements(Kind::Triangles, &nodes, Some(&[marker; 2])).unwrap();
    }
    mesh.add_elements(Kind::Segments, &[0, 1, 6, 5, 1, 2, 0, 5], Some(&[4, -1, 4, 0])).unwrap();
    let attributes: Vec<_> =
        (0..16).flat_map(|point| [f64::from(point) / 8.0, f64::from(point - 3)]).collect();
    mesh.set_attributes(2, &attributes).unwrap();
    mesh.set_marker_name(Kind::Triangles, 7, "steel");
    mesh.set_marker_name(Kind::Segments, 4, "wall");
    mesh
}

/// The points, to the bit, and the elements and markers, in order.
#[track_caller]
pub(crate) fn assert_same_geometry(found: &Mesh, expected: &Mesh, context: &str) {
    assert_eq!(bits(found.points()), bits(expected.points()), "points of {context}");
    for kind in KINDS {
        assert_eq!(found.elements(kind), expected.elements(kind), "{kind:?} of {context}");
        assert_eq!(found.markers(kind), expected.markers(kind), "markers of the {kind:?} of {context}");
    }
}

pub(crate) fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| value.to_bits()).collect()
}

/// The area of each marker's cells, to nine decimals.
pub(crate) fn areas(mesh: &Mesh) -> Vec<(i32, f64)> {
    let mut areas = BTreeMap::new();
    let markers = mesh.cell_kinds().iter().flat_map(|&kind| mesh.markers(kind));
    for (&marker, area) in markers.zip(mesh.measure(Measure::Area).unwrap()) {
        *areas.entry(marker).or_insert(0.0) += area;
    }
    areas.into_iter().map(|(marker, area)| (marker, (area * 1e9).round() / 1e9)).collect()
}

pub(crate) fn meshed_areas(domain: &Domain) -> Vec<(i32, f64)> {
    areas(&circum::triangulate(domain, &Options::new()).unwrap())
}

#[track_caller]
pub(crate) fn assert_refused<T: Debug>(result: Result<T>, kind: ErrorKind, words: &[&str]) {
    let error = result.expect_err("it should be refused");
    assert_eq!(error.kind(), kind, "{error}");
    for word in words {
        assert!(error.to_string().contains(word), "{word:?} is not in: {error}");
    }
}
