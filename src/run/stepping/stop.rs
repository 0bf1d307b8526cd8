//! The stop criterion: decides when a run ends, and notices when it grows instead of dying away.

use std::f64::consts::TAU;

use glam::Vec3Swizzles;
use ndarray::ArrayView2;

use super::setup::{Excitation, Setup};
use crate::analysis::{Resonance, Ringing, TruncationTest, Verdict, Watched};
use crate::discretize::Plan;
use crate::grid::Component;
use crate::monitors::{BLUR, HuygensBox};
use crate::parallel::Communicator;
use crate::scene::{Boundary, Direction};
use crate::support::error::{Error, Result, Subject};
use crate::support::numerics::dft::{Tail, Taper};
use crate::support::state::state_struct;
use crate::support::units::C0;

/// A run gives up after this many times the steps that the first echo needs.
const PATIENCE: usize = 100;
/// A scattered field this many times the incident one can only come from an instability.
const DIVERGED: f32 = 1e6;
/// So can one that exceeds the first echo by this factor, when the pulse has long passed.
const REGROWN: f32 = 10.0;

/// The truncation error that is small beside the grid's own: this share of (kΔ)², within these limits.
const TOLERANCE: f64 = 0.2;
const TOLERANCE_LIMITS: (f64, f64) = (0.002, 0.02);
/// A job of fewer cell updates than this is over in about a second. It settles further, in proportion.
const QUICK_JOB: f64 = 1e9;

/// The change of a periodic cell's fields at which it has settled, for a wave along z.
const PERIOD_TOLERANCE: f64 = 5e-4;
/// The patience with a cell that cannot settle.
const ONSET_PATIENCE: usize = 10;

pub(super) struct StopCriterion {
    /// The last step, once it is known.
    end: Option<usize>,
    /// That of the running DFTs, in steps.
    pub tail: Tail,
    /// The steps in a frame, and the frames that the running DFTs hold back.
    pub every: usize,
    delay: usize,
    echo_steps: usize,
    next_check: usize,
    test: TruncationTest,
    /// The most steps.
    patience: usize,
    /// That of a quick job and of a long one, and the cell updates in one step of all its incidences.
    tolerances: (f64, f64),
    work: f64,
    dt: f64,
    /// That of the check that set the end, if one did.
    pub verdict: Option<Verdict>,
    /// The strongest field of the first echo.
    echo_peak: f32,
    /// What it is measured in: about the strongest field that the source could make by itself.
    unit: f32,
    boundary: Boundary,
}

state_struct!(StopCriterion { end, tail, next_check, test, verdict, echo_peak });

/// The change of an answer, as a share of it, at which a run on the grid of `plan` has settled.
pub(super) fn tolerance(plan: &Plan) -> f64 {
    let fewest = plan.cells_per_wavelength().map(|it| it.1).fold(f64::MAX, f64::min);
    (TOLERANCE * (TAU / fewest).powi(2)).clamp(TOLERANCE_LIMITS.0, TOLERANCE_LIMITS.1)
}

/// The resonant poles of all materials.
fn lines(plan: &Plan) -> Vec<Resonance> {
    let responses = plan
        .materials
        .iter()
        .flat_map(|material| Component::all().map(|it| material.response(it.field, it.axis)));
    let poles = responses
        .flatten()
        .flat_map(|response| &response.poles)
        .filter(|pole| pole.inertia > 0.0 && pole.rest > 0.0);
    poles
        .map(|pole| Resonance {
            frequency: (pole.rest / pole.inertia).sqrt() / TAU,
            q: (pole.rest * pole.inertia).sqrt() / pole.damping,
        })
        .collect()
}

impl StopCriterion {
    /// Unless its length is fixed, the run lasts at least `wanted` steps.
    pub fn new(setup: &Setup, excitation: Excitation, wanted: usize) -> Self {
        let (plan, HuygensBox { reach, every, interval, .. }) =
            (setup.plan, &setup.far_field.huygens);
        let lag = (setup.extrapolates && setup.steps.is_none())
            .then_some(BLUR + (2.0 * reach.length() / (C0 * interval)) as usize);
        let test = TruncationTest::new(
            plan.round_trip,
            (8.0 * reach.dot(reach.yzx()), reach.length()),
            lag,
            lines(plan),
        );
        Self {
            delay: setup.delay(),
            next_check: plan.first_echo_steps().max(wanted).next_multiple_of(*every),
            tolerances: match excitation {
                Excitation::Wave(_) => (TOLERANCE_LIMITS.0, tolerance(plan)),
                Excitation::Currents(_) => (TOLERANCE_LIMITS.0, TOLERANCE_LIMITS.0),
            },
            unit: match excitation {
                Excitation::Wave(_) => 1.0,
                Excitation::Currents(impressed) => {
                    impressed.iter().map(|it| it.1.abs() as f32).sum::<f32>()
                        * (plan.pulse.duration / plan.grid.dt) as f32
                }
            },
            work: (plan.cell_count() * setup.incidences) as f64,
            ..Self::of(plan, setup.steps, *every, test)
        }
    }

