//! `recombine`, and the other subcommands on what it makes.

use std::fs;
use std::path::Path;

use circum::{Kind, Options};
use serde_json::json;

use crate::Shell;

#[test]
fn recombine_gives_the_mesh_of_the_library() {
    let shell = Shell::new();
    shell.run("generate plate.poly -o a.msh --size 0.5", 0);
    let result = shell.json("recombine a.msh -o b.vtu -o b.svg --all-quads --colour kind", 0);
    let mut expected = shell.mesh("a.msh");
    expected.recombine(Options::new().set_number("all_quads", 1.0).unwrap()).unwrap();
    assert_eq!(shell.mesh("b.vtu").elements(Kind::Quadrilaterals), expected.elements(Kind::Quadrilaterals));
    assert_eq!(
        (&result["figures"]["triangles"], &result["figures"]["non_simplex_share"]),
        (&json!(0), &json!(1))
    );
    assert!(shell.text("b.svg").contains("quadrilaterals"));
    assert_eq!(shell.json("transfer a.msh b.vtu -o c.msh --renumber rcm", 0)["figures"]["triangles"], 0);
    assert_eq!(shell.json("triangulate b.vtu -o c.msh", 0)["figures"]["quadrilaterals"], 0);
    shell.refuses("recombine a.msh -o c.msh --size 1", 2, "only joins");
    shell.refuses("recombine a.msh -o c.ele", 1, "the ele format is for triangles");
    shell.refuses("refine b.vtu -o c.msh", 1, "the mesh has quadrilaterals");
}

#[test]
fn check_lists_the_contacts_and_the_jacobians() {
    let shell = Shell::new();
    fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/written/house.msh"), shell.path("a.msh"))
        .unwrap();
    let result = shell.json("check a.msh", 0);
    assert_eq!(result["nonconforming_contacts"], json!([{ "cells": [2, 0, 1], "sides": [1, 3, 3] }]));
    assert_eq!(result["worst_cells"]["scaled_jacobian"][0]["cell"], 3);
    shell.refuses("check a.msh --measure radius-ratio", 1, "the mesh has hexahedra");
    shell.refuses("convert a.msh -o a.stl", 1, "the mesh has hexahedra");
    shell.run("convert a.msh -o a.stl --domain", 0);
}
