//! Brings a claim into the automata's reach: a proposition becomes equalities under hypotheses, and a Frobenius
//! step that is a parameter becomes the Frobenius itself. docs/proofs.md gives the argument.

mod generator;
mod integers;
mod owned;
mod propositions;

pub use generator::{Rewritten, with_other_generator};
pub use owned::Part;
pub use propositions::{Branch, Literal, branches};
