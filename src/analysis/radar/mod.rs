//! What is made of an echo in open space, and the exact one of a sphere.

pub(super) mod angle_nodes;
pub(super) mod cross_sections;
pub(super) mod imaging;
pub(super) mod mie;
pub(super) mod polarimetry;
pub(super) mod rcs;
pub(super) mod traces;
