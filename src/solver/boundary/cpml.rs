//! The convolutional perfectly matched layer, or CPML (Roden and Gedney, 2000).
//!
//! In a layer normal to axis a, ∂/∂a is divided by s = κ + σ/(α + jω). The Courant number takes the
//! 1/κ, and the rest is in time
//!
//! ```text
//! ψ ← decay·ψ + gain·D,    D ← D + ψ,
//! ```
//!
//! with one memory ψ for each of the four differences along a. Behind the layers lie electric walls.
//!
//! A layer that is close to a long object meets mostly waves that graze it or are evanescent, and σ does
//! little to those. κ moves the wall away from them. The profile minimizes the field that a layer three
//! cells away sends back along the object, by Sommerfeld's integral over its discrete reflection, for
//! objects of 10 to 300 cells and 10 to 1000 cells per wavelength.
//!
//! Over a periodic cell an order may have any wavenumber across the layer, real or imaginary, down to nearly 0. There κ and
//! σ grow geometrically, so that each finds cells of its own scale (after Ingerman, Druskin and Knizhnerman, 2000).

use std::f64::consts::TAU;
use std::ops::Range;

use pulp::Simd;

use super::border::{Border, Needs, WaveScales};
use crate::grid::{Grid, Sector};
use crate::solver::runtime::fields::{E, H};
use crate::solver::runtime::lanes::{Lanes, Unit, Vector, WIDTH};
use crate::support::units::C0;

/// The default thickness. One cell less shows in the faint echoes of a sheet that is lit edge-on.
const CELLS: usize = 5;
/// The default number of free cells between the object and the layer.
const PADDING: f64 = 3.0;
/// σ grows as the square of the depth, up to this many times c/Δ.
const PEAK_SIGMA: f64 = 3.7;
/// So does κ. It stretches the last cell to a length that is these shares of the shortest wavelength and
/// of the object, in parallel.
const PEAK_STRETCH: (f64, f64) = (0.42, 0.25);
/// α falls from this many times the rate of round trips through the object. Slower fields are
/// quasi-static; without α they linger in the layer and spoil the lowest frequencies.
const PEAK_ALPHA: f64 = 5.0;

/// The sides around a ground are never weakened below a layer of this many cells, which takes 64 dB from a wave in the air.
const LEAST_CELLS_IN_AIR: f64 = 3.0;

/// The layer of a periodic cell is about this many radians of the shortest wave long, and absorbs as many nepers head-on.
const GRAZING_RADIANS: f64 = 80.0;
/// Each of its cells is longer than the one before by at most e to this power.
const FASTEST_GROWTH: f64 = 0.6;

pub(super) fn needs(cells: Option<usize>) -> Needs {
    Needs {
        layer: cells.unwrap_or(CELLS),
        last_planes: 0,
        padding: (PADDING, 0.0),
        safe_padding: 0.0,
        is_versatile: true,
        remedy: "the PML may be too near a resonant body; raise padding",
    }
}

/// The memories of 16 cells in one layer: two for the update of E, two for that of H.
pub(crate) type Psi = [[Vector; 2]; 2];

/// The coefficients in one layer, for the updates of E and of H.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<T> {
    decay: [T; 2],
    gain: [T; 2],
}

impl Stretch<f32> {
    #[inline(always)]
    pub fn splat<S: Simd>(self, simd: S) -> Stretch<Lanes<S>> {
        let Self { decay, gain } = self;
        Stretch {
            decay: [simd.splat(decay[E]), simd.splat(decay[H])],
            gain: [simd.splat(gain[E]), simd.splat(gain[H])],
        }
    }
}

impl<S: Simd> Stretch<Lanes<S>> {
    /// Advances the memories of two `differences` for the update of field `F`, and returns them.
    #[inline(always)]
    pub fn advance<const F: usize>(
        &self,
        simd: S,
        memory: &mut Psi,
        courant: Lanes<S>,
        [a, b]: [Lanes<S>; 2],
    ) -> [Lanes<S>; 2] {
        let (decay, gain) = (self.decay[F], self.gain[F] * courant);
        let psi = [
            decay.mul_add(simd.load(memory[F][0]), gain * a),
            decay.mul_add(simd.load(memory[F][1]), gain * b),
        ];
        memory[F] = [psi[0].vector, psi[1].vector];
        psi
    }
}

