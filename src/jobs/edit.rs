//! The entry points of local edits.

use super::run;
use crate::edit::{self, Edit};
use crate::error::{Result, refuse};
use crate::memory;
use crate::mesh::{Changes, Mesh, Splice};
use crate::options::{Job, Options};
use crate::watch;

/// Local edits of a planar mesh.
///
/// Each changes the geometry, and then restores the bounds of `options` around the change. Without a size, it keeps
/// the sizes that the mesh had. If it is refused, the mesh is unchanged. The first edit of a mesh validates and
/// indexes all of it; the time of the others depends on what they change, and hardly on the size of the mesh.
///
/// Points keep their indices, and those that an edit was given never move by themselves. Indices in the arguments
/// count from the mesh's [`index_base`](Self::index_base).
///
/// ```
/// use circum::{Domain, Kind, Options};
///
/// let mut domain = Domain::new(2)?;
/// domain.add_points(&[0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0], None)?;
/// let mut mesh = circum::generate(&domain, Options::new().set_number("size", 0.02)?)?;
/// let crack = mesh.insert_polyline(&[0.0, 0.5, 0.2, 0.55], 7, &Options::new())?;
/// let tip = crack.indices()[1];
/// let changes = mesh.move_points(&[tip], &[0.21, 0.55], &Options::new())?;
/// assert!(changes.changed(Kind::Triangles).len() < mesh.count(Kind::Triangles) / 10);
/// # Ok::<(), circum::Error>(())
/// ```
impl Mesh {
    /// Inserts points with interleaved coordinates, each in the mesh or on its boundary. No markers means 0. Where
    /// the mesh has a point already, that one serves.
    pub fn insert_points(
        &mut self,
        coordinates: &[f64],
        markers: Option<&[i32]>,
        options: &Options,
    ) -> Result<Changes> {
        self.edit(Edit::InsertPoints { coordinates, markers }, options)
    }

    /// Inserts segments with a marker from each point to the next; two points make one segment. They may cross other
    /// constraints, but not leave the mesh.
    pub fn insert_polyline(
        &mut self,
        coordinates: &[f64],
        marker: i32,
        options: &Options,
    ) -> Result<Changes> {
        self.edit(Edit::InsertPolyline { coordinates, marker }, options)
    }

    /// Cuts a polygon out of the mesh, with all that lies in it, and gives its border a marker. It may reach over the
    /// boundary and over other holes.
    pub fn insert_hole(&mut self, coordinates: &[f64], marker: i32, options: &Options) -> Result<Changes> {
        self.edit(Edit::InsertHole { coordinates, marker }, options)
    }

    /// Moves points to new coordinates. The straight runs of constraints that end at them follow, so this also moves
    /// segments, polylines, holes, the borders of regions and the boundary.
    pub fn move_points<I: Copy + Into<i64>>(
        &mut self,
        points: &[I],
        coordinates: &[f64],
        options: &Options,
    ) -> Result<Changes> {
        self.edit(Edit::MovePoints { points: &widened(points)?, coordinates }, options)
    }

    /// Removes points. Where one joins two straight runs of constraints with the same marker, a single run takes
    /// their place.
    pub fn remove_points<I: Copy + Into<i64>>(&mut self, points: &[I], options: &Options) -> Result<Changes> {
        self.edit(Edit::RemovePoints { points: &widened(points)? }, options)
    }

    /// Removes the straight run of segments from each point to the next, and those of the points that no other
    /// constraint needs. What is also the boundary or a border between regions stays.
    pub fn remove_polyline<I: Copy + Into<i64>>(
        &mut self,
        points: &[I],
        options: &Options,
    ) -> Result<Changes> {
        self.edit(Edit::RemovePolyline { points: &widened(points)? }, options)
    }

    /// Fills the hole whose border passes through a point, and removes that border. It must lie in one region, and
    /// hold no island.
    pub fn remove_hole<I: Into<i64>>(&mut self, point: I, options: &Options) -> Result<Changes> {
        self.edit(Edit::RemoveHole { point: point.into() }, options)
    }

    fn edit(&mut self, edit: Edit, options: &Options) -> Result<Changes> {
        let splice = self.prepare_edit(edit, options)?;
        self.finish_edit(splice)
    }

    /// The part of an edit that may run callbacks, and only reads the mesh.
    pub(crate) fn prepare_edit(&self, edit: Edit, options: &Options) -> Result<Option<Splice>> {
        run(options, Job::Edit, self.dimension(), |settings| {
            self.refuse_part()?;
            self.refuse_mixed(crate::mesh::REMESHING)?;
            self.refuse_nodes("cannot be edited")?;
            if !self.history.stretches.curves.is_empty() {
                refuse!(
                    Unsupported,
                    "the mesh follows curves, and cannot be edited; change its domain, and mesh that"
                );
            }
            let mut splice = edit::prepare(self, edit, settings)?;
            splice.iter_mut().for_each(|splice| splice.is_cut_short = watch::is_cut_short());
            watch::report("output", 1.0).map(|()| splice)
        })
    }

    pub(crate) fn finish_edit(&mut self, splice: Option<Splice>) -> Result<Changes> {
        splice.map_or_else(|| Ok(Changes::default()), |splice| self.apply(splice))
    }
}

fn widened<I: Copy + Into<i64>>(points: &[I]) -> Result<Vec<i64>> {
    memory::collect(points.iter().map(|&point| point.into()))
}
