//! Slender cylinders, of which wires are made.

use glam::DVec3;

use super::bounds::Bounds;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rod {
    pub from: DVec3,
    pub to: DVec3,
    pub radius: f64,
}

impl Rod {
    pub fn length(self) -> f64 {
        self.from.distance(self.to)
    }

    pub fn direction(self) -> DVec3 {
        (self.to - self.from).normalize()
    }

    /// The point of its axis, between its ends, that is nearest to `point`.
    pub fn nearest(self, point: DVec3) -> DVec3 {
        match (point - self.from).dot(self.direction()) {
            ..=0.0 => self.from,
            along if along >= self.length() => self.to,
            along => self.from + along * self.direction(),
        }
    }

    pub fn distance(self, point: DVec3) -> f64 {
        point.distance(self.nearest(point))
    }

    pub fn bounds(self) -> Bounds {
        Bounds::of_points([self.from, self.to]).grown(self.radius)
    }

    pub fn ends(self) -> [DVec3; 2] {
        [self.from, self.to]
    }
}
