//! Reads a map's image as an [`Operator`], however it is spelled.

use itertools::Itertools;

use super::bench::equal;
use super::length::length;
use super::operator::{Operator, Term, Trace};
use super::place::Place;
use super::solver::{Solved, Solver};
use super::tidy::{Monomial, conjugated, folded, terms};
use crate::syntax::{Domain, Expr, Fold, Item, Kind, Scaling};

/// A sum over a constant range of up to this length is written out.
const MAX_UNROLLED: i64 = 8;
/// Up to this q, a trace in a coefficient has a case for each of its values.
const MAX_SPLIT: u64 = 3;

impl Solver<'_> {
    /// With like terms collected, and those that are zero left out.
    pub fn operator(&mut self, image: &Expr) -> Solved<Operator> {
        let read = self.read(image)?;
        self.collected(read)
    }

    pub fn collected(&mut self, Operator { band, traces, rest }: Operator) -> Solved<Operator> {
        let mut collected = Operator { rest, ..Operator::default() };
        for Term { place, coefficient } in band {
            let place = self.reduced(place, &collected.band);
            match collected.band.iter_mut().find(|own| own.place == place) {
                Some(own) => own.coefficient = self.tidy.add(&own.coefficient, &coefficient),
                None => collected.band.push(Term { place, coefficient }),
            }
        }
        let has_several = collected.band.len() > 1;
        for term in &mut collected.band {
            let coefficient = self.simplest(&term.coefficient);
            term.coefficient = if has_several { self.with_values(&coefficient)? } else { coefficient };
        }
        for mut trace in traces {
            trace.subfield.take_if(|degree| self.holds(&equal(&degree.0, &Expr::integer(1))));
            self.join(trace, &mut collected.traces);
        }
        for trace in &mut collected.traces {
            (trace.outer, trace.inner) = (self.simplest(&trace.outer), self.simplest(&trace.inner));
        }
        let mut is_zero = |own: &Expr| match self.tidy.nonzero(own, &self.orders).as_deref() {
            None => true,
            Some([]) => false,
            Some([only]) => self.holds(&self.tidy.denied(only)),
            Some(_) => self.holds(&equal(own, &Expr::integer(0))),
        };
        collected.band.retain(|term| !is_zero(&term.coefficient));
        collected.traces.retain(|trace| !is_zero(&trace.outer) && !is_zero(&trace.inner));
        Ok(collected)
    }

    /// The plainest name for a place, mod n.
    fn reduced(&self, place: Place, known: &[Term]) -> Place {
        let degree = &self.tidy.degree;
        match (place.small(), degree.small()) {
            (Some(place), Some(degree)) => return place.rem_euclid(degree).into(),
            (Some(_), None) => return place,
            _ => {}
        }
        let others = (-2..=2).map(Place::from).chain(known.iter().map(|term| term.place.clone()));
        let mut others =
            others.chain([place.minus(degree)]).filter(|own| length(&own.0) <= length(&place.0).max(2));
        others.find(|own| self.divides(Some(degree), &place.minus(own))).unwrap_or(place)
    }

    /// Whether a subfield's degree divides a number.
    pub fn divides(&self, subfield: Option<&Place>, number: &Place) -> bool {
        subfield.is_none_or(|degree| {
            self.always(&equal(&number.0.clone().modulo(degree.0.clone()), &Expr::integer(0)))
        })
    }

    /// In a small ground field, each trace and norm in it is replaced by its value.
    fn with_values(&mut self, formula: &Expr) -> Solved<Expr> {
        let Some(q) = self.tidy.q.map(|q| q.value()).filter(|q| *q <= MAX_SPLIT) else {
            return Ok(formula.clone());
        };
        if matches!(formula.kind, Kind::Call(..))
            && self.tidy.is_scalar(formula)
            && !self.tidy.is_number(formula)
        {
            for value in [0, 1, -1].into_iter().take(q as usize).map(Expr::integer) {
                if self.decide(&equal(formula, &value))? {
                    return Ok(value);
                }
            }
        }
        let (mut formula, open) = (formula.clone(), self.tidy.open_children(formula));
        for (_, child) in formula.children_mut().into_iter().enumerate().filter(|own| open.contains(&own.0)) {
            *child = self.with_values(child)?;
        }
        Ok(self.tidy.rebuilt(&formula))
    }

    /// Two traces with proportional factors are one.
    fn join(&self, new: Trace, traces: &mut Vec<Trace>) {
        let tidy = &self.tidy;
        let ratio = |above: &Expr, below: &Expr| {
            Some(tidy.div(above, below))
                .filter(|own| tidy.is_scalar(own) && tidy.monomial(own).factors.iter().all(|own| own.1 > 0))
        };
        for (at, old) in traces.iter().enumerate().filter(|own| own.1.subfield == new.subfield) {
            let joined = [(old, &new), (&new, old)].into_iter().find_map(|(kept, other)| {
                let by_inner = ratio(&other.inner, &kept.inner).map(|ratio| Trace {
                    outer: tidy.add(&kept.outer, &tidy.mul(&ratio, &other.outer)),
                    ..kept.clone()
                });
                by_inner.or_else(|| {
                    ratio(&other.outer, &kept.outer).map(|ratio| Trace {
                        inner: tidy.add(&kept.inner, &tidy.mul(&ratio, &other.inner)),
                        ..kept.clone()
                    })
                })
            });
            if let Some(joined) = joined {
                traces.remove(at);
                return self.join(joined, traces);
            }
        }
        traces.push(new);
    }

    fn read(&mut self, formula: &Expr) -> Solved<Operator> {
        let read = match &formula.kind {
            _ if !self.tidy.reads_argument(formula) => None,
            Kind::Name(_) => {
                Some(Operator::of(&[Term { place: 0.into(), coefficient: Expr::integer(1) }], &[]))
            }
            Kind::Sum(_) => Some(self.read_all(terms(formula))?),
            Kind::If(parts) if !self.tidy.reads_argument(&parts[0]) => {
                let branch = if self.decide(&parts[0])? { &parts[1] } else { &parts[2] };
                Some(self.read(branch)?)
            }
            Kind::Neg(_) | Kind::Product(_) | Kind::Power(..) => self.read_product(formula)?,
            _ => match (conjugated(formula), folded(formula, Fold::Sum), written_out(formula)) {
                (Some((base, place)), ..) => self.read_conjugate(base, &place)?,
                (_, Some((operand, subfield)), _) => self.read_trace(operand, subfield)?,
                (.., Some(all)) => Some(self.read_all(all)?),
                _ => self.read_lap(formula)?,
            },
        };
        Ok(read.unwrap_or_else(|| Operator::opaque(formula)))
    }

    fn read_all(&mut self, all: Vec<Expr>) -> Solved<Operator> {
        all.iter().try_fold(Operator::default(), |sum, term| Ok(sum.plus(self.read(term)?)))
    }

    fn read_product(&mut self, formula: &Expr) -> Solved<Option<Operator>> {
        let Monomial { coefficient, factors } = self.tidy.monomial(formula);
        let (varying, factors): (Vec<_>, Vec<_>) =
            factors.into_iter().partition(|own| self.tidy.reads_argument(&own.0));
        let [(base, power)] = &varying[..] else { return Ok(None) };
        let read = match (&base.kind, self.tidy.frobenius_steps(*power)) {
            (_, None) => None,
            (Kind::Power(base, exponent), Some(steps)) => match self.logarithm(exponent) {
                Some(place) => self.read_conjugate(base, &place.offset(steps))?,
                None => None,
            },
            (_, Some(steps)) if base != formula => self.read_conjugate(base, &steps.into())?,
            _ => None,
        };
        Ok(read.map(|own| own.scaled(&self.tidy.written(&Monomial { coefficient, factors }), &self.tidy)))
    }

    /// The k of an exponent q^k.
    fn logarithm(&self, exponent: &Expr) -> Option<Place> {
        let plain = match &exponent.kind {
            _ if *exponent == self.tidy.ground => Some(1.into()),
            Kind::Integer(_) => {
                exponent.as_integer().and_then(|own| self.tidy.frobenius_steps(own)).map(Place::from)
            }
            Kind::Power(base, times) => self.logarithm(base).map(|own| own.times(&Place((**times).clone()))),
            Kind::Product(factors) => {
                factors.iter().try_fold(Place::from(0), |sum, (scaling, factor)| match scaling {
                    Scaling::Times => Some(sum.plus(&self.logarithm(factor)?)),
                    Scaling::Over => Some(sum.minus(&self.logarithm(factor)?)),
                    Scaling::Mod | Scaling::Div => None,
                })
            }
            _ => None,
        };
        let is_it = |place: &Place| {
            self.always(&equal(&self.x().power(exponent.clone()), &self.x().conjugate(place.0.clone())))
        };
        plain.or_else(|| (1..=4).map(Place::from).chain(self.bench.parameters()).find(is_it))
    }

    fn read_conjugate(&mut self, base: &Expr, place: &Place) -> Solved<Option<Operator>> {
        let mut read = self.read(base)?;
        if !read.traces.iter().all(|trace| self.divides(trace.subfield.as_ref(), place)) {
            return Ok(None);
        }
        read.band.iter_mut().for_each(|term| term.place = term.place.plus(place));
        let band = read.band.iter_mut().map(|term| &mut term.coefficient);
        let all = band.chain(read.traces.iter_mut().map(|trace| &mut trace.outer)).chain(&mut read.rest);
        all.for_each(|own| *own = self.tidy.conjugate(own, place));
        Ok(Some(read))
    }

    fn read_trace(&mut self, operand: &Expr, subfield: Option<Place>) -> Solved<Option<Operator>> {
        let Operator { band, traces, rest } = self.read(operand)?;
        let (tidy, to, one) = (&self.tidy, subfield.as_ref(), Expr::integer(1));
        let of_term = |Term { place, coefficient }: &Term| {
            let inner = tidy.conjugate(coefficient, &place.negated());
            self.divides(to, place).then(|| Trace { outer: one.clone(), inner, subfield: subfield.clone() })
        };
        let of_trace = |own: &Trace| match own.subfield.as_ref() {
            from if self.divides(from, to.unwrap_or(&1.into())) => {
                Some(Trace { outer: tidy.trace(&own.outer, to), ..own.clone() })
            }
            from @ Some(degree) if self.divides(to, degree) => Some(Trace {
                outer: one.clone(),
                inner: tidy.mul(&tidy.trace(&own.outer, from), &own.inner),
                subfield: subfield.clone(),
            }),
            _ => None,
        };
        let traces: Option<Vec<Trace>> =
            band.iter().map(of_term).chain(traces.iter().map(of_trace)).collect();
        let rest = Vec::from_iter((!rest.is_empty()).then(|| tidy.trace(&tidy.sum(rest), to)));
        Ok(traces.map(|traces| Operator { band: Vec::new(), traces, rest }))
    }

    /// A trace that is written as a sum of conjugates.
    fn read_lap(&mut self, formula: &Expr) -> Solved<Option<Operator>> {
        let first = match &formula.kind {
            Kind::Conjugates(Fold::Sum, base, _) => Some((**base).clone()),
            Kind::Big(Fold::Sum, bound, body) => {
                let zero = Expr::integer(0);
                body.substituted(&bound.names().map(|own| (own.name.clone(), &zero)).collect_vec())
            }
            _ => None,
        };
        let Some(first) = first else { return Ok(None) };
        let mut subfields =
            [None].into_iter().chain(self.bench.parameters().chain((2..=4).map(Place::from)).map(Some));
        match subfields.find(|own| self.always(&equal(formula, &self.tidy.trace(&first, own.as_ref())))) {
            Some(subfield) => self.read_trace(&first, subfield),
            None => Ok(None),
        }
    }
}

