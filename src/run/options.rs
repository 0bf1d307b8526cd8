//! What is asked of a solution.

use crate::scene::Polarization;

/// How a scene is to be solved.
#[derive(Clone, Debug)]
pub(crate) struct RunOptions {
    /// The exact number of steps, above zero. By default a run goes on until it has settled.
    pub steps: Option<usize>,
    /// Whether the far field is wanted, or only the probes.
    pub far_field: bool,
    pub cross_sections: bool,
    /// Whether other grids are solved, to tell how wrong the first may be.
    pub estimate_error: bool,
    /// The estimate to refine the grid down to.
    pub tolerance_db: Option<f64>,
    /// Backscatter over many directions, in place of the scene's own wave and directions.
    pub sweep: Option<Sweep>,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            steps: None,
            far_field: true,
            cross_sections: false,
            estimate_error: false,
            tolerance_db: None,
            sweep: None,
        }
    }
}

/// The directions and polarizations of a sweep. Every θ goes with every φ.
#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    pub thetas: Vec<f64>,
    pub phis: Vec<f64>,
    pub polarizations: Vec<Polarization>,
}
