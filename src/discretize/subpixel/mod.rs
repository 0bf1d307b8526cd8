//! Subpixel averaging: one effective medium for a cell that holds several materials.
pub(super) mod fractions;
pub(super) mod mixing;
