//! The C ABI. It converts arguments and calls the Rust API.
//!
//! `include/circum.h` is generated from this module, so the documentation of its public items is
//! written for C programmers. Every function runs inside [`guard::guard`], and reaches the caller's
//! memory only through [`handle`], [`input`] and [`output`], which check all that can be checked.
//!
//! # Safety
//!
//! One argument covers the `unsafe` block of every entry point. The header requires that a pointer
//! is null, or else a live handle, a terminated string or an array of the stated length; and that
//! a handle is not changed while another call uses it.

#![allow(non_camel_case_types, unreachable_pub, reason = "cbindgen takes names and visibility as they are")]

mod callback;
mod constants;
/// cbindgen:ignore
mod floating_point;
mod guard;
mod handle;
mod input;
mod output;

// The header lists the functions in this order, which the blank lines keep from rustfmt.
mod status;

mod domain;
mod domain_contents;
mod facets;
mod shape;

mod defects;

mod size;

mod options;

mod jobs;
mod mesh;
mod mesh_contents;

mod topology;
mod voronoi;

mod report;

mod quality;

mod formats;
mod pictures;
