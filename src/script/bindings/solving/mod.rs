//! The functions that solve a scene, and read the result.

pub(super) mod antennas;
pub(super) mod maps;
pub(super) mod periodic;
pub(super) mod radar;
pub(super) mod report;
pub(super) mod runs;
