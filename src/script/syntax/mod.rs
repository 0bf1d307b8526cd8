//! From text to syntax trees: sources, tokens, and what a script declares.
pub(super) mod compiler;
pub(super) mod declared;
mod dropped;
mod endless;
pub(super) mod entry;
mod receivers;
pub(super) mod session;
mod slips;
pub(super) mod source;
pub(super) mod tokens;
