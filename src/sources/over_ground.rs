//! The pulse over a bare ground, against time.
//!
//! Its exact spectrum at each level is turned into a record by an FFT. The pulse is damped before that and the
//! record restored after it, so that no tail wraps round and a conductor has no pole at DC.

use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::discretize::{BareGround, Layout, Timing};
use crate::grid::{Component, Grid};
use crate::material::Field;
use crate::scene::{Direction, Ground, LayeredWave, Phasors};
use crate::solver::{Arrival, ENTRIES_PER_STEP, IncidentTable};
use crate::support::numerics::dft::phasor;
use crate::support::numerics::signal::Signal;
use crate::support::units::C0;

/// A record is long enough when its spectrum is right to this share.
const ACCURACY: f64 = 1e-3;
/// It grows by this factor until then, at most so many times.
const GROWTH: (f64, usize) = (1.2, 20);
/// The share of it over which it fades out.
const FADE: f64 = 0.15;
/// The nepers of damping over the span of the FFT.
const DAMPING: f64 = 4.0;
/// The most frequencies at which it is judged.
const JUDGED: usize = 16;

pub(super) struct OverGround<'a> {
    grid: &'a Grid,
    timing: &'a Timing,
    ground: &'a Ground,
    from: Direction,
    electric: DVec3,
    /// The cells of a row in which the wave is wanted.
    cells: Range<usize>,
    /// Records start when the direct pulse reaches this level.
    top: f64,
    pub duration: f64,
    pub is_cut_short: bool,
}

/// One bin of the FFT.
struct Bin {
    s: Complex64,
    pulse: Complex64,
    wave: LayeredWave,
}

/// Turns transfer functions into records of the pulse.
struct Synthesis {
    bins: Vec<Bin>,
    fft: Arc<dyn Fft<f64>>,
    /// By sample: what undoes the damping, and fades the record out.
    weights: Vec<f64>,
}

impl Synthesis {
    /// Two records at once, as a real and an imaginary part.
    fn record(&self, transfer: impl Fn(&Bin) -> [Complex64; 2]) -> Vec<Complex64> {
        let size = self.fft.len();
        let mut values = vec![Complex64::ZERO; size];
        for (n, bin) in self.bins.iter().enumerate() {
            let [a, b] = transfer(bin).map(|factor| factor * bin.pulse);
            values[(size - n) % size] = a.conj() + Complex64::I * b.conj();
            values[n] = a + Complex64::I * b;
        }
        if values.iter().any(|&value| value != Complex64::ZERO) {
            self.fft.process(&mut values);
        }
        values.iter().zip(&self.weights).map(|(value, weight)| value * weight).collect()
    }
}

impl<'a> OverGround<'a> {
    pub fn new(
        Layout { grid, lit, .. }: &'a Layout,
        timing: &'a Timing,
        ground: &'a Ground,
        [from, electric]: [DVec3; 2],
    ) -> Self {
        let (lines, top) = (&grid.lines[2], lit.high.z);
        let cells = (lines.place(lit.low.z) as usize).saturating_sub(2)
            ..(lines.place(top) as usize + 3).min(grid.cells[2]);
        let duration =
            timing.pulse.duration + from.z * (top.max(0.0) + top.max(-lit.low.z).max(0.0)) / C0;
        let mut wave = Self {
            grid,
            timing,
            ground,
            from: Direction::of(from),
            electric,
            cells,
            top,
            duration,
            is_cut_short: true,
        };
        for _ in 0..GROWTH.1 {
            if wave.is_long_enough() {
                return Self { is_cut_short: false, ..wave };
            }
            wave.duration *= GROWTH.0;
        }
        wave
    }

    /// The wave as the solver looks it up, on a grid that holds the ground as `bare`.
    pub fn table(&self, arrival: &Arrival, bare: &BareGround) -> IncidentTable {
        let synthesis = self.synthesis(ENTRIES_PER_STEP);
        arrival.in_layers(self.cells.clone(), self.top, self.steps(), |component, k| {
            synthesis.record(|bin| self.field_and_flux_change(bin, bare, component, k))
        })
    }

    /// The flux is what the grid's own law makes of the field, so that a body of the ground's material scatters nothing.
    /// On metal it is the surface current.
    fn field_and_flux_change(
        &self,
        bin: &Bin,
        bare: &BareGround,
        component: Component,
        k: usize,
    ) -> [Complex64; 2] {
        let (grid, medium, half_step) =
            (&self.grid, bare.medium(component, k), bin.s * self.grid.dt / 2.0);
        let at = |component: Component, k: usize| self.value(&bin.wave, component, k);
        match component {
            _ if !medium.0.is_empty() => {
                let field = at(component, k);
                [
                    field,
                    (1.0 - (-2.0 * half_step).exp()) * field
                        / medium.inverse_at(2.0 / grid.dt * half_step.tanh()),
                ]
            }
            Component { field: Field::E, axis: axis @ (0 | 1) } if k > 0 => {
                let across = Component { field: Field::H, axis: 1 - axis };
                let sign = [-1.0, 1.0][axis];
                [
                    Complex64::ZERO,
                    sign * grid.courant(2, k as f64)
                        * (at(across, k) - at(across, k - 1))
                        * (-half_step).exp(),
                ]
            }
            _ => Default::default(),
        }
    }

