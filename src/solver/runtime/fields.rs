//! How the six field components of a row are laid out.

use super::lanes::Vector;
use crate::material::Field;

/// The two fields, as indices and as constant parameters.
pub(crate) const E: usize = Field::E as usize;
pub(crate) const H: usize = Field::H as usize;

/// The fields of 16 cells: E then H, each along x, y and z.
pub(crate) type FieldVectors = [[Vector; 3]; 2];

/// What lies around a row, on the side that its differences are taken towards.
#[derive(Clone, Copy)]
pub(crate) struct Around<'a> {
    /// The neighbouring rows along x and y.
    pub beside: [&'a [FieldVectors]; 2],
    /// The x and y parts of the source just past the end of the row.
    pub beyond: [f32; 2],
}

/// The vectors in one [`FieldVectors`].
pub(crate) const FIELDS: usize = size_of::<FieldVectors>() / size_of::<Vector>();
