//! Post-processing of recorded values. Nothing here steps a field.
mod angle_nodes;
mod cross_sections;
mod field_map;
mod fresnel;
mod imaging;
mod mie;
mod polarimetry;
mod probe_record;
mod rcs;
mod ringing;
mod traces;
mod truncation;

pub(crate) use angle_nodes::AngleNodes;
pub(crate) use cross_sections::{CrossSections, Quadrature, imbalance};
pub(crate) use field_map::{FieldMap, MapFrames, magnitude};
pub(crate) use fresnel::{Reflection, fresnel};
pub(crate) use imaging::{Image, Profile, Window, isar_images, range_profiles};
pub(crate) use mie::mie;
pub(crate) use polarimetry::{CHANNELS, Matrix, matrices};
pub(crate) use probe_record::ProbeRecord;
pub use rcs::Scattering;
pub(crate) use rcs::{Pattern, Rcs, ZERO_DB};
pub(crate) use ringing::{Resonance, Ringing, resonances};
pub(crate) use traces::{FarField, Trace};
pub(crate) use truncation::{TruncationTest, Verdict, Watched, WatchedKind};
