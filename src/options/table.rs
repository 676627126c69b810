//! The one table of options. It drives validation, the command's flags and the reference page.

use super::Job;
use crate::error::{Result, refuse};

/// The values that an option takes.
#[derive(Clone, Copy, Debug)]
enum Range {
    /// A finite number above zero.
    Positive,
    /// A number from the first bound up to, but not including, the second.
    Below(f64, f64),
    /// A finite number from this bound up.
    From(f64),
    /// A whole number within both bounds.
    Whole(f64, f64),
    /// A number within both bounds.
    Within(f64, f64),
    /// 0 or 1.
    Switch,
    /// One of some words, stored as its position.
    Words(&'static [&'static str]),
}

/// The description of an option; [`Options::reference`](crate::Options::reference) lists them.
#[derive(Debug)]
pub struct OptionInfo {
    name: &'static str,
    range: Range,
    default: Option<f64>,
    help: &'static str,
}

macro_rules! options {
    ($($key:ident $name:literal $range:expr, $default:expr, $help:literal;)*) => {
        /// An option's position in the table.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Key { $($key),* }

        pub(super) const KEYS: [Key; COUNT] = [$(Key::$key),*];

        pub(super) const COUNT: usize = [$($name),*].len();

        pub(super) static TABLE: [OptionInfo; COUNT] =
            [$(OptionInfo { name: $name, range: $range, default: $default, help: $help }),*];
    };
}

options! {
    Size "size" Range::Positive, None,
        "Target edge length, on boundaries too";
    MaxArea "max_area" Range::Positive, None,
        "Hard bound on the area of every triangle; in 3D, of those on the facets";
    MaxVolume "max_volume" Range::Positive, None,
        "Hard bound on the volume of every tetrahedron";
    MinAngle "min_angle" Range::Below(0.0, 60.0), Some(30.0),
        "The smallest angle of a triangle in the plane or on a sampled surface, in degrees";
    RadiusEdge "radius_edge" Range::From(1.0), Some(2.0),
        "In 3D, refinement splits a cell whose circumradius is over this many times its shortest edge";
    Resolution "resolution" Range::Positive, None,
        "Edges across the local feature size: the size is at most that length over this number";
    Grading "grading" Range::Positive, None,
        "Sizes grow by at most the distance over this number, also from the spacing of the input's points";
    EdgesPerCircle "edges_per_circle" Range::From(4.0), None,
        "On a curve or a sampled surface, the size is at most the circle of its curvature over this number; for curves, 12 by default";
    Distance "distance" Range::Positive, None,
        "How far a sampled surface and the true one may be apart, both ways, by default 0.001 of the diagonal; or a segment and its curve";
    FeatureAngle "feature_angle" Range::Within(0.0, 180.0), Some(60.0),
        "Sampling keeps the creases and corners that turn by more degrees than this; 180 keeps none";
    ProbeSpacing "probe_spacing" Range::Positive, None,
        "The step of the grid that looks for the parts of shapes; by default from their boxes and voxels";
    Fill "fill" Range::Words(&["enclosed", "even_odd", "hull"]), Some(0.0),
        "What to mesh: all that the constraints enclose, every other nested part, or the convex hull";
    PreserveBoundary "preserve_boundary" Range::Switch, Some(0.0),
        "Add no point on any constraint, and move none that lies on one";
    PreserveOuterBoundary "preserve_outer_boundary" Range::Switch, Some(0.0),
        "In the plane, refinement adds no point on a constraint that has the mesh on one side only";
    Weld "weld" Range::Within(0.0, 0.1), Some(1e-8),
        "Curves, patches and, in 3D, points on open edges join if they are within this share of the diagonal";
    Repair "repair" Range::Switch, Some(0.0),
        "Close gaps, and in 3D also split facets where they meet, close holes and decide the inside by winding number";
    Tolerance "tolerance" Range::Positive, None,
        "The length within which repair makes things meet, by default at most a millionth of the diagonal; check lists such gaps";
    Overlap "overlap" Range::Words(&["union", "priority", "keep"]), Some(0.0),
        "What repair makes of solids that overlap: one body, a region each in which the earlier wins, or all their pieces";
    MaxHole "max_hole" Range::From(0.0), None,
        "The largest area of a hole in a surface that repair closes; by default half of that surface's own";
    CoplanarAngle "coplanar_angle" Range::Within(0.0, 10.0), Some(0.1),
        "In 3D, facets of one marker that are within so many degrees of one plane are meshed as one";
    Method "method" Range::Words(super::method::WORDS), Some(0.0),
        "The rule that places new points, or another way to mesh with a guarantee of its own";
    TargetPoints "target_points" Range::Whole(4.0, 250e6), None,
        "With method=voronoi, the number of sites; with method=nonobtuse, the number of points at which decimation stops";
    TargetCells "target_cells" Range::Whole(1.0, 500e6), None,
        "With method=bisection, about how many triangles to make";
    MaxIterations "max_iterations" Range::Whole(0.0, 1e6), None,
        "The most steps towards rest: by default 2,000 for method=force, and 30 for method=voronoi";
    AllQuads "all_quads" Range::Switch, Some(0.0),
        "Let recombine split the cells after pairing, so that only quadrilaterals are left";
    MinJacobian "min_jacobian" Range::Within(0.0, 1.0), None,
        "The least scaled Jacobian of a cell that recombine makes of several";
    Improve "improve" Range::Whole(0.0, 2.0), Some(1.0),
        "Smoothing and flips: 0 leaves the mesh Delaunay, 1 is ready for a solver, 2 works hard";
    Simplify "simplify" Range::Switch, Some(0.0),
        "In the plane, merge the new points wherever the bounds allow, for fewer triangles of a lower mean shape";
    Quality "quality" Range::Words(&["dihedral_sine", "volume_length", "radius_ratio", "solid_angle"]), Some(0.0),
        "In 3D, the measure whose worst values improvement raises";
    Order "order" Range::Whole(1.0, 5.0), None,
        "The degree of the elements; by default 1, or that of the given mesh, or for Bézier elements that of the curves";
    Basis "basis" Range::Words(&["lagrange", "bezier"]), None,
        "Whether elements pass through their nodes, as by default, or are rational Bézier ones that match curves exactly";
    DropUnused "drop_unused" Range::Switch, Some(0.0),
        "Remove the points that are in no cell; the point map gives the new indices";
    Threads "threads" Range::Whole(0.0, 4096.0), Some(1.0),
        "The most threads to use, with the caller's, or 0 for one on each core; the mesh does not depend on it";
    ThreadSafeCallbacks "thread_safe_callbacks" Range::Switch, Some(0.0),
        "Let several threads call the functions of sizes and shapes at once";
    MaxPoints "max_points" Range::Whole(1.0, 250e6), Some(50e6),
        "Refinement stops at this many points; a request that clearly needs more is refused";
    TimeLimit "time_limit" Range::Positive, None,
        "Refinement, sampling and improvement stop this many seconds after the call began, and leave a valid mesh";
}

