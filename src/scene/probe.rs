//! Near-field quantities that a run records.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::geometry::Bounds;
use crate::material::Field;
use crate::support::error::{Error, Result};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Probe {
    pub name: String,
    pub part: FieldPart,
    pub sensor: Sensor,
}

/// Which part of the field is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum FieldPart {
    /// The sum of the other two.
    #[default]
    Total,
    /// What the object adds.
    Scattered,
    /// What there would be without the object.
    Incident,
}

/// An axis of the scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[expect(missing_docs, reason = "the names say all")]
pub enum Axis {
    X,
    Y,
    Z,
}

/// What is measured, and where. Currents and powers are positive along their axis.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub enum Sensor {
    /// One component of a field at a point, in V/m or A/m.
    Field(Field, Axis, [f64; 3]),
    /// The current along the grid edge nearest to a point: ∮H·dl around it, in A.
    Current(Axis, [f64; 3]),
    /// One component of E × H at a point, in W/m².
    Poynting(Axis, [f64; 3]),
    /// The current through the rectangle between two corners that agree in one coordinate: ∮H·dl around it, in A.
    Loop([f64; 3], [f64; 3]),
    /// The power through such a rectangle, in W.
    Window([f64; 3], [f64; 3]),
}

impl Sensor {
    pub(crate) fn bounds(&self) -> Bounds {
        match *self {
            Self::Field(_, _, point) | Self::Current(_, point) | Self::Poynting(_, point) => {
                Bounds::of_points([point.into()])
            }
            Self::Loop(corner, opposite) | Self::Window(corner, opposite) => {
                Bounds::of_points([corner, opposite].map(DVec3::from))
            }
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let size = self.bounds().size();
        if !size.is_finite() {
            return Err(Error::new("a probe must have finite coordinates"));
        }
        let flat_axes = size.cmple(DVec3::splat(1e-12 * size.max_element())).bitmask().count_ones();
        if matches!(self, Self::Loop(..) | Self::Window(..)) && flat_axes != 1 {
            return Err(Error::new(
                "a rectangle needs corners that agree in exactly one coordinate",
            ));
        }
        Ok(())
    }
}
