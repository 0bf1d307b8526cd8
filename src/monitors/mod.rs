//! What a run records: the near-to-far-field transform (NTFF), diffraction orders, probes and field maps.
//!
//! Each is a [`Monitor`](monitor::Monitor). It names the values that it wants in a `Sampler`, and folds the frames that the solver
//! returns into its part of the run's [`Record`].

mod far_field;
mod field_map;
mod floquet;
mod huygens;
mod lattice;
mod monitor;
mod ntff_frequency;
mod ntff_ground;
mod ntff_time;
mod placed_map;
mod probe;
mod record;
mod ringing;

pub(crate) use far_field::{FarFieldMonitor, FarFieldRequest};
pub(crate) use field_map::MapMonitor;
pub(crate) use floquet::FloquetMonitor;
pub(crate) use monitor::{Evidence, Frames, Judged, Recording, started};
pub(crate) use placed_map::PlacedMap;
pub(crate) use probe::ProbeMonitor;
pub(crate) use record::Record;
pub(crate) use ringing::{MOST_FRAMES, RingingMonitor, RingingPoints};
