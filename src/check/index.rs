//! Conditions, binders and lists. A run gets its start, step and end here.

use itertools::Itertools;

use super::Error;
use super::definition::check_distinct;
use super::formula::Want;
use super::names::{Checker, Sort};
use super::normal_form::NormalForm;
use crate::limits::{MAX_NESTING, with_stack};
use crate::syntax::{Bound, Domain, Expr, Item, Kind, Parity, Sign};
use crate::term::*;

impl Int {
    pub(super) fn literal(value: i64, span: Span) -> Int {
        Int { kind: IntKind::Literal(value.into()), span }
    }

    fn then(self, operator: Operator, operand: Int) -> Int {
        let span = self.span;
        Int { kind: IntKind::Chain(self.into(), vec![(operator, operand)]), span }
    }
}

impl Checker<'_> {
    pub fn condition(&mut self, condition: &Expr) -> Result<Cond, Error> {
        let span = condition.span;
        Ok(match &condition.kind {
            Kind::Compare(first, rest) => {
                let mut left = self.integer(first)?;
                let mut links = Vec::new();
                for (relation, operand) in rest {
                    let right = self.integer(operand)?;
                    links.push(Cond::Compare(*relation, std::mem::replace(&mut left, right.clone()), right));
                }
                if links.len() == 1 { links.remove(0) } else { Cond::Connected(Connective::And, links) }
            }
            Kind::Parity(index, parity) => {
                let remainder = self.integer(index)?.then(Operator::Mod, Int::literal(2, span));
                Cond::Compare(Relation::Equal, remainder, Int::literal((*parity == Parity::Odd).into(), span))
            }
            Kind::Member(index, set) => membership(self.integer(index)?, self.set(set)?)?,
            Kind::Not(inner) => Cond::Not(with_stack(|| self.condition(inner))?.into()),
            Kind::Connected(connective, parts) => Cond::Connected(
                *connective,
                with_stack(|| parts.iter().map(|part| self.condition(part)).try_collect())?,
            ),
            _ => {
                return Err(Error::new("a condition is needed here", span)
                    .hint("each part is a comparison such as `i < j`, or `i odd`, `i even`, `i in I`"));
            }
        })
    }

    /// The range of a binder. One over a set goes through all residues.
    pub fn range(&mut self, domain: &Domain, span: Span) -> Result<Range, Error> {
        match domain {
            Domain::Range(first, last) => {
                Ok(Range { first: self.integer(first)?, last: self.integer(last)? })
            }
            Domain::Members(_) => {
                let last =
                    Int { kind: IntKind::Degree, span }.then(Operator::Subtract, Int::literal(1, span));
                Ok(Range { first: Int::literal(0, span), last })
            }
            Domain::Subsets => Err(Error::new("only a statement's `for` can range over subsets", span)),
        }
    }

    /// Reads a body under binders, which are returned outermost first.
    pub fn under<T>(
        &mut self,
        bound: &Bound,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<(Vec<Over>, T), Error> {
        check_distinct(bound.binders.iter().flat_map(|binder| &binder.names))?;
        let outer = self.locals.len();
        let mut overs = Vec::new();
        for binder in &bound.binders {
            for ident in &binder.names {
                if self.locals.len() > MAX_NESTING {
                    return Err(Error::new(
                        format!("binders pass the nesting limit of {MAX_NESTING}"),
                        ident.span,
                    ));
                }
                let (range, index) = (self.range(&binder.domain, ident.span)?, self.next_index(ident.span));
                self.bind_unnamed(Sort::Integer);
                let condition = match &binder.domain {
                    Domain::Members(set) => Some(Cond::Member(index, self.set(set)?)),
                    _ => None,
                };
                overs.push(Over { range, condition });
            }
            self.name_last(&binder.names);
        }
        if let (Some(condition), Some(innermost)) = (&bound.condition, overs.last_mut()) {
            let condition = self.condition(condition)?;
            innermost.condition = Some(match innermost.condition.take() {
                Some(membership) => Cond::Connected(Connective::And, vec![membership, condition]),
                None => condition,
            });
        }
        let body = read(self)?;
        self.locals.truncate(outer);
        Ok((overs, body))
    }

    pub fn set_of(&mut self, bound: &Bound, span: Span) -> Result<Set, Error> {
        let (overs, ()) = self.under(bound, |_| Ok(()))?;
        let over = overs.into_iter().exactly_one().map_err(|_| Error::new("a set binds one index", span))?;
        Ok(Set::Of(over.into()))
    }

    pub fn matrix_of(&mut self, bound: &Bound, entry: &Expr, span: Span) -> Result<Matrix, Error> {
        let indices =
            bound.binders.iter().flat_map(|binder| binder.names.iter().map(|ident| (ident, &binder.domain)));
        let (Some(((row, rows @ Domain::Range(..)), (column, columns @ Domain::Range(..)))), None) =
            (indices.collect_tuple(), &bound.condition)
        else {
            return Err(Error::new(
                "a matrix binds a row and a column, each over a range, with no `where`",
                span,
            )
            .hint("write `matrix(r, c in 1..n: if r = c then a else 0)`"));
        };
        let (rows, columns) = (self.range(rows, row.span)?, self.range(columns, column.span)?);
        let (_, entry) = self.under(bound, |this| this.element(entry))?;
        Ok(Matrix::Of { rows: rows.into(), columns: columns.into(), entry, span })
    }

    pub fn list(&mut self, items: &[Item], span: Span) -> Result<Vec<ListItem>, Error> {
        let mut list = Vec::with_capacity(items.len());
        // The formulas of the single indices at the end of `list`: they may show the pattern of a run.
        let mut pattern: Vec<&Expr> = Vec::new();
        let mut step = Int::literal(1, span);
        let mut items = items.iter();
        while let Some(item) = items.next() {
            let next = match item {
                Item::Term(formula) => match self.term(formula, Want::Listed)? {
                    Term::Int(index) => {
                        pattern.push(formula);
                        list.push(ListItem::Single(index));
                        continue;
                    }
                    Term::Set(set) => ListItem::Set(set),
                    _ => unreachable!("the sort was checked"),
                },
                Item::Range(first, last) => {
                    let span = first.span.to(last.span);
                    let (first, last) = (self.integer(first)?, self.integer(last)?);
                    ListItem::Run(Run { first, step: Int::literal(1, span), last, span }.into())
                }
                Item::Ellipsis => {
                    let Some(Item::Term(last)) = items.next() else {
                        return Err(Error::new("a run needs its last term after `...`", span)
                            .hint("write `1, 3, ..., n-2`"));
                    };
                    let run = self.run(&mut list, &pattern, step, last)?;
                    step = run.step.clone();
                    ListItem::Run(run.into())
                }
            };
            pattern.clear();
            list.push(next);
        }
        Ok(list)
    }

    /// The run that ends at `last`. The terms that show its pattern leave `list`.
    fn run(
        &mut self,
        list: &mut Vec<ListItem>,
        pattern: &[&Expr],
        mut step: Int,
        last: &Expr,
    ) -> Result<Run, Error> {
        let first = match (pattern, list.last()) {
            ([], Some(ListItem::Run(before))) => {
                step = before.step.clone();
                before.last.clone().then(Operator::Add, step.clone())
            }
            ([], _) => {
                return Err(
                    Error::new("a run needs an index before `...`", last.span).hint("write `1, 3, ..., n-2`")
                );
            }
            _ => {
                let forms = pattern.iter().rev().map(|formula| NormalForm::of(formula));
                let mut gaps =
                    forms.tuple_windows().map(|(later, earlier)| later.plus(Sign::Minus, &earlier));
                let mut length = 1;
                if let (Some(gap), [.., earlier, later]) = (gaps.next(), pattern) {
                    length = 2 + gaps.take_while(|other| *other == gap).count();
                    step = self.step(&gap, earlier, later)?;
                }
                list.truncate(list.len() - length);
                self.integer(pattern[pattern.len() - length])?
            }
        };
        Ok(Run { span: first.span.to(last.span), first, step, last: self.integer(last)? })
    }

    fn step(&mut self, gap: &NormalForm, earlier: &Expr, later: &Expr) -> Result<Int, Error> {
        let span = earlier.span.to(later.span);
        match gap.integer().map(Number::from) {
            Some(Number::Small(0)) => Err(Error::new(FaultKind::RunStandsStill.to_string(), span)),
            Some(step) => Ok(Int { kind: IntKind::Literal(step), span }),
            None => Ok(Int { span, ..self.integer(later)?.then(Operator::Subtract, self.integer(earlier)?) }),
        }
    }
}

/// A set holds residues mod n, but `n in {3, 5}` and `q in {2, 4}` are meant of the integers as listed.
fn membership(index: Int, set: Set) -> Result<Cond, Error> {
    if !matches!(index.kind, IntKind::Degree | IntKind::Q) {
        return Ok(Cond::Member(index, set));
    }
    let refusal = || {
        Error::new("a set holds residues mod n, so it cannot restrict the field in this way", index.span)
            .hint("list the values, `n in {3, 5, 7}`, or compare: `n odd, n <= 7`")
    };
    let Set::Listed(items) = set else { return Err(refusal()) };
    let equalities = items.into_iter().map(|item| match item {
        ListItem::Single(value) => Ok(Cond::Compare(Relation::Equal, index.clone(), value)),
        _ => Err(refusal()),
    });
    Ok(Cond::Connected(Connective::Or, equalities.try_collect()?))
}
