//! Fields that a run records over a plane or a volume.

use serde::{Deserialize, Serialize};

use super::probe::{Axis, FieldPart};
use crate::geometry::Bounds;
use crate::material::Field;
use crate::support::error::{Error, Result, finite, not_negative, positive};

/// A field that is to be recorded: by default the total one, through the whole problem space.
///
/// ```
/// use fdtd_script::{Axis, Field, MapRequest, Quantity, Scene};
///
/// let map = MapRequest::at_frequencies("cut", Quantity::Field(Field::E), &[2e9]);
/// Scene::new().add_field_map(map.between(Axis::Y, 0.0, 0.0))?;
/// # Ok::<(), fdtd_script::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MapRequest {
    pub(crate) name: String,
    pub(crate) quantity: Quantity,
    pub(crate) part: FieldPart,
    /// Along each axis: the lowest and the highest place, or `None` for the whole problem space.
    pub(crate) ranges: [Option<(f64, f64)>; 3],
    pub(crate) sampling: Sampling,
}

/// What a map shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Quantity {
    /// The vector of E or of H.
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
    /// A map of phasors for a wave of 1 V/m, at `frequencies` within the scene's own.
    pub fn at_frequencies(name: &str, quantity: Quantity, frequencies: &[f64]) -> Self {
        Self {
            sampling: Sampling::Frequencies(frequencies.into()),
            ..Self::through_time(name, quantity, 1, None)
        }
    }

    /// A map at so many instants over a `duration`, by default while the first echo lasts.
    pub fn through_time(
        name: &str,
        quantity: Quantity,
        frames: usize,
        duration: Option<f64>,
    ) -> Self {
        let sampling = Sampling::Time(frames, duration);
        Self { name: name.into(), quantity, part: FieldPart::Total, ranges: [None; 3], sampling }
    }

    /// Keeps the map between two places along an `axis`. If they are the same, it is flat.
    pub fn between(mut self, axis: Axis, low: f64, high: f64) -> Self {
        self.ranges[axis as usize] = Some((low, high));
        self
    }

    /// Maps this `part` of the field.
    pub fn part(self, part: FieldPart) -> Self {
        Self { part, ..self }
    }

    pub(super) fn check(&self) -> Result<()> {
        for &(low, high) in self.ranges.iter().flatten() {
            not_negative("the length of a map", finite("the end of a map", high)? - low)?;
        }
        match self.sampling {
            Sampling::Time(0, _) => Err(Error::new("`frames` must be at least 1")),
            Sampling::Time(_, duration) => {
                duration.into_iter().try_for_each(|time| positive("`duration`", time).map(drop))
            }
            Sampling::Frequencies(ref all) if all.is_empty() => {
                Err(Error::new("the map's list of frequencies is empty"))
            }
            Sampling::Frequencies(ref all) => {
                all.iter().try_for_each(|&f| finite("a frequency", f).map(drop))
            }
        }
    }

    /// What is mapped, in words.
    pub(crate) fn title(&self) -> String {
        let part = ["total", "scattered", "incident"][self.part as usize];
        match self.quantity {
            Quantity::Field(field) => format!("{part} {field:?}"),
            Quantity::SurfaceCurrent => format!("{part} surface current"),
        }
    }

    /// What the problem space must hold for this map, if it holds `object`.
    pub(crate) fn bounds(&self, object: Bounds) -> Bounds {
        let ends = [0, 1, 2]
            .map(|axis| self.ranges[axis].unwrap_or((object.low[axis], object.high[axis])));
        Bounds { low: ends.map(|end| end.0).into(), high: ends.map(|end| end.1).into() }
    }
}

impl Quantity {
    /// The letter that stands for it, and its unit.
    pub(crate) fn symbol_and_unit(self) -> (&'static str, &'static str) {
        match self {
            Self::Field(Field::E) => ("E", "V/m"),
            Self::Field(Field::H) => ("H", "A/m"),
            Self::SurfaceCurrent => ("J", "A/m"),
        }
    }
}
