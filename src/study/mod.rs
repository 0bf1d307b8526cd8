//! From a problem to its solution. Calls go one way: `error_estimate`, `driver`, and then `sharing` and `series`.

mod answer;
mod driver;
mod error_estimate;
mod forecast;
mod loading;
mod series;
mod sharing;
mod solution;
mod traces;

use crate::run::Observer;
use crate::scene::Problem;
use crate::support::error::Result;

pub(crate) use loading::{Loaded, load};
pub use solution::Solution;
pub(crate) use solution::{Accuracy, Provenance};

/// Solves a `problem` on as many grids as the `accuracy` calls for.
pub(crate) fn solve(
    problem: Problem,
    accuracy: Accuracy,
    observer: &dyn Observer,
) -> Result<Solution> {
    let problem = problem.checked()?;
    if accuracy.estimate_error || accuracy.tolerance_db.is_some() {
        error_estimate::solve(problem, accuracy, observer)
    } else {
        driver::solve(problem, observer)
    }
}
