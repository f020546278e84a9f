//! The row of a member with no formula for all n: for each small n, how many choices of coefficients permute.

use itertools::Itertools;

use super::family::Candidate;
use super::row::{Row, checked};
use crate::discover::table::unless_stopped;
use crate::discover::topic::Topic;
use crate::field::PrimePower;
use crate::judge::{Failure, Options};
use crate::numeric::{self, Share};
use crate::report::{Member, Verdict};
use crate::term::VarId;

/// How many degrees are counted unless some are asked for.
const DEGREES: usize = 8;
/// A map that is not linear is evaluated at every element, so only in fields up to this order.
const MAX_ORDER: u64 = 256;
/// These stand in for a symbolic q.
const ORDERS: [u64; 2] = [2, 3];

pub fn row(candidate: &Candidate, options: &Options) -> Result<Row, Failure> {
    let Candidate { declarations, name, .. } = candidate;
    let by_determinant = format!("{declarations}\nshow det({name})");
    let (script, counts) = match count(&by_determinant, None, options) {
        Ok(counts) => (by_determinant, counts),
        Err(Failure::Input(_)) => {
            let program = checked(format!("{declarations}\nshow 0"), options)?;
            let budget = options.budget();
            let topic = Topic::new(&program, &program.statements[0], options, &budget);
            let x = topic.fresh_names(&["x", "y", "z"]).next().unwrap_or_default();
            let script = format!("{declarations}\nvar {x}\nshow {name}({x})");
            let counts = count(&script, Some(VarId(topic.variables().len())), options)?;
            (script, counts)
        }
        Err(disagreement) => return Err(disagreement),
    };
    let is_sampled = counts.iter().any(|count| count.share.is_sample);
    let (verdict, permutes) = match counts.iter().map(|count| count.text.as_str()).join("; ") {
        listed if listed.is_empty() => (Verdict::Undecided, "unknown".to_owned()),
        listed => (
            if is_sampled { Verdict::Tested } else { Verdict::Verified },
            format!("for each degree only: {listed}"),
        ),
    };
    let degrees = counts.iter().map(|count| count.n).collect();
    let member = Member {
        indices: candidate.indices.clone(),
        permutes,
        involution: None,
        inverse: None,
        definitions: vec![],
        verdict,
        script: script + "\n",
    };
    Ok(Row { member, degrees, notes: vec![] })
}

struct Count {
    n: usize,
    share: Share,
    text: String,
}

/// For the script's one statement, which shows a determinant, or the image of `argument`.
fn count(script: &str, argument: Option<VarId>, options: &Options) -> Result<Vec<Count>, Failure> {
    let (program, budget) = (checked(script.to_owned(), options)?, options.budget());
    let topic = Topic::new(&program, &program.statements[0], options, &budget);
    let (inquiry, fields) = (&topic.inquiry, topic.inquiry.claim.fields);
    let mut counts = Vec::new();
    for q in fields.q.map_or_else(|| ORDERS.into_iter().filter_map(PrimePower::new).collect(), |q| vec![q]) {
        let chosen = options.degrees.as_deref().filter(|_| fields.single.is_none());
        let admitted =
            chosen.unwrap_or(topic.degrees.all()).iter().filter(|&&n| inquiry.admits(Some(q), n) == Ok(true));
        let is_small = |n: usize| q.value().checked_pow(n as u32).is_some_and(|order| order <= MAX_ORDER);
        for &n in
            admitted.take(chosen.map_or(DEGREES, <[_]>::len)).filter(|&&n| argument.is_none() || is_small(n))
        {
            let share = inquiry
                .field(q, n)
                .and_then(|field| numeric::share(&inquiry.claim, argument, &field, options.seed, &budget));
            let Some(share) = unless_stopped(share)? else { break };
            let ground = if fields.q.is_none() {
                format!("{} = {}, ", fields.q_name, q.value())
            } else {
                String::new()
            };
            let label = if share.is_sample { " sampled" } else { "" };
            let text = format!(
                "{ground}{} = {n}: {} of {}{label}",
                fields.degree_name, share.permuting, share.total
            );
            counts.extend((share.total > 0).then_some(Count { n, share, text }));
        }
    }
    Ok(counts)
}
