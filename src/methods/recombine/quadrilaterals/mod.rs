//! Quadrilaterals, in the plane or on a surface: pair the triangles, smooth, and for `all_quads` split every cell.

mod freedom;
mod pairing;
mod polygons;
mod smoothing;
mod splitting;

use self::polygons::Polygons;
use crate::error::{Result, refuse};
use crate::geometry::complex::Complex;
use crate::mesh::History;
use crate::options::Settings;

/// Angles from 30 to 150 degrees.
const DEFAULT_FLOOR: f64 = 0.5;

pub(super) fn recombine(input: &Complex, history: &mut History, settings: &Settings) -> Result<Complex> {
    if settings.all_quads && settings.preserve_boundary {
        refuse!(
            Option,
            "option preserve_boundary cannot be honoured: all_quads splits every edge; unset one of them"
        );
    }
    let floor = super::jacobian_floor(settings, DEFAULT_FLOOR);
    let mut polygons = Polygons::of(input)?;
    pairing::pair(&mut polygons, floor, settings)?;
    smoothing::smooth(&mut polygons, history, floor, settings)?;
    if settings.all_quads {
        splitting::split(&mut polygons, history, settings)?;
        smoothing::smooth(&mut polygons, history, floor, settings)?;
    }
    polygons.into_complex()
}
