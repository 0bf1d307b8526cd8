//! The surfaces that a shape is built from, as triangles.
//!
//! They hold the shape's true surface, and more besides: what a union buries, and all of a cutter.
//! Lines tell which is which. Triangles add what lines can miss, however narrow it is.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::skin::{SKIN_SLACK, skin};
use super::{Kind, Shape, is_similar};
use crate::geometry::bounds::Bounds;
use crate::geometry::mesh::{Mesh, Triangle, Welded};
use crate::geometry::primitive::Primitive;
use crate::geometry::tree::Tree;

/// The surface of one primitive or mesh, in its final place.
pub(crate) struct Facets {
    mesh: Arc<Mesh>,
    /// From its own axes to the scene's.
    pub placing: DAffine3,
    pub bounds: Bounds,
    /// Whether it takes something away from others, and so makes edges where it meets them.
    pub is_cutter: bool,
    /// Whether it curves alike in all directions, and so has no edges of its own.
    pub is_round: bool,
    /// How much farther than the tolerance its triangles may lie from the surface.
    pub slack: f64,
}

/// A straight piece of an edge, at which a surface turns by `angle`. A free rim turns by π.
#[derive(Clone, Copy)]
pub(crate) struct Crease {
    pub ends: [DVec3; 2],
    pub angle: f64,
    /// The unit normals of the two surfaces, either way round.
    pub normals: [DVec3; 2],
}

impl Crease {
    /// A surface that turns by less than this within a cell, in radians, is smooth.
    pub const SHARP: f64 = 0.6;
}

/// The facets of several shapes.
pub(crate) struct Faceted {
    pub parts: Vec<Facets>,
    /// Of their bounds.
    pub tree: Tree,
    /// Whether any surface is that of a coating, and so has no facets.
    pub has_coatings: bool,
}

impl Faceted {
    /// The creases of one part: its own, and those that it cuts into earlier parts.
    pub fn creases(&self, number: usize) -> Vec<Crease> {
        let own = &self.parts[number];
        let mut creases = own.creases();
        self.tree.search(
            |bounds| own.is_cutter && bounds.meets(own.bounds),
            |other| {
                if other < number && own.is_cutter && self.parts[other].bounds.meets(own.bounds) {
                    creases.extend(own.meetings(&self.parts[other]));
                }
            },
        );
        creases
    }
}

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
        let scale = DVec3::AXES
            .map(|axis| placing.transform_vector3(axis).length())
            .into_iter()
            .fold(0.0, f64::max);
        let mesh = match &shape.0.kind {
            Kind::Primitive(it)
                if !is_cutter && it.rod().is_some_and(|rod| rod.radius * scale < wire_radius) =>
            {
                return;
            }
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
                return union
                    .parts()
                    .for_each(|part| self.visit(part, placing, is_cutter, wire_radius));
            }
            Kind::Difference(a, b) | Kind::Intersection(a, b) => {
                self.visit(a, placing, is_cutter, wire_radius);
                return self.visit(b, placing, true, wire_radius);
            }
        };
        let is_round =
            matches!(shape.0.kind, Kind::Primitive(Primitive::Ball)) && is_similar(&placing);
        self.found.push(Facets {
            mesh,
            placing,
            bounds: shape.bounds_under(&placing),
            is_cutter,
            is_round,
            slack: 0.0,
        });
    }

    fn add_skin(&mut self, core: &Shape, placing: DAffine3, thickness: f64) {
        let mut inner = Self::new(self.tolerance).with_skins();
        inner.visit(core, placing, false, 0.0);
        for part in inner.found {
            let (mesh, bounds, slack) = (
                welded(skin(&part, thickness)),
                part.bounds.grown(thickness),
                part.slack + SKIN_SLACK * thickness,
            );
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
            ((PI * (radius / (2.0 * tolerance)).sqrt()) as usize)
                .clamp(16, 512)
                .next_multiple_of(16)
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
            Primitive::Frustum { height, radii } => {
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

impl Facets {
    /// Calls `visit` on every triangle whose bounds pass `wanted`, and on some others.
    pub fn visit(&self, wanted: impl Fn(Bounds) -> bool, mut visit: impl FnMut(Triangle)) {
        self.mesh.visit_triangles(
            |bounds| wanted(bounds.under(&self.placing)),
            |Triangle(corners)| {
                visit(Triangle(corners.map(|corner| self.placing.transform_point3(corner))))
            },
        );
    }

    /// The edges at which its own triangles meet at an angle, or end.
    fn creases(&self) -> Vec<Crease> {
        if self.is_round { Vec::new() } else { self.all_creases() }
    }

    /// The same, with those that only the faceting has made.
    pub(super) fn all_creases(&self) -> Vec<Crease> {
        let place = |point| self.placing.transform_point3(point);
        let mut creases = Vec::new();
        self.mesh.visit_edges(|ends, opposite| {
            let ends = ends.map(place);
            let wing = |corner| {
                (place(corner) - ends[0]).reject_from(ends[1] - ends[0]).normalize_or_zero()
            };
            let angle = match *opposite {
                [a, b] => wing(a).dot(-wing(b)).clamp(-1.0, 1.0).acos(),
                _ => PI,
            };
            let normals = [0, opposite.len() - 1]
                .map(|n| wing(opposite[n]).cross(ends[1] - ends[0]).normalize_or_zero());
            creases.extend((angle > 1e-3).then_some(Crease { ends, angle, normals }));
        });
        creases
    }

    /// The edges along which it passes through `other`. Their angles are taken to be right ones.
    fn meetings(&self, other: &Self) -> Vec<Crease> {
        let mut creases = Vec::new();
        self.visit(
            |bounds| bounds.meets(other.bounds),
            |own| {
                other.visit(
                    |bounds| bounds.meets(own.bounds()),
                    |theirs| {
                        let normals = || [own, theirs].map(|it| it.area().normalize());
                        creases.extend(own.meeting(theirs).map(|ends| Crease {
                            ends,
                            angle: FRAC_PI_2,
                            normals: normals(),
                        }));
                    },
                );
            },
        );
        creases
    }
}
