//! Where there is matter: the vectors of each row that need an ADE update, and its coefficients.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::OnceLock;

use ndarray::s;
use pulp::Simd;
use rayon::prelude::*;
use sha2::{Digest, Sha256};
use smallvec::SmallVec;

use super::ade::AdeUpdate;
use super::links::PlacedLink;
use super::shielding::Shielded;
use crate::discretize::{Component, Medium, Plan, PlaneFill, Voxelizer};
use crate::material::Field;
use crate::solver::incident::RowWave;
use crate::solver::runtime::fields::{Extras, FieldVectors};
use crate::solver::runtime::halo::Subdomain;
use crate::solver::runtime::lanes::{Unit, Vector, WIDTH};

/// The axis of a patch of [`Extras`].
const EXTRA: u8 = 3;

/// A discretized object. It does not depend on the incident wave, so many runs can share it.
pub(crate) struct UpdateCoefficients {
    /// The part of the grid that this process steps.
    pub subdomain: Subdomain,
    /// By i. A plane of vacuum, or of another process, has no rows.
    planes: Vec<Plane>,
    fingerprint: OnceLock<[u8; 32]>,
}

#[derive(Default)]
struct Plane {
    /// By j.
    rows: Vec<RowIndex>,
    patches: Vec<Patch>,
    links: Vec<PlacedLink>,
    shielded: Vec<Shielded>,
    coefficients: Vec<Vector>,
}

/// What a row holds for E and for H.
#[derive(Clone, Default)]
struct RowIndex {
    patches: [Range<u32>; 2],
    links: [Range<u32>; 2],
    shielded: Range<u32>,
    /// In vectors.
    state_len: [u32; 2],
    extras: u32,
}

/// One component of 16 cells, some of which hold matter.
struct Patch {
    vector: u32,
    /// Where the coefficients of `ade` start.
    coefficients: u32,
    axis: u8,
    ade: AdeUpdate,
}

/// The ADE updates and the links of one row.
#[derive(Clone, Copy)]
pub(crate) struct RowCoefficients<'a> {
    plane: &'a Plane,
    row: &'a RowIndex,
}

impl UpdateCoefficients {
    pub fn new(voxelizer: &Voxelizer, plan: &Plan, subdomain: Subdomain) -> Self {
        // A row must know the layout of its neighbours, held or not.
        let is_needed = |i: usize| {
            voxelizer.block().0[0].contains(&i)
                && subdomain.held.start <= i + 1
                && i <= subdomain.held.end
        };
        let plane = |i| {
            if is_needed(i) { Plane::new(voxelizer, plan.grid.dt, i) } else { Plane::default() }
        };
        Self {
            planes: (0..plan.grid.cells[0]).into_par_iter().map(plane).collect(),
            subdomain,
            fingerprint: OnceLock::new(),
        }
    }

    /// The bytes that the coefficients take.
    pub fn bytes(&self) -> f64 {
        let bytes = |Plane { rows, patches, links, shielded, coefficients }: &Plane| {
            size_of_val(&shielded[..])
                + size_of_val(&rows[..])
                + size_of_val(&patches[..])
                + size_of_val(&links[..])
                + size_of_val(&coefficients[..])
        };
        self.planes.iter().map(bytes).sum::<usize>() as f64
    }

    /// The bytes of state that a run keeps for them.
    pub fn state_bytes(&self) -> f64 {
        let rows = self.planes.iter().flat_map(|plane| &plane.rows);
        rows.map(|row| f64::from(row.state_len[0] + row.state_len[1] + 2 * row.extras)).sum::<f64>()
            * size_of::<Vector>() as f64
    }

    /// A hash of all coefficients and links, which does not depend on how the grid is shared out.
    pub fn fingerprint(&self) -> [u8; 32] {
        *self.fingerprint.get_or_init(|| {
            let of_plane = |(i, plane): (usize, &Plane)| {
                if self.subdomain.own.contains(&i) {
                    bytemuck::cast(plane.fingerprint())
                } else {
                    [0u32; 8]
                }
            };
            let mut hashes: Vec<[u32; 8]> =
                self.planes.par_iter().enumerate().map(of_plane).collect();
            self.subdomain.communicator.all_reduce_or(hashes.as_flattened_mut());
            Sha256::digest(bytemuck::cast_slice(&hashes)).into()
        })
    }

