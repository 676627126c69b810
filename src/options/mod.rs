//! How to mesh: named options, sizes and the progress callback.

mod job;
mod method;
mod size;
mod table;

use std::fmt;
use std::hash::Hasher;
use std::ops::ControlFlow;
use std::sync::Arc;

pub(crate) use job::Job;
pub(crate) use method::Method;
pub use size::Size;
pub(crate) use size::{Grid, SizeFn, SizeSource};
pub use table::OptionInfo;
pub(crate) use table::nearest;
use table::{Key, TABLE};

use crate::crew::Crew;
use crate::error::{Result, refuse};
use crate::watch::{ProgressFn, Watch};

/// Why `edges_per_circle` and `distance` are refused.
pub(crate) const CURVES: &str = "it is for curves in the plane, approximate_surface and approximate_volume";

/// Why `probe_spacing` is refused.
const SHAPES: &str = "it is for shapes, which generate, approximate_surface and approximate_volume take";

/// Why the targets and `max_iterations` are refused.
const METHODS: &str = "it is for other methods; see its help line";

/// How to mesh. [`Options::reference`] lists the names.
///
/// ```
/// let mut options = circum::Options::new();
/// options.set_number("size", 0.1)?.set_text("method", "ruppert")?;
/// # Ok::<(), circum::Error>(())
/// ```
#[derive(Clone)]
pub struct Options {
    values: [Option<f64>; table::COUNT],
    sizes: Vec<Size>,
    progress: Option<Arc<ProgressFn>>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Every option, with its range, default and help line.
    pub fn reference() -> &'static [OptionInfo] {
        &TABLE
    }

    /// Sets an option that takes a number.
    pub fn set_number(&mut self, name: &str, value: f64) -> Result<&mut Self> {
        let position = table::find(name)?;
        self.values[position] = Some(TABLE[position].accept_number(value)?);
        Ok(self)
    }

    /// Sets an option that takes a word, or a number written as text.
    pub fn set_text(&mut self, name: &str, value: &str) -> Result<&mut Self> {
        let position = table::find(name)?;
        self.values[position] = Some(TABLE[position].accept_text(value)?);
        Ok(self)
    }

    /// Adds a size. The smallest of all sizes applies at each point.
    pub fn add_size(&mut self, size: Size) -> &mut Self {
        self.sizes.push(size);
        self
    }

    /// Sets the callback that hears of progress, on the calling thread. It gets the name of the
    /// stage and an estimate, from 0 to 1, of the share of that stage that is done. `Break`
    /// cancels the call with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    pub fn set_progress(
        &mut self,
        callback: impl Fn(&str, f64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> &mut Self {
        self.progress = Some(Arc::new(callback));
        self
    }

    /// Removes the progress callback.
    pub fn clear_progress(&mut self) -> &mut Self {
        self.progress = None;
        self
    }

    /// The threads for one call.
    pub(crate) fn crew(&self) -> Crew {
        Crew::new(self.values[Key::Threads as usize].map_or(1, |threads| threads as usize))
    }

    /// The same for a mesh in parts, which have only the points that they use.
    pub(crate) fn dropping_unused(mut self) -> Result<Self> {
        if self.values[Key::DropUnused as usize].replace(1.0) == Some(0.0) {
            refuse!(Option, "drop_unused=0 cannot be honoured: a part has only the points of its cells");
        }
        Ok(self)
    }

    /// The values that shape a mesh, which all the ranks of a group must share.
    pub(crate) fn digest(&self, hasher: &mut impl Hasher) {
        let own = [Key::Threads, Key::ThreadSafeCallbacks, Key::TimeLimit].map(|key| key as usize);
        let shared = self.values.iter().enumerate().filter(|(at, _)| !own.contains(at));
        shared.for_each(|(_, value)| hasher.write_u64(value.map_or(u64::MAX, f64::to_bits)));
        hasher.write_u64(self.sizes.len() as u64);
    }

    /// The watch over one call.
    pub(crate) fn watch(&self, crew: &Crew) -> Watch {
        Watch::start(self.progress.clone(), self.values[Key::TimeLimit as usize], crew.threads() > 1)
    }

    /// The values that a job runs with. A value that the job cannot honour is refused.
    pub(crate) fn settings<'a>(&'a self, job: Job, dimension: usize, crew: &'a Crew) -> Result<Settings<'a>> {
        self.check_applies(job)?;
        self.check_method(job, dimension)?;
        self.check_dimension(job, dimension)?;
        let value = |key: Key| self.values[key as usize].or(TABLE[key as usize].default_number());
        let number = |key: Key| value(key).unwrap_or(f64::INFINITY);
        let fills = [Fill::Enclosed, Fill::EvenOdd, Fill::Hull];
        let qualities =
            [Quality::DihedralSine, Quality::VolumeLength, Quality::RadiusRatio, Quality::SolidAngle];
        Ok(Settings {
            size: number(Key::Size),
            sizes: &self.sizes,
            max_area: number(Key::MaxArea),
            max_volume: number(Key::MaxVolume),
            min_angle: number(Key::MinAngle),
            radius_edge: number(Key::RadiusEdge),
            resolution: value(Key::Resolution),
            grading: value(Key::Grading),
            edges_per_circle: value(Key::EdgesPerCircle),
            distance: value(Key::Distance),
            feature_angle: number(Key::FeatureAngle),
            probe_spacing: value(Key::ProbeSpacing),
            fill: self.values[Key::Fill as usize].map(|word| fills[word as usize]),
            preserve_boundary: number(Key::PreserveBoundary) == 1.0,
            preserve_outer_boundary: number(Key::PreserveOuterBoundary) == 1.0,
            weld: number(Key::Weld),
            repair: number(Key::Repair) == 1.0,
            tolerance: value(Key::Tolerance),
            overlap: [Overlap::Union, Overlap::Priority, Overlap::Keep][number(Key::Overlap) as usize],
            max_hole: value(Key::MaxHole),
            coplanar_angle: if matches!(job, Job::Triangulate | Job::Check) || job.samples() {
                0.0
            } else {
                number(Key::CoplanarAngle)
            },
            method: self.method(),
            target_points: value(Key::TargetPoints).map(|count| count as usize),
            target_cells: value(Key::TargetCells).map(|count| count as usize),
            max_iterations: value(Key::MaxIterations).map(|count| count as usize),
            all_quads: number(Key::AllQuads) == 1.0,
            min_jacobian: value(Key::MinJacobian),
            improve: number(Key::Improve) as usize,
            simplify: number(Key::Simplify) == 1.0,
            quality: qualities[number(Key::Quality) as usize],
            order: value(Key::Order).map(|order| order as usize),
            is_bezier: value(Key::Basis).map(|basis| basis == 1.0),
            drop_unused: number(Key::DropUnused) == 1.0,
            max_points: number(Key::MaxPoints) as usize,
            crew,
            thread_safe_callbacks: number(Key::ThreadSafeCallbacks) == 1.0,
        })
    }

    fn method(&self) -> Method {
        Method::ALL[self.values[Key::Method as usize].map_or(0, |word| word as usize)]
    }

    fn check_method(&self, job: Job, dimension: usize) -> Result<()> {
        let (method, word) = (self.method(), self.method().word());
        let Some(scope) = method.scope() else {
            if matches!(job, Job::Triangulate | Job::Improve) {
                self.check_unset(&[Key::Method], job.own_limits().1)?;
            }
            if dimension == 3 && !matches!(method, Method::Frontal | Method::Ruppert) {
                self.check_unset(&[Key::Method], "in 3 dimensions, the rules are frontal and ruppert")?;
            }
            return self.check_unset(method::SPECIAL, METHODS);
        };
        if !scope.jobs.contains(&job) || scope.dimension != dimension {
            refuse!(Option, "method={word} cannot be honoured: it is for {}", scope.calls);
        }
        let names = Vec::from_iter(scope.options.iter().map(|&key| TABLE[key as usize].name()));
        let reason = format!("method={word} takes {}", names.join(", "));
        if !scope.takes_size_functions && !self.sizes.is_empty() {
            refuse!(Option, "a size function cannot be honoured: {reason}");
        }
        if self.values[Key::Size as usize].is_some() {
            self.check_unset(
                if method == Method::Bisection { &[Key::TargetCells] } else { &[] },
                "size is set too",
            )?;
        }
        let is_foreign = |key: &Key| !method::COMMON.contains(key) && !scope.options.contains(key);
        table::KEYS.into_iter().filter(is_foreign).try_for_each(|key| self.check_unset(&[key], &reason))
    }

    fn check_applies(&self, job: Job) -> Result<()> {
        job.foreign_options().into_iter().try_for_each(|(keys, reason)| self.check_unset(keys, reason))?;
        if matches!(job, Job::Triangulate | Job::Improve | Job::Elevate | Job::Recombine | Job::Check)
            && !self.sizes.is_empty()
        {
            refuse!(Option, "a size function cannot be honoured: {}", job.own_limits().1);
        }
        if self.values[Key::Repair as usize] != Some(1.0) && job != Job::Check {
            self.check_unset(
                &[Key::Tolerance, Key::Overlap, Key::MaxHole],
                "it is for repair; set repair=1",
            )?;
        }
        if matches!(self.method(), Method::Guarding | Method::Transfinite) {
            use Key::{
                Grading, MaxArea, MinAngle, PreserveBoundary, PreserveOuterBoundary, Resolution, Simplify,
            };
            let keys =
                [MaxArea, MinAngle, Resolution, Grading, PreserveBoundary, PreserveOuterBoundary, Simplify];
            self.check_unset(
                if job == Job::Generate { &[] } else { &[Key::Method] },
                "that one is for generate",
            )?;
            self.check_unset(&keys, "the methods guarding and transfinite do not refine")?;
            self.check_unset(
                &[Key::Repair],
                "the methods guarding and transfinite take their domain as it is",
            )?;
        }
        if self.method() == Method::Guarding {
            let reason = "method=guarding makes a valid mesh of no given size or shape";
            self.check_unset(&[Key::Size, Key::EdgesPerCircle, Key::Distance, Key::Improve], reason)?;
            if !self.sizes.is_empty() {
                refuse!(Option, "a size function cannot be honoured: {reason}");
            }
            if self.values[Key::Basis as usize] == Some(0.0) {
                refuse!(Option, "basis=lagrange cannot be honoured: method=guarding makes Bézier elements");
            }
        }
        Ok(())
    }

    fn check_dimension(&self, job: Job, dimension: usize) -> Result<()> {
        if dimension == 2 && job.samples() {
            refuse!(
                Unsupported,
                "sampling needs a domain in 3 dimensions, but this one has 2; call generate"
            );
        }
        if dimension == 2 {
            self.check_unset(&[Key::Overlap, Key::MaxHole], "it is for surfaces in 3 dimensions")?;
            let reason = "it is for tetrahedra; triangles take max_area and min_angle";
            return self.check_unset(&[Key::MaxVolume, Key::RadiusEdge, Key::Quality], reason);
        }
        if matches!(job, Job::Simplify | Job::Edit) {
            refuse!(
                Unsupported,
                "only a mesh in the plane can be simplified or edited; in space, call adapt"
            );
        }
        self.check_unset(&[Key::Simplify, Key::PreserveOuterBoundary], "it is for triangles in the plane")?;
        if job.samples() {
            return Ok(());
        }
        self.check_unset(
            &[Key::MinAngle],
            "it is for triangles in the plane or on a sampled surface; tetrahedra take radius_edge",
        )?;
        self.check_unset(&[Key::EdgesPerCircle, Key::Distance], CURVES)
    }

    fn check_unset(&self, keys: &[Key], reason: &str) -> Result<()> {
        for &key in keys {
            let asks_nothing = matches!(
                key,
                Key::MinAngle
                    | Key::Improve
                    | Key::Simplify
                    | Key::Repair
                    | Key::AllQuads
                    | Key::CoplanarAngle
                    | Key::PreserveBoundary
                    | Key::PreserveOuterBoundary
            ) && self.values[key as usize] == Some(0.0);
            if self.values[key as usize].is_some() && !asks_nothing {
                refuse!(Option, "option {} cannot be honoured: {reason}", TABLE[key as usize].name());
            }
        }
        Ok(())
    }
}

