//! The voxelizer: finds the medium that each field component of the grid lies in.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use glam::DVec3;
use ndarray::{Array3, s};

use super::conformal::{ConformalCells, Contact, Cut, Link};
use super::grid::{Block, Component};
use super::medium::{FREE_SPACE, Medium};
use super::plan::Plan;
use super::scan::{MaterialId, Scanner, VACUUM};
use super::stamp::{Stamp, stamps_by_plane};
use super::subpixel::fractions::{self, FillFractions, Shares};
use super::subpixel::mixing::{self, Interface, Parts};
use crate::material::{Field, Material, Response};
use crate::parallel::Communicator;
use crate::scene::Surfaces;

/// A scene on a grid, which is filled one plane of cells at a time.
pub(crate) struct Voxelizer {
    pub(super) scanner: Scanner,
    block: Block,
    /// Of the interfaces between penetrable shapes, unless they are staircased.
    fractions: Option<FillFractions>,
    /// By metal shapes, unless they are staircased.
    pub(super) cuts: Option<ConformalCells>,
    /// By plane of the block: the stamps that reach it, each with the number of its body.
    stamps: Vec<Vec<(u32, Stamp)>>,
    /// Whether any material acts on E, and on H.
    acts: [bool; 2],
    metal: MaterialId,
    /// By material: the mixed values of which it is the thinnest layer, and how many of those slope
    /// and are thinner than a cell.
    layers: Vec<[AtomicUsize; 2]>,
    frequency: f64,
}

/// The media in the cells of one plane of constant i, within the Huygens box.
pub(crate) struct PlaneFill {
    /// By j, component and k, from the block's first cell: a material's number, where 0 is vacuum,
    /// or else the number of materials plus an index into `blends`.
    pub codes: Array3<u32>,
    /// By j, from the block's first, and by field: the media of the row's extra values.
    pub extras: Vec<[Vec<Medium>; 2]>,
    blends: Vec<Blend>,
}

