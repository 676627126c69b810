//! The C++ header and the Fortran module: that they cover the C ABI.

use std::collections::BTreeSet;

use crate::native::{self, Objects, fortran, header};

/// The identifiers of a source text, outside its comments.
fn identifiers<'a>(text: &'a str, comment: &'a str) -> BTreeSet<&'a str> {
    let code = text.lines().filter_map(|line| line.split(comment).next());
    code.flat_map(|line| line.split(|letter: char| !letter.is_alphanumeric() && letter != '_')).collect()
}

/// `circum.f90` before, within and after its generated part.
fn fortran_parts() -> [String; 3] {
    let module = native::read("include/circum.f90");
    let marker = module.find("  ! BEGIN GENERATED").unwrap();
    let start = marker + module[marker..].find('\n').unwrap() + 1;
    let end = module.find("  ! END GENERATED").unwrap();
    [&module[..start], &module[start..end], &module[end..]].map(String::from)
}

#[test]
fn fortran_interfaces_are_current() {
    let [before, _, after] = fortran_parts();
    native::assert_current("include/circum.f90", &[before, fortran::declarations(), after].concat());
}

#[test]
fn fortran_module_wraps_every_function() {
    let [_, _, wrappers] = fortran_parts();
    let used = identifiers(&wrappers, "!");
    let mut missing = header::function_names();
    missing.retain(|name| !used.contains(fortran::local_name(name).as_str()));
    assert!(missing.is_empty(), "circum.f90 has no procedure that calls {missing:#?}");
}

#[test]
fn cxx_header_wraps_every_function_and_enumerator() {
    let text = native::read("include/circum.hpp");
    let used = identifiers(&text, "//");
    let plain = ["CIRCUM_VERSION", "CIRCUM_OK", "CIRCUM_INCOMPLETE", "CIRCUM_ERROR"];
    let constants = header::constants().into_iter().map(|(name, _)| name);
    let mut missing = header::function_names();
    missing.extend(constants.filter(|name| !plain.iter().any(|prefix| name.starts_with(prefix))));
    missing.retain(|name| !used.contains(name.as_str()));
    assert!(missing.is_empty(), "circum.hpp does not use {missing:#?}");
}

/// Users compile the module with their own solver's flags. The tests of calls and hosts use two more sets.
#[test]
fn fortran_module_compiles_with_wide_default_kinds() {
    Objects::fortran_module(&["-O1", "-fcheck=no-all", "-fdefault-integer-8", "-fdefault-real-8"]);
}
