//! The triangulation of a finished mesh.

use super::store::{Cell, Origin, Region, Side, Triangulation, Vertex};
use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::geometry::frame::Frame;
use crate::kernel::Numbering;
use crate::memory;
use crate::mesh::{Cleanup, Mesh, NONE};
use crate::sorting;
use crate::watch;

impl Triangulation {
    /// The cells of a valid mesh, with walls on its segments, on its boundary, and between cells
    /// whose markers differ.
    pub(super) fn from_mesh(mesh: &Mesh, frame: Frame, cleanup: &mut Cleanup) -> Result<(Self, Numbering)> {
        let mut cdt = Self {
            points: memory::collect(
                mesh.planar_points().iter().map(|point| point.map(|x| x * frame.inward)),
            )?
            .into(),
            ..Self::default()
        };
        let markers = mesh.markers(Kind::Triangles);
        let mut distinct = memory::collect(markers.chunk_by(|a, b| a == b).map(|run| run[0]))?;
        sorting::sort(&mut distinct)?;
        distinct.dedup();
        cdt.regions = memory::collect(distinct.iter().map(|&marker| Region { marker, ..Region::PLAIN }))?;
        let twins = mesh.twins()?;
        memory::reserve(&mut cdt.cells, twins.len())?;
        for ((triangle, twins), marker) in mesh.triangles().iter().zip(twins).zip(markers) {
            let cell = cdt.new_cell()?;
            watch::tick(cell.index())?;
            // A side of the boundary leads to itself until it has its wall.
            let links =
                [0, 1, 2].map(|at| if twins[at] == NONE { cell.side(at) } else { Side(twins[at]) }.into());
            cdt.write(cell, triangle.map(Vertex), links, distinct.partition_point(|other| other < marker));
        }
        for (at, sides) in mesh.segment_sides()?.into_iter().enumerate() {
            let side = Side(if sides[0] == NONE { sides[1] } else { sides[0] });
            cleanup.overlaps +=
                usize::from(cdt.wall_off(side, Origin::of(at, mesh.markers(Kind::Segments)[at]))?);
        }
        for side in cdt.slots().flat_map(Cell::sides) {
            watch::tick(side.0 as usize)?;
            let Some(behind) = cdt.link(side).open() else { continue };
            if behind == side || cdt.region(behind.cell()) != cdt.region(side.cell()) {
                cdt.wall_off(side, Origin::BOUNDARY)?;
            }
        }
        let inputs = memory::collect(0..cdt.points.len() as u32)?;
        Ok((cdt, Numbering { inputs, ..Numbering::default() }))
    }

    fn wall_off(&mut self, side: Side, origin: Origin) -> Result<bool> {
        if self.link(side).open() == Some(side) {
            self.new_subsegment(self.ends(side), [Some(side), None], origin)?;
            return Ok(false);
        }
        self.constrain(side, origin)
    }
}
