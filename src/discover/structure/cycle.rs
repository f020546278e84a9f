//! A power of the Frobenius, the field that it fixes, and sums and products round its cycle.

use super::bench::equal;
use super::length::shortest;
use super::place::Place;
use super::solver::Solver;
use super::tidy::Monomial;
use crate::syntax::{Binder, Bound, Expr, Fold, Item, Kind, Name, Relation};

/// A cycle of up to this length is written out.
pub const MAX_WRITTEN: i64 = 4;

#[derive(Clone)]
pub struct Cycle {
    pub step: Place,
    /// The degree of the field that it fixes, unless that is the ground field.
    pub field: Option<Place>,
    pub order: Place,
}

pub fn over_range(
    fold: Fold,
    index: &Name,
    [first, last]: [&Place; 2],
    condition: Option<Expr>,
    body: Expr,
) -> Expr {
    let binders = vec![Binder::range(index.clone(), first.0.clone(), last.0.clone())];
    Kind::Big(fold, Bound { binders, condition }.into(), body.into()).into()
}

impl Solver<'_> {
    pub fn gcd_with_degree(&self, step: &Place) -> Expr {
        Expr::call("gcd", vec![self.tidy.degree.0.clone(), step.0.clone()])
    }

    pub fn cycle(&mut self, step: &Place) -> Cycle {
        let (degree, gcd) = (self.tidy.degree.clone(), self.gcd_with_degree(step));
        let divisors = step.small().into_iter().flat_map(|step| (2..step).filter(move |own| step % own == 0));
        let parts = (2..=MAX_WRITTEN)
            .filter(|_| step.small().is_none())
            .map(|part| Place(self.gcd_with_degree(&part.into())));
        let parts = Vec::from_iter(parts);
        let mut fields = [1.into(), step.clone()]
            .into_iter()
            .chain(divisors.map(Place::from))
            .chain(self.bench.parameters())
            .chain(parts);
        let field =
            fields.find(|field| step.is(1) || self.holds(&equal(&gcd, &field.0))).unwrap_or(Place(gcd));
        let parameters = self.bench.parameters().filter(|_| !field.is(1));
        let mut orders = (1..=MAX_WRITTEN).map(Place::from).chain(parameters);
        let order = orders.find(|order| self.holds(&equal(&degree.0, &order.times(&field).0)));
        let order = order.unwrap_or_else(|| Place(degree.0.clone().over(field.0.clone())));
        let field = Some(field).filter(|own| !own.is(1));
        self.orders.push((order.clone(), field.clone()));
        Cycle { step: step.clone(), field, order }
    }

    /// The index of a sum round a cycle.
    pub fn index(&self) -> Place {
        Place(Expr::name(self.bench.indices[0].clone()))
    }

    pub fn is_fixed(&self, formula: &Expr, cycle: &Cycle) -> bool {
        self.tidy.is_scalar(formula)
            || self.always(&equal(&formula.clone().conjugate(cycle.step.0.clone()), formula))
    }

    pub fn stepped(&self, formula: &Expr, count: &Place, cycle: &Cycle) -> Expr {
        self.tidy.conjugate(formula, &count.times(&cycle.step))
    }

    pub fn norm(&self, formula: &Expr, cycle: &Cycle) -> Expr {
        self.tidy.norm(formula, cycle.field.as_ref(), &cycle.order)
    }

    pub fn trace(&self, formula: &Expr, cycle: &Cycle) -> Expr {
        match self.tidy.is_scalar(formula) {
            true => self.tidy.mul(&cycle.order.0, formula),
            false => self.tidy.trace(formula, cycle.field.as_ref()),
        }
    }

    /// Once round the cycle. What does not change stands in front.
    pub fn lap(&self, summand: &Expr, cycle: &Cycle) -> Expr {
        let (index, Monomial { coefficient, factors }) =
            (&self.bench.indices[0], self.tidy.monomial(summand));
        let (inside, factors) = factors.into_iter().partition(|own| own.0.mentions(&|name| *name == **index));
        let sum = over_range(
            Fold::Sum,
            index,
            [&0.into(), &cycle.order.offset(-1)],
            None,
            self.tidy.written(&Monomial::of(inside)),
        );
        self.tidy.mul(&self.tidy.written(&Monomial { coefficient, factors }), &sum)
    }

    /// The sum or the product of the conjugates from one count of steps to another.
    pub fn run(&self, fold: Fold, base: &Expr, [first, last]: [&Place; 2], cycle: &Cycle) -> Expr {
        let (count, place) = (last.minus(first).offset(1), |count: &Place| count.times(&cycle.step).0);
        if self.is_fixed(base, cycle) {
            return if fold == Fold::Sum {
                self.tidy.mul(&count.0, base)
            } else {
                self.tidy.power(base, &count)
            };
        } else if cycle.step.is(1) {
            return base.clone().conjugates(fold, vec![Item::Range(first.0.clone(), last.0.clone())]);
        }
        let is_taken =
            |index: &&Name| [first, last].iter().any(|end| end.0.mentions(&|name| *name == ***index));
        let index =
            self.bench.indices[1..].iter().find(|index| !is_taken(index)).unwrap_or(&self.bench.indices[0]);
        let bound = over_range(
            fold,
            index,
            [first, last],
            None,
            self.stepped(base, &Place(Expr::name(index.clone())), cycle),
        );
        let items = [
            Item::Term(place(first)),
            Item::Term(place(&first.offset(1))),
            Item::Ellipsis,
            Item::Term(place(last)),
        ];
        match self.always(&Expr::compare(cycle.step.0.clone(), Relation::Greater, Expr::integer(0))) {
            true => shortest([base.clone().conjugates(fold, items.into()), bound]),
            false => bound,
        }
    }
}
