//! Post-processing of recorded values. Nothing here steps a field.
mod antenna;
mod field_map;
mod layers;
mod phasors;
mod probe_record;
mod quadrature;
mod radar;
mod ringing;
mod truncation;

pub(crate) use antenna::{Antenna, Feeding, Gain};
pub(crate) use field_map::{FieldMap, MapFrames, magnitude};
pub(crate) use layers::band::Band;
pub(crate) use layers::diffraction::{
    Diffraction, LeavingWaves, Order, is_at_onset, leaving_waves,
};
pub(crate) use layers::fresnel::{Reflection, fresnel};
pub(crate) use phasors::{ZERO_DB, level, phase};
pub(crate) use probe_record::ProbeRecord;
pub(crate) use quadrature::Quadrature;
pub(crate) use radar::angle_nodes::AngleNodes;
pub(crate) use radar::cross_sections::{CrossSections, imbalance};
pub use radar::imaging::Window;
pub(crate) use radar::imaging::{Image, Profile, isar_images, range_profiles};
pub(crate) use radar::mie::mie;
pub(crate) use radar::polarimetry::{CHANNELS, Matrix, matrices};
pub use radar::rcs::Scattering;
pub(crate) use radar::rcs::{Pattern, Rcs, dbsm};
pub(crate) use radar::traces::{FarField, Trace, aliasing};
pub(crate) use ringing::{Resonance, Ringing, resonances};
pub(crate) use truncation::{Aperture, History, TruncationTest, Verdict, Watched, WatchedKind};
