//! Seeded mutations of the sample files. `CIRCUM_FUZZ=first..last` sets the seeds for a longer run.

use std::io::Read;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use circum::{Domain, Error, ErrorKind, Mesh};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::allocator::{on_small_stack, within};
use crate::samples::*;
use crate::support::*;

const NUMBERS: &str = "0 1 2 3 4 -1 -0.0 0.5 255 65536 999999999 2147483647 -2147483648 4294967296 \
                       9007199254740992 18446744073709551615 5e-324 1e-300 1e-60 1e100 -1e100 1e400 nan 1,5 1.5D+00";
const MARKS: [&[u8]; 16] = [
    b"\n",
    b"\r",
    b" ",
    b",",
    b"#",
    b"\"",
    b"\0",
    b"\xff",
    b"\xef\xbb\xbf",
    b"<",
    b">",
    b"&#13;",
    b"%",
    b"\\\n",
    b"<!--",
    b"=",
];
const INTEGERS: [u64; 9] = [0, 1, 2, 8, 0x7f, 0xffff, 0x7fff_ffff, 0x7ff0 << 48, u64::MAX];

/// One of the runs of bytes between those that `divide`, or an empty one at the start.
fn run(
    bytes: &[u8],
    random: &mut ChaCha8Rng,
    divides: fn(&u8) -> bool,
    fits: fn(&[u8]) -> bool,
) -> Range<usize> {
    let place = |run: &[u8]| run.as_ptr().addr() - bytes.as_ptr().addr();
    let runs = Vec::from_iter(bytes.split(divides).filter(|run| !run.is_empty() && fits(run)));
    runs.choose(random).map_or(0..0, |run| place(run)..place(run) + run.len())
}

fn word(bytes: &[u8], random: &mut ChaCha8Rng, fits: fn(&[u8]) -> bool) -> Range<usize> {
    run(bytes, random, |byte| b" \r\n\"<>(),".contains(byte), fits)
}

fn number(bytes: &[u8], random: &mut ChaCha8Rng) -> Range<usize> {
    let divides = |byte: &u8| !byte.is_ascii_alphanumeric() && !b"+-.".contains(byte);
    run(bytes, random, divides, |run| b"-0123456789".contains(&run[0]))
}

/// Some whole lines.
fn lines(bytes: &[u8], random: &mut ChaCha8Rng) -> Range<usize> {
    let start = run(bytes, random, |&byte| byte == b'\n', |_| true).start;
    let count = *[1, 1, 1, 2, 4, 20].choose(random).unwrap();
    start
        ..start
            + bytes[start..]
                .split_inclusive(|&byte| byte == b'\n')
                .take(count)
                .map(<[u8]>::len)
                .sum::<usize>()
}

/// Changes a number, a word, some lines or some bytes, also inside gzip and base64. New words and
/// lines come from `other`.
fn mutate(bytes: &mut Vec<u8>, other: &[u8], random: &mut ChaCha8Rng) {
    let mut inner = Vec::new();
    if random.random_bool(0.8) && bytes.starts_with(b"\x1f\x8b") {
        if flate2::read::GzDecoder::new(&bytes[..]).read_to_end(&mut inner).is_ok() {
            mutate(&mut inner, other, random);
            *bytes = gzip(&inner);
        }
        return;
    }
    let at = random.random_range(0..=bytes.len());
    let over = |length: usize| at..bytes.len().min(at + length);
    let is_binary = bytes.contains(&0) && random.random();
    let (place, new) = match random.random_range(if is_binary { 11..15 } else { 0..15 }) {
        0..=1 => {
            (number(bytes, random), (*Vec::from_iter(NUMBERS.split(' ')).choose(random).unwrap()).into())
        }
        2..=4 => (number(bytes, random), bytes[number(bytes, random)].to_vec()),
        5 => {
            let place = number(bytes, random);
            let value: f64 = String::from_utf8_lossy(&bytes[place.clone()]).parse().unwrap_or(0.0);
            (
                place,
                [value + 1.0, value - 1.0, -value, value.next_up()]
                    .choose(random)
                    .unwrap()
                    .to_string()
                    .into(),
            )
        }
        6 => (word(bytes, random, |_| true), other[word(other, random, |_| true)].to_vec()),
        7 => (lines(bytes, random), Vec::new()),
        8 => {
            let start = lines(bytes, random).start;
            (start..start, other[lines(other, random)].to_vec())
        }
        9 => (over(random.random_range(0..2)), MARKS.choose(random).unwrap().to_vec()),
        10 => {
            let place = word(bytes, random, |word| word.len() > 11 && STANDARD.decode(word).is_ok());
            inner = STANDARD.decode(&bytes[place.clone()]).unwrap();
            mutate(&mut inner, other, random);
            (place, STANDARD.encode(inner).into())
        }
        11 => (over(1), vec![random.random()]),
        12..=13 => {
            let mut value =
                INTEGERS.choose(random).unwrap().to_le_bytes()[..1 << random.random_range(0..4)].to_vec();
            if random.random() {
                value.reverse();
            }
            (over(value.len()), value)
        }
        _ => (over(*[1, 3, 50, 1 << 20].choose(random).unwrap()), Vec::new()),
    };
    bytes.splice(place, new);
}

