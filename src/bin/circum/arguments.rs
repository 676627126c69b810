//! The command line. The meshing flags come from the library's table of options.

use std::path::PathBuf;

use circum::{Mesh, OptionInfo, Options};
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use crate::targets::Colour;
use crate::{layouts, limits, quality, shapes, sizes, view};

const EXIT_CODES: &str = "\
Exit codes:
  0  done
  1  the input was refused or is not valid, or a file could not be written
  2  the command line is wrong
  3  the mesh is valid and written, but a bound is unmet for want of points or precision
  4  out of memory, or a fault in Circum";

const DOMAIN: &str = "The domain: .poly, .smesh, .node, .svg, .geojson, .stl, .off, .obj, .ply, .vtk, .gds, or a mesh file for what it covers";
const MESH: &str = "The mesh: .msh, .mesh, .vtk, .vtu, .pvtu or .ele";
const SAMPLED: &str = "A surface (.stl, .off, .obj, .ply or another domain) or an image (.inr, .nrrd, .nii). \
    Of several, each is a solid, and where they overlap the first counts";
const SOURCE: &str = "The mesh that has the attributes: .msh, .vtk, .vtu or .ele";
const EITHER: &str = "The domain or the mesh";

pub(crate) fn command() -> Command {
    let meshing = |name, about, input| job(name, about, input).args(outputs()).args(flags(name));
    let sampling = |name, about, call| {
        let command = job(name, about, SAMPLED).mut_arg("input", |input| input.action(ArgAction::Append));
        command
            .args(outputs())
            .args(shapes::flags())
            .args(flags(call))
            .args(sizes::flags())
            .args(layouts::flags())
    };
    let switch = |name| Arg::new(name).long(name).global(true).action(ArgAction::SetTrue).display_order(100);
    Command::new("circum")
        .version(env!("CARGO_PKG_VERSION"))
        .about("A Delaunay mesh generator for solvers")
        .after_help(EXIT_CODES)
        .max_term_width(110)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .arg(switch("json").help("Print the result, or the error, as JSON"))
        .arg(switch("quiet").short('q').conflicts_with("json").help("Print errors only"))
        .subcommands([
            meshing("generate", "Make a quality mesh of triangles or tetrahedra for a domain", DOMAIN)
                .args(sizes::flags())
                .args(layouts::flags())
                .arg(parts()),
            meshing("triangulate", "Make the constrained Delaunay triangulation, with no refinement", DOMAIN)
                .args(layouts::flags()),
            sampling(
                "surface",
                "Sample surfaces or images anew, as quality triangles",
                "approximate_surface",
            ),
            sampling(
                "volume",
                "Sample surfaces or images anew, and fill them with tetrahedra",
                "approximate_volume",
            ),
            meshing("refine", "Refine a mesh of triangles or tetrahedra further", MESH)
                .args(sizes::flags())
                .args(limits::flags()),
            meshing(
                "improve",
                "Improve the shapes of a mesh's cells, and keep its geometry and grading",
                MESH,
            ),
            meshing("adapt", "Refine and coarsen a mesh of triangles or tetrahedra to new sizes", MESH)
                .args(sizes::flags())
                .args(limits::flags()),
            meshing(
                "simplify",
                "Merge the points of a planar mesh, as far as its angles and the sizes allow",
                MESH,
            )
            .args(sizes::flags()),
            meshing("elevate", "Give a mesh another order or basis, and keep its points and cells", MESH)
                .mut_arg("order", |order| order.required_unless_present("basis")),
            meshing("recombine", "Join triangles into quadrilaterals, or tetrahedra into hexahedra, prisms and pyramids", MESH),
            job("transfer", "Interpolate the attributes of one mesh's points at those of another", SOURCE)
                .arg(
                    Arg::new("target")
                        .value_name("TARGET")
                        .required(true)
                        .value_parser(value_parser!(PathBuf))
                        .help("The mesh that is written with them, in place of its own"),
                )
                .args(outputs()),
            job("check", "Check a mesh and show its quality, or check a domain and list its defects", EITHER)
                .arg(output(
                    "Where to write the defects of a domain, such as defects.vtu or defects.svg; may be repeated",
                ))
                .arg(as_domain())
                .args(layouts::flags())
                .args(quality::flags())
                .args(flags("check")),
            job("convert", "Write a domain or a mesh in another format, or as a picture", EITHER)
                .args(outputs())
                .arg(as_domain())
                .args(layouts::flags()),
        ])
}

