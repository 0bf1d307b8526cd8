//! What every other folder may use. Nothing here knows of fields or grids.
pub(crate) mod codec;
pub(crate) mod dft;
pub(crate) mod error;
pub(crate) mod extrapolation;
pub(crate) mod files;
pub(crate) mod heap;
pub(crate) mod interpolation;
pub(crate) mod launcher;
pub(crate) mod memory;
pub(crate) mod rational;
pub(crate) mod signal;
pub(crate) mod state;
pub(crate) mod suggest;
pub(crate) mod text;
pub(crate) mod units;
