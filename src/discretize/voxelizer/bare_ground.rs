//! A ground on the grid.
//!
//! While the cells are filled, slabs stand for it. They are the first bodies of an ordinary scene, and end
//! some cells beyond those that are kept. Everywhere else each row is like that of the bare ground.

use std::sync::Arc;

use serde::Serialize;

use crate::discretize::plan::{Layout, Matter};
use crate::discretize::scan::VACUUM;
use crate::grid::{Block, Component, Medium, SURFACE_GAP};
use crate::scene::{Body, Domain, Ground, Structure};

/// The cells by which slabs reach beyond those that are kept. No edge of theirs is felt so far.
const OVERHANG: usize = 3;

/// The code of a value that meets just what the bare ground has there is this plus its k.
const BARE: u32 = 1 << 31;
/// The code of vacuum that must meet the incident wave, as a void in a ground does.
const VOID: u32 = BARE - 1;

/// Whether the incident wave meets anything with this `code` that it is not the field of already.
pub(super) fn scatters(code: u32) -> bool {
    (1..BARE).contains(&code)
}

/// What every row holds where no body is near.
#[derive(Serialize)]
pub(crate) struct BareGround {
    /// By cell along the row, and by component.
    pub(super) media: Vec<[Medium; 6]>,
}

impl BareGround {
    /// What `component` meets in cell `k` of a row.
    pub fn medium(&self, component: Component, k: usize) -> &Medium {
        &self.media[k][component.number()]
    }

    /// The codes of `component` along a whole row. `of_body` has that of a cell in which a body changes the bare medium.
    pub(super) fn codes(
        &self,
        component: Component,
        of_body: impl Fn(usize, &Medium) -> Option<u32>,
    ) -> Vec<u32> {
        let vacuum = Medium::vacuum();
        let code = |k: usize| match of_body(k, self.medium(component, k)) {
            Some(VACUUM) => VOID,
            Some(code) => code,
            None if *self.medium(component, k) == vacuum => VACUUM,
            None => BARE + k as u32,
        };
        (0..self.media.len()).map(code).collect()
    }

    /// The medium of `code`, unless that is a body's.
    pub(super) fn medium_of(&self, component: Component, code: u32) -> Option<Medium> {
        match code {
            BARE.. => Some(self.medium(component, (code - BARE) as usize).clone()),
            VOID => Some(Medium::vacuum()),
            _ => None,
        }
    }
}

/// Matter without a ground, which fills the `kept` cells as the `ground` and these of the `bodies` do; and a layout that encloses it.
pub(super) fn with_slabs(
    matter: &Matter,
    layout: &Layout,
    ground: &Ground,
    kept: &Block,
    bodies: &[Body],
) -> (Matter, Layout) {
    let grown = |by: usize| Block(kept.0.clone().map(|cells| cells.start - by..cells.end + by));
    let bounds = layout.grid.bounds(&grown(OVERHANG));
    let (of_bodies, of_strata) = matter.material_numbers.split_at(matter.structure.bodies.len());
    let slabs = ground
        .strata
        .iter()
        .zip(of_strata)
        .filter_map(|(stratum, &number)| Some((stratum.slab(bounds)?, number)));
    let (bodies, material_numbers) =
        slabs.chain(bodies.iter().cloned().zip(of_bodies.iter().copied())).unzip();
    let structure = Arc::new(Structure {
        bodies,
        domain: Domain::new(matter.structure.period(), None),
        ..Structure::clone(&matter.structure)
    });
    let enclosed = grown(OVERHANG + SURFACE_GAP);
    (
        Matter { structure, material_numbers, ..matter.clone() },
        Layout { enclosed, ..layout.clone() },
    )
}
