//! One mesh made by the ranks of a group, each of which holds only its part.

mod balance;
mod channel;
mod coarse;
mod group;
mod legend;
mod links;
mod message;
mod numbering;
mod partition;
mod piece;
mod seams;
mod site;

use std::hash::Hasher;

use channel::Channel;
use coarse::Coarse;
pub use group::{CellGraph, Group};
use partition::Graph;
use piece::Piece;
use rustc_hash::FxHasher;
use site::{Site, Start, Task};

use crate::domain::Domain;
use crate::error::{Result, refuse};
use crate::geometry::elementary::cube_root;
use crate::jobs;
use crate::memory;
use crate::mesh::{Background, Mesh, NONE};
use crate::options::{Job, Options, Settings};
use crate::planar::Planar;
use crate::repair::{self, Purpose};
use crate::size::Sizing;
use crate::solid::Body;
use crate::sorting;
use crate::watch;

fn generate(channel: &Channel, domain: &Domain, options: Options) -> Result<Mesh> {
    let options = &options.dropping_unused()?;
    let crew = crate::crew::Crew::alone();
    let settings = options.settings(Job::Generate, domain.dimension(), &crew)?;
    let is_linear = settings.order.unwrap_or(1) == 1 && settings.is_bezier != Some(true);
    if !(domain.curves().is_empty() && is_linear && settings.method.is_a_rule())
        || settings.probe_spacing.is_some()
    {
        refuse!(
            Unsupported,
            "a mesh in parts is made by Delaunay refinement, of order 1 and without curves or shapes; call generate on one rank"
        );
    }
    if channel.size == 1 {
        return jobs::generate(domain, options);
    }
    jobs::make_mesh(options, Job::Generate, domain.dimension(), |settings| {
        jobs::check_no_shapes(domain)?;
        jobs::check_straight(domain, settings)?;
        if !settings.repair {
            return mesh_in_parts(channel, (domain, triangulate(domain, settings)?), options, settings);
        }
        // Every rank makes the same repair.
        let (start, repaired) = repair::attempt(domain, Purpose::Exact, settings, triangulate)?;
        let mut mesh =
            mesh_in_parts(channel, (&repaired.domain, start), options, &repaired.settings(settings))?;
        repaired.hand_over(&mut mesh, false).map(|()| mesh)
    })
}

fn mesh_in_parts(
    channel: &Channel,
    (domain, (start, outline, background)): (&Domain, (Start, Mesh, Option<Background<'static>>)),
    options: &Options,
    settings: &Settings,
) -> Result<Mesh> {
    check_agreement(channel, &outline, options)?;
    let sizing = bind_sizes(domain, (&start, background.as_ref()), settings, channel.size)?;
    let site = Site::new((domain, settings), (&start, &outline), &sizing, [channel.rank, channel.size])?;

    let (mut piece, mut is_final) = (Piece::empty(domain.dimension()), false);
    if channel.rank == 0 {
        (piece, is_final) = watch::muted(|| site.partitioned(channel))?;
    }
    if channel.any(is_final)? {
        let parts = memory::collect(piece.cell_labels().iter().map(|&label| site.legend.part(label)))?;
        piece = piece.migrate(&parts, channel)?;
    } else {
        piece = site.deal_out(piece, channel)?;
        piece = site.rework(piece, Task::Part)?;
        piece = site.mend_seams(piece, channel)?;
        piece = balance::balance(piece, channel)?;
    }
    site.finish(piece, (&outline, background.as_ref()), channel)
}

/// The triangulation of a domain: for the kernel, as a mesh, and for interpolation if that is needed.
fn triangulate(domain: &Domain, settings: &Settings) -> Result<(Start, Mesh, Option<Background<'static>>)> {
    let (input, settings) = (&domain.complex, &Settings { drop_unused: false, ..*settings });
    let interpolates =
        input.attribute_count > 0 || !settings.sizes.is_empty() || Sizing::needs_background(settings);
    if domain.dimension() == 2 {
        let mut planar = Planar::from_domain(domain, settings)?;
        jobs::planar::prepare_walls(&mut planar, settings)?;
        let background = interpolates.then(|| planar.background(input, settings.crew)).transpose()?;
        let start = Start::Planar(Box::new(planar.try_clone()?));
        Ok((start, planar.into_mesh(input, Vec::new(), false, settings.crew)?, background))
    } else {
        let body = Body::from_domain(domain, settings)?;
        let background = interpolates.then(|| body.background(input, settings)).transpose()?;
        Ok((
            Start::Solid(Box::new(body.try_clone()?)),
            body.into_mesh(input, Vec::new(), settings)?,
            background,
        ))
    }
}

/// Refuses to go on if the ranks were given different domains or options.
fn check_agreement(channel: &Channel, outline: &Mesh, options: &Options) -> Result<()> {
    let [mut domain, mut choices] = [FxHasher::default(), FxHasher::default()];
    let complex = &outline.complex;
    complex.coordinates.iter().for_each(|x| domain.write_u64(x.to_bits()));
    complex.nodes.iter().flatten().for_each(|&node| domain.write_u32(node));
    complex.markers.iter().flatten().for_each(|&marker| domain.write_i32(marker));
    options.digest(&mut choices);
    for (hasher, noun) in [(choices, "other options"), (domain, "another domain")] {
        let digests = channel.gather(hasher.finish())?;
        if let Some(rank) = digests.iter().position(|&digest| digest != digests[0]) {
            refuse!(Argument, "rank {rank} has {noun} than rank 0; give every rank the same");
        }
    }
    Ok(())
}

fn bind_sizes<'a>(
    domain: &'a Domain,
    (start, background): (&Start, Option<&'a Background<'a>>),
    settings: &Settings<'a>,
    ranks: usize,
) -> Result<Sizing<'a>> {
    // The mesh that samples the sizes for `grading` covers the whole domain, so it gets no more cells than a part's would.
    match start {
        Start::Planar(planar) => {
            let sizing = jobs::planar::bind_sizes(planar, &domain.complex, background, settings)?;
            jobs::planar::derive_sizes(sizing, planar, settings, (ranks as f64).sqrt())
        }
        Start::Solid(body) => {
            let facet_limit = &|marker| domain.facet_limit(marker);
            let input = jobs::solid::Input { complex: &domain.complex, background, facet_limit };
            jobs::solid::bind_sizes(body, &input, settings, cube_root(ranks as f64))
        }
    }
}

