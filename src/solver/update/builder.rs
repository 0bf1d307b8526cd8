//! Turns the media and the links of one plane of a sector into what the kernel reads.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ade::AdeUpdate;
use super::extras::{ExtraLayout, Seat};
use super::filling::Filling;
use super::links::LaneLink;
use super::plane::{Patch, Plane, RowIndex};
use super::shielding::Shielded;
use crate::grid::{Address, Component, Link, Medium, Sector, Slot, Wrap};
use crate::material::Field;
use crate::solver::runtime::fields::FIELDS;
use crate::solver::runtime::lanes::WIDTH;

/// What is the same for all planes of an operator.
#[derive(Clone, Copy)]
pub(crate) struct Common {
    pub sector: Sector,
    pub wrap: Option<Wrap>,
    pub dt: f64,
    /// The vectors that a row within the grid keeps for the walls.
    pub wall_state: usize,
    /// Whether what lies deep in metal is left unstepped, and so holds no true field.
    pub skips_buried: bool,
}

/// Plane i of the sector.
pub(super) fn plane(filling: &impl Filling, common: Common, i: usize) -> Plane {
    let Common { sector, wrap, dt, wall_state, skips_buried } = common;
    let (first, block) = (sector.first(), filling.filled().0);
    let filled = wrap.map_or(block[1].clone(), |wrap| {
        wrap.margin..wrap.rows(1).end + usize::from(sector.is_mirrored[1])
    });
    let (i, rows) = (first[0] + i, filled.start.max(first[1])..filled.end);

    let layout = |row: [usize; 2]| (row, ExtraLayout::new(filling.extras(row), sector));
    let near = (i.saturating_sub(1)..=i + 1)
        .flat_map(|i| (rows.start.saturating_sub(1)..=rows.end).map(move |j| [i, j]));
    let mut builder = Builder {
        filling,
        fill: &filling.plane(i, rows.clone()),
        sector,
        dt,
        vectors: block[2].start.saturating_sub(first[2]) / WIDTH
            ..(block[2].end - first[2]).div_ceil(WIDTH),
        first_extra: FIELDS * sector.shape()[2].div_ceil(WIDTH) + wall_state,
        layouts: near.map(layout).collect(),
        skips_buried,
        known: FxHashMap::default(),
        plane: Plane { rows: vec![None; rows.start - first[1]], ..Plane::default() },
    };
    rows.for_each(|j| builder.add_row([i, j]));
    let mut plane = builder.plane;
    plane.patches.shrink_to_fit();
    plane.coefficients.shrink_to_fit();
    plane.links.finish();
    plane
}

/// Builds a [`Plane`], giving patches with the same media the same coefficients. Its rows are those of the whole grid.
struct Builder<'a, F: Filling> {
    filling: &'a F,
    fill: &'a F::Plane,
    sector: Sector,
    dt: f64,
    /// Those of a row that may hold matter.
    vectors: Range<usize>,
    /// Where the extra values of a row start.
    first_extra: usize,
    /// Of the plane's rows and of all around them.
    layouts: FxHashMap<[usize; 2], ExtraLayout>,
    /// Whether what lies deep in metal is left out.
    skips_buried: bool,
    known: FxHashMap<(Component, [u32; WIDTH]), (AdeUpdate, u32)>,
    plane: Plane,
}

