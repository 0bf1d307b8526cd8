//! The stop criterion: decides when a run ends, and notices when it grows instead of dying away.

use ndarray::ArrayView2;

use super::setup::Setup;
use crate::scene::Boundary;
use crate::support::dft::Taper;
use crate::support::error::{Error, Result, Subject};

/// A run gives up after this many times the steps that the first echo needs.
const PATIENCE: usize = 100;
/// A scattered field this many times the incident one can only come from an instability.
const DIVERGED: f32 = 1e6;
/// So can one that exceeds the first echo by this factor, when the pulse has long passed.
const REGROWN: f32 = 10.0;

pub(super) struct StopCriterion {
    /// The last step, once it is known.
    end: Option<usize>,
    /// The taper of the running DFTs, in steps.
    pub taper: Taper,
    /// Whether the run must go on after it has settled, for that taper.
    needs_taper: bool,
    echo_steps: usize,
    next_check: usize,
    /// The residual at the check that set the end, if one did.
    pub residual: Option<f64>,
    /// The strongest field of the first echo.
    echo_peak: f32,
    boundary: Boundary,
}

impl StopCriterion {
    /// Unless its length is fixed, the run lasts at least `wanted` steps.
    pub fn new(setup: &Setup, wanted: usize) -> Self {
        let (end, echo_steps) = (setup.steps, setup.plan.first_echo_steps());
        Self {
            taper: end.map_or(Taper::NONE, Taper::of_record),
            needs_taper: !setup.in_time_domain || !setup.maps.is_empty(),
            next_check: echo_steps.max(wanted),
            residual: None,
            echo_peak: 1e-3,
            boundary: setup.plan.boundary,
            end,
            echo_steps,
        }
    }

    /// How many more steps may be taken after `steps`.
    pub fn left(&self, steps: usize) -> usize {
        self.end.map_or(usize::MAX, |end| end - steps)
    }

    /// The best guess at the length of the run.
    pub fn expected(&self) -> usize {
        self.end.unwrap_or(self.next_check)
    }

    /// Asks for the `residual` if a check is due, and sets the end if the answers have settled.
    pub fn check(&mut self, steps: usize, residual: impl FnOnce() -> f64) {
        if self.end.is_some() || steps < self.next_check {
            return;
        }
        let residual = residual();
        self.next_check = steps + steps / if residual < 10.0 { 16 } else { 8 };
        if residual <= 1.0 || steps >= PATIENCE * self.echo_steps {
            let length = if self.needs_taper { (Taper::SHARE * steps as f64).ceil() } else { 0.0 };
            self.taper = Taper { end: steps as f64 + length, length };
            self.end = Some(steps + length as usize);
            self.residual = Some(residual);
        }
    }

    /// Fails if the latest `frames` of the Huygens box show an instability.
    pub fn check_growth(&mut self, frames: ArrayView2<f32>, steps: usize) -> Result<()> {
        // Magnitudes order as their bits do, and NaN lies above them all.
        let bits = frames.as_slice().unwrap_or(&[]).iter().map(|value| value.abs().to_bits());
        let strongest = f32::from_bits(bits.max().unwrap_or(0));
        if steps <= 2 * self.echo_steps {
            self.echo_peak = self.echo_peak.max(strongest);
        }
        if strongest < DIVERGED.min(REGROWN * self.echo_peak) {
            return Ok(());
        }
        let error = Error::new(format!(
            "the run diverged: by step {steps} the field was growing without bound"
        ));
        Err(match self.boundary {
            Boundary::Mur { .. } => error.hint("a Mur boundary can turn unstable in a long run; use boundary(\"pml\"), or a wider border"),
            Boundary::Pml { .. } => error.hint("the PML may be too near a resonant body; raise padding"),
        }
        .about(Subject::Boundary))
    }
}
