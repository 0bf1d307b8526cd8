//! A record of a run, with all that is needed to repeat it.

use std::collections::BTreeMap;

use crate::discretize::Plan;
use crate::scene::{Body, Direction, Drive, Problem};
use crate::study::{Provenance, Solution};
use crate::support::units::C0;

/// The record as text. `parameters` are the values of `--set`, and `scripts` the texts by name.
///
/// It is written for people. The scripts repeat the run; the rest shows what they came to.
pub(crate) fn run_log(
    solution: &Solution,
    parameters: &BTreeMap<String, String>,
    scripts: &BTreeMap<String, String>,
) -> String {
    let of_provenance = |lines: &dyn Fn(&Provenance) -> Vec<String>| {
        solution.provenance.as_ref().map(lines).unwrap_or_default()
    };
    let bodies =
        |it: &Provenance| it.problem.structure.bodies.iter().map(Body::to_string).collect();
    let flags = parameters.iter().map(|(key, text)| format!("--set {key}={text}"));
    let sections = [
        ("Plan", of_provenance(&|provenance| vec![provenance.plan.to_string()])),
        ("Run", vec![solution.to_string()]),
        ("Warnings", solution.warnings.clone()),
        ("Settings", of_provenance(&settings)),
        (
            "Derived values",
            of_provenance(&|provenance| derived(&provenance.plan, solution.steps())),
        ),
        ("Bodies", of_provenance(&bodies)),
        ("Parameters", flags.collect()),
    ];
    let mut text = format!("fdtd-script {}\n", env!("CARGO_PKG_VERSION"));
    for (title, lines) in sections.iter().filter(|(_, lines)| !lines.is_empty()) {
        text += &format!("\n# {title}\n{}\n", lines.join("\n"));
    }
    for (name, script) in scripts {
        text += &format!("\n# Script {name}\n{}\n", script.trim_end());
    }
    text
}

fn settings(Provenance { problem, accuracy, .. }: &Provenance) -> Vec<String> {
    let Problem { structure, frequencies: _, drive, waveform, amplitude, outputs, steps } = problem;
    let directions: Vec<_> = outputs.directions.iter().map(|to| [to.theta, to.phi]).collect();
    let mut lines = match drive {
        Drive::Wave(Direction { theta, phi }, polarization) => vec![
            format!("theta_inc_deg = {theta}"),
            format!("phi_inc_deg = {phi}"),
            format!("polarization = {polarization:?}"),
        ],
        _ => vec![format!("drive = {drive:?}")],
    };
    lines.extend([
        format!("amplitude_v_per_m = {amplitude}"),
        format!("waveform = {waveform:?}"),
        format!("grid = {:?}", structure.grid),
        format!(
            "run = steps {steps:?}, far field {}, cross sections {}, {accuracy:?}",
            !outputs.omits_far_field, outputs.has_cross_sections
        ),
        format!("directions_deg = {directions:?}"),
    ]);
    lines.extend(structure.loads.iter().map(|load| format!("load = {load:?}")));
    lines.extend(structure.dipoles.iter().map(|dipole| format!("dipole = {dipole:?}")));
    lines.extend(outputs.probes.iter().map(|probe| format!("probe = {probe:?}")));
    lines
}

fn derived(plan: &Plan, steps: usize) -> Vec<String> {
    let grid = &plan.layout.grid;
    vec![
        format!("array_shape = {:?}", grid.cells),
        format!("grid_axes = {}", plan.layout.axes.0.transpose()),
        format!("cell_m = {}", grid.finest()),
        format!("lowest_corner_m = {}", grid.node([0; 3])),
        format!("boundary = {}", plan.layout.boundary),
        format!("cells_within_far_field_surface = {:?}", plan.layout.enclosed.0),
        format!("dt_s = {:e}", grid.dt),
        format!("share_of_courant_limit = {}", C0 * grid.dt * grid.finest().recip().length()),
        format!("pulse_start_s = {:e}", plan.timing.pulse.start),
        format!("pulse_duration_s = {:e}", plan.timing.pulse.duration),
        format!("steps = {steps}"),
        format!("frequencies_hz = {:?}", plan.timing.frequencies),
    ]
}
