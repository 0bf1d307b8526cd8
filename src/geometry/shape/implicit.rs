//! A shape from a test of what lies inside, by marching tetrahedra.

use std::collections::HashMap;

use glam::{DVec3, UVec3};

use super::{Shape, point};
use crate::geometry::bounds::Bounds;
use crate::geometry::mesh::{Face, Mesh};
use crate::support::error::{Error, Result};

const MAX_SAMPLES: usize = 1000;
/// Each crossing is found to 2⁻¹¹ of the distance between samples.
const BISECTIONS: usize = 10;
/// The six tetrahedra of a cube lead from one corner to the opposite, along the axes in each order.
const AXIS_ORDERS: [[usize; 2]; 6] = [[0, 1], [0, 2], [1, 0], [1, 2], [2, 0], [2, 1]];

impl Shape {
    /// The part of the box between two corners where `is_inside` holds. The box is divided into
    /// `samples` steps along each axis, and detail finer than a step is lost.
    pub fn implicit(
        corners: [[f64; 3]; 2],
        samples: [usize; 3],
        is_inside: &mut dyn FnMut([f64; 3]) -> Result<bool>,
    ) -> Result<Self> {
        let bounds =
            Bounds::of_points([point("a corner", corners[0])?, point("a corner", corners[1])?]);
        if bounds.size().min_element() == 0.0 {
            return Err(Error::new("the corners must differ in all three coordinates"));
        }
        if samples.iter().any(|count| !(2..=MAX_SAMPLES).contains(count)) {
            return Err(Error::new(format!("`samples` must be from 2 to {MAX_SAMPLES}")));
        }
        let lattice = Lattice { bounds, steps: UVec3::from(samples.map(|count| count as u32)) };
        let sample = |node| Ok(lattice.is_within(node) && is_inside(lattice.place(node).into())?);
        let inside = nodes(lattice.steps + 3).map(sample).collect::<Result<_>>()?;
        let mut surface = Isosurface { lattice, inside, edges: HashMap::new(), faces: Vec::new() };
        nodes(lattice.steps + 2).for_each(|corner| surface.add_cube(corner));
        if surface.faces.is_empty() {
            return Err(Error::new("the function puts no sampled point inside the shape")
                .hint("it must give true, or a negative number, inside; check the corners too"));
        }
        let mut vertices = vec![DVec3::ZERO; surface.edges.len()];
        let mut edges: Vec<_> = surface.edges.into_iter().collect();
        edges.sort_unstable_by_key(|edge| edge.1);
        for (vertex, (edge, _)) in vertices.iter_mut().zip(edges) {
            *vertex = lattice.crossing(edge, is_inside)?;
        }
        Self::of_mesh(Mesh::solid("implicit shape", vertices, surface.faces))
    }
}

/// Nodes that fill a box, and one more layer all round. That layer counts as outside, but lies on
/// the box, so that a shape which reaches the box is cut off cleanly.
#[derive(Clone, Copy)]
struct Lattice {
    bounds: Bounds,
    steps: UVec3,
}

impl Lattice {
    fn is_within(self, node: UVec3) -> bool {
        node.min_element() > 0 && node.cmple(self.steps + 1).all()
    }

    fn place(self, node: UVec3) -> DVec3 {
        let share = (node.as_dvec3() - 1.0) / self.steps.as_dvec3();
        self.bounds.low + share.clamp(DVec3::ZERO, DVec3::ONE) * self.bounds.size()
    }

    /// Where the surface lies between a node inside and one outside.
    fn crossing(
        self,
        [inner, outer]: [UVec3; 2],
        is_inside: &mut dyn FnMut([f64; 3]) -> Result<bool>,
    ) -> Result<DVec3> {
        if !self.is_within(outer) {
            return Ok(self.place(inner));
        }
        let (mut inner, mut outer) = (self.place(inner), self.place(outer));
        for _ in 0..BISECTIONS {
            let middle = inner.midpoint(outer);
            *if is_inside(middle.into())? { &mut inner } else { &mut outer } = middle;
        }
        Ok(inner.midpoint(outer))
    }
}

fn nodes(counts: UVec3) -> impl Iterator<Item = UVec3> {
    (0..counts.element_product())
        .map(move |n| UVec3::new(n / counts.z / counts.y, n / counts.z % counts.y, n % counts.z))
}

struct Isosurface {
    lattice: Lattice,
    /// By node, in the order of [`nodes`].
    inside: Vec<bool>,
    /// The number of the vertex between each node inside and its neighbour outside.
    edges: HashMap<[UVec3; 2], u32>,
    faces: Vec<Face>,
}

impl Isosurface {
    fn is_inside(&self, node: UVec3) -> bool {
        let counts = self.lattice.steps + 3;
        self.inside[((node.x * counts.y + node.y) * counts.z + node.z) as usize]
    }

    fn add_cube(&mut self, corner: UVec3) {
        for [first, second] in AXIS_ORDERS.map(|order| order.map(|axis| UVec3::AXES[axis])) {
            let mut nodes = [corner, corner + first, corner + first + second, corner + 1];
            nodes.sort_by_key(|&node| !self.is_inside(node));
            let [a, b, c, d] = nodes;
            match nodes.partition_point(|&node| self.is_inside(node)) {
                1 => self.add_face([[a, b], [a, c], [a, d]]),
                2 => {
                    self.add_face([[a, c], [a, d], [b, d]]);
                    self.add_face([[a, c], [b, d], [b, c]]);
                }
                3 => self.add_face([[a, d], [b, d], [c, d]]),
                _ => {}
            }
        }
    }

    fn add_face(&mut self, edges: [[UVec3; 2]; 3]) {
        self.faces.push(edges.map(|edge| {
            let next = self.edges.len() as u32;
            *self.edges.entry(edge).or_insert(next)
        }));
    }
}
