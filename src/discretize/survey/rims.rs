//! The straight edges of the object that run along planes of the grid.

use glam::DVec3;
use rayon::prelude::*;

use super::flats::PARALLEL;
use super::{ON_SURFACE, Survey};
use crate::geometry::{Crease, Facets, Spans, Triangle};
use crate::grid::TOLERANCE;

/// How far to either side of a crease metal is looked for, in the survey's unit.
const ASIDE: f64 = 0.25;
/// A rim that is shorter than this is ruled by its corners.
const SHORTEST: f64 = 8.0;

/// All of the rim of thin metal that lies in one plane.
#[derive(Clone, Copy)]
pub(crate) struct Rim {
    /// In metres along the plane's normal.
    pub level: f64,
    /// 1 if the metal lies below the plane, and −1 if above.
    pub outward: f64,
    length: f64,
}

/// The rims across the unit vector `normal`, the longest first.
pub(crate) fn rims_across(survey: &Survey, normal: DVec3) -> Vec<Rim> {
    let rim = |&Crease { ends: [from, to], .. }: &Crease| {
        let along = (to - from).normalize();
        let thickness = |side: f64| {
            let place = from.lerp(to, 0.45) / survey.unit + side * ASIDE * normal;
            let spans = survey.scanner.scan_metal(place, normal.cross(along));
            spans.iter().find(|span| span.0 < ASIDE && span.1 > -ASIDE).map(|span| span.1 - span.0)
        };
        let outward =
            match (along.dot(normal).abs() < PARALLEL).then(|| [-1.0, 1.0].map(thickness))? {
                [Some(..1.0), None] => 1.0,
                [None, Some(..1.0)] => -1.0,
                _ => return None,
            };
        Some((Rim { level: from.dot(normal), outward, length: 0.0 }, [from, to]))
    };
    let mut pieces: Vec<(Rim, [DVec3; 2])> =
        survey.creases.par_iter().flatten().filter_map(rim).collect();
    pieces.sort_by(|a, b| a.0.level.total_cmp(&b.0.level));
    let planes = pieces.chunk_by(|a, b| b.0.level - a.0.level < ON_SURFACE * survey.unit);
    // A plate has two creases along its rim.
    let joined = |pieces: &[(Rim, [DVec3; 2])]| {
        let (rim, [from, to]) = pieces[0];
        let ends = pieces.iter().map(|piece| piece.1.map(|end| end.dot((to - from).normalize())));
        let covered: Spans = ends.map(|[a, b]| (a.min(b), a.max(b))).collect();
        Rim { length: covered.iter().map(|(from, to)| to - from).sum(), ..rim }
    };
    let mut rims: Vec<Rim> = planes.map(joined).collect();
    rims.retain(|rim| rim.length > SHORTEST * survey.unit);
    rims.sort_by(|a, b| b.length.total_cmp(&a.length));
    rims
}

/// Whether the object is made of whole cells: its corners lie on nodes, and its faces and edges along
/// the axes. `place` gives a position in cells.
pub(crate) fn fills_whole_cells(survey: &Survey, place: impl Fn(DVec3) -> DVec3) -> bool {
    let axes_apart = |a: DVec3, b: DVec3| {
        (place(a) - place(b)).abs().cmpgt(DVec3::splat(TOLERANCE / 2.0)).bitmask()
    };
    let is_node = |place: &DVec3| place.abs_diff_eq(place.round(), TOLERANCE / 2.0);
    let is_on_nodes = |Triangle(corners @ [a, b, c]): Triangle| {
        (axes_apart(a, b) | axes_apart(a, c)).count_ones() < 3
            && corners.map(&place).iter().all(is_node)
    };
    let is_whole = |(part, creases): (&Facets, &Vec<Crease>)| {
        let mut is_whole = !part.is_round
            && creases.iter().all(|it| axes_apart(it.ends[0], it.ends[1]).count_ones() < 2);
        if is_whole {
            part.visit(|_| true, |triangle| is_whole = is_whole && is_on_nodes(triangle));
        }
        is_whole
    };
    !survey.facets.has_coatings
        && survey.scanner.wires().next().is_none()
        && survey.facets.parts.iter().zip(&survey.creases).all(is_whole)
}
