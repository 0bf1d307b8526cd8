//! Values as MessagePack: to be stored, sent to another process, or hashed.

use std::io::{self, Read, Write};

use bytemuck::Pod;
use serde::de::DeserializeOwned;
use serde::{Serialize, Serializer};
use sha2::{Digest, Sha256};

/// The bytes of `value`. Fields go by name, so that old files still open when a type gains one with a default.
pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes, value).expect("memory takes any value");
    bytes
}

/// Writes what [`encode`] gives. All streams share this one encoder, since each further one is slow to compile.
pub(crate) fn write(mut to: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    rmp_serde::encode::write_named(&mut to, value).map_err(io::Error::other)
}

/// Reads one value that [`write`] has written.
pub(crate) fn read<T: DeserializeOwned>(from: &mut dyn Read) -> io::Result<T> {
    rmp_serde::from_read(from).map_err(io::Error::other)
}

/// The value that [`encode`] made these `bytes` of, unless they end too soon or make no sense.
pub(crate) fn decode<T: DeserializeOwned>(mut bytes: &[u8]) -> Option<T> {
    read(&mut bytes).ok()
}

/// The SHA-256 hash of all that `value` holds.
pub(crate) fn digest(value: &impl Serialize) -> [u8; 32] {
    Sha256::digest(rmp_serde::to_vec(value).expect("memory takes any value")).into()
}

/// For `serialize_with`: a long list of plain numbers as it lies in memory, which is far quicker to hash.
pub(crate) fn as_bytes<T: Pod, S: Serializer>(items: &[T], to: S) -> Result<S::Ok, S::Error> {
    to.serialize_bytes(bytemuck::cast_slice(items))
}
