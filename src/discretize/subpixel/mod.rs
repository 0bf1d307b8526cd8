//! Subpixel averaging: one effective medium for a cell that holds several materials.

mod bundle;
mod coating;
mod fractions;
mod interfaces;
mod joints;
mod mixing;
mod moments;
mod normal_flux;
mod tally;

pub(super) use coating::beside_metal;
pub(super) use fractions::FillFractions;
pub(super) use interfaces::{Interfaces, Mixture};
pub(super) use joints::near_joint;
pub(super) use mixing::Blend;
pub(super) use normal_flux::{NormalFlux, elements, poor_layers};
