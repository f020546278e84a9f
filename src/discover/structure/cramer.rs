//! A map of a field of small degree over a subfield: its conjugates are a small linear system.

use itertools::Itertools;

use super::cycle::Cycle;
use super::operator::{Polynomial, Undo, written};
use super::solver::{Solved, Solver};
use crate::argument::Move;
use crate::syntax::Expr;

impl Solver<'_> {
    pub fn cramer(&mut self, polynomial: &Polynomial, cycle: &Cycle, order: usize) -> Solved<Undo> {
        let folded =
            |first| self.tidy.sum(polynomial.coefficients.iter().skip(first).step_by(order).cloned());
        let coefficients = (0..order).map(folded).collect_vec();
        let entry = |row: usize, column: usize| {
            let coefficient = &coefficients[(column + order - row) % order];
            if self.is_fixed(coefficient, cycle) {
                coefficient.clone()
            } else {
                self.stepped(coefficient, &(row as i64).into(), cycle)
            }
        };
        let rows =
            (0..order).map(|row| (0..order).map(|column| entry(row, column)).collect_vec()).collect_vec();
        let term = |row| {
            self.tidy.mul(
                &self.tidy.cofactor(&rows, row, 0),
                &self.stepped(&self.x(), &(row as i64).into(), cycle),
            )
        };
        let (above, below) = (self.tidy.sum((0..order).map(term)), self.by_orbits(&rows, cycle));
        self.require(&below)?;
        let map = written(&polynomial.band(coefficients), &self.tidy);
        self.moves.extend((order > 1).then(|| Move::Cramer { map, order, determinant: below.clone() }));
        Ok(Undo { above, below })
    }

    /// The determinant. Conjugation permutes its terms: one that it fixes is a norm, and a whole orbit is a trace.
    fn by_orbits(&self, rows: &[Vec<Expr>], cycle: &Cycle) -> Expr {
        let order = rows.len();
        let terms = (0..order).permutations(order).filter_map(|columns| {
            let moves = (0..order).map(|row| (columns[row] + order - row) % order).collect_vec();
            let orbit = (0..order)
                .map(|turn| [&moves[turn..], &moves[..turn]].concat())
                .sorted()
                .dedup()
                .collect_vec();
            let product = self.tidy.product((0..order).map(|row| &rows[row][columns[row]]));
            let term = match orbit.len() {
                _ if order == 1 => product,
                1 => self.norm(&rows[0][columns[0]], cycle),
                size if size < order => product,
                _ if moves == orbit[0] => self.trace(&product, cycle),
                _ => return None,
            };
            let inversions =
                columns.iter().array_combinations().filter(|[first, second]| first > second).count();
            Some(if inversions % 2 == 0 { term } else { self.tidy.neg(&term) })
        });
        self.tidy.sum(terms)
    }
}
