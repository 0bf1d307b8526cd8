//! Everything that a script can name: functions by topic, types and constants.
//!
//! Bindings convert and call; they hold no physics. To add a function, add a [`Binding`] to the
//! list of its topic.

mod building;
mod data;
mod language;
mod solving;

use std::any::TypeId;
use std::collections::HashMap;
use std::fmt::Display;
use std::rc::Rc;

use num_complex::Complex64;
use rhai::{Dynamic, Engine};

use super::calling::binding::Binding;
use super::calling::limits::Guard;
use super::calling::state::State;
use crate::analysis::FieldMap;
use crate::geometry::Shape;
use crate::material::{Material, Response};
use crate::study::Solution;
use crate::support::error::Error;
use crate::support::units::{C0, EPS0, ETA0, MU0};
use crate::table::Table;
use building::{cells, grounds, materials, modelling, preview, probes, scene, shapes, wave};
use data::{plots, table_edits, tables};
use language::{general, lists, maths, session, text};
use solving::{antennas, maps, periodic, radar, report, runs};

/// The functions under their headings, in the order of the reference.
pub(super) const TOPICS: &[(&str, &[Binding])] = &[
    ("Scene", scene::BINDINGS),
    ("Incident wave", wave::BINDINGS),
    ("Grounds and flat layers", grounds::BINDINGS),
    ("Periodic scenes", periodic::BINDINGS),
    ("Antennas", antennas::BINDINGS),
    ("Cells", cells::BINDINGS),
    ("Probes", probes::BINDINGS),
    ("Field maps", maps::BINDINGS),
    ("Materials", materials::BINDINGS),
    ("Shapes", shapes::BINDINGS),
    ("Preview", preview::BINDINGS),
    ("Modelling", modelling::BINDINGS),
    ("Solving", runs::BINDINGS),
    ("Sweeps and images", radar::BINDINGS),
    ("Tables", tables::BINDINGS),
    ("Changing and comparing tables", table_edits::BINDINGS),
    ("Plots", plots::BINDINGS),
    ("Reports", report::BINDINGS),
    ("General", general::BINDINGS),
    ("Lists and vectors", lists::BINDINGS),
    ("Maths", maths::BINDINGS),
    ("Numbers in text", text::BINDINGS),
    ("Session", session::BINDINGS),
];

const TYPES: &[Type] = &[
    Type::of::<Complex64>("complex"),
    Type::of::<Shape>("shape"),
    Type::of::<Material>("material"),
    Type::of::<Response>("model"),
    Type::of::<Rc<Solution>>("result"),
    Type::of::<std::sync::Arc<FieldMap>>("fields"),
    Type::of::<Table>("table"),
    // What `catch` receives.
    Type::of::<Error>("error"),
];

pub(super) const UNITS: [(&str, f64); 15] = [
    ("nm", 1e-9),
    ("um", 1e-6),
    ("mm", 1e-3),
    ("cm", 1e-2),
    ("inch", 0.0254),
    ("mil", 25.4e-6),
    ("Hz", 1.0),
    ("kHz", 1e3),
    ("MHz", 1e6),
    ("GHz", 1e9),
    ("THz", 1e12),
    ("fs", 1e-15),
    ("ps", 1e-12),
    ("ns", 1e-9),
    ("us", 1e-6),
];

const NUMBERS: [(&str, f64); 5] =
    [("pi", std::f64::consts::PI), ("c0", C0), ("eps0", EPS0), ("mu0", MU0), ("eta0", ETA0)];

pub(super) fn constants() -> impl Iterator<Item = (&'static str, Dynamic)> {
    let materials = [("pec", Material::pec()), ("vacuum", Material::vacuum())];
    let materials = materials.map(|(name, material)| (name, Dynamic::from(material)));
    UNITS.into_iter().chain(NUMBERS).map(|(name, value)| (name, value.into())).chain(materials)
}

pub(super) fn register(engine: &mut Engine, state: &Rc<State>) {
    TYPES.iter().for_each(|kind| (kind.register)(engine, kind.name));
    all().for_each(|binding| binding.register(engine, state, type_named));
    for binding in [maths::BINDINGS, lists::BINDINGS].into_iter().flatten() {
        binding.replace_builtins(engine, state);
    }

    // A resolver, unlike a scope, reaches into functions, closures and modules.
    let constants: HashMap<_, _> = constants().collect();
    let (guard, state) = (Guard::default(), Rc::clone(state));
    #[expect(deprecated, reason = "Rhai marks its unstable interfaces as deprecated")]
    engine.on_var(move |name, _, mut context| {
        guard.check(&mut context, &state.compiler.endless_lists.borrow())?;
        Ok(constants.get(name).filter(|_| !context.scope().contains(name)).cloned())
    });
}

pub(super) fn all() -> impl Iterator<Item = &'static Binding> {
    TOPICS.iter().flat_map(|(_, bindings)| *bindings)
}

pub(crate) fn names() -> Vec<&'static str> {
    all().flat_map(Binding::signatures).map(|signature| signature.name).collect()
}

/// The bindings that go by `name`.
pub(super) fn named(name: &str) -> impl Iterator<Item = &'static Binding> {
    all().filter(move |binding| binding.signatures().any(|signature| signature.name == name))
}

/// The type that signatures call `name`.
fn type_named(name: &str) -> TypeId {
    if name == "list" {
        return TypeId::of::<rhai::Array>();
    }
    let kind = TYPES.iter().find(|kind| kind.name == name);
    (kind.unwrap_or_else(|| panic!("a signature names the unknown type `{name}`")).id)()
}

/// A kind of value that scripts can hold and print.
struct Type {
    name: &'static str,
    id: fn() -> TypeId,
    register: fn(&mut Engine, &str),
}

impl Type {
    const fn of<T: Clone + Display + 'static>(name: &'static str) -> Self {
        Self { name, id: TypeId::of::<T>, register: register_type::<T> }
    }
}

fn register_type<T: Clone + Display + 'static>(engine: &mut Engine, name: &str) {
    engine.register_type_with_name::<T>(name);
    for function in ["to_string", "to_debug", "print", "debug"] {
        engine.register_fn(function, |value: &mut T| value.to_string());
    }
}
