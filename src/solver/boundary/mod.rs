//! What absorbs the scattered wave at the outside of the grid.
pub(super) mod bloch;
pub(super) mod cpml;
pub(super) mod mur;
