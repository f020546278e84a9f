//! The text of a script that tsym wrote.

use std::fmt;

use itertools::Itertools;

use super::finding::{Script, ScriptClaim};
use super::layout;
use super::prose::Prose;
use crate::syntax::{Connective, Equation, Expr, Kind, Question, StatementKind, Subject, Verb};

const WIDTH: usize = 92;

impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.preamble.iter().try_for_each(|statement| writeln!(f, "{statement}"))?;
        for claim in &self.claims {
            writeln!(f)?;
            claim.definitions.iter().try_for_each(|equation| writeln!(f, "{}", definition(equation)))?;
            writeln!(f, "{claim}")?;
        }
        Ok(())
    }
}

impl Script {
    pub fn statements(&self) -> Vec<StatementKind> {
        let claims = self.claims.iter().flat_map(|claim| {
            let mut head = claim.head.clone();
            let conditions = head.bound.condition.take().into_iter().chain(claim.conditions.iter().cloned());
            head.bound.condition = Expr::connected(Connective::And, conditions);
            let question = Question { verb: Verb::Claim, head, subject: Subject::Sides(claim.sides.clone()) };
            claim
                .definitions
                .iter()
                .cloned()
                .map(StatementKind::Let)
                .chain([StatementKind::Question(question)])
        });
        self.preamble.iter().cloned().chain(claims).collect()
    }
}

impl fmt::Display for ScriptClaim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ScriptClaim { head, conditions, sides, .. } = self;
        let added = conditions.iter().map(|condition| Prose::condition(condition, true).to_string());
        let clauses = [
            ("for", head.bound.binders.iter().join(", ")),
            ("where", head.bound.condition.iter().map(Expr::to_string).chain(added).join(", ")),
            ("assuming", head.assumptions.iter().join(", ")),
        ];
        let clauses = clauses
            .iter()
            .filter(|clause| !clause.1.is_empty())
            .map(|(word, text)| format!(" {word} {text}"));
        let head = head.name.iter().map(|title| format!(" \"{title}\"")).chain(clauses).join("");
        let head = if head.is_empty() { "claim".to_owned() } else { format!("claim{head}:") };
        let body = match &sides[..] {
            [left @ Expr { kind: Kind::If(_), .. }, right] => format!("({left}) = {right}"),
            [left, right] => format!("{left} = {right}"),
            _ => Subject::Sides(sides.clone()).to_string(),
        };
        match head.len() + body.len() < WIDTH {
            true => write!(f, "{head} {body}"),
            false => write!(f, "{head}\n{}", indented(&body)),
        }
    }
}

fn definition(equation: &Equation) -> String {
    let line = format!("let {equation}");
    if line.len() <= WIDTH {
        return line;
    }
    let parameters = equation.parameters.iter().map(|parameter| &parameter.name).join(", ");
    let parameters = if parameters.is_empty() { parameters } else { format!("({parameters})") };
    format!("let {}{parameters} =\n{}", equation.name.name, indented(&equation.body.to_string()))
}

fn indented(formula: &str) -> String {
    layout::branches(formula, WIDTH - 4).iter().map(|line| format!("    {line}")).join("\n")
}
