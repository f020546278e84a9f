//! Calls: of the built-in functions, of definitions, and of maps.

use itertools::Itertools;

use super::Error;
use super::definition::Variant;
use super::formula::{Want, mismatch};
use super::names::{Checker, Meaning, Sort};
use crate::syntax::{Expr, Name};
use crate::term::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Builtin {
    Trace,
    Norm,
    Dickson,
    Det,
    Cofactor,
    Coeff,
    Inverse,
    Integer(Operator),
}

const BUILTINS: [(&str, Builtin); 12] = [
    ("tr", Builtin::Trace),
    ("Tr", Builtin::Trace),
    ("N", Builtin::Norm),
    ("norm", Builtin::Norm),
    ("dickson", Builtin::Dickson),
    ("det", Builtin::Det),
    ("cofactor", Builtin::Cofactor),
    ("coeff", Builtin::Coeff),
    ("inverse", Builtin::Inverse),
    ("gcd", Builtin::Integer(Operator::Gcd)),
    ("min", Builtin::Integer(Operator::Min)),
    ("max", Builtin::Integer(Operator::Max)),
];

/// All that can be called without a definition.
pub fn builtin_names<'a>() -> impl Iterator<Item = &'a str> {
    BUILTINS.iter().map(|&(name, _)| name).chain(["sum", "prod", "matrix"])
}

impl Builtin {
    pub fn named(name: &str) -> Option<Builtin> {
        BUILTINS.iter().find(|(known, _)| *known == name).map(|&(_, builtin)| builtin)
    }

    pub fn parameters(self) -> &'static [&'static str] {
        match self {
            Builtin::Trace | Builtin::Norm => &["c"],
            Builtin::Dickson | Builtin::Det | Builtin::Inverse => &["L"],
            Builtin::Cofactor | Builtin::Coeff => &["L", "i"],
            Builtin::Integer(_) => &["i", "j"],
        }
    }
}

