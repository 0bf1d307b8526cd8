//! Fields that a run records over a plane or a volume.

use serde::{Deserialize, Serialize};

use super::probe::FieldPart;
use crate::geometry::Bounds;
use crate::material::Field;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MapRequest {
    pub name: String,
    pub quantity: Quantity,
    pub part: FieldPart,
    /// Along each axis: the lowest and the highest place, or `None` for the whole problem space.
    pub ranges: [Option<(f64, f64)>; 3],
    pub sampling: Sampling,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Quantity {
    Field(Field),
    /// n × H on the surface of metal shapes.
    SurfaceCurrent,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Sampling {
    Frequencies(Vec<f64>),
    /// About so many instants, spread over a duration: by default while the first echo lasts.
    Time(usize, Option<f64>),
}

impl MapRequest {
    /// What is mapped, in words.
    pub fn title(&self) -> String {
        let part = ["total", "scattered", "incident"][self.part as usize];
        match self.quantity {
            Quantity::Field(field) => format!("{part} {field:?}"),
            Quantity::SurfaceCurrent => format!("{part} surface current"),
        }
    }

    /// What the problem space must hold for this map, if it holds `object`.
    pub fn bounds(&self, object: Bounds) -> Bounds {
        let ends = [0, 1, 2]
            .map(|axis| self.ranges[axis].unwrap_or((object.low[axis], object.high[axis])));
        Bounds { low: ends.map(|end| end.0).into(), high: ends.map(|end| end.1).into() }
    }
}

impl Quantity {
    /// The letter that stands for it, and its unit.
    pub fn symbol_and_unit(self) -> (&'static str, &'static str) {
        match self {
            Self::Field(Field::E) => ("E", "V/m"),
            Self::Field(Field::H) => ("H", "A/m"),
            Self::SurfaceCurrent => ("J", "A/m"),
        }
    }
}
