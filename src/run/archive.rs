//! A folder of finished runs, each under a key that covers all that affects it.
//!
//! The format is described in `docs/large-runs.md`. Files of every released version must keep
//! opening.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use num_complex::{Complex32, Complex64};
use sha2::{Digest, Sha256};

use super::record::Record;
use crate::parallel::Communicator;
use crate::support::codec::Codec;
use crate::support::files::{self, Durability};

const MAGIC: &[u8; 8] = b"FDTD-RUN";
const FORMAT_VERSION: u64 = 2;
/// Format 2 adds a number and two lists to a record. This is how they look when they are empty.
const ADDED_TO_FORMAT_1: [u8; 24] = [0; 24];

/// The most bytes in a temporary folder. Runs that do not fit are left out.
const SCRATCH_ROOM: usize = 1_000_000_000;

pub(super) type Key = [u8; 32];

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
}

impl Archive {
    /// An archive whose runs are used in place of solving them again.
    pub fn resumed(folder: PathBuf) -> Self {
        Self { folder: folder.into(), is_resumed: true, ..Self::default() }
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

    /// The run with this key, if it need not be solved again.
    pub(super) fn recall(&self, key: Key, warn: &dyn Fn(&str)) -> Option<Record> {
        let (folder, communicator) =
            (self.folder.get().filter(|_| self.is_resumed)?, Communicator::current());
        let found = communicator.is_root().then(|| read(&folder.join(name(key)), key, warn));
        let record =
            Record::take(&mut &communicator.broadcast(0, found.flatten().unwrap_or_default())[..])?;
        self.runs.fetch_add(communicator.is_root().into(), Relaxed);
        Some(record)
    }

    /// Stores a run. A failure to do so is no reason to stop, and is reported once.
    pub(super) fn keep(&self, key: Key, record: &Record, warn: &dyn Fn(&str)) {
        let maps = record.maps.iter().map(|map| map.values.len() * size_of::<[Complex32; 3]>());
        let bulk = maps.sum::<usize>() + record.amplitudes.len() * size_of::<[Complex64; 2]>();
        let fits = self.is_resumed || self.bytes_written.load(Relaxed) + bulk <= SCRATCH_ROOM;
        if fits
            && Communicator::current().is_root()
            && let Err(cause) = self.write(key, record)
            && !self.has_failed.swap(true, Relaxed)
        {
            let folder = self.folder.get().cloned().unwrap_or_else(std::env::temp_dir);
            let folder = folder.display();
            warn(&format!("cannot keep a finished run in `{folder}`: {cause}"));
        }
    }

    fn write(&self, key: Key, record: &Record) -> io::Result<()> {
        let folder = match self.folder.get() {
            Some(folder) => folder,
            None => {
                let made = private_folder()?;
                self.folder.get_or_init(|| made)
            }
        };
        let bytes = seal(key, record);
        let durability = if self.is_resumed { Durability::Synced } else { Durability::Cached };
        files::replace(&folder.join(name(key)), &bytes, durability)?;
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

fn name(key: Key) -> String {
    key[..16].iter().map(|byte| format!("{byte:02x}")).collect::<String>() + ".run"
}

/// The contents of a file, which [`open`] undoes.
fn seal(key: Key, record: &Record) -> Vec<u8> {
    let mut bytes = [&MAGIC[..], &FORMAT_VERSION.to_bytes(), &key].concat();
    record.put(&mut bytes);
    bytes.extend(Sha256::digest(&bytes));
    bytes
}

/// The bytes of the record in the file at `path`. Anything wrong with it is reported.
fn read(path: &Path, key: Key, warn: &dyn Fn(&str)) -> Option<Vec<u8>> {
    path.symlink_metadata().ok()?;
    let outcome = match files::read(path) {
        Err(cause) => Err(format!("cannot be read ({})", cause.message)),
        Ok(bytes) => open(&bytes, key).map_err(String::from),
    };
    outcome
        .inspect_err(|why| {
            warn(&format!("the stored run `{}` {why}, so it is solved again", path.display()))
        })
        .ok()
}

/// The bytes of the record in a file, as the present format has them.
fn open(bytes: &[u8], key: Key) -> Result<Vec<u8>, &'static str> {
    let (contents, checksum) = bytes.split_last_chunk::<32>().ok_or("is damaged")?;
    let mut rest = contents
        .strip_prefix(MAGIC)
        .filter(|_| Sha256::digest(contents)[..] == checksum[..])
        .ok_or("is damaged")?;
    let missing: &[u8] = match u64::take(&mut rest) {
        Some(1) => &ADDED_TO_FORMAT_1,
        Some(FORMAT_VERSION) => &[],
        _ => return Err("is from a later version of this program"),
    };
    let record = [rest.strip_prefix(&key).ok_or("belongs to another run")?, missing].concat();
    Record::take(&mut &record[..]).ok_or("is damaged")?;
    Ok(record)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::support::signal::Signal;

    fn record() -> Record {
        let signal = Signal { start: 0.0, interval: 1.0, values: vec![1.0, 2.0] };
        Record {
            amplitudes: ndarray::Array2::default((2, 1)),
            echoes: vec![[signal.clone(), signal]],
            ..Record::default()
        }
    }

    #[test]
    fn a_file_of_format_1_opens_whole() {
        let bytes = include_bytes!("../../tests/it/stored/8d187c8669842f40ae638a76c8cb43f3.run");
        let stored = open(bytes, bytes[16..48].try_into().unwrap()).unwrap();
        let record = Record::take(&mut &stored[..]).unwrap();
        assert_eq!((record.steps, record.probe_records.len(), record.maps.len()), (300, 1, 1));
        assert_eq!(record.to_bytes(), stored);
    }

    #[test]
    fn a_file_of_format_2_opens_whole() {
        let bytes = include_bytes!("../../tests/it/stored/4697a840bab946e433b32ebfa3216179.run");
        let stored = open(bytes, bytes[16..48].try_into().unwrap()).unwrap();
        let record = Record::take(&mut &stored[..]).unwrap();
        assert_eq!((record.steps, record.truncation.len(), record.ringing.len()), (300, 3, 1));
        assert_eq!(record.to_bytes(), stored);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 3000, ..Default::default() })]

        #[test]
        fn every_change_to_a_file_is_noticed(place: prop::sample::Index, change in 1..=255u8, cut: bool) {
            let mut bytes = seal([7; 32], &record());
            prop_assert_eq!(open(&bytes, [7; 32]), Ok(record().to_bytes()));
            let place = place.index(bytes.len());
            if cut { bytes.truncate(place) } else { bytes[place] ^= change }
            prop_assert_eq!(open(&bytes, [7; 32]), Err("is damaged"));
        }

        #[test]
        fn no_bytes_upset_the_reader(words in prop::collection::vec(prop_oneof![0..4u64, any::<u64>()], 0..40)) {
            let bytes = &words.to_bytes()[8..];
            let mut rest = bytes;
            if let Some(record) = Record::take(&mut rest) {
                prop_assert_eq!(&record.to_bytes()[..], &bytes[..bytes.len() - rest.len()]);
            }
        }
    }
}
