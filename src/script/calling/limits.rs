//! Stops a script whose values grow without bound.
//!
//! Rhai's own limits measure a whole list each time it changes, so that filling one takes quadratic
//! time. Here the variables are measured only when the script has done as much work since the last
//! time as that took, and the few functions that can make a huge value at one stroke ask first.

use std::cell::Cell;
use std::collections::HashSet;
use std::time::Duration;

use rhai::{
    Array, Blob, Dynamic, Engine, EvalContext, FnPtr, FuncRegistration, INT, ImmutableString,
    Position, Scope,
};

use crate::script::failure::{Outcome, raise};
use crate::support::error::{Error, Result};
use crate::support::system::{heap, memory};
use crate::support::units::si;

/// Rhai's own limits on depth are low, and differ between debug and release builds.
pub(crate) const CALL_DEPTH: usize = 200;
/// Of expressions, and of lists, maps and closures within each other.
pub(crate) const NESTING: usize = 256;
/// The bytes of stack that the deepest calls of the deepest expressions need, with a margin.
pub(crate) const STACK: usize = 256 << 20;
/// The most bytes in one list, map or string, with all that it holds.
const LARGEST_VALUE: usize = 200_000_000;
/// The most items of a list that can only grow until it is that large.
const LONGEST_ENDLESS: usize = 500_000;
/// The bytes that a list takes besides its items, and likewise a map and one of its keys.
const OVERHEADS: [usize; 3] = [96, 512, 48];

/// Work is counted in bytes allocated. Reading a variable counts as this many.
const WORK_OF_READING: u64 = 64;
const LEAST_WORK_BETWEEN_CHECKS: u64 = 1 << 20;
/// Free memory is looked at after this much work, and there must be as much left.
const RESERVE: u64 = 1 << 26;

/// Watches the variables of one engine.
#[derive(Default)]
pub(crate) struct Guard {
    readings: Cell<u64>,
    /// The work after which the variables, and the free memory, are next looked at.
    values_due: Cell<u64>,
    memory_due: Cell<u64>,
}

impl Guard {
    /// Is called whenever a variable is read. The `endless` ones are pushed to in a loop that nothing ends.
    pub fn check(&self, context: &mut EvalContext, endless: &HashSet<String>) -> Outcome<()> {
        // Rhai itself counts only the calls of functions, and not those of `eval`.
        if context.call_level() > 2 * CALL_DEPTH {
            return Err(rhai::EvalAltResult::ErrorStackOverflow(Position::NONE).into());
        }
        self.readings.set(self.readings.get() + 1);
        let work = heap::turnover() + WORK_OF_READING * self.readings.get();
        if work < self.values_due.get() {
            return Ok(());
        }
        let visited = measure_all(context.scope_mut(), endless).map_err(raised)?;
        let effort = (visited * size_of::<Dynamic>()) as u64;
        self.values_due.set(work + effort.max(LEAST_WORK_BETWEEN_CHECKS));
        if work >= self.memory_due.get() {
            self.memory_due.set(work + RESERVE);
            if work > RESERVE && memory::available() < RESERVE as f64 {
                let error = Error::new("the script has used up the memory");
                return Err(raised(error.hint("look for a loop that keeps more and more")));
            }
        }
        Ok(())
    }
}

/// The number of values in `scope`. A variable beyond the limits is emptied, so that the REPL can
/// go on.
fn measure_all(scope: &mut Scope, endless: &HashSet<String>) -> Result<usize> {
    let mut measure = Measure::default();
    let fault = scope.iter_raw().find_map(|(name, _, value)| {
        measure.bytes = 0;
        let is_doomed = endless.contains(name)
            && value.as_array_ref().is_ok_and(|list| list.len() > LONGEST_ENDLESS);
        let fault = measure.add(value, 0).err().or(is_doomed.then_some(Fault::Endless))?;
        Some((name.to_owned(), fault, std::ptr::from_ref(value)))
    });
    let Some((name, fault, address)) = fault else { return Ok(measure.visited) };
    if let Some(value) = scope.get_mut(&name).filter(|value| std::ptr::eq(*value, address)) {
        *value = Dynamic::UNIT;
    }
    Err(fault.of(&format!("`{name}`")).hint("look for a loop that makes it grow without end"))
}

enum Fault {
    TooLarge,
    TooDeep,
    Endless,
}

impl Fault {
    fn of(self, what: &str) -> Error {
        Error::new(match self {
            Self::TooLarge => format!(
                "{what} is too large: a list, a map or a string may take up to {}",
                si(LARGEST_VALUE as f64, "B")
            ),
            Self::Endless => {
                format!("{what} will be too large: it is pushed to in a loop that has no `break`")
            }
            Self::TooDeep => format!("{what} is nested more than {NESTING} deep"),
        })
    }
}

