//! The one kind of monitor.

use std::io;

use ndarray::Array2;
use num_complex::Complex64;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::record::Record;
use crate::analysis::{Ringing, Watched, WatchedKind};
use crate::discretize::Pulse;
use crate::parallel::Shares;
use crate::solver::Sampler;
use crate::support::numerics::dft::Tail;
use crate::support::numerics::signal::Signal;
use crate::support::state::{State, Tape};

/// The most frequencies at which a run is judged.
const MOST_JUDGED: usize = 512;

/// Something that a run records. A monitor itself never changes: all that does is in its `State`, and so is in every checkpoint.
pub(crate) trait Monitor {
    type State: Serialize + DeserializeOwned;

    /// The values that it wants, and how often.
    fn sampler(&self) -> Sampler;

    /// Its state before the first step.
    fn start(&self) -> Self::State;

    /// Folds in a batch of frames. The tail counts steps.
    fn add(&self, state: &mut Self::State, frames: Frames, tail: &Tail);

    /// Shows the stop rule what it must know.
    fn show<'a>(&'a self, state: &Self::State, evidence: &mut Evidence<'a>);

    /// Writes its result into the `record` when the last frame is in. The tail counts steps.
    fn finish(&self, state: Self::State, tail: &Tail, record: &mut Record);
}

/// This process's share of a batch of frames, each of which is a row.
pub(crate) struct Frames<'a> {
    /// Those of the field, or of its real and its imaginary part.
    pub parts: Vec<Array2<f32>>,
    pub shares: &'a Shares,
}

impl Frames<'_> {
    /// The frames of a real field, with the shares of all processes.
    pub(super) fn whole(mut self) -> Array2<f32> {
        self.shares.gather(self.parts.swap_remove(0))
    }
}

/// All that the stop rule judges a run by.
#[derive(Default)]
pub(crate) struct Evidence<'a> {
    /// The records that must settle.
    pub watched: Vec<Watched<'a>>,
    pub ringing: Ringing,
}

/// Some frequencies at which a record must settle, and the spectrum of the pulse there.
pub(crate) struct Judged {
    frequencies: Vec<f64>,
    pulse: Vec<Complex64>,
}

impl Judged {
    pub fn at(frequencies: Vec<f64>, pulse: &Pulse) -> Self {
        Self { pulse: pulse.spectrum(&frequencies), frequencies }
    }

    /// Of so many frequencies, one in this many is judged.
    pub fn stride(count: usize) -> usize {
        count.div_ceil(MOST_JUDGED)
    }

    /// Those of the `frequencies` that stand for all.
    pub fn among(frequencies: &[f64]) -> Vec<f64> {
        frequencies.iter().copied().step_by(Self::stride(frequencies.len())).collect()
    }

    /// These `signals` as a record that must settle, unless there are none.
    pub(super) fn watch(&self, signals: Vec<Signal>, kind: WatchedKind) -> Option<Watched<'_>> {
        let Self { frequencies, pulse } = self;
        (!signals.is_empty()).then_some(Watched { signals, kind, frequencies, pulse })
    }
}

/// A [`Monitor`] of any type together with its state.
pub(crate) trait Recording {
    fn sampler(&self) -> Sampler;
    fn add(&mut self, frames: Frames, tail: &Tail);
    fn show<'a>(&'a self, evidence: &mut Evidence<'a>);
    fn finish(self: Box<Self>, tail: &Tail, record: &mut Record);
    fn carry(&mut self, tape: &mut Tape) -> io::Result<()>;
}

pub(crate) fn started<'a, M: Monitor + 'a>(monitor: M) -> Box<dyn Recording + 'a> {
    Box::new((monitor.start(), monitor))
}

impl<M: Monitor> Recording for (M::State, M) {
    fn sampler(&self) -> Sampler {
        self.1.sampler()
    }

    fn add(&mut self, frames: Frames, tail: &Tail) {
        self.1.add(&mut self.0, frames, tail);
    }

    fn show<'a>(&'a self, evidence: &mut Evidence<'a>) {
        self.1.show(&self.0, evidence);
    }

    fn finish(self: Box<Self>, tail: &Tail, record: &mut Record) {
        self.1.finish(self.0, tail, record);
    }

    fn carry(&mut self, tape: &mut Tape) -> io::Result<()> {
        self.0.carry(tape)
    }
}
