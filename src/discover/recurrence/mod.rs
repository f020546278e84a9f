//! Reads a recurrence from an element's minimal automaton, where no closed form fits.
//!
//! Each state is a sequence: its term j is the weight of the words of length j that lead there. States that only pass
//! weight on are substituted away, which trades them for longer lags.

mod machine;
mod system;
mod write;

use super::answer::Written;
use super::table::{Indexing, Table};
use super::topic::Topic;
use crate::automata::Scalars;
use crate::proof::{self, Free};
use crate::syntax::Name;
use crate::term::{IntKind, Number};
use machine::SparseAutomaton;
use system::System;
use write::Lettering;

/// A larger recurrence would tell a reader nothing.
const MAX_STATES: usize = 48;
/// Nor would a larger one than this be better than a short conjecture.
const MAX_TRIED_STATES: usize = 12;
const MAX_LETTERS: usize = 64;

/// A formula for the table's element, and the name that it gives to a position.
pub fn read(topic: &Topic, table: &Table) -> Option<(Written, Name)> {
    let claim = &table.claim;
    let position = topic.fresh_names(&["i"]).next()?;
    let shift = |first: &IntKind| if let IntKind::Literal(Number::Small(first)) = first { *first } else { 0 };
    let own = claim.binders.iter().map(|binder| {
        (
            binder.name.clone(),
            binder.range.as_ref().map_or(Free::Set, |range| Free::Index(shift(&range.first.kind))),
        )
    });
    let free: Vec<_> = own
        .chain((table.indexing == Indexing::Positions).then(|| (position.clone(), Free::Index(0))))
        .collect();
    let kinds: Vec<Free> = free.iter().map(|name| name.1).collect();
    let (series, tracks) = proof::automaton(claim, &table.element, &kinds, topic.inquiry.budget)?;
    if series.states() > if topic.is_trial { MAX_TRIED_STATES } else { MAX_STATES }
        || series.letters().len() > MAX_LETTERS
    {
        return None;
    }
    let characteristic = topic.characteristic();
    let machine =
        SparseAutomaton::new(&series, characteristic.0.map_or(Scalars::Rationals, Scalars::Residues))
            .sparse();
    let names = Lettering {
        free: free
            .into_iter()
            .zip(tracks)
            .filter(|(_, track)| series.reads().has(*track))
            .map(|((name, kind), track)| (name, kind, track))
            .collect(),
        variables: topic.variables(),
        degree: claim.fields.degree_name.clone(),
        step: topic.fresh_names(&["j", "k"]).next()?,
        state: topic.fresh_names(&["s", "t"]).next()?,
    };
    Some((System::new(&machine, characteristic)?.written(&names)?, position))
}
