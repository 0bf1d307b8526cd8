//! Values as bytes: little-endian numbers, and lists that start with their length.

use std::collections::VecDeque;
use std::sync::Arc;

use glam::{DVec3, IVec2};
use ndarray::{Array, Dimension};
use num_complex::Complex;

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
numbers!(u8, i32, u32, u64, f32, f64);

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

/// Implements [`Codec`] for an enum: the number of its variant, and then what that holds.
macro_rules! codec_enum {
    ($type:ty { $($number:literal => $variant:ident $(($($field:ident),*))?),* $(,)? }) => {
        impl $crate::support::codec::Codec for $type {
            fn put(&self, bytes: &mut Vec<u8>) {
                match self {
                    $(Self::$variant $(($($field),*))? => {
                        bytes.push($number);
                        $($($crate::support::codec::Codec::put($field, bytes);)*)?
                    })*
                }
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                match bytes.split_off_first()? {
                    $($number => {
                        $($(let $field = $crate::support::codec::Codec::take(bytes)?;)*)?
                        Some(Self::$variant $(($($field),*))?)
                    })*
                    _ => None,
                }
            }
        }
    };
}
pub(crate) use codec_enum;

codec_struct!(Complex<f32> { re, im });
codec_struct!(Complex<f64> { re, im });
codec_struct!(DVec3 { x, y, z });
codec_struct!(IVec2 { x, y });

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

macro_rules! lists {
    ($($type:ident),*) => {$(
        impl<T: Codec> Codec for $type<T> {
            fn put(&self, bytes: &mut Vec<u8>) {
                self.len().put(bytes);
                self.iter().for_each(|item| item.put(bytes));
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                (0..usize::take(bytes)?).map(|_| T::take(bytes)).collect()
            }
        }
    )*};
}
lists!(Vec, VecDeque);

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

impl Codec for bool {
    fn put(&self, bytes: &mut Vec<u8>) {
        bytes.push((*self).into());
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        u8::take(bytes)?.try_into().ok()
    }
}

impl Codec for String {
    fn put(&self, bytes: &mut Vec<u8>) {
        self.as_bytes().to_vec().put(bytes);
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        Self::from_utf8(Vec::take(bytes)?).ok()
    }
}

/// Whether it is there, and then its value.
impl<T: Codec> Codec for Option<T> {
    fn put(&self, bytes: &mut Vec<u8>) {
        self.is_some().put(bytes);
        self.iter().for_each(|value| value.put(bytes));
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        if bool::take(bytes)? { T::take(bytes).map(Some) } else { Some(None) }
    }
}

impl<A: Codec, B: Codec> Codec for (A, B) {
    fn put(&self, bytes: &mut Vec<u8>) {
        self.0.put(bytes);
        self.1.put(bytes);
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        Some((A::take(bytes)?, B::take(bytes)?))
    }
}

impl<T: Codec> Codec for Arc<T> {
    fn put(&self, bytes: &mut Vec<u8>) {
        T::put(self, bytes);
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        T::take(bytes).map(Self::new)
    }
}
