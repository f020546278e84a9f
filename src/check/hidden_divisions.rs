//! Integers that may divide without looking like a denominator: a negative exponent, or a fraction mod p.

use crate::limits::{Budget, with_stack};
use crate::term::{Claim, DefId, Frame, Indexer, Int, IntKind, Number, Operator};

/// The degrees at which a fraction with constant divisors is tried; its residues repeat.
const LAST_TRIED: usize = 128;

pub struct Integers<'a> {
    claim: Claim<'a>,
    budget: Budget,
}

impl<'a> Integers<'a> {
    pub fn new(claim: Claim<'a>) -> Self {
        Integers { claim, budget: Budget::default() }
    }

    pub fn may_be_negative(&self, exponent: &Int) -> bool {
        self.least(exponent) < 0.0
    }

    /// Whether `int`, taken as an element, may have a denominator that is zero in the field.
    pub fn may_divide_by_zero(&self, int: &Int) -> bool {
        self.divides(int, &mut Vec::new()) && !(is_periodic(int) && self.is_always_whole(int))
    }

    fn indexer(&self, n: usize) -> Indexer<'_> {
        Indexer::new(self.claim.definitions, self.claim.fields.q, n, &self.budget)
    }

    fn degrees(&self) -> impl Iterator<Item = usize> {
        let tried = self.claim.fields.single.as_ref().map_or(1..=LAST_TRIED, |field| field.n()..=field.n());
        tried.filter(|&n| {
            let mut conditions = self.claim.field_conditions.iter();
            conditions.all(|condition| self.indexer(n).holds(condition, &mut Frame::default()) != Ok(false))
        })
    }

    fn is_always_whole(&self, int: &Int) -> bool {
        let mut degrees = self.degrees().peekable();
        degrees.peek().is_some()
            && degrees.all(|n| self.indexer(n).integer(int, &mut Frame::default()).is_ok())
    }

    fn divides(&self, int: &Int, seen: &mut Vec<DefId>) -> bool {
        with_stack(|| match &int.kind {
            IntKind::Literal(value) => value.integer().is_err(),
            IntKind::Degree | IntKind::Q | IntKind::Local(_) => false,
            IntKind::Neg(inner) | IntKind::Big(_, _, inner) => self.divides(inner, seen),
            IntKind::If(_, then, otherwise) => self.divides(then, seen) || self.divides(otherwise, seen),
            IntKind::Chain(first, rest) => {
                let is_unit = |divisor: &Int| match (constant(divisor), self.claim.fields.q) {
                    (Some(divisor), Some(q)) => !divisor.unsigned_abs().is_multiple_of(q.prime()),
                    _ => false,
                };
                let is_sign = rest.len() == 1 && matches!(constant(first), Some(1 | -1));
                self.divides(first, seen)
                    || rest.iter().any(|(operator, operand)| match operator {
                        Operator::Divide => !is_unit(operand),
                        Operator::Power => !is_sign && self.may_be_negative(operand),
                        _ => self.divides(operand, seen),
                    })
            }
            IntKind::Call(call) => {
                let is_new = !seen.contains(&call.definition);
                seen.extend(is_new.then_some(call.definition));
                call.indices.iter().any(|argument| self.divides(argument, seen))
                    || is_new && self.divides(self.claim.definition(call.definition).int(), seen)
            }
        })
    }

    /// A lower bound.
    fn least(&self, int: &Int) -> f64 {
        const UNKNOWN: f64 = f64::NEG_INFINITY;
        if let Some(value) = constant(int) {
            return value as f64;
        }
        match &int.kind {
            IntKind::Literal(value) if value.compare(&Number::Small(0)).is_ok_and(|sign| sign.is_gt()) => {
                1e18
            }
            IntKind::Degree => self.degrees().next().unwrap_or(LAST_TRIED) as f64,
            IntKind::Q => self.claim.fields.q.map_or(2, |q| q.value()) as f64,
            IntKind::If(_, then, otherwise) => self.least(then).min(self.least(otherwise)),
            IntKind::Chain(first, rest) => {
                rest.iter().fold(self.least(first), |left, (operator, operand)| {
                    let right = self.least(operand);
                    let bound = match operator {
                        Operator::Add => left + right,
                        Operator::Subtract if constant(operand).is_some() => left - right,
                        Operator::Multiply if left.min(right) >= 0.0 => left * right,
                        Operator::Divide | Operator::Div if left.min(right) >= 0.0 => 0.0,
                        Operator::Mod if right >= 0.0 => 0.0,
                        Operator::Gcd => 0.0,
                        Operator::Power if left >= 1.0 => left.powf(right.max(0.0)),
                        Operator::Min => left.min(right),
                        Operator::Max => left.max(right),
                        _ => UNKNOWN,
                    };
                    bound.min(1e18)
                })
            }
            _ => UNKNOWN,
        }
    }
}

fn constant(int: &Int) -> Option<i64> {
    match &int.kind {
        IntKind::Literal(value) => value.small(),
        IntKind::Neg(inner) => constant(inner)?.checked_neg(),
        _ => None,
    }
}

/// Whether it is a polynomial in n alone, with small divisors.
fn is_periodic(int: &Int) -> bool {
    let is_small = |int: &Int| constant(int).is_some_and(|value| (0..=16).contains(&value));
    match &int.kind {
        IntKind::Literal(_) | IntKind::Degree => true,
        IntKind::Neg(inner) => is_periodic(inner),
        IntKind::Chain(first, rest) => {
            is_periodic(first)
                && rest.iter().all(|(operator, operand)| match operator {
                    Operator::Add | Operator::Subtract | Operator::Multiply => is_periodic(operand),
                    _ => is_small(operand),
                })
        }
        _ => false,
    }
}
