//! A checked script.

use rustc_hash::FxHashMap;

use super::Error;
use super::definition::{Facts, Function};
use super::formula::Want;
use super::names::{Checker, Local, Meaning, Sort};
use crate::syntax::{Expr, FieldLine, Name, Question, Source, StatementKind, Verb};
use crate::term::*;

#[derive(Debug)]
pub struct Program {
    pub source: Source,
    pub definitions: Vec<Definition>,
    pub scopes: Vec<Scope>,
    /// The statements that report, in order.
    pub statements: Vec<Statement>,
    pub(super) functions: Vec<Function>,
    /// One for each definition.
    pub(super) facts: Vec<Facts>,
}

/// A `field` statement and all that is declared under it.
#[derive(Debug)]
pub struct Scope {
    pub syntax: FieldLine,
    pub fields: Fields,
    /// On n and q. A degree that is a number is one of them.
    pub conditions: Vec<Cond>,
    pub variables: Vec<Variable>,
    pub hypotheses: Vec<Hypothesis>,
    /// Each `var`, `let` and `assume`, as written.
    pub declarations: Vec<StatementKind>,
    /// Each meaning of a name, with the number of declarations after which it is seen.
    pub(super) names: FxHashMap<Name, Vec<(usize, Meaning)>>,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: Verb,
    pub name: Option<String>,
    pub line: usize,
    pub span: Span,
    pub syntax: Question,
    pub binders: Vec<FreeName>,
    /// The head's conditions on n and q alone.
    pub field_conditions: Vec<Cond>,
    pub index_conditions: Vec<Cond>,
    /// The head's own hypotheses.
    pub hypotheses: Vec<Hypothesis>,
    pub body: Body,
    pub(super) seen: Seen,
    pub(super) locals: Vec<(Name, Local)>,
}

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "a statement has only one")]
pub enum Body {
    /// Elements: two or more in a claim, and one or more otherwise.
    Sides(Vec<Elem>),
    /// A matrix or a map; for `show` also an integer or a set.
    Term(Term),
    /// The map of an `explore`, which stays in the statement's syntax.
    Family,
}

/// How much of which scope comes before a statement.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seen {
    pub scope: usize,
    pub declarations: usize,
    pub variables: usize,
    pub hypotheses: usize,
}

impl Program {
    pub fn scope(&self, statement: &Statement) -> &Scope {
        &self.scopes[statement.seen.scope]
    }

    /// The `var`, `let` and `assume` statements between a statement and its `field`.
    pub fn declarations(&self, statement: &Statement) -> &[StatementKind] {
        &self.scope(statement).declarations[..statement.seen.declarations]
    }

    /// What the engines are asked. It has no sides unless the body is [`Body::Sides`].
    pub fn claim<'a>(&'a self, statement: &'a Statement) -> Claim<'a> {
        let (scope, seen) = (self.scope(statement), statement.seen);
        let sides = match &statement.body {
            Body::Sides(sides) => sides.as_slice(),
            Body::Term(_) | Body::Family => &[],
        };
        Claim {
            definitions: &self.definitions,
            fields: &scope.fields,
            variables: &scope.variables[..seen.variables],
            hypotheses: scope.hypotheses[..seen.hypotheses].iter().chain(&statement.hypotheses).collect(),
            field_conditions: scope.conditions.iter().chain(&statement.field_conditions).collect(),
            binders: &statement.binders,
            index_conditions: &statement.index_conditions,
            sides,
            defining_sides: sides.len(),
        }
    }

    /// Checks a formula that tsym built, as if it stood in `statement`.
    pub fn lower(&self, statement: &Statement, formula: &Expr) -> Result<Term, Error> {
        self.checker_in(statement).term(formula, Want::Any)
    }

    /// The same where an element is needed, so that `0` and `1` are elements too.
    pub fn lower_element(&self, statement: &Statement, formula: &Expr) -> Result<Elem, Error> {
        self.checker_in(statement).element(formula)
    }

    /// The same for a map's image of `parameter`, as the body of a definition.
    pub fn lower_image(&self, statement: &Statement, parameter: Name, formula: &Expr) -> Result<Elem, Error> {
        let mut checker = Checker::new(self, statement.seen);
        checker.bind(parameter, Sort::Element);
        checker.element(formula)
    }

    fn checker_in(&self, statement: &Statement) -> Checker<'_> {
        let mut checker = Checker::new(self, statement.seen);
        statement.locals.iter().for_each(|(name, local)| checker.bind(name.clone(), local.sort()));
        checker
    }
}
