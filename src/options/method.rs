//! The option `method`, and what each method that does not refine takes.

use super::Job;
use super::table::Key;

/// The words of the option, in the order of [`Method::ALL`].
pub(super) const WORDS: &[&str] = &[
    "frontal",
    "ruppert",
    "chew",
    "uniform",
    "guarding",
    "transfinite",
    "overlay_stitch",
    "minmax_angle",
    "force",
    "bisection",
    "nonobtuse",
    "voronoi",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Frontal,
    Ruppert,
    Chew,
    Uniform,
    Guarding,
    Transfinite,
    OverlayStitch,
    MinmaxAngle,
    Force,
    Bisection,
    Nonobtuse,
    Voronoi,
}

/// Where a method of the module `methods` applies. It refuses every option that is not listed.
pub(super) struct Scope {
    pub(super) jobs: &'static [Job],
    pub(super) dimension: usize,
    /// The same in words.
    pub(super) calls: &'static str,
    /// Besides [`COMMON`].
    pub(super) options: &'static [Key],
    pub(super) takes_size_functions: bool,
}

/// What every method takes.
pub(super) const COMMON: &[Key] =
    &[Key::Method, Key::Threads, Key::ThreadSafeCallbacks, Key::MaxPoints, Key::DropUnused, Key::Weld];

/// What only methods with a [`Scope`] take.
pub(super) const SPECIAL: &[Key] = &[Key::TargetPoints, Key::TargetCells, Key::MaxIterations];

impl Method {
    pub(super) const ALL: [Self; WORDS.len()] = [
        Self::Frontal,
        Self::Ruppert,
        Self::Chew,
        Self::Uniform,
        Self::Guarding,
        Self::Transfinite,
        Self::OverlayStitch,
        Self::MinmaxAngle,
        Self::Force,
        Self::Bisection,
        Self::Nonobtuse,
        Self::Voronoi,
    ];

    /// Whether it is one of the rules by which Delaunay refinement places points.
    pub(crate) fn is_a_rule(self) -> bool {
        matches!(self, Self::Frontal | Self::Ruppert | Self::Chew | Self::Uniform)
    }

    pub(crate) fn word(self) -> &'static str {
        WORDS[self as usize]
    }

    pub(super) fn scope(self) -> Option<Scope> {
        use Key::{
            Basis, Distance, EdgesPerCircle, FeatureAngle, Fill, Grading, Improve, MaxArea, MaxHole,
            MaxIterations, MinAngle, Order, Overlap, PreserveBoundary, PreserveOuterBoundary, ProbeSpacing,
            Repair, Resolution, Size, TargetCells, TargetPoints, TimeLimit, Tolerance,
        };
        let in_the_plane = |options, takes_size_functions| Scope {
            jobs: &[Job::Generate],
            dimension: 2,
            calls: "generate in the plane",
            options,
            takes_size_functions,
        };
        let on_surfaces = |options| Scope {
            jobs: &[Job::Surface],
            dimension: 3,
            calls: "approximate_surface",
            options,
            takes_size_functions: false,
        };
        Some(match self {
            Self::OverlayStitch => in_the_plane(
                &[
                    Size,
                    MaxArea,
                    Fill,
                    EdgesPerCircle,
                    Distance,
                    ProbeSpacing,
                    Repair,
                    Tolerance,
                    Order,
                    Basis,
                ],
                false,
            ),
            Self::MinmaxAngle => Scope {
                jobs: &[Job::Triangulate, Job::Improve],
                dimension: 2,
                calls: "triangulate and improve in the plane",
                options: &[Fill, PreserveBoundary, EdgesPerCircle, Distance, Repair, Tolerance, Order, Basis],
                takes_size_functions: false,
            },
            Self::Force => in_the_plane(
                &[
                    Size,
                    MaxArea,
                    MinAngle,
                    Resolution,
                    Grading,
                    Fill,
                    EdgesPerCircle,
                    Distance,
                    ProbeSpacing,
                    PreserveBoundary,
                    PreserveOuterBoundary,
                    MaxIterations,
                    TimeLimit,
                    Repair,
                    Tolerance,
                    Order,
                    Basis,
                ],
                true,
            ),
            Self::Bisection => in_the_plane(
                &[
                    Size,
                    MaxArea,
                    TargetCells,
                    ProbeSpacing,
                    Fill,
                    EdgesPerCircle,
                    Distance,
                    Improve,
                    Repair,
                    Tolerance,
                    Order,
                    Basis,
                ],
                false,
            ),
            Self::Nonobtuse => on_surfaces(&[
                Size,
                TargetPoints,
                Distance,
                ProbeSpacing,
                Improve,
                TimeLimit,
                Repair,
                Tolerance,
                Overlap,
                MaxHole,
            ]),
            Self::Voronoi => on_surfaces(&[
                Size,
                TargetPoints,
                FeatureAngle,
                MaxIterations,
                Improve,
                TimeLimit,
                Repair,
                Tolerance,
                Overlap,
                MaxHole,
            ]),
            _ => return None,
        })
    }
}
