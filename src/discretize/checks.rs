//! The checklist before a run: reasons to doubt the answer that can be seen from the plan.

use std::collections::HashSet;
use std::f64::consts::TAU;

use glam::DVec3;

use super::plan::{Layout, Matter, Plan, echo_margin, resolved_index, room};
use super::survey::Feature;
use super::voxelizer::Voxelizer;
use crate::geometry::{Part, middle};
use crate::grid::TOLERANCE;
use crate::material::Material;
use crate::scene::{Drive, Region, Stratum, Structure, Surfaces};
use crate::support::numerics::lists::sparse;
use crate::support::units::{C0, point, short, si, to_digits};

/// The usual rule for the fewest cells in a wavelength, and the count below which a wave is lost.
const ENOUGH_CELLS: f64 = 10.0;
const PRACTICAL_LIMIT: f64 = 4.0;
/// How many warnings of one kind are given one by one.
const LISTED: usize = 3;

/// Every warning about `plan`. `voxelizer` must have filled all of its planes.
pub(crate) fn warnings(plan: &Plan, drive: &Drive, voxelizer: &Voxelizer) -> Vec<String> {
    let structure = &plan.matter.structure;
    let mut coarse: Vec<_> =
        plan.media().filter_map(|(material, cell)| too_coarse(plan, &material, cell)).collect();
    coarse.sort_by(|a, b| a.0.total_cmp(&b.0));
    let coarse = coarse.into_iter().map(|(_, warning)| warning);

    [
        listed(coarse),
        listed(thin_skins(plan)),
        listed(thin_border(plan).into_iter()),
        listed(
            plan.matter
                .materials
                .iter()
                .flat_map(|material| material.doubts(&plan.timing.frequencies)),
        ),
        listed(untouched(structure, voxelizer)),
        listed(thickened_sheets(plan)),
        listed(poor_layers(plan, voxelizer)),
        listed(too_low(plan).filter(|_| !drive.transmits()).into_iter()),
        listed(short_circuit(plan, voxelizer).into_iter()),
        listed(lost_features(plan, voxelizer)),
        listed(leaking_staircases(plan)),
        listed(stray_slot(plan, voxelizer).into_iter()),
        listed(doubled_ports(plan, voxelizer)),
        listed(idle_dipoles(structure, drive).into_iter()),
    ]
    .concat()
}

fn untouched(structure: &Structure, voxelizer: &Voxelizer) -> impl Iterator<Item = String> {
    voxelizer.untouched_bodies().map(|number| {
        let remedy = match (&structure.bodies[number].region, structure.grid.surfaces) {
            (Region::Shape(_), Surfaces::Staircase) => {
                "it is too thin for a staircase, empty, or covered by later bodies"
            }
            (Region::Shape(_), Surfaces::Conformal) => {
                "it is too small for the cells, empty, or covered by later bodies"
            }
            (Region::Cells(_), _) => "it is covered by later bodies",
        };
        format!("{} touches no cell and so has no effect: {remedy}", describe(structure, number))
    })
}

fn poor_layers(plan: &Plan, voxelizer: &Voxelizer) -> impl Iterator<Item = String> {
    voxelizer.poor_layers.iter().map(|&(material, node)| {
        format!(
            "{} forms a sloping layer thinner than a cell, as at {}, and of too high a contrast; the field along it is right, but the field across it is not, which can cost 1 to 3 dB; use cells no larger than its thickness",
            voxelizer.scanner.materials[material as usize].label(),
            point(plan.layout.axes.to_scene(plan.layout.grid.node(node)), plan.layout.cell.min_element()),
        )
    })
}

fn thickened_sheets(
    Plan { matter: Matter { structure, .. }, layout: Layout { grid, .. }, .. }: &Plan,
) -> impl Iterator<Item = String> {
    let is_penetrable_sheet = |&number: &usize| {
        let body = &structure.bodies[number];
        !body.material.is_pec()
            && body.material.sheet_resistance().is_none()
            && body.material.scatters()
            && body.shape().is_some_and(|shape| shape.parts().iter().any(|part| part.is_sheet))
    };
    (0..structure.bodies.len()).filter(is_penetrable_sheet).map(|number| {
        let cell = si(grid.finest().min_element(), "m");
        format!("{} has no thickness, so it is made one cell ({cell}) thick; use a solid of the true thickness", describe(structure, number))
    })
}

