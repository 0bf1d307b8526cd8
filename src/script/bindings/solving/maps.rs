//! Fields over a plane or a volume.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use rhai::Dynamic;

use crate::analysis::FieldMap;
use crate::io::encode_map;
use crate::material::Field;
use crate::plot::{MapView, plot_map};
use crate::scene::{Axis, MapRequest, Quantity, Sampling};
use crate::script::bindings::building::scene::change;
use crate::script::bindings::data::plots::page;
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{Numbers, from_script, keyword};
use crate::study::Solution;
use crate::support::error::{Error, Result, Subject};
use crate::table::Table;

/// The default number of frames of a map through time.
const FRAMES: usize = 60;

/// An example that starts from a recorded map, `m`.
macro_rules! mapped {
    ($rest:literal) => {
        concat!(
            "add(sphere([0, 0, 0], 3*cm), pec);\nfrequencies(2*GHz);\n",
            "field_map(\"cut\", \"e\", #{ y: 0, frequency: 2*GHz });\nlet m = run().field_map(\"cut\");\n",
            $rest
        )
    };
}

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["field_map(name, quantity, #{ x, y, z, field, frequency, frames, duration })"],
        doc: "Records \"e\", \"h\" or the surface current \"j\" on metal shapes over a plane or a \
              volume. Each of `x`, `y` and `z` is one place or [low, high], and by default the \
              whole space. `field` is \"total\" (the default), \"scattered\" or \"incident\". With a \
              `frequency`, or a list, it holds phasors for a wave of 1 V/m. Without, it holds 60 \
              or `frames` instants over `duration`, by default while the first echo lasts.",
        example: mapped!("print(m);"),
        call: field_map,
    },
    Binding {
        forms: &["result.field_map(name)"],
        doc: "The field map of this name, as the run recorded it.",
        example: mapped!("print(m);"),
        call: |call| call.next::<Rc<Solution>>()?.map(&call.next::<String>()?).map(Dynamic::from),
    },
    Binding {
        forms: &["fields.plot(path, #{ component, frame, title, caption, size })"],
        doc: "Draws a field map with the object's outline as PNG, SVG or PDF, or animates it as GIF: through time, or through one \
              period. It shows the magnitude, or the `component` \"x\", \"y\" or \"z\". `frame` \
              counts from 0. A volume is seen along its shortest side.",
        example: mapped!("m.plot(\"cut.png\", #{ component: \"x\" });"),
        call: |call| {
            let (map, path): (Arc<FieldMap>, PathBuf) = (call.next()?, call.next()?);
            let view = MapView {
                component: call.option("component")?.map(|axis: Axis| axis as usize),
                frame: call.option("frame")?,
                page: page(call)?,
            };
            call.write(&path, &plot_map(&map, &view, &path)?)
        },
    },
    Binding {
        forms: &["fields.save(path)"],
        doc: "Writes a field map: .npy (by frame, x, y, z and component), .npz (with the axes \
              too), .vti (one frame) or .pvd (a series) for ParaView, .csv or .json.",
        example: mapped!("m.save(\"cut.vti\");"),
        call: |call| {
            let (map, path): (Arc<FieldMap>, PathBuf) = (call.next()?, call.next()?);
            let files = encode_map(&map, &path)?;
            files
                .iter()
                .try_for_each(|(path, bytes)| call.state.folder.write(path, bytes))
                .map(Dynamic::from)
        },
    },
    Binding {
        forms: &["fields.to_table()"],
        doc: "The table of a field map, with a row for each frame and node.",
        example: mapped!("print(m.to_table());"),
        call: |call| Ok(Dynamic::from(Table::of_field_map(&*call.next::<Arc<FieldMap>>()?))),
    },
];

from_script!(Arc<FieldMap>, "a field map");

from_script!(Quantity, r#""e", "h" or "j""#, |value| {
    keyword(
        value,
        &[("e", Self::Field(Field::E)), ("h", Self::Field(Field::H)), ("j", Self::SurfaceCurrent)],
    )
});

struct Extent(f64, f64);

from_script!(
    Extent,
    "one place or [low, high]",
    |value| match Numbers::from_script(value)?.0[..] {
        [only] => Some(Self(only, only)),
        [low, high] if low <= high => Some(Self(low, high)),
        _ => None,
    }
);

fn field_map(call: &mut Call) -> Result<Dynamic> {
    let (name, quantity) = (call.next()?, call.next()?);
    let sampling =
        match (call.option("frequency")?, call.option("frames")?, call.option("duration")?) {
            (Some(Numbers(frequencies)), None, None) => Sampling::Frequencies(frequencies),
            (None, frames, duration) => Sampling::Time(frames.unwrap_or(FRAMES), duration),
            _ => {
                return Err(Error::new(
                    "`frames` and `duration` are for a map through time, which has no `frequency`",
                ));
            }
        };
    let ranges = [call.option("x")?, call.option("y")?, call.option("z")?]
        .map(|range| range.map(|Extent(low, high)| (low, high)));
    let part = call.option("field")?.unwrap_or_default();
    let request = MapRequest { name, quantity, part, ranges, sampling };
    let index = call.state.scene.borrow().outputs.maps.len();
    change(call, Subject::Map(index), |scene| scene.add_field_map(request))
}
