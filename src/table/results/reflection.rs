//! Reflection, transmission and diffraction orders as tables.

use crate::analysis::{Diffraction, Order, Reflection, level, phase};
use crate::table::{Column, Table};

impl Table {
    pub(crate) fn of_reflections(rows: &[Reflection]) -> Self {
        let numbers =
            |value: fn(&Reflection) -> f64| Column::Numbers(rows.iter().map(value).collect());
        let errors: Option<Vec<f64>> = rows.iter().map(|row| row.error_db).collect();
        let errors =
            errors.filter(|it| !it.is_empty()).map(|it| ("error_db", Column::from_iter(it)));
        let columns = [
            ("reflection_db", numbers(|row| level(row.amplitudes[0]))),
            ("reflection_phase_deg", numbers(|row| phase(row.amplitudes[0]))),
            ("transmission_db", numbers(|row| level(row.amplitudes[1]))),
            ("transmission_phase_deg", numbers(|row| phase(row.amplitudes[1]))),
            ("reflected", numbers(|row| row.shares[0])),
            ("transmitted", numbers(|row| row.shares[1])),
            ("absorbed", numbers(|row| 1.0 - row.shares[0] - row.shares[1])),
        ];
        Self::new(wave_columns(rows.iter()).into_iter().chain(columns).chain(errors))
    }

    pub(crate) fn of_orders(Diffraction { reflections, orders, .. }: &Diffraction) -> Self {
        let numbers = |value: fn(&Order) -> f64| orders.iter().map(value).collect();
        let text = |value: fn(&Order) -> String| {
            Column::Text(orders.iter().map(|order| value(order).into()).collect())
        };
        let side =
            |order: &Order| if order.is_transmitted { "transmitted" } else { "reflected" }.into();
        let waves = wave_columns(orders.iter().map(|order| &reflections[order.row]));
        Self::new(waves.into_iter().chain([
            ("side", text(side)),
            ("order_x", numbers(|order| order.indices.x.into())),
            ("order_y", numbers(|order| order.indices.y.into())),
            ("component", text(|order| order.polarization.to_string())),
            ("theta_deg", numbers(|order| order.direction.theta)),
            ("phi_deg", numbers(|order| order.direction.phi)),
            ("share", numbers(|order| order.share)),
            ("share_db", numbers(|order| level(order.share.sqrt().into()))),
            ("phase_deg", numbers(|order| phase(order.amplitude))),
        ]))
    }
}

/// The columns that say which wave each row is for.
fn wave_columns<'a>(
    rows: impl Iterator<Item = &'a Reflection> + Clone,
) -> [(&'static str, Column); 4] {
    let polarizations = rows.clone().map(|row| row.polarization.to_string().into());
    [
        ("frequency_hz", rows.clone().map(|row| row.frequency).collect()),
        ("theta_inc_deg", rows.clone().map(|row| row.incidence.theta).collect()),
        ("phi_inc_deg", rows.clone().map(|row| row.incidence.phi).collect()),
        ("polarization", Column::Text(polarizations.collect())),
    ]
}
