//! The surfaces that a shape is built from, as triangles.
//!
//! They hold the shape's true surface, and more besides: what a union buries, and all of a cutter.
//! Lines tell which is which. Triangles add what lines can miss, however narrow it is.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use crate::geometry::bounds::Bounds;
use crate::geometry::mesh::{Mesh, Triangle};
use crate::geometry::tree::Tree;

/// The surface of one primitive or mesh, in its final place.
pub(crate) struct Facets {
    pub(super) mesh: Arc<Mesh>,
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
        let cut_into = |other: usize| {
            if other < number && own.is_cutter && self.parts[other].bounds.meets(own.bounds) {
                creases.extend(own.meetings(&self.parts[other]));
            }
        };
        self.tree.search(|bounds| own.is_cutter && bounds.meets(own.bounds), cut_into);
        creases
    }
}

impl Facets {
    /// Calls `visit` on every triangle whose bounds pass `wanted`, and on some others.
    pub fn visit(&self, wanted: impl Fn(Bounds) -> bool, mut visit: impl FnMut(Triangle)) {
        let place = |corner| self.placing.transform_point3(corner);
        let is_wanted = |bounds: Bounds| wanted(bounds.under(&self.placing));
        self.mesh.visit_triangles(is_wanted, |it| visit(Triangle(it.0.map(place))));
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

    /// The edges along which this part passes through `other`. Their angles are taken to be right ones.
    fn meetings(&self, other: &Self) -> Vec<Crease> {
        let mut creases = Vec::new();
        let meet = |own: Triangle| {
            let add = |theirs: Triangle| {
                if let Some(ends) = own.meeting(theirs) {
                    let normals = [own, theirs].map(|it| it.area().normalize());
                    creases.push(Crease { ends, angle: FRAC_PI_2, normals });
                }
            };
            other.visit(|bounds| bounds.meets(own.bounds()), add);
        };
        self.visit(|bounds| bounds.meets(other.bounds), meet);
        creases
    }
}
