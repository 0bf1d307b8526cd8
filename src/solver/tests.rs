//! Optimisations change nothing: the kernel against a plain solver, and against itself.

use std::borrow::Cow;
use std::ops::Range;

use glam::DVec3;
use ndarray::{Array3, Array4};

use super::boundary::cpml::Profile;
use super::*;
use crate::discretize::{Plan, Voxelizer};
use crate::geometry::Shape;
use crate::grid::{Block, Component, Grid, Medium, Sector};
use crate::material::{Field, Material, Response};
use crate::scene::{Direction, GridSettings, Problem, Scene};
use crate::support::units::C0;

const STEPS: usize = 110;
/// The length of the pulse, and when it reaches the origin.
const DURATION: f64 = 1.5e-9;
const DELAY: f64 = 0.7e-9;
const SCALES: WaveScales =
    WaveScales { highest_frequency: 3e9, round_trip: 1e-9, bottom_index: 1.0 };

/// A block of metal, and one that is lossy and dispersive in both ε and μ.
struct TwoBlocks;

impl TwoBlocks {
    fn code(index: [usize; 3]) -> u32 {
        let is_metal = Block([15..19, 12..15, 17..22]).holds(index);
        if is_metal { 2 } else { Block([10..18, 10..17, 10..20]).holds(index).into() }
    }

    fn lossy() -> Material {
        let debye = |at_rest| Response::debye(2.0, at_rest, 1e-10).unwrap();
        Material::new(debye(9.0), debye(4.0)).with_conductivity(0.1, 5000.0).unwrap()
    }
}

impl Filling for TwoBlocks {
    type Plane = ();

    fn filled(&self) -> Block {
        Block([10..19, 10..17, 10..22])
    }

    fn plane(&self, _: usize, _: Range<usize>) {}

    fn codes<'a>(&self, _: &'a (), _: Component, [i, j]: [usize; 2]) -> (usize, Cow<'a, [u32]>) {
        (0, (0..22).map(|k| Self::code([i, j, k])).collect())
    }

    fn medium(&self, _: &(), component: Component, code: u32) -> Medium {
        Medium::of(&[Material::vacuum(), Self::lossy(), Material::pec()][code as usize], component)
    }
}

fn whole(grid: &Grid) -> Stepped {
    let sector = Sector::new(grid.cells, [false; 3], &[]);
    Stepped { sector, communicator: Communicator::ALONE, skips_buried: true }
}

/// The two blocks on unequal cells, within a PML.
fn by_hand() -> Operator {
    let lattice = Grid::lattice(DVec3::splat(-0.15), DVec3::new(0.01, 0.011, 0.009));
    let grid = Grid { cells: [29, 27, 33], dt: 1.8e-11, ..lattice };
    let border = Border { layers: [[7; 2]; 3], wrap: None };
    let stepped = whole(&grid);
    Operator::new(grid, Boundary::default(), border, &TwoBlocks, stepped)
}

/// Like bodies that cut through cells, and so bring extra values and links.
fn meshed(boundary: Boundary) -> Operator {
    let mut scene = Scene::new();
    scene.add(Shape::cuboid([-0.043; 3], [0.04, 0.03, 0.05]).unwrap(), TwoBlocks::lossy());
    scene.add(Shape::cuboid([0.011, -0.02, 0.03], [0.052, 0.01, 0.071]).unwrap(), Material::pec());
    scene.set_frequencies(&[3e9]).unwrap();
    scene.set_grid(GridSettings::new().cell([0.01, 0.011, 0.009]).padding(3)).unwrap();
    scene.set_boundary(boundary);
    let Plan { matter, layout, .. } = &Plan::new(&Problem::lit(&scene)).unwrap();
    let voxelizer = Voxelizer::new(matter, layout);
    Operator::new(
        layout.grid.clone(),
        layout.boundary,
        layout.border(),
        &voxelizer,
        whole(&layout.grid),
    )
}

fn pulse(time: f64) -> f64 {
    (-(8.0 * (time / DURATION - 0.5)).powi(2)).exp()
}

/// The unit vector towards the source, and each component of the wave.
fn wave() -> (DVec3, [f64; 6]) {
    let [from, electric, _] = Direction::new(50.0, 200.0).unwrap().basis();
    (from, Component::all().map(|it| [electric, electric.cross(from)][it.field as usize][it.axis]))
}

/// Every value of the grid after the last step, by component, i, j and k.
fn kernel_fields(operator: &Operator, adjust: impl FnOnce(&mut Solver)) -> Vec<f32> {
    let (grid, (from, amplitudes)) = (&operator.grid, wave());
    let arrival = Arrival { grid, sector: operator.sector(), from, elapsed: -DELAY, gone: STEPS };
    let table = arrival.in_free_space(amplitudes.map(|it| it as f32), DURATION, pulse);
    let excitation = Excitation {
        incident: Some(table.into()),
        currents: Currents::default(),
        parity: Parity([1.0; 3]),
        bloch_phases: None,
    };
    let blocks = Component::all().map(|it| (it, grid.whole())).into();
    let mut solver =
        Solver::new(operator, &excitation, SCALES, &[Sampler { every: STEPS - 1, blocks }])
            .unwrap();
    adjust(&mut solver);
    let fields = solver.advance(STEPS)[0][0].row(1).to_vec();
    assert!(fields.iter().all(|it| it.is_finite()) && fields.iter().any(|it| it.abs() > 0.1));
    fields
}

