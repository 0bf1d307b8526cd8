//! The open pieces of the faces that metal touches.
//!
//! The way round a face is broken by metal into open arcs. Arcs that can see each other bound the
//! same piece, and between its arcs a piece's outline follows the metal.

use glam::DVec3;
use smallvec::SmallVec;

use super::edges::{Contact, Edges};
use super::piece::{Outline, Piece, SLIVER, place_of};
use crate::discretize::scan::Scanner;

/// A chord is split where the metal strays from it by more than this, in cells.
const STRAIGHT: f64 = 0.03;
/// How often a chord may be split.
const SPLITS: usize = 3;

pub(super) struct CutFace {
    pub piece: Piece,
    pub area: f64,
    /// The pieces of edges around it, each with the sense in which the way round passes it.
    pub sides: SmallVec<[(Piece, f64); 4]>,
    pub outline: Option<Outline>,
}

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
pub(super) fn in_plane(scanner: &Scanner, edges: &Edges, i: usize) -> Vec<CutFace> {
    let mut faces = Vec::new();
    for index in
        edges.block.0[1].clone().flat_map(|j| edges.block.0[2].clone().map(move |k| [i, j, k]))
    {
        for axis in 0..3 {
            let face = Piece::face(axis, index);
            let contacts =
                face.sides().map(|(edge, _)| edges.contact(edge.component.axis, edge.index));
            if contacts != [Contact::Free; 4] && contacts != [Contact::Closed; 4] {
                faces.extend(pieces(scanner, edges, face));
            }
        }
    }
    faces
}

fn pieces(scanner: &Scanner, edges: &Edges, face: Piece) -> SmallVec<[CutFace; 2]> {
    let mut sides = way_round(edges, face);
    join_arcs(scanner, &mut sides);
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

/// Gives one label to arcs whose middles no metal lies between.
fn join_arcs(scanner: &Scanner, sides: &mut [OpenSide]) {
    let middle = |label: usize| {
        let arc = sides.iter().filter(|side| side.label == label);
        let weighted = arc.map(|side| (side.from.midpoint(side.to), side.from.distance(side.to)));
        // The longest side keeps the line of sight well clear of the metal at the arc's ends.
        weighted.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(point, _)| (label, point))
    };
    let arcs: SmallVec<[(usize, DVec3); 4]> = (0..sides.len()).filter_map(middle).collect();
    for (n, &(first, from)) in arcs.iter().enumerate() {
        for &(second, to) in &arcs[n + 1..] {
            if !scanner.scan_metal(from, to - from).iter().any(|span| span.1 > 0.0 && span.0 < 1.0)
            {
                relabel(sides, sides[second].label, sides[first].label);
            }
        }
    }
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
    if splits == 0 || length < 0.1 {
        return;
    }
    let (middle, outward) =
        (from.midpoint(to), (to - from).cross(DVec3::AXES[face.component.axis]) / length);
    let metal = scanner.scan_metal(middle, outward);
    let Some((surface, _)) = metal.iter().find(|span| span.1 >= 0.0) else { return };
    let (point, corner) = (middle + surface * outward, place_of(face.index));
    let within = point.clamp(corner, corner + 1.0);
    if within.distance(point) > SLIVER {
        return;
    }
    let further = if surface.abs() > STRAIGHT { splits - 1 } else { 0 };
    follow_metal(scanner, face, (from, within), further, outline);
    outline.push(within);
    follow_metal(scanner, face, (within, to), further, outline);
}
