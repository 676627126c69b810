//! Images as shapes and domains, and the faults that they can have.

use std::fs;

use circum::{Domain, ErrorKind, Mesh, Result, Shape, View};

use crate::allocator::frugally;
use crate::shapes::cubes;
use crate::support::*;

fn read_shape(name: &str, content: impl AsRef<[u8]>) -> Result<Shape> {
    Shape::read(Folder::new().file(name, content))
}

/// Four voxels as text. The `fields` start at line 6, and override the others.
fn nrrd(fields: &str, data: &str) -> String {
    format!("NRRD0004\ntype: float\nencoding: ascii\ndimension: 3\nsizes: 1 2 2\n{fields}\n\n{data}")
}

/// Four bytes. The `fields` start at line 7, and override the others.
pub(crate) fn inr(fields: &str, data: &str) -> String {
    format!(
        "#INRIMAGE-4#{{\nXDIM=1\nYDIM=2\nZDIM=2\nTYPE=unsigned fixed\nPIXSIZE=8 bits\n{fields}\n##}}\n{data}"
    )
}

#[test]
fn arrays_become_shapes_unless_they_are_faulty() {
    let (counts, origin, spacing) = ([1, 2, 2], [0.0; 3], [1.0; 3]);
    let labelled =
        |counts, origin, spacing| Shape::from_voxels(counts, origin, spacing, &[0, 1, -7, i32::MAX]);
    let grey = |last, level, label| {
        Shape::from_grey_voxels(counts, origin, spacing, &[0.0, 0.1, 0.2, last], level, label)
    };
    assert_eq!(format!("{:?}", labelled(counts, origin, spacing).unwrap()), "[1, 2, 2] labelled voxels");
    assert_eq!(format!("{:?}", grey(1.0, 0.5, 3).unwrap()), "[1, 2, 2] voxels above 0.5");
    for (result, words) in [
        (labelled([2; 3], origin, spacing), "4 values for [2, 2, 2] voxels"),
        (labelled([4, 0, 1], origin, spacing), "at least one"),
        (labelled(counts, [0.0, f64::NAN, 0.0], spacing), "origin"),
        (labelled(counts, origin, [1.0, 0.0, 1.0]), "spacing"),
        (labelled(counts, origin, [1e100; 3]), "within ±1e100"),
        (grey(f64::INFINITY, 0.5, 3), "voxel (0, 1, 1), counted from 0, is inf"),
        (grey(1.0, f64::NAN, 3), "level"),
        (grey(1.0, 0.5, 0), "label"),
    ] {
        assert_refused(result, ErrorKind::Argument, &[words]);
    }
    assert_refused(labelled([usize::MAX; 3], origin, spacing), ErrorKind::Limit, &["crop"]);
}

#[test]
fn an_image_is_a_domain_that_is_not_written_and_no_mesh() {
    let (folder, path) = (Folder::new(), data("images/gzip.nrrd"));
    let domain = Domain::read(&path).unwrap();
    assert_eq!((domain.dimension(), domain.shape_count(), domain.points()), (3, 1, &[][..]));
    assert_refused(Mesh::read(&path), ErrorKind::Geometry, &["gzip.nrrd", "no cells", "approximate"]);
    for name in ["a.poly", "a.vtu", "a.svg"] {
        assert_refused(domain.write(folder.path(name)), ErrorKind::Unsupported, &[name, "approximate"]);
    }
    assert_refused(domain.draw_view(folder.path("a.svg"), &View::new()), ErrorKind::Unsupported, &["shape"]);
    assert!(folder.names().is_empty());
    assert_refused(read_domain("a.mha", ""), ErrorKind::Format, &[".stl", "for an image .inr, .nrrd"]);
}

