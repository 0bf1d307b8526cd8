//! Coatings: what lies within some distance of a shape, and not in it.

use std::cell::RefCell;
use std::sync::LazyLock;

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::{Kind, Node, Shape, is_similar};
use crate::geometry::bounds::Bounds;
use crate::geometry::line::{GOLDEN_ANGLE, Line};
use crate::geometry::primitive::Primitive;
use crate::geometry::spans::Spans;
use crate::support::error::{Result, positive};

/// The room that a coating leaves on each side of a sheet, as a share of its thickness.
const SHEET_ROOM: f64 = 0.01;
/// Surfaces are found to this share of the thickness, in at most this many steps.
const PRECISION: f64 = 1e-7;
const MAX_STEPS: usize = 60;
/// The number of directions in which a shape with no formula for distance is grown.
const DIRECTIONS: u32 = 256;
/// The parallel lines of those directions are at most about twice this share of the thickness
/// apart.
const LINE_SPACING: f64 = 0.03;

/// Unit vectors spread evenly over the half of a sphere about +z.
static HEMISPHERE: LazyLock<Vec<DVec3>> = LazyLock::new(|| {
    let direction = |n: f64| {
        let z = 1.0 - n / f64::from(DIRECTIONS - 1);
        (DVec2::from_angle(n * GOLDEN_ANGLE) * (1.0 - z * z).sqrt()).extend(z)
    };
    (0..DIRECTIONS).map(f64::from).map(direction).collect()
});

impl Shape {
    /// The layer of this thickness on the shape, without the shape. A sheet is coated on both
    /// sides.
    pub fn coating(&self, thickness: f64) -> Result<Self> {
        let grown = self.grown(DAffine3::IDENTITY, positive("the thickness", thickness)?)?;
        let (bounds, parts) = (grown.extent(), grown.0.parts);
        let depth = grown.0.depth.max(self.0.depth) + 1;
        let kind = Kind::Coating(Coating { core: self.clone(), grown, thickness });
        Self::checked(Node { kind, bounds, depth, parts })
    }

    /// All that is within `reach` of the shape after `placing`.
    fn grown(&self, placing: DAffine3, reach: f64) -> Result<Self> {
        let scales = scales(&placing);
        let turn = placing * DAffine3::from_scale(scales.recip());
        match &self.0.kind {
            Kind::Moved(moved) => moved.shape.grown(placing * moved.forward, reach),
            Kind::Union(union) => {
                let parts = union.parts().map(|part| part.grown(placing, reach));
                parts.reduce(|all, part| all?.union(&part?)).unwrap_or_else(|| Ok(self.clone()))
            }
            Kind::Primitive(Primitive::Ball) if is_similar(&placing) => {
                self.moved(placing * DAffine3::from_scale(1.0 + reach / scales))
            }
            Kind::Primitive(Primitive::Ball) if is_similar(&turn) => {
                let core = self.moved(DAffine3::from_scale(scales))?;
                Grown { core, half_axes: Some(scales), reach }.into_shape()?.moved(turn)
            }
            _ if is_similar(&placing) => {
                Grown::new(self.clone(), reach / scales.x).into_shape()?.moved(placing)
            }
            Kind::Mesh(mesh) => {
                Grown::new(Self::of_mesh(mesh.under(&placing))?, reach).into_shape()
            }
            _ => Grown::new(self.moved(placing)?, reach).into_shape(),
        }
    }
}

/// By how much `transform` lengthens each axis.
fn scales(transform: &DAffine3) -> DVec3 {
    row_lengths(transform.matrix3.transpose())
}

fn row_lengths(matrix: DMat3) -> DVec3 {
    DVec3::from([0, 1, 2].map(|row| matrix.row(row).length()))
}

#[derive(Debug)]
pub(super) struct Coating {
    pub core: Shape,
    pub grown: Shape,
    pub thickness: f64,
}

impl Coating {
    pub fn add_spans(&self, line: &Line, spans: &mut Spans) {
        let sheet_reach = line.sheet_reach.min(SHEET_ROOM * self.thickness);
        let line = Line { sheet_reach, wire_radius: 0.0, ..*line };
        spans.extend(self.grown.spans(&line).without(&self.core.spans(&line)).iter());
    }
}

/// All that is within `reach` of `core`.
#[derive(Debug)]
pub(super) struct Grown {
    core: Shape,
    /// Those of the core, if it is an ellipsoid on the axes.
    half_axes: Option<DVec3>,
    reach: f64,
}

impl Grown {
    fn new(core: Shape, reach: f64) -> Self {
        Self { core, half_axes: None, reach }
    }

    fn into_shape(self) -> Result<Shape> {
        let Node { bounds, depth, parts, .. } = *self.core.0;
        let (bounds, depth) = (bounds.grown(self.reach), depth + 1);
        Shape::checked(Node { kind: Kind::Grown(Box::new(self)), bounds, depth, parts })
    }

