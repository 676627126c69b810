//! The formats that hold a surface in space and nothing else: STL, OFF, OBJ and PLY.

mod groups;
pub(super) mod obj;
pub(super) mod off;
pub(super) mod ply;
pub(super) mod stl;
pub(super) mod write;

use super::content::{Content, Purpose};
use crate::error::Result;
use crate::options::Fill;

/// These formats have no seeds, so a shell inside another bounds a void.
fn empty(index_base: usize, purpose: Purpose) -> Result<Content> {
    let mut content = Content::with_purpose(index_base, purpose)?;
    content.lift()?;
    content.domain.default_fill = Fill::EvenOdd;
    Ok(content)
}
