//! Optimisations change nothing: the kernel against a plain solver, and against itself.

use glam::DVec3;
use ndarray::{Array3, Array4};

use super::boundary::cpml::Profile;
use super::*;
use crate::discretize::Voxelizer;
use crate::geometry::Shape;
use crate::grid::{Block, Component};
use crate::material::{Field, Material, Response};
use crate::parallel::Communicator;
use crate::scene::{Boundary, Direction, GridSettings, Resolution, Scene, Surfaces};
use crate::support::units::C0;

const STEPS: usize = 110;

/// Metal beside a body that is lossy and dispersive in both ε and μ, on unequal cells.
fn scene(surfaces: Surfaces) -> Scene {
    let debye = |at_rest| Response::debye(2.0, at_rest, 1e-10).unwrap();
    let mut scene = Scene::new();
    let lossy = Material::new(debye(9.0), debye(4.0)).with_conductivity(0.1, 5000.0).unwrap();
    scene.add(Shape::cuboid([-0.043; 3], [0.04, 0.03, 0.05]).unwrap(), lossy);
    scene.add(Shape::cuboid([0.011, -0.02, 0.03], [0.052, 0.01, 0.071]).unwrap(), Material::pec());
    scene.set_frequencies(&[3e9]).unwrap();
    let resolution = Resolution::Cell([0.01, 0.011, 0.009]);
    scene
        .set_grid(GridSettings { resolution, surfaces, padding: Some(3), ..Default::default() })
        .unwrap();
    scene.boundary = Boundary::pml(Some(7)).unwrap();
    scene
}

fn boundaries() -> [Boundary; 3] {
    let mur = |field| Boundary::Mur { second_order: true, field: Some(field) };
    [Boundary::default(), mur(Field::E), mur(Field::H)]
}

fn wave() -> [DVec3; 3] {
    Direction::new(50.0, 200.0).unwrap().basis()
}

/// Every value of the grid after the last step, by component, i, j and k.
fn kernel_fields(scene: &Scene, adjust: impl FnOnce(&mut Solver)) -> Vec<f32> {
    let plan = Plan::new(scene).unwrap();
    let waves = [[wave()[0], wave()[1]]];
    let sector = Sector::new(plan.grid.cells, plan.mirrors, &waves);
    let coefficients =
        UpdateCoefficients::new(&Voxelizer::new(&plan), &plan, sector, Communicator::ALONE);
    let incident = Incident::new(&plan, &coefficients, waves[0]);
    let all = Block(plan.grid.cells.map(|n| 0..n));
    let sampler =
        Sampler { every: STEPS - 1, blocks: Component::all().map(|c| (c, all.clone())).into() };
    let mut solver =
        Solver::new(&plan, &coefficients, Source::Wave(&incident), &[sampler]).unwrap();
    adjust(&mut solver);
    solver.advance(STEPS)[0].row(1).to_vec()
}

