//! Builds a formula again after a part of it has changed.

use itertools::Itertools;

use super::tidy::{Tidy, conjugated, folded};
use crate::syntax::{Expr, Fold, Kind};

impl Tidy {
    /// The top of a formula, built again from its parts.
    pub fn rebuilt(&self, formula: &Expr) -> Expr {
        match &formula.kind {
            Kind::Sum(_) | Kind::Neg(_) => self.sum([formula.clone()]),
            Kind::Product(_) | Kind::Power(..) => self.product([formula]),
            _ => match (conjugated(formula), folded(formula, Fold::Sum)) {
                (Some((base, place)), _) => self.conjugate(base, &place),
                (_, Some((operand, subfield))) if operand.as_integer() != Some(1) => {
                    self.trace(operand, subfield.as_ref())
                }
                _ => formula.clone(),
            },
        }
    }

    /// Which of a formula's children, in the order of `children_mut`, are elements or conditions on elements.
    pub fn open_children(&self, formula: &Expr) -> Vec<usize> {
        let mut formula = formula.clone();
        let last = formula.children().len().saturating_sub(1);
        match &formula.kind {
            Kind::Product(factors) if self.is_exact_quotient(&formula, factors) => vec![],
            Kind::Compare(..) if self.is_number(&formula) => vec![],
            Kind::Sum(_)
            | Kind::Neg(_)
            | Kind::Product(_)
            | Kind::Compare(..)
            | Kind::Connected(..)
            | Kind::Not(_) => (0..=last).collect(),
            Kind::Power(..) => vec![0],
            Kind::Conjugates(..) | Kind::Big(..) => vec![last],
            Kind::If(_) => vec![1, 2],
            Kind::Call(..) => {
                formula.children_mut()[..last].iter().positions(|own| !self.is_number(own)).collect()
            }
            _ => vec![],
        }
    }

    /// All of it, built again.
    pub fn renewed(&self, formula: &Expr) -> Expr {
        let (mut formula, open) = (formula.clone(), self.open_children(formula));
        for (_, child) in formula.children_mut().into_iter().enumerate().filter(|own| open.contains(&own.0)) {
            *child = self.renewed(child);
        }
        self.rebuilt(&formula)
    }

    /// A map's image of `value`, from its image of the argument.
    pub fn at(&self, image: &Expr, value: &Expr) -> Option<Expr> {
        Some(self.renewed(&image.substituted(&[(self.argument.clone(), value)])?))
    }
}
