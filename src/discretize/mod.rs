//! From a scene to a Yee grid: the cell, the time step, the pulse, and what fills each cell.

mod axes;
mod checks;
mod conformal;
mod floquet;
mod gaps;
mod piece;
mod plan;
mod scan;
mod solids;
mod stamp;
mod stencil;
mod subpixel;
mod survey;
mod view;
mod voxelizer;

pub(crate) use axes::GridAxes;
pub(crate) use checks::warnings;
pub(crate) use conformal::{Site, sites};
pub(crate) use floquet::{Floquet, FloquetPort};
pub(crate) use plan::waveform::sample_waveform;
pub(crate) use plan::{CellChoice, FAINT, Layout, Plan, Pulse, Timing, bounds_in};
pub(crate) use solids::Solids;
pub(crate) use stencil::stencil;
pub(crate) use view::{GridView, Slice};
pub(crate) use voxelizer::Voxelizer;
pub(crate) use voxelizer::bare_ground::BareGround;

pub(crate) use voxelizer::terminal::Terminal;