/// The layers on the outer sides of a sector.
pub(crate) struct Cpml {
    /// By i and by j: the stretch of a row that lies in a layer normal to x or y.
    across: [Vec<Option<Stretch<f32>>>; 2],
    /// The stretches of the vectors at the two ends of every row.
    ends: Vec<Stretch<Vector>>,
    /// The vectors of a row that lie between its ends.
    middle: Range<usize>,
    /// The number of vectors in a row.
    pub row_length: usize,
}

/// The layers that one row passes through, with their memories.
pub(crate) struct RowPml<'a> {
    pub across: [Option<(Stretch<f32>, &'a mut [Psi])>; 2],
    pub ends: RowEnds<'a>,
}

/// The layers normal to z.
pub(crate) struct RowEnds<'a> {
    stretches: &'a [Stretch<Vector>],
    memories: &'a mut [Psi],
    middle: Range<usize>,
}

impl Cpml {
    /// With this `profile` by axis and place.
    pub fn new(border: &Border, profile: impl Fn(usize, f64) -> Profile, sector: Sector) -> Self {
        let at = |axis: usize, index: usize| {
            let [e, h] = [0.0, 0.5]
                .map(|offset| profile(axis, (sector.first()[axis] + index) as f64 + offset));
            Stretch {
                decay: [e.decay, h.decay].map(|x| x as f32),
                gain: [e.gain, h.gain].map(|x| x as f32),
            }
        };
        let across = [0, 1].map(|axis| {
            let free = free_cells(border, sector, axis);
            (0..sector.shape()[axis])
                .map(|index| (!free.contains(&index)).then(|| at(axis, index)))
                .collect()
        });
        let (row_length, middle) = row_parts(border, sector);
        let vector = |n: usize| {
            let lanes: [_; WIDTH] = std::array::from_fn(|lane| at(2, n * WIDTH + lane));
            Stretch {
                decay: [E, H].map(|field| Vector(lanes.map(|it| it.decay[field]))),
                gain: [E, H].map(|field| Vector(lanes.map(|it| it.gain[field]))),
            }
        };
        Self {
            across,
            ends: (0..middle.start).chain(middle.end..row_length).map(vector).collect(),
            middle,
            row_length,
        }
    }

    /// The numbers of [`FieldVectors`](crate::solver::runtime::fields::FieldVectors) and of [`Psi`] in a sector.
    pub fn counts(border: &Border, sector: Sector) -> (f64, f64) {
        let (row_length, middle) = row_parts(border, sector);
        let [nx, ny, _] = sector.shape().map(|n| n as f64);
        let [in_x, in_y] = [0, 1]
            .map(|axis| (sector.shape()[axis] - free_cells(border, sector, axis).len()) as f64);
        (
            nx * ny * row_length as f64,
            (in_x * ny + in_y * nx) * row_length as f64
                + nx * ny * (row_length - middle.len()) as f64,
        )
    }

    /// Whether row (i, j) lies in a layer normal to x, and in one normal to y.
    #[inline(always)]
    pub fn holds(&self, [i, j]: [usize; 2]) -> [bool; 2] {
        [self.across[0][i].is_some(), self.across[1][j].is_some()]
    }

    /// The number of memories that row (i, j) keeps.
    #[inline(always)]
    pub fn memories(&self, i: usize, j: usize) -> usize {
        let [in_x, in_y] = self.holds([i, j]);
        self.ends.len() + (usize::from(in_x) + usize::from(in_y)) * self.row_length
    }

    #[inline(always)]
    pub fn layers<'a>(&'a self, i: usize, j: usize, memories: &'a mut [Psi]) -> RowPml<'a> {
        let (memories, mut rest) = memories.split_at_mut(self.ends.len());
        let mut take = |stretch: Option<Stretch<f32>>| {
            Some((stretch?, rest.split_off_mut(..self.row_length)?))
        };
        let across = [take(self.across[0][i]), take(self.across[1][j])];
        RowPml {
            across,
            ends: RowEnds { stretches: &self.ends, memories, middle: self.middle.clone() },
        }
    }
}

/// What a layer does at one depth.
pub(crate) struct Profile {
    pub kappa: f64,
    pub decay: f64,
    pub gain: f64,
}

