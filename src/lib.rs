//! Radar cross sections and fields from a short script, on a 3-D FDTD solver.
//!
//! Most work is done in scripts, through the `fdtd-script` program or [`run_script`]. A scene can
//! also be built and solved directly:
//!
//! ```
//! use fdtd_script::{Material, Scene, Shape, Solution};
//!
//! let mut scene = Scene::new();
//! scene.add(Shape::sphere([0.0; 3], 0.3)?, Material::pec());
//! scene.set_frequencies(&[320e6])?;
//! for row in Solution::of(&scene)?.scattering() {
//!     assert!((row.rcs_dbsm() + 5.22).abs() < 0.15);
//! }
//! # Ok::<(), fdtd_script::Error>(())
//! ```

mod analysis;
mod cli;
mod discretize;
mod geometry;
mod grid;
mod io;
mod material;
mod monitors;
mod parallel;
mod plot;
mod run;
mod scene;
mod script;
mod solver;
mod support;
mod table;

pub use analysis::Scattering;
pub use cli::main;
pub use geometry::Shape;
pub use material::{Material, Response};
pub use run::Solution;
pub use scene::{Direction, Polarization, Scene};
pub use script::{Transcript, run_script};
pub use support::error::{Error, Result};
#[doc(hidden)]
pub use support::system::heap::Heap;