/// The textbook loops in `f64`: one cell at a time, with the flux D kept beside the field.
fn plain_fields(Operator { grid, border, .. }: &Operator) -> Vec<f64> {
    let (dt, (from, amplitudes)) = (grid.dt, wave());
    let mut fields = Component::all().map(|_| Array3::<f64>::zeros(grid.cells));
    // For each value: scattered flux, total field, polarization, charge moved, and two PML
    // memories.
    let mut states = Array4::<[f64; 6]>::default((6, grid.cells[0], grid.cells[1], grid.cells[2]));
    for (step, c) in
        (0..STEPS).flat_map(|step| Component::all().into_iter().rev().map(move |c| (step, c)))
    {
        let (side, other, way) = if c.field == Field::H { (1, 0, 0.5) } else { (-1, 3, 1.0) };
        let media = [0, 1, 2].map(|code| TwoBlocks.medium(&(), c, code));
        for (i, j, k) in ndarray::indices(grid.cells) {
            let index = [i, j, k];
            let [flux, total, polarization, charge, memories @ ..] =
                &mut states[(c.number(), i, j, k)];
            for (turn, sign) in [(1, 1.0), (2, -1.0)] {
                let axis = (c.axis + turn) % 3;
                let source = &fields[other + (c.axis + 3 - turn) % 3];
                let mut beside = index;
                beside[axis] = index[axis].wrapping_add_signed(side);
                let place = c.place(index)[axis];
                let Profile { kappa, decay, gain } =
                    Profile::new(grid, border, SCALES, axis, place);
                // The tangential E on the first plane is that of an electric wall.
                let difference = f64::from(place > 0.0) * grid.courant(axis, place) / kappa
                    * (source.get(beside).unwrap_or(&0.0) - source[index]);
                memories[turn - 1] = decay * memories[turn - 1] + gain * difference;
                *flux -= sign * (difference + memories[turn - 1]);
            }
            let time =
                (step as f64 + way) * dt - DELAY + from.dot(grid.position(c.place(index))) / C0;
            let incident = amplitudes[c.number()] * pulse(time);
            fields[c.number()][index] = match &media[TwoBlocks::code(index) as usize].0[..] {
                [] => -incident,
                [response] if let [pole] = response.poles[..] => {
                    let (old, g) = (*total, response.conduction * dt / 2.0);
                    let keep = (2.0 * pole.damping - dt) / (2.0 * pole.damping + dt);
                    let feed = pole.strength * dt / (2.0 * pole.damping + dt);
                    let known = keep * *polarization + *charge + (feed + g) * old;
                    *total = (*flux + incident - known) / (response.infinite + feed + g);
                    *polarization = keep * *polarization + feed * (*total + old);
                    *charge += g * (*total + old);
                    *total - incident
                }
                _ => *flux,
            };
        }
    }
    fields.iter().flatten().copied().collect()
}

#[test]
fn the_kernel_matches_a_plain_solver() {
    let operator = by_hand();
    let (kernel, plain) = (kernel_fields(&operator, |_| ()), plain_fields(&operator));
    let peak = plain.iter().fold(0.0, |peak, value| value.abs().max(peak));
    assert_eq!(kernel.len(), plain.len());
    for (&found, exact) in kernel.iter().zip(plain) {
        // What differs is the table of the incident wave.
        assert!((f64::from(found) - exact).abs() < 3e-4 * peak, "{found} for {exact}");
    }
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let operator = meshed(Boundary::default());
    let with = |arch| kernel_fields(&operator, |solver| solver.stepper.arch = arch);
    let scalar = with(pulp::Arch::Scalar);
    assert!(with(pulp::Arch::new()) == scalar);
    #[cfg(target_arch = "x86_64")]
    assert!(pulp::x86::V3::try_new().is_none_or(|avx2| with(pulp::Arch::V3(avx2)) == scalar));
}

#[test]
fn threads_and_tiles_change_no_bit() {
    let mur = |field| Boundary::mur(2, Some(field));
    for boundary in [Boundary::pml(Some(7)), mur(Field::E), mur(Field::H)] {
        let operator = meshed(boundary.unwrap());
        let with = |threads, rows, steps| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                kernel_fields(&operator, |solver| solver.tiling = Tiling { rows, steps })
            })
        };
        let in_order = with(1, 1000, 1);
        assert!(with(2, 16, 8) == in_order);
        assert!(with(5, 3, 7) == in_order);
    }
}
