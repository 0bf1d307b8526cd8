//! The voxelizer: finds the medium that each field component of the grid lies in.

pub(super) mod bare_ground;
pub(super) mod enclosure;
pub(super) mod extras;
pub(super) mod links;
pub(super) mod terminal;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array3, s};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::conformal::{ConformalCells, Contact, Edges};
use super::grid::piece::{Cut, Piece};
use super::grid::{Block, Component, Value};
use super::medium::Medium;
use super::plan::{Plan, UnitCell, tuned_frequency};
use super::scan::{MaterialId, Scanner, VACUUM};
use super::stamp::{Stamp, stamps_by_plane};
use super::subpixel::{self, Blend, FillFractions, Interfaces, Mixture, beside_metal};
use crate::material::{Field, Material};
use crate::parallel::Communicator;
use crate::scene::{Surfaces, lowest};
use bare_ground::{BareGround, with_slabs};
use enclosure::Enclosure;
use extras::ExtraValues;
use links::{Address, Link};
use terminal::{Loads, loaded};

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

/// The media in the cells of one plane of constant i, within the Huygens box.
pub(crate) struct PlaneFill {
    /// By j, component and k, from the block's first cell: a material's number, where 0 is vacuum,
    /// or else the number of materials plus an index into `blends`.
    pub(super) codes: Array3<u32>,
    /// The media of the further pieces of split edges and faces, in order.
    pieces: Vec<(Address, Medium)>,
    blends: Vec<Blend>,
}

impl PlaneFill {
    /// The medium of an extra value, unless it is an element, which has none.
    pub fn medium_of(&self, extra: Address) -> Option<&Medium> {
        self.pieces
            .binary_search_by_key(&extra, |piece| piece.0)
            .ok()
            .map(|found| &self.pieces[found].1)
    }
}

/// One component along one row.
struct RowOwners {
    component: Component,
    first: [usize; 3],
    /// By cell: the last body that holds the value.
    owners: Vec<Option<u32>>,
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
            ground: Some(Arc::new(BareGround::new(plan, ground))),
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
        let fractions = has_conformal(false).then(|| FillFractions::new(&scanner, &block));
        let has_stamps = stamps.iter().any(|stamps| !stamps.is_empty());
        let is_clear = |(component, index)| {
            !has_stamps
                && cuts
                    .as_ref()
                    .is_none_or(|cuts| cuts.is_clear_around(Piece { index, component, nth: 0 }))
        };
        let (mut mixtures, elements) =
            fractions.as_ref().map_or_else(Default::default, |fractions| {
                let interfaces = Interfaces {
                    scanner: &scanner,
                    fractions,
                    in_bulk: &in_bulk,
                    mirrors: plan.mirror_planes(),
                    frequencies: [frequency, lowest(&plan.frequencies).max(frequency / 8.0)],
                };
                let mixtures = interfaces.mixtures(block.0[0].clone(), acts, is_clear);
                let mut elements = subpixel::elements(&interfaces, &mixtures, is_clear);
                elements.retain(|element| kept.holds(element.index));
                (Vec::from_iter(mixtures), elements)
            });
        mixtures.par_sort_by_cached_key(|mixture| in_rows(mixture.0));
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
            is_averaged: fractions.is_some(),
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
        if self.ground.is_some() {
            Block(self.scanner.grid.cells.map(|count| 0..count))
        } else {
            self.kept.clone()
        }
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