impl Profile {
    /// At `place`, in cells along `axis` of the whole grid.
    pub fn new(grid: &Grid, border: &Border, scales: WaveScales, axis: usize, place: f64) -> Self {
        let [low, high] = border.layers[axis].map(|cells| cells as f64);
        let (thickness, beyond) = if place < low {
            (low, low - place)
        } else {
            (high, place + high - grid.cells[axis] as f64)
        };

        let depth = if high == 0.0 { 0.0 } else { (beyond / thickness).clamp(0.0, 1.0) };
        let (courant, dt) = (grid.courant(axis, place), grid.dt);
        let stretched = 1.0
            / (scales.highest_frequency / PEAK_STRETCH.0
                + 2.0 / (PEAK_STRETCH.1 * scales.round_trip));
        // Waves in a ground are shorter, and so are absorbed sooner. The sides must suit the air too.
        let index = match axis {
            2 if place > low => 1.0,
            2 => scales.bottom_index,
            _ => scales.bottom_index.sqrt().min(thickness / LEAST_CELLS_IN_AIR).max(1.0),
        };
        if border.wrap.is_some() {
            let radian =
                C0 / (TAU * scales.highest_frequency * index * grid.lines[axis].size_at(place));
            return Self::geometric(depth * thickness, thickness, radian, courant / index);
        }
        let kappa = 1.0 + stretched / index / dt * courant * depth * depth;
        let sigma = PEAK_SIGMA / index * courant * depth * depth;
        Self::of(kappa, sigma, PEAK_ALPHA * dt / scales.round_trip * (1.0 - depth))
    }

    /// At a `depth` in a layer of this `thickness` that ends a periodic cell. The shortest wave turns by a `radian`
    /// in so many cells, and crosses `speed` of them in a step.
    fn geometric(depth: f64, thickness: f64, radian: f64, speed: f64) -> Self {
        if depth == 0.0 {
            return Self::of(1.0, 0.0, 0.0);
        }
        let growth = ((GRAZING_RADIANS * radian / 2.0).ln() / thickness).min(FASTEST_GROWTH);
        let length = 2.0 * (growth * thickness).exp();
        let stretch = (growth * depth).exp_m1() - growth * depth;
        Self::of(1.0 + stretch, GRAZING_RADIANS / length * speed * stretch, 0.0)
    }

    /// σ and α are rates, per step.
    fn of(kappa: f64, sigma: f64, alpha: f64) -> Self {
        let whole = kappa * (1.0 + alpha) + sigma;
        Self { kappa, decay: kappa / whole, gain: -sigma / whole }
    }
}

/// The cells of a sector along `axis` that lie in no layer.
fn free_cells(border: &Border, sector: Sector, axis: usize) -> Range<usize> {
    let [low, high] = border.layers[axis];
    low.saturating_sub(sector.first()[axis])..sector.shape()[axis] - high
}

/// The number of vectors in a row, and those of them that no layer touches.
fn row_parts(border: &Border, sector: Sector) -> (usize, Range<usize>) {
    let (free, length) = (free_cells(border, sector, 2), sector.shape()[2].div_ceil(WIDTH));
    let first = free.start.div_ceil(WIDTH);
    (length, first..if border.layers[2][1] == 0 { length } else { (free.end / WIDTH).max(first) })
}

impl RowEnds<'_> {
    /// The same, to be used up from the start of the row to its end.
    #[inline(always)]
    pub fn walk(&mut self) -> RowEnds<'_> {
        RowEnds { stretches: self.stretches, memories: self.memories, middle: self.middle.clone() }
    }

    /// The layer at vector `n` of the row, if there is one. The vectors in the layers must come in order.
    #[inline(always)]
    pub fn at<S: Simd>(&mut self, simd: S, n: usize) -> Option<(Stretch<Lanes<S>>, &mut Psi)> {
        if n.wrapping_sub(self.middle.start) < self.middle.end.wrapping_sub(self.middle.start) {
            return None;
        }
        let Stretch { decay, gain } = self.stretches.split_off_first()?;
        let stretch = Stretch {
            decay: [simd.load(decay[E]), simd.load(decay[H])],
            gain: [simd.load(gain[E]), simd.load(gain[H])],
        };
        Some((stretch, self.memories.split_off_first_mut()?))
    }
}
