//! A parallel projection, with z upwards.

use glam::{DMat3, DVec2, DVec3, Vec3Swizzles};

use crate::plot::canvas::Rectangle;
use crate::scene::Direction;

/// The room that is left for labels, in pixels.
const MARGIN: DVec2 = DVec2::new(84.0, 26.0);

pub(super) struct Camera {
    /// From the scene's axes to those of the picture: right, down, and towards the eye.
    pub turn: DMat3,
    scale: f64,
    shift: DVec2,
}

impl Camera {
    /// Looks from `view`, so that the `points` fill the `area`.
    pub fn fitted(view: Direction, points: &[DVec3], area: Rectangle) -> Self {
        let [towards, theta, phi] = view.basis();
        let turn = DMat3::from_cols(phi, theta, towards).transpose();
        let seen = points.iter().map(|&point| (turn * point).xy());
        let low = seen.clone().fold(DVec2::MAX, DVec2::min);
        let high = seen.fold(DVec2::MIN, DVec2::max);
        let scale = ((area.size - 2.0 * MARGIN).max(area.size / 2.0) / (high - low)).min_element();
        Self { turn, scale, shift: area.at(0.5, 0.5) - scale * low.midpoint(high) }
    }

    /// The place in the picture, and the height towards the eye, in pixels.
    pub fn project(&self, point: DVec3) -> DVec3 {
        self.scale * (self.turn * point) + self.shift.extend(0.0)
    }
}
