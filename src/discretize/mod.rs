//! From a scene to a Yee grid: the cell, the time step, the pulse, and what fills each cell.

mod bare_ground;
mod checks;
mod conformal;
mod enclosure;
mod extras;
mod floquet;
mod gaps;
mod grid;
mod links;
mod medium;
mod piece;
mod plan;
mod scan;
mod solids;
mod stamp;
mod subpixel;
mod summary;
mod survey;
mod terminal;
mod view;
mod voxelizer;
mod waveform;

pub(crate) use bare_ground::{BareGround, scatters};
pub(crate) use checks::warnings;
pub(crate) use conformal::{Site, sites};
pub(crate) use floquet::{Floquet, FloquetPort};
pub(crate) use grid::{Block, Component, Frame, Grid, Parity, Sector, Value, Wrap};
pub(crate) use links::{Address, Link, Slot};
pub(crate) use medium::Medium;
pub(crate) use plan::{CellChoice, FAINT, Plan, bounds_in, frequencies_of};
pub(crate) use solids::Solids;
pub(crate) use terminal::Terminal;
pub(crate) use view::{GridView, Slice};
pub(crate) use voxelizer::{PlaneFill, Voxelizer};
pub(crate) use waveform::sample_waveform;