/// The narrowest part and opening of each body, if the cells cannot represent them.
fn lost_features(plan: &Plan, voxelizer: &Voxelizer) -> impl Iterator<Item = String> {
    let cell_at = |position| {
        middle(plan.layout.grid.cell_at(plan.layout.grid.place(plan.layout.axes.to_grid(position))))
    };
    let mut seen = HashSet::new();
    let lost =
        plan.reasons.features.iter().filter(move |&&Feature { width, place, body, is_opening }| {
            let least =
                if plan.matter.structure.bodies[body].material.is_pec() { 0.95 } else { 0.5 };
            width < least * cell_at(place)
                && voxelizer.is_touched(body)
                && seen.insert((body, is_opening))
        });
    lost.map(move |feature| {
        let is_metal = plan.matter.structure.bodies[feature.body].material.is_pec();
        let or_wire = if is_metal && !feature.is_opening { ", or make it a wire" } else { "" };
        format!(
            "{} has {feature}, which cells of {} cannot resolve; refine the grid{or_wire}",
            describe(&plan.matter.structure, feature.body),
            si(cell_at(feature.place), "m")
        )
    })
}

fn leaking_staircases(plan: &Plan) -> impl Iterator<Item = String> {
    let leaks = |part: &Part| {
        let low = plan.layout.grid.place(part.bounds.low);
        let high = plan.layout.grid.place(part.bounds.high);
        let holds_nodes = |axis: usize| {
            high[axis] - low[axis] < 1.0 && (low[axis] - TOLERANCE).ceil() <= high[axis] + TOLERANCE
        };
        !part.is_cutter
            && part.lengths[0] < 0.99 * plan.layout.cell.min_element()
            && !(0..3).any(holds_nodes)
    };
    let structure = &plan.matter.structure;
    let metals = structure
        .bodies
        .iter()
        .enumerate()
        .filter(|it| it.1.material.is_pec() && structure.grid.surfaces == Surfaces::Staircase);
    metals.filter(move |it| it.1.shape().is_some_and(|shape| shape.parts().iter().any(leaks))).map(|(number, _)| {
        format!("{} has a thin part off the grid's planes, which a staircase leaves full of holes; use conformal surfaces", describe(structure, number))
    })
}

/// A slot that is long enough to resonate, and that slopes through the grid.
fn stray_slot(plan: &Plan, voxelizer: &Voxelizer) -> Option<String> {
    let (slots, cell) = (&voxelizer.cuts.as_ref()?.stray_slots, plan.layout.cell.max_element());
    let &(place, width) = slots.get(slots.len() / 2)?;
    let is_along =
        |other: &&(DVec3, f64)| other.0.distance(place) < 4.0 * cell && other.1 < 2.0 * width;
    (slots.iter().filter(is_along).count() > 5).then(|| format!(
        "the slot {} wide at {} lies in no plane of the grid, so its resonance may be a fifth too low, or lost; use cells no larger than its width",
        si(to_digits(width), "m"), point(plan.layout.axes.to_scene(place), cell)))
}

fn doubled_ports(plan: &Plan, voxelizer: &Voxelizer) -> impl Iterator<Item = String> {
    let ports = || plan.matter.structure.loads.iter().enumerate().filter(|it| it.1.port.is_some());
    ports().filter_map(move |(number, port)| {
        let (_, twin) = ports().find(|it| it.0 < number && voxelizer.loads.share_a_gap([it.0, number]))?;
        let place = point(plan.layout.axes.to_scene(port.middle()), port.length() / 2.0);
        let (twin, port) = (twin.name(), port.name());
        Some(format!("{twin} and {port} lie between the same points of the grid, at {place}, so they are in parallel; if that is not meant, leave one out, or refine the grid between them"))
    })
}