    /// That of `wave` in cell `k` of the row through the origin.
    fn value(&self, wave: &LayeredWave, component: Component, k: usize) -> Complex64 {
        let (lines, place) = (&self.grid.lines[2], k as f64 + component.offset().z);
        polarized(
            wave.at(lines.position(place), lines.size_at(place)),
            self.from,
            self.electric,
            component,
        )
    }

    /// Judged at the top, in the middle and at the bottom of the cells that are wanted.
    fn is_long_enough(&self) -> bool {
        let Timing { frequencies, pulse, dt, .. } = self.timing;
        let synthesis = self.synthesis(1);
        let frequencies: Vec<f64> = frequencies
            .iter()
            .step_by(frequencies.len().div_ceil(JUDGED))
            .chain(frequencies.last())
            .copied()
            .collect();
        let Range { start, end } = self.cells;
        [start + 2, start.midpoint(end), end - 4].into_iter().all(|k| {
            let spectra = Component::all().map(|component| {
                let values =
                    synthesis.record(|bin| [self.value(&bin.wave, component, k), Complex64::ZERO]);
                Signal {
                    start: pulse.start,
                    interval: *dt,
                    values: values.iter().map(|value| value.re).collect(),
                }
                .spectrum(&frequencies)
            });
            frequencies.iter().zip(pulse.spectrum(&frequencies)).enumerate().all(
                |(n, (&frequency, direct))| {
                    let wave = LayeredWave::at_frequency(self.ground, self.from, frequency);
                    let exact = Component::all().map(|component| {
                        direct * phasor(frequency, self.lead()) * self.value(&wave, component, k)
                    });
                    let error: f64 = exact
                        .iter()
                        .zip(&spectra)
                        .map(|(exact, found)| (found[n] - exact).norm())
                        .sum();
                    error
                        < ACCURACY * exact.iter().map(|exact| exact.norm()).sum::<f64>()
                            + f64::from(f32::EPSILON) * pulse.duration
                },
            )
        })
    }

    /// The time by which the direct wave reaches the top before it reaches z = 0.
    fn lead(&self) -> f64 {
        self.from.basis()[0].z * self.top / C0
    }

    fn steps(&self) -> usize {
        (self.duration / self.grid.dt) as usize
    }

    /// The steps that the FFT spans.
    fn span(&self) -> usize {
        (2 * self.steps()).next_power_of_two()
    }

    /// Those in which the pulse has any energy.
    fn bins(&self) -> Vec<Bin> {
        let (pulse, dt, span) = (&self.timing.pulse, self.grid.dt, self.span() as f64);
        let damped = |n: usize| {
            pulse.at(pulse.start + n as f64 * dt) * (-DAMPING * n as f64 / span).exp() / span
        };
        let mut spectrum: Vec<Complex64> = (0..self.span()).map(|n| damped(n).into()).collect();
        FftPlanner::new().plan_fft_forward(self.span()).process(&mut spectrum);
        spectrum.truncate(((2.0 * pulse.bandwidth * dt).min(0.5) * span) as usize);
        let bin = |(n, pulse): (usize, Complex64)| {
            let s = Complex64::new(DAMPING, TAU * n as f64) / (span * dt);
            Bin {
                s,
                pulse: pulse * (-s * self.lead()).exp(),
                wave: LayeredWave::new(self.ground, self.from, s),
            }
        };
        spectrum.into_iter().enumerate().map(bin).collect()
    }

    /// For records with so many samples `per_step`.
    fn synthesis(&self, per_step: usize) -> Synthesis {
        let (size, count) = (self.span() * per_step, self.steps() * per_step);
        let weight = |n: usize| {
            let left = ((1.0 - n as f64 / count as f64) / FADE).min(1.0);
            (DAMPING * n as f64 / size as f64).exp() * (PI / 2.0 * left).sin().powi(2)
        };
        Synthesis {
            bins: self.bins(),
            fft: FftPlanner::new().plan_fft_inverse(size),
            weights: (0..count).map(weight).collect(),
        }
    }
}

/// One `component` of the wave that comes `from` a direction with its E along `electric`.
pub(super) fn polarized(
    fields: [Phasors; 2],
    from: Direction,
    electric: DVec3,
    Component { field, axis }: Component,
) -> Complex64 {
    let [_, theta, phi] = from.basis();
    electric.dot(theta) * fields[0][field as usize][axis]
        + electric.dot(phi) * fields[1][field as usize][axis]
}
