//! Building cell by cell, in a fixed problem space.

use rhai::Dynamic;

use super::scene::change;
use crate::material::Field;
use crate::scene::{Axis, Cells};
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::support::error::{Result, Subject};

/// An example that starts from a fixed problem space.
macro_rules! gridded {
    ($rest:literal) => {
        concat!("grid(#{ cell: 1*cm, nodes: [49, 52, 49] });\n", $rest)
    };
}

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["dcube(i, j, k, nx, ny, nz, material)"],
        doc: "Fills a block of cells from node (i, j, k), counted from 1. The widths are in \
              cells, and one of zero gives a sheet. The grid needs `nodes`.",
        example: gridded!("dcube(11, 11, 11, 28, 31, 0, pec);"),
        call: |call| {
            let cube = Cells::Cube { first: triple(call)?, widths: triple(call)? };
            add(call, cube)
        },
    },
    Binding {
        forms: &["set_edge(axis, i, j, k, material)"],
        doc: "Gives a material's ε to one E component: that on the edge from node (i, j, k) \
              along `axis`. The grid needs `nodes`.",
        example: gridded!(r#"for k in 20..30 { set_edge("z", 25, 26, k, pec); }"#),
        call: |call| single(call, Field::E),
    },
    Binding {
        forms: &["set_face(axis, i, j, k, material)"],
        doc: "Gives a material's μ to one H component: that through the face normal to `axis` \
              whose lowest corner is node (i, j, k). The grid needs `nodes`.",
        example: gridded!(r#"set_face("x", 25, 26, 25, material(#{ mu: 4 }));"#),
        call: |call| single(call, Field::H),
    },
];

fn triple(call: &mut Call) -> Result<[usize; 3]> {
    Ok([call.next()?, call.next()?, call.next()?])
}

fn single(call: &mut Call, field: Field) -> Result<Dynamic> {
    let axis = call.next::<Axis>()? as usize;
    let node = triple(call)?;
    add(call, Cells::Single { field, axis, node })
}

/// Fills `cells` with the material that is the call's next argument.
fn add(call: &mut Call, cells: Cells) -> Result<Dynamic> {
    let material = call.next()?;
    let index = call.state.scene.borrow().structure.bodies.len();
    change(call, Subject::Body(index), |scene| scene.add_cells(cells, material))
}
