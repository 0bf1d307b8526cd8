//! The cross section of the metal at a station.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::metric::Metric;
use super::stations::{SHARP, Station};
use super::strokes::{self, CLOSE, Stroke};
use crate::discretize::scan::Scanner;
use crate::geometry::{Bounds, Faceted, Spans};
use crate::grid::{MirrorPlanes, TOLERANCE};

/// The radius within which a section is drawn, in cells.
const WINDOW: f64 = 4.5;
/// The most by which a thin edge is carried on, in cells.
const FARTHEST: f64 = 0.6;

/// Rims that face each other across less than this many cells share one section.
const WIDEST_SLOT: f64 = 1.8;
/// An edge is thin if the cosine of its half angle is above this.
const THIN: f64 = 0.93;
/// The slope by which a flange leans out of the plane of its edge.
const LEAN: f64 = 0.08;
/// A section of more strokes than this is a thicket, and has no edge to speak of.
const MOST_STROKES: usize = 150;
/// A stroke lies on the true surface if it is this near, in cells.
const ON_SURFACE: f64 = 0.03;

/// The metal, as cross sections are taken from it.
pub(super) struct Metal<'a> {
    pub scanner: &'a Scanner,
    pub facets: &'a Faceted,
    pub metric: Metric<'a>,
    pub mirrors: MirrorPlanes,
}

/// The outline of the metal in the plane across an edge, about the middle of its sharp corners.
pub(crate) struct Section {
    pub station: Station,
    pub(super) axes: [DVec3; 2],
    /// Half the curvature of the edge, towards its centre.
    pub(super) bend: DVec2,
    pub strokes: Vec<Stroke>,
    /// By stroke: a number that all strokes of one conductor share.
    pub conductors: Vec<usize>,
    /// The corners at which the field is singular.
    pub corners: Vec<DVec2>,
    /// If the edge is thin: the unit vector along which it points.
    pub outward: Option<DVec2>,
    /// If it needs a flange too: the way on from its tip, as far as that is well clear of other metal.
    pub ahead: Option<Stroke>,
}

impl Section {
    /// The section at `station`, if the metal really is sharp there.
    pub(super) fn new(metal: &Metal, station: Station) -> Option<Self> {
        let axes = station.tangent.any_orthonormal_pair().into();
        let mut section = Self {
            station,
            axes,
            bend: DVec2::ZERO,
            strokes: Vec::new(),
            conductors: Vec::new(),
            corners: Vec::new(),
            outward: None,
            ahead: None,
        };
        let candidates = Some(section.slice(metal)).filter(|all| all.len() <= MOST_STROKES)?;
        let pieces = strokes::cut_at_crossings(&candidates).into_iter();
        section.strokes = pieces.filter(|&stroke| section.is_on_surface(metal, stroke)).collect();

        let corners = section.sharp_corners(metal);
        section.conductors = connected(&section.strokes);
        let (own, _) = centroid(corners.iter().filter(|corner| corner.0.length() < 1.0))
            .filter(|it| it.1 > SHARP)?;
        let middle = section.facing_rim(own, &corners).map_or(own, |other| own.midpoint(other));
        section.station.place = section.point(middle);
        section.strokes.as_flattened_mut().iter_mut().for_each(|point| *point -= middle);
        let sharp = corners.iter().filter(|corner| corner.1 > SHARP);
        section.corners = sharp.map(|corner| corner.0 - middle).collect();
        section.join_through_metal(metal);
        section.outward = section.thin_direction();
        section.ahead = section.outward.and_then(|outward| section.way_ahead(metal, outward));
        // Cut cells follow a blunt edge that is rounded.
        let has_corner = section.corners.iter().any(|corner| corner.length() < 1.0);
        (has_corner || section.outward.is_some()).then_some(section)
    }

    /// The rim of other thin metal that faces the `own` one across a slot, among those `corners` that are not near the station.
    fn facing_rim(&self, own: DVec2, corners: &[(DVec2, f64)]) -> Option<DVec2> {
        let conductor = self.nearest_conductor(own).0;
        let others = corners.iter().filter(|corner| {
            corner.0.length() >= 1.0
                && corner.0.distance(own) < WIDEST_SLOT
                && self.nearest_conductor(corner.0).0 != conductor
        });
        let (other, turning) = centroid(others)?;
        let onward = (other - own).normalize();
        let goes_on = |point: DVec2| self.nearest_conductor(point).1 < 0.25;
        (turning > 0.75 * PI && goes_on(own - onward) && goes_on(other + onward)).then_some(other)
    }

    /// The metal of a thin edge leaves a circle around it in nearly one direction.
    fn thin_direction(&self) -> Option<DVec2> {
        let near = self.strokes.iter().filter_map(|&stroke| strokes::clipped(stroke, 1.5));
        let exits: Vec<DVec2> =
            near.flatten().filter(|end| end.length() > 1.499).map(DVec2::normalize).collect();
        let outward = -exits.iter().sum::<DVec2>().try_normalize()?;
        exits.iter().all(|exit| exit.dot(outward) < -THIN).then_some(outward)
    }

