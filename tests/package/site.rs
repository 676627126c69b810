//! A user's folder, and the one build that the tests share.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::native::{SONAME, printed, run, shared_library, source};

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");
pub(crate) const WARNINGS: &str = "-pedantic -Wall -Wextra -Werror";

/// Whether CMake has cargo compile Circum anew, as under `make test-packages`. That takes minutes, so otherwise a
/// stand-in hands over the tests' own build.
fn compiles() -> bool {
    std::env::var_os("CIRCUM_COMPILE").is_some()
}

/// Where cargo builds for the tests that share [`PRODUCTS`]. It lasts, so a second run compiles no dependency.
pub(crate) fn cargo_folder() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("package").join(if compiles() { "cargo" } else { "copies" })
}

/// The setting that gives CMake their cargo.
pub(crate) fn cargo_setting() -> String {
    let cargo = if compiles() { env!("CARGO").into() } else { source("tests/package/cargo") };
    format!("CIRCUM_CARGO={}", cargo.display())
}

/// What is left of one build after its source and build trees have gone: `installed`, the files that CPack
/// made, the demo's `gear.svg`, and `source.git`, from which it was built.
pub(crate) static PRODUCTS: LazyLock<PathBuf> = LazyLock::new(|| {
    let site = Site::new();
    site.snapshot();
    // A packager's umask must not reach the packages.
    let mut make = site.command("sh");
    make.args(["-c", "umask 077 && make -C source \"$@\"", "sh"]);
    make.args(["demo", "packages", "DEMO=../demo", "PACKAGES=../demo/circum"]);
    let flags = "-DCMAKE_INSTALL_LIBDIR=lib -DCPACK_DEBIAN_COMPRESSION_TYPE=none";
    make.arg(format!("CMAKE_FLAGS={flags} '-D{}'", cargo_setting()));
    run(make.env("CARGO_TARGET_DIR", cargo_folder()));
    assert_eq!(printed(site.git().args(["status", "--porcelain", "--ignored"])), "", "the source changed");

    let products = cargo_folder().with_file_name("products");
    if products.exists() {
        fs::remove_dir_all(&products).unwrap();
    }
    fs::create_dir(&products).unwrap();
    let mut keep = site.command("mv");
    keep.args(["demo/installed", "demo/gear.svg"]);
    keep.args([".tar.gz", ".deb"].iter().filter_map(|ending| find(&site.path("demo/circum"), ending)));
    run(keep.arg(&products));
    run(site.command("git").args(["clone", "-q", "--bare", "source"]).arg(products.join("source.git")));
    products
});

/// The entry of a folder whose name has this ending.
pub(crate) fn find(folder: &Path, ending: &str) -> Option<PathBuf> {
    let mut paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.find(|path| path.to_string_lossy().ends_with(ending))
}

/// A temporary folder, with a user's project in `consumer`.
pub(crate) struct Site {
    folder: tempfile::TempDir,
}

impl Site {
    pub(crate) fn new() -> Self {
        let site = Self { folder: tempfile::tempdir().unwrap() };
        run(site.command("cp").arg("-R").arg(source("tests/consumer")).arg("consumer"));
        for name in ["first.c", "first.cpp", "first.f90"] {
            fs::copy(source("examples_c").join(name), site.path("consumer").join(name)).unwrap();
        }
        site
    }

    /// Makes `source` a git repository of the working tree's present content.
    pub(crate) fn snapshot(&self) {
        run(self.command("git").args(["init", "-q", "--initial-branch=main", "source"]));
        run(self.git().arg("--work-tree").arg(source("")).args(["add", "-A"]));
        run(self.git().args(["-c", "user.name=test", "-c", "user.email=", "commit", "-qm", "Snapshot"]));
        run(self.git().args(["reset", "-q", "--hard"]));
    }

