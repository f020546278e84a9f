//! Determinants and entries of matrices at one point.

use std::cell::OnceCell;
use std::rc::Rc;

use super::evaluate::{Evaluator, Value};
use super::maps::Linearized;
use crate::field::{Element, determinant};
use crate::term::{FaultKind, Frame, Matrix, Span, Stop};

/// An entry counts as one member of a range for each so many bytes, so the range limit also bounds memory.
const BYTES_PER_MEMBER: usize = 40;

pub(super) enum Entries {
    Dickson(Rc<Linearized>),
    Listed { rows: Vec<Vec<Element>>, width: usize, det: OnceCell<Element> },
}

impl<'a> Evaluator<'a> {
    pub fn det(
        &mut self,
        matrix: &'a Matrix,
        span: Span,
        frame: &mut Frame,
        parameters: &[Element],
    ) -> Value {
        if let Matrix::Dickson(map) = matrix {
            return self.map_det(map);
        }
        match &*self.matrix(matrix, frame, parameters)? {
            Entries::Dickson(map) => Ok(map.det(self.field, self.budget)?),
            Entries::Listed { rows, width, .. } if rows.len() != *width => {
                Err(Stop::fault(FaultKind::NotSquare(rows.len(), *width), span, self.field.n()).into())
            }
            Entries::Listed { rows, det, .. } => {
                if let Some(known) = det.get() {
                    return Ok(known.clone());
                }
                let value = determinant(self.field, rows.clone(), self.budget)?;
                Ok(det.get_or_init(|| value).clone())
            }
        }
    }

    pub fn entry(
        &mut self,
        matrix: &'a Matrix,
        (row, column): (usize, usize),
        span: Span,
        frame: &mut Frame,
        parameters: &[Element],
    ) -> Value {
        let entry = match &*self.matrix(matrix, frame, parameters)? {
            Entries::Dickson(map) => {
                (row.max(column) < self.field.n()).then(|| map.entry(self.field, row, column))
            }
            Entries::Listed { rows, .. } => rows.get(row).and_then(|row| row.get(column)).cloned(),
        };
        entry.ok_or_else(|| Stop::Unsupported("an entry outside its matrix", span).into())
    }

    fn matrix(
        &mut self,
        matrix: &'a Matrix,
        frame: &mut Frame,
        parameters: &[Element],
    ) -> Value<Rc<Entries>> {
        let (rows, width) = match matrix {
            Matrix::Dickson(map) => return Ok(Rc::new(Entries::Dickson(self.map(map)?))),
            Matrix::Call(call) => {
                let application = self.application(call, frame, parameters)?;
                if let Some(known) = self.matrices.get(&application) {
                    return Ok(known);
                }
                let entries = self.inside(call, &application, |this, definition, frame, parameters| {
                    this.matrix(definition.matrix(), frame, parameters)
                })?;
                let count = match &*entries {
                    Entries::Dickson(map) => map.coefficients.len(),
                    Entries::Listed { rows, width, .. } => rows.len() * width,
                };
                return Ok(self.matrices.remember(application, entries, count * self.field.element_bytes()));
            }
            Matrix::Rows(rows, _) => {
                let values = rows.iter().map(|row| {
                    self.budget.check()?;
                    row.iter().map(|entry| self.element(entry, frame, parameters)).collect()
                });
                (values.collect::<Value<_>>()?, rows.first().map_or(0, Vec::len))
            }
            Matrix::Of { rows, columns, entry, .. } => {
                let (rows, columns) = (self.indexer.range(rows, frame)?, self.indexer.range(columns, frame)?);
                let width = columns.clone().count();
                let weight = self.field.element_bytes().div_ceil(BYTES_PER_MEMBER);
                self.indexer.spend(rows.clone().count().saturating_mul(width).saturating_mul(weight))?;
                let values = rows.map(|r| {
                    self.budget.check()?;
                    frame.with(r, |frame| {
                        columns
                            .clone()
                            .map(|c| frame.with(c, |frame| self.element(entry, frame, parameters)))
                            .collect()
                    })
                });
                (values.collect::<Value<_>>()?, width)
            }
        };
        Ok(Rc::new(Entries::Listed { rows, width, det: OnceCell::new() }))
    }
}
