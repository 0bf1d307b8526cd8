//! Records the diffraction orders of a periodic cell at its ports.

use glam::IVec2;
use ndarray::Array2;
use num_complex::Complex64;

use super::monitor::{Evidence, Frames, Judged, Monitor};
use super::ntff_time::BLUR;
use super::record::Record;
use crate::analysis::{Aperture, WatchedKind, is_at_onset};
use crate::discretize::{Floquet, Timing};
use crate::grid::{Block, Component};
use crate::material::Field;
use crate::solver::Sampler;
use crate::support::numerics::dft::Tail;
use crate::support::numerics::signal::Signal;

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
    timing: &'a Timing,
    judged: Judged,
    /// Whether any frequency can settle. None can if all are at the onset of an order.
    pub can_settle: bool,
}

impl<'a> FloquetMonitor<'a> {
    /// For the wavevector of the highest frequency of the run.
    pub fn new(floquet: &'a Floquet, timing: &'a Timing) -> Self {
        let frequency = timing.highest_frequency();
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
        // The run waits for the frequencies at an onset only if there are no others.
        let (at_onsets, others): (Vec<f64>, Vec<f64>) =
            Judged::among(&timing.frequencies).iter().partition(|&&f| is_at_onset(floquet, f));
        let can_settle = !others.is_empty();
        Self {
            projections: [0, 1]
                .map(|axis| [false, true].map(|is_staggered| projection(axis, is_staggered))),
            judged: Judged::at(if can_settle { others } else { at_onsets }, &timing.pulse),
            floquet,
            lowest,
            timing,
            can_settle,
        }
    }

    pub fn aperture(&self) -> Aperture {
        let size = self.floquet.layout.object.size();
        Aperture { area: size.x * size.y, radius: f64::INFINITY, lag: BLUR }
    }
}

impl Monitor for FloquetMonitor<'_> {
    /// By port, order and tangential component: the real and the imaginary part.
    type State = Vec<Signal>;

    fn sampler(&self) -> Sampler {
        let Block([is, js, _]) = &self.floquet.layout.space;
        let blocks = self.floquet.ports.iter().flat_map(|port| {
            TANGENTIAL
                .map(|it| (it, port.cells[it.field as usize]))
                .map(|(it, k)| (it, Block([is.clone(), js.clone(), k..k + 1])))
        });
        Sampler { every: self.timing.frame_steps(), blocks: blocks.collect() }
    }

    fn start(&self) -> Vec<Signal> {
        let (Floquet { ports, orders, .. }, dt) = (self.floquet, self.timing.dt);
        let of_order = TANGENTIAL.map(|it| Signal {
            start: if it.field == Field::E { dt } else { dt / 2.0 },
            interval: self.timing.frame_steps() as f64 * dt,
            values: Vec::new(),
        });
        let signals = of_order.iter().cycle().take(4 * ports.len() * orders.len());
        signals.flat_map(|signal| [signal.clone(), signal.clone()]).collect()
    }

    /// One process holds the whole cell.
    fn add(&self, signals: &mut Vec<Signal>, Frames { parts, .. }: Frames, _: &Tail) {
        let Floquet { layout, ports, orders, .. } = self.floquet;
        let [nx, ny, _] = layout.space.shape();
        let (real, imaginary) = (&parts[0], parts.get(1));
        for (frame, block) in ndarray::indices((real.nrows(), 4 * ports.len())) {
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
                signals[first].values.push(amplitude.re);
                signals[first + 1].values.push(amplitude.im);
            }
        }
    }

    fn show<'a>(&'a self, signals: &Vec<Signal>, evidence: &mut Evidence<'a>) {
        evidence.watched.extend(self.judged.watch(signals.clone(), WatchedKind::NearField));
    }

    /// The amplitudes are the spectra of the tangential fields: by port, order and field; and by frequency.
    fn finish(&self, signals: Vec<Signal>, tail: &Tail, record: &mut Record) {
        let frequencies = &self.timing.frequencies;
        let Signal { interval, values, .. } = &signals[0];
        let tail = Tail::of_record(values.len(), *interval, tail.extrapolator.as_ref(), 0);
        let spectra = Signal::spectra(&signals, frequencies, &tail, false);
        record.amplitudes =
            Array2::from_shape_fn((signals.len() / 4, frequencies.len()), |(vector, f)| {
                [0, 2].map(|part| {
                    spectra[[4 * vector + part, f]]
                        + Complex64::I * spectra[[4 * vector + part + 1, f]]
                })
            });
    }
}
