//! Grounds, and the exact answer for flat layers.

use rhai::Dynamic;

use super::scene::change;
use crate::material::Material;
use crate::script::calling::binding::Binding;
use crate::script::calling::convert::{from_script, list, number};
use crate::support::error::Subject;

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["ground(material, #{ layers })"],
        doc: "Fills z < 0 without end, beneath any `layers`: a list of [material, thickness] from z = 0 \
              down. Bodies may lie above it, in it or across it, and one of `vacuum` is a void. The RCS \
              is that of what the bodies add, for a direct wave of 1 V/m. A later call replaces it.",
        example: "ground(material(#{ eps: 9, sigma: 0.01 }), #{ layers: [[material(#{ eps: 4 }), 5*cm]] });",
        call: |call| {
            let backing = call.next()?;
            let Layers(layers) = call.option("layers")?.unwrap_or(Layers(Vec::new()));
            change(call, Subject::Ground, |scene| scene.set_ground(backing, &layers))
        },
    },
    Binding {
        forms: &["fresnel(layers, backing)"],
        doc: "The exact reflection and transmission of flat layers, for the scene's wave and frequencies. \
              The `layers` are a list of [material, thickness] from z = 0 down, where a resistive sheet \
              has the thickness 0. The `backing` fills all beneath them.",
        example: "frequencies(5*GHz, 15*GHz, 5);\nprint(fresnel([[resistive(377), 0], [vacuum, 7.5*mm]], pec));",
        call: |call| {
            let (Layers(layers), backing) = (call.next()?, call.next()?);
            call.state.scene.borrow().fresnel(backing, &layers).map(Dynamic::from)
        },
    },
];

from_script!(
    (Material, f64),
    "[material, thickness]",
    |value| match &value.as_array_ref().ok()?[..] {
        [material, thickness] => Some((Material::from_script(material)?, number(thickness)?)),
        _ => None,
    }
);

struct Layers(Vec<(Material, f64)>);

from_script!(
    Layers,
    "a list of layers, as in [[material, thickness], [material, thickness]]",
    |value| list(value).map(Self)
);
