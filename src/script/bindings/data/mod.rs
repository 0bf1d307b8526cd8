//! The functions of tables.

pub(super) mod plots;
pub(super) mod table_edits;
pub(super) mod tables;
