//! Files that are read within bounds, and written whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use super::memory;
use crate::support::error::{Error, Result};
use crate::support::units::si;

/// The most bytes that are taken from a pipe or a device, which may never end.
const LONGEST_STREAM: u64 = 64_000_000;
/// Decoding and parsing a file takes about this many times its size.
const WORKING_COPIES: f64 = 4.0;

/// How the name of a temporary file starts.
const PREFIX: &str = ".tmp";

/// The temporary files that are being filled.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The bytes of a file that the user has named. An error does not repeat the name.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let failed = |cause: io::Error| Error::new(cause.to_string());
    let facts = fs::metadata(path).map_err(failed)?;
    if facts.is_dir() {
        return Err(Error::new("it is a folder, not a file"));
    }
    if facts.len() > LONGEST_STREAM {
        memory::require("reading it", WORKING_COPIES * facts.len() as f64)?;
    }
    let most = facts.len().max(LONGEST_STREAM);
    let mut bytes = Vec::with_capacity(facts.len() as usize);
    File::open(path)
        .and_then(|file| file.take(most + 1).read_to_end(&mut bytes))
        .map_err(failed)?;
    if bytes.len() as u64 > most {
        return Err(Error::new(format!("it has not ended after {}", si(most as f64, "B")))
            .hint("name an ordinary file, and not a device or a pipe"));
    }
    Ok(bytes)
}

/// Whether a file must outlast a failure of the machine, at the cost of waiting for the disk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Durability {
    Synced,
    Cached,
}

/// Fills a temporary file beside `path` and renames it, so that no reader sees half a file.
pub(crate) fn replace(path: &Path, bytes: &[u8], durability: Durability) -> io::Result<()> {
    replace_with(path, PREFIX, durability, |file| file.write_all(bytes))
}

/// The same for what `fill` writes. The name of the temporary file starts with the `prefix`.
pub(crate) fn replace_with(
    path: &Path,
    prefix: &str,
    durability: Durability,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    with_temporary(path.parent().unwrap_or(path), prefix, |mut file| {
        fill(file.as_file_mut())?;
        if durability == Durability::Synced {
            file.as_file().sync_all()?;
        }
        file.persist(path).map(drop).map_err(io::Error::from)
    })
}

/// Removes a file, unless any process is still filling it.
pub(crate) fn remove_unless_in_use(path: &Path) {
    let file = File::open(path);
    if !file.as_ref().is_ok_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock))) {
        _ = fs::remove_file(path);
    }
}

/// Makes a new file, locked against [`remove_unless_in_use`] where the file system has locks. It is opened like any other
/// file, so that it gets the usual permissions and not private ones.
fn create_locked(path: &Path) -> io::Result<File> {
    let file = File::create_new(path)?;
    _ = file.lock();
    // If it was removed before it was locked, this error has another name tried.
    if path.exists() { Ok(file) } else { Err(io::ErrorKind::AlreadyExists.into()) }
}

/// Makes `folder` if it is missing, and fails unless a file can be written in it.
pub(crate) fn check_writable(folder: &Path) -> io::Result<()> {
    with_temporary(folder, PREFIX, |file| file.as_file().write_all(b"\n"))
}

/// Removes the temporary files and holds back any new one, for a process that is about to end.
pub(crate) fn abandon() {
    let unfinished = unfinished();
    unfinished.iter().for_each(|path| _ = fs::remove_file(path));
    std::mem::forget(unfinished);
}

fn with_temporary(
    folder: &Path,
    prefix: &str,
    fill: impl FnOnce(NamedTempFile) -> io::Result<()>,
) -> io::Result<()> {
    let mut list = unfinished();
    fs::create_dir_all(folder)?;
    let file = tempfile::Builder::new().prefix(prefix).make_in(folder, create_locked)?;
    let path = file.path().to_owned();
    list.push(path.clone());
    drop(list);
    let outcome = fill(file);
    unfinished().retain(|other| *other != path);
    outcome
}

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The extension of `path` in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
