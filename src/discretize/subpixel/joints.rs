//! Where a resistive sheet meets metal, or another sheet, in its own plane.
//!
//! The current goes on across such a joint, so the sheet has no rim there and gathers no charge. The cube of an edge near
//! it is cut into strips along the edge. The sheets along a strip conduct in series, and the strips in parallel.
//!
//! A sheet conducts in the nearest plane of nodes, while metal stays where it is. If that is between two planes, the
//! sheet also fills the stubs that lead from its last nodes to the metal.

use glam::DVec3;

use super::mixing::Blend;
use super::tally::{Shares, Tally};
use crate::discretize::scan::{MaterialId, Scanner, Segment};
use crate::geometry::Spans;
use crate::grid::{Component, Medium, TOLERANCE, Value, place_of};
use crate::material::{Field, Response};

/// The strips across a cube. They place a rim that runs along the edge to within a sixteenth of a cell.
const STRIPS: usize = 8;
/// How far from a joint, in cells, the middle of an edge may be and yet be corrected for a rim: the two cells that the rule
/// for sharp metal reaches, and half the edge.
const NEAR: f64 = 2.5;
/// A line crosses a sheet if it is in it for less than this many cells. That is five times the thickness of its layer.
const LAYER: f64 = 0.1;

/// The medium of an edge, or of the piece of it with this `outline`, if it carries the current of a resistive sheet towards a joint.
///
/// The grid takes the piece as `share` of a cell long. That may correct its capacitance, but its resistance is that of its true length.
pub(crate) fn near_joint(
    scanner: &Scanner,
    (component, index): Value,
    outline: Option<&[DVec3]>,
    share: f64,
) -> Option<Blend> {
    let node = place_of(index);
    let [from, to] = match (component.field, outline) {
        (Field::E, Some(&[from, to])) => [from, to],
        (Field::E, None) => [node, node + DVec3::AXES[component.axis]],
        _ => return None,
    };
    let (middle, half) = (from.midpoint(to), from.distance(to) / 2.0);
    if !scanner.is_near_resistive_sheet(middle) {
        return None;
    }
    let edge = Edge { scanner, component, middle, half };
    let [u, v] = [1, 2].map(|turn| (component.axis + turn) % 3);
    let (around, conductance) = [[u, v], [v, u]]
        .into_iter()
        .find_map(|[normal, side]| edge.in_sheets(normal, side))
        .or_else(|| edge.as_stub([from, to], [u, v]))?;
    let mut response =
        Response::sum(around.0.iter().map(|&(it, part)| (scanner.response(it, component), part)));
    response.conduction += conductance * share;
    Some(Blend { medium: Medium([response].into_iter().collect()), main: around.largest() })
}

/// The open piece of an edge.
#[derive(Clone, Copy)]
struct Edge<'a> {
    scanner: &'a Scanner,
    component: Component,
    middle: DVec3,
    /// Half its length, in cells.
    half: f64,
}

/// What one strip of the cube holds.
struct Strip {
    /// What lies above and beneath the sheets.
    around: Shares,
    /// What the sheets add to the conduction of the strip. It is 0 if they have a gap.
    conduction: f64,
    is_near_joint: bool,
}

