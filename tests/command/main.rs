//! The `circum` command, run as a user runs it.

#![cfg(feature = "cli")]

mod adaptation;
mod curves;
mod fields;
mod layouts;
mod mixed;
mod parts;
mod sampling;
mod solids;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use circum::{Domain, Kind, Mesh, Options, Size};
use serde_json::{Value, json};

/// A scratch folder that holds `plate.poly` and `duct.poly`.
struct Shell(tempfile::TempDir);

impl Shell {
    fn new() -> Self {
        let shell = Self(tempfile::tempdir().unwrap());
        for name in ["plate.poly", "duct.poly"] {
            fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name), shell.path(name))
                .unwrap();
        }
        shell
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_circum"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    /// Standard output and standard error, of a run that must end with `code`.
    #[track_caller]
    fn run(&self, line: &str, code: i32) -> (String, String) {
        let output = self.command(line).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(code), "circum {line}\n{out}{err}");
        (out, err)
    }

    #[track_caller]
    fn json(&self, line: &str, code: i32) -> Value {
        let (out, err) = self.run(&format!("{line} --json"), code);
        assert_eq!(err, "");
        serde_json::from_str(&out).unwrap()
    }

    #[track_caller]
    fn refuses(&self, line: &str, code: i32, words: &str) {
        let (out, err) = self.run(line, code);
        assert!(out.is_empty() && err.contains(words), "circum {line}\n{out}{err}");
    }

    fn plate(&self) -> Domain {
        Domain::read(self.path("plate.poly")).unwrap()
    }

    fn mesh(&self, name: &str) -> Mesh {
        Mesh::read(self.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }
}

#[test]
fn generate_gives_the_mesh_and_the_report_of_the_library() {
    let (shell, mut options) = (Shell::new(), Options::new());
    options.set_number("min_angle", 25.0).unwrap().set_number("size", 0.3).unwrap();
    options.set_text("method", "ruppert").unwrap().set_number("drop_unused", 1.0).unwrap();
    let expected = circum::generate(&shell.plate(), &options).unwrap();
    let line =
        "generate --drop-unused plate.poly -o a.msh -o a.vtu --min-angle 25 --size=0.3 --method ruppert";
    // Standard error is no terminal here, so it shows no progress.
    assert_eq!(shell.run(line, 0), (format!("{}\n", expected.report().unwrap()), String::new()));
    for mesh in [shell.mesh("a.msh"), shell.mesh("a.vtu")] {
        assert_eq!(
            (mesh.points(), mesh.elements(Kind::Triangles)),
            (expected.points(), expected.elements(Kind::Triangles))
        );
    }
    let result = shell.json(line, 0);
    assert_eq!((&result["status"], &result["unmet"]), (&json!("ok"), &json!([])));
    for (name, value) in expected.report().unwrap().numbers() {
        assert!((result["figures"][name].as_f64().unwrap() - value).abs() <= 1e-15 * value, "{name}");
    }
    assert_eq!(shell.run(&format!("{line} -q"), 0), (String::new(), String::new()));
}

#[test]
fn triangulate_adds_no_points_and_refine_adds_some() {
    let shell = Shell::new();
    assert_eq!(shell.json("triangulate plate.poly -o a.ele", 0)["figures"]["points"], 10);
    shell.run("refine a.ele -o a.ele --max-area 0.05", 0);
    let figures = &shell.json("check a.ele", 0)["figures"];
    assert!(figures["max_area"].as_f64().unwrap() <= 0.05);
    assert!((figures["total_area"].as_f64().unwrap() - 7.75).abs() < 1e-12);
}

#[test]
fn improve_gives_the_mesh_of_the_library_and_takes_no_sizes() {
    let shell = Shell::new();
    shell.run("generate plate.poly -o a.vtu --size 0.3 --method ruppert --improve 0", 0);
    let mut expected = shell.mesh("a.vtu");
    expected.improve(Options::new().set_number("improve", 2.0).unwrap()).unwrap();
    let out = shell.run("improve a.vtu -o b.vtu --improve 2", 0).0;
    assert_eq!(out, format!("{}\n", expected.report().unwrap()));
    assert_eq!(shell.mesh("b.vtu").points(), expected.points());
    assert_ne!(shell.mesh("a.vtu").points(), expected.points());
    shell.refuses("improve a.vtu -o b.vtu --size 0.1", 2, "call refine");
    shell.refuses("improve a.vtu -o b.vtu --region-size 20=0.1", 2, "unexpected argument");
    shell.refuses("improve plate.poly -o b.vtu", 1, "no cells");
}

