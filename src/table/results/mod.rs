//! Results as tables, and tables as the results that they hold.
mod antenna;
mod bare;
mod far_field;
mod field_map;
mod material;
mod measured;

mod probe;
mod radar;
mod rcs;
mod reflection;

pub(crate) use antenna::s_name;
pub(crate) use rcs::INCIDENCE_COLUMNS;
