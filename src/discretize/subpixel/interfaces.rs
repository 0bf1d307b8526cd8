//! The medium of every value whose cube an interface passes through.
//!
//! Near an interface with the normal n, the field follows from the flux by Kottke's tensor (2008),
//!
//! ```text
//! E = D/⟨ε⟩ + g·n·(n·D),    g = ⟨1/ε⟩ − 1/⟨ε⟩.
//! ```
//!
//! Where n lies along an axis that is diagonal. On a slope the constant part of g is left to the
//! elements of `normal_flux`, which couple the axes. The rest, which a passive element cannot take,
//! stays on the diagonal. There it is the part of the edge that lies outside the stronger material, in
//! series, so that a good conductor tends to a cut cell.

use std::f64::consts::{SQRT_2, TAU};
use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::coating::beside_metal;
use super::fractions::{CubeContents, FillFractions};
use super::joints::near_joint;
use super::mixing::{Blend, Excess, Parts, THIN, in_series_and_parallel, means, ranked};
use super::moments::{self, Gain};
use super::tally::Tally;
use crate::discretize::scan::{MaterialId, Scanner};
use crate::grid::{Component, Medium, MirrorPlanes, Value, response_of};
use crate::material::{Material, Response};

/// The width of a strip of charge that has the same potential as a row of nodes, in cells:
/// exp(3/2 − γ)/√8, with Euler's γ.
const OWN_WIDTH: f64 = 0.89;

/// What one value meets at an interface.
#[derive(Clone)]
pub(crate) struct Mixture {
    pub blend: Blend,
    /// Whether its materials are all the same to this component.
    pub is_pure: bool,
    /// |⟨ε⟩|
    pub mean: f64,
    /// The part of g that is left to the elements.
    pub excess: f64,
    /// g·n² along the value's own axis: the part that is left to the elements, and the part that
    /// nothing takes.
    pub deferred: f64,
    pub lost: f64,
    /// The material of a layer thinner than a cell that it lies in.
    pub thin_layer: Option<MaterialId>,
}

pub(crate) struct Interfaces<'a> {
    pub scanner: &'a Scanner,
    pub fractions: &'a FillFractions,
    /// Each material as the grid holds it in bulk.
    pub in_bulk: &'a [Material],
    /// The one at which materials are ranked and g is taken, and a low one, at which g may be very different.
    pub frequencies: [f64; 2],
    /// Only the cubes on their upper sides are measured, so that the two halves are exactly alike.
    pub mirrors: MirrorPlanes,
}

/// The cube around one value.
struct Cube<'a> {
    component: Component,
    place: DVec3,
    contents: &'a CubeContents,
    /// What it holds, and what it is taken to hold after its [`Gain`].
    held: Parts<'a>,
    parts: Parts<'a>,
    /// Whether no metal or stamp is near.
    is_clear: bool,
}

