//! The shape type: primitives, combined and moved.

mod basic;
mod coating;
mod faceter;
mod facets;
mod implicit;
mod loft;
mod query;
mod skin;
mod union;

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

pub(crate) use faceter::Faceter;
pub(crate) use facets::{Crease, Faceted, Facets};
pub(crate) use query::Part;

use super::bounds::Bounds;
use super::mesh::Mesh;
use super::primitive::Primitive;
use crate::support::error::{Error, Result, finite, positive};
use coating::{Coating, Grown};
use union::Union;

/// How deeply operations of different kinds may nest. Queries recurse this far.
const MAX_DEPTH: usize = 500;
const MAX_PARTS: usize = 10_000_000;

/// A region of space: an immutable value that is cheap to clone. Lengths are in metres.
#[derive(Clone, Debug)]
pub struct Shape(Arc<Node>);

#[derive(Debug)]
struct Node {
    kind: Kind,
    bounds: Bounds,
    depth: usize,
    parts: usize,
}

#[derive(Debug)]
enum Kind {
    Primitive(Primitive),
    Mesh(Arc<Mesh>),
    Grown(Box<Grown>),
    Coating(Coating),
    Moved(Box<Moved>),
    Union(Union),
    Difference(Shape, Shape),
    Intersection(Shape, Shape),
}

#[derive(Debug)]
struct Moved {
    shape: Shape,
    forward: DAffine3,
    backward: DAffine3,
    /// The most by which `backward` lengthens an axis.
    stretch: f64,
    /// Whether angles are kept.
    is_similar: bool,
}

/// New shapes from old. Transforms act about the origin.
impl Shape {
    /// What lies in either shape.
    pub fn union(&self, other: &Self) -> Result<Self> {
        let (large, small) =
            if self.0.parts >= other.0.parts { (self, other) } else { (other, self) };
        let additions = match &small.0.kind {
            Kind::Union(union) => union.parts().cloned().collect(),
            _ => vec![small.clone()],
        };
        let union = match &large.0.kind {
            Kind::Union(union) => union.with(additions),
            _ => Union::default().with([large.clone()]).with(additions),
        };
        let depth =
            |shape: &Self| shape.0.depth + usize::from(!matches!(shape.0.kind, Kind::Union(_)));
        let (bounds, parts) = (self.extent().union(other.extent()), self.0.parts + other.0.parts);
        Self::checked(Node {
            kind: Kind::Union(union),
            bounds,
            depth: depth(self).max(depth(other)),
            parts,
        })
    }

    /// What lies in this shape and not in `other`.
    pub fn difference(&self, other: &Self) -> Result<Self> {
        match &self.0.kind {
            Kind::Difference(base, holes) => base.difference(&holes.union(other)?),
            _ => self.paired(other, Kind::Difference, self.extent()),
        }
    }

    /// What lies in both shapes.
    pub fn intersection(&self, other: &Self) -> Result<Self> {
        self.paired(other, Kind::Intersection, self.extent().intersection(other.extent()))
    }

    /// The shape shifted by `offset`.
    pub fn translate(&self, offset: [f64; 3]) -> Result<Self> {
        self.moved(DAffine3::from_translation(point("the offset", offset)?))
    }

    /// The shape turned right-handedly about `axis`.
    pub fn rotate(&self, axis: [f64; 3], degrees: f64) -> Result<Self> {
        let axis = unit("the axis", axis)?;
        self.turned(DMat3::from_axis_angle(axis, finite("the angle", degrees)?.to_radians()))
    }

    pub(crate) fn turned(&self, turn: DMat3) -> Result<Self> {
        self.moved(DAffine3::from_mat3(exact(turn)))
    }

    /// The shape stretched by these factors along x, y and z.
    pub fn scale(&self, factors: [f64; 3]) -> Result<Self> {
        for factor in factors {
            positive("a scale factor", factor)
                .map_err(|error| error.hint("use mirror(axis) to reflect"))?;
        }
        self.moved(DAffine3::from_scale(factors.into()))
    }

