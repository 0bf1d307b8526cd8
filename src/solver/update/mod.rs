//! The update equations: the curl in vacuum, and then what matter adds to it.
mod ade;
pub(super) mod coefficients;
pub(super) mod curl;
pub(super) mod links;
pub(super) mod shielding;
