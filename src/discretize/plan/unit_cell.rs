//! What a periodic scene asks of the grid.
//!
//! Along x and y the planes of one period repeat for some way to each side. Those cells are filled with copies of the
//! bodies, so that nothing in the period knows of its walls.

use std::ops::Range;

use glam::DVec3;

use super::cells::details::{CellChoice, Details, Zone};
use super::cells::levels::Levels;
use super::cells::resolution::{CellSizes, rough_cells};
use super::cells::space::{Contents, Space};
use super::draft::{Draft, Reasons, is_even_about};
use super::placement::enclosed;
use crate::discretize::axes::GridAxes;
use crate::discretize::survey::{MirrorTest, Survey, rims_across};
use crate::geometry::Bounds;
use crate::grid::{Block, Grid, GridLines, SURFACE_GAP, TOLERANCE, Wrap};
use crate::scene::{Resolution, Structure};
use crate::solver::Boundary;
use crate::support::error::Result;
use crate::support::numerics::lists::{highest, lowest};
use crate::support::units::{C0, to_digits};

/// The cells by which the copies reach beyond the period. Their ends are not felt so far.
const OVERHANG: usize = 6;
/// The cells beyond a block that filling it needs, with the slabs of a ground.
const SLAB_ROOM: usize = 5;
/// The fewest cells in a period along which anything changes.
const FEWEST_CELLS: f64 = 4.0;
/// Along z the waves get so many times their usual cells. A step of the grid's own impedance reflects (kΔ)²/16, which an
/// echo hides, but a small reflection coefficient does not.
const FINER_ALONG_Z: f64 = 2.0;

/// Narrow parts get cells that are larger by this. A pattern has them everywhere, and its strips hold with three cells across.
const COARSER_FOR_PARTS: f64 = 4.0 / 3.0;

/// The capacitance of a slot is up to a tenth too large if it is so many cells wide. A pattern is ruled by that.
const AWKWARD_SLOT: Range<f64> = 1.5..4.0;
/// The PML suits the evanescent orders of the highest frequency. For those of a far lower one it keeps this share of the period
/// away, or of the wavelength if that is shorter.
const CLEARANCE: f64 = 1.0 / 3.0;

/// The cells that hold the copies of the bodies, if the period's own are `enclosed`.
pub(crate) fn with_copies(enclosed: &Block) -> Block {
    widened(enclosed, OVERHANG + SURFACE_GAP)
}