impl Interfaces<'_> {
    /// The mixtures of all values of the fields that any material `acts` on, in the `planes`.
    /// Elements can be had only where `is_clear` says so.
    pub fn mixtures(
        &self,
        planes: Range<usize>,
        acts: [bool; 2],
        is_clear: impl Fn(Value) -> bool + Sync,
    ) -> FxHashMap<Value, Mixture> {
        let filled = |value: Value| {
            let contents = self.fractions.contents(self.scanner, value.0.place(value.1));
            self.mirrors.images(value).map(move |(image, signs)| (image, contents.mirrored(signs)))
        };
        let of_plane = |i: usize| {
            let components = Component::all().into_iter().filter(move |it| acts[it.field as usize]);
            components.flat_map(move |component| {
                let values = self.fractions.mixed(component, i).map(move |at| (component, at));
                values.filter(|&value| self.mirrors.is_upper(value)).flat_map(filled)
            })
        };
        let cubes: Vec<_> = planes.into_par_iter().flat_map_iter(of_plane).collect();
        let by_value: FxHashMap<Value, &CubeContents> =
            cubes.iter().map(|it| (it.0, &it.1)).collect();
        let pure = |value: Value| self.fractions.material_at(value.0.place(value.1));
        let share_at = |value: Value, material| match by_value.get(&value) {
            Some(contents) => contents.shares.of(material),
            None => (pure(value) == material).into(),
        };
        let gains = moments::gains(self.scanner, &cubes, self.frequencies, |value, material| {
            is_clear(value).then(|| share_at(value, material))
        });
        let upper = cubes.par_iter().filter(|cube| self.mirrors.is_upper(cube.0));
        let mixed = upper.flat_map_iter(|(value, contents)| {
            let mixture = self.mixture(*value, contents, gains.get(value), is_clear(*value));
            self.mirrors.images(*value).map(move |(image, _)| (image, mixture.clone()))
        });
        let whole = gains.iter().filter(|it| !by_value.contains_key(it.0));
        let overfilled = whole.map(|(&value, &gain)| (value, self.overfilled(value.0, gain)));
        mixed.collect::<Vec<_>>().into_iter().chain(overfilled).collect()
    }

    fn mixture(
        &self,
        (component, index): Value,
        contents: &CubeContents,
        gain: Option<&Gain>,
        is_clear: bool,
    ) -> Mixture {
        let (mut shares, main) = (contents.shares.clone(), contents.shares.largest());
        let held = ranked(&self.scanner.materials, &shares, component, self.frequencies[0]);
        if let Some(&gain @ Gain { strong, weak, share }) = gain {
            if share > shares.of(weak) && shares.of(strong) + shares.of(weak) > 0.999 {
                return self.overfilled(component, Gain { share: share - shares.of(weak), ..gain });
            }
            let share = share.clamp(-shares.of(strong), shares.of(weak));
            shares.add(strong, share);
            shares.add(weak, -share);
        }
        // A wave travels no distance in a thin layer, and so has no dispersion there to compensate.
        let materials =
            if contents.thinnest.1 > THIN { self.in_bulk } else { &self.scanner.materials };
        let parts = ranked(materials, &shares, component, self.frequencies[0]);
        let cube =
            Cube { component, place: component.place(index), contents, held, parts, is_clear };
        if cube.held.iter().all(|part| part.0 == cube.held[0].0) {
            let medium = Medium::of(&self.scanner.materials[main as usize], component);
            Mixture { is_pure: true, ..self.diagonal(&cube.parts, Blend { medium, main }) }
        } else if let Some(blend) = self.jointed((component, index), contents) {
            self.diagonal(&cube.parts, blend)
        } else if contents.is_upright {
            let across = (self.upright_gap(&cube) / (1.0 - cube.parts[0].1)).clamp(0.0, 1.0);
            let medium = in_series_and_parallel(cube.parts.clone(), across);
            self.diagonal(&cube.parts, Blend { medium, main })
        } else if contents.is_on_metal {
            let outline = component.outline(index);
            let blend = beside_metal(self.scanner, component, &outline, self.frequencies[0]);
            self.diagonal(&cube.parts, blend)
        } else {
            self.sloping(&cube)
        }
    }

    /// The medium of a value in a resistive sheet that goes on into metal or another sheet.
    fn jointed(&self, value: Value, contents: &CubeContents) -> Option<Blend> {
        contents.shares.0.iter().find(|share| self.scanner.is_resistive(share.0))?;
        near_joint(self.scanner, value, None, 1.0)
    }

    /// A mixture that leaves nothing to the elements.
    fn diagonal(&self, parts: &[(&Response, f64)], blend: Blend) -> Mixture {
        let mean = means(parts, |response| response.at(self.frequencies[0])).0.norm();
        Mixture {
            blend,
            is_pure: false,
            mean,
            excess: 0.0,
            deferred: 0.0,
            lost: 0.0,
            thin_layer: None,
        }
    }

    /// A whole cube of the stronger material, and the `gain` on top.
    fn overfilled(
        &self,
        component: Component,
        Gain { strong: main, weak, share }: Gain,
    ) -> Mixture {
        let [strong, weak] =
            [main, weak].map(|material| response_of(&self.in_bulk[material as usize], component));
        let mut response = Response::sum([(strong, 1.0 + share)]);
        response.infinite -= share * strong.infinite.min(weak.infinite);
        let medium = Medium([response.clone()].into_iter().collect());
        self.diagonal(&[(&response, 1.0)], Blend { medium, main })
    }

    /// The share of the way along the axis that is in series with the strongest material, where all
    /// interfaces are parallel to grid planes. On the whole that is what this material does not reach.
    ///
    /// The charge on the rim of a thin layer is a line, which the grid spreads over two nodes. The energy
    /// that it lacks for that is put in series with the last cell's length of the layer.
    fn upright_gap(&self, cube @ &Cube { component, place, contents, .. }: &Cube) -> f64 {
        let extent_at = |shift: f64| {
            let place = place + shift * DVec3::AXES[component.axis];
            let materials = contents.shares.0.iter().map(|share| share.0);
            let strongest = materials.filter(|&material| self.is_strongest(cube, material));
            let extent = |it| self.fractions.extent(self.scanner, place, component.axis, it);
            strongest.map(extent).sum::<f64>().min(1.0)
        };
        let (extent, (layer, thickness)) = (extent_at(0.0), contents.thinnest);
        let section = cube.held[0].1 / extent;
        let is_thin =
            thickness < OWN_WIDTH && self.is_strongest(cube, layer) && section < OWN_WIDTH;
        if !is_thin || !cube.is_clear || contents.is_on_metal {
            return 1.0 - extent;
        }
        let near_rim = if extent < 0.999 { extent } else { 2.0 - extent_at(-1.0) - extent_at(1.0) };
        // The grid's own line is as wide as the cell's diagonal makes it.
        let cell = self.scanner.grid.cell_at(place);
        let [u, v] = [1, 2].map(|turn| (component.axis + turn) % 3);
        let normal = if contents.normal_squared[v] > contents.normal_squared[u] { v } else { u };
        let aspect = cell[normal] / cell[component.axis];
        let spread = OWN_WIDTH * aspect.recip().hypot(1.0) / SQRT_2 / thickness;
        let self_energy = aspect * spread.ln().max(0.0) / TAU;
        let series = (1.0 / extent - 1.0) * (1.0 + section) / 2.0
            + self_energy * near_rim / (extent * extent);
        series / (1.0 + series)
    }

    fn sloping(&self, cube @ &Cube { component, place, contents, .. }: &Cube) -> Mixture {
        let normal = self.fractions.normal(&self.scanner.grid, place);
        let square =
            normal.map_or(contents.normal_squared, |normal| normal * normal)[component.axis];
        let g = Excess::new(&cube.held, self.frequencies, cube.is_clear && normal.is_some());
        // A thin layer must carry its current on from one edge to the next, and so has no gap in
        // series unless the field is very nearly normal to it.
        let (layer, thickness) = contents.thinnest;
        let thin =
            if self.is_strongest(cube, layer) { (10.0 * square - 9.0).max(0.0) } else { square };
        let bulk = (thickness - THIN).clamp(0.0, 1.0);
        let mut across = g.left * (thin + bulk * (square - thin));
        let cut_weight = bulk * g.cut_weight();
        if cut_weight > 1e-3 {
            let gap = self.outside(cube) - g.constant * square;
            across +=
                cut_weight * ((gap / (1.0 - cube.parts[0].1).max(1e-9)).clamp(0.0, 1.0) - across);
        }
        let blend = Blend {
            medium: in_series_and_parallel(cube.parts.clone(), across),
            main: contents.shares.largest(),
        };
        Mixture {
            excess: g.constant,
            deferred: g.constant * square,
            lost: g.whole.norm() * g.left * (1.0 - bulk) * (square - thin),
            thin_layer: (thickness < 1.0).then_some(layer),
            ..self.diagonal(&cube.parts, blend)
        }
    }

    /// The share of the line through the cube along its field that lies outside the strongest material.
    fn outside(&self, cube: &Cube) -> f64 {
        let line = self.scanner.scan(cube.place, DVec3::AXES[cube.component.axis]);
        let mut tally = Tally::along(&self.scanner.grid, cube.component.axis, cube.place);
        tally.follow(self.scanner, &line, (-0.5, 0.5), 1.0);
        let weaker = tally.shares.0.iter().filter(|share| !self.is_strongest(cube, share.0));
        weaker.map(|share| share.1).sum()
    }

    fn is_strongest(&self, cube: &Cube, material: MaterialId) -> bool {
        self.scanner.response(material, cube.component) == cube.held[0].0
    }
}
