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
//! In an absorbing layer each D_a gains a memory ψ; see [`Stretch`].

use std::ops::Range;

use pulp::Simd;

use super::courant::RowCourant;
use crate::solver::boundary::cpml::{Psi, RowPml, Stretch};
use crate::solver::runtime::fields::{Around, E, FieldVectors, H};
use crate::solver::runtime::lanes::{Lanes, Unit, Vector};

/// What the curl of a row needs beside its own fields.
pub(crate) struct RowCurl<'a> {
    pub courant: RowCourant<'a>,
    /// For the updates of E and of H.
    pub around: [Around<'a>; 2],
    pub layers: RowPml<'a>,
    /// The vectors that are left out, because they lie deep in metal.
    pub buried: Range<usize>,
}

/// A field's three components in 16 cells.
type Field<S> = [Lanes<S>; 3];
/// An absorbing layer in 16 cells, with its memories.
type PmlVector<'a, S> = (Stretch<Lanes<S>>, &'a mut Psi);

impl RowCurl<'_> {
    /// Advances H, or E, or one after the other in a single pass.
    #[inline(always)]
    pub fn step<S: Simd, const OF_H: bool, const OF_E: bool>(
        &mut self,
        simd: S,
        own: &mut [FieldVectors],
    ) {
        // Each kind of row gets a copy of the loop without the tests for layers along x and y.
        match self.layers.across.each_ref().map(Option::is_some) {
            [false, false] => simd.apart(
                #[inline(always)]
                || self.step_through::<S, OF_H, OF_E, false, false>(simd, own),
            ),
            [true, false] => simd.apart(
                #[inline(always)]
                || self.step_through::<S, OF_H, OF_E, true, false>(simd, own),
            ),
            [false, true] => simd.apart(
                #[inline(always)]
                || self.step_through::<S, OF_H, OF_E, false, true>(simd, own),
            ),
            [true, true] => simd.apart(
                #[inline(always)]
                || self.step_through::<S, OF_H, OF_E, true, true>(simd, own),
            ),
        }
    }

    /// The same for a row that is known to be in the layers along x and y, or not.
    #[inline(always)]
    pub fn step_through<
        S: Simd,
        const OF_H: bool,
        const OF_E: bool,
        const IN_X: bool,
        const IN_Y: bool,
    >(
        &mut self,
        simd: S,
        own: &mut [FieldVectors],
    ) {
        let (length, [behind, ahead], RowCourant { across, along }) =
            (own.len(), self.around, self.courant);
        let ([in_x, in_y], mut ends) = (&mut self.layers.across, self.layers.ends.walk());
        let mut in_x = layer_of::<S, IN_X>(simd, in_x, length);
        let mut in_y = layer_of::<S, IN_Y>(simd, in_y, length);
        let beside = [
            [&behind.beside[0][..length], &behind.beside[1][..length]],
            [&ahead.beside[0][..length], &ahead.beside[1][..length]],
        ];
        let along = &along[..length];
        let mut h_before = [simd.splat(behind.beyond[0]), simd.splat(behind.beyond[1])];
        let (mut n, buried) = (0, if IN_X || IN_Y { 0..0 } else { self.buried.clone() });
        while n < length {
            if n == buried.start && n < buried.end {
                (n, h_before) = (buried.end, [simd.load(Vector::ZERO); 2]);
                continue;
            }
            let mut layers = [layer_at(&mut in_x, n), layer_at(&mut in_y, n), ends.at(simd, n)];
            let (e, mut h) = (load(simd, &own[n][E]), load(simd, &own[n][H]));
            if OF_H {
                let [x, y] = match own.get(n + 1) {
                    Some(next) => [simd.load(next[E][0]), simd.load(next[E][1])],
                    None => [simd.splat(ahead.beyond[0]), simd.splat(ahead.beyond[1])],
                };
                let differences = differences(
                    simd,
                    e,
                    [&beside[H][0][n][E], &beside[H][1][n][E]],
                    [e[0].next(x), e[1].next(y)],
                );
                let courant =
                    [simd.splat(across[0][H]), simd.splat(across[1][H]), simd.load(along[n][H])];
                h = less_curl::<S, H>(simd, h, differences, courant, &mut layers);
                own[n][H] = [h[0].vector, h[1].vector, h[2].vector];
            }
            if OF_E {
                let along_z = [h[0].previous(h_before[0]), h[1].previous(h_before[1])];
                let differences =
                    differences(simd, h, [&beside[E][0][n][H], &beside[E][1][n][H]], along_z);
                let courant =
                    [simd.splat(across[0][E]), simd.splat(across[1][E]), simd.load(along[n][E])];
                let e = less_curl::<S, E>(simd, e, differences, courant, &mut layers);
                own[n][E] = [e[0].vector, e[1].vector, e[2].vector];
            }
            (n, h_before) = (n + 1, [h[0], h[1]]);
        }
    }
}