impl Edge<'_> {
    /// If it runs towards a joint in sheets with this `normal`: what lies around them, and their conduction over their length.
    /// The strips lie side by side along the axis `side`. Those in metal are left out, as metal is from every cube.
    fn in_sheets(self, normal: usize, side: usize) -> Option<(Shares, f64)> {
        let Self { scanner, component: Component { axis, .. }, middle, half } = self;
        let offsets = (0..STRIPS).map(|n| (n as f64 + 0.5) / STRIPS as f64 - 0.5);
        let centre = [0.0, -half, half].into_iter().find_map(|along| {
            let mut starts = offsets.clone().map(|offset| offset * DVec3::AXES[side]);
            let level = starts.find_map(|start| {
                level_near(scanner, middle + start + along * DVec3::AXES[axis], normal)
            });
            Some(with_level(middle, normal, level?))
        })?;
        let skew = scanner.grid.lines[side].skew_at(middle[side]);
        let (mut around, mut conduction, mut whole) = (Shares::default(), 0.0, 0.0);
        let mut is_near_joint = false;
        for offset in offsets {
            let Some(strip) = self.strip(centre + offset * DVec3::AXES[side], normal) else {
                continue;
            };
            let width = 1.0 + skew * offset.signum();
            strip.around.0.iter().for_each(|&(material, part)| around.add(material, width * part));
            conduction += width * strip.conduction;
            whole += width;
            is_near_joint |= strip.is_near_joint && strip.conduction > 0.0;
        }
        let length = Conductors::along(scanner, centre, axis).length_clear_of_metal(half);
        (is_near_joint && length > 0.0).then(|| (around.normalized(), conduction / whole / length))
    }

    /// The strip through `place`, which is in the plane of the sheets, unless it is all metal.
    fn strip(self, place: DVec3, normal: usize) -> Option<Strip> {
        let Self { scanner, component, half, .. } = self;
        let conductors = Conductors::along(scanner, place, component.axis);
        let open = Some(conductors.length_clear_of_metal(half)).filter(|&open| open > 0.0)?;
        let (mut length, mut resistance, mut in_sheet) = (0.0, 0.0, 0.0);
        for sheet in conductors.sheets.iter().filter(|it| it.to > -half && it.from < half) {
            let (from, to) = (sheet.from.max(-half), sheet.to.min(half));
            length += to - from;
            resistance += (to - from) / scanner.response(sheet.material, component).conduction;
            in_sheet = from.midpoint(to);
        }
        let crossing =
            with_level(place, normal, self.middle[normal]) + in_sheet * DVec3::AXES[component.axis];
        let mut tally = Tally::along(&scanner.grid, normal, crossing);
        tally.follow(scanner, &scanner.scan(crossing, DVec3::AXES[normal]), (-0.5, 0.5), 1.0);
        let (layers, around): (Vec<_>, _) =
            tally.shares.0.into_iter().partition(|share| scanner.is_resistive(share.0));
        let thickness: f64 = layers.iter().map(|share| share.1).sum();
        let is_whole = length > 0.0 && length > open - TOLERANCE;
        Some(Strip {
            around: Shares(around.into()).normalized(),
            conduction: if is_whole { thickness * length / resistance } else { 0.0 },
            is_near_joint: conductors.joints().any(|joint| joint.0.abs() < NEAR),
        })
    }

    /// If it leads from a node to metal that meets a sheet within a cell, along one of the two axes `across` it: what
    /// lies around it, and the conduction of that sheet's layer.
    fn as_stub(self, ends: [DVec3; 2], across: [usize; 2]) -> Option<(Shares, f64)> {
        let Self { scanner, component, middle, half } = self;
        let node = ends.into_iter().find(|end| half < 0.5 && end[component.axis].fract() == 0.0)?;
        let leads_to = |side: usize, offset: f64| {
            let level = level_near(scanner, node + offset * DVec3::AXES[side], component.axis)?;
            let is_ahead = (level - node[component.axis]) * (middle - node)[component.axis] > 0.0;
            let conductors =
                Conductors::along(scanner, with_level(node, component.axis, level), side);
            let joint = conductors.joints().find(|joint| joint.0.abs() <= 1.0);
            joint.filter(|_| is_ahead && conductors.metal.contains(0.0))
        };
        let offsets = [0.25, 0.5, 0.75, 1.0].into_iter().flat_map(|offset| [offset, -offset]);
        let (_, sheet) = across
            .into_iter()
            .find_map(|side| offsets.clone().find_map(|it| leads_to(side, it)))?;
        let mut tally = Tally::default();
        tally.follow(
            scanner,
            &scanner.scan(middle, DVec3::AXES[component.axis]),
            (-half, half),
            1.0,
        );
        Some((
            tally.shares.normalized(),
            scanner.response(sheet, component).conduction / (2.0 * half),
        ))
    }
}

/// What conducts along a line in the plane of a sheet, by the cells from a place on it.
struct Conductors {
    sheets: Vec<Segment>,
    metal: Spans,
}

impl Conductors {
    fn along(scanner: &Scanner, place: DVec3, axis: usize) -> Self {
        Self {
            sheets: scanner.scan_resistive(place, DVec3::AXES[axis]).collect(),
            metal: scanner.scan_metal(place, DVec3::AXES[axis]),
        }
    }

    /// From −`half` to `half`.
    fn length_clear_of_metal(&self, half: f64) -> f64 {
        self.metal.gaps(-half, half).map(|(from, to)| to - from).sum()
    }

    /// Each place at which a sheet ends on metal or on another sheet, with its material.
    fn joints(&self) -> impl Iterator<Item = (f64, MaterialId)> {
        let ends = self.sheets.iter().flat_map(|it| [it.from, it.to].map(|end| (end, it.material)));
        ends.filter(|&(end, own)| {
            let others =
                self.sheets.iter().filter(|it| it.material != own).map(|it| (it.from, it.to));
            others
                .chain(self.metal.iter())
                .any(|(from, to)| from - TOLERANCE < end && end < to + TOLERANCE)
        })
    }
}

/// The place along `normal` of a sheet that lies across that axis, within half a cell of `place`.
fn level_near(scanner: &Scanner, place: DVec3, normal: usize) -> Option<f64> {
    let mut sheets = scanner.scan_resistive(place, DVec3::AXES[normal]);
    let is_within = |it: &Segment| it.to > -0.5 && it.from < 0.5 && it.to - it.from < LAYER;
    let layer = sheets.find(is_within)?;
    // Metal that lies on the sheet parts its layer in two.
    let top = sheets.find(|it| it.to - layer.from < LAYER).unwrap_or(layer).to;
    let lines = &scanner.grid.lines[normal];
    let [low, high] = [layer.from, top].map(|end| lines.position(place[normal] + end));
    Some(lines.place(low.midpoint(high)))
}

fn with_level(mut place: DVec3, normal: usize, level: f64) -> DVec3 {
    place[normal] = level;
    place
}
