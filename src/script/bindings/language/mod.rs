//! The functions of numbers, lists and text, and those of the session.

pub(super) mod general;
pub(super) mod lists;
pub(super) mod maths;
pub(super) mod session;
pub(super) mod text;
