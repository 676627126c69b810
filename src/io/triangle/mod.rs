//! The files of Triangle and TetGen: `.node` and `.ele`, and those that go with them.

mod facets;
pub(super) mod read;
mod solid;
mod var;
pub(super) mod write;

use std::path::{Path, PathBuf};

use super::input::spellings;

/// The file with the same stem and another extension. One that exists is found in any usual
/// case; a new one follows the case of the given extension.
fn beside(path: &Path, extension: &str) -> PathBuf {
    let own = path.extension().unwrap_or_default().to_string_lossy();
    if own.eq_ignore_ascii_case(extension) {
        return path.to_owned();
    }
    let others = spellings(extension).map(|spelling| path.with_extension(spelling));
    let usual = others[usize::from(own.starts_with(char::is_uppercase))].clone();
    std::iter::once(usual.clone()).chain(others).find(|path| path.exists()).unwrap_or(usual)
}
