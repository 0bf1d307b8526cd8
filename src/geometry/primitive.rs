//! The basic shapes, each in its own simplest coordinates.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::bounds::Bounds;
use super::line::Line;
use super::rod::Rod;

/// A convex shape with an exact formula.
#[derive(Clone, Debug)]
pub(super) enum Primitive {
    /// The ball of radius 1 about the origin.
    Ball,
    /// A box, or a plate if it has no thickness on one axis.
    Block(Bounds),
    /// A cylinder or cone about the z axis, from z = 0 to z = `height`.
    Frustum {
        height: f64,
        radii: [f64; 2],
        /// Whether it is a cylinder that is longer than it is wide, or a piece of a wire that is.
        is_rod: bool,
    },
    /// A round sheet about the origin, in the plane z = 0.
    Disk { radius: f64 },
}

impl Primitive {
    /// The stretch of `line` inside.
    pub fn span(&self, line: &Line) -> Option<(f64, f64)> {
        match *self {
            Self::Ball => ball_span(line),
            Self::Block(block) if self.is_sheet() => block.grown(line.sheet_reach).clip(line),
            Self::Block(block) => block.clip(line),
            Self::Frustum { radii, is_rod: true, .. } if radii[0] < line.wire_radius => None,
            Self::Frustum { height, radii, .. } => frustum_span(line, (0.0, height), radii),
            Self::Disk { radius } => {
                let reach = line.sheet_reach.max(f64::EPSILON * radius);
                frustum_span(line, (-reach, reach), [radius + reach; 2])
            }
        }
    }

    /// The axis and the radius, if this is a rod.
    pub fn rod(&self) -> Option<Rod> {
        match *self {
            Self::Frustum { height, radii: [radius, _], is_rod: true } => {
                Some(Rod { from: DVec3::ZERO, to: height * DVec3::Z, radius })
            }
            _ => None,
        }
    }

    pub fn is_sheet(&self) -> bool {
        matches!(self, Self::Block(block) if block.size().min_element() == 0.0)
            || matches!(self, Self::Disk { .. })
    }

    /// The shape's nearest point to `point`.
    pub fn nearest(&self, point: DVec3) -> DVec3 {
        match *self {
            Self::Ball => point.clamp_length_max(1.0),
            Self::Block(block) => point.clamp(block.low, block.high),
            Self::Frustum { height, radii, .. } => frustum_nearest(point, height, radii),
            Self::Disk { radius } => point.truncate().clamp_length_max(radius).extend(0.0),
        }
    }

    /// The tightest bounds after `transform`.
    pub fn bounds_under(&self, transform: &DAffine3) -> Bounds {
        match *self {
            Self::Ball => ellipsoid_bounds(transform, 0.0, DVec3::ONE),
            Self::Block(block) => block.under(transform),
            Self::Frustum { height, radii, .. } => {
                let rim =
                    |z, radius| ellipsoid_bounds(transform, z, DVec3::new(radius, radius, 0.0));
                rim(0.0, radii[0]).union(rim(height, radii[1]))
            }
            Self::Disk { radius } => {
                ellipsoid_bounds(transform, 0.0, DVec3::new(radius, radius, 0.0))
            }
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Ball => "sphere",
            Self::Block(_) if self.is_sheet() => "plate",
            Self::Block(_) => "box",
            Self::Frustum { radii, .. } if radii[0] == radii[1] => "cylinder",
            Self::Frustum { .. } => "cone",
            Self::Disk { .. } => "disk",
        }
    }
}

/// The bounds, after `transform`, of an ellipsoid centred at height `z` on the z axis.
fn ellipsoid_bounds(transform: &DAffine3, z: f64, half_axes: DVec3) -> Bounds {
    let rows = (transform.matrix3 * DMat3::from_diagonal(half_axes)).transpose();
    let reach = DVec3::new(rows.x_axis.length(), rows.y_axis.length(), rows.z_axis.length());
    Bounds::around(transform.transform_point3(z * DVec3::Z), reach)
}

fn ball_span(line: &Line) -> Option<(f64, f64)> {
    let speed_squared = line.direction.length_squared();
    let nearest = -line.origin.dot(line.direction) / speed_squared;
    let half_squared = (1.0 - line.at(nearest).length_squared()) / speed_squared;
    (half_squared >= 0.0).then(|| (nearest - half_squared.sqrt(), nearest + half_squared.sqrt()))
}

/// The nearest point lies on one of the frustum's round slices.
fn frustum_nearest(point: DVec3, height: f64, radii: [f64; 2]) -> DVec3 {
    let side = DVec2::new(radii[1] - radii[0], height);
    let from_rim = DVec2::new(point.truncate().length() - radii[0], point.z);
    let heights = [point.z / height, from_rim.dot(side) / side.length_squared()];
    let [level, abreast] = heights.map(|t| {
        let t = t.clamp(0.0, 1.0);
        point.truncate().clamp_length_max(radii[0] * (1.0 - t) + radii[1] * t).extend(t * height)
    });
    if level.distance_squared(point) < abreast.distance_squared(point) { level } else { abreast }
}

/// Solves x² + y² ≤ r(z)² between the two end planes, where r is linear in z.
fn frustum_span(line: &Line, (bottom, top): (f64, f64), radii: [f64; 2]) -> Option<(f64, f64)> {
    let widest = radii[0].max(radii[1]);
    let block =
        Bounds { low: DVec3::new(-widest, -widest, bottom), high: DVec3::new(widest, widest, top) };
    let (enter, leave) = block.clip(line)?;
    // From the point of entry, x² + y² − r² = a·t² + 2b·t + c.
    let (start, direction) = (line.at(enter), line.direction);
    let slope = (radii[1] - radii[0]) / (top - bottom);
    let (radius, growth) = (radii[0] + slope * (start.z - bottom), slope * direction.z);
    let a = direction.truncate().length_squared() - growth * growth;
    let b = start.truncate().dot(direction.truncate()) - radius * growth;
    let c = start.truncate().length_squared() - radius * radius;
    let q = -(b + (b * b - a * c).sqrt().copysign(b));
    // A root that does not exist is NaN, and becomes the point of entry.
    let length = leave - enter;
    let mut cuts = [0.0, q / a, c / q, length].map(|t| if t > 0.0 { t.min(length) } else { 0.0 });
    cuts.sort_by(f64::total_cmp);
    let is_inside = |t: f64| (a * t + 2.0 * b) * t + c <= 0.0;
    let pieces =
        cuts.array_windows().filter(|&&[from, to]| from < to && is_inside((from + to) / 2.0));
    pieces.map(|[from, to]| (enter + from, enter + to)).reduce(|first, last| (first.0, last.1))
}