#[test]
fn a_surface_file_is_a_shape_but_has_no_level() {
    let folder = Folder::new();
    cubes(&[([0.0; 3], 1.0)]).write(folder.path("a.stl")).unwrap();
    assert_eq!(format!("{:?}", Shape::read(folder.path("a.stl")).unwrap()), "a closed surface");
    assert_refused(Shape::read_grey(folder.path("a.stl"), 1.0, 1), ErrorKind::Format, &["a.stl", ".nii"]);
    assert_refused(Shape::read(data("plate.poly")), ErrorKind::Format, &["plate.poly", "no triangles"]);
}

#[test]
fn values_that_are_no_labels_need_a_level() {
    let folder = Folder::new();
    for value in ["0.5", "2147483648"] {
        let path = folder.file("a.nrrd", nrrd("#", &format!("1 2.0 {value} 0.25")));
        assert_refused(Domain::read(&path), ErrorKind::Format, &["a.nrrd: voxel (0, 0, 1)", value, "level"]);
        assert_eq!(format!("{:?}", Shape::read_grey(&path, 1.5, 4).unwrap()), "[1, 2, 2] voxels above 1.5");
    }
}

#[test]
fn faults_in_headers_of_text_are_refused_at_their_place() {
    use ErrorKind::{Format, Io, Unsupported};
    for (fields, data, kind, words) in [
        ("#", "1 2 3", Format, ["a.nrrd: ", "cut short"]),
        ("#", "1 2 3          ", Format, ["voxel (0, 1, 1)", "missing"]),
        ("#", "1 nan 3 4", Format, ["voxel (0, 1, 0)", "NaN"]),
        ("#", "1 2 x 4", Format, ["voxel (0, 0, 1)", "\"x\""]),
        ("#", "1,5 2,5 3,5 4,5", Format, ["follows the last voxel", "decimal comma follows \"1\" at line 8"]),
        ("sizes: 2 2", "", Format, ["line 6", "each of the 3 axes"]),
        ("type: block", "", Format, ["line 6", "\"block\""]),
        ("1 2 3 4", "", Format, ["line 6", "end of the header"]),
        ("encoding: raw", "", Format, ["a.nrrd: ", "\"endian\""]),
        ("encoding: gzip\nendian: big", "abc", Format, ["a.nrrd: ", "announced as gzip"]),
        ("line skip: 99999999999", "1 2 3 4", Format, ["a.nrrd: ", "lines to skip"]),
        ("byte skip: 99999999999", "1 2 3 4", Format, ["a.nrrd: ", "before the voxels"]),
        ("space directions: (1,0,0) (0,1,0) (1,1,0)", "", Format, ["a.nrrd: ", "do not span"]),
        ("spacings: 1 0 1", "", Format, ["a.nrrd: ", "do not span"]),
        ("encoding: bzip2", "", Unsupported, ["line 6", "gzip"]),
        ("dimension: 2\nsizes: 2 2", "", Unsupported, ["line 6", "2 axes"]),
        ("dimension: 4\nsizes: 1 2 2 5", "", Unsupported, ["line 7", "length 5"]),
        (
            "dimension: 4\nsizes: 3 2 2 1\nkinds: RGB-color space space space",
            "",
            Unsupported,
            ["line 7", "length 3"],
        ),
        ("data file: slice%03d.raw 1 2 1", "", Unsupported, ["line 6", "several files"]),
        ("data file: absent.raw", "", Io, ["line 6", "absent.raw"]),
        ("data file: .", "", Io, ["line 6", "regular file"]),
    ] {
        assert_refused(read_shape("a.nrrd", nrrd(fields, data)), kind, &words);
    }
    for (fields, kind, words) in [
        ("ZDIM=3", Format, ["6 bytes", "only 4"]),
        ("VX=0,5", Format, ["line 7", "\"0,5\""]),
        ("TYPE=packed", Format, ["line 7", "unsigned fixed"]),
        ("PIXSIZE=16 bits", Format, ["a.inr: ", "\"CPU\""]),
        ("VDIM=3", Unsupported, ["line 7", "3 values"]),
        ("RZ=0.3", Unsupported, ["line 7", "rotated"]),
    ] {
        assert_refused(read_shape("a.inr", inr(fields, "abcd")), kind, &words);
    }
    for name in ["a.inr", "a.nrrd", "a.nii"] {
        assert_refused(read_shape(name, "solid cube\n"), Format, &[name, "extension"]);
        assert_refused(Shape::read(Folder::new().path(name)), Io, &[name]);
    }
}

