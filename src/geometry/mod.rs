//! Shapes: where something is.
//!
//! Every shape answers one question: which stretches of a given line lie inside it. Point tests,
//! boolean operations and the cutting of grid cells are all built on that.

mod bounds;
mod chain;
mod line;
mod mesh;
mod outline;
mod primitive;
mod rod;
mod shape;
mod spans;
mod stack;
mod tree;

pub(crate) use bounds::{Bounds, middle};
pub(crate) use chain::Chain;
pub(crate) use line::{GOLDEN_ANGLE, Line, is_forward};
pub(crate) use mesh::Triangle;
pub(crate) use rod::Rod;
pub use shape::Shape;
pub(crate) use shape::{Crease, Faceted, Faceter, Facets, Part};
pub(crate) use spans::Spans;
pub(crate) use stack::{Filled, Stack};
pub(crate) use tree::Tree;

#[cfg(test)]
mod tests;
