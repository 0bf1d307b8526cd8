//! Questions about a shape.

use std::fmt;

use glam::{DAffine3, DVec3};

use super::{Kind, Shape};
use crate::geometry::bounds::Bounds;
use crate::geometry::line::Line;
use crate::geometry::rod::Rod;
use crate::geometry::spans::Spans;
use crate::support::units::{coordinates, si};

/// One of the pieces that a shape is made from, in its final place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub bounds: Bounds,
    pub is_sheet: bool,
    /// Whether it is only there to be taken away from other parts.
    pub is_cutter: bool,
    /// Whether it has been scaled by different factors along different axes.
    pub is_stretched: bool,
    /// Its lengths along its own axes, from the shortest to the longest.
    pub lengths: [f64; 3],
    /// What a [`Line`] leaves out if it is thin enough.
    pub rod: Option<Rod>,
}

impl Shape {
    /// The lowest and the highest corner of a box that holds the shape, or `None` if it is plainly
    /// empty. After a difference or an intersection the box may be larger than it need be.
    pub fn bounds(&self) -> Option<[[f64; 3]; 2]> {
        let bounds = self.extent();
        (!bounds.is_empty()).then(|| [bounds.low.into(), bounds.high.into()])
    }

    /// Whether `point` lies in the shape or on its surface.
    pub fn contains(&self, point: [f64; 3]) -> bool {
        let bounds = self.extent();
        let tolerance = 1e-10 * bounds.low.abs().max(bounds.high.abs()).max_element();
        let line = Line {
            origin: point.into(),
            direction: DVec3::Z,
            sheet_reach: tolerance,
            wire_radius: 0.0,
        };
        !bounds.is_empty() && line.closure(tolerance, |line| self.spans(line)).contains(0.0)
    }

    pub(crate) fn extent(&self) -> Bounds {
        self.0.bounds
    }

    /// Adds the stretches of `line` that lie inside. A line that runs in a face may go either way.
    pub(crate) fn add_spans(&self, line: &Line, spans: &mut Spans) {
        if !self.0.bounds.is_near(line) {
            return;
        }
        match &self.0.kind {
            Kind::Primitive(primitive) => spans.extend(primitive.span(line)),
            Kind::Mesh(mesh) => mesh.add_spans(line, spans),
            Kind::Grown(grown) => grown.add_spans(line, spans),
            Kind::Coating(coating) => coating.add_spans(line, spans),
            Kind::Moved(moved) => moved
                .shape
                .add_spans(&line.under(&moved.backward, moved.stretch, moved.is_similar), spans),
            Kind::Union(union) => union.add_spans(line, spans),
            Kind::Difference(a, b) => spans.extend(
                a.spans(line).without(&b.spans(&Line { wire_radius: 0.0, ..*line })).iter(),
            ),
            Kind::Intersection(a, b) => spans.extend(a.spans(line).and(&b.spans(line)).iter()),
        }
    }

    pub(crate) fn spans(&self, line: &Line) -> Spans {
        let mut spans = Spans::default();
        self.add_spans(line, &mut spans);
        spans
    }

    /// Whether the shape is made of sheets alone.
    pub(crate) fn is_sheet(&self) -> bool {
        match &self.0.kind {
            Kind::Primitive(primitive) => primitive.is_sheet(),
            Kind::Mesh(mesh) => mesh.is_sheet(),
            Kind::Grown(_) | Kind::Coating(_) => false,
            Kind::Moved(moved) => moved.shape.is_sheet(),
            Kind::Union(union) => union.parts().all(Self::is_sheet),
            Kind::Difference(a, _) => a.is_sheet(),
            Kind::Intersection(a, b) => a.is_sheet() || b.is_sheet(),
        }
    }

    /// Whether any of the shape comes from a mesh file that was given no unit.
    pub(crate) fn has_unitless_mesh(&self) -> bool {
        match &self.0.kind {
            Kind::Primitive(_) | Kind::Grown(_) => false,
            Kind::Mesh(mesh) => mesh.is_unitless,
            Kind::Coating(coating) => coating.core.has_unitless_mesh(),
            Kind::Moved(moved) => moved.shape.has_unitless_mesh(),
            Kind::Union(union) => union.parts().any(Self::has_unitless_mesh),
            Kind::Difference(a, b) | Kind::Intersection(a, b) => {
                a.has_unitless_mesh() || b.has_unitless_mesh()
            }
        }
    }

