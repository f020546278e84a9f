//! Polynomials in the conjugates of variables, and their quotients, at one degree n.
//!
//! A polynomial stands for a function on GF(q^n), and each function has one polynomial: `==` decides equality.
//! For a symbolic q, polynomials are equal exactly when their functions are equal for every q.

mod coefficient;
mod combine;
mod digits;
mod divide;
mod monomial;
mod power;
mod quotient;
mod ring;
mod short;
mod turn;

pub use coefficient::{Coefficient, Coefficients};
pub use combine::Summation;
pub use monomial::{Monomial, Monomials, Run, Values, Variable};
pub use power::Exponent;
pub use quotient::{Quotient, QuotientSum};
pub use ring::{Poly, Ring, Term};
pub use short::{Short, Signs};