impl Default for Options {
    fn default() -> Self {
        Self { values: [None; table::COUNT], sizes: Vec::new(), progress: None }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Options");
        for (option, value) in TABLE.iter().zip(self.values) {
            match (value, option.choices()) {
                (None, _) => &mut fields,
                (Some(number), []) => fields.field(option.name(), &number),
                (Some(word), words) => fields.field(option.name(), &words[word as usize]),
            };
        }
        fields.field("sizes", &self.sizes).finish_non_exhaustive()
    }
}

/// The option `fill`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fill {
    Enclosed,
    EvenOdd,
    Hull,
}

/// The option `overlap`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overlap {
    Union,
    Priority,
    Keep,
}

/// The option `quality`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quality {
    DihedralSine,
    VolumeLength,
    RadiusRatio,
    SolidAngle,
}

/// The options of one call, typed. A bound that is not set is infinite.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub(crate) size: f64,
    pub(crate) sizes: &'a [Size],
    pub(crate) max_area: f64,
    pub(crate) max_volume: f64,
    pub(crate) min_angle: f64,
    pub(crate) radius_edge: f64,
    pub(crate) resolution: Option<f64>,
    pub(crate) grading: Option<f64>,
    pub(crate) edges_per_circle: Option<f64>,
    pub(crate) distance: Option<f64>,
    pub(crate) feature_angle: f64,
    pub(crate) probe_spacing: Option<f64>,
    pub(crate) fill: Option<Fill>,
    pub(crate) preserve_boundary: bool,
    pub(crate) preserve_outer_boundary: bool,
    pub(crate) weld: f64,
    pub(crate) repair: bool,
    pub(crate) tolerance: Option<f64>,
    pub(crate) overlap: Overlap,
    pub(crate) max_hole: Option<f64>,
    pub(crate) coplanar_angle: f64,
    pub(crate) method: Method,
    pub(crate) target_points: Option<usize>,
    pub(crate) target_cells: Option<usize>,
    pub(crate) max_iterations: Option<usize>,
    pub(crate) all_quads: bool,
    pub(crate) min_jacobian: Option<f64>,
    pub(crate) improve: usize,
    pub(crate) simplify: bool,
    pub(crate) quality: Quality,
    pub(crate) order: Option<usize>,
    pub(crate) is_bezier: Option<bool>,
    pub(crate) drop_unused: bool,
    pub(crate) max_points: usize,
    pub(crate) crew: &'a Crew,
    pub(crate) thread_safe_callbacks: bool,
}

impl Settings<'_> {
    /// Whether the user has any constraint preserved.
    pub(crate) fn preserves(&self) -> bool {
        self.preserve_boundary || self.preserve_outer_boundary
    }
}
