//! How rows are stored, vectorized, ordered and shared out. There is no physics here.
pub(super) mod fields;
pub(super) mod halo;
pub(super) mod lanes;
pub(super) mod machine;
pub(super) mod storage;
pub(super) mod tiling;
