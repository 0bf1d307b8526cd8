//! Closed outlines, and the triangles that fill them.

use glam::DVec3;

use super::bounds::Bounds;
use super::mesh::{Face, Triangle};
use crate::support::error::{Error, Result};

/// How far a flat outline may stray from its plane, as a share of its size.
const FLATNESS: f64 = 1e-4;

/// The right-handed normal, as long as the area within.
pub(super) fn area(points: &[DVec3]) -> DVec3 {
    points.windows(2).map(|side| Triangle([points[0], side[0], side[1]]).area()).sum()
}

/// Triangles that fill an outline, convex or not, and are wound as it is.
pub(super) fn fill(points: &[DVec3]) -> Vec<Face> {
    let Some(normal) = area(points).try_normalize() else { return Vec::new() };
    let (u, v) = normal.any_orthonormal_pair();
    let flat = points.iter().map(|p| [(p - points[0]).dot(u), (p - points[0]).dot(v)]);
    let mut corners: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(flat, &[], &mut corners);
    let wound = |&[a, b, c]: &Face| {
        if Triangle::of(points, [a, b, c]).area().dot(normal) < 0.0 { [a, c, b] } else { [a, b, c] }
    };
    corners.as_chunks().0.iter().map(wound).collect()
}

/// Adds the triangles of one face of a mesh file.
pub(super) fn add_face(corners: &[DVec3], triangles: &mut Vec<[DVec3; 3]>) -> Result<()> {
    match *corners {
        [] | [_] | [_, _] => return Err(Error::new("a face needs at least three vertices")),
        [a, b, c] => triangles.push([a, b, c]),
        _ => triangles.extend(fill(corners).into_iter().map(|face| Triangle::of(corners, face).0)),
    }
    Ok(())
}

/// Fills an outline that must enclose an area and must not cross itself. `what` names it.
pub(super) fn fill_simple(what: &str, points: &[DVec3]) -> Result<Vec<Face>> {
    if points.len() < 3 {
        let count = points.len();
        return Err(Error::new(format!("{what} needs at least three points, not {count}")));
    }
    let (faces, area) = (fill(points), area(points));
    let normal = area.normalize_or_zero();
    let filled: f64 = faces.iter().map(|&f| Triangle::of(points, f).area().dot(normal)).sum();
    let is_empty = area.length() <= 1e-12 * size(points).powi(2);
    if is_empty || (filled - area.length()).abs() > 1e-6 * filled {
        return Err(Error::new(format!("{what} crosses itself or encloses no area"))
            .hint("list the points in order around the outline"));
    }
    Ok(faces)
}

/// The same, for an outline that must lie in one plane.
pub(super) fn fill_flat(what: &str, points: &[DVec3]) -> Result<Vec<Face>> {
    let normal = area(points).normalize_or_zero();
    let limit = FLATNESS * size(points);
    if points.iter().any(|point| (point - points[0]).dot(normal).abs() > limit) {
        return Err(Error::new(format!("the points of {what} do not lie in one plane"))
            .hint("join several flat pieces with +"));
    }
    fill_simple(what, points)
}

fn size(points: &[DVec3]) -> f64 {
    Bounds::of_points(points.iter().copied()).size().max_element()
}
