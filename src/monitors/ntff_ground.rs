//! The far field over a ground, by reciprocity.
//!
//! What a current radiates towards an observer is its product with the field that a plane wave from that observer
//! has at its place. Over a ground that field is known exactly, so the Huygens box may lie above, in or across it.

use std::f64::consts::{PI, TAU};

use glam::DVec3;
use ndarray::{Array2, Axis};
use num_complex::{Complex32, Complex64};
use rayon::prelude::*;

use super::huygens::{CurrentSheet, tangents};
use super::ntff_frequency::FrequencyDomainNtff;
use crate::discretize::Layout;
use crate::scene::{Direction, Ground, LayeredWave, Phasors};
use crate::support::numerics::dft::narrow;
use crate::support::units::C0;

/// The directions that are summed together.
const GROUP: usize = 128;

/// The spectrum of r·E along θ̂ and φ̂, by direction and frequency.
pub(super) fn radiate(
    ntff: &FrequencyDomainNtff,
    layout: &Layout,
    ground: &Ground,
    directions: &[Direction],
) -> Array2<[Complex64; 2]> {
    let huygens = ntff.huygens;
    let mut far = Array2::<[Complex64; 2]>::default((directions.len(), ntff.frequencies.len()));
    let levels: Vec<Vec<usize>> =
        huygens.sheets.iter().map(|sheet| half_levels(layout, sheet, huygens.center.z)).collect();
    far.axis_iter_mut(Axis(1)).into_par_iter().enumerate().for_each(|(number, mut far)| {
        let frequency = ntff.frequencies[number];
        let spectra = Vec::from_iter(huygens.sheets.iter().map(|sheet| ntff.sheet(number, sheet)));
        let wavenumber = TAU * frequency / C0;
        far.axis_chunks_iter_mut(Axis(0), GROUP)
            .into_par_iter()
            .zip(directions.par_chunks(GROUP))
            .for_each(|(mut far, group)| {
                let waves: Vec<_> = group
                    .iter()
                    .map(|&from| ObserverWave::new(layout, ground, from, frequency))
                    .collect();
                for ((sheet, spectrum), levels) in huygens.sheets.iter().zip(&spectra).zip(&levels)
                {
                    let rows = &sheet.strips[0];
                    let scale = ntff.scale(sheet.component.field, frequency);
                    let phase = |(wave, row): (usize, usize)| {
                        (wavenumber
                            * waves[wave].from[tangents(sheet.normal)[0]]
                            * rows[row].position) as f32
                    };
                    let columns = Array2::from_shape_fn((waves.len(), rows.len()), |index| {
                        Complex32::cis(phase(index))
                    })
                    .dot(spectrum);
                    for ((far, wave), columns) in far.iter_mut().zip(&waves).zip(columns.rows()) {
                        let parts = wave.weigh(sheet, levels, wavenumber, columns.iter().copied());
                        *far = [0, 1].map(|n| far[n] + scale * parts[n]);
                    }
                }
                for (far, wave) in far.iter_mut().zip(&waves) {
                    let correction = 1.0
                        + huygens.dispersion_correction(ntff.from, wave.from)
                            * (TAU * frequency).powi(2);
                    let shift =
                        Complex64::cis(wavenumber * wave.from.with_z(0.0).dot(huygens.center));
                    *far = far.map(|part| {
                        part * shift * Complex64::new(0.0, -correction * wavenumber / (4.0 * PI))
                    });
                }
            });
    });
    far
}

/// The level that each column of a `sheet` radiates from, in half cells from just below the box.
fn half_levels(layout: &Layout, sheet: &CurrentSheet, center: f64) -> Vec<usize> {
    let half = |z: f64| {
        (2.0 * layout.grid.lines[2].place(center + z)).round() as usize + 1
            - 2 * layout.enclosed.0[2].start
    };
    sheet.strips[1]
        .iter()
        .map(|strip| half(if sheet.normal == 2 { sheet.level } else { strip.position }))
        .collect()
}

/// The plane wave that comes from one observer.
struct ObserverWave {
    from: DVec3,
    /// By [half level](half_levels) and polarization.
    fields: Vec<[Phasors; 2]>,
}

impl ObserverWave {
    fn new(layout: &Layout, ground: &Ground, from: Direction, frequency: f64) -> Self {
        let wave = LayeredWave::at_frequency(ground, from, frequency);
        let lines = &layout.grid.lines[2];
        let cells = &layout.enclosed.0[2];
        let places = (2 * cells.start - 1..=2 * cells.end + 1).map(|half| half as f64 / 2.0);
        Self {
            from: from.basis()[0],
            fields: places
                .map(|place| wave.at(lines.position(place), lines.size_at(place)))
                .collect(),
        }
    }

    /// By polarization: the sum over the `columns` of a sheet, each of which is summed over its rows.
    fn weigh(
        &self,
        sheet: &CurrentSheet,
        levels: &[usize],
        wavenumber: f64,
        columns: impl Iterator<Item = Complex32>,
    ) -> [Complex64; 2] {
        let field = sheet.component.field.other() as usize;
        let axis = sheet.moment.abs().max_position();
        let (horizontal, mut sums) = (wavenumber * self.from.with_z(0.0), [Complex64::ZERO; 2]);
        for ((value, strip), &level) in columns.zip(&sheet.strips[1]).zip(levels) {
            let value = if sheet.normal == 2 {
                value * narrow(Complex64::cis(horizontal.y * strip.position))
            } else {
                value
            };
            let value = Complex64::new(value.re.into(), value.im.into());
            sums = [0, 1].map(|n| sums[n] + value * self.fields[level][n][field][axis]);
        }
        sums.map(|sum| {
            sum * sheet.moment[axis] * Complex64::cis(horizontal[sheet.normal] * sheet.level)
        })
    }
}
