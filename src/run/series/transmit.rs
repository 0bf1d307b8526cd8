//! The runs of an antenna: one for each port, or one for all dipoles.

use crate::analysis::{Drive, Quadrature};
use crate::discretize::Plan;
use crate::material::Material;
use crate::run::description::{Description, Legend, Radiation};
use crate::run::model::Model;
use crate::run::observer::Observer;
use crate::run::record::Record;
use crate::run::stepping::setup::{Excitation, Setup};
use crate::scene::{Direction, Ground, Scene};
use crate::support::error::{Error, Result, Subject};
use crate::support::units::C0;

/// The degrees between the directions of the whole sphere, and between those of a band of more frequencies than this.
const SPACING: (usize, usize, usize) = (5, 10, 25);

pub(crate) fn check(scene: &Scene) -> Result<()> {
    if !scene.can_transmit() {
        return Err(Error::new("the scene has no port or dipole to transmit with")
            .hint("add one, as in port(\"feed\", [0, 0, -1*mm], [0, 0, 1*mm])"));
    }
    Ok(())
}

/// It has no directions unless the far field `is_wanted`.
pub(crate) fn radiation(plan: &Plan, is_wanted: bool) -> Radiation {
    let scene = &plan.scene;
    let spacing = if plan.frequencies.len() > SPACING.2 { SPACING.1 } else { SPACING.0 };
    let last = if scene.ground.is_some() { 90 } else { 180 };
    let sphere = (0..360).step_by(spacing).flat_map(|phi| {
        (0..=last)
            .step_by(spacing)
            .map(move |theta| Direction { theta: f64::from(theta), phi: f64::from(phi) })
    });
    Radiation {
        directions: match scene.directions[..] {
            _ if !is_wanted => Vec::new(),
            [] => sphere.collect(),
            _ => scene.directions.clone(),
        },
        rule: is_wanted.then(|| Quadrature::new(plan)),
        resistances: scene.ports().filter_map(|port| port.circuit.ohms).collect(),
        // What enters a ground is lost, even if that is lossless.
        is_lossless: plan.is_lossless()
            && scene.ground.iter().flat_map(Ground::materials).all(Material::is_pec),
        radius: C0 * plan.round_trip / 4.0,
    }
}

/// Solves each drive in turn. The record is that of the first, and tells how all ended.
pub(crate) fn solve(
    radiation: &Radiation,
    setup: &Setup,
    model: &Model,
    observer: &dyn Observer,
) -> Result<(Vec<Drive>, Record)> {
    let (description, mut drives, mut first) =
        (Description::new(setup.plan, model), Vec::new(), None::<Record>);
    for (number, impressed) in model.drives.iter().enumerate() {
        let mut record = setup.recall_or_run(
            model,
            Excitation::Currents(impressed),
            || Legend::Feed(radiation.clone(), number),
            observer,
        )?;
        let drive = radiation.drive(&description, number, &mut record);
        if drive.resistance.is_none() && drive.accepted.iter().all(|&power| power == 0.0) {
            return Err(Error::new("the dipoles radiate nothing: they lie in metal, or cancel")
                .about(Subject::Dipole(0)));
        }
        drives.push(drive);
        match &mut first {
            Some(first) => first.count_in(&record),
            None => first = Some(record),
        }
    }
    Ok((drives, first.unwrap_or_default()))
}
