//! From a scene to a Yee grid: the cell, the time step, the pulse, and what fills each cell.

mod checks;
mod conformal;
mod enclosure;
mod extras;
mod grid;
mod links;
mod medium;
mod piece;
mod plan;
mod scan;
mod stamp;
mod subpixel;
mod summary;
mod survey;
mod view;
mod voxelizer;
mod waveform;

pub(crate) use checks::warnings;
pub(crate) use conformal::{Site, sites};
pub(crate) use grid::{Block, Component, Grid};
pub(crate) use links::{Link, Slot};
pub(crate) use medium::Medium;
pub(crate) use plan::{FAINT, Plan, frequencies_of};
pub(crate) use view::{GridView, Slice};
pub(crate) use voxelizer::{PlaneFill, Voxelizer};
pub(crate) use waveform::sample_waveform;
