//! Proofs by the automata of claims that they cannot take as written.

use itertools::Itertools;

use super::class::residue_condition;
use super::factored::{Identity, is_short};
use super::failure::Failure;
use super::for_all::{ForAll, Grounds, unless_it_holds};
use super::inquiry::Inquiry;
use super::one_degree::Decision;
use crate::argument::{Content, Remark};
use crate::difference::{self, Depth, Theorem};
use crate::limits::Budget;
use crate::proof::{self, Cause};
use crate::reduction::{self, Branch, Part, Rewritten};
use crate::report::{Doubt, Engine, Justification, Note, Reason, Unchecked};
use crate::syntax::{Expr, Relation};
use crate::term::*;

/// The search ends once the automata have passed a limit so often.
const MAX_OVERFLOWS: usize = 2;
/// So many variables are tested for being zero.
const MAX_TESTED: usize = 6;

const CONSTANT_STEPS: std::ops::RangeInclusive<usize> = 2..=8;

/// A claim that would rule out a branch, with what it supposes and what it shows.
type Way = (Part, (Vec<Expr>, Option<Expr>));

#[derive(Default)]
struct Attempt {
    justification: Justification,
    states: usize,
    step: Option<Expr>,
    /// The degrees of the statement itself that the automata leave out.
    least: usize,
    /// The claims that the automata proved apart from those degrees.
    parts: Vec<Part>,
    overflows: Vec<Reason>,
    /// Where the statement was found to fail.
    failure: Option<ForAll>,
}

impl Attempt {
    /// Of a part that is not closed, only a failure or a limit is of use.
    fn join(&mut self, part: Attempt, is_closed: bool) {
        self.overflows.extend(part.overflows);
        self.failure = part.failure.or(self.failure.take());
        if is_closed {
            self.justification.join(part.justification);
            self.parts.extend(part.parts);
            (self.states, self.least) = (self.states.max(part.states), self.least.max(part.least));
            self.step = part.step.or(self.step.take());
        }
    }
}

pub fn recurses(claim: &Claim) -> bool {
    claim.nodes().filter_map(Node::callee).any(|id| claim.definition(id).recursive)
}

/// Whether an index is multiplied by this step.
fn has_multiples(claim: &Claim, step: usize) -> bool {
    claim.nodes().any(|node| match node {
        Node::Int(Int { kind: IntKind::Chain(first, rest), .. }) => {
            let mut operands =
                rest.iter().filter(|own| own.0 == Operator::Multiply).map(|own| &own.1).peekable();
            operands.peek().is_some()
                && operands.chain([&**first]).any(|own| own.constant() == Some(step as i64))
        }
        _ => false,
    })
}

