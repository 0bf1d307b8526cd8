//! A peer's backscatter towards −x, through openEMS's own near-to-far-field program.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::io;
use std::path::Path;
use std::process::Command;

use num_complex::Complex64;

use crate::process::{self, Usage};

fn listed(frequencies: &[f64]) -> String {
    frequencies.iter().map(f64::to_string).collect::<Vec<_>>().join(",")
}

/// The properties that record the spectra of E and H on a cube that reaches `half` from the origin.
pub fn dumps(half: f64, frequencies: &[f64]) -> String {
    let dump = |(field, kind), face: usize| {
        let [low, high] = [-half, half].map(|end| {
            let at = |axis| if axis == face / 2 { [-half, half][face % 2] } else { end };
            format!(r#"X="{}" Y="{}" Z="{}""#, at(0), at(1), at(2))
        });
        format!(
            r#"<DumpBox Name="{field}{face}" DumpType="{kind}" DumpMode="1" FileType="1"><FD_Samples>{}</FD_Samples>
            <Primitives><Box Priority="0"><P1 {low}/><P2 {high}/></Box></Primitives></DumpBox>"#,
            listed(frequencies)
        )
    };
    let faces = if frequencies.is_empty() { 0 } else { 6 };
    (0..faces).flat_map(|face| [("E", 10), ("H", 11)].map(|field| dump(field, face))).collect()
}

/// Transforms the dumps in `folder`.
pub fn transform(folder: &Path, frequencies: &[f64]) -> io::Result<Usage> {
    let planes =
        (0..6).map(|face| format!(r#"<Planes E_Field="E{face}.h5" H_Field="H{face}.h5"/>"#));
    let job = format!(
        r#"<nf2ff freq="{}" Outfile="far.h5" Radius="1"><theta>{FRAC_PI_2}</theta><phi>{PI}</phi>{}</nf2ff>"#,
        listed(frequencies),
        planes.collect::<String>()
    );
    std::fs::write(folder.join("far.xml"), job)?;
    process::fastest(|| process::measure(Command::new("nf2ff").arg("far.xml").current_dir(folder)))
}

/// The RCS from what [`transform`] left in `folder`.
pub fn rcs_dbsm(folder: &Path, frequencies: &[f64]) -> io::Result<Vec<f64>> {
    let pulse = std::fs::read_to_string(folder.join("et"))?;
    let pulse: Vec<f64> = pulse.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let at_frequency = |(n, frequency): (usize, &f64)| {
        // The dumps hold one-sided spectra, which are twice the Fourier integral.
        let terms = pulse.chunks(2).map(|row| row[1] * Complex64::cis(-TAU * frequency * row[0]));
        let incident = 2.0 * (pulse[2] - pulse[0]) * terms.sum::<Complex64>().norm();
        let [re, im] =
            ["real", "imag"].map(|part| number(folder, &format!("/nf2ff/E_theta/FD/f{n}_{part}")));
        Ok(10.0 * (4.0 * PI * (re?.hypot(im?) / incident).powi(2)).log10())
    };
    frequencies.iter().enumerate().map(at_frequency).collect()
}

/// The one number of a data set in `far.h5`.
fn number(folder: &Path, name: &str) -> io::Result<f64> {
    let dump = Command::new("h5dump").args(["-d", name, "far.h5"]).current_dir(folder).output()?;
    let text = String::from_utf8_lossy(&dump.stdout);
    let number = text
        .split_once("(0,0):")
        .and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
    number.ok_or_else(|| io::Error::other(format!("nf2ff wrote no {name}")))
}