/// The grid around one `period` of the scene.
pub(super) fn draft(
    structure: &Structure,
    period: Bounds,
    boundary: Boundary,
    frequencies: &[f64],
) -> Result<Draft> {
    let around = structure.repeated(Bounds::around(period.center(), 1.5 * period.size()))?;
    let (size, unit) = rough_cells(structure, frequencies, period);
    let survey =
        Survey::new(&around, unit.min(period.size().truncate().min_element() / FEWEST_CELLS), 0.0);
    let test = MirrorTest::new(&survey);
    let is_uniform = [0, 1].map(|axis| test.is_uniform(period, axis));
    let pattern =
        (0..2).filter(|&axis| !is_uniform[axis]).map(|axis| period.size()[axis]).reduce(f64::max);

    let mut details = Details::new(structure, &survey, size, period);
    details.fold_into(period);
    let mut sizes = cell_sizes(&around, &details, frequencies, period, pattern.is_some());
    if structure.grid.resolution == Resolution::Automatic {
        resolve_slots(&mut sizes, &survey, structure.grid.coarsening.unwrap_or(1.0));
    }
    let (object, top) = (structure.with_interfaces(period), highest(frequencies));
    let clearance =
        CLEARANCE * (1.0 - lowest(frequencies) / top) * pattern.unwrap_or(0.0).min(C0 / top);
    let mirrors = [0, 1, 2].map(|axis| {
        axis < 2
            && !is_uniform[axis]
            && structure.keeps_mirrors()
            && test.holds(DVec3::AXES[axis], period.center()[axis])
    });
    let watched = Bounds::around(object.center(), object.size() / 2.0 + clearance * DVec3::Z);
    let contents = Contents {
        structure: &around,
        axes: GridAxes::UNTURNED,
        boundary,
        object,
        watched,
        mirrors,
        has_maps: false,
        frequency: top,
    };
    let (open, [xs, ys]) = planes(&contents, &sizes, &survey, is_uniform)?;

    let wrap = Wrap {
        margin: OVERHANG + SURFACE_GAP + SLAB_ROOM + 1,
        counts: [xs.len() - 1, ys.len() - 1],
    };
    let space = repeated(structure, &open, wrap, [xs, ys]);
    let copied = widened(&space.inner, OVERHANG);
    let corner = |end: usize| {
        DVec3::from([0, 1, 2].map(|axis| {
            space.lines[axis].position([copied.0[axis].start, copied.0[axis].end][end] as f64)
        }))
    };
    let copies = structure.repeated(Bounds { low: corner(0), high: corner(1) })?;
    Ok(Draft {
        structure: structure.clone(),
        axes: GridAxes::UNTURNED,
        reasons: Reasons {
            is_held: false,
            cell_choice: sizes.finest().choice.clone(),
            features: details.features,
            is_uniform,
        },
        repetition: Some((wrap, copies)),
        mirrors: [0, 1, 2].map(|axis| {
            mirrors[axis]
                && space.cells[axis].is_multiple_of(2)
                && is_even_about(&space, axis, period.center()[axis])
        }),
        cuts_cells: structure.carves_metal_ground() || structure.has_conformal_metal(),
        space,
    })
}

/// The bounds of one `period` as the `space` holds it, and the cells between its two ports.
pub(super) fn placed(
    structure: &Structure,
    period: Bounds,
    grid: &Grid,
    space: &Block,
) -> (Bounds, Block) {
    let Bounds { low, high } = grid.bounds(space);
    let object = Bounds { low: low.with_z(period.low.z), high: high.with_z(period.high.z) };
    let Block([is, js, _]) = space.clone();
    let Block([_, _, ks]) = enclosed(grid, structure.with_interfaces(object));
    (object, Block([is, js, ks]))
}

/// Flat layers, which have no pattern, need cells only for their waves.
fn cell_sizes(
    around: &Structure,
    details: &Details,
    frequencies: &[f64],
    period: Bounds,
    has_pattern: bool,
) -> CellSizes {
    let mut sizes = CellSizes::new(around, GridAxes::UNTURNED, details, frequencies, period);
    sizes.zones.retain(|zone| {
        has_pattern || !matches!(zone.choice, CellChoice::Object | CellChoice::Feature(_))
    });
    if around.grid.resolution == Resolution::Automatic {
        for zone in &mut sizes.zones {
            match zone.choice {
                CellChoice::Waves(_) => zone.size.z /= FINER_ALONG_Z,
                CellChoice::Feature(_) => zone.size *= COARSER_FOR_PARTS,
                _ => {}
            }
        }
        sizes.largest.z /= FINER_ALONG_Z;
    }
    sizes.largest = sizes.largest.min((period.size() / FEWEST_CELLS).with_z(f64::INFINITY));
    sizes
}

/// Makes the cells fine enough for the narrowest awkward slot along x or y, as the scene has it before any `coarsening`.
fn resolve_slots(sizes: &mut CellSizes, survey: &Survey, coarsening: f64) {
    let cell = sizes.uniform().truncate().min_element() / coarsening;
    let widths = [DVec3::X, DVec3::Y].into_iter().flat_map(|axis| {
        let mut rims = rims_across(survey, axis);
        rims.sort_by(|a, b| a.level.total_cmp(&b.level));
        let facing = rims.windows(2).filter(|pair| pair[0].outward > pair[1].outward);
        Vec::from_iter(facing.map(|pair| to_digits(pair[1].level - pair[0].level)))
    });
    if let Some(width) =
        widths.filter(|width| AWKWARD_SLOT.contains(&(width / cell))).reduce(f64::min)
    {
        let bounds = sizes.zones[0].bounds;
        let size = DVec3::splat(coarsening * width / AWKWARD_SLOT.end);
        sizes.zones.push(Zone {
            bounds: bounds.grown(size.x),
            size,
            choice: CellChoice::Slot(width),
        });
    }
}

