//! The checker: from a script's text to a [`Program`], in which names are resolved and every formula has a sort.
//!
//! Whatever is wrong for every n is refused here, before any statement runs.

mod calls;
mod coerce;
mod definition;
mod denominators;
mod fault;
mod field;
mod formula;
mod hidden_divisions;
mod index;
mod linear;
mod names;
mod normal_form;
mod program;
mod script;
#[cfg(test)]
mod tests;

pub use crate::syntax::Error;
pub use calls::builtin_names;
pub use program::{Body, Program, Scope, Statement};
#[cfg(test)]
pub use script::program;
pub use script::program_within;
