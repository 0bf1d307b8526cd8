//! What lies in the open part of an edge or a face beside metal.

use glam::DVec3;

use super::bundle::LINES;
use super::mixing::{Blend, in_series_and_parallel, ranked};
use super::tally::{ROUNDING, Tally};
use crate::discretize::scan::Scanner;
use crate::grid::Component;
use crate::material::Field;

/// The medium in the open piece of an edge or a face that metal cuts.
///
/// Beside metal, E is normal to it and H tangential, and a coating follows it. So E meets in series
/// what lies along its edge, and H in parallel what lies across its face. An edge that lies in an interface meets
/// in parallel what lies across it, which may be a film.
pub(crate) fn beside_metal(
    scanner: &Scanner,
    component: Component,
    outline: &[DVec3],
    frequency: f64,
) -> Blend {
    /// The lines run this far to either side, in cells, to share out an interface that they lie in.
    const ASIDE: f64 = 0.0137;
    let mut tally = Tally::default();
    let mut follow = |from: DVec3, to: DVec3| {
        let length = from.distance(to);
        if length > ROUNDING {
            tally.follow(scanner, &scanner.scan(from, (to - from) / length), (0.0, length), 1.0);
        }
    };
    let [a, b, c] = [0, 1, 2].map(|turn| DVec3::AXES[(component.axis + turn) % 3]);
    if let [from, to] = *outline {
        for aside in [b + 0.9 * c, 0.9 * b - c].into_iter().flat_map(|aside| [aside, -aside]) {
            follow(from + ASIDE * aside, to + ASIDE * aside);
        }
    } else {
        for (n, (from, to)) in chords(outline, b, c).chain(chords(outline, c, b)).enumerate() {
            let aside = a * if (n + n / LINES).is_multiple_of(2) { ASIDE } else { -ASIDE };
            follow(from + aside, to + aside);
        }
    }
    let is_series = (tally.interfaces > 0) == (component.field == Field::E);
    let mut shares = tally.shares.normalized();
    if let [from, to] = *outline
        && tally.interfaces == 0
        && shares.0.len() > 1
    {
        let crossed = [(b, c), (c, b)].map(|(across, aside)| {
            let middle = from.midpoint(to) + ASIDE * aside;
            let mut tally = Tally::along(&scanner.grid, across.max_position(), from);
            tally.follow(scanner, &scanner.scan(middle, across), (-0.5, 0.5), 1.0);
            tally
        });
        let first = crossed.into_iter().find(|tally| tally.interfaces > 0);
        shares = first.map_or(shares, |tally| tally.shares.normalized());
    }
    let parts = ranked(&scanner.materials, &shares, component, frequency);
    Blend { medium: in_series_and_parallel(parts, is_series.into()), main: shares.largest() }
}

/// Evenly spaced chords of a polygon, along the unit vector `along`.
fn chords(polygon: &[DVec3], along: DVec3, across: DVec3) -> impl Iterator<Item = (DVec3, DVec3)> {
    let extremes = |values: &mut dyn Iterator<Item = DVec3>, direction: DVec3| {
        values.map(|point| (point, point)).reduce(|(low, high), (point, _)| {
            let low = if point.dot(direction) < low.dot(direction) { point } else { low };
            let high = if point.dot(direction) > high.dot(direction) { point } else { high };
            (low, high)
        })
    };
    let reach = extremes(&mut polygon.iter().copied(), across);
    (0..LINES).filter_map(move |n| {
        let level = reach?.0.lerp(reach?.1, (n as f64 + 0.5) / LINES as f64).dot(across);
        let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
        let mut crossings = sides.filter_map(|(p, q)| {
            let share = (level - p.dot(across)) / (*q - *p).dot(across);
            (0.0..=1.0).contains(&share).then(|| p.lerp(*q, share))
        });
        extremes(&mut crossings, along)
    })
}
