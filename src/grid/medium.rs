//! What one field component lies in.

use std::f64::consts::TAU;

use num_complex::Complex64;
use serde::Serialize;
use smallvec::SmallVec;

use super::component::Component;
use crate::material::{Field, Material, Response};

static FREE_SPACE: Response = Response::VACUUM;

/// Layers in series, so that 1/ε is the sum of 1/layer. With no layers the field is zero, as E is
/// in metal.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Medium(pub SmallVec<[Response; 2]>);

impl Medium {
    pub const MAX_LAYERS: usize = 4;

    pub fn vacuum() -> Self {
        Self([Response::VACUUM].into_iter().collect())
    }

    /// What `component` meets in `material`. Metal stops E and leaves H alone.
    pub fn of(material: &Material, component: Component) -> Self {
        let response = material.response(component.field, component.axis);
        Self(
            response
                .or((component.field == Field::H).then_some(&FREE_SPACE))
                .into_iter()
                .cloned()
                .collect(),
        )
    }

    /// Adds a layer of `response` that takes up `thickness` of the way through the cell.
    pub fn add_layer(&mut self, response: &Response, thickness: f64) {
        if thickness < 1e-9 {
            return;
        }
        match self.0.iter_mut().find(|layer| layer.is_constant() && response.is_constant()) {
            Some(layer) => {
                layer.infinite = 1.0 / (1.0 / layer.infinite + thickness / response.infinite)
            }
            None => self.0.push(Response::sum([(response, 1.0 / thickness)])),
        }
    }

    /// 1/ε to a sudden change.
    pub fn instant_inverse(&self) -> f64 {
        self.0.iter().map(|layer| 1.0 / layer.infinite).sum()
    }

    /// 1/ε for the time factor exp(s·t).
    pub fn inverse_at(&self, s: Complex64) -> Complex64 {
        self.0.iter().map(|layer| layer.at_rate(s).inv()).sum()
    }

    /// Whether it is `other` but for rounding, at `frequency` and to a sudden change.
    pub fn is_like(&self, other: &Self, frequency: f64) -> bool {
        let values = |medium: &Self| {
            [
                medium.inverse_at(Complex64::new(0.0, TAU * frequency)),
                medium.instant_inverse().into(),
            ]
        };
        self == other
            || values(self)
                .into_iter()
                .zip(values(other))
                .all(|(a, b)| (a - b).norm() < 1e-7 * b.norm())
    }

    /// This medium on an edge or a face of which metal leaves only `share` open.
    pub fn cut(&self, field: Field, share: f64) -> Self {
        let factor = if field == Field::E { 1.0 / share } else { share };
        Self(
            self.0
                .iter()
                .filter(|_| share > 0.0)
                .map(|layer| Response::sum([(layer, factor)]))
                .collect(),
        )
    }
}

/// What `component` meets in `material`. In metal that is taken to be free space.
pub(crate) fn response_of(material: &Material, component: Component) -> &Response {
    material.response(component.field, component.axis).unwrap_or(&FREE_SPACE)
}
