//! The update equations: the curl in vacuum, and then what matter adds to it.
mod ade;
pub(super) mod builder;
pub(super) mod coefficients;
pub(super) mod courant;
pub(super) mod curl;
mod extras;
pub(super) mod filling;
pub(super) mod links;
pub(super) mod plane;
pub(super) mod shielding;
