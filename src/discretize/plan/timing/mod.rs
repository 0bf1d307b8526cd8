//! The time step and the pulse.

pub(super) mod band;
pub(super) mod cfl;
pub(super) mod crossing;
pub(super) mod dispersion;
pub(super) mod pulse;
