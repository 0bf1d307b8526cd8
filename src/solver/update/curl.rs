//! The curl update of one row of the Yee grid, as in vacuum.
//!
//! With h = η0·H, Maxwell's equations are ∂E/∂t = c·∇×h and ∂h/∂t = −c·∇×E. The update of h takes
//! differences towards the next cell, and that of E towards the previous one, which flips their
//! sign. So with `target` the field updated and `source` the other, both read
//!
//! ```text
//! target −= D × source,    D_a f = (c·Δt/Δa)·(f in the neighbour along a − f here)
//! ```
//!
//! In an absorbing layer each D_a is stretched; see [`Stretch`].

use pulp::Simd;

use crate::solver::boundary::cpml::{Layers, Stretch};
use crate::solver::runtime::fields::{Around, FieldVectors, H};
use crate::solver::runtime::lanes::{Lanes, Unit};

/// Advances field `F` in the row `own`.
#[inline(always)]
pub(crate) fn step_curl<S: Simd, const F: usize>(
    simd: S,
    courant: [f32; 3],
    own: &mut [FieldVectors],
    around: Around,
    layers: &mut Layers,
) {
    // Most rows lie in no layer along x or y, and get a copy of the loop without those tests.
    if layers.is_free() {
        step_curl_through::<S, F, true>(simd, courant, own, around, layers);
    } else {
        step_curl_through::<S, F, false>(simd, courant, own, around, layers);
    }
}

#[inline(always)]
fn step_curl_through<S: Simd, const F: usize, const FREE: bool>(
    simd: S,
    courant: [f32; 3],
    own: &mut [FieldVectors],
    around: Around,
    layers: &mut Layers,
) {
    let Around { beside, beyond } = around;
    let (along_x, along_y) = (&beside[0][..own.len()], &beside[1][..own.len()]);
    let (cx, cy, cz) = (simd.splat(courant[0]), simd.splat(courant[1]), simd.splat(courant[2]));
    for n in 0..own.len() {
        let [x, y, z] = source::<S, F>(simd, &own[n]);
        let [_, y_along_x, z_along_x] = source::<S, F>(simd, &along_x[n]);
        let [x_along_y, _, z_along_y] = source::<S, F>(simd, &along_y[n]);
        let [x_along_z, y_along_z] = along_z::<S, F>(simd, own, n, beyond);

        let dx = [cx * (y_along_x - y), cx * (z_along_x - z)];
        let dy = [cy * (z_along_y - z), cy * (x_along_y - x)];
        let dz = [cz * (x_along_z - x), cz * (y_along_z - y)];

        let [dx_y, dx_z] =
            Stretch::apply::<S, F>(simd, if FREE { None } else { layers.across(0, n) }, dx);
        let [dy_z, dy_x] =
            Stretch::apply::<S, F>(simd, if FREE { None } else { layers.across(1, n) }, dy);
        let [dz_x, dz_y] = Stretch::apply::<S, F>(simd, layers.along(n), dz);

        let target = &mut own[n][F];
        target[0] = (simd.load(target[0]) - (dy_z - dz_y)).vector;
        target[1] = (simd.load(target[1]) - (dz_x - dx_z)).vector;
        target[2] = (simd.load(target[2]) - (dx_y - dy_x)).vector;
    }
}

/// The field that drives field `F`.
#[inline(always)]
fn source<S: Simd, const F: usize>(simd: S, cells: &FieldVectors) -> [Lanes<S>; 3] {
    let [x, y, z] = cells[1 - F];
    [simd.load(x), simd.load(y), simd.load(z)]
}

/// The x and y parts of the source in the neighbours along z of the cells of vector `n`.
#[inline(always)]
fn along_z<S: Simd, const F: usize>(
    simd: S,
    row: &[FieldVectors],
    n: usize,
    beyond: [f32; 2],
) -> [Lanes<S>; 2] {
    let [x, y, _] = source::<S, F>(simd, &row[n]);
    let (x_there, y_there) = match row.get(if F == H { n + 1 } else { n.wrapping_sub(1) }) {
        Some(cells) => (simd.load(cells[1 - F][0]), simd.load(cells[1 - F][1])),
        None => (simd.splat(beyond[0]), simd.splat(beyond[1])),
    };
    if F == H {
        [x.next(x_there), y.next(y_there)]
    } else {
        [x.previous(x_there), y.previous(y_there)]
    }
}
