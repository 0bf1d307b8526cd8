//! Radar cross sections as a table.

use std::sync::Arc;

use rayon::prelude::*;

use crate::analysis::{Rcs, Scattering};
use crate::table::{Column, Table};

/// The columns that say which wave lit the object.
pub(crate) const INCIDENCE_COLUMNS: [&str; 3] = ["theta_inc_deg", "phi_inc_deg", "polarization"];

impl Table {
    /// Whether every row looks back at its wave, if the table tells.
    pub(crate) fn is_monostatic(&self) -> Option<bool> {
        let [theta, phi, theta_inc, phi_inc] =
            ["theta_deg", "phi_deg", "theta_inc_deg", "phi_inc_deg"]
                .map(|name| self.numbers(name).ok());
        Some(theta? == theta_inc? && phi? == phi_inc?).filter(|_| !self.has("order_x"))
    }

    pub(crate) fn of_rcs(rcs: &Rcs) -> Self {
        let rows: Vec<Scattering> = rcs.rows().collect();
        let numbers = |value: fn(&Scattering) -> f64| {
            Column::Numbers(rows.par_iter().with_min_len(1024).map(value).collect())
        };
        let polarizations = rcs.patterns.iter().flat_map(|pattern| {
            let name: Arc<str> = pattern.polarization.to_string().into();
            std::iter::repeat_n(name, pattern.amplitudes.len())
        });
        let errors =
            rcs.errors_db.iter().map(|errors| ("error_db", errors.iter().copied().collect()));
        let columns = [
            ("frequency_hz", numbers(|row| row.frequency)),
            ("theta_inc_deg", numbers(|row| row.incidence.theta)),
            ("phi_inc_deg", numbers(|row| row.incidence.phi)),
            ("polarization", Column::Text(polarizations.collect())),
            ("theta_deg", numbers(|row| row.direction.theta)),
            ("phi_deg", numbers(|row| row.direction.phi)),
            ("rcs_dbsm", numbers(|row| row.rcs_dbsm())),
            ("rcs_theta_dbsm", numbers(|row| row.polarized_rcs_dbsm()[0])),
            ("rcs_phi_dbsm", numbers(|row| row.polarized_rcs_dbsm()[1])),
            ("phase_theta_deg", numbers(|row| row.phases()[0])),
            ("phase_phi_deg", numbers(|row| row.phases()[1])),
        ];
        Self::new(columns.into_iter().chain(errors))
    }
}