#[test]
fn check_shows_any_measure_and_its_worst_cells() {
    let shell = Shell::new();
    shell.run("triangulate plate.poly -o a.msh", 0);
    let mesh = shell.mesh("a.msh");
    let worst = mesh.worst_cells(circum::Measure::RadiusEdge, 2).unwrap();
    let line = "check a.msh --measure radius-edge --measure area --worst 2";
    let result = shell.json(line, 0);
    let listed = result["worst_cells"]["radius_edge"].as_array().unwrap();
    assert_eq!((listed.len(), &listed[1]["cell"]), (2, &json!(worst[1].cell)));
    assert_eq!(listed[0]["value"], result["figures"]["max_radius_edge"]);
    assert!((listed[0]["place"][1].as_f64().unwrap() - worst[0].place[1]).abs() < 1e-12);
    assert_eq!(Vec::from_iter(result["histograms"].as_object().unwrap().keys()), ["area", "radius_edge"]);
    let out = shell.run(line, 0).0;
    assert!(
        out.contains("radius-edge ratio\n") && out.contains(&format!("in cell {}, at [", worst[0].cell + 1)),
        "{out}"
    );
    shell.refuses("check a.msh --measure min-solid-angle", 2, "by min-angle");
    shell.refuses("check a.msh --measure beauty", 2, "radius-ratio");
    shell.refuses("check plate.poly --worst 2", 2, "for a mesh");
}

#[test]
fn help_lists_the_options_that_a_subcommand_takes() {
    let plain = ["generate", "triangulate", "refine", "improve", "adapt", "simplify", "elevate", "check"]
        .map(|job| (job, job));
    let sampling = [("surface", "approximate_surface"), ("volume", "approximate_volume")];
    for (job, call) in plain.into_iter().chain(sampling) {
        let help = Shell::new().run(&format!("{job} --help"), 0).0;
        for option in Options::reference() {
            let flag = format!("--{}", option.name().replace('_', "-"));
            let listed = help.split([' ', '[', '\n']).any(|word| word == flag);
            assert_eq!(listed, option.applies_to(call), "{job} {flag}");
        }
    }
}

#[test]
fn size_flags_give_the_sizes_of_the_library() {
    let shell = Shell::new();
    fs::write(shell.path("h.txt"), "0.2\n".repeat(10)).unwrap();
    let cases = [
        ("--region-size 20=0.2", Size::in_region(20, 0.2)),
        ("--marker-size 3=0.1", Size::on_marker(3, 0.1)),
        ("--near-marker 4=0.05,0.3", Size::near_marker(4, 0.05, 0.3)),
        ("--size-file h.txt", Size::at_points(&[0.2; 10])),
        ("--size-attribute 1", Size::at_points(shell.plate().attributes())),
    ];
    for (flag, size) in cases {
        shell.run(&format!("generate plate.poly -o a.vtu {flag}"), 0);
        let expected = circum::generate(&shell.plate(), Options::new().add_size(size.unwrap())).unwrap();
        assert_eq!(shell.mesh("a.vtu").points(), expected.points(), "{flag}");
    }
}

#[test]
fn markers_may_be_named_or_negative() {
    let shell = Shell::new();
    let ring = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/written/ring.msh");
    fs::copy(ring, shell.path("ring.msh")).unwrap();
    let count = |flags: &str| {
        shell.json(&format!("refine ring.msh -o a.msh {flags}"), 0)["figures"]["triangles"].as_u64()
    };
    assert_eq!(count("--region-size steel=0.2"), count("--region-size 7=0.2"));
    assert!(count("--region-size -3=0.2") > count(""));
    shell.refuses("refine ring.msh -o a.msh --region-size wall=0.2", 2, "[\"steel\"]");
}

#[test]
fn an_incomplete_mesh_is_written_and_its_unmet_cells_are_placed() {
    let shell = Shell::new();
    let result = shell.json("generate plate.poly -o a.msh --min-angle 34 --max-points 11", 3);
    let (mesh, first) = (shell.mesh("a.msh"), &result["unmet"][0]);
    mesh.validate().unwrap();
    assert_eq!([&result["status"], &first["bound"], &first["cause"]], ["incomplete", "angle", "max_points"]);
    let node = mesh.elements(Kind::Triangles)[3 * first["cell"].as_u64().unwrap() as usize] as usize;
    assert_eq!(first["corners"][0], json!(mesh.points()[2 * node..][..2]));
}

