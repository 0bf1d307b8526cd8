//! The part of the grid that each station corrects.

use rustc_hash::FxHashMap;

use super::metric::Metric;
use super::statics::{REACH, Statics};
use super::stations::Station;
use crate::discretize::piece::Piece;
use crate::grid::{HalfNode, place_of};

/// How far from a lone edge the grid is corrected, in cells.
const EDGE_REACH: f64 = 2.0;

/// By station: the half nodes that lie within its reach, and nearer to it than to any other.
pub(super) fn share_out(stations: &[Statics], metric: Metric) -> Vec<Vec<HalfNode>> {
    let mut owners: FxHashMap<HalfNode, (f64, usize)> = FxHashMap::default();
    for (number, statics) in stations.iter().enumerate() {
        for (spot, distance) in within_reach(statics, metric) {
            let owner = owners.entry(spot).or_insert((distance, number));
            if distance < owner.0 {
                *owner = (distance, number);
            }
        }
    }
    let mut shares = vec![Vec::new(); stations.len()];
    owners.into_iter().for_each(|(spot, owner)| shares[owner.1].push(spot));
    shares.iter_mut().for_each(|share| share.sort_unstable());
    shares
}

/// The half nodes that a station may correct, each with its distance from the station's piece of
/// the edge.
fn within_reach(statics: &Statics, metric: Metric) -> impl Iterator<Item = (HalfNode, f64)> {
    let Station { place, tangent, reach, scale } = statics.section.station;
    let radius = scale * if statics.gap.is_some() { REACH } else { EDGE_REACH };
    let [low, high] =
        [-1.0, 1.0].map(|side| (2.0 * metric.place(place + side * (radius + scale / 2.0))).ceil());
    let [is, js, ks] = [0, 1, 2].map(|axis| (low[axis] as usize).max(2)..high[axis] as usize);
    let spots = is.flat_map(move |i| {
        js.clone().flat_map({
            let ks = ks.clone();
            move |j| ks.clone().map(move |k| [i, j, k])
        })
    });
    spots.filter_map(move |spot| {
        let offset = metric.point(place_of(spot) / 2.0) - place;
        let along = offset.dot(tangent);
        let beyond = along - along.clamp(reach.0, reach.1);
        let square = offset.length_squared() - along * along;
        let is_wanted = spot.iter().filter(|&half| half % 2 == 1).count() < 3;
        (is_wanted && beyond.abs() < scale / 2.0 && square < radius * radius)
            .then(|| (spot, square + (along + 1e-6).powi(2)))
    })
}

/// The edge or the face whose middle is `spot`.
pub(super) fn piece_at(spot: HalfNode) -> Option<Piece> {
    let (index, odd) = (spot.map(|half| half / 2), spot.map(|half| half % 2));
    match odd.iter().sum() {
        1 => Some(Piece::edge(odd.iter().position(|&it| it == 1)?, index)),
        2 => Some(Piece::face(odd.iter().position(|&it| it == 0)?, index)),
        _ => None,
    }
}
