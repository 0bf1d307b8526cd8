//! The narrow features of the object: rods, strips and lumps, and holes and short slots.
//!
//! The grid holds a wide sheet or a long slot however thin it is. What it needs cells for is the second
//! smallest of a feature's three lengths. Only a local maximum of that width counts, so a tip or a corner
//! is no feature: it widens into whatever it belongs to.

use std::f64::consts::PI;
use std::fmt;

use glam::DVec3;
use rayon::prelude::*;

use super::{Passage, Survey};
use crate::discretize::scan::MaterialId;
use crate::geometry::{Crease, GOLDEN_ANGLE, Triangle};
use crate::support::units::{point, si, to_digits};

/// About how many faces, and how many creases, are looked at.
const SEEDS: usize = 500;
/// The directions in a plane along which a width is sought.
const DIRECTIONS: usize = 8;
/// How far to either side of a crease the search starts.
const ASIDE: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Feature {
    /// In metres.
    pub width: f64,
    pub place: DVec3,
    pub body: usize,
    pub is_opening: bool,
}

impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, measure) =
            if self.is_opening { ("an opening", "across") } else { ("a part", "wide") };
        let width = si(to_digits(self.width), "m");
        write!(f, "{kind} {width} {measure} at {}", point(self.place, self.width))
    }
}

/// A stretch of a line within one material, or between two stretches of it.
#[derive(Clone, Copy)]
struct Chord {
    middle: DVec3,
    direction: DVec3,
    length: f64,
}

/// A plane in which chords are drawn.
#[derive(Clone, Copy)]
struct Sounding<'a> {
    survey: &'a Survey,
    material: MaterialId,
    normal: DVec3,
    /// The first direction.
    along: DVec3,
}

/// The features that are narrower than `limit`, the narrowest first.
pub(crate) fn narrow_features(survey: &Survey, limit: f64) -> Vec<Feature> {
    let (facets, unit) = (&survey.facets, survey.unit);
    let on_faces = survey.picked(SEEDS, |part| {
        let mut seeds = Vec::new();
        let add = |it: Triangle| {
            if let Some(normal) = it.area().try_normalize() {
                let middle = it.0.iter().sum::<DVec3>() / (3.0 * unit);
                seeds.push((middle, normal, normal.any_orthonormal_vector()));
            }
        };
        facets.parts[part].visit(|_| true, add);
        seeds
    });
    let creases = survey.picked(SEEDS, |part| survey.creases[part].clone());
    let at_creases =
        creases.into_iter().flat_map(|Crease { ends: [from, to], normals, .. }| {
            let (middle, along) = (from.midpoint(to) / unit, (to - from).normalize());
            let sides =
                normals.into_iter().flat_map(|it| [it, -it]).filter(|it| it.is_normalized());
            sides.map(move |normal| (middle + ASIDE * normal.cross(along), normal, along))
        });
    let mut seeds: Vec<_> = on_faces.into_iter().map(|seed| (seed, false)).collect();
    seeds.extend(at_creases.map(|seed| (seed, true)));
    let found = seeds.into_par_iter().flat_map_iter(|((place, normal, along), is_at_crease)| {
        survey.layers(place, normal).flat_map(
            move |Passage { body, material, span: (from, to) }| {
                let sounding = Sounding { survey, material, normal, along };
                let inside = place + from.midpoint(to).clamp(-0.25, 0.25) * normal;
                let outside = inside - 2.0 * ASIDE * normal.cross(along);
                let opening = if is_at_crease { sounding.opening(outside) } else { None };
                let is_thin = to - from < limit / unit;
                let part = if is_thin { sounding.part(inside, limit / unit) } else { None };
                [(part, false), (opening, true)].into_iter().filter_map(
                    move |(chord, is_opening)| {
                        let (width, place) = (chord?.length * unit, chord?.middle * unit);
                        Some(Feature { width, place, body: body as usize, is_opening })
                    },
                )
            },
        )
    });
    let mut features: Vec<Feature> = found.filter(|feature| feature.width < limit).collect();
    features.sort_by(|a, b| a.width.total_cmp(&b.width));
    features
}

