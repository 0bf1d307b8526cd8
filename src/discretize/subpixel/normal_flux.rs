//! The part of a sloping interface's tensor that couples the axes.
//!
//! An element is one more value of the grid, u = w·D, with a weight w on each of the six edges of a
//! node. It adds w·u to their fields, and so the energy (w·D)², after Werner and Cary (2007). The
//! weights are those of the normal, changed as little as will make
//!
//! - w·D = 0 for every field along the interface, whose flux is ⟨ε⟩·t, and
//! - Σ w²/(1 − 1/ε) ≤ ½, with ε that of each edge to a sudden change. An edge has two nodes, so no
//!   wave is then faster than light, and the time step holds.
//!
//! For μ it is the same with the six faces of a cell.

use glam::{DMat2, DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::interfaces::{Interfaces, Mixture};
use crate::discretize::scan::{MaterialId, VACUUM};
use crate::grid::{Component, Value, moved, place_of};
use crate::material::Field;

/// How much an element may lean on values that have room but no g of their own.
const SPREAD: f64 = 0.1;

pub(crate) struct NormalFlux {
    pub field: Field,
    /// The node, or the cell.
    pub index: [usize; 3],
    pub weights: [(Value, f64); 6],
    /// A bit for the mirror plane that it lies in, if its normal is across that.
    pub across: u8,
    /// The material of a thin layer, and whether less than half of its normal response is held.
    pub thin_layer: Option<(MaterialId, bool)>,
}

/// The six values around a node (E) or a cell (H).
fn values_around(field: Field, index: [usize; 3]) -> [Value; 6] {
    let side = if field == Field::E { -1 } else { 1 };
    std::array::from_fn(|n| {
        (Component { field, axis: n / 2 }, moved(index, n / 2, side * (n % 2) as isize))
    })
}

/// The elements that the `mixtures` call for, in order.
pub(crate) fn elements(
    interfaces: &Interfaces,
    mixtures: &FxHashMap<Value, Mixture>,

    is_clear: impl Fn(Value) -> bool + Sync,
) -> Vec<NormalFlux> {
    let wanting = mixtures.iter().filter(|(_, mixture)| mixture.deferred + mixture.lost > 0.0);
    let ends = |&(Component { field, axis }, index): &Value| {
        [index, moved(index, axis, if field == Field::E { 1 } else { -1 })]
            .map(|index| (index, field))
    };
    let mut sites: Vec<_> = wanting.flat_map(|(value, _)| ends(value)).collect();
    sites.par_sort_unstable();
    sites.dedup();
    let element = |(index, field): ([usize; 3], Field)| {
        let values = Some(values_around(field, index))
            .filter(|values| values.iter().all(|&value| is_clear(value)))?;
        let (spot, signs) = interfaces.mirrors.upper(index.map(|n| 2 * n + field as usize));
        let normal =
            signs * interfaces.fractions.normal(&interfaces.scanner.grid, place_of(spot) / 2.0)?;
        let (normal, across) = symmetric(normal, interfaces.mirrors.through(spot));
        let around = values.map(|value| mixtures.get(&value).filter(|it| !it.is_pure));
        let arms = std::array::from_fn(|n| {
            let (component, index) = values[n];
            let pure = || {
                let material = interfaces.fractions.material_at(component.place(index));
                let response =
                    interfaces.in_bulk[material as usize].response(field, component.axis);
                let frequency = interfaces.frequencies[0];
                response.map_or((1.0, 1.0), |it| (it.at(frequency).norm(), 1.0 / it.infinite))
            };
            let (mean, instant) =
                around[n].map_or_else(pure, |it| (it.mean, it.blend.medium.instant_inverse()));
            let room = (1.0 - instant).max(0.0) / 2.0;
            let say = around[n].map_or(0.0, |it| it.excess / 2.0) + SPREAD * room;
            Arm { axis: component.axis, mean, room, say }
        });
        let sum = |part: fn(&Mixture) -> f64| {
            around.iter().flatten().map(|&it| part(it)).sum::<f64>() / 2.0
        };
        let (weights, held) = weights(arms, normal, sum(|it| it.deferred));

        let layer = around.iter().flatten().find_map(|it| it.thin_layer);
        let thin_layer = layer.map(|layer| (layer, 2.0 * held < sum(|it| it.deferred + it.lost)));
        let weights = std::array::from_fn(|n| (values[n], weights[n]));
        Some(NormalFlux { field, index, across, weights, thin_layer })
    };
    sites.into_par_iter().filter_map(element).collect()
}

/// A normal in a mirror plane must be its own image. So it lies along the plane, or else across it, as that of
/// a thin layer does. Gives the nearer of those, and a bit for the plane that it is across.
fn symmetric(normal: DVec3, is_on_mirror: [bool; 3]) -> (DVec3, u8) {
    let along = DVec3::select(is_on_mirror.into(), DVec3::ZERO, normal);
    let main = DVec3::select(is_on_mirror.into(), normal.abs(), DVec3::ZERO);
    if main.max_element() > along.length() {
        (DVec3::AXES[main.max_position()], 1 << main.max_position())
    } else {
        (along.normalize(), 0)
    }
}

/// One of the six values of an element.
struct Arm {
    axis: usize,
    /// |⟨ε⟩|
    mean: f64,
    /// The element's half of 1 − 1/ε.
    room: f64,
    /// How much the element leans on it: mostly its own g, so that g stays where it is.
    say: f64,
}

/// The weights, and the energy that they give a unit normal flux: all that is `wanted`, if there is room.
fn weights(arms: [Arm; 6], normal: DVec3, wanted: f64) -> ([f64; 6], f64) {
    let (a, b) = normal.any_orthonormal_pair();
    let along = |arm: &Arm| arm.mean * DVec2::new(a[arm.axis], b[arm.axis]);
    let outer = |vector: DVec2| DMat2::from_cols(vector * vector.x, vector * vector.y);
    let gram: DMat2 = arms.iter().map(|arm| outer(along(arm)) * arm.say).sum();
    let overlap: DVec2 = arms.iter().map(|arm| arm.say * normal[arm.axis] * along(arm)).sum();
    let excess = (gram + DMat2::IDENTITY * 1e-9 * (gram.x_axis.x + gram.y_axis.y + 1e-9)).inverse()
        * overlap;
    let shape = arms.each_ref().map(|arm| arm.say * (normal[arm.axis] - along(arm).dot(excess)));
    let sum = |term: &dyn Fn(&Arm, f64) -> f64| {
        arms.iter().zip(shape).map(|(arm, shape)| term(arm, shape)).sum::<f64>()
    };
    let flux = sum(&|arm, shape| shape * normal[arm.axis]);
    let load = sum(&|arm, shape| shape * shape / (arm.room + 1e-12));
    let held = wanted.min(flux * flux / (load + 1e-24));
    let scale = if held > 1e-9 { held.sqrt() / flux } else { 0.0 };
    (shape.map(|shape| scale * shape), held)
}

/// The materials that largely form thin layers whose normal response is not held, each with such a node.
pub(crate) fn poor_layers(elements: &[NormalFlux]) -> Vec<(MaterialId, [usize; 3])> {
    let mut thin: Vec<_> =
        elements.iter().filter_map(|it| Some((it.thin_layer?, it.index))).collect();
    thin.sort_unstable();
    let poor = |same: &[((MaterialId, bool), [usize; 3])]| {
        let ((material, is_poor), node) = same[same.len() / 2];
        (is_poor && material != VACUUM && 3 * same.len() > elements.len())
            .then_some((material, node))
    };
    thin.chunk_by(|a, b| a.0.0 == b.0.0).filter_map(poor).collect()
}
