//! `let`: finds the sort of each parameter from its use.
//!
//! A parameter is an element unless the body needs an integer or a set there. Where the use leaves a choice, as
//! in `let f(i) = 2*i + 1` or `let g(I) = a<I>`, each useful reading becomes a definition of its own, and a call
//! takes the one that fits its arguments.

use itertools::Itertools;

use super::formula::Want;
use super::names::{Checker, Meaning, Sort};
use super::{Error, Program, linear};
use crate::syntax::{Equation, Ident, Name};
use crate::term::*;

/// The most readings of one `let` that are tried besides the first.
const MAX_READINGS: usize = 26;
const MAX_PARAMETERS: usize = 64;

#[derive(Debug)]
pub(super) struct Function {
    pub parameters: Vec<Name>,
    /// The first has as many element parameters as the body allows.
    pub variants: Vec<Variant>,
}

#[derive(Clone, Debug)]
pub(super) struct Variant {
    pub id: DefId,
    pub parameters: Vec<Sort>,
    pub body: Sort,
}

/// What the checker knows of a definition beyond its body.
#[derive(Debug)]
pub(super) struct Facts {
    pub parameters: Vec<Sort>,
    /// For an integer: that it is no fraction when its arguments are none.
    pub is_whole: bool,
    /// For an integer: the same `let` read in the field.
    pub in_field: Option<DefId>,
}

/// A definition while its body is read, for the calls that it makes to itself.
pub(super) struct Unfinished {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub variant: Variant,
    pub is_called: bool,
}

struct Reading {
    parameters: Vec<Sort>,
    body: Term,
    recursive: bool,
    listed: Vec<usize>,
    has_fraction: bool,
}

/// An error, with the parameter and the sort that would mend it.
type Misreading = (Error, Option<(usize, Sort)>);

impl Program {
    pub(super) fn define(&mut self, equation: &Equation) -> Result<Meaning, Error> {
        check_distinct(&equation.parameters)?;
        if let Some(extra) = equation.parameters.get(MAX_PARAMETERS) {
            return Err(Error::new(
                format!("a definition passes the limit of {MAX_PARAMETERS} parameters"),
                extra.span,
            ));
        }
        let first = self.first_reading(equation)?;
        match &first.body {
            Term::Map(map) if equation.parameters.is_empty() => return Ok(Meaning::Map(map.clone())),
            Term::Map(_) => {
                return Err(Error::new("a definition with parameters cannot be a map", equation.body.span)
                    .hint("apply the map: `let Q(x) = inverse(P)(x)`"));
            }
            _ if first.recursive && first.parameters.iter().all(|sort| *sort == Sort::Element) => {
                return Err(endless(&equation.name.name, equation.name.span));
            }
            _ => {}
        }
        let others = other_sorts(&first);
        let mut variants = vec![self.add(equation, first, None)];
        for sorts in others {
            let Ok(reading) = self.reading(equation, &sorts) else { continue };
            // An element with integer arguments needs no reading of its own, unless it divides them.
            let first = &variants[0];
            let same_sets =
                sorts.iter().zip(&first.parameters).all(|(a, b)| (*a == Sort::Set) == (*b == Sort::Set));
            if !same_sets || reading.has_fraction || Sort::of(&reading.body) == Sort::Integer {
                let in_field = (same_sets && first.body == Sort::Element).then_some(first.id);
                variants.push(self.add(equation, reading, in_field));
            }
        }
        self.functions.push(Function { parameters: names(equation), variants });
        Ok(Meaning::Function(self.functions.len() - 1))
    }

    fn first_reading(&self, equation: &Equation) -> Result<Reading, Error> {
        let mut sorts = vec![Sort::Element; equation.parameters.len()];
        loop {
            // A sort only moves from element to integer to set, so this ends.
            match self.reading(equation, &sorts) {
                Ok(reading) => return Ok(reading),
                Err((_, Some((at, needed)))) if sorts.get(at).is_some_and(|sort| *sort != Sort::Set) => {
                    sorts[at] = needed
                }
                Err((error, _)) => return Err(error),
            }
        }
    }

