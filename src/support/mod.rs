//! What every other folder may use. Nothing here knows of fields or grids.
pub(crate) mod encoding;
pub(crate) mod error;
pub(crate) mod numerics;
pub(crate) mod state;
pub(crate) mod suggest;
pub(crate) mod system;
pub(crate) mod text;
pub(crate) mod units;
