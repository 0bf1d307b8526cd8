//! A table of measured ε and μ, as samples to fit.

use num_complex::Complex64;

use crate::material::Sample;
use crate::support::error::{Error, Result};
use crate::table::{Column, Table};

/// For ε and for μ: the real part, the imaginary part, and the loss tangent that may replace that.
const PARTS: [[&str; 3]; 2] =
    [["eps_real", "eps_imag", "tan_delta"], ["mu_real", "mu_imag", "tan_delta_m"]];
const HINT: &str = "a fit reads frequency_hz, eps_real, eps_imag, mu_real and mu_imag; \
    name a file's columns with load_table(path, #{ columns: [\"frequency_ghz\", \"eps_real\", \"eps_imag\"] })";

impl Table {
    /// The samples of ε and of μ: one pair, or a pair for each axis if there is a column `axis`.
    pub(crate) fn eps_mu_samples(&self) -> Result<Vec<[Vec<Sample>; 2]>> {
        let table = self.in_our_terms(&[]);
        let lacking = |what: &str| self.lacking(what).hint(HINT);
        table.column("frequency_hz").map_err(|_| lacking("column of frequencies with a unit"))?;
        let frequencies = table.finite_numbers("frequency_hz")?;
        let values = [table.complex_values(PARTS[0])?, table.complex_values(PARTS[1])?];
        if values.iter().all(Vec::is_empty) {
            return Err(lacking("values of eps or mu"));
        }
        let samples = |rows: &Vec<usize>| {
            values.each_ref().map(|values| {
                rows.iter().filter_map(|&row| Some((frequencies[row], *values.get(row)?))).collect()
            })
        };
        Ok(self.rows_by_axis()?.iter().map(samples).collect())
    }

    /// A warning, if a fit leaves out columns that may have been meant for it.
    pub(crate) fn unfitted_columns(&self) -> Option<String> {
        let known = || PARTS.into_iter().flatten().chain(["frequency_hz", "axis"]);
        let table = self.in_our_terms(&[]);
        let mut names = table.names();
        names.retain(|name| !known().any(|own| own.eq_ignore_ascii_case(name)));
        (!names.is_empty()).then(|| format!("the fit leaves out `{}`; {HINT}", names.join("`, `")))
    }

    /// The complex values in the columns of these `names`: real part, imaginary part, loss tangent. Empty if there are none.
    fn complex_values(&self, names: [&str; 3]) -> Result<Vec<Complex64>> {
        let read = |name| self.column(name).is_ok().then(|| self.finite_numbers(name)).transpose();
        match [read(names[0])?, read(names[1])?, read(names[2])?] {
            [None, None, None] => Ok(Vec::new()),
            [Some(real), Some(imaginary), _] => {
                Ok(real.iter().zip(imaginary).map(|(&re, &im)| Complex64::new(re, im)).collect())
            }
            [Some(real), None, Some(tangents)] => {
                let lossy = |(&re, tan): (&f64, &f64)| Complex64::new(re, -re.abs() * tan);
                Ok(real.iter().zip(tangents).map(lossy).collect())
            }
            _ => {
                let [real, imaginary, tangent] = names;
                let needed = format!("`{real}` together with `{imaginary}` or `{tangent}`");
                Err(self.lacking(&needed).hint(HINT))
            }
        }
    }

    fn rows_by_axis(&self) -> Result<Vec<Vec<usize>>> {
        let Ok(column) = self.column("axis") else { return Ok(vec![(0..self.len()).collect()]) };
        let is_along = |row: usize, axis| matches!(column, Column::Text(names) if names[row].eq_ignore_ascii_case(axis));
        let rows: [Vec<_>; 3] = ["x", "y", "z"]
            .map(|axis| (0..self.len()).filter(|&row| is_along(row, axis)).collect());
        if rows.iter().any(Vec::is_empty) || rows.iter().map(Vec::len).sum::<usize>() < self.len() {
            let message = "the column `axis` must have rows for x, y and z, and no others";
            return Err(Error::new(message));
        }
        Ok(rows.into())
    }
}
