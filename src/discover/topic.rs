//! One `find` at work: its scope, its degrees, and the names that are free for its answer.

use std::collections::BTreeSet;
use std::time::Instant;

use super::fit::Characteristic;
use crate::check::{Program, Statement};
use crate::exact::print::unused_name;
use crate::judge::class::{DegreeClass, FIRST_REGULAR, HORIZON};
use crate::judge::{Inquiry, Options, Patience};
use crate::limits::{Allowance, Budget, Limits};
use crate::syntax::{Assumption, Connective, Expr, Name, StatementKind};
use crate::term::{Frame, Indexer, Indexing, VariableKind};

/// A fit needs this many regular degrees.
const ENOUGH: usize = 6;

#[derive(Clone)]
pub struct Topic<'a> {
    pub inquiry: Inquiry<'a>,
    /// Those up to the horizon for which a formula is sought.
    pub degrees: Vec<usize>,
    start: Instant,
    allowance: Allowance,
    /// Whether there is already a conjecture, so that only a proof is of use.
    pub is_trial: bool,
}

impl<'a> Topic<'a> {
    pub fn new(
        program: &'a Program,
        statement: &'a Statement,
        options: &'a Options,
        budget: &'a Budget,
    ) -> Self {
        let inquiry = Inquiry { program, statement, claim: program.claim(statement), options, budget };
        let fields = inquiry.claim.fields;
        let admitted: Vec<usize> = match &fields.single {
            Some(field) => vec![field.n()],
            None => (1..=HORIZON).filter(|&n| inquiry.admits(fields.q, n) != Ok(false)).collect(),
        };
        // If the admitted degrees are large, or too few to show a pattern, a formula is sought for all.
        let middling = admitted.iter().filter(|n| (FIRST_REGULAR..HORIZON / 3).contains(n)).count();
        let is_listed = admitted.len() == 1 || admitted.last().is_some_and(|&last| last < FIRST_REGULAR);
        let degrees = if is_listed || middling >= ENOUGH { admitted } else { (1..=HORIZON).collect() };
        Topic {
            degrees,
            inquiry,
            start: Instant::now(),
            allowance: options.allowance.clone(),
            is_trial: false,
        }
    }

