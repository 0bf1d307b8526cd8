//! The checklist before a run: reasons to doubt the answer that can be seen from the plan.

use std::collections::HashMap;

use glam::DVec3;

use super::grid::TOLERANCE;
use super::plan::{Plan, echo_margin, resolved_index, room, sparse};
use super::voxelizer::Voxelizer;
use crate::geometry::Part;
use crate::material::Material;
use crate::scene::{Boundary, Region, Scene, Surfaces};
use crate::support::units::{C0, short, si};

/// The usual rule for the fewest cells in a wavelength, and the count below which a wave is lost.
const ENOUGH_CELLS: f64 = 10.0;
const PRACTICAL_LIMIT: f64 = 4.0;
/// How many warnings of one kind are given one by one.
const LISTED: usize = 3;

/// Every warning about `plan`. `voxelizer` must have filled all of its planes.
pub(crate) fn warnings(plan: &Plan, voxelizer: &Voxelizer) -> Vec<String> {
    let scene = &plan.scene;
    let vacuum = Material::vacuum();
    let media =
        [&vacuum].into_iter().chain(plan.materials.iter().filter(|&material| *material != vacuum));
    let mut coarse: Vec<_> = media.filter_map(|material| too_coarse(plan, material)).collect();
    coarse.sort_by(|a, b| a.0.total_cmp(&b.0));
    let coarse = coarse.into_iter().map(|(_, warning)| warning);

    let untouched = voxelizer.untouched_bodies().map(|number| {
        let remedy = match (&scene.bodies[number].region, scene.grid.surfaces) {
            (Region::Shape(_), Surfaces::Staircase) => {
                "it is too thin for a staircase, empty, or covered by later bodies"
            }
            (Region::Shape(_), Surfaces::Conformal) => {
                "it is too small for the cells, empty, or covered by later bodies"
            }
            (Region::Cells(_), _) => "it is covered by later bodies",
        };
        format!("{} touches no cell and so has no effect: {remedy}", describe(scene, number))
    });

    let sloping = voxelizer.thin_sloping_layers().map(|material| {
        format!(
            "{} forms a sloping layer thinner than a cell; the field along it is right, but the field across it is not, which can cost 1 to 3 dB; use cells no larger than its thickness",
            material.label()
        )
    });

    let is_penetrable_sheet = |&number: &usize| {
        let body = &scene.bodies[number];
        !body.material.is_pec()
            && body.material.sheet_resistance().is_none()
            && body.material.scatters()
            && body.shape().is_some_and(|shape| shape.parts().iter().any(|part| part.is_sheet))
    };
    let thickened = (0..scene.bodies.len()).filter(is_penetrable_sheet).map(|number| {
        let cell = si(plan.grid.cell.min_element(), "m");
        format!("{} has no thickness, so it is made one cell ({cell}) thick; use a solid of the true thickness", describe(scene, number))
    });

    [
        listed(coarse),
        listed(thin_border(plan).into_iter()),
        listed(plan.materials.iter().flat_map(|material| material.doubts(&plan.frequencies))),
        listed(untouched),
        listed(thickened),
        listed(sloping),
        listed(too_low(plan).into_iter()),
        listed(shorted_gaps(plan, voxelizer).into_iter()),
        listed(lost_details(scene, plan, voxelizer)),
    ]
    .concat()
}

/// Parts of bodies that the cells cannot represent.
fn lost_details<'a>(
    scene: &'a Scene,
    plan: &'a Plan,
    voxelizer: &'a Voxelizer,
) -> impl Iterator<Item = String> + 'a {
    let cell = plan.grid.cell.min_element();
    let marked = scene.bodies.iter().enumerate().filter(|(number, body)| {
        !body.material.scatters() || voxelizer.scanner.is_touched(*number)
    });
    marked.filter_map(move |(number, body)| {
        let (is_metal, is_conformal) = (body.material.is_pec(), scene.grid.surfaces == Surfaces::Conformal);
        let holds_nodes = |part: &Part| {
            let (low, high) = (plan.grid.place(part.bounds.low), plan.grid.place(part.bounds.high));
            (0..3).any(|axis| high[axis] - low[axis] < 1.0 && (low[axis] - TOLERANCE).ceil() <= high[axis] + TOLERANCE)
        };
        let problem = |part: &Part| match part.lengths {
            _ if is_metal && voxelizer.scanner.wire(part).is_some() => None,
            [_, width, _] if width < if is_metal { 0.75 } else { 0.5 } * cell => {
                Some(format!("a part {} wide, which cells of {} cannot resolve; refine the grid, or make it a wire", si(width, "m"), si(cell, "m")))
            }
            [thickness, ..] if is_metal && !is_conformal && thickness < 0.99 * cell && !holds_nodes(part) => {
                Some("a thin part off the grid's planes, which a staircase leaves full of holes; use conformal surfaces".into())
            }
            _ => None,
        };
        let parts = body.shape()?.parts();
        let mut problems = parts.iter().filter_map(problem);
        let first = problems.next()?;
        let others = match problems.count() { 0 => String::new(), count => format!(" ({count} other parts are like it)") };
        Some(format!("{} has {first}{others}", describe(scene, number)))
    })
}

