//! Numbers that follow each other in a file, as text or in binary.

use std::borrow::Cow;

use glam::DVec3;

use super::cut_short;
use super::text::{MAX_COORDINATE, coordinate, integer, text};
use crate::support::error::{Error, Result};

/// How a number is stored in binary, with its size in bytes.
#[derive(Clone, Copy)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

pub(super) struct Stream<'a> {
    bytes: &'a [u8],
    at: usize,
    pub encoding: Encoding,
}

/// The bytes as plain UTF-8, unless the file `is_binary` by the words at its top.
pub(super) fn normalized(bytes: &[u8], is_binary: impl Fn(&[&str]) -> bool) -> Cow<'_, [u8]> {
    let top = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    if is_binary(&top.split_whitespace().collect::<Vec<_>>()) { None } else { text(bytes) }
        .map_or(bytes.into(), |text| text.into_bytes().into())
}

impl<'a> Stream<'a> {
    /// Gives what `read` makes of `bytes`. An error starts with the place that it had reached.
    pub fn read<T>(bytes: &'a [u8], read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut stream = Self { bytes, at: 0, encoding: Encoding::Text };
        read(&mut stream).map_err(|error| match stream.encoding {
            Encoding::Text => {
                let before = bytes[..stream.at].trim_ascii_end();
                error.on_line(1 + before.iter().filter(|&&byte| byte == b'\n').count())
            }
            _ => error.within(format!("byte {}", stream.at)),
        })
    }

    /// The next line that is not blank, or the rest of this one.
    pub fn line(&mut self) -> Option<Cow<'a, str>> {
        Some(String::from_utf8_lossy(self.until(|&byte| byte == b'\n')?.trim_ascii()))
    }

    pub fn integer(&mut self, scalar: Scalar) -> Result<i64> {
        match self.encoding {
            Encoding::Text => integer(&self.word()?),
            _ => self.binary(scalar).map(|value| value as i64),
        }
    }

    /// A number of things, each of which takes at least a byte of what is left.
    pub fn count(&mut self, scalar: Scalar) -> Result<usize> {
        let count = self.integer(scalar)?;
        let possible = usize::try_from(count).ok().filter(|&it| it <= self.bytes.len() - self.at);
        possible.ok_or_else(|| cut_short(&format!("the {count} items that it promises")))
    }

    pub fn real(&mut self, scalar: Scalar) -> Result<f64> {
        match self.encoding {
            Encoding::Text => coordinate(&self.word()?),
            _ => Some(self.binary(scalar)?)
                .filter(|x| x.abs() <= MAX_COORDINATE)
                .ok_or_else(|| Error::new("a coordinate is not finite")),
        }
    }

    pub fn point(&mut self, scalar: Scalar) -> Result<DVec3> {
        Ok(DVec3::new(self.real(scalar)?, self.real(scalar)?, self.real(scalar)?))
    }

    pub fn skip(&mut self, count: usize, scalar: Scalar) -> Result<()> {
        (0..count).try_for_each(|_| {
            if self.encoding == Encoding::Text {
                self.word().map(drop)
            } else {
                self.binary(scalar).map(drop)
            }
        })
    }

    fn word(&mut self) -> Result<Cow<'a, str>> {
        let word = self.until(u8::is_ascii_whitespace);
        word.map(String::from_utf8_lossy).ok_or_else(|| cut_short("its last number"))
    }

    /// Takes what lies between any white space and the next byte that `ends` it, and that byte too.
    fn until(&mut self, ends: impl Fn(&u8) -> bool) -> Option<&'a [u8]> {
        let rest =
            Some(self.bytes[self.at..].trim_ascii_start()).filter(|rest| !rest.is_empty())?;
        let length = rest.iter().position(ends).unwrap_or(rest.len());
        self.at = self.bytes.len() - rest.len() + rest.len().min(length + 1);
        Some(&rest[..length])
    }

    fn binary(&mut self, scalar: Scalar) -> Result<f64> {
        let (Scalar::Signed(size) | Scalar::Unsigned(size) | Scalar::Float(size)) = scalar;
        let bytes =
            self.bytes[self.at..].get(..size).ok_or_else(|| cut_short("its last number"))?.iter();
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.encoding == Encoding::BigEndian {
            bytes.fold(0, push)
        } else {
            bytes.rfold(0, push)
        };
        self.at += size;
        Ok(match scalar {
            Scalar::Signed(_) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        })
    }
}
