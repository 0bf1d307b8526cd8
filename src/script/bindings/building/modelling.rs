//! Shapes from files, from lists of points, from functions, and on other shapes.

use std::path::PathBuf;

use rhai::{Dynamic, FnPtr};

use super::shapes::AxisArgument;
use crate::geometry::Shape;
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{PerAxis, describe, from_script, list, number};
use crate::script::calling::state::Callback;
use crate::support::error::{Error, Result, at_most};
use crate::support::units::coordinates;

/// The default number of steps along each side of an implicit shape's box.
const SAMPLES: usize = 64;
/// Each sample is a call of the script's function.
const MOST_SAMPLES: usize = 150_000_000;

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["mesh(path, #{ unit })"],
        doc: "The shape in an STL, OBJ, PLY, Gmsh, Nastran or UNV file, found relative to the script. `unit` is the length \
              of one of the file's units, by default a metre. Closed surfaces become solids, and \
              open ones sheets.",
        example: "fn cad_part(name) { mesh(`cad/${name}.stl`, #{ unit: mm }) }",
        call: mesh,
    },
    Binding {
        forms: &["mesh_parts(path, #{ unit })"],
        doc: "The parts of a mesh file, as a map from each name or number to its shape. They are the \
              groups of Gmsh and UNV, the properties of Nastran, the objects or groups of OBJ, and the solids of STL.",
        example: "fn add_nose(file) {\n    let parts = mesh_parts(file, #{ unit: mm });\n    add(parts.body, pec);\n    \
                  add(parts.radome, material(#{ eps: 3 }));\n}",
        call: |call| {
            let (parts, warnings) = Shape::mesh_parts(&mesh_path(call)?, call.option("unit")?)?;
            warnings.iter().for_each(|warning| call.state.host.warning(warning));
            call.state.compiler.declared.borrow_mut().keys.extend(parts.keys().cloned());
            Ok(parts
                .into_iter()
                .map(|(name, shape)| (name.into(), Dynamic::from(shape)))
                .collect::<rhai::Map>()
                .into())
        },
    },
    Binding {
        forms: &["polygon(points)"],
        doc: "A flat sheet of zero thickness within an outline, which need not be convex.",
        example: "polygon([[0, 0, 0], [2, 0, 0], [1, 1, 1]])",
        call: |call| Shape::polygon(&call.next::<Points>()?.0).map(Dynamic::from),
    },
    Binding {
        forms: &["wire(points, radius)"],
        doc: "A round wire that runs straight from each point to the next.",
        example: "wire([[0, 0, 0], [0, 0, 5*cm], [10*cm, 0, 5*cm]], 0.5*mm)",
        call: |call| Shape::wire(&call.next::<Points>()?.0, call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["extrude(points, offset)"],
        doc: "The solid that a flat outline sweeps out as it moves by [x, y, z].",
        example: "extrude([[0, 0, 0], [2, 0, 0], [0, 1, 0]], [0, 0, 3])",
        call: |call| Shape::extrude(&call.next::<Points>()?.0, call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["revolve(axis, outline)"],
        doc: "The solid that an outline sweeps out as it turns about an axis through [0, 0, 0]. \
              Each point is [distance along the axis, radius], and the last joins the first.",
        example: r#"revolve("x", [[0, 0], [0, 1], [4, 1], [6, 0]])"#,
        call: |call| {
            Shape::revolve(call.next::<AxisArgument>()?.0, &call.next::<Meridian>()?.0)
                .map(Dynamic::from)
        },
    },
    Binding {
        forms: &["loft(sections)"],
        doc: "The solid through a row of outlines, each point joined to the same point of the \
              next. All have equally many points, except that one point alone makes a tip.",
        example: "loft([[[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]], [[1, 1, 3]]])",
        call: |call| Shape::loft(&call.next::<Sections>()?.0).map(Dynamic::from),
    },
    Binding {
        forms: &["implicit(corner, opposite, inside, #{ samples })"],
        doc: "The part of a box where the function `inside(x, y, z)` gives true or a negative \
              number. The box is sampled once, in `samples` steps along each axis (by default 64), \
              and detail finer than a step is lost.",
        example: "implicit([-1, -1, -1], [1, 1, 1], |x, y, z| x**4 + y**4 + z**4 < 1, #{ samples: 16 })",
        call: implicit,
    },
    Binding {
        forms: &["shape.coating(thickness)"],
        doc: "The layer of this thickness on the shape, without the shape itself. A sheet is \
              coated on both sides.",
        example: "add(cone([0, 0, 0], [0, 0, 9*cm], 3*cm, 0).coating(2*mm), material(#{ eps: 4 }));",
        call: |call| Shape::coating(&call.next()?, call.next()?).map(Dynamic::from),
    },
];

struct Points(Vec<[f64; 3]>);

from_script!(Points, "a list of points, [[x, y, z], …]", |value| list(value).map(Self));

struct Sections(Vec<Vec<[f64; 3]>>);

from_script!(Sections, "a list of sections, each a list of points [x, y, z]", |value| {
    Some(Self(list(value)?.into_iter().map(|Points(points)| points).collect()))
});

struct Meridian(Vec<[f64; 2]>);

from_script!([f64; 2], "two numbers", |value| list(value)?.try_into().ok());
from_script!(Meridian, "a list of pairs, [[along, radius], …]", |value| list(value).map(Self));
from_script!(FnPtr, "a function, such as |x, y, z| x*x + y*y < z");

fn mesh_path(call: &mut Call) -> Result<PathBuf> {
    call.next::<PathBuf>().map(|name| call.beside_script(&name))
}

fn mesh(call: &mut Call) -> Result<Dynamic> {
    let (shape, warnings) = Shape::mesh(&mesh_path(call)?, call.option("unit")?)?;
    warnings.iter().for_each(|warning| call.state.host.warning(warning));
    Ok(Dynamic::from(shape))
}

fn implicit(call: &mut Call) -> Result<Dynamic> {
    let corners = [call.next()?, call.next()?];
    let callback = Callback::new(call.next()?, call);
    let samples = call.option("samples")?.map_or([SAMPLES; 3], |PerAxis(samples)| samples);
    at_most(MOST_SAMPLES, samples.iter().map(|&count| count as f64).product(), "samples")
        .map_err(|error| error.hint("`samples` counts the steps along each axis"))?;
    let function = callback.bind(call);
    let meaning = |value: Dynamic| {
        let sign = number(&value).filter(|x| !x.is_nan()).map(|x| x <= 0.0);
        value.as_bool().ok().or(sign).ok_or_else(|| {
            let found = describe(call.engine(), &value);
            Error::new(format!("it must give true, false or a number, not {found}"))
        })
    };
    let mut is_inside = |point: [f64; 3]| {
        function(point).and_then(meaning).map_err(|error| {
            error.within(format!("the function fails at {}", coordinates(point.into())))
        })
    };
    Shape::implicit(corners, samples, &mut is_inside).map(Dynamic::from)
}
