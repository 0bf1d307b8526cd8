//! Files in and out. Encoders turn values into bytes; only [`Folder`] writes them.
mod diagnostics;
mod ffe;
mod folder;
mod map;
mod numpy;
mod read;

mod table_file;
mod touchstone;
mod vtk;
mod write;

pub(crate) use diagnostics::run_log;
pub(crate) use folder::Folder;
pub(crate) use map::encode_map;
pub(crate) use read::TextFormat;
pub(crate) use table_file::{encode, load};
pub(crate) use vtk::encode_grid;
pub(crate) use write::csv;
