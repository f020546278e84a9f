//! A binomial plus traces, singular or not. The binomial gives each conjugate of x from x and the traces' values.
//! Closing the cycle, and adding up each trace, leaves a linear system in those unknowns.

use itertools::Itertools;

use super::bench::equal;
use super::binomial::Binomial;
use super::cycle::over_range;
use super::definitions::Role;
use super::operator::{Trace, written};
use super::place::Place;
use super::singular::Line;
use super::solver::{Solved, Solver};
use crate::argument::Move;
use crate::syntax::{Expr, Fold};

/// An equation `lead*x + form(sum of g*t) = form(y)`, where each trace has the factor g and the value t.
struct Row {
    lead: Expr,
    form: Expr,
}

impl Solver<'_> {
    /// Where the kernel has a short formula, x is taken as a multiple of it, and the products become sums.
    pub fn eliminated_along(&mut self, line: &Line, traces: &[Trace]) -> Solved<Expr> {
        let (tidy, i, cycle) = (&self.tidy, self.index(), &line.binomial.cycle);
        let y = self.stepped(&tidy.div(&self.x(), &line.scale), &i, cycle);
        let of_trace = |trace: &Trace| {
            let weight = self.simplest(&tidy.mul(&trace.inner, &line.kernel));
            let partial = self.run(Fold::Sum, &weight, [&0.into(), &i], cycle);
            Row { lead: self.trace(&weight, cycle), form: self.lap(&tidy.mul(&partial, &y), cycle) }
        };
        let rows = [Row { lead: Expr::integer(0), form: line.form.clone() }]
            .into_iter()
            .chain(traces.iter().map(of_trace));
        let multiple = self.by_cramer(&line.binomial, rows.collect(), traces, -1, None)?;
        Ok(self.tidy.mul(&line.kernel, &multiple))
    }

    pub fn eliminated(&mut self, binomial: &Binomial, traces: &[Trace]) -> Solved<Expr> {
        let (Binomial { u, w, cycle }, tidy, i) = (binomial, &self.tidy, self.index());
        let (index, inner) = (&self.bench.indices[1], Place(Expr::name(self.bench.indices[1].clone())));
        let product = self.run(Fold::Product, &tidy.div(w, u), [&0.into(), &inner.offset(-1)], cycle);
        let of_trace = |trace: &Trace| {
            let term = tidy.mul(&self.stepped(&trace.inner, &inner, cycle), &product);
            let tail = over_range(Fold::Sum, index, [&i, &cycle.order.offset(-1)], None, term);
            let name = self.bench.definitions.borrow_mut().define(
                Role::Sequence,
                Some(&self.bench.indices[0]),
                |_| tail.clone(),
                self.bench.topic,
            );
            let later = tidy.mul(&Expr::call(&name, vec![i.offset(1).0]), &self.carried(binomial, &self.x()));
            Row { lead: tidy.neg(&Expr::call(&name, vec![Expr::integer(0)])), form: self.lap(&later, cycle) }
        };
        let rows = traces.iter().map(of_trace).collect_vec();
        let closing = Row {
            lead: self.determinant(binomial),
            form: self.named(&self.simplest_everywhere(&self.adjugate(binomial))),
        };
        // Woodbury's formula has a shorter one.
        let determinant = match traces {
            [only] => Some(tidy.add(
                &closing.lead,
                &self.simplest_everywhere(&only.of(&self.at(&closing.form, &only.outer)?, tidy)),
            )),
            _ => None,
        };
        self.by_cramer(binomial, [closing].into_iter().chain(rows).collect(), traces, 1, determinant)
    }

    /// Each row after the first also has its own trace's value, with this sign.
    fn by_cramer(
        &mut self,
        binomial: &Binomial,
        rows: Vec<Row>,
        traces: &[Trace],
        sign: i64,
        shorter: Option<Expr>,
    ) -> Solved<Expr> {
        let (tidy, forms) = (&self.tidy.clone(), rows.iter().map(|row| self.named(&row.form)).collect_vec());
        let entries = |at: usize| {
            let of_trace = |(column, trace): (usize, &Trace)| {
                let own = Expr::integer(if column + 1 == at { sign } else { 0 });
                Ok(tidy.add(&own, &self.plainly(&self.at(&forms[at], &trace.outer)?, &binomial.cycle)))
            };
            [Ok(rows[at].lead.clone())].into_iter().chain(traces.iter().enumerate().map(of_trace)).collect()
        };
        let matrix: Vec<Vec<Expr>> = (0..rows.len()).map(entries).collect::<Solved<_>>()?;
        let whole = tidy.determinant(&matrix);
        let determinant = shorter
            .filter(|own| self.always(&equal(own, &whole)))
            .unwrap_or_else(|| self.simplest_everywhere(&whole));
        self.require(&determinant)?;
        let above = tidy
            .sum(forms.iter().enumerate().map(|(at, form)| tidy.mul(&tidy.cofactor(&matrix, at, 0), form)));
        let (band, traces) =
            (written(&binomial.band(self), tidy), traces.iter().map(|own| own.of(&self.x(), tidy)).collect());
        self.moves.push(Move::Elimination { band, traces, determinant: determinant.clone() });
        Ok(tidy.div(&above, &determinant))
    }
}
