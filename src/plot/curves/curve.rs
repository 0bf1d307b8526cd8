//! One curve, and the styles that tell several apart.

use super::style::Style;
use crate::plot::canvas::COLORS;

/// A curve hides another if this share of its points lie within this share of the y axis from it.
const HIDING: (f64, f64) = (0.3, 0.005);

pub(super) struct Curve {
    pub(super) label: String,
    /// In SI units, by rising x.
    pub(super) points: Vec<(f64, f64)>,
    /// The outline of the estimated error; empty if there is no estimate.
    pub(super) band: Vec<(f64, f64)>,
    pub(super) style: Style,
}

/// Each of the `kinds` is a curve's table, and what tells it from the others of that table.
///
/// Curves of one kind share a colour, and their tables differ in their layers. Where there is only one kind,
/// colours tell the tables apart, unless they `are_pair`: a fit and its measurement.
pub(super) fn assign_styles(
    curves: &mut [Curve],
    kinds: &[(usize, String)],
    are_pair: bool,
    span: f64,
) {
    let is_by_kind = are_pair || kinds.iter().any(|kind| kind.1 != kinds[0].1);
    let mut seen: Vec<&str> = Vec::new();
    for (number, (table, kind)) in kinds.iter().enumerate() {
        seen.extend(Some(kind.as_str()).filter(|kind| !seen.contains(kind)));
        let color =
            seen.iter().position(|other| other == kind).filter(|_| is_by_kind).unwrap_or(number);
        let (earlier, own) = curves.split_at_mut(number);
        let is_taken = |layer: usize| {
            let mut alike = earlier.iter().filter(|other| other.style.layer == layer);
            alike.any(|other| {
                other.style.color % COLORS.len() == color % COLORS.len()
                    || hides(&own[0], other, span)
            })
        };
        own[0].style =
            Style { color, layer: (*table..).find(|&layer| !is_taken(layer)).unwrap_or(0) };
    }
}

fn hides(upper: &Curve, lower: &Curve, span: f64) -> bool {
    let is_on = |&&(x, y): &&(f64, f64)| {
        let nearest = lower.points.get(lower.points.partition_point(|point| point.0 < x));
        nearest.is_some_and(|point| (point.1 - y).abs() < HIDING.1 * span)
    };
    let samples = upper.points.iter().step_by(upper.points.len() / 100 + 1);
    samples.clone().filter(is_on).count() as f64 > HIDING.0 * samples.count() as f64
}