    /// Every primitive in the shape, holes included.
    pub(crate) fn parts(&self) -> Vec<Part> {
        let mut parts = Vec::new();
        self.visit_parts(&DAffine3::IDENTITY, true, &mut |part| parts.push(part));
        parts
    }

    /// Calls `visit` on each part. `keeps_rods` is false where [`Self::add_spans`] would not leave them out.
    fn visit_parts(&self, transform: &DAffine3, keeps_rods: bool, visit: &mut dyn FnMut(Part)) {
        match &self.0.kind {
            Kind::Primitive(primitive) => {
                visit(self.part(transform, primitive.rod().filter(|_| keeps_rods)))
            }
            Kind::Mesh(mesh) if mesh.has_sheets() && !mesh.is_sheet() => {
                let solids = self.part(transform, None);
                visit(solids);
                visit(Part { is_sheet: true, ..solids });
            }
            Kind::Mesh(_) | Kind::Grown(_) => visit(self.part(transform, None)),
            Kind::Coating(coating) => coating.grown.visit_parts(transform, false, visit),
            Kind::Moved(moved) => {
                let transform = *transform * moved.forward;
                moved.shape.visit_parts(&transform, keeps_rods && moved.is_similar, visit)
            }
            Kind::Union(union) => {
                union.parts().for_each(|part| part.visit_parts(transform, keeps_rods, visit))
            }
            Kind::Difference(a, b) => {
                a.visit_parts(transform, keeps_rods, visit);
                let mut visit_cutter = |part| visit(Part { is_cutter: true, ..part });
                b.visit_parts(transform, false, &mut visit_cutter);
            }
            Kind::Intersection(a, b) => {
                a.visit_parts(transform, keeps_rods, visit);
                b.visit_parts(transform, keeps_rods, visit);
            }
        }
    }

    fn part(&self, transform: &DAffine3, rod: Option<Rod>) -> Part {
        let scales =
            DVec3::from(DVec3::AXES.map(|axis| transform.transform_vector3(axis).length()));
        let mut lengths = (self.extent().size() * scales).to_array();
        lengths.sort_by(f64::total_cmp);
        let rod = rod.map(|Rod { from, to, radius }| Rod {
            from: transform.transform_point3(from),
            to: transform.transform_point3(to),
            radius: radius * scales.x,
        });
        Part {
            bounds: self.bounds_under(transform),
            is_sheet: self.is_sheet(),
            is_cutter: false,
            is_stretched: !super::is_similar(transform),
            lengths,
            rod,
        }
    }

    pub(crate) fn bounds_under(&self, transform: &DAffine3) -> Bounds {
        match &self.0.kind {
            Kind::Primitive(primitive) => primitive.bounds_under(transform),
            Kind::Mesh(mesh) => mesh.bounds_under(transform),
            Kind::Grown(grown) => grown.bounds_under(transform),
            Kind::Coating(coating) => coating.grown.bounds_under(transform),
            Kind::Moved(moved) => moved.shape.bounds_under(&(*transform * moved.forward)),
            Kind::Union(union) => {
                Bounds::of_all(union.parts().map(|part| part.bounds_under(transform)))
            }
            Kind::Difference(a, _) => a.bounds_under(transform),
            Kind::Intersection(a, b) => {
                (a.bounds_under(transform).intersection(b.bounds_under(transform)))
                    .intersection(self.extent().under(transform))
            }
        }
    }

    /// What kind of shape this is, in a word or a few.
    pub(crate) fn name(&self) -> String {
        let size = self.extent().size();
        match &self.0.kind {
            Kind::Primitive(primitive) => primitive.name().into(),
            Kind::Mesh(mesh) => mesh.name.into(),
            Kind::Grown(_) => "coating".into(),
            Kind::Coating(coating) => format!("coating on {}", coating.core.name()),
            Kind::Moved(moved) => match moved.shape.name() {
                name if name == "sphere" && size.min_element() < 0.999_999 * size.max_element() => {
                    "ellipsoid".into()
                }
                name => name,
            },
            Kind::Union(_) => format!("union of {} parts", self.0.parts),
            Kind::Difference(a, _) => format!("{} with parts removed", a.name()),
            Kind::Intersection(..) => "intersection".into(),
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bounds = self.extent();
        if bounds.is_empty() {
            return f.write_str("empty shape");
        }
        let size = bounds.size().to_array().map(|x| si(x, "m")).join(" × ");
        write!(f, "{}, {size} about {}", self.name(), coordinates(bounds.center()))
    }
}
