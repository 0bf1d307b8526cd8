//! From a scene to its solution on one grid.

use std::time::Instant;

use super::description::{Description, Illumination};
use super::forecast::{Forecast, JobSize};
use super::model::Model;
use super::observer::Observer;
use super::options::{RunOptions, Sweep};
use super::record::Record;
use super::series::incidences::Incidences;
use super::series::periodic::{self, Incidence};
use super::series::sharing::Sharing;
use super::series::sweep::{SweepRuns, with_setup};
use super::series::transmit;
use super::solution::{Answer, Origin, Solution};
use super::stepping::setup::Setup;
use super::stepping::single_run::linear_waves;
use crate::analysis::{Quadrature, Rcs, imbalance};
use crate::discretize::{Plan, Solids};
use crate::monitors::check_map;
use crate::parallel::Communicator;
use crate::scene::{Direction, Period, PlaneWave, Scene};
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
    if scene.transmits {
        transmit::check(scene)?;
    }
    check_ground(scene, options)?;
    let began = Instant::now();
    let mut solution = match (scene.period, &options.sweep) {
        (Some(period), _) => solve_period(scene, period, options, observer),
        (None, _) if scene.transmits => solve_antenna(scene, options, observer),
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
    let PlaneWave { from, polarization, .. } = scene.wave;
    let wave = Illumination {
        from,
        polarization,
        directions,
        rule: options.cross_sections.then(|| Quadrature::new(&plan)),
    };
    let observed = wave.observed();
    let setup = Setup {
        probes: &scene.probes,
        maps: &scene.maps,
        ..Setup::new(&plan, &observed, options.steps)
    };
    let waves = linear_waves(&plan, from, polarization);
    let model =
        Model::new(&plan, &waves, Communicator::current(), setup.memory(Communicator::current()))?;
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
    let mut record = setup.solve(&model, &wave, observer)?;
    let (rcs, cross_sections) = wave.answer(&plan.frequencies, &mut record);
    let answer = if options.far_field { Answer::Rcs(rcs) } else { Answer::Unrecorded };
    let is_lossless = plan.is_lossless() && scene.ports().next().is_none();
    let doubts = cross_sections.as_ref().and_then(|rows| imbalance(rows, is_lossless));
    let solution = conclude(scene, options, &forecast, (answer, record), warnings, observer);
    Ok(Solution { cross_sections, ..solution }.doubting(doubts, observer))
}

fn solve_antenna(scene: &Scene, options: &RunOptions, observer: &dyn Observer) -> Result<Solution> {
    let plan = &Plan::new(scene)?;
    check_maps(plan)?;
    let (radiation, runs) =
        (transmit::radiation(plan, options.far_field), scene.ports().count().max(1));
    let observed = radiation.observed();
    let setup = Setup {
        probes: &scene.probes,
        maps: &scene.maps,
        incidences: runs,
        ..Setup::new(plan, &observed, options.steps)
    };
    let model =
        &Model::new(plan, &[], Communicator::current(), setup.memory(Communicator::current()))?;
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
    let (drives, record) = transmit::solve(&radiation, &setup, model, observer)?;
    let (antenna, doubts) = radiation.antenna(&plan.frequencies, drives);
    Ok(conclude(scene, options, &forecast, (Answer::Antenna(antenna), record), warnings, observer)
        .doubting(doubts, observer))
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
        with_setup(plan, incidences, &incidences.jobs[0], steps, |setup| {
            setup.memory(by_subdomain)
        }),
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
    let (patterns, record) =
        SweepRuns { plan, incidences, model, steps }.solve(sharing, observer)?;
    let answer =
        Answer::Rcs(Rcs { frequencies: plan.frequencies.clone(), patterns, errors_db: None });
    Ok(conclude(scene, options, &forecast, (answer, record), warnings, observer))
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
    let (diffraction, record) =
        periodic::solve(&incidences, model, options.steps, sharing, observer)?;
    let doubts = Vec::from_iter(diffraction.warnings(plan.is_lossless()));
    let solved = (Answer::Diffraction(diffraction), record);
    Ok(conclude(scene, options, &forecast, solved, warnings, observer).doubting(doubts, observer))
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
    let is_idle = !plan.scene.dipoles.is_empty() && !plan.scene.drives_dipoles();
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
    (answer, record): (Answer, Record),
    warnings: Vec<String>,
    observer: &dyn Observer,
) -> Solution {
    let bodies = if scene.maps.is_empty() {
        Vec::new()
    } else {
        Solids::with_ground_in(scene, plan.grid.bounds(&plan.space)).bodies
    };
    let origin = Origin { scene: scene.clone(), options: options.clone(), plan: plan.clone() };
    let solution = Solution {
        origin: Some(origin),
        warnings,
        ..Solution::new(Description::new(plan, model), answer, record, &bodies)
    };
    let is_unsettled = !solution.converged && solution.steps >= plan.first_echo_steps();
    let doubt = is_unsettled.then(|| unsettled(options, solution.steps));
    solution.doubting(doubt, observer)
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
