//! From a scene to its solution on one grid.

use std::sync::Arc;
use std::time::Instant;

use ndarray::s;

use super::observer::Observer;
use super::options::{RunOptions, Sweep};
use super::record::Record;
use super::setup::Setup;
use super::solution::Solution;
use super::sweep::SweepPlan;
use crate::analysis::{FieldMap, Pattern, Quadrature, Rcs, imbalance};
use crate::discretize::{self, Plan, Voxelizer};
use crate::material::Material;
use crate::monitors::check_map;
use crate::parallel::Communicator;
use crate::scene::{PlaneWave, Scene};
use crate::solver::{Solver, Subdomain, UpdateCoefficients};
use crate::support::error::Result;
use crate::support::units::si;

/// The most cells of a grid that every process of a sweep holds whole.
const SHARED_WHOLE: usize = 20_000_000;

/// About what the program takes before it solves anything.
const PROGRAM_BYTES: f64 = 15e6;

pub(super) fn solve(
    scene: &Scene,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<Solution> {
    let began = Instant::now();
    let mut solution = match &options.sweep {
        Some(sweep) => solve_sweep(&scene.without_near_fields(), sweep, options, observer),
        None => solve_wave(scene, options, observer),
    }?;
    solution.seconds = began.elapsed().as_secs_f64();
    Ok(solution)
}

fn solve_wave(scene: &Scene, options: &RunOptions, observer: &dyn Observer) -> Result<Solution> {
    let plan = Plan::new(scene)?;
    let is_circular = scene.wave.polarization.is_circular();
    scene
        .maps
        .iter()
        .enumerate()
        .try_for_each(|(number, request)| check_map(request, &plan, is_circular, number))?;
    // Maps are taken to have settled when the far field has.
    let directions =
        if options.far_field || !scene.maps.is_empty() { scene.observed() } else { Vec::new() };
    let quadrature = options.cross_sections.then(|| Quadrature::new(&plan, &scene.wave));
    let observed: Vec<_> = directions
        .iter()
        .chain(quadrature.iter().flat_map(|rule| &rule.directions))
        .copied()
        .collect();
    let setup = Setup {
        probes: &scene.probes,
        maps: &scene.maps,
        ..Setup::new(&plan, &observed, options.steps)
    };
    let (coefficients, warnings) = prepare(&setup, Communicator::current(), "", observer)?;

    let PlaneWave { from: incidence, polarization, .. } = scene.wave;
    let mut record = setup.solve(&coefficients, incidence, polarization, observer)?;
    let mut amplitudes = std::mem::take(&mut record.amplitudes);
    let cross_sections = quadrature.map(|rule| {
        rule.integrate(&plan, &scene.wave, amplitudes.slice(s![directions.len().., ..]))
    });
    amplitudes.slice_collapse(s![..directions.len(), ..]);
    let patterns = vec![Pattern { incidence, polarization, directions, amplitudes }];
    let mut solution = conclude(scene, options, &setup, (patterns, record), warnings, observer);
    let is_lossless = plan.materials.iter().all(Material::is_lossless);
    if let Some(warning) = cross_sections.as_ref().and_then(|it| imbalance(it, is_lossless)) {
        solution.warn(warning, observer);
    }
    Ok(Solution { cross_sections, ..solution })
}

fn solve_sweep(
    scene: &Scene,
    sweep: &Sweep,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<Solution> {
    let plan = Plan::new(scene)?;
    let sweep_plan = SweepPlan::new(sweep, &plan);
    let (jobs, wanted) = (sweep_plan.jobs(), sweep.thetas.len() * sweep.phis.len());
    let observed = sweep_plan.observed(&jobs[0]);
    let setup = Setup::new(&plan, &observed, options.steps);
    // Processes share out whole runs, unless one grid is large or there are too few runs.
    let communicator = Communicator::current();
    let (by_run, by_subdomain) =
        if plan.cell_count() <= SHARED_WHOLE && jobs.len() >= communicator.size {
            (communicator, Communicator::ALONE)
        } else {
            (Communicator::ALONE, communicator)
        };
    let (coefficients, warnings) = prepare(
        &setup,
        by_subdomain,
        &format!("\nsweep       {} runs for {wanted} directions", jobs.len()),
        observer,
    )?;
    let solved = sweep_plan.solve(&coefficients, by_run, options.steps, observer)?;
    Ok(conclude(scene, options, &setup, solved, warnings, observer))
}

/// Discretizes the object, and tells the observer the plan, with `more` at its end, and the
/// warnings.
fn prepare(
    setup: &Setup,
    communicator: Communicator,
    more: &str,
    observer: &dyn Observer,
) -> Result<(UpdateCoefficients, Vec<String>)> {
    let (plan, least) = (setup.plan, setup.plan.first_echo_steps());
    let subdomain = Subdomain::new(communicator, plan.grid.cells[0]);
    let bare = Solver::memory(plan, &subdomain) + setup.memory();
    plan.check_memory(bare)?;
    let voxelizer = Voxelizer::new(plan);
    let coefficients = UpdateCoefficients::new(&voxelizer, plan, subdomain);
    voxelizer.merge_marks(coefficients.subdomain.communicator);
    let mut warnings = discretize::warnings(plan, &voxelizer);
    warnings.extend(setup.steps.filter(|&steps| steps < least).map(|steps| {
        format!("the record will be cut off after {steps} steps, before the first echo is over; that takes {least}")
    }));
    drop(voxelizer);
    plan.check_memory(bare + coefficients.state_bytes())?;
    let memory = PROGRAM_BYTES + bare + coefficients.state_bytes() + coefficients.bytes();
    observer.plan(&format!("{plan}\nmemory      {}{more}", si(memory, "B")))?;
    warnings.iter().for_each(|warning| observer.warning(warning));
    observer.begin()?;
    Ok((coefficients, warnings))
}

fn conclude(
    scene: &Scene,
    options: &RunOptions,
    setup: &Setup,
    (patterns, record): (Vec<Pattern>, Record),
    warnings: Vec<String>,
    observer: &dyn Observer,
) -> Solution {
    let mut solution = Solution {
        scene: scene.clone(),
        options: options.clone(),
        plan: setup.plan.clone(),
        rcs: Rcs { frequencies: setup.plan.frequencies.clone(), patterns, errors_db: None },
        steps: record.steps,
        runs: record.runs,
        seconds: 0.0,
        converged: record.residual <= 1.0,
        echoes: record.echoes,
        probe_records: record.probe_records,
        maps: scene
            .maps
            .iter()
            .zip(record.maps)
            .map(|(request, frames)| Arc::new(FieldMap { request: request.clone(), frames }))
            .collect(),
        cross_sections: None,
        warnings,
    };
    if !solution.converged && record.steps >= setup.plan.first_echo_steps() {
        solution.warn(unsettled(options, record.steps), observer);
    }
    solution
}

fn unsettled(options: &RunOptions, steps: usize) -> String {
    match options.steps {
        Some(_) => format!(
            "the record was cut off after {steps} steps, before the transients had died, so the spectra may be \
             wrong; raise steps, or leave it out to run until the answer has settled"
        ),
        None => format!(
            "the answer had not settled after {steps} steps, so sharp resonances are blurred; give the material \
             its true loss, or ask for more with run(#{{ steps: {} }})",
            4 * steps
        ),
    }
}
