//! The calls of the library that reach across folders. The script bindings are its client.

#[cfg(feature = "plot")]
mod report;
mod results;
mod solving;
mod tables;

#[cfg(feature = "plot")]
pub(crate) use report::Report;
pub use solving::RunOptions;
