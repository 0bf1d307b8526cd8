//! The voxelizer: finds the medium that each field component of the grid lies in.

pub(super) mod bare_ground;
pub(super) mod enclosure;
pub(super) mod extras;
pub(super) mod links;
pub(super) mod plane;
pub(super) mod terminal;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use ndarray::s;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::conformal::{ConformalCells, Contact, Edges};
use super::plan::{Plan, UnitCell, tuned_frequency};
use super::scan::{MaterialId, Scanner, VACUUM};
use super::stamp::{Stamp, stamps_by_plane};
use super::subpixel::{self, FillFractions, Interfaces, Mixture, NormalFlux};
use crate::discretize::piece::Piece;
use crate::grid::{Address, Block, Component, Link, Medium, SURFACE_GAP, Value};
use crate::material::{Field, Material};
use crate::parallel::Communicator;
use crate::scene::{Ground, Surfaces};
use crate::support::numerics::lists::lowest;
use bare_ground::{BareGround, with_slabs};
use enclosure::Enclosure;
use extras::ExtraValues;
use plane::PlaneFill;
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
    pub fn new(plan: &Plan) -> Self {
        let repeated = plan.unit_cell.as_ref().map(|cell| {
            let mut repeated = plan.clone();
            (repeated.scene, repeated.enclosed) =
                (Arc::clone(&cell.copies), UnitCell::filled(&plan.enclosed));
            repeated
        });
        let plan = repeated.as_ref().unwrap_or(plan);
        let Some(ground) = &plan.scene.ground else { return Self::of_bodies(plan, &plan.enclosed) };
        let staged = with_slabs(plan, ground, &plan.enclosed, &plan.scene.bodies);
        Self {
            ground: Some(Arc::new(bare_ground(plan, ground))),
            slabs: staged.scene.bodies.len() - plan.scene.bodies.len(),
            ..Self::of_bodies(&staged, &plan.enclosed)
        }
    }

    /// For a plan without a ground, of which only the `kept` cells are wanted.
    pub(super) fn of_bodies(plan: &Plan, kept: &Block) -> Self {
        let (scene, block, frequency) =
            (&plan.scene, plan.enclosed.clone(), tuned_frequency(&plan.frequencies));
        let scanner = Scanner::new(scene, &plan.grid);
        let stamps = stamps_by_plane(scene, &plan.space, &block);
        let has_conformal = |is_metal| {
            let mut shapes =
                scanner.bodies.iter().filter(|(shape, id)| shape.is_some() && *id != VACUUM);
            scene.grid.surfaces == Surfaces::Conformal
                && shapes.any(|(_, id)| scanner.is_metal(*id) == is_metal)
        };
        let metal = scanner.materials.iter().position(Material::is_pec);
        let edges = metal.map(|_| Edges::new(&scanner, &block, &stamps));
        // Only an incident wave needs shielding, and a period has none.
        let enclosure = edges
            .as_ref()
            .filter(|_| plan.unit_cell.is_none())
            .map(|edges| Enclosure::new(&scanner, edges, &stamps));
        let cuts = edges
            .filter(|_| has_conformal(true))
            .map(|edges| ConformalCells::new(&scanner, plan, edges, &stamps));

        let acts = Field::BOTH
            .map(|field| scanner.materials.iter().any(|material| material.acts_on(field)));
        let in_bulk = in_bulk(&scanner, plan);
        let is_averaged = has_conformal(false);
        let has_stamps = stamps.iter().any(|stamps| !stamps.is_empty());
        let is_clear = |(component, index)| {
            !has_stamps
                && cuts
                    .as_ref()
                    .is_none_or(|cuts| cuts.is_clear_around(Piece { index, component, nth: 0 }))
        };
        let (mixtures, mut elements) = if is_averaged {
            averaged(plan, &scanner, &in_bulk, acts, is_clear)
        } else {
            Default::default()
        };
        elements.retain(|element| kept.holds(element.index));
        let (extras, poor_layers) =
            (ExtraValues::new(plan, cuts.as_ref(), &elements), subpixel::poor_layers(&elements));
        let metal = metal.unwrap_or(0) as MaterialId;
        let loads = Loads::new(&scene.loads, cuts.as_ref().map_or(&[], |cuts| &cuts.gaps));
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

    /// The cells that may hold matter.
    pub fn filled(&self) -> Block {
        if self.ground.is_some() { self.scanner.grid.whole() } else { self.kept.clone() }
    }

    /// The first cell of row (i, j) that may hold matter, and the codes of `component` from there on.
    pub fn codes<'a>(
        &self,
        plane: &'a PlaneFill,
        component: Component,
        row @ [i, j]: [usize; 2],
    ) -> (usize, Cow<'a, [u32]>) {
        let [_, first_row, first] = self.block.first();
        let own = || {
            plane
                .codes
                .slice(s![j - first_row, component.number(), ..])
                .to_slice()
                .expect("rows are contiguous")
        };
        let Some(ground) = &self.ground else { return (first, own().into()) };
        let own = self.keeps(row).then(own);
        let of_body = |k: usize, bare: &Medium| {
            // A cavity is shielded exactly only if it is stepped as a total field.
            let differs = |&code: &u32| {
                self.is_enclosed([i, j, k])
                    || !self.medium(plane, component, code).is_like(bare, self.frequency)
            };
            own.filter(|_| self.kept.0[2].contains(&k)).map(|own| own[k - first]).filter(differs)
        };
        (0, ground.codes(component, of_body).into())
    }

    fn keeps(&self, [i, j]: [usize; 2]) -> bool {
        self.kept.0[0].contains(&i) && self.kept.0[1].contains(&j)
    }

    /// Whether this cell lies in a cavity of metal.
    pub fn is_enclosed(&self, index: [usize; 3]) -> bool {
        self.enclosure.as_ref().is_some_and(|enclosure| enclosure.holds(index))
    }

    /// The links that add to `field` in row (i, j).
    pub fn links(&self, field: Field, row: [usize; 2]) -> impl Iterator<Item = Link> {
        self.keeps(row).then(|| self.extras.links.of_row(field, row)).into_iter().flatten()
    }

    /// The extra values of row (i, j), in order.
    pub fn extras(&self, row: [usize; 2]) -> &[Address] {
        self.extras.in_row(row)
    }

    /// The cells of row (i, j) that lie so deep in metal that no field outside depends on them.
    pub fn buried(&self, [i, j]: [usize; 2]) -> Range<usize> {
        let Some(ConformalCells { edges, .. }) = self.cuts.as_ref().filter(|_| self.keeps([i, j]))
        else {
            return 0..0;
        };
        let is_closed = |index| (0..3).all(|axis| edges.contact(axis, index) == Contact::Closed);
        let is_deep = |k: usize| {
            is_closed([i, j, k]) && (0..9).all(|n| is_closed([i + n / 3 - 1, j + n % 3 - 1, k]))
        };
        let (mut longest, mut start) = (0..0, self.kept.0[2].start);
        for k in self.kept.0[2].clone().filter(|&k| !is_deep(k)) {
            longest = std::cmp::max_by_key(longest, start + 1..k.saturating_sub(1), Range::len);
            start = k + 1;
        }
        longest
    }

    /// Those of the object's `mirrors` about which its cells can be folded.
    pub fn foldable(&self, mirrors: [bool; 3]) -> [bool; 3] {
        self.cuts.as_ref().map_or(mirrors, |cuts| cuts.can_mirror)
    }

    /// About `count` cells that are spread through the cavities of metal, and the number of all such cells.
    pub fn cavity_cells(&self, count: usize) -> (Vec<[usize; 3]>, usize) {
        self.enclosure.as_ref().map_or_else(Default::default, |enclosure| enclosure.sample(count))
    }

    /// The medium that `code` stands for in `plane`.
    pub fn medium(&self, plane: &PlaneFill, component: Component, code: u32) -> Medium {
        let of_ground = self.ground.as_ref().and_then(|ground| ground.medium_of(component, code));
        of_ground.unwrap_or_else(|| self.blend_of(plane, component, code).medium)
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
    plan: &Plan,
    scanner: &Scanner,
    in_bulk: &[Material],
    acts: [bool; 2],
    is_clear: impl Fn(Value) -> bool + Sync,
) -> (Vec<(Value, Mixture)>, Vec<NormalFlux>) {
    let frequency = tuned_frequency(&plan.frequencies);
    let interfaces = Interfaces {
        scanner,
        fractions: &FillFractions::new(scanner, &plan.enclosed),
        in_bulk,
        mirrors: plan.mirror_planes(),
        frequencies: [frequency, lowest(&plan.frequencies).max(frequency / 8.0)],
    };
    let mixtures = interfaces.mixtures(plan.enclosed.0[0].clone(), acts, &is_clear);
    let elements = subpixel::elements(&interfaces, &mixtures, &is_clear);
    let mut mixtures = Vec::from_iter(mixtures);
    mixtures.par_sort_by_cached_key(|mixture| in_rows(mixture.0));
    (mixtures, elements)
}

