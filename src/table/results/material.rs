//! A material against frequency and against time, as tables.

use crate::material::{Field, Material, Response};
use crate::support::error::{Error, Result, positive};
use crate::table::{Column, Table};

/// A column's name, the field whose response it shows, and its value at a frequency or a time.
type Recipe = (&'static str, Field, fn(&Response, f64) -> f64);

impl Table {
    /// The relative ε and μ, conduction included. Loss makes an imaginary part negative.
    pub(crate) fn of_eps_mu(material: &Material, frequencies: &[f64]) -> Result<Self> {
        frequencies.iter().try_for_each(|&f| positive("a frequency", f).map(drop))?;
        let recipes: [Recipe; 4] = [
            ("eps_real", Field::E, |eps, f| eps.at(f).re),
            ("eps_imag", Field::E, |eps, f| eps.at(f).im),
            ("mu_real", Field::H, |mu, f| mu.at(f).re),
            ("mu_imag", Field::H, |mu, f| mu.at(f).im),
        ];
        tabulate(material, "frequency_hz", frequencies, &recipes)
    }

    /// The electric and the magnetic susceptibility.
    pub(crate) fn of_susceptibility(material: &Material, times: &[f64]) -> Result<Self> {
        let recipes: [Recipe; 2] = [
            ("chi_e_per_s", Field::E, Response::susceptibility),
            ("chi_m_per_s", Field::H, Response::susceptibility),
        ];
        tabulate(material, "time_s", times, &recipes)
    }
}

/// A row for each of `places`. A tensor has those rows for each axis, and a column to say which.
fn tabulate(material: &Material, name: &str, places: &[f64], recipes: &[Recipe]) -> Result<Table> {
    let along =
        |axis| Some([material.response(Field::E, axis)?, material.response(Field::H, axis)?]);
    let Some(mut axes) = (0..3).map(along).collect::<Option<Vec<_>>>() else {
        return Err(Error::new("a perfect conductor has no finite ε or μ to tabulate"));
    };
    if axes.iter().all(|responses| *responses == axes[0]) {
        axes.truncate(1);
    }
    let rows = || (0..axes.len()).flat_map(|axis| places.iter().map(move |&place| (axis, place)));
    let mut columns = vec![(name, rows().map(|(_, place)| place).collect())];
    if axes.len() > 1 {
        let names = rows().map(|(axis, _)| ["x", "y", "z"][axis].into());
        columns.push(("axis", Column::Text(names.collect())));
    }
    for &(name, field, value) in recipes {
        let values = rows().map(|(axis, place)| value(axes[axis][field as usize], place));
        columns.push((name, values.collect()));
    }
    Ok(Table::new(columns))
}
