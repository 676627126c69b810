//! The entry points: a short pipeline for each job.

mod check;
mod curved;
mod edit;
mod nonobtuse;
mod order;
pub(crate) mod planar;
mod recombine;
mod repair;
mod restricted;
pub(crate) mod solid;
mod zones;

use crate::curved::{Fineness, curvature_sizes};
use crate::domain::{Domain, check_enough_points};
use crate::error::{Result, refuse};
use crate::geometry::complex::{Complex, Kind};
use crate::memory;
use crate::mesh::{Mesh, NONE, REMESHING};
use crate::options::{CURVES, Job, Method, Options, Settings};
use crate::repair::Purpose;
use crate::watch;

/// The constrained Delaunay triangulation of a domain, with no refinement.
///
/// Input points keep their indices and coordinates. In the plane, the only new points are crossings
/// of segments. In space, they lie on the edges of facets that would not be Delaunay otherwise, or
/// with `preserve_boundary` inside the domain.
pub fn triangulate(domain: &Domain, options: &Options) -> Result<Mesh> {
    let job = if domain.dimension() == 2 { planar::triangulate } else { crate::solid::triangulate };
    make_mesh(options, Job::Triangulate, domain.dimension(), |settings| {
        check_no_shapes(domain)?;
        let plan = order::plan(settings, (domain.curves(), domain.index_base()), None)?;
        if !domain.curves().is_empty() && !settings.repair {
            return curved::triangulate(domain, plan, settings);
        }
        check_straight(domain, settings)?;
        Ok(order::on_curves(repair::mesh_of(domain, Purpose::Exact, settings, job)?, plan, settings)?.0)
    })
}

/// A quality mesh that conforms to a domain.
///
/// Input points keep their indices and coordinates, and new points follow them. Where a bound
/// cannot be met, the mesh is still valid: see [`Mesh::is_complete`] and [`Mesh::report`].
///
/// ```
/// use circum::{Domain, Options};
///
/// let mut domain = Domain::new(2)?;
/// domain.add_points(&[0.0, 0.0, 2.0, 0.0, 2.0, 1.0, 0.0, 1.0], None)?;
/// domain.add_segments(&[0, 1, 1, 2, 2, 3, 3, 0], Some(&[1, 2, 3, 4]))?;
/// let mesh = circum::generate(&domain, Options::new().set_number("size", 0.1)?)?;
/// assert!(mesh.report()?.number("min_angle")? >= 30.0);
/// # Ok::<(), circum::Error>(())
/// ```
pub fn generate(domain: &Domain, options: &Options) -> Result<Mesh> {
    make_mesh(options, Job::Generate, domain.dimension(), |settings| {
        if domain.dimension() == 2 && domain.shape_count() > 0 {
            if settings.repair {
                crate::repair::check_kinds(domain)?;
            }
            let (traced, label) = crate::curved::traced(domain, settings)?;
            let sizes = &curved::sizes_in_material(label, settings)?;
            let mut mesh = conforming_mesh(&traced, &Settings { sizes, ..*settings })?;
            mesh.complex.markers[Kind::Triangles as usize].fill(label);
            return Ok(mesh);
        }
        check_no_shapes(domain)?;
        if settings.probe_spacing.is_some() {
            refuse!(Option, "option probe_spacing cannot be honoured: the domain has no shapes");
        }
        conforming_mesh(domain, settings)
    })
}

fn conforming_mesh(domain: &Domain, settings: &Settings) -> Result<Mesh> {
    let job = if domain.dimension() == 2 { planar::generate } else { solid::generate };
    let plan = order::plan(settings, (domain.curves(), domain.index_base()), None)?;
    let is_curved =
        !domain.curves().is_empty() || matches!(settings.method, Method::Guarding | Method::Transfinite);
    if is_curved && !settings.repair {
        return curved::generate(domain, plan, settings);
    }
    check_straight(domain, settings)?;
    let mesh = repair::mesh_of(domain, Purpose::Exact, settings, |domain, settings| {
        let mut mesh = job(domain, settings)?;
        mesh.history.pinned =
            memory::collect(mesh.point_map().iter().copied().filter(|&point| point != NONE))?;
        Ok(mesh)
    })?;
    Ok(order::on_curves(mesh, plan, settings)?.0)
}

/// A new sampling of a domain's surfaces: triangles in space, with no tetrahedra.
///
/// The domain has either triangles and facets, [patches](crate::Patch) or [shapes](crate::Shape). The vertices lie on its
/// surfaces, which are within `distance` of the triangles both ways. Creases, borders and the
/// curves where markers or three materials meet become chains of segments.
pub fn approximate_surface(domain: &Domain, options: &Options) -> Result<Mesh> {
    make_mesh(options, Job::Surface, domain.dimension(), |settings| {
        repair::mesh_of(domain, Purpose::Surface, settings, |domain, settings| match settings.method {
            Method::Voronoi => crate::methods::voronoi::remesh(domain, settings),
            Method::Nonobtuse => nonobtuse::remesh(domain, settings),
            _ => restricted::approximate(domain, restricted::surface, settings),
        })
    })
}