    /// Puts a copy of the installed package here, and returns the setting with which CMake finds it.
    pub(crate) fn install(&self, name: &str) -> String {
        // Hard links are quicker, but do not reach another file system.
        let script = r#"cp -RPl "$1" "$2" || { rm -rf "$2" && cp -RP "$1" "$2"; }"#;
        run(self.command("sh").args(["-c", script, "sh"]).arg(PRODUCTS.join("installed")).arg(name));
        self.setting("CMAKE_PREFIX_PATH", name)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// A setting for CMake whose value is a path here.
    pub(crate) fn setting(&self, key: &str, name: &str) -> String {
        format!("{key}={}", self.path(name).display())
    }

    /// A command in a user's environment, except that cargo does not optimise, and strips, for speed.
    pub(crate) fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.folder);
        // Inside a git hook, the first three would lead git to the real repository.
        for name in ["GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE", "LD_LIBRARY_PATH", "MAKEFLAGS"] {
            command.env_remove(name);
        }
        command.env("GIT_CONFIG_GLOBAL", "/dev/null").env("CMAKE_BUILD_PARALLEL_LEVEL", "2");
        command.env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0").env("CARGO_PROFILE_RELEASE_CODEGEN_UNITS", "16");
        command.env("CARGO_PROFILE_RELEASE_STRIP", "symbols");
        command.env("BUILT_COMMAND", env!("CARGO_BIN_EXE_circum"));
        command.env("BUILT_LIBRARIES", shared_library().with_file_name(""));
        command
    }

    fn git(&self) -> Command {
        let mut git = self.command("git");
        git.args(["-C", "source"]);
        git
    }

    /// A command that configures the user's project.
    pub(crate) fn cmake(&self, build: &str, settings: &[&str]) -> Command {
        let mut cmake = self.command("cmake");
        cmake
            .args(["-S", "consumer", "-B", build])
            .args(settings.iter().map(|setting| format!("-D{setting}")));
        cmake
    }

    /// Returns what CMake prints.
    pub(crate) fn configure(&self, build: &str, settings: &[&str]) -> String {
        let output = run(&mut self.cmake(build, settings));
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "CMake warns");
        String::from_utf8(output.stdout).unwrap()
    }

    pub(crate) fn assert_refused(&self, build: &str, settings: &[&str], reason: &str) {
        let output = self.cmake(build, settings).output().unwrap();
        // CMake wraps its messages.
        let message =
            String::from_utf8_lossy(&output.stderr).split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(!output.status.success() && message.contains(reason), "{message}");
    }

    /// Builds these targets or, given none, all.
    pub(crate) fn build(&self, build: &str, targets: &[&str]) {
        let mut cmake = self.command("cmake");
        run(cmake.args(["--build", build]).args(targets.iter().flat_map(|target| ["--target", target])));
    }

    /// The libraries that a program or library names, its own SONAME and its search path.
    pub(crate) fn dynamic_section(&self, file: &str) -> String {
        printed(self.command("readelf").args(["-d", file]))
    }

    /// Each is one of the first programs, linked as its name says.
    pub(crate) fn assert_programs_work(&self, folder: &str, names: &[&str]) {
        for name in names {
            let program = format!("{folder}/{name}");
            assert!(printed(&mut self.command(self.path(&program))).contains(" triangles; the first is "));
            let dynamic = self.dynamic_section(&program);
            let library = if name.starts_with("triangle") { "libcircum_triangle.so.0" } else { SONAME };
            assert_eq!(dynamic.contains(library), name.ends_with("shared"), "{name}: {dynamic}");
            assert_eq!(dynamic.contains("libcircum"), name.ends_with("shared"), "{name}: {dynamic}");
        }
    }

    pub(crate) fn assert_command_works(&self, path: &str) {
        assert!(printed(self.command(self.path(path)).arg("--version")).contains(VERSION));
        let mut circum = self.command(self.path(path));
        run(circum.arg("generate").arg(source("tests/data/plate.poly")).args(["-o", "plate.svg"]));
        assert!(self.read("plate.svg").contains("</svg>"));
        fs::remove_file(self.path("plate.svg")).unwrap();
    }
}
