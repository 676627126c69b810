//! New files that take the places of old ones, all together or not at all.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, ErrorKind, Result};

/// No system follows a longer chain of symbolic links.
const MOST_LINKS: usize = 64;

/// A change to one name in a directory. Dropped without [`apply`], it leaves no trace.
pub(super) struct Replacement {
    /// `None` removes the target.
    new: Option<TempPath>,
    target: PathBuf,
}

impl Replacement {
    pub(super) fn removal(target: &Path) -> Self {
        Self { new: None, target: target.to_owned() }
    }

    /// An empty file beside the target, with the target's owner and permissions. There is none for
    /// a device or a pipe, which is written in place.
    pub(super) fn begin(path: &Path) -> io::Result<Option<(File, Self)>> {
        let old = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            old => Some(old?),
        };
        let target = behind_links(path)?;
        if let Some(old) = &old {
            // The link to an open file that has no name leads nowhere.
            let is_named = old.is_dir() || old.is_file() && target.exists();
            if !is_named {
                return Ok(None);
            }
            if old.is_file() && old.permissions().readonly() {
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
            }
            // Renaming asks only the directory for permission.
            File::options().write(true).open(&target)?;
        }
        let (file, new) = create_beside(&target)?;
        old.iter().for_each(|old| inherit(&file, old));
        Ok(Some((file, Self { new: Some(new), target })))
    }

    /// Moves the old file, if there is one, to a temporary name.
    fn set_aside(&self) -> io::Result<Option<TempPath>> {
        let (_, aside) = create_beside(&self.target)?;
        match fs::rename(&self.target, &aside) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            moved => moved.map(|()| Some(aside)),
        }
    }
}

/// Makes all the changes, or puts back the old files.
pub(super) fn apply(changes: Vec<Replacement>) -> Result<()> {
    let (count, mut begun) = (changes.len(), Vec::new());
    let applied = changes.into_iter().zip(1..).try_for_each(|(change, number)| {
        let failed = |error| failure(&change.target, &error);
        // Nothing can fail after the last change, so that one is a single step.
        if number < count {
            begun.push((change.set_aside().map_err(failed)?, change.target.clone()));
        }
        match change.new {
            Some(new) => new.persist(&change.target).map_err(|refusal| failed(refusal.error)),
            None if number < count => Ok(()),
            None => fs::remove_file(&change.target).map_err(failed),
        }
    });
    if applied.is_err() {
        for (old, target) in begun.into_iter().rev() {
            match old {
                // An old file that cannot go back is better left under its temporary name than lost.
                Some(old) => drop(old.persist(target).map_err(|refusal| refusal.path.keep())),
                None => drop(fs::remove_file(target)),
            }
        }
    }
    applied
}

pub(super) fn failure(path: &Path, error: &io::Error) -> Error {
    let remedy = match error.kind() {
        io::ErrorKind::NotFound => "create its directory first",
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "free some space",
        io::ErrorKind::FileTooLarge => "raise the limit on the size of files, or use another disk",
        _ => "check the path and its permissions",
    };
    Error::new(ErrorKind::Io, format!("cannot write {}: {error}; {remedy}", path.display()))
}

/// A symbolic link stays, and the file that it names is written, whether or not that exists yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut target = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Ok(next) = fs::read_link(&target) else { break };
        target.pop();
        target.push(next);
    }
    Ok(target)
}

/// A new file in the target's directory. `tempfile`'s random names would leave a record with each of
/// the host's threads, which valgrind reports as a leak.
fn create_beside(target: &Path) -> io::Result<(File, TempPath)> {
    let directory = target.parent().unwrap_or(target);
    let mut attempt = 0u64;
    loop {
        let path = directory.join(format!(".circum-{}-{attempt}", std::process::id()));
        match File::options().write(true).create_new(true).open(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            file => return Ok((file?, TempPath::try_from_path(path)?)),
        }
    }
}

/// Only some users may give a file away, and some file systems have no permissions to set. Neither is
/// a reason to lose the mesh.
fn inherit(file: &File, old: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ =
            fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    }
    let _ = file.set_permissions(old.permissions());
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    /// Only another process can spoil a target this late, so the public API cannot show it.
    #[test]
    fn a_late_failure_puts_back_every_old_file() {
        for order in [["old", "new", "gone", "spoilt"], ["gone", "old", "spoilt", "new"]] {
            let folder = tempfile::tempdir().unwrap();
            let path = |name| folder.path().join(name);
            ["old", "gone"].into_iter().for_each(|name| fs::write(path(name), name).unwrap());
            let changes = order.map(|name| {
                if name == "gone" {
                    return Replacement::removal(&path(name));
                }
                let (mut file, change) = Replacement::begin(&path(name)).unwrap().unwrap();
                file.write_all(b"changed").unwrap();
                change
            });
            fs::create_dir(path("spoilt")).unwrap();
            assert!(apply(changes.into()).unwrap_err().to_string().contains("spoilt"));
            assert_eq!(["old", "gone"].map(|name| fs::read_to_string(path(name)).unwrap()), ["old", "gone"]);
            assert_eq!(folder.path().read_dir().unwrap().count(), 3);
        }
    }
}
