//! Thin edges that slope through the grid.
//!
//! The grid knows such an edge only by the last lines that hit it, and so falls short of it, by a
//! quarter of a cell for E and by over half a cell for H. Scaling cannot make that up without
//! disturbing the smooth fields, which pass a sheet as if it were not there. So the sheet is carried on
//! by a flange, too far, and the pieces that the flange has split are then bridged again, from the
//! outside in. A bridge is felt only by a field that differs between the two sides. It draws the rim
//! back smoothly, and for E and for H by different amounts.

use glam::{DVec2, DVec3};

use super::metric::Metric;
use super::reach::piece_at;
use super::section::Section;
use super::stations::Station;
use crate::discretize::conformal::complex::{CellComplex, CutEdge, UNFELT};
use crate::discretize::scan::Scanner;
use crate::geometry::Shape;
use crate::grid::HalfNode;
use crate::material::Field;

/// The two halves of a split edge or face near a rim, and their bridge.
pub(super) struct Bridge {
    pub station: usize,
    number: usize,
    halves: [usize; 2],
    /// The shares of the halves while they are apart.
    plain: [f64; 2],
    /// How far beyond the true rim it lies, in cells.
    beyond: f64,
}

/// The flanges of all stations, as one sheet. Each is joined to that of the next of its `neighbours`.
pub(super) fn flanges(
    scanner: &Scanner,
    sections: &[&Section],
    neighbours: &[Vec<(usize, f64)>],
    position: impl Fn(DVec3) -> DVec3,
) -> Option<Shape> {
    let rib = |section: &Section, along: f64| {
        let ([tip, rim], tangent) = (section.ahead?, section.station.tangent);
        let ends = [tip - 0.03 * (rim - tip).normalize(), rim];
        Some(ends.map(|point| position(section.point(point) + along * tangent)))
    };
    let mut quads = Vec::new();
    for (number, (section, around)) in sections.iter().zip(neighbours).enumerate() {
        let Some(own) = rib(section, 0.0) else { continue };
        let Station { place, tangent, reach, scale } = section.station;
        for (side, end) in [(-1.0, reach.0), (1.0, reach.1)] {
            let ahead = |&other: &usize| {
                side * (sections[other].station.place - place).dot(tangent) / scale
            };
            let is_next = |other: &usize| {
                let outward = |it: &Section| {
                    it.ahead.map_or(DVec3::ZERO, |[tip, rim]| it.lift(rim - tip).normalize())
                };
                (0.1..2.0).contains(&ahead(other))
                    && section.project(sections[*other].station.place).length() < 0.4
                    && outward(section).dot(outward(sections[*other])) > 0.7
            };
            let following = around.iter().map(|other| other.0).filter(is_next);
            let next = following.min_by(|a, b| ahead(a).total_cmp(&ahead(b)));
            let far = next.map_or(rib(section, end), |next| {
                rib(sections[next], 0.0).filter(|_| next != number)
            });
            quads.extend(far.into_iter().flat_map(|far| along_metal(scanner, own, far)));
        }
    }
    Shape::of_quads(&quads).ok()
}

/// The flange between two ribs, as far as there is metal behind it. It must not close a notch or a gap in the rim.
fn along_metal(scanner: &Scanner, own: [DVec3; 2], far: [DVec3; 2]) -> Vec<[DVec3; 4]> {
    const SLICES: usize = 8;
    let rib = |place: f64| [0, 1].map(|end| own[end].lerp(far[end], place / SLICES as f64));
    let is_backed = |slice: usize| {
        let [tip, rim] = rib(slice as f64 + 0.5);
        let outward = (rim - tip).normalize();
        let cell = scanner.grid.cell_at(scanner.grid.place(tip)).max_element();
        let normal = outward.cross(far[0] - own[0]).normalize_or_zero();
        normal == DVec3::ZERO
            || [0.0, 0.3].into_iter().any(|depth| {
                let metal = scanner.metal_along(tip - depth * cell * outward, normal);
                metal.iter().any(|(from, to)| from < cell / 2.0 && to > -cell / 2.0)
            })
    };
    let slices = Vec::from_iter((0..SLICES).filter(|&slice| is_backed(slice)));
    let quad = |run: &[usize]| {
        let [a, b] = [run[0], run[run.len() - 1] + 1].map(|place| rib(place as f64));
        [a[0], a[1], b[1], b[0]]
    };
    slices.chunk_by(|a, b| a + 1 == *b).map(quad).collect()
}

