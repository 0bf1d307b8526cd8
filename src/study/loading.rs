//! A stored run, as a result.

use std::path::Path;

use super::answer::Answer;
use super::solution::Solution;
use crate::analysis::aliasing;
use crate::monitors::Record;
use crate::run::Legend;
use crate::run::store::{self, Stored};
use crate::support::error::{Error, Result};
use crate::support::units::si;

pub(crate) enum Loaded {
    Solution(Box<Solution>),
    /// Format 1 does not say what its numbers are.
    Bare(Box<Record>),
}

pub(crate) fn load(path: &Path) -> Result<Loaded> {
    let Stored { mut record, meaning, .. } = store::load(path)?;
    let Some((description, legend)) = meaning else { return Ok(Loaded::Bare(record.into())) };
    let frequencies = &description.frequencies;
    let (directions, ports) = match &legend {
        Legend::Wave(wave) => (wave.observed().len(), 0),
        Legend::Feed(radiation, _) => (radiation.observed().len(), radiation.resistances.len()),
        Legend::Period(_) => (record.amplitudes.nrows(), 0),
    };
    if record.amplitudes.dim() != (directions, frequencies.len())
        || !(ports..=record.probe_records.len()).contains(&description.probes.len())
    {
        return Err(Error::new(format!("`{}` does not hold what it describes", path.display())));
    }
    let (answer, mut warnings) = match legend {
        Legend::Wave(wave) => {
            let is_recorded = !wave.directions.is_empty();
            let (rcs, cross_sections) = wave.answer(frequencies, &mut record);
            (Answer::Scattering(is_recorded.then_some(rcs), cross_sections), Vec::new())
        }
        Legend::Feed(radiation, driven) => {
            let feeding = radiation.feeding(&description, driven, &mut record).made_first(driven);
            let (antenna, doubts) = radiation.antenna(frequencies, vec![feeding]);
            (Answer::Antenna(antenna), doubts)
        }
        Legend::Period(diffraction) => {
            let doubts = diffraction.warnings(false).collect();
            (Answer::Diffraction(diffraction), doubts)
        }
    };
    let floor = aliasing(&description.pulse);
    let mut levels = frequencies.iter().zip(description.pulse.spectrum(frequencies));
    warnings.extend(levels.find(|(_, level)| level.norm() < floor).map(|(&frequency, _)| {
    format!("the pulse of the stored run has a null at {}, so its spectra are wrong there; solve the scene with the default waveform for those", si(frequency, "Hz"))
}));
    warnings.extend(
        (!record.has_settled())
            .then(|| format!("the stored run had not settled after its {} steps", record.steps)),
    );
    Ok(Loaded::Solution(
        Solution { warnings, ..Solution::new(description, answer, record, &[]) }.into(),
    ))
}
