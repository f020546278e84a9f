//! Chooses the method for a map by its shape. The methods call each other for its parts.

use itertools::Itertools;

use super::bench::equal;
use super::cycle::MAX_WRITTEN;
use super::operator::{Operator, Polynomial, Term, Undo, written};
use super::place::Place;
use super::solver::{Halt, Solved, Solver};
use super::tidy::replaced;
use crate::argument::Move;
use crate::syntax::{Expr, Kind};

impl Solver<'_> {
    /// The inverse of the map with this image of the argument.
    pub fn invert(&mut self, image: &Expr) -> Solved<Expr> {
        if let Some([outer, inner]) = self.composed(image)
            && let Some(inverse) = self.attempt(|solver| solver.in_turn(image, &outer, &inner))?
        {
            return Ok(inverse);
        }
        let operator = self.operator(image)?;
        match operator.rest.is_empty() {
            true => Ok(self.linear(&operator)?.image(&self.tidy)),
            false => self.nonlinear(image, operator),
        }
    }

    /// The parts of a formula through which alone it reads the argument, the outermost first; each after what is done to it.
    pub fn bottlenecks(&self, image: &Expr) -> Vec<[Expr; 2]> {
        let parts = image
            .descendants()
            .skip(1)
            .filter(|own| self.tidy.reads_argument(own) && own.as_name().is_none());
        let parts = parts.filter(|part| !self.tidy.reads_argument(&replaced(image, part, &Expr::integer(0))));
        parts.map(|part| [replaced(image, part, &self.x()), part.clone()]).collect()
    }

    fn composed(&self, image: &Expr) -> Option<[Expr; 2]> {
        self.bottlenecks(image).into_iter().find(|[_, inner]| matches!(inner.kind, Kind::Sum(_)))
    }

    fn in_turn(&mut self, image: &Expr, outer: &Expr, inner: &Expr) -> Solved<Expr> {
        self.moves.push(Move::Composition { map: image.clone(), parts: vec![outer.clone(), inner.clone()] });
        let (first, second) = (self.invert(outer)?, self.invert(inner)?);
        self.at(&second, &self.named(&first))
    }

    pub fn linear(&mut self, operator: &Operator) -> Solved<Undo> {
        if operator.band.len() != 1
            && !operator.traces.is_empty()
            && let Some(undo) = self.attempt(|solver| solver.written_out(operator))?
        {
            return Ok(undo);
        } else if let Some(undo) = self.attempt(|solver| solver.unscaled(operator))? {
            return Ok(undo);
        }
        if operator.traces.is_empty() { self.band(&operator.band) } else { self.with_traces(operator) }
    }

    /// Over a subfield of small index, a trace is a band too. With no band, only such a field can be permuted.
    fn written_out(&mut self, operator: &Operator) -> Solved<Undo> {
        let mut band = operator.band.clone();
        for trace in &operator.traces {
            let step = trace.subfield.clone().unwrap_or(1.into());
            if operator.band.is_empty() {
                for order in 1..=operator.traces.len() as i64 {
                    if self.decide(&equal(&self.tidy.degree.0, &step.times(&order.into()).0))? {
                        break;
                    }
                }
            }
            let order =
                self.cycle(&step).order.small().filter(|order| *order < MAX_WRITTEN).ok_or(Halt::Unknown)?;
            band.extend((0..order).map(|count| step.times(&count.into())).map(|place| Term {
                coefficient: self.tidy.mul(&trace.outer, &self.tidy.conjugate(&trace.inner, &place)),
                place,
            }));
        }
        let band = self.collected(Operator::of(&band, &[]))?.band;
        self.band(&band)
    }

    pub fn band(&mut self, band: &[Term]) -> Solved<Undo> {
        if let [Term { place, coefficient }] = band {
            self.require(coefficient)?;
            let image = written(band, &self.tidy);
            self.moves.extend((image != self.x()).then_some(Move::OneTerm(image)));
            return Ok(Undo::whole(
                self.tidy.conjugate(&self.tidy.div(&self.x(), coefficient), &place.negated()),
            ));
        } else if band.is_empty() {
            return Err(Halt::Singular);
        }
        let polynomial = Polynomial::of(band, &self.tidy).ok_or(Halt::Unknown)?;
        let undo = self.polynomial(&polynomial, band.len())?;
        Ok(self.shifted_back(&undo, &polynomial.shift))
    }

    pub fn shifted_back(&self, undo: &Undo, shift: &Place) -> Undo {
        let [above, below] = [&undo.above, &undo.below].map(|own| self.tidy.conjugate(own, &shift.negated()));
        Undo {
            above,
            below: if self.bench.always(&equal(&below, &undo.below), self.everywhere) {
                undo.below.clone()
            } else {
                below
            },
        }
    }

    fn polynomial(&mut self, polynomial: &Polynomial, terms: usize) -> Solved<Undo> {
        let (cycle, coefficients) = (self.cycle(&polynomial.step), &polynomial.coefficients[..]);
        match (cycle.order.small(), coefficients) {
            (Some(order), _) if order < MAX_WRITTEN || order == MAX_WRITTEN && terms > 2 => {
                return self.cramer(polynomial, &cycle, order as usize);
            }
            (_, [low, high]) => return self.binomial(low, high, &cycle),
            _ => {}
        }
        let factors = self.factors(polynomial);
        if factors.len() > 1 {
            return self.through(&factors).map(Undo::whole);
        }
        match self.attempt(|solver| solver.periodic(polynomial, &cycle))? {
            Some(undo) => Ok(undo),
            None => self.recurrence(polynomial, &cycle),
        }
    }

    /// The inverse of a composition of bands, the outermost first.
    pub fn through(&mut self, factors: &[Vec<Term>]) -> Solved<Expr> {
        let parts = factors.iter().map(|own| written(own, &self.tidy)).collect_vec();
        self.moves.extend((parts.len() > 1).then_some(Move::Factors(parts)));
        let (mut value, mut divisor) = (self.x(), Expr::integer(1));
        for factor in factors {
            let Undo { above, below } = self.band(factor)?;
            value = self.at(&self.named(&above), &value)?;
            // What lies in the ground field passes through the later factors.
            match self.tidy.is_scalar(&below) {
                true => divisor = self.tidy.mul(&divisor, &below),
                false => value = self.tidy.div(&value, &below),
            }
        }
        Ok(self.tidy.div(&value, &divisor))
    }
}
