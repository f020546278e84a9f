//! A theorem about a map: when it permutes the field, and a formula for each case.

use itertools::Itertools;

use super::topic::Topic;
use crate::argument::Line;
use crate::report::{Clause, Script, ScriptClaim};
use crate::syntax::{Arrow, Assumption, Connective, Equation, Expr, Head, Kind, StatementKind};

/// What is sought besides the criterion.
#[derive(Clone, Copy)]
pub enum Sought<'a> {
    Nothing,
    /// Its value at a formula, or else at any x.
    Inverse(Option<&'a Expr>),
    Kernel,
}

#[derive(Clone)]
pub struct Theorem {
    pub map: Expr,
    pub preamble: Vec<StatementKind>,
    pub definitions: Vec<Equation>,
    /// The map permutes the field just where one of these holds.
    pub criterion: Vec<Clause>,
    pub cases: Vec<Case>,
    /// Whether the cases are about the maps that permute, or about the others.
    pub is_about_permutations: bool,
    /// How it was found.
    pub lines: Vec<Line>,
}

#[derive(Clone)]
pub struct Case {
    pub title: String,
    pub given: Clause,
    /// Further hypotheses, which only ask for a suitable x.
    pub auxiliary: Vec<Assumption>,
    pub sides: [Expr; 2],
}

/// That one of the clauses holds, with what they share said once.
pub fn either<'c>(clauses: impl IntoIterator<Item = &'c Clause>) -> Expr {
    let lists = clauses.into_iter().map(|own| own.formulas().cloned().collect_vec()).collect_vec();
    let Some(first) = lists.first() else { return Expr::truth(false) };
    let shared =
        (0..first.len()).take_while(|&at| lists.iter().all(|own| own.get(at) == Some(&first[at]))).count();
    let rests: Option<Vec<Expr>> =
        lists.iter().map(|own| Expr::connected(Connective::And, own[shared..].to_vec())).collect();
    let rest = rests.and_then(|rests| Expr::connected(Connective::Or, rests));
    Expr::connected(Connective::And, first[..shared].iter().cloned().chain(rest)).unwrap_or(Expr::truth(true))
}

impl Theorem {
    pub fn claim(topic: &Topic, title: &str, given: &Clause, sides: Vec<Expr>) -> ScriptClaim {
        let mut head = Head { name: Some(title.to_owned()), ..topic.inquiry.statement.syntax.head.clone() };
        head.assumptions.extend(given.assumptions.iter().cloned());
        ScriptClaim { definitions: Vec::new(), head, conditions: given.conditions.clone(), sides }
    }

    fn statement_of_criterion(&self) -> Expr {
        let permutes = Expr::call("permutes", vec![self.map.clone()]);
        match &self.criterion[..] {
            [] => Kind::Not(permutes.into()).into(),
            [only] if only.is_empty() => permutes,
            clauses => Kind::Implication(Arrow::Iff, permutes.into(), either(clauses).into()).into(),
        }
    }

    /// Each definition stands before the first claim that needs it.
    pub fn script(&self, topic: &Topic) -> Script {
        let of_case = |Case { title, given, auxiliary, sides }: &Case| {
            let given = Clause { assumptions: [&given.assumptions[..], auxiliary].concat(), ..given.clone() };
            Theorem::claim(topic, title, &given, sides.to_vec())
        };
        let first =
            Theorem::claim(topic, "criterion", &Clause::default(), vec![self.statement_of_criterion()]);
        let (mut claims, mut left) = (
            [first].into_iter().chain(self.cases.iter().map(of_case)).collect_vec(),
            self.definitions.clone(),
        );
        for claim in &mut claims {
            for at in (0..left.len()).rev() {
                let bodies = claim.definitions.iter().map(|own| &own.body);
                let mut formulas =
                    claim.head.formulas().chain(&claim.conditions).chain(&claim.sides).chain(bodies);
                if formulas.any(|own| own.mentions(&|name| *name == *left[at].name.name)) {
                    drop(formulas);
                    claim.definitions.insert(0, left.remove(at));
                }
            }
        }
        Script { preamble: self.preamble.clone(), claims }
    }
}
