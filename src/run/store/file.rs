//! The `.run` file, as `docs/stored-runs.md` describes it. Files of every released format must keep opening.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::{Key, legacy};
use crate::monitors::Record;
use crate::run::description::{Description, Legend};
use crate::support::encoding::{decode, encode};
use crate::support::error::{Error, Result};
use crate::support::system::files;

const MAGIC: &[u8; 8] = b"FDTD-RUN";
const FORMAT_VERSION: u64 = 3;
/// Raised when a correction changes what a run gives for the same inputs, so that old runs lapse.
pub(crate) const NUMERICS_VERSION: u64 = 4;

/// The contents of a file.
pub(crate) struct Stored {
    pub key: Key,
    pub record: Record,
    /// What the numbers of the record are of. Format 1 does not say.
    pub meaning: Option<(Description, Legend)>,
}

/// Why a file cannot be opened.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Fault {
    Foreign,
    Damaged,
    Later,
}

pub(crate) fn load(path: &Path) -> Result<Stored> {
    let bytes = files::read(path).map_err(|error| error.reading(path))?;
    open(&bytes).map_err(|fault| {
        let words = match fault {
            Fault::Foreign => "is damaged, or is no stored run",
            Fault::Damaged => "is damaged",
            Fault::Later => "is from a later version of this program",
        };
        Error::new(format!("`{}` {words}", path.display()))
    })
}

/// The bytes of a file, which [`open`] undoes.
pub(super) fn seal(key: Key, record: &Record, meaning: &(Description, Legend)) -> Vec<u8> {
    let [format, numerics] = [FORMAT_VERSION, NUMERICS_VERSION].map(u64::to_le_bytes);
    let mut bytes = [&MAGIC[..], &format, &key, &numerics, &encode(&(meaning, record))].concat();
    bytes.extend(Sha256::digest(&bytes));
    bytes
}

pub(super) fn open(bytes: &[u8]) -> std::result::Result<Stored, Fault> {
    let rest = bytes.strip_prefix(MAGIC).ok_or(Fault::Foreign)?;
    let (rest, checksum) = rest.split_last_chunk::<32>().ok_or(Fault::Damaged)?;
    if Sha256::digest(&bytes[..bytes.len() - 32])[..] != checksum[..] {
        return Err(Fault::Damaged);
    }
    let (&format, rest) = rest.split_first_chunk().ok_or(Fault::Damaged)?;
    let (&key, rest) = rest.split_first_chunk().ok_or(Fault::Damaged)?;
    let after_numerics = rest.get(size_of::<u64>()..).unwrap_or_default();
    let described = |(meaning, record)| Stored { key, record, meaning: Some(meaning) };
    let stored = match u64::from_le_bytes(format) {
        1 => legacy::format_1(rest).map(|record| Stored { key, record, meaning: None }),
        2 => legacy::format_2(after_numerics).map(described),
        FORMAT_VERSION => decode(after_numerics).map(described),
        _ => return Err(Fault::Later),
    };
    stored.ok_or(Fault::Damaged)
}

/// Whether a file begins as one of another release does.
pub(super) fn is_outdated(path: &Path) -> bool {
    let mut words = [[0; 8]; 7];
    let read = File::open(path).and_then(|mut file| file.read_exact(words.as_flattened_mut()));
    let [magic, format, .., numerics] = words;
    let versions = [format, numerics].map(u64::from_le_bytes);
    read.is_ok() && magic == *MAGIC && versions != [FORMAT_VERSION, NUMERICS_VERSION]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const FILES: [&[u8]; 2] = [
        include_bytes!("../../../tests/it/stored/format_2.run"),
        include_bytes!("../../../tests/it/stored/format_3.run"),
    ];

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 1000, ..Default::default() })]

        #[test]
        fn every_change_to_a_file_is_noticed(file in 0..2usize, place: prop::sample::Index, change in 1..=255u8, cut: bool) {
            let mut bytes = FILES[file].to_vec();
            let place = place.index(bytes.len());
            if cut { bytes.truncate(place) } else { bytes[place] ^= change }
            prop_assert!(matches!(open(&bytes), Err(Fault::Damaged | Fault::Foreign)));
        }

        #[test]
        fn contents_that_end_early_are_refused_whatever_their_checksum(file in 0..2usize, place: prop::sample::Index) {
            let mut bytes = FILES[file][..MAGIC.len() + place.index(FILES[file].len() - 40)].to_vec();
            bytes.extend(Sha256::digest(&bytes));
            prop_assert!(matches!(open(&bytes), Err(Fault::Damaged)));
        }
    }
}
