//! The lines and words around the object: its box with its lengths, the axes, and the wave.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::camera::Camera;
use crate::geometry::Bounds;
use crate::plot::canvas::{Align, BLACK, COLORS, Canvas, Color, SMALL, Stroke, text_width};
use crate::scene::{Direction, Polarization, Structure};
use crate::support::units::si;

const FAINT: Color = [150; 3];
const FEED: Color = [200, 30, 60];
const HEAD: f64 = 11.0;

/// A line through some points. An arrow has its label at its tip, and any other line in its middle.
pub(super) struct Mark {
    pub points: Vec<DVec3>,
    pub label: String,
    pub color: Color,
    pub is_arrow: bool,
}

/// The sides of `bounds`, without what rounding has left of a sheet's thickness.
pub(super) fn lengths(bounds: Bounds) -> [f64; 3] {
    let size = bounds.size();
    size.to_array().map(|length| if length < 1e-9 * size.max_element() { 0.0 } else { length })
}

pub(super) fn around(bounds: Bounds, wave: Option<(Direction, Polarization)>) -> Vec<Mark> {
    let (corners, radius) = (bounds.corners(), bounds.size().length() / 2.0);
    let line = |points: Vec<DVec3>, label| Mark { points, label, color: FAINT, is_arrow: false };

    let mut marks = Vec::new();
    // These edges are on the outline as the object is usually seen.
    let measured = [DVec3::Y, DVec3::X, DVec3::Y];
    for (axis, length) in lengths(bounds).into_iter().enumerate().filter(|side| side.1 > 0.0) {
        let labelled = bounds.low + measured[axis] * bounds.size();
        let mut starts: Vec<DVec3> =
            corners.into_iter().filter(|corner| corner[axis] == bounds.low[axis]).collect();
        starts.dedup();
        let distance = |start: &DVec3| start.distance(labelled);
        let nearest = starts.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let label =
            |start: DVec3| if Some(start) == nearest { si(length, "m") } else { String::new() };
        let edge = bounds.size()[axis] * DVec3::AXES[axis];
        marks.extend(starts.iter().map(|&start| line(vec![start, start + edge], label(start))));
    }
    marks.extend(axes(bounds));
    if let Some((from, polarization)) = wave {
        let source = from.basis()[0];
        let tip =
            bounds.center() + (source.abs().dot(bounds.size()) / 2.0 + 0.12 * radius) * source;
        let tail = tip + 0.55 * radius * source;
        marks.push(arrow(vec![tail, tip], "k", COLORS[1]));
        // The field is the real part of (a + j·b)·exp(jωt).
        let parts = polarization.linear_parts(from).map(|part| radius * part.normalize());
        let turns = (0..=28).map(|n| DVec2::from_angle(TAU * f64::from(n) / 32.0));
        let points = match parts.collect::<Vec<_>>()[..] {
            [a, b] => turns.map(|turn| tail + 0.2 * (turn.x * a - turn.y * b)).collect(),
            ref parts => vec![tail, tail + 0.35 * parts[0]],
        };
        marks.push(arrow(points, "E", COLORS[0]));
    }
    marks
}

/// The three axes, beside `bounds`.
pub(super) fn axes(bounds: Bounds) -> [Mark; 3] {
    let radius = bounds.size().length() / 2.0;
    let origin =
        DVec3::new(bounds.high.x + 0.1 * radius, bounds.low.y - 0.45 * radius, bounds.low.z);
    let tip = |axis: usize| origin + 0.25 * radius * DVec3::AXES[axis];
    [0, 1, 2].map(|axis| arrow(vec![origin, tip(axis)], ["x", "y", "z"][axis], BLACK))
}

/// An arrow for each port, load and dipole of an object within `bounds`. It is long enough to be seen.
pub(super) fn feeds(structure: &Structure, bounds: Bounds) -> impl Iterator<Item = Mark> {
    let least = 0.03 * bounds.size().length();
    let around = move |middle: DVec3, half: DVec3| {
        let half = half.clamp_length_min(least);
        vec![middle - half, middle + half]
    };
    let loads = structure.loads.iter().map(move |load| {
        let (label, color) = load.port.as_deref().map_or(("load", COLORS[2]), |name| (name, FEED));
        arrow(around(load.middle(), load.ends[1] - load.middle()), label, color)
    });
    loads.chain(structure.dipoles.iter().map(move |dipole| {
        arrow(around(dipole.position, least * dipole.moment.normalize()), "dipole", FEED)
    }))
}

fn arrow(points: Vec<DVec3>, label: &str, color: Color) -> Mark {
    Mark { points, label: label.into(), color, is_arrow: true }
}

impl Mark {
    pub fn draw(&self, canvas: &mut Canvas, camera: &Camera) {
        let points: Vec<DVec2> =
            self.points.iter().map(|&point| camera.project(point).xy()).collect();
        let (before, end) = (points[points.len() - 2], points[points.len() - 1]);
        let along = (end - before).try_normalize().filter(|_| end.distance(before) > 1.0);
        if !self.is_arrow {
            canvas.line(points, Stroke { color: self.color, width: 0.8, dashes: "3 4" });
            if let Some(along) = along {
                let middle = before.midpoint(end);
                let out = along.perp() * along.perp().dot(middle - canvas.size / 2.0).signum();
                let clearance = DVec2::new(8.0 + text_width(&self.label, SMALL) / 2.0, 14.0);
                canvas.label(&self.label, middle + out * clearance, Align::Middle, BLACK);
            }
            return;
        }
        canvas.line(points, Stroke::solid(self.color, 2.0));
        if let Some(along) = along {
            let left = end - HEAD * (along + 0.4 * along.perp());
            let right = end - HEAD * (along - 0.4 * along.perp());
            canvas.fill([[end + 2.0 * along, left, right]], self.color, 1.0);
        }
        let offset = along.map_or(DVec2::new(-9.0, 11.0), |it| 8.0 * it + 11.0 * it.perp());
        canvas.label(&self.label, end + offset, Align::Middle, self.color);
    }
}
