//! Calls that cannot do all they are asked: budgets, precision, cancelling and refused options.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use circum::{Cause, ErrorKind, Kind, Mesh, Options, generate, triangulate};

use crate::checks::*;
use crate::shapes::*;

fn causes(mesh: &Mesh) -> Vec<Cause> {
    let mut causes: Vec<_> = mesh.report().unwrap().unmet().iter().map(|unmet| unmet.cause).collect();
    causes.sort_by_key(|&cause| cause as u8);
    causes.dedup();
    causes
}

#[test]
fn an_unreachable_angle_gives_a_small_sound_mesh() {
    let domain = island().domain();
    let modest = generate(&domain, &options("")).unwrap();
    for (method, angle) in [("frontal", 45.0), ("frontal", 59.9), ("ruppert", 50.0), ("chew", 42.0)] {
        let mesh = generate(&domain, &options(&format!("method={method} min_angle={angle}"))).unwrap();
        assert_fills(&mesh, &domain, total_area(&modest));
        assert_honest(&mesh, angle);
        assert!(!mesh.is_complete() && causes(&mesh) == [Cause::Unreachable]);
        assert!(min_angle(&mesh) >= 34.0 && triangles(&mesh).len() < 10 * triangles(&modest).len());
    }
}

#[test]
fn max_points_stops_the_work_or_refuses_it() {
    let mesh = generate(&plate().domain(), &options("size=0.03 max_points=1000")).unwrap();
    assert_fills(&mesh, &plate().domain(), 15.0 / 16.0);
    assert_honest(&mesh, 30.0);
    assert!(
        mesh.count(Kind::Points) == 1000
            && causes(&mesh) == [Cause::MaxPoints]
            && figure(&mesh, "unmet_size") > 0.0
    );
    for text in ["size=0.01 max_points=1000", "max_area=1e-300", "max_points=7", "resolution=1e6"] {
        let error = generate(&plate().domain(), &options(text)).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("max_points"), "{error}");
    }
}

#[test]
fn a_channel_too_thin_to_fill_is_left_and_reported() {
    let sketch =
        Sketch::of(&SQUARE).line(&[[0.1, 0.5], [0.8, 0.5]]).line(&[[0.2, 0.5 + 1e-10], [0.9, 0.5 + 2e-10]]);
    for (domain, scale) in sketch.poses() {
        let mesh = generate(&domain, &options("")).unwrap();
        assert_fills(&mesh, &domain, scale * scale);
        assert_honest(&mesh, 30.0);
        assert!(
            causes(&mesh) == [Cause::MaxPoints] && triangles(&mesh).len() < 5000 && max_angle(&mesh) < 135.0
        );
    }
}

#[test]
fn points_one_bit_apart_reach_the_limit_of_precision() {
    let domain = Sketch::of(&SQUARE).points(&[[0.3, 0.7], [0.3f64.next_up(), 0.7]]).domain();
    for method in ["frontal", "ruppert", "chew"] {
        let mesh = generate(&domain, &options(&format!("method={method}"))).unwrap();
        assert_fills(&mesh, &domain, 1.0);
        assert_honest(&mesh, 30.0);
        assert_eq!(causes(&mesh), [Cause::Precision]);
        assert!(
            cells(&mesh).all(|cell| smallest_angle(cell) > 29.9 || length([cell[0], [0.3, 0.7]]) < 1e-13)
        );
    }
}

#[test]
fn progress_is_reported_and_can_cancel_every_stage() {
    let (domain, heard) = (plate().domain(), Arc::new(Mutex::new(Vec::new())));
    let log = heard.clone();
    let mut options = options("size=0.005");
    options.set_progress(move |stage, share| {
        assert!((0.0..=1.0).contains(&share));
        log.lock().unwrap().push(stage.to_owned());
        ControlFlow::Continue(())
    });
    generate(&domain, &options).unwrap();
    let mut stages = heard.lock().unwrap().clone();
    stages.dedup();
    assert_eq!(stages, ["input", "triangulation", "segments", "refinement", "improvement", "output"]);
    for stop in stages {
        let mut mesh = triangulate(&domain, &Options::new()).unwrap();
        let in_refine = !["triangulation", "segments"].contains(&stop.as_str());
        options.set_progress(
            move |stage, _| if stage == stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
        );
        assert_eq!(generate(&domain, &options).unwrap_err().kind(), ErrorKind::Cancelled);
        assert_eq!(mesh.refine(&options).is_err(), in_refine);
        assert_eq!(mesh.count(Kind::Points) == 8, in_refine);
    }
}

#[test]
fn options_are_checked() {
    let mut mesh = triangulate(&plate().domain(), &options("min_angle=0 improve=0 threads=2")).unwrap();
    for (error, words) in [
        (Options::new().set_number("Min-Angel", 1.0).unwrap_err(), "the nearest is \"min_angle\""),
        (Options::new().set_number("min_angle", 60.0).unwrap_err(), "below 60"),
        (Options::new().set_number("size", f64::NAN).unwrap_err(), "positive"),
        (Options::new().set_number("improve", 1.5).unwrap_err(), "whole number"),
        (Options::new().set_number("method", 1.0).unwrap_err(), "frontal, ruppert"),
        (Options::new().set_text("fill", "all").unwrap_err(), "\"all\""),
        (triangulate(&plate().domain(), &options("size=1")).unwrap_err(), "call generate"),
        (mesh.refine(&options("fill=hull")).unwrap_err(), "fill cannot be honoured"),
    ] {
        assert!(error.kind() == ErrorKind::Option && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_small_stack_is_enough() {
    let work =
        || generate(&island().domain(), &options("resolution=2 grading=4 improve=2")).unwrap().is_complete();
    assert!(std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap());
}
