//! Elements and moduli as .tsym text.

use itertools::Itertools;

use super::ring::trimmed;
use super::{Element, Field};

impl Field {
    /// `0x57` in characteristic 2, where 0 and 1 are plain; otherwise a polynomial such as `4*t + 9`.
    pub fn format(&self, a: &Element, root: &str) -> String {
        if self.characteristic() != 2 {
            return format_polynomial(&self.coefficients(a), root);
        }
        match trimmed(a.words()) {
            [] => "0".to_owned(),
            [1] => "1".to_owned(),
            [lower @ .., top] => {
                let lower = lower.iter().rev().format_with("", |word, f| f(&format_args!("{word:016x}")));
                format!("0x{top:02x}{lower}")
            }
        }
    }

    pub fn format_modulus(&self, root: &str) -> String {
        format_polynomial(self.modulus(), root)
    }
}

/// The polynomial with these coefficients, given lowest first and written highest first.
pub fn format_polynomial(coefficients: &[u64], variable: &str) -> String {
    let terms = coefficients.iter().enumerate().rev().filter(|&(_, &c)| c != 0);
    let text = terms
        .map(|(degree, &coefficient)| match (coefficient, degree) {
            (_, 0) => coefficient.to_string(),
            (1, 1) => variable.to_owned(),
            (_, 1) => format!("{coefficient}*{variable}"),
            (1, _) => format!("{variable}^{degree}"),
            _ => format!("{coefficient}*{variable}^{degree}"),
        })
        .join(" + ");
    if text.is_empty() { "0".to_owned() } else { text }
}
