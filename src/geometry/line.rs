//! Lines, along which shapes are measured.

use glam::{DAffine3, DVec3};

use super::spans::Spans;

/// Turns by this angle, in radians, spread evenly and never repeat.
pub(crate) const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

/// The points `origin + t·direction` for all `t`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub origin: DVec3,
    pub direction: DVec3,
    /// A sheet counts as a solid that reaches this far from its surface.
    pub sheet_reach: f64,
    /// A [`Rod`](super::Rod) of a smaller radius than this is left out, to be laid as a wire.
    pub wire_radius: f64,
}

impl Line {
    /// A line that sees shapes exactly as they are.
    pub fn through(origin: DVec3, direction: DVec3) -> Self {
        Self { origin, direction, sheet_reach: 0.0, wire_radius: 0.0 }
    }

    /// A parallel line at `distance`, to a side that differs for each `turn`.
    pub(super) fn beside(&self, distance: f64, turn: u32) -> Self {
        let (u, v) = self.direction.normalize().any_orthonormal_pair();
        let (sine, cosine) = (f64::from(turn) * GOLDEN_ANGLE).sin_cos();
        Self { origin: self.origin + distance * (cosine * u + sine * v), ..*self }
    }

    pub fn at(&self, t: f64) -> DVec3 {
        self.origin + t * self.direction
    }

    /// The same line, with the same parameter, in other coordinates. `stretch` is the most by
    /// which `transform` lengthens anything, and `is_similar` whether it keeps all angles.
    pub fn under(&self, transform: &DAffine3, stretch: f64, is_similar: bool) -> Self {
        Self {
            origin: transform.transform_point3(self.origin),
            direction: transform.transform_vector3(self.direction),
            sheet_reach: self.sheet_reach * stretch,
            wire_radius: if is_similar { self.wire_radius * stretch } else { 0.0 },
        }
    }

    /// The stretches that lie in a region or within about `tolerance` of its surface.
    ///
    /// `inside` is asked about four lines just beside this one, so that a line in a face or along
    /// an edge of the region counts as inside however the rounding falls.
    pub fn closure(&self, tolerance: f64, inside: impl Fn(&Self) -> Spans) -> Spans {
        let speed = self.direction.length();
        let (u, v) = (self.direction / speed).any_orthonormal_pair();
        let margin = tolerance / speed;
        let mut spans = Spans::default();
        for (a, b) in [(0.77, 0.61), (-0.61, 0.77), (-0.77, -0.61), (0.61, -0.77)] {
            let origin = self.origin + tolerance * (a * u + b * v);
            let beside = inside(&Self { origin, ..*self });
            spans.extend(beside.iter().map(|(from, to)| (from - margin, to + margin)));
        }
        spans
    }
}

/// Picks one of two opposite directions, the same for both and for all that are near them.
pub(crate) fn is_forward(direction: DVec3) -> bool {
    direction.dot(DVec3::new(0.8317, 0.4729, 0.2903)) > 0.0
}
