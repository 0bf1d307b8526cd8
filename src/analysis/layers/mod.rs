//! Reflection and transmission: of periodic scenes, and exactly of flat layers.

pub(super) mod band;
pub(super) mod diffraction;
pub(super) mod fresnel;
