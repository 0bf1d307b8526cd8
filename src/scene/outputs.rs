//! What is to be recorded.

use super::map::MapRequest;
use super::probe::Probe;
use super::wave::Direction;
use crate::geometry::Bounds;
use crate::support::error::Subject;

#[derive(Clone, Debug, Default)]
pub(crate) struct Outputs {
    /// Where the far field is observed. With none it is the backscatter, or an antenna's whole sphere.
    pub directions: Vec<Direction>,
    pub probes: Vec<Probe>,
    pub maps: Vec<MapRequest>,
    /// Whether the far field is left out of the result.
    pub omits_far_field: bool,
    pub has_cross_sections: bool,
}

impl Outputs {
    /// The directions in which the far field of a wave `from` this one is observed.
    pub fn observed(&self, from: Direction) -> Vec<Direction> {
        if self.directions.is_empty() { vec![from] } else { self.directions.clone() }
    }

    /// The same with nothing but the far field in its own directions.
    pub fn far_field_alone(&self) -> Self {
        Self { directions: self.directions.clone(), ..Self::default() }
    }

    /// What each probe and each map needs the problem space to hold, if that holds `object`.
    pub fn watched(&self, object: Bounds) -> impl Iterator<Item = (Subject, Bounds)> {
        let probes = self
            .probes
            .iter()
            .enumerate()
            .map(|(number, probe)| (Subject::Probe(number), probe.sensor.bounds()));
        probes.chain(
            self.maps
                .iter()
                .enumerate()
                .map(move |(number, map)| (Subject::Map(number), map.bounds(object))),
        )
    }
}
