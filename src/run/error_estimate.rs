//! How far an answer can be trusted, from the same scene on other grids.
//!
//! If the error goes as Δ², and amplitudes a and b come from cells that differ by the ratio ρ, then
//! Richardson's estimate of the error of a is |a − b|/|ρ² − 1|. Much of the error depends on where edges
//! and surfaces happen to fall among the cells, and one other grid may agree by chance. So there are two,
//! shifted against the first, and the squares of their estimates are averaged. Amplitudes are compared
//! with their phase, since an error of phase in one echo is an error of level in a sum of several. Half
//! of the square shows in the level.

use num_complex::Complex64;

use super::driver;
use super::observer::{Observer, QuietObserver};
use super::options::RunOptions;
use super::solution::{Answer, Origin, Solution};
use crate::analysis::{Antenna, Drive};
use crate::discretize::Plan;
use crate::material::{Field, Response};
use crate::scene::{Boundary, GridSettings, Scene};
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

/// Solves on the scene's own grid and on two others, and on finer ones as `options` demand.
pub(super) fn solve(
    scene: &Scene,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<Solution> {
    options.tolerance_db.map(|tolerance| positive("tolerance_db", tolerance)).transpose()?;
    if let Some(number) = scene.bodies.iter().position(|body| body.shape().is_none()) {
        return Err(Error::new("an error estimate needs a second grid, but this body is built from the cells of the first")
            .hint("build it from shapes")
            .about(Subject::Body(number)));
    }
    if !options.far_field {
        return Err(Error::new(
            "an error estimate is of the far field, which far_field: false leaves out",
        ));
    }
    let mut best = driver::solve(scene, options, observer)?;
    let bare =
        (scene.without_near_fields(), RunOptions { cross_sections: false, ..options.clone() });
    let plan = &best.origin()?.plan;
    let cells = C0 / (plan.highest_frequency() * plan.cell.max_element());
    let mut others = Vec::new();
    for (ratio, shift) in OTHER_GRIDS {
        let ratio = if cells / ratio >= COARSEST { ratio } else { 1.0 / ratio };
        others.push(regridded(&best, &bare.0, &bare.1, (ratio, shift), &QuietObserver(observer))?);
    }
    best.runs += others.iter().map(|other| other.runs).sum::<usize>();
    best.seconds += others.iter().map(|other| other.seconds).sum::<f64>();
    let mut worst = best.compare_with(&others)?;

    while let Some(tolerance) = options.tolerance_db.filter(|&tolerance| worst > tolerance) {
        let needed = (tolerance / worst).powf(1.0 / 1.5);
        let work = best.work_of_one_grid() / needed.powi(4);
        if work > BUDGET {
            let warning = too_costly(&best, [worst, tolerance], needed, work)?;
            return Ok(best.doubting([warning], observer));
        }
        let ratio = (0.95 * needed).clamp(0.5, 1.0 / OTHER_GRIDS[0].0);
        let mut finer = regridded(&best, scene, options, (ratio, [0.0; 3]), observer)?;
        (finer.runs, finer.seconds) = (finer.runs + best.runs, finer.seconds + best.seconds);
        others = vec![std::mem::replace(&mut best, finer), others.swap_remove(0)];
        worst = best.compare_with(&others)?;
    }
    Ok(best)
}

/// Solves `scene` on cells `ratio` times those of `solved`. The PML and the space are the default
/// ones, so that a poor boundary shows in the estimate too.
fn regridded(
    solved: &Solution,
    scene: &Scene,
    options: &RunOptions,
    (ratio, shift): (f64, [f64; 3]),
    observer: &dyn Observer,
) -> Result<Solution> {
    // Probes and maps may have kept the first grid from being turned, and this one must be like it.
    let Origin { plan, scene: Scene { grid: stated, .. }, .. } = solved.origin()?;
    let is_held = stated.nodes.is_some() || plan.is_held;
    let grid = GridSettings {
        coarsening: Some(solved.coarsening() * ratio),
        align: if is_held { Some(false) } else { stated.align },
        graded: if stated.nodes.is_some() || matches!(plan.boundary, Boundary::Mur { .. }) {
            Some(false)
        } else {
            stated.graded
        },
        padding: None,
        nodes: None,
        origin: None,
        shift,
        ..stated.clone()
    };
    let scene = Scene {
        grid,
        frequencies: plan.frequencies.clone(),
        boundary: Boundary::default(),
        wave: crate::scene::PlaneWave { waveform: Default::default(), ..scene.wave.clone() },
        ..scene.clone()
    };
    driver::solve(&scene, &RunOptions { steps: None, ..options.clone() }, observer)
}

impl Solution {
    fn coarsening(&self) -> f64 {
        self.origin.as_ref().and_then(|origin| origin.scene.grid.coarsening).unwrap_or(1.0)
    }

    /// About the cell updates of the runs on its own grid alone.
    fn work_of_one_grid(&self) -> f64 {
        (self.description.cells * self.steps * self.runs) as f64 / (1 + OTHER_GRIDS.len()) as f64
    }

    /// By row: the two parts of the far field, the reflection of a periodic scene, or the roots of the gain of an antenna.
    fn amplitudes(&self) -> Vec<[Complex64; 2]> {
        match &self.answer {
            Answer::Unrecorded => Vec::new(),
            Answer::Rcs(rcs) => rcs.rows().map(|row| row.amplitudes).collect(),
            Answer::Diffraction(diffraction) => diffraction
                .reflections
                .iter()
                .map(|row| [row.amplitudes[0], Complex64::ZERO])
                .collect(),
            Answer::Antenna(antenna) => antenna
                .drives
                .iter()
                .flat_map(Drive::gains)
                .map(|gain| gain.amplitudes.map(|part| part * gain.scales[0].sqrt()))
                .collect(),
        }
    }

    /// By frequency: how much those were still changing when the runs ended.
    fn truncation(&self) -> Vec<f64> {
        let scale = |f: usize| match &self.answer {
            Answer::Antenna(antenna) => {
                antenna.drives.iter().map(|drive| drive.scales(f)[0].sqrt()).fold(0.0, f64::max)
            }
            _ => 1.0,
        };
        (0..self.description.frequencies.len())
            .map(|f| self.truncation.get(f).map_or(0.0, |change| change * scale(f)))
            .collect()
    }

    /// Estimates the errors from the solutions on `others` grids, and gives the largest among the values that a tolerance applies to.
    fn compare_with(&mut self, others: &[Self]) -> Result<f64> {
        let (own, coarsening) = (self.amplitudes(), self.coarsening());
        let (mut squares, gap) =
            (vec![0.0; own.len()], |other: &Self| (other.coarsening() / coarsening).powi(2) - 1.0);
        for other in others {
            for ((square, a), b) in squares.iter_mut().zip(&own).zip(other.amplitudes()) {
                *square += (size([0, 1].map(|n| a[n] - b[n])) / gap(other)).powi(2)
                    / (2 * others.len()) as f64;
            }
        }
        let sizes = || own.iter().map(|&row| size(row).max(f64::MIN_POSITIVE));
        let (bias, envelope) = (
            COMMON + interface_bias(&self.origin()?.plan),
            envelope(&self.description.frequencies, sizes()),
        );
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
            Answer::Rcs(rcs) => rcs.errors_db = Some(errors),
            Answer::Diffraction(diffraction) => diffraction
                .reflections
                .iter_mut()
                .zip(errors)
                .for_each(|(row, error)| row.error_db = Some(error)),
            Answer::Antenna(antenna) => {
                let others =
                    others.iter().filter_map(|other| Some((other.antenna().ok()?, gap(other))));
                set_errors(antenna, &errors, &Vec::from_iter(others));
            }
            Answer::Unrecorded => {}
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
        let (high, low) =
            (response.at(plan.highest_frequency()), response.at(lowest(&plan.frequencies)));
        ((high - 1.0) / (high + 1.0)).norm().min(FULL_CONTRAST) * (1.0 + low.arg().sin().abs())
    };
    let responses = plan
        .materials
        .iter()
        .flat_map(|material| Field::BOTH.map(|field| material.response(field, 0)));
    let contrast = responses.flatten().map(weight).fold(0.0, f64::max);
    let is_flat = plan.unit_cell.as_ref().is_some_and(|cell| cell.is_uniform == [true; 2]);
    if is_flat {
        return 0.0;
    }
    BIAS * contrast * plan.cell.max_element() / plan.object.width().max(plan.cell.max_element())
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
    for (port, errors) in errors.chunks(antenna.drives[0].pattern.len()).enumerate() {
        antenna.drives[port].errors_db = errors.into();
        if antenna.drives[port].resistance.is_some() {
            let (own, others) = (
                antenna.impedances(port),
                Vec::from_iter(others.iter().map(|(other, gap)| (other.impedances(port), gap))),
            );
            let square = |f: usize| {
                others
                    .iter()
                    .map(|(other, change)| ((own[f] - other[f]) / **change).norm_sqr())
                    .sum::<f64>()
                    / others.len() as f64
            };
            antenna.drives[port].errors_ohm =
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
    let plan = &best.origin()?.plan;
    let (cell, cells) =
        (plan.grid.finest().min_element() * ratio, plan.cell_count() as f64 / ratio.powi(3));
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
