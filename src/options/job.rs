//! Which options each entry point takes.

use super::method::SPECIAL;
use super::table::Key;
use super::{CURVES, METHODS, SHAPES};

/// The entry points that take options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Job {
    Triangulate,
    Generate,
    Surface,
    Volume,
    Refine,
    Improve,
    Adapt,
    Simplify,
    Elevate,
    Recombine,
    Edit,
    Check,
}

impl Job {
    pub(super) fn samples(self) -> bool {
        matches!(self, Self::Surface | Self::Volume)
    }

    /// The options that the job cannot honour, in groups with their reasons.
    pub(super) fn foreign_options(self) -> [(&'static [Key], &'static str); 10] {
        let unless = |is_taken: bool, keys: &'static [Key]| if is_taken { &[] } else { keys };
        let refines = matches!(self, Self::Generate | Self::Refine);
        let follows_curves = self.samples() || refines || matches!(self, Self::Triangulate | Self::Adapt);
        let repairs = self.samples() || matches!(self, Self::Triangulate | Self::Generate);
        [
            self.own_limits(),
            (
                unless(repairs, &[Key::Repair, Key::Overlap, Key::MaxHole]),
                "it is for the calls that make a mesh of a domain",
            ),
            (unless(repairs || self == Self::Check, &[Key::Tolerance]), "it is for repair=1 and for check"),
            (
                unless(self.samples(), &[Key::FeatureAngle]),
                "it is for approximate_surface and approximate_volume",
            ),
            (unless(self.samples() || self == Self::Generate, &[Key::ProbeSpacing]), SHAPES),
            (unless(matches!(self, Self::Generate | Self::Surface), SPECIAL), METHODS),
            (unless(self == Self::Recombine, &[Key::AllQuads, Key::MinJacobian]), "it is for recombine"),
            (unless(follows_curves, &[Key::EdgesPerCircle, Key::Distance]), CURVES),
            (unless(refines, &[Key::PreserveOuterBoundary]), "it is for generate and refine"),
            (
                unless(
                    !matches!(self, Self::Edit | Self::Check | Self::Recombine),
                    &[Key::Order, Key::Basis],
                ),
                "the call makes no new triangles or tetrahedra",
            ),
        ]
    }

    /// Those that are against the job's own nature.
    pub(super) fn own_limits(self) -> (&'static [Key], &'static str) {
        use Key::{
            CoplanarAngle, DropUnused, Fill, Grading, Improve, MaxArea, MaxVolume, Method, MinAngle,
            PreserveBoundary, Quality, RadiusEdge, Resolution, Simplify, Size, TimeLimit, Weld,
        };
        const REFINEMENT: &[Key] = &[
            Method,
            Size,
            MaxArea,
            MaxVolume,
            MinAngle,
            RadiusEdge,
            Resolution,
            Grading,
            CoplanarAngle,
            Improve,
            Simplify,
            Quality,
            TimeLimit,
        ];
        match self {
            Self::Triangulate => (&REFINEMENT[1..], "triangulate does not refine; call generate"),
            Self::Check => (REFINEMENT, "check does not refine"),
            Self::Generate => (&[], ""),
            Self::Surface => (
                &[MaxVolume, RadiusEdge, Quality, PreserveBoundary, CoplanarAngle, Simplify],
                "approximate_surface makes new triangles, and no tetrahedra",
            ),
            Self::Volume => (
                &[PreserveBoundary, CoplanarAngle, Simplify],
                "approximate_volume makes new triangles; call generate",
            ),
            Self::Refine => (&[Fill, Weld], "refine keeps the extent of its mesh"),
            Self::Adapt => (&[Fill, Weld], "adapt keeps the extent of its mesh"),
            Self::Simplify => (
                &[Fill, Weld, Method, Simplify, MaxVolume, RadiusEdge, Quality],
                "simplify only merges the points of a planar mesh",
            ),
            Self::Elevate => (
                &[
                    Size,
                    MaxArea,
                    MaxVolume,
                    MinAngle,
                    RadiusEdge,
                    Resolution,
                    Grading,
                    Method,
                    CoplanarAngle,
                    Simplify,
                    Quality,
                    Fill,
                    Weld,
                    PreserveBoundary,
                    DropUnused,
                ],
                "elevate keeps the points and the cells of its mesh",
            ),
            Self::Recombine => (
                &[
                    Size, MaxArea, MaxVolume, MinAngle, RadiusEdge, Resolution, Grading, Method, Simplify,
                    Quality, Fill, Weld,
                ],
                "recombine only joins the cells of its mesh",
            ),
            Self::Edit => (
                &[Fill, Weld, Resolution, Grading, Simplify, DropUnused],
                "an edit sees and changes only a small part of its mesh; call adapt afterwards",
            ),
            Self::Improve => (
                &[Size, MaxArea, MaxVolume, MinAngle, RadiusEdge, Resolution, Grading, Fill, Weld, Simplify],
                "improve keeps the extent and the sizes of its mesh; call refine",
            ),
        }
    }
}
