//! The package as users get it: installed and moved, unpacked, or fetched; consumed outside the checkout.

#![cfg(all(target_os = "linux", target_env = "gnu", feature = "cli"))]

#[path = "../native/mod.rs"]
mod native;

mod archives;
mod consumers;
mod crates;
mod mpi;
mod platforms;
mod site;
