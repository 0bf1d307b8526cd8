//! How far an answer can be trusted, from the same scene on two grids.
//!
//! If the error goes as Δᵖ, and amplitudes a and b come from cells that differ by the ratio ρ, then
//! Richardson's estimate of the error of a is |a − b|/|ρᵖ − 1|. To that is added what both grids may
//! get wrong alike. The order, the share of the phase and the constants of `chance` were fitted on
//! metal and lossy spheres, and on the almond.

use num_complex::Complex64;

use super::driver;
use super::observer::{Observer, QuietObserver};
use super::options::RunOptions;
use super::solution::Solution;
use crate::analysis::{Rcs, Scattering};
use crate::discretize::Plan;
use crate::material::Field;
use crate::scene::{Boundary, GridSettings, Resolution, Scene};
use crate::support::error::{Error, Result, Subject, positive};
use crate::support::units::{C0, short, si};

/// The second grid is coarser if that leaves it this many cells per wavelength, and else finer.
const COARSEST: f64 = 6.5;
/// The order of convergence that is assumed. Smooth bodies do better, and rims and tips no worse.
const ORDER: f64 = 1.3;
/// The share of a change of phase that may turn up as a change of level.
const PHASE_SHARE: f64 = 0.18;
/// A tolerance applies to the values within this many dB of the largest.
const RANGE_DB: f64 = 30.0;
/// Refinement goes on only while the final run is expected to take fewer cell updates than this.
const BUDGET: f64 = 3e11;

/// Solves on the scene's own grid and on a second one, and on finer ones as `options` demand.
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
    let ratio = second_ratio(&best.plan);
    let bare = RunOptions { cross_sections: false, ..options.clone() };
    let second =
        regridded(&best, &scene.without_near_fields(), &bare, ratio, &QuietObserver(observer))?;
    best.compare_with(&second, ratio);

    while let Some(tolerance) =
        options.tolerance_db.filter(|&tolerance| worst(&best.rcs) > tolerance)
    {
        let needed = (tolerance / worst(&best.rcs)).powf(1.0 / 1.5);
        let work = (best.plan.cell_count() * best.steps * best.runs) as f64 / 2.0 / needed.powi(4);
        if work > BUDGET {
            best.warn(too_costly(&best, tolerance, needed, work), observer);
            break;
        }
        let ratio = (0.95 * needed).clamp(0.5, 1.0 / 1.3);
        let mut finer = regridded(&best, scene, options, ratio, observer)?;
        finer.compare_with(&best, 1.0 / ratio);
        best = finer;
    }
    Ok(best)
}

/// By how much the second grid's cells are larger. Interfaces between materials scatter their error
/// more than metal does, and need grids that differ more.
fn second_ratio(plan: &Plan) -> f64 {
    let cells = C0 / (plan.highest_frequency() * plan.grid.cell.max_element());
    let wanted = if contrast(plan) > 0.0 { &[2.0, 1.5][..] } else { &[1.5] };
    wanted.iter().copied().find(|ratio| cells / ratio >= COARSEST).unwrap_or(1.0 / 1.5)
}

/// The largest |ε − 1|/|ε + 2| of any ε or μ at the highest frequency, up to 1.
fn contrast(plan: &Plan) -> f64 {
    let responses = plan
        .materials
        .iter()
        .flat_map(|material| Field::BOTH.map(|field| material.response(field, 0)));
    let values = responses.flatten().map(|response| response.at(plan.highest_frequency()));
    values.map(|value| ((value - 1.0) / (value + 2.0)).norm().min(1.0)).fold(0.0, f64::max)
}

/// The share by which two grids can be wrong alike, because a curved surface falls among the cells
/// by chance. It shrinks as the cells across the object grow in number.
fn chance(plan: &Plan) -> f64 {
    let size = plan.object.size();
    let width = (size.element_sum() - size.min_element() - size.max_element())
        .max(size.max_element() / 3.0);
    (1.5 * contrast(plan).powi(2)).clamp(0.1, 0.55) * plan.grid.cell.max_element() / width
}

/// Solves `scene` on cells `ratio` times those of `solved`. The PML and the space are the default
/// ones, so that a poor boundary shows in the estimate too.
fn regridded(
    solved: &Solution,
    scene: &Scene,
    options: &RunOptions,
    ratio: f64,
    observer: &dyn Observer,
) -> Result<Solution> {
    let resolution = Resolution::Cell((solved.plan.grid.cell * ratio).into());
    let scene = Scene {
        grid: GridSettings { resolution, surfaces: scene.grid.surfaces, ..GridSettings::default() },
        frequencies: solved.plan.frequencies.clone(),
        boundary: Boundary::default(),
        wave: crate::scene::PlaneWave { waveform: Default::default(), ..scene.wave.clone() },
        ..scene.clone()
    };
    driver::solve(&scene, &RunOptions { steps: None, ..options.clone() }, observer)
}

impl Solution {
    /// Estimates the errors from `other`, whose cells are `ratio` times as large.
    fn compare_with(&mut self, other: &Self, ratio: f64) {
        let size = |[theta, phi]: [Complex64; 2]| theta.norm().hypot(phi.norm());
        let amplify = 1.0 / (ratio.powf(ORDER) - 1.0).abs();
        let size_of = |row: Scattering| size(row.amplitudes);
        let (chance, envelope) =
            (chance(&self.plan), envelope(&self.rcs.frequencies, self.rcs.rows().map(size_of)));
        let errors = self.rcs.rows().zip(other.rcs.rows()).zip(envelope.iter().cycle()).map(
            |((own, other), around)| {
                let (a, b, level) =
                    (own.amplitudes, other.amplitudes, size(own.amplitudes).max(f64::MIN_POSITIVE));
                let change =
                    (level - size(b)).abs().max(PHASE_SHARE * size([a[0] - b[0], a[1] - b[1]]));
                // A dip is what is left of larger echoes, and is as uncertain as they are.
                let around = around.clamp(level, 4.0 * level);
                let share = (amplify * change + chance * around) / level;
                // Towards a null the level falls faster than it rises, so the mean of both is taken.
                (10.0 * ((1.0 + share) / (1.0 - share).max(0.25)).log10()).min(99.0)
            },
        );
        self.rcs.errors_db = Some(errors.collect());
        self.runs += other.runs;
        self.seconds += other.seconds;
    }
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

/// The largest estimate among the values that a tolerance applies to.
fn worst(rcs: &Rcs) -> f64 {
    let floor = rcs.rows().map(|row| row.rcs_dbsm()).fold(f64::MIN, f64::max) - RANGE_DB;
    let errors = rcs.errors_db.iter().flatten().zip(rcs.rows());
    errors
        .filter(|(_, row)| row.rcs_dbsm() >= floor)
        .fold(0.0, |worst, (&error, _)| error.max(worst))
}

fn too_costly(best: &Solution, tolerance: f64, ratio: f64, work: f64) -> String {
    let (cell, cells) =
        (best.plan.grid.cell.max_element() * ratio, best.plan.cell_count() as f64 / ratio.powi(3));
    let per_second = (best.plan.cell_count() * best.steps * best.runs) as f64 / 2.0 / best.seconds;
    format!(
        "the estimated error is up to {} dB, above the tolerance of {tolerance} dB; meeting it would take cells of about {}, \
         some {} of them in {}, and {} minutes here; to go ahead, set that cell with grid(#{{ cell }})",
        short(worst(&best.rcs)),
        si(cell, "m"),
        short(cells),
        si(36.0 * cells, "B"),
        short((work / per_second / 60.0).ceil()),
    )
}
