//! The near-to-far-field transform (NTFF) in the frequency domain, for very many directions.
//!
//! A sheet's radiation is its 2-D Fourier transform at the observer's two direction cosines. That
//! is computed on a coarse lattice of cosines and then interpolated, as in a non-uniform FFT with
//! the kernel of Barnett, Magland and af Klinteberg (2019). So a direction costs the same however
//! large the surface is.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{Vec4, Vec4Swizzles};
use ndarray::{Array2, Axis, Zip};
use num_complex::{Complex32, Complex64};
use rayon::prelude::*;

use super::huygens::{CurrentSheet, HuygensBox, tangents};
use crate::material::Field;
use crate::scene::Direction;
use crate::sources::Incident;
use crate::support::numerics::dft::{narrow, phasor};
use crate::support::numerics::lists::highest;
use crate::support::units::C0;

/// The lattice points that one interpolation uses along each axis. The error is about 10⁻⁶.
const SPAN: usize = 8;
/// How many frequencies share a lattice.
pub(super) const GROUP: usize = 10;

/// The Fourier transform of every value on the surface.
pub(super) struct FrequencyDomainNtff<'a> {
    pub huygens: &'a HuygensBox,
    pub frequencies: &'a [f64],
    /// The times of the first frames of E and of H.
    starts: [f64; 2],
    /// The unit vector towards the source.
    pub from: glam::DVec3,
    /// As a running DFT has them.
    sums: Array2<f32>,
}

impl<'a> FrequencyDomainNtff<'a> {
    pub fn new(
        huygens: &'a HuygensBox,
        incident: &Incident,
        frequencies: &'a [f64],
        sums: Array2<f32>,
    ) -> Self {
        let starts = Field::BOTH.map(|field| incident.time(field, 0));

        Self { huygens, frequencies, starts, from: incident.from, sums }
    }

    /// The spectrum of r·E along θ̂ and φ̂, by direction and frequency.
    pub fn radiate(&self, directions: &[Direction]) -> Array2<[Complex64; 2]> {
        let mut far = Array2::default((directions.len(), self.frequencies.len()));
        for (group, mut far) in far.axis_chunks_iter_mut(Axis(1), GROUP).enumerate() {
            let numbers = group * GROUP..group * GROUP + far.ncols();
            let highest = highest(&self.frequencies[numbers.clone()]);
            let axes =
                self.huygens.reach.to_array().map(|reach| Cosines::new(TAU * highest / C0 * reach));
            let lattices: Vec<_> =
                numbers.into_par_iter().map(|number| self.lattice(number, &axes)).collect();
            Zip::from(far.rows_mut()).and(directions).par_for_each(|mut far, direction| {
                let basis = self.huygens.axes.basis(*direction);
                let stencils = [0, 1, 2].map(|axis| axes[axis].stencil(basis[0][axis]));
                let weights: [_; 24] =
                    std::array::from_fn(|n| self.huygens.sheets[n].weights(basis));
                let dispersion_correction =
                    self.huygens.dispersion_correction(self.from, basis[0]) * C0 * C0;
                for (far, lattice) in far.iter_mut().zip(&lattices) {
                    let parts = lattice.radiate(self.huygens, basis[0], &stencils, &weights);
                    *far = parts.map(|part| {
                        part * (1.0 + dispersion_correction * lattice.wavenumber.powi(2))
                    });
                }
            });
        }
        far
    }

    /// The spectrum of one sheet at frequency `number`, without the factor of [`Self::scale`].
    pub fn sheet(&self, number: usize, sheet: &CurrentSheet) -> Array2<Complex32> {
        let [rows, columns] = &sheet.strips;
        Array2::from_shape_fn((rows.len(), columns.len()), |(r, c)| {
            let value = sheet.values.start + r * columns.len() + c;
            Complex32::new(self.sums[[2 * number, value]], self.sums[[2 * number + 1, value]])
                * (rows[r].width * columns[c].width)
        })
    }

    /// What turns the sums of `field` into its Fourier integral.
    pub fn scale(&self, field: Field, frequency: f64) -> Complex64 {
        self.huygens.interval * phasor(frequency, self.starts[field as usize])
    }

    fn lattice(&self, number: usize, axes: &[Cosines; 3]) -> CosineLattice {
        let frequency = self.frequencies[number];
        let wavenumber = TAU * frequency / C0;
        let faces = [0, 1, 2].map(|normal| {
            let [a, b] = tangents(normal);
            let mut face = Array2::default((axes[a].len(), axes[b].len()));
            let sheets = &self.huygens.sheets[8 * normal..][..8];
            // Sheets 0 and 2 have the two kinds of strips that a face has.
            let transforms = [0, 2].map(|kind| {
                [(0, a), (1, b)].map(|(n, axis)| {
                    axes[axis].transform(
                        sheets[kind].strips[n].iter().map(|strip| wavenumber * strip.position),
                    )
                })
            });
            for (n, sheet) in sheets.iter().enumerate() {
                let [of_rows, of_columns] = &transforms[n / 2 % 2];
                let values = of_rows.dot(&self.sheet(number, sheet)).dot(&of_columns.t());
                Zip::from(&mut face).and(&values).for_each(|slot: &mut [f32; 16], value| {
                    [slot[2 * n], slot[2 * n + 1]] = [value.re, value.im]
                });
            }
            face
        });
        let scales = Field::BOTH.map(|field| {
            self.scale(field, frequency) * Complex64::new(0.0, -wavenumber / (4.0 * PI))
        });
        CosineLattice { wavenumber, scales, faces }
    }
}

