//! The C header and the shared library.

use std::collections::BTreeSet;
use std::process::Command;

use crate::native::{self, Language, header, printed, run, source};

#[test]
fn header_is_current() {
    let mut config = cbindgen::Config::from_file(source("cbindgen.toml")).unwrap();
    let (major, minor, patch) =
        (env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH"));
    config.after_includes = Some(format!(
        "\n/* The version of this header; circum_version() gives that of the library. */\n\
         #define CIRCUM_VERSION_MAJOR {major}\n\
         #define CIRCUM_VERSION_MINOR {minor}\n\
         #define CIRCUM_VERSION_PATCH {patch}"
    ));
    let mut generated = Vec::new();
    let builder = cbindgen::Builder::new().with_config(config).with_src(source("src/ffi/mod.rs"));
    builder.generate().unwrap().write(&mut generated);
    native::assert_current("include/circum.h", &String::from_utf8(generated).unwrap());
}

#[test]
fn header_documents_every_declaration() {
    let header = native::read("include/circum.h");
    let comments = header.matches("/**").count();
    let undocumented_versions = 3;
    let constants = header::constants().len() - undocumented_versions;
    assert_eq!(comments, header::functions().len() + constants + header.matches("\ntypedef").count());
}

#[test]
fn header_compiles_alone_as_c99_and_as_cxx() {
    for (language, name) in [(Language::C, "c"), (Language::Cxx, "c++")] {
        run(language.compiler().args(["-fsyntax-only", "-x", name]).arg(source("include/circum.h")));
    }
}

#[test]
fn shared_library_exports_the_header_and_nothing_else() {
    let symbols = printed(Command::new("nm").args(["-D", "--defined-only"]).arg(native::shared_library()));
    let exported: BTreeSet<_> =
        symbols.lines().filter_map(|line| line.rsplit(' ').next()).map(String::from).collect();
    assert_eq!(exported, header::function_names());
    assert!(exported.iter().all(|name| name.starts_with("circum_")));
}

#[test]
fn shared_library_has_a_versioned_name_that_the_build_tree_resolves() {
    let library = native::shared_library();
    let dynamic = printed(Command::new("readelf").arg("-d").arg(&library));
    assert!(dynamic.contains(&format!("[{}]", native::SONAME)), "{dynamic}");
    let link = library.parent().unwrap().with_file_name(native::SONAME);
    assert_eq!(link.read_link().unwrap().as_os_str(), "libcircum.so");
}
