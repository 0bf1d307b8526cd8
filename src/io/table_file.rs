//! Tables in files, in the format that a name's extension asks for.

use std::path::Path;

use super::read::{self, TextFormat};
use super::{ffe, numpy, touchstone, write};
use crate::support::error::{Error, Result};
use crate::support::system::files::{self, extension};
use crate::support::text;
use crate::table::Table;

/// The contents of a file that holds `table`, in the format that `path` names.
pub(crate) fn encode(table: &Table, path: &Path) -> Result<Vec<u8>> {
    match extension(path).as_str() {
        "csv" => Ok(write::csv(table)),
        "json" => Ok(write::json(table)),
        "npy" => Ok(numpy::npy(table)),
        "npz" => numpy::npz(table),
        "ffe" => ffe::write(table),
other if let Some(ports) = touchstone::ports(other) => touchstone::write(table, ports),
        _ => Err(Error::new(format!("cannot save a table as `{}`", path.display()))
            .hint("end the name with .csv, .json, .npy, .npz, .ffe or, for Touchstone, .s2p and the like; for a picture, use `plot`")),
    }
}

/// Reads the table in a text file.
pub(crate) fn load(path: &Path, layout: &TextFormat) -> Result<Table> {
    if ["json", "npy", "npz", "xlsx", "xls", "ods"].contains(&extension(path).as_str()) {
        return Err(Error::new(format!("cannot read `{}` as a table", path.display()))
            .hint("save it as CSV, or as text in columns"));
    }
    files::read(path)
        .and_then(|bytes| read::parse_file(&text::decode(&bytes)?, &extension(path), layout))
        .map_err(|error| error.reading(path))
}