    /// Whether this component of this cell meets anything but open vacuum.
    pub fn fills(&self, component: Component, [i, j, k]: [usize; 3]) -> bool {
        self.row(i, j).is_some_and(|row| {
            row.shielded()
                .iter()
                .any(|it| it.vector as usize == k / WIDTH && it.lanes >> (k % WIDTH) & 1 == 1)
                || row.patches(component.field as usize).iter().any(|patch| {
                    (usize::from(patch.axis), patch.vector as usize) == (component.axis, k / WIDTH)
                        && !patch.ade.is_vacuum(row.coefficients(patch), k % WIDTH)
                })
        })
    }

    #[inline(always)]
    pub fn row(&self, i: usize, j: usize) -> Option<RowCoefficients<'_>> {
        let plane = &self.planes[i];
        plane.rows.get(j).map(|row| RowCoefficients { plane, row })
    }
}

impl<'a> RowCoefficients<'a> {
    /// The number of [`Extras`], and the vectors of state for E and for H.
    #[inline(always)]
    pub fn lengths(self) -> (usize, [usize; 2]) {
        (self.row.extras as usize, [self.row.state_len[0] as usize, self.row.state_len[1] as usize])
    }

    #[inline(always)]
    pub fn links(self, field: usize) -> &'a [PlacedLink] {
        let Range { start, end } = self.row.links[field];
        &self.plane.links[start as usize..end as usize]
    }

    #[inline(always)]
    pub fn shielded(self) -> &'a [Shielded] {
        &self.plane.shielded[self.row.shielded.start as usize..self.row.shielded.end as usize]
    }

    /// Turns the vacuum update of field `F` into the true one.
    #[inline(always)]
    pub fn correct<S: Simd, const F: usize>(
        self,
        simd: S,
        wave: RowWave,
        cells: &mut [FieldVectors],
        extras: &mut [Extras],
        mut state: &mut [Vector],
    ) {
        for patch in self.patches(F) {
            let (axis, n) = (usize::from(patch.axis), patch.vector as usize);
            let (value, incident) = match patch.axis {
                EXTRA.. => (&mut extras[n][F], simd.load(Vector::ZERO)),
                _ => (&mut cells[n][F][axis], wave.at(simd, 3 * F + axis, patch.vector)),
            };
            let total = patch.ade.apply(
                simd,
                self.coefficients(patch),
                &mut state,
                simd.load(*value) + incident,
            );
            *value = (total - incident).vector;
        }
    }

    #[inline(always)]
    fn patches(self, field: usize) -> &'a [Patch] {
        let Range { start, end } = self.row.patches[field];
        &self.plane.patches[start as usize..end as usize]
    }

    #[inline(always)]
    fn coefficients(self, patch: &Patch) -> &'a [Vector] {
        &self.plane.coefficients[patch.coefficients as usize..]
    }
}

/// Builds a [`Plane`], giving patches with the same media the same coefficients.
struct Builder<'a> {
    voxelizer: &'a Voxelizer,
    fill: &'a PlaneFill,
    dt: f64,
    known: HashMap<(Component, [u32; WIDTH]), (AdeUpdate, u32)>,
    plane: Plane,
}

impl Plane {
    fn fingerprint(&self) -> [u8; 32] {
        let mut words: Vec<u32> = Vec::new();
        words.extend(self.rows.iter().flat_map(|row| {
            [row.patches[0].end, row.patches[1].end, row.links[0].end, row.links[1].end]
        }));
        for patch in &self.patches {
            words.extend(
                [patch.vector, patch.coefficients, patch.axis.into()]
                    .into_iter()
                    .chain(patch.ade.form()),
            );
        }
        words.extend(self.rows.iter().map(|row| row.shielded.end));
        words.extend(self.shielded.iter().flat_map(|it| [it.vector, it.lanes.into()]));
        Sha256::new()
            .chain_update(bytemuck::cast_slice(&self.links))
            .chain_update(bytemuck::cast_slice(&words))
            .chain_update(bytemuck::cast_slice(&self.coefficients))
            .finalize()
            .into()
    }