impl Inquiry<'_> {
    /// A limit that is met takes the place of the `obstacle`.
    pub fn by_reduction(&self, obstacle: &mut Reason) -> Result<Option<ForAll>, Failure> {
        self.reduced(&[true, false], obstacle)
    }

    /// If it `composes`, then `inverse(f)(A) = B` is read as `f(B) = A`.
    pub fn by_one_reading(&self, composes: bool) -> Result<Option<ForAll>, Failure> {
        self.reduced(&[composes], &mut Reason::NoProofFound(None))
    }

    fn reduced(&self, readings: &[bool], obstacle: &mut Reason) -> Result<Option<ForAll>, Failure> {
        let variables = self.with_nonzero_variables();
        let nonzero =
            variables.iter().zip(self.claim.variables).filter(|(new, old)| new.nonzero != old.nonzero);
        let nonzero = nonzero.map(|(own, _)| Expr::name(own.name.clone())).collect_vec();
        let claim = Claim { variables: &variables, ..self.claim.clone() };
        let is_plain = nonzero.is_empty() && claim.elements().all(|side| side.indicated().is_none());
        let inverts =
            claim.nodes().any(|node| matches!(node, Node::Elem(Elem { kind: ElemKind::Preimage(..), .. })));
        let mut overflows = Vec::new();
        // A recurrence is what the automata make of a determinant themselves.
        let readings = readings.iter().copied().sorted_by_key(|&composes| composes == recurses(&claim));
        for composes in readings.filter(|&composes| inverts || !composes) {
            let Some(branches) = reduction::branches(&claim, composes) else { break };
            let mut attempt = Attempt { overflows, ..Attempt::default() };
            attempt
                .justification
                .lines
                .extend((!nonzero.is_empty()).then(|| Remark::NonZero(nonzero.clone()).into()));
            let mut open =
                branches.iter().map(|own| self.rules_out(own, &claim, is_plain && !composes, &mut attempt));
            if open.find(|closed| !matches!(closed, Ok(true))).transpose()?.is_none() {
                return self.finish(attempt);
            } else if attempt.failure.is_some() {
                return Ok(attempt.failure);
            }
            overflows = attempt.overflows;
        }
        if let Some(overflow) = overflows.pop() {
            *obstacle = overflow;
        }
        Ok(None)
    }

    /// The automata can use a negative power only of a variable that is declared non-zero.
    fn with_nonzero_variables(&self) -> Vec<Variable> {
        let mut variables = self.claim.variables.to_vec();
        let assumed = self.claim.hypotheses.iter().flat_map(|own| [&own.left, &own.right]).map(Node::Elem);
        let open = Node::reach(assumed, self.claim.definitions).filter_map(|node| match node {
            Node::Elem(own @ Elem { kind: ElemKind::Var(id), .. }) if !self.claim.variable(*id).nonzero => {
                Some((*id, own))
            }
            _ => None,
        });
        for (id, variable) in open.unique_by(|own| own.0).take(MAX_TESTED) {
            let (left, span) = (variable.clone(), variable.span);
            let is_zero = Hypothesis {
                left,
                right: Elem::integer(0, span),
                equal: true,
                local: false,
                numbers: None,
                span,
            };
            let mut zeros = Claim { sides: &[], defining_sides: 0, ..self.claim.clone() };
            zeros.hypotheses.insert(0, &is_zero);
            variables[id.0].nonzero = self.algebra_shows_no_point(&zeros);
        }
        variables
    }

    fn rules_out(
        &self,
        branch: &Branch,
        whole: &Claim,
        was_tried: bool,
        attempt: &mut Attempt,
    ) -> Result<bool, Failure> {
        let ways =
            branch.refutations.iter().take(if was_tried { 1 } else { usize::MAX }).map(|(part, goal)| {
                let spelled = |at: usize, flips| self.literal(&branch.literals[at], flips);
                let supposed = (0..branch.literals.len())
                    .filter(|at| Some(*at) != *goal)
                    .filter_map(|at| spelled(at, false));
                (part.clone(), (supposed.collect_vec(), goal.and_then(|at| spelled(at, true))))
            });
        let ways = ways.collect_vec();
        if self.is_plainly_absurd(&ways, whole, attempt)? {
            return Ok(true);
        }
        Ok(self.by_classes(&ways, whole, attempt)?
            || self.by_any_way(&ways, whole, None, was_tried, attempt)?)
    }

    /// Positions such as 2i go round the cycle more than once. Their step is a generator, for each class of n.
    fn by_classes(&self, ways: &[Way], whole: &Claim, attempt: &mut Attempt) -> Result<bool, Failure> {
        let in_class = |class| {
            let mut ways = ways.to_vec();
            ways.iter_mut().for_each(|own| own.0.field_conditions.insert(0, Cond::on_degree(class)));
            ways
        };
        for step in CONSTANT_STEPS.rev().filter(|step| has_multiples(&ways[0].0.claim(whole), *step)) {
            let classes = (0..step).map(|residue| in_class([residue, step]));
            let classes = classes
                .filter(|own| proof::last_degree(&own[0].0.claim(whole), self.budget) != Some(0))
                .collect_vec();
            let fits = |ways: &Vec<Way>| {
                reduction::with_other_generator(&ways[0].0.claim(whole), &[], Some(step as i64), self.budget)
                    .is_some()
            };
            if classes.iter().any(fits) {
                let mut own = Attempt::default();
                let mut open = classes
                    .iter()
                    .map(|ways| self.by_any_way(ways, whole, Some(step as i64), fits(ways), &mut own));
                let is_closed = open.find(|closed| !matches!(closed, Ok(true))).transpose()?.is_none();
                attempt.join(own, is_closed);
                return Ok(is_closed);
            }
        }
        Ok(false)
    }

    /// The denial of several cases has many branches whose shortest equations already contradict each other.
    fn is_plainly_absurd(&self, ways: &[Way], whole: &Claim, attempt: &mut Attempt) -> Result<bool, Failure> {
        let Some((part, (supposed, None))) = ways.last() else { return Ok(false) };
        let mut short = part.clone();
        short.hypotheses.retain(|own| is_short(own, whole));
        let is_worth = (2..part.hypotheses.len()).contains(&short.hypotheses.len());
        let is_absurd =
            is_worth && proof::prove(&short.claim(whole), self.budget).is_ok_and(|own| own.failure.is_none());
        let is_closed =
            is_absurd && self.decides(&short.claim(whole), None, &(supposed.clone(), None), attempt)?;
        attempt.parts.extend(is_closed.then_some(short));
        Ok(is_closed)
    }

    fn by_any_way(
        &self,
        ways: &[Way],
        whole: &Claim,
        step: Option<i64>,
        was_tried: bool,
        attempt: &mut Attempt,
    ) -> Result<bool, Failure> {
        let other =
            |part: &Part| reduction::with_other_generator(&part.claim(whole), &part.spare, step, self.budget);
        if let Some((part, _)) =
            ways.last().filter(|own| own.0.hypotheses.iter().any(|own| own.left.determinant_of().is_some()))
        {
            // Over GF(2), the truth of an equation costs no more than the equation.
            let is_large = whole.fields.q.is_none_or(|q| q.value() > 2);
            if is_large && self.by_factors(part, &part.claim(whole), None, attempt)? {
                return Ok(true);
            } else if let Some(other) = other(part)
                && self.by_factors(&other.part, &other.claim(whole), Some(&other), attempt)?
            {
                return Ok(true);
            }
        }
        for (part, said) in ways {
            let claim = part.claim(whole);
            let mut is_closed = !was_tried && self.decides(&claim, None, said, attempt)?;
            if let Some(other) = (!is_closed).then(|| other(part)).flatten() {
                is_closed = self.decides(&other.claim(&claim), Some(&other), said, attempt)?;
            }
            if is_closed {
                attempt.parts.push(part.clone());
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn by_factors(
        &self,
        part: &Part,
        claim: &Claim,
        other: Option<&Rewritten>,
        attempt: &mut Attempt,
    ) -> Result<bool, Failure> {
        let Some(identities) = self.factorizations(claim, &part.spare)? else { return Ok(false) };
        let order = self.order_of(other, &mut attempt.justification);
        for Identity { part, powers, residue: [residue, modulus], states, least } in identities {
            let mut factors = powers
                .iter()
                .map(|(factor, power)| Some(self.written_as(&factor.value)?.power(Expr::integer(*power))));
            let product = factors.fold_options(Expr::integer(1), Expr::times);
            let shown = self
                .written_as(&part.sides[0])
                .zip(product)
                .map(|(left, right)| Expr::compare(left, Relation::Equal, right));
            let supposed = Vec::from_iter(
                (modulus > 1).then(|| residue_condition(order.clone(), modulus as i64, &[residue as i64])),
            );
            let remark = Remark::Automata { supposed, shown, states, order: order.clone(), least };
            if !attempt
                .justification
                .lines
                .iter()
                .any(|line| matches!(&line.content, Content::Remark(own) if *own == remark))
            {
                attempt.justification.lines.push(remark.into());
            }
            self.add_machines(
                &part.claim(claim),
                &order,
                &(1..least).collect_vec(),
                &mut attempt.justification,
            );
            attempt.states = attempt.states.max(states);
        }
        attempt.step = other.map(|own| own.step.clone()).or(attempt.step.take());
        Ok(true)
    }

    /// The order of the generator. It is introduced, unless it is the Frobenius.
    fn order_of(&self, other: Option<&Rewritten>, justification: &mut Justification) -> Expr {
        let Some(Rewritten { step, order, .. }) = other else {
            return Expr::name(self.claim.fields.degree_name.clone());
        };
        justification.lines.push(
            Remark::Generator { image: Expr::name("x").conjugate(step.clone()), order: order.clone() }.into(),
        );
        order.clone()
    }

    fn decides(
        &self,
        claim: &Claim,
        other: Option<&Rewritten>,
        (supposed, shown): &(Vec<Expr>, Option<Expr>),
        attempt: &mut Attempt,
    ) -> Result<bool, Failure> {
        if attempt.overflows.len() >= MAX_OVERFLOWS || attempt.failure.is_some() {
            return Ok(false);
        }
        let proof = match proof::prove(claim, self.budget) {
            Ok(proof) => proof,
            Err(obstacle) => {
                if let Cause::Limit(_) = obstacle.cause {
                    attempt.overflows.push(Reason::Obstacle(
                        obstacle.cause,
                        obstacle.span.filter(|span| !span.range().is_empty()).map(|span| self.quote(span)),
                    ));
                }
                return Ok(false);
            }
        };
        if let Some(gap) = proof.failure {
            if other.is_none() && gap.n <= self.budget.limits.degree {
                let decision =
                    self.follow_up(Engine::Proof, gap.n, &gap.instance, 1, Some(Doubt::Premises))?;
                attempt.failure = unless_it_holds(decision).filter(|own| matches!(own, ForAll::Fails(_)));
            }
            return Ok(false);
        }
        let (mut own, least) = (Justification::default(), proof.least_degree);
        let order = self.order_of(other, &mut own);
        let states = proof.largest_states.max(1);
        own.lines.push(
            Remark::Automata {
                supposed: supposed.clone(),
                shown: shown.clone(),
                states,
                order: order.clone(),
                least,
            }
            .into(),
        );
        self.add_machines(claim, &order, &[], &mut own);
        if let Some(gcd) = other.map_or(Some(1), |own| own.gcd) {
            attempt.least = attempt.least.max(gcd * least.saturating_sub(1) + 1);
        } else if !self.small_orders(claim, &order, least, &mut own) {
            return Ok(false);
        }
        attempt.justification.join(own);
        (attempt.states, attempt.step) =
            (attempt.states.max(states), other.map(|own| own.step.clone()).or(attempt.step.take()));
        Ok(true)
    }

    /// One order of the generator stands for infinitely many fields, so it takes algebra.
    fn small_orders(
        &self,
        claim: &Claim,
        order: &Expr,
        least: usize,
        justification: &mut Justification,
    ) -> bool {
        let mut done = Vec::new();
        for small in 1..least {
            let Some(theorem) = algebra_at(claim, small, self.budget) else { return false };
            done.extend((!theorem.cases.is_empty()).then_some(small));
            justification.cases.extend(theorem.cases);
        }
        justification.lines.extend(
            (!done.is_empty()).then(|| Remark::SmallDegrees { order: order.clone(), degrees: done }.into()),
        );
        true
    }

    fn finish(
        &self,
        Attempt { mut justification, states, step, least, parts, .. }: Attempt,
    ) -> Result<Option<ForAll>, Failure> {
        let expanded = self.degrees_among(1..least, usize::MAX)?.chosen;
        for &n in &expanded {
            match self.decide_at(n)? {
                Decision::Holds { .. } => {}
                Decision::Open(_) | Decision::Stopped(_) if self.algebra_at(n, &mut justification) => {}
                Decision::Open(_) | Decision::Stopped(_) if self.each_holds_at(&parts, n)? => {}
                other => return Ok(unless_it_holds(other).filter(|own| !matches!(own, ForAll::Open(_)))),
            }
        }
        add_small_degrees(&Expr::name(self.claim.fields.degree_name.clone()), &expanded, &mut justification);
        let basis = Note::ByAutomata { states, step, hypotheses: Vec::new(), expanded };
        Ok(Some(Grounds { basis, details: Vec::new(), justification }.into()))
    }

    /// A branch knows its characteristic, which the whole claim may leave open.
    fn each_holds_at(&self, parts: &[Part], n: usize) -> Result<bool, Failure> {
        for part in parts {
            let own = Inquiry { claim: part.claim(&self.claim), ..self.clone() };
            let is_admitted = own.admits(own.claim.fields.q, n) != Ok(false);
            if is_admitted
                && !matches!(own.second_opinion(n)?, Decision::Holds { .. })
                && algebra_at(&own.claim, n, self.budget).is_none()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn algebra_at(&self, n: usize, justification: &mut Justification) -> bool {
        algebra_at(&self.claim, n, self.budget)
            .map(|theorem| justification.cases.extend(theorem.cases))
            .is_some()
    }

    /// For a claim that the automata have proved, apart from the `small` values of its degree, which is `order`.
    pub fn add_machines(
        &self,
        claim: &Claim,
        order: &Expr,
        small: &[usize],
        justification: &mut Justification,
    ) {
        add_small_degrees(order, small, justification);
        match self.options.certifies.then(|| proof::equivalences(claim, self.budget)) {
            Some(Some(all)) => {
                justification.machines.extend(all.into_iter().map(|own| (claim.characteristic(), own)))
            }
            Some(None) => justification.unchecked.push(Unchecked::Machine),
            None => {}
        }
    }
}

fn algebra_at(claim: &Claim, n: usize, budget: &Budget) -> Option<Theorem> {
    let span = Span::default();
    let is_n =
        Cond::Compare(Relation::Equal, Int { kind: IntKind::Degree, span }, Int::literal(n as i64, span));
    let mut alone = claim.clone();
    alone.field_conditions.insert(0, &is_n);
    difference::prove(&alone, &[], Depth::Quick, budget).ok()
}

fn add_small_degrees(order: &Expr, degrees: &[usize], justification: &mut Justification) {
    if !degrees.is_empty() {
        justification
            .lines
            .push(Remark::SmallDegrees { order: order.clone(), degrees: degrees.to_vec() }.into());
        justification.unchecked.push(Unchecked::Degrees(order.clone(), degrees.to_vec()));
    }
}
