//! What a search gives: claims that are not yet a script, and what the judge made of them.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::check::{Denominator, Error};
use crate::judge::{Existence, Reach};
use crate::report::{Finding, Note, Reason, Verdict};
use crate::syntax::{Assumption, Equation, Expr, Name};

/// Stand in an answer for the names of its definitions, which are chosen when the script is put together.
pub const COEFFICIENT: &str = "#coefficient";
pub const SEQUENCES: [&str; 6] = ["#0", "#1", "#2", "#3", "#4", "#5"];

/// A formula, and the definitions that it uses.
pub struct Written {
    pub definitions: Vec<Equation>,
    pub formula: Expr,
}

/// That `left = right` at some degrees.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    pub degrees: Vec<usize>,
    pub title: Option<String>,
    /// Whether it has the statement's binders, and the conditions on them.
    pub has_indices: bool,
    /// A variable that only this answer needs.
    pub variable: Option<Name>,
    pub definitions: Vec<Equation>,
    pub assumptions: Vec<Assumption>,
    /// Denominators that those assumptions are known to keep from zero.
    pub understood: Vec<Expr>,
    /// Values for the statement's indices, if it is about one choice of them.
    pub choice: Vec<Expr>,
    pub left: Expr,
    pub right: Expr,
}

/// What the judge made of some claims.
#[derive(Clone, Debug)]
pub struct Judgement {
    /// The least of theirs.
    pub reach: Reach,
    pub degrees: BTreeSet<usize>,
    pub notes: Vec<Note>,
    /// The degree of a counterexample.
    pub failing: Option<usize>,
    /// Whether no point was met, whether or not there is one.
    pub is_about_nothing: bool,
}

pub struct Found {
    pub answers: Vec<Answer>,
    pub judgement: Judgement,
}

impl Answer {
    /// With no degrees and no right side yet.
    pub fn about(title: Option<&str>, left: Expr) -> Answer {
        let (degrees, variable, definitions, assumptions, understood, choice) = Default::default();
        let (title, right) = (title.map(str::to_owned), Expr::integer(0));
        Answer {
            degrees,
            title,
            has_indices: true,
            variable,
            definitions,
            assumptions,
            understood,
            choice,
            left,
            right,
        }
    }
}

impl Judgement {
    pub fn new(reach: Reach, notes: impl IntoIterator<Item = Note>) -> Judgement {
        let notes = notes.into_iter().collect();
        Judgement { reach, degrees: BTreeSet::new(), notes, failing: None, is_about_nothing: false }
    }

    pub fn refused(error: Error) -> Judgement {
        Judgement::new(Reach::Nowhere, [Note::Stopped(Reason::Refused(error))])
    }

    pub fn of(Finding { verdict, degrees, refutation, mut notes, .. }: Finding) -> Judgement {
        let found_none =
            |note: &Note| matches!(note, Note::Stopped(Reason::NoPointFound(_) | Reason::NoDegreeFound(_)));
        let is_about_nothing = verdict == Verdict::Vacuous || notes.iter().any(found_none);
        // What each proof rests on would be repeated for each claim; running the script gives it.
        notes.retain(|note| {
            !matches!(note, Note::ByAutomata { .. } | Note::ByAlgebra { .. } | Note::ByEachDegree(_))
        });
        let failing = refutation.map(|refutation| refutation.field.n());
        Judgement {
            reach: Reach::of(verdict),
            degrees: degrees.into_iter().collect(),
            notes,
            failing,
            is_about_nothing,
        }
    }

    /// The claims say nothing where one of these is zero.
    pub fn denominators(&self) -> Vec<Denominator> {
        let named = self.notes.iter().flat_map(|note| match note {
            Note::OnlyWhere(denominators) => denominators.as_slice(),
            _ => &[],
        });
        named.cloned().collect()
    }

    pub fn holds(&self) -> bool {
        self.reach > Reach::Nowhere
    }

    pub fn is_proved(&self) -> bool {
        self.reach == Reach::Everywhere
    }

    pub fn verdict(&self) -> Verdict {
        self.reach.verdict(Existence::Met)
    }

    pub fn and(mut self, other: Judgement) -> Judgement {
        self.reach = self.reach.min(other.reach);
        self.degrees.extend(other.degrees);
        for note in other.notes {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
        self.failing = self.failing.or(other.failing);
        self
    }
}

impl Found {
    pub fn and(self, later: Found) -> Found {
        Found {
            answers: [self.answers, later.answers].concat(),
            judgement: self.judgement.and(later.judgement),
        }
    }
}

/// Answers that differ only in their degrees become one.
pub fn merged(answers: impl IntoIterator<Item = Answer>) -> Vec<Answer> {
    let mut merged = Vec::<Answer>::new();
    for answer in answers {
        let is_like = |other: &&mut Answer| {
            Answer { degrees: other.degrees.clone(), understood: other.understood.clone(), ..answer.clone() }
                == **other
        };
        match merged.iter_mut().find(is_like) {
            Some(like) => like.degrees = like.degrees.iter().copied().merge(answer.degrees).collect(),
            None => merged.push(answer),
        }
    }
    merged
}
