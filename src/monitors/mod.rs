//! What a run records: the near-to-far-field transform (NTFF), diffraction orders, probes and field maps.
//!
//! Each monitor names the values that it wants in a `Sampler`, and folds the frames that the solver
//! returns into its own result.
mod far_field;
mod field_map;
mod floquet;
mod huygens;
mod lattice;
mod ntff_frequency;
mod ntff_ground;
mod ntff_time;
mod probe;
mod ringing;

pub(crate) use far_field::{FarFieldMonitor, FarFieldRequest};
pub(crate) use field_map::{MapMonitor, check_map, map_memory, map_values};
pub(crate) use floquet::FloquetMonitor;
pub(crate) use huygens::HuygensBox;
pub(crate) use ntff_time::BLUR;
pub(crate) use probe::ProbeMonitor;
pub(crate) use ringing::{MOST_FRAMES, RingingMonitor, RingingPoints};
