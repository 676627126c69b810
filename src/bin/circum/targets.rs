//! The output files: checked before the work, and written after it.

use std::path::{Path, PathBuf};

use circum::{Colouring, Domain, ErrorKind, Measure, Mesh, Numbering, View};
use clap::ArgMatches;

use crate::arguments::all;
use crate::jobs::Data;
use crate::outcome::Failure;
use crate::{measures, view};

/// The value of `--colour`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Colour {
    Region,
    Kind,
    Quality,
    Measure(Measure),
    /// Counted from 1.
    Attribute(usize),
}

impl Colour {
    pub(crate) fn choices() -> String {
        format!("region, kind, quality, {} or attribute:N", measures::choices())
    }

    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let colour = match text {
            "region" => Some(Self::Region),
            "kind" => Some(Self::Kind),
            "quality" | "shape" => Some(Self::Quality),
            _ => match text.strip_prefix("attribute:") {
                Some(number) => number.parse().ok().map(Self::Attribute),
                None => measures::parse(text).map(Self::Measure),
            },
        };
        colour.ok_or_else(|| format!("it must be {}", Self::choices()))
    }
}

struct Target<'a> {
    path: &'a Path,
    format: Option<&'a str>,
    is_picture: bool,
}

pub(crate) struct Targets<'a> {
    targets: Vec<Target<'a>>,
    colour: Colour,
    view: Option<View>,
    /// The value of `--order`.
    order: Option<usize>,
    pub(crate) numbering: Option<Numbering>,
}

impl<'a> Targets<'a> {
    /// Checks the formats and, if the job surely writes a mesh, the paths.
    pub(crate) fn new(matches: &'a ArgMatches, of_mesh: bool) -> Result<Self, Failure> {
        let mut first_format = matches.get_one::<String>("format").map(String::as_str);
        let (mut targets, mut all_checked) = (Vec::new(), true);
        for path in all::<PathBuf>(matches, "output") {
            let format = first_format.take();
            let is_picture = match Mesh::check_output(path, format) {
                Ok(name) => name == "svg",
                Err(error) if error.kind() == ErrorKind::Format => return Err(Failure::usage(error)),
                Err(error) if of_mesh => return Err(error.into()),
                // A domain takes fewer files than a mesh; writing will tell.
                Err(_) => {
                    all_checked = false;
                    false
                }
            };
            targets.push(Target { path, format, is_picture });
        }
        let colour = matches.get_one::<Colour>("colour").copied();
        let styled = ["colour", "view", "cut"].into_iter().find(|flag| matches.contains_id(flag));
        if let Some(flag) = styled.filter(|_| all_checked && !targets.iter().any(|target| target.is_picture))
        {
            return Err(Failure::usage(format!("--{flag} is for pictures; add an output that ends in .svg")));
        }
        // A cut that misses the mesh must not cost the other outputs.
        targets.sort_by_key(|target| target.is_picture);
        let numbering = matches.get_one::<String>("renumber").map(|name| match name.as_str() {
            "rcm" => Numbering::ReverseCuthillMcKee,
            _ => Numbering::Hilbert,
        });
        let order = all::<String>(matches, "order").find_map(|text| text.parse::<f64>().ok());
        let (colour, order) = (colour.unwrap_or(Colour::Region), order.map(|order| order as usize));
        let targets = Self { targets, colour, view: view::of(matches), order, numbering };
        targets.check_order(1).map(|()| targets)
    }

    /// Refuses a format that cannot hold the order of the flag, or without that, the order of the input.
    fn check_order(&self, of_input: usize) -> Result<(), Failure> {
        let order = self.order.unwrap_or(of_input);
        let check = |target: &Target| Mesh::check_output_order(target.path, target.format, order);
        self.targets.iter().try_for_each(check).map_err(Failure::from)
    }

    /// Whether the colouring needs a mesh.
    pub(crate) fn colours_cells(&self) -> bool {
        self.colour != Colour::Region
    }

    /// Refuses a format, a colouring or a view that does not suit the input.
    pub(crate) fn check_input(&self, data: &Data) -> Result<(), Failure> {
        self.check_order(data.order)?;
        match self.colour {
            _ if data.dimension == 2 && self.view.is_some() => {
                Err(Failure::usage("--view and --cut are for 3 dimensions, but the input is planar"))
            }
            Colour::Measure(measure) => measures::check(measure, data.cells, "colour it"),
            Colour::Attribute(number) => data.attribute(number).map(drop),
            _ => Ok(()),
        }
    }

    pub(crate) fn write_mesh(&self, mesh: &Mesh) -> Result<(), Failure> {
        for &Target { path, format, is_picture } in &self.targets {
            let draw = |colouring: Colouring| mesh.draw_view(path, colouring, &self.view.unwrap_or_default());
            match (is_picture.then_some(self.colour), format) {
                (Some(Colour::Region), _) => draw(Colouring::Region),
                (Some(Colour::Kind), _) => draw(Colouring::Kind),
                (Some(Colour::Quality), _) => draw(Colouring::Quality),
                (Some(Colour::Measure(measure)), _) => draw(Colouring::CellField(&mesh.measure(measure)?)),
                (Some(Colour::Attribute(number)), _) => {
                    draw(Colouring::PointField(&Data::of_mesh(mesh).attribute(number)?))
                }
                (None, Some(format)) => mesh.write_as(path, format),
                (None, None) => mesh.write(path),
            }?;
        }
        Ok(())
    }

    pub(crate) fn write_domain(&self, domain: &Domain) -> Result<(), Failure> {
        if self.colours_cells() {
            return Err(Failure::usage(
                "a domain has no cells to colour; draw it by region, or mesh it first",
            ));
        }
        if self.numbering.is_some() {
            return Err(Failure::usage(
                "a domain has no cells to renumber; leave out --renumber, or mesh it first",
            ));
        }
        self.check_input(&Data::of_domain(domain))?;
        for &Target { path, format, is_picture } in &self.targets {
            match format {
                _ if is_picture => domain.draw_view(path, &self.view.unwrap_or_default()),
                Some(format) => domain.write_as(path, format),
                None => domain.write(path),
            }?;
        }
        Ok(())
    }
}

/// Refuses to replace a domain by what is made of it.
pub(crate) fn spare(input: &Path, matches: &ArgMatches) -> Result<(), Failure> {
    let Ok(real) = input.canonicalize() else { return Ok(()) };
    if all::<PathBuf>(matches, "output").any(|path| path.canonicalize().is_ok_and(|path| path == real)) {
        return Err(Failure::usage(format!(
            "the output would replace the input {}; choose another name",
            input.display()
        )));
    }
    Ok(())
}
