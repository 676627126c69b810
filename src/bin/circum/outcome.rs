//! What the command prints, and its exit code.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use circum::{Domain, Error, ErrorKind, Kind, Mesh, Unmet};
use clap::ArgMatches;
use serde_json::{Map, Value, json};

use crate::inspection::Inspection;
use crate::quality::Quality;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Text,
    Json,
    Quiet,
}

impl Style {
    pub(crate) fn of(matches: &ArgMatches) -> Self {
        match (matches.get_flag("json"), matches.get_flag("quiet")) {
            (true, _) => Self::Json,
            (_, true) => Self::Quiet,
            _ => Self::Text,
        }
    }
}

/// The exit codes.
#[derive(Clone, Copy)]
enum Status {
    Done = 0,
    Refused = 1,
    Usage = 2,
    Incomplete = 3,
    Fault = 4,
}

/// Why a job did not finish.
#[derive(Clone)]
pub(crate) struct Failure {
    status: Status,
    kind: String,
    message: String,
}

impl Failure {
    pub(crate) fn usage(message: impl Display) -> Self {
        Self { status: Status::Usage, kind: "usage".to_owned(), message: message.to_string() }
    }

    pub(crate) fn print(&self, style: Style) -> ExitCode {
        // If even this cannot be written, the exit code still tells.
        let _ = match style {
            Style::Json => {
                writeln!(io::stdout(), "{}", json!({ "status": "error", "error": self.to_json() }))
            }
            _ => writeln!(io::stderr(), "circum: {}", self.message),
        };
        ExitCode::from(self.status as u8)
    }

    fn to_json(&self) -> Value {
        json!({ "kind": self.kind, "message": self.message })
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Option => Status::Usage,
            ErrorKind::Memory | ErrorKind::Internal => Status::Fault,
            _ => Status::Refused,
        };
        Self { status, kind: format!("{:?}", error.kind()).to_lowercase(), message: error.to_string() }
    }
}

/// What a job made or found.
pub(crate) enum Outcome {
    Domain(Domain),
    Mesh(Mesh),
    Parts(Vec<Mesh>),
    Inspection(Box<Inspection>),
    Check { mesh: Mesh, qualities: Vec<Quality>, fault: Option<Failure> },
}

impl Outcome {
    pub(crate) fn of_check(mesh: Mesh, matches: &ArgMatches) -> Result<Self, Failure> {
        let fault = match mesh.validate() {
            Err(error) if error.kind() != ErrorKind::Geometry => return Err(error.into()),
            verdict => verdict.err().map(Failure::from),
        };
        Ok(Self::Check { qualities: Quality::all(&mesh, matches)?, mesh, fault })
    }

    pub(crate) fn print(&self, style: Style) -> ExitCode {
        let mut out = BufWriter::new(io::stdout().lock());
        let written = match style {
            Style::Text => self.write_text(&mut out),
            Style::Json => self.write_json(&mut out),
            Style::Quiet => Ok(()),
        };
        match (written.and_then(|()| out.flush()), self.fault()) {
            // A reader that has seen enough, such as `head`, does not undo the work.
            (Err(error), _) if error.kind() != io::ErrorKind::BrokenPipe => {
                Failure::from(Error::new(ErrorKind::Io, format!("cannot print the result: {error}")))
                    .print(Style::Text)
            }
            (_, Some(fault)) if style != Style::Json => fault.print(style),
            _ => ExitCode::from(self.status().0 as u8),
        }
    }

    fn status(&self) -> (Status, &'static str) {
        match self {
            Self::Mesh(mesh) if !mesh.is_complete() => (Status::Incomplete, "incomplete"),
            Self::Parts(parts) if !parts.iter().all(Mesh::is_complete) => (Status::Incomplete, "incomplete"),
            _ if self.fault().is_some() => (Status::Refused, "invalid"),
            _ => (Status::Done, "ok"),
        }
    }

    fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Domain(domain) => write_counts(out, domain),
            Self::Inspection(inspection) => {
                write_counts(out, &inspection.domain)?;
                inspection.write_text(out)
            }
            Self::Mesh(mesh) => writeln!(out, "{}", mesh.report().map_err(io::Error::other)?),
            Self::Parts(parts) => parts.iter().try_for_each(|part| {
                let gap = if part.rank() == 0 { "" } else { "\n" };
                writeln!(out, "{gap}part {}: {}", part.rank(), part.report().map_err(io::Error::other)?)
            }),
            Self::Check { mesh, qualities, fault } => {
                let verdict = if fault.is_some() { "not valid" } else { "valid" };
                writeln!(out, "{}", mesh.report().map_err(io::Error::other)?)?;
                qualities.iter().try_for_each(|quality| writeln!(out, "\n{quality}"))?;
                writeln!(out, "\nthe mesh is {verdict}")
            }
        }
    }

    /// One object on one line. It is written in pieces, because millions of cells can be unmet.
    fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        write!(out, r#"{{"status":"{}""#, self.status().1)?;
        match self {
            Self::Domain(domain) => write!(out, r#","figures":{}"#, domain_figures(domain))?,
            Self::Mesh(mesh) => write_mesh(out, mesh)?,
            Self::Parts(parts) => {
                write!(out, r#","parts":["#)?;
                for part in parts {
                    write!(out, r#"{}{{"rank":{}"#, if part.rank() == 0 { "" } else { "," }, part.rank())?;
                    write_mesh(out, part).and_then(|()| write!(out, "}}"))?;
                }
                write!(out, "]")?;
            }
            Self::Inspection(inspection) => {
                let mut figures = domain_figures(&inspection.domain);
                inspection.defects.numbers().for_each(|(name, value)| figures[name] = number(value));
                write!(out, r#","figures":{figures},"places":{}"#, inspection.places())?;
                write_list(out, "defects", inspection.defects())?;
            }
            Self::Check { mesh, qualities, .. } => {
                let by_name = |part: fn(&Quality) -> Value| {
                    Value::from(Map::from_iter(qualities.iter().map(|each| (each.name().into(), part(each)))))
                };
                let [histograms, worst] = [Quality::histogram, Quality::worst].map(by_name);
                write!(
                    out,
                    r#","figures":{},"histograms":{histograms},"worst_cells":{worst}"#,
                    mesh_figures(mesh)?
                )?;
                write_findings(out, mesh)?;
            }
        }
        self.fault().iter().try_for_each(|fault| write!(out, r#","error":{}"#, fault.to_json()))?;
        writeln!(out, "}}")
    }

    /// Why what was checked is not valid.
    fn fault(&self) -> Option<Failure> {
        match self {
            Self::Check { fault, .. } => fault.clone(),
            Self::Inspection(inspection) => inspection.defects.refusal().cloned().map(Failure::from),
            _ => None,
        }
    }
}

fn write_mesh(out: &mut impl Write, mesh: &Mesh) -> io::Result<()> {
    write!(out, r#","figures":{}"#, mesh_figures(mesh)?)?;
    let report = mesh.report().map_err(io::Error::other)?;
    write_list(out, "unmet", report.unmet().iter().map(|unmet| unmet_cell(mesh, unmet)))?;
    write_findings(out, mesh)
}

fn write_list(out: &mut impl Write, key: &str, values: impl Iterator<Item = Value>) -> io::Result<()> {
    write!(out, r#","{key}":["#)?;
    for (at, value) in values.enumerate() {
        write!(out, "{}{value}", if at == 0 { "" } else { "," })?;
    }
    write!(out, "]")
}

/// The bad cells, and any contacts.
fn write_findings(out: &mut impl Write, mesh: &Mesh) -> io::Result<()> {
    let cells = mesh.report().map_err(io::Error::other)?.bad_cells().iter().map(|bad| {
        json!({ "cell": bad.cell, "class": bad.class.name(), "forced": bad.forced, "place": bad.place })
    });
    write_list(out, "bad_cells", cells)?;
    let contacts = mesh.nonconforming_contacts().map_err(io::Error::other)?;
    if contacts.is_empty() {
        return Ok(());
    }
    let contacts = contacts.iter().map(|contact| json!({ "cells": contact.cells, "sides": contact.sides }));
    write_list(out, "nonconforming_contacts", contacts)
}

fn counts(domain: &Domain) -> impl Iterator<Item = (&'static str, usize)> {
    let faces = [("triangles", domain.count(Kind::Triangles)), ("facets", domain.facet_count())];
    [("points", domain.count(Kind::Points)), ("segments", domain.count(Kind::Segments))]
        .into_iter()
        .chain(Some(("curves", domain.curves().len())).filter(|curves| curves.1 > 0))
        .chain(faces.into_iter().filter(|_| domain.dimension() == 3))
        .chain([
            ("holes", domain.holes().len() / domain.dimension()),
            ("regions", domain.region_markers().len()),
        ])
}

fn write_counts(out: &mut impl Write, domain: &Domain) -> io::Result<()> {
    writeln!(
        out,
        "{}",
        Vec::from_iter(counts(domain).map(|(name, count)| format!("{count} {name}"))).join(", ")
    )
}

fn domain_figures(domain: &Domain) -> Value {
    Map::from_iter(counts(domain).map(|(name, count)| (name.into(), count.into()))).into()
}

fn mesh_figures(mesh: &Mesh) -> io::Result<Value> {
    let report = mesh.report().map_err(io::Error::other)?;
    Ok(Map::from_iter(report.numbers().map(|(name, value)| (name.into(), number(value)))).into())
}

/// Counts are written as integers.
fn number(value: f64) -> Value {
    if value == f64::from(value as u32) { json!(value as u32) } else { json!(value) }
}

/// The nodes of a cell, which is numbered through the kinds.
fn nodes_of(mesh: &Mesh, mut cell: usize) -> &[u32] {
    for &kind in mesh.cell_kinds() {
        if cell < mesh.count(kind) {
            return &mesh.elements(kind)[cell * kind.node_count()..][..kind.node_count()];
        }
        cell -= mesh.count(kind);
    }
    &[]
}

fn unmet_cell(mesh: &Mesh, unmet: &Unmet) -> Value {
    let (nodes, dimension) = (nodes_of(mesh, unmet.cell as usize), mesh.dimension());
    let corners: Vec<_> =
        nodes.iter().map(|&node| &mesh.points()[node as usize * dimension..][..dimension]).collect();
    json!({
        "cell": unmet.cell,
        "bound": unmet.bound.name(),
        "cause": unmet.cause.name(),
        "forced": unmet.cause.is_forced(),
        "corners": corners,
    })
}
