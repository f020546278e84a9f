//! Integer terms for another generator s = Frobenius^r, whose order is v.
//!
//! The new claim has v for n and q^r for q, and no parameters. So each integer must be a function of v and the bound
//! indices alone, and each position a multiple of r.

use crate::formal::{Amount, Formal, Integers, Meaning, Rational, Symbol};
use crate::limits::with_stack;
use crate::term::*;

/// The longest chain of calls that is unfolded.
const MAX_DEPTH: usize = 32;

/// The value of each old index slot, and the symbol of each new one.
#[derive(Clone, Default)]
pub struct Slots {
    pub values: Vec<Formal>,
    pub symbols: Vec<Symbol>,
    depth: usize,
}

#[derive(Clone)]
pub struct Generator<'a> {
    pub integers: Integers<'a>,
    /// r, and its gcd with n.
    pub step: Formal,
    pub gcd: Formal,
    /// v = n/gcd = scale*symbol + offset
    pub order: Formal,
    /// Symbols from this one on are bound indices, which may be negative, so no constraint may be asked about them.
    pub first_bound: Symbol,
}

fn int(kind: IntKind, span: Span) -> Int {
    Int { kind, span }
}

fn literal(value: &Rational, span: Span) -> Int {
    int(IntKind::Literal(value.ratio().into()), span)
}

impl Slots {
    pub fn of(values: Vec<Formal>) -> Slots {
        Slots { values, ..Slots::default() }
    }
}

