//! From the proof engine's answer, and the degrees that it leaves out, to an answer for all n.

use itertools::Itertools;

use super::Failure;
use super::inquiry::Inquiry;
use super::settle::Settled;
use crate::proof::{self, Cause, Obstacle, Proof};
use crate::report::Witness;

/// A claim about no more degrees than this is proved by doing each.
const MAX_SEPARATE_DEGREES: usize = 64;

pub enum ForAll {
    /// At every admitted degree, though perhaps at no point. The text says what that rests on.
    Holds { basis: String, details: Vec<String> },
    /// At the least degree that could be shown to fail.
    Fails(Box<Witness>),
    /// Surely false, but with no witness.
    Differs(String),
    /// What stood in the way.
    Open(String),
}

impl Inquiry<'_> {
    pub fn for_all_degrees(&self) -> Result<ForAll, Failure> {
        let answer = match proof::prove(&self.claim, self.budget) {
            Ok(proof) => self.complete(&proof)?,
            Err(obstacle) => self.obstructed(&obstacle)?,
        };
        let ForAll::Open(obstacle) = answer else { return Ok(answer) };
        let Some(degrees) = self.few_degrees()? else { return Ok(ForAll::Open(obstacle)) };
        Ok(self.settle_each(&degrees)?.unwrap_or_else(|| {
            let basis = format!("proved by doing each admitted degree: {}", self.listed(&degrees));
            ForAll::Holds { basis, details: Vec::new() }
        }))
    }

    /// All admitted degrees, if they are shown to be few.
    pub fn few_degrees(&self) -> Result<Option<Vec<usize>>, Failure> {
        let last =
            proof::last_degree(&self.claim, self.budget).filter(|&last| last <= self.budget.limits.degree);
        let Some(last) = last else { return Ok(None) };
        let degrees = self.degrees_among(1..=last, usize::MAX)?.chosen;
        Ok((degrees.len() <= MAX_SEPARATE_DEGREES).then_some(degrees))
    }

    /// `None` if the claim holds at each.
    fn settle_each(&self, degrees: &[usize]) -> Result<Option<ForAll>, Failure> {
        for &n in degrees {
            if let Some(answer) = unless_it_holds(self.settle(n)?) {
                return Ok(Some(answer));
            }
        }
        Ok(None)
    }

    fn complete(&self, proof: &Proof) -> Result<ForAll, Failure> {
        if proof.least_degree > self.budget.limits.degree {
            return Ok(ForAll::Open(format!("the automata start only at {}", self.at(proof.least_degree))));
        }
        let small = self.degrees_among(1..proof.least_degree, usize::MAX)?.chosen;
        let gap = match self.settle_each(&small)? {
            Some(ForAll::Open(why)) => Some(why),
            Some(answer) => return Ok(answer),
            None => None,
        };
        if let Some(failure) = &proof.failure {
            let found =
                self.follow_up("proof", failure.n, &failure.instance, failure.link, failure.certain)?;
            if let Some(answer) = unless_it_holds(found) {
                return Ok(answer);
            }
        }
        Ok(match gap {
            Some(why) => ForAll::Open(format!(
                "the automata prove it from {} on, but {why}",
                self.at(proof.least_degree)
            )),
            None => ForAll::Holds { basis: self.basis(proof, &small), details: self.sizes(proof) },
        })
    }

    fn obstructed(&self, obstacle: &Obstacle) -> Result<ForAll, Failure> {
        // Evaluation either meets the mistake, and names it, or shows that the engine was too wary.
        if let Cause::Senseless(n) = obstacle.cause {
            match self.sample(n, 1) {
                Ok(sampled) => {
                    if let Some(witness) = sampled.witness {
                        return Ok(ForAll::Fails(Box::new(witness)));
                    }
                }
                Err(stop) => _ = self.reason("numeric", n, stop)?,
            }
        }
        let place = obstacle.span.map_or(String::new(), |span| format!(": {}", self.quote(span)));
        Ok(ForAll::Open(format!("{}{place}", obstacle.cause)))
    }

    fn basis(&self, proof: &Proof, small: &[usize]) -> String {
        let states = proof.largest_states.max(1);
        let mut parts = vec![format!(
            "proved by automata of at most {states} state{}",
            if states == 1 { "" } else { "s" }
        )];
        if !proof.hypotheses.is_empty() {
            let mut used = proof.hypotheses.iter().map(|&span| self.program.source.excerpt(span));
            parts.push(format!("uses {}", used.join(", ")));
        }
        if !small.is_empty() {
            parts.push(format!("{} settled apart", self.listed(small)));
        }
        parts.join("; ")
    }

    fn sizes(&self, proof: &Proof) -> Vec<String> {
        let sizes =
            proof.sizes.iter().map(|&(span, states)| format!("{states:>5} states: {}", self.quote(span)));
        let heading = format!(
            "automata from {} on; the larger side has {} states",
            self.at(proof.least_degree),
            proof.side_states
        );
        std::iter::once(heading).chain(sizes).collect()
    }

    fn listed(&self, degrees: &[usize]) -> String {
        format!("{} = {}", self.claim.fields.degree_name, crate::report::runs(degrees))
    }
}

fn unless_it_holds(settled: Settled) -> Option<ForAll> {
    match settled {
        Settled::Holds { .. } => None,
        Settled::Fails(witness) => Some(ForAll::Fails(witness)),
        Settled::Differs(how) => Some(ForAll::Differs(how)),
        Settled::Open(why) | Settled::Stopped(why) => Some(ForAll::Open(why)),
    }
}