/// The space that the `contents` would have by themselves, and the planes of one period along x and y.
fn planes(
    contents: &Contents,
    sizes: &CellSizes,
    survey: &Survey,
    is_uniform: [bool; 2],
) -> Result<(Space, [Vec<f64>; 2])> {
    let (Bounds { low, high }, mut cell) = (contents.object, sizes.uniform().min(sizes.largest));
    let counts = [0, 1].map(|axis| {
        if is_uniform[axis] { 1.0 } else { ((high - low)[axis] / cell[axis] - TOLERANCE).ceil() }
    });
    (0..2)
        .filter(|&axis| !is_uniform[axis])
        .for_each(|axis| cell[axis] = (high - low)[axis] / counts[axis]);
    let levels = contents
        .structure
        .may_grade()
        .then(|| DVec3::AXES.map(|axis| Levels::new(contents.structure, survey, axis)));
    let open = match &levels {
        Some(levels) => contents.graded(sizes, levels.each_ref()),
        None => contents.uniform(cell),
    }?;
    let along = |axis: usize| match &levels {
        Some(levels) if !is_uniform[axis] => {
            let shift = if contents.mirrors[axis] {
                0.0
            } else {
                contents.structure.grid.shift[axis] * cell[axis]
            };
            let mut grading =
                contents.grading(sizes, axis).closed([low[axis] - shift, high[axis] - shift]);
            contents.anchor(&mut grading, &levels[axis], axis);
            grading.period()
        }
        _ => {
            let first = open.lines[axis].position(open.lines[axis].place(low[axis]).round());
            (0..=counts[axis] as usize).map(|n| first + n as f64 * cell[axis]).collect()
        }
    };
    let planes = [0, 1].map(along);
    Ok((open, planes))
}

/// The `planes` of one period, repeated through the margin, with those of the `open` space along z. Metal needs no PML.
fn repeated(structure: &Structure, open: &Space, wrap: Wrap, planes: [Vec<f64>; 2]) -> Space {
    let metal = structure
        .ground()
        .map(|ground| ground.backing())
        .filter(|backing| backing.material.is_pec());
    let unneeded = metal.map_or(0, |metal| {
        let lowest = structure.extent().low.z.min(metal.top);
        (open.lines[2].place(lowest) + TOLERANCE) as usize - SURFACE_GAP - SLAB_ROOM
    });
    let cells = [
        wrap.counts[0] + 2 * wrap.margin,
        wrap.counts[1] + 2 * wrap.margin,
        open.cells[2] - unneeded,
    ];
    let position = |axis: usize, node: usize| match planes.get(axis) {
        Some(planes) => {
            let (own, periods) = wrap.fold(axis, node);
            planes[own - wrap.margin] + periods as f64 * (planes[planes.len() - 1] - planes[0])
        }
        None => open.lines[2].position((unneeded + node) as f64),
    };
    let bottom = if metal.is_some() { 0 } else { open.inner.0[2].start };
    Space {
        lines: [0, 1, 2].map(|axis| {
            GridLines::through((0..=cells[axis]).map(|node| position(axis, node)).collect())
        }),
        inner: Block([wrap.rows(0), wrap.rows(1), bottom..open.inner.0[2].end - unneeded]),
        cells,
    }
}

/// `block` with so many more `rows` on each side.
fn widened(Block([is, js, ks]): &Block, rows: usize) -> Block {
    Block([is.start - rows..is.end + rows, js.start - rows..js.end + rows, ks.clone()])
}
