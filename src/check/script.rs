//! Goes through a script's statements in order.

use itertools::Itertools;

use super::formula::Want;
use super::names::{Checker, Meaning, Sort};
use super::program::Seen;
use super::{Body, Error, Program, Statement, field};
use crate::limits::Limits;
use crate::syntax::{
    self, Assumption, Domain, Equation, Expr, Ident, Kind, Question, Source, StatementKind, Subject, Verb,
};
use crate::term::*;

/// Checks a script under the default limits.
#[cfg(test)]
pub fn program(text: &str) -> Result<Program, Error> {
    program_within(Source::new(text), &Limits::default())
}

pub fn program_within(source: Source, limits: &Limits) -> Result<Program, Error> {
    let statements = syntax::parse_script(source.text())?;
    let (definitions, scopes, functions, facts) = Default::default();
    let mut program = Program { source, definitions, scopes, statements: Vec::new(), functions, facts };
    let mut statements = statements.into_iter();
    while let Some(syntax::Statement { kind, span }) = statements.next() {
        match kind {
            StatementKind::Field(line) => {
                program.scopes.push(field::scope(line, statements.as_slice(), limits)?);
                program.restrict_fields()?;
            }
            _ if program.scopes.is_empty() => {
                return Err(Error::new("no field is named before this statement", span)
                    .hint("start the script with a line such as `field GF(2^n)`"));
            }
            StatementKind::Question(question) => {
                let statement = program.question(question, span)?;
                program.statements.push(statement);
            }
            declaration => program.declare(declaration)?,
        }
    }
    Ok(program)
}

impl Program {
    pub(super) fn seen_now(&self) -> Seen {
        let scope = self.scopes.len() - 1;
        let current = &self.scopes[scope];
        let (variables, hypotheses) = (current.variables.len(), current.hypotheses.len());
        Seen { scope, declarations: current.declarations.len(), variables, hypotheses }
    }

    fn restrict_fields(&mut self) -> Result<(), Error> {
        let seen = self.seen_now();
        let mut checker = Checker::new(self, seen);
        let parts = self.scopes[seen.scope].syntax.condition.iter().flat_map(conjuncts);
        let conditions: Vec<Cond> = parts.map(|part| checker.condition(part)).try_collect()?;
        self.scopes[seen.scope].conditions.extend(conditions);
        Ok(())
    }

    fn declare(&mut self, declaration: StatementKind) -> Result<(), Error> {
        let seen = self.seen_now();
        match &declaration {
            StatementKind::Var(names) => {
                for (ident, nonzero) in names {
                    let variables = &mut self.scopes[seen.scope].variables;
                    let id = VarId(variables.len());
                    variables.push(Variable { name: ident.name.clone(), nonzero: *nonzero });
                    self.introduce(ident, Meaning::Variable(id))?;
                }
            }
            StatementKind::Assume(assumptions) => {
                let hypotheses = Checker::new(self, seen).hypotheses(assumptions, false)?;
                self.scopes[seen.scope].hypotheses.extend(hypotheses);
            }
            StatementKind::Let(equation) => {
                let meaning = self.define(equation)?;
                self.introduce(&equation.name, meaning)?;
            }
            StatementKind::Field(_) | StatementKind::Question(_) => unreachable!("these declare nothing"),
        }
        self.scopes[seen.scope].declarations.push(declaration);
        Ok(())
    }

    /// Results are written in the variables and the root, so nothing may hide those.
    fn introduce(&mut self, ident: &Ident, meaning: Meaning) -> Result<(), Error> {
        let seen = self.seen_now();
        let meanings = self.scopes[seen.scope].names.entry(ident.name.clone()).or_default();
        let taken_by = match meanings.last() {
            Some((_, Meaning::Variable(_))) => "a variable",
            Some((_, Meaning::Root)) => "the root of the modulus",
            _ => {
                meanings.push((seen.declarations + 1, meaning));
                return Ok(());
            }
        };
        Err(Error::new(format!("`{}` is already {taken_by}", ident.name), ident.span)
            .hint("choose another name, or start a fresh scope with `field`"))
    }

    fn question(&self, question: Question, span: Span) -> Result<Statement, Error> {
        let seen = self.seen_now();
        let Question { verb, head, subject } = &question;
        let mut checker = Checker::new(self, seen);
        let names: Vec<&Ident> = head.bound.binders.iter().flat_map(|binder| &binder.names).collect();
        checker.check_free_names(&names, *verb)?;

        let (on_indices, on_field): (Vec<&Expr>, Vec<&Expr>) = head
            .bound
            .condition
            .iter()
            .flat_map(conjuncts)
            .partition(|part| part.mentions(&|name| names.iter().any(|ident| *ident.name == *name)));
        let field_conditions = on_field.into_iter().map(|part| checker.condition(part)).try_collect()?;
        let (binders, mut index_conditions) = checker.free_names(&head.bound.binders)?;
        for part in on_indices {
            index_conditions.push(checker.condition(part)?);
        }
        let hypotheses = checker.hypotheses(&head.assumptions, true)?;
        let locals = checker.locals.clone();
        let body = match subject {
            Subject::Sides(sides) => checker.sides(*verb, sides)?,
            Subject::Family(map) => checker.family(map)?,
        };
        let (kind, name, line) = (*verb, head.name.clone(), self.source.line(span));
        let syntax = question;
        Ok(Statement {
            kind,
            name,
            line,
            span,
            syntax,
            binders,
            field_conditions,
            index_conditions,
            hypotheses,
            body,
            seen,
            locals,
        })
    }
}

