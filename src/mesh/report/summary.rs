//! A report in words.

use std::fmt;

use super::Report;
use crate::geometry::complex::Kind;
use crate::mesh::statistics::Statistics;
use crate::mesh::surface::Topology;
use crate::mesh::{CellClass, Unmet};

impl Report<'_> {
    fn write_mixture(&self, formatter: &mut fmt::Formatter<'_>, content: &str) -> fmt::Result {
        if self.statistics.jacobians.is_empty() {
            return Ok(());
        }
        let kinds = self.mesh.cell_kinds()[1..].iter().filter(|&&kind| self.mesh.count(kind) > 0);
        let ([least, mean], share) = (self.jacobians(), 100.0 * self.non_simplex_share());
        write!(
            formatter,
            "\n{}: {share:.1}% of the {content}; scaled Jacobian {mean:.3} on average, {least:.3} at worst",
            Vec::from_iter(kinds.map(|kind| kind.plural())).join(", ")
        )?;
        let Some(first) = self.contacts.first() else { return Ok(()) };
        write!(
            formatter,
            "\n{} nonconforming contact{}, where a quadrilateral meets two triangles (first at the cell at {})",
            self.contacts.len(),
            if self.contacts.len() == 1 { "" } else { "s" },
            self.place(first.cells[0])
        )
    }

    fn write_topology(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let topology @ Topology { components, euler_characteristic, .. } = self.statistics.topology;
        let plural = if components == 1 { "" } else { "s" };
        write!(
            formatter,
            "\nsurface of {components} component{plural}; Euler characteristic {euler_characteristic}"
        )?;
        if let Some(volume) = topology.enclosed_volume {
            write!(formatter, "; enclosed volume {}", Brief(volume, 7))?;
        }
        let counts = [
            (topology.open_edges, "open edges"),
            (topology.non_manifold_edges, "non-manifold edges"),
            (topology.pinched_points, "pinched points"),
        ];
        let mut counts = counts.iter().filter(|(count, _)| *count > 0);
        counts.try_for_each(|(count, what)| write!(formatter, "; {what}: {count}"))
    }

    fn write_cleanup(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cleanup = self.cleanup();
        let counts = [
            (cleanup.repeated_points, "repeated points"),
            (cleanup.welded_points, "welded points"),
            (self.statistics.unused_points, "points in no cell"),
            (cleanup.degenerate_segments, "segments of no length"),
            (cleanup.overlaps, "overlaps of segments"),
            (cleanup.crossings, "crossings of segments"),
            (cleanup.junctions, "points inside segments"),
            (cleanup.dropped_segments, "segments dropped outside the mesh"),
            (cleanup.repeated_facets, "repeated facets"),
            (cleanup.degenerate_facets, "facets of no area"),
            (cleanup.dropped_facets, "facets dropped outside the mesh"),
            (cleanup.ignored_seeds, "seeds outside the mesh or overridden"),
            (cleanup.dropped_node_values, "nodes between corners whose markers or values were dropped"),
        ];
        write_counts(formatter, "input", &counts)?;
        cleanup.repair.write(formatter)?;
        let added = [
            (cleanup.boundary_steiner_points, "on constraints"),
            (cleanup.interior_steiner_points, "inside"),
        ];
        write_counts(formatter, "Steiner points", &added)
    }

    fn write_bad_cells(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted =
            |count: usize, one: &str, many: &str| format!("{count} {}", if count == 1 { one } else { many });
        let classes = CellClass::ALL.map(|class| (self.count_class(class), class.name()));
        let classes = classes.iter().filter(|(count, _)| *count > 0);
        let classes = Vec::from_iter(classes.map(|&(count, name)| counted(count, name, &format!("{name}s"))));
        if classes.is_empty() {
            return Ok(());
        }
        let all = counted(self.bad_cells.len(), "bad tetrahedron", "bad tetrahedra");
        write!(formatter, "\n{all}: {}; the input forces {}", classes.join(", "), self.count_forced())?;
        match self.bad_cells.iter().find(|bad| !bad.forced) {
            Some(bad) => write!(formatter, " (first unforced at {})", self.place(bad.cell)),
            None => Ok(()),
        }
    }

    /// The centroid of a cell, as text.
    fn place(&self, cell: u32) -> String {
        self.mesh.centroid(cell as usize).map(|x| Brief(x, 9).to_string())[..self.mesh.dimension()].join(", ")
    }

    fn write_unmet(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut groups: Vec<(Unmet, usize)> = Vec::new();
        for &unmet in self.unmet() {
            match groups
                .iter_mut()
                .find(|(first, _)| (first.bound, first.cause) == (unmet.bound, unmet.cause))
            {
                Some((_, count)) => *count += 1,
                None => groups.push((unmet, 1)),
            }
        }
        for (first, count) in groups {
            let [one, many] = self.mesh.cell_nouns();
            let (cells, miss) = if count == 1 { (one, "misses") } else { (many, "miss") };
            write!(
                formatter,
                "\n{count} {cells} {miss} the {} bound, {} (first at {})",
                first.bound.name(),
                first.cause.explanation(first.bound),
                self.place(first.cell)
            )?;
        }
        Ok(())
    }
}