    /// The same, with so many steps for all its automata; unless the user has given it more room.
    pub fn within(&self, steps: usize) -> Topic<'a> {
        let (budget, mut topic) = (self.inquiry.budget, self.clone());
        if budget.is_brief && budget.limits.states <= Limits::default().states {
            topic.allowance = Allowance::of(steps);
        }
        topic
    }

    /// The conditions that pick `members` from the topic's degrees. The judge later proves that those of an answer
    /// leave out no admitted degree.
    pub fn conditions(&self, members: &[usize]) -> Vec<Expr> {
        DegreeClass::guess(&self.degrees, members).conditions(&self.inquiry.claim.fields.degree_name)
    }

    /// The same as one; `None` for all.
    pub fn condition(&self, members: &[usize]) -> Option<Expr> {
        Expr::connected(Connective::And, self.conditions(members))
    }

    /// Whether a condition on the degree holds at each of these. `None` if it cannot be read at one.
    pub fn truths(&self, condition: &Expr, degrees: &[usize]) -> Option<Vec<bool>> {
        let Inquiry { program, statement, claim, budget, .. } = &self.inquiry;
        let condition = program.lower_condition(statement, condition).ok()?;
        let frame = Frame {
            indices: claim.binders.iter().flat_map(|own| &own.range).map(|_| 0.into()).collect(),
            ..Frame::default()
        };
        let holds = |&n: &usize| {
            Indexer::new(claim.definitions, claim.fields.q, n, budget)
                .holds(&condition, &mut frame.clone())
                .ok()
        };
        degrees.iter().map(holds).collect()
    }

    pub fn is_free_index(&self, name: &str) -> bool {
        self.inquiry.claim.binders.iter().any(|binder| *binder.name == *name)
    }

    /// The part of the head's condition that reads no free index.
    pub fn condition_on_the_field(&self) -> Option<Expr> {
        let parts = self.inquiry.statement.syntax.head.bound.condition.iter().flat_map(Expr::conjuncts);
        Expr::connected(
            Connective::And,
            parts.filter(|part| !part.mentions(&|name| self.is_free_index(name))).cloned(),
        )
    }

    pub fn hides(&self, name: &str) -> bool {
        self.inquiry.program.hides(self.inquiry.statement, name)
    }

    pub fn characteristic(&self) -> Characteristic {
        Characteristic(self.inquiry.claim.fields.q.map(|q| q.prime()))
    }

    /// Whether the ground field is GF(2), where a determinant that is not 0 is 1.
    pub fn is_binary(&self) -> bool {
        self.inquiry.claim.fields.q.is_some_and(|q| q.value() == 2)
    }

    /// The user's options, with the time that is left.
    pub fn options(&self) -> Options {
        let options = self.inquiry.options;
        let timeout = options.timeout.map(|timeout| timeout.saturating_sub(self.start.elapsed()));
        let patience = if self.is_trial { Patience::Trial } else { options.patience };
        Options {
            timeout,
            patience,
            grid: false,
            shard: None,
            allowance: self.allowance.clone(),
            ..options.clone()
        }
    }

    pub fn variables(&self) -> Vec<Expr> {
        self.inquiry
            .claim
            .variables
            .iter()
            .filter(|own| matches!(own.kind, VariableKind::Element))
            .map(|variable| Expr::name(variable.name.clone()))
            .collect()
    }

    /// Names that mean nothing yet: those `liked`, and then the first of them with a number.
    pub fn fresh_names<'s>(&'s self, liked: &'s [&str]) -> impl Iterator<Item = Name> + 's {
        let Inquiry { program, statement, claim, .. } = &self.inquiry;
        let numbered = (1..).map(|number| Name::from(format!("{}{number}", liked[0])));
        let names = liked.iter().map(|&name| Name::from(name)).chain(numbered);
        names.filter(|name| unused_name(claim, name) == *name && !program.knows(statement, name))
    }

    /// A variable on which nothing depends, for a map's argument, and its name if it must be declared.
    pub fn argument(&self) -> (Expr, Option<Name>) {
        let Inquiry { program, statement, claim, .. } = &self.inquiry;
        let is_x = |formula: &Expr| formula.mentions(&|name| name == "x");
        let uses = |declaration: &StatementKind| match declaration {
            StatementKind::Let(equation) if equation.parameters.iter().any(|own| *own.name == *"x") => false,
            other => other.formulas().into_iter().any(is_x),
        };
        let is_used =
            program.declarations(statement).iter().any(uses) || statement.syntax.head.formulas().any(is_x);
        if !is_used && claim.variables.iter().any(|own| *own.name == *"x" && own.is_plain()) {
            return (Expr::name("x"), None);
        }
        let name = self.fresh_names(&["x", "y", "z"]).next().unwrap_or_default();
        (Expr::name(name.clone()), Some(name))
    }

    /// The hypotheses of the scope and of the head.
    pub fn assumptions(&self) -> impl Iterator<Item = &'a Assumption> {
        let Inquiry { program, statement, .. } = self.inquiry;
        let declared = program.declarations(statement).iter().flat_map(|declaration| match declaration {
            StatementKind::Assume(assumptions) => assumptions.as_slice(),
            _ => &[],
        });
        declared.chain(&statement.syntax.head.assumptions)
    }

    /// The `field` line, and the declarations that the statement rests on.
    pub fn preamble(&self) -> Vec<StatementKind> {
        let Inquiry { program, statement, .. } = self.inquiry;
        let names = |statement: &StatementKind| {
            let parts = statement.formulas().into_iter().flat_map(Expr::descendants);
            Vec::from_iter(parts.filter_map(Expr::as_name).map(Name::from))
        };
        let mut needed = BTreeSet::from_iter(names(&StatementKind::Question(statement.syntax.clone())));
        let mut lines = Vec::new();
        for declaration in program.declarations(statement).iter().rev() {
            if !matches!(declaration, StatementKind::Let(equation) if !needed.contains(&equation.name.name)) {
                lines.push(declaration.clone());
                needed.extend(names(declaration));
            }
        }
        lines.push(StatementKind::Field(program.scope(statement).syntax.clone()));
        lines.reverse();
        lines
    }
}

/// The integers that hypotheses give to formulas such as `tr(a)`.
pub fn assumed_values<'a>(assumptions: impl IntoIterator<Item = &'a Assumption>) -> Vec<(Expr, i64)> {
    let equations = assumptions.into_iter().filter_map(Assumption::comparison).filter(|(_, equal, _)| *equal);
    equations.filter_map(|(left, _, right)| Some((left.clone(), right.as_integer()?))).collect()
}
