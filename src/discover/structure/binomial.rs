//! u*x[s] = w*x + y gives each conjugate of x from the one before, so x is a geometric sum.

use super::bench::equal;
use super::cycle::Cycle;
use super::length::shortest;
use super::nonzero::{indivisible, unequal};
use super::operator::{Term, Undo, written};
use super::solver::{Solved, Solver};
use crate::argument::Move;
use crate::syntax::{Expr, Fold};

/// The map u*x[s] - w*x.
#[derive(Clone)]
pub struct Binomial {
    pub u: Expr,
    pub w: Expr,
    pub cycle: Cycle,
}

impl Binomial {
    pub fn band(&self, solver: &Solver) -> [Term; 2] {
        [
            Term { place: self.cycle.step.clone(), coefficient: self.u.clone() },
            Term { place: 0.into(), coefficient: solver.tidy.neg(&self.w) },
        ]
    }
}

impl Solver<'_> {
    pub fn binomial(&mut self, low: &Expr, high: &Expr, cycle: &Cycle) -> Solved<Undo> {
        let binomial = Binomial { u: high.clone(), w: self.tidy.neg(low), cycle: cycle.clone() };
        let undo = if self.alternates(&binomial) {
            let below = self.tidy.mul(&Expr::integer(2), high);
            self.require(&below)?;
            self.insist(&indivisible(&cycle.order.0, 2))?;
            Undo { above: self.adjugate(&binomial), below }
        } else {
            let below = self.determinant(&binomial);
            self.require(&below)?;
            Undo { above: self.adjugate(&binomial), below }
        };
        let (map, order) = (written(&binomial.band(self), &self.tidy), cycle.order.0.clone());
        self.moves.push(Move::Binomial { map, order, determinant: undo.below.clone() });
        Ok(undo)
    }

    pub fn determinant(&self, Binomial { u, w, cycle }: &Binomial) -> Expr {
        self.simplest_everywhere(&self.tidy.sub(&self.norm(u, cycle), &self.norm(w, cycle)))
    }

    /// Whether it is a multiple of x[s] + x.
    fn alternates(&self, Binomial { u, w, cycle }: &Binomial) -> bool {
        self.tidy.characteristic != Some(2)
            && self.is_fixed(u, cycle)
            && self.always(&equal(&self.tidy.neg(u), w))
    }

    /// The map that takes y to the determinant times x. Where that is zero, its values lie in the kernel.
    pub fn adjugate(&self, binomial: &Binomial) -> Expr {
        let (Binomial { u, w, cycle }, i, tidy) = (binomial, self.index(), &self.tidy);
        let y = self.stepped(&self.x(), &i, cycle);
        if self.alternates(binomial) {
            return self.lap(&tidy.mul(&tidy.power(&Expr::integer(-1), &i), &y), cycle);
        }
        let later = self.run(Fold::Product, w, [&i.offset(1), &cycle.order.offset(-1)], cycle);
        let earlier = self.run(Fold::Product, u, [&0.into(), &i.offset(-1)], cycle);
        let plain = self.lap(&tidy.product([&later, &earlier, &y]), cycle);
        match !self.is_fixed(w, cycle) && self.bench.always(&unequal(w, &Expr::integer(0)), self.everywhere) {
            true => shortest([
                plain,
                tidy.mul(&self.norm(w, cycle), &self.lap(&self.carried(binomial, &self.x()), cycle)),
            ]),
            false => plain,
        }
    }

    /// The term of that sum for the index, over the norm of w.
    pub fn carried(&self, Binomial { u, w, cycle }: &Binomial, value: &Expr) -> Expr {
        let (i, tidy) = (self.index(), &self.tidy);
        let y = self.stepped(value, &i, cycle);
        if self.is_fixed(u, cycle) && self.is_fixed(w, cycle) {
            return tidy.div(&tidy.mul(&tidy.power(&tidy.div(u, w), &i), &y), w);
        }
        let earlier = self.run(Fold::Product, u, [&0.into(), &i.offset(-1)], cycle);
        tidy.div(&tidy.mul(&earlier, &y), &self.run(Fold::Product, w, [&0.into(), &i], cycle))
    }
}
