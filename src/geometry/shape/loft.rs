//! Shapes made from outlines: filled, extruded, revolved or lofted.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::{Shape, frame, point, unit};
use crate::geometry::mesh::{Face, Mesh};
use crate::geometry::outline;
use crate::support::error::{Error, Result, not_negative, positive};

/// The sides of the polygon that stands for a circle. It strays by 4·10⁻⁵ of the diameter.
const SEGMENTS: u32 = 256;

impl Shape {
    /// The sheet within a flat outline, which need not be convex.
    pub fn polygon(outline: &[[f64; 3]]) -> Result<Self> {
        let points = points(outline)?;
        let faces = outline::fill_flat("a polygon", &points)?;
        Self::of_mesh(Mesh::sheet("polygon", points, faces))
    }

    /// The solid that a flat outline sweeps out as it moves by `offset`.
    pub fn extrude(outline: &[[f64; 3]], offset: [f64; 3]) -> Result<Self> {
        let (base, offset) = (points(outline)?, point("the offset", offset)?);
        let cap = outline::fill_flat("the outline", &base)?;
        if outline::area(&base).normalize().dot(offset).abs() <= 1e-9 * offset.length() {
            return Err(Error::new("the offset must lead out of the outline's plane"));
        }
        let top = base.iter().map(|point| point + offset).collect();
        Self::of_mesh(skin("extrusion", &[base, top], [&cap, &cap]))
    }

    /// The solid that a closed outline of `[distance along the axis, radius]` sweeps out as it
    /// turns about an axis through the origin.
    pub fn revolve(axis: [f64; 3], outline: &[[f64; 2]]) -> Result<Self> {
        let flat = |&[along, radius]: &[f64; 2]| {
            point("a point", [along, not_negative("a radius", snapped(radius, outline))?, 0.0])
        };
        let flat: Vec<_> = outline.iter().map(flat).collect::<Result<_>>()?;
        outline::fill_simple("the outline", &flat).map_err(|error| {
            error.hint("the last point joins the first; for a solid, start and end at radius 0")
        })?;
        let mesh = revolved("solid of revolution", flat.iter().map(|point| point.truncate()));
        Self::of_mesh(mesh)?.moved(frame(DVec3::ZERO, unit("the axis", axis)?))
    }

    /// A solid ring about `axis`. `radius` is that of the circle through the middle of its tube.
    pub fn torus(center: [f64; 3], axis: [f64; 3], radius: f64, tube_radius: f64) -> Result<Self> {
        if positive("the tube's radius", tube_radius)? > positive("the radius", radius)? {
            return Err(Error::new("the tube's radius must not exceed the radius of the ring"));
        }
        let outline = circle().step_by(2).map(|turn| radius * DVec2::Y + tube_radius * turn);
        let placing = frame(point("the centre", center)?, unit("the axis", axis)?);
        Self::of_mesh(revolved("torus", outline))?.moved(placing)
    }

    /// The solid through a row of outlines, each point joined to the same point of the next. All
    /// have equally many points, except that one point alone makes a tip.
    pub fn loft(sections: &[Vec<[f64; 3]>]) -> Result<Self> {
        let count = sections.iter().map(Vec::len).max().unwrap_or(0);
        if sections.len() < 2 || count < 3 {
            return Err(Error::new("a loft needs two sections or more, of three points or more"));
        }
        let ring = |(number, section): (usize, &Vec<[f64; 3]>)| match section.len() {
            1 => points(&vec![section[0]; count]),
            length if length == count => points(section),
            length => Err(Error::new(format!(
                "section {number} of the loft has {length} points, but another has {count}"
            ))
            .hint("give all sections equally many points, or one alone for a tip")),
        };
        let rings: Vec<_> = (1..).zip(sections).map(ring).collect::<Result<_>>()?;
        let (first, last) = (cap(&rings[0])?, cap(&rings[rings.len() - 1])?);
        check_depth(&rings)?;
        check_sections(&rings)?;
        Self::of_mesh(skin("loft", &rings, [&first, &last]))
    }
}

fn points(outline: &[[f64; 3]]) -> Result<Vec<DVec3>> {
    outline.iter().map(|&coordinates| point("a point", coordinates)).collect()
}

