//! How much of an outcome a reader is shown. Text, LaTeX and HTML make the same choice.

use super::{Case, Outcome};
use crate::syntax::{Expr, StatementKind, Subject, Verb, parse_script};

/// The most derivations of one statement that are shown in full; of more, only the first is.
const MAX_DERIVATIONS: usize = 3;
/// The most results that are listed beside them.
const MAX_RESULTS: usize = 12;

#[derive(Clone, Copy, Debug, Default)]
pub struct View {
    /// Every derivation in full, however long.
    pub all_steps: bool,
    /// What each engine did.
    pub verbose: bool,
    pub colour: bool,
}

pub(super) struct Selection<'a> {
    /// Shown with their steps.
    pub derivations: Vec<&'a Case>,
    /// Shown by their results alone.
    pub results: Vec<&'a Case>,
    /// How many cases are left out.
    pub omitted: usize,
}

/// The degree whose derivation is shown in full: 7, or the nearest. Of two as near, the larger.
pub fn shown_degree(degrees: impl IntoIterator<Item = usize>) -> Option<usize> {
    degrees.into_iter().min_by_key(|&n| (n.abs_diff(7), n < 7))
}

impl Outcome {
    pub(super) fn selection(&self, view: View) -> Selection<'_> {
        let derived = || self.cases.iter().filter(|case| !case.steps.is_empty());
        let degree = shown_degree(derived().map(|case| case.n));
        let mut derivations: Vec<&Case> =
            derived().filter(|case| view.all_steps || Some(case.n) == degree).collect();
        if !view.all_steps && derivations.len() > MAX_DERIVATIONS {
            derivations.truncate(1);
        }
        let is_derivation = |case: &Case| match view.all_steps {
            true => !case.steps.is_empty(),
            false => derivations.iter().any(|shown| std::ptr::eq(*shown, case)),
        };
        let mut results: Vec<&Case> = self.cases.iter().filter(|case| !is_derivation(case)).collect();
        let mut omitted = 0;
        if self.kind == Verb::Derive && !view.all_steps {
            // Where the results were compared with a formula and agreed, that formula says it all.
            if self.ok && self.sides().len() > 1 {
                results.clear();
            }
            let count = results.len();
            if count > MAX_RESULTS {
                results.retain(|case| Some(case.n) == degree);
                results.truncate(MAX_RESULTS);
            }
            omitted = count - results.len();
        }
        Selection { derivations, results, omitted }
    }

    /// The formulas of the statement, read back from its text.
    pub(super) fn sides(&self) -> Vec<Expr> {
        match self.question().map(|question| question.subject) {
            Some(Subject::Sides(sides)) => sides,
            _ => Vec::new(),
        }
    }

    pub(super) fn question(&self) -> Option<crate::syntax::Question> {
        match parse_script(&self.statement).ok()?.pop()?.kind {
            StatementKind::Question(question) => Some(question),
            _ => None,
        }
    }
}
