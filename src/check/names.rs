//! What each name means at one place in a script.

use std::cmp::Reverse;
use std::fmt;

use super::calls::{Builtin, builtin_names};
use super::definition::Unfinished;
use super::program::Seen;
use super::{Error, Program, Scope};
use crate::syntax::{Ident, Name};
use crate::term::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Integer,
    Set,
    Element,
    Matrix,
    Map,
}

/// A parameter or a bound name, by its slot.
#[derive(Clone, Copy, Debug)]
pub(super) enum Local {
    Index(IndexSlot),
    Set(SetSlot),
    Element(ParamSlot),
}

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Degree,
    Q,
    Root,
    Variable(VarId),
    /// A place in the program's functions.
    Function(usize),
    /// Another name for a map: `let Q = inverse(P)`.
    Map(Map),
    /// With its place among the locals.
    Local(usize, Local),
    /// The definition that is being checked.
    Unfinished,
}

/// Checks the formulas of one statement or definition.
pub(super) struct Checker<'a> {
    pub program: &'a Program,
    pub scope: &'a Scope,
    declarations: usize,
    /// Innermost last.
    pub locals: Vec<(Name, Local)>,
    pub unfinished: Option<Unfinished>,
    /// A local that the last error was about, and the sort that it would have needed.
    pub blamed: Option<(usize, Sort)>,
    /// Locals that stood as items of a list, where an index and a set are both welcome.
    pub listed: Vec<usize>,
    /// Whether a number that may be a fraction has been taken as an element.
    pub has_fraction: bool,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program, seen: Seen) -> Self {
        let (scope, declarations) = (&program.scopes[seen.scope], seen.declarations);
        let (locals, unfinished, blamed, listed, has_fraction) = Default::default();
        Checker { program, scope, declarations, locals, unfinished, blamed, listed, has_fraction }
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        if let Some(at) = self.locals.iter().rposition(|(local, _)| **local == *name) {
            return Some(Meaning::Local(at, self.locals[at].1));
        }
        if self.unfinished.as_ref().is_some_and(|own| *own.name == *name) {
            return Some(Meaning::Unfinished);
        }
        let meanings = self.scope.names.get(name)?;
        let seen = meanings.partition_point(|(after, _)| *after <= self.declarations);
        meanings[..seen].last().map(|(_, meaning)| meaning.clone())
    }

    pub fn bind(&mut self, name: Name, sort: Sort) {
        let slot = self.slots(sort);
        let local = match sort {
            Sort::Integer => Local::Index(IndexSlot(slot)),
            Sort::Set => Local::Set(SetSlot(slot)),
            _ => Local::Element(ParamSlot(slot)),
        };
        self.locals.push((name, local));
    }

    /// Fills a slot that no formula can name yet: in `i, j in 1..i`, the range does not see the new `i`.
    pub fn bind_unnamed(&mut self, sort: Sort) {
        self.bind("".into(), sort);
    }

    pub fn name_last(&mut self, names: &[Ident]) {
        for ((name, _), ident) in self.locals.iter_mut().rev().zip(names.iter().rev()) {
            *name = ident.name.clone();
        }
    }

    /// The index that the next binder will bind.
    pub fn next_index(&self, span: Span) -> Int {
        Int { kind: IntKind::Local(IndexSlot(self.slots(Sort::Integer))), span }
    }

    fn slots(&self, sort: Sort) -> usize {
        self.locals.iter().filter(|(_, local)| local.sort() == sort).count()
    }

    pub fn unknown(&self, name: &str, span: Span) -> Error {
        let fields = &self.scope.fields;
        let hint = if let Some(product) = self.as_product(name) {
            format!("for a product write `{product}`")
        } else if let Some((base, index)) =
            name.split_once('_').filter(|(base, _)| self.meaning(base).is_some())
        {
            format!(
                "write a conjugate as `{base}[{index}]`, and a definition's argument as `{base}({index})`"
            )
        } else if let Some((base, digits)) = name
            .find(|c: char| c.is_ascii_digit())
            .map(|at| name.split_at(at))
            .filter(|(base, digits)| digits.parse::<u64>().is_ok() && self.meaning(base).is_some())
        {
            format!("write a power as `{base}^{digits}`, and a conjugate as `{base}[{digits}]`")
        } else if name == "n" {
            format!("this field's degree is named `{}`", fields.degree_name)
        } else if name == "q" {
            format!("the size of this ground field is named `{}`", fields.q_name)
        } else if let Some(near) = self.nearest(name) {
            format!("did you mean `{near}`?")
        } else if self.program.scopes.iter().any(|scope| scope.names.contains_key(name)) {
            format!("each `field` starts a fresh scope, so declare `{name}` again")
        } else {
            format!(
                "declare it first: `var {name}` for an element, `for {name} in 0..n-1` for an index, or `let {name} = ...`"
            )
        };
        Error::new(format!("unknown name `{name}`"), span).hint(hint)
    }

    /// `a*x` for `ax`.
    fn as_product(&self, name: &str) -> Option<String> {
        let is_known = |part: &str| self.meaning(part).is_some() || Builtin::named(part).is_some();
        let mut factors = Vec::new();
        let mut rest = name;
        while !rest.is_empty() {
            let mut ends = (1..=rest.len().min(16)).rev().filter(|&end| rest.is_char_boundary(end));
            let (factor, after) = rest.split_at(ends.find(|&end| is_known(&rest[..end]))?);
            factors.push(factor);
            rest = after;
        }
        Some(factors.join("*"))
    }

    fn nearest(&self, name: &str) -> Option<&str> {
        let locals = self.locals.iter().map(|(local, _)| &**local);
        let declared =
            self.scope.names.keys().map(|known| &**known).filter(|known| self.meaning(known).is_some());
        let candidates = locals.chain(declared).chain(builtin_names());
        let (lower, length) = (name.to_lowercase(), name.chars().count());
        // One letter is near to another only by its case.
        let most = if length == 1 { 0 } else { length.div_ceil(4).min(3) };
        let distances = candidates.filter(|known| !known.is_empty() && known.len().abs_diff(name.len()) <= 8);
        let distances = distances.map(|known| {
            let (a, b) = (known.to_lowercase(), &lower);
            let is_abbreviation = known.len() >= 2 && b.starts_with(&a) && Builtin::named(known).is_some();
            (if is_abbreviation { most } else { strsim::osa_distance(&a, b) }, known)
        });
        distances
            .filter(|&(distance, _)| distance <= most)
            .min_by_key(|&(distance, known)| (distance, Reverse(known)))
            .map(|(_, known)| known)
    }
}

impl Local {
    pub fn sort(self) -> Sort {
        match self {
            Local::Index(_) => Sort::Integer,
            Local::Set(_) => Sort::Set,
            Local::Element(_) => Sort::Element,
        }
    }
}

impl Sort {
    pub fn of(term: &Term) -> Sort {
        match term {
            Term::Int(_) => Sort::Integer,
            Term::Set(_) => Sort::Set,
            Term::Elem(_) => Sort::Element,
            Term::Matrix(_) => Sort::Matrix,
            Term::Map(_) => Sort::Map,
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Sort::Integer => "an integer",
            Sort::Set => "a set",
            Sort::Element => "an element",
            Sort::Matrix => "a matrix",
            Sort::Map => "a map",
        })
    }
}
