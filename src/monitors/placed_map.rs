//! A field map on the grid, before any run.

use serde::Serialize;

use super::lattice::MapLattice;
use crate::discretize::{self, Layout, Site, Timing};
use crate::grid::Block;
use crate::scene::{MapRequest, Quantity, Sampling, Structure};
use crate::support::error::{Error, Result};
use crate::support::numerics::lists::lowest;
use crate::support::units::si;

/// The most steps that the duration of a map may take.
const LONGEST: f64 = 1e7;

#[derive(Serialize)]
pub(crate) struct PlacedMap {
    pub request: MapRequest,
    pub(super) lattice: MapLattice,
    /// The cells whose values are sampled: a margin around the lattice.
    pub(super) cells: Block,
    /// For a map of currents: the points on the surface of metal.
    pub(super) sites: Vec<Site>,
}

impl PlacedMap {
    /// Fails unless a run with this `timing` can give the map. The `structure` is in the grid's axes.
    pub fn new(
        request: &MapRequest,
        structure: &Structure,
        layout: &Layout,
        timing: &Timing,
    ) -> Result<Self> {
        check_sampling(&request.sampling, timing)?;
        let lattice = MapLattice::new(request, layout);
        let is_of_currents = request.quantity == Quantity::SurfaceCurrent;
        let sites = if is_of_currents {
            discretize::sites(structure, &lattice.grid, &lattice.nodes)
        } else {
            Vec::new()
        };
        if is_of_currents && sites.is_empty() {
            return Err(Error::new("no surface of a metal shape lies in this map of currents")
                .hint("sheets and solids of pec have them; for a wire, use probe_current"));
        }
        let cells = lattice.cells(&layout.grid, if is_of_currents { 4 } else { 1 });
        Ok(Self { request: request.clone(), lattice, cells, sites })
    }

    /// The values in each frame that a running DFT takes.
    pub fn transformed(&self) -> usize {
        if let Sampling::Frequencies(_) = self.request.sampling { 3 * self.cells.len() } else { 0 }
    }

    /// The bytes that the map takes while it is recorded and afterwards, if a running DFT keeps so many frames `held_back`.
    pub fn bytes(&self, held_back: usize) -> f64 {
        let frames = match &self.request.sampling {
            Sampling::Frequencies(frequencies) => frequencies.len(),
            Sampling::Time(frames, _) => *frames,
        };
        self.lattice.nodes.len() as f64 * (48.0 * frames as f64 + 200.0)
            + 4.0 * held_back as f64 * self.transformed() as f64
    }
}

fn check_sampling(sampling: &Sampling, timing: &Timing) -> Result<()> {
    let band = 0.999_999 * lowest(&timing.frequencies)..=1.000_001 * timing.highest_frequency();
    match *sampling {
        Sampling::Frequencies(ref all)
            if let Some(&outside) = all.iter().find(|f| !band.contains(f)) =>
        {
            Err(Error::new(format!("{} lies outside the scene's frequencies", si(outside, "Hz")))
                .hint("widen the call to frequencies to include it"))
        }
        Sampling::Time(_, Some(time)) if time / timing.dt > LONGEST => {
            let [time, dt] = [time, timing.dt].map(|it| si(it, "s"));
            Err(Error::new(format!("a duration of {time} is over {LONGEST} steps of {dt}"))
                .hint("check its unit, as in 5*ns"))
        }
        _ => Ok(()),
    }
}
