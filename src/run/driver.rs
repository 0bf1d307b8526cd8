//! From a scene to its solution on one grid.

use std::cell::LazyCell;
use std::sync::Arc;
use std::time::Instant;

use ndarray::s;

use super::observer::Observer;
use super::options::{RunOptions, Sweep};
use super::periodic::{self, Incidence};
use super::record::Record;
use super::setup::Setup;
use super::sharing::Sharing;
use super::solution::Solution;
use super::sweep::{SweepRuns, with_setup};
use crate::analysis::{FieldMap, Pattern, Quadrature, Rcs, imbalance};
use crate::discretize::Plan;
use crate::material::Material;
use crate::monitors::check_map;
use crate::parallel::Communicator;
use crate::scene::{Period, PlaneWave, Scene};

use super::forecast::{Forecast, JobSize};
use super::incidences::Incidences;
use super::model::Model;
use super::time_loop::linear_waves;
use super::transmit::{self, Radiation};
use crate::analysis::CrossSections;
use crate::discretize::Solids;
use crate::scene::Direction;
use crate::support::error::{Result, Subject};

/// The most cells of a grid that every process of a sweep holds whole.
const SHARED_WHOLE: usize = 20_000_000;

/// The most cells that a run of a sweep may step and still have a thread to itself. Threads that share
/// a smaller grid often wait for each other.
const SIDE_BY_SIDE: usize = 3_000_000;

/// A periodic cell of no more than this many is too small for threads to share at all.
const ONE_THREAD: usize = 40_000;