/// By axis: the differences of the next component of the `source`, and of the one after that.
#[inline(always)]
fn differences<S: Simd>(
    simd: S,
    [x, y, z]: Field<S>,
    [along_x, along_y]: [&[Vector; 3]; 2],
    along_z: [Lanes<S>; 2],
) -> [[Lanes<S>; 2]; 3] {
    [
        [simd.load(along_x[1]) - y, simd.load(along_x[2]) - z],
        [simd.load(along_y[2]) - z, simd.load(along_y[0]) - x],
        [along_z[0] - x, along_z[1] - y],
    ]
}

/// `target` − D × source, for field `F`.
#[inline(always)]
fn less_curl<S: Simd, const F: usize>(
    simd: S,
    [x, y, z]: Field<S>,
    [dx, dy, dz]: [[Lanes<S>; 2]; 3],
    [cx, cy, cz]: [Lanes<S>; 3],
    [in_x, in_y, in_z]: &mut [Option<PmlVector<S>>; 3],
) -> Field<S> {
    let [y, z] = turned::<S, F>(simd, [y, z], dx, cx, in_x);
    let [z, x] = turned::<S, F>(simd, [z, x], dy, cy, in_y);
    let [x, y] = turned::<S, F>(simd, [x, y], dz, cz, in_z);
    [x, y, z]
}

/// The two components across an axis, after the terms of the curl that take differences along it.
#[inline(always)]
fn turned<S: Simd, const F: usize>(
    simd: S,
    [next, last]: [Lanes<S>; 2],
    [of_next, of_last]: [Lanes<S>; 2],
    courant: Lanes<S>,
    layer: &mut Option<PmlVector<S>>,
) -> [Lanes<S>; 2] {
    let (next, last) = (courant.mul_add(of_last, next), courant.negate_mul_add(of_next, last));
    let Some((stretch, memory)) = layer else { return [next, last] };
    let psi = stretch.advance::<F>(simd, memory, courant, [of_next, of_last]);
    [next + psi[1], last - psi[0]]
}

#[inline(always)]
fn load<S: Simd>(simd: S, &[x, y, z]: &[Vector; 3]) -> Field<S> {
    [simd.load(x), simd.load(y), simd.load(z)]
}

/// The layer normal to x or y, if the row `IS_IN` it.
#[inline(always)]
fn layer_of<'a, S: Simd, const IS_IN: bool>(
    simd: S,
    layer: &'a mut Option<(Stretch<f32>, &mut [Psi])>,
    length: usize,
) -> Option<(Stretch<Lanes<S>>, &'a mut [Psi])> {
    if !IS_IN {
        return None;
    }
    let (stretch, memories) = layer.as_mut().expect("the row is in the layer");
    Some((stretch.splat(simd), &mut memories[..length]))
}

#[inline(always)]
fn layer_at<'a, S: Simd>(
    layer: &'a mut Option<(Stretch<Lanes<S>>, &mut [Psi])>,
    n: usize,
) -> Option<PmlVector<'a, S>> {
    let (stretch, memories) = layer.as_mut()?;
    Some((*stretch, &mut memories[n]))
}
