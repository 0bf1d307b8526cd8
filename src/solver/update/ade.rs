//! The auxiliary differential equation (ADE) update, which turns the vacuum step into the true one.
//!
//! The curl update adds to the field what should have been added to the flux D/ε0. Adding the
//! incident field and taking away the old total field leaves that change of flux, ΔD. A medium is
//! a stack of layers in series within one cell. Each carries the same flux, and the total field is
//! the sum of their fields V:
//!
//! ```text
//! ΔD = ε∞·(V′ − V) + (σΔt/2ε0)·(V′ + V) + Σ ΔP        the layer's constitutive law
//! ΔP = relax·P + carry·U + drive·(V′ + V)              each pole, by the trapezoidal rule
//! U′ = ΔP − U                                          U = (Δt/2)·dP/dt, if the pole has inertia
//! V′ = V + gain·(ΔD − loss·V − Σ (relax·P + carry·U))  solved for the new field
//! ```
//!
//! The trapezoidal rule keeps a passive medium passive at any time step. No derivative of the
//! incident wave is needed, so any pulse works with any material. H and μ obey the same law.

use pulp::Simd;
use serde::Serialize;

use crate::grid::Medium;
use crate::material::Pole;
use crate::solver::runtime::lanes::{Lanes, Unit, Vector, WIDTH};

/// The form of the update of 16 cells: as many layers and poles as any one of them needs.
///
/// Its coefficients are, for each layer: gain, loss, and then relax, drive and perhaps carry for
/// each pole. Its state is V for each layer, and then P and perhaps U for each pole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(super) struct AdeUpdate {
    layers: u8,
    /// Whether any pole has inertia. If so, all are given carry and U.
    has_inertia: bool,
    poles: [u16; Medium::MAX_LAYERS],
}

impl AdeUpdate {
    /// One layer with no poles, as in most cells. It has a copy of the update without the loops.
    const PLAIN: Self = Self { layers: 1, has_inertia: false, poles: [0; Medium::MAX_LAYERS] };
    /// The update of these 16 media. Its coefficients are appended to `coefficients`.
    pub fn new(media: [&Medium; WIDTH], dt: f64, coefficients: &mut Vec<Vector>) -> Self {
        let mut poles =
            media.iter().flat_map(|medium| &medium.0).flat_map(|response| &response.poles);
        let mut ade = Self { has_inertia: poles.any(|pole| pole.inertia > 0.0), ..Self::default() };
        let per_pole = 2 + usize::from(ade.has_inertia);
        for layer in 0..media.iter().map(|medium| medium.0.len()).fold(1, usize::max) {
            let responses = media.map(|medium| medium.0.get(layer));
            let poles =
                responses.iter().flatten().map(|response| response.poles.len()).max().unwrap_or(0);
            let first = coefficients.len();
            coefficients.resize(first + 2 + per_pole * poles, Vector::ZERO);
            let (own, of_poles) = coefficients[first..].split_at_mut(2);
            for (lane, response) in
                responses.iter().enumerate().filter_map(|(lane, r)| Some((lane, (*r)?)))
            {
                let mut half_loss = response.conduction * dt / 2.0;
                for (pole, slots) in response.poles.iter().zip(of_poles.chunks_mut(per_pole)) {
                    let values = relax_drive_carry(pole, dt);
                    slots
                        .iter_mut()
                        .zip(values)
                        .for_each(|(slot, value)| slot.0[lane] = value as f32);
                    half_loss += values[1];
                }
                own[0].0[lane] = (1.0 / (response.infinite + half_loss)) as f32;
                own[1].0[lane] = (2.0 * half_loss).min(f32::MAX.into()) as f32;
            }
            ade.layers += 1;
            ade.poles[layer] = poles as u16;
        }
        ade
    }

    /// Whether the update leaves the field in `lane` as it is.
    pub fn is_vacuum(&self, coefficients: &[Vector], lane: usize) -> bool {
        coefficients[0].0[lane] == 1.0 && coefficients[1].0[lane] == 0.0
    }

