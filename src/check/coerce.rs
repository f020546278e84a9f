//! Takes an integer as an element.
//!
//! Reduction mod p respects sums, products and powers of whole numbers, so it is moved inside those. Then `2^n`
//! and `(-1)^i` are powers in the field, and no large integer is built. A fraction is worked out exactly first.

use super::Program;
use super::names::{Checker, Sort};
use crate::term::*;

impl Program {
    /// Whether `int` plainly holds no division.
    pub(super) fn is_whole(&self, int: &Int) -> bool {
        match &int.kind {
            IntKind::Literal(_) | IntKind::Degree | IntKind::Q | IntKind::Local(_) => true,
            IntKind::Neg(inner) | IntKind::Big(_, _, inner) => self.is_whole(inner),
            IntKind::If(_, then, otherwise) => self.is_whole(then) && self.is_whole(otherwise),
            IntKind::Chain(first, rest) => {
                rest.iter().fold(self.is_whole(first), |whole, (operator, operand)| match operator {
                    Operator::Divide => false,
                    Operator::Mod | Operator::Div | Operator::Gcd => true,
                    Operator::Power => whole && (is_sign(first) || !matches!(operand.kind, IntKind::Neg(_))),
                    _ => whole && self.is_whole(operand),
                })
            }
            IntKind::Call(call) => {
                // A definition that is still being read has no facts yet.
                self.facts.get(call.definition.0).is_none_or(|facts| facts.is_whole)
                    && call.indices.iter().all(|index| self.is_whole(index))
            }
        }
    }
}

impl Checker<'_> {
    pub fn coerce(&mut self, int: Int) -> Elem {
        let span = int.span;
        let program = self.program;
        let is_whole = program.is_whole(&int);
        let kind = match int.kind {
            IntKind::If(condition, then, otherwise) => {
                ElemKind::If(condition, self.coerce(*then).into(), self.coerce(*otherwise).into())
            }
            IntKind::Neg(inner) if !is_plain(&inner) => ElemKind::Neg(self.coerce(*inner).into()),
            IntKind::Big(fold, over, body) if is_whole => {
                ElemKind::Big(fold, over, self.coerce(*body).into())
            }
            IntKind::Chain(base, mut rest)
                if matches!(rest[..], [(Operator::Power, _)]) && program.is_whole(&base) =>
            {
                ElemKind::Power(self.coerce(*base).into(), rest.remove(0).1)
            }
            IntKind::Chain(first, rest) if is_whole && splits(&first, &rest) => {
                let join = if rest[0].0 == Operator::Multiply { ElemKind::Product } else { ElemKind::Sum };
                let operands = std::iter::once((Operator::Add, *first)).chain(rest);
                join(operands.map(|(operator, operand)| applied(operator, self.coerce(operand))).collect())
            }
            IntKind::Call(call) if is_whole => self.call_in_field(call),
            kind => {
                self.has_fraction |= !is_whole;
                ElemKind::Number(Int { kind, span })
            }
        };
        Elem { kind, span }
    }

    fn call_in_field(&mut self, call: Call) -> ElemKind {
        let facts = &self.program.facts;
        let Some((own, definition)) = facts.get(call.definition.0).and_then(|own| Some((own, own.in_field?)))
        else {
            return ElemKind::Number(Int { span: call.span, kind: IntKind::Call(call) });
        };
        let sorts = own.parameters.iter().zip(&facts[definition.0].parameters);
        let new_sorts = sorts.filter(|(old, _)| **old == Sort::Integer).map(|(_, new)| *new);
        let mut twin = Call { definition, indices: Vec::new(), elements: Vec::new(), ..call };
        for (index, sort) in call.indices.into_iter().zip(new_sorts) {
            match sort {
                Sort::Element => twin.elements.push(self.coerce(index)),
                _ => twin.indices.push(index),
            }
        }
        ElemKind::Call(twin)
    }
}

/// An operand as a plain term or factor: `- b` is `+ (-b)`, and `/ b` is `* (1/b)`.
pub(super) fn applied(operator: Operator, operand: Elem) -> Elem {
    let span = operand.span;
    match operator {
        Operator::Subtract => Elem { kind: ElemKind::Neg(operand.into()), span },
        Operator::Divide => Elem { kind: ElemKind::Reciprocal(operand.into()), span },
        _ => operand,
    }
}

/// Whether a whole chain is better read operand by operand.
fn splits(first: &Int, rest: &[(Operator, Int)]) -> bool {
    let operands = || std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
    let is_sum = rest.iter().all(|(operator, _)| matches!(operator, Operator::Add | Operator::Subtract));
    // In `2 * 2^(i-1)` the power may be a fraction that the other factor cancels.
    let is_safe_factor = |factor: &Int| match &factor.kind {
        IntKind::Chain(base, rest) if rest[0].0 == Operator::Power => {
            is_sign(base) || is_plain_count(&rest[0].1)
        }
        _ => true,
    };
    let is_product =
        rest.iter().all(|(operator, _)| *operator == Operator::Multiply) && operands().all(is_safe_factor);
    (is_sum || is_product) && !operands().all(is_plain)
}

/// Small arithmetic, with no power, call, branch or binder.
fn is_plain(int: &Int) -> bool {
    match &int.kind {
        IntKind::Literal(_) | IntKind::Degree | IntKind::Q | IntKind::Local(_) => true,
        IntKind::Neg(inner) => is_plain(inner),
        IntKind::Chain(first, rest) => {
            is_plain(first)
                && rest.iter().all(|(operator, operand)| *operator != Operator::Power && is_plain(operand))
        }
        IntKind::If(..) | IntKind::Big(..) | IntKind::Call(_) => false,
    }
}

fn is_plain_count(int: &Int) -> bool {
    matches!(int.kind, IntKind::Literal(_) | IntKind::Degree | IntKind::Q)
}

fn is_sign(int: &Int) -> bool {
    matches!(&int.kind, IntKind::Neg(size) if matches!(size.kind, IntKind::Literal(Number::Small(1))))
}
