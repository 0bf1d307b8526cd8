//! The impedance, the S-parameters, the gain and the efficiency of an antenna as tables.

use std::sync::Arc;

use num_complex::Complex64;

use crate::analysis::{Antenna, Feeding, Gain, level, phase};
use crate::table::{Column, Table};

/// An axial ratio above this many dB is that of a linear wave.
const LINEAR_DB: f64 = 99.0;

impl Table {
    pub(crate) fn of_impedances(antenna: &Antenna) -> Self {
        let ports = 0..antenna.feedings.len();
        let impedances: Vec<Complex64> =
            ports.clone().flat_map(|port| antenna.impedances(port)).collect();
        let reflections = ports.flat_map(|port| antenna.reflections(port)).copied();
        let columns = [
            ("resistance_ohm", impedances.iter().map(|z| z.re).collect()),
            ("reactance_ohm", impedances.iter().map(|z| z.im).collect()),
            ("s11_db", reflections.clone().map(level).collect()),
            ("s11_phase_deg", reflections.map(phase).collect()),
        ];
        let errors = errors(antenna, "error_ohm", |feeding| &feeding.errors_ohm);
        Self::new(keys(antenna, 1).into_iter().chain(columns).chain(errors))
    }

    /// With the columns that a Touchstone file is read into.
    pub(crate) fn of_s_parameters(Antenna { frequencies, feedings, .. }: &Antenna) -> Self {
        let mut columns = vec![("frequency_hz".to_owned(), frequencies.iter().copied().collect())];
        for (to, from) in ndarray::indices((feedings.len(), feedings.len())) {
            let name = s_name([to, from], feedings.len());
            let values = feedings[from].scattering.column(to);
            columns.push((format!("{name}_db"), values.iter().copied().map(level).collect()));
            columns
                .push((format!("{name}_phase_deg"), values.iter().copied().map(phase).collect()));
        }
        let resistances = Vec::from_iter(feedings.iter().filter_map(|feeding| feeding.resistance));
        let constant = |ohms: f64| frequencies.iter().map(|_| ohms).collect();
        match resistances[..] {
            [first, ..] if resistances.iter().all(|&ohms| ohms == first) => {
                columns.push(("reference_ohm".into(), constant(first)))
            }
            _ => columns.extend(
                (1..)
                    .zip(resistances)
                    .map(|(port, ohms)| (format!("reference_{port}_ohm"), constant(ohms))),
            ),
        }
        Self::new(columns)
    }

    pub(crate) fn of_gains(antenna: &Antenna) -> Self {
        let gains: Vec<Gain> = antenna.feedings.iter().flat_map(Feeding::gains).collect();
        let each =
            antenna.directions.iter().flat_map(|to| antenna.frequencies.iter().map(move |_| to));
        let directions = each.cycle().take(gains.len());
        let numbers = |value: &dyn Fn(&Gain) -> f64| gains.iter().map(value).collect();
        let size = |gain: &Gain| gain.amplitudes[0].norm().hypot(gain.amplitudes[1].norm());
        let whole = |scale: usize| {
            numbers(&|gain| level(size(gain) * Complex64::from(gain.scales[scale].sqrt())))
        };
        let part = |of: fn([Complex64; 2]) -> Complex64| {
            numbers(&|gain| level(of(gain.amplitudes) * gain.scales[0].sqrt()))
        };
        let axial_ratio = |gain: &Gain| {
            let [right, left] = circular(gain.amplitudes).map(Complex64::norm);
            (20.0 * ((right + left) / (right - left).abs()).log10()).min(LINEAR_DB)
        };
        let columns = [
            ("theta_deg", directions.clone().map(|to| to.theta).collect()),
            ("phi_deg", directions.map(|to| to.phi).collect()),
            ("gain_dbi", whole(0)),
            ("directivity_dbi", whole(1)),
            ("realized_gain_dbi", whole(2)),
            ("gain_theta_dbi", part(|parts| parts[0])),
            ("gain_phi_dbi", part(|parts| parts[1])),
            ("gain_rhcp_dbi", part(|parts| circular(parts)[0])),
            ("gain_lhcp_dbi", part(|parts| circular(parts)[1])),
            ("axial_ratio_db", numbers(&axial_ratio)),
            ("phase_theta_deg", numbers(&|gain| phase(gain.amplitudes[0]))),
            ("phase_phi_deg", numbers(&|gain| phase(gain.amplitudes[1]))),
        ];
        let errors = errors(antenna, "error_db", |feeding| &feeding.errors_db);
        Self::new(keys(antenna, antenna.directions.len()).into_iter().chain(columns).chain(errors))
    }

    pub(crate) fn of_efficiencies(antenna: &Antenna) -> Self {
        let powers = antenna.feedings.iter().flat_map(|it| {
            (0..it.radiated.len()).map(|f| [it.radiated[f], it.accepted[f], it.available[f]])
        });
        let numbers = |value: fn([f64; 3]) -> f64| powers.clone().map(value).collect();
        let absorbed = numbers(|[radiated, accepted, available]| (accepted - radiated) / available);
        Self::new(keys(antenna, 1).into_iter().chain([
            ("radiated", numbers(|[radiated, _, available]| radiated / available)),
            ("absorbed", absorbed),
            ("reflected", numbers(|[_, accepted, available]| 1.0 - accepted / available)),
            ("radiation_efficiency", numbers(|[radiated, accepted, _]| radiated / accepted)),
            ("radiated_w", numbers(|[radiated, ..]| radiated)),
        ]))
    }
}

/// The stem of the columns of the S-parameter to one port from another, counted from 0, among so many `ports`.
pub(crate) fn s_name([to, from]: [usize; 2], ports: usize) -> String {
    format!("s{}{}{}", to + 1, if ports > 9 { "_" } else { "" }, from + 1)
}

/// The frequency and the port of each row, where a port has its frequencies so many `times` over.
fn keys(
    Antenna { frequencies, feedings, .. }: &Antenna,
    times: usize,
) -> [(&'static str, Column); 2] {
    let names = feedings.iter().flat_map(|feeding| {
        std::iter::repeat_n(Arc::from(feeding.name.as_str()), times * frequencies.len())
    });
    let repeated = frequencies.repeat(feedings.len() * times);
    [("frequency_hz", repeated.into_iter().collect()), ("port", Column::Text(names.collect()))]
}

fn errors(
    antenna: &Antenna,
    name: &'static str,
    of: fn(&Feeding) -> &[f64],
) -> Option<(&'static str, Column)> {
    (!of(&antenna.feedings[0]).is_empty())
        .then(|| (name, antenna.feedings.iter().flat_map(of).copied().collect()))
}

/// The right- and the left-handed part of a wave that leaves, as the IEEE defines them.
fn circular([theta, phi]: [Complex64; 2]) -> [Complex64; 2] {
    [theta + Complex64::I * phi, theta - Complex64::I * phi].map(|part| part / 2f64.sqrt())
}
