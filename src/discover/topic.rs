//! One `find` at work: its scope, its degrees, and the names that are free for its answer.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use itertools::Itertools;

use super::degrees::{Degrees, HORIZON};
use super::fit::Characteristic;
use crate::check::{Program, Statement};
use crate::judge::{Inquiry, Options};
use crate::limits::Budget;
use crate::syntax::StatementKind;

pub struct Topic<'a> {
    pub inquiry: Inquiry<'a>,
    pub degrees: Degrees,
    start: Instant,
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
        let admitted = match &fields.single {
            Some(field) => vec![field.n()],
            None => (1..=HORIZON).filter(|&n| inquiry.admits(fields.q, n) != Ok(false)).collect(),
        };
        Topic { degrees: Degrees::new(&fields.degree_name, admitted), inquiry, start: Instant::now() }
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
        Options { timeout, grid: false, shard: None, ..options.clone() }
    }

    pub fn variables(&self) -> Vec<String> {
        self.inquiry.claim.variables.iter().map(|variable| variable.name.to_string()).collect()
    }

    /// Names that mean nothing yet: those `liked`, and then the first of them with a number.
    pub fn fresh_names<'s>(&'s self, liked: &'s [&str]) -> impl Iterator<Item = String> + 's {
        let numbered = (1..).map(|number| format!("{}{number}", liked[0]));
        let names = liked.iter().map(|name| name.to_string()).chain(numbered);
        names.filter(|name| *crate::exact::print::unused_name(&self.inquiry.claim, name) == **name)
    }

    /// A variable on which nothing depends, for a map's argument, and its declaration if it needs one.
    pub fn argument(&self) -> (String, Vec<String>) {
        let Inquiry { program, statement, claim, .. } = &self.inquiry;
        let uses = |declaration: &StatementKind| match declaration {
            StatementKind::Let(equation) if equation.parameters.iter().any(|own| *own.name == *"x") => false,
            StatementKind::Var(_) => false,
            other => words(&other.to_string()).contains("x"),
        };
        let is_used = program.declarations(statement).iter().any(uses)
            || words(&statement.syntax.head.to_string()).contains("x");
        if !is_used && claim.variables.iter().any(|variable| *variable.name == *"x") {
            return ("x".to_owned(), vec![]);
        }
        let name = self.fresh_names(&["x", "y", "z"]).next().unwrap_or_default();
        (name.clone(), vec![format!("var {name}")])
    }

    /// The integers that hypotheses give to formulas such as `tr(a)`.
    pub fn assumed_values(&self) -> BTreeMap<String, i64> {
        let Inquiry { program, statement, .. } = self.inquiry;
        let declared = program.declarations(statement).iter().flat_map(|declaration| match declaration {
            StatementKind::Assume(assumptions) => assumptions.as_slice(),
            _ => &[],
        });
        let equations = declared.chain(&statement.syntax.head.assumptions).filter(|assumed| assumed.equal);
        equations.filter_map(|e| Some((e.left.to_string(), e.right.to_string().parse().ok()?))).collect()
    }

    /// The `field` line, and the declarations that the statement rests on.
    pub fn preamble(&self) -> Vec<String> {
        let Inquiry { program, statement, .. } = self.inquiry;
        let mut needed = words(&statement.syntax.to_string());
        let mut lines = Vec::new();
        for declaration in program.declarations(statement).iter().rev() {
            if !matches!(declaration, StatementKind::Let(equation) if !needed.contains(&*equation.name.name))
            {
                lines.push(declaration.to_string());
                needed.extend(words(&declaration.to_string()));
            }
        }
        lines.push(format!("field {}", program.scope(statement).syntax));
        lines.into_iter().rev().collect_vec()
    }
}

/// Every name in the text, and perhaps more.
fn words(text: &str) -> BTreeSet<String> {
    let words = text.split(|c: char| !c.is_alphanumeric() && !"_'".contains(c));
    words.map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()).to_owned()).collect()
}
