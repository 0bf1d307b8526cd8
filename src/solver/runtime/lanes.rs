//! Sixteen cells at a time, on whatever vector unit the machine has.
//!
//! Products are fused with sums only where the code says so, and so every instruction set gives the same bits.

use std::ops::{Add, Mul, Sub};

use bytemuck::{Pod, Zeroable};
use pulp::Simd;

/// The number of cells in a [`Vector`].
pub(crate) const WIDTH: usize = 16;

/// One value for each of 16 neighbouring cells of a row, as stored: one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Vector(pub [f32; WIDTH]);

impl Vector {
    pub const ZERO: Self = Self([0.0; WIDTH]);

    pub fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        Self(std::array::from_fn(|lane| value(lane) as f32))
    }
}

/// A [`Vector`] to compute with, in one or more registers of the instruction set `S`.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S> {
    simd: S,
    pub vector: Vector,
}

/// An instruction set, as a source of [`Lanes`].
///
/// Code that uses lanes must be inlined into the function that enables the instruction set. That is
/// why the solver's inner functions are all marked `#[inline(always)]`.
pub(crate) trait Unit: Simd {
    #[inline(always)]
    fn load(self, vector: Vector) -> Lanes<Self> {
        Lanes { simd: self, vector }
    }

    /// The 16 values of `values` from the `first` on, wherever they lie.
    #[inline(always)]
    fn load_from(self, values: &[f32], first: usize) -> Lanes<Self> {
        self.load(Vector(*values[first..].first_chunk().expect("the values go on")))
    }

    #[inline(always)]
    fn splat(self, value: f32) -> Lanes<Self> {
        self.load(Vector::ZERO).with_registers(
            #[inline(always)]
            |_| self.splat_f32s(value),
        )
    }

    /// 1 in each lane that has a bit, and 0 in the others.
    #[inline(always)]
    fn mask(self, bits: u16) -> Lanes<Self> {
        self.load(Vector(std::array::from_fn(|lane| f32::from(bits >> lane & 1))))
    }

    /// Does `work` in a function of its own, which keeps the caller small enough to compile well.
    #[inline(never)]
    fn apart(self, work: impl FnOnce()) {
        self.vectorize(work);
    }
}

impl<S: Simd> Unit for S {}

impl<S: Simd> Lanes<S> {
    /// `self`·`factor` + `term`, rounded once.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        self.with_registers(
            #[inline(always)]
            |n| self.simd.mul_add_f32s(self.register(n), factor.register(n), term.register(n)),
        )
    }

    /// `term` − `self`·`factor`, rounded once.
    #[inline(always)]
    pub fn negate_mul_add(self, factor: Self, term: Self) -> Self {
        self.with_registers(
            #[inline(always)]
            |n| {
                self.simd.negate_mul_add_f32s(
                    self.register(n),
                    factor.register(n),
                    term.register(n),
                )
            },
        )
    }

    /// Each cell's next neighbour along the row. The last comes from the vector `after`.
    #[inline(always)]
    pub fn next(self, after: Self) -> Self {
        self.shifted::<1>(after)
    }

    /// Each cell's previous neighbour along the row. The first comes from the vector `before`.
    #[inline(always)]
    pub fn previous(self, before: Self) -> Self {
        before.shifted::<{ WIDTH - 1 }>(self)
    }

    /// The lanes from `BY` on, and then those of `after`. The compiler finds the shuffle for this,
    /// which with AVX2 is far cheaper than a general rotation.
    #[inline(always)]
    fn shifted<const BY: usize>(self, after: Self) -> Self {
        let mut lanes = [0.0; WIDTH];
        for (lane, value) in lanes.iter_mut().enumerate() {
            *value = if lane + BY < WIDTH {
                self.vector.0[lane + BY]
            } else {
                after.vector.0[lane + BY - WIDTH]
            };
        }
        self.simd.load(Vector(lanes))
    }

    #[inline(always)]
    fn register(&self, n: usize) -> S::f32s {
        S::as_simd_f32s(&self.vector.0).0[n]
    }

    #[inline(always)]
    fn with_registers(mut self, register: impl Fn(usize) -> S::f32s) -> Self {
        for (n, slot) in S::as_mut_simd_f32s(&mut self.vector.0).0.iter_mut().enumerate() {
            *slot = register(n);
        }
        self
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $operator for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with_registers(
                    #[inline(always)]
                    |n| self.simd.$instruction(self.register(n), other.register(n)),
                )
            }
        }
    };
}

operator!(Add, add, add_f32s);
operator!(Sub, sub, sub_f32s);
operator!(Mul, mul, mul_f32s);
