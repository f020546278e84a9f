//! Linear algebra for all n: determinants, linear maps and linear recurrences.

mod bordered;
mod map;
mod matrix;
mod recurrence;

pub use map::Adjugates;
pub use recurrence::Recurrence;
