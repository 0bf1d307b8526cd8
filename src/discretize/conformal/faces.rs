//! The open pieces of the faces that metal touches.
//!
//! The way round a face is broken by metal into open arcs. Arcs that can see each other bound the
//! same piece, and between its arcs a piece's outline follows the metal.

use std::collections::HashMap;

use glam::DVec3;
use smallvec::SmallVec;

use super::edges::{Contact, Edges};
use crate::discretize::piece::{Outline, Piece, SLIVER};
use crate::discretize::scan::Scanner;
use crate::grid::place_of;

/// A chord is split where the metal strays from it by more than this share of its length.
const STRAIGHT: f64 = 0.02;
/// From this share on, the metal is taken to have a corner.
const DEEP: f64 = 0.1;
/// How often a chord may be split.
const SPLITS: usize = 4;

pub(crate) struct CutFace {
    pub piece: Piece,
    pub area: f64,
    /// The pieces of edges around it, each with the sense in which the way round passes it.
    pub sides: SmallVec<[(Piece, f64); 4]>,
    pub outline: Option<Outline>,
}

/// By face: points within a narrow gap that passes through it. No edge of the grid need meet such a
/// gap, and yet it joins the two sides of a wall.
pub(crate) type Passages = HashMap<Piece, Vec<DVec3>>;

/// An open stretch of an edge, in the direction of the way round.
#[derive(Clone, Copy)]
struct OpenSide {
    piece: Piece,
    sense: f64,
    from: DVec3,
    to: DVec3,
    /// Sides with the same label bound the same piece of the face.
    label: usize,
}

/// The pieces of all faces in plane `i` that have an edge in contact with metal.
pub(super) fn in_plane(
    scanner: &Scanner,
    edges: &Edges,
    passages: &Passages,
    i: usize,
) -> Vec<CutFace> {
    let mut faces = Vec::new();
    for index in
        edges.block.0[1].clone().flat_map(|j| edges.block.0[2].clone().map(move |k| [i, j, k]))
    {
        for axis in 0..3 {
            let face = Piece::face(axis, index);
            let contacts =
                face.sides().map(|(edge, _)| edges.contact(edge.component.axis, edge.index));
            if contacts != [Contact::Free; 4] && contacts != [Contact::Closed; 4] {
                faces.extend(pieces(
                    scanner,
                    edges,
                    face,
                    passages.get(&face).map_or(&[], Vec::as_slice),
                ));
            }
        }
    }
    faces
}

fn pieces(
    scanner: &Scanner,
    edges: &Edges,
    face: Piece,
    passages: &[DVec3],
) -> SmallVec<[CutFace; 2]> {
    let mut sides = way_round(edges, face);
    join_arcs(scanner, &mut sides, passages);
    let labels = (0..sides.len()).filter(|&label| sides.iter().any(|side| side.label == label));
    let mut faces: SmallVec<[CutFace; 2]> = labels
        .map(|label| traced(scanner, face, sides.iter().filter(|side| side.label == label)))
        .collect();
    faces.sort_by(|a, b| b.area.total_cmp(&a.area));
    faces.iter_mut().enumerate().for_each(|(nth, face)| face.piece.nth = nth);
    faces
}

/// The open sides of a face in order, labelled by the arc that they belong to.
fn way_round(edges: &Edges, face: Piece) -> SmallVec<[OpenSide; 6]> {
    let mut sides: SmallVec<[OpenSide; 6]> = SmallVec::new();
    for (edge, sense) in face.sides() {
        let mut open: SmallVec<[_; 2]> = edges.pieces(edge).into_iter().enumerate().collect();
        open.sort_by(|a, b| (sense * a.1.0).total_cmp(&(sense * b.1.0)));
        for (nth, (low, high)) in open {
            let at = |t: f64| place_of(edge.index) + t * DVec3::AXES[edge.component.axis];
            let (from, to) = if sense > 0.0 { (at(low), at(high)) } else { (at(high), at(low)) };
            let label =
                sides.last().filter(|last| last.to == from).map_or(sides.len(), |last| last.label);
            sides.push(OpenSide { piece: Piece { nth, ..edge }, sense, from, to, label });
        }
    }
    if let [first, .., last] = sides[..]
        && last.to == first.from
    {
        relabel(&mut sides, last.label, first.label);
    }
    sides
}

fn relabel(sides: &mut [OpenSide], old: usize, new: usize) {
    sides.iter_mut().filter(|side| side.label == old).for_each(|side| side.label = new);
}

