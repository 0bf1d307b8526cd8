//! Values as bytes: little-endian numbers, and lists that start with their length.

use glam::DVec3;
use ndarray::{Array, Dimension};
use num_complex::Complex;

use super::signal::Signal;

/// A value that can be stored, or sent to another process.
pub(crate) trait Codec: Sized {
    fn put(&self, bytes: &mut Vec<u8>);

    /// Takes a value off the front of `bytes`, unless they end too soon or make no sense.
    fn take(bytes: &mut &[u8]) -> Option<Self>;

    fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.put(&mut bytes);
        bytes
    }
}

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl Codec for $type {
            fn put(&self, bytes: &mut Vec<u8>) {
                bytes.extend(self.to_le_bytes());
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                Some(Self::from_le_bytes(bytes.split_off(..size_of::<Self>())?.try_into().ok()?))
            }
        }
    )*};
}
numbers!(u64, f32, f64);

/// Implements [`Codec`] for a struct: its fields in the order given.
macro_rules! codec_struct {
    ($type:ty { $($field:ident),* }) => {
        impl $crate::support::codec::Codec for $type {
            fn put(&self, bytes: &mut Vec<u8>) {
                $($crate::support::codec::Codec::put(&self.$field, bytes);)*
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: $crate::support::codec::Codec::take(bytes)?),* })
            }
        }
    };
}
pub(crate) use codec_struct;

codec_struct!(Complex<f32> { re, im });
codec_struct!(Complex<f64> { re, im });
codec_struct!(DVec3 { x, y, z });
codec_struct!(Signal { start, interval, values });

impl Codec for usize {
    fn put(&self, bytes: &mut Vec<u8>) {
        (*self as u64).put(bytes);
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        u64::take(bytes)?.try_into().ok()
    }
}

impl<T: Codec + Default, const N: usize> Codec for [T; N] {
    fn put(&self, bytes: &mut Vec<u8>) {
        self.iter().for_each(|item| item.put(bytes));
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        let mut items = std::array::from_fn(|_| T::default());
        for item in &mut items {
            *item = T::take(bytes)?;
        }
        Some(items)
    }
}

impl<T: Codec> Codec for Vec<T> {
    fn put(&self, bytes: &mut Vec<u8>) {
        self.len().put(bytes);
        self.iter().for_each(|item| item.put(bytes));
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        (0..usize::take(bytes)?).map(|_| T::take(bytes)).collect()
    }
}

/// Its length along each axis, and then its items with the last index changing fastest.
impl<T: Codec, D: Dimension> Codec for Array<T, D> {
    fn put(&self, bytes: &mut Vec<u8>) {
        self.shape().iter().for_each(|length| length.put(bytes));
        self.iter().for_each(|item| item.put(bytes));
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        let mut shape = D::default();
        for axis in 0..shape.ndim() {
            shape[axis] = usize::take(bytes)?;
        }
        let items = (0..shape.size_checked()?).map(|_| T::take(bytes)).collect::<Option<_>>()?;
        Self::from_shape_vec(shape, items).ok()
    }
}