    /// The shape reflected in the plane through the origin that is normal to `axis`.
    pub fn mirror(&self, axis: [f64; 3]) -> Result<Self> {
        let n = unit("the axis", axis)?;
        let reflection = DMat3::IDENTITY - 2.0 * DMat3::from_cols(n * n.x, n * n.y, n * n.z);
        self.moved(DAffine3::from_mat3(reflection))
    }

    pub(super) fn moved(&self, forward: DAffine3) -> Result<Self> {
        if let Kind::Moved(moved) = &self.0.kind {
            let both = forward * moved.forward;
            return moved.shape.moved(DAffine3 { matrix3: exact(both.matrix3), ..both });
        }
        let determinant = forward.matrix3.determinant();
        if !forward.is_finite() || !determinant.is_normal() {
            return Err(Error::new("the shape is too large or too small to compute with"));
        }
        let backward = forward.inverse();
        let stretch = DVec3::AXES.map(|axis| backward.transform_vector3(axis).length());
        let moved = Moved {
            shape: self.clone(),
            forward,
            backward,
            stretch: DVec3::from(stretch).max_element(),
            is_similar: is_similar(&forward),
        };
        let (bounds, depth) = (self.bounds_under(&forward), self.0.depth + 1);
        Self::checked(Node {
            kind: Kind::Moved(Box::new(moved)),
            bounds,
            depth,
            parts: self.0.parts,
        })
    }

    fn paired(&self, other: &Self, kind: fn(Self, Self) -> Kind, bounds: Bounds) -> Result<Self> {
        let (depth, parts) = (self.0.depth.max(other.0.depth) + 1, self.0.parts + other.0.parts);
        Self::checked(Node { kind: kind(self.clone(), other.clone()), bounds, depth, parts })
    }

    fn checked(node: Node) -> Result<Self> {
        if node.depth > MAX_DEPTH {
            let message = format!("the shape nests operations more than {MAX_DEPTH} deep");
            let hint = "move each part before joining it, and subtract all holes at the end";
            return Err(Error::new(message).hint(hint));
        }
        if node.parts > MAX_PARTS {
            return Err(Error::new(format!("the shape has more than {MAX_PARTS} parts")));
        }
        Ok(Self(Arc::new(node)))
    }
}

fn is_similar(transform: &DAffine3) -> bool {
    let products = transform.matrix3.transpose() * transform.matrix3;
    (products / products.x_axis.x).abs_diff_eq(DMat3::IDENTITY, 1e-9)
}

/// `matrix` without the rounding that a quarter turn leaves, or a turn and its inverse. So flat things stay flat.
fn exact(matrix: DMat3) -> DMat3 {
    let column = |axis: usize| {
        let (column, length) = (matrix.col(axis), matrix.col(axis).length());
        column.map(|x| {
            if x.abs() < 1e-14 * length {
                0.0
            } else if (x.abs() - 1.0).abs() < 1e-14 {
                x.round()
            } else {
                x
            }
        })
    };
    DMat3::from_cols(column(0), column(1), column(2))
}

/// The rigid motion that takes the origin to `origin` and the z axis to the unit vector `axis`.
pub(super) fn frame(origin: DVec3, axis: DVec3) -> DAffine3 {
    let (x, y) = axis.any_orthonormal_pair();
    DAffine3::from_cols(x, y, axis, origin)
}

pub(super) fn point(what: &str, coordinates: [f64; 3]) -> Result<DVec3> {
    let point = DVec3::from(coordinates);
    if point.is_finite() {
        Ok(point)
    } else {
        Err(Error::new(format!("{what} must have finite coordinates, not {point}")))
    }
}

pub(super) fn unit(what: &str, vector: [f64; 3]) -> Result<DVec3> {
    let direction = point(what, vector)?.try_normalize();
    direction.ok_or_else(|| Error::new(format!("{what} must not be the zero vector")))
}
