//! Makes the facets of shapes.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::facets::{Faceted, Facets};
use super::skin::{SKIN_SLACK, skin};
use super::{Kind, Shape, is_similar};
use crate::geometry::mesh::{Mesh, Welded};
use crate::geometry::primitive::Primitive;
use crate::geometry::rod::Rod;
use crate::geometry::tree::Tree;

/// Makes facets, sharing the meshes of spheres.
pub(crate) struct Faceter {
    /// How far facets may lie from a curved surface.
    tolerance: f64,
    has_coatings: bool,
    /// Whether a coating gives the facets of its outside too.
    makes_skins: bool,
    balls: HashMap<usize, Arc<Mesh>>,
    found: Vec<Facets>,
}

impl Faceter {
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            has_coatings: false,
            makes_skins: false,
            balls: HashMap::new(),
            found: Vec::new(),
        }
    }

    pub fn with_skins(self) -> Self {
        Self { makes_skins: true, ..self }
    }

    /// Adds the facets of `shape`. A coating gives those of its core. Rods under the `wire_radius` are
    /// left out, as a line leaves them out.
    pub fn add(&mut self, shape: &Shape, is_cutter: bool, wire_radius: f64) {
        self.visit(shape, DAffine3::IDENTITY, is_cutter, wire_radius);
    }

    pub fn finish(self) -> Faceted {
        let tree = Tree::new(&self.found.iter().map(|it| it.bounds).collect::<Vec<_>>());
        Faceted { parts: self.found, tree, has_coatings: self.has_coatings }
    }

    fn visit(&mut self, shape: &Shape, placing: DAffine3, is_cutter: bool, wire_radius: f64) {
        let stretches = DVec3::AXES.map(|axis| placing.transform_vector3(axis).length());
        let scale = stretches.into_iter().fold(0.0, f64::max);
        let is_thin = |rod: Rod| rod.radius * scale < wire_radius;
        let mesh = match &shape.0.kind {
            Kind::Primitive(it) if !is_cutter && it.rod().is_some_and(is_thin) => return,
            Kind::Primitive(primitive) => self.mesh_of(primitive, self.tolerance / scale),
            Kind::Mesh(mesh) => Arc::clone(mesh),
            Kind::Grown(_) => return,
            Kind::Coating(coating) => {
                self.has_coatings = true;
                if self.makes_skins {
                    self.add_skin(&coating.core, placing, scale * coating.thickness);
                }
                return self.visit(&coating.core, placing, is_cutter, wire_radius);
            }
            Kind::Moved(moved) => {
                return self.visit(&moved.shape, placing * moved.forward, is_cutter, wire_radius);
            }
            Kind::Union(union) => {
                union.parts().for_each(|part| self.visit(part, placing, is_cutter, wire_radius));
                return;
            }
            Kind::Difference(a, b) | Kind::Intersection(a, b) => {
                self.visit(a, placing, is_cutter, wire_radius);
                return self.visit(b, placing, true, wire_radius);
            }
        };
        let is_round =
            matches!(shape.0.kind, Kind::Primitive(Primitive::Ball)) && is_similar(&placing);
        let bounds = shape.bounds_under(&placing);
        self.found.push(Facets { mesh, placing, bounds, is_cutter, is_round, slack: 0.0 });
    }

    fn add_skin(&mut self, core: &Shape, placing: DAffine3, thickness: f64) {
        let mut inner = Self::new(self.tolerance).with_skins();
        inner.visit(core, placing, false, 0.0);
        for part in inner.found {
            let mesh = welded(skin(&part, thickness));
            let bounds = part.bounds.grown(thickness);
            let slack = part.slack + SKIN_SLACK * thickness;
            self.found.push(Facets {
                mesh,
                placing: DAffine3::IDENTITY,
                bounds,
                is_cutter: false,
                is_round: false,
                slack,
            });
        }
    }

    fn mesh_of(&mut self, primitive: &Primitive, tolerance: f64) -> Arc<Mesh> {
        let sides = |radius: f64| {
            let needed = (PI * (radius / (2.0 * tolerance)).sqrt()) as usize;
            needed.clamp(16, 512).next_multiple_of(16)
        };
        match *primitive {
            Primitive::Ball => {
                let sides = sides(2.0);
                let meridian = (0..=sides / 2).map(|n| {
                    let (radius, height) = (TAU * n as f64 / sides as f64).sin_cos();
                    [if 2 * n == sides { 0.0 } else { radius }, height]
                });
                Arc::clone(self.balls.entry(sides).or_insert_with(|| turned(meridian, sides)))
            }
            Primitive::Frustum { height, radii, .. } => {
                let meridian = [[0.0, 0.0], [radii[0], 0.0], [radii[1], height], [0.0, height]];
                turned(meridian, sides(radii[0].max(radii[1])))
            }
            Primitive::Disk { radius } => turned([[0.0, 0.0], [radius, 0.0]], sides(radius)),
            Primitive::Block(block) => {
                let quads = [
                    [0, 1, 3, 2],
                    [4, 5, 7, 6],
                    [0, 1, 5, 4],
                    [2, 3, 7, 6],
                    [0, 2, 6, 4],
                    [1, 3, 7, 5],
                ];
                welded(quads.map(|quad| quad.map(|corner| block.corners()[corner])))
            }
        }
    }
}

/// The surface that a line of radii and heights sweeps about the z axis.
fn turned(meridian: impl IntoIterator<Item = [f64; 2]>, sides: usize) -> Arc<Mesh> {
    let meridian: Vec<_> = meridian.into_iter().collect();
    let point = |[radius, height]: [f64; 2], n: usize| {
        (radius * DVec2::from_angle(TAU * (n % sides) as f64 / sides as f64)).extend(height)
    };
    let quad = |pair: &[[f64; 2]], n| {
        [point(pair[0], n), point(pair[0], n + 1), point(pair[1], n + 1), point(pair[1], n)]
    };
    welded(meridian.windows(2).flat_map(|pair| (0..sides).map(move |n| quad(pair, n))))
}

fn welded(quads: impl IntoIterator<Item = [DVec3; 4]>) -> Arc<Mesh> {
    let soup = quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    let Welded { vertices, faces, .. } = Welded::new(&soup);
    Arc::new(Mesh::sheet("facets", vertices, faces))
}
