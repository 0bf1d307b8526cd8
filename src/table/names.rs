//! The names of the columns that this program writes.

/// Columns that say where a row was taken.
pub(super) const COORDINATES: [&str; 13] = [
    "frequency_hz",
    "time_s",
    "theta_deg",
    "phi_deg",
    "theta_inc_deg",
    "phi_inc_deg",
    "x_m",
    "y_m",
    "z_m",
    "rho_m",
    "range_m",
    "polarization",
    "axis",
];

/// Those of a table of diffraction orders, whose directions follow from them.
pub(super) const ORDER_COORDINATES: [&str; 8] = [
    "frequency_hz",
    "theta_inc_deg",
    "phi_inc_deg",
    "polarization",
    "side",
    "order_x",
    "order_y",
    "component",
];

/// Columns that say what was found there.
pub(super) const VALUES: [&str; 37] = [
    "rcs_dbsm",
    "rcs_theta_dbsm",
    "rcs_phi_dbsm",
    "phase_theta_deg",
    "phase_phi_deg",
    "error_db",
    "rcs_vv_dbsm",
    "rcs_hh_dbsm",
    "rcs_vh_dbsm",
    "rcs_hv_dbsm",
    "rcs_rr_dbsm",
    "rcs_ll_dbsm",
    "rcs_rl_dbsm",
    "rcs_lr_dbsm",
    "phase_vv_deg",
    "phase_hh_deg",
    "phase_vh_deg",
    "phase_hv_deg",
    "phase_rr_deg",
    "phase_ll_deg",
    "phase_rl_deg",
    "phase_lr_deg",
    "r_e_theta_v",
    "r_e_phi_v",
    "e_incident_v_per_m",
    "value",
    "magnitude",
    "phase_deg",
    "scattering_m2",
    "absorption_m2",
    "extinction_m2",
    "eps_real",
    "eps_imag",
    "mu_real",
    "mu_imag",
    "chi_e_per_s",
    "chi_m_per_s",
];

/// The name that `heading` is another spelling of, as `RCS (dBsm)` is of `rcs_dbsm`.
pub(crate) fn standard(heading: &str) -> Option<&'static str> {
    let heading = heading.to_lowercase().replace('°', " deg");
    let words = heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_");
    COORDINATES.into_iter().chain(VALUES).find(|own| *own == name)
}

/// The name of the column at `index` in a file with no header.
pub(crate) fn unnamed(index: usize) -> String {
    format!("column_{}", index + 1)
}
