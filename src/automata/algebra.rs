//! The setting of every operation on automata: the weights' field, and the budget.

use std::cell::Cell;

use super::Scalars;
use crate::limits::{Budget, Limit};

/// All operations together may take this many steps for each state that the limit allows.
const WORK_PER_STATE: usize = 5_000;
/// An automaton may have this many edges for each state that the limit allows.
const EDGES_PER_STATE: usize = 200;
const WORK_BETWEEN_CHECKS: usize = 1 << 14;

pub struct Algebra<'a> {
    pub scalars: Scalars,
    budget: &'a Budget,
    work: Cell<usize>,
    largest: Cell<usize>,
}

impl<'a> Algebra<'a> {
    pub fn new(scalars: Scalars, budget: &'a Budget) -> Self {
        Algebra { scalars, budget, work: Cell::new(0), largest: Cell::new(0) }
    }

    /// The most states that an automaton has had, before minimisation.
    pub fn largest(&self) -> usize {
        self.largest.get()
    }

    pub fn too_large(&self) -> Limit {
        Limit::States(self.budget.limits.states)
    }

    /// Counts work in steps rather than time, so that a verdict does not depend on the machine.
    pub fn spend(&self, steps: usize) -> Result<(), Limit> {
        let before = self.work.replace(self.work.get().saturating_add(steps));
        if self.work.get() > self.budget.limits.states.saturating_mul(WORK_PER_STATE) {
            return Err(self.too_large());
        }
        if before / WORK_BETWEEN_CHECKS == self.work.get() / WORK_BETWEEN_CHECKS {
            return Ok(());
        }
        self.budget.allowance.spend(steps.max(WORK_BETWEEN_CHECKS))?;
        self.budget.check()
    }

    pub(super) fn admit(&self, states: usize, edges: usize) -> Result<(), Limit> {
        let most = self.budget.limits.states;
        if states > most || edges > most.saturating_mul(EDGES_PER_STATE) {
            return Err(self.too_large());
        }
        self.largest.set(self.largest.get().max(states));
        Ok(())
    }
}