impl Checker<'_> {
    pub fn call(&mut self, callee: &Expr, arguments: &[Expr], want: Want, span: Span) -> Result<Term, Error> {
        if let Some(name) = callee.as_name() {
            let builtin = Builtin::named(name);
            // A definition may hide a built-in function, but not in a formula that tsym built.
            let is_hidden = builtin.is_none() || callee.span != Span::default();
            match (self.meaning(name).filter(|_| is_hidden), builtin) {
                (Some(Meaning::Function(at)), _) if !self.program.functions[at].parameters.is_empty() => {
                    let function = &self.program.functions[at];
                    check_count(name, &function.parameters, arguments, span)?;
                    return self.apply(&function.variants, arguments, want, span);
                }
                (Some(Meaning::Unfinished), _) => return self.recurse(callee, arguments, span),
                (Some(Meaning::Map(_)), _) | (_, None) => {}
                (_, Some(builtin)) => return self.builtin(name, builtin, arguments, span),
            }
        }
        let map = match self.term(callee, Want::Any)? {
            Term::Map(map) => map,
            other => {
                let subject = callee.as_name().map_or("this".to_owned(), |name| format!("`{name}`"));
                return Err(Error::new(
                    format!("{subject} is {}, not a function", Sort::of(&other)),
                    callee.span,
                )
                .hint("for a product, write `*` before the bracket"));
            }
        };
        check_count(&callee.to_string(), &["x"], arguments, span)?;
        let argument = self.element(&arguments[0])?;
        let kind = match map {
            Map::Inverse(inner) => ElemKind::Preimage(*inner, argument.into()),
            Map::Defined(definition) => ElemKind::Call(Call {
                definition,
                indices: vec![],
                sets: vec![],
                elements: vec![argument],
                span,
            }),
        };
        Ok(Term::Elem(Elem { kind, span }))
    }

    /// A definition's name without arguments: its value if it has no parameters, or else a map.
    pub fn function_alone(&mut self, name: &Name, at: usize, span: Span) -> Result<Term, Error> {
        let function = &self.program.functions[at];
        match &function.variants[0] {
            variant if variant.parameters.is_empty() => self.invoke(variant, Vec::new(), &[], span),
            Variant { id, parameters, body: Sort::Element } if *parameters == [Sort::Element] => {
                Ok(Term::Map(Map::Defined(*id)))
            }
            _ => Err(Error::new(format!("`{name}` needs its arguments"), span).hint(format!(
                "write `{name}({})`; only a definition whose one parameter is an element is a map",
                function.parameters.iter().format(", ")
            ))),
        }
    }

    fn recurse(&mut self, callee: &Expr, arguments: &[Expr], span: Span) -> Result<Term, Error> {
        let own = self.unfinished.as_mut().expect("the name is that of the unfinished definition");
        own.is_called = true;
        check_count(&own.name, &own.parameters, arguments, span)?;
        let variant = own.variant.clone();
        self.apply(&[variant], arguments, Want::Any, callee.span.to(span))
    }

    /// Calls the variant that fits the arguments most closely.
    fn apply(
        &mut self,
        variants: &[Variant],
        arguments: &[Expr],
        want: Want,
        span: Span,
    ) -> Result<Term, Error> {
        let mut fitting = variants.iter().filter(|variant| want.admits(variant.body)).collect_vec();
        if fitting.is_empty() {
            fitting.extend(variants);
        }
        let mut terms = Vec::new();
        for (at, argument) in arguments.iter().enumerate() {
            let suits_all = |want: &Want| fitting.iter().all(|variant| want.admits(variant.parameters[at]));
            let want = [Want::Integer, Want::Set, Want::Listed].into_iter().find(suits_all);
            terms.push(self.term(argument, want.unwrap_or(Want::Any))?);
        }
        let misfit = |variant: &&Variant| {
            let sorts = variant.parameters.iter().zip(terms.iter().map(Sort::of));
            let differing = sorts.filter(|(needed, found)| *needed != found).collect_vec();
            (differing.iter().any(|&pair| pair != (&Sort::Element, Sort::Integer)), differing.len())
        };
        let variant = fitting.into_iter().min_by_key(misfit).expect("a function has a variant");
        self.invoke(variant, terms, arguments, span)
    }

    fn invoke(
        &mut self,
        variant: &Variant,
        terms: Vec<Term>,
        arguments: &[Expr],
        span: Span,
    ) -> Result<Term, Error> {
        let mut call = Call { definition: variant.id, indices: vec![], sets: vec![], elements: vec![], span };
        for (sort, term, argument) in itertools::izip!(&variant.parameters, terms, arguments) {
            match (sort, term) {
                (Sort::Integer, Term::Int(index)) => call.indices.push(index),
                (Sort::Set, Term::Set(set)) => call.sets.push(set),
                (Sort::Element, term) => call.elements.push(self.as_element(term, argument)?),
                (needed, term) => return Err(mismatch(argument, &term, *needed)),
            }
        }
        Ok(match variant.body {
            Sort::Integer => Term::Int(Int { kind: IntKind::Call(call), span }),
            Sort::Set => Term::Set(Set::Call(call)),
            Sort::Matrix => Term::Matrix(Matrix::Call(call)),
            Sort::Element | Sort::Map => Term::Elem(Elem { kind: ElemKind::Call(call), span }),
        })
    }

    fn builtin(
        &mut self,
        name: &str,
        builtin: Builtin,
        arguments: &[Expr],
        span: Span,
    ) -> Result<Term, Error> {
        if !matches!(builtin, Builtin::Integer(_)) || arguments.len() < 2 {
            check_count(name, builtin.parameters(), arguments, span)?;
        }
        let first = &arguments[0];
        let kind = match builtin {
            Builtin::Trace => ElemKind::Trace(self.element(first)?.into()),
            Builtin::Norm => ElemKind::Norm(self.element(first)?.into()),
            Builtin::Det => ElemKind::Det(self.square_matrix(first)?.into()),
            Builtin::Cofactor => ElemKind::Cofactor(self.map(first)?, self.integer(&arguments[1])?),
            Builtin::Coeff => ElemKind::Coeff(self.map(first)?, self.integer(&arguments[1])?),
            Builtin::Dickson => return Ok(Term::Matrix(Matrix::Dickson(self.map(first)?))),
            Builtin::Inverse => return Ok(Term::Map(self.inverse(first)?)),
            Builtin::Integer(operator) => {
                let first = self.integer(first)?;
                let rest = arguments[1..].iter().map(|other| Ok((operator, self.integer(other)?)));
                return Ok(Term::Int(Int {
                    kind: IntKind::Chain(first.into(), rest.collect::<Result<_, Error>>()?),
                    span,
                }));
            }
        };
        Ok(Term::Elem(Elem { kind, span }))
    }

    fn map(&mut self, formula: &Expr) -> Result<Map, Error> {
        match self.term(formula, Want::Any)? {
            Term::Map(map) => Ok(map),
            other => Err(mismatch(formula, &other, Sort::Map)),
        }
    }

    /// Three inversions have the values and the denominators of one, so a chain of definitions stays shallow.
    fn inverse(&mut self, formula: &Expr) -> Result<Map, Error> {
        Ok(match self.map(formula)? {
            Map::Inverse(inner) if matches!(*inner, Map::Inverse(_)) => *inner,
            map => Map::Inverse(map.into()),
        })
    }

    fn square_matrix(&mut self, formula: &Expr) -> Result<Matrix, Error> {
        match self.term(formula, Want::Any)? {
            Term::Map(map) => Ok(Matrix::Dickson(map)),
            Term::Matrix(Matrix::Rows(rows, span)) if rows.iter().any(|row| row.len() != rows.len()) => {
                Err(Error::new(FaultKind::NotSquare(rows.len(), rows[0].len()).to_string(), span))
            }
            Term::Matrix(matrix) => Ok(matrix),
            other => Err(mismatch(formula, &other, Sort::Matrix)),
        }
    }
}

fn check_count(
    name: &str,
    parameters: &[impl std::fmt::Display],
    arguments: &[Expr],
    span: Span,
) -> Result<(), Error> {
    let needed = match parameters.len() {
        count if count == arguments.len() => return Ok(()),
        0 => return Err(super::definition::endless(name, span)),
        1 => "1 argument".to_owned(),
        count => format!("{count} arguments"),
    };
    Err(Error::new(format!("`{name}` takes {needed}, not {}", arguments.len()), span)
        .hint(format!("write `{name}({})`", parameters.iter().format(", "))))
}
