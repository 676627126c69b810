//! Damaged files are refused at once: no panic, no large allocation and little stack.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use circum::{Domain, ErrorKind, Kind, Mesh};
use rand::{Rng, SeedableRng};

use crate::shapes::{binary_ply, faces};
use crate::support::*;

thread_local! {
    static LARGEST: Cell<usize> = const { Cell::new(0) };
}

/// Notes each thread's largest allocation.
struct Watching;

// SAFETY: every call goes to the system's allocator unchanged.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Watching {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LARGEST.set(LARGEST.get().max(layout.size()));
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watching = Watching;

/// Runs on a stack of 256 KiB, with no allocation above `bytes`.
pub(crate) fn frugally(bytes: usize, test: impl FnOnce() + Send + 'static) {
    let run = move || {
        test();
        assert!(LARGEST.get() <= bytes, "{} bytes were allocated at once", LARGEST.get());
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
}

/// Some file systems flush a file that is truncated and rewritten, which is slow.
pub(crate) fn replace(path: &Path, bytes: &[u8]) {
    fs::remove_file(path).unwrap();
    fs::write(path, bytes).unwrap();
}

/// Each sample file, in a folder with the others.
fn samples(folder: &Folder) -> Vec<(PathBuf, Vec<u8>)> {
    let entries = ["written", "binary"].into_iter().flat_map(|name| fs::read_dir(data(name)).unwrap());
    let mut paths: Vec<_> =
        entries.map(|entry| entry.unwrap().path()).chain([data("plate.poly"), data("duct.poly")]).collect();
    paths.sort();
    let copy = |path: PathBuf| {
        let bytes = fs::read(&path).unwrap();
        (folder.file(path.file_name().unwrap().to_str().unwrap(), &bytes), bytes)
    };
    let ply = binary_ply(true, "\n");
    paths.into_iter().map(copy).chain([(folder.file("cube.ply", &ply), ply)]).collect()
}

#[test]
fn a_truncated_file_is_refused_unless_it_ends_where_a_whole_one_can() {
    frugally(1 << 20, || {
        let folder = Folder::new();
        for (path, bytes) in samples(&folder) {
            let Ok(whole) = Mesh::read(&path) else { continue };
            // Surfaces have the next test.
            if whole.dimension() == 3 && whole.cell_kind() == Kind::Triangles {
                continue;
            }
            let name = path.file_name().unwrap().to_str().unwrap();
            for length in 0..bytes.len() {
                replace(&path, &bytes[..length]);
                match Mesh::read(&path) {
                    Err(error) => assert!(error.to_string().contains(name), "{error}"),
                    Ok(mesh) => {
                        assert_eq!(mesh.points(), whole.points(), "{name} cut at {length}");
                        for kind in KINDS {
                            assert_eq!(mesh.elements(kind), whole.elements(kind), "{name} cut at {length}");
                        }
                    }
                }
            }
            replace(&path, &bytes);
        }
    });
}

/// OBJ has neither counts nor a closing mark, and STL can end after any solid.
#[test]
fn a_truncated_surface_is_refused_unless_only_its_last_number_is_cut() {
    frugally(1 << 20, || {
        let folder = Folder::new();
        samples(&folder);
        for name in ["walls.stl", "walls_binary.stl", "walls.off", "walls.ply", "cube.ply", "walls.smesh"] {
            let (path, bytes) = (folder.path(name), fs::read(folder.path(name)).unwrap());
            let whole = faces(&Domain::read(&path).unwrap()).len();
            for length in 0..bytes.len() {
                replace(&path, &bytes[..length]);
                let last_line =
                    bytes[..length].trim_ascii_end().rsplit(|&byte| byte == b'\n').next().unwrap();
                match Domain::read(&path) {
                    Err(error) => assert!(error.to_string().contains(name), "{error}"),
                    Ok(domain) => assert!(
                        faces(&domain).len() == whole || last_line.starts_with(b"endsolid"),
                        "{name} cut at {length}"
                    ),
                }
            }
        }
    });
}

#[test]
fn random_damage_gives_a_mesh_or_a_message() {
    const PIECES: [&[u8]; 10] = [
        b"0",
        b"-1",
        b"999999999",
        b"9007199254740992",
        b"nan",
        b"1e400",
        b"\n",
        b",",
        b"\xff\xff\xff\xff",
        b"",
    ];
    let rounds = std::env::var("CIRCUM_FUZZ_ROUNDS").map_or(1000, |rounds| rounds.parse().unwrap());
    frugally(32 << 20, move || {
        let (folder, mut random) = (Folder::new(), rand_chacha::ChaCha8Rng::seed_from_u64(1));
        for (path, bytes) in samples(&folder) {
            for _ in 0..rounds {
                let mut damaged = bytes.clone();
                for _ in 0..random.random_range(1..4) {
                    let start = random.random_range(0..damaged.len());
                    let piece = PIECES[random.random_range(0..PIECES.len())];
                    let length = if random.random() { piece.len() } else { random.random_range(0..4) };
                    damaged.splice(start..damaged.len().min(start + length), piece.iter().copied());
                }
                replace(&path, &damaged);
                for error in [Mesh::read(&path).err(), Domain::read(&path).err()].into_iter().flatten() {
                    assert!(!matches!(error.kind(), ErrorKind::Internal | ErrorKind::Memory), "{error}");
                    assert!(error.to_string().contains(folder.path("").to_str().unwrap()), "{error}");
                }
            }
            replace(&path, &bytes);
        }
    });
}

#[test]
fn false_counts_are_refused_at_their_line() {
    const VTK: &str = "# vtk DataFile Version 2.0\ntitle\nBINARY\nDATASET POLYDATA\n";
    frugally(1 << 16, || {
        let files = [
            ("a.node", "# points\n2000000000 2 0 0\n1 0 0\n".to_owned(), 2),
            ("a.node", "1 2 2000000000 0\n1 0 0\n".to_owned(), 1),
            ("a.poly", "1 2 0 0\n1 0 0\n2000000000 0\n".to_owned(), 3),
            (
                "a.mesh",
                "MeshVersionFormatted 2\nDimension 2\nVertices\n2000000000\n0 0 0\nEnd\n".to_owned(),
                4,
            ),
            ("a.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2000000000\n".to_owned(), 5),
            ("a.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n0 2000000000 1 1\n".to_owned(), 5),
            ("a.poly", "1 3\n1 0 0 0\n1 0\n2000000000\n".to_owned(), 4),
            ("a.poly", "1 3\n1 0 0 0\n1 0\n1 2000000000\n1 1\n".to_owned(), 4),
            ("a.smesh", "1 3\n1 0 0 0\n1 0\n2000000000 1 1 1\n".to_owned(), 4),
            ("a.off", "OFF\n2000000000 0 0\n".to_owned(), 2),
            ("a.off", "OFF\n1 1 0\n0 0 0\n2000000000 0 0 0\n".to_owned(), 4),
            ("a.ply", "ply\nformat ascii 1.0\nelement vertex 2000000000\n".to_owned(), 3),
            ("a.stl", format!("{:80}\x7f\x7f\x7f\x7f{}", "solid", "\0".repeat(60)), 1),
            ("a.vtk", format!("{VTK}POINTS 2000000000 double\n"), 5),
            ("a.vtk", format!("{VTK}FIELD data 1\nname 2000000000 1 int\n"), 6),
        ];
        for (name, text, line) in files {
            let count = if name == "a.stl" { 0x7f7f7f7f } else { 2000000000 };
            assert_refused(
                read_domain(name, text),
                ErrorKind::Format,
                &[&format!("{name}, line {line}: {count}")],
            );
        }
    });
}

#[test]
fn counts_that_are_too_small_are_refused() {
    let plate = fs::read_to_string(data("plate.poly")).unwrap();
    for (count, fewer, line) in [
        ("10 2 1 1", "9 2 1 1", "line 13"),
        ("\n11 1\n", "\n10 1\n", "line 26"),
        ("\n2\n", "\n1\n", "line 33"),
    ] {
        assert_refused(read_domain("a.poly", plate.replace(count, fewer)), ErrorKind::Format, &[line]);
    }
}

fn compressed_points(announced: u32, inflated: usize) -> String {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::best());
    (0..inflated >> 10).for_each(|_| encoder.write_all(&[0; 1024]).unwrap());
    let block = encoder.finish().unwrap();
    let header = [1, announced, announced, block.len() as u32].map(u32::to_le_bytes).concat();
    format!(
        "<VTKFile type='UnstructuredGrid' compressor='vtkZLibDataCompressor'><UnstructuredGrid>\n\
         <Piece NumberOfPoints='{}' NumberOfCells='0'><Points>\n\
         <DataArray type='Float64' NumberOfComponents='3' format='binary'>{}{}</DataArray>\n\
         </Points></Piece></UnstructuredGrid></VTKFile>",
        announced / 24,
        STANDARD.encode(header),
        STANDARD.encode(block)
    )
}

