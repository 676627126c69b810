//! `circum surface` and `circum volume`.

use std::fs;

use circum::{Domain, Kind, Measure, Mesh, Options};
use serde_json::json;

use crate::Shell;

/// A box from `low` to `high`, as an OFF file.
fn write_box(shell: &Shell, name: &str, low: [f64; 3], high: [f64; 3]) {
    let corner = |bits: usize| {
        let [x, y, z] = [0, 1, 2].map(|axis| [low, high][bits >> axis & 1][axis]);
        format!("{x} {y} {z}\n")
    };
    let faces = "4 0 2 3 1\n4 4 5 7 6\n4 0 1 5 4\n4 2 6 7 3\n4 0 4 6 2\n4 1 3 7 5\n";
    fs::write(shell.path(name), format!("OFF\n8 6 0\n{}{faces}", String::from_iter((0..8).map(corner))))
        .unwrap();
}

/// It also holds `block.off`, a cube of side 4 from the origin, with `core.off` of side 2 in its middle;
/// and `ball.nrrd`, whose value is 100 less ten times the distance from (12, 12, 12), and `shells.nrrd`,
/// with the label 7 to a distance of 6 and the label 9 to 10.
fn with_inputs() -> Shell {
    let shell = Shell::new();
    write_box(&shell, "block.off", [0.0; 3], [4.0; 3]);
    write_box(&shell, "core.off", [1.0; 3], [3.0; 3]);
    let write_image = |name, value: fn(f64) -> u8| {
        let header =
            "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 25 25 25\nspacings: 1 1 1\nencoding: raw\n\n";
        let voxels = (0..25 * 25 * 25).map(|index| {
            let [x, y, z] = [1, 25, 625].map(|stride| f64::from(index / stride % 25 - 12));
            value(x.hypot(y).hypot(z))
        });
        fs::write(shell.path(name), Vec::from_iter(header.bytes().chain(voxels))).unwrap();
    };
    write_image("ball.nrrd", |radius| (100.0 - 10.0 * radius).round() as u8);
    write_image("shells.nrrd", |radius| [7, 9, 0][usize::from(radius > 6.0) + usize::from(radius > 10.0)]);
    shell
}

fn ball(radius: f64) -> f64 {
    4.0 / 3.0 * std::f64::consts::PI * radius.powi(3)
}

/// The mesh has these materials and no others, with their volumes to within a share.
#[track_caller]
fn assert_volumes(mesh: &Mesh, expected: &[(i32, f64)], share: f64) {
    let (markers, volumes) = (mesh.markers(Kind::Tetrahedra), mesh.measure(Measure::Volume).unwrap());
    assert!(markers.iter().all(|marker| expected.iter().any(|(label, _)| label == marker)));
    for &(label, volume) in expected {
        let found: f64 =
            markers.iter().zip(&volumes).filter(|cell| *cell.0 == label).map(|cell| cell.1).sum();
        assert!((found / volume - 1.0).abs() < share, "label {label} has {found}, not {volume}");
    }
}

#[test]
fn a_lone_surface_gives_the_meshes_of_the_library() {
    let (shell, mut options) = (with_inputs(), Options::new());
    let block = Domain::read(shell.path("block.off")).unwrap();
    options.set_number("size", 1.0).unwrap().set_number("feature_angle", 45.0).unwrap();
    let surface = circum::approximate_surface(&block, &options).unwrap();
    let volume = circum::approximate_volume(&block, &options).unwrap();
    for (job, expected) in [("surface", surface), ("volume", volume)] {
        let out = shell.run(&format!("{job} block.off -o a.vtu --size 1 --feature-angle 45"), 0).0;
        assert_eq!(out, format!("{}\n", expected.report().unwrap()));
        assert_eq!(shell.mesh("a.vtu").points(), expected.points());
    }
    assert!((shell.mesh("a.vtu").report().unwrap().number("total_volume").unwrap() - 64.0).abs() < 1e-9);
}

#[test]
fn a_surface_is_remeshed_to_a_number_of_points() {
    let made =
        with_inputs().json("surface block.off -o a.vtu --method voronoi --target-points 200 --improve 0", 0);
    assert_eq!(made["figures"]["points"], 200);
    assert!((made["figures"]["total_area"].as_f64().unwrap() - 96.0).abs() < 1e-9);
}

#[test]
fn a_nonobtuse_surface_is_decimated_to_a_count() {
    let made =
        with_inputs().json("surface block.off -o a.off --method nonobtuse --size 1 --target-points 70", 0);
    let figure = |name: &str| made["figures"][name].as_f64().unwrap();
    assert!(figure("points") == 70.0 && figure("min_angle") >= 30.0 && figure("max_angle") <= 90.0);
}

