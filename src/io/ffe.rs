//! Radar cross sections as FEKO's far-field files.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::read::POLARIZED;
use crate::analysis::ZERO_DB;
use crate::support::error::{Error, Result};
use crate::table::{Classes, Column, Table};

const HEADINGS: [&str; 9] = [
    "Theta",
    "Phi",
    "Re(Etheta)",
    "Im(Etheta)",
    "Re(Ephi)",
    "Im(Ephi)",
    "RCS(Theta)",
    "RCS(Phi)",
    "RCS(Total)",
];
const NEEDED: [&str; 7] = [
    "frequency_hz",
    "theta_deg",
    "phi_deg",
    "rcs_theta_dbsm",
    "phase_theta_deg",
    "rcs_phi_dbsm",
    "phase_phi_deg",
];

/// A block for each frequency, polarization and incidence. A monostatic sweep has no incidence of its own.
pub(super) fn write(table: &Table) -> Result<Vec<u8>> {
    let table = table.in_our_terms(&[]);
    if let Some(name) = NEEDED.iter().find(|name| !table.has(name)) {
        let missing = format!("column `{name}`, which an .ffe file needs");
        return Err(table.lacking(&missing).hint("run().rcs() gives all of them"));
    }
    let columns =
        NEEDED.iter().map(|name| table.finite_numbers(name)).collect::<Result<Vec<_>>>()?;
    let totals = table.finite_numbers("rcs_dbsm").ok();
    let is_swept = table.is_monostatic() == Some(true)
        && columns[1..3].iter().any(|angles| angles.iter().any(|angle| *angle != angles[0]));
    let angles = |name| table.numbers(name).ok();
    let incidence = angles("theta_inc_deg").zip(angles("phi_inc_deg")).filter(|_| !is_swept);
    let keys = ["frequency_hz", "polarization", "theta_inc_deg", "phi_inc_deg"];
    let keys = keys[..if is_swept { 2 } else { 4 }].iter().filter_map(|key| table.column(key).ok());
    let blocks = keys.fold(Classes::single(table.len()), |it, key| it.split_by(&Classes::of(key)));
    let mut text =
        String::from("##File Type: Far field\n##File Format: 8\n##Source: fdtd-script\n");
    for mut rows in blocks.groups() {
        let [thetas, phis] = sort_into_grid(&mut rows, columns[1], columns[2])?;
        if let Ok(Column::Text(polarizations)) = table.column("polarization") {
            let polarization = polarizations[rows[0]].replace('\n', " ");
            text += &format!("\n#Request Name: {POLARIZED}{polarization}");
        }
        let frequency = scientific(columns[0][rows[0]]);
        text += &format!("\n#Frequency: {frequency}\n#Coordinate System: Spherical\n");
        text += &format!("#No. of Theta Samples: {thetas}\n#No. of Phi Samples: {phis}\n");
        text += "#Result Type: RCS\n";
        if let Some((theta, phi)) = incidence {
            let [theta, phi] = [theta, phi].map(|angles| scientific(angles[rows[0]]));
            text += &format!("#Incident Wave Direction: ({theta}, {phi})\n");
        }
        let headings = HEADINGS.map(|heading| format!("{:>18}", format!("\"{heading}\"")));
        text += &format!("#No. of Header Lines: 1\n#{}\n", headings.concat());
        text.extend(rows.iter().map(|&row| {
            line(std::array::from_fn(|n| columns[n + 1][row]), totals.map(|totals| totals[row]))
        }));
    }
    Ok(text.into_bytes())
}

/// Puts `rows` in order with θ changing fastest, and gives the numbers of θ and of φ.
fn sort_into_grid(rows: &mut [usize], thetas: &[f64], phis: &[f64]) -> Result<[usize; 2]> {
    rows.sort_by(|&a, &b| phis[a].total_cmp(&phis[b]).then(thetas[a].total_cmp(&thetas[b])));
    let [theta, phi] =
        [thetas, phis].map(|angles| Classes::of(&rows.iter().map(|&row| angles[row]).collect()));
    if theta.count * phi.count != rows.len() || theta.split_by(&phi).count != rows.len() {
        return Err(Error::new(format!(
            "an .ffe file needs one row for each pair of the {} values of θ and the {} of φ, and the table has {}",
            theta.count, phi.count, rows.len()
        ))
        .hint("choose one grid of directions with `filter`"));
    }
    Ok([theta.count, phi.count])
}

/// The line of an .ffe file for one direction. The fields are r·E for a wave of 1 V/m.
fn line(
    [theta, phi, theta_db, theta_phase, phi_db, phi_phase]: [f64; 6],
    total_db: Option<f64>,
) -> String {
    let area = |db: f64| if db <= ZERO_DB { 0.0 } else { 10f64.powf(db / 10.0) };
    let [a, b] = [theta_db, phi_db].map(area);
    let [e_theta, e_phi] = [(a, theta_phase), (b, phi_phase)]
        .map(|(rcs, phase)| Complex64::from_polar((rcs / (4.0 * PI)).sqrt(), phase.to_radians()));
    let total = total_db.map_or(a + b, area);
    let values = [theta, phi, e_theta.re, e_theta.im, e_phi.re, e_phi.im, a, b, total];
    format!(" {}\n", values.map(|value| format!("{:>18}", scientific(value))).concat())
}

/// As Fortran writes it: 1.23000000E+09.
fn scientific(value: f64) -> String {
    let text = format!("{:.8E}", value + 0.0);
    let (digits, exponent) = text.split_once('E').unwrap_or((&text, "0"));
    format!("{digits}E{:+03}", exponent.parse().unwrap_or(0))
}
