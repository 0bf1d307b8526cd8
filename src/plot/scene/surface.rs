//! The triangles that a picture of the object is made of.

use glam::{DVec3, IVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::discretize::Solids;
use crate::geometry::{Bounds, Filled, Shape, Stack, Triangle};

/// As shares of the object's size: how far facets may stray, and the least radius that a wire is shown with.
const TOLERANCE: f64 = 4e-4;
const THINNEST_WIRE: f64 = 2e-3;
/// Beyond this many triangles, corners are merged on ever coarser lattices, starting with this many steps to the size.
const MOST_FACES: usize = 250_000;
const FINEST_LATTICE: f64 = 600.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Face {
    pub corners: [u32; 3],
    pub material: usize,
}

pub(super) struct Surface {
    pub bounds: Bounds,
    pub vertices: Vec<DVec3>,
    pub faces: Vec<Face>,
}

impl Surface {
    /// The visible surface of the `solids`. Where two materials meet, `metal` is shown, or else the later.
    pub fn new(solids: &Solids, metal: Option<usize>) -> Self {
        let filled = || solids.bodies.iter().filter(|body| body.1 != 0);
        let exact = Bounds::of_all(filled().map(|body| body.0.extent()));
        let size = exact.size().max_element().max(f64::MIN_POSITIVE);
        let (tolerance, least) = (TOLERANCE * size, THINNEST_WIRE * size);
        let rank = |material| if Some(material) == metal { usize::MAX } else { material };
        let mut triangles = Stack::new(solids.bodies.clone()).surfaces(tolerance, least, rank);
        let thickened = |(shape, material): &Filled| {
            let rods = shape.parts().into_iter().filter_map(|part| part.rod);
            let thin = rods.filter(|rod| rod.radius < least);
            let wires = thin.flat_map(|rod| Shape::wire(&[rod.from.into(), rod.to.into()], least));
            wires.map(|wire| (wire, *material)).collect::<Vec<_>>()
        };
        let wires = Stack::new(filled().flat_map(thickened).collect());
        triangles.extend(wires.surfaces(tolerance, 0.0, rank));
        // Facets fall a little short of a curved surface, and the bounds of a shape may be loose.
        let found = Bounds::of_points(triangles.iter().flat_map(|triangle| triangle.0.0));
        let snapped = |found: DVec3, exact: DVec3| {
            DVec3::select((found - exact).abs().cmplt(DVec3::splat(2.0 * least)), exact, found)
        };
        let bounds =
            Bounds { low: snapped(found.low, exact.low), high: snapped(found.high, exact.high) };
        let mut surface = Self::merged(&triangles, bounds, 1e-7 * size);
        for halving in (0..8).map(|n| f64::from(1 << n)) {
            if surface.faces.len() > MOST_FACES {
                surface = Self::merged(&triangles, bounds, halving * size / FINEST_LATTICE);
            }
        }
        surface
    }

    /// The same surface with the triangles of one `material` halved until no side is longer than `longest`.
    pub fn refined(&self, material: usize, longest: f64) -> Self {
        let mut done = Vec::new();
        let triangles = self.faces.iter().map(|face| (self.triangle(face), face.material));
        let mut waiting = std::collections::VecDeque::from_iter(triangles);
        while let Some((Triangle(mut corners), own)) = waiting.pop_front() {
            let side = |n: usize| corners[n].distance(corners[(n + 1) % 3]);
            let first = (0..3).max_by(|&a, &b| side(a).total_cmp(&side(b))).unwrap_or(0);
            if own != material || side(first) <= longest || done.len() + waiting.len() >= MOST_FACES
            {
                done.push((Triangle(corners), own));
                continue;
            }
            corners.rotate_left(first);
            let [a, b, c] = corners;
            let middle = a.midpoint(b);
            waiting.extend([[a, middle, c], [middle, b, c]].map(|half| (Triangle(half), own)));
        }
        Self::merged(&done, self.bounds, 1e-7 * self.bounds.size().max_element())
    }

    pub fn triangle(&self, face: &Face) -> Triangle {
        Triangle::of(&self.vertices, face.corners)
    }

    /// The surface of `triangles`, in which the corners within one `step` of a lattice become the first of them.
    fn merged(triangles: &[(Triangle, usize)], bounds: Bounds, step: f64) -> Self {
        let (mut numbers, mut vertices) = (FxHashMap::<IVec3, u32>::default(), Vec::new());
        let mut number = |corner: DVec3| {
            *numbers.entry(((corner - bounds.low) / step).round().as_ivec3()).or_insert_with(|| {
                vertices.push(corner);
                vertices.len() as u32 - 1
            })
        };
        let face =
            |it: &(Triangle, usize)| Face { corners: it.0.0.map(&mut number), material: it.1 };
        let mut faces: Vec<Face> = triangles.iter().map(face).collect();
        faces.iter_mut().for_each(|face| face.corners.sort_unstable());
        faces.retain(|Face { corners: [a, b, c], .. }| a != b && b != c);
        faces.par_sort_unstable();
        faces.dedup();
        Self { bounds, vertices, faces }
    }
}