/// The options that the flags set.
pub(crate) fn options(matches: &ArgMatches) -> circum::Result<Options> {
    let mut options = Options::new();
    for name in Options::reference().iter().map(OptionInfo::name) {
        if let Some(value) = matches.get_one::<String>(name) {
            options.set_text(name, value)?;
        }
    }
    Ok(options)
}

/// The values of a flag that may be repeated.
pub(crate) fn all<'a, T: Clone + Send + Sync + 'static>(
    matches: &'a ArgMatches,
    id: &str,
) -> impl Iterator<Item = &'a T> {
    matches.try_get_many(id).ok().flatten().into_iter().flatten()
}

fn job(name: &'static str, about: &'static str, input: &'static str) -> Command {
    let input =
        Arg::new("input").value_name("INPUT").required(true).value_parser(value_parser!(PathBuf)).help(input);
    Command::new(name).about(about).arg(input).after_help(EXIT_CODES)
}

fn parts() -> Arg {
    Arg::new("parts")
        .long("parts")
        .value_name("COUNT")
        .value_parser(value_parser!(u16).range(1..=4096))
        .conflicts_with_all(["format", "renumber"])
        .help("Make the mesh in so many parts, each on a thread of its own, and write them as .pvtu")
}

fn as_domain() -> Arg {
    Arg::new("domain")
        .long("domain")
        .action(ArgAction::SetTrue)
        .help("Take a mesh as the domain that it covers")
}

fn output(help: &'static str) -> Arg {
    let flag = Arg::new("output").short('o').long("output").value_name("FILE").help(help);
    flag.action(ArgAction::Append).value_parser(value_parser!(PathBuf))
}

fn outputs() -> impl Iterator<Item = Arg> {
    [
        output("Where to write, in the format of the extension; may be repeated").required(true),
        Arg::new("format")
            .long("format")
            .value_name("NAME")
            .ignore_case(true)
            .value_parser(PossibleValuesParser::new(Mesh::formats()))
            .help("The format of the first output, whatever its extension"),
        Arg::new("renumber")
            .long("renumber")
            .value_name("ORDER")
            .value_parser(PossibleValuesParser::new(["rcm", "hilbert"]))
            .help("Renumber the points and the cells, by reverse Cuthill-McKee or along a Hilbert curve"),
        Arg::new("colour").long("colour").alias("color").value_name("BY").value_parser(Colour::parse).help(
            format!("What the colours of an .svg output show: {} [default: region]", Colour::choices()),
        ),
    ]
    .into_iter()
    .chain(view::flags())
}

/// The flags of all options. Those that the job does not take are hidden, and not left out, so that
/// the library can say why it refuses them.
fn flags(job: &'static str) -> impl Iterator<Item = Arg> {
    Options::reference().iter().map(move |option| flag(option).hide(!option.applies_to(job)))
}

/// The flag of an option. It has no default of its own: the library refuses an option that is set
/// but cannot be honoured.
fn flag(option: &OptionInfo) -> Arg {
    let flag = Arg::new(option.name()).long(option.name().replace('_', "-")).help_heading("Meshing");
    if option.is_switch() {
        return flag
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("1")
            .value_name("0|1")
            .help(option.help());
    }
    let default = option.default_value().map(|value| format!(" [default: {value}]")).unwrap_or_default();
    let flag = flag.help(format!("{}{default}", option.help()));
    match option.choices() {
        [] => flag.value_name("NUMBER").allow_negative_numbers(true),
        words => flag.value_name("WORD").value_parser(PossibleValuesParser::new(words)),
    }
}
