//! The subcommands.

use std::path::{Path, PathBuf};

use circum::{Domain, Error, ErrorKind, Kind, Mesh, Options, Transfer};
use clap::ArgMatches;

use crate::input::{Input, Wish, has_extension, read_domain, read_filled_mesh};
use crate::inspection::Inspection;
use crate::outcome::{Failure, Outcome, Style};
use crate::progress::Progress;
use crate::targets::{self, Targets};
use crate::{arguments, layouts, limits, ranks, shapes, sizes};

pub(crate) fn run(job: &str, matches: &ArgMatches, style: Style) -> Result<Outcome, Failure> {
    let Some(input) = matches.get_one::<PathBuf>("input") else { unreachable!("the input is required") };
    let progress = Progress::new(style == Style::Quiet);
    match job {
        "triangulate" => mesh_domain(input, matches, &progress, circum::triangulate),
        "generate" if matches.contains_id("parts") => mesh_in_parts(input, matches, &progress),
        "generate" => mesh_domain(input, matches, &progress, circum::generate),
        "surface" => sample(matches, &progress, Kind::Triangles, circum::approximate_surface),
        "volume" => sample(matches, &progress, Kind::Tetrahedra, circum::approximate_volume),
        "refine" => rework(input, matches, &progress, Mesh::refine),
        "improve" => rework(input, matches, &progress, Mesh::improve),
        "adapt" => rework(input, matches, &progress, Mesh::adapt),
        "simplify" => rework(input, matches, &progress, Mesh::simplify),
        "elevate" => recast(input, matches, &progress, Mesh::elevate),
        "recombine" => recast(input, matches, &progress, Mesh::recombine),
        "transfer" => transfer(input, matches, &progress),
        "check" => check(input, matches, &progress),
        _ => convert(input, matches, &progress),
    }
}

fn mesh_domain(
    input: &Path,
    matches: &ArgMatches,
    progress: &Progress,
    mesher: fn(&Domain, &Options) -> circum::Result<Mesh>,
) -> Result<Outcome, Failure> {
    let (mut options, targets) = (arguments::options(matches)?, Targets::new(matches, true)?);
    targets::spare(input, matches)?;
    let domain = read_domain(input, matches)?;
    prepare(matches, &Data::of_domain(&domain), &targets, &mut options)?;
    let mesh = mesher(&domain, progress.attach(&mut options))
        .map_err(|error| advise(error, &domain, input, matches))?;
    finish(mesh, &targets, progress)
}

fn mesh_in_parts(input: &Path, matches: &ArgMatches, progress: &Progress) -> Result<Outcome, Failure> {
    let (mut options, targets) = (arguments::options(matches)?, Targets::new(matches, true)?);
    let outputs = Vec::from_iter(arguments::all::<PathBuf>(matches, "output"));
    if let Some(path) = outputs.iter().find(|path| !matches!(Mesh::check_output(path, None), Ok("pvtu"))) {
        return Err(Failure::usage(format!(
            "--parts writes .pvtu files only, not {}; convert one afterwards",
            path.display()
        )));
    }
    targets::spare(input, matches)?;
    let domain = read_domain(input, matches)?;
    prepare(matches, &Data::of_domain(&domain), &targets, &mut options)?;
    let (silent, count) = (options.clone(), matches.get_one::<u16>("parts").map_or(1, |&count| count.into()));
    let shown = progress.attach(&mut options);
    let parts = ranks::on_threads(count, |rank, group| {
        let part = group.generate(&domain, if rank == 0 { shown } else { &silent })?;
        outputs.iter().try_for_each(|path| group.write(&part, path)).map(|()| part)
    })?;
    Ok(Outcome::Parts(
        parts
            .into_iter()
            .collect::<Result<_, _>>()
            .map_err(|error| advise(error, &domain, input, matches))?,
    ))
}

fn advise(error: Error, domain: &Domain, input: &Path, matches: &ArgMatches) -> Error {
    if error.kind() != ErrorKind::Geometry {
        return error;
    }
    let (input, extension) = (input.display(), if domain.dimension() == 2 { "svg" } else { "vtu" });
    let advice = format!(
        "to list the defects and see them, run: circum check {input}{} -o defects.{extension}",
        layouts::repeated(matches)
    );
    Error::new(error.kind(), format!("{error}\n{advice}"))
}

fn sample(
    matches: &ArgMatches,
    progress: &Progress,
    cells: Kind,
    mesher: fn(&Domain, &Options) -> circum::Result<Mesh>,
) -> Result<Outcome, Failure> {
    let (mut options, targets) = (arguments::options(matches)?, Targets::new(matches, true)?);
    arguments::all::<PathBuf>(matches, "input").try_for_each(|input| targets::spare(input, matches))?;
    let domain = shapes::domain(matches)?;
    prepare(matches, &Data { cells, ..Data::of_domain(&domain) }, &targets, &mut options)?;
    finish(mesher(&domain, progress.attach(&mut options))?, &targets, progress)
}

fn check(input: &Path, matches: &ArgMatches, progress: &Progress) -> Result<Outcome, Failure> {
    let (mut options, outputs) =
        (arguments::options(matches)?, Vec::from_iter(arguments::all::<PathBuf>(matches, "output")));
    targets::spare(input, matches)?;
    let has_options = Options::reference().iter().any(|option| matches.contains_id(option.name()));
    let wish = Wish {
        domain: !outputs.is_empty() || has_options,
        mesh: ["measure", "worst"].iter().any(|flag| matches.contains_id(flag)),
    };
    match Input::read(input, matches, wish)? {
        Input::Mesh(_) if wish.domain => Err(Failure::usage(
            "the input is a mesh, but --output and the options are for a domain; leave them out, or add --domain",
        )),
        Input::Mesh(mesh) => Outcome::of_check(*mesh, matches),
        Input::Domain(_) if wish.mesh => Err(Failure::usage(
            "the input is a domain, but --measure and --worst are for a mesh; mesh it first",
        )),
        Input::Domain(domain) => {
            let defects = domain.check(progress.attach(&mut options))?;
            for path in outputs {
                defects.write(&domain, path).map_err(|error| match error.kind() {
                    ErrorKind::Format => Failure::usage(error),
                    _ => error.into(),
                })?;
            }
            Ok(Outcome::Inspection(Box::new(Inspection { domain: *domain, defects })))
        }
    }
}

