//! Applies the rules, stage by stage, and ends with the normal form where that is better than the last line.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::form::{Form, Square};
use super::rules::{Action, HYPOTHESES, NORMAL_FORM, Rule, stages};
use super::unfold::{Arguments, unfold, value};
use crate::exact::print::size;
use crate::exact::{Entries, Simplifier};
use crate::limits::{Budget, Limit, with_stack};
use crate::poly::{Quotient, Ring};
use crate::syntax::Expr;
use crate::term::{Claim, Elem, Fold, Frame, Instance, Map, Matrix, Stop};

/// After so many steps of one stage, the normal form does the rest.
const MAX_STEPS: usize = 40;

/// The last line is the result.
#[derive(Clone, Debug, PartialEq)]
pub struct Derivation {
    /// The term, with its definitions and indices written out.
    pub start: Expr,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub rule: &'static str,
    pub expr: Expr,
}

/// What moves may consult.
pub struct Setting<'a> {
    pub simplifier: Simplifier<'a>,
    matrices: FxHashMap<Map, Entries>,
}

/// A derivation for each instance; `None` where the term is nowhere defined.
pub fn derive(
    claim: &Claim,
    elem: &Elem,
    n: usize,
    instances: &[Instance],
    budget: &Budget,
) -> Result<Vec<Option<Derivation>>, Stop> {
    let mut setting = Setting::new(claim, n, budget);
    let derivation = |instance| {
        budget.check()?;
        with_stack(|| setting.derive(elem, instance))
    };
    instances.iter().map(derivation).collect()
}

impl Derivation {
    fn last(&self) -> &Expr {
        self.steps.last().map_or(&self.start, |step| &step.expr)
    }

    /// A rewrite that does not show in print is no step.
    fn push(&mut self, rule: &'static str, expr: Expr) {
        if expr != *self.last() {
            self.steps.push(Step { rule, expr });
        }
    }
}

impl<'a> Setting<'a> {
    pub(super) fn new(claim: &'a Claim<'a>, n: usize, budget: &'a Budget) -> Setting<'a> {
        Setting { simplifier: Simplifier::new(claim, n, budget), matrices: FxHashMap::default() }
    }

    /// The ring of the current instance, in which every polynomial of a line lies.
    pub fn ring(&self) -> &Ring<'a> {
        &self.simplifier.printer.ring
    }

    pub fn dickson(&mut self, map: &Map) -> Result<&Entries, Stop> {
        if !self.matrices.contains_key(map) {
            let entries =
                self.simplifier.expander.matrix(&Matrix::Dickson(map.clone()), &mut Frame::default(), &[])?;
            self.matrices.insert(map.clone(), self.adopted(&entries)?);
        }
        Ok(&self.matrices[map])
    }

    fn adopted(&self, entries: &Entries) -> Result<Entries, Limit> {
        entries.iter().map(|row| row.iter().map(|entry| entry.adopted(self.ring())).collect()).collect()
    }

    /// The first line; `None` if it is nowhere defined.
    pub(super) fn first_line(&mut self, elem: &Elem, instance: &Instance) -> Result<Option<Form>, Stop> {
        let before = self.ring().clone();
        self.simplifier.start(instance)?;
        let expander = &mut self.simplifier.expander;
        // Only for its faults and its denominators, which say where the lines must hold.
        expander.elem(elem, &mut instance.clone(), &[])?;
        let mut room = expander.ring.term_limit();
        let line = unfold(expander, elem, &mut instance.clone(), &Arguments::default(), &mut room)?;
        let line = line.ok_or_else(|| expander.ring.too_large())?;
        if !self.simplifier.restrict()? {
            return Ok(None);
        }
        if !before.has_same_variables(self.ring()) {
            self.matrices.clear();
        }
        let adopt = |form: &Form, this: &mut Setting| {
            Ok(match form {
                Form::Value(value) => Some(Form::Value(value.adopted(this.ring())?)),
                Form::Det(square) => {
                    Some(Form::Det(Rc::new(Square { entries: this.adopted(&square.entries)?, origin: None })))
                }
                _ => None,
            })
        };
        Ok(Some(self.everywhere(&line, &adopt)?.unwrap_or(line)))
    }

