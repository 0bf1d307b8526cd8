//! What is small about the object, and the zones of cells that it needs.

use std::collections::HashSet;

use glam::DVec3;

use crate::discretize::axes::GridAxes;
use crate::discretize::gaps::lies_in;
use crate::discretize::survey::{Feature, Survey, narrow_features};
use crate::geometry::{Bounds, Chain, Rod};
use crate::material::Material;
use crate::scene::{Body, Resolution, Structure};
use crate::support::units::to_digits;

/// The cells of a part that a gap feeds, as a share of its length. The rule for rims holds if other metal is a cell and a half away.
const NEAR_GAP: f64 = 0.6;
/// The cells across the narrowest feature, each with the most cells that the object's bounds may
/// hold for the sake of that: many where they come cheaply, and a few at almost any price.
const CELLS_PER_FEATURE: [(f64, f64); 2] = [(20.0, 2e4), (4.0, 1e6)];

/// What chose the size of the cell.
#[derive(Clone, Debug)]
pub(crate) enum CellChoice {
    Given,
    /// A call of `refine`.
    Refinement,
    /// The waves in this material.
    Waves(Material),
    Feature(Feature),

    /// A wire of this length.
    Wire(f64),
    /// A port or a lumped load of this length.
    Gap(f64),
    Dipole,
    /// A slot of this width in a pattern.
    Slot(f64),
    /// The size of the whole object.
    Object,
}

/// Cells of up to `size` within `bounds`, along each axis.
pub(crate) struct Zone {
    pub bounds: Bounds,
    pub size: DVec3,
    pub choice: CellChoice,
}

/// What is small about the object, in the scene's own axes.
pub(crate) struct Details {
    /// The narrowest first.
    pub features: Vec<Feature>,
    wires: Vec<Chain>,
    /// The straight pieces of them that hold a load.
    fed: Vec<Rod>,
    /// The ends of the loads that lie in no wire.
    gaps: Vec<[DVec3; 2]>,
}

impl Details {
    /// The details that could set the cell or be lost in it, if the waves need cells of `size`.
    pub fn new(structure: &Structure, survey: &Survey, size: f64, object: Bounds) -> Self {
        let is_automatic = structure.grid.resolution == Resolution::Automatic;
        let rules = feature_rules(object).into_iter().filter(|rule| rule.1 < size && is_automatic);
        let limit = rules.fold(size, |limit, rule| limit.max(rule.0 * size));
        let wires: Vec<Rod> = survey.wires().collect();
        let loads = &structure.loads;
        let gaps = loads.iter().filter(|it| !lies_in(it, &wires)).map(|it| it.ends).collect();
        let is_fed = |rod: &Rod| loads.iter().any(|load| rod.distance(load.middle()) <= rod.radius);
        let fed = wires.iter().copied().filter(is_fed).collect();
        Self { features: narrow_features(survey, limit), fed, wires: Chain::all(wires), gaps }
    }

    /// Moves the features of its neighbours into one period. Those further out may come of where the copies were cut off.
    pub fn fold_into(&mut self, period: Bounds) {
        let periods = |feature: &Feature| {
            (feature.place - period.center()).truncate() / period.size().truncate()
        };
        self.features.retain(|feature| periods(feature).abs().max_element() < 1.0);
        self.features.iter_mut().for_each(|feature| {
            feature.place -= periods(feature).round().extend(0.0) * period.size()
        });
    }

    /// The zones of the whole object, of each wire and of each body's narrowest feature; and then those of the loads.
    pub fn zones(
        &self,
        structure: &Structure,
        axes: GridAxes,
        object: Bounds,
    ) -> impl Iterator<Item = Zone> {
        let rules = feature_rules(object);
        let bounds_of = move |rod: &Rod| Bounds::of_points(rod.ends().map(|end| axes.to_grid(end)));
        let whole =
            (!structure.bodies.is_empty()).then(|| (object, object.width(), CellChoice::Object));
        // A wire needs cells only along it.
        let wires = self.wires.iter().map(move |chain| {
            let bounds = Bounds::of_all(chain.rods.iter().map(bounds_of));
            (bounds, chain.length() / 3.0, CellChoice::Wire(chain.length()))
        });
        let mut seen = HashSet::new();
        let narrowest = self.features.iter().filter(move |feature| seen.insert(feature.body));
        let parts = narrowest.map(|&feature| {
            (structure.bodies[feature.body].extent(), feature.width, CellChoice::Feature(feature))
        });
        let zones =
            whole.into_iter().chain(wires).chain(parts).map(move |(bounds, width, choice)| {
                // Rounding gives the same shape the same cell, however it was built.
                let [many, few] =
                    rules.map(|(count, finest)| (to_digits(width) / count).max(finest));
                let size = many.min(few);
                Zone { bounds: bounds.grown(size), size: DVec3::splat(size), choice }
            });
        let gaps = self.gaps.iter().flat_map(move |ends| {
            let bounds = Bounds::of_points(ends.map(|end| axes.to_grid(end)));
            gap_zones(structure, bounds, rules.map(|rule| rule.1))
        });
        // A short feed needs a few cells, as far as they come cheaply.
        let feeds = self.fed.iter().map(move |rod| Zone {
            bounds: bounds_of(rod),
            size: DVec3::splat((rod.length() / 3.0).max(rules[0].1 / 2.0)),
            choice: CellChoice::Wire(rod.length()),
        });
        zones.chain(gaps).chain(feeds)
    }
}

/// A gap within `bounds` needs two cells along its length, but none under the `finest`. The smaller part that it feeds lies as
/// close to the other, and so its rims need cells of that size too, as far as those are `cheap`.
fn gap_zones(
    structure: &Structure,
    bounds: Bounds,
    [cheap, finest]: [f64; 2],
) -> impl Iterator<Item = Zone> {
    let length = bounds.size().length();
    let cell_for =
        |part: f64| if part > 0.5 * length { (part / 2.0).max(finest) } else { f64::INFINITY };
    let metal = structure.bodies.iter().filter(|body| body.material.is_pec()).map(Body::extent);
    let touching = metal.filter(|own| own.meets(bounds.grown(0.1 * length)));
    let fed = touching.min_by(|a, b| a.size().length().total_cmp(&b.size().length()));
    let around = NEAR_GAP * length.max(cheap);
    let rims = fed.map(|fed| (fed.grown(around), DVec3::splat(around)));
    let zones = rims.into_iter().chain([(bounds, bounds.size().map(cell_for))]);
    zones.map(move |(bounds, size)| Zone { bounds, size, choice: CellChoice::Gap(length) })
}

/// Each count of [`CELLS_PER_FEATURE`], and the smallest cell that it may ask for.
pub(super) fn feature_rules(object: Bounds) -> [(f64, f64); 2] {
    // Thin objects still pay for their border and their short time step.
    let volume = (object.size() + 0.1 * object.size().max_element()).element_product();
    CELLS_PER_FEATURE.map(|(count, budget)| (count, (volume / budget).cbrt()))
}
