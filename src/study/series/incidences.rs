//! The incidences that a sweep solves, and how they make up the directions that are wanted.
//!
//! The field scattered into a fixed direction is band-limited in the angle of incidence, to about
//! the order k·a for an object within the radius a. So a few incidences, each observing every
//! wanted direction, can be interpolated to all the rest. Those that are images of each other in the
//! object's mirror planes share one run.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

use glam::{DMat3, DVec3};
use ndarray::Array2;
use num_complex::Complex64;

use crate::analysis::{AngleNodes, Pattern};
use crate::discretize::{GridAxes, Plan, bounds_in};
use crate::geometry::Bounds;
use crate::scene::{Direction, Polarization, Sweep};
use crate::sources::wave_vectors;
use crate::support::numerics::dft::phasor;
use crate::support::units::C0;

/// Unit vectors are the same if they agree to this.
const SAME: f64 = 1e-6;

pub(crate) struct Incidences<'a> {
    sweep: &'a Sweep,
    plan: &'a Plan,
    /// Along θ and along φ.
    nodes: [AngleNodes<'a>; 2],
    /// The linear polarizations that are solved, and of which the wanted ones are made.
    bases: Vec<Polarization>,
    pub solved: Vec<SolvedIncidence>,
}

/// One run of a sweep.
pub(crate) struct SolvedIncidence {
    pub from: Direction,
    pub polarization: Polarization,
    /// The unit vectors towards the source and along E, in the grid's axes.
    pub wave: [DVec3; 2],
    images: Vec<MirrorImage>,
}

/// An incidence that a run stands for.
struct MirrorImage {
    nodes: [usize; 2],
    basis: usize,
    /// −1 along each axis of the grid that it is mirrored in.
    mirror: DVec3,
    /// Its E as a multiple of the run's mirrored one.
    sign: f64,
}

/// By basis, and then by direction and frequency.
pub(super) type Sums = Vec<Array2<[Complex64; 2]>>;

impl<'a> Incidences<'a> {
    pub fn new(sweep: &'a Sweep, plan: &'a Plan) -> Self {
        let bases = match sweep.polarizations[..] {
            [only] if !only.is_circular() => vec![only],
            _ => vec![Polarization::Theta, Polarization::Phi],
        };
        let wavenumber = TAU * plan.timing.highest_frequency() / C0;
        let (around, half) = radii(plan);
        let widest = |angles: &[f64], part: &dyn Fn(f64) -> f64| {
            angles.iter().map(|angle| part(angle.to_radians())).fold(0.0, f64::max)
        };
        let in_cut =
            widest(&sweep.phis, &|phi| half.x * phi.cos().abs() + half.y * phi.sin().abs())
                .min(around)
                .hypot(half.z);
        let upright = (0..3)
            .filter(|&axis| plan.layout.mirrors[axis])
            .map(|axis| plan.layout.axes.axis(axis))
            .find(|normal| normal.z.abs() < SAME);
        let azimuth = upright.map_or(0.0, |normal| normal.y.atan2(normal.x).to_degrees());
        // A ground's reflection is not band-limited in θ.
        let thetas = match plan.matter.structure.ground() {
            Some(_) => vec![AngleNodes::each(&sweep.thetas)],
            None => AngleNodes::choices(&sweep.thetas, wavenumber * in_cut, 0.0),
        };
        let choices = thetas.into_iter().flat_map(|thetas| {
            let phase = wavenumber * around * widest(&thetas.angles, &|theta| theta.sin().abs());
            AngleNodes::choices(&sweep.phis, phase, azimuth)
                .into_iter()
                .map(move |phis| [thetas.clone(), phis])
        });
        // The nodes are the same whether or not the mirrors are used, so that using them changes only the time.
        let nodes = choices
            .min_by_key(|nodes| solved_incidences(plan, nodes, &bases, plan.layout.mirrors).len())
            .expect("some nodes serve");
        Self {
            solved: solved_incidences(
                plan,
                &nodes,
                &bases,
                plan.layout.mirrors.map(|it| it && plan.matter.structure.may_mirror()),
            ),
            sweep,
            plan,
            nodes,
            bases,
        }
    }

    /// The number of incidences that the runs stand for.
    pub fn count(&self) -> usize {
        self.solved.iter().map(|run| run.images.len()).sum()
    }

    /// The wanted directions that `image` adds to: their numbers, with θ changing fastest, and weights.
    fn targets(&self, image: &MirrorImage) -> Vec<(usize, f64)> {
        let [thetas, phis] = [0, 1].map(|axis| self.nodes[axis].shares(image.nodes[axis]));
        let count = self.sweep.thetas.len();
        phis.iter()
            .flat_map(|phi| {
                thetas.iter().map(move |theta| (phi.0 * count + theta.0, phi.1 * theta.1))
            })
            .collect()
    }

    fn direction(&self, number: usize) -> Direction {
        let Sweep { thetas, phis, .. } = self.sweep;
        Direction { theta: thetas[number % thetas.len()], phi: phis[number / thetas.len()] }
    }

    /// Where a run must look for the wanted direction of this `number` in an `image`.
    fn seen_at(&self, image: &MirrorImage, number: usize) -> Direction {
        let (wanted, axes) = (self.direction(number), self.plan.layout.axes);
        if image.mirror == DVec3::ONE {
            wanted
        } else {
            Direction::of(axes.to_scene(image.mirror * axes.basis(wanted)[0]))
        }
    }

    /// The directions that a `run` observes.
    pub fn observed(&self, run: &SolvedIncidence) -> Vec<Direction> {
        run.images
            .iter()
            .flat_map(|image| {
                self.targets(image).into_iter().map(|target| self.seen_at(image, target.0))
            })
            .collect()
    }

