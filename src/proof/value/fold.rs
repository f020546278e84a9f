//! Sums and products over the values of an index; traces and norms.

use super::{Local, Machine, Part, Poly, Value};
use crate::automata::{Language, Weight};
use crate::proof::block::{Outcome, outside};
use crate::proof::index::{Form, Slice, Sweep};
use crate::proof::prover::Prover;
use crate::term::Fold;

/// The most terms by which a run may differ from a whole cycle and still be read as a trace.
const MAX_TRACE_GAP: i128 = 6;

pub type Body<'b, 'a> = &'b mut dyn FnMut(&mut Prover<'a>, &Form, &Language) -> Outcome<Value>;

/// Multiplies by its one entry at every position.
struct Product;

impl Machine for Product {
    type State = ();

    fn initial(&self) -> Vec<()> {
        vec![()]
    }

    fn step(&self, _: &(), entries: &[Local]) -> Vec<((), Vec<Local>)> {
        vec![((), entries.to_vec())]
    }

    fn accept(&self, _: &()) -> i64 {
        1
    }
}

impl<'a> Prover<'a> {
    pub fn combine(&mut self, fold: Fold, values: Vec<Value>, region: &Language) -> Outcome<Value> {
        let mut layer = values;
        // Neighbours pair up, so that a long sum does not copy its terms again and again.
        while layer.len() > 1 {
            let pair = |pair: &[Value]| match (pair, fold) {
                ([a, b], Fold::Sum) => self.add(a, b, region),
                ([a, b], Fold::Product) => self.multiply(a, b, region),
                _ => Ok(pair[0].clone()),
            };
            layer = layer.chunks(2).map(pair).collect::<Outcome<_>>()?;
        }
        Ok(layer.pop().unwrap_or_else(|| Value::of(neutral(fold))))
    }

    pub fn fold(
        &mut self,
        fold: Fold,
        sweep: &Sweep,
        region: &Language,
        body: Body<'_, 'a>,
    ) -> Outcome<Value> {
        let slices = self.bind(sweep, region, &mut |this, slice| {
            let value = body(this, &slice.index, &slice.region)?;
            this.fold_slice(fold, slice, &value, region)
        })?;
        self.combine(fold, slices, region)
    }

    /// c<...> or c[...] over one item of a list.
    pub fn conjugates(
        &mut self,
        fold: Fold,
        base: &Value,
        sweep: &Sweep,
        region: &Language,
    ) -> Outcome<Value> {
        if fold == Fold::Sum {
            return match self.as_trace(base, sweep, region)? {
                Some(sum) => Ok(sum),
                None => self.fold(fold, sweep, region, &mut |this, index, region| {
                    this.conjugate(base, index, region)
                }),
            };
        }
        let numerator = Value::from(self.product_of_conjugates(&base.numerator, sweep, region)?);
        if base.denominator.is_empty() {
            return Ok(numerator);
        }
        let denominator = self.denominator(base, region)?;
        let denominator = self.product_of_conjugates(&denominator, sweep, region)?;
        self.divide(&numerator, &denominator.into(), region)
    }

    pub fn product_of_conjugates(&mut self, base: &Poly, sweep: &Sweep, region: &Language) -> Outcome<Poly> {
        let conjugate = &mut |this: &mut Self, index: &Form, region: &Language| {
            this.conjugate_poly(base, index, region).map(Value::from)
        };
        Ok(self.fold(Fold::Product, sweep, region, conjugate)?.numerator)
    }

    pub fn trace(&mut self, value: &Value, region: &Language) -> Outcome<Value> {
        let value = self.over_ground_field(value, region)?;
        let trace = self.map_parts(&value.numerator, region, |this, _, part| match part {
            Part::Local(local) => this.trace_of_local(&local).map(Part::from),
            Part::Series(series) => this.trace_of_series(&series).map(|trace| this.atom(trace, None).into()),
        })?;
        Ok(value.over_same(trace))
    }

    pub fn norm(&mut self, value: &Value, region: &Language) -> Outcome<Value> {
        let norm = self.conjugates(Fold::Product, value, &Sweep::everywhere(), region)?;
        // As atoms, norms can stand in the coefficients of a map.
        let as_atom = |this: &mut Self, region: &Language, part: Part| match part {
            Part::Series(_) => Ok(this.as_invariant(&part, region)?.map_or(part, Part::from)),
            Part::Local(_) => Ok(part),
        };
        Ok(norm.over_same(self.map_parts(&norm.numerator, region, as_atom)?))
    }

    /// A run that goes about once round the cycle, as a trace with a few terms more or less.
    fn as_trace(&mut self, base: &Value, sweep: &Sweep, region: &Language) -> Outcome<Option<Value>> {
        let Sweep::Progressions { cases, filter: None } = sweep else { return Ok(None) };
        let [(_, run)] = &cases[..] else { return Ok(None) };
        let excess = (&(&run.steps() + 1) - &Form::degree(1)).as_integer();
        let written_out = base.numerator.states() == 0 && base.denominator.is_empty();
        let Some(excess) = excess.filter(|e| run.step == 1 && written_out && e.abs() <= MAX_TRACE_GAP) else {
            return Ok(None);
        };
        self.start_from(-excess)?;
        let mut sum = self.trace(base, region)?;
        for offset in excess.min(0)..excess.max(0) {
            let term = self.conjugate(base, &(&run.first + offset), region)?;
            sum =
                if excess > 0 { self.add(&sum, &term, region)? } else { self.subtract(&sum, &term, region)? };
        }
        Ok(Some(sum))
    }

    fn fold_slice(&mut self, fold: Fold, slice: &Slice, value: &Value, region: &Language) -> Outcome<Value> {
        let Some(mark) = slice.mark else {
            return self.by_cases(region, self.split(&slice.guard)?, |_, _, counts| {
                Ok(if counts { value.clone() } else { Value::of(neutral(fold)) })
            });
        };
        if fold == Fold::Sum {
            let terms = self.lift(&value.numerator, &slice.region)?;
            return Ok(value.over_same(Poly::of(self.algebra.sum_over(
                &terms,
                &slice.guard,
                mark.into(),
            )?)));
        }
        if !value.denominator.is_empty() {
            return outside("a product of a growing number of quotients");
        }
        let anywhere = self.marked(region, mark)?;
        let factors = self.guarded(&slice.guard, &value.numerator, Weight::ONE, &anywhere)?;
        self.transfer(&Product, &[factors], mark, region).map(Value::of)
    }
}

fn neutral(fold: Fold) -> Weight {
    if fold == Fold::Sum { Weight::ZERO } else { Weight::ONE }
}