    pub fn bounds_under(&self, transform: &DAffine3) -> Bounds {
        let Bounds { low, high } = self.core.bounds_under(transform);
        let margin = self.reach * row_lengths(transform.matrix3);
        Bounds { low: low - margin, high: high + margin }
    }

    pub fn add_spans(&self, line: &Line, spans: &mut Spans) {
        let bounds = self.core.extent();
        match (&self.core.0.kind, self.half_axes) {
            (_, Some(half_axes)) => {
                spans.extend(self.convex_span(line, bounds, |p| ellipsoid_nearest(half_axes, p)));
            }
            (Kind::Primitive(primitive), _) => {
                spans.extend(self.convex_span(line, bounds, |p| primitive.nearest(p)));
            }
            (Kind::Mesh(mesh), _) => {
                mesh.add_spans(&Line { sheet_reach: 0.0, ..*line }, spans);
                let (spans, is_near) = (RefCell::new(spans), line.nears(self.reach));
                let adds =
                    |bounds| is_near(bounds) && !self.is_covered(line, bounds, &spans.borrow());
                mesh.visit_triangles(adds, |triangle| {
                    let span = self.convex_span(line, triangle.bounds(), |p| triangle.nearest(p));
                    spans.borrow_mut().extend(span);
                });
            }
            _ => self.add_spans_from_beside(line, spans),
        }
    }

    /// Whether `spans` already hold all of the line that is within reach of `bounds`.
    fn is_covered(&self, line: &Line, bounds: Bounds, spans: &Spans) -> bool {
        let speed = line.direction.length();
        let (along, half) = (line.direction / speed, bounds.size() / 2.0);
        let offset = bounds.center() - line.origin;
        let (middle, depth) = (offset.dot(along), half.dot(along.abs()));
        let (outward, distance) = (offset - middle * along).normalize_and_length();
        let clearance = (distance - half.dot(outward.abs())).max(0.0);
        let length = depth + (self.reach.powi(2) - clearance.powi(2)).sqrt();
        clearance >= self.reach
            || spans.gaps((middle - length) / speed, (middle + length) / speed).next().is_none()
    }

    /// The stretch within reach of a convex shape. The distance to such a shape is convex along the
    /// line, so Newton's method closes in from each end and never overshoots.
    fn convex_span(
        &self,
        line: &Line,
        bounds: Bounds,
        nearest: impl Fn(DVec3) -> DVec3,
    ) -> Option<(f64, f64)> {
        let approach = |mut t: f64, heading: f64| {
            for _ in 0..MAX_STEPS {
                let away = line.at(t) - nearest(line.at(t));
                let excess = away.length() - self.reach;
                if excess < PRECISION * self.reach {
                    break;
                }
                let slope = away.dot(line.direction) / away.length();
                if slope * heading >= 0.0 {
                    return None;
                }
                t -= excess / slope;
            }
            Some(t)
        };
        let (enter, leave) = bounds.grown(self.reach).clip(line)?;
        Some((approach(enter, 1.0)?, approach(leave, -1.0)?)).filter(|span| span.0 <= span.1)
    }

    /// For any core: what a parallel line at distance d finds, lengthened by √(reach² − d²).
    fn add_spans_from_beside(&self, line: &Line, spans: &mut Spans) {
        // Sheets are thickened, so that they cannot slip between the lines.
        let sheet_reach = LINE_SPACING * self.reach;
        let reach = if self.core.is_sheet() { self.reach - sheet_reach } else { self.reach };
        let speed = line.direction.length();
        let (u, v) = (line.direction / speed).any_orthonormal_pair();
        for offset in HEMISPHERE.iter().map(|direction| reach * direction) {
            let origin = line.origin + offset.x * u + offset.y * v;
            let found = self.core.spans(&Line { origin, sheet_reach, ..*line });
            let more = offset.z / speed;
            spans.extend(found.iter().map(|(from, to)| (from - more, to + more)));
        }
    }
}

/// The nearest point is a²p / (a² + λ), for the λ ≥ 0 that puts it on the surface.
fn ellipsoid_nearest(half_axes: DVec3, point: DVec3) -> DVec3 {
    let squares = half_axes * half_axes;
    let mut lambda = (half_axes * point.abs() - squares).max_element().max(0.0);
    for _ in 0..MAX_STEPS {
        let terms = (half_axes * point / (squares + lambda)).map(|term| term * term);
        let excess = terms.element_sum() - 1.0;
        if excess < 1e-13 {
            break;
        }
        lambda += excess / (2.0 * (terms / (squares + lambda)).element_sum());
    }
    squares * point / (squares + lambda)
}
