//! Elements: quotients of polynomials in the conjugates of the variables.
//!
//! A polynomial is kept written out, as a [`Local`], for as long as it has a fixed number of terms around one
//! position, since products over runs and determinants need those terms. Anything else is a series.

mod atom;
mod domain;
mod fold;
mod fraction;
mod local;
mod poly;
mod transfer;

pub use atom::Atom;
pub use domain::Domain;
pub use fraction::Value;
pub use local::{Local, Monomial, Ring, Symbol};
pub use poly::{Part, Poly};
pub use transfer::Machine;
