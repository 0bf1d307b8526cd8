//! Results as tables, and tables as the results that they hold.
mod far_field;
mod material;
mod measured;
mod probe;
mod radar;
mod rcs;
mod reflection;

pub(crate) use rcs::INCIDENCE_COLUMNS;