impl<F: Filling> Builder<'_, F> {
    fn add_row(&mut self, row: [usize; 2]) {
        let buried = self.buried(row);
        let stepped: SmallVec<[usize; 16]> =
            self.vectors.clone().filter(|n| !buried.contains(n)).collect();
        let mut index = RowIndex {
            buried: buried.start as u32..buried.end as u32,
            extras: self.layouts[&row].vectors.len() as u32,
            ..RowIndex::default()
        };
        for field in Field::BOTH {
            let first = self.plane.patches.len();
            (0..3).for_each(|axis| self.add_cells(Component { field, axis }, row, &stepped));
            self.add_extras(field, row);
            // Patches of one form follow each other, so that the processor can foresee their branches.
            let patches = &mut self.plane.patches[first..];
            patches.sort_by_key(|patch| (patch.ade, patch.lit == 0));
            index.state_len[field as usize] =
                patches.iter().map(|patch| patch.ade.state_len() as u32).sum();
            index.patches[field as usize] = first as u32..self.plane.patches.len() as u32;
            let mut links: Vec<LaneLink> =
                self.filling.links(field, row).filter_map(|link| self.placed(link)).collect();
            index.links[field as usize] = self.plane.links.push(&mut links);
        }
        let first = self.plane.shielded.len() as u32;
        stepped.iter().for_each(|&n| self.add_shielded(row, n));
        index.shielded = first..self.plane.shielded.len() as u32;
        let is_vacuum = index.extras == 0
            && index
                .patches
                .iter()
                .chain(&index.links)
                .chain([&index.shielded, &index.buried])
                .all(Range::is_empty);
        self.plane.rows.push((!is_vacuum).then_some(index));
    }

    fn buried(&self, row: [usize; 2]) -> Range<usize> {
        let cells = if self.skips_buried { self.filling.buried(row) } else { 0..0 };
        let first = self.sector.first()[2];
        let vectors = cells.start.saturating_sub(first).div_ceil(WIDTH)
            ..cells.end.saturating_sub(first) / WIDTH;
        if vectors.is_empty() { 0..0 } else { vectors }
    }

    /// The cell of the whole grid in a `lane` of vector `n`, if its `component` is stepped.
    fn cell(
        &self,
        component: Component,
        [i, j]: [usize; 2],
        n: usize,
        lane: usize,
    ) -> Option<[usize; 3]> {
        Some([i, j, self.sector.first()[2] + n * WIDTH + lane])
            .filter(|&index| self.sector.holds(component.half_node(index)))
    }

    fn add_cells(&mut self, component: Component, row: [usize; 2], vectors: &[usize]) {
        let (first_cell, codes) = self.filling.codes(self.fill, component, row);
        if codes.iter().all(|&code| code == 0) {
            return;
        }
        for &n in vectors {
            let code = |lane| {
                codes.get(self.cell(component, row, n, lane)?[2].checked_sub(first_cell)?).copied()
            };
            let codes: [u32; WIDTH] = std::array::from_fn(|lane| code(lane).unwrap_or(0));
            if codes != [0; WIDTH] {
                let (ade, coefficients) = self
                    .known
                    .get(&(component, codes))
                    .copied()
                    .unwrap_or_else(|| self.learn(component, codes));
                self.plane.patches.push(Patch {
                    vector: (FIELDS * n + component.number()) as u32,
                    coefficients,
                    lit: (0..WIDTH).map(|lane| u16::from(F::scatters(codes[lane])) << lane).sum(),
                    ade,
                });
            }
        }
    }

    fn add_extras(&mut self, field: Field, row: [usize; 2]) {
        let (vacuum, layout) = (Medium::vacuum(), &self.layouts[&row]);
        let mut media = vec![None; layout.vectors.len()];
        let own = self
            .filling
            .extras(row)
            .iter()
            .filter(|extra| extra.field == field && self.sector.holds(extra.half_node()));
        for (&extra, medium) in
            own.filter_map(|extra| Some((extra, F::extra_medium(self.fill, *extra)?)))
        {
            let Seat { vector, lane, .. } = layout.seat(extra, self.sector);
            media[vector].get_or_insert([&vacuum; WIDTH])[lane] = medium;
        }
        for (vector, media) in (self.first_extra as u32..)
            .zip(media)
            .filter_map(|(vector, media)| Some((vector, media?)))
        {
            let (ade, coefficients) = self.ade(media);
            self.plane.patches.push(Patch { vector, coefficients, lit: 0, ade });
        }
    }

    fn add_shielded(&mut self, row @ [i, j]: [usize; 2], n: usize) {
        let first = self.sector.first()[2] + n * WIDTH;
        let enclosed: SmallVec<[usize; WIDTH]> =
            (0..WIDTH).filter(|lane| self.filling.is_enclosed([i, j, first + lane])).collect();
        let lanes = Component::all().map(|component| {
            enclosed
                .iter()
                .filter(|&&lane| self.cell(component, row, n, lane).is_some())
                .map(|lane| 1 << lane)
                .sum()
        });
        self.plane
            .shielded
            .extend((!enclosed.is_empty()).then_some(Shielded { vector: n as u32, lanes }));
    }

    /// The link by the places of its values, if the sector holds both.
    fn placed(&self, Link { target, source, weight }: Link) -> Option<LaneLink> {
        let seat = |address: Address| {
            let spot = Some(address.half_node()).filter(|&spot| self.sector.holds(spot))?;
            let Seat { vector, lane, is_extra } =
                self.layouts[&address.row()].seat(address, self.sector);
            Some((
                (vector + if is_extra { self.first_extra } else { 0 }) as u32,
                lane as u8,
                self.sector.planes_through(spot),
            ))
        };
        let opposite = if let Slot::Element { across } = target.slot { across } else { 0 };
        let across =
            (0..2).map(|axis| u8::from(target.row()[axis] != source.row()[axis]) << axis).sum();
        let (target, lane, planes) = seat(target)?;
        let (source, source_lane, source_planes) = seat(source)?;
        Some(LaneLink {
            target,
            planes: (planes & !source_planes) | opposite << 3,
            across,
            source,
            shift: source_lane as i8 - lane as i8,
            lane,
            weight,
        })
    }

    fn learn(&mut self, component: Component, codes: [u32; WIDTH]) -> (AdeUpdate, u32) {
        let medium_of =
            |run: &[u32]| (run.len(), self.filling.medium(self.fill, component, run[0]));
        let runs: SmallVec<[(usize, Medium); 8]> =
            codes.chunk_by(|a, b| a == b).map(medium_of).collect();
        let lanes: SmallVec<[&Medium; WIDTH]> =
            runs.iter().flat_map(|(count, medium)| std::iter::repeat_n(medium, *count)).collect();
        let learned = self.ade(std::array::from_fn(|lane| lanes[lane]));
        self.known.insert((component, codes), learned);
        learned
    }

    /// A new update, and where its coefficients start.
    fn ade(&mut self, media: [&Medium; WIDTH]) -> (AdeUpdate, u32) {
        let first = self.plane.coefficients.len() as u32;
        (AdeUpdate::new(media, self.dt, &mut self.plane.coefficients), first)
    }
}