    /// Rewrites each part at most once, inner parts first.
    fn everywhere(
        &mut self,
        form: &Form,
        rewrite: &impl Fn(&Form, &mut Setting) -> Result<Option<Form>, Stop>,
    ) -> Result<Option<Form>, Stop> {
        let mut children: Option<Vec<Form>> = None;
        self.ring().spend(1)?;
        for (at, child) in form.children().iter().enumerate() {
            if let Some(rewritten) = with_stack(|| self.everywhere(child, rewrite))? {
                children.get_or_insert_with(|| form.children().to_vec())[at] = rewritten;
            }
        }
        let inner = children.map(|children| form.with_children(children, self.ring()));
        Ok(rewrite(inner.as_ref().unwrap_or(form), self)?.or(inner))
    }

    pub(super) fn apply(&mut self, rule: &Rule, line: &Form) -> Result<Option<Form>, Stop> {
        let rewritten = match rule.action {
            Action::Identity(rewrite) => {
                self.everywhere(line, &|form, this| Ok(rewrite(form, this.ring())))?
            }
            Action::Move(rewrite) => self.everywhere(line, &rewrite)?,
        };
        match rewritten {
            Some(form) if form.weight() > self.ring().term_limit() => Err(self.ring().too_large().into()),
            other => Ok(other.filter(|form| form != line)),
        }
    }

    fn derive(&mut self, elem: &Elem, instance: &Instance) -> Result<Option<Derivation>, Stop> {
        let Some(mut line) = self.first_line(elem, instance)? else { return Ok(None) };
        let mut derivation = Derivation { start: self.written(&line)?, steps: Vec::new() };
        for stage in stages() {
            for _ in 0..MAX_STEPS {
                let mut applied = stage
                    .iter()
                    .map(|rule| Ok::<_, Stop>(self.apply(rule, &line)?.map(|next| (rule.name, next))));
                let Some((rule, next)) = applied.find_map(Result::transpose).transpose()? else { break };
                derivation.push(rule, self.written(&next)?);
                line = next;
            }
        }
        self.finish(&line, &mut derivation)?;
        Ok(Some(derivation))
    }

    fn finish(&mut self, line: &Form, derivation: &mut Derivation) -> Result<(), Stop> {
        let value = value(&mut self.simplifier.expander, line)?;
        self.simplifier.restrict()?;
        let (normal, shortened) = (self.simplifier.cancelled(&value)?, self.simplifier.shortened(&value)?);
        let formula =
            |value: &Quotient| self.simplifier.printer.admit(self.simplifier.printer.quotient(value)?.expr());
        let expr = formula(&normal)?;
        // What the rules reached stays, unless terms still cancel or it is much longer.
        let unfinished = line.contains(&|form| matches!(form, Form::Value(_) | Form::Det(_)));
        let (normal_size, line_size) = (size(&expr), size(derivation.last()));
        let collapses =
            normal.numerator.len() < term_count(line, self.ring().n()) && normal_size <= line_size;
        if unfinished || collapses || 3 * normal_size < 2 * line_size {
            derivation.push(NORMAL_FORM, expr);
        }
        if shortened != normal {
            let expr = formula(&shortened)?;
            if size(&expr) < size(derivation.last()) {
                derivation.push(HYPOTHESES, expr);
            }
        }
        Ok(())
    }
}

/// How many terms the numerator of a line would have if none cancelled, at the least.
fn term_count(form: &Form, n: usize) -> usize {
    let counts = form.children().iter().map(|child| term_count(child, n));
    match form {
        Form::Sum(_) => counts.fold(0, usize::saturating_add),
        Form::Conjugates(Fold::Sum, _, positions) => counts.fold(positions.len(), usize::saturating_mul),
        Form::Trace(_) => counts.fold(n, usize::saturating_mul),
        Form::Reciprocal(_) => 1,
        _ => counts.fold(1, usize::saturating_mul),
    }
}
