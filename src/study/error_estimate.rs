//! How far an answer can be trusted, from the same scene on other grids.
//!
//! If the error goes as Δ², and amplitudes a and b come from cells that differ by the ratio ρ, then
//! Richardson's estimate of the error of a is |a − b|/|ρ² − 1|. Much of the error depends on where edges
//! and surfaces happen to fall among the cells, and one other grid may agree by chance. So there are two,
//! shifted against the first, and the squares of their estimates are averaged. Amplitudes are compared
//! with their phase, since an error of phase in one echo is an error of level in a sum of several. Half
//! of the square shows in the level.

use num_complex::Complex64;

use super::answer::Answer;
use super::driver;
use super::solution::{Accuracy, Provenance, Solution};
use crate::analysis::{Antenna, Feeding, Rcs};
use crate::discretize::Plan;
use crate::material::{Field, Response};
use crate::run::{Observer, QuietObserver};
use crate::scene::{Problem, Structure, Waveform};
use crate::solver::Boundary;
use crate::support::error::{Error, Result, Subject, positive};
use crate::support::numerics::lists::lowest;
use crate::support::units::{C0, short, si};

/// The other grids: how much larger their cells are, and by what share of a cell they are shifted.
const OTHER_GRIDS: [(f64, [f64; 3]); 2] = [(1.35, [0.3, 0.5, 0.7]), (1.6, [0.6, 0.2, 0.4])];
/// They are finer instead, if they would have fewer cells than this in a wavelength.
const COARSEST: f64 = 6.0;
/// The share of the amplitude that the PML and the rounding of slivers leave in doubt, alike on every grid.
const COMMON: f64 = 0.002;
/// A tolerance applies to the values within this many dB of the largest.
const RANGE_DB: f64 = 30.0;
/// Refinement goes on only while the final run is expected to take fewer cell updates than this.
const BUDGET: f64 = 3e11;

/// Solves on the problem's own grid and on two others, and on finer ones as the `accuracy` demands.
pub(super) fn solve(
    problem: Problem,
    accuracy: Accuracy,
    observer: &dyn Observer,
) -> Result<Solution> {
    check(&problem, accuracy)?;
    let has_own_limits =
        problem.steps.is_some() || problem.structure.boundary != Boundary::default();
    let mut best = driver::solve(problem, observer)?;
    let mut others = Vec::new();
    for grid in OTHER_GRIDS {
        others.push(on_other_grid(&mut best, grid, observer)?);
    }
    let mut worst = best.compare_with(&others)?;

    while let Some(tolerance) = accuracy.tolerance_db.filter(|&tolerance| worst > tolerance) {
        let needed = (tolerance / worst).powf(1.0 / 1.5);
        let work = best.work_of_one_grid() / needed.powi(4);
        if work > BUDGET {
            best.doubt(vec![too_costly(&best, [worst, tolerance], needed, work)?], observer);
            break;
        }
        let ratio = (0.95 * needed).clamp(0.5, 1.0 / OTHER_GRIDS[0].0);
        let mut finer = driver::solve(regridded(best.provenance()?, ratio, [0.0; 3]), observer)?;
        finer.count_work_of(&best);
        // A grid that is about as fine as the new one would tell nothing of its error.
        let mut other = others.swap_remove(0);
        if other.coarsening() < best.coarsening() {
            other = on_other_grid(&mut finer, OTHER_GRIDS[1], observer)?;
        }
        others = vec![best, other];
        let finer_worst = finer.compare_with(&others)?;
        if has_own_limits && finer_worst >= worst {
            best = others.swap_remove(0);
            let warning = format!(
                "the estimated error is up to {} dB, above the tolerance of {tolerance} dB, and finer cells did not lessen it, so they \
         are not used; leave out `steps` and the call to boundary, which the finer grids keep",
                short(worst)
            );
            best.doubt(vec![warning], observer);
            break;
        }
        (best, worst) = (finer, finer_worst);
    }
    best.provenance.iter_mut().for_each(|provenance| provenance.accuracy = accuracy);
    Ok(best)
}

fn check(problem: &Problem, accuracy: Accuracy) -> Result<()> {
    accuracy.tolerance_db.map(|tolerance| positive("tolerance_db", tolerance)).transpose()?;
    if let Some(number) = problem.structure.bodies.iter().position(|body| body.shape().is_none()) {
        return Err(Error::new("an error estimate needs a second grid, but this body is built from the cells of the first")
            .hint("build it from shapes")
            .about(Subject::Body(number)));
    }
    if problem.outputs.omits_far_field {
        return Err(Error::new(
            "an error estimate is of the far field, which far_field: false leaves out",
        ));
    }
    Ok(())
}