/// Bridges the split pieces of `field` among the `spots` of a station.
pub(super) fn add_bridges(
    field: Field,
    complex: &mut CellComplex,
    metric: Metric,
    station: usize,
    section: &Section,
    spots: &[HalfNode],
) -> Vec<Bridge> {
    let Some([tip, rim]) = section.ahead else { return Vec::new() };
    let outward = (rim - tip).normalize();
    let mut bridges = Vec::new();
    let pieces = spots.iter().filter_map(|&spot| piece_at(spot));
    for whole in pieces.filter(|piece| piece.component.field == field) {
        let parts: Vec<usize> = complex.pieces(whole).collect();
        let Ok(mut halves) = <[usize; 2]>::try_from(parts) else { continue };
        let sides = halves.iter().flat_map(|&half| &complex.sides[half]);
        let edges: Vec<&CutEdge> = match field {
            Field::E => halves.iter().map(|&half| &complex.edges[half]).collect(),
            Field::H => sides.map(|&side| &complex.edges[side]).collect(),
        };
        let crossings = edges
            .iter()
            .flat_map(|edge| (0..2).filter(|&end| edge.is_on_metal(end)).map(|end| edge.ends[end]));
        let points: Vec<DVec2> =
            crossings.map(|end| section.project(metric.point(end)) - tip).collect();
        let beyond = points.iter().sum::<DVec2>().dot(outward) / points.len() as f64;
        let is_one_wall = points.len() == 2 * (1 + field as usize)
            && points.iter().all(|point| point.perp_dot(outward).abs() < 0.5);
        if is_one_wall
            && beyond > DEEPEST - RAMP / 2.0
            && halves.iter().all(|&half| !complex.is_wire(field, half))
        {
            if field == Field::E && complex.edges[halves[0]].is_on_metal(0) {
                halves.reverse();
            }
            let plain = halves.map(|half| complex.share(field, half));
            let number = complex.add_bridge(field, halves);
            bridges.push(Bridge { station, number, halves, plain, beyond });
        }
    }
    bridges
}

/// The rim is drawn back no farther than this, in cells from the true one.
pub(super) const DEEPEST: f64 = -0.15;
/// The longest that the bridge of an edge may be, in cells. A longer one would need far larger faces
/// around it to be stable.
const STRONGEST: f64 = 0.5;
/// The width over which bridges go from unfelt to strong, in cells.
const RAMP: f64 = 1.0;

impl Bridge {
    /// Sets the bridge for a rim that lies `rim` beyond the true one.
    ///
    /// It adds b·[[1, −1], [−1, 1]] to the matrix of the halves' lengths or areas. For an edge that is
    /// a piece of length b. For a face it comes to the areas that are set here.
    pub fn set(&self, field: Field, complex: &mut CellComplex, rim: f64) {
        let rim = rim.max(DEEPEST);
        let way = ((self.beyond - rim) / RAMP + 0.5).clamp(0.0, 1.0);
        let strength = way * way / (1.05 - way);
        if field == Field::E {
            return *complex.share_mut(field, self.number) = strength.min(STRONGEST);
        }
        let [a, b] = self.plain;
        let determinant = a * b + strength * (a + b);
        for (number, divisor) in [(self.halves[0], b), (self.halves[1], a), (self.number, strength)]
        {
            *complex.share_mut(field, number) = (determinant / divisor).min(UNFELT);
        }
    }
}
