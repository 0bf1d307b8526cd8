//! Drives runs. Calls go one way: `error_estimate`, `driver`, `sweep`, `incidences`, `time_loop`, `stop`, `setup`.
//! A periodic scene has `periodic` and `period_run` after the driver. The other files hold what these share.

mod archive;
mod driver;
mod error_estimate;
mod forecast;
mod incidences;
mod key;
mod model;
mod observer;
mod options;
mod period_run;
mod periodic;
mod record;
mod setup;
mod sharing;
mod solution;
mod stop;
mod sweep;
mod time_loop;
mod transmit;

pub(crate) use archive::Archive;
pub(crate) use observer::Observer;
pub(crate) use options::{RunOptions, Sweep};
pub use solution::Solution;

use crate::scene::Scene;
use crate::support::error::{Error, Result};

/// Solves `scene`, on as many grids as `options` call for.
pub(crate) fn solve(
    scene: &Scene,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<Solution> {
    if scene.period.is_none()
        && !scene.can_transmit()
        && !options.far_field
        && !options.cross_sections
        && scene.probes.is_empty()
        && scene.maps.is_empty()
    {
        return Err(Error::new("with no far field, probe or map, the run would record nothing"));
    }
    if options.estimate_error || options.tolerance_db.is_some() {
        error_estimate::solve(scene, options, observer)
    } else {
        driver::solve(scene, options, observer)
    }
}

impl Solution {
    /// Solves `scene` on all cores, until the answer has settled.
    pub fn of(scene: &Scene) -> Result<Self> {
        struct Nobody;
        impl Observer for Nobody {}
        solve(scene, &RunOptions::default(), &Nobody)
    }
}
