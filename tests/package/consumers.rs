//! A user's project, by find_package, pkg-config and FetchContent.

use crate::mpi;
use crate::native::{SONAME, printed, run};
use crate::site::{PRODUCTS, Site, VERSION, WARNINGS, cargo_folder, cargo_setting};

pub(crate) const C_PROGRAMS: &[&str] = &["c_shared", "c_static", "triangle_shared", "triangle_static"];

#[test]
fn c_and_cxx_find_a_package_that_was_moved() {
    let site = Site::new();
    let prefix = site.install("moved here");
    site.assert_command_works("moved here/bin/circum");
    site.configure("build", &[&prefix, "LANGUAGES=C;CXX"]);
    site.build("build", &[]);
    site.assert_programs_work("build", C_PROGRAMS);
    site.assert_programs_work("build", &["cxx_shared"]);

    let cache = site.read("build/CMakeCache.txt");
    for unasked in ["Fortran_COMPILER", "\nMPI", "\nMETIS"] {
        assert!(!cache.contains(unasked), "it looked for {unasked}");
    }
    site.assert_refused("build", &["COMPONENTS=Fortran"], "needs the Fortran language");
}

#[test]
fn fortran_finds_a_package_that_was_moved() {
    let site = Site::new();
    site.configure("build", &[&site.install("moved here"), "LANGUAGES=Fortran", "COMPONENTS=Fortran"]);
    site.build("build", &[]);
    site.assert_programs_work("build", &["fortran_shared", "fortran_static"]);
}

#[test]
fn pkg_config_finds_a_package_that_was_moved() {
    let site = Site::new();
    // The output of pkg-config is split at spaces.
    site.install("moved");
    let script = r#"
        [ "$(pkg-config --modversion circum)" = "$1" ]
        rpath=-Wl,-rpath,$(pkg-config --variable=libdir circum)
        shared="$2 $(pkg-config --cflags --libs circum) $rpath"
        cc consumer/first.c $shared -o c_shared
        cc $2 consumer/triangle.c $(pkg-config --cflags --libs circum_triangle) $rpath -o triangle_shared
        cc $2 -static consumer/triangle.c $(pkg-config --static --cflags --libs circum_triangle) -o triangle_static
        gfortran $(pkg-config --variable=fortran_source circum) consumer/first.f90 $shared \
            -Wno-maybe-uninitialized -o fortran_shared
        mpicc consumer/ranks.c $(pkg-config --variable=mpi_source circum) $shared -lmetis -o mpi_c
    "#;
    let mut shell = site.command("sh");
    shell.args(["-exc", script, "sh", VERSION, WARNINGS]);
    run(shell.env("PKG_CONFIG_PATH", site.path("moved/lib/pkgconfig")));
    site.assert_programs_work(".", &["c_shared", "triangle_shared", "triangle_static", "fortran_shared"]);
    mpi::assert_programs_work(&site, ".", &["mpi_c"]);
}

#[test]
fn the_triangle_library_exports_its_interface_and_finds_circum_beside_itself() {
    let site = Site::new();
    site.install("moved");
    let library = "moved/lib/libcircum_triangle.so";
    let dynamic = site.dynamic_section(library);
    assert!(dynamic.contains("soname: [libcircum_triangle.so.0]"), "{dynamic}");
    assert!(dynamic.contains("path: [$ORIGIN]"), "{dynamic}");
    let loaded = printed(site.command("ldd").arg(library));
    assert!(loaded.contains(&format!("moved/lib/{SONAME}")) && !loaded.contains("libmpi"), "{loaded}");

    let symbols = printed(site.command("nm").args(["-D", "--defined-only", library]));
    let names = symbols.lines().filter_map(|line| line.split(' ').next_back());
    let others: Vec<_> = names.filter(|name| !name.starts_with("circum_triangle_")).collect();
    assert_eq!(others, ["triangulate", "trifree"]);
}

#[test]
fn fetch_content_builds_from_a_git_url() {
    let site = Site::new();
    let url = format!("CIRCUM_URL=file://{}", PRODUCTS.join("source.git").display());
    let (folder, cargo) = (format!("CIRCUM_CARGO_TARGET_DIR={}", cargo_folder().display()), cargo_setting());
    let settings = ["LANGUAGES=C;CXX;Fortran", "CIRCUM_MPI=ON", "CMAKE_INSTALL_LIBDIR=lib"];
    // With the command, it is the build that was just made of the same files. Their age lets cargo see that.
    site.configure("build", &[&settings[..], &[&url, &folder, &cargo, "CIRCUM_BUILD_COMMAND=ON"]].concat());
    let mut age = site.command("find");
    run(age.args(["build/_deps/circum-src", "-exec", "touch", "-t", "200001010000", "{}", "+"]));
    // Static links are slow, and the subproject in `crates` makes them.
    let (serial, parallel) = (["triangle_shared", "fortran_shared"], ["mpi_c", "mpi_cxx", "mpi_fortran"]);
    site.build("build", &[&serial[..], &parallel, &["circum_triangle_static"]].concat());
    site.assert_programs_work("build", &serial);
    mpi::assert_programs_work(&site, "build", &parallel);

    // The project's programs need the libraries after they are installed, but not the command.
    site.configure("build", &["CIRCUM_BUILD_COMMAND=OFF"]);
    run(site.command("cmake").args(["--install", "build", "--prefix", "installed"]));
    for name in [SONAME, "libcircum_triangle.so.0"] {
        assert!(site.path("installed/lib").join(name).exists(), "{name}");
    }
    assert!(!site.path("installed/bin/circum").exists() && !site.path("installed/share/circum").exists());
}
