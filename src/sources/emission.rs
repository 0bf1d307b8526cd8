//! What every source is given, and what it gives.

use super::incident::Incident;
use crate::discretize::{BareGround, Layout, Timing};
use crate::grid::{Sector, Value};
use crate::scene::Ground;
use crate::solver::Excitation;

/// The grid that a source acts on, and the pulse that it follows.
#[derive(Clone, Copy)]
pub(crate) struct Stage<'a> {
    pub layout: &'a Layout,
    pub timing: &'a Timing,
    pub sector: Sector,
    /// The ground, as it is and as the grid holds it.
    pub ground: Option<(&'a Ground, &'a BareGround)>,
    /// By feed: what a pulse of 1 adds to some values in a step.
    pub feeds: &'a [Vec<(Value, f64)>],
}

/// A source on the grid.
pub(crate) struct Emission<'a> {
    /// All that the solver knows of it.
    pub excitation: Excitation,
    /// All that the monitors know of it.
    pub incident: Incident<'a>,
    /// About the strongest field that it could make by itself, in V/m. Growth is measured against that.
    pub strength: f32,
    /// The change of an answer at which its run has settled, unless that is to suit the grid's own error.
    pub tolerance: Option<f64>,
}
