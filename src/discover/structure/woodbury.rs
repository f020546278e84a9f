//! An invertible map plus traces: their values are the unknowns of a small linear system.

use super::bench::equal;
use super::length::shortest;
use super::operator::{Operator, Trace, Undo};
use super::place::Place;
use super::solver::{Halt, Solved, Solver, Style};
use crate::argument::Move;
use crate::syntax::Expr;

const MAX_TRACES: usize = 3;

impl Solver<'_> {
    pub fn with_traces(&mut self, operator: &Operator) -> Solved<Undo> {
        let degree = |trace: &Trace| trace.subfield.clone().unwrap_or(Place::from(1));
        let lies_in_all = |own: &&Trace| {
            operator.traces.iter().all(|other| self.divides(own.subfield.as_ref(), &degree(other)))
        };
        let subfield = operator.traces.iter().find(lies_in_all).ok_or(Halt::Unknown)?.subfield.clone();
        if !operator.band.iter().all(|term| self.divides(subfield.as_ref(), &term.place)) {
            return Err(Halt::Unknown);
        }
        let (traces, others): (Vec<_>, Vec<_>) =
            operator.traces.iter().cloned().partition(|own| own.subfield == subfield);
        let base = Operator::of(&operator.band, &others);
        match self.unless_singular(|solver| solver.linear(&base))? {
            _ if traces.len() > MAX_TRACES => Err(Halt::Unknown),
            Some(undo) => self.woodbury(&base, undo, &traces),
            _ if !others.is_empty() => {
                // The larger subfield may yet be the smaller one; the traces are then read as of one kind.
                self.decide(&equal(&degree(&others[0]).0, &degree(&traces[0]).0))?;
                Err(Halt::Unknown)
            }
            None => self.singular(&base.band, &traces),
        }
    }

    fn woodbury(&mut self, base: &Operator, undo: Undo, traces: &[Trace]) -> Solved<Undo> {
        let (tidy, x, subfield) = (&self.tidy.clone(), &self.x(), traces[0].subfield.clone());
        // A band of constants multiplies a constant, and a plain trace, by the sum of its coefficients.
        let has_plain = traces.iter().any(|own| tidy.is_scalar(&own.outer) || tidy.is_scalar(&own.inner));
        let is_constant =
            base.traces.is_empty() && base.band.iter().all(|term| tidy.is_scalar(&term.coefficient));
        let eigenvalue = (is_constant && has_plain).then(|| base.image(&Expr::integer(1), tidy));
        let is_scalar =
            self.always(&equal(&undo.below.clone().conjugate(subfield.unwrap_or(1.into()).0), &undo.below));
        let Undo { above, below } =
            if is_scalar && eigenvalue.is_none() { undo } else { Undo::whole(undo.image(tidy)) };
        let above = self.named(&self.simplest_everywhere(&above));

        let image = |value: &Expr| match &eigenvalue {
            Some(eigenvalue) if tidy.is_scalar(value) => Ok(tidy.div(value, eigenvalue)),
            _ => self.at(&above, value),
        };
        let traced = |trace: &Trace, value: &Expr| match &eigenvalue {
            Some(eigenvalue) if tidy.is_scalar(&trace.inner) => {
                Ok(tidy.div(&trace.of(value, tidy), eigenvalue))
            }
            _ => image(value).map(|own| trace.of(&own, tidy)),
        };
        let entry = |row: usize, column: usize| {
            let entry = self.simplest_everywhere(&traced(&traces[row], &traces[column].outer)?);
            Ok(if row == column { tidy.add(&below, &entry) } else { entry })
        };
        let size = traces.len();
        let rows: Vec<Vec<Expr>> = (0..size)
            .map(|row| (0..size).map(|column| entry(row, column)).collect())
            .collect::<Solved<_>>()?;
        let (determinant, known) =
            (tidy.determinant(&rows), traces.iter().map(|own| traced(own, x)).collect::<Solved<Vec<_>>>()?);
        let unknown =
            |column| tidy.sum((0..size).map(|row| tidy.mul(&tidy.cofactor(&rows, row, column), &known[row])));
        let correction = |factors: Vec<Expr>| {
            tidy.div(
                &tidy.sum(factors.iter().enumerate().map(|(column, own)| tidy.mul(own, &unknown(column)))),
                &determinant,
            )
        };
        let within =
            self.at(&above, &tidy.sub(x, &correction(traces.iter().map(|own| own.outer.clone()).collect())))?;
        let outside =
            tidy.sub(&above, &correction(traces.iter().map(|own| image(&own.outer)).collect::<Solved<_>>()?));

        self.require(&determinant)?;
        let traces = traces.iter().map(|own| own.of(x, tidy)).collect();
        self.moves.push(Move::Woodbury { band: base.image(x, tidy), traces, determinant });
        Ok(Undo {
            above: if self.style == Style::Short { shortest([within, outside]) } else { outside },
            below,
        })
    }
}