    /// Plane i, with only the `filled` rows holding anything.
    pub fn plane(&self, i: usize, filled: Range<usize>) -> PlaneFill {
        let [_, rows, length] = self.block.shape();
        let mut plane = PlaneFill {
            codes: Array3::zeros((rows, 6, length)),
            pieces: Vec::new(),
            blends: Vec::new(),
        };
        for (n, j) in filled.filter(|&j| self.keeps([i, j])).map(|j| (j - self.block.0[1].start, j))
        {
            let rows = Component::all().map(|component| self.row(component, [i, j]));
            for row in &rows {
                self.fill_row(row, &mut plane);
            }

            for cut in self.cuts.iter().flat_map(|cuts| cuts.in_row([i, j])) {
                let (component, k) =
                    (cut.piece.component, cut.piece.index[2] - self.block.0[2].start);
                let at = [n, component.number(), k];
                let blend = self.cut_blend(cut, &rows[component.number()], || {
                    self.blend_of(&plane, component, plane.codes[at])
                });
                match cut.piece.nth {
                    0 => plane.codes[at] = self.push(blend, &mut plane.blends),
                    _ => plane.pieces.push((cut.piece.into(), blend.medium)),
                }
            }
            for &(gap, circuit) in self.loads.in_row([i, j]) {
                let at =
                    [n, gap.edge.component.number(), gap.edge.index[2] - self.block.0[2].start];
                let Blend { medium, main } =
                    self.blend_of(&plane, gap.edge.component, plane.codes[at]);
                plane.codes[at] = self.push(
                    Blend {
                        medium: loaded(&medium, circuit, &self.scanner.grid, gap, self.frequency),
                        main,
                    },
                    &mut plane.blends,
                );
            }
        }
        plane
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

    /// The material that makes up most of what `code` stands for.
    pub(super) fn main_material(&self, plane: &PlaneFill, code: u32) -> MaterialId {
        (code as usize)
            .checked_sub(self.scanner.materials.len())
            .map_or(code, |blend| plane.blends[blend].main)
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

    fn blend_of(&self, plane: &PlaneFill, component: Component, code: u32) -> Blend {
        match self.in_bulk.get(code as usize) {
            Some(material) => Blend { medium: Medium::of(material, component), main: code },
            None => plane.blends[code as usize - self.scanner.materials.len()].clone(),
        }
    }

    fn push(&self, blend: Blend, blends: &mut Vec<Blend>) -> u32 {
        blends.push(blend);
        (self.scanner.materials.len() + blends.len() - 1) as u32
    }

    /// Finds the owners along row (i, j). A field that nothing acts on has none.
    fn row(&self, component: Component, [i, j]: [usize; 2]) -> RowOwners {
        let cells = &self.block.0[2];
        let mut row = RowOwners { component, first: [i, j, cells.start], owners: Vec::new() };
        if !self.acts[component.field as usize] {
            return row;
        }
        row.owners.resize(cells.len(), None);
        let mut claim = |claimed: Range<usize>, body| {
            let end = claimed.end.min(cells.len());
            row.owners[claimed.start.min(end)..end]
                .iter_mut()
                .for_each(|owner| *owner = Some(body).max(*owner));
        };
        for segment in
            self.scanner.scan_closed(component.field, component.place([i, j, cells.start]))
        {
            claim(segment.from.ceil() as usize..(segment.to + 1.0) as usize, segment.body);
        }
        for (body, (stamped, Block([_, rows, claimed]))) in &self.stamps[i - self.block.0[0].start]
        {
            if *stamped == component && rows.contains(&j) {
                claim(
                    claimed.start.saturating_sub(cells.start)
                        ..claimed.end.saturating_sub(cells.start),
                    *body,
                );
            }
        }
        row
    }

    fn fill_row(
        &self,
        &RowOwners { component, first, ref owners }: &RowOwners,
        plane: &mut PlaneFill,
    ) {
        let mut codes =
            plane.codes.slice_mut(s![first[1] - self.block.0[1].start, component.number(), ..]);
        let edges =
            self.cuts.as_ref().filter(|_| component.field == Field::E).map(|cuts| &cuts.edges);
        let mixed = &self.mixtures
            [self.mixtures.partition_point(|it| in_rows(it.0) < in_rows((component, first)))..];
        let (mut k, mut mixed) = (0, mixed.iter().peekable());
        for run in owners.chunk_by(|a, b| a == b) {
            let (own, is_stamped) = self.claim_of(run[0], component);
            for index in (k..k + run.len()).map(|k| [first[0], first[1], first[2] + k]) {
                let mixture = mixed.next_if(|it| it.0 == (component, index)).map(|it| &it.1);
                codes[index[2] - first[2]] = match (edges, mixture) {
                    _ if is_stamped => own,
                    (Some(edges), _) if edges.contact(component.axis, index) == Contact::Closed => {
                        self.metal
                    }
                    (_, Some(Mixture { is_pure: true, blend, .. })) => {
                        self.code_of(blend.main, component)
                    }
                    (_, Some(mixture)) => self.push(mixture.blend.clone(), &mut plane.blends),
                    (_, None) => own,
                };
            }
            k += run.len();
        }
    }

    /// The code that `owner` gives to `component`, and whether it is a cell-level body.
    fn claim_of(&self, owner: Option<u32>, component: Component) -> (u32, bool) {
        let Some(body) = owner else { return (VACUUM, false) };
        let (shape, material) = &self.scanner.bodies[body as usize];
        let cuts_cells = shape.is_some() && self.cuts.is_some() && self.scanner.is_metal(*material);
        let code = if cuts_cells { VACUUM } else { self.code_of(*material, component) };
        if code != VACUUM {
            self.scanner.touch(body);
        }
        (code, shape.is_none())
    }

    fn code_of(&self, material: MaterialId, component: Component) -> u32 {
        if self.scanner.materials[material as usize].acts_on(component.field) {
            material
        } else {
            VACUUM
        }
    }

    /// What lies in the open piece of an edge or a face. `whole` is what lies in all of it.
    fn cut_blend(&self, cut: &Cut, row: &RowOwners, whole: impl FnOnce() -> Blend) -> Blend {
        let component = row.component;
        let owner = row.owners.get(cut.piece.index[2] - row.first[2]).copied().flatten();
        let (own, is_stamped) = self.claim_of(owner, component);
        let pure = |main: MaterialId| Blend {
            medium: Medium::of(&self.scanner.materials[main as usize], component),
            main,
        };
        let Blend { medium, main } = match &cut.outline {
            _ if is_stamped => pure(own),
            Some(outline) if self.is_averaged && !row.owners.is_empty() => {
                beside_metal(&self.scanner, component, outline, self.frequency)
            }
            Some(_) => pure(VACUUM),
            None => whole(),
        };
        Blend {
            medium: medium.cut(component.field, cut.share),
            main: if cut.share == 0.0 { self.metal } else { main },
        }
    }
}

/// What orders values row by row.
fn in_rows((component, [i, j, k]): Value) -> [usize; 4] {
    [i, j, component.number(), k]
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