/// The far field of `best` on one of the [`OTHER_GRIDS`], whose work it counts as its own. The boundary, the space, the pulse and
/// the length of the run are the default ones, so that a poor choice of those shows in the estimate too.
fn on_other_grid(
    best: &mut Solution,
    (ratio, shift): (f64, [f64; 3]),
    observer: &dyn Observer,
) -> Result<Solution> {
    let provenance @ Provenance { plan, .. } = best.provenance()?;
    let cells = C0 / (plan.timing.highest_frequency() * plan.layout.cell.max_element());
    let mut problem =
        regridded(provenance, if cells / ratio >= COARSEST { ratio } else { 1.0 / ratio }, shift);
    let Structure { grid, boundary, .. } = &mut problem.structure;
    (grid.padding, grid.nodes, grid.origin) = (None, None, None);
    *boundary = Boundary::default();
    let outputs = problem.outputs.far_field_alone();
    let plain = Problem { outputs, waveform: Waveform::Automatic, steps: None, ..problem };
    let other = driver::solve(plain, &QuietObserver(observer))?;
    best.count_work_of(&other);
    Ok(other)
}

/// The same problem on cells `ratio` times the size, which are moved back by the `shift`.
fn regridded(
    Provenance { problem, plan, .. }: &Provenance,
    ratio: f64,
    shift: [f64; 3],
) -> Problem {
    let mut problem = Problem { frequencies: plan.timing.frequencies.clone(), ..problem.clone() };
    let grid = &mut problem.structure.grid;
    grid.coarsening = Some(grid.coarsening.unwrap_or(1.0) * ratio);
    grid.shift = shift;
    // Whatever kept the first grid from being turned or graded may be left out of this one, which must still be like it.
    if grid.nodes.is_some() || plan.reasons.is_held {
        grid.align = Some(false);
    }
    if grid.nodes.is_some() || !plan.layout.boundary.needs().is_versatile {
        grid.graded = Some(false);
    }
    grid.nodes =
        grid.nodes.map(|nodes| nodes.map(|count| ((count - 1) as f64 / ratio).ceil() as usize + 1));
    problem
}

impl Solution {
    fn coarsening(&self) -> f64 {
        self.provenance
            .as_ref()
            .and_then(|provenance| provenance.problem.structure.grid.coarsening)
            .unwrap_or(1.0)
    }

    fn count_work_of(&mut self, other: &Self) {
        self.record.runs += other.record.runs;
        self.seconds += other.seconds;
    }

    /// About the cell updates of the runs on its own grid alone.
    fn work_of_one_grid(&self) -> f64 {
        (self.description.cells * self.record.steps * self.record.runs) as f64
            / (1 + OTHER_GRIDS.len()) as f64
    }

    /// By row: the two parts of the far field, the reflection of a periodic scene, or the roots of the gain of an antenna.
    fn amplitudes(&self) -> Vec<[Complex64; 2]> {
        match &self.answer {
            Answer::Scattering(rcs, _) => {
                rcs.iter().flat_map(Rcs::rows).map(|row| row.amplitudes).collect()
            }
            Answer::Diffraction(diffraction) => diffraction
                .reflections
                .iter()
                .map(|row| [row.amplitudes[0], Complex64::ZERO])
                .collect(),
            Answer::Antenna(antenna) => antenna
                .feedings
                .iter()
                .flat_map(Feeding::gains)
                .map(|gain| gain.amplitudes.map(|part| part * gain.scales[0].sqrt()))
                .collect(),
        }
    }

    /// By frequency: how much those were still changing when the runs ended.
    fn truncation(&self) -> Vec<f64> {
        let scale = |f: usize| match &self.answer {
            Answer::Antenna(antenna) => antenna
                .feedings
                .iter()
                .map(|feeding| feeding.scales(f)[0].sqrt())
                .fold(0.0, f64::max),
            _ => 1.0,
        };
        (0..self.description.frequencies.len())
            .map(|f| self.record.truncation.get(f).map_or(0.0, |change| change * scale(f)))
            .collect()
    }

    /// Estimates the errors from the solutions on `others` grids, and gives the largest among the values that a tolerance applies to.
    fn compare_with(&mut self, others: &[Self]) -> Result<f64> {
        let (own, coarsening) = (self.amplitudes(), self.coarsening());
        let mut squares = vec![0.0; own.len()];
        let gap = |other: &Self| (other.coarsening() / coarsening).powi(2) - 1.0;
        for other in others {
            for ((square, a), b) in squares.iter_mut().zip(&own).zip(other.amplitudes()) {
                *square += (size([0, 1].map(|n| a[n] - b[n])) / gap(other)).powi(2)
                    / (2 * others.len()) as f64;
            }
        }
        let sizes = || own.iter().map(|&row| size(row).max(f64::MIN_POSITIVE));
        let bias = COMMON + interface_bias(&self.provenance()?.plan);
        let envelope = envelope(&self.description.frequencies, sizes());
        let errors: Vec<f64> = squares
            .into_iter()
            .zip(sizes())
            .zip(envelope.iter().zip(self.truncation()).cycle())
            .map(|((square, level), (around, truncation))| {
                // A dip is what is left of larger echoes, and is as uncertain as they are. The stop rule leaves an error too.
                let share = (square.sqrt().hypot(truncation)
                    + bias * around.clamp(level, 4.0 * level))
                    / level;
                // Towards a null the level falls faster than it rises, so the mean of both is taken.
                (10.0 * ((1.0 + share) / (1.0 - share).max(0.25)).log10()).min(99.0)
            })
            .collect();
        let floor = sizes().fold(0.0, f64::max) / 10f64.powf(RANGE_DB / 20.0);
        let worst = errors
            .iter()
            .zip(sizes())
            .filter(|it| it.1 >= floor)
            .fold(0.0, |worst, it| it.0.max(worst));
        match &mut self.answer {
            Answer::Scattering(Some(rcs), _) => rcs.errors_db = Some(errors),
            Answer::Diffraction(diffraction) => diffraction
                .reflections
                .iter_mut()
                .zip(errors)
                .for_each(|(row, error)| row.error_db = Some(error)),
            Answer::Antenna(antenna) => {
                let others = others
                    .iter()
                    .filter_map(|other| Some((other.answer.antenna().ok()?, gap(other))));
                set_errors(antenna, &errors, &Vec::from_iter(others));
            }
            Answer::Scattering(None, _) => {}
        }
        Ok(worst)
    }
}