    /// Makes one conductor of the two outlines of a hollow wall.
    fn join_through_metal(&mut self, metal: &Metal) {
        for (corner, number) in ndarray::indices((self.corners.len(), self.strokes.len())) {
            let (corner, stroke) = (self.corners[corner], self.strokes[number]);
            let (own, other) = (self.nearest_conductor(corner).0, self.conductors[number]);
            if own == other {
                continue;
            }
            let (direction, way) =
                (strokes::nearest(stroke, corner) - corner).normalize_and_length();
            let spans = self.scan(metal, corner, direction);
            if spans.iter().any(|(from, to)| from < 0.2 * way && to > 0.8 * way) {
                self.conductors.iter_mut().filter(|it| **it == other).for_each(|it| *it = own);
            }
        }
    }

    fn way_ahead(&self, metal: &Metal, outward: DVec2) -> Option<Stroke> {
        let spans = self.scan(metal, DVec2::ZERO, outward);
        let own = spans.iter().find(|span| span.0 < ON_SURFACE && span.1 > -ON_SURFACE);
        let tip = own.map_or(0.0, |span| span.1);
        let next = spans.iter().find(|span| span.0 > tip + ON_SURFACE);
        let next = next.map_or(f64::INFINITY, |span| span.0);
        let (metric, normal) = (metal.metric, self.lift(outward.perp()));
        let place = metric.place(self.point(tip * outward));
        // A bridge would stand in the way of the current into a resistive sheet that goes on from the rim.
        let onward = metric.place(self.point((tip + ON_SURFACE) * outward));
        if metal.scanner.scan_resistive(onward, normal).any(|it| it.from < 0.5 && it.to > -0.5) {
            return None;
        }
        let cell = metric.cell_at(place) / self.station.scale;
        let room = ((next - tip - 1.0) / 2.0).min(FARTHEST / (self.lift(outward) / cell).length());
        let to_plane =
            (metric.point(place.round()) - metric.point(place)).dot(normal) / self.station.scale;
        let to_nodes = |direction: DVec2| {
            let direction = self.lift(direction);
            let axis = direction.abs().max_position();
            let way = (-place[axis] * direction[axis].signum() + 2.0 * TOLERANCE).rem_euclid(1.0);
            (direction[axis].abs() > 1.0 - 1e-6 && way > 3.0 * TOLERANCE).then(|| way * cell[axis])
        };
        // An edge in a mirror plane points along it, however the facets of its two sides differ.
        let axis = normal.abs().max_position();
        let is_in_mirror = metal.mirrors.middles[axis]
            .is_some_and(|plane| (plane as f64 / 2.0 - place[axis]).abs() < 0.1);
        let is_upright = normal[axis].abs() > if is_in_mirror { THIN } else { 1.0 - 1e-6 };
        let across = self.scan(metal, (tip - 0.5) * outward, outward.perp());
        let ahead =
            match across.iter().find(|span| is_upright && span.0 <= to_plane && to_plane <= span.1)
            {
                // A sheet in a plane of nodes has edges and faces along it, and needs no flange. But the
                // thickness of a plate acts as about that much more width, which may take in the next nodes.
                Some((from, to)) => {
                    let way = to_nodes(outward).filter(|&way| way < 0.9 * (to - from));
                    [(0.0, to_plane), (way.map_or(0.0, |way| room.min(way + ON_SURFACE)), to_plane)]
                }
                None if is_upright => [(0.0, 0.0), (room, 0.0)],
                // A flange that held nodes could not be bridged, and so it leans a little.
                None => {
                    let side =
                        normal.dot(self.station.place + DVec3::new(1e-3, 2.1e-3, 3.3e-3)).signum();
                    [(0.0, 0.0), (room, room * LEAN * side)]
                }
            };
        (ahead[1].0 > 0.0 && tip < 1.0)
            .then(|| ahead.map(|(way, aside)| (tip + way) * outward + aside * outward.perp()))
    }

    /// Where `place` lies, as seen along the edge. Only close to the edge does the view follow its
    /// bend, since a field that is bent is not quite a static one.
    pub fn project(&self, place: DVec3) -> DVec2 {
        let offset = (place - self.station.place) / self.station.scale;
        let straight = DVec2::from(self.axes.map(|axis| axis.dot(offset)));
        straight
            - self.bend
                * offset.dot(self.station.tangent).powi(2)
                * (-4.0 * straight.length_squared()).exp()
    }

    /// Bends the edge so that it passes through `places`, as far as those lie along it.
    pub fn bend_through(&mut self, places: impl Iterator<Item = DVec3>) {
        let Station { place: own, tangent, scale, .. } = self.station;
        let offsets =
            places.map(|it| (self.project(it), ((it - own).dot(tangent) / scale).powi(2)));
        let ahead = offsets.filter(|&(aside, square)| aside.length() < 0.4 * square);
        let (moment, weight) =
            ahead.fold((DVec2::ZERO, 0.1), |sum, (aside, square)| (sum.0 + aside, sum.1 + square));
        self.bend = moment / weight;
    }

