//! Trace-sum identities over finite fields.

mod check;
mod exact;
mod automata;
mod field;
mod limits;
mod numeric;
mod poly;
mod report;
mod proof;
mod syntax;
mod term;