#[test]
fn a_surface_mesh_is_checked_converted_and_drawn_as_triangles() {
    let shell = with_inputs();
    let made = shell.json("surface block.off -o a.vtu -o a.svg --size 1 --colour area", 0);
    assert!((made["figures"]["total_area"].as_f64().unwrap() - 96.0).abs() < 1e-9);
    assert_eq!(made["figures"]["tetrahedra"], 0);
    assert!(shell.text("a.svg").contains("<svg"));

    let out = shell.run("check a.vtu", 0).0;
    assert!(out.contains("smallest angle, in degrees") && out.contains("area-length ratio"), "{out}");
    assert!(!out.contains("dihedral") && out.ends_with("the mesh is valid\n"), "{out}");
    let checked = shell.json("check a.vtu --measure area", 0);
    assert_eq!(checked["worst_cells"]["area"][0]["place"].as_array().unwrap().len(), 3);

    shell.run("convert a.vtu -o a.stl", 0);
    let triangles = Domain::read(shell.path("a.stl")).unwrap().count(Kind::Triangles);
    assert_eq!(json!(triangles), made["figures"]["triangles"]);
    assert!(shell.run("check a.stl", 0).0.ends_with("the domain is valid\n"));
    assert!(shell.run("check a.stl --worst 1", 0).0.ends_with("the mesh is valid\n"));
    assert!(shell.run("check a.vtu -o defects.vtu", 0).0.ends_with("the domain is valid\n"));
    shell.run("convert a.stl -o b.svg --colour quality", 0);
    assert!(shell.text("b.svg").contains("<svg"));
    let filled = shell.json("generate a.vtu -o b.vtu --preserve-boundary", 0);
    assert!((filled["figures"]["total_volume"].as_f64().unwrap() - 64.0).abs() < 1e-9);

    shell.refuses("refine a.vtu -o b.vtu", 1, "circum surface");
    shell.refuses("improve a.stl -o b.vtu", 1, "circum surface");
    shell.refuses("check a.vtu --measure volume", 2, "by area");
    shell.refuses("surface block.off -o a.svg --colour volume", 2, "by area");
    shell.refuses("volume block.off -o a.svg --colour area", 2, "by volume");
    shell.refuses("surface block.off -o a.vtu --max-volume 1", 2, "no tetrahedra");
}

#[test]
fn the_first_of_several_inputs_counts_and_may_be_subtracted() {
    let shell = with_inputs();
    let cases: [(&str, &[(i32, f64)]); 4] = [
        ("core.off block.off", &[(1, 8.0), (2, 56.0)]),
        ("block.off core.off", &[(1, 64.0)]),
        ("core.off block.off --label 1=-5", &[(-5, 8.0), (2, 56.0)]),
        ("core.off block.off --subtract 1", &[(2, 56.0)]),
    ];
    for (inputs, volumes) in cases {
        shell.run(&format!("volume {inputs} -o a.vtu --size 1 --probe-spacing 0.2"), 0);
        assert_volumes(&shell.mesh("a.vtu"), volumes, 0.01);
    }
}

#[test]
fn images_give_their_labels_or_what_is_above_a_level() {
    let shell = with_inputs();
    let (core, rind) = (ball(6.0), ball(10.0) - ball(6.0));
    let cases: [(&str, &[(i32, f64)]); 5] = [
        ("shells.nrrd", &[(7, core), (9, rind)]),
        ("shells.nrrd --subtract 1:7", &[(9, rind)]),
        ("ball.nrrd --level 40", &[(1, core)]),
        ("ball.nrrd ball.nrrd --level 1=40 --level 2=20", &[(1, core), (2, ball(8.0) - core)]),
        ("ball.nrrd shells.nrrd --level 1=20 --label 1=3", &[(3, ball(8.0)), (9, ball(10.0) - ball(8.0))]),
    ];
    for (inputs, volumes) in cases {
        shell.run(&format!("volume {inputs} -o a.vtu --size 2 --distance 0.5"), 0);
        assert_volumes(&shell.mesh("a.vtu"), volumes, 0.1);
    }
}

#[test]
fn size_flags_apply_to_the_labels() {
    let shell = with_inputs();
    let cells_in_core = |flags: &str| {
        shell.run(&format!("volume core.off block.off -o a.vtu --size 1 --probe-spacing 0.2 {flags}"), 0);
        shell.mesh("a.vtu").markers(Kind::Tetrahedra).iter().filter(|&&marker| marker == 1).count()
    };
    assert!(cells_in_core("--region-size 1=0.4") > 4 * cells_in_core(""));
}

#[test]
fn flags_that_do_not_suit_the_inputs_are_refused() {
    let shell = with_inputs();
    for (inputs, words) in [
        ("ball.nrrd block.off --level 40", "--level 1=40"),
        ("ball.nrrd --level 2=40", "counted from 1 to 1"),
        ("ball.nrrd --level 40 --level 1=50", "twice for input 1"),
        ("ball.nrrd --level nan", "write a number"),
        ("block.off --label 1=0", "other than 0"),
        ("shells.nrrd --label 1=3", "labels of its own"),
        ("shells.nrrd block.off --subtract 1", "--subtract 1:7"),
        ("core.off block.off --subtract 0", "counted from 1 to 2"),
        ("core.off block.off --subtract 1:2", "only the label 1"),
        ("block.off core.off --subtract 2", "after it"),
        ("block.off core.off -o core.off", "would replace the input core.off"),
    ] {
        shell.refuses(&format!("volume {inputs} -o a.vtu"), 2, words);
    }
    shell.refuses("volume block.off plate.poly -o a.vtu", 1, "plate.poly: ");
    shell.refuses("surface plate.poly -o a.vtu", 1, "3 dimensions");
    shell.refuses("surface block.off --level 1 -o a.vtu", 1, "block.off");
    assert!(!shell.path("a.vtu").exists());
}

#[test]
fn the_other_commands_send_an_image_to_sampling() {
    let shell = with_inputs();
    for job in ["generate", "triangulate", "check", "convert"] {
        shell.refuses(&format!("{job} shells.nrrd -o a.vtu"), 1, "circum volume");
    }
    shell.refuses("refine shells.nrrd -o a.vtu", 1, "not a mesh");
}