    /// A vector of the plane, in space.
    pub fn lift(&self, vector: DVec2) -> DVec3 {
        vector.x * self.axes[0] + vector.y * self.axes[1]
    }

    /// A point of the plane, in space.
    pub fn point(&self, point: DVec2) -> DVec3 {
        self.station.place + self.lift(point) * self.station.scale
    }

    /// The conductor that is nearest to `point`, and its distance.
    pub fn nearest_conductor(&self, point: DVec2) -> (usize, f64) {
        let distances = self.strokes.iter().map(|&stroke| strokes::distance(stroke, point));
        let all = self.conductors.iter().copied().zip(distances);
        all.min_by(|a, b| a.1.total_cmp(&b.1)).expect("a section has a corner")
    }

    /// Where all facets cross the plane.
    fn slice(
        &self,
        Metal { facets, metric: Metric { origin, unit, .. }, .. }: &Metal,
    ) -> Vec<Stroke> {
        let (middle, normal) = (origin + self.station.place * unit, self.station.tangent);
        let extent = (1.0 - normal * normal).max(DVec3::splat(1e-6)).map(f64::sqrt);
        let window = Bounds::around(middle, WINDOW * unit * self.station.scale * extent);
        let is_near = |bounds: Bounds| {
            bounds.meets(window)
                && (bounds.center() - middle).dot(normal).abs()
                    <= 0.501 * bounds.size().dot(normal.abs()) + 1e-6 * unit
        };
        let mut found = Vec::new();
        facets.tree.search(is_near, |number| {
            let mut own = Vec::new();
            facets.parts[number].visit(is_near, |triangle| {
                let ends = triangle.slice(middle, normal);
                own.extend(ends.map(|ends| ends.map(|end| self.project((end - origin) / unit))));
            });
            let simplified = strokes::simplified(&own).into_iter();
            found.extend(simplified.filter_map(|stroke| strokes::clipped(stroke, WINDOW)));
        });
        found
    }

    /// The metal along the line through `point` of the plane.
    fn scan(&self, Metal { scanner, metric, .. }: &Metal, point: DVec2, direction: DVec2) -> Spans {
        let step = self.lift(direction) * self.station.scale * metric.unit;
        scanner.metal_along(metric.position(self.point(point)), step)
    }

    fn is_on_surface(&self, metal: &Metal, [from, to]: Stroke) -> bool {
        let spans = self.scan(metal, from.midpoint(to), (to - from).perp().normalize());
        spans.iter().any(|span| span.0.abs().min(span.1.abs()) < ON_SURFACE)
    }

    /// Each corner that has more than a half turn of open space around it, and by how much.
    fn sharp_corners(&self, metal: &Metal) -> Vec<(DVec2, f64)> {
        let ends: Vec<Stroke> =
            self.strokes.iter().flat_map(|&[from, to]| [[from, to], [to, from]]).collect();
        let corner = |(number, &[point, _]): (usize, &Stroke)| {
            let is_here = |end: &&Stroke| end[0].distance(point) < CLOSE;
            if point.length() > WINDOW - 0.1 || ends[..number].iter().any(|end| is_here(&end)) {
                return None;
            }
            let mut angles: Vec<f64> =
                ends.iter().filter(is_here).map(|end| (end[1] - end[0]).to_angle()).collect();
            angles.sort_by(f64::total_cmp);
            angles.push(angles[0] + TAU);
            let widest =
                angles.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
            let turning = widest[1] - widest[0] - PI;
            let outward = DVec2::from_angle(widest[0].midpoint(widest[1]));
            // Across a narrow gap the other side may be very near, and so a short look is tried
            // too.
            let is_open = || {
                let spans = self.scan(metal, point, outward);
                !spans.contains(ON_SURFACE) || !spans.contains(CLOSE)
            };
            (turning > 0.01 && is_open()).then_some((point, turning))
        };
        ends.iter().enumerate().filter_map(corner).collect()
    }
}

/// For each stroke, the lowest number of any stroke that it is connected to.
fn connected(strokes: &[Stroke]) -> Vec<usize> {
    let mut labels: Vec<usize> = (0..strokes.len()).collect();
    for (a, b) in (0..strokes.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let (low, high) = (labels[a].min(labels[b]), labels[a].max(labels[b]));
        if low != high
            && strokes[a].iter().any(|p| strokes[b].iter().any(|q| p.distance(*q) < CLOSE))
        {
            labels.iter_mut().filter(|label| **label == high).for_each(|label| *label = low);
        }
    }
    labels
}

/// The middle of some `corners`, weighted by how far each turns, and how far they turn in all.
fn centroid<'a>(corners: impl Iterator<Item = &'a (DVec2, f64)>) -> Option<(DVec2, f64)> {
    let moments = corners.map(|&(point, turning)| (point * turning, turning));
    let (moment, turning) = moments.reduce(|a, b| (a.0 + b.0, a.1 + b.1))?;
    Some((moment / turning, turning))
}
