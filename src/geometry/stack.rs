//! Shapes laid one over another, and the surfaces that are left to be seen.

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::mesh::Triangle;
use super::{Bounds, Faceted, Faceter, Facets, Line, Shape, Spans, Tree};

/// A shape, and the number of what fills it. Number 0 is empty space.
pub(crate) type Filled = (Shape, usize);

/// Shapes of which each takes the place of those before it.
pub(crate) struct Stack {
    bodies: Vec<Filled>,
    tree: Tree,
}

/// Where a line passes from one filling into another.
#[derive(Clone, Copy)]
pub(crate) struct Interface {
    pub at: f64,
    pub between: [usize; 2],
}

type Polygon = SmallVec<[DVec3; 6]>;

impl Stack {
    pub fn new(bodies: Vec<Filled>) -> Self {
        Self {
            tree: Tree::new(&bodies.iter().map(|body| body.0.extent()).collect::<Vec<_>>()),
            bodies,
        }
    }

    /// In order along the line.
    pub fn interfaces(&self, line: &Line) -> Vec<Interface> {
        let (mut near, mut covered, mut ends) = (Vec::new(), Spans::default(), Vec::new());
        self.tree.search(|bounds| bounds.is_near(line), |body| near.push(body));
        near.sort_unstable();
        for (shape, filling) in near.into_iter().rev().map(|body| &self.bodies[body]) {
            let spans = shape.spans(line);
            ends.extend(spans.without(&covered).iter().map(|span| (span, *filling)));
            covered.extend(spans.iter());
        }
        ends.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let mut interfaces: Vec<Interface> = Vec::new();
        for ((from, to), filling) in ends {
            match interfaces.last_mut() {
                Some(last) if from - last.at <= 1e-9 * (to - from) => last.between[1] = filling,
                _ => interfaces.push(Interface { at: from, between: [0, filling] }),
            }
            interfaces.push(Interface { at: to, between: [filling, 0] });
        }
        interfaces.retain(|interface| interface.between[0] != interface.between[1]);
        interfaces
    }

    /// Triangles within `tolerance` of every interface. Each has that one of the fillings beside it which has the highest `rank`.
    ///
    /// Facets are cut wherever those of another part pass through them, so each piece is wholly on an interface or wholly not.
    pub fn surfaces(
        &self,
        tolerance: f64,
        wire_radius: f64,
        rank: impl Fn(usize) -> usize + Sync,
    ) -> Vec<(Triangle, usize)> {
        let mut faceter = Faceter::new(tolerance).with_skins();
        self.bodies.iter().for_each(|body| faceter.add(&body.0, false, wire_radius));
        let faceted = faceter.finish();
        let of_part = |(number, part): (usize, &Facets)| {
            let filling = |triangle: Triangle| {
                let line = Line {
                    sheet_reach: tolerance / 4.0,
                    wire_radius,
                    ..Line::through(triangle.middle(), triangle.area().try_normalize()?)
                };
                let is_near = |it: &Interface| it.at.abs() <= 1.5 * tolerance + part.slack;
                let near = self.interfaces(&line).into_iter().filter(is_near);
                near.flat_map(|interface| interface.between).max_by_key(|&filling| rank(filling))
            };
            let (mut triangles, mut is_alone) = (Vec::new(), part.slack == 0.0);
            part.visit(|_| true, |triangle| triangles.push(triangle));
            let reach = part.bounds.grown(tolerance);
            faceted.tree.search(|bounds| bounds.meets(reach), |other| is_alone &= other == number);
            let tries = if is_alone { 16 } else { 0 };
            let throughout = triangles.iter().take(tries).find_map(|&triangle| filling(triangle));
            let pieces_of = |whole| cut(whole, crossing(&faceted, number, whole, tolerance));
            let filled = |piece| Some((piece, throughout.or_else(|| filling(piece))?));
            let pieces = triangles.into_par_iter().flat_map_iter(pieces_of);
            pieces.filter_map(filled).collect::<Vec<_>>()
        };
        faceted.parts.par_iter().enumerate().flat_map(of_part).collect()
    }
}

