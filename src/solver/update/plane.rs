//! What matter adds to the curl update, for the rows of one plane.

use std::ops::Range;

use pulp::Simd;
use serde::Serialize;

use super::ade::AdeUpdate;
use super::links::{LinkSources, LinkTable};
use super::shielding::Shielded;
use crate::solver::incident::RowWave;
use crate::solver::runtime::fields::FIELDS;
use crate::solver::runtime::lanes::{Unit, Vector};
use crate::support::encoding::as_bytes;

#[derive(Clone, Default, Serialize)]
pub(crate) struct Plane {
    /// By j, for each row that is not all vacuum.
    pub(super) rows: Vec<Option<RowIndex>>,
    pub(super) patches: Vec<Patch>,
    pub(super) links: LinkTable,
    pub(super) shielded: Vec<Shielded>,
    #[serde(serialize_with = "as_bytes")]
    pub(super) coefficients: Vec<Vector>,
}

/// What a row holds for E and for H.
#[derive(Clone, Default, Serialize)]
pub(super) struct RowIndex {
    pub patches: [Range<u32>; 2],
    pub links: [Range<u32>; 2],
    pub shielded: Range<u32>,
    /// The rest is in vectors.
    pub buried: Range<u32>,
    pub state_len: [u32; 2],
    pub extras: u32,
}

/// A vector of a row, some of whose values lie in matter.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Patch {
    pub vector: u32,
    /// Where the coefficients of `ade` start.
    pub coefficients: u32,
    /// A bit for each lane that scatters the incident wave. Extra values hold it already, and have none.
    pub lit: u16,
    pub ade: AdeUpdate,
}

/// The ADE updates and the links of one row.
#[derive(Clone, Copy)]
pub(crate) struct RowCoefficients<'a> {
    plane: &'a Plane,
    row: &'a RowIndex,
}

impl Plane {
    #[inline(always)]
    pub fn row(&self, j: usize) -> Option<RowCoefficients<'_>> {
        Some(RowCoefficients { plane: self, row: self.rows.get(j)?.as_ref()? })
    }

    pub fn bytes(&self) -> usize {
        let Self { rows, patches, links, shielded, coefficients } = self;
        size_of_val(&rows[..])
            + size_of_val(&patches[..])
            + size_of_val(&shielded[..])
            + size_of_val(&coefficients[..])
            + links.bytes()
    }
}

impl<'a> RowCoefficients<'a> {
    /// The number of vectors of extra values.
    #[inline(always)]
    pub fn extras(self) -> usize {
        self.row.extras as usize
    }

    /// The number of vectors of state that the ADE updates of `field` keep.
    #[inline(always)]
    pub fn state_len(self, field: usize) -> usize {
        self.row.state_len[field] as usize
    }

    /// The vectors that lie so deep in metal that they are not stepped.
    #[inline(always)]
    pub fn buried(self) -> Range<usize> {
        self.row.buried.start as usize..self.row.buried.end as usize
    }

    #[inline(always)]
    pub fn has_links(self, field: usize) -> bool {
        !self.row.links[field].is_empty()
    }

    #[inline(always)]
    pub fn has_patches(self, field: usize) -> bool {
        !self.row.patches[field].is_empty()
    }

    #[inline(always)]
    pub fn link<S: Simd>(self, simd: S, field: usize, row: &mut [Vector], sources: &LinkSources) {
        self.plane.links.apply(simd, self.row.links[field].clone(), row, sources);
    }

    #[inline(always)]
    pub fn shielded(self) -> &'a [Shielded] {
        &self.plane.shielded[self.row.shielded.start as usize..self.row.shielded.end as usize]
    }

    /// Turns the vacuum update of `field` into the true one. `values` are the row's own and its extra ones.
    /// The `wave` is there until the pulse has passed.
    #[inline(always)]
    pub fn correct<S: Simd>(
        self,
        simd: S,
        field: usize,
        wave: Option<&RowWave>,
        values: &mut [Vector],
        mut state: &mut [Vector],
    ) {
        for patch in self.patches(field) {
            let vector = patch.vector as usize;
            let [in_vacuum, incident] = match wave {
                Some(wave) if patch.lit != 0 => {
                    wave.stepped(simd, vector % FIELDS, vector / FIELDS, patch.lit)
                }
                _ => [simd.load(Vector::ZERO); 2],
            };
            let total = patch.ade.apply(
                simd,
                self.coefficients(patch),
                &mut state,
                simd.load(values[vector]) + in_vacuum,
            );
            values[vector] = (total - incident).vector;
        }
    }

    /// Whether a `lane` of component number `component` in vector `n` meets anything but open vacuum.
    pub fn fills(self, component: usize, n: usize, lane: usize) -> bool {
        let is_filled = |patch: &Patch| {
            patch.vector as usize == FIELDS * n + component
                && !patch.ade.is_vacuum(self.coefficients(patch), lane)
        };
        self.shielded()
            .iter()
            .any(|it| it.vector as usize == n && it.lanes[component] >> lane & 1 == 1)
            || self.patches(component / 3).iter().any(is_filled)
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
