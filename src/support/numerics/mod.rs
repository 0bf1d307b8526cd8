//! Signals, their spectra, and interpolation.

pub(crate) mod dft;
pub(crate) mod extrapolation;
pub(crate) mod interpolation;
pub(crate) mod lists;
pub(crate) mod rational;
pub(crate) mod signal;