    pub fn empty_sums(&self) -> Sums {
        vec![
            Array2::default((
                self.sweep.thetas.len() * self.sweep.phis.len(),
                self.plan.timing.frequencies.len()
            ));
            self.bases.len()
        ]
    }

    /// Adds a run's share to the directions that it observed. The phases are referred to the object's
    /// centre meanwhile, where they vary least and where its mirror planes meet.
    pub fn add(&self, run: &SolvedIncidence, amplitudes: &Array2<[Complex64; 2]>, sums: &mut Sums) {
        let targets = run
            .images
            .iter()
            .flat_map(|image| self.targets(image).into_iter().map(move |target| (image, target)));
        for ((image, (number, weight)), amplitudes) in targets.zip(amplitudes.rows()) {
            let [seen, wanted] = [self.seen_at(image, number), self.direction(number)]
                .map(|it| self.plan.layout.axes.basis(it));
            let delay = (run.wave[0] + seen[0] - 2.0 * wanted[0])
                .dot(self.plan.layout.object.center())
                / C0;
            let turn = [1, 2].map(|to| {
                [1, 2].map(|from| image.sign * weight * wanted[to].dot(image.mirror * seen[from]))
            });
            for ((sum, parts), &frequency) in sums[image.basis]
                .row_mut(number)
                .iter_mut()
                .zip(amplitudes)
                .zip(&self.plan.timing.frequencies)
            {
                let factor = phasor(frequency, delay);
                *sum = [0, 1]
                    .map(|n| sum[n] + factor * (turn[n][0] * parts[0] + turn[n][1] * parts[1]));
            }
        }
    }

    /// One for each wanted direction and polarization.
    pub fn patterns(&self, sums: &Sums) -> Vec<Pattern> {
        let pattern = |number: usize, polarization: Polarization| {
            let factors = if sums.len() == 1 { [Complex64::ONE; 2] } else { polarization.jones() };
            let part = |frequency, n: usize| {
                sums.iter()
                    .zip(factors)
                    .map(|(sum, factor)| factor * sum[[number, frequency]][n])
                    .sum()
            };
            let amplitudes =
                Array2::from_shape_fn((1, self.plan.timing.frequencies.len()), |(_, frequency)| {
                    [0, 1].map(|n| part(frequency, n))
                });
            Pattern {
                incidence: self.direction(number),
                polarization,
                directions: vec![self.direction(number)],
                amplitudes,
            }
        };
        (0..sums[0].nrows())
            .flat_map(|number| {
                self.sweep
                    .polarizations
                    .iter()
                    .map(move |&polarization| pattern(number, polarization))
            })
            .collect()
    }
}

/// The runs that the incidences at all `nodes` need, if these `mirrors` are used.
fn solved_incidences(
    plan: &Plan,
    [thetas, phis]: &[AngleNodes; 2],
    bases: &[Polarization],
    mirrors: [bool; 3],
) -> Vec<SolvedIncidence> {
    let flips = (1..8).filter(|flips| (0..3).all(|axis| mirrors[axis] || flips >> axis & 1 == 0));
    let mirrors: Vec<DVec3> = flips
        .map(|flips: usize| [0, 1, 2].map(|axis| 1.0 - 2.0 * (flips >> axis & 1) as f64).into())
        .collect();
    let key = |wave: [DVec3; 2]| wave.map(|vector| (vector / SAME).round().as_ivec3());
    let (mut solved, mut numbers) = (Vec::<SolvedIncidence>::new(), HashMap::<_, usize>::new());
    for (theta, phi, basis) in
        ndarray::indices((thetas.angles.len(), phis.angles.len(), bases.len()))
    {
        let from = Direction { theta: thetas.angles[theta], phi: phis.angles[phi] };
        let (wave, nodes) = (wave_vectors(plan.layout.axes, from, bases[basis]), [theta, phi]);
        let mut images = mirrors
            .iter()
            .flat_map(|&mirror| [1.0, -1.0].map(|sign| MirrorImage { nodes, basis, mirror, sign }));
        match images.find_map(|image| {
            Some((
                *numbers
                    .get(&key([image.mirror * wave[0], image.sign * image.mirror * wave[1]]))?,
                image,
            ))
        }) {
            Some((number, image)) => solved[number].images.push(image),
            None => {
                numbers.insert(key(wave), solved.len());
                solved.push(SolvedIncidence {
                    from,
                    polarization: bases[basis],
                    wave,
                    images: vec![MirrorImage { nodes, basis, mirror: DVec3::ONE, sign: 1.0 }],
                });
            }
        }
    }
    solved
}

/// How far the object reaches from its centre: around the scene's z axis, and along each of its axes.
fn radii(plan: &Plan) -> (f64, DVec3) {
    const TURNS: usize = 8;
    let center = plan.layout.axes.to_scene(plan.layout.object.center());
    let reach = |bounds: Bounds, center: DVec3| (bounds.high - center).max(center - bounds.low);
    let half = reach(plan.object_in_scene(), center);
    let turned = |n: usize| {
        let turn = DMat3::from_rotation_z(PI / 2.0 * n as f64 / TURNS as f64);
        reach(
            bounds_in(&plan.matter.structure, GridAxes(turn * plan.layout.axes.0.transpose())),
            turn * center,
        )
        .truncate()
        .max_element()
    };
    let has_only_shapes = plan
        .matter
        .structure
        .bodies
        .iter()
        .all(|body| body.shape().is_some() && body.material.scatters());
    let around = if has_only_shapes {
        (0..TURNS).map(turned).fold(0.0, f64::max) / (PI / 4.0 / TURNS as f64).cos()
    } else {
        f64::INFINITY
    };
    (around.min(half.truncate().length()), half)
}
