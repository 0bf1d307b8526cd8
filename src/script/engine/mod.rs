//! The Rhai engine, set up with sound arithmetic, imports and every binding.
mod imports;
pub(super) mod interpreter;
pub(super) mod transcript;
mod units;
pub(super) mod vocabulary;
