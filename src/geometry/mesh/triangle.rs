//! One triangle, and the ways in which a line meets it.

use glam::{DVec2, DVec3};

use crate::geometry::bounds::Bounds;
use crate::geometry::line::Line;

/// The numbers of a triangle's three vertices.
pub(crate) type Face = [u32; 3];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Triangle(pub [DVec3; 3]);

impl Triangle {
    pub fn of(vertices: &[DVec3], face: Face) -> Self {
        Self([vertices[face[0] as usize], vertices[face[1] as usize], vertices[face[2] as usize]])
    }

    pub fn bounds(self) -> Bounds {
        let [a, b, c] = self.0;
        Bounds { low: a.min(b).min(c), high: a.max(b).max(c) }
    }

    /// A point well within it, on none of its lines of symmetry.
    pub fn middle(self) -> DVec3 {
        0.29 * self.0[0] + 0.34 * self.0[1] + 0.37 * self.0[2]
    }

    /// The right-handed normal, as long as the triangle's area.
    pub fn area(self) -> DVec3 {
        let [a, b, c] = self.0;
        (b - a).cross(c - a) / 2.0
    }

    fn sides(self) -> [[DVec3; 2]; 3] {
        let [a, b, c] = self.0;
        [[a, b], [b, c], [c, a]]
    }

    /// The stretch of `line` in the prism that reaches `line.sheet_reach` from the face and sides.
    pub fn sheet_span(self, line: &Line) -> Option<(f64, f64)> {
        // The box cuts off the long points that the prism has at sharp corners.
        let (mut enter, mut leave) = self.bounds().grown(line.sheet_reach).clip(line)?;
        let normal = self.area().try_normalize()?;
        let sides = self.sides().map(|[from, to]| (from, (to - from).cross(normal).normalize()));
        for (point, outward) in [(self.0[0], normal), (self.0[0], -normal)].into_iter().chain(sides)
        {
            let room = line.sheet_reach - (line.origin - point).dot(outward);
            let rate = line.direction.dot(outward);
            if rate > 0.0 {
                leave = leave.min(room / rate);
            } else if rate < 0.0 {
                enter = enter.max(room / rate);
            } else if room < 0.0 {
                return None;
            }
        }
        (enter <= leave).then_some((enter, leave))
    }

    /// Where the triangle crosses the plane through `point` that is normal to `normal`. Triangles
    /// that share a side find the same point on it, to the bit.
    pub fn slice(self, point: DVec3, normal: DVec3) -> Option<[DVec3; 2]> {
        let mut crossings = self.sides().into_iter().filter_map(|ends| {
            let heights = ends.map(|end| (end - point).dot(normal));
            let (low, high) = if heights[0] < heights[1] { (0, 1) } else { (1, 0) };
            (heights[low] < 0.0 && heights[high] >= 0.0)
                .then(|| ends[low].lerp(ends[high], heights[low] / (heights[low] - heights[high])))
        });
        Some([crossings.next()?, crossings.next()?])
    }

    /// The line that two triangles have in common, unless they lie in one plane.
    pub fn meeting(self, other: Self) -> Option<[DVec3; 2]> {
        let normals = [self.area().try_normalize()?, other.area().try_normalize()?];
        let along = Some(normals[0].cross(normals[1])).filter(|it| it.length_squared() > 1e-8)?;
        let cuts = [self.slice(other.0[0], normals[1])?, other.slice(self.0[0], normals[0])?];
        let [a, b] = cuts.map(|[p, q]| if p.dot(along) < q.dot(along) { [p, q] } else { [q, p] });
        let from = if a[0].dot(along) > b[0].dot(along) { a[0] } else { b[0] };
        let to = if a[1].dot(along) < b[1].dot(along) { a[1] } else { b[1] };
        (from.dot(along) < to.dot(along)).then_some([from, to])
    }

    /// The triangle's nearest point to `point`.
    pub fn nearest(self, point: DVec3) -> DVec3 {
        let normal = self.area();
        let is_beyond =
            |[from, to]: &[DVec3; 2]| (to - from).cross(point - from).dot(normal) <= 0.0;
        let on_sides = self.sides().into_iter().filter(is_beyond).map(|[from, to]| {
            let along = (point - from).dot(to - from) / from.distance_squared(to);
            from.lerp(to, if along > 0.0 { along.min(1.0) } else { 0.0 })
        });
        on_sides
            .min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)))
            .unwrap_or_else(|| point - (point - self.0[0]).project_onto(normal))
    }
}

/// Space as it is seen along a line, which is then the point (0, 0).
pub(super) struct Projection {
    origin: DVec3,
    across: (DVec3, DVec3),
    /// Gives the line's parameter.
    depth: DVec3,
}

impl Projection {
    pub fn along(line: &Line) -> Self {
        Self {
            origin: line.origin,
            across: line.direction.normalize().any_orthonormal_pair(),
            depth: line.direction / line.direction.length_squared(),
        }
    }

    /// Where the line crosses `triangle`. Triangles that share a side do the same arithmetic for
    /// it, so a line through that side crosses exactly one of them.
    #[inline]
    pub fn crossing(&self, triangle: Triangle) -> Option<f64> {
        let Triangle([a, b, c]) = triangle;
        let corners = [a - self.origin, b - self.origin, c - self.origin];
        let seen = |p: DVec3| DVec2::new(p.dot(self.across.0), p.dot(self.across.1));
        let (a, b, c) = (seen(corners[0]), seen(corners[1]), seen(corners[2]));
        let side = passes_left(a, b)?;
        if passes_left(b, c)? != side || passes_left(c, a)? != side {
            return None;
        }
        let weights = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        let depths = DVec3::from(corners.map(|p| p.dot(self.depth)));
        let total = weights.element_sum();
        Some(if total == 0.0 { depths.x } else { weights.dot(depths) / total })
    }
}

/// Whether (0, 0) is left of the side. A tie is broken as if the point lay at (ε, ε²).
fn passes_left(from: DVec2, to: DVec2) -> Option<bool> {
    let tests = [from.perp_dot(to), from.y - to.y, to.x - from.x];
    tests.into_iter().find(|&test| test != 0.0).map(|test| test > 0.0)
}