/// A formula for a radius may give a rounding error either side of zero at a tip.
fn snapped(radius: f64, outline: &[[f64; 2]]) -> f64 {
    let scale = outline[0][0].abs().max(outline[outline.len() / 2][1].abs());
    if radius.abs() < 1e-12 * scale { 0.0 } else { radius }
}

/// The faces that close an end of a loft. An end that is a point or a line needs none.
fn cap(ring: &[DVec3]) -> Result<Vec<Face>> {
    let reach = |point: &&DVec3| point.distance_squared(ring[0]).to_bits();
    let span = ring.iter().max_by_key(reach).map_or(DVec3::ZERO, |far| far - ring[0]);
    if ring.iter().all(|p| (p - ring[0]).cross(span).length() <= 1e-9 * span.length_squared()) {
        return Ok(Vec::new());
    }
    outline::fill_simple("an end of the loft", ring)
}

/// Sections that all lie in one plane would give a solid that no line can enter.
fn check_depth(rings: &[Vec<DVec3>]) -> Result<()> {
    let offsets = || rings.iter().flatten().map(|point| point - rings[0][0]);
    let longest = |a: DVec3, b: DVec3| if a.length_squared() < b.length_squared() { b } else { a };
    let span = offsets().fold(DVec3::ZERO, longest);
    let normal = offsets().map(|offset| offset.cross(span)).fold(DVec3::ZERO, longest);
    if offsets().all(|p| p.dot(normal).abs() <= 1e-9 * normal.length() * span.length()) {
        return Err(Error::new("the loft has no volume: all its sections lie in one plane")
            .hint("use polygon(points) for a sheet"));
    }
    Ok(())
}

/// Refuses neighbouring sections that run opposite ways round, which would be joined through the middle of the solid.
fn check_sections(rings: &[Vec<DVec3>]) -> Result<()> {
    let areas: Vec<_> = rings.iter().map(|ring| outline::area(ring)).collect();
    let floor = 1e-9 * areas.iter().map(|area| area.length_squared()).fold(0.0, f64::max);
    let is_reversed = |pair: &[DVec3]| {
        pair[0].dot(pair[1]) < -floor.max(0.5 * pair[0].length() * pair[1].length())
    };
    let Some(n) = areas.windows(2).position(is_reversed) else { return Ok(()) };
    let (first, second) = (n + 1, n + 2);
    Err(Error::new(format!("sections {first} and {second} of the loft run opposite ways round")))
}

/// Points evenly around the unit circle.
fn circle() -> impl Iterator<Item = DVec2> {
    (0..SEGMENTS).map(|n| DVec2::from_angle(TAU * f64::from(n) / f64::from(SEGMENTS)))
}

/// A closed outline of (z, radius), turned about the z axis.
fn revolved(name: &'static str, outline: impl Iterator<Item = DVec2>) -> Mesh {
    let ring = |point: DVec2| circle().map(|turn| (point.y * turn).extend(point.x)).collect();
    let mut rings: Vec<Vec<DVec3>> = outline.map(ring).collect();
    rings.push(rings[0].clone());
    skin(name, &rings, [&[], &[]])
}

/// The solid within a tube through `rings` of equally many points, and `caps` on its two ends.
fn skin(name: &'static str, rings: &[Vec<DVec3>], caps: [&[Face]; 2]) -> Mesh {
    let (vertices, count) = (rings.concat(), rings[0].len() as u32);
    let last_ring = vertices.len() as u32 - count;
    let wall = (0..last_ring).flat_map(|here| {
        let next = here - here % count + (here + 1) % count;
        [[here, next, next + count], [here, next + count, here + count]]
    });
    let far_cap = caps[1].iter().map(|face| face.map(|vertex| vertex + last_ring));
    let has_three_corners = |face: &Face| {
        let [a, b, c] = face.map(|vertex| vertices[vertex as usize]);
        a != b && b != c && c != a
    };
    let faces = wall.chain(caps[0].iter().copied()).chain(far_cap).filter(has_three_corners);
    let faces = faces.collect();
    Mesh::solid(name, vertices, faces)
}