#[test]
fn check_shows_the_quality_and_finds_faults() {
    let shell = Shell::new();
    let square = |cells| {
        format!(
            "MeshVersionFormatted 2 Dimension 2 Vertices 4 0 0 0 1 0 0 1 1 0 0 1 0 Triangles 2 {cells} End"
        )
    };
    fs::write(shell.path("good.mesh"), square("1 2 3 0 1 3 4 0")).unwrap();
    fs::write(shell.path("bad.mesh"), square("1 2 3 0 1 2 4 0")).unwrap();
    let out = shell.run("check good.mesh", 0).0;
    assert!(out.contains("45 to  50  2 100.0%  ####") && out.ends_with("the mesh is valid\n"), "{out}");
    assert_eq!(
        shell.json("check good.mesh", 0)["histograms"]["shape"]["counts"],
        json!([0, 0, 0, 0, 0, 0, 0, 0, 2, 0])
    );
    assert!(shell.run("check bad.mesh", 1).1.contains("triangles 1 and 2 overlap"));
    let result = shell.json("check bad.mesh", 1);
    assert_eq!([&result["status"], &result["error"]["kind"]], ["invalid", "geometry"]);
}

#[test]
fn convert_takes_meshes_and_domains() {
    let shell = Shell::new();
    assert_eq!(
        shell.run("convert plate.poly -o copy.poly", 0).0,
        "10 points, 11 segments, 1 holes, 2 regions\n"
    );
    assert_eq!(Domain::read(shell.path("copy.poly")).unwrap(), shell.plate());
    shell.run("generate plate.poly -o a.vtu --size 0.3", 0);
    shell.run("convert a.vtu -o a.msh --format msh22 -o a.neigh -o a.v.node", 0);
    assert!(shell.text("a.msh").starts_with("$MeshFormat\n2.2"));
    assert_eq!(shell.mesh("a.msh").points(), shell.mesh("a.vtu").points());
    let lines = 1 + shell.mesh("a.vtu").count(Kind::Triangles);
    assert_eq!(["a.neigh", "a.v.node"].map(|name| shell.text(name).lines().count()), [lines; 2]);
    let figures = &shell.json("convert a.msh --domain -o outline.poly", 0)["figures"];
    assert_eq!([&figures["holes"], &figures["regions"]], [1, 2]);
}

#[test]
fn pictures_take_a_colouring() {
    let shell = Shell::new();
    let colours = [
        ("region", ">region 20<"),
        ("quality", "area-length"),
        ("min-angle", ">45<"),
        ("radius-ratio", ">0.9<"),
        ("attribute:1", ">0.5<"),
    ];
    for (colour, label) in colours {
        shell.run(&format!("generate plate.poly --size 0.3 -o a.svg --colour {colour}"), 0);
        assert!(shell.text("a.svg").contains(label), "{colour}");
    }
    shell.refuses("generate plate.poly -o b.svg --colour attribute:2", 2, "no attribute 2");
    shell.refuses("generate plate.poly -o b.msh --colour quality", 2, ".svg");
    shell.refuses("convert plate.poly -o b.svg --colour quality", 2, "no cells");
}

#[test]
fn wrong_command_lines_end_with_2() {
    let shell = Shell::new();
    shell.refuses("", 2, "Usage");
    shell.refuses("generate plate.poly", 2, "--output");
    shell.refuses("generate plate.poly -o a.msh --min-angel 20", 2, "--min-angle");
    shell.refuses("generate plate.poly -o a.msh --min-angle 70", 2, "below 60");
    shell.refuses("generate plate.poly -o a.msh --size -1", 2, "positive");
    shell.refuses("generate plate.poly -o a.msh --near-marker 4=0.1", 2, "3=0.1,0.25");
    shell.refuses("triangulate plate.poly -o a.msh --size 1", 2, "cannot be honoured");
    assert_eq!(shell.json("generate plate.poly --bogus", 2)["error"]["kind"], "usage");
    assert!(!shell.path("a.msh").exists());
}

#[test]
fn outputs_are_checked_before_the_input_is_read() {
    let shell = Shell::new();
    shell.refuses("generate missing.poly -o a.xyz", 2, "a.xyz");
    shell.refuses("generate missing.poly -o a.msh -o no/a.msh", 1, "no/a.msh");
    shell.refuses("generate plate.poly -o ./plate.poly", 2, "replace the input");
    shell.refuses("generate plate.poly -o plate.ele", 1, "plate.1.ele");
    assert_eq!(shell.plate().count(Kind::Points), 10);
}

#[test]
fn refused_input_ends_with_1() {
    let shell = Shell::new();
    fs::write(shell.path("bad.node"), "1 2\n1 0,5 2\n").unwrap();
    shell.refuses("generate bad.node -o a.msh", 1, "circum: bad.node, line 2: ");
    let result = shell.json("check missing.msh", 1);
    assert_eq!([&result["status"], &result["error"]["kind"]], ["error", "io"]);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let shell = Shell::new();
    for (line, code) in
        [("generate plate.poly -o a.msh", 0), ("check a.msh --json", 0), ("check none.msh", 1), ("--help", 0)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = shell.command(line);
        command.stdin(Stdio::null()).stderr(writer.try_clone().unwrap()).stdout(writer);
        assert_eq!(command.status().unwrap().code(), Some(code), "{line}");
    }
}
