//! `scripts/need`, on machines that are mocked by a PATH of their own.

use std::os::unix::fs::symlink;
use std::process::Command;

/// Whether the script succeeds, and what it says, when only these mocks and a few basic tools exist.
fn need(things: &str, mocks: &[(&str, &str)]) -> (bool, String) {
    let folder = tempfile::tempdir().unwrap();
    for tool in ["bash", "cut", "dirname", "env", "sed", "sort"] {
        let real = Command::new("sh").args(["-c", &format!("command -v {tool}")]).output().unwrap().stdout;
        symlink(String::from_utf8(real).unwrap().trim(), folder.path().join(tool)).unwrap();
    }
    for (name, body) in mocks {
        // Written by another process: a file that this one held open could be too busy to run.
        let script = r#"printf '#!/bin/sh\n%s\n' "$1" > "$2" && chmod +x "$2""#;
        let path = folder.path().join(name);
        assert!(Command::new("sh").args(["-c", script, "sh", body]).arg(&path).status().unwrap().success());
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/need");
    let output = Command::new(script).args(things.split(' ')).env("PATH", folder.path()).output().unwrap();
    (output.status.success(), String::from_utf8(output.stderr).unwrap())
}

const APT: (&str, &str) = ("apt-get", r#"echo "ran $*" >&2"#);

#[test]
fn it_is_silent_when_nothing_is_missing() {
    let mocks = [APT, ("cmake", ""), ("cargo", "echo cargo 1.200.0")];
    assert_eq!(need("cargo cmake", &mocks), (true, String::new()));
}

#[test]
fn root_hears_what_is_installed_before_it_is() {
    let (succeeded, said) = need("cmake gfortran valgrind", &[APT, ("id", "echo 0"), ("valgrind", "")]);
    let lines: Vec<_> = said.lines().collect();
    assert!(succeeded && lines[0] == "Installing with apt-get, as root: cmake gfortran", "{said}");
    assert!(lines[2].starts_with("ran install") && lines[2].ends_with(" cmake gfortran"), "{said}");
}

#[test]
fn where_it_cannot_install_it_prints_the_command() {
    let cases: [(_, &[_], _); 5] = [
        ("cmake", &[APT, ("id", "echo 1000")], "sudo apt-get update && sudo apt-get install cmake"),
        ("gfortran", &[("dnf", "")], "sudo dnf install gcc-gfortran"),
        ("cmake c++", &[], "cmake g++"),
        ("cargo", &[], "rustup"),
        ("cargo", &[("cargo", "echo cargo 1.9.0")], "rustup update"),
    ];
    for (things, mocks, command) in cases {
        let (succeeded, said) = need(things, mocks);
        assert!(!succeeded && said.contains(command) && !said.contains("ran "), "{said}");
    }
}
