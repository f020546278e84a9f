//! Points that are kept, so that many formulas can be compared at the same ones.

use std::sync::Arc;

use itertools::Itertools;

use super::constraint::Constraint;
use super::draw::Draw;
use super::evaluate::Evaluator;
use super::point::Point;
use super::solve::Solver;
use crate::field::{Element, Field};
use crate::limits::Budget;
use crate::term::{Claim, Instance, Stop, VarId};

/// For each point that is wanted, so many are drawn.
const ATTEMPTS: usize = 3;

/// A field, a choice of indices, and a value for every variable.
pub struct Probe {
    pub field: Arc<Field>,
    instance: Instance,
    point: Point,
}

impl Probe {
    /// Up to `count` points that meet the claim's hypotheses. Some have special values, but not for a variable that `is_generic`.
    pub fn drawn(
        claim: &Claim,
        field: &Arc<Field>,
        instances: &[Instance],
        is_generic: impl Fn(VarId) -> bool,
        count: usize,
        budget: &Budget,
    ) -> Result<Vec<Probe>, Stop> {
        let hypotheses = claim.hypotheses.iter().map(|own| Constraint::hypothesis(claim, own)).collect_vec();
        let variables = (0..claim.variables.len()).map(VarId).collect_vec();
        let (evaluator, draw) =
            (&mut Evaluator::new(claim, field, budget), &mut Draw::new(field, field.q().value()));
        let mut probes = Vec::new();
        for attempt in 0..count * ATTEMPTS {
            let Some(instance) = draw.pick(instances).filter(|_| probes.len() < count) else { break };
            evaluator.lay_out(&variables, instance)?;
            let (is_special, mut previous) = (attempt > 0 && draw.below(4) == 0, field.one());
            for axis in evaluator.point.axes() {
                let coordinate = &evaluator.point.coordinates[axis.0];
                let special = (is_special && !is_generic(coordinate.variable) && draw.below(3) > 0)
                    .then(|| coordinate.nearest(field, draw.special(&previous)))
                    .filter(|value| !(coordinate.nonzero && field.is_zero(value)));
                previous = special.unwrap_or_else(|| coordinate.drawn(field, || draw.uniform()));
                evaluator.set(axis, previous.clone());
            }
            let mut solver = Solver { evaluator, draw, instance };
            solver.repair(&hypotheses, &[])?;
            if solver.first_unmet(&hypotheses)?.is_none() {
                probes.push(Probe {
                    field: field.clone(),
                    instance: instance.clone(),
                    point: evaluator.point.clone(),
                });
            }
        }
        Ok(probes)
    }

    /// The first side of a claim that has the same variables and binders. `None` where it has no value.
    pub fn value(&self, claim: &Claim, budget: &Budget) -> Option<Element> {
        let mut evaluator = Evaluator::new(claim, &self.field, budget);
        evaluator.point = self.point.clone();
        evaluator.side(claim.sides.first()?, &self.instance).ok()?
    }
}
