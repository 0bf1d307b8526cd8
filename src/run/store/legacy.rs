//! Reads the contents of `.run` files of formats 1 and 2. Those layouts are fixed for ever.
//!
//! Numbers are little-endian, and counts are `u64`. A list is its length and then its items, and an array its length
//! along each axis and then its items. An enum or an option is a byte for its case, and then what that holds.

use glam::{DVec3, IVec2};
use ndarray::{Array, Dimension};
use num_complex::Complex;

use crate::analysis::{
    Diffraction, MapFrames, Order, ProbeRecord, Quadrature, Reflection, Ringing,
};
use crate::geometry::Bounds;
use crate::material::Field;
use crate::monitors::Record;
use crate::run::description::{Description, Illumination, Legend, Radiation};
use crate::scene::{Direction, FieldPart, MapRequest, Polarization, Quantity, Sampling};
use crate::support::numerics::signal::Signal;

/// Format 2 adds a number and two lists to a record. This is how they look when they are empty.
const ADDED_TO_FORMAT_1: [u8; 24] = [0; 24];

/// The record that is all of these `bytes`.
pub(super) fn format_1(bytes: &[u8]) -> Option<Record> {
    whole(&[bytes, &ADDED_TO_FORMAT_1].concat())
}

/// The meaning and the record that are all of these `bytes`.
pub(super) fn format_2(bytes: &[u8]) -> Option<((Description, Legend), Record)> {
    whole(bytes)
}

fn whole<T: Legacy>(mut bytes: &[u8]) -> Option<T> {
    T::take(&mut bytes).filter(|_| bytes.is_empty())
}

trait Legacy: Sized {
    /// Takes a value off the front of `bytes`, unless they end too soon or make no sense.
    fn take(bytes: &mut &[u8]) -> Option<Self>;
}

/// Implements [`Legacy`] for each type, with these generic parameters, by the expression after it.
macro_rules! readers {
    ($bytes:ident: $([$($generics:tt)*] $type:ty => $read:expr,)*) => {$(
        impl<$($generics)*> Legacy for $type {
            fn take($bytes: &mut &[u8]) -> Option<Self> {
                $read
            }
        }
    )*};
}

/// Implements [`Legacy`] for structs whose fields follow each other in this order.
macro_rules! structs {
    ($($type:ty { $($field:ident),* })*) => {
        readers!(bytes: $([] $type => Some(Self { $($field: Legacy::take(bytes)?),* }),)*);
    };
}

/// Implements [`Legacy`] for enums whose cases have these numbers.
macro_rules! enums {
    ($($type:ty { $($number:literal => $case:ident $(($($field:ident),*))?),* })*) => {
        readers!(bytes: $([] $type => match u8::take(bytes)? {
            $($number => {
                $($(let $field = Legacy::take(bytes)?;)*)?
                Some(Self::$case $(($($field),*))?)
            })*
            _ => None,
        },)*);
    };
}

readers! { bytes:
    [] u8 => bytes.split_off_first().copied(),
    [] bool => u8::take(bytes)?.try_into().ok(),
    [] i32 => Legacy::take(bytes).map(Self::from_le_bytes),
    [] f32 => Legacy::take(bytes).map(Self::from_le_bytes),
    [] f64 => Legacy::take(bytes).map(Self::from_le_bytes),
    [] usize => u64::from_le_bytes(Legacy::take(bytes)?).try_into().ok(),
    [] String => Self::from_utf8(Legacy::take(bytes)?).ok(),
    [A: Legacy, B: Legacy] (A, B) => Some((A::take(bytes)?, B::take(bytes)?)),
    [T: Legacy] Option<T> => if bool::take(bytes)? { T::take(bytes).map(Some) } else { Some(None) },
    [T: Legacy] Vec<T> => (0..usize::take(bytes)?).map(|_| T::take(bytes)).collect(),
    [T: Legacy, const N: usize] [T; N] => {
        let items = std::array::from_fn(|_| T::take(bytes));
        items.iter().all(Option::is_some).then(|| items.map(Option::unwrap))
    },
    [T: Legacy, D: Dimension] Array<T, D> => {
        let mut shape = D::default();
        for axis in 0..shape.ndim() {
            shape[axis] = usize::take(bytes)?;
        }
        let items = (0..shape.size_checked()?).map(|_| T::take(bytes)).collect::<Option<_>>()?;
        Self::from_shape_vec(shape, items).ok()
    },
}

structs! {
    Complex<f32> { re, im }
    Complex<f64> { re, im }
    DVec3 { x, y, z }
    IVec2 { x, y }
    Bounds { low, high }
    Direction { theta, phi }
    Signal { start, interval, values }
    Description { frequencies, dt, cells, object, amplitude, pulse, probes, maps }
    MapRequest { name, quantity, part, ranges, sampling }
    Illumination { from, polarization, directions, rule }
    Radiation { directions, rule, resistances, is_lossless, radius }
    Quadrature { directions, weights }
    Diffraction { reflections, orders, onsets }
    Reflection { frequency, incidence, polarization, amplitudes, shares, error_db }
    Order { row, is_transmitted, indices, direction, polarization, share, amplitude }
    Record { steps, runs, residual, amplitudes, echoes, probe_records, maps, extrapolated_runs, truncation, ringing }
    ProbeRecord { starts, interval, weights, values, spectra }
    MapFrames { origin, spacing, labels, values }
    Ringing { interval, changes }
}

enums! {
    Legend { 0 => Wave(wave), 1 => Feed(radiation, driven), 2 => Period(diffraction) }
    Polarization { 0 => Theta, 1 => Phi, 2 => Linear(theta, phi), 3 => RightCircular, 4 => LeftCircular }
    Quantity { 0 => Field(field), 1 => SurfaceCurrent }
    Field { 0 => E, 1 => H }
    FieldPart { 0 => Total, 1 => Scattered, 2 => Incident }
    Sampling { 0 => Frequencies(frequencies), 1 => Time(frames, duration) }
}
