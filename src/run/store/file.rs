//! The `.run` file, as `docs/stored-runs.md` describes it. Files of every released version must keep opening.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::Key;
use crate::run::description::{Description, Legend};
use crate::run::record::Record;
use crate::support::codec::Codec;
use crate::support::error::{Error, Result};
use crate::support::system::files;

const MAGIC: &[u8; 8] = b"FDTD-RUN";
const FORMAT_VERSION: u64 = 2;
/// Raised when a correction changes what a run gives for the same grid, so that old runs lapse.
pub(crate) const NUMERICS_VERSION: u64 = 3;
/// Format 2 adds a number and two lists to a record. This is how they look when they are empty.
const ADDED_TO_FORMAT_1: [u8; 24] = [0; 24];

/// The contents of a file.
pub(crate) struct Stored {
    pub key: Key,
    pub record: Record,
    /// Format 1 has none.
    pub meaning: Option<(Description, Legend)>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Fault {
    Foreign,
    Damaged,
    Later,
}

impl Fault {
    pub fn words(&self) -> &'static str {
        match self {
            Self::Foreign => "is damaged, or is no stored run",
            Self::Damaged => "is damaged",
            Self::Later => "is from a later version of this program",
        }
    }
}

pub(crate) fn load(path: &Path) -> Result<Stored> {
    let name = path.display();
    let bytes = files::read(path).map_err(|error| error.reading(path))?;
    open(&bytes).map_err(|fault| Error::new(format!("`{name}` {}", fault.words())))
}

/// The bytes of a file, which [`open`] undoes.
pub(super) fn seal(key: Key, record: &Record, meaning: &(Description, Legend)) -> Vec<u8> {
    let mut bytes =
        [&MAGIC[..], &FORMAT_VERSION.to_bytes(), &key, &NUMERICS_VERSION.to_bytes()].concat();
    meaning.put(&mut bytes);
    record.put(&mut bytes);
    bytes.extend(Sha256::digest(&bytes));
    bytes
}

pub(super) fn open(bytes: &[u8]) -> std::result::Result<Stored, Fault> {
    let rest = bytes.strip_prefix(MAGIC).ok_or(Fault::Foreign)?;
    let (mut rest, checksum) = rest.split_last_chunk::<32>().ok_or(Fault::Damaged)?;
    if Sha256::digest(&bytes[..bytes.len() - 32])[..] != checksum[..] {
        return Err(Fault::Damaged);
    }
    let (version, key) = <(u64, Key)>::take(&mut rest).ok_or(Fault::Damaged)?;
    let stored =
        match version {
            1 => Record::take(&mut &[rest, &ADDED_TO_FORMAT_1].concat()[..]).map(|record| Stored {
                key,
                record,
                meaning: None,
            }),
            FORMAT_VERSION => Codec::take(&mut rest).map(|(_, (meaning, record)): (u64, _)| {
                Stored { key, record, meaning: Some(meaning) }
            }),
            _ => return Err(Fault::Later),
        };
    stored.ok_or(Fault::Damaged)
}

/// Whether a file begins as one of another release does.
pub(super) fn is_outdated(path: &Path) -> bool {
    let mut head = [0; 56];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut head));
    let versions =
        head.strip_prefix(MAGIC).and_then(|mut rest| <(u64, (Key, u64))>::take(&mut rest));
    read.is_ok()
        && versions.is_some_and(|(format, (_, numerics))| {
            (format, numerics) != (FORMAT_VERSION, NUMERICS_VERSION)
        })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const SECOND: &[u8] = include_bytes!("../../../tests/it/stored/format_2.run");

    #[test]
    fn files_of_both_formats_open_whole() {
        let first = include_bytes!("../../../tests/it/stored/8d187c8669842f40ae638a76c8cb43f3.run");
        assert!(open(first).unwrap().record.to_bytes().starts_with(&first[48..first.len() - 32]));
        let Stored { record, meaning, .. } = open(SECOND).unwrap();
        assert!((meaning.unwrap(), record).to_bytes() == SECOND[56..SECOND.len() - 32]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 1000, ..Default::default() })]

        #[test]
        fn every_change_to_a_file_is_noticed(place: prop::sample::Index, change in 1..=255u8, cut: bool) {
            let (mut bytes, place) = (SECOND.to_vec(), place.index(SECOND.len()));
            if cut { bytes.truncate(place) } else { bytes[place] ^= change }
            prop_assert!(matches!(open(&bytes), Err(Fault::Damaged | Fault::Foreign)));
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
