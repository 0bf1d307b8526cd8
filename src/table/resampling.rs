//! A table at other values of one of its coordinates.

use super::{Classes, Column, Table};
use crate::support::error::{Error, Result};
use crate::support::numerics::interpolation::{Between, Knots};

impl Table {
    /// Each curve along the column `name` at these `places`, on straight lines between its rows.
    pub(crate) fn resampled(&self, name: &str, places: &[f64]) -> Result<Self> {
        let table = self.in_our_terms(&[name]);
        let axis = table.finite_numbers(name)?;
        if axis.is_empty() {
            return Err(Error::new("there are no rows to interpolate between"));
        }
        let mut rows: Vec<Between> = Vec::new();
        for curve in table.curves_along(name)? {
            let knots = Knots::new(name, curve.iter().map(|&row| (axis[row], row)))?;
            rows.extend(
                places.iter().map(|&place| knots.around(place)).collect::<Result<Vec<_>>>()?,
            );
        }
        let column = |own: &str, column: &Column| match column.numbers() {
            _ if own.eq_ignore_ascii_case(name) => {
                places.iter().copied().cycle().take(rows.len()).collect()
            }
            Some(values) if own.contains("phase") && own.ends_with("_deg") => {
                rows.iter().map(|row| row.of_phases(values)).collect()
            }
            Some(values) => rows.iter().map(|row| row.of(values)).collect(),
            None => column.pick(
                &rows.iter().map(|row| row.ends[usize::from(row.share > 0.5)]).collect::<Vec<_>>(),
            ),
        };
        Ok(Self::new(table.columns().map(|(own, values)| (own, column(own, values)))))
    }

    /// The rows of each curve. A coordinate that only follows `axis`, as the incidence does in a monostatic cut, parts none.
    fn curves_along(&self, axis: &str) -> Result<Vec<Vec<usize>>> {
        let along = Classes::of(self.column(axis)?);
        let follows = |key: &Classes, column: &Column| {
            column.numbers().is_some()
                && key.count == along.count
                && along.split_by(key).count == along.count
        };
        let keys = self.coordinates().into_iter().map(|(_, column)| (Classes::of(column), column));
        let parting = keys.filter(|(key, column)| !follows(key, column));
        let all = Classes::single(self.len());
        Ok(parting.fold(all, |curves, (key, _)| curves.split_by(&key)).groups())
    }
}
