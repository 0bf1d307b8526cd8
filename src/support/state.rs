//! What changes during a run. One function both saves it and puts it back, so the two cannot disagree.

use std::io::{self, Read, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::encoding;

/// A stream that state is written to, or read from.
pub(crate) enum Tape<'a> {
    Saving(&'a mut dyn Write),
    Loading(&'a mut dyn Read),
}

/// Something that can be made as it was, if it is first made anew in the same way.
pub(crate) trait State {
    fn carry(&mut self, tape: &mut Tape) -> io::Result<()>;
}

impl Tape<'_> {
    /// Carries memory of a fixed size as it lies, with no copy.
    pub fn bulk(&mut self, bytes: &mut [u8]) -> io::Result<()> {
        match self {
            Self::Saving(writer) => writer.write_all(bytes),
            Self::Loading(reader) => reader.read_exact(bytes),
        }
    }
}

impl<T: Serialize + DeserializeOwned> State for T {
    fn carry(&mut self, tape: &mut Tape) -> io::Result<()> {
        match tape {
            Tape::Saving(writer) => encoding::write(writer, self),
            Tape::Loading(reader) => encoding::read(reader).map(|value| *self = value),
        }
    }
}