/// What all grids get wrong alike, as a share of the amplitude: an interface acts as if it lay a little
/// off its place, which is an error of first order. It grows with the contrast |ε − 1|/|ε + 1|, and
/// doubles where loss rules, since a sloping interface then has no tensor.
fn interface_bias(plan: &Plan) -> f64 {
    /// Per unit of contrast, times the cells across the object, and the contrast from which it grows no
    /// further. Both were fitted on lossy spheres.
    const BIAS: f64 = 0.55;
    const FULL_CONTRAST: f64 = 0.6;

    let weight = |response: &Response| {
        let high = response.at(plan.timing.highest_frequency());
        let low = response.at(lowest(&plan.timing.frequencies));
        ((high - 1.0) / (high + 1.0)).norm().min(FULL_CONTRAST) * (1.0 + low.arg().sin().abs())
    };
    let responses = plan
        .matter
        .materials
        .iter()
        .flat_map(|material| Field::BOTH.map(|field| material.response(field, 0)));
    let contrast = responses.flatten().map(weight).fold(0.0, f64::max);
    let is_flat = plan.reasons.is_uniform == [true; 2];
    if is_flat {
        return 0.0;
    }
    BIAS * contrast * plan.layout.cell.max_element()
        / plan.layout.object.width().max(plan.layout.cell.max_element())
}

/// By frequency: the largest of `sizes` there or below, or above as far as a small body's echo falls
/// off. The sizes are by row, with the frequency changing fastest.
fn envelope(frequencies: &[f64], sizes: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut envelope = vec![0.0f64; frequencies.len()];
    for (size, n) in sizes.zip((0..frequencies.len()).cycle()) {
        envelope[n] = envelope[n].max(size);
    }
    let mut order: Vec<usize> = (0..frequencies.len()).collect();
    order.sort_by(|&a, &b| frequencies[a].total_cmp(&frequencies[b]));
    let pairs = || order.windows(2).map(|pair| (pair[0], pair[1]));
    for (low, high) in pairs().rev() {
        envelope[low] =
            envelope[low].max(envelope[high] * (frequencies[low] / frequencies[high]).powi(2));
    }
    for (low, high) in pairs() {
        envelope[high] = envelope[high].max(envelope[low]);
    }
    envelope
}

fn size([theta, phi]: [Complex64; 2]) -> f64 {
    theta.norm().hypot(phi.norm())
}

/// Gives an `antenna` the `errors` of its gains, and those of its impedances from `others`, each with its ρ² − 1.
fn set_errors(antenna: &mut Antenna, errors: &[f64], others: &[(&Antenna, f64)]) {
    for (port, errors) in errors.chunks(antenna.feedings[0].pattern.len()).enumerate() {
        antenna.feedings[port].errors_db = errors.into();
        if antenna.feedings[port].resistance.is_some() {
            let own = antenna.impedances(port);
            let others =
                Vec::from_iter(others.iter().map(|(other, gap)| (other.impedances(port), gap)));
            let square = |f: usize| {
                others
                    .iter()
                    .map(|(other, change)| ((own[f] - other[f]) / **change).norm_sqr())
                    .sum::<f64>()
                    / others.len() as f64
            };
            antenna.feedings[port].errors_ohm =
                (0..own.len()).map(|f| square(f).sqrt() + COMMON * own[f].norm()).collect();
        }
    }
}

fn too_costly(
    best: &Solution,
    [worst, tolerance]: [f64; 2],
    ratio: f64,
    work: f64,
) -> Result<String> {
    let plan = &best.provenance()?.plan;
    let cell = plan.layout.grid.finest().min_element() * ratio;
    let cells = plan.layout.cell_count() as f64 / ratio.powi(3);
    let per_second = best.work_of_one_grid() / best.seconds;
    Ok(format!(
        "the estimated error is up to {} dB, above the tolerance of {tolerance} dB; meeting it would take cells of about {}, \
         some {} of them in {}, and {} minutes here; to go ahead, set that cell with grid(#{{ cell }})",
        short(worst),
        si(cell, "m"),
        short(cells),
        si(36.0 * cells, "B"),
        short((work / per_second / 60.0).ceil())
    ))
}
