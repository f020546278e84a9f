//! Inverses, criteria and kernels from the structure of a map, as a person would find them.
//!
//! The solver works on formulas. Where it needs to know whether something holds, it looks at sampled points, and
//! the answer becomes a condition of its case. So its result is a guess, like a fit, until it has been judged.

mod bench;
mod binomial;
mod cases;
mod constants;
mod cramer;
mod cycle;
mod definitions;
mod draft;
mod elimination;
mod factoring;
mod invert;
mod kernel;
mod length;
mod naming;
mod nonlinear;
mod nonzero;
mod operator;
mod place;
mod reading;
mod rebuild;
mod regions;
mod sequences;
mod shrink;
mod singular;
mod solver;
mod tidy;
mod woodbury;

pub use draft::theorem;
