//! The sizes that the cells should have, and the planes of nodes that give them.

pub(super) mod details;
pub(super) mod grading;
pub(super) mod levels;
pub(super) mod resolution;
pub(super) mod space;
pub(super) mod waves;
