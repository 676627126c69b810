//! NIfTI-1 and NIfTI-2, after `nifti1.h` and `nifti2.h`: one `.nii` file, or a `.hdr` and an `.img`.

use std::array::from_fn;
use std::path::{Path, PathBuf};

use super::samples::Samples;
use super::stream::Stream;
use super::{several_values, too_few_axes};
use crate::domain::ImageBuilder;
use crate::error::{Result, refuse};
use crate::geometry::vector::{Point3, dot};
use crate::io::binary::{Endian, Scalar};
use crate::io::format::has_extension;
use crate::io::input::spellings;
use crate::io::numbers::whole;

/// The bytes of the header, in each version. It starts with that number, which gives the byte order.
const LENGTHS: [usize; 2] = [348, 540];

/// The offset and the type of a field, or of the first in a row, in each version.
type Field = [(usize, Scalar); 2];

const DIM: Field = [(40, Scalar::Signed(2)), (16, Scalar::Signed(8))];
const DATATYPE: Field = [(70, Scalar::Signed(2)), (12, Scalar::Signed(2))];
const PIXDIM: Field = [(76, Scalar::Float), (104, Scalar::Double)];
const VOX_OFFSET: Field = [(108, Scalar::Float), (168, Scalar::Signed(8))];
/// `scl_slope` and `scl_inter`.
const SCALE: Field = [(112, Scalar::Float), (176, Scalar::Double)];
/// `qform_code` and `sform_code`.
const CODES: Field = [(252, Scalar::Signed(2)), (344, Scalar::Signed(4))];
/// `quatern_b` to `qoffset_z`.
const QFORM: Field = [(256, Scalar::Float), (352, Scalar::Double)];
/// `srow_x` to `srow_z`.
const SFORM: Field = [(280, Scalar::Float), (400, Scalar::Double)];

struct Header {
    bytes: [u8; LENGTHS[1]],
    /// 0 for NIfTI-1.
    version: usize,
    endian: Endian,
}

pub(super) fn open(path: &Path) -> Result<Samples> {
    open_pair(path, || partner(path, "img"))
}

pub(super) fn open_from_data(path: &Path) -> Result<Samples> {
    open_pair(&partner(path, "hdr"), || path.to_owned())
}

fn open_pair(path: &Path, data: impl FnOnce() -> PathBuf) -> Result<Samples> {
    let mut stream = Stream::open(path)?;
    let header = Header::read(&mut stream)?;
    let is_attached = stream.here(header.is_attached())?;
    let (scalar, counts) = (stream.here(header.sample_type())?, stream.here(header.counts())?);
    let (origin, axes) = header.placement();
    let image = stream.here(ImageBuilder::new(counts, origin, axes))?;
    let [offset] = header.get(VOX_OFFSET);
    let Some(offset) = whole(offset).and_then(|offset| u64::try_from(offset).ok()) else {
        return stream.fail(format!("vox_offset is {offset}; it must be a number of bytes"));
    };
    if is_attached {
        // Four bytes always follow the header, and the standard has a smaller offset mean just that.
        stream.skip(offset.saturating_sub(LENGTHS[header.version] as u64).max(4))?;
    } else {
        let data = data();
        stream = Stream::raw(&data)?;
        if has_extension(&data, ".gz") {
            stream = stream.inflated()?;
        }
        stream.skip(offset)?;
    }
    Ok(Samples { stream, image, binary: Some((scalar, header.endian)), scale: header.scale() })
}

/// The other file of a pair. Either may be compressed, and the one like `path` is preferred.
fn partner(path: &Path, extension: &str) -> PathBuf {
    let is_compressed = has_extension(path, ".gz");
    let plain = if is_compressed { path.with_extension("") } else { path.to_owned() };
    let mut suffixes = ["", ".gz", ".GZ"];
    suffixes.rotate_left(is_compressed.into());
    let named = |suffix| spellings(extension).map(|ending| plain.with_extension(ending + suffix));
    let paths = suffixes.map(named);
    paths.as_flattened().iter().find(|path| path.exists()).unwrap_or(&paths[0][0]).clone()
}

impl Header {
    fn read(stream: &mut Stream) -> Result<Self> {
        let mut bytes = [0; LENGTHS[1]];
        let start = stream.fill(&mut bytes[..4])?;
        let form = [Endian::Little, Endian::Big].into_iter().find_map(|endian| {
            let length = Scalar::Signed(4).decode(&bytes[..4], endian);
            Some((LENGTHS.iter().position(|&known| known as f64 == length)?, endian))
        });
        let Some((version, endian)) = form else {
            return stream.fail(
                "the file does not start with a NIfTI header; check that its extension names its format",
            );
        };
        if start + stream.fill(&mut bytes[4..LENGTHS[version]])? < LENGTHS[version] {
            return stream.fail("the file ends within its header; it is cut short");
        }
        Ok(Self { bytes, version, endian })
    }

