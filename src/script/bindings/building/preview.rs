//! Looking at the object and the grid before solving.

use std::path::PathBuf;

use rhai::Dynamic;

use crate::discretize::{GridView, Plan};
use crate::io::encode_grid;
use crate::plot::{ScenePicture, plot_slice};
use crate::scene::Problem;
use crate::script::bindings::data::plots::page;
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::support::error::{Error, Result};

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["plot_scene(path, #{ theta, phi, title, caption, size })"],
        doc: "Draws the object in three dimensions, coloured by material, with its size, the axes and \
              the wave. The name ends in .png, .svg, .pdf, or .html for a page in which it can be turned. \
              `theta` and `phi` say where it is seen from.",
        example: "add(cone([0, 0, 0], [0, 0, 9*cm], 3*cm, 0), pec);\nplot_scene(\"cone.png\", #{ theta: 70 });",
        call: |call| {
            let path: PathBuf = call.next()?;
            let view = [call.option("theta")?, call.option("phi")?];
            let picture =
                ScenePicture::new(&Problem::lit(&call.state.scene.borrow()), view, &page(call)?)?;
            call.write(&path, &picture.encode(&path)?)
        },
    },
    Binding {
        forms: &["plot_grid(path, #{ x, y, z })"],
        doc: "Draws a slice through the grid as the solver has it, with its materials named, as \
              PNG, SVG or PDF. Give one of `x`, `y` and `z` to place it; by default it is the plane of \
              constant y through the middle of the object.",
        example: "add(sphere([0, 0, 0], 5*cm), pec);\nfrequencies(3*GHz);\nplot_grid(\"slice.png\", #{ z: 0 });",
        call: plot_grid,
    },
    Binding {
        forms: &["save_grid(path)"],
        doc: "Writes the materials of the grid as a VTK file (.vti) for ParaView.",
        example: "add(sphere([0, 0, 0], 5*cm), pec);\nfrequencies(3*GHz);\nsave_grid(\"grid.vti\");",
        call: |call| {
            let path: PathBuf = call.next()?;
            let bytes = encode_grid(&view(call)?, &path)?;
            call.write(&path, &bytes)
        },
    },
];

/// Pictures keep the scene's own axes, and so show the grid that the run would have if it were not turned.
fn view(call: &Call) -> Result<GridView> {
    let mut problem = Problem::lit(&call.state.scene.borrow());
    if Plan::new(&problem)?.layout.axes.is_oblique() {
        call.state.host.warning("a run would turn its grid to suit the object, and this is the grid along the scene's own axes; to solve on it, use grid(#{ align: false })");
    }
    problem.structure.grid.align = Some(false);
    Ok(GridView::new(&Plan::new(&problem)?))
}

fn plot_grid(call: &mut Call) -> Result<Dynamic> {
    let path: PathBuf = call.next()?;
    let (normal, level) = match [call.option("x")?, call.option("y")?, call.option("z")?] {
        [level @ Some(_), None, None] => (0, level),
        [None, level, None] => (1, level),
        [None, None, level] => (2, level),
        _ => return Err(Error::new("give only one of `x`, `y` and `z`")),
    };
    let view = view(call)?;
    let bytes = plot_slice(&view, &view.slice(normal, level)?, &path)?;
    call.write(&path, &bytes)
}
