//! The denominators of a statement that are not known to be non-zero. The statement says nothing where they vanish.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::hidden_divisions::Integers;
use super::normal_form::NormalForm;
use super::{Body, Program, Statement};
use crate::limits::with_stack;
use crate::syntax::{Expr, Sign, parse_formula};
use crate::term::{Call, Claim, DefId, Elem, ElemKind, Fold, Int, IntKind, Map, Matrix, Number, Span, Term};

struct Search<'a> {
    program: &'a Program,
    claim: Claim<'a>,
    integers: Integers<'a>,
    /// What the hypotheses say is not zero, with both signs.
    assumed: BTreeSet<NormalForm>,
    /// Whether a call is non-zero, given which of its arguments are.
    calls: FxHashMap<(DefId, Vec<bool>), bool>,
    found: IndexSet<String>,
}

impl Program {
    /// As text, in the order in which they are met.
    pub fn denominators(&self, statement: &Statement) -> Vec<String> {
        let (assumed, calls, found) = Default::default();
        let mut search = Search {
            program: self,
            claim: self.claim(statement),
            integers: Integers::new(self.claim(statement)),
            assumed,
            calls,
            found,
        };
        for hypothesis in search.claim.hypotheses.clone() {
            let sides = [&hypothesis.left, &hypothesis.right];
            let nonzero = sides.map(|side| search.is_nonzero(side, &[]));
            let [Some(left), Some(right)] =
                sides.map(|side| search.formula(side.span).map(|side| NormalForm::of(&side)))
            else {
                continue;
            };
            let known = match (hypothesis.equal, nonzero) {
                (false, _) => left.plus(Sign::Minus, &right),
                (true, [_, true]) => left,
                (true, [true, _]) => right,
                _ => continue,
            };
            search.assumed.extend([known.negated(), known]);
            search.calls.clear();
        }
        match &statement.body {
            Body::Sides(sides) => sides.iter().for_each(|side| _ = search.is_nonzero(side, &[])),
            Body::Term(Term::Matrix(matrix)) => search.visit_matrix(matrix, &[]),
            Body::Term(Term::Map(map)) => search.visit_map(map),
            Body::Term(_) | Body::Family => {}
        }
        let found = std::mem::take(&mut search.found);
        found
            .into_iter()
            .filter(|text| !parse_formula(text).is_ok_and(|formula| search.is_assumed(&formula)))
            .collect()
    }
}

impl Search<'_> {
    fn formula(&self, span: Span) -> Option<Expr> {
        parse_formula(self.program.source.text().get(span.range())?).ok()
    }

    fn is_assumed(&self, formula: &Expr) -> bool {
        self.assumed.contains(&NormalForm::of(formula))
    }

    /// Notes the denominators inside `element`, and tells whether it is known to be non-zero.
    fn is_nonzero(&mut self, element: &Elem, parameters: &[bool]) -> bool {
        if let ElemKind::Det(matrix) = &element.kind {
            self.visit_matrix(matrix, parameters);
            return false;
        }
        let operands: Vec<bool> = with_stack(|| {
            element.operands().into_iter().map(|operand| self.is_nonzero(operand, parameters)).collect()
        });
        let all = operands.iter().all(|&nonzero| nonzero);
        match &element.kind {
            ElemKind::Number(int) => {
                if self.integers.may_divide_by_zero(int) {
                    self.note_hidden(element);
                }
                self.is_unit(int)
            }
            ElemKind::Constant(coefficients) => coefficients.iter().any(|&coefficient| coefficient != 0),
            ElemKind::Var(id) => self.claim.variable(*id).nonzero,
            ElemKind::Param(slot) => parameters[slot.0],
            ElemKind::Reciprocal(denominator)
            | ElemKind::Power(denominator, Int { kind: IntKind::Neg(_), .. }) => {
                if !all {
                    self.note(denominator, parameters);
                }
                true
            }
            ElemKind::Power(_, exponent) if !all && self.integers.may_be_negative(exponent) => {
                self.note_hidden(element);
                false
            }
            ElemKind::Neg(_)
            | ElemKind::Product(_)
            | ElemKind::Power(..)
            | ElemKind::Norm(_)
            | ElemKind::If(..) => all,
            ElemKind::Conjugates(Fold::Product, ..) | ElemKind::Big(Fold::Product, ..) => all,
            ElemKind::Call(call) => self.visit_definition(call.definition, operands),
            ElemKind::Cofactor(map, _) | ElemKind::Coeff(map, _) => {
                self.visit_map(map);
                false
            }
            ElemKind::Preimage(map, _) => {
                self.visit_map(&Map::Inverse(map.clone().into()));
                all
            }
            _ => false,
        }
    }

    /// Names the factors of a denominator that may vanish.
    fn note(&mut self, denominator: &Elem, parameters: &[bool]) {
        match &denominator.kind {
            ElemKind::Power(base, _)
            | ElemKind::Norm(base)
            | ElemKind::Conjugates(Fold::Product, base, _)
                if matches!(base.kind, ElemKind::Var(_)) =>
            {
                self.note(base, parameters);
            }
            ElemKind::Product(factors) if factors.iter().all(|factor| factor.operands().is_empty()) => {
                for factor in factors {
                    if !self.is_nonzero(factor, parameters) {
                        self.note(factor, parameters);
                    }
                }
            }
            _ => self.found.extend(self.formula(denominator.span).map(|formula| formula.to_string())),
        }
    }

    fn note_hidden(&mut self, element: &Elem) {
        self.found.insert(format!("the denominator of {}", self.program.source.excerpt(element.span)));
    }

    fn is_unit(&self, int: &Int) -> bool {
        match &int.kind {
            IntKind::Neg(inner) => self.is_unit(inner),
            IntKind::Literal(Number::Small(value)) => {
                self.claim.fields.q.map_or(*value == 1, |q| !value.unsigned_abs().is_multiple_of(q.prime()))
            }
            _ => false,
        }
    }

    fn visit_definition(&mut self, id: DefId, arguments: Vec<bool>) -> bool {
        // Patterns of arguments could double with each definition; past a bound only the weakest is read.
        let arguments = if self.calls.len() > 10_000 { vec![false; arguments.len()] } else { arguments };
        let key = (id, arguments);
        if let Some(&known) = self.calls.get(&key) {
            return known;
        }
        self.calls.insert(key.clone(), false);
        let nonzero = with_stack(|| match &self.claim.definition(id).body {
            Term::Elem(body) => self.is_nonzero(body, &key.1),
            Term::Matrix(matrix) => {
                self.visit_matrix(matrix, &key.1);
                false
            }
            _ => false,
        });
        self.calls.insert(key, nonzero);
        nonzero
    }

    fn visit_matrix(&mut self, matrix: &Matrix, parameters: &[bool]) {
        let operands =
            matrix.operands().into_iter().map(|operand| self.is_nonzero(operand, parameters)).collect();
        match matrix {
            Matrix::Dickson(map) => self.visit_map(map),
            Matrix::Call(Call { definition, .. }) => _ = self.visit_definition(*definition, operands),
            Matrix::Rows(..) | Matrix::Of { .. } => {}
        }
    }

    fn visit_map(&mut self, map: &Map) {
        self.visit_definition(map.definition(), vec![false]);
        if matches!(map, Map::Inverse(_)) {
            self.found.insert(format!("det({})", self.claim.definition(map.definition()).name));
        }
    }
}