    fn get<const N: usize>(&self, field: Field) -> [f64; N] {
        let (offset, scalar) = field[self.version];
        from_fn(|item| {
            scalar.decode(&self.bytes[offset + item * scalar.width()..][..scalar.width()], self.endian)
        })
    }

    /// Whether the voxels are in the same file.
    fn is_attached(&self) -> Result<bool> {
        match self.bytes[[344, 4][self.version]..] {
            [b'n', form @ (b'+' | b'i'), b'1' | b'2', 0, ..] => Ok(form == b'+'),
            _ => refuse!(
                Unsupported,
                "the header lacks the mark of NIfTI. It may be Analyze 7.5, which does not tell left from \
                 right; convert the image to NIfTI"
            ),
        }
    }

    fn sample_type(&self) -> Result<Scalar> {
        Ok(match self.get::<1>(DATATYPE)[0] as i32 {
            2 => Scalar::Unsigned(1),
            4 => Scalar::Signed(2),
            8 => Scalar::Signed(4),
            16 => Scalar::Float,
            64 => Scalar::Double,
            256 => Scalar::Signed(1),
            512 => Scalar::Unsigned(2),
            768 => Scalar::Unsigned(4),
            1024 => Scalar::Signed(8),
            1280 => Scalar::Unsigned(8),
            32 | 1792 | 2048 => return Err(several_values("complex numbers")),
            128 | 2304 => return Err(several_values("colours")),
            other => {
                refuse!(Unsupported, "the datatype is {other}; save the image as numbers of 8 to 64 bits")
            }
        })
    }

    fn counts(&self) -> Result<[usize; 3]> {
        let dim = self.get::<8>(DIM).map(|count| count as i64);
        if !(1..=7).contains(&dim[0]) || dim[1..=dim[0] as usize].iter().any(|&count| count < 1) {
            refuse!(Format, "dim is {dim:?}; it must give 1 to 7 axes, and a positive count for each");
        }
        match dim[1..=dim[0] as usize].split_first_chunk::<3>() {
            None => Err(too_few_axes(dim[0] as usize)),
            Some((counts, others)) => match others.iter().find(|&&count| count > 1) {
                Some(count) => Err(several_values(&format!("a further axis of length {count}"))),
                None => Ok(counts.map(|count| usize::try_from(count).unwrap_or(usize::MAX))),
            },
        }
    }

    /// The origin and the axes, from the sform, or else the qform, or else the spacing alone.
    fn placement(&self) -> (Point3, [Point3; 3]) {
        let ([qform, sform], [handedness, spacing @ ..]) = (self.get(CODES), self.get::<4>(PIXDIM));
        if sform > 0.0 {
            let rows: [f64; 12] = self.get(SFORM);
            let column = |column: usize| from_fn(|row| rows[4 * row + column]);
            return (column(3), from_fn(column));
        }
        if qform <= 0.0 {
            return ([0.0; 3], ImageBuilder::upright_axes(spacing));
        }
        let [b, c, d, origin @ ..] = self.get::<6>(QFORM);
        // At a half turn, the root would make a visible angle of the rounding in b, c and d.
        let squares = dot([b, c, d], [b, c, d]);
        let rounding = 3.0 * [f32::EPSILON.into(), f64::EPSILON][self.version];
        let [a, b, c, d] = match 1.0 - squares {
            rest if rest > rounding => [rest.sqrt(), b, c, d],
            _ => [0.0, b, c, d].map(|x| x / squares.sqrt()),
        };
        let turned = [
            [a * a + b * b - c * c - d * d, 2.0 * (b * c + a * d), 2.0 * (b * d - a * c)],
            [2.0 * (b * c - a * d), a * a + c * c - b * b - d * d, 2.0 * (c * d + a * b)],
            [2.0 * (b * d + a * c), 2.0 * (c * d - a * b), a * a + d * d - b * b - c * c],
        ];
        let signs = [1.0, 1.0, if handedness < 0.0 { -1.0 } else { 1.0 }];
        (origin, from_fn(|axis| turned[axis].map(|x| x * signs[axis] * spacing[axis].abs())))
    }

    /// A slope of 0 means none, and so does NaN, which nibabel writes.
    fn scale(&self) -> Option<[f64; 2]> {
        let scale = self.get(SCALE).map(|x| if x.is_finite() { x } else { 0.0 });
        (scale[0] != 0.0 && scale != [1.0, 0.0]).then_some(scale)
    }
}
