//! A map as a band of conjugates, some traces, and what is neither.

use itertools::Itertools;

use super::place::Place;
use super::tidy::Tidy;
use crate::syntax::Expr;

/// `coefficient * x[place]`
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub place: Place,
    pub coefficient: Expr,
}

/// `outer * tr(inner*x, subfield)`
#[derive(Clone, Debug)]
pub struct Trace {
    pub outer: Expr,
    pub inner: Expr,
    pub subfield: Option<Place>,
}

#[derive(Clone, Debug, Default)]
pub struct Operator {
    pub band: Vec<Term>,
    pub traces: Vec<Trace>,
    pub rest: Vec<Expr>,
}

/// A band as a polynomial in the conjugation by `step`, applied to `x[shift]`.
pub struct Polynomial {
    pub shift: Place,
    pub step: Place,
    /// The lowest first.
    pub coefficients: Vec<Expr>,
}

/// An inverse, as a quotient whose denominator does not read the argument.
#[derive(Clone, Debug)]
pub struct Undo {
    pub above: Expr,
    pub below: Expr,
}

/// A wider band is not taken as a polynomial.
const MAX_WIDTH: usize = 32;

impl Trace {
    /// Without the outer factor.
    pub fn of(&self, value: &Expr, tidy: &Tidy) -> Expr {
        tidy.trace(&tidy.mul(&self.inner, value), self.subfield.as_ref())
    }
}

impl Operator {
    pub fn of(band: &[Term], traces: &[Trace]) -> Operator {
        Operator { band: band.to_vec(), traces: traces.to_vec(), rest: Vec::new() }
    }

    pub fn opaque(formula: &Expr) -> Operator {
        Operator { rest: vec![formula.clone()], ..Operator::default() }
    }

    pub fn plus(mut self, other: Operator) -> Operator {
        self.band.extend(other.band);
        self.traces.extend(other.traces);
        self.rest.extend(other.rest);
        self
    }

    pub fn scaled(mut self, factor: &Expr, tidy: &Tidy) -> Operator {
        let band = self.band.iter_mut().map(|term| &mut term.coefficient);
        let all = band.chain(self.traces.iter_mut().map(|trace| &mut trace.outer)).chain(&mut self.rest);
        all.for_each(|own| *own = tidy.mul(factor, own));
        self
    }

    pub fn image(&self, value: &Expr, tidy: &Tidy) -> Expr {
        let band =
            self.band.iter().map(|term| tidy.mul(&term.coefficient, &tidy.conjugate(value, &term.place)));
        tidy.sum(band.chain(self.traces.iter().map(|trace| tidy.mul(&trace.outer, &trace.of(value, tidy)))))
    }
}

/// A band's image of the argument.
pub fn written(band: &[Term], tidy: &Tidy) -> Expr {
    Operator::of(band, &[]).image(&tidy.x(), tidy)
}

impl Polynomial {
    pub fn of(band: &[Term], tidy: &Tidy) -> Option<Polynomial> {
        let places = band.iter().map(|term| term.place.clone()).collect_vec();
        let (step, counts) = Place::progression(&places)?;
        let width = Some(counts.iter().max()? + 1).filter(|width| *width <= MAX_WIDTH)?;
        let at = |count| band.iter().zip(&counts).filter(move |own| *own.1 == count).map(|own| own.0);
        let coefficients = (0..width).map(|count| tidy.sum(at(count).map(|own| own.coefficient.clone())));
        Some(Polynomial { shift: at(0).next()?.place.clone(), step, coefficients: coefficients.collect() })
    }

    /// These coefficients with the same step, and no shift.
    pub fn band(&self, coefficients: impl IntoIterator<Item = Expr>) -> Vec<Term> {
        let terms = (0..).zip(coefficients).filter(|own| own.1.as_integer() != Some(0));
        terms
            .map(|(count, coefficient)| Term { place: self.step.times(&count.into()), coefficient })
            .collect()
    }
}

impl Undo {
    pub fn whole(above: Expr) -> Undo {
        Undo { above, below: Expr::integer(1) }
    }

    pub fn image(&self, tidy: &Tidy) -> Expr {
        tidy.div(&self.above, &self.below)
    }
}
