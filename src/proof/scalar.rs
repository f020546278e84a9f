//! Integers as elements: worked out exactly, then reduced mod p.

use super::index::{Affine, Exponential, Fraction, Integer};
use super::obstacle::{Translated, outside};
use super::prover::{Cases, Env, Prover, always};
use super::value::{Anchored, Value};
use crate::automata::{Language, Scalars, Weight};
use crate::term::{DefId, Int, IntKind, Node, Number, Operator, Relation, Term};

/// Up to this p, an integer is split into its residues rather than counted.
const MAX_SPLIT_PRIME: u64 = 3;
/// The largest divisor or exponent in a polynomial that is split into its residues, and the largest modulus.
const MAX_SMALL_OPERAND: i64 = 24;
const MAX_MODULUS: i128 = 128;

/// Where an integer stands. A part of a larger integer must reduce mod p by itself, since a denominator p or a
/// factor q in it may cancel against another part.
#[derive(Clone, Copy, PartialEq)]
enum ScalarUse {
    Whole,
    Part,
}

impl Prover<'_> {
    pub fn scalar(&mut self, int: &Int, env: &Env, region: &Language) -> Translated<Value> {
        self.scalar_as(ScalarUse::Whole, int, env, region)
    }

    fn scalar_as(&mut self, role: ScalarUse, int: &Int, env: &Env, region: &Language) -> Translated<Value> {
        // As an exact integer, a recursion would be unfolded without end.
        let recurses = |node: Node| node.callee().is_some_and(|id| self.claim.definition(id).recursive);
        if Node::reach([Node::Int(int)], self.claim.definitions).any(recurses) {
            match self.scalar_by_parts(int, env, region) {
                Err(obstacle) if obstacle.allows_retry() => {}
                value => return value,
            }
        }
        match self.integer(int, env, region) {
            Ok(cases) => self.by_cases(region, cases, |this, region, value| match value {
                Integer::Linear(form) => this.linear_scalar(role, &form, region),
                Integer::Exponential(value) => this.exponential_scalar(role, &value, region),
            }),
            Err(obstacle) if obstacle.allows_retry() => self
                .scalar_by_parts(int, env, region)
                .or_else(|later| {
                    if later.allows_retry() { self.scalar_by_residues(int, env, region) } else { Err(later) }
                })
                .map_err(|later| if later.allows_retry() { obstacle } else { later }),
            Err(obstacle) => Err(obstacle),
        }
    }

    /// For an integer that is not linear, such as n^2: reduction mod p respects sums and products.
    fn scalar_by_parts(&mut self, int: &Int, env: &Env, region: &Language) -> Translated<Value> {
        match &int.kind {
            IntKind::Neg(inner) => self
                .scalar_as(ScalarUse::Part, inner, env, region)
                .and_then(|value| self.negate(&value, region)),
            IntKind::Chain(first, rest) => {
                let Some(((operator, last), earlier)) = rest.split_last() else {
                    return self.scalar_as(ScalarUse::Part, first, env, region);
                };
                let earlier = Int { kind: IntKind::Chain(first.clone(), earlier.to_vec()), span: int.span };
                let left = self.unfold(|this| this.scalar_as(ScalarUse::Part, &earlier, env, region))?;
                self.apply_to_scalar(&left, *operator, last, env, region)
            }
            IntKind::If(condition, then, otherwise) => {
                let branches = self.branches(condition, env, region)?;
                self.by_cases(region, branches, |this, region, holds| {
                    this.scalar_as(ScalarUse::Part, if holds { then } else { otherwise }, env, region)
                })
            }
            IntKind::Big(fold, over, body) => {
                let sweep = self.sweep(over, env, region)?;
                self.fold(*fold, &sweep, region, &mut |this, index, region| {
                    this.scalar_as(ScalarUse::Part, body, &env.with(index), region)
                })
            }
            IntKind::Call(call) if !self.claim.definition(call.definition).recursive => {
                let (body, frames) =
                    (self.claim.definition(call.definition).int(), self.arguments(call, env, region)?);
                self.by_cases(region, frames, |this, region, frame| {
                    this.scalar_as(ScalarUse::Part, body, &frame, region)
                })
            }
            IntKind::Call(call) => {
                let frames = self.frames(call, env, region)?;
                self.by_cases(region, frames, |this, region, frame| {
                    match this.call(call.definition, frame.clone(), region) {
                        // An integer is its own conjugate, so a recursion may start wherever lets it end at the last position.
                        Err(obstacle) if obstacle.allows_retry() && this.recurrences.is_empty() => {
                            let Some(index) = frame.indices.last() else { return Err(obstacle) };
                            let shift = &(&Affine::degree(1) + -1) - index.form()?;
                            this.solve_recurrence(call.definition, &frame, &shift, region)?.ok_or(obstacle)
                        }
                        value => value,
                    }
                })
            }
            _ => outside("this integer"),
        }
    }

    /// The value of a definition, which may be an integer.
    pub fn body(&mut self, id: DefId, frame: &Env, region: &Language) -> Translated<Value> {
        self.unfold(|this| match &this.claim.definition(id).body {
            Term::Int(int) => this.scalar_as(ScalarUse::Part, int, frame, region),
            _ => this.element(this.claim.definition(id).elem(), frame, region),
        })
    }

    /// For a quotient such as n(n-1)/2 in characteristic 2.
    fn scalar_by_residues(&mut self, int: &Int, env: &Env, region: &Language) -> Translated<Value> {
        let Scalars::Residues(p) = self.ring.scalars else { return outside("this integer") };
        let residues = self.polynomial_residues(int, p.into(), env, region)?;
        self.by_cases(region, residues, |this, _, residue| Ok(Value::of(this.ring.scalars.integer(residue))))
    }

    /// Each part of it must be an integer.
    fn polynomial_residues(
        &mut self,
        int: &Int,
        modulus: i128,
        env: &Env,
        region: &Language,
    ) -> Translated<Cases<i128>> {
        if modulus > MAX_MODULUS {
            return outside("this integer");
        }
        let IntKind::Chain(first, rest) = &int.kind else {
            let values = self.integer(int, env, region)?;
            return self.refine(region, values, |this, region, value| {
                match this.covers(&this.whole(value.form()?)?, region)? {
                    true => this.residues(value.form()?, modulus, region),
                    false => outside("this integer"),
                }
            });
        };
        let Some(((operator, last), earlier)) = rest.split_last() else {
            return self.polynomial_residues(first, modulus, env, region);
        };
        let earlier = Int { kind: IntKind::Chain(first.clone(), earlier.to_vec()), span: int.span };
        let small = last.constant().filter(|own| (1..=MAX_SMALL_OPERAND).contains(own)).map(i128::from);
        let wider = if *operator == Operator::Divide { modulus * small.unwrap_or(1) } else { modulus };
        let left = self.unfold(|this| this.polynomial_residues(&earlier, wider, env, region))?;
        let cases = self.refine(region, left, |this, region, a| match (operator, small) {
            (Operator::Divide, Some(divisor)) if a % divisor == 0 => Ok(always(a / divisor)),
            (Operator::Power, Some(times)) => Ok(always((0..times).fold(1, |power, _| power * a % modulus))),
            (Operator::Add | Operator::Subtract | Operator::Multiply, _) => {
                let right = this.polynomial_residues(last, modulus, env, region)?;
                let value = |b: i128| match operator {
                    Operator::Add => a + b,
                    Operator::Subtract => a - b,
                    _ => a * b,
                };
                Ok(right.into_iter().map(|(guard, b)| (guard, value(b).rem_euclid(modulus))).collect())
            }
            _ => outside("this integer"),
        })?;
        self.join_equal(cases)
    }

    fn apply_to_scalar(
        &mut self,
        left: &Value,
        operator: Operator,
        right: &Int,
        env: &Env,
        region: &Language,
    ) -> Translated<Value> {
        let combine = match operator {
            Operator::Add => Self::add,
            Operator::Subtract => Self::subtract,
            Operator::Multiply => Self::multiply,
            Operator::Divide | Operator::Power => {
                let cases = self.integer(right, env, region)?;
                return self.by_cases(region, cases, |this, region, right| {
                    if operator == Operator::Power
                        && this.is_eventually_not_negative(right.form()?, region)?
                    {
                        return this.power(left, &right, region);
                    }
                    let divisor = right.as_number().and_then(|number| this.weight(&number));
                    match divisor.and_then(|divisor| this.ring.scalars.invert(&divisor)) {
                        Some(inverse) if operator == Operator::Divide => {
                            this.multiply(left, &Value::of(inverse), region)
                        }
                        _ => outside("this integer"),
                    }
                });
            }
            _ => return outside("this integer"),
        };
        let right = self.scalar_as(ScalarUse::Part, right, env, region)?;
        combine(self, left, &right, region)
    }

    fn weight(&self, number: &Number) -> Option<Weight> {
        self.ring.scalars.ratio(&number.ratio()?)
    }

    fn constant_scalar(&mut self, role: ScalarUse, value: Fraction, region: &Language) -> Translated<Value> {
        match Affine::constant(value).as_number().and_then(|number| self.weight(&number)) {
            Some(weight) => Ok(Value::of(weight)),
            None if role == ScalarUse::Part => outside("this integer"),
            None => self.record_undefined(region).map(|()| Value::of(Anchored::default())),
        }
    }

    fn linear_scalar(&mut self, role: ScalarUse, form: &Affine, region: &Language) -> Translated<Value> {
        if let Some(value) = form.as_constant() {
            return self.constant_scalar(role, value, region);
        }
        let (linear_count, denominator) = form.linear_count();
        if let Scalars::Residues(p) = self.ring.scalars
            && (p <= MAX_SPLIT_PRIME || denominator % i128::from(p) == 0)
        {
            let residues =
                self.residues(&(form * denominator.into()), denominator * i128::from(p), region)?;
            return self.by_cases(region, residues, |this, region, residue| {
                this.constant_scalar(role, Fraction::new(residue, denominator), region)
            });
        }
        let count = Value::of(self.atom(self.algebra.linear_count(&linear_count)?, None));
        let scale = self.constant_scalar(role, Fraction::new(1, denominator), region)?;
        self.multiply(&count, &scale, region)
    }

    /// q is 0 mod p, so q^f is 1 for f = 0 and 0 otherwise, and q^s - 1 is -1.
    fn exponential_scalar(
        &mut self,
        role: ScalarUse,
        value: &Exponential,
        region: &Language,
    ) -> Translated<Value> {
        let symbolic = self.ring.q.is_none();
        let mut total = Value::of(Weight::ZERO);
        for (power, coefficient) in &value.terms {
            let powers = coefficient.powers();
            let constant = self.ring.scalars.ratio(&powers.get(&0).cloned().unwrap_or_default());
            let reduces = !symbolic || (role == ScalarUse::Whole && powers.values().all(|c| c.is_integer()));
            let Some(constant) = constant.filter(|_| reduces) else { return outside("this coefficient") };
            let vanishing = self.compare(power, Relation::Equal, region)?;
            let term = self.guarded(&vanishing, &Value::of(constant).numerator, Weight::ZERO, region)?;
            total = self.add(&total, &term.into(), region)?;
        }
        if value.period > 0 { self.negate(&total, region) } else { Ok(total) }
    }
}
