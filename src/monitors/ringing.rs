//! Follows a few hundred values that are spread through the Huygens box, to see what still rings there.

use std::collections::VecDeque;

use glam::DVec3;
use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

use super::monitor::{Evidence, Frames, Monitor};
use super::record::Record;
use crate::analysis::Ringing;
use crate::discretize::{Layout, Voxelizer};
use crate::grid::Component;
use crate::solver::Sampler;
use crate::sources::Incident;
use crate::support::numerics::dft::Tail;

/// The values that are spread through the whole box, and through the cavities of metal, in which an echo could hide.
const IN_BOX: usize = 384;
const IN_CAVITIES: usize = 128;
/// The most frames that are kept.
pub(crate) const MOST_FRAMES: usize = 440;

/// The values that are followed, each with the root of the volume that it stands for.
#[derive(Serialize)]
pub(crate) struct RingingPoints(Vec<(Component, [usize; 3], f32)>);

impl RingingPoints {
    /// They are as symmetric as the object, so that a wave and its image are judged alike.
    pub fn new(layout: &Layout, voxelizer: &Voxelizer) -> Self {
        let planes = layout.mirrors.iter().filter(|&&is_mirrored| is_mirrored).count();
        let (first, shape) = (layout.enclosed.first(), layout.enclosed.shape());
        // These steps spread points more evenly than chance does (Roberts, 2018).
        let spread =
            |n: usize| (0.5 + n as f64 * DVec3::new(0.819_172_5, 0.671_043_6, 0.549_700_5)).fract();
        let in_box = (0..IN_BOX >> planes).map(|n| {
            [0, 1, 2].map(|axis| first[axis] + (spread(n)[axis] * shape[axis] as f64) as usize)
        });
        let (in_cavities, cavity_cells) = voxelizer.cavity_cells(IN_CAVITIES >> planes);
        let each = cavity_cells as f64 / (in_cavities.len() << planes) as f64;
        let all = in_box
            .map(|cell| (cell, layout.enclosed.len() as f64 / IN_BOX as f64))
            .chain(in_cavities.into_iter().map(|cell| (cell, each)));
        let mut points = Vec::new();
        for ((cell, cells), component) in all.zip(Component::all().into_iter().cycle()) {
            let weight =
                (3.0 * cells * layout.grid.cell_at(component.place(cell)).element_product()).sqrt()
                    as f32;
            let images = layout.mirror_planes().images((component, cell));
            let weight = weight * ((1 << planes) as f32 / images.clone().count() as f32).sqrt();
            points.extend(images.map(|((_, image), _)| (component, image, weight)));
        }
        Self(points)
    }
}

pub(crate) struct RingingMonitor<'a> {
    pub points: &'a RingingPoints,
    pub incident: &'a Incident<'a>,
    /// The steps from one frame to the next.
    pub every: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct LatestFrames {
    /// The frames that are still to come before the pulse has passed.
    waiting: usize,
    frames: VecDeque<Array1<f32>>,
}

impl RingingMonitor<'_> {
    fn ringing(&self, LatestFrames { frames, .. }: &LatestFrames) -> Ringing {
        let points = &self.points.0;
        let changes =
            Array2::from_shape_fn((frames.len().saturating_sub(1), points.len()), |(frame, n)| {
                points[n].2 * (frames[frame + 1][n] - frames[frame][n])
            });
        Ringing { interval: self.every as f64 * self.incident.timing.dt, changes }
    }
}

impl Monitor for RingingMonitor<'_> {
    type State = LatestFrames;

    fn sampler(&self) -> Sampler {
        Sampler::of_values(self.every, self.points.0.iter().map(|point| (point.0, point.1)))
    }

    fn start(&self) -> LatestFrames {
        LatestFrames { waiting: self.incident.gone / self.every, frames: VecDeque::new() }
    }

    fn add(&self, latest: &mut LatestFrames, Frames { parts, shares }: Frames, _: &Tail) {
        // Whatever rings in either part of a complex field rings in their sum.
        let sum =
            shares.gather(parts.into_iter().reduce(|sum, part| sum + part).unwrap_or_default());
        latest.frames.extend(sum.outer_iter().skip(latest.waiting).map(|frame| frame.to_owned()));
        latest.waiting = latest.waiting.saturating_sub(sum.nrows());
        latest.frames.drain(..latest.frames.len().saturating_sub(MOST_FRAMES + 1));
    }

    fn show<'a>(&'a self, latest: &LatestFrames, evidence: &mut Evidence<'a>) {
        evidence.ringing = self.ringing(latest);
    }

    fn finish(&self, latest: LatestFrames, _: &Tail, record: &mut Record) {
        record.ringing.push(self.ringing(&latest));
    }
}
