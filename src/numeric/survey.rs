//! What some terms depend on, through every definition that they call.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::limits::with_stack;
use crate::term::{Call, DefId, Definition, Elem, ElemKind, Map, Matrix, Term, VarId};

#[derive(Default)]
pub(super) struct Survey<'a> {
    pub variables: BTreeSet<VarId>,
    /// The operands of powers, conjugates and norms, and the determinants, that can be read in the frame of the terms
    /// themselves. A claim that fails at few points tends to fail where one of these is zero.
    pub critical: Vec<&'a Elem>,
    seen: FxHashSet<DefId>,
    pending: Vec<DefId>,
}

impl<'a> Survey<'a> {
    pub fn of(definitions: &'a [Definition], terms: impl IntoIterator<Item = &'a Elem>) -> Survey<'a> {
        let mut survey = Survey::default();
        with_stack(|| {
            terms.into_iter().for_each(|term| survey.element(term, true));
            while let Some(id) = survey.pending.pop() {
                match &definitions[id.0].body {
                    Term::Elem(elem) => survey.element(elem, false),
                    Term::Matrix(matrix) => survey.matrix(matrix, false),
                    Term::Map(map) => survey.map(map),
                    Term::Int(_) | Term::Set(_) => {}
                }
            }
        });
        survey
    }

    /// `closed`: outside all definitions and binders.
    fn element(&mut self, elem: &'a Elem, closed: bool) {
        match &elem.kind {
            ElemKind::Number(_) | ElemKind::Constant(_) | ElemKind::Param(_) => {}
            ElemKind::Var(variable) => drop(self.variables.insert(*variable)),
            ElemKind::Power(inner, _) | ElemKind::Norm(inner) | ElemKind::Conjugates(_, inner, _) => {
                if closed && !matches!(inner.kind, ElemKind::Var(_) | ElemKind::Reciprocal(_)) {
                    self.critical.push(inner);
                }
                self.element(inner, closed);
            }
            ElemKind::Neg(inner) | ElemKind::Reciprocal(inner) | ElemKind::Trace(inner) => {
                self.element(inner, closed)
            }
            ElemKind::Sum(parts) | ElemKind::Product(parts) => {
                parts.iter().for_each(|part| self.element(part, closed))
            }
            ElemKind::Big(_, _, body) => self.element(body, false),
            ElemKind::If(_, then, otherwise) => {
                self.element(then, closed);
                self.element(otherwise, closed);
            }
            ElemKind::Call(call) => self.call(call, closed),
            ElemKind::Det(matrix) | ElemKind::Entry(matrix, ..) => {
                if closed {
                    self.critical.push(elem);
                }
                self.matrix(matrix, closed);
            }
            ElemKind::Cofactor(map, _) | ElemKind::Coeff(map, _) => self.map(map),
            ElemKind::Preimage(map, image) => {
                self.map(map);
                self.element(image, closed);
            }
        }
    }

    fn matrix(&mut self, matrix: &'a Matrix, closed: bool) {
        match matrix {
            Matrix::Dickson(map) => self.map(map),
            Matrix::Rows(rows, _) => rows.iter().flatten().for_each(|entry| self.element(entry, closed)),
            Matrix::Of { entry, .. } => self.element(entry, false),
            Matrix::Call(call) => self.call(call, closed),
        }
    }

    fn map(&mut self, map: &Map) {
        self.definition(map.definition());
    }

    fn call(&mut self, call: &'a Call, closed: bool) {
        call.elements.iter().for_each(|argument| self.element(argument, closed));
        self.definition(call.definition);
    }

    fn definition(&mut self, id: DefId) {
        if self.seen.insert(id) {
            self.pending.push(id);
        }
    }
}
