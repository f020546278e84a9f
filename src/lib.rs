//! Trace-sum identities over finite fields.

mod limits;
mod syntax;