/// A sampling as by [`approximate_surface`], with tetrahedra that fill it and conform at interfaces.
pub fn approximate_volume(domain: &Domain, options: &Options) -> Result<Mesh> {
    make_mesh(options, Job::Volume, domain.dimension(), |settings| {
        repair::mesh_of(domain, Purpose::Volume, settings, |domain, settings| {
            restricted::approximate(domain, restricted::volume, settings)
        })
    })
}

impl Mesh {
    /// Refines the mesh further, in place. If the call is refused, the mesh is unchanged.
    ///
    /// Its points keep their indices and coordinates. Its segments, its boundary and the borders
    /// between cells of different markers are the constraints; other edges may flip.
    pub fn refine(&mut self, options: &Options) -> Result<()> {
        *self = self.refined(options)?;
        Ok(())
    }

    pub(crate) fn refined(&self, options: &Options) -> Result<Self> {
        self.remade(options, Job::Refine, if self.dimension() == 2 { planar::refine } else { solid::refine })
    }

    /// Improves the shapes of the cells in place, for a mesh from any source. If the call is
    /// refused, the mesh is unchanged.
    ///
    /// Points keep their indices. Inner ones move, and those inside a straight run of constraints
    /// or a flat facet slide along it unless `preserve_boundary` is set. Corners, points where
    /// markers change and inner points with a marker stay. The geometry, the markers and the
    /// grading are kept, the worst cell gets no worse, and attributes are interpolated on the old
    /// mesh. In space, points may also be added; and removed, if `drop_unused` is set.
    ///
    /// ```
    /// use circum::{Kind, Mesh, Options};
    ///
    /// let mut mesh = Mesh::new(2)?;
    /// mesh.add_points(&[0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0, 0.8, 0.7], None)?;
    /// mesh.add_elements(Kind::Triangles, &[0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4], None)?;
    /// mesh.improve(&Options::new())?;
    /// assert!(mesh.report()?.number("min_angle")? > 40.0);
    /// # Ok::<(), circum::Error>(())
    /// ```
    pub fn improve(&mut self, options: &Options) -> Result<()> {
        *self = self.improved(options)?;
        Ok(())
    }

    pub(crate) fn improved(&self, options: &Options) -> Result<Self> {
        self.remade(
            options,
            Job::Improve,
            if self.dimension() == 2 { planar::improve } else { solid::improve },
        )
    }

    /// Refines and coarsens the mesh in place, to the sizes and bounds of `options`. If the call is refused, the
    /// mesh is unchanged.
    ///
    /// The geometry, the markers and the parts that already fit stay as they are. The points that stay come first,
    /// in their order, and the [`point_map`](Self::point_map) has their new indices. The others are new, with
    /// attributes that are interpolated on the old mesh.
    ///
    /// ```
    /// use circum::{Domain, Kind, Options, Size};
    ///
    /// let mut domain = Domain::new(2)?;
    /// domain.add_points(&[0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0], None)?;
    /// let mut mesh = circum::generate(&domain, Options::new().set_number("size", 0.02)?)?;
    /// mesh.adapt(Options::new().add_size(Size::from_fn(|point| 0.02 + 0.2 * point[0])))?;
    /// assert!(mesh.count(Kind::Triangles) < 1000);
    /// # Ok::<(), circum::Error>(())
    /// ```
    pub fn adapt(&mut self, options: &Options) -> Result<()> {
        *self = self.adapted(options)?;
        Ok(())
    }

    pub(crate) fn adapted(&self, options: &Options) -> Result<Self> {
        self.remade(options, Job::Adapt, if self.dimension() == 2 { planar::adapt } else { solid::adapt })
    }

    /// Merges the points of a planar mesh from any source, in place, as far as `min_angle` and the sizes allow. If
    /// the call is refused, the mesh is unchanged.
    ///
    /// An angle that is below the bound gets no smaller. The geometry and the markers are kept, and the points are
    /// numbered as by [`adapt`](Self::adapt).
    pub fn simplify(&mut self, options: &Options) -> Result<()> {
        *self = self.simplified(options)?;
        Ok(())
    }

    pub(crate) fn simplified(&self, options: &Options) -> Result<Self> {
        self.remade(options, Job::Simplify, planar::simplify)
    }

    /// Gives the mesh the `order` and the `basis` of the options, in place. If the call is refused, the mesh is
    /// unchanged.
    ///
    /// The points and the cells stay as they are. The new nodes lie on the curves of the domain that the mesh was made
    /// of, or else on its own curved edges. `order=1` takes the nodes away.
    pub fn elevate(&mut self, options: &Options) -> Result<()> {
        *self = self.elevated(options)?;
        Ok(())
    }

