//! The static fields around a cross section, by the method of moments.
//!
//! Near an edge both fields are static, and follow from one potential φ that is constant on each
//! conductor: E = −∇φ, and H = ∇ × (φ·t) with t along the edge. At a wedge of outer angle α, φ
//! grows as r^(π/α) (Meixner, 1972). Solving for the section as it is covers the rest as well:
//! plates and rounded edges that are thinner than a cell, and the two sides of a slot.

use std::f64::consts::{PI, TAU};

use glam::DVec2;
use nalgebra::{DMatrix, DVector};

use super::section::Section;
use super::strokes::{self, Stroke};
use crate::geometry::is_forward;

/// A panel is no longer than this share of its distance from a sharp corner.
const GRADING: f64 = 0.6;
/// The panel at a corner is this long, in cells, or an eighth of a narrower gap.
const FINEST: f64 = 0.04;
/// Conductors that come this near to the middle of a section, in cells, have a gap between them.
const NEAR: f64 = 1.0;
/// The potential of a charge is scaled to a mean square of 1 on a circle of this radius, in cells.
pub(super) const RING: f64 = 1.5;
const RING_POINTS: usize = 16;

/// The narrowest place between two conductors.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub conductors: [usize; 2],
    pub width: f64,
    /// The unit vector from one side to the other.
    pub across: DVec2,
    /// Whether its sides face each other for over half a cell.
    pub is_deep: bool,
}

/// The static field that rules near an edge: that of one volt across the gap if there is one, and
/// else that of a charge on the metal, whose potential is zero.
pub(crate) struct Statics {
    pub section: Section,
    pub gap: Option<Gap>,
    panels: Vec<Stroke>,
    /// The charge of each panel, and then a constant that is added to the potential.
    sources: DVector<f64>,
}

impl Statics {
    pub fn new(mut section: Section) -> Option<Self> {
        let gap = narrowest_gap(&section);
        section.ahead.take_if(|_| gap.is_some());
        let finest = gap.map_or(FINEST, |gap| FINEST.min(gap.width / 8.0));
        let (mut panels, mut wanted) = (Vec::new(), Vec::new());
        for (&stroke, &conductor) in section.strokes.iter().zip(&section.conductors) {
            divide(stroke, &section.corners, finest, &mut panels);
            wanted.resize(panels.len(), level(gap, conductor));
        }
        wanted.push(if gap.is_some() { 0.0 } else { -1.0 });
        let count = panels.len();
        let matrix = DMatrix::from_fn(count + 1, count + 1, |row, column| {
            match (panels.get(row), panels.get(column)) {
                // The small excess on the diagonal shares the charge between panels that coincide.
                (Some(own), Some(&other)) => {
                    panel_potential(other, own[0].midpoint(own[1]))
                        + if row == column { 1e-6 } else { 0.0 }
                }
                (None, None) => 0.0,
                _ => 1.0,
            }
        });
        let mut statics =
            Self { section, gap, panels, sources: matrix.lu().solve(&DVector::from(wanted))? };
        if gap.is_none() {
            let squares: f64 = ring(RING).map(|point| statics.at(point).powi(2)).sum();
            statics.sources /= (squares / RING_POINTS as f64).sqrt();
        }
        statics.sources.iter().all(|source| source.is_finite()).then_some(statics)
    }

    /// The potential at a point of the section.
    pub fn at(&self, point: DVec2) -> f64 {
        let shapes = self.panels.iter().map(|&panel| panel_potential(panel, point)).chain([1.0]);
        shapes.zip(&self.sources).map(|(shape, source)| shape * source).sum()
    }

    /// The potential of a conductor.
    pub fn on(&self, conductor: usize) -> f64 {
        level(self.gap, conductor)
    }

    /// About |∇φ|² at half a cell from the edge.
    pub fn strong_field(&self) -> f64 {
        if self.gap.is_some() { (2.0 / PI).powi(2) } else { 1.0 }
    }

