//! How a script calls into Rust: signatures, arguments, limits and shared state.
pub(super) mod arithmetic;
pub(super) mod binding;
pub(super) mod call;
mod callback;
pub(super) mod comparison;
pub(super) mod convert;
pub(super) mod limits;
pub(super) mod parameters;
pub(super) mod searching;
pub(super) mod signature;
pub(super) mod state;
