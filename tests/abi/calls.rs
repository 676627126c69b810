//! Every call from each language, and every way to fail, under valgrind.

use std::fs;

use crate::native::{Language, Program, SONAME, run, run_in_silence, source};
use crate::sweep;

#[test]
fn every_call_works_from_c_and_leaks_nothing() {
    Program::build(
        Language::C,
        &[
            "tests/c/calls.c",
            "tests/c/fields.c",
            "tests/c/adaptation.c",
            "tests/c/curves.c",
            "tests/c/layouts.c",
            "tests/c/mixed.c",
            "tests/c/parts.c",
        ],
    )
    .assert_passes_and_covers_the_abi();
}

#[test]
fn every_call_works_from_cxx_and_leaks_nothing() {
    Program::build(Language::Cxx, &["tests/cpp/calls.cpp"]).assert_passes_and_covers_the_abi();
}

#[test]
fn every_call_works_from_fortran_and_leaks_nothing() {
    let program = Program::build(
        Language::Fortran,
        &[
            "tests/fortran/calls.f90",
            "tests/fortran/fields.f90",
            "tests/fortran/adaptation.f90",
            "tests/fortran/curves.f90",
            "tests/fortran/layouts.f90",
            "tests/fortran/mixed.f90",
            "tests/fortran/parts.f90",
        ],
    );
    program.assert_passes_and_covers_the_abi();

    let stopped = program.command().arg("without_stat").output().unwrap();
    assert_eq!(stopped.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&stopped.stderr).starts_with("circum: there is no option \"min_angel\""));
}

#[test]
fn every_call_refuses_bad_arguments_and_no_failure_leaks() {
    let program = Program::new();
    fs::write(program.path("sweep.c"), sweep::source()).unwrap();
    program.add_sample_layout();
    let sources =
        ["tests/c/refusals.c", "tests/c/hosts/stops.c", "tests/c/hosts/jobs.c", "tests/c/hosts/guest.c"];
    let mut linker = program.linker(Language::C, &sources, None);
    run(linker.arg("-I").arg(source("tests/c")).args(["sweep.c", "-o", "program", SONAME]));
    run_in_silence(&mut program.valgrind());
}
