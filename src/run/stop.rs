//! The stop rule: decides when a run ends, and notices when it grows instead of dying away.

use std::f64::consts::TAU;

use ndarray::ArrayView2;
use serde::{Deserialize, Serialize};

use crate::analysis::{History, Resonance, TruncationTest, Verdict};
use crate::discretize::Timing;
use crate::grid::Component;
use crate::material::{Material, Pole};
use crate::monitors::Evidence;
use crate::solver::Operator;
use crate::support::error::{Error, Result, Subject};
use crate::support::numerics::dft::{Tail, Taper};

/// A run gives up after this many times the steps that the first echo needs.
const PATIENCE: usize = 100;
/// The same for a run none of whose frequencies can settle.
const ONSET_PATIENCE: usize = 10;
/// A scattered field this many times the incident one can only come from an instability.
const DIVERGED: f32 = 1e6;
/// So can one that exceeds the first echo by this factor, when the pulse has long passed.
const REGROWN: f32 = 10.0;
/// The truncation error that is small beside the grid's own: this share of (kΔ)², within these limits.
const TOLERANCE: f64 = 0.2;
pub(super) const FINEST_TOLERANCE: f64 = 0.002;
const COARSEST_TOLERANCE: f64 = 0.02;
/// A job of fewer cell updates than this is over in about a second. It settles further, in proportion.
const QUICK_JOB: f64 = 1e9;

/// What is fixed in deciding when one run ends.
pub(super) struct StopRule<'a> {
    /// The exact number of steps, if the user gave one.
    pub steps: Option<usize>,
    /// Otherwise the run lasts at least so many.
    pub least_steps: usize,
    /// Whether any of the frequencies can settle at all.
    pub can_settle: bool,
    /// The steps in a frame, and the frames that the running DFTs hold back.
    pub every: usize,
    pub delay: usize,
    pub timing: &'a Timing,
    pub test: TruncationTest<'a>,
    /// The change of an answer at which it has settled, in a quick job and in a long one.
    pub tolerances: (f64, f64),
    /// The cell updates in one step of all the runs of the job.
    pub work: f64,
    /// About the strongest field that the source could make by itself.
    pub strength: f32,
    pub operator: &'a Operator,
}

/// How far the decision has come.
#[derive(Serialize, Deserialize)]
pub(super) struct Progress {
    /// The last step, once it is known.
    end: Option<usize>,
    /// How the running DFTs end, in steps.
    pub tail: Tail,
    next_check: usize,
    history: History,
    /// What the check that set the end found, if one did.
    verdict: Option<Verdict>,
    /// The strongest field of the first echo, as a multiple of the source's.
    echo_peak: f32,
}

impl Progress {
    /// The best guess at the length of the run.
    pub fn expected(&self) -> usize {
        self.end.unwrap_or(self.next_check)
    }

    /// Whether the run should be checked after so many `steps`.
    pub fn is_due(&self, steps: usize) -> bool {
        self.end.is_none() && steps >= self.next_check
    }
}

/// The change of an answer, as a share of it, at which a run has settled on a grid of so many `cells` per wavelength.
pub(super) fn grid_tolerance(cells: f64) -> f64 {
    (TOLERANCE * (TAU / cells).powi(2)).clamp(FINEST_TOLERANCE, COARSEST_TOLERANCE)
}

/// The resonant poles of all `materials`.
pub(super) fn resonant_lines(materials: &[Material]) -> Vec<Resonance> {
    let responses = materials
        .iter()
        .flat_map(|material| Component::all().map(|it| material.response(it.field, it.axis)));
    let poles = responses.flatten().flat_map(|response| &response.poles);
    let line = |pole: &Pole| Resonance {
        frequency: (pole.rest / pole.inertia).sqrt() / TAU,
        q: (pole.rest * pole.inertia).sqrt() / pole.damping,
    };
    poles.filter(|pole| pole.inertia > 0.0 && pole.rest > 0.0).map(line).collect()
}

impl StopRule<'_> {
    pub fn start(&self) -> Progress {
        Progress {
            end: self.steps,
            tail: self.steps.map_or(Taper::NONE, Taper::of_record).into(),
            next_check: self
                .timing
                .first_echo_steps()
                .max(self.least_steps)
                .next_multiple_of(self.every),
            history: History::default(),
            verdict: None,
            echo_peak: 1e-3,
        }
    }

    /// Sets the end if the `evidence` has settled after so many `steps`. The root process decides.
    pub fn check(&self, progress: &mut Progress, steps: usize, evidence: &Evidence) {
        let (every, communicator) = (self.every, self.operator.communicator());
        let share = (self.work * steps as f64 / QUICK_JOB).min(1.0);
        let tolerance = (share * self.tolerances.1).max(self.tolerances.0);
        let verdict = self.judge(progress, steps, tolerance, evidence);
        let residual = communicator.agree(verdict.residual);
        progress.next_check =
            (steps + 1 + steps / if residual < 10.0 { 16 } else { 8 }).next_multiple_of(every);
        let patience = if self.can_settle { PATIENCE } else { ONSET_PATIENCE };
        if residual <= 1.0 || steps >= patience * self.timing.first_echo_steps() {
            let tapered = (Taper::SHARE * (steps / every) as f64).ceil() as usize;
            let frames = verdict.extrapolator.as_ref().map_or(tapered, |it| it.order());
            let end = steps
                + communicator.agree(frames.saturating_sub(self.delay) as f64) as usize * every;
            let taper = Taper { end: end as f64, length: (frames * every) as f64 };
            progress.tail = Tail { taper, extrapolator: verdict.extrapolator.clone() };
            progress.end = Some(end);
            progress.verdict = Some(verdict);
        }
    }

    /// The verdict on a run that is over. If its length was fixed, it is judged only now, by the `evidence`.
    pub fn verdict<'e>(
        &self,
        progress: &mut Progress,
        steps: usize,
        evidence: impl FnOnce() -> Evidence<'e>,
    ) -> Verdict {
        progress.verdict.take().unwrap_or_else(|| {
            let verdict = self.judge(progress, steps, self.tolerances.1, &evidence());
            let is_short = steps < self.timing.first_echo_steps();
            Verdict { residual: if is_short { f64::INFINITY } else { verdict.residual }, ..verdict }
        })
    }

    /// Fails if the latest `frames` of the outermost monitor show an instability.
    pub fn check_growth(
        &self,
        progress: &mut Progress,
        frames: ArrayView2<f32>,
        steps: usize,
    ) -> Result<()> {
        // Magnitudes order as their bits do, and NaN lies above them all.
        let own = frames.fold(0, |most, value| value.abs().to_bits().max(most));
        let most = self.operator.communicator().all_gather(own).into_iter().max().unwrap_or(own);
        let strongest = f32::from_bits(most) / self.strength;
        if steps <= 2 * self.timing.first_echo_steps() {
            progress.echo_peak = progress.echo_peak.max(strongest);
        }
        if strongest < DIVERGED.min(REGROWN * progress.echo_peak) {
            return Ok(());
        }
        let message =
            format!("the run diverged: by step {steps} the field was growing without bound");
        Err(Error::new(message)
            .hint(self.operator.boundary.needs().remedy)
            .about(Subject::Boundary))
    }

    fn judge(
        &self,
        progress: &mut Progress,
        steps: usize,
        tolerance: f64,
        evidence: &Evidence,
    ) -> Verdict {
        let time = steps as f64 * self.timing.dt;
        self.test.judge(
            &mut progress.history,
            time,
            tolerance,
            &evidence.watched,
            &evidence.ringing,
        )
    }
}