impl OptionInfo {
    /// The name, such as `min_angle`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What the option does, in one line.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// The default as text, or `None` if the option is off until it is set.
    pub fn default_value(&self) -> Option<String> {
        self.default.map(|value| match self.range {
            Range::Words(words) => words[value as usize].to_owned(),
            Range::Within(..) if value < 1e-3 => format!("{value:e}"),
            _ => value.to_string(),
        })
    }

    /// The values that the option takes, in words.
    pub fn range(&self) -> String {
        match self.range {
            Range::Positive => "a positive number".to_owned(),
            Range::Below(low, high) => format!("a number from {low} to below {high}"),
            Range::From(low) => format!("a number from {low} up"),
            Range::Whole(low, high) => format!("a whole number from {low} to {high}"),
            Range::Within(low, high) => format!("a number from {low} to {high}"),
            Range::Switch => "0 or 1".to_owned(),
            Range::Words(words) => format!("one of {}", words.join(", ")),
        }
    }

    /// The words that the option takes; none if it takes a number.
    pub fn choices(&self) -> &'static [&'static str] {
        match self.range {
            Range::Words(words) => words,
            _ => &[],
        }
    }

    /// Whether the call `triangulate`, `generate`, `approximate_surface`, `approximate_volume`,
    /// `refine`, `improve`, `adapt`, `simplify`, `elevate`, `recombine` or `check` takes the option.
    pub fn applies_to(&self, job: &str) -> bool {
        let jobs = [
            ("triangulate", Job::Triangulate),
            ("generate", Job::Generate),
            ("approximate_surface", Job::Surface),
            ("approximate_volume", Job::Volume),
            ("refine", Job::Refine),
            ("improve", Job::Improve),
            ("adapt", Job::Adapt),
            ("simplify", Job::Simplify),
            ("elevate", Job::Elevate),
            ("recombine", Job::Recombine),
            ("check", Job::Check),
        ];
        let is_this = |&key: &Key| TABLE[key as usize].name == self.name;
        jobs.into_iter().any(|(name, known)| {
            let foreign = known.foreign_options();
            name == job && !foreign.into_iter().flat_map(|foreign| foreign.0).any(is_this)
        })
    }

    /// Whether the option is 0 or 1.
    pub fn is_switch(&self) -> bool {
        matches!(self.range, Range::Switch)
    }

    pub(super) fn default_number(&self) -> Option<f64> {
        self.default
    }

    pub(super) fn accept_number(&self, value: f64) -> Result<f64> {
        let fits = match self.range {
            Range::Positive => value > 0.0 && value.is_finite(),
            Range::Below(low, high) => (low..high).contains(&value),
            Range::From(low) => value >= low && value.is_finite(),
            Range::Whole(low, high) => (low..=high).contains(&value) && value.fract() == 0.0,
            Range::Within(low, high) => (low..=high).contains(&value),
            Range::Switch => value == 0.0 || value == 1.0,
            Range::Words(_) => false,
        };
        if !fits {
            refuse!(Option, "option {} is {value:?}; it must be {}", self.name, self.range());
        }
        Ok(value)
    }

    pub(super) fn accept_text(&self, text: &str) -> Result<f64> {
        if let Some(position) = self.choices().iter().position(|&word| word == text) {
            return Ok(position as f64);
        }
        match text.trim().parse() {
            Ok(value) => self.accept_number(value),
            Err(_) => refuse!(Option, "option {} is \"{text}\"; it must be {}", self.name, self.range()),
        }
    }
}

/// The position of the option with this name.
pub(super) fn find(name: &str) -> Result<usize> {
    match TABLE.iter().position(|option| option.name == name) {
        Some(position) => Ok(position),
        None => {
            let known = nearest(name, TABLE.iter().map(|option| option.name));
            refuse!(Option, "there is no option \"{name}\"; the nearest is \"{known}\"")
        }
    }
}

/// The known name that is most like a misspelt one.
pub(crate) fn nearest(name: &str, known: impl Iterator<Item = &'static str>) -> &'static str {
    let name: String = name.chars().take(64).flat_map(char::to_lowercase).collect();
    known.min_by_key(|known| strsim::osa_distance(&name, known)).unwrap_or_default()
}
