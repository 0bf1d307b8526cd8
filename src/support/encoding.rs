//! Values as MessagePack: to be stored, sent to another process, or hashed.

use serde::Serialize;
use serde::de::DeserializeOwned;

/// The bytes of `value`. Fields go by name, so that old files still open when a type gains one with a default.
pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    rmp_serde::to_vec_named(value).expect("memory takes any value")
}

/// The value that [`encode`] made these `bytes` of, unless they end too soon or make no sense.
pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    rmp_serde::from_slice(bytes).ok()
}
