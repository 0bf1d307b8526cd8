//! What a run records: the near-to-far-field transform (NTFF), probes and field maps.
//!
//! Each monitor names the values that it wants in a `Sampler`, and folds the frames that the solver
//! returns into its own result.
mod far_field;
mod field_map;
mod huygens;
mod ntff_frequency;
mod ntff_time;
mod probe;

pub(crate) use far_field::FarFieldMonitor;
pub(crate) use field_map::{MapMonitor, check_map, map_memory};
pub(crate) use huygens::HuygensBox;
pub(crate) use probe::ProbeMonitor;