/// The transforms of all sheets at one frequency.
struct CosineLattice {
    wavenumber: f64,
    /// For the sheets of E and of H.
    scales: [Complex64; 2],
    /// By normal axis: the real and imaginary parts of the eight sheets, at each pair of cosines.
    faces: [Array2<[f32; 16]>; 3],
}

impl CosineLattice {
    fn radiate(
        &self,
        huygens: &HuygensBox,
        towards: glam::DVec3,
        stencils: &[Stencil; 3],
        weights: &[[f64; 2]; 24],
    ) -> [Complex64; 2] {
        let mut far = [Complex64::ZERO; 2];
        for (normal, face) in self.faces.iter().enumerate() {
            let [a, b] = tangents(normal).map(|axis| &stencils[axis]);
            let points = face.as_slice().unwrap_or(&[]);
            let mut sums = [Vec4::ZERO; 4];
            for (row, outer) in (a.first..).zip(a.weights) {
                for (values, inner) in
                    points[row * face.ncols() + b.first..][..SPAN].iter().zip(b.weights)
                {
                    for (sum, values) in sums.iter_mut().zip(values.as_chunks().0) {
                        *sum += Vec4::from_array(*values) * (outer * inner);
                    }
                }
            }
            // The sheets alternate between E and H, and the last four lie on the far side.
            let sheets = &huygens.sheets[8 * normal..][..8];
            let shifts = [0, 1, 4, 5]
                .map(|n| Complex64::cis(self.wavenumber * towards[normal] * sheets[n].level));
            for (n, sum) in sums.iter().flat_map(|pair| [pair.xy(), pair.zw()]).enumerate() {
                let shift = shifts[n / 4 * 2 + n % 2];
                let value = Complex64::new(sum.x.into(), sum.y.into()) * shift * self.scales[n % 2];
                far = [0, 1].map(|part| far[part] + value * weights[8 * normal + n][part]);
            }
        }
        let shift = Complex64::cis(self.wavenumber * towards.dot(huygens.center));
        far.map(|part| part * shift)
    }
}

/// Evenly spaced direction cosines along one axis, twice as dense as the surface needs.
struct Cosines {
    spacing: f64,
    /// The number of points on each side of zero.
    side: usize,
}

/// The weights of neighbouring lattice points.
struct Stencil {
    first: usize,
    weights: [f32; SPAN],
}

impl Cosines {
    /// For sources whose phase differs from the centre's by up to `phase`.
    fn new(phase: f64) -> Self {
        let spacing = (FRAC_PI_2 / phase).min(1.0);
        Self { spacing, side: (1.0 / spacing) as usize + SPAN / 2 + 1 }
    }

    fn len(&self) -> usize {
        2 * self.side + 1
    }

    fn stencil(&self, cosine: f64) -> Stencil {
        let place = cosine / self.spacing + self.side as f64;
        let first = place as usize + 1 - SPAN / 2;
        Stencil {
            first,
            weights: std::array::from_fn(|n| kernel((first + n) as f64 - place) as f32),
        }
    }

    /// The matrix from sources at these phases to the lattice. It undoes the kernel's smoothing.
    fn transform(&self, phases: impl Iterator<Item = f64>) -> Array2<Complex32> {
        let samples: Vec<(f64, f64)> =
            (0..SPAN).map(|n| 0.25 + n as f64 / 2.0).map(|x| (x, kernel(x))).collect();
        let smoothing =
            |turn: f64| samples.iter().map(|(x, weight)| weight * (turn * x).cos()).sum::<f64>();
        let sources: Vec<_> =
            phases.map(|phase| phase * self.spacing).map(|turn| (turn, smoothing(turn))).collect();
        Array2::from_shape_fn((self.len(), sources.len()), |(point, source)| {
            let (turn, smoothing) = sources[source];
            narrow(Complex64::cis(turn * (point as f64 - self.side as f64)) / smoothing)
        })
    }
}

/// The "exponential of semicircle", `x` lattice points from its centre.
fn kernel(x: f64) -> f64 {
    (2.3 * SPAN as f64 * ((1.0 - (2.0 * x / SPAN as f64).powi(2)).max(0.0).sqrt() - 1.0)).exp()
}
