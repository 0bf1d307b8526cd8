//! Shapes, and ways to combine and move them.

use rhai::Dynamic;

use crate::geometry::Shape;
use crate::script::calling::binding::Binding;
use crate::script::calling::convert::{FromScript, PerAxis, from_script, keyword, to_list};
use crate::support::error::Error;

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["box(corner, opposite)"],
        doc: "The solid box between two opposite corners.",
        example: "box([0, 0, 0], [28*cm, 31*cm, 3*cm])",
        call: |call| Shape::cuboid(call.next()?, call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["sphere(center, radius)"],
        doc: "A solid sphere.",
        example: "sphere([0, 0, 0], 20*cm)",
        call: |call| Shape::sphere(call.next()?, call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["ellipsoid(center, half_axes)"],
        doc: "A solid ellipsoid, with half-axes [a, b, c] along x, y and z.",
        example: "ellipsoid([0, 0, 0], [10*cm, 4*cm, 4*cm])",
        call: |call| Shape::ellipsoid(call.next()?, call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["cylinder(from, to, radius)"],
        doc: "A solid cylinder between the centres of its ends.",
        example: "cylinder([0, 0, -5*cm], [0, 0, 5*cm], 2*cm)",
        call: |call| Shape::cylinder(call.next()?, call.next()?, call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["cone(from, to, radius_from, radius_to)"],
        doc: "A solid cone between the centres of its ends. One radius may be zero.",
        example: "cone([0, 0, 0], [0, 0, 10*cm], 3*cm, 0)",
        call: |call| {
            Shape::cone(call.next()?, call.next()?, call.next()?, call.next()?).map(Dynamic::from)
        },
    },
    Binding {
        forms: &["plate(corner, opposite)"],
        doc: "A rectangular sheet of zero thickness. Its corners agree in one coordinate.",
        example: "plate([0, 0, 0], [28*cm, 31*cm, 0])",
        call: |call| Shape::plate(call.next()?, call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["disk(center, normal, radius)"],
        doc: r#"A round sheet of zero thickness. The normal is "x", "y", "z" or a vector."#,
        example: "disk([0, 0, 0], [0, 1, 1], 10*cm)",
        call: |call| {
            Shape::disk(call.next()?, call.next::<AxisArgument>()?.0, call.next()?)
                .map(Dynamic::from)
        },
    },
    Binding {
        forms: &["torus(center, axis, radius, tube_radius)"],
        doc: "A solid ring about an axis. `radius` reaches to the middle of its tube.",
        example: r#"torus([0, 0, 0], "z", 10*cm, 2*cm)"#,
        call: |call| {
            Shape::torus(call.next()?, call.next::<AxisArgument>()?.0, call.next()?, call.next()?)
                .map(Dynamic::from)
        },
    },
    Binding {
        forms: &["shape + shape"],
        doc: "The union: what lies in either shape.",
        example: "sphere([0, 0, 0], 1) + cone([0, 0, 0], [0, 0, 4], 1, 0)",
        call: |call| Shape::union(&call.next()?, &call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["shape - shape"],
        doc: "The difference: what lies in the first shape and not in the second.",
        example: "sphere([0, 0, 0], 10*cm) - sphere([0, 0, 0], 9*cm)",
        call: |call| Shape::difference(&call.next()?, &call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["shape & shape"],
        doc: "The intersection: what lies in both shapes.",
        example: "sphere([0, 0, -1], 2) & sphere([0, 0, 1], 2)",
        call: |call| Shape::intersection(&call.next()?, &call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["shape.translate(offset)"],
        doc: "The shape shifted by [x, y, z].",
        example: "sphere([0, 0, 0], 5*cm).translate([0, 0, 1])",
        call: |call| Shape::translate(&call.next()?, call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["shape.rotate(axis, degrees)"],
        doc: r#"The shape turned right-handedly about an axis through [0, 0, 0]. The axis is "x", "y", "z" or a vector."#,
        example: r#"box([0, 0, 0], [1, 2, 3]).rotate("z", 45)"#,
        call: |call| {
            Shape::rotate(&call.next()?, call.next::<AxisArgument>()?.0, call.next()?)
                .map(Dynamic::from)
        },
    },
    Binding {
        forms: &["shape.scale(factor)"],
        doc: "The shape scaled about [0, 0, 0], by one factor or by one for each axis.",
        example: "box([0, 0, 0], [1, 2, 3]).scale(inch)",
        call: |call| Shape::scale(&call.next()?, call.next::<PerAxis<_>>()?.0).map(Dynamic::from),
    },
    Binding {
        forms: &["shape.mirror(axis)"],
        doc: "The shape reflected in the plane through [0, 0, 0] that is normal to the axis.",
        example: r#"sphere([1, 0, 0], 0.5).mirror("x")"#,
        call: |call| {
            Shape::mirror(&call.next()?, call.next::<AxisArgument>()?.0).map(Dynamic::from)
        },
    },
    Binding {
        forms: &["shape.bounds()"],
        doc: "The corners [low, high] of a box that holds the shape.",
        example: "let top = sphere([0, 0, 0], 1).bounds()[1][2];",
        call: |call| match call.next::<Shape>()?.bounds() {
            Some(corners) => Ok(corners.map(to_list).to_vec().into()),
            None => Err(Error::new("the shape is empty, so it has no bounds")),
        },
    },
    Binding {
        forms: &["shape.contains(point)"],
        doc: "Whether a point lies in the shape or on its surface.",
        example: "sphere([0, 0, 0], 1).contains([0.5, 0.5, 0.5])",
        call: |call| Ok(call.next::<Shape>()?.contains(call.next()?).into()),
    },
];

from_script!(Shape, "a shape, such as sphere(center, radius)");

pub(super) struct AxisArgument(pub(super) [f64; 3]);

from_script!(AxisArgument, r#""x", "y", "z" or a vector [x, y, z]"#, |value| {
    let named = [("x", [1.0, 0.0, 0.0]), ("y", [0.0, 1.0, 0.0]), ("z", [0.0, 0.0, 1.0])];
    keyword(value, &named).or_else(|| FromScript::from_script(value)).map(Self)
});
