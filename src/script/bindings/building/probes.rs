//! Probes of the near field.

use rhai::Dynamic;

use super::scene::change;
use crate::material::Field;
use crate::scene::{Axis, FieldPart, Sensor};
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{from_script, keyword};
use crate::support::error::{Result, Subject};

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["probe(name, quantity, point, #{ field })"],
        doc: "Records a quantity at a point: a field \"ex\" … \"hz\", the current along an edge \
              \"ix\" … \"iz\", or the Poynting vector \"sx\" … \"sz\". `field` is \"total\" (the \
              default), \"scattered\" or \"incident\".",
        example: r#"probe("front", "ex", [0, 0, 5*cm], #{ field: "scattered" });"#,
        call: |call| {
            add(call, |call| {
                let ProbeQuantity(kind, axis) = call.next()?;
                Ok(kind(axis, call.next()?))
            })
        },
    },
    Binding {
        forms: &["probe_current(name, corner, opposite, #{ field })"],
        doc: "Records the current through a rectangular loop, in A. The corners agree in one \
              coordinate, and the current counts along that axis.",
        example: r#"probe_current("feed", [-1*cm, -1*cm, 0], [1*cm, 1*cm, 0]);"#,
        call: |call| add(call, |call| Ok(Sensor::Loop(call.next()?, call.next()?))),
    },
    Binding {
        forms: &["probe_power(name, corner, opposite, #{ field })"],
        doc: "Records the power through a rectangle, in W. The corners agree in one coordinate, \
              and the power counts along that axis.",
        example: r#"probe_power("top", [-5*cm, -5*cm, 5*cm], [5*cm, 5*cm, 5*cm]);"#,
        call: |call| add(call, |call| Ok(Sensor::Window(call.next()?, call.next()?))),
    },
];

from_script!(FieldPart, r#""total", "scattered" or "incident""#, |value| {
    keyword(
        value,
        &[("total", Self::Total), ("scattered", Self::Scattered), ("incident", Self::Incident)],
    )
});

/// Makes a sensor from its axis and its point.
type SensorKind = fn(Axis, [f64; 3]) -> Sensor;

/// A kind of sensor, and its axis.
struct ProbeQuantity(SensorKind, Axis);

from_script!(ProbeQuantity, r#"e, h, i or s and then an axis, such as "ex" or "sz""#, |value| {
    let name = String::from_script(value)?;
    let (letter, axis) = name.split_at_checked(1)?;
    let kind: SensorKind = match letter {
        "e" => |axis, point| Sensor::Field(Field::E, axis, point),
        "h" => |axis, point| Sensor::Field(Field::H, axis, point),
        "i" => Sensor::Current,
        "s" => Sensor::Poynting,
        _ => return None,
    };
    Some(Self(kind, Axis::from_script(&axis.into())?))
});

/// Adds a probe. `sensor` reads the arguments that follow its name.
fn add(call: &mut Call, sensor: fn(&mut Call) -> Result<Sensor>) -> Result<Dynamic> {
    let name: String = call.next()?;
    let sensor = sensor(call)?;
    let part = call.option("field")?.unwrap_or_default();
    let index = call.state.scene.borrow().outputs.probes.len();
    change(call, Subject::Probe(index), |scene| scene.add_probe(&name, sensor, part))
}
