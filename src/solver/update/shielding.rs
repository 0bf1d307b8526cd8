//! Makes the total field obey the grid's own equations within a cavity of metal.
//!
//! The curl update steps the scattered field. Adding to it what the incident wave fails those
//! equations by,
//!
//! ```text
//! target −= D × incident source + (the step's change of the incident flux),
//! ```
//!
//! steps the total field instead. So nothing is inside a closed box but rounding.

use pulp::Simd;
use serde::Serialize;

use super::courant::RowCourant;
use crate::solver::incident::RowWave;
use crate::solver::runtime::fields::{FieldVectors, H};
use crate::solver::runtime::lanes::Unit;

/// The cells of one vector of a row that lie in a cavity.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct Shielded {
    pub vector: u32,
    /// By component: a bit for each lane.
    pub lanes: [u16; 6],
}

/// The incident wave as the update of one field of a row meets it.
pub(crate) struct Waves<'a> {
    /// For the field itself, after the step.
    pub target: RowWave<'a>,
    /// For the other field: in this row, and in its neighbours along x and y.
    pub source: [RowWave<'a>; 3],
}

/// Adds the incident wave's residual to field `F` of the `shielded` cells.
#[inline(always)]
pub(crate) fn cancel_residual<S: Simd, const F: usize>(
    simd: S,
    courant: RowCourant,
    shielded: &[Shielded],
    waves: Waves,
    cells: &mut [FieldVectors],
) {
    let Waves { target, source } = waves;
    for Shielded { vector, lanes } in shielded {
        let n = *vector as usize;
        let courant = [
            simd.splat(courant.across[0][F]),
            simd.splat(courant.across[1][F]),
            simd.load(courant.along[n][F]),
        ];
        for (axis, value) in (0..3).zip(&mut cells[n][F]) {
            let mask = simd.mask(lanes[3 * F + axis]);
            let mut residual = target.flux_change(simd, 3 * F + axis, n);
            for (turn, sign) in [(1, 1.0), (2, -1.0)] {
                let (along, of) = ((axis + turn) % 3, 3 * (1 - F) + (axis + 3 - turn) % 3);
                let here = source[0].at(simd, of, n);
                let beside = match along {
                    2 if F == H => here.next(source[0].at(simd, of, n + 1)),
                    2 => here.previous(source[0].at(simd, of, n.wrapping_sub(1))),
                    _ => source[1 + along].at(simd, of, n),
                };
                residual = residual + simd.splat(sign) * courant[along] * (beside - here);
            }

            *value = (simd.load(*value) - mask * residual).vector;
        }
    }
}
