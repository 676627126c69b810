//! What `circum check` shows of each measure: its histogram, and its worst cells.

use std::fmt;

use circum::{Kind, Measure, Mesh, WorstCell};
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use serde_json::{Value, json};

use crate::arguments::all;
use crate::measures;
use crate::outcome::Failure;

const LONGEST_BAR: usize = 40;
/// How many of the worst cells are listed, unless `--worst` says.
const WORST: usize = 3;

pub(crate) fn flags() -> [Arg; 2] {
    [
        Arg::new("measure")
            .long("measure")
            .value_name("NAME")
            .action(ArgAction::Append)
            .value_parser(|text: &str| {
                measures::parse(text).ok_or(format!("it must be one of {}", measures::choices()))
            })
            .help(format!(
                "What to show of a mesh, in the place of its angles and shapes; may be repeated: {}",
                measures::choices()
            )),
        Arg::new("worst")
            .long("worst")
            .value_name("N")
            .value_parser(value_parser!(usize))
            .help(format!("How many of a mesh's worst cells to list for each measure [default: {WORST}]")),
    ]
}

/// The distribution of one measure over the cells.
pub(crate) struct Quality {
    measure: Measure,
    dimension: usize,
    cells: Kind,
    is_mixed: bool,
    index_base: usize,
    edges: Vec<f64>,
    counts: Vec<usize>,
    worst: Vec<WorstCell>,
}

impl Quality {
    /// The measures that the flags ask for.
    pub(crate) fn all(mesh: &Mesh, matches: &ArgMatches) -> Result<Vec<Self>, Failure> {
        let (cells, mut chosen) =
            (mesh.cell_kind(), Vec::from_iter(all::<Measure>(matches, "measure").copied()));
        if chosen.is_empty() {
            chosen.extend([Measure::MinAngle, Measure::MaxAngle, Measure::Shape]);
            chosen.retain(|&measure| {
                cells == Kind::Tetrahedra || is_mixed(mesh) || measure != Measure::MaxAngle
            });
            chosen.extend((mesh.order() > 1 || is_mixed(mesh)).then_some(Measure::ScaledJacobian));
        }
        let of = |measure| {
            measures::check(measure, cells, "measure it")?;
            let edges = edges(mesh, measure)?;
            Ok(Self {
                measure,
                dimension: mesh.dimension(),
                cells,
                is_mixed: is_mixed(mesh),
                index_base: mesh.index_base(),
                counts: mesh.histogram(measure, &edges)?,
                edges,
                worst: mesh.worst_cells(measure, matches.get_one("worst").copied().unwrap_or(WORST))?,
            })
        };
        chosen.into_iter().map(of).collect()
    }

    pub(crate) fn name(&self) -> &'static str {
        measures::name(self.measure)
    }

    pub(crate) fn histogram(&self) -> Value {
        json!({ "edges": self.edges, "counts": self.counts })
    }

    pub(crate) fn worst(&self) -> Value {
        let cell = |worst: &WorstCell| {
            let place = &worst.place[..self.dimension];
            json!({ "cell": worst.cell, "value": worst.value, "place": place })
        };
        self.worst.iter().map(cell).collect()
    }

    fn title(&self) -> &'static str {
        match (self.measure, self.cells) {
            (Measure::MinAngle, Kind::Triangles) => "smallest angle, in degrees",
            (Measure::MinAngle, _) => "smallest dihedral angle, in degrees",
            (Measure::MaxAngle, Kind::Triangles) => "largest angle, in degrees",
            (Measure::MaxAngle, _) => "largest dihedral angle, in degrees",
            (Measure::Shape, Kind::Triangles) => "shape (area-length ratio)",
            (Measure::Shape, _) => "shape (volume-length ratio)",
            (Measure::RadiusRatio, _) => "radius ratio",
            (Measure::RadiusEdge, _) => "radius-edge ratio",
            (Measure::MinSolidAngle, _) => "smallest solid angle, in steradians",
            (Measure::ScaledJacobian, _) if self.is_mixed => {
                "scaled Jacobian (1 for a triangle or a tetrahedron)"
            }
            (Measure::ScaledJacobian, _) => "scaled Jacobian (a lower bound)",
            _ => self.name(),
        }
    }

    fn label(&self, edge: f64) -> String {
        match self.measure {
            Measure::MinAngle | Measure::MaxAngle => format!("{edge:3}"),
            Measure::Shape | Measure::RadiusRatio | Measure::ScaledJacobian => format!("{edge:.1}"),
            Measure::Area | Measure::Volume => format!("{edge:8.2e}"),
            _ => format!("{edge:5.2}"),
        }
    }
}

fn is_mixed(mesh: &Mesh) -> bool {
    mesh.cell_count() > mesh.count(mesh.cell_kind())
}

fn edges(mesh: &Mesh, measure: Measure) -> circum::Result<Vec<f64>> {
    let (top, bins) = match (measure, mesh.cell_kind()) {
        (Measure::RadiusEdge, _) => {
            return Ok(vec![0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0, 5.0, 10.0, f64::INFINITY]);
        }
        (Measure::MinAngle, _) if is_mixed(mesh) => (90.0, 18),
        (Measure::MinAngle, Kind::Triangles) => (60.0, 12),
        (Measure::MinAngle, _) => (75.0, 15),
        (Measure::MaxAngle, _) => (180.0, 18),
        (Measure::MinSolidAngle, _) => (0.6, 12),
        (Measure::Area | Measure::Volume, _) => {
            (mesh.measure(measure)?.into_iter().fold(f64::MIN_POSITIVE, f64::max), 10)
        }
        _ => (1.0, 10),
    };
    Ok((0..=bins).map(|bin| top * f64::from(bin) / f64::from(bins)).collect())
}

/// A number to so many significant digits.
fn brief(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

impl fmt::Display for Quality {
    /// The bins from the first that holds a cell, and the worst cells as messages number them.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (total, most) =
            (self.counts.iter().sum::<usize>(), self.counts.iter().copied().fold(1, usize::max));
        let width = most.to_string().len();
        write!(formatter, "{}", self.title())?;
        for (bin, &count) in self.counts.iter().enumerate().skip_while(|(_, count)| **count == 0) {
            let [low, high] = [bin, bin + 1].map(|edge| self.label(self.edges[edge]));
            let (share, bar) =
                (100.0 * count as f64 / total as f64, "#".repeat((count * LONGEST_BAR).div_ceil(most)));
            let row = format!("  {low} to {high}  {count:>width$} {share:5.1}%  {bar}");
            write!(formatter, "\n{}", row.trim_end())?;
        }
        for (rank, worst) in self.worst.iter().enumerate() {
            write!(
                formatter,
                "\n  {:6} {:?} in cell {}, at {:?}",
                if rank == 0 { "worst:" } else { "" },
                brief(worst.value, 4),
                worst.cell as usize + self.index_base,
                &worst.place.map(|x| brief(x, 9))[..self.dimension]
            )?;
        }
        Ok(())
    }
}
