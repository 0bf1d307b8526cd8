//! Whether the object is its own image in a plane, or under a shift.
//!
//! A short line is drawn through every patch of surface and on both sides of every sharp edge. Its
//! image must pass through the same materials at the same places. So no detail escapes, however it
//! was built, and two halves of a mesh may be triangulated differently.

use std::f64::consts::TAU;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Survey;
use crate::discretize::scan::{Segment, Segments, VACUUM};
use crate::geometry::{Bounds, Crease, Facets, GOLDEN_ANGLE, Rod, Tree, Triangle};

/// How far a surface may lie from its image, in the survey's unit.
const TOLERANCE: f64 = 0.01;
/// By what share a thin layer may differ from its image in thickness.
const THINNER: f64 = 0.02;
/// How far each line is followed to either side.
const REACH: f64 = 0.25;

pub(crate) struct MirrorTest<'a> {
    survey: &'a Survey,
    /// A place, and a unit vector.
    lines: Vec<[DVec3; 2]>,
    wires: Vec<Rod>,
}

impl<'a> MirrorTest<'a> {
    pub fn new(survey: &'a Survey) -> Self {
        let of_part = |(part, creases): (&Facets, &Vec<Crease>)| {
            let (mut lines, mut taken) = (Vec::new(), FxHashSet::default());
            let mut add = |line @ [place, direction]: [DVec3; 2], kind: u8| {
                let key = (place.floor().as_i64vec3(), (1.5 * direction).round().as_i8vec3(), kind);
                lines.extend(taken.insert(key).then_some(line));
            };
            let add_facet = |triangle: Triangle| {
                let Some(normal) = triangle.area().try_normalize() else { return };
                let middle = triangle.middle();
                add([middle / survey.unit, normal], 0);
                for corner in triangle.0 {
                    add([middle.lerp(corner, 0.9) / survey.unit, normal], 0);
                }
            };
            part.visit(|_| true, add_facet);
            for &Crease { ends: [from, to], normals, .. } in creases {
                let normals = normals.into_iter().filter(|it| it.is_normalized());
                for (normal, way) in normals.flat_map(|it| [(it, 0.1), (it, 0.9)]) {
                    let aside = 2.0 * TOLERANCE * normal.cross(to - from).normalize();
                    add([from.lerp(to, way) / survey.unit + aside, normal], 1);
                    add([from.lerp(to, way) / survey.unit - aside, normal], 2);
                }
            }
            lines
        };
        let lines =
            survey.facets.parts.par_iter().zip(&survey.creases).flat_map_iter(of_part).collect();
        Self { survey, lines, wires: survey.wires().collect() }
    }

    /// Whether the plane at `level` along the unit vector `normal` is a mirror.
    pub fn holds(&self, normal: DVec3, level: f64) -> bool {
        self.holds_for(usize::MAX, normal, level)
    }

    /// The same, from a quick look that can miss a detail.
    pub fn seems_to_hold(&self, normal: DVec3, level: f64) -> bool {
        self.holds_for(64, normal, level)
    }

    /// Whether nothing changes along `axis`, in a scene that repeats this `cell` on all sides.
    pub fn is_uniform(&self, cell: Bounds, axis: usize) -> bool {
        // No lattice has this share of itself as a period.
        let shift = (GOLDEN_ANGLE / TAU * cell.size() / self.survey.unit) * DVec3::AXES[axis];
        let within = self.lines.par_iter().filter(|line| {
            cell.grown(self.survey.unit).holds(Bounds::of_points([line[0] * self.survey.unit]))
        });
        self.wires.is_empty()
            && within.all(|&line @ [place, direction]| self.agree(line, [place + shift, direction]))
    }

    fn holds_for(&self, lines: usize, normal: DVec3, level: f64) -> bool {
        let agrees = |&line @ [place, direction]: &[DVec3; 2]| {
            let image = place.reflect(normal) + 2.0 * level / self.survey.unit * normal;
            self.agree(line, [image, direction.reflect(normal)])
        };
        let picked = self.lines.par_iter().step_by(self.lines.len().div_ceil(lines) | 1);
        picked.all(agrees)
            && self.mirrors_wires(|position| position.reflect(normal) + 2.0 * level * normal)
    }

    /// Whether a `line` and its `image` pass through the same.
    fn agree(&self, line: [DVec3; 2], image: [DVec3; 2]) -> bool {
        // The outside of a coating has no facets, and is seen from its core.
        let reach = if self.survey.facets.has_coatings { f64::INFINITY } else { REACH };
        let [own, other] = [line, image]
            .map(|[place, direction]| joined(self.survey.scanner.scan(place, direction)));
        is_among(&own, &other, reach) && is_among(&other, &own, reach)
    }

    fn mirrors_wires(&self, image: impl Fn(DVec3) -> DVec3) -> bool {
        let near = TOLERANCE * self.survey.unit;
        let around = |rod: &Rod| Bounds::of_points([rod.from, rod.to]).grown(near);
        let tree = Tree::new(&self.wires.iter().map(around).collect::<Vec<_>>());
        self.wires.iter().all(|rod| {
            let ends = [rod.from, rod.to].map(&image);
            let meets = |a: DVec3, b: DVec3| a.distance(ends[0]).max(b.distance(ends[1])) < near;
            let is_image = |Rod { from, to, radius }: Rod| {
                (radius / rod.radius - 1.0).abs() < THINNER && (meets(from, to) || meets(to, from))
            };
            let mut is_found = false;
            let holds_ends = |bounds: Bounds| bounds.holds(Bounds::of_points(ends));
            tree.search(holds_ends, |other| is_found |= is_image(self.wires[other]));
            is_found
        })
    }
}

/// The stretches of matter, whichever bodies they belong to.
fn joined(mut segments: Segments) -> Segments {
    segments.retain(|segment| segment.material != VACUUM);
    segments.dedup_by(|later, earlier| {
        let goes_on = later.material == earlier.material && later.from - earlier.to < 1e-4;
        earlier.to = if goes_on { later.to } else { earlier.to };
        goes_on
    });
    segments
}

/// Whether each of these `segments` that comes near the middle of its line is one of the `others`, out to the `reach`.
fn is_among(segments: &[Segment], others: &[Segment], reach: f64) -> bool {
    let ends = |segment: &Segment| [segment.from, segment.to].map(|end| end.clamp(-reach, reach));
    let mut near = segments.iter().filter(|it| it.from < reach / 2.0 && it.to > -reach / 2.0);
    near.all(|own| {
        others.iter().filter(|other| other.material == own.material).any(|other| {
            let ([from, to], [start, end]) = (ends(own), ends(other));
            (from - start).abs().max((to - end).abs()) < TOLERANCE
                && ((end - start) / (to - from) - 1.0).abs() < THINNER.max(to - from)
        })
    })
}
