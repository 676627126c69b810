//! What the readers find, which the public API does not show. `tests/files` has their refusals.

use std::io::Write;
use std::path::Path;

use super::read;
use crate::domain::Image;
use crate::geometry::vector::{Point3, distance};

const UPRIGHT: [Point3; 3] = [[2.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 0.5]];

fn values(image: &Image) -> Vec<f64> {
    (0..image.counts.iter().product()).map(|index| image.value(index)).collect()
}

/// Reads the first of some files.
fn read_files(files: &[(&str, &[u8])]) -> Image {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    read(&folder.path().join(files[0].0)).unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn nrrd(fields: &str, data: &[u8]) -> Vec<u8> {
    [format!("NRRD0004\ndimension: 3\nsizes: 1 2 1\n{fields}\n\n").as_bytes(), data].concat()
}

/// Two voxels, and the spacing of [`UPRIGHT`].
fn nifti(datatype: i16, fields: &[(usize, &[u8])], data: &[u8]) -> Vec<u8> {
    let mut bytes = vec![0; 352];
    let (dim, pixdim) = ([3i16, 1, 2, 1].map(i16::to_le_bytes), [1f32, 2.0, 3.0, 0.5].map(f32::to_le_bytes));
    let usual: [(usize, &[u8]); 5] = [
        (0, &348i32.to_le_bytes()),
        (40, dim.as_flattened()),
        (70, &datatype.to_le_bytes()),
        (76, pixdim.as_flattened()),
        (344, b"n+1"),
    ];
    for (offset, field) in usual.iter().chain(fields) {
        bytes[*offset..][..field.len()].copy_from_slice(field);
    }
    [&bytes, data].concat()
}

#[test]
fn the_files_of_nibabel_and_pynrrd_give_one_image() {
    let placement = [[10.0, -20.0, 30.0], [1.0, -0.5, 1.0], [2.0, 2.0, -1.0], [2.0, -4.0, -4.0]];
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/images");
    let mut paths = Vec::from_iter(folder.read_dir().unwrap().map(|entry| entry.unwrap().path()));
    paths.retain(|path| !path.ends_with("detached.raw"));
    assert_eq!(paths.len(), 13);
    for path in paths {
        let image = read(&path).unwrap();
        assert_eq!(image.counts, [4, 3, 2], "{path:?}");
        for (found, expected) in [image.origin].into_iter().chain(image.axes).zip(placement) {
            assert!(distance(found, expected) < 1e-5, "{path:?}: {found:?} is not {expected:?}");
        }
        let rounding = if path.ends_with("scaled.nii") { 1e-3 } else { 0.0 };
        for (value, index) in values(&image).into_iter().zip(0..) {
            assert!((value - f64::from(3 * index - 5)).abs() <= rounding, "{path:?}: {value} at {index}");
        }
    }
}

#[test]
fn every_type_is_read_in_both_byte_orders() {
    macro_rules! case {
        ($type:ty, $nrrd:literal, $inr:literal, $nifti:literal, $values:expr) => {{
            let values: [$type; 2] = $values;
            let bytes =
                [values.map(<$type>::to_le_bytes).concat(), values.map(<$type>::to_be_bytes).concat()];
            ($nrrd, $inr, $nifti, values.map(|value| value as f64), bytes)
        }};
    }
    for (name, inr_type, datatype, expected, bytes) in [
        case!(i8, "signed char", "signed fixed", 256, [-128, 127]),
        case!(u8, "uchar", "unsigned fixed", 2, [1, 255]),
        case!(i16, "short", "signed fixed", 4, [-32768, 258]),
        case!(u16, "uint16_t", "unsigned fixed", 512, [1, 65534]),
        case!(i32, "int", "signed fixed", 8, [i32::MIN, 16_777_217]),
        case!(u32, "unsigned int", "unsigned fixed", 768, [1, u32::MAX - 1]),
        case!(i64, "long long", "signed fixed", 1024, [-3, 1 << 40]),
        case!(u64, "uint64", "unsigned fixed", 1280, [3, 1 << 63]),
        case!(f32, "float", "float", 16, [0.1, -1e30]),
        case!(f64, "double", "float", 64, [0.1, -1e300]),
    ] {
        assert_eq!(values(&read_files(&[("a.nii", &nifti(datatype, &[], &bytes[0]))])), expected, "{name}");
        for (data, (endian, cpu)) in bytes.iter().zip([("little", "decm"), ("big", "sun")]) {
            let file = nrrd(&format!("type: {name}\nencoding: raw\nendian: {endian}"), data);
            assert_eq!(values(&read_files(&[("a.nrrd", &file)])), expected, "{name}, {endian}");
            let fields = format!(
                "#INRIMAGE-4#{{\nXDIM=1\nYDIM=2\nZDIM=1\nVDIM=1\nTYPE={inr_type}\nPIXSIZE={} bits\nSCALE=2**0\n\
                 CPU={cpu}\nVX=2\nVY=3\nVZ=0.5\nTY=-4\n#GEOMETRY=CARTESIAN\n",
                4 * data.len()
            );
            let file = [format!("{fields:\n<252}##}}\n").as_bytes(), data].concat();
            for image in [read_files(&[("a.inr", &file)]), read_files(&[("A.INR.GZ", &gzip(&file))])] {
                assert_eq!(values(&image), expected, "{name}, {cpu}");
                assert_eq!((image.counts, image.origin, image.axes), ([1, 2, 1], [0.0, -4.0, 0.0], UPRIGHT));
            }
        }
    }
}

#[test]
fn nrrd_skips_lines_before_inflating_and_bytes_after() {
    // The voxels look like the start of gzip.
    let (voxels, packed) = (b"\x1f\x8b", [b"one\ntwo\n", &gzip(b"abc\x1f")[..], &gzip(b"\x8b")].concat());
    let cases: [(&str, &[u8]); 5] = [
        ("encoding: raw", voxels),
        ("encoding: raw\nline skip: 1\nbyte skip: 2", b"one\nab\x1f\x8b more"),
        ("encoding: raw\nbyteskip: -1", b"any header\x1f\x8b"),
        ("encoding: gz\nlineskip: 2\nbyte skip: 3", &packed),
        ("Encoding: TEXT\r\nline skip: 1", b"7 7\r\n31,\r\n1.39e2"),
    ];
    for (fields, data) in cases {
        let fields = format!("# a: remark\ntype: uint8\nsizes:=a key\n{fields}");
        let (attached, detached) = (nrrd(&fields, data), nrrd(&format!("{fields}\ndata file: b c.dat"), &[]));
        for image in [
            read_files(&[("a.nrrd", &attached)]),
            read_files(&[("a.nhdr", detached.trim_ascii_end()), ("b c.dat", data)]),
            read_files(&[("a.nhdr.gz", &gzip(&detached)), ("b c.dat", data)]),
        ] {
            assert_eq!(values(&image), [31.0, 139.0], "{fields}");
        }
    }
}

#[test]
fn nrrd_places_its_voxels_by_spacings_or_ranges() {
    for (fields, origin) in [
        ("spacings: 2 3 0.5", [0.0; 3]),
        ("spacings: 2 3 .5\nspace origin: ( 1, 2, 3 )", [1.0, 2.0, 3.0]),
        ("spacings: 2 NaN 0.5\naxis mins: nan 1 1\naxis maxs: nan 7 nan", [0.0, 2.5, 1.25]),
        ("axis mins: 0 1 0\naxis maxs: 2 4 0.5\ncenters: cell node ???", [1.0, 1.0, 0.25]),
        ("space directions: (2, 0, 0) (0,3,0)(0,0,0.5)", [0.0; 3]),
    ] {
        let image = read_files(&[("a.nrrd", &nrrd(&format!("type: uint8\nencoding: raw\n{fields}"), b"ab"))]);
        assert_eq!((image.origin, image.axes), (origin, UPRIGHT), "{fields}");
    }
}

#[test]
fn nifti_falls_back_on_its_spacing_and_scales_its_values() {
    let scale = [0.5f32, -1.0].map(f32::to_le_bytes);
    let image = read_files(&[("a.nii", &nifti(2, &[(112, scale.as_flattened())], &[3, 8]))]);
    assert_eq!((values(&image), image.origin, image.axes), (vec![0.5, 3.0], [0.0; 3], UPRIGHT));
    let pair = nifti(2, &[(344, b"ni1"), (108, &1f32.to_le_bytes())], &[]);
    assert_eq!(values(&read_files(&[("A.HDR", &pair), ("A.IMG.GZ", &gzip(&[9, 3, 8]))])), [3.0, 8.0]);
}

#[test]
fn a_half_turn_in_single_precision_is_exact() {
    let turn = [0.5f32.sqrt(), 0.5f32.sqrt(), 0.0].map(f32::to_le_bytes);
    let image = read_files(&[("a.nii", &nifti(2, &[(252, &[1]), (256, turn.as_flattened())], &[3, 8]))]);
    for (found, expected) in image.axes.into_iter().zip([[0.0, 2.0, 0.0], [3.0, 0.0, 0.0], [0.0, 0.0, -0.5]])
    {
        assert!(distance(found, expected) < 1e-14, "{found:?} is not {expected:?}");
    }
}
