//! Writes S-parameters as a Touchstone file: of version 1, or of version 2 if the ports differ in impedance.

use crate::support::error::{Error, Result};
use crate::table::{Table, s_name};

/// The most parameters on a line of a file with three ports or more.
const PER_LINE: usize = 4;

/// The ports of a file with this `extension`, if it is that of Touchstone.
pub(super) fn ports(extension: &str) -> Option<usize> {
    let ports = extension.strip_prefix('s')?.strip_suffix('p')?.parse().ok()?;
    (1..256).contains(&ports).then_some(ports)
}

pub(super) fn write(table: &Table, ports: usize) -> Result<Vec<u8>> {
    let has_port =
        |ports: usize| table.has(&format!("{}_phase_deg", s_name([ports - 1; 2], ports)));
    let lacking = |what| table.lacking(what).hint("save the table of s_parameters()");
    let held = (1..256).rfind(|&ports| has_port(ports)).ok_or_else(|| lacking("S-parameters"))?;
    if held != ports {
        let message = format!("the number of ports in the table is {held}, not {ports}");
        return Err(Error::new(message).hint(format!("end the name with .s{held}p")));
    }
    let reference = |port: usize| {
        let own = table.finite_numbers(&format!("reference_{port}_ohm"));
        let values = own.or_else(|_| table.finite_numbers("reference_ohm")).unwrap_or_default();
        values.first().copied().ok_or_else(|| lacking("`reference_ohm`"))
    };
    let references = (1..=ports).map(reference).collect::<Result<Vec<f64>>>()?;
    let frequencies = table.finite_numbers("frequency_hz")?;
    let mut rows: Vec<usize> = (0..table.len()).collect();
    rows.sort_by(|&a, &b| frequencies[a].total_cmp(&frequencies[b]));
    rows.dedup_by_key(|row| frequencies[*row]);

    let mut text = format!("# Hz S DB R {}\n", references[0]);
    let is_mixed = references.iter().any(|&ohms| ohms != references[0]);
    if is_mixed {
        let order = if ports == 2 { "[Two-Port Data Order] 21_12\n" } else { "" };
        let listed = Vec::from_iter(references.iter().map(f64::to_string)).join(" ");
        text = format!(
            "[Version] 2.0\n{text}[Number of Ports] {ports}\n{order}[Number of Frequencies] {}\n[Reference] {listed}\n[Network Data]\n",
            rows.len()
        );
    }
    for row in rows {
        text += &frequencies[row].to_string();
        for (outer, inner) in ndarray::indices((ports, ports)) {
            let name = s_name(if ports == 2 { [inner, outer] } else { [outer, inner] }, ports);
            let [level, phase] =
                ["db", "phase_deg"].map(|part| table.numbers(&format!("{name}_{part}")));
            let starts_line = ports > 2 && inner % PER_LINE == 0 && outer + inner > 0;
            text +=
                &format!("{} {} {}", if starts_line { "\n" } else { "" }, level?[row], phase?[row]);
        }
        text += "\n";
    }
    Ok((text + if is_mixed { "[End]\n" } else { "" }).into_bytes())
}