/// Gives one label to arcs that can see each other, directly or by way of `passages`.
fn join_arcs(scanner: &Scanner, sides: &mut [OpenSide], passages: &[DVec3]) {
    if sides.iter().all(|side| side.label == sides[0].label) {
        return;
    }
    let middles = sides.iter().map(|side| (side.from.midpoint(side.to), side.label));
    let mut points: SmallVec<[(DVec3, usize); 8]> =
        middles.chain(passages.iter().copied().zip(sides.len()..)).collect();
    for (a, b) in (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let (from, to) = (points[a].0, points[b].0);
        let (kept, dropped) = (points[a].1.min(points[b].1), points[a].1.max(points[b].1));
        if kept != dropped
            && !scanner.scan_metal(from, to - from).iter().any(|span| span.1 > 0.0 && span.0 < 1.0)
        {
            points.iter_mut().filter(|point| point.1 == dropped).for_each(|point| point.1 = kept);
        }
    }
    sides.iter_mut().zip(points).for_each(|(side, point)| side.label = point.1);
}

/// The piece of `face` that these sides bound.
fn traced<'a>(
    scanner: &Scanner,
    face: Piece,
    sides: impl Iterator<Item = &'a OpenSide> + Clone,
) -> CutFace {
    let mut outline = Outline::new();
    for (side, next) in sides.clone().zip(sides.clone().cycle().skip(1)) {
        outline.extend([side.from, side.to]);
        follow_metal(scanner, face, (side.to, next.from), SPLITS, &mut outline);
    }
    let corner = place_of(face.index);
    let corners = outline.iter().zip(outline.iter().cycle().skip(1));
    let area = corners
        .map(|(a, b)| (*a - corner).cross(*b - corner)[face.component.axis] / 2.0)
        .sum::<f64>();
    let is_whole = area > 1.0 - SLIVER;
    CutFace {
        piece: face,
        area: if is_whole { 1.0 } else { area.max(SLIVER * SLIVER) },
        sides: sides.map(|side| (side.piece, side.sense)).collect(),
        outline: (!is_whole).then_some(outline),
    }
}

/// Adds points of the metal's surface between the ends of a chord, which has the open side on its
/// left. This recovers both curvature and corners.
fn follow_metal(
    scanner: &Scanner,
    face: Piece,
    (from, to): (DVec3, DVec3),
    splits: usize,
    outline: &mut Outline,
) {
    let length = from.distance(to);
    if splits == 0 || length < 2.0 * SLIVER {
        return;
    }
    let (middle, along, corner) = (from.midpoint(to), (to - from) / length, place_of(face.index));
    let outward = along.cross(DVec3::AXES[face.component.axis]);
    // Where a line from the middle meets the surface, if it leans this far from the normal.
    let surface = |lean: f64| {
        let direction = lean.cos() * outward + lean.sin() * along;
        let point = middle
            + direction
                * scanner.scan_metal(middle, direction).iter().find(|span| span.1 >= 0.0)?.0;
        Some(point.clamp(corner, corner + 1.0)).filter(|within| within.distance(point) < SLIVER)
    };
    let depth =
        |point: Option<DVec3>| point.map_or(0.0, |point| (point - middle).dot(outward).abs());
    let Some(mut point) = surface(0.0) else { return };
    if depth(Some(point)) < (STRAIGHT * length).max(SLIVER / 2.0) {
        return outline.push(point);
    }
    if depth(Some(point)) > DEEP * length {
        // A corner, or the end of a slot, is where the surface lies farthest from the chord.
        let deepest = surface(golden_search(|lean| depth(surface(lean)), (-1.55, 1.55), 14));
        point = deepest.filter(|_| depth(deepest) > depth(Some(point))).unwrap_or(point);
    }
    follow_metal(scanner, face, (from, point), splits - 1, outline);
    outline.push(point);
    follow_metal(scanner, face, (point, to), splits - 1, outline);
}

/// Where a function with one peak in an interval is largest.
fn golden_search(
    function: impl Fn(f64) -> f64,
    (mut kept, mut dropped): (f64, f64),
    steps: usize,
) -> f64 {
    const SHORTER: f64 = 0.381_966;
    let mut best = kept + SHORTER * (dropped - kept);
    let mut height = function(best);
    for _ in 0..steps {
        let next = best + SHORTER * (dropped - best);
        match function(next) {
            higher if higher > height => (kept, best, height) = (best, next, higher),
            _ => (kept, dropped) = (next, kept),
        }
    }
    best
}
