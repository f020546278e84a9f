//! Writes polynomials and quotients as formulas: short, and equal to them wherever they are defined.

mod arrange;
mod fold;
mod list;
mod monomial;
mod piece;

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

pub use fold::{affine, bound};
pub use list::{conjugates, list, unordered_list};
pub use piece::{Piece, power, size};

use crate::limits::Limit;
use crate::poly::{Poly, Quotient, Ring, Variable};
use crate::syntax::{Expr, Fold, Name};
use crate::term::{Claim, Fields};

pub struct Printer<'a> {
    pub ring: Ring<'a>,
    fields: &'a Fields,
    variables: BTreeMap<Variable, Expr>,
    /// Names that hide nothing, for the indices of sums and matrices.
    pub index_names: [Name; 3],
    memory: RefCell<arrange::Memory>,
    /// How many more nodes the formulas of one statement may have.
    room: Cell<usize>,
}

/// `stem`, with a number after it if the statement has that name already.
pub fn unused_name(claim: &Claim, stem: &str) -> Name {
    let fields = [&claim.fields.q_name, &claim.fields.degree_name, &claim.fields.root_name];
    let taken = |name: &String| {
        let variables = claim.variables.iter().map(|variable| &variable.name);
        let definitions = claim.definitions.iter().map(|definition| &definition.name);
        let binders = claim.binders.iter().map(|binder| &binder.name);
        variables.chain(definitions).chain(binders).chain(fields).any(|own| **own == **name)
    };
    let mut candidates = std::iter::once(stem.to_string()).chain((1..).map(|k| format!("{stem}{k}")));
    candidates.find(|name| !taken(name)).unwrap_or_default().into()
}

impl<'a> Printer<'a> {
    pub fn new(claim: &Claim<'a>, ring: Ring<'a>) -> Printer<'a> {
        Printer {
            fields: claim.fields,
            variables: (0..)
                .zip(claim.variables.iter().map(|variable| Expr::name(variable.name.clone())))
                .collect(),
            index_names: ["j", "r", "c"].map(|stem| unused_name(claim, stem)),
            memory: RefCell::default(),
            room: Cell::new(ring.term_limit()),
            ring,
        }
    }

    /// Short forms depend on which variables are non-zero.
    pub fn set_ring(&mut self, ring: Ring<'a>) {
        if !self.ring.has_same_variables(&ring) {
            self.memory.take();
        }
        self.ring = ring;
    }

    pub fn name_variable(&mut self, variable: Variable, formula: Expr) {
        self.variables.insert(variable, formula);
    }

    pub fn variable(&self, variable: Variable) -> Expr {
        self.variables[&variable].clone()
    }

    /// Counts the nodes of a finished formula against the limit on terms.
    pub fn admit(&self, size: usize) -> Result<(), Limit> {
        self.room.set(self.room.get().checked_sub(size).ok_or_else(|| self.ring.too_large())?);
        Ok(())
    }

    pub fn poly(&self, f: &Poly) -> Result<Expr, Limit> {
        Ok(self.arranged(f)?.expr())
    }

    pub fn quotient(&self, value: &Quotient) -> Result<Piece, Limit> {
        let mut piece = self.arranged(&value.numerator)?;
        let mut factors = value.denominator.clone();
        while let Some((factor, count)) = factors.pop_first() {
            let mut orbit = self.ring.orbit(&factor)?;
            let mut positions = vec![0];
            for (k, conjugate) in orbit.iter().enumerate() {
                if factors.get(conjugate) == Some(&count) {
                    factors.remove(conjugate);
                    positions.push(k);
                }
            }
            let mut base = factor;
            if positions.len() > 1 {
                // The conjugate whose terms lie lowest reads best, as in (1 + a)[1, 2].
                let n = orbit.len();
                let lowest = (0..n).min_by_key(|&k| self.height(&orbit[k])).unwrap_or(0);
                positions.iter_mut().for_each(|k| *k = (*k + n - lowest) % n);
                positions.sort_unstable();
                base = orbit.swap_remove(lowest);
            }
            let product = conjugates(Fold::Product, self.poly(&base)?, &positions, self.ring.n());
            piece = piece.over(power(product, count));
        }
        Ok(piece)
    }
}