    /// For a periodic cell that is lit `from` a direction. The flatter that is, the weaker the tangential fields that tell the waves apart.
    pub fn of_period(plan: &Plan, from: Direction, steps: Option<usize>, can_settle: bool) -> Self {
        let (size, tolerance) = (plan.object.size(), PERIOD_TOLERANCE * from.basis()[0].z.abs());
        let test = TruncationTest::new(
            plan.round_trip,
            (size.x * size.y, f64::INFINITY),
            steps.is_none().then_some(BLUR),
            lines(plan),
        );
        Self {
            tolerances: (tolerance, tolerance),
            patience: plan.first_echo_steps() * if can_settle { PATIENCE } else { ONSET_PATIENCE },
            ..Self::of(plan, steps, plan.frame_steps(), test)
        }
    }

    /// For a run that keeps all its frames, which come `every` so many steps.
    fn of(plan: &Plan, end: Option<usize>, every: usize, test: TruncationTest) -> Self {
        let echo_steps = plan.first_echo_steps();
        Self {
            tail: end.map_or(Taper::NONE, Taper::of_record).into(),
            delay: usize::MAX,
            next_check: echo_steps.next_multiple_of(every),
            patience: PATIENCE * echo_steps,
            dt: plan.grid.dt,
            verdict: None,
            echo_peak: 1e-3,
            unit: 1.0,
            tolerances: TOLERANCE_LIMITS,
            work: 0.0,
            boundary: plan.boundary,
            every,
            end,
            echo_steps,
            test,
        }
    }

    /// The best guess at the length of the run.
    pub fn expected(&self) -> usize {
        self.end.unwrap_or(self.next_check)
    }

    pub fn is_due(&self, steps: usize) -> bool {
        self.end.is_none() && steps >= self.next_check
    }

    /// Sets the end if the `watched` records have settled. The root process decides.
    pub fn check(
        &mut self,
        steps: usize,
        watched: &[Watched],
        ringing: &Ringing,
        communicator: Communicator,
    ) {
        let share = (self.work * steps as f64 / QUICK_JOB).min(1.0);
        let tolerance = (share * self.tolerances.1).max(self.tolerances.0);
        let verdict = self.test.judge(steps as f64 * self.dt, tolerance, watched, ringing);

        let residual = communicator.agree(verdict.residual);
        self.next_check =
            (steps + 1 + steps / if residual < 10.0 { 16 } else { 8 }).next_multiple_of(self.every);
        if residual <= 1.0 || steps >= self.patience {
            let frames = verdict
                .extrapolator
                .as_ref()
                .map_or((Taper::SHARE * (steps / self.every) as f64).ceil() as usize, |it| {
                    it.order()
                });
            let end = steps
                + communicator.agree(frames.saturating_sub(self.delay) as f64) as usize
                    * self.every;
            self.tail = Tail {
                taper: Taper { end: end as f64, length: (frames * self.every) as f64 },
                extrapolator: verdict.extrapolator.clone(),
            };
            (self.end, self.verdict) = (Some(end), Some(verdict));
        }
    }

    /// The verdict on a run of a fixed length.
    pub fn judge_cut_off(
        &mut self,
        steps: usize,
        watched: &[Watched],
        ringing: &Ringing,
    ) -> Verdict {
        let verdict = self.test.judge(steps as f64 * self.dt, self.tolerances.1, watched, ringing);
        Verdict {
            residual: if steps < self.echo_steps { f64::INFINITY } else { verdict.residual },
            ..verdict
        }
    }

    /// Fails if the latest `frames` of the Huygens box show an instability.
    pub fn check_growth(
        &mut self,
        frames: ArrayView2<f32>,
        steps: usize,
        communicator: Communicator,
    ) -> Result<()> {
        // Magnitudes order as their bits do, and NaN lies above them all.
        let own = frames.fold(0, |most, value| value.abs().to_bits().max(most));
        let most = communicator.all_gather(own).into_iter().max().unwrap_or(own);
        let strongest = f32::from_bits(most) / self.unit;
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
