//! The voxelizer: finds the medium that each field component of the grid lies in.

pub(super) mod bare_ground;
pub(super) mod enclosure;
pub(super) mod extras;
mod filling;
pub(super) mod links;
pub(super) mod plane;
pub(super) mod terminal;

use std::sync::Arc;

use ndarray::s;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::conformal::{ConformalCells, Edges};
use super::plan::{Layout, Matter, with_copies};
use super::scan::{MaterialId, Scanner, VACUUM};
use super::stamp::{Stamp, stamps_by_plane};
use super::subpixel::{self, FillFractions, Interfaces, Mixture, NormalFlux};
use crate::discretize::piece::Piece;
use crate::grid::{Block, Component, SURFACE_GAP, Value};
use crate::material::{Field, Material};
use crate::parallel::Communicator;
use crate::scene::{Ground, Surfaces};
use crate::solver::Filling;
use bare_ground::{BareGround, with_slabs};
use enclosure::Enclosure;
use extras::ExtraValues;
use terminal::Loads;

/// A scene on a grid, which is filled one plane of cells at a time.
pub(crate) struct Voxelizer {
    pub(super) scanner: Scanner,
    block: Block,
    /// The cells of the block that bodies may reach. The rest holds only the ends of a ground's slabs.
    kept: Block,
    pub ground: Option<Arc<BareGround>>,
    /// The bodies of the scanner that come before the scene's own.
    slabs: usize,
    /// Whether there are penetrable shapes that are not staircased.
    pub(super) is_averaged: bool,
    /// By metal shapes, unless they are staircased.
    pub(super) cuts: Option<ConformalCells>,
    /// Of all metal, if there is any.
    enclosure: Option<Enclosure>,
    /// By material: what the grid holds for it in bulk.
    in_bulk: Vec<Material>,
    /// By plane of the block: the stamps that reach it, each with the number of its body.
    stamps: Vec<Vec<(u32, Stamp)>>,
    /// Whether any material acts on E, and on H.
    acts: [bool; 2],
    metal: MaterialId,
    /// In the order of their rows.
    mixtures: Vec<(Value, Mixture)>,
    extras: ExtraValues,
    pub loads: Loads,
    /// The materials of thin sloping layers whose normal response is largely lost, with one such place.
    pub(super) poor_layers: Vec<(MaterialId, [usize; 3])>,
    frequency: f64,
}

impl Voxelizer {
    pub fn new(matter: &Matter, layout: &Layout) -> Self {
        if let Some(copies) = &matter.copies {
            return Self::new(
                &Matter { structure: Arc::clone(copies), copies: None, ..matter.clone() },
                &Layout { enclosed: with_copies(&layout.enclosed), ..layout.clone() },
            );
        }
        let (bodies, kept) = (&matter.structure.bodies, &layout.enclosed);
        let Some(ground) = matter.structure.ground() else {
            return Self::of_bodies(matter, layout, kept);
        };
        let (on_slabs, widened) = with_slabs(matter, layout, ground, kept, bodies);
        Self {
            ground: Some(Arc::new(bare_ground(matter, layout, ground))),
            slabs: on_slabs.structure.bodies.len() - bodies.len(),
            ..Self::of_bodies(&on_slabs, &widened, kept)
        }
    }

    /// For matter without a ground, of which only the `kept` cells are wanted.
    pub(super) fn of_bodies(matter: &Matter, layout: &Layout, kept: &Block) -> Self {
        let (structure, block, frequency) =
            (&matter.structure, layout.enclosed.clone(), matter.tuned_frequency);
        let scanner = Scanner::new(structure, &layout.grid);
        let stamps = stamps_by_plane(structure, &layout.space, &block);
        let has_conformal = |is_metal| {
            let mut shapes =
                scanner.bodies.iter().filter(|(shape, id)| shape.is_some() && *id != VACUUM);
            structure.grid.surfaces == Surfaces::Conformal
                && shapes.any(|(_, id)| scanner.is_metal(*id) == is_metal)
        };
        let metal = scanner.materials.iter().position(Material::is_pec);
        let edges = metal.map(|_| Edges::new(&scanner, &block, &stamps));
        // Only an incident wave needs shielding, and a period has none.
        let enclosure = edges
            .as_ref()
            .filter(|_| layout.wrap.is_none())
            .map(|edges| Enclosure::new(&scanner, edges, &stamps));
        let cuts = edges
            .filter(|_| has_conformal(true))
            .map(|edges| ConformalCells::new(&scanner, matter, layout, edges, &stamps));

        let acts = Field::BOTH
            .map(|field| scanner.materials.iter().any(|material| material.acts_on(field)));
        let in_bulk = in_bulk(&scanner, matter);
        let is_averaged = has_conformal(false);
        let has_stamps = stamps.iter().any(|stamps| !stamps.is_empty());
        let is_clear = |(component, index)| {
            !has_stamps
                && cuts
                    .as_ref()
                    .is_none_or(|cuts| cuts.is_clear_around(Piece { index, component, nth: 0 }))
        };
        let (mixtures, mut elements) = if is_averaged {
            averaged(matter, layout, &scanner, &in_bulk, acts, is_clear)
        } else {
            Default::default()
        };
        elements.retain(|element| kept.holds(element.index));
        let extras = ExtraValues::new(layout, cuts.as_ref(), &elements);
        let poor_layers = subpixel::poor_layers(&elements);
        let metal = metal.unwrap_or(0) as MaterialId;
        let loads = Loads::new(&structure.loads, cuts.as_ref().map_or(&[], |cuts| &cuts.gaps));
        Self {
            scanner,
            block,
            kept: kept.clone(),
            ground: None,
            slabs: 0,
            is_averaged,
            cuts,
            enclosure,
            in_bulk,
            stamps,
            acts,
            metal,
            mixtures,
            extras,
            loads,
            poor_layers,
            frequency,
        }
    }