    /// A body that calls itself must have the sort that is guessed for those calls.
    fn reading(&self, equation: &Equation, sorts: &[Sort]) -> Result<Reading, Misreading> {
        let mut failures = Vec::new();
        for guess in [Sort::Integer, Sort::Element, Sort::Set] {
            let mut checker = Checker::new(self, self.seen_now());
            let variant =
                Variant { id: DefId(self.definitions.len()), parameters: sorts.to_vec(), body: guess };
            let name = equation.name.name.clone();
            checker.unfinished =
                Some(Unfinished { name, parameters: names(equation), variant, is_called: false });
            equation
                .parameters
                .iter()
                .zip(sorts)
                .for_each(|(ident, sort)| checker.bind(ident.name.clone(), *sort));
            let body = checker.term(&equation.body, Want::Any).map(|body| match body {
                Term::Int(int) if sorts.contains(&Sort::Element) => Term::Elem(checker.coerce(int)),
                body => body,
            });
            let recursive = checker.unfinished.is_some_and(|own| own.is_called);
            match body {
                Ok(body) if !recursive || Sort::of(&body) == guess => {
                    let (listed, has_fraction) = (checker.listed, checker.has_fraction);
                    return Ok(Reading { parameters: sorts.to_vec(), body, recursive, listed, has_fraction });
                }
                Ok(_) => {}
                Err(error) if recursive => failures.push((error, checker.blamed)),
                Err(error) => return Err((error, checker.blamed)),
            }
        }
        // The guess that got furthest is the likeliest.
        let furthest =
            failures.into_iter().rev().max_by_key(|(error, blamed)| (blamed.is_some(), error.span.start));
        Err(furthest.unwrap_or_else(|| {
            (Error::new("only an integer, a set or an element can recurse", equation.name.span), None)
        }))
    }

    fn add(&mut self, equation: &Equation, reading: Reading, in_field: Option<DefId>) -> Variant {
        let Reading { parameters, body, recursive, .. } = reading;
        let variant = Variant {
            id: DefId(self.definitions.len()),
            parameters: parameters.clone(),
            body: Sort::of(&body),
        };
        let is_whole = matches!(&body, Term::Int(int) if self.is_whole(int));
        let nonlinear_term = match &body {
            Term::Elem(body) if parameters.iter().filter(|sort| **sort == Sort::Element).count() == 1 => {
                linear::nonlinear_term(body, &self.definitions, self.scopes[self.scopes.len() - 1].fields.q)
            }
            _ => None,
        };
        let (name, span) = (equation.name.name.clone(), equation.name.span.to(equation.body.span));
        self.definitions.push(Definition { name, body, recursive, nonlinear_term, span });
        self.facts.push(Facts { parameters, is_whole, in_field });
        variant
    }
}

/// The other sorts that the parameters might have. The choice of integers throughout comes first.
fn other_sorts(first: &Reading) -> Vec<Vec<Sort>> {
    let choices = first.parameters.iter().enumerate().map(|(at, sort)| match sort {
        Sort::Element => vec![Sort::Integer, Sort::Element, Sort::Set],
        Sort::Integer if first.listed.contains(&at) => vec![Sort::Integer, Sort::Set],
        _ => vec![*sort],
    });
    choices.multi_cartesian_product().filter(|sorts| *sorts != first.parameters).take(MAX_READINGS).collect()
}

fn names(equation: &Equation) -> Vec<Name> {
    equation.parameters.iter().map(|ident| ident.name.clone()).collect()
}

pub(super) fn check_distinct<'a>(names: impl IntoIterator<Item = &'a Ident>) -> Result<(), Error> {
    match names.into_iter().duplicates_by(|ident| &ident.name).next() {
        Some(again) => Err(Error::new(format!("`{}` is introduced twice here", again.name), again.span)),
        None => Ok(()),
    }
}

pub(super) fn endless(name: &str, span: Span) -> Error {
    Error::new(format!("`{name}` is defined by itself, so its recursion does not end"), span)
        .hint("a definition may recurse only on an index: `let S(i) = if i = 0 then 1 else a[i] * S(i-1)`")
}
