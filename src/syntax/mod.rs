//! Text and its tree: decoding, parsing and printing. Knows nothing of names or sorts.

mod expr;
mod span;

pub use expr::*;
pub use span::Span;