    pub(crate) fn elevated(&self, options: &Options) -> Result<Self> {
        self.refuse_part()?;
        self.refuse_mixed(
            "only triangles and tetrahedra can have a higher order; elevate the mesh that it was made of",
        )?;
        make_mesh(options, Job::Elevate, self.dimension(), |settings| {
            order::on_own_walls(self, Job::Elevate, |mesh| {
                Ok(order::on_curves(mesh.try_clone()?, order::plan_for(mesh, settings)?, settings)?.0)
            })
        })
    }

    fn remade(
        &self,
        options: &Options,
        job: Job,
        work: fn(&Self, &Settings) -> Result<Self>,
    ) -> Result<Self> {
        self.refuse_part()?;
        self.refuse_mixed(REMESHING)?;
        self.refuse_surface(
            "has no volume to refine, improve or adapt; sample it again with approximate_surface",
        )?;
        make_mesh(options, job, self.dimension(), |settings| {
            check_input(&self.complex, settings)?;
            order::on_own_walls(self, job, |mesh| mesh.reworked(settings, job, work))
        })
    }

    fn reworked(
        &self,
        settings: &Settings,
        job: Job,
        work: fn(&Self, &Settings) -> Result<Self>,
    ) -> Result<Self> {
        let (plan, mut sizes) = (order::plan_for(self, settings)?, None);
        if self.history.stretches.curves.is_empty() {
            check_no_curvature(settings)?;
        } else if settings.edges_per_circle.or(settings.distance).is_some() {
            sizes = Some(order::sizes_with(settings, curvature_sizes(self, Fineness::of(settings))?, 2)?);
        }
        let attempt = |settings: &Settings| {
            let mut mesh = work(self, settings)?;
            let pinned = self.history.pinned.iter().map(|&point| mesh.point_map()[point as usize]);
            mesh.history.pinned = memory::collect(pinned.filter(|&point| point != NONE))?;
            order::on_curves(mesh, plan, settings)
        };
        let settings = &Settings { sizes: sizes.as_deref().unwrap_or(settings.sizes), ..*settings };
        match job {
            Job::Refine | Job::Adapt => order::refining(settings, attempt),
            _ => Ok(attempt(settings)?.0),
        }
    }
}

/// Does a job on its threads and under its watch.
fn run<T>(
    options: &Options,
    job: Job,
    dimension: usize,
    work: impl FnOnce(&Settings) -> Result<T>,
) -> Result<T> {
    memory::check_headroom()?;
    let crew = options.crew();
    let (settings, _watch) = (options.settings(job, dimension, &crew)?, options.watch(&crew));
    watch::report("input", 0.0)?;
    work(&settings)
}

pub(crate) fn make_mesh(
    options: &Options,
    job: Job,
    dimension: usize,
    work: impl FnOnce(&Settings) -> Result<Mesh>,
) -> Result<Mesh> {
    run(options, job, dimension, |settings| {
        let mut mesh = work(settings)?;
        mesh.threads = settings.crew.threads();
        mesh.history.is_cut_short = watch::is_cut_short();
        mesh.vouch();
        watch::report("output", 1.0).map(|()| mesh)
    })
}

pub(crate) fn check_no_shapes(domain: &Domain) -> Result<()> {
    if domain.shape_count() > 0 && domain.dimension() == 2 {
        refuse!(Unsupported, "the domain has level sets, which only generate takes");
    }
    if domain.shape_count() > 0 {
        refuse!(
            Unsupported,
            "the domain has a function, an image or another shape, which only sampling can mesh; \
             call approximate_surface or approximate_volume"
        );
    }
    if domain.patch_count() > 0 {
        refuse!(
            Unsupported,
            "the domain has patches, which only sampling can mesh; call approximate_surface or approximate_volume"
        );
    }
    Ok(())
}

/// The checks for a domain that is to have no curves.
pub(crate) fn check_straight(domain: &Domain, settings: &Settings) -> Result<()> {
    if settings.repair {
        crate::repair::check_kinds(domain)?;
    }
    check_no_curvature(settings)?;
    check_input(&domain.complex, settings)
}

fn check_no_curvature(settings: &Settings) -> Result<()> {
    let mut set =
        [("edges_per_circle", settings.edges_per_circle), ("distance", settings.distance)].into_iter();
    match set.find(|option| option.1.is_some()) {
        Some((name, _)) => refuse!(Option, "option {name} cannot be honoured: {CURVES}"),
        None => Ok(()),
    }
}

pub(crate) fn check_input(input: &Complex, settings: &Settings) -> Result<()> {
    check_enough_points(input)?;
    let count = input.count(Kind::Points);
    if settings.method == Method::MinmaxAngle {
        crate::methods::minmax::check_count(count)?;
    }
    if count > settings.max_points {
        refuse!(
            Limit,
            "the input has {count} points, more than max_points = {}; raise it",
            settings.max_points
        );
    }
    Ok(())
}