/// The facets of other parts than `own` that reach the plane of `triangle` near it. One that lies in that plane gives walls on its sides.
fn crossing(faceted: &Faceted, own: usize, triangle: Triangle, tolerance: f64) -> Vec<Triangle> {
    let bounds = triangle.bounds().grown(tolerance);
    let normal = triangle.area().normalize_or_zero();
    let mut found = Vec::new();
    let mut add = |other: Triangle| {
        let heights = DVec3::from(other.0.map(|corner| (corner - triangle.0[0]).dot(normal)));
        if heights.abs().max_element() <= tolerance {
            let walls = (0..3).map(|n| [other.0[n], other.0[(n + 1) % 3]]);
            found.extend(walls.map(|[from, to]| {
                Triangle([from - 2.0 * tolerance * normal, to, from + 2.0 * tolerance * normal])
            }));
        } else if heights.min_element() <= tolerance && heights.max_element() >= -tolerance {
            found.push(other);
        }
    };
    let add_part = |part: usize| {
        if part != own {
            faceted.parts[part].visit(|other| other.meets(bounds), &mut add);
        }
    };
    faceted.tree.search(|other| other.meets(bounds), add_part);
    found
}

/// The pieces of `triangle` between the planes of the `knives`. Each cuts only the pieces that it is near.
fn cut(triangle: Triangle, knives: Vec<Triangle>) -> Vec<Triangle> {
    let (mut pieces, mut waiting) = (Vec::new(), vec![(Polygon::from_slice(&triangle.0), knives)]);
    let margin = 1e-6 * triangle.bounds().size().length();
    while let Some((polygon, mut knives)) = waiting.pop() {
        let bounds = Bounds::of_points(polygon.iter().copied()).grown(margin);
        let heights = |knife: &Triangle| {
            let (normal, base) = (knife.area().normalize_or_zero(), knife.0[0]);
            polygon.iter().map(move |&corner| (corner - base).dot(normal))
        };
        knives.retain(|knife| {
            knife.bounds().meets(bounds)
                && heights(knife).any(|it| it > margin)
                && heights(knife).any(|it| it < -margin)
        });
        if knives.is_empty() {
            pieces.extend(polygon[1..].array_windows().map(|&[b, c]| Triangle([polygon[0], b, c])));
            continue;
        }
        let heights: SmallVec<[f64; 6]> = heights(&knives.swap_remove(knives.len() / 2)).collect();
        waiting.extend([1.0, -1.0].map(|side| (clipped(&polygon, &heights, side), knives.clone())));
    }
    pieces
}

/// The part of a convex polygon whose `heights` have the sign of `side`.
fn clipped(polygon: &[DVec3], heights: &[f64], side: f64) -> Polygon {
    let mut part = Polygon::new();
    for (own, next) in (0..polygon.len()).map(|n| (n, (n + 1) % polygon.len())) {
        part.extend((side * heights[own] >= 0.0).then_some(polygon[own]));
        if heights[own] * heights[next] < 0.0 {
            let share = heights[own] / (heights[own] - heights[next]);
            part.push(polygon[own].lerp(polygon[next], share));
        }
    }
    part
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn the_surface_of_a_drilled_block_with_a_patch_on_it_has_the_exact_areas() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5 {
            let (axis, degrees) = ([0; 3].map(|_| random.f64() - 0.5), 90.0 * random.f64());
            let drill = Shape::cylinder([1.0, 1.0, -1.0], [1.0, 1.0, 3.0], 0.5).unwrap();
            let block =
                Shape::cuboid([0.0; 3], [4.0, 2.0, 1.0]).unwrap().difference(&drill).unwrap();
            let patch =
                Shape::polygon(&[[2.0, 0.5, 1.0], [3.0, 0.5, 1.0], [3.0, 1.5, 1.0]]).unwrap();
            let bodies = [(block, 1), (patch, 2)]
                .map(|(shape, filling)| (shape.rotate(axis, degrees).unwrap(), filling));
            let triangles = Stack::new(bodies.into()).surfaces(1e-4, 0.0, |filling| filling);
            let area = |filling| {
                let filled = triangles.iter().filter(|it| it.1 == filling);
                filled.map(|it| it.0.area().length()).sum::<f64>()
            };
            assert!((area(1) - (28.0 - PI / 2.0 + PI - 0.5)).abs() < 0.01, "{}", area(1));
            // Both the patch and the face beneath it give that place.
            assert!((area(2) - 1.0).abs() < 0.01, "{}", area(2));
        }
    }
}