fn idle_dipoles(structure: &Structure, drive: &Drive) -> Option<String> {
    let warning =
        "the dipoles are idle: only transmit() drives them, and only if the scene has no port";
    (!structure.dipoles.is_empty() && !matches!(drive, Drive::Dipoles)).then(|| warning.into())
}

fn listed(mut warnings: impl Iterator<Item = String>) -> Vec<String> {
    let mut listed: Vec<String> = warnings.by_ref().take(LISTED).collect();
    if let (Some(last), more @ 1..) = (listed.last_mut(), warnings.count()) {
        last.push_str(&format!(" (and likewise {more} more)"));
    }
    listed
}

fn describe(structure: &Structure, number: usize) -> String {
    let body = &structure.bodies[number];
    let name = body.shape().map_or("cells".into(), |shape| shape.name());
    format!("body {} ({name} of {})", number + 1, body.material.label())
}

/// The cells per wavelength in `material` and a warning, if they are too few.
fn too_coarse(plan: &Plan, material: &Material, cell: f64) -> Option<(f64, String)> {
    let wavelength_at = |&f: &f64| {
        material.index(f).map(|index| (C0 / (f * resolved_index(index).min(index.re)), f))
    };
    let (wavelength, frequency) = sparse(&plan.timing.frequencies)
        .filter_map(wavelength_at)
        .min_by(|a, b| a.0.total_cmp(&b.0))?;
    let count = wavelength / cell;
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
    if plan.layout.wrap.is_some() {
        return None;
    }
    let mut frequencies = plan.timing.frequencies.clone();
    frequencies.sort_by(f64::total_cmp);
    let last = frequencies
        .into_iter()
        .take_while(|&frequency| {
            echo_margin(&plan.timing.pulse, plan.layout.object, frequency) < 1.0
        })
        .last()?;
    Some(format!(
        "at {} and below, the object is so small that its far field is lost in rounding, and the RCS there is noise; \
         solve at a higher frequency, and scale by the Rayleigh law, σ ∝ f⁴",
        si(last, "Hz")
    ))
}

/// The strata of a ground in which the field dies within a cell.
fn thin_skins(plan: &Plan) -> impl Iterator<Item = String> {
    plan.matter.structure.strata().filter_map(|&Stratum { ref material, top, bottom }| {
        let depth_at = |&frequency: &f64| Some((C0 / (TAU * frequency * material.index(frequency)?.im.abs()), frequency));
        let (depth, frequency) = sparse(&plan.timing.frequencies).filter_map(depth_at).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let lines = &plan.layout.grid.lines[2];
        let cell = lines.size_at((lines.place(top) - TOLERANCE).floor() + 0.5);
        (depth < cell.min(top - bottom)).then(|| format!(
            "the skin depth in the ground's {} is {} at {}, which cells of {} cannot resolve, so it reflects too much like metal; refine the grid along z",
            material.label(), si(depth, "m"), si(frequency, "Hz"), si(cell, "m")))
    })
}

fn short_circuit(plan: &Plan, voxelizer: &Voxelizer) -> Option<String> {
    let &place = voxelizer.cuts.as_ref()?.short_circuits.first()?;
    let cell = middle(plan.layout.grid.cell_at(plan.layout.grid.place(place)));
    Some(format!(
        "at {} a wire comes so near other metal that cells of {} join them; refine the grid there, or let them touch",
        point(plan.layout.axes.to_scene(place), cell),
        si(cell, "m")
    ))
}

fn thin_border(plan: &Plan) -> Option<String> {
    let (room, side) =
        room(&plan.layout.grid, plan.layout.axes, &plan.layout.space, plan.layout.object);
    let (boundary, safe) = (plan.layout.boundary, plan.layout.boundary.needs().safe_padding);
    (room < safe - 1.0)
        .then(|| format!("the border is only {room} cells on the {side}, so reflections may spoil the answer; {boundary} want {safe}"))
}
