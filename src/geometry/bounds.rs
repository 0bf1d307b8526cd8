//! Axis-aligned bounding boxes.

use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

use super::line::Line;

/// The box from `low` to `high`. It is empty if `low` exceeds `high` on any axis.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bounds {
    pub low: DVec3,
    pub high: DVec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { low: DVec3::INFINITY, high: DVec3::NEG_INFINITY };

    pub fn around(center: DVec3, reach: DVec3) -> Self {
        Self { low: center - reach, high: center + reach }
    }

    pub fn of_points(points: impl IntoIterator<Item = DVec3>) -> Self {
        Self::of_all(points.into_iter().map(|point| Self { low: point, high: point }))
    }

    pub fn of_all(boxes: impl IntoIterator<Item = Self>) -> Self {
        boxes.into_iter().fold(Self::EMPTY, Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn intersection(self, other: Self) -> Self {
        let common = Self { low: self.low.max(other.low), high: self.high.min(other.high) };
        if common.is_empty() { Self::EMPTY } else { common }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    /// The bounds of this box after `transform`.
    pub fn under(self, transform: &DAffine3) -> Self {
        if self.is_empty() {
            self
        } else {
            Self::of_points(self.corners().map(|c| transform.transform_point3(c)))
        }
    }

    pub fn is_empty(self) -> bool {
        self.low.cmpgt(self.high).any()
    }

    pub fn holds(self, other: Self) -> bool {
        self.low.cmple(other.low).all() && other.high.cmple(self.high).all()
    }

    pub fn size(self) -> DVec3 {
        self.high - self.low
    }

    /// Its middle side. Whatever is slender counts as a third of its length wide.
    pub fn width(self) -> f64 {
        middle(self.size()).max(self.size().max_element() / 3.0)
    }

    pub fn center(self) -> DVec3 {
        (self.low + self.high) / 2.0
    }

    /// Whether the two boxes overlap or touch.
    pub fn meets(self, other: Self) -> bool {
        self.low.cmple(other.high).all() && other.low.cmple(self.high).all()
    }

    pub fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|n| {
            DVec3::select([n & 1 != 0, n & 2 != 0, n & 4 != 0].into(), self.high, self.low)
        })
    }

    /// The stretch of `line` inside the box.
    pub fn clip(self, line: &Line) -> Option<(f64, f64)> {
        let (mut enter, mut leave) = (f64::NEG_INFINITY, f64::INFINITY);
        for axis in 0..3 {
            let low = self.low[axis] - line.origin[axis];
            let high = self.high[axis] - line.origin[axis];
            let rate = line.direction[axis];
            if rate != 0.0 {
                let (first, last) = if rate > 0.0 { (low, high) } else { (high, low) };
                enter = enter.max(first / rate);
                leave = leave.min(last / rate);
            } else if low > 0.0 || high < 0.0 {
                return None;
            }
        }
        (enter <= leave).then_some((enter, leave))
    }

    /// Whether `line` may touch a shape that lies within these bounds.
    pub fn is_near(self, line: &Line) -> bool {
        self.grown(line.sheet_reach).clip(line).is_some()
    }
}

impl Line {
    /// A quick test of whether the line meets a box that is grown by `margin`.
    pub(super) fn nears(&self, margin: f64) -> impl Fn(Bounds) -> bool + use<> {
        let rates = self.direction.recip().clamp(DVec3::splat(-1e200), DVec3::splat(1e200));
        let (for_low, for_high) = (self.origin + margin, self.origin - margin);
        move |bounds| {
            let (a, b) = ((bounds.low - for_low) * rates, (bounds.high - for_high) * rates);
            a.min(b).max_element() <= a.max(b).min_element()
        }
    }
}

/// The middle one of three lengths: the width of a plate, the thickness of a rod.
pub(crate) fn middle(size: DVec3) -> f64 {
    let mut lengths = size.to_array();
    lengths.sort_by(f64::total_cmp);
    lengths[1]
}