fn assert_plain(error: &Error) {
    let is_fault = matches!(error.kind(), ErrorKind::Internal | ErrorKind::Memory);
    assert!(!is_fault && error.to_string().len() < 2000, "{error}");
}

/// Writes in a format, unless that is refused for a reason, and reads what was written.
fn through(format: &str, write: impl FnOnce(&Path) -> circum::Result<()>) -> Option<Found> {
    let extension =
        MESH_FORMATS.iter().find(|known| known.0 == format).and_then(|known| known.1.split('.').nth(1));
    let folder = Folder::new();
    let path = folder.path("a").with_extension(extension.unwrap_or(format.trim_end_matches("_binary")));
    write(&path).inspect_err(assert_plain).ok()?;
    if ["svg", "area", "edge", "neigh", "voronoi", "face", "vol"].contains(&format) {
        return None;
    }
    read(&path).inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Geometry, "{format}: {error}")).ok()
}

/// A file is refused by name, or can be examined and written. It says which.
fn is_accepted(path: &Path, format: &str) -> bool {
    let assert_named = |error: &Error| {
        assert_plain(error);
        // The fault may be in a file of the same stem, or in any that a detached header names.
        let stem = match path.extension().is_some_and(|extension| extension == "nhdr") {
            true => path.with_file_name(""),
            false => path.with_extension("").with_extension(""),
        };
        assert!(error.to_string().contains(stem.to_str().unwrap()), "{error}");
    };
    match read(path).inspect_err(assert_named) {
        Ok(Found::Mesh(mesh)) => {
            [mesh.validate().err(), mesh.report().err()].iter().flatten().for_each(assert_plain);
            Domain::read(path).err().iter().for_each(assert_named);
            if let Some(Found::Mesh(found)) = through(format, |path| mesh.write_as(path, format))
                && MESH_FORMATS.iter().any(|known| known.0 == format)
                && found.dimension() == mesh.dimension()
            {
                assert_eq!(bits(found.points()), bits(mesh.points()), "{format}");
            }
        }
        Ok(Found::Domain(domain)) => drop(through(format, |path| domain.write_as(path, format))),
        Ok(_) => {}
        Err(_) => return false,
    }
    true
}

#[test]
fn mutated_files_are_refused_by_name_or_are_safe_to_use() {
    let seeds = std::env::var("CIRCUM_FUZZ").unwrap_or_else(|_| "0..2500".into());
    let (first, last) = seeds.split_once("..").unwrap();
    let (seeds, files) = (first.parse().unwrap()..last.parse().unwrap(), samples());
    let (folder, formats) = (folder_of(&files), Vec::from_iter(Mesh::formats()));
    let (mut failed, mut outcomes) = (Vec::<u64>::new(), [0; 2]);
    on_small_stack(|| {
        for seed in seeds {
            let random = &mut ChaCha8Rng::seed_from_u64(seed);
            let (name, clean) = files.choose(random).unwrap();
            let extension = name.rsplit('.').next().unwrap();
            let kin = Vec::from_iter(files.iter().filter(|file| file.0.ends_with(extension)));
            let mut bytes = clean.clone();
            for _ in 0..*[1, 1, 2, 3, 6].choose(random).unwrap() {
                mutate(&mut bytes, &kin.choose(random).unwrap().1, random);
            }
            let (path, format) = (folder.path(&entry(name)), formats.choose(random).unwrap());
            replace(&folder.path(name), &bytes);
            match catch_unwind(AssertUnwindSafe(|| within(8 << 20, || is_accepted(&path, format)))) {
                Ok(accepted) => outcomes[usize::from(accepted)] += 1,
                Err(_) => {
                    println!("seed {seed}, {name} to {format}: {}", bytes.escape_ascii());
                    failed.push(seed);
                }
            }
            replace(&folder.path(name), clean);
        }
    });
    println!("{} refused, {} accepted", outcomes[0], outcomes[1]);
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
}
