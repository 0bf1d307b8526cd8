//! Follows a few hundred values that are spread through the Huygens box, to see what still rings there.

use std::collections::VecDeque;

use glam::DVec3;
use ndarray::{Array1, Array2, ArrayView2};

use crate::analysis::Ringing;
use crate::discretize::{Plan, Voxelizer};
use crate::grid::{Block, Component};
use crate::solver::Sampler;
use crate::support::state::state_struct;

/// The values that are spread through the whole box, and through the cavities of metal, in which an echo could hide.
const IN_BOX: usize = 384;
const IN_CAVITIES: usize = 128;
/// The most frames that are kept.
pub(crate) const MOST_FRAMES: usize = 440;

/// The values that are followed, each with the root of the volume that it stands for.
pub(crate) struct RingingPoints(Vec<(Component, [usize; 3], f32)>);

impl RingingPoints {
    /// They are as symmetric as the object, so that a wave and its image are judged alike.
    pub fn new(plan: &Plan, voxelizer: &Voxelizer) -> Self {
        let planes = plan.mirrors.iter().filter(|&&is_mirrored| is_mirrored).count();
        let (first, shape) = (plan.enclosed.first(), plan.enclosed.shape());
        // These steps spread points more evenly than chance does (Roberts, 2018).
        let spread =
            |n: usize| (0.5 + n as f64 * DVec3::new(0.819_172_5, 0.671_043_6, 0.549_700_5)).fract();
        let in_box = (0..IN_BOX >> planes).map(|n| {
            [0, 1, 2].map(|axis| first[axis] + (spread(n)[axis] * shape[axis] as f64) as usize)
        });
        let (in_cavities, cavity_cells) = voxelizer.cavity_cells(IN_CAVITIES >> planes);
        let each = cavity_cells as f64 / (in_cavities.len() << planes) as f64;
        let all = in_box
            .map(|cell| (cell, plan.enclosed.len() as f64 / IN_BOX as f64))
            .chain(in_cavities.into_iter().map(|cell| (cell, each)));
        let mut points = Vec::new();
        for ((cell, cells), component) in all.zip(Component::all().into_iter().cycle()) {
            let weight = (3.0 * cells * plan.grid.cell_at(component.place(cell)).element_product())
                .sqrt() as f32;
            let images = plan.mirror_planes().images((component, cell));
            let weight = weight * ((1 << planes) as f32 / images.clone().count() as f32).sqrt();
            points.extend(images.map(|((_, image), _)| (component, image, weight)));
        }
        Self(points)
    }

    pub fn sampler(&self, every: usize) -> Sampler {
        Sampler {
            every,
            blocks: self
                .0
                .iter()
                .map(|&(component, cell, _)| (component, Block(cell.map(|n| n..n + 1))))
                .collect(),
        }
    }
}

pub(crate) struct RingingMonitor {
    weights: Array1<f32>,
    interval: f64,
    /// The frames that are still to come before the pulse has passed.
    waiting: usize,
    latest: VecDeque<Array1<f32>>,
}

state_struct!(RingingMonitor { waiting, latest });

impl RingingMonitor {
    /// Frames come every `interval`, and the `first` is the first without the pulse.
    pub fn new(points: &RingingPoints, interval: f64, first: usize) -> Self {
        Self {
            weights: points.0.iter().map(|point| point.2).collect(),
            interval,
            waiting: first,
            latest: VecDeque::new(),
        }
    }

    pub fn add(&mut self, frames: ArrayView2<f32>) {
        self.latest.extend(frames.outer_iter().skip(self.waiting).map(|frame| frame.to_owned()));
        self.waiting = self.waiting.saturating_sub(frames.nrows());
        self.latest.drain(..self.latest.len().saturating_sub(MOST_FRAMES + 1));
    }

    pub fn record(&self) -> Ringing {
        let shape = (self.latest.len().saturating_sub(1), self.weights.len());
        let changes = Array2::from_shape_fn(shape, |(frame, n)| {
            self.weights[n] * (self.latest[frame + 1][n] - self.latest[frame][n])
        });
        Ringing { interval: self.interval, changes }
    }
}
