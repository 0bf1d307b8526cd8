//! The one place that writes files: beneath the output folder, and whole or not at all.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use crate::parallel::Communicator;
use crate::support::error::{Error, Result};
use crate::support::system::files::{self, Durability};

/// The folder that a script may write in.
pub(crate) struct Folder {
    /// Absolute, and free of links.
    root: PathBuf,
    written: RefCell<HashSet<PathBuf>>,
}

impl Folder {
    /// Opens the folder, and makes it if it is missing.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let failed = |cause| {
            Error::new(format!("cannot use `{}` as the output folder: {cause}", path.display()))
        };
        Communicator::current().by_root(|| fs::create_dir_all(path).map_err(failed))?;
        let root = std::path::absolute(path).and_then(|path| resolve(&path)).map_err(failed)?;
        Ok(Self { root, written: RefCell::default() })
    }

    /// The path of the file `name`, if it has been written since the folder was opened.
    pub(crate) fn written(&self, name: &Path) -> Option<PathBuf> {
        resolve(&self.root.join(name)).ok().filter(|path| self.written.borrow().contains(path))
    }

    /// Writes the file `name`, and makes the folders that lead to it. Of several processes
    /// only the root writes, and all learn how it went.
    pub(crate) fn write(&self, name: &Path, bytes: &[u8]) -> Result<()> {
        let failed = |cause| Error::new(format!("cannot write `{}`: {cause}", name.display()));
        let path = resolve(&self.root.join(name)).map_err(failed)?;
        match path.parent() {
            Some(parent) if parent.starts_with(&self.root) => {
                let write = || files::replace(&path, bytes, Durability::Synced).map_err(failed);
                Communicator::current().by_root(write)?;
                self.written.borrow_mut().insert(path);
                Ok(())
            }
            _ => Err(Error::new(format!("`{}` is outside the output folder", name.display()))
                .hint("give a name relative to that folder, and choose the folder with --out")),
        }
    }
}

/// Where an absolute path leads once its links and `..` are followed. It need not exist.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => _ = resolved.pop(),
            other => resolved.push(other),
        }
        if resolved.is_symlink() {
            resolved = resolved.canonicalize()?;
        }
    }
    Ok(resolved)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_stay_beneath_the_folder() {
        let home = tempfile::tempdir().unwrap();
        let folder = Folder::open(&home.path().join("out")).unwrap();
        let outside = ["../a".into(), "new/../../a".into(), home.path().join("a")];
        #[cfg(unix)]
        std::os::unix::fs::symlink(home.path(), home.path().join("out/link")).unwrap();
        for name in outside.into_iter().chain(cfg!(unix).then(|| "link/a".into())) {
            assert!(folder.write(&name, b"x").unwrap_err().message.contains("outside"));
        }
        assert_eq!(fs::read_dir(home.path()).unwrap().count(), 1);

        folder.write(Path::new("deep/er/../a"), b"x").unwrap();
        assert_eq!(fs::read(home.path().join("out/deep/a")).unwrap(), b"x");
    }
}
