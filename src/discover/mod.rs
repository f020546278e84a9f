//! Discovery: `find` and `explore`.
//!
//! Formulas are solved for, guessed from exact expansions or read from an automaton, and written as whole scripts. A script is
//! then parsed and judged like any other, so a mistake here can lose a formula but cannot prove a wrong one.

mod about_map;
mod answer;
mod classes;
mod coverage;
mod criterion;
mod explore;
mod find;
mod fit;
mod inverse;
mod judged;
mod quotient;
mod recurrence;
mod script;
mod search;
mod structure;
mod table;
mod theorem;
mod topic;
mod write;

use crate::check::{Program, Statement};
use crate::judge::{self, Failure, Options};
use crate::report::Finding;
use crate::syntax::Verb;
use topic::Topic;

/// What can be shown of a statement of any kind.
pub fn statement(program: &Program, statement: &Statement, options: &Options) -> Result<Finding, Failure> {
    match statement.kind {
        Verb::Find => find::find(&Topic::new(program, statement, options, &options.budget())),
        Verb::Explore => explore::explore(program, statement, options),
        _ => judge::statement(program, statement, options),
    }
}