impl Checker<'_> {
    fn check_free_names(&self, names: &[&Ident], verb: Verb) -> Result<(), Error> {
        super::definition::check_distinct(names.iter().copied())?;
        for Ident { name, span } in names {
            match self.meaning(name) {
                Some(Meaning::Degree) => {
                    return Err(Error::new(
                        format!("`{name}` is the field's degree, so `for` cannot bind it"),
                        *span,
                    )
                    .hint(format!(
                        "restrict it with `where {name} >= 3, {name} <= 9`, or choose degrees with --n"
                    )));
                }
                Some(Meaning::Variable(_) | Meaning::Root) if !matches!(verb, Verb::Claim | Verb::Refute) => {
                    return Err(Error::new(
                        format!("this index hides the element `{name}`, which the result may need"),
                        *span,
                    )
                    .hint("choose another name for the index"));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Binds a head's names. A binder over a set is one over all residues, with a condition.
    fn free_names(&mut self, binders: &[syntax::Binder]) -> Result<(Vec<FreeName>, Vec<Cond>), Error> {
        let mut free = Vec::new();
        let mut memberships = Vec::new();
        for binder in binders {
            let outer = self.locals.len();
            for ident in &binder.names {
                let range = match &binder.domain {
                    Domain::Subsets => None,
                    domain => Some(self.range(domain, ident.span)?),
                };
                if let Domain::Members(set) = &binder.domain {
                    memberships.push((self.next_index(ident.span), set, outer));
                }
                self.bind_unnamed(if range.is_some() { Sort::Integer } else { Sort::Set });
                free.push(FreeName { name: ident.name.clone(), range });
            }
            self.name_last(&binder.names);
        }
        // A condition is read with every slot filled, but its set sees only the names before it.
        let conditions = memberships.into_iter().map(|(index, set, outer)| {
            let named = self.locals.clone();
            self.locals[outer..].iter_mut().for_each(|(name, _)| *name = "".into());
            let set = self.set(set);
            self.locals = named;
            Ok(Cond::Member(index, set?))
        });
        Ok((free, conditions.collect::<Result<_, Error>>()?))
    }

    fn hypotheses(&mut self, assumptions: &[Assumption], local: bool) -> Result<Vec<Hypothesis>, Error> {
        let hypothesis = |Assumption { left, right, equal }: &Assumption| {
            let span = left.span.to(right.span);
            Ok(Hypothesis {
                left: self.element(left)?,
                right: self.element(right)?,
                equal: *equal,
                local,
                span,
            })
        };
        assumptions.iter().map(hypothesis).collect()
    }

    fn sides(&mut self, verb: Verb, sides: &[Expr]) -> Result<Body, Error> {
        match (verb, sides) {
            (Verb::Claim | Verb::Refute, [only]) => {
                Err(Error::new(format!("`{verb}` needs an equality"), only.span)
                    .hint("add `= ...`, or write `show` to see the formula's value"))
            }
            (Verb::Show | Verb::Find, [_, second, ..]) => {
                Err(Error::new(format!("`{verb}` takes one formula, not an equality"), second.span)
                    .hint("`claim` and `derive` compare two formulas"))
            }
            (_, [only]) => Ok(match self.term(only, Want::Any)? {
                term @ (Term::Matrix(_) | Term::Map(_)) => Body::Term(term),
                term @ (Term::Int(_) | Term::Set(_)) if verb == Verb::Show => Body::Term(term),
                term => Body::Sides(vec![self.as_element(term, only)?]),
            }),
            _ => Ok(Body::Sides(sides.iter().map(|side| self.element(side)).try_collect()?)),
        }
    }

    fn family(&mut self, map: &Equation) -> Result<Body, Error> {
        let [parameter] = map.parameters.as_slice() else {
            return Err(Error::new("`explore` needs a map of one element", map.name.span)
                .hint("write `explore for r in 1..3: L(x) = x + x[r] + tr(x)`"));
        };
        self.bind(parameter.name.clone(), Sort::Element);
        self.element(&map.body).map(|_| Body::Family)
    }
}

/// The parts of a condition that `and` joins.
fn conjuncts(condition: &Expr) -> Vec<&Expr> {
    match &condition.kind {
        Kind::Connected(Connective::And, parts) => parts.iter().flat_map(conjuncts).collect(),
        _ => vec![condition],
    }
}
