//! Circum in demanding hosts. Valgrind emulates neither traps nor rounding modes, so it is not used.

use std::env;
use std::process::Command;
use std::sync::LazyLock;

use crate::native::{FORTRAN_MODULE, Language, Objects, Program, SONAME, printed, run, run_in_silence};

/// The hosts of `tests/c/hosts/hosts.c` that call Circum from one thread at a time.
const HOSTS: [&str; 9] = [
    "traps",
    "rounding",
    "flushing",
    "flags",
    "small_stack",
    "decimal_comma",
    "reentry",
    "reloading",
    "forking",
];

/// A program that has played the calm host. Only its guest is linked to Circum, so that it can unload that.
fn host(language: Language, module: Option<&Objects>) -> Program {
    static SHARED: LazyLock<Objects> = LazyLock::new(|| {
        let sources = ["tests/c/hosts/hosts.c", "tests/c/hosts/jobs.c", "tests/c/hosts/watch.c"];
        Objects::compile(Language::C, &[], &sources)
    });
    let (main, guest) = match language {
        Language::Fortran => ("tests/fortran/host.f90", "tests/fortran/guest.f90"),
        _ => ("tests/c/hosts/main.c", "tests/c/hosts/guest.c"),
    };
    let program = Program::new();
    run(program.linker(language, &[main], Some(&SHARED)).args(["-o", "program", "-rdynamic", "-ldl"]));
    let mut linker = program.linker(language, &[guest], module);
    linker.args(module.map(|_| "-fcheck=no-recursion"));
    run(linker.args(["-shared", "-fPIC", "-o", "guest.so", SONAME]));
    run_in_silence(program.command().arg("calm"));
    program
}

fn play(program: &Program, host: &str) {
    let mut command = program.command();
    if host == "decimal_comma" {
        // `scripts/need locales` installs the definition.
        run(Command::new("localedef").args(["-i", "de_DE", "-f", "ISO-8859-1"]).arg(program.path("comma")));
        command.env("LOCPATH", program.path("")).env("LC_ALL", "comma");
    }
    if host == "reloading" {
        // Without these caches, the C library counts exactly what is in use.
        let tunables =
            "glibc.malloc.tcache_count=0:glibc.malloc.arena_max=1:glibc.pthread.stack_cache_size=0";
        command.env("GLIBC_TUNABLES", tunables);
    }
    run_in_silence(command.arg(host));
}

#[test]
fn c_hosts_get_the_meshes_of_a_calm_one() {
    let program = host(Language::C, None);
    HOSTS.into_iter().chain(["crowd"]).for_each(|host| play(&program, host));
}

#[test]
fn fortran_hosts_get_the_meshes_of_a_calm_one() {
    let program = host(Language::Fortran, Some(&FORTRAN_MODULE));
    HOSTS.into_iter().for_each(|host| play(&program, host));
}

/// gfortran's check for recursion takes a second thread for that, so here the module has no checks.
#[test]
fn fortran_threads_share_the_optimised_module() {
    play(&host(Language::Fortran, Some(&Objects::fortran_module(&["-O3", "-fcheck=no-all"]))), "crowd");
}

#[test]
fn a_host_survives_any_cap_on_its_memory() {
    let setting = |name, default: &str| env::var(name).unwrap_or_else(|_| default.into());
    let settings = [setting("CIRCUM_MEMORY_LEVELS", "7"), setting("CIRCUM_MEMORY_SCALE", "3")];
    print!("{}", printed(Program::build(Language::C, &["tests/c/memory.c"]).command().args(settings)));
}
