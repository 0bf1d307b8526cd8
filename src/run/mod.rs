//! One solution in time, from its inputs to its record, and the store that keeps it.

mod description;
mod discretization;
mod observer;
mod setup;
mod single_run;
mod stop;
pub(crate) mod store;
mod time_loop;

pub(crate) use description::{Description, Illumination, Legend, Radiation};
pub(crate) use discretization::Discretization;
pub(crate) use observer::{Observer, QuietObserver, Unobserved};
pub(crate) use setup::{Job, Observation, Setup};
pub(crate) use single_run::Run;
pub(crate) use store::{Archive, Notice};