    /// The mean of |∇φ|² under the [`window`]. By Green's theorem its integral
    /// is that of χ·φ over the charges, plus ½∫φ²·∇²χ.
    pub fn mean_energy(&self) -> f64 {
        const RINGS: usize = 8;
        let on_charge = |(panel, charge): (&Stroke, &f64)| {
            let middle = panel[0].midpoint(panel[1]);
            let mean = (window(panel[0].length())
                + 4.0 * window(middle.length())
                + window(panel[1].length()))
                / 6.0;
            mean * charge * self.on(self.section.nearest_conductor(middle).0)
        };
        // With s = r²/R², ∇²χ·dA is 8π·(2s − 1)·ds, whose integral is zero.
        let on_ring = |n: usize| {
            let s = (n as f64 + 0.5) / RINGS as f64;
            let squares = ring(REACH * s.sqrt()).map(|point| self.at(point).powi(2));
            4.0 * PI * (2.0 * s - 1.0) * squares.sum::<f64>() / (RINGS * RING_POINTS) as f64
        };
        let energy = self.panels.iter().zip(&self.sources).map(on_charge).sum::<f64>()
            + (0..RINGS).map(on_ring).sum::<f64>();
        energy / (PI * REACH * REACH / 3.0)
    }
}

fn level(gap: Option<Gap>, conductor: usize) -> f64 {
    gap.map_or(0.0, |gap| if gap.conductors[1] == conductor { 0.5 } else { -0.5 })
}

/// How far from an edge the grid is corrected, in cells.
pub(super) const REACH: f64 = 2.5;

/// χ: a weight that falls smoothly to zero at the [`REACH`].
pub(super) fn window(distance: f64) -> f64 {
    (1.0 - (distance / REACH).powi(2)).max(0.0).powi(2)
}

fn ring(radius: f64) -> impl Iterator<Item = DVec2> {
    (0..RING_POINTS)
        .map(move |n| radius * DVec2::from_angle(TAU * (n as f64 + 0.5) / RING_POINTS as f64))
}

fn narrowest_gap(section: &Section) -> Option<Gap> {
    let all = section.strokes.iter().copied().zip(section.conductors.iter().copied());
    let corners = section.corners.iter().filter(|corner| corner.length() < NEAR);
    let gaps = corners.flat_map(|&corner| {
        let own = section.nearest_conductor(corner).0;
        all.clone().filter(move |other| other.1 != own).map(move |(stroke, other)| {
            let (across, width) =
                (strokes::nearest(stroke, corner) - corner).normalize_and_length();
            let is_walled = |depth: f64| {
                let point = corner + across * width / 2.0 + depth * width.max(1.0) * across.perp();
                let is_near = |conductor| {
                    section.strokes.iter().zip(&section.conductors).any(|it| {
                        *it.1 == conductor && strokes::distance(*it.0, point) < 0.6 * width
                    })
                };
                is_near(own) && is_near(other)
            };
            // The section of a slot is about its middle, which allows it twice the width.
            let is_narrow = width < NEAR || (corner + across * width / 2.0).length() < NEAR / 2.0;
            is_narrow.then(|| {
                let is_in_order = is_forward(section.lift(across));
                let conductors = if is_in_order { [own, other] } else { [other, own] };
                Gap { across, is_deep: is_walled(0.55) || is_walled(-0.55), conductors, width }
            })
        })
    });
    gaps.flatten().min_by(|a, b| a.width.total_cmp(&b.width))
}

/// Halves a stroke until its panels are fine enough for the `corners`.
fn divide(stroke @ [from, to]: Stroke, corners: &[DVec2], finest: f64, panels: &mut Vec<Stroke>) {
    let middle = from.midpoint(to);
    // Corners far from the middle of the section matter less.
    let allowed = |corner: &DVec2| {
        (GRADING * corner.distance(middle)).max(finest * (1.0 + corner.length_squared()))
    };
    if from.distance(to)
        <= corners.iter().map(allowed).fold(GRADING * middle.length().max(1.0), f64::min)
    {
        return panels.push(stroke);
    }
    divide([from, middle], corners, finest, panels);
    divide([middle, to], corners, finest, panels);
}

/// The potential −ln(r)/2π of a unit charge that is spread evenly over a panel.
fn panel_potential([from, to]: Stroke, point: DVec2) -> f64 {
    let (a, b, square) = (from - point, to - point, from.distance_squared(to));
    let middle = a.midpoint(b).length_squared();
    if middle > 9.0 * square {
        return -middle.ln() / (2.0 * TAU);
    }
    let log = |end: DVec2| end.dot(b - a) * end.length_squared().max(1e-300).ln() / 2.0;
    let area = a.perp_dot(b);
    -((log(b) - log(a) + area * area.atan2(a.dot(b))) / square - 1.0) / TAU
}