impl Site<'_> {
    /// A mesh of the whole domain, with each cell labelled with its part, and whether it meets the bounds already.
    fn partitioned(&self, channel: &Channel) -> Result<(Piece, bool)> {
        let Coarse { mut piece, weights } = self.coarse(channel.size)?;
        let (is_final, dimension) = (weights.is_none(), piece.complex.dimension);
        let weights = weights.map_or_else(|| memory::filled(piece.cells().len(), 1.0), Ok)?;
        let parts = piece.as_mesh(|mesh| Graph::of_cells(mesh, weights))?.divide(channel.group)?;
        let labels = piece.complex.markers[dimension].iter_mut();
        labels.zip(parts).for_each(|(label, part)| *label = self.legend.in_part(*label, part));
        if !is_final {
            self.legend.add_interfaces(&mut piece)?;
        }
        Ok((piece, is_final))
    }

    /// Hands out the parts by halving. The first rank of a range has the cells of all of it. It meshes the interface
    /// between the two halves, and sends the second to the first rank of that. So no rank meshes more than one
    /// interface at a time.
    fn deal_out(&self, mut piece: Piece, channel: &Channel) -> Result<Piece> {
        let (mut ranks, levels) = (0..channel.size as u32, channel.size.next_power_of_two().ilog2());
        for level in 0..levels {
            watch::report("interfaces", f64::from(level) / f64::from(levels))?;
            let middle = ranks.start + ranks.len() as u32 / 2;
            let target = |&label: &i32| if self.legend.part(label) < middle { ranks.start } else { middle };
            let mut between = piece.as_mesh(|mesh| {
                let half = |side: u32| target(&mesh.markers(mesh.cell_kind())[side as usize / 4]);
                let constraints = mesh.segment_sides()?.into_iter().zip(mesh.markers(mesh.side_kind()));
                let between =
                    constraints.filter(|([a, b], _)| *a != NONE && *b != NONE && half(*a) != half(*b));
                memory::collect(between.map(|constraint| *constraint.1))
            })?;
            sorting::sort(&mut between)?;
            if !between.is_empty() {
                piece = watch::muted(|| self.rework(piece, Task::Interfaces(&between)))?;
            }
            let targets = memory::collect(piece.cell_labels().iter().map(target))?;
            piece = piece.migrate(&targets, channel)?;
            ranks = if (channel.rank as u32) < middle { ranks.start..middle } else { middle..ranks.end };
        }
        Ok(piece)
    }
}
