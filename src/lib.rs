//! Trace-sum identities over finite fields.

mod field;
mod limits;
mod numeric;
mod syntax;
mod term;
