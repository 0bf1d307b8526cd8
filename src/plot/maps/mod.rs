//! Values as colours. `panels` and `field` decide what to show, of tables and of field maps; `heat_map` draws it.

pub(super) mod field;
pub(super) mod heat_map;
mod outline;
pub(super) mod panels;
