//! Trace-sum identities over finite fields.

mod check;
mod exact;
mod field;
mod limits;
mod numeric;
mod poly;
mod report;
mod syntax;
mod term;
