//! A folder of finished runs, each under a key that covers all that affects it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;

use num_complex::{Complex32, Complex64};

use super::checkpoint::{self, Checkpoint, Hold, Schedule};
use super::file::{self, Fault};
use super::{Key, Notice, names_in, prefix, stem};
use crate::monitors::Record;
use crate::parallel::Communicator;
use crate::run::description::{Description, Legend};
use crate::support::system::files::{self, Durability};

/// The most bytes in a temporary folder. Runs that do not fit are left out.
const SCRATCH_ROOM: usize = 1_000_000_000;

/// Every process must make the same calls of `recall` and `keep`. The root reads and writes.
#[derive(Debug, Default)]
pub(crate) struct Archive {
    folder: OnceLock<PathBuf>,
    /// Whether runs are taken from the folder, or only put there in case all else is lost.
    is_resumed: bool,
    /// The runs that this process has put in the folder or found there.
    runs: AtomicUsize,
    bytes_written: AtomicUsize,
    has_failed: AtomicBool,
    has_missed: AtomicBool,
    /// The time between checkpoints, if the user has given one.
    interval: Option<Duration>,
    holds: AtomicUsize,
}

impl Archive {
    /// An archive whose runs are used in place of solving them again. Runs under way are saved in it too.
    pub fn resumed(folder: PathBuf, interval: Option<Duration>) -> Self {
        Self { folder: folder.into(), is_resumed: true, interval, ..Self::default() }
    }

    /// An archive that is only written, in a private temporary folder made for its first run.
    pub fn scratch() -> Self {
        Self::default()
    }

    /// The folder, and how many of this process's runs it holds, if any.
    pub fn holdings(&self) -> Option<(&Path, usize)> {
        Some((self.folder.get()?.as_path(), self.runs.load(Relaxed))).filter(|(_, runs)| *runs > 0)
    }

    /// Removes the folder, if it is a temporary one.
    pub fn discard_scratch(&self) {
        if let Some(folder) = self.folder.get().filter(|_| !self.is_resumed) {
            _ = std::fs::remove_dir_all(folder);
        }
    }

    /// Whether a run is under way that will be saved when it is told to stop.
    pub fn is_held(&self) -> bool {
        self.holds.load(Relaxed) > 0
    }

    /// Marks a run as under way, if runs are saved at all.
    pub fn hold(&self) -> Option<Hold<'_>> {
        self.is_resumed.then(|| Hold::new(&self.holds))
    }

    /// For a run on a grid that the processes of `communicator` share.
    pub fn checkpoint<'a>(
        &'a self,
        key: impl FnOnce() -> Key,
        communicator: Communicator,
        tell: &'a dyn Fn(Notice),
    ) -> Option<Checkpoint<'a>> {
        Some(Checkpoint {
            _hold: self.hold()?,
            folder: self.folder.get()?,
            key: key(),
            schedule: Schedule::new(self.interval),
            communicator,
            tell,
        })
    }

    /// The run with this key, if it need not be solved again.
    pub fn recall(&self, key: impl FnOnce() -> Key, tell: &dyn Fn(Notice)) -> Option<Record> {
        let folder = self.folder.get().filter(|_| self.is_resumed)?;
        let communicator = Communicator::current();
        let key = key();
        let found = communicator.is_root().then(|| self.read(folder, key, tell)).flatten();
        let record = communicator.all_gather(found).swap_remove(0)?;
        self.runs.fetch_add(communicator.is_root().into(), Relaxed);
        checkpoint::remove(folder, key, |_| true);
        tell(Notice::Reused);
        Some(record)
    }

    /// Anything wrong with the file is reported, and so at the first miss are the runs of other releases.
    fn read(&self, folder: &Path, key: Key, tell: &dyn Fn(Notice)) -> Option<Record> {
        let path = path_of(folder, key);
        if path.symlink_metadata().is_ok() {
            let why = match file::load(&path) {
                Ok(stored) if stored.key == key => return Some(stored.record),
                Ok(_) => format!("`{}` belongs to another run", path.display()),
                Err(error) => error.message,
            };
            tell(Notice::Trouble(format!("{why}, so that run is solved again")));
        } else if !self.has_missed.swap(true, Relaxed)
            && let count @ 1.. = names_in(folder)
                .filter(|name| name.ends_with(".run") && file::is_outdated(&folder.join(name)))
                .count()
        {
            tell(Notice::Outdated(count));
        }
        None
    }

    /// Stores a run with its `meaning`. A failure to do so is no reason to stop, and is reported once.
    pub fn keep(
        &self,
        key: Key,
        record: &Record,
        meaning: impl FnOnce() -> (Description, Legend),
        tell: &dyn Fn(Notice),
    ) {
        let maps = record.maps.iter().map(|map| map.values.len() * size_of::<[Complex32; 3]>());
        let bulk = maps.sum::<usize>() + record.amplitudes.len() * size_of::<[Complex64; 2]>();
        let fits = self.is_resumed || self.bytes_written.load(Relaxed) + bulk <= SCRATCH_ROOM;
        let communicator = Communicator::current();
        let outcome = if fits && communicator.is_root() {
            self.write(key, &file::seal(key, record, &meaning()))
        } else {
            Ok(())
        };
        if let Err(cause) = &outcome
            && !self.has_failed.swap(true, Relaxed)
        {
            let folder = self.folder.get().cloned().unwrap_or_else(std::env::temp_dir);
            tell(Notice::Trouble(format!(
                "cannot keep a finished run in `{}`: {cause}",
                folder.display()
            )));
        }
        if let Some(folder) = self.folder.get().filter(|_| self.is_resumed)
            && communicator.any([outcome.is_err()]) == [false]
        {
            checkpoint::remove(folder, key, |_| true);
        }
    }

    /// A file that is in the way is replaced only if it is damaged.
    fn write(&self, key: Key, bytes: &[u8]) -> io::Result<()> {
        let folder = match self.folder.get() {
            Some(folder) => folder,
            None => {
                let made = private_folder()?;
                self.folder.get_or_init(|| made)
            }
        };
        let path = path_of(folder, key);
        if files::read(&path).is_ok_and(|old| matches!(file::open(&old), Ok(_) | Err(Fault::Later)))
        {
            return Ok(());
        }
        let durability = if self.is_resumed { Durability::Synced } else { Durability::Cached };
        files::replace_with(&path, &prefix(key), durability, |file| file.write_all(bytes))?;
        self.runs.fetch_add(1, Relaxed);
        self.bytes_written.fetch_add(bytes.len(), Relaxed);
        Ok(())
    }
}

fn private_folder() -> io::Result<PathBuf> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    Ok(builder.prefix("fdtd-script-").tempdir()?.keep())
}

fn path_of(folder: &Path, key: Key) -> PathBuf {
    folder.join(stem(key) + ".run")
}
