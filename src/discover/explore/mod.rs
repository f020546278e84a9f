//! `explore`: one row for each member of a family. Each member is a script of its own, with its own limits.

mod counts;
mod family;
mod row;

use itertools::Itertools;

use crate::check::{Program, Statement};
use crate::judge::{Failure, Options, parallel};
use crate::limits::Limit;
use crate::report::{Member, Outcome, Shard, Verdict};

pub fn explore(program: &Program, statement: &Statement, options: &Options) -> Result<Outcome, Failure> {
    let family = family::members(program, statement, options)?;
    let (part, parts) = options.shard.unwrap_or((1, 1));
    let own = (part - 1..family.len()).step_by(parts).collect_vec();
    options.progress.expect(own.len());
    let work = |at: usize| {
        let row = (!options.interrupt.is_raised()).then(|| row::row(&family[at], options));
        options.progress.advance();
        // A row that was under way may have been cut short, and would then say less than a whole run does.
        row.filter(|_| !options.interrupt.is_raised())
    };
    let rows = {
        let _busy = parallel::Busy::enter();
        parallel::until(&own, work, |row| matches!(row, Some(Err(_))))
    };
    options.progress.forget(rows.len(), own.len());

    let mut outcome = Outcome::new(program, statement, Verdict::Undecided);
    for (at, row) in rows {
        let Some(row) = row.transpose().map_err(|failure| family[at].blamed(failure, statement))? else {
            continue;
        };
        outcome.members.push(row.member);
        outcome.degrees.extend(row.degrees);
        let is_shared = |note: &String| note.starts_with("only where");
        outcome.notes.extend(
            row.notes.into_iter().map(|note| if is_shared(&note) { note } else { family[at].labelled(note) }),
        );
    }
    outcome.degrees = outcome.degrees.into_iter().sorted().dedup().collect();
    outcome.notes = outcome.notes.into_iter().sorted().dedup().collect();
    let unfinished = own.len() - outcome.members.len();
    outcome.shard =
        options.shard.map(|(part, parts)| Shard { part, parts, members: family.len(), unfinished });
    conclude(&mut outcome, family.len(), unfinished);
    outcome.ok = outcome.verdict.is_at_least(options.require);
    if unfinished > 0 {
        outcome.notes.push(Limit::Interrupted.to_string());
    }
    Ok(outcome)
}

/// Sets the verdict and the summary from the rows. The family has `size` members, of which `unfinished` lack a row.
pub fn conclude(outcome: &mut Outcome, size: usize, unfinished: usize) {
    let count = |is: &dyn Fn(&Member) -> bool| outcome.members.iter().filter(|member| is(member)).count();
    let verdicts =
        [Verdict::Undecided, Verdict::Vacuous, Verdict::Tested, Verdict::Verified, Verdict::Proved];
    let counts = verdicts.map(|verdict| (count(&|member| member.verdict == verdict), verdict));
    let present = counts.into_iter().filter(|(count, _)| *count > 0).collect_vec();
    let tally = present.iter().rev().map(|(count, verdict)| format!("{count} {verdict}"));
    let mut tally = tally.chain((unfinished > 0).then(|| format!("{unfinished} unfinished"))).join(", ");
    if tally.is_empty() {
        tally = "no rows".to_owned();
    }
    let whole = format!("{size} member{}", if size == 1 { "" } else { "s" });
    let scope = outcome
        .shard
        .map_or(whole.clone(), |shard| format!("part {}/{} of {whole}", shard.part, shard.parts));
    outcome.summary =
        vec![format!("{scope}: {tally}; {} with an inverse", count(&|member| member.inverse.is_some()))];
    outcome.verdict = match present.first() {
        _ if size == 0 => Verdict::Vacuous,
        _ if unfinished > 0 => Verdict::Undecided,
        weakest => weakest.map_or(Verdict::Proved, |(_, verdict)| *verdict),
    };
}
