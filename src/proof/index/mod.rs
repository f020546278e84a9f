//! Integers, conditions, sets and binders, as functions of n and the positions of marks.

mod binder;
mod condition;
mod exponential;
mod form;
mod integer;
mod position;
mod set;

pub use binder::{Progression, Slice, Sweep};
pub use exponential::{Exponential, calculate, repunit_divisor};
pub use form::{Form, Fraction};
pub use integer::Integer;
pub use set::Members;
