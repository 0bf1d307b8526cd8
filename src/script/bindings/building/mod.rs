//! The functions that put a scene together, and show it.

pub(super) mod cells;
pub(super) mod grounds;
pub(super) mod materials;
pub(super) mod modelling;
pub(super) mod preview;
pub(super) mod probes;
pub(super) mod scene;
pub(super) mod shapes;
pub(super) mod wave;
