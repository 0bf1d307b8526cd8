//! The basic shapes.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::{Kind, Node, Shape, frame, point, unit};
use crate::geometry::bounds::Bounds;
use crate::geometry::mesh::Mesh;
use crate::geometry::primitive::Primitive;
use crate::support::error::{Error, Result, not_negative, positive};

impl Shape {
    /// The box between two opposite corners.
    pub fn cuboid(corner: [f64; 3], opposite: [f64; 3]) -> Result<Self> {
        let block = Bounds::of_points([point("a corner", corner)?, point("a corner", opposite)?]);
        if block.size().min_element() == 0.0 {
            return Err(Error::new("a box needs corners that differ in all three coordinates")
                .hint("use plate(corner, corner) for a sheet of zero thickness"));
        }
        Ok(Self::primitive(Primitive::Block(block)))
    }

    /// A rectangular sheet of zero thickness, between corners that agree in one coordinate.
    pub fn plate(corner: [f64; 3], opposite: [f64; 3]) -> Result<Self> {
        let mut block =
            Bounds::of_points([point("a corner", corner)?, point("a corner", opposite)?]);
        let size = block.size();
        if size.cmple(DVec3::splat(1e-12 * size.max_element())).bitmask().count_ones() != 1 {
            return Err(Error::new("a plate needs corners that agree in exactly one coordinate")
                .hint("rotate a flat plate to tilt it, or use box(corner, corner) for a solid"));
        }
        block.high[size.min_position()] = block.low[size.min_position()];
        Ok(Self::primitive(Primitive::Block(block)))
    }

    /// A solid sphere.
    pub fn sphere(center: [f64; 3], radius: f64) -> Result<Self> {
        Self::ellipsoid(center, [positive("the radius", radius)?; 3])
    }

    /// A solid ellipsoid with these half-axes along x, y and z.
    pub fn ellipsoid(center: [f64; 3], half_axes: [f64; 3]) -> Result<Self> {
        for half_axis in half_axes {
            positive("a half-axis", half_axis)?;
        }
        let placing = DAffine3::from_translation(point("the centre", center)?);
        Self::primitive(Primitive::Ball).moved(placing * DAffine3::from_scale(half_axes.into()))
    }

    /// A solid cylinder between the centres of its ends.
    pub fn cylinder(from: [f64; 3], to: [f64; 3], radius: f64) -> Result<Self> {
        Self::cone(from, to, positive("the radius", radius)?, radius)
    }

    /// A solid cone between the centres of its ends. One radius may be zero.
    pub fn cone(from: [f64; 3], to: [f64; 3], radius_from: f64, radius_to: f64) -> Result<Self> {
        Self::frustum([from, to], [radius_from, radius_to], 0.0)
    }

    /// A cone, or a piece of a wire that is `wire_length` long.
    fn frustum(
        [from, to]: [[f64; 3]; 2],
        [radius_from, radius_to]: [f64; 2],
        wire_length: f64,
    ) -> Result<Self> {
        let radii = [not_negative("a radius", radius_from)?, not_negative("a radius", radius_to)?];
        positive("the larger radius", radius_from.max(radius_to))?;
        let from = point("an end", from)?;
        let axis = point("an end", to)? - from;
        let height = positive("the distance between the ends", axis.length())?;
        let is_rod = radius_from == radius_to && height.max(wire_length) > 2.0 * radius_from;
        Self::primitive(Primitive::Frustum { height, radii, is_rod })
            .moved(frame(from, axis / height))
    }

    /// A round sheet of zero thickness.
    pub fn disk(center: [f64; 3], normal: [f64; 3], radius: f64) -> Result<Self> {
        let placing = frame(point("the centre", center)?, unit("the normal", normal)?);
        Self::primitive(Primitive::Disk { radius: positive("the radius", radius)? }).moved(placing)
    }

    /// A cylinder from each point to the next.
    pub fn wire(points: &[[f64; 3]], radius: f64) -> Result<Self> {
        let pieces = points.windows(2).filter(|ends| ends[0] != ends[1]);
        let length = pieces.clone().map(|ends| DVec3::from(ends[0]).distance(ends[1].into())).sum();
        let radii = [positive("the radius", radius)?; 2];
        let mut pieces = pieces.map(|ends| Self::frustum([ends[0], ends[1]], radii, length));
        let first = pieces.next().ok_or_else(|| Error::new("a wire needs two different points"))?;
        pieces.try_fold(first?, |wire, piece| wire.union(&piece?))
    }

    pub(in crate::geometry) fn of_mesh(mesh: Mesh) -> Result<Self> {
        let bounds = mesh.bounds_under(&DAffine3::IDENTITY);
        if !bounds.size().length_squared().is_normal() {
            return Err(Error::new("the shape is too large or too small to compute with"));
        }
        Self::checked(Node { kind: Kind::Mesh(Arc::new(mesh)), bounds, depth: 0, parts: 1 })
    }

    /// Sheets of four corners each.
    pub(crate) fn of_quads(quads: &[[DVec3; 4]]) -> Result<Self> {
        let faces = (0..quads.len() as u32)
            .flat_map(|n| [[0, 1, 2], [0, 2, 3]].map(|face| face.map(|corner| 4 * n + corner)));
        Self::of_mesh(Mesh::sheet("sheets", quads.as_flattened().into(), faces.collect()))
    }

    fn primitive(primitive: Primitive) -> Self {
        let bounds = primitive.bounds_under(&DAffine3::IDENTITY);
        Self(Arc::new(Node { kind: Kind::Primitive(primitive), bounds, depth: 0, parts: 1 }))
    }
}