    /// Takes note of the marks that bodies have left on the planes of the other processes.
    pub fn merge_marks(&self, communicator: Communicator) {
        let touched = communicator
            .any((0..self.scanner.bodies.len()).map(|body| self.scanner.is_touched(body)));
        (0..).zip(touched).filter(|pair| pair.1).for_each(|(body, _)| self.scanner.touch(body));
    }

    /// The cells that a [`PlaneFill`] is laid over.
    pub(super) fn block(&self) -> &Block {
        &self.block
    }

    fn keeps(&self, [i, j]: [usize; 2]) -> bool {
        self.kept.0[0].contains(&i) && self.kept.0[1].contains(&j)
    }

    /// Those of the object's `mirrors` about which its cells can be folded.
    pub fn foldable(&self, mirrors: [bool; 3]) -> [bool; 3] {
        self.cuts.as_ref().map_or(mirrors, |cuts| cuts.can_mirror)
    }

    /// About `count` cells that are spread through the cavities of metal, and the number of all such cells.
    pub fn cavity_cells(&self, count: usize) -> (Vec<[usize; 3]>, usize) {
        self.enclosure.as_ref().map_or_else(Default::default, |enclosure| enclosure.sample(count))
    }

    /// The bodies that scatter and yet have left no mark on the planes that were filled.
    pub fn untouched_bodies(&self) -> impl Iterator<Item = usize> {
        let Scanner { bodies, materials, .. } = &self.scanner;
        (0..bodies.len() - self.slabs).filter(|&body| {
            !self.is_touched(body) && materials[bodies[self.slabs + body].1 as usize].scatters()
        })
    }

    /// Whether this body of the scene has left any mark.
    pub(super) fn is_touched(&self, body: usize) -> bool {
        self.scanner.is_touched(self.slabs + body)
    }
}

/// What orders values row by row.
fn in_rows((component, [i, j, k]): Value) -> [usize; 4] {
    [i, j, component.number(), k]
}

/// The mixtures at all interfaces, row by row, and the elements of those that slope where it `is_clear`.
fn averaged(
    matter: &Matter,
    layout: &Layout,
    scanner: &Scanner,
    in_bulk: &[Material],
    acts: [bool; 2],
    is_clear: impl Fn(Value) -> bool + Sync,
) -> (Vec<(Value, Mixture)>, Vec<NormalFlux>) {
    let frequency = matter.tuned_frequency;
    let interfaces = Interfaces {
        scanner,
        fractions: &FillFractions::new(scanner, &layout.enclosed),
        in_bulk,
        mirrors: layout.mirror_planes(),
        frequencies: [frequency, matter.lowest_frequency.max(frequency / 8.0)],
    };
    let mixtures = interfaces.mixtures(layout.enclosed.0[0].clone(), acts, &is_clear);
    let elements = subpixel::elements(&interfaces, &mixtures, &is_clear);
    let mut mixtures = Vec::from_iter(mixtures);
    mixtures.par_sort_by_cached_key(|mixture| in_rows(mixture.0));
    (mixtures, elements)
}

/// By material of the `scanner`: what the grid holds for it in bulk.
fn in_bulk(scanner: &Scanner, matter: &Matter) -> Vec<Material> {
    let numbers: FxHashMap<MaterialId, usize> = scanner
        .bodies
        .iter()
        .map(|body| body.1)
        .zip(matter.material_numbers.iter().copied())
        .collect();
    let held = |(id, material): (MaterialId, &Material)| {
        numbers
            .get(&id)
            .map_or_else(|| material.clone(), |&number| matter.compensated(material, number))
    };
    (0..).zip(&scanner.materials).map(held).collect()
}

/// The media along a row through the `ground` alone.
fn bare_ground(matter: &Matter, layout: &Layout, ground: &Ground) -> BareGround {
    let ([i, j, _], levels) = (layout.enclosed.first(), &layout.grid.lines[2]);
    let [low, high] = [ground.backing().top, 0.0].map(|level| levels.place(level).round() as usize);
    let kept = Block([i..i + 1, j..j + 1, low - SURFACE_GAP..high + SURFACE_GAP]);
    let (slabs, widened) = with_slabs(matter, layout, ground, &kept, &[]);
    let plain = Layout { mirrors: [false; 3], wrap: None, ..widened };
    let voxelizer = Voxelizer::of_bodies(&slabs, &plain, &kept);
    let plane = voxelizer.fill_plane(i, j..j + 1);
    let [_, first_row, first_cell] = voxelizer.block().first();
    let media = (0..layout.grid.cells[2]).map(|k| {
        let codes = plane.codes.slice(s![
            j - first_row,
            ..,
            k.clamp(kept.0[2].start, kept.0[2].end - 1) - first_cell
        ]);
        Component::all()
            .map(|component| voxelizer.medium(&plane, component, codes[component.number()]))
    });
    BareGround { media: media.collect() }
}
