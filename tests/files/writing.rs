//! How files are chosen and replaced.

use std::fs;

use circum::{Domain, ErrorKind, Kind, Mesh};

use crate::shapes::*;
use crate::support::*;

#[test]
fn the_extension_or_the_name_chooses_the_format() {
    let folder = Folder::new();
    ring().write(folder.path("a.MSH")).unwrap();
    ring().write_as(folder.path("a.dat"), "msh22").unwrap();
    assert!(folder.text("a.MSH").starts_with("$MeshFormat\n4.1 0 8\n"));
    assert!(folder.text("a.dat").starts_with("$MeshFormat\n2.2 0 8\n"));
    assert_refused(ring().write(folder.path("b.dat")), ErrorKind::Format, &["b.dat", ".vtu"]);
    let names = Vec::from_iter(Mesh::formats()).join(", ");
    assert_refused(ring().write_as(folder.path("b.msh"), "gmsh"), ErrorKind::Format, &[&names]);
    assert_refused(Domain::new(2).unwrap().write(folder.path("b.neigh")), ErrorKind::Format, &["a domain"]);
    assert_refused(Domain::new(2).unwrap().write(folder.path("b.stl")), ErrorKind::Unsupported, &["planar"]);
    assert_eq!(folder.names(), ["a.MSH", "a.dat"]);
}

#[test]
fn checking_an_output_changes_nothing() {
    let folder = Folder::new();
    assert_eq!(Mesh::check_output(folder.file("a.msh", "old"), None).unwrap(), "msh41");
    assert_eq!(Mesh::check_output(folder.path("a.v.node"), None).unwrap(), "voronoi");
    assert_eq!(Mesh::check_output(folder.path("a.ele"), None).unwrap(), "ele");
    assert_refused(
        Mesh::check_output(folder.path("no/a.msh"), None),
        ErrorKind::Io,
        &["no/a.msh", "directory"],
    );
    assert_refused(Mesh::check_output(folder.path(""), Some("vtu")), ErrorKind::Io, &["cannot write"]);
    assert_eq!((folder.names(), folder.text("a.msh")), (vec!["a.msh".to_owned()], "old".to_owned()));
}

#[test]
fn a_failure_halfway_leaves_the_old_file() {
    let (folder, mut mesh) = (Folder::new(), ring());
    mesh.add_elements(Kind::Triangles, &[0, 5, 2], None).unwrap();
    assert_refused(mesh.write(folder.file("a.neigh", "old")), ErrorKind::Geometry, &["3 triangles share"]);
    assert_eq!((folder.names(), folder.text("a.neigh")), (vec!["a.neigh".to_owned()], "old".to_owned()));
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new();
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    let set_mode =
        |name, mode| fs::set_permissions(folder.path(name), fs::Permissions::from_mode(mode)).unwrap();
    symlink(folder.file("real.vtk", "old"), folder.path("link.vtk")).unwrap();
    ring().write(folder.path("new.vtk")).unwrap();
    assert_eq!(mode("new.vtk"), mode("real.vtk"));
    set_mode("real.vtk", 0o640);
    ring().write(folder.path("link.vtk")).unwrap();
    assert!(folder.path("link.vtk").is_symlink());
    assert_eq!((mode("real.vtk"), folder.text("real.vtk")), (0o640, folder.text("new.vtk")));
    set_mode("real.vtk", 0o440);
    assert_refused(ring().write(folder.path("real.vtk")), ErrorKind::Io, &["read-only"]);
}

#[cfg(unix)]
#[test]
fn a_link_to_no_file_yet_stays_and_a_loop_is_refused() {
    use std::os::unix::fs::symlink;

    let folder = Folder::new();
    fs::create_dir(folder.path("deep")).unwrap();
    for (link, target) in [("a.vtk", "deep/b.vtk"), ("deep/b.vtk", "../real.vtk"), ("loop.vtk", "loop.vtk")] {
        symlink(target, folder.path(link)).unwrap();
    }
    ring().write(folder.path("a.vtk")).unwrap();
    assert_same_geometry(&Mesh::read(folder.path("real.vtk")).unwrap(), &ring(), "the file behind two links");
    assert_refused(ring().write(folder.path("loop.vtk")), ErrorKind::Io, &["loop.vtk"]);
    assert!(["a.vtk", "deep/b.vtk", "loop.vtk"].iter().all(|link| folder.path(link).is_symlink()));
    assert_eq!(folder.names(), ["a.vtk", "deep", "loop.vtk", "real.vtk"]);
}

/// The names and the contents of the files.
fn contents(folder: &Folder) -> Vec<(String, Vec<u8>)> {
    folder
        .names()
        .into_iter()
        .map(|name| (name.clone(), fs::read(folder.path(&name)).unwrap_or_default()))
        .collect()
}

#[test]
fn a_part_that_cannot_be_replaced_or_removed_leaves_the_others() {
    for part in ["a.node", "a.poly", "a.area"] {
        let folder = Folder::new();
        ring_at(|x| 2.0 * x).write(folder.path("a.ele")).unwrap();
        drop(fs::remove_file(folder.path(part)));
        fs::create_dir(folder.path(part)).unwrap();
        let before = contents(&folder);
        assert_refused(ring().write(folder.path("a.ele")), ErrorKind::Io, &[part]);
        assert_eq!(contents(&folder), before);
    }
}

/// The limit is a process's, so this takes the command. Reaching the limit would end it with a signal.
#[cfg(all(unix, feature = "cli"))]
#[test]
fn a_limit_on_the_size_of_files_leaves_the_old_ones() {
    let (inputs, folder) = (Folder::new(), Folder::new());
    lattice([3, 2, 2], |x| x, |_| Some(i32::MAX)).write(inputs.path("a.vtu")).unwrap();
    for name in ["a.ele", "a.msh", "a.stl", "a.svg"] {
        block().write(folder.path(name)).unwrap();
        let before = contents(&folder);
        let mut command = std::process::Command::new("sh");
        command.args(["-c", r#"ulimit -f 1; exec "$0" convert "$1" -o "$2""#, env!("CARGO_BIN_EXE_circum")]);
        let output = command.args([inputs.path("a.vtu"), folder.path(name)]).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(1) && message.contains("raise the limit"), "{message}");
        assert_eq!(contents(&folder), before);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_under_the_last_part_leaves_the_others() {
    let folder = Folder::new();
    block_at(|x| 2.0 * x).write(folder.path("a.ele")).unwrap();
    fs::remove_file(folder.path("a.edge")).unwrap();
    std::os::unix::fs::symlink("/dev/full", folder.path("a.edge")).unwrap();
    let before = (folder.names(), folder.text("a.node"));
    assert_refused(block().write(folder.path("a.ele")), ErrorKind::Io, &["a.edge", "free some space"]);
    assert_eq!((folder.names(), folder.text("a.node")), before);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported() {
    assert_refused(ring().write_as("/dev/full", "vtu"), ErrorKind::Io, &["/dev/full", "free some space"]);
}