    fn new(voxelizer: &Voxelizer, dt: f64, i: usize) -> Self {
        let rows = voxelizer.block().0[1].clone();
        let plane = Self { rows: vec![RowIndex::default(); rows.end], ..Self::default() };
        let mut builder =
            Builder { voxelizer, fill: &voxelizer.plane(i), dt, known: HashMap::new(), plane };
        for j in rows {
            Field::BOTH.into_iter().for_each(|field| builder.add_row(field, [i, j]));
            builder.add_shielded([i, j]);
        }
        let mut plane = builder.plane;
        plane.patches.shrink_to_fit();
        plane.coefficients.shrink_to_fit();
        plane
    }
}

impl Builder<'_> {
    fn add_row(&mut self, field: Field, [i, j]: [usize; 2]) {
        let (first_patch, first_link) = (self.plane.patches.len(), self.plane.links.len());
        let row_in_block = j - self.voxelizer.block().0[1].start;
        (0..3).for_each(|axis| self.add_cells(Component { field, axis }, row_in_block));
        let extras = self.fill.extras[row_in_block][field as usize].chunks(WIDTH);
        let vectors = extras.len() as u32;
        for (vector, media) in (0..).zip(extras) {
            let (ade, coefficients) =
                self.ade(std::array::from_fn(|lane| &media[lane.min(media.len() - 1)]));
            self.plane.patches.push(Patch { vector, coefficients, axis: EXTRA, ade });
        }
        let Plane { rows, patches, links, .. } = &mut self.plane;
        links.extend(
            self.voxelizer.links([i, j]).filter(|link| link.field == field).map(PlacedLink::from),
        );
        let row = &mut rows[j];
        row.patches[field as usize] = first_patch as u32..patches.len() as u32;
        row.links[field as usize] = first_link as u32..links.len() as u32;
        row.state_len[field as usize] =
            patches[first_patch..].iter().map(|patch| patch.ade.state_len() as u32).sum();
        row.extras = row.extras.max(vectors);
    }

    fn add_shielded(&mut self, [i, j]: [usize; 2]) {
        let (cells, first) = (&self.voxelizer.block().0[2], self.plane.shielded.len() as u32);
        for vector in cells.start / WIDTH..cells.end.div_ceil(WIDTH) {
            let enclosed =
                (0..WIDTH).filter(|lane| self.voxelizer.is_enclosed([i, j, vector * WIDTH + lane]));
            let lanes = enclosed.map(|lane| 1 << lane).sum();
            self.plane
                .shielded
                .extend((lanes != 0).then_some(Shielded { vector: vector as u32, lanes }));
        }
        self.plane.rows[j].shielded = first..self.plane.shielded.len() as u32;
    }

    fn add_cells(&mut self, component: Component, row_in_block: usize) {
        let cells = self.voxelizer.block().0[2].clone();
        let row = self.fill.codes.slice(s![row_in_block, component.number(), ..]);
        for vector in cells.start / WIDTH..cells.end.div_ceil(WIDTH) {
            let code = |lane: usize| {
                row.get((vector * WIDTH + lane).wrapping_sub(cells.start)).copied().unwrap_or(0)
            };
            let codes: [u32; WIDTH] = std::array::from_fn(code);
            if codes != [0; WIDTH] {
                let (ade, coefficients) = self
                    .known
                    .get(&(component, codes))
                    .copied()
                    .unwrap_or_else(|| self.learn(component, codes));
                self.plane.patches.push(Patch {
                    vector: vector as u32,
                    coefficients,
                    axis: component.axis as u8,
                    ade,
                });
            }
        }
    }

    fn learn(&mut self, component: Component, codes: [u32; WIDTH]) -> (AdeUpdate, u32) {
        let medium_of =
            |run: &[u32]| (run.len(), self.voxelizer.medium(self.fill, component, run[0]));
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
