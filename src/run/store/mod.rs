//! What outlasts the process: finished runs, and the state of those under way.

mod archive;
mod checkpoint;
mod file;
mod legacy;

pub(crate) use archive::Archive;
pub(super) use file::NUMERICS_VERSION;
pub(crate) use file::{Stored, load};

/// A hash of all that affects a run.
pub(crate) type Key = [u8; 32];

/// What the user should hear from the store.
pub(crate) enum Notice {
    /// A finished run was found, and is not solved again.
    Reused,
    /// A run goes on after so many steps.
    Continued(usize),
    /// One that is being stopped was saved after so many.
    Saved(usize),
    /// The folder holds so many runs of other releases, and one has been missed.
    Outdated(usize),
    Trouble(String),
}

/// How the names of a run's files begin.
fn stem(key: Key) -> String {
    key[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// That of its checkpoints and its temporary files.
fn prefix(key: Key) -> String {
    stem(key) + "-"
}

/// The names in a `folder`, as far as they can be read.
fn names_in(folder: &std::path::Path) -> impl Iterator<Item = String> {
    folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok())
}
