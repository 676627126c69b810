//! Geomview's OFF: points, then polygons, one on each line. Normals and colours are passed over.

use std::path::Path;

use crate::error::Result;
use crate::io::content::{Content, Purpose};
use crate::io::scanner::Scanner;
use crate::io::source::Source;

pub(in crate::io) fn read(path: &Path, purpose: Purpose) -> Result<Content> {
    let source = Source::open(path)?;
    let scanner = &mut source.scanner();
    let homogeneous = keyword(scanner)?;
    scanner.begin_record("the number of points")?;
    let (points, faces) = (scanner.count("points", 3)?, scanner.count("faces", 2)?);
    scanner.skip_record();
    let mut content = super::empty(0, purpose)?;
    for _ in 0..points {
        scanner.begin_record("the last point")?;
        let point = scanner.point()?;
        let scale = if homogeneous { scanner.real("a fourth coordinate")? } else { 1.0 };
        scanner.here(content.add_point(point.map(|x| x / scale), 0))?;
        scanner.skip_record();
    }
    let mut nodes = Vec::new();
    for _ in 0..faces {
        scanner.begin_record("the last face")?;
        nodes.clear();
        content.read_polygon(scanner, &mut nodes)?;
        content.add_face(&nodes, 0)?;
        scanner.skip_record();
    }
    scanner.end_file("faces")?;
    Ok(content)
}

/// Reads the optional `[ST][C][N][4][n]OFF`, and says whether points have a fourth coordinate.
fn keyword(scanner: &mut Scanner) -> Result<bool> {
    let what = "the keyword OFF";
    let mut ahead = scanner.clone();
    let token = ahead.token(what)?;
    let Some(at) = token.windows(3).position(|word| word.eq_ignore_ascii_case(b"OFF")) else {
        return if scanner.has_number() { Ok(false) } else { ahead.unexpected(what, token) };
    };
    let prefix = &token[..at];
    if !prefix.iter().all(|letter| b"STCN4nstc".contains(letter)) {
        return ahead.unexpected(what, token);
    }
    // Some writers leave no blank before the first count.
    scanner.has_more();
    scanner.take(at + 3, what)?;
    if scanner.accept("BINARY") {
        return scanner.fail("the file is binary OFF; save it as text");
    }
    if token[at..].starts_with(b"O") && prefix.ends_with(b"n") && scanner.integer("the dimension")? != 3 {
        return scanner.fail("the points do not have 3 coordinates; save the file as plain OFF");
    }
    Ok(prefix.contains(&b'4'))
}
