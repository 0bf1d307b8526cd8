//! Records the diffraction orders of a periodic cell at its ports.

use glam::IVec2;
use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;

use crate::discretize::Floquet;
use crate::grid::{Block, Component};
use crate::material::Field;
use crate::solver::Sampler;
use crate::support::numerics::dft::Tail;
use crate::support::numerics::signal::Signal;
use crate::support::state::state_struct;

/// Ex, Ey, Hx and Hy.
const TANGENTIAL: [Component; 4] = [
    Component { field: Field::E, axis: 0 },
    Component { field: Field::E, axis: 1 },
    Component { field: Field::H, axis: 0 },
    Component { field: Field::H, axis: 1 },
];

pub(crate) struct FloquetMonitor<'a> {
    floquet: &'a Floquet<'a>,
    /// The lowest m and n.
    lowest: IVec2,
    /// By axis, plain and staggered: the weight of each row in each m or n.
    projections: [[Array2<Complex64>; 2]; 2],
    pub sampler: Sampler,
    /// By port, order and tangential component: the real and the imaginary part.
    pub signals: Vec<Signal>,
}

state_struct!(FloquetMonitor<'_> { signals });

impl<'a> FloquetMonitor<'a> {
    /// For the wavevector of this `frequency`, with a frame `every` so many steps.
    pub fn new(floquet: &'a Floquet, frequency: f64, every: usize) -> Self {
        let [lowest, highest] = [IVec2::min, IVec2::max]
            .map(|end| floquet.orders.iter().copied().fold(IVec2::ZERO, end));
        let projection = |axis: usize, is_staggered: bool| {
            let samples = floquet.samples(axis, is_staggered);
            let wavenumbers: Vec<f64> = (lowest[axis]..=highest[axis])
                .map(|m| floquet.wavevector(IVec2::splat(m), frequency)[axis])
                .collect();
            Array2::from_shape_fn((wavenumbers.len(), samples.len()), |(m, row)| {
                Complex64::from_polar(samples[row].1, wavenumbers[m] * samples[row].0)
            })
        };
        let (Block([is, js, _]), dt) = (&floquet.plan.space, floquet.plan.grid.dt);
        let blocks = floquet.ports.iter().flat_map(|port| {
            TANGENTIAL
                .map(|it| (it, port.cells[it.field as usize]))
                .map(|(it, k)| (it, Block([is.clone(), js.clone(), k..k + 1])))
        });
        let of_order = TANGENTIAL.map(|it| Signal {
            start: if it.field == Field::E { dt } else { dt / 2.0 },
            interval: every as f64 * dt,
            values: Vec::new(),
        });
        let signals = of_order.iter().cycle().take(4 * floquet.ports.len() * floquet.orders.len());
        Self {
            projections: [0, 1]
                .map(|axis| [false, true].map(|is_staggered| projection(axis, is_staggered))),
            sampler: Sampler { every, blocks: blocks.collect() },
            signals: signals.flat_map(|signal| [signal.clone(), signal.clone()]).collect(),
            floquet,
            lowest,
        }
    }

    /// Adds frames of the field's `real` part, and of its `imaginary` one if it has any.
    pub fn add(&mut self, real: ArrayView2<f32>, imaginary: Option<ArrayView2<f32>>) {
        let ([nx, ny, _], orders) = (self.floquet.plan.space.shape(), &self.floquet.orders);
        for (frame, block) in ndarray::indices((real.nrows(), self.sampler.blocks.len())) {
            let values = Array2::from_shape_fn((nx, ny), |(i, j)| {
                let at = [frame, (block * nx + i) * ny + j];
                Complex64::new(real[at].into(), imaginary.map_or(0.0, |part| part[at].into()))
            });
            let [along_x, along_y] = [0, 1].map(|axis| {
                &self.projections[axis][usize::from(TANGENTIAL[block % 4].is_staggered(axis))]
            });
            let amplitudes = along_x.dot(&values).dot(&along_y.t());
            for (number, &order) in orders.iter().enumerate() {
                let amplitude = amplitudes[(order - self.lowest).to_array().map(|n| n as usize)];
                let first = 2 * (4 * (block / 4 * orders.len() + number) + block % 4);
                self.signals[first].values.push(amplitude.re);
                self.signals[first + 1].values.push(amplitude.im);
            }
        }
    }

    /// The spectra of the tangential fields: by port, order and field; and by frequency.
    pub fn finish(&self, frequencies: &[f64], tail: &Tail) -> Array2<[Complex64; 2]> {
        let Signal { interval, values, .. } = &self.signals[0];
        let tail = Tail::of_record(values.len(), *interval, tail.extrapolator.as_ref(), 0);
        let spectra = Signal::spectra(&self.signals, frequencies, &tail, false);
        Array2::from_shape_fn((self.signals.len() / 4, frequencies.len()), |(vector, f)| {
            [0, 2].map(|part| {
                spectra[[4 * vector + part, f]] + Complex64::I * spectra[[4 * vector + part + 1, f]]
            })
        })
    }
}
