//! One statement before the judge, and the wording that all its stages share.

use super::{Failure, Options};
use crate::check::{Program, Statement};
use crate::limits::Budget;
use crate::report::{IndexValue, Indices};
use crate::term::{Claim, Instance, Number, Span, Stop};

#[derive(Clone)]
pub struct Inquiry<'a> {
    pub program: &'a Program,
    pub statement: &'a Statement,
    pub claim: Claim<'a>,
    pub options: &'a Options,
    pub budget: &'a Budget,
}

/// Longer excerpts of the script are cut in a note.
const MAX_EXCERPT: usize = 60;

impl Inquiry<'_> {
    /// `n = 7`
    pub fn at(&self, n: usize) -> String {
        format!("{} = {n}", self.claim.fields.degree_name)
    }

    /// `` `a[2j]` (line 4, column 9) ``
    pub fn quote(&self, span: Span) -> String {
        let mut text = self.program.source.excerpt(span);
        if let Some((cut, _)) = text.char_indices().nth(MAX_EXCERPT) {
            text.replace_range(cut.., " ...");
        }
        format!("`{text}` ({})", self.program.source.position(span))
    }

    /// Why an engine stopped at degree `n`, for a note; or the mistake in the script that stopped it.
    pub fn reason(&self, engine: &str, n: usize, stop: Stop) -> Result<String, Failure> {
        match stop {
            Stop::Fault(fault) => Err(Failure::Input(fault.into())),
            Stop::Limit(limit) => Ok(format!("the {engine} engine stopped at {}: {limit}", self.at(n))),
            Stop::Unsupported(what, span) => {
                Ok(format!("the {engine} engine cannot take {what}: {}", self.quote(span)))
            }
        }
    }

    pub fn indices(&self, instance: &Instance) -> Indices {
        let (mut indices, mut sets) = (instance.indices.iter(), instance.sets.iter());
        let named = self.claim.binders.iter().filter_map(|binder| {
            let value = match binder.range {
                Some(_) => match indices.next()? {
                    Number::Small(index) => IndexValue::Integer(*index),
                    _ => return None,
                },
                None => IndexValue::Set(sets.next()?.members().collect()),
            };
            Some((binder.name.to_string(), value))
        });
        named.collect()
    }
}
