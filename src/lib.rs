//! Trace-sum identities over finite fields.

mod check;
mod field;
mod limits;
mod numeric;
mod report;
mod syntax;
mod term;
