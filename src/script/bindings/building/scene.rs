//! The current scene: its bodies, frequencies, grid and boundary.

use rhai::Dynamic;

use crate::material::Field;
use crate::scene::{BAND_POINTS, GridSettings, MOST_FREQUENCIES, Resolution, Scene, Surfaces};
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{Numbers, PerAxis, from_script, keyword};
use crate::solver::Boundary;
use crate::support::error::{Error, Result, Subject, at_most};

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["add(shape, material)"],
        doc: "Puts a body in the scene. Where bodies overlap, the later one wins.",
        example: "add(sphere([0, 0, 0], 20*cm), pec);",
        call: add,
    },
    Binding {
        forms: &["frequencies(f)", "frequencies(low, high)", "frequencies(low, high, count)"],
        doc: "Sets where results are wanted: at one frequency, at a list of them, or evenly over \
              a band with both ends. The default pulse and cell follow from them.",
        example: "frequencies(100*MHz, 3*GHz);",
        call: frequencies,
    },
    Binding {
        forms: &["far_field(#{ theta, phi })"],
        doc: "Adds directions to observe. Each angle is a number or a list, and two lists give \
              every pair. `phi` is 0 by default. With no such call, it is the backscatter.",
        example: "far_field(#{ theta: linspace(0, 180, 181), phi: [0, 90] });",
        call: far_field,
    },
    Binding {
        forms: &[
            "grid(#{ cell, cells_per_wavelength, padding, nodes, origin, surfaces, align, symmetry, graded })",
        ],
        doc: "Sets the grid; what is left out is chosen to suit the scene. `cell` is a size or \
              [dx, dy, dz]; `cells_per_wavelength` is in free space at the highest frequency. The \
              space fits the object with `padding` cells around, or has `nodes` [nx, ny, nz] with \
              the first at `origin`. `surfaces` is \"conformal\" or \"staircase\". Three switches are on by default: \
              `align` lets the grid be turned to suit the object, `symmetry` lets its mirror planes \
              be used to solve less, and `graded` lets cells differ in size along an axis. A given \
              cell turns `graded` off, three sizes turn `align` off, and `nodes` turns all off.",
        example: "grid(#{ cell: 1*cm });",
        call: grid,
    },
    Binding {
        forms: &["refine(shape, cell)"],
        doc: "Asks for cells no larger than `cell`, a size or [dx, dy, dz], within the bounds of the \
              shape. They grow again around it. If `graded` is off, as it is with Mur's walls or a staircase, \
              all cells are that fine.",
        example: "refine(box([-5*mm, -5*mm, 0], [5*mm, 5*mm, 2*mm]), 0.5*mm);",
        call: |call| {
            let (shape, PerAxis(cell)) = (call.next()?, call.next()?);
            change(call, Subject::Grid, |scene| scene.refine(shape, cell))
        },
    },
    Binding {
        forms: &["boundary(kind, #{ cells, field })"],
        doc: "Sets the absorbing boundary: \"pml\", the default, which is `cells` thick: 5, 6 with a ground, 12 if periodic, or 8 with `nodes`; or \
              Mur's of first or second order, \"mur1\" or \"mur2\", on the `field` \"e\" or \"h\". \
              That is \"h\" by default for a purely magnetic object, and otherwise \"e\".",
        example: r#"boundary("pml", #{ cells: 12 });"#,
        call: boundary,
    },
    Binding {
        forms: &["reset()"],
        doc: "Empties the scene and restores every default.",
        example: "reset();",
        call: |call| {
            call.state.scene.take();
            call.state.origins.take();
            call.state.waveform.take();
            Ok(Dynamic::UNIT)
        },
    },
];

from_script!(Surfaces, r#""conformal" or "staircase""#, |value| {
    keyword(value, &[("conformal", Self::Conformal), ("staircase", Self::Staircase)])
});

from_script!(Field, r#""e" or "h""#, |value| keyword(value, &[("e", Self::E), ("h", Self::H)]));

/// Changes one part of the scene, and remembers that this call did it.
pub(crate) fn change(
    call: &Call,
    part: Subject,
    edit: impl FnOnce(&mut Scene) -> Result<()>,
) -> Result<Dynamic> {
    edit(&mut call.state.scene.borrow_mut())?;
    call.state.origins.borrow_mut().insert(part, call.place());
    Ok(Dynamic::UNIT)
}

fn add(call: &mut Call) -> Result<Dynamic> {
    let (shape, material) = (call.next()?, call.next()?);
    let index = call.state.scene.borrow().structure.bodies.len();
    change(call, Subject::Body(index), |scene| {
        scene.add(shape, material);
        Ok(())
    })
}

fn frequencies(call: &mut Call) -> Result<Dynamic> {
    if call.count() == 1 {
        let Numbers(frequencies) = call.next()?;
        at_most(MOST_FREQUENCIES, frequencies.len() as f64, "frequencies")?;
        return change(call, Subject::Frequencies, |scene| scene.set_frequencies(&frequencies));
    }
    let (low, high): (f64, f64) = (call.next()?, call.next()?);
    let default = if low == high { 1 } else { BAND_POINTS };
    let count = if call.count() == 3 { call.next()? } else { default };
    change(call, Subject::Frequencies, |scene| scene.set_band(low, high, count))
}

fn far_field(call: &mut Call) -> Result<Dynamic> {
    let (thetas, phis) = match (call.option("theta")?, call.option("phi")?) {
        (Some(Numbers(thetas)), Some(Numbers(phis))) => (thetas, phis),
        (Some(Numbers(thetas)), None) => (thetas, vec![0.0]),
        _ => {
            return Err(Error::new("`far_field` needs the angle `theta`")
                .hint("for backscatter alone, leave the call out"));
        }
    };
    call.state.scene.borrow_mut().observe_all(&thetas, &phis).map(Dynamic::from)
}

fn grid(call: &mut Call) -> Result<Dynamic> {
    let resolution = match (call.option("cell")?, call.option("cells_per_wavelength")?) {
        (None, None) => Resolution::Automatic,
        (Some(PerAxis(cell)), None) => Resolution::Cell(cell),
        (None, Some(count)) => Resolution::CellsPerWavelength(count),
        _ => return Err(Error::new("give `cell` or `cells_per_wavelength`, not both")),
    };
    let has_three_sizes = call.option::<f64>("cell").is_err();
    let grid = GridSettings {
        resolution,
        padding: call.option("padding")?,
        nodes: call.option("nodes")?.map(|PerAxis(nodes)| nodes),
        origin: call.option("origin")?,
        surfaces: call.option("surfaces")?.unwrap_or_default(),
        align: call.option("align")?.or(has_three_sizes.then_some(false)),
        symmetry: call.option("symmetry")?,
        graded: call.option("graded")?,
        ..GridSettings::default()
    };
    change(call, Subject::Grid, |scene| scene.set_grid(grid))
}

fn boundary(call: &mut Call) -> Result<Dynamic> {
    let boundary =
        Boundary::named(&call.next::<String>()?, call.option("cells")?, call.option("field")?)?;
    change(call, Subject::Boundary, |scene| {
        scene.set_boundary(boundary);
        Ok(())
    })
}
