//! Keeps the first moment of the material near an interface.
//!
//! An average over a cube puts all that the cube holds at its middle. That blurs an interface by the
//! variance Δ²/12, and so weakens its echo. The grid's own differences take back half of that. The other
//! half is taken back here: each cube hands part of its stronger material on to the neighbours that its
//! centroid lies towards. No material is lost or made.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::fractions::CubeContents;
use super::mixing::{Excess, THIN};
use crate::discretize::scan::{MaterialId, Scanner};
use crate::grid::{Value, moved};

/// The share of a cube that passes from the weaker of two materials to the stronger.
#[derive(Clone, Copy)]
pub(super) struct Gain {
    pub strong: MaterialId,
    pub weak: MaterialId,
    pub share: f64,
}

/// What the `cubes` give and take. `share_at` is the share of a material in any cube that may do so.
pub(super) fn gains(
    scanner: &Scanner,
    cubes: &[(Value, CubeContents)],
    frequencies: [f64; 2],
    share_at: impl Fn(Value, MaterialId) -> Option<f64> + Sync,
) -> FxHashMap<Value, Gain> {
    let bulky = cubes
        .par_iter()
        .filter(|it| !it.1.is_on_metal && (it.1.is_upright || it.1.thinnest.1 > THIN));
    let transfers: Vec<_> =
        bulky.flat_map_iter(|cube| transfers(scanner, cube, frequencies, &share_at)).collect();
    let mut gains = FxHashMap::default();
    for (value, gain) in transfers {
        gains.entry(value).or_insert(Gain { share: 0.0, ..gain }).share += gain.share;
    }
    gains
}

/// What one cube loses, and what its neighbours gain from it.
fn transfers(
    scanner: &Scanner,
    &(own @ (component, index), ref contents): &(Value, CubeContents),
    frequencies: [f64; 2],
    share_at: impl Fn(Value, MaterialId) -> Option<f64>,
) -> SmallVec<[(Value, Gain); 6]> {
    let mut transfers = SmallVec::new();
    let [(a, _), (b, _)] = contents.shares.0[..] else { return transfers };
    let strength = |material| scanner.response(material, component).at(frequencies[0]).norm();
    let (strong, weak) = if strength(a) > strength(b) { (a, b) } else { (b, a) };
    let Some(held) = share_at(own, strong).filter(|_| strength(a) != strength(b)) else {
        return transfers;
    };
    // Only the field along the interface sees the mean. But where the contrast is high and on the
    // diagonal, a cube whose edge lies outside acts as if it were empty, so the emptier it is, the
    // more it must hand on.
    let halves = [strong, weak].map(|material| (scanner.response(material, component), 0.5));
    let excess = Excess::new(&halves, frequencies, true);
    let on_diagonal = excess.contrast * excess.cut_weight();
    let along = (1.0 - contents.normal_squared[component.axis]) / 2.0;
    let part = along + (2.0 - held - along) * on_diagonal * f64::from(!contents.is_upright);
    for axis in 0..3 {
        let moment = contents.moments[axis].of(strong);
        let next = (component, moved(index, axis, moment.signum() as isize));
        if moment.abs() > 1e-4 && share_at(next, strong).is_some_and(|share| share > held + 1e-3) {
            let size =
                |value: Value| scanner.grid.lines[axis].size_at(component.place(value.1)[axis]);
            for (value, sign) in [(own, -1.0), (next, size(own) / size(next))] {
                transfers.push((value, Gain { strong, weak, share: sign * part * moment.abs() }));
            }
        }
    }
    transfers
}