impl Sounding<'_> {
    /// The width of the part at `place`, where it has widened as far as it will, unless that is over `limit`.
    fn part(&self, place: DVec3, limit: f64) -> Option<Chord> {
        let mut best = self.across(place, 0.0)?;
        for _ in 0..200 {
            if best.length >= limit {
                return None;
            }
            let onward = self.normal.cross(best.direction) * best.length;
            let wider = |step: f64| self.across(best.middle + step * onward, 1.01 * best.length);
            match [1.0, -1.0, 0.0, 0.3, -0.3].into_iter().find_map(wider) {
                Some(wider) => best = wider,
                None => break,
            }
        }
        let views = [self.normal, best.direction, self.normal.cross(best.direction)];
        views.iter().all(|&view| self.is_slender(best, view)).then_some(best)
    }

    /// Whether the material around a chord covers little more than a strip of that width would, as seen along
    /// `view`. A chord is also short where it cuts a corner, or where a thin shell curves away from it.
    fn is_slender(&self, chord: Chord, view: DVec3) -> bool {
        const LINES: usize = 40;
        let (reach, (u, v)) = (3.0 * chord.length, view.any_orthonormal_pair());
        let is_covered = |&n: &usize| {
            let (sine, cosine) = (n as f64 * GOLDEN_ANGLE).sin_cos();
            let place = chord.middle
                + reach * ((n as f64 + 0.5) / LINES as f64).sqrt() * (cosine * u + sine * v);
            let spans = self.survey.spans(place, view, self.material);
            spans.iter().any(|(from, to)| from < reach / 2.0 && to > -reach / 2.0)
        };
        (0..LINES).filter(is_covered).count() < LINES * 3 / 10
    }

    /// The larger of the thickness at `place` and the shortest chord through the middle of that, if it is over `least`.
    fn across(&self, place: DVec3, least: f64) -> Option<Chord> {
        let thickness = self.chord(place, self.normal, true)?;
        let chords = self.directions().filter_map(|way| self.chord(thickness.middle, way, true));
        let is_long = |chord: &Chord| chord.length.max(thickness.length) > least;
        let chords: Option<Vec<Chord>> = chords.map(|it| is_long(&it).then_some(it)).collect();
        let shortest = chords?.into_iter().min_by(|a, b| a.length.total_cmp(&b.length))?;
        Some(Chord { length: shortest.length.max(thickness.length), ..shortest })
    }

    /// The longest chord of the opening at `place`, if the material surrounds it.
    fn opening(&self, place: DVec3) -> Option<Chord> {
        let middle = self.chord(place, self.normal.cross(self.along), false)?.middle;
        let chords: Option<Vec<Chord>> =
            self.directions().map(|direction| self.chord(middle, direction, false)).collect();
        chords?.into_iter().max_by(|a, b| a.length.total_cmp(&b.length))
    }

    fn directions(&self) -> impl Iterator<Item = DVec3> {
        let angles = (0..DIRECTIONS).map(|n| (PI * n as f64 / DIRECTIONS as f64).sin_cos());
        angles.map(|(sine, cosine)| cosine * self.along + sine * self.normal.cross(self.along))
    }

    /// The chord through `place`, if that `is_filled` with the material or not, as asked.
    fn chord(&self, place: DVec3, direction: DVec3, is_filled: bool) -> Option<Chord> {
        let spans = self.survey.spans(place, direction, self.material);
        let holds = |(from, to): &(f64, f64)| *from <= 0.0 && 0.0 <= *to;
        let (from, to) = if is_filled {
            spans.iter().find(holds)
        } else {
            spans.gaps(f64::NEG_INFINITY, f64::INFINITY).find(holds)
        }?;
        (to - from).is_finite().then(|| Chord {
            middle: place + from.midpoint(to) * direction,
            direction,
            length: to - from,
        })
    }
}