impl Generator<'_> {
    /// One more slot on each side. The old one holds `scale` times the new.
    pub fn bind(&mut self, slots: &Slots, scale: &Formal) -> Slots {
        let (mut inner, value) = (slots.clone(), self.integers.constraints.fresh(Meaning::Degree, 0));
        inner.symbols.extend(value.symbols());
        inner.values.push(&value * scale);
        inner
    }

    pub fn is_fixed(&self, value: &Formal) -> bool {
        value.symbols().all(|symbol| symbol < self.first_bound)
    }

    /// The frame of a call's body, which is read in place.
    fn unfolded(&mut self, call: &Call, slots: &Slots) -> Option<Slots> {
        let values = call.indices.iter().map(|index| self.formal(index, slots)).collect::<Option<_>>()?;
        let is_plain = call.sets.is_empty()
            && call.elements.is_empty()
            && !self.integers.definitions[call.definition.0].recursive;
        self.integers.effort.spend(100).ok()?;
        (is_plain && slots.depth < MAX_DEPTH).then(|| Slots {
            values,
            symbols: slots.symbols.clone(),
            depth: slots.depth + 1,
        })
    }

    pub fn formal(&mut self, int: &Int, slots: &Slots) -> Option<Formal> {
        with_stack(|| match &int.kind {
            IntKind::Local(slot) => Some(slots.values[slot.0].clone()),
            IntKind::Neg(inner) => Some(-&self.formal(inner, slots)?),
            IntKind::Chain(first, rest) => {
                rest.iter().try_fold(self.formal(first, slots)?, |a, (operator, operand)| {
                    let b = self.formal(operand, slots)?;
                    let is_ring = matches!(operator, Operator::Add | Operator::Subtract | Operator::Multiply);
                    let is_safe =
                        is_ring || self.is_fixed(&b) && (self.is_fixed(&a) || *operator == Operator::Divide);
                    is_safe.then(|| self.integers.operate(&a.into(), *operator, &b.into()).ok())??.as_formal()
                })
            }
            IntKind::Call(call) => {
                let inner = self.unfolded(call, slots)?;
                self.formal(self.integers.definitions[call.definition.0].int(), &inner)
            }
            IntKind::If(..) | IntKind::Big(..) | IntKind::Total(..) | IntKind::Measure(_) => None,
            _ => self.integers.amount(int, &[]).ok()?.as_formal(),
        })
    }

    /// The same number in the new names.
    pub fn written(&self, value: &Formal, slots: &Slots, span: Span) -> Option<Int> {
        let (own, offset) = (self.order.symbols().next()?, self.order.constant_term());
        let scale = self.order.without_constant().content();
        let in_order = (&Formal::from(own) - &offset.into()).scaled(&Rational::ONE.over(&scale));
        let value = value.substituted(|symbol| (symbol == own).then(|| in_order.clone()));
        let (denominator, mut sum) = (value.content().denominator(), Vec::new());
        for (symbols, coefficient) in value.terms() {
            let factors = symbols.factors().iter().map(|symbol| {
                let slot = slots
                    .symbols
                    .iter()
                    .position(|bound| bound == symbol)
                    .map(|at| IntKind::Local(IndexSlot(at)));
                Some((Operator::Multiply, int(slot.or((*symbol == own).then_some(IntKind::Degree))?, span)))
            });
            let term = IntKind::Chain(
                literal(&(coefficient * &denominator), span).into(),
                factors.collect::<Option<_>>()?,
            );
            sum.push((Operator::Add, int(term, span)));
        }
        sum.extend((denominator != Rational::ONE).then(|| (Operator::Divide, literal(&denominator, span))));
        Some(value.as_constant().map_or_else(
            || int(IntKind::Chain(Int::literal(0, span).into(), sum), span),
            |own| literal(&own, span),
        ))
    }

    pub fn integer(&mut self, old: &Int, slots: &Slots) -> Option<Int> {
        if let Some(value) = self.formal(old, slots) {
            return self.written(&value, slots, old.span);
        }
        let kind = with_stack(|| {
            Some(match &old.kind {
                IntKind::Neg(inner) => IntKind::Neg(self.integer(inner, slots)?.into()),
                IntKind::Chain(first, rest) => {
                    let Some(((operator, last), earlier)) = rest.split_last() else {
                        return Some(self.integer(first, slots)?.kind);
                    };
                    let earlier = int(IntKind::Chain(first.clone(), earlier.to_vec()), old.span);
                    match (self.logarithm(old, slots), operator) {
                        (Some(power), _) => self.power_of_p(&power, slots, old.span)?.kind,
                        (_, Operator::Dividing | Operator::RootOf) => return None,
                        _ => self.integer(&earlier, slots)?.then(*operator, self.integer(last, slots)?).kind,
                    }
                }
                IntKind::If(condition, a, b) => IntKind::If(
                    self.condition(condition, slots)?.into(),
                    self.integer(a, slots)?.into(),
                    self.integer(b, slots)?.into(),
                ),
                IntKind::Big(fold, over, body) => {
                    let (over, inner) = self.over(over, slots)?;
                    IntKind::Big(*fold, over.into(), self.integer(body, &inner)?.into())
                }
                IntKind::Call(call) => {
                    let inner = self.unfolded(call, slots)?;
                    self.integer(self.integers.definitions[call.definition.0].int(), &inner)?.kind
                }
                _ => return None,
            })
        })?;
        Some(int(kind, old.span))
    }

    /// The f of p^f, where the exponent is written.
    fn logarithm(&mut self, old: &Int, slots: &Slots) -> Option<Formal> {
        let (base, rest) = match &old.kind {
            IntKind::Chain(base, rest) => (&**base, &rest[..]),
            IntKind::Literal(_) | IntKind::Q if self.step.small().is_some() => (old, &[][..]),
            _ => return None,
        };
        let is_number = matches!(base.kind, IntKind::Q | IntKind::Characteristic | IntKind::Literal(_));
        let base: Amount = is_number.then(|| self.integers.amount(base, &[]).ok())??;
        let start = self.integers.logarithm(&base).ok()??;
        rest.iter().try_fold(start, |power, (operator, exponent)| {
            let exponent = self.formal(exponent, slots).filter(Formal::is_whole)?;
            (*operator == Operator::Power).then(|| &power * &exponent)
        })
    }

    /// As a number times a power of the new q.
    fn power_of_p(&self, power: &Formal, slots: &Slots, span: Span) -> Option<Int> {
        let (steps, rest) = power.div_rem(&self.integers.in_steps_of_p(&self.step));
        let of_q = int(IntKind::Q, span).then(Operator::Power, self.written(&steps, slots, span)?);
        match rest.small()? {
            0 => Some(of_q),
            small => Some(
                literal(
                    &Rational::power_of(
                        self.integers.characteristic?,
                        Some(small).filter(|own| own.abs() < 64)?,
                    ),
                    span,
                )
                .then(Operator::Multiply, of_q),
            ),
        }
    }

    /// Whether an exponent is a power of the new q, where the step is a number.
    pub fn is_whole_step(&mut self, exponent: &Int, slots: &Slots) -> bool {
        self.step.small().is_some() && self.conjugation(exponent, slots).is_some()
    }

    /// For an exponent q^f that is only mod n a power of the new q: f/r.
    pub fn conjugation(&mut self, exponent: &Int, slots: &Slots) -> Option<Int> {
        let steps = self.logarithm(exponent, slots)?.over(&self.integers.ground())?;
        (self.is_fixed(&steps) && self.integers.is_not_negative(&steps).ok()?)
            .then(|| self.steps_mod_n(&steps, slots, exponent.span))?
    }

    /// The position over r.
    pub fn steps(&self, position: &Formal, slots: &Slots, span: Span) -> Option<Int> {
        self.written(
            &position.exactly_over(&self.step).filter(|own| self.step.small().is_none() || own.is_whole())?,
            slots,
            span,
        )
    }

    fn steps_mod_n(&self, position: &Formal, slots: &Slots, span: Span) -> Option<Int> {
        self.steps(position, slots, span)
            .or_else(|| self.steps(&position.modulo(&self.integers.degree()), slots, span))
    }

    pub fn position(&mut self, old: &Int, slots: &Slots) -> Option<Int> {
        let IntKind::If(condition, a, b) = &old.kind else {
            let position = self.formal(old, slots)?;
            return self.steps_mod_n(&position, slots, old.span);
        };
        let kind = IntKind::If(
            self.condition(condition, slots)?.into(),
            self.position(a, slots)?.into(),
            self.position(b, slots)?.into(),
        );
        Some(int(kind, old.span))
    }

    pub fn range(&mut self, range: &Range, slots: &Slots) -> Option<Range> {
        Some(Range {
            first: self.integer(&range.first, slots)?,
            last: self.integer(&range.last, slots)?,
            listed: None,
        })
    }

    /// With the frame of its body.
    pub fn over(&mut self, over: &Over, slots: &Slots) -> Option<(Over, Slots)> {
        let (range, inner) = (self.range(&over.range, slots)?, self.bind(slots, &1.into()));
        let condition =
            over.condition.as_ref().map_or(Some(None), |own| self.condition(own, &inner).map(Some))?;
        Some((Over { range, condition }, inner))
    }

    pub fn condition(&mut self, old: &Cond, slots: &Slots) -> Option<Cond> {
        Some(match old {
            _ if self.integers.characteristic.is_none() && old.on_characteristic().is_some() => old.clone(),
            Cond::Compare(relation, a, b) => {
                Cond::Compare(*relation, self.integer(a, slots)?, self.integer(b, slots)?)
            }
            Cond::Not(inner) => Cond::Not(self.condition(inner, slots)?.into()),
            Cond::Connected(connective, parts) => Cond::Connected(
                *connective,
                parts.iter().map(|part| self.condition(part, slots)).collect::<Option<_>>()?,
            ),
            Cond::Implication(own) => {
                let sides = [self.condition(&own.sides[0], slots)?, self.condition(&own.sides[1], slots)?];
                Cond::Implication(Implication { sides, ..(**own).clone() }.into())
            }
            _ => return None,
        })
    }
}
