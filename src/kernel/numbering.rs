//! The correspondence between the input's points, a kernel's vertices and the output's points.

use super::Vertex;
use crate::crew::{CHUNK, Crew};
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::frame::Frame;
use crate::memory;
use crate::mesh::NONE;

/// How the input's points correspond to vertices, which are numbered along a Hilbert curve.
#[derive(Debug, Default)]
pub(crate) struct Numbering {
    /// The input point of each of the first vertices.
    pub(crate) inputs: Vec<u32>,
    /// A vertex that repeats another and is in no cell, and that other one.
    pub(crate) repeats: Vec<[Vertex; 2]>,
    /// For each of the next vertices, which are crossings, an input segment that it lies on.
    pub(crate) crossings: Vec<u32>,
}

impl Numbering {
    /// The vertex that stands for each input point.
    pub(crate) fn vertices(&self) -> Result<Vec<Vertex>> {
        let mut vertices = memory::filled(self.inputs.len(), Vertex(0))?;
        for (&input, vertex) in self.inputs.iter().zip(0..) {
            vertices[input as usize] = Vertex(vertex);
        }
        for &[repeat, kept] in &self.repeats {
            vertices[self.inputs[repeat.index()] as usize] = kept;
        }
        Ok(vertices)
    }

    /// Records a repeat. The vertex that is kept stands for the earliest of the copies.
    pub(crate) fn merge(&mut self, repeat: Vertex, kept: Vertex) -> Result<()> {
        if self.inputs[repeat.index()] < self.inputs[kept.index()] {
            self.inputs.swap(repeat.index(), kept.index());
        }
        memory::push(&mut self.repeats, [repeat, kept])
    }

    /// The points of the output. Input points keep their indices, unless `drop_unused` removes
    /// those in no cell; the other vertices that are `used` follow, with marker 0.
    pub(crate) fn into_output<const D: usize>(
        self,
        input: &Complex,
        points: &[[f64; D]],
        used: &[bool],
        frame: Frame,
        drop_unused: bool,
        crew: &Crew,
    ) -> Result<Output> {
        let input_count = self.inputs.len();
        let mut point_map = memory::collect(0..input_count as u32)?;
        for (&input, _) in self.inputs.iter().zip(used).filter(|(_, used)| !**used) {
            point_map[input as usize] = NONE;
        }
        let is_new = &used[input_count..];
        let counts = crew.map(is_new.chunks(CHUNK), |used| Ok(used.iter().filter(|&&used| used).count()))?;
        let new_count: usize = counts.iter().sum();
        let mut coordinates: Vec<[f64; D]> = memory::with_capacity(input_count + new_count)?;
        let mut markers = memory::with_capacity(input_count + new_count)?;
        let (given, given_markers) =
            (input.coordinates.as_chunks::<D>().0, &input.markers[Kind::Points as usize]);
        if drop_unused {
            for (at, index) in point_map.iter_mut().enumerate().filter(|(_, index)| **index != NONE) {
                *index = markers.len() as u32;
                coordinates.push(given[at]);
                markers.push(given_markers[at]);
            }
        } else {
            crew.extend(&mut coordinates, input_count, |at| given[at])?;
            markers.extend_from_slice(&given_markers[..input_count]);
        }
        let first_new = markers.len();
        let mut indices = self.inputs;
        for &[repeat, kept] in &self.repeats {
            point_map[indices[repeat.index()] as usize] = point_map[indices[kept.index()] as usize];
        }
        if drop_unused {
            indices.iter_mut().for_each(|index| *index = point_map[*index as usize]);
        }
        crew.extend(&mut indices, is_new.len(), |_| NONE)?;
        crew.extend(&mut coordinates, new_count, |_| [0.0; D])?;
        crew.extend(&mut markers, new_count, |_| 0)?;
        let (mut rest, mut next) = (&mut coordinates[first_new..], first_new);
        let parts = counts.iter().filter_map(|&count| {
            next += count;
            Some((next - count, rest.split_off_mut(..count)?))
        });
        let chunks = indices[input_count..].chunks_mut(CHUNK).zip((input_count..).step_by(CHUNK));
        crew.map(parts.zip(chunks), |((first, part), (indices, start)): ((usize, &mut [_]), (_, usize))| {
            let vertices = indices.iter_mut().zip(start..).filter(|&(_, vertex)| used[vertex]);
            for (((index, vertex), point), number) in vertices.zip(part).zip(first..) {
                (*index, *point) = (number as u32, points[vertex].map(|x| x * frame.outward));
            }
            Ok(())
        })?;

        let mut complex = Complex::new(D, input.index_base)?;
        complex.names = input.names.try_clone()?;
        (complex.coordinates, complex.markers[Kind::Points as usize]) =
            (coordinates.into_flattened(), markers);
        Ok(Output { complex, indices, point_map, first_new })
    }
}

/// The start of a mesh: its points.
pub(crate) struct Output {
    pub(crate) complex: Complex,
    /// The point of each vertex.
    pub(crate) indices: Vec<u32>,
    pub(crate) point_map: Vec<u32>,
    /// The first point that is not the input's.
    pub(crate) first_new: usize,
}
