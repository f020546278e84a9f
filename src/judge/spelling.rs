//! The parts of a reduced claim, in the script's own words.

use super::inquiry::Inquiry;
use crate::reduction::Literal;
use crate::syntax::{Expr, Kind, Relation, Span, StatementKind};
use crate::term::{Elem, ElemKind, Hypothesis};

impl Inquiry<'_> {
    /// In the script's own words, if its parts can be found there.
    pub fn literal(&self, literal: &Literal, flips: bool) -> Option<Expr> {
        let Literal::Elements(Hypothesis { left, right, equal, .. }) = literal else { return None };
        let relation = if *equal != flips { Relation::Equal } else { Relation::Unequal };
        Some(Expr::compare(self.written_as(left)?, relation, self.written_as(right)?))
    }

    pub fn written_as(&self, element: &Elem) -> Option<Expr> {
        let definitions = self.claim.definitions;
        match &element.kind {
            _ if element.small().is_some() => element.small().map(Expr::integer),
            _ if element.determinant_of().is_some() => {
                Some(Expr::call("det", vec![element.determinant_of()?.formula(definitions)]))
            }
            ElemKind::Norm(inner) if element.span.range().is_empty() => {
                let ElemKind::Var(id) = inner.kind else { return None };
                Some(Expr::call("N", vec![Expr::name(self.claim.variable(id).name.clone())]))
            }
            ElemKind::Sum(sides)
                if element.span.range().is_empty()
                    || self.part_at(element.span).is_none_or(|own| own.is_proposition()) =>
            {
                sides.iter().map(|own| self.written_as(own)).collect::<Option<Vec<_>>>().map(Expr::sum)
            }
            ElemKind::Neg(inner) if inner.span == element.span => self.written_as(inner).map(Expr::negated),
            // One that was made by composition spans the whole equation.
            ElemKind::Call(call)
                if self
                    .part_at(element.span)
                    .is_none_or(|own| !matches!(own.kind, Kind::Call(..) | Kind::Name(_))) =>
            {
                Some(Expr::call(
                    &definitions[call.definition.0].name,
                    vec![self.written_as(call.elements.last()?)?],
                ))
            }
            _ => self.part_at(element.span),
        }
    }

    fn part_at(&self, span: Span) -> Option<Expr> {
        let own = StatementKind::Question(self.statement.syntax.clone());
        let statements = self.program.declarations(self.statement).iter().chain([&own]);
        statements.flat_map(StatementKind::formulas).find_map(|formula| formula.part_at(span))
    }
}
