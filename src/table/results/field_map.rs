//! A field map as a table, with a row for each frame and node.

use num_complex::Complex32;

use crate::analysis::{FieldMap, MapFrames, magnitude};
use crate::table::{Column, Table};

impl Table {
    pub(crate) fn of_field_map(map: &FieldMap) -> Self {
        let symbol = map.request.quantity.symbol_and_unit().0.to_lowercase();
        Self::of_frames(&map.frames, map.label_name(), &symbol, !map.is_through_time())
    }

    /// The table of `frames`. Its first column is named `label`, and those of the vector start with its `symbol`.
    pub(super) fn of_frames(
        frames: &MapFrames,
        label: &str,
        symbol: &str,
        is_complex: bool,
    ) -> Self {
        let places = [0, 1, 2].map(|axis| frames.places(axis));
        let indices = || frames.values.indexed_iter().map(|(index, _)| index);
        let column = |value: &dyn Fn(&[Complex32; 3]) -> f32| {
            frames.values.iter().map(|vector| f64::from(value(vector))).collect::<Column>()
        };
        let mut columns =
            vec![(label.to_owned(), indices().map(|index| frames.labels[index.0]).collect())];
        for (axis, name) in ["x_m", "y_m", "z_m"].into_iter().enumerate() {
            let coordinates = indices().map(|(_, i, j, k)| places[axis][[i, j, k][axis]]);
            columns.push((name.into(), coordinates.collect()));
        }
        columns.push(("magnitude".into(), column(&magnitude)));
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            if is_complex {
                columns.push((format!("{symbol}{name}_real"), column(&|vector| vector[axis].re)));
                columns.push((format!("{symbol}{name}_imag"), column(&|vector| vector[axis].im)));
            } else {
                columns.push((format!("{symbol}{name}"), column(&|vector| vector[axis].re)));
            }
        }
        Self::new(columns)
    }
}