/// The textbook loops in `f64`: one cell at a time, with the flux D kept beside the field.
fn plain_fields(scene: &Scene) -> Vec<f64> {
    let plan = Plan::new(scene).unwrap();
    let (grid, dt, [from, electric, _]) = (plan.grid.clone(), plan.grid.dt, wave());

    let whole = UpdateCoefficients::new(
        &Voxelizer::new(&plan),
        &plan,
        Sector::new(grid.cells, [false; 3], &[]),
        Communicator::ALONE,
    );
    let times = Incident::new(&plan, &whole, [from, electric]);
    let mut fields = Component::all().map(|_| Array3::<f64>::zeros(grid.cells));
    // For each value: scattered flux, total field, polarization, charge moved, and two PML
    // memories.
    let mut states = Array4::<[f64; 6]>::default((6, grid.cells[0], grid.cells[1], grid.cells[2]));
    let material_at = |c: Component, index| {
        let position = grid.position(c.place(index)).into();
        scene
            .bodies
            .iter()
            .rev()
            .find(|body| body.shape().unwrap().contains(position))
            .map(|body| &body.material)
    };
    let materials = Component::all()
        .map(|c| Array3::from_shape_fn(grid.cells, |index| material_at(c, index.into())));
    for (step, c) in
        (0..STEPS).flat_map(|step| Component::all().into_iter().rev().map(move |c| (step, c)))
    {
        let (side, other) = if c.field == Field::H { (1, 0) } else { (-1, 3) };
        let amplitude = [electric, electric.cross(from)][c.field as usize][c.axis];
        for ((i, j, k), material) in materials[c.number()].indexed_iter() {
            let index = [i, j, k];
            let [flux, total, polarization, charge, memories @ ..] =
                &mut states[(c.number(), i, j, k)];
            for (turn, sign) in [(1, 1.0), (2, -1.0)] {
                let (axis, source) =
                    ((c.axis + turn) % 3, &fields[other + (c.axis + 3 - turn) % 3]);
                let mut beside = index;
                beside[axis] = index[axis].wrapping_add_signed(side);
                let place = c.place(index)[axis];
                let Profile { kappa, decay, gain } = Profile::new(&plan, axis, place);
                // The tangential E on the first plane is that of an electric wall.
                let difference = f64::from(place > 0.0) * grid.courant(axis, place) / kappa
                    * (source.get(beside).unwrap_or(&0.0) - source[index]);

                memories[turn - 1] = decay * memories[turn - 1] + gain * difference;
                *flux -= sign * (difference + memories[turn - 1]);
            }
            let time = times.time(c.field, step) + from.dot(grid.position(c.place(index))) / C0;
            fields[c.number()][index] = match material.filter(|material| material.acts_on(c.field))
            {
                None => *flux,
                Some(material) => {
                    let incident = amplitude * plan.pulse.at(time);
                    if let Some(response) = material.response(c.field, c.axis) {
                        let (pole, old, g) =
                            (response.poles[0], *total, response.conduction * dt / 2.0);
                        let (keep, feed) = (
                            (2.0 * pole.damping - dt) / (2.0 * pole.damping + dt),
                            pole.strength * dt / (2.0 * pole.damping + dt),
                        );
                        let known = keep * *polarization + *charge + (feed + g) * old;
                        *total = (*flux + incident - known) / (response.infinite + feed + g);
                        *polarization = keep * *polarization + feed * (*total + old);
                        *charge += g * (*total + old);
                    }
                    *total - incident
                }
            };
        }
    }
    fields.iter().flatten().copied().collect()
}

#[test]
fn the_kernel_matches_a_plain_solver() {
    let scene = scene(Surfaces::Staircase);
    let (kernel, plain) = (kernel_fields(&scene, |_| ()), plain_fields(&scene));
    let peak = plain.iter().fold(0.0, |peak, value| value.abs().max(peak));
    let error =
        kernel.iter().zip(&plain).fold(0.0, |error, (&a, b)| (f64::from(a) - b).abs().max(error));
    // What differs is the table of the incident wave.
    assert!(peak > 0.1 && error < 3e-4 * peak, "error {error} beside a peak of {peak}");
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let scene = scene(Surfaces::Conformal);
    let scalar = kernel_fields(&scene, |solver| solver.stepper.arch = pulp::Arch::Scalar);
    assert!(kernel_fields(&scene, |_| ()) == scalar);
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = pulp::x86::V3::try_new() {
        assert!(
            kernel_fields(&scene, |solver| solver.stepper.arch = pulp::Arch::V3(avx2)) == scalar
        );
    }
}

#[test]
fn threads_and_tiles_change_no_bit() {
    for boundary in boundaries() {
        let scene = Scene { boundary, ..scene(Surfaces::Conformal) };
        let with = |threads, rows, steps| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| kernel_fields(&scene, |solver| solver.tiling = Tiling { rows, steps }))
        };
        let in_order = with(1, 1000, 1);
        assert!(with(2, 16, 8) == in_order);
        assert!(with(5, 3, 7) == in_order);
    }
}