fn listed(mut warnings: impl Iterator<Item = String>) -> Vec<String> {
    let mut listed: Vec<String> = warnings.by_ref().take(LISTED).collect();
    if let (Some(last), more @ 1..) = (listed.last_mut(), warnings.count()) {
        last.push_str(&format!(" (and likewise {more} more)"));
    }
    listed
}

fn describe(scene: &Scene, number: usize) -> String {
    let body = &scene.bodies[number];
    let name = body.shape().map_or("cells".into(), |shape| shape.name());
    format!("body {} ({name} of {})", number + 1, body.material.label())
}

/// The cells per wavelength in `material` and a warning, if they are too few.
fn too_coarse(plan: &Plan, material: &Material) -> Option<(f64, String)> {
    let wavelength_at = |&f: &f64| {
        material.index(f).map(|index| (C0 / (f * resolved_index(index).min(index.re)), f))
    };
    let (wavelength, frequency) =
        sparse(&plan.frequencies).filter_map(wavelength_at).min_by(|a, b| a.0.total_cmp(&b.0))?;
    let count = wavelength / plan.grid.cell.max_element();
    let verdict = if count < PRACTICAL_LIMIT {
        "the answer there cannot be trusted"
    } else {
        "expect errors of a dB or so"
    };
    let warning = format!(
        "{} has only {} cells per wavelength at {}, so {verdict}; {ENOUGH_CELLS} need a cell of {}",
        material.label(),
        short((count * 10.0).round() / 10.0),
        si(frequency, "Hz"),
        si(wavelength / ENOUGH_CELLS, "m"),
    );
    (count < 0.99 * ENOUGH_CELLS).then_some((count, warning))
}

fn too_low(plan: &Plan) -> Option<String> {
    let mut frequencies = plan.frequencies.clone();
    frequencies.sort_by(f64::total_cmp);
    let last = frequencies
        .into_iter()
        .take_while(|&frequency| echo_margin(&plan.pulse, plan.object, frequency) < 1.0)
        .last()?;
    Some(format!(
        "at {} and below, the object is so small that its far field is lost in rounding, and the RCS there is noise; \
         solve at a higher frequency, and scale by the Rayleigh law, σ ∝ f⁴",
        si(last, "Hz")
    ))
}

/// Ends of wires that do not touch, but fall on one node.
fn shorted_gaps(plan: &Plan, voxelizer: &Voxelizer) -> Option<String> {
    let rods =
        voxelizer.scanner.metal_parts().filter_map(|(_, part)| voxelizer.scanner.wire(&part));
    let mut seen = HashMap::new();
    rods.flat_map(|rod| [(rod.from, rod.radius), (rod.to, rod.radius)]).enumerate().find_map(|(n, (end, radius))| {
        let node = (plan.grid.place(end) + 1e-6).round().as_i64vec3();
        let (other, other_end, other_radius): (usize, DVec3, f64) = seen.insert(node, (n, end, radius))?;
        let gap = end.distance(other_end);
        (other / 2 != n / 2 && gap > radius + other_radius).then(|| {
            format!("two wires end {} apart at {end}, but on the same node, which joins them; use smaller cells", si(gap, "m"))
        })
    })
}

fn thin_border(plan: &Plan) -> Option<String> {
    let (room, side) = room(&plan.grid, &plan.space, plan.object);
    let (name, wanted) = match plan.boundary {
        Boundary::Pml { .. } => ("the PML", 4.0),
        Boundary::Mur { .. } => ("a Mur boundary", 9.0),
    };
    (room < wanted).then(|| {
        format!("the border is only {room} cells on the {side}, so reflections may spoil the answer; {name} wants {}", wanted + 1.0)
    })
}
