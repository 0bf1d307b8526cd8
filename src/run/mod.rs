//! Drives runs. Calls go one way: `error_estimate`, `driver`, `series`, `stepping`, `store`. The other files hold what these share.

mod description;
mod driver;
mod error_estimate;
mod forecast;
mod loading;
mod model;
mod observer;
mod options;
mod record;
mod series;
mod solution;
mod stepping;
mod store;

pub(crate) use description::Description;
pub(crate) use loading::{Loaded, load};
pub(crate) use observer::Observer;
pub(crate) use options::{RunOptions, Sweep};
pub(crate) use record::Record;
pub(crate) use solution::Origin;
pub use solution::Solution;
pub(crate) use store::{Archive, Notice};

use crate::scene::Scene;
use crate::support::error::{Error, Result};

/// Solves `scene`, on as many grids as `options` call for.
pub(crate) fn solve(
    scene: &Scene,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<Solution> {
    if scene.period.is_none()
        && !options.far_field
        && !options.cross_sections
        && scene.probe_names().next().is_none()
        && scene.maps.is_empty()
    {
        return Err(Error::new("with no far field, probe or map, the run would record nothing")
            .hint("leave out far_field: false, or add a probe"));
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
