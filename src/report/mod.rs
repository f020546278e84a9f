//! Results as data, and their forms as text, JSON, LaTeX and HTML.

mod outcome;

pub use outcome::*;
