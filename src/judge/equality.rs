//! The verdict on a chain of equalities: sample it, try for all n, then expand it at each chosen degree.

use std::collections::BTreeSet;

use super::degrees::Degrees;
use super::inquiry::Inquiry;
use super::proving::ForAll;
use super::settle::Settled;
use super::{Failure, parallel};
use crate::report::{Outcome, Verdict, Witness};

/// What the engines have shown so far.
#[derive(Default)]
struct Evidence {
    /// The degrees at which the claim held at one point or more.
    sampled: BTreeSet<usize>,
    /// The degrees that an engine went through to the end, whatever it met there.
    examined: BTreeSet<usize>,
    /// The degrees at which it holds at every point.
    settled: BTreeSet<usize>,
    /// Whether it is known to be about some point of a settled degree.
    is_inhabited: bool,
    /// What a proof for all degrees rests on.
    proof: Option<String>,
    witness: Option<Witness>,
    /// That the claim is false, where no witness shows it.
    difference: Option<String>,
    /// Why sampling, expansion and proof each went no further.
    sampling_stop: Option<String>,
    expansion_stop: Option<String>,
    obstacle: Option<String>,
    details: Vec<String>,
}

impl Inquiry<'_> {
    pub fn judge_equality(&self, degrees: &Degrees, outcome: &mut Outcome) -> Result<(), Failure> {
        let (engines, chosen) = (self.options.engines, degrees.chosen.as_slice());
        let mut evidence = Evidence::default();
        if engines.numeric {
            self.sample_each(chosen, self.options.samples, &mut evidence)?;
        }
        if let Some(last) = evidence.witness.as_ref().map(|witness| witness.n) {
            if engines.exact {
                self.cross_check(&chosen[..chosen.partition_point(|&n| n <= last)], &mut evidence)?;
            }
        } else if self.claim.fields.single.is_some() {
            if engines.exact || engines.proof {
                self.expand_each(chosen, &mut evidence)?;
            }
            if engines.proof && evidence.witness.is_none() && evidence.expansion_stop.is_some() {
                self.try_proof(&mut evidence)?;
            }
        } else {
            if engines.proof {
                self.try_proof(&mut evidence)?;
            }
            match (engines.exact && evidence.witness.is_none(), &evidence.proof) {
                (true, Some(_)) => self.cross_check(chosen, &mut evidence)?,
                (true, None) => self.expand_each(chosen, &mut evidence)?,
                (false, _) => {}
            }
        }
        let verdict = self.conclude(degrees, &mut evidence, &mut outcome.notes)?;
        let shown = chosen.iter().filter(|n| evidence.sampled.contains(n) || evidence.settled.contains(n));
        let failing = evidence.witness.as_ref().map(|witness| witness.n).filter(|n| chosen.contains(n));
        outcome.degrees = BTreeSet::from_iter(shown.copied().chain(failing)).into_iter().collect();
        (outcome.verdict, outcome.witness, outcome.details) = (verdict, evidence.witness, evidence.details);
        Ok(())
    }

    fn sample_each(&self, degrees: &[usize], count: usize, evidence: &mut Evidence) -> Result<(), Failure> {
        let ends = |result: &Result<super::points::Sampled, _>| {
            !result.as_ref().is_ok_and(|found| found.witness.is_none())
        };
        for (n, result) in parallel::until(degrees, |n| self.sample(n, count), ends) {
            match result {
                Ok(sampled) => {
                    evidence.examined.insert(n);
                    evidence.sampled.extend((sampled.points > 0).then_some(n));
                    evidence.details.push(format!("{}: {} points sampled", self.at(n), sampled.points));
                    evidence.witness = sampled.witness;
                }
                Err(stop) => evidence.sampling_stop = Some(self.reason("numeric", n, stop)?),
            }
        }
        Ok(())
    }

    fn try_proof(&self, evidence: &mut Evidence) -> Result<(), Failure> {
        match self.for_all_degrees()? {
            ForAll::Holds { basis, details } => {
                if let Some(difference) = &evidence.difference {
                    return Err(Failure::Disagreement(format!("the claim was proved, yet {difference}")));
                }
                evidence.proof = Some(basis);
                evidence.details.extend(details);
            }
            ForAll::Fails(witness) => evidence.witness = Some(*witness),
            ForAll::Differs(how) => evidence.difference = Some(how),
            ForAll::Open(why) => evidence.obstacle = Some(why),
        }
        Ok(())
    }

    fn expand_each(&self, degrees: &[usize], evidence: &mut Evidence) -> Result<(), Failure> {
        for (n, settled) in parallel::until(degrees, |n| self.settle(n), ends_expansion) {
            match settled? {
                Settled::Holds { inhabited } => {
                    evidence.examined.insert(n);
                    self.record_settled(n, inhabited, evidence)?;
                }
                Settled::Fails(witness) => evidence.witness = Some(*witness),
                Settled::Differs(how) => _ = evidence.difference.get_or_insert(how),
                Settled::Open(why) | Settled::Stopped(why) => _ = evidence.expansion_stop.get_or_insert(why),
            }
        }
        Ok(())
    }

    /// Holds expansions against a proof or a witness. They may also find a witness at a smaller degree.
    fn cross_check(&self, degrees: &[usize], evidence: &mut Evidence) -> Result<(), Failure> {
        for (n, settled) in parallel::until(degrees, |n| self.second_opinion(n), ends_expansion) {
            let failing = evidence.witness.as_ref().map(|witness| (witness.n, witness.link));
            let disagreement = |how: &str| Err(Failure::Disagreement(format!("at {} {how}", self.at(n))));
            match settled? {
                Settled::Holds { .. } if failing.is_some_and(|(failing, _)| failing == n) => {
                    return disagreement("the sides expand alike, but differ at a point");
                }
                Settled::Holds { inhabited } => self.record_settled(n, inhabited, evidence)?,
                Settled::Fails(_) | Settled::Differs(_) if evidence.proof.is_some() => {
                    return disagreement("the sides expand differently, but the claim was proved");
                }
                Settled::Fails(witness) if Some((n, witness.link)) < failing => {
                    evidence.witness = Some(*witness)
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn record_settled(
        &self,
        n: usize,
        inhabited: Option<bool>,
        evidence: &mut Evidence,
    ) -> Result<(), Failure> {
        if inhabited == Some(false) && evidence.sampled.contains(&n) {
            let how =
                format!("at {} the hypotheses expand to a contradiction, but hold at a point", self.at(n));
            return Err(Failure::Disagreement(how));
        }
        evidence.settled.insert(n);
        evidence.is_inhabited |= inhabited == Some(true);
        evidence.details.push(format!("{}: holds at every point", self.at(n)));
        Ok(())
    }

    /// Whether the claim is about some point of `degrees`. Samples them one by one if that is not yet known.
    fn meets_a_point(&self, degrees: &[usize], evidence: &mut Evidence) -> Result<bool, Failure> {
        let mut met = evidence.is_inhabited || !evidence.sampled.is_empty();
        for &n in degrees {
            if met || evidence.sampling_stop.is_some() {
                break;
            }
            match self.sample(n, 1) {
                Ok(sampled) if sampled.witness.is_some() => {
                    return Err(Failure::Disagreement(format!(
                        "the claim was shown, but fails at a point at {}",
                        self.at(n)
                    )));
                }
                Ok(sampled) => met = sampled.points > 0,
                Err(stop) => evidence.sampling_stop = Some(self.reason("numeric", n, stop)?),
            }
        }
        Ok(met)
    }

    fn conclude(
        &self,
        degrees: &Degrees,
        evidence: &mut Evidence,
        notes: &mut Vec<String>,
    ) -> Result<Verdict, Failure> {
        if evidence.witness.is_some() {
            return Ok(Verdict::Refuted);
        }
        if let Some(difference) = evidence.difference.take() {
            notes.push(difference);
            return Ok(Verdict::Undecided);
        }
        let chosen = degrees.chosen.as_slice();
        let is_verified = chosen.iter().all(|n| evidence.settled.contains(n));
        if let Some(basis) = evidence.proof.take() {
            let first = if self.claim.fields.single.is_some() {
                chosen.to_vec()
            } else {
                self.default_degrees()?.chosen
            };
            if self.meets_a_point(&first, evidence)? {
                notes.push(basis);
                return Ok(Verdict::Proved);
            }
        } else if is_verified {
            if self.meets_a_point(chosen, evidence)? {
                if self.claim.fields.single.is_some() || self.few_degrees()?.is_some_and(|all| all == chosen)
                {
                    return Ok(Verdict::Proved);
                }
                notes.extend(evidence.obstacle.take().map(|why| format!("not proved: {why}")));
                return Ok(Verdict::Verified);
            }
        } else {
            return Ok(self.short_of_verified(chosen, evidence, notes));
        }
        if let Some(why) = evidence.sampling_stop.take().or(degrees.cut_short.clone()) {
            notes.push(why);
            return Ok(Verdict::Undecided);
        }
        notes.push(self.why_vacuous(chosen));
        Ok(Verdict::Vacuous)
    }

    fn short_of_verified(
        &self,
        chosen: &[usize],
        evidence: &mut Evidence,
        notes: &mut Vec<String>,
    ) -> Verdict {
        let engines = self.options.engines;
        let is_complete = chosen.iter().all(|n| evidence.examined.contains(n));
        let verdict = match (evidence.sampled.is_empty(), is_complete) {
            (true, true) => Verdict::Vacuous,
            (false, true) => Verdict::Tested,
            // The user asked for no degree in particular, and the report lists those that were reached.
            (false, false) if self.options.degrees.is_none() => Verdict::Tested,
            (_, false) => Verdict::Undecided,
        };
        if verdict == Verdict::Vacuous {
            notes.push(self.why_vacuous(chosen));
        }
        notes.extend(evidence.sampling_stop.take());
        let expansion_stop = evidence.expansion_stop.take();
        let obstacle = evidence.obstacle.take().filter(|why| Some(why) != expansion_stop.as_ref());
        let off = (!engines.exact && engines.numeric).then(|| "the exact engine is off".to_owned());
        notes.extend(expansion_stop.or(off).map(|why| format!("not verified: {why}")));
        notes.extend(obstacle.map(|why| format!("not proved: {why}")));
        verdict
    }

    pub fn why_vacuous(&self, chosen: &[usize]) -> String {
        match (chosen, &self.options.degrees) {
            ([], Some(_)) if self.claim.fields.single.is_none() => "no degree of --n meets the conditions",
            ([], _) => "no degree and choice of indices was found that meets the conditions",
            _ => "no point was found at which the hypotheses hold and no denominator is zero",
        }
        .to_owned()
    }
}

fn ends_expansion(settled: &Result<Settled, Failure>) -> bool {
    matches!(settled, Err(_) | Ok(Settled::Fails(_) | Settled::Stopped(_)))
}
