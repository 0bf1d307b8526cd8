//! Measures the object as it finally is, however it was built.
//!
//! Facets propose places, and lines through the whole scene tell what is really there. So a cutter or a
//! buried face counts for nothing, and a detail within a mesh is found like any other.

mod features;
mod flats;
mod mirrors;
mod rims;

use glam::DVec3;
use rayon::prelude::*;

use super::scan::{MaterialId, Scanner};
use crate::geometry::{Crease, Faceted, Rod, Spans};
use crate::grid::Grid;
use crate::material::Material;
use crate::scene::Structure;

pub(super) use features::{Feature, narrow_features};
pub(super) use flats::{Bearings, Flat, flats_across};
pub(super) use mirrors::MirrorTest;
pub(super) use rims::{Rim, fills_whole_cells, rims_across};

/// A place lies on the true surface if it is this near, in the survey's unit.
const ON_SURFACE: f64 = 0.02;

/// A wire's radius is under these shares of the cell for the waves, and of the object's width.
const THIN: f64 = 0.2;
const SLENDER: f64 = 0.03;

pub(super) struct Survey {
    scanner: Scanner,
    facets: Faceted,
    /// By part: the sharp ones.
    creases: Vec<Vec<Crease>>,
    /// The length, in metres, in which all places are given: about that of a cell.
    unit: f64,
}

/// A solid or a sheet, as a line meets it.
#[derive(Clone, Copy)]
struct Passage {
    body: u32,
    material: MaterialId,
    /// Where the line enters and leaves it.
    span: (f64, f64),
}

impl Survey {
    /// The waves need cells of `size`. A rod that is thin beside that is a wire, whatever the `unit`.
    pub fn new(structure: &Structure, unit: f64, size: f64) -> Self {
        let scanner = Scanner::new(structure, &Grid::lattice(DVec3::ZERO, DVec3::splat(unit)))
            .with_wires_up_to((THIN * size).min(SLENDER * structure.extent().width()));
        let facets = scanner.facets(Material::scatters);
        let sharp =
            |part| facets.creases(part).into_iter().filter(|it| it.angle > Crease::SHARP).collect();
        Self {
            creases: (0..facets.parts.len()).into_par_iter().map(sharp).collect(),
            facets,
            scanner,
            unit,
        }
    }

    /// The metal rods that are thin enough to be wires, and are not buried in other metal.
    pub fn wires(&self) -> impl Iterator<Item = Rod> {
        let is_buried = |place: DVec3| {
            let mut segments = self.scanner.scan(place / self.unit, DVec3::Z).into_iter();
            segments.any(|it| self.scanner.is_metal(it.material) && it.from < 0.0 && 0.0 < it.to)
        };
        let rods = self.scanner.wires().map(|wire| wire.1);
        rods.filter(move |rod| {
            ![0.05, 0.5, 0.95].into_iter().all(|way| is_buried(rod.from.lerp(rod.to, way)))
        })
    }

    /// Up to about `count` things of every part, evenly picked, and at least a few of each.
    fn picked<T: Send>(&self, count: usize, of_part: impl Fn(usize) -> Vec<T> + Sync) -> Vec<T> {
        let parts = self.facets.parts.len();
        let pick = |part: usize| {
            let all = of_part(part);
            let stride = all.len().div_ceil((count / parts).max(12)) | 1;
            all.into_iter().step_by(stride)
        };
        let step = parts.div_ceil(count).max(1);
        (0..parts).into_par_iter().step_by(step).flat_map_iter(pick).collect()
    }

    /// Where the line through `place` along the unit vector `direction` lies in `material`.
    fn spans(&self, place: DVec3, direction: DVec3, material: MaterialId) -> Spans {
        const SEAM: f64 = 1e-7;
        let segments = self.scanner.scan(place, direction).into_iter();
        let own = segments.filter(|it| it.material == material);
        own.map(|it| (it.from - SEAM, it.to + SEAM)).collect()
    }

    /// The layers that have a surface at `place`, as the line along `normal` meets them.
    fn layers(&self, place: DVec3, normal: DVec3) -> impl Iterator<Item = Passage> {
        let is_bounded = |(from, to): (f64, f64)| {
            from.abs().min(to.abs()) < ON_SURFACE || (to - from < 1.0 && from < 0.0 && to > 0.0)
        };
        let near = self.scanner.scan(place, normal).into_iter().filter(move |it| {
            is_bounded((it.from, it.to)) && self.scanner.materials[it.material as usize].scatters()
        });
        near.filter_map(move |it| {
            let span =
                self.spans(place, normal, it.material).iter().find(|span| span.1 >= it.to)?;
            is_bounded(span).then_some(Passage { body: it.body, material: it.material, span })
        })
    }
}