/// Writes a line of the counts that are not zero, if there are any.
fn write_counts(formatter: &mut fmt::Formatter<'_>, title: &str, counts: &[(usize, &str)]) -> fmt::Result {
    for (at, (count, what)) in counts.iter().filter(|(count, _)| *count > 0).enumerate() {
        match at {
            0 => write!(formatter, "\n{title}: {what}: {count}")?,
            _ => write!(formatter, "; {what}: {count}")?,
        }
    }
    Ok(())
}

impl Report<'_> {
    pub(super) fn write_summary(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Statistics { angles, lengths, areas, volumes, shapes, .. } = self.statistics;
        let (angle, content, total) = match self.mesh.cell_kind() {
            Kind::Triangles => ("angles", "area", areas.sum),
            _ => ("dihedral angles", "volume", volumes.sum),
        };
        let kinds = [Kind::Points, Kind::Tetrahedra, Kind::Triangles, Kind::Segments]
            .into_iter()
            .flat_map(Kind::peers);
        let is_told = |kind: &&Kind| **kind <= self.mesh.cell_kind() || self.mesh.count(**kind) > 0;
        let counts =
            kinds.filter(is_told).map(|&kind| format!("{} {}", self.mesh.count(kind), kind.plural()));
        writeln!(formatter, "{}", Vec::from_iter(counts).join(", "))?;
        writeln!(
            formatter,
            "{angle} {} to {} degrees; shape {:.3} on average, {:.3} at worst",
            Brief(angles.least, 4),
            Brief(angles.most, 4),
            shapes.mean(),
            shapes.least
        )?;
        write!(
            formatter,
            "edges {} to {}, {} on average; {content} {}",
            Brief(lengths.least, 4),
            Brief(lengths.most, 4),
            Brief(lengths.mean(), 4),
            Brief(total, 7)
        )?;
        self.write_mixture(formatter, content)?;
        if let Some(all) = self.distortion {
            write!(
                formatter,
                "\norder {}, {} {}; scaled Jacobian at least {}; curved shape {:.3} at worst; curved {content} {}",
                self.mesh.order(),
                self.mesh.nodes().len() / self.mesh.dimension(),
                if self.mesh.weights().is_empty() { "nodes" } else { "control points" },
                Brief(all.least_jacobian, 3),
                all.least_shape,
                Brief(all.content, 7)
            )?;
        }
        if self.mesh.is_surface() {
            self.write_topology(formatter)?;
        }
        self.write_cleanup(formatter)?;
        self.write_bad_cells(formatter)?;
        if self.mesh.history.is_cut_short {
            write!(formatter, "\ntime_limit stopped the work")?;
        }
        let (history, is_forced) = (&self.mesh.history, |miss: &Unmet| miss.cause.is_forced());
        if !self.mesh.is_complete() && !history.is_cut_short && history.unmet.iter().all(is_forced) {
            write!(formatter, "\nanother part is incomplete")?;
        }
        self.write_unmet(formatter)
    }
}

/// A number, rounded to so many significant digits.
pub(crate) struct Brief(pub(crate) f64, pub(crate) usize);

impl fmt::Display for Brief {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded: f64 = format!("{:.*e}", self.1 - 1, self.0).parse().unwrap_or(self.0);
        if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
            write!(formatter, "{rounded}")
        } else {
            write!(formatter, "{rounded:e}")
        }
    }
}
