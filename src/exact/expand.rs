//! Evaluates checked terms to quotients of polynomials, and records each denominator on the way.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;

use super::linear::{LinearMap, Probe};
use super::shift::Shifting;
use crate::limits::{Budget, Limit, with_stack};
use crate::poly::{Coefficient, Coefficients, Exponent, Poly, Quotient, QuotientSum, Ring, Values, Variable};
use crate::term::{Call, Claim, DefId, Elem, ElemKind, Fold, Frame, Indexer, Int, Number, Span};
use crate::term::{Definition, Map, Stop};

/// Remembered calls may hold this many times the limit on terms; then they are forgotten.
const MEMORY_PER_TERM: usize = 2;
/// What remembering a call weighs besides its polynomials, in terms.
const CALL_WEIGHT: usize = 8;
/// A call takes about as long as handling so many terms.
const CALL_WORK: usize = 100;

/// A value, and the denominators met in reaching it.
#[derive(Clone)]
pub(super) struct Remembered<T> {
    pub value: T,
    denominators: Vec<usize>,
}

impl<T> Remembered<T> {
    pub fn holding<U>(self, value: U) -> Remembered<U> {
        Remembered { value, denominators: self.denominators }
    }
}

pub struct Expander<'a> {
    pub claim: &'a Claim<'a>,
    pub ring: Ring<'a>,
    pub indexer: Indexer<'a>,
    /// Every denominator so far, and the places there of those met since they were last taken.
    denominators: IndexSet<Poly>,
    met: Vec<usize>,
    calls: FxHashMap<(DefId, Frame, Vec<Quotient>), Remembered<Quotient>>,
    remembered_weight: usize,
    held_weight: usize,
    pub(super) maps: FxHashMap<DefId, Remembered<Rc<RefCell<LinearMap>>>>,
    pub(super) probe: Option<Probe>,
    /// For a symbolic q, f^(q - 1) is no quotient of polynomials, so a new variable stands in for f.
    pub(super) stand_ins: IndexMap<Poly, Variable>,
    pub(super) shifting: Shifting,
    variable_count: Variable,
}