/// A medium that is no single material.
#[derive(Clone)]
struct Blend {
    medium: Medium,
    /// What takes up most of the cell, metal left aside.
    main: MaterialId,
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
        let scene = &plan.scene;
        let scanner = Scanner::new(scene, &plan.grid);
        let stamps = stamps_by_plane(scene, &plan.space, &plan.enclosed);
        let has_conformal = |is_metal| {
            let mut shapes =
                scanner.bodies.iter().filter(|(shape, id)| shape.is_some() && *id != VACUUM);
            scene.grid.surfaces == Surfaces::Conformal
                && shapes.any(|(_, id)| scanner.is_metal(*id) == is_metal)
        };
        Self {
            fractions: has_conformal(false).then(|| FillFractions::new(&scanner, &plan.enclosed)),
            cuts: has_conformal(true).then(|| ConformalCells::new(&scanner, plan, &stamps)),
            acts: Field::BOTH
                .map(|field| scanner.materials.iter().any(|material| material.acts_on(field))),
            metal: scanner.materials.iter().position(Material::is_pec).unwrap_or(0) as MaterialId,
            layers: scanner.materials.iter().map(|_| Default::default()).collect(),
            block: plan.enclosed.clone(),
            frequency: plan.highest_frequency(),
            scanner,
            stamps,
        }
    }

    /// The cells that may hold matter.
    pub fn block(&self) -> &Block {
        &self.block
    }

    pub fn plane(&self, i: usize) -> PlaneFill {
        let [_, rows, length] = self.block.shape();
        let mut plane = PlaneFill {
            codes: Array3::zeros((rows, 6, length)),
            extras: Vec::new(),
            blends: Vec::new(),
        };
        for (n, j) in self.block.0[1].clone().enumerate() {
            let rows = Component::all().map(|component| self.row(component, [i, j]));
            for row in &rows {
                self.fill_row(row, &mut plane);
            }
            let mut extras: [Vec<Medium>; 2] = Default::default();
            for cut in self.cuts.iter().flat_map(|cuts| cuts.in_row([i, j])) {
                let (component, k) =
                    (cut.piece.component, cut.piece.index[2] - self.block.0[2].start);
                let at = [n, component.number(), k];
                let blend = self.cut_blend(cut, &rows[component.number()], || {
                    self.blend_of(&plane, component, plane.codes[at])
                });
                match cut.piece.nth {
                    0 => plane.codes[at] = self.push(blend, &mut plane.blends),
                    _ => extras[component.field as usize].push(blend.medium),
                }
            }
            plane.extras.push(extras);
        }
        plane
    }

    /// The links that add to values of row (i, j).
    pub fn links(&self, row: [usize; 2]) -> impl Iterator<Item = Link> {
        self.cuts.iter().flat_map(move |cuts| cuts.links(row))
    }

    /// The medium that `code` stands for in `plane`.
    pub fn medium(&self, plane: &PlaneFill, component: Component, code: u32) -> Medium {
        self.blend_of(plane, component, code).medium
    }

    /// The material that makes up most of what `code` stands for.
    pub(super) fn main_material(&self, plane: &PlaneFill, code: u32) -> MaterialId {
        (code as usize)
            .checked_sub(self.scanner.materials.len())
            .map_or(code, |blend| plane.blends[blend].main)
    }

    /// Takes note of the marks that bodies have left on the planes of the other processes.
    pub fn merge_marks(&self, communicator: Communicator) {
        let touched = communicator
            .any((0..self.scanner.bodies.len()).map(|body| self.scanner.is_touched(body)));
        (0..).zip(touched).filter(|pair| pair.1).for_each(|(body, _)| self.scanner.touch(body));
        let mut counts = vec![0; 2 * self.layers.len() * communicator.size];
        let own = self.layers.as_flattened().iter().map(|count| count.load(Relaxed) as u32);
        counts
            .iter_mut()
            .skip(communicator.rank)
            .step_by(communicator.size)
            .zip(own)
            .for_each(|(slot, count)| *slot = count);
        communicator.all_reduce(&mut counts);
        for (total, counts) in
            self.layers.as_flattened().iter().zip(counts.chunks(communicator.size))
        {
            total.store(counts.iter().map(|&count| count as usize).sum(), Relaxed);
        }
    }

    /// The bodies that scatter and yet have left no mark on the planes that were filled.
    pub fn untouched_bodies(&self) -> impl Iterator<Item = usize> {
        let Scanner { bodies, materials, .. } = &self.scanner;
        (0..bodies.len()).filter(|&body| {
            !self.scanner.is_touched(body) && materials[bodies[body].1 as usize].scatters()
        })
    }

    /// The materials that largely form sloping layers thinner than a cell, away from metal.
    pub(super) fn thin_sloping_layers(&self) -> impl Iterator<Item = &Material> {
        let counted = self.scanner.materials.iter().zip(&self.layers).skip(1);
        counted
            .filter(|(_, [all, thin])| 3 * thin.load(Relaxed) > all.load(Relaxed))
            .map(|(material, _)| material)
    }

    fn blend_of(&self, plane: &PlaneFill, component: Component, code: u32) -> Blend {
        match self.scanner.materials.get(code as usize) {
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
        let mut k = 0;
        for run in owners.chunk_by(|a, b| a == b) {
            let (own, is_stamped) = self.claim_of(run[0], component);
            for index in (k..k + run.len()).map(|k| [first[0], first[1], first[2] + k]) {
                codes[index[2] - first[2]] = match (edges, &self.fractions) {
                    _ if is_stamped => own,
                    (Some(edges), _) if edges.contact(component.axis, index) == Contact::Closed => {
                        self.metal
                    }
                    (_, Some(fractions)) if fractions.is_mixed(component, index) => {
                        self.mixed(fractions, component, index, &mut plane.blends)
                    }
                    _ => own,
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

    fn response(&self, material: MaterialId, component: Component) -> &Response {
        self.scanner.materials[material as usize]
            .response(component.field, component.axis)
            .unwrap_or(&FREE_SPACE)
    }

    fn parts(&self, shares: &Shares, component: Component) -> Parts<'_> {
        shares
            .0
            .iter()
            .map(|&(material, share)| (self.response(material, component), share))
            .collect()
    }

    /// The code of a component whose cube an interface passes through.
    fn mixed(
        &self,
        fractions: &FillFractions,
        component: Component,
        index: [usize; 3],
        blends: &mut Vec<Blend>,
    ) -> u32 {
        let contents = fractions.contents(&self.scanner, component, index);
        let (parts, main) = (self.parts(&contents.shares, component), contents.shares.largest());
        if parts.iter().all(|part| part.0 == parts[0].0) {
            return self.code_of(main, component);
        }
        if contents.is_on_metal && contents.tilt > 0.0 {
            return self.push(self.beside_metal(component, &component.outline(index)), blends);
        }
        let [all, thin] = &self.layers[contents.thinnest.0 as usize];
        all.fetch_add(1, Relaxed);
        thin.fetch_add((contents.tilt > 0.25 && contents.thinnest.1 < 0.8).into(), Relaxed);
        let thinnest = (self.response(contents.thinnest.0, component), contents.thinnest.1);
        let interface =
            Interface { normal_squared: contents.normal_squared, tilt: contents.tilt, thinnest };
        self.push(
            Blend { medium: mixing::mix(parts, &interface, component.axis, self.frequency), main },
            blends,
        )
    }

    fn beside_metal(&self, component: Component, outline: &[DVec3]) -> Blend {
        let (shares, across) = fractions::beside_metal(&self.scanner, component, outline);
        let parts = mixing::ranked(self.parts(&shares, component), self.frequency);
        Blend { medium: mixing::in_series_and_parallel(parts, across), main: shares.largest() }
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
            Some(outline) if self.fractions.is_some() && !row.owners.is_empty() => {
                self.beside_metal(component, outline)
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
