//! Adds up what lines pass through.

use glam::DVec3;
use smallvec::SmallVec;

use crate::discretize::scan::{MaterialId, Scanner, Segment, VACUUM};
use crate::grid::{Grid, TOLERANCE};

/// Lengths below this, in cells, are rounding errors.
pub(super) const ROUNDING: f64 = 1e-10;

/// An interface within this many cells of metal is that of a coating.
const COATING: f64 = 2.0;

/// Materials, each with its share of some whole.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shares(pub SmallVec<[(MaterialId, f64); 3]>);

impl Shares {
    pub fn add(&mut self, material: MaterialId, amount: f64) {
        match self.0.iter_mut().find(|share| share.0 == material) {
            Some(share) => share.1 += amount,
            None => self.0.push((material, amount)),
        }
    }

    pub fn of(&self, material: MaterialId) -> f64 {
        self.0.iter().find(|share| share.0 == material).map_or(0.0, |share| share.1)
    }

    pub fn largest(&self) -> MaterialId {
        self.0.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(VACUUM, |share| share.0)
    }

    /// The same proportions with a sum of 1. If there is nothing at all, it is vacuum.
    pub fn normalized(mut self) -> Self {
        self.0.retain(|share| share.1 > 0.0);
        if self.0.is_empty() {
            self.add(VACUUM, 1.0);
        }
        let total: f64 = self.0.iter().map(|share| share.1).sum();
        self.0.iter_mut().for_each(|share| share.1 /= total);
        self
    }
}

/// What some lines pass through, metal left aside.
#[derive(Default)]
pub(super) struct Tally {
    /// The length of each material.
    pub shares: Shares,
    /// Its first moment about the middle of the stretch that was followed.
    pub moments: Shares,
    pub interfaces: usize,
    /// How many of them have metal just behind.
    pub on_metal: usize,
    /// Where each kind of interface was met, and whether any was met elsewhere too.
    met_at: SmallVec<[([MaterialId; 2], f64); 2]>,
    pub slopes: bool,
    /// The shortest whole segment that ends at one of the interfaces.
    pub thinnest: Option<(MaterialId, f64)>,
    /// By what share lengths count more in the upper half of the stretch, and less in the lower.
    skew: f64,
}

impl Tally {
    /// For lines along `axis` through the cube around `place`, whose halves may differ in length.
    pub fn along(grid: &Grid, axis: usize, place: DVec3) -> Self {
        Self { skew: grid.lines[axis].skew_at(place[axis]), ..Self::default() }
    }

    /// Follows `line` from `from` to `to`. Its lengths count `weight` times.
    pub fn follow(
        &mut self,
        scanner: &Scanner,
        line: &[Segment],
        (from, to): (f64, f64),
        weight: f64,
    ) {
        let first = line.partition_point(|segment| segment.to <= from);
        // Most lines pass through one material alone.
        let alone = match line.get(first) {
            Some(segment) if segment.from < to => {
                (segment.from <= from && to <= segment.to).then_some(segment.material)
            }
            _ => Some(VACUUM),
        };
        if let Some(material) = alone.filter(|&material| !scanner.is_metal(material)) {
            return self.shares.add(material, weight * (to - from));
        }
        let mut reached = first.checked_sub(1).map_or(f64::NEG_INFINITY, |before| line[before].to);
        let mut last: Option<(MaterialId, f64)> = None;
        let mut pass = |material, until: f64| {
            let (length, whole) = (until.min(to) - reached.max(from), (material, until - reached));
            let start = std::mem::replace(&mut reached, until);
            if length > ROUNDING && scanner.is_metal(material) {
                last = None;
            } else if length > ROUNDING {
                let middle = start.max(from) + length / 2.0 - from.midpoint(to);
                let upper_excess = (middle + length / 2.0).abs() - (middle - length / 2.0).abs();
                self.shares.add(material, weight * (length + self.skew * upper_excess));
                self.moments.add(material, weight * length * middle);
                if let Some(before) = last.replace(whole).filter(|before| before.0 != material) {
                    self.interfaces += 1;
                    let onward = line[first.saturating_sub(2)..].iter();
                    let mut around = onward.take_while(|it| it.from < start + COATING);
                    let is_coated =
                        |it: &Segment| scanner.is_metal(it.material) && it.to > start - COATING;
                    self.on_metal += usize::from(around.any(is_coated));
                    match self.met_at.iter().find(|met| met.0 == [before.0, material]) {
                        Some(met) => self.slopes |= (met.1 - start).abs() > TOLERANCE,
                        None => self.met_at.push(([before.0, material], start)),
                    }
                    let candidates = self.thinnest.into_iter().chain([before, whole]);
                    self.thinnest = candidates.min_by(|a, b| a.1.total_cmp(&b.1));
                }
            }
        };
        for segment in &line[first..] {
            pass(VACUUM, segment.from);
            if segment.from >= to {
                return;
            }
            pass(segment.material, segment.to);
        }
        pass(VACUUM, f64::INFINITY);
    }
}
