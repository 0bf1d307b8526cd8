//! The convolutional perfectly matched layer, or CPML (Roden and Gedney, 2000).
//!
//! In a layer normal to axis a, ∂/∂a is divided by s = 1 + σ/(α + jω). In time that is
//!
//! ```text
//! ψ ← decay·ψ + gain·D,    D ← D + ψ,
//! ```
//!
//! with one memory ψ for each of the four differences along a. Behind the layers lie a magnetic
//! wall on the low sides and an electric wall on the high sides, which cost no code: the fields
//! beyond the grid are simply zero.

use std::ops::Range;

use pulp::Simd;

use crate::discretize::Plan;
use crate::solver::runtime::lanes::{Lanes, Unit, Vector, WIDTH};

/// σ grows as the cube of the depth, up to this many times c/Δ.
const PEAK_SIGMA: f64 = 2.3;
/// α falls from this many times the rate of round trips through the object. Slower fields are
/// quasi-static; without α they linger in the layer and spoil the lowest frequencies.
const PEAK_ALPHA: f64 = 1.5;

/// The memories of 16 cells in one layer: two for the update of E, two for that of H.
pub(super) type Psi = [[Vector; 2]; 2];

/// The coefficients of 16 cells in one layer, for the updates of E and of H.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    decay: [Vector; 2],
    gain: [Vector; 2],
}

impl Stretch {
    /// Stretches the two differences along one axis, if they lie in a layer.
    #[inline(always)]
    pub fn apply<S: Simd, const F: usize>(
        simd: S,
        layer: Option<(&Self, &mut Psi)>,
        differences: [Lanes<S>; 2],
    ) -> [Lanes<S>; 2] {
        if let Some((stretch, memory)) = layer {
            let (decay, gain) = (simd.load(stretch.decay[F]), simd.load(stretch.gain[F]));
            let memory = &mut memory[F];
            let psi = [
                decay * simd.load(memory[0]) + gain * differences[0],
                decay * simd.load(memory[1]) + gain * differences[1],
            ];
            *memory = [psi[0].vector, psi[1].vector];
            return [differences[0] + psi[0], differences[1] + psi[1]];
        }
        differences
    }
}

/// The layers on all six sides of a grid.
pub(crate) struct Cpml {
    /// By i and by j: the stretch of a row that lies in a layer normal to x or y.
    across: [Vec<Option<Stretch>>; 2],
    /// The stretches of the vectors at the two ends of every row.
    ends: Vec<Stretch>,
    /// The vectors of a row that lie between its ends.
    middle: Range<usize>,
    /// The number of vectors in a row.
    pub row_length: usize,
}

/// The layers that one row passes through, with their memories.
pub(crate) struct Layers<'a> {
    across: [Option<(&'a Stretch, &'a mut [Psi])>; 2],
    ends: (&'a [Stretch], &'a mut [Psi]),
    middle: Range<usize>,
}

impl Cpml {
    pub fn new(plan: &Plan) -> Self {
        let thickness = plan.boundary.layer();
        let cells = plan.grid.cells;
        let stretch = |axis: usize, index: &dyn Fn(usize) -> usize| {
            let coefficients = |field: usize, lane| {
                decay_and_gain(plan, axis, index(lane) as f64 + 0.5 * field as f64)
            };
            Stretch {
                decay: [0, 1].map(|field| Vector::from_fn(|lane| coefficients(field, lane).0)),
                gain: [0, 1].map(|field| Vector::from_fn(|lane| coefficients(field, lane).1)),
            }
        };
        let across = [0, 1].map(|axis| {
            let is_in_layer = |index| index < thickness || index >= cells[axis] - thickness;
            (0..cells[axis])
                .map(|index| is_in_layer(index).then(|| stretch(axis, &|_| index)))
                .collect()
        });
        // The lanes that pad a row to whole vectors thicken its last layer.
        let (row_length, middle) = row_parts(cells[2], thickness);
        let ends = (0..middle.start)
            .chain(middle.end..row_length)
            .map(|n| stretch(2, &|lane| n * WIDTH + lane));
        Self { across, ends: ends.collect(), middle, row_length }
    }

    /// The bytes that the fields and the memories of a grid take.
    pub fn bytes_with_fields(plan: &Plan) -> f64 {
        let thickness = plan.boundary.layer();
        let (row_length, middle) = row_parts(plan.grid.cells[2], thickness);
        let [nx, ny, _] = plan.grid.cells.map(|n| n as f64);
        let across = 2.0 * thickness as f64 * (nx + ny) * row_length as f64;
        let memories = across + nx * ny * (row_length - middle.len()) as f64;
        size_of::<Vector>() as f64 * (6.0 * nx * ny * row_length as f64 + 4.0 * memories)
    }

    /// The number of memories that row (i, j) keeps.
    #[inline(always)]
    pub fn memories(&self, i: usize, j: usize) -> usize {
        let across =
            usize::from(self.across[0][i].is_some()) + usize::from(self.across[1][j].is_some());
        self.ends.len() + across * self.row_length
    }

    #[inline(always)]
    pub fn layers<'a>(&'a self, i: usize, j: usize, memories: &'a mut [Psi]) -> Layers<'a> {
        let (ends, mut rest) = memories.split_at_mut(self.ends.len());
        let mut take = |stretch: &'a Option<Stretch>| {
            Some((stretch.as_ref()?, rest.split_off_mut(..self.row_length)?))
        };
        let across = [take(&self.across[0][i]), take(&self.across[1][j])];
        Layers { across, ends: (&self.ends, ends), middle: self.middle.clone() }
    }
}

/// The coefficients at `place`, in cells along `axis`.
pub(crate) fn decay_and_gain(plan: &Plan, axis: usize, place: f64) -> (f64, f64) {
    let thickness = plan.boundary.layer();
    let depth = (thickness as f64 - place).max(place - (plan.grid.cells[axis] - thickness) as f64);
    let depth = (depth / thickness as f64).clamp(0.0, 1.0);
    let sigma = PEAK_SIGMA * plan.grid.courant()[axis] * depth.powi(3);
    let alpha = PEAK_ALPHA * plan.grid.dt / plan.round_trip * (1.0 - depth);
    let decay = (-sigma - alpha).exp();
    (decay, if sigma > 0.0 { (decay - 1.0) * sigma / (sigma + alpha) } else { 0.0 })
}

/// The number of vectors in a row of `cells`, and those of them that no layer touches.
fn row_parts(cells: usize, thickness: usize) -> (usize, Range<usize>) {
    let first = thickness.div_ceil(WIDTH);
    let length = cells.div_ceil(WIDTH);
    (length, first..if thickness == 0 { length } else { ((cells - thickness) / WIDTH).max(first) })
}

impl Layers<'_> {
    /// Whether the row lies in no layer that is normal to x or y.
    #[inline(always)]
    pub fn is_free(&self) -> bool {
        self.across[0].is_none() && self.across[1].is_none()
    }

    /// The layer normal to x or y, at vector `n` of the row.
    #[inline(always)]
    pub fn across(&mut self, axis: usize, n: usize) -> Option<(&Stretch, &mut Psi)> {
        let (stretch, memories) = self.across[axis].as_mut()?;
        Some((stretch, &mut memories[n]))
    }

    /// The layer normal to z, at vector `n` of the row.
    #[inline(always)]
    pub fn along(&mut self, n: usize) -> Option<(&Stretch, &mut Psi)> {
        if self.middle.contains(&n) {
            return None;
        }
        let end = if n < self.middle.start { n } else { n - (self.middle.end - self.middle.start) };
        Some((&self.ends.0[end], &mut self.ends.1[end]))
    }
}