    /// The number of vectors of state that the update keeps.
    pub fn state_len(&self) -> usize {
        let poles: usize = self.poles.iter().map(|&count| usize::from(count)).sum();
        usize::from(self.layers) + poles * (1 + usize::from(self.has_inertia))
    }

    /// Returns the new total field, given the total field that vacuum would have. The update's
    /// state is taken off the front of `state`.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &self,
        simd: S,
        mut coefficients: &[Vector],
        state: &mut &mut [Vector],
        in_vacuum: Lanes<S>,
    ) -> Lanes<S> {
        if *self == Self::PLAIN {
            let field = &mut take(state, 1)[0];
            let new = advance_layer::<S, 1, 2>(
                simd,
                simd.load(*field),
                in_vacuum - simd.load(*field),
                &mut coefficients,
                &mut [],
            );
            *field = new.vector;
            return new;
        }
        let fields = take(state, self.layers.into());
        let mut flux_change = in_vacuum;
        for field in fields.iter() {
            flux_change = flux_change - simd.load(*field);
        }
        let mut total = simd.load(Vector::ZERO);
        for (field, &poles) in fields.iter_mut().zip(&self.poles) {
            let (old, poles) = (simd.load(*field), usize::from(poles));
            let new = if self.has_inertia {
                advance_layer::<S, 2, 3>(
                    simd,
                    old,
                    flux_change,
                    &mut coefficients,
                    take(state, 2 * poles),
                )
            } else {
                advance_layer::<S, 1, 2>(
                    simd,
                    old,
                    flux_change,
                    &mut coefficients,
                    take(state, poles),
                )
            };
            *field = new.vector;
            total = total + new;
        }
        total
    }
}

/// The new field of one layer, each of whose poles has `STATE` values and `RATES` coefficients.
/// The layer's coefficients are taken off the front of `coefficients`.
#[inline(always)]
fn advance_layer<S: Simd, const STATE: usize, const RATES: usize>(
    simd: S,
    old: Lanes<S>,
    flux_change: Lanes<S>,
    coefficients: &mut &[Vector],
    poles: &mut [Vector],
) -> Lanes<S> {
    let poles = poles.as_chunks_mut::<STATE>().0;
    let (own, rest) = coefficients.split_at(2 + RATES * poles.len());
    let (gain, loss, rates) =
        (simd.load(own[0]), simd.load(own[1]), own[2..].as_chunks::<RATES>().0);
    *coefficients = rest;

    let mut free = flux_change - loss * old;
    for (pole, rates) in poles.iter().zip(rates) {
        free = free - undriven(simd, pole, rates);
    }
    let new = gain.mul_add(free, old);
    for (pole, rates) in poles.iter_mut().zip(rates) {
        let change = undriven(simd, pole, rates) + simd.load(rates[1]) * (new + old);
        pole[0] = (simd.load(pole[0]) + change).vector;
        if let Some(speed) = pole.get_mut(1) {
            *speed = (change - simd.load(*speed)).vector;
        }
    }
    new
}

/// relax·P + carry·U
#[inline(always)]
fn undriven<S: Simd>(simd: S, pole: &[Vector], rates: &[Vector]) -> Lanes<S> {
    let relaxed = simd.load(rates[0]) * simd.load(pole[0]);
    if let [_, speed] = pole { relaxed + simd.load(rates[2]) * simd.load(*speed) } else { relaxed }
}

fn relax_drive_carry(pole: &Pole, dt: f64) -> [f64; 3] {
    let inertia = 4.0 * pole.inertia / (dt * dt);
    [-2.0 * pole.rest, pole.strength, 2.0 * inertia]
        .map(|value| value / (pole.rest + 2.0 * pole.damping / dt + inertia))
}

#[inline(always)]
fn take<'a>(state: &mut &'a mut [Vector], count: usize) -> &'a mut [Vector] {
    let (front, rest) = std::mem::take(state).split_at_mut(count);
    *state = rest;
    front
}
