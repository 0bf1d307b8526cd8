//! What a boundary asks of the grid, and what it is told of it.

use serde::Serialize;

use crate::grid::Wrap;

/// What a boundary asks of the grid.
pub(crate) struct Needs {
    /// The cells that it adds outside the problem space, on each side.
    pub layer: usize,
    /// The planes that it adds beyond those, at the high end of each axis.
    pub last_planes: usize,
    /// The free cells around an object: at least so many, and at least this share of its length.
    pub padding: (f64, f64),
    /// The free cells below which it may spoil the answer.
    pub safe_padding: f64,
    /// Whether it works on graded cells, and is alike on both sides of a mirror plane.
    pub is_versatile: bool,
    /// What to do if a run diverges.
    pub remedy: &'static str,
}

/// Where the grid ends.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Border {
    /// By axis: the cells of the absorbing layers at the low and the high end.
    pub layers: [[usize; 2]; 3],
    /// How the rows repeat along x and y, if they do.
    pub wrap: Option<Wrap>,
}

/// The scales of the waves that must be absorbed in one run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WaveScales {
    pub highest_frequency: f64,
    /// The time that a wave needs to cross the object and come back.
    pub round_trip: f64,
    /// The refractive index of what the bottom of the grid lies in.
    pub bottom_index: f64,
}