fn rework(
    input: &Path,
    matches: &ArgMatches,
    progress: &Progress,
    job: fn(&mut Mesh, &Options) -> circum::Result<()>,
) -> Result<Outcome, Failure> {
    let (mut options, targets) = (arguments::options(matches)?, Targets::new(matches, true)?);
    let mut mesh = read_filled_mesh(input)?;
    limits::apply(matches, &mut mesh)?;
    prepare(matches, &Data::of_mesh(&mesh), &targets, &mut options)?;
    job(&mut mesh, progress.attach(&mut options))?;
    finish(mesh, &targets, progress)
}

/// Unlike the jobs that rework a mesh, these take a surface, and no sizes.
fn recast(
    input: &Path,
    matches: &ArgMatches,
    progress: &Progress,
    job: fn(&mut Mesh, &Options) -> circum::Result<()>,
) -> Result<Outcome, Failure> {
    let (mut options, targets) = (arguments::options(matches)?, Targets::new(matches, true)?);
    let mut mesh = Mesh::read(input)?;
    targets.check_input(&Data::of_mesh(&mesh))?;
    job(&mut mesh, progress.attach(&mut options))?;
    finish(mesh, &targets, progress)
}

fn transfer(input: &Path, matches: &ArgMatches, progress: &Progress) -> Result<Outcome, Failure> {
    let Some(target) = matches.get_one::<PathBuf>("target") else { unreachable!("the target is required") };
    let targets = Targets::new(matches, true)?;
    targets::spare(input, matches)?;
    let (source, mut mesh) = (Mesh::read(input)?, Mesh::read(target)?);
    let count = source.attribute_count();
    if count == 0 {
        let advice =
            "has no attributes at its points; name the mesh that has them first, and the target second";
        return Err(Error::new(ErrorKind::Argument, format!("{} {advice}", input.display())).into());
    }
    mesh.set_attributes(count, &source.transfer(&mesh, Transfer::Points, count, source.attributes())?)?;
    targets.check_input(&Data::of_mesh(&mesh))?;
    finish(mesh, &targets, progress)
}

fn convert(input: &Path, matches: &ArgMatches, progress: &Progress) -> Result<Outcome, Failure> {
    let targets = Targets::new(matches, false)?;
    // Any other file can be converted in place, but the picture of a drawing is not that drawing.
    if has_extension(input, &["svg"]) {
        targets::spare(input, matches)?;
    }
    let wish = Wish { domain: false, mesh: targets.colours_cells() || targets.numbering.is_some() };
    match Input::read(input, matches, wish)? {
        Input::Mesh(mesh) => {
            targets.check_input(&Data::of_mesh(&mesh))?;
            finish(*mesh, &targets, progress)
        }
        Input::Domain(domain) => {
            targets.write_domain(&domain)?;
            Ok(Outcome::Domain(*domain))
        }
    }
}

/// What can be settled only with the input at hand, but before the long part.
fn prepare(
    matches: &ArgMatches,
    data: &Data,
    targets: &Targets,
    options: &mut Options,
) -> Result<(), Failure> {
    targets.check_input(data)?;
    sizes::add(matches, data, options)
}

fn finish(mut mesh: Mesh, targets: &Targets, progress: &Progress) -> Result<Outcome, Failure> {
    if let Some(numbering) = targets.numbering {
        progress.begin("renumbering");
        mesh.renumber(numbering)?;
    }
    progress.begin("writing");
    targets.write_mesh(&mesh)?;
    Ok(Outcome::Mesh(mesh))
}

/// What flags can refer to, in a domain and a mesh alike.
pub(crate) struct Data<'a> {
    pub(crate) dimension: usize,
    /// The kind of the cells that the mesh has, or will have.
    pub(crate) cells: Kind,
    pub(crate) order: usize,
    pub(crate) names: Vec<(Kind, i32, &'a str)>,
    attribute_count: usize,
    attributes: &'a [f64],
}

impl<'a> Data<'a> {
    pub(crate) fn of_domain(domain: &'a Domain) -> Self {
        let names = domain.marker_names().collect();
        Self {
            dimension: domain.dimension(),
            cells: if domain.dimension() == 2 { Kind::Triangles } else { Kind::Tetrahedra },
            order: 1,
            names,
            attribute_count: domain.attribute_count(),
            attributes: domain.attributes(),
        }
    }

    pub(crate) fn of_mesh(mesh: &'a Mesh) -> Self {
        let names = mesh.marker_names().collect();
        Self {
            dimension: mesh.dimension(),
            cells: mesh.cell_kind(),
            order: mesh.order(),
            names,
            attribute_count: mesh.attribute_count(),
            attributes: mesh.attributes(),
        }
    }

    /// One attribute of every point, counted from 1.
    pub(crate) fn attribute(&self, number: usize) -> Result<Vec<f64>, Failure> {
        let count = self.attribute_count;
        if !(1..=count).contains(&number) {
            return Err(Failure::usage(format!(
                "there is no attribute {number}: the input's points have {count}, counted from 1"
            )));
        }
        Ok(self.attributes.chunks(count).map(|values| values[number - 1]).collect())
    }
}
