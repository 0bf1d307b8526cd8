//! Applies the links by which extra values and the grid's own drive each other.
//!
//! The links from one vector to another, with the same shift of lanes, are applied together.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use pulp::Simd;
use serde::Serialize;

use crate::solver::incident::RowWave;
use crate::solver::runtime::fields::FIELDS;
use crate::solver::runtime::lanes::{Unit, Vector, WIDTH};
use crate::support::encoding::as_bytes;

/// By the first and the last of some lanes: 1 in them, and 0 in all others.
static MASKS: [Vector; WIDTH * WIDTH] = {
    let (mut masks, mut n) = ([Vector::ZERO; WIDTH * WIDTH], 0);
    while n < WIDTH * WIDTH * WIDTH {
        let (mask, lane) = (n / WIDTH, n % WIDTH);
        masks[mask].0[lane] = if mask / WIDTH <= lane && lane <= mask % WIDTH { 1.0 } else { 0.0 };
        n += 1;
    }
    masks
};

/// A link between two values, by their places in their rows.
#[derive(Clone, Copy)]
pub(super) struct LaneLink {
    pub target: u32,
    /// A bit for each mirror plane that the target lies in and the source does not. Three more
    /// bits tell the planes about which the target has the opposite parity.
    pub planes: u8,
    /// How the source's row differs from the target's: 1 in i, 2 in j, 3 in both, or 0.
    pub across: u8,
    pub source: u32,
    /// The source's lane less the target's.
    pub shift: i8,
    pub lane: u8,
    pub weight: f32,
}

/// Up to 16 links that differ only in their lanes and their weights.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct VectorLink {
    source: u32,
    /// Where the weight of lane 0 would be. Only those under the mask are stored.
    weights: u32,
    mask: u8,
    across: u8,
    shift: i8,
    unused: u8,
}

/// The links that add to one vector.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Target {
    vector: u32,
    planes: u32,
    links: [u32; 2],
}

/// The links of all rows of a plane.
#[derive(Clone, Default, Serialize)]
pub(super) struct LinkTable {
    #[serde(serialize_with = "as_bytes")]
    targets: Vec<Target>,
    #[serde(serialize_with = "as_bytes")]
    links: Vec<VectorLink>,
    #[serde(serialize_with = "as_bytes")]
    weights: Vec<f32>,
}

/// What the links of one field of a row read beside the row itself.
pub(crate) struct LinkSources<'a> {
    /// The neighbouring rows along x, along y, and along both.
    pub beside: [&'a [Vector]; 3],
    /// Until the pulse has passed: the wave in the row and in those three.
    pub waves: Option<[RowWave<'a>; 4]>,
    /// The number of vectors at the start of a row that hold its cells.
    pub cells: usize,
    /// What multiplies a link across mirror planes, by their bits.
    pub on_planes: &'a [f32; 64],
}

impl LinkTable {
    /// Adds the links of one field of a row, and returns what to [`Self::apply`].
    pub fn push(&mut self, links: &mut [LaneLink]) -> Range<u32> {
        links.sort_unstable_by_key(|it| {
            (it.target, it.planes, it.across, it.source, it.shift, it.lane)
        });
        let first = self.targets.len() as u32;
        for of_target in links.chunk_by(|a, b| (a.target, a.planes) == (b.target, b.planes)) {
            let start = self.links.len() as u32;
            of_target
                .chunk_by(|a, b| (a.across, a.source, a.shift) == (b.across, b.source, b.shift))
                .for_each(|lanes| self.push_vector(lanes));
            let LaneLink { target: vector, planes, .. } = of_target[0];
            self.targets.push(Target {
                vector,
                planes: planes.into(),
                links: [start, self.links.len() as u32],
            });
        }
        first..self.targets.len() as u32
    }

    fn push_vector(&mut self, lanes: &[LaneLink]) {
        let LaneLink { source, across, shift, lane: first, .. } = lanes[0];
        let last = lanes[lanes.len() - 1].lane;
        let start = self.weights.len().saturating_sub(first.into());
        self.weights.resize(start + usize::from(last) + 1, 0.0);
        lanes.iter().for_each(|link| self.weights[start + usize::from(link.lane)] = link.weight);
        self.links.push(VectorLink {
            source,
            weights: start as u32,
            mask: first * WIDTH as u8 + last,
            across,
            shift,
            unused: 0,
        });
    }

    /// Called when the last row is in.
    pub fn finish(&mut self) {
        self.weights.extend([0.0; WIDTH].iter().filter(|_| !self.links.is_empty()));
        self.weights.shrink_to_fit();
        self.links.shrink_to_fit();
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.targets[..])
            + size_of_val(&self.links[..])
            + size_of_val(&self.weights[..])
    }

    /// Adds to the vectors of a `row` what the links of these `targets` bring.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &self,
        simd: S,
        targets: Range<u32>,
        row: &mut [Vector],
        sources: &LinkSources,
    ) {
        for &Target { vector, planes, links: [first, end] } in
            &self.targets[targets.start as usize..targets.end as usize]
        {
            let rows = [&*row, sources.beside[0], sources.beside[1], sources.beside[2]];
            let mut sum = simd.load(Vector::ZERO);
            for link in &self.links[first as usize..end as usize] {
                let (across, source, shift) =
                    (usize::from(link.across) % 4, link.source as usize, isize::from(link.shift));
                let mut total = simd.load_from(
                    bytemuck::cast_slice(rows[across]),
                    (source * WIDTH).wrapping_add_signed(shift),
                );
                if let Some(waves) = &sources.waves
                    && source < sources.cells
                {
                    total = total
                        + waves[across].look_up(simd, source % FIELDS, source / FIELDS, shift);
                }
                let weights = simd.load_from(&self.weights, link.weights as usize)
                    * simd.load(MASKS[usize::from(link.mask)]);
                sum = weights.mul_add(total, sum);
            }
            let target = &mut row[vector as usize];
            *target = simd
                .splat(sources.on_planes[planes as usize % 64])
                .mul_add(sum, simd.load(*target))
                .vector;
        }
    }
}