#[derive(Default)]
struct Measure {
    bytes: usize,
    visited: usize,
    /// The captured variables that have been seen. A closure may capture what holds it.
    captured: HashSet<*const Dynamic>,
}

impl Measure {
    fn add(&mut self, value: &Dynamic, depth: usize) -> std::result::Result<(), Fault> {
        let [of_list, of_map, of_key] = OVERHEADS;
        self.visited += 1;
        if depth > NESTING {
            return Err(Fault::TooDeep);
        } else if value.is_shared() {
            let inner = value.read_lock::<Dynamic>();
            let unseen = inner.filter(|inner| self.captured.insert(&raw const **inner));
            return unseen.map_or(Ok(()), |inner| self.add(&inner, depth));
        } else if value.is_int() || value.is_float() {
            return Ok(());
        }
        if let Ok(list) = value.as_array_ref() {
            self.count(of_list + list.capacity() * size_of::<Dynamic>())?;
            list.iter().try_for_each(|item| self.add(item, depth + 1))
        } else if let Ok(map) = value.as_map_ref() {
            self.count(of_map + map.len() * of_key)?;
            map.values().try_for_each(|item| self.add(item, depth + 1))
        } else if let Some(function) = value.read_lock::<FnPtr>() {
            self.count(of_list)?;
            function.iter_curry().try_for_each(|item| self.add(item, depth + 1))
        } else if let Ok(text) = value.as_immutable_string_ref() {
            self.count(text.len())
        } else {
            self.count(value.as_blob_ref().map_or(0, |blob| blob.len()))
        }
    }

    fn count(&mut self, bytes: usize) -> std::result::Result<(), Fault> {
        self.bytes += bytes;
        if self.bytes > LARGEST_VALUE { Err(Fault::TooLarge) } else { Ok(()) }
    }
}

/// Takes the place of those functions of Rhai's that trust the size they are given.
pub(crate) fn register(engine: &mut Engine) {
    let changing = |name| FuncRegistration::new(name).with_purity(false);
    changing("pad").register_into_engine(engine, pad_list);
    changing("pad").register_into_engine(engine, pad_text);
    changing("pad").register_into_engine(engine, |text: &mut ImmutableString, to: INT, c: char| {
        pad_text(text, to, &c.to_string())
    });
    changing("pad").register_into_engine(engine, pad_blob);
    changing("replace").register_into_engine(engine, replace);
    changing("take").register_into_engine(engine, take);
    let blob = |length: INT, byte: INT| {
        let mut blob = Blob::new();
        pad_blob(&mut blob, length, byte).map(|()| blob)
    };
    engine.register_fn("blob", blob).register_fn("blob", move |length: INT| blob(length, 0));
    engine.register_fn("sleep", |seconds: f64| {
        let time = Duration::try_from_secs_f64(seconds.max(0.0));
        let refusal = |_| raised(Error::new(format!("cannot sleep for {seconds:e} seconds")));
        time.map(std::thread::sleep).map_err(refusal)
    });
}

/// Measures what it takes, since a loop can nest `this` with it and never read a variable.
fn take(value: &mut Dynamic) -> Outcome {
    Measure::default().add(value, 0).map_err(|fault| raised(fault.of("the value")))?;
    Ok(value.take())
}

fn pad_list(list: &mut Array, length: INT, item: Dynamic) -> Outcome<()> {
    let mut measure = Measure::default();
    measure.add(&item, 1).map_err(|fault| raised(fault.of("the item")))?;
    let length = affordable(length, size_of::<Dynamic>() + measure.bytes)?;
    list.resize(length.max(list.len()), item);
    Ok(())
}

fn pad_text(text: &mut ImmutableString, length: INT, padding: &str) -> Outcome<()> {
    let missing = affordable(length, 1)?.saturating_sub(text.chars().count());
    text.make_mut().extend(padding.chars().cycle().take(missing));
    Ok(())
}

fn pad_blob(blob: &mut Blob, length: INT, byte: INT) -> Outcome<()> {
    blob.resize(affordable(length, 1)?.max(blob.len()), byte as u8);
    Ok(())
}

fn replace(text: &mut ImmutableString, old: &str, new: &str) -> Outcome<()> {
    if !text.is_empty() {
        affordable(text.matches(old).count() as INT, new.len())?;
        *text = text.replace(old, new).into();
    }
    Ok(())
}

/// Passes `count` on if that many items of `each` bytes fit in one value.
fn affordable(count: INT, each: usize) -> Outcome<usize> {
    let count = usize::try_from(count).unwrap_or(0);
    if count.saturating_mul(each) > LARGEST_VALUE {
        return Err(raised(Fault::TooLarge.of("the result")));
    }
    Ok(count)
}

/// Rhai fills in the place.
fn raised(error: Error) -> Box<rhai::EvalAltResult> {
    raise(error, Position::NONE)
}