pub(super) fn solve(
    scene: &Scene,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<Solution> {
    if options.transmits {
        transmit::check(scene)?;
    }
    check_ground(scene, options)?;
    let began = Instant::now();
    let mut solution = match (scene.period, &options.sweep) {
        (Some(period), _) => solve_period(scene, period, options, observer),
        (None, _) if options.transmits => solve_antenna(scene, options, observer),
        (None, Some(sweep)) => solve_sweep(&scene.without_near_fields(), sweep, options, observer),
        (None, None) => solve_wave(scene, options, observer),
    }?;
    solution.seconds = began.elapsed().as_secs_f64();
    Ok(solution)
}

/// Refuses what lies beneath a ground, and what has no meaning over one.
fn check_ground(scene: &Scene, options: &RunOptions) -> Result<()> {
    if options.cross_sections {
        scene.require_free_space("the total cross sections")?;
    }
    match &options.sweep {
        _ if scene.ground.is_none() => Ok(()),
        Some(sweep) => sweep.thetas.iter().try_for_each(|&theta| {
            Direction { theta, phi: 0.0 }.require_above_ground("the sweep's direction")
        }),
        None => {
            scene
                .wave
                .from
                .require_above_ground("the wave's source")
                .map_err(|error| error.about(Subject::Wave))?;
            scene.directions.iter().try_for_each(|direction| {
                direction.require_above_ground("the far field's direction")
            })
        }
    }
}

fn solve_wave(scene: &Scene, options: &RunOptions, observer: &dyn Observer) -> Result<Solution> {
    let plan = Plan::new(scene)?;
    check_maps(&plan)?;
    // The far field is watched for the sake of maps too.
    let directions =
        if options.far_field || !scene.maps.is_empty() { scene.observed() } else { Vec::new() };
    let quadrature = options.cross_sections.then(|| Quadrature::new(&plan));
    let observed: Vec<_> = directions
        .iter()
        .copied()
        .chain(quadrature.iter().flat_map(|rule| CrossSections::directions(&scene.wave, rule)))
        .collect();
    let setup = Setup {
        probes: &scene.probes,
        maps: &scene.maps,
        ..Setup::new(&plan, &observed, options.steps)
    };
    let PlaneWave { from: incidence, polarization, .. } = scene.wave;
    let waves = linear_waves(&plan, incidence, polarization);
    let model = Model::new(&plan, &waves, Communicator::current(), setup.memory())?;
    let forecast = Forecast {
        plan: &plan,
        model: &model,
        waves: &waves,
        steps: options.steps,
        size: JobSize::Wave,
        at_once: 1,
        processes: 1,
    };
    let warnings = announce(&forecast, observer)?;
    let mut record = setup.solve(&model, &waves, observer)?;
    let mut amplitudes = std::mem::take(&mut record.amplitudes);
    let cross_sections = quadrature.map(|rule| {
        CrossSections::all(
            &plan.frequencies,
            &scene.wave,
            &rule,
            amplitudes.slice(s![directions.len().., ..]),
        )
    });
    amplitudes.slice_collapse(s![..directions.len(), ..]);
    let patterns = vec![Pattern { incidence, polarization, directions, amplitudes }];
    let mut solution = conclude(scene, options, &forecast, (patterns, record), warnings, observer);
    let is_lossless = plan.materials.iter().all(Material::is_lossless)
        && scene.loads.iter().all(|load| load.circuit.is_lossless());
    if let Some(warning) = cross_sections.as_ref().and_then(|it| imbalance(it, is_lossless)) {
        solution.warn(warning, observer);
    }
    Ok(Solution { cross_sections, ..solution })
}

fn solve_antenna(scene: &Scene, options: &RunOptions, observer: &dyn Observer) -> Result<Solution> {
    let plan = &Plan::new(scene)?;
    check_maps(plan)?;
    let (radiation, runs) = (Radiation::new(plan, options.far_field), scene.ports().count().max(1));
    let setup = Setup {
        probes: &scene.probes,
        maps: &scene.maps,
        incidences: runs,
        ..Setup::new(plan, &radiation.observed, options.steps)
    };
    let model = &Model::new(plan, &[], Communicator::current(), setup.memory())?;
    let forecast = Forecast {
        plan,
        model,
        waves: &[],
        steps: options.steps,
        size: JobSize::Antenna { runs },
        at_once: 1,
        processes: 1,
    };
    let warnings = announce(&forecast, observer)?;
    let (mut antenna, mut record) = radiation.solve(&setup, model, observer)?;
    record.truncation = vec![0.0; plan.frequencies.len()];
    let mut solution =
        conclude(scene, options, &forecast, (Vec::new(), record), warnings, observer);
    // What enters a ground is lost, even if that is lossless.
    let is_lossless =
        plan.materials.iter().all(Material::is_lossless)
            && plan.scene.ground.as_ref().is_none_or(
                |ground| matches!(&ground.strata[..], [only] if only.material.is_pec()),
            )
            && scene.loads.iter().all(|load| load.port.is_some() || load.circuit.is_lossless());
    antenna.balance(is_lossless).into_iter().for_each(|warning| solution.warn(warning, observer));
    Ok(Solution { antenna: Some(antenna), ..solution })
}

fn check_maps(plan: &Plan) -> Result<()> {
    let is_circular = plan.scene.wave.polarization.is_circular();
    plan.scene
        .maps
        .iter()
        .enumerate()
        .try_for_each(|(number, request)| check_map(request, plan, is_circular, number))
}

fn solve_sweep(
    scene: &Scene,
    sweep: &Sweep,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<Solution> {
    let (plan, steps, communicator) = (&Plan::new(scene)?, options.steps, Communicator::current());
    let incidences = &Incidences::new(sweep, plan);
    let waves: Vec<_> = incidences.jobs.iter().map(|job| job.wave).collect();
    // Processes share out whole runs, unless one grid is large or there are too few runs.
    let is_by_run = plan.cell_count() <= SHARED_WHOLE && waves.len() >= communicator.size;
    let (by_run, by_subdomain) = if is_by_run {
        (communicator, Communicator::ALONE)
    } else {
        (Communicator::ALONE, communicator)
    };
    let model = &Model::new(
        plan,
        &waves,
        by_subdomain,
        with_setup(plan, incidences, &incidences.jobs[0], steps, |setup| setup.memory()),
    )?;
    let at_once = at_once(plan, model, waves.len());
    let size = JobSize::Sweep {
        directions: sweep.thetas.len() * sweep.phis.len(),
        incidences: incidences.count(),
        polarizations: incidences.polarizations(),
    };
    let forecast =
        Forecast { plan, model, waves: &waves, steps, size, at_once, processes: by_run.size };
    let warnings = announce(&forecast, observer)?;
    let sharing = if at_once > 1 { Sharing::Threads(at_once) } else { Sharing::Processes(by_run) };
    let solved = SweepRuns { plan, incidences, model, steps }.solve(sharing, observer)?;
    Ok(conclude(scene, options, &forecast, solved, warnings, observer))
}

/// Processes share out whole runs.
fn solve_period(
    scene: &Scene,
    period: Period,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<Solution> {
    periodic::check(scene, options)?;
    let (plan, communicator) = (&Plan::new(scene)?, Communicator::current());
    let incidences = Incidence::all(plan, period, options);
    let waves = &Vec::from_iter(incidences.iter().map(Incidence::wave));
    let (mut model, parts) = (
        Model::new(plan, waves, Communicator::ALONE, 0.0)?,
        incidences.iter().map(Incidence::parts).fold(1, usize::max),
    );
    model.bytes_per_run *= parts as f64;
    plan.check_memory(model.bytes_per_run)?;
    let (model, runs) = (&model, incidences.iter().map(Incidence::runs).sum());
    let forecast = Forecast {
        plan,
        model,
        waves,
        steps: options.steps,
        size: JobSize::Period { runs, parts },
        at_once: at_once(plan, model, runs),
        processes: communicator.size.min(runs),
    };
    let warnings = announce(&forecast, observer)?;
    let sharing = |runs: usize| match at_once(plan, model, runs) {
        1 if communicator.size > 1 || model.coefficients.sector.cell_count() > ONE_THREAD => {
            Sharing::Processes(communicator)
        }
        count => Sharing::Threads(count),
    };
    let (diffraction, mut record) =
        periodic::solve(&incidences, model, options.steps, sharing, observer)?;
    record.truncation = vec![0.0; plan.frequencies.len()];
    let mut solution =
        conclude(scene, options, &forecast, (Vec::new(), record), warnings, observer);
    diffraction
        .warnings(plan.materials.iter().all(Material::is_lossless))
        .for_each(|warning| solution.warn(warning, observer));
    Ok(Solution { diffraction: Some(diffraction), ..solution })
}

/// How many of so many `runs` are solved side by side, each on a thread of its own.
fn at_once(plan: &Plan, model: &Model, runs: usize) -> usize {
    let threads = rayon::current_num_threads();
    let is_small = model.coefficients.sector.cell_count() <= SIDE_BY_SIDE
        && plan.check_memory(2.0 * threads as f64 * model.bytes_per_run).is_ok();
    if is_small && Communicator::current().size == 1 && 2 * runs > threads {
        threads.min(runs)
    } else {
        1
    }
}

/// Tells the observer the plan, and the warnings, which it returns.
fn announce(
    forecast @ Forecast { plan, model, steps, .. }: &Forecast,
    observer: &dyn Observer,
) -> Result<Vec<String>> {
    let (mut warnings, least) = (model.warnings.clone(), plan.first_echo_steps());
    warnings.extend(steps.filter(|&steps| steps < least).map(|steps| {
        format!("the record will be cut off after {steps} steps, before the first echo is over; that takes {least}")
    }));
    let is_idle = !plan.scene.dipoles.is_empty()
        && (!matches!(forecast.size, JobSize::Antenna { .. })
            || plan.scene.ports().next().is_some());
    warnings.extend(is_idle.then(|| {
        "the dipoles are idle: only transmit() drives them, and only if the scene has no port"
            .into()
    }));
    observer.plan(&format!("{plan}\n{forecast}"))?;
    warnings.iter().for_each(|warning| observer.warning(warning));
    observer.begin()?;
    Ok(warnings)
}

fn conclude(
    scene: &Scene,
    options: &RunOptions,
    &Forecast { plan, model, .. }: &Forecast,
    (patterns, record): (Vec<Pattern>, Record),
    warnings: Vec<String>,
    observer: &dyn Observer,
) -> Solution {
    let bodies =
        LazyCell::new(|| Solids::with_ground_in(scene, plan.grid.bounds(&plan.space)).bodies);
    let mut solution = Solution {
        scene: scene.clone(),
        diffraction: None,
        antenna: None,
        options: options.clone(),
        plan: plan.clone(),
        rcs: Rcs { frequencies: plan.frequencies.clone(), patterns, errors_db: None },
        cells: model.coefficients.sector.cell_count(),
        is_extrapolated: record.extrapolated_runs > 0,
        truncation: record.truncation,
        ringing: record.ringing,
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
            .map(|(request, frames)| {
                Arc::new(FieldMap { request: request.clone(), frames, bodies: bodies.clone() })
            })
            .collect(),
        cross_sections: None,
        warnings,
    };
    if !solution.converged && record.steps >= plan.first_echo_steps() {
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