impl<'a> Expander<'a> {
    pub fn new(claim: &'a Claim<'a>, n: usize, budget: &'a Budget) -> Expander<'a> {
        let coefficients = match (&claim.fields.single, claim.fields.q) {
            (Some(field), _) => Coefficients::Field(field.clone()),
            (None, Some(q)) => Coefficients::Residues(q.prime() as i64),
            (None, None) => Coefficients::Integers,
        };
        let values = claim.variables.iter().map(|v| if v.nonzero { Values::Nonzero } else { Values::Any });
        Expander {
            claim,
            ring: Ring::new(claim.fields.q, n, coefficients, values.collect(), budget),
            indexer: Indexer::new(claim.definitions, claim.fields.q, n, budget),
            denominators: IndexSet::new(),
            met: Vec::new(),
            calls: FxHashMap::default(),
            remembered_weight: 0,
            held_weight: 0,
            maps: FxHashMap::default(),
            probe: None,
            stand_ins: IndexMap::new(),
            shifting: Shifting::Off,
            variable_count: claim.variables.len() as Variable,
        }
    }

    /// Grants the work for one more choice of indices.
    pub fn start_instance(&mut self) {
        self.ring.start_task();
        self.indexer.reset_work();
        self.met.clear();
    }

    /// The denominators met since the last call.
    pub(super) fn take_denominators(&mut self) -> Vec<Poly> {
        let mut met = std::mem::take(&mut self.met);
        met.sort_unstable();
        met.dedup();
        met.into_iter().map(|at| self.denominators[at].clone()).collect()
    }

    pub(super) fn new_variable(&mut self) -> Variable {
        self.variable_count += 1;
        self.variable_count - 1
    }

    pub(super) fn remember<T>(
        &mut self,
        evaluate: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Remembered<T>, Stop> {
        let outer = std::mem::take(&mut self.met);
        let value = evaluate(self);
        let mut denominators = std::mem::replace(&mut self.met, outer);
        denominators.sort_unstable();
        denominators.dedup();
        Ok(Remembered { value: value?, denominators })
    }

    pub(super) fn recall<T>(&mut self, remembered: Remembered<T>) -> Result<T, Limit> {
        self.ring.spend(remembered.denominators.len())?;
        self.met.extend(remembered.denominators);
        Ok(remembered.value)
    }

    /// The denominators met within a remembered value.
    pub(super) fn denominators_of<T>(&self, remembered: &Remembered<T>) -> impl Iterator<Item = &Poly> {
        remembered.denominators.iter().map(|&at| &self.denominators[at])
    }

    fn require_nonzero(&mut self, f: &Poly) {
        if !self.ring.is_unit(f) {
            self.met.push(self.denominators.insert_full(f.clone()).0);
        }
    }

    pub fn reciprocal(&mut self, value: &Quotient) -> Result<Quotient, Limit> {
        self.require_nonzero(&value.numerator);
        value.reciprocal(&self.ring)
    }

    pub fn elem(&mut self, elem: &Elem, frame: &mut Frame, arguments: &[Quotient]) -> Result<Quotient, Stop> {
        let n = self.ring.n();
        Ok(match &elem.kind {
            ElemKind::Number(int) => self.scalar(int, frame)?,
            ElemKind::Constant(digits) => {
                let field = self.claim.fields.single.as_ref();
                let field = field.ok_or(Stop::Unsupported("a constant outside its field", elem.span))?;
                Poly::constant(Coefficient::of_element(field.element(digits), field)).into()
            }
            ElemKind::Var(id) => self.variable(id.0 as Variable)?.into(),
            ElemKind::Param(slot) => arguments[slot.0].clone(),
            ElemKind::Neg(inner) => self.elem(inner, frame, arguments)?.neg(&self.ring)?,
            ElemKind::Sum(terms) => {
                self.fold(Fold::Sum, terms, |this, term| this.elem(term, frame, arguments))?
            }
            ElemKind::Product(factors) => {
                self.fold(Fold::Product, factors, |this, factor| this.elem(factor, frame, arguments))?
            }
            ElemKind::Reciprocal(inner) => {
                let value = self.elem(inner, frame, arguments)?;
                self.reciprocal(&value)?
            }
            ElemKind::Power(base, exponent) => {
                let base = self.elem(base, frame, arguments)?;
                let value = self.exponent(exponent, frame)?;
                self.power(&base, &value, exponent.span)?
            }
            ElemKind::Conjugates(fold, base, list) => {
                let base = self.elem(base, frame, arguments)?;
                let positions = self.indexer.list(list, frame)?;
                match fold {
                    Fold::Sum => {
                        self.before_adding(&base, positions.len())?;
                        base.conjugate_sum(positions, &self.ring)?
                    }
                    Fold::Product => {
                        self.before_multiplying(&base.numerator, positions.len() as u64)?;
                        base.conjugate_product(positions, &self.ring)?
                    }
                }
            }
            ElemKind::Trace(inner) => {
                let value = self.elem(inner, frame, arguments)?;
                self.before_adding(&value, n)?;
                self.trace(value)?
            }
            ElemKind::Norm(inner) => {
                let value = self.elem(inner, frame, arguments)?;
                self.before_multiplying(&value.numerator, n as u64)?;
                value.conjugate_product(0..n, &self.ring)?
            }
            ElemKind::Big(fold, over, body) => {
                let members = self.indexer.members(over, frame)?;
                self.fold(*fold, members, |this, j| frame.with(j, |frame| this.elem(body, frame, arguments)))?
            }
            ElemKind::If(condition, then, otherwise) => {
                let branch = if self.indexer.holds(condition, frame)? { then } else { otherwise };
                self.elem(branch, frame, arguments)?
            }
            ElemKind::Call(call) => {
                let (frame, elements) = self.call_arguments(call, frame, arguments)?;
                self.call(call.definition, frame, elements, call.span)?
            }
            ElemKind::Det(matrix) => self.determinant(matrix, frame, arguments)?,
            ElemKind::Entry(matrix, row, column) => {
                let rows = self.matrix(matrix, frame, arguments)?;
                let entry = rows.get(*row).and_then(|row| row.get(*column)).cloned();
                entry.ok_or(Stop::Unsupported("an entry outside its matrix", elem.span))?
            }
            ElemKind::Cofactor(map, index) => {
                let row = self.indexer.residue(index, frame)?;
                self.cofactor(map, row)?
            }
            ElemKind::Coeff(map, index) => {
                let position = self.indexer.residue(index, frame)?;
                self.coefficient(map, position)?
            }
            ElemKind::Preimage(map, image) => {
                let image = self.elem(image, frame, arguments)?;
                self.apply(&Map::Inverse(Box::new(map.clone())), &image)?
            }
        })
    }

    pub fn fold<T>(
        &mut self,
        fold: Fold,
        parts: impl IntoIterator<Item = T>,
        mut value: impl FnMut(&mut Self, T) -> Result<Quotient, Stop>,
    ) -> Result<Quotient, Stop> {
        let (mut sum, mut product) = (QuotientSum::default(), Quotient::one());
        for part in parts {
            let part = value(self, part)?;
            self.ring.spend(1)?;
            match fold {
                Fold::Sum => sum.add(part, &self.ring)?,
                Fold::Product => product = product.mul(&part, &self.ring)?,
            }
        }
        Ok(if fold == Fold::Sum { sum.total(&self.ring)? } else { product })
    }

    fn scalar(&mut self, int: &Int, frame: &mut Frame) -> Result<Quotient, Stop> {
        let (above, below) = match self.indexer.scalar(int, frame)? {
            None => (BigInt::ZERO, BigInt::ZERO),
            Some(Number::Small(value)) => return Ok(self.ring.integer(value).into()),
            Some(Number::Ratio(ratio)) => (ratio.numer().clone(), ratio.denom().clone()),
            // As an element, q is 0.
            Some(in_q) => (integer_powers(&in_q, int.span)?.remove(&0).unwrap_or_default(), 1.into()),
        };
        let [above, below] =
            [above, below].map(|value| Poly::constant(self.ring.coefficients.integer(value)));
        Ok(self.reciprocal(&below.into())?.mul(&above.into(), &self.ring)?)
    }

    /// An integer, or a polynomial in a symbolic q.
    pub fn exponent(&mut self, int: &Int, frame: &mut Frame) -> Result<Number, Stop> {
        match self.indexer.number(int, frame)? {
            Number::Ratio(_) => Ok(self.indexer.integer(int, frame)?.into()),
            other => Ok(other),
        }
    }

    pub fn power(&mut self, base: &Quotient, exponent: &Number, span: Span) -> Result<Quotient, Stop> {
        let n = self.ring.n();
        if let (Some(q), Ok(exponent)) = (self.ring.q(), exponent.integer()) {
            let base = if exponent.sign() == Sign::Minus { self.reciprocal(base)? } else { base.clone() };
            let digits = Exponent::reduced(exponent.magnitude(), q.value(), n);
            self.before_multiplying(&base.numerator, digits.factor_count())?;
            return Ok(base.pow(&digits, &self.ring)?);
        }
        let powers = integer_powers(exponent, span)?;
        let digits = Exponent::folded(&powers, n)?;
        self.before_multiplying(&base.numerator, digits.factor_count())?;
        if powers.values().all(|c| c.sign() == Sign::Plus) || self.ring.is_unit(&base.numerator) {
            return Ok(base.pow(&digits, &self.ring)?);
        }
        if Exponent::is_always_positive(&powers.iter().map(|(&power, c)| (power, -c)).collect()) {
            self.require_nonzero(&base.numerator);
            return Ok(base.pow(&digits, &self.ring)?);
        }
        if !Exponent::is_always_positive(&powers) {
            return Err(Stop::Unsupported("an exponent whose sign depends on q", span));
        }
        if base.numerator.is_zero() {
            return Ok(Quotient::default());
        }
        // The power is zero where its base is, whatever the digits come to.
        let term = self.as_invertible_term(&base.numerator, span)?;
        let support = self.ring.mul(&term, &self.ring.invert_term(&term)?.unwrap_or_default())?;
        let base = Quotient { numerator: term, denominator: base.denominator.clone() };
        Ok(base.pow(&digits, &self.ring)?.mul(&support.into(), &self.ring)?)
    }

    /// `f` itself if it is a monomial, or else the variable that stands in for it.
    fn as_invertible_term(&mut self, f: &Poly, span: Span) -> Result<Poly, Stop> {
        if self.ring.invert_term(f)?.is_some() {
            return Ok(f.clone());
        }
        if self.probe.as_ref().is_some_and(|probe| probe.occurs_in(f, &self.ring)) {
            return Err(Stop::Unsupported("this power of a map's argument for every q", span));
        }
        if !self.stand_ins.contains_key(f) {
            let variable = self.new_variable();
            self.stand_ins.insert(f.clone(), variable);
        }
        Ok(self.ring.variable(self.stand_ins[f])?)
    }

    pub fn call_arguments(
        &mut self,
        call: &Call,
        frame: &mut Frame,
        arguments: &[Quotient],
    ) -> Result<(Frame, Vec<Quotient>), Stop> {
        let inner = self.indexer.arguments(call, frame)?;
        let elements = call.elements.iter().map(|element| self.elem(element, frame, arguments));
        Ok((inner, elements.collect::<Result<_, _>>()?))
    }

    /// Reads a definition's body, within the limit on nested calls.
    pub fn inside<T>(
        &mut self,
        id: DefId,
        span: Span,
        read: impl FnOnce(&mut Self, &'a Definition) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let definition = self.indexer.enter(id, span)?;
        let value = with_stack(|| read(self, definition));
        self.indexer.leave();
        value
    }

    pub(super) fn call(
        &mut self,
        id: DefId,
        frame: Frame,
        elements: Vec<Quotient>,
        span: Span,
    ) -> Result<Quotient, Stop> {
        let key = (id, frame, elements);
        let argument_weight: usize = key.2.iter().map(Quotient::weight).sum();
        self.ring.spend(CALL_WORK + 2 * argument_weight)?;
        if let Some(known) = self.calls.get(&key).cloned() {
            return Ok(self.recall(known)?);
        }
        // The arguments of unfinished calls count too: a recursion may make each larger than the last.
        let known = self.remember(|this| {
            this.hold(argument_weight, |this| {
                this.inside(id, span, |this, body| this.elem(body.elem(), &mut key.1.clone(), &key.2))
            })
        })?;
        self.remembered_weight +=
            CALL_WEIGHT + argument_weight + known.value.weight() + known.denominators.len();
        if self.remembered_weight > self.ring.term_limit().saturating_mul(MEMORY_PER_TERM) {
            self.calls.clear();
            self.remembered_weight = 0;
        }
        self.ring.hold(self.remembered_weight, MEMORY_PER_TERM)?;
        self.calls.insert(key, known.clone());
        Ok(self.recall(known)?)
    }

    fn hold<T>(&mut self, weight: usize, read: impl FnOnce(&mut Self) -> Result<T, Stop>) -> Result<T, Stop> {
        self.ring.hold(self.held_weight + weight, MEMORY_PER_TERM)?;
        self.held_weight += weight;
        let value = read(self);
        self.held_weight -= weight;
        value
    }
}

/// The coefficients of a polynomial in q.
fn integer_powers(number: &Number, span: Span) -> Result<BTreeMap<u64, BigInt>, Stop> {
    let integers =
        number.powers().into_iter().map(|(power, c)| c.is_integer().then(|| (power, c.to_integer())));
    integers.collect::<Option<_>>().ok_or(Stop::Unsupported("a fraction of q", span))
}
