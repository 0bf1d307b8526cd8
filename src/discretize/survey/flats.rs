//! The flat faces of the object, and the directions that its shape singles out.

use glam::{DMat3, DVec3};
use nalgebra::Matrix3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{ON_SURFACE, Passage, Survey};
use crate::geometry::{Facets, Triangle, is_forward};
use crate::material::Material;

/// Faces are parallel if their normals differ by less than this angle.
pub(super) const PARALLEL: f64 = 1e-3;
/// The points at which a flat face is tested for being on the true surface: a few, and then many if
/// most of it is not.
const SAMPLES: (usize, usize) = (16, 400);
/// The least share of the whole surface that the faces across a main normal make up. That leaves
/// out the facets of a curved one.
const MAIN: f64 = 0.15;

/// All of the surface that lies in one plane. Lengths are in metres along its normal.
pub(crate) struct Flat {
    pub level: f64,
    pub area: f64,
    /// Where the layer that it bounds begins and ends, and what that is made of.
    pub layer: (f64, f64),
    pub material: Material,
}

/// The directions with which a grid could be aligned.
pub(crate) struct Bearings {
    /// Unit normals of flat faces, each with their share of the whole surface, the largest first.
    pub normals: Vec<(DVec3, f64)>,
    /// A few different directions of long straight edges and wires, the longest first.
    pub edges: Vec<DVec3>,
    /// The axes in which the largest part was built.
    pub own_axes: DMat3,
    /// The principal axes of the surface.
    pub principal_axes: DMat3,
}

/// Sums over facets, each weighted by its area.
#[derive(Default)]
struct Moments {
    area: f64,
    first: DVec3,
    second: [DVec3; 3],
    /// Of the normals that are nearly the same, either way round.
    normals: FxHashMap<[i32; 3], DVec3>,
}

impl Moments {
    fn add(&mut self, triangle: Triangle, is_flat: bool) {
        let (vector, [a, b, c]) = (triangle.area(), triangle.0);
        let Some(normal) = vector.try_normalize() else { return };
        self.area += vector.length();
        // The middles of the sides integrate a quadratic exactly.
        for point in [a.midpoint(b), b.midpoint(c), c.midpoint(a)] {
            let weighted = point * vector.length() / 3.0;
            self.first += weighted;
            (0..3).for_each(|axis| self.second[axis] += weighted * point[axis]);
        }
        if is_flat {
            let side = if is_forward(normal) { 1.0 } else { -1.0 };
            let key = (side * normal / PARALLEL).round().as_ivec3().into();
            *self.normals.entry(key).or_default() += side * vector;
        }
    }

    fn plus(mut self, other: Self) -> Self {
        (self.area, self.first) = (self.area + other.area, self.first + other.first);
        (0..3).for_each(|axis| self.second[axis] += other.second[axis]);
        for (key, sum) in other.normals {
            *self.normals.entry(key).or_default() += sum;
        }
        self
    }

    fn principal_axes(&self) -> DMat3 {
        if self.area == 0.0 {
            return DMat3::IDENTITY;
        }
        let spread = |row: usize, column: usize| {
            self.second[row][column] - self.first[row] * self.first[column] / self.area
        };
        let found = Matrix3::from_fn(spread).try_symmetric_eigen(1e-14, 100);
        found.map_or(DMat3::IDENTITY, |found| DMat3::from_cols_slice(found.eigenvectors.as_slice()))
    }
}

impl Bearings {
    pub fn new(survey: &Survey) -> Self {
        let parts: Vec<_> = survey.facets.parts.iter().filter(|part| !part.is_cutter).collect();
        let origin = parts.first().map_or(DVec3::ZERO, |part| part.bounds.center());
        let of_parts = |parts: &[&Facets]| {
            let mut moments = Moments::default();
            for part in parts {
                let centered = |it: Triangle| Triangle(it.0.map(|corner| corner - origin));
                part.visit(|_| true, |triangle| moments.add(centered(triangle), !part.is_round));
            }
            moments
        };
        let sums: Vec<Moments> = parts.par_chunks(256).map(of_parts).collect();
        let moments = sums.into_iter().reduce(Moments::plus).unwrap_or_default();
        let visible = |sum: &DVec3| {
            let area: f64 =
                flats_across(survey, sum.normalize()).iter().map(|flat| flat.area).sum();
            (sum.normalize(), (area / moments.area).min(1.0))
        };
        let main = moments.normals.values().filter(|sum| sum.length() > MAIN * moments.area);
        let mut normals: Vec<_> = main.map(visible).collect();
        normals.sort_by(|a, b| b.1.total_cmp(&a.1));
        let largest = parts.iter().max_by(|a, b| own_size(a).total_cmp(&own_size(b)));
        Self {
            normals,
            edges: main_edges(survey),
            own_axes: largest.map_or(DMat3::IDENTITY, |part| part.placing.matrix3),
            principal_axes: moments.principal_axes(),
        }
    }
}