#[test]
fn compressed_bombs_are_refused() {
    let [sound, honest, lying] = [(3 << 10, 3 << 10), (48 << 20, 48 << 20), (3 << 10, 48 << 20)]
        .map(|(announced, inflated)| compressed_points(announced, inflated));
    frugally(1 << 20, move || {
        assert_eq!(read_domain("a.vtu", sound).unwrap().points(), [0.0; 256]);
        assert_refused(
            read_domain("a.vtu", honest),
            ErrorKind::Format,
            &["a.vtu, line 3", "without compression"],
        );
        assert_refused(read_domain("a.vtu", lying), ErrorKind::Format, &["a.vtu, line 3", "announced size"]);
        assert_refused(read_domain("a.msh", b"\x1f\x8b\x08\0"), ErrorKind::Format, &["a.msh", "unpack"]);
    });
}

#[test]
fn deep_xml_needs_no_stack_and_entities_do_not_expand() {
    frugally(8 << 20, || {
        assert_refused(read_mesh("a.vtu", "<a>".repeat(100_000)), ErrorKind::Format, &["cut short"]);
        let entity = "<!DOCTYPE a [<!ENTITY grid 'UnstructuredGrid'>]><VTKFile type='&grid;'></VTKFile>";
        assert_refused(read_mesh("a.vtu", entity), ErrorKind::Format, &["malformed"]);
    });
}

#[test]
fn missing_empty_and_unknown_files_are_refused() {
    let folder = Folder::new();
    for name in ["a.poly", "a.node", "a.ele", "a.msh", "a.mesh", "a.vtk", "a.vtu"] {
        assert_refused(Domain::read(folder.path(name)), ErrorKind::Io, &[name]);
    }
    for name in [
        "a.poly", "a.node", "a.msh", "a.mesh", "a.vtk", "a.vtu", "a.smesh", "a.stl", "a.off", "a.obj",
        "a.ply",
    ] {
        assert_refused(read_domain(name, ""), ErrorKind::Format, &[name, "is empty"]);
    }
    assert_refused(
        read_domain("a.dxf", "0"),
        ErrorKind::Format,
        &["a.dxf", ".msh, .mesh, .vtk, .vtu, .poly"],
    );
}