/// The terms of a sum of constant length.
fn written_out(formula: &Expr) -> Option<Vec<Expr>> {
    let between = |first: &Expr, last: &Expr| {
        let first = Place(first.clone());
        let last = Place(last.clone()).minus(&first).small().filter(|own| *own < MAX_UNROLLED)?;
        Some((0..=last).map(|offset| first.offset(offset).0).collect_vec())
    };
    match &formula.kind {
        Kind::Conjugates(Fold::Sum, base, items) => {
            let places = items.iter().map(|item| match item {
                Item::Term(place) => Some(vec![place.clone()]),
                Item::Range(first, last) => between(first, last),
                Item::Ellipsis => None,
            });
            Some(
                places
                    .collect::<Option<Vec<_>>>()?
                    .concat()
                    .into_iter()
                    .map(|own| (**base).clone().conjugate(own))
                    .collect(),
            )
        }
        Kind::Big(Fold::Sum, bound, body) if bound.condition.is_none() => {
            let (index, Domain::Range(first, last)) =
                (bound.names().exactly_one().ok()?, &bound.binders[0].domain)
            else {
                return None;
            };
            between(first, last)?
                .iter()
                .map(|value| body.substituted(&[(index.name.clone(), value)]))
                .collect()
        }
        _ => None,
    }
}