fn own_size(part: &Facets) -> f64 {
    part.bounds.size().length()
}

fn main_edges(survey: &Survey) -> Vec<DVec3> {
    let solid = survey.creases.iter().zip(&survey.facets.parts).filter(|it| !it.1.is_cutter);
    let mut edges: Vec<_> = solid.flat_map(|it| it.0).map(|it| it.ends[1] - it.ends[0]).collect();
    edges.extend(survey.wires().map(|rod| rod.to - rod.from));
    edges.sort_by(|a, b| b.length_squared().total_cmp(&a.length_squared()));
    let mut different: Vec<DVec3> = Vec::new();
    for edge in edges.into_iter().filter_map(DVec3::try_normalize) {
        let differs = |other: &DVec3| other.cross(edge).length() > PARALLEL;
        if different.len() < 4 && different.iter().all(differs) {
            different.push(edge);
        }
    }
    different
}

/// The flat faces of more than a cell or two across the unit vector `normal`, the largest first.
pub(crate) fn flats_across(survey: &Survey, normal: DVec3) -> Vec<Flat> {
    let of_part = |part: &Facets| {
        let mut across = Vec::new();
        let add = |triangle: Triangle| {
            if triangle.area().normalize().cross(normal).length() < PARALLEL {
                across.push((triangle.middle().dot(normal), triangle));
            }
        };
        part.visit(|_| !part.is_round, add);
        across
    };
    let mut triangles: Vec<(f64, Triangle)> =
        survey.facets.parts.par_iter().flat_map_iter(of_part).collect();
    triangles.sort_by(|a, b| a.0.total_cmp(&b.0));
    let planes = triangles.par_chunk_by(|a, b| b.0 - a.0 < ON_SURFACE * survey.unit / 4.0);
    let mut flats: Vec<Flat> = planes.filter_map(|plane| flat_of(survey, normal, plane)).collect();
    flats.sort_by(|a, b| b.area.total_cmp(&a.area));
    flats
}

/// As much of these triangles in one plane as is on the true surface.
fn flat_of(survey: &Survey, normal: DVec3, triangles: &[(f64, Triangle)]) -> Option<Flat> {
    let sums = triangles.iter().scan(0.0, |sum, it| {
        *sum += it.1.area().length();
        Some(*sum)
    });
    let sums: Vec<f64> = sums.collect();
    let (area, level) = (*sums.last()?, triangles[triangles.len() / 2].0);
    let layer_at = |n: usize, count: usize| {
        let Triangle([a, b, c]) =
            triangles[sums.partition_point(|&sum| sum < area * (n as f64 + 0.5) / count as f64)].1;
        let [out, across] = [0.7549, 0.5698].map(|step| (0.5 + step * n as f64).fract());
        let layers = survey.layers(a.lerp(b.lerp(c, across), out.sqrt()) / survey.unit, normal);
        layers.max_by_key(|layer| survey.scanner.is_metal(layer.material))
    };
    let sampled = |count: usize| {
        (count, (0..count).filter_map(|n| layer_at(n, count)).collect::<Vec<Passage>>())
    };
    let (count, mut seen) = match sampled(SAMPLES.0) {
        (count, seen) if seen.len() < count / 4 => {
            sampled(((area / survey.unit.powi(2)) as usize).clamp(count, SAMPLES.1))
        }
        enough => enough,
    };
    seen.sort_by(|a, b| (a.span.1 - a.span.0).total_cmp(&(b.span.1 - b.span.0)));
    let Passage { material, span: (from, to), .. } = *seen.get(seen.len() / 2)?;
    let area = area * seen.len() as f64 / count as f64;
    (area > 2.0 * survey.unit.powi(2)).then(|| Flat {
        level,
        area,
        layer: (level + from * survey.unit, level + to * survey.unit),
        material: survey.scanner.materials[material as usize].clone(),
    })
}
