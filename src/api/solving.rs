//! Solving a scene.

use std::path::Path;

use crate::analysis;
use crate::material::Material;
use crate::run::{Observer, Unobserved};
use crate::scene::{Ground, Polarization, Problem, Scene, Sweep, count_rows};
use crate::study::{self, Accuracy, Loaded, Solution};
use crate::support::error::{Error, Result};
use crate::support::system::memory;
use crate::table::Table;

/// What a row takes in a result and in its table, in bytes.
const ROW_BYTES: f64 = 160.0;

/// How a scene is to be solved. By default a run goes on until its answer has settled, and records the far field.
#[derive(Clone, Copy, Debug, Default)]
pub struct RunOptions {
    pub(crate) steps: Option<usize>,
    pub(crate) omits_far_field: bool,
    pub(crate) has_cross_sections: bool,
    pub(crate) accuracy: Accuracy,
}

impl RunOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes exactly so many time steps.
    pub fn steps(self, steps: usize) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// Records only probes, maps and ports.
    pub fn without_far_field(self) -> Self {
        Self { omits_far_field: true, ..self }
    }

    /// Records the total [cross sections](Solution::cross_sections) too.
    pub fn with_cross_sections(self) -> Self {
        Self { has_cross_sections: true, ..self }
    }

    /// Solves on two other grids too, and gives each level an `error_db`.
    pub fn with_error_estimate(self) -> Self {
        Self { accuracy: Accuracy { estimate_error: true, ..self.accuracy }, ..self }
    }

    /// Refines the grid until that estimate is within so many `decibels`, or warns of what that would cost.
    pub fn tolerance_db(self, decibels: f64) -> Self {
        Self { accuracy: Accuracy { tolerance_db: Some(decibels), ..self.accuracy }, ..self }
    }

    /// Solves a `problem` with these options, while the `observer` follows.
    pub(crate) fn solve(self, mut problem: Problem, observer: &dyn Observer) -> Result<Solution> {
        problem.steps = self.steps;
        problem.outputs.omits_far_field = self.omits_far_field;
        problem.outputs.has_cross_sections = self.has_cross_sections;
        study::solve(problem, self.accuracy, observer)
    }
}

/// # Solving
///
/// Each call uses all cores, and prints nothing. Read the [warnings](Solution::warnings) of its result.
impl Scene {
    /// Solves the scene under its plane wave.
    pub fn run(&self, options: RunOptions) -> Result<Solution> {
        options.solve(Problem::lit(self), &Unobserved)
    }

    /// Solves for the backscatter at every one of the `thetas` with every one of the `phis`, in each of the `polarizations`.
    /// Only as many incidences are solved as the object's size needs.
    ///
    /// ```
    /// use fdtd_script::{Material, Polarization, RunOptions, Scene, Shape};
    ///
    /// let mut scene = Scene::new();
    /// scene.add(Shape::plate([0.0; 3], [0.1, 0.1, 0.0])?, Material::pec());
    /// scene.set_frequencies(&[3e9])?;
    /// let sweep = scene.monostatic(&[0.0, 30.0], &[0.0], &[Polarization::Phi], RunOptions::new())?;
    /// let table = sweep.rcs()?;
    /// let levels = table.numbers("rcs_dbsm")?;
    /// assert!(levels[0] > levels[1] + 5.0);
    /// # Ok::<(), fdtd_script::Error>(())
    /// ```
    pub fn monostatic(
        &self,
        thetas: &[f64],
        phis: &[f64],
        polarizations: &[Polarization],
        options: RunOptions,
    ) -> Result<Solution> {
        let sweep =
            Sweep { thetas: thetas.into(), phis: phis.into(), polarizations: polarizations.into() };
        options.solve(Problem::swept(self, sweep), &Unobserved)
    }

    /// Drives each port in turn with 1 V behind its impedance, or else all dipoles together, with no plane wave.
    /// Probes and maps are those of the first port.
    ///
    /// ```
    /// use fdtd_script::{Material, RunOptions, Scene, Shape};
    ///
    /// let mut scene = Scene::new();
    /// scene.add(Shape::wire(&[[0.0, 0.0, -0.07], [0.0, 0.0, 0.07]], 1e-3)?, Material::pec());
    /// scene.add_port("feed", [0.0, 0.0, -1e-3], [0.0, 0.0, 1e-3], 50.0)?;
    /// scene.set_frequencies(&[1e9])?;
    /// let table = scene.transmit(RunOptions::new())?.impedance()?;
    /// assert!((table.numbers("resistance_ohm")?[0] - 73.0).abs() < 5.0);
    /// # Ok::<(), fdtd_script::Error>(())
    /// ```
    pub fn transmit(&self, options: RunOptions) -> Result<Solution> {
        options.solve(Problem::transmitting(self), &Unobserved)
    }

    /// The exact [`rcs`](Solution::rcs) table of a sphere at the origin, for the scene's wave, directions and frequencies.
    /// Its `layers` run from the core outwards, each with its outer radius.
    pub fn mie(&self, layers: &[(f64, Material)]) -> Result<Table> {
        let rows = count_rows(self.outputs.directions.len() as f64, self.frequencies.len())?;
        memory::require("the table", rows * ROW_BYTES)?;
        Ok(Table::of_rcs(&analysis::mie(self, layers)?))
    }

    /// The exact [`reflection`](Solution::reflection) table of flat layers, for the scene's wave and frequencies.
    /// They are given as for a [ground](Self::set_ground), and a resistive sheet has the thickness 0.
    pub fn fresnel(&self, backing: Material, layers: &[(Material, f64)]) -> Result<Table> {
        Ok(Table::of_reflections(&analysis::fresnel(self, &Ground::new(layers, backing)?)?))
    }
}

impl Solution {
    /// Opens one `.run` file of a `--resume` folder. A file of format 1 does not say what its numbers are of, so only
    /// a script's `load_run` opens that.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        match study::load(path.as_ref())? {
            Loaded::Solution(solution) => Ok(*solution),
            Loaded::Bare(_) => Err(Error::new("it is of format 1")
                .reading(path.as_ref())
                .hint("open it with load_run in a script")),
        }
    }

    /// Solves `scene` under its plane wave, with the default options.
    pub fn of(scene: &Scene) -> Result<Self> {
        scene.run(RunOptions::new())
    }
}
