//! The finished runs and results of this process, which outlive it if it fails.

use std::collections::VecDeque;
use std::io::{Write, stderr};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use crate::analysis::Rcs;
use crate::io::encode;
use crate::parallel::Communicator;
use crate::run::Archive;
use crate::support::error::{Error, Result};
use crate::support::system::files::{self, Durability};
use crate::table::Table;

/// The latest results are held up to these many, and rows in all, so that writing them is quick.
const MOST_TABLES: usize = 100;
const MOST_ROWS: usize = 300_000;

static ARCHIVE: OnceLock<Archive> = OnceLock::new();
/// The latest far fields, each with its number among all results.
static RESULTS: Mutex<VecDeque<(usize, Rcs)>> = Mutex::new(VecDeque::new());

/// Starts to keep runs: in the folder of `--resume`, or else in a temporary one.
pub(super) fn begin(resume: Option<PathBuf>, interval: Option<Duration>) -> Result<()> {
    if let Some(folder) = &resume {
        Communicator::current().by_root(|| {
            files::check_writable(folder).map_err(|cause| {
                Error::new(format!("cannot keep runs in `{}`: {cause}", folder.display()))
            })
        })?;
    }
    ARCHIVE.get_or_init(|| {
        resume.map_or_else(Archive::scratch, |folder| Archive::resumed(folder, interval))
    });
    Ok(())
}

pub(super) fn archive() -> Option<&'static Archive> {
    ARCHIVE.get()
}

/// Holds on to the far field of result number `number`.
pub(super) fn note(number: usize, rcs: &Rcs) {
    let rows = |rcs: &Rcs| rcs.patterns.iter().map(|it| it.amplitudes.len()).sum::<usize>();
    let Ok(mut results) = RESULTS.lock() else { return };
    if rows(rcs) <= MOST_ROWS {
        results.push_back((number, rcs.clone()));
    }
    while results.len() > MOST_TABLES
        || results.iter().map(|(_, rcs)| rows(rcs)).sum::<usize>() > MOST_ROWS
    {
        results.pop_front();
    }
}

/// Lets go of everything, since the script has ended well.
pub(super) fn release() {
    archive().iter().for_each(|archive| archive.discard_scratch());
}

/// Says where the finished runs are, and writes the far fields beside them.
pub(super) fn keep() {
    let Some((folder, runs)) = archive().and_then(Archive::holdings) else { return release() };
    let (runs, name) = (counted(runs), folder.display());
    _ = writeln!(stderr(), "kept {runs} in {name}");
    _ = writeln!(stderr(), "to go on from there, run the script again with --resume {name}");
    // The other threads may be busy with what was interrupted, so this one works alone.
    let _pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
    let results = RESULTS.try_lock().map(|mut it| std::mem::take(&mut *it)).unwrap_or_default();
    let saved: Vec<_> = results.iter().filter_map(|(n, rcs)| save(folder, *n, rcs)).collect();
    match &saved[..] {
        [] => {}
        [only] => _ = writeln!(stderr(), "the RCS table is there too, as {only}"),
        [first, .., last] => {
            _ = writeln!(stderr(), "the RCS tables are there too, {first} to {last}")
        }
    }
}

/// Gives the name of the file, if it could be written.
fn save(folder: &Path, number: usize, rcs: &Rcs) -> Option<String> {
    let name = format!("rescued-{number}.csv");
    let bytes = encode(&Table::of_rcs(rcs), name.as_ref()).ok()?;
    files::replace(&folder.join(&name), &bytes, Durability::Cached).ok().map(|()| name)
}

pub(super) fn counted(runs: usize) -> String {
    format!("{runs} finished run{}", if runs == 1 { "" } else { "s" })
}
