//! Trace-sum identities over finite fields.

mod field;
mod limits;
mod syntax;
mod term;
