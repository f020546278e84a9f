//! Bands that do not factor. The coefficients of the inverse follow the band's own recurrence.

use itertools::{Itertools, iproduct};

use super::bench::equal;
use super::cycle::{Cycle, over_range};
use super::definitions::Role;
use super::length::shortest;
use super::nonzero::{indivisible, primes_of};
use super::operator::{Polynomial, Undo, written};
use super::place::Place;
use super::solver::{Halt, Solved, Solver};
use crate::argument::Move;
use crate::judge::class::residue_condition;
use crate::syntax::{Connective, Expr, Fold, Item, Kind, Relation, Scaling};

impl Solver<'_> {
    /// With s the power series of 1/P and m the order, coefficient i is the c(i) with c(i) - c(i + m) = s(i).
    pub fn periodic(&mut self, polynomial: &Polynomial, cycle: &Cycle) -> Solved<Undo> {
        let series =
            self.integers(polynomial).and_then(|own| self.constants().period(&own)).ok_or(Halt::Unknown)?;
        let (period, order, i) = (series.len() as i64, &cycle.order, self.index());
        for p in primes_of(period) {
            // Its roots are then of another order. Once that case stands alone, the band is factored mod p.
            if self.tidy.characteristic.map_or_else(
                || self.decide(&indivisible(&self.tidy.ground.clone(), p)),
                |own| Ok(own != p as u64),
            )? {
                continue;
            }
            return Err(Halt::Unknown);
        }
        self.insist(&indivisible(&order.0, period))?;
        self.moves.push(Move::Periodic {
            map: written(&polynomial.band(polynomial.coefficients.clone()), &self.tidy),
            period: series.len(),
        });

        let (s, y) = (|at: i64| series[(at % period) as usize], self.stepped(&self.x(), &i, cycle));
        let is_shift = |&(laps, sign): &(i64, i64)| {
            iproduct!(1..period, 0..period).all(|(m, i)| {
                self.constants().reduced(sign * (s(i + laps * m) - s(i + (laps + 1) * m)) - s(i)) == 0
            })
        };
        if let Some((laps, sign)) = iproduct!(0..period, [1, -1]).find(is_shift) {
            let sum = self.weighted(&series, &i.plus(&order.times(&laps.into())), order, None, y);
            return Ok(Undo { above: sum, below: Expr::integer(sign) });
        }
        let (lap, length) = (
            Kind::Product(vec![(Scaling::Times, i.0.clone()), (Scaling::Div, order.0.clone())]).into(),
            order.times(&period.into()),
        );
        Ok(match self.tidy.characteristic {
            Some(2) => Undo::whole(self.weighted(&series, &i, &length, Some(indivisible(&lap, 2)), y)),
            _ => Undo {
                above: self.weighted(&series, &i, &length, None, self.tidy.mul(&lap, &y)),
                below: self.tidy.product([&Expr::integer(-period)]),
            },
        })
    }

    /// The sum of so many terms, each times the periodic weight at a position.
    fn weighted(
        &self,
        weights: &[i64],
        position: &Place,
        count: &Place,
        condition: Option<Expr>,
        term: Expr,
    ) -> Expr {
        let period = weights.len() as i64;
        let has = |value: i64| {
            let residues = (0..period).filter(|at| weights[*at as usize] == value).collect_vec();
            let listed = Kind::Set(residues.iter().map(|own| Item::Term(Expr::integer(*own))).collect());
            let member = Kind::Member(
                position.0.clone().modulo(Expr::integer(period)).into(),
                Expr::from(listed).into(),
            );
            shortest([residue_condition(position.0.clone(), period, &residues), member.into()])
        };
        let sum = |condition, body| {
            over_range(Fold::Sum, &self.bench.indices[0], [&0.into(), &count.offset(-1)], condition, body)
        };
        match weights.iter().copied().filter(|own| *own != 0).unique().collect_vec()[..] {
            [value] => self.tidy.mul(
                &Expr::integer(value),
                &sum(Expr::connected(Connective::And, [has(value)].into_iter().chain(condition)), term),
            ),
            ref values => {
                let weight = values.iter().rfold(Expr::integer(0), |rest, value| {
                    Expr::branch(has(*value), Expr::integer(*value), rest)
                });
                sum(condition, weight.times(term))
            }
        }
    }

    /// For x[2] = b*x[1] + a*x + y, as Zheng, Wang and Wei solve it.
    pub fn recurrence(&mut self, polynomial: &Polynomial, cycle: &Cycle) -> Solved<Undo> {
        let [low, middle, high] = &polynomial.coefficients[..] else { return Err(Halt::Unknown) };
        self.unless_singular(|solver| solver.require(high))?.ok_or(Halt::Unknown)?;
        let (tidy, i, m) = (&self.tidy, self.index(), &cycle.order);
        let [a, b] = [low, middle].map(|own| tidy.neg(&tidy.div(own, high)));
        let term = |name: &str, at: Place| Expr::call(name, vec![at.0]);
        let body = |name: &str| {
            let earlier = |coefficient, back| {
                tidy.mul(&self.stepped(coefficient, &i.offset(-1), cycle), &term(name, i.offset(back)))
            };
            let (zero, step) = (Expr::integer(0), tidy.add(&earlier(&b, -1), &earlier(&a, -2)));
            let from_zero = Expr::branch(equal(&i.0, &zero), Expr::integer(1), step);
            Expr::branch(Expr::compare(i.0.clone(), Relation::Less, zero.clone()), zero, from_zero)
        };
        let name = self.bench.definitions.borrow_mut().define(
            Role::Sequence,
            Some(&self.bench.indices[0]),
            body,
            self.bench.topic,
        );
        let is_constant = tidy.is_scalar(&a) && tidy.is_scalar(&b);
        let s = |at: Place, steps: Place| {
            if is_constant { term(&name, at) } else { self.stepped(&term(&name, at), &steps, cycle) }
        };

        let turn = tidy.neg(&a);
        // A norm keeps a determinant of numbers in the field.
        let norm = match is_constant {
            true => Expr::call(
                "N",
                [turn.clone()].into_iter().chain(cycle.field.iter().map(|own| own.0.clone())).collect(),
            ),
            false => self.simplest_everywhere(&self.norm(&turn, cycle)),
        };
        let trace = tidy.add(&s(m.clone(), 0.into()), &tidy.mul(&a, &s(m.offset(-2), 1.into())));
        let below = tidy.sub(&tidy.add(&Expr::integer(1), &norm), &trace);
        let later = self.run(Fold::Product, &turn, [&i.offset(1), &m.offset(-1)], cycle);
        let coefficient =
            tidy.add(&s(m.offset(-2).minus(&i), i.offset(1)), &tidy.mul(&later, &s(i.clone(), 0.into())));
        let above =
            self.lap(&tidy.mul(&coefficient, &self.stepped(&tidy.div(&self.x(), high), &i, cycle)), cycle);
        self.require(&below)?;
        let map = written(&polynomial.band(polynomial.coefficients.clone()), &self.tidy);
        self.moves.push(Move::Recurrence { map, determinant: below.clone() });
        Ok(Undo { above, below })
    }
}
