//! Radar cross sections and fields on a 3-D FDTD solver.
//!
//! Build a [`Scene`] from [`Shape`]s and [`Material`]s, solve it, and read its [`Solution`] as [`Table`]s.
//! Units are SI, angles are in degrees, and the time factor is exp(+jωt). The grid, the pulse and the length of the
//! run follow from the object and the frequencies.
//!
//! ```
//! use fdtd_script::{Material, RunOptions, Scene, Shape};
//!
//! let mut scene = Scene::new();
//! scene.add(Shape::sphere([0.0; 3], 0.3)?, Material::pec());
//! scene.set_frequencies(&[320e6])?;
//! let solved = scene.run(RunOptions::new())?.rcs()?;
//! let exact = scene.mie(&[(0.3, Material::pec())])?;
//! assert!((solved.numbers("rcs_dbsm")?[0] - exact.numbers("rcs_dbsm")?[0]).abs() < 0.15);
//! # Ok::<(), fdtd_script::Error>(())
//! ```
//!
//! | For | Use |
//! |---|---|
//! | A mesh file | [`Shape::mesh`], [`Shape::mesh_parts`] |
//! | A dispersive or a measured material | [`Response`], [`Material::fit`] |
//! | An aspect sweep | [`Scene::monostatic`] |
//! | A ground; a screen or an absorber | [`Scene::set_ground`]; [`Scene::set_periods`] |
//! | An antenna | [`Scene::add_port`], [`Scene::transmit`] |
//! | Near fields | [`Scene::add_probe`], [`Scene::add_field_map`] |
//! | Error bars | [`RunOptions::with_error_estimate`] |
//!
//! The hints of errors and warnings name the calls of the script language, which these mirror.
//!
//! # Features
//!
//! Each brings the one before it. With `default-features = false` there is none of them.
//!
//! | Feature | Adds |
//! |---|---|
//! | `plot` | `Table::plot` |
//! | `script` | `run_script`, which runs Rhai |
//! | `cli`, the default | The `fdtd-script` program |
//!
//! Some types implement serde's traits for the sake of stored runs. What they write is not part of the interface.

// Without the program, the parts that only it calls are left unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod api;
#[cfg(feature = "cli")]
mod cli;
mod discretize;
mod geometry;
mod grid;
mod io;
mod material;
mod monitors;
mod parallel;
#[cfg(feature = "plot")]
mod plot;
mod run;
mod scene;
#[cfg(feature = "script")]
mod script;
mod solver;
mod sources;
mod study;
mod support;
mod table;

pub use analysis::{Scattering, Window};
pub use api::RunOptions;
#[cfg(feature = "cli")]
pub use cli::main;
pub use geometry::Shape;
pub use material::{Field, Material, Response};
pub use scene::{
    Axis, Circuit, Direction, FieldPart, GridSettings, MapRequest, Polarization, Quantity, Scene,
    Sensor, Waveform,
};
#[cfg(feature = "script")]
pub use script::{Transcript, run_script};
pub use solver::Boundary;
pub use study::Solution;
pub use support::error::{Error, Result};
#[doc(hidden)]
pub use support::system::heap::Heap;
pub use table::Table;
