//! The pipelines that sample a domain anew.

use crate::domain::Domain;
use crate::error::{Result, refuse};
use crate::mesh::Mesh;
use crate::options::Settings;

pub(super) fn surface(_domain: &Domain, _settings: &Settings) -> Result<Mesh> {
    refuse!(Unsupported, "sampling is not available")
}

pub(super) fn volume(_domain: &Domain, _settings: &Settings) -> Result<Mesh> {
    refuse!(Unsupported, "sampling is not available")
}