#[test]
fn faults_in_nifti_headers_are_refused() {
    use ErrorKind::{Format, Io, Limit, Unsupported};
    let cases: [(usize, &[u8], _, _); 11] = [
        (40, &[2], Unsupported, "2 axes"),
        (40, &[4, 0, 4, 0, 3, 0, 1, 0, 2, 0], Unsupported, "length 2"),
        (40, &[9], Format, "1 to 7 axes"),
        (42, &[0xff; 2], Format, "positive count"),
        (42, &[0x7f; 6], Limit, "crop"),
        (70, &[128], Unsupported, "colours"),
        (70, &[1], Unsupported, "datatype is 1"),
        (108, &f32::NAN.to_le_bytes(), Format, "vox_offset"),
        (280, &[0; 16], Format, "do not span"),
        (344, &[0; 4], Unsupported, "Analyze"),
        (344, b"ni1", Io, "a.img"),
    ];
    for (offset, field, kind, words) in cases {
        let mut bytes = fs::read(data("images/sform.nii")).unwrap();
        bytes[offset..][..field.len()].copy_from_slice(field);
        assert_refused(read_shape("a.nii", bytes), kind, &[words]);
    }
}

#[test]
fn false_counts_and_compressed_bombs_take_no_memory() {
    let bomb = gzip(inr("#", &"\0".repeat(8 << 20)).as_bytes());
    let long_header = gzip(inr(&"#".repeat(8 << 20), "abcd").as_bytes());
    frugally(1 << 18, move || {
        let huge = inr("XDIM=1000\nYDIM=1000\nZDIM=1000", "abcd");
        assert_refused(read_shape("a.inr", &huge), ErrorKind::Format, &["1000000000 bytes", "only 4"]);
        assert_refused(read_shape("a.inr.gz", bomb), ErrorKind::Format, &["beyond the last voxel"]);
        assert!(read_shape("a.inr.gz", long_header).is_ok());
    });
    let huge = gzip(inr("XDIM=1000\nYDIM=1000\nZDIM=1000", "abcd").as_bytes());
    frugally(1 << 18, || assert_refused(read_shape("a.inr.gz", huge), ErrorKind::Format, &["at most"]));
}

#[test]
fn a_wrong_checksum_is_noticed() {
    let mut bytes = gzip(inr("#", "abcd").as_bytes());
    let checksum = bytes.len() - 8;
    bytes[checksum] ^= 1;
    assert_refused(read_shape("a.inr.gz", bytes), ErrorKind::Format, &["a.inr.gz", "damaged"]);
}

#[test]
fn a_truncated_image_is_refused() {
    frugally(1 << 20, || {
        let folder = Folder::new();
        let copy = |entry: fs::DirEntry| {
            folder.file(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap())
        };
        let mut paths =
            Vec::from_iter(fs::read_dir(data("images")).unwrap().map(|entry| copy(entry.unwrap())));
        paths.push(folder.file("a.inr", inr("#", "abcd")));
        paths.sort();
        for path in paths.iter().filter(|path| !path.ends_with("detached.raw")) {
            let bytes = fs::read(path).unwrap();
            // These may lose the end of a header that stands alone, or of a last number.
            let may_end_early = ["text.nrrd", "detached.nhdr", "pair.hdr", "pair2.hdr.gz"];
            let slack = if may_end_early.iter().any(|name| path.ends_with(name)) { 16 } else { 0 };
            for length in 0..bytes.len() - slack {
                replace(path, &bytes[..length]);
                assert!(Shape::read_grey(path, 0.0, 1).is_err(), "{path:?} cut at {length}");
            }
            replace(path, &bytes);
        }
    });
}
