//! The levels along an axis that planes of nodes should follow.

use glam::DVec3;

use super::grading::Grading;
use crate::discretize::gaps::lies_in;
use crate::discretize::survey::{Flat, Rim, Survey, flats_across, rims_across};
use crate::geometry::Rod;
use crate::grid::TOLERANCE;
use crate::material::{Field, Material};
use crate::scene::{Load, Structure};
use crate::support::units::C0;

/// The most flat faces across one axis that may get a plane of nodes.
const MOST_ANCHORS: usize = 64;
/// The share of a cell by which thin metal reaches beyond its last node. Its rim errs least there, and most on a node.
const RIM_PLACE: f64 = 0.6;

/// What the planes of nodes across one axis should follow.
pub(crate) struct Levels {
    flats: Vec<Flat>,
    rims: Vec<Rim>,
    /// Those of the wires that lie in a plane.
    wires: Vec<f64>,
    /// Those of the ends of the loads that lie in no wire.
    ends: Vec<f64>,
    /// The middles of the loads in wires that run along the axis.
    gaps: Vec<f64>,
}

impl Levels {
    pub fn new(structure: &Structure, survey: &Survey, axis: DVec3) -> Self {
        let mut wires: Vec<Rod> = survey.wires().collect();
        wires.sort_by(|a, b| b.length().total_cmp(&a.length()));
        let (in_wires, others): (Vec<&Load>, Vec<&Load>) =
            structure.loads.iter().partition(|load| lies_in(load, &wires));
        let in_planes = wires.iter().filter(|rod| rod.direction().dot(axis).abs() < TOLERANCE);
        let along =
            in_wires.iter().filter(|load| load.direction().dot(axis).abs() > 1.0 - TOLERANCE);
        Self {
            flats: flats_across(survey, axis),
            rims: rims_across(survey, axis),
            wires: in_planes.take(MOST_ANCHORS).map(|rod| rod.from.dot(axis)).collect(),
            ends: others.iter().flat_map(|load| load.ends).map(|end| end.dot(axis)).collect(),
            gaps: along.map(|load| load.middle().dot(axis)).collect(),
        }
    }

    /// Gives planes of nodes to the faces of metal and to wires, then cells to gaps and rims, and then planes to other faces.
    pub fn anchor(&self, grading: &mut Grading) {
        let Self { flats, rims, wires, ends, gaps } = self;
        let anchor_flats = |grading: &mut Grading, of_metal: bool| {
            let chosen = flats.iter().filter(|flat| flat.material.is_pec() == of_metal);
            for flat in chosen.take(MOST_ANCHORS) {
                let (size, (from, to)) = (grading.size_at(flat.level), flat.layer);
                let is_thin = is_thin(&flat.material, (to - from) / size);
                grading.anchor(if is_thin {
                    plane_for(&flat.material, from.midpoint(to), size)
                } else {
                    flat.level
                });
            }
        };
        anchor_flats(grading, true);
        wires.iter().for_each(|&level| grading.anchor(level));
        ends.iter().for_each(|&level| grading.insist_on(level));
        gaps.iter().for_each(|&middle| grading.straddle(middle));
        for rim in rims.iter().take(MOST_ANCHORS) {
            grading
                .straddle(rim.level - rim.outward * (RIM_PLACE - 0.5) * grading.size_at(rim.level));
        }
        anchor_flats(grading, false);
    }
}

/// Whether a plate of this `thickness`, in cells, needs a plane to itself.
pub(super) fn is_thin(material: &Material, thickness: f64) -> bool {
    thickness < if material.is_pec() { 1.0 - 2.0 * TOLERANCE } else { 0.75 }
}

/// Where a plane of nodes goes for a thin plate at `level`, among cells of this `size`. Metal lies in it, so
/// that its rim can be corrected. Anything else lies in the plane of the field that it acts on most.
pub(super) fn plane_for(material: &Material, level: f64, size: f64) -> f64 {
    let strength = |field| {
        let responses = (0..3).filter_map(|axis| material.response(field, axis));
        responses.map(|response| response.at(C0 / (20.0 * size)).norm()).sum::<f64>()
    };
    level + if strength(Field::H) > strength(Field::E) { size / 2.0 } else { 0.0 }
}