/// By material of the `scanner`: what the grid holds for it in bulk.
fn in_bulk(scanner: &Scanner, plan: &Plan) -> Vec<Material> {
    let numbers: FxHashMap<MaterialId, usize> = scanner
        .bodies
        .iter()
        .map(|body| body.1)
        .zip(plan.material_numbers.iter().copied())
        .collect();
    let held = |(id, material): (MaterialId, &Material)| {
        numbers
            .get(&id)
            .map_or_else(|| material.clone(), |&number| plan.compensated(material, number))
    };
    (0..).zip(&scanner.materials).map(held).collect()
}

/// The media along a row through the `ground` alone.
fn bare_ground(plan: &Plan, ground: &Ground) -> BareGround {
    let ([i, j, _], levels) = (plan.enclosed.first(), &plan.grid.lines[2]);
    let [low, high] = [ground.backing().top, 0.0].map(|level| levels.place(level).round() as usize);
    let kept = Block([i..i + 1, j..j + 1, low - SURFACE_GAP..high + SURFACE_GAP]);
    let mut bare = with_slabs(plan, ground, &kept, &[]);
    (bare.mirrors, bare.unit_cell) = ([false; 3], None);
    let voxelizer = Voxelizer::of_bodies(&bare, &kept);
    let (plane, [_, first_row, first_cell]) =
        (voxelizer.plane(i, j..j + 1), voxelizer.block().first());
    let media = (0..plan.grid.cells[2]).map(|k| {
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
