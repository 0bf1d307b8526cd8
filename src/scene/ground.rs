//! Flat layers that fill z < 0 without end.

use serde::Serialize;

use super::body::{Body, Region};
use crate::geometry::{Bounds, Shape};
use crate::material::Material;
use crate::support::error::{Error, Result, positive};

/// Layers from z = 0 down, and what lies beneath them.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Ground {
    /// The last is the backing, and has no bottom.
    pub strata: Vec<Stratum>,
}

/// A material between two levels. Those of a resistive sheet are the same.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Stratum {
    pub material: Material,
    pub top: f64,
    pub bottom: f64,
}

impl Ground {
    /// Each of the `layers` has its thickness.
    pub fn new(layers: &[(Material, f64)], backing: Material) -> Result<Self> {
        let (mut strata, mut top) = (Vec::new(), 0.0);
        for (number, (material, thickness)) in (1..).zip(layers.iter().cloned()) {
            check_layer(number, &material, thickness)?;
            strata.push(Stratum { material, top, bottom: top - thickness });
            top -= thickness;
        }
        if backing.sheet_resistance().is_some() {
            return Err(Error::new(
                "a resistive sheet has no thickness, so it cannot fill a half-space",
            ));
        }
        strata.push(Stratum { material: backing, top, bottom: f64::NEG_INFINITY });
        match strata.iter().find(|stratum| !stratum.material.is_isotropic()) {
            Some(Stratum { material, .. }) => Err(Error::new(format!(
                "flat layers must be isotropic, which {} is not",
                material.label()
            ))),
            None => Ok(Self { strata }),
        }
    }

    pub fn backing(&self) -> &Stratum {
        self.strata.last().expect("there is a backing")
    }

    /// The levels of the interfaces, in the order in which they get planes of nodes. Metal must have one.
    pub fn levels(&self) -> impl Iterator<Item = f64> {
        let metal = Some(self.backing()).filter(|backing| backing.material.is_pec());
        metal.into_iter().chain(&self.strata).map(|stratum| stratum.top)
    }

    pub fn materials(&self) -> impl Iterator<Item = &Material> {
        self.strata.iter().map(|stratum| &stratum.material)
    }
}

impl Stratum {
    /// The part of `bounds` that it fills.
    pub fn within(&self, Bounds { low, high }: Bounds) -> Bounds {
        Bounds { low: low.with_z(low.z.max(self.bottom)), high: high.with_z(high.z.min(self.top)) }
    }

    /// That part as a body, unless there is none.
    pub fn slab(&self, bounds: Bounds) -> Option<Body> {
        let Bounds { low, high } = self.within(bounds);
        let shape = Shape::cuboid(low.into(), high.into())
            .ok()
            .filter(|_| high.z - low.z > 1e-9 * bounds.size().z)?;
        Some(Body { region: Region::Shape(shape), material: self.material.clone() })
    }
}

fn check_layer(number: usize, material: &Material, thickness: f64) -> Result<()> {
    match material.sheet_resistance() {
        _ if material.is_pec() => {
            Err(Error::new(format!("layer {number} is metal, which hides all beneath it"))
                .hint("end the layers above it, and put pec beneath them"))
        }
        Some(_) if thickness != 0.0 => Err(Error::new(format!(
            "layer {number} is a resistive sheet, so its thickness must be 0"
        ))),
        Some(_) => Ok(()),
        None => positive(&format!("the thickness of layer {number}"), thickness).map(drop),
    }
}
