//! Decides a claim at one degree: by exact expansion, or else by visiting every point of a small field.

use super::Failure;
use super::inquiry::Inquiry;
use super::instances::Instances;
use crate::exact::{self, Comparison};
use crate::limits::{Budget, Limit};
use crate::numeric::{self, Plan};
use crate::report::Witness;
use crate::term::{Instance, Stop};

/// The most readings of a claim, over all points and instances, that stand in for an expansion.
const MAX_READINGS: u64 = 1 << 18;
/// A second opinion takes no more instances and terms than these.
const CHECKED_INSTANCES: usize = 256;
const CHECKED_TERMS: usize = 20_000;

#[derive(Debug)]
pub enum Settled {
    /// At every point and instance. `inhabited` says whether there is one, if that is known.
    Holds {
        inhabited: Option<bool>,
    },
    Fails(Box<Witness>),
    /// The sides surely differ, but no point shows it. The text says so.
    Differs(String),
    /// The text says why it was not decided.
    Open(String),
    /// The same, for a cause that a larger degree would meet too.
    Stopped(String),
}

impl Inquiry<'_> {
    pub fn settle(&self, n: usize) -> Result<Settled, Failure> {
        let instances = match self.instances(self.claim.fields.q, n, self.budget.limits.range) {
            Ok(instances) => instances,
            Err(stop) => return self.reason("exact", n, stop).map(Settled::Stopped),
        };
        let settled = self.expand(n, &instances, self.budget)?;
        let is_open = matches!(settled, Settled::Open(_) | Settled::Stopped(_) | Settled::Differs(_));
        if is_open && !instances.is_sample {
            match (self.enumerate(n, &instances.list), &settled) {
                (Ok(Some(Settled::Holds { .. })), Settled::Differs(_)) => {
                    let how =
                        format!("at {} the sides expand differently, but agree at every point", self.at(n));
                    return Err(Failure::Disagreement(how));
                }
                (Ok(Some(enumerated)), _) => return Ok(enumerated),
                (Ok(None), _) => {}
                (Err(stop), _) => _ = self.reason("numeric", n, stop)?,
            }
        }
        Ok(settled)
    }

    /// A cheap expansion, to hold against what another engine found.
    pub fn second_opinion(&self, n: usize) -> Result<Settled, Failure> {
        let mut budget = self.budget.clone();
        budget.limits.terms = budget.limits.terms.min(CHECKED_TERMS);
        match self.instances(self.claim.fields.q, n, CHECKED_INSTANCES) {
            Ok(instances) => self.expand(n, &instances, &budget),
            Err(stop) => self.reason("exact", n, stop).map(Settled::Stopped),
        }
    }

    fn expand(&self, n: usize, instances: &Instances, budget: &Budget) -> Result<Settled, Failure> {
        match exact::compare(&self.claim, n, &instances.list, budget) {
            Ok(Comparison::Equal { .. }) if instances.is_sample => {
                let has_sets = self.claim.binders.iter().any(|binder| binder.range.is_none());
                let cause = match has_sets {
                    true => "there are more than 4096 choices of subsets".to_owned(),
                    false => Limit::NestedRanges(budget.limits.range).to_string(),
                };
                Ok(Settled::Open(format!("the choices were sampled from {} on: {cause}", self.at(n))))
            }
            Ok(Comparison::Equal { inhabited }) => {
                // A point may belong to a q that the conditions leave out.
                Ok(Settled::Holds { inhabited: inhabited.filter(|&is| !is || !instances.is_loose) })
            }
            Ok(Comparison::Differs { instance, link, certain }) => {
                self.follow_up("exact", n, &instances.list[instance], link, certain && !instances.is_loose)
            }
            Err(stop) => self.reason("exact", n, stop).map(Settled::Stopped),
        }
    }

    /// Turns a difference that `engine` saw into a witness, if one can be found.
    pub fn follow_up(
        &self,
        engine: &str,
        n: usize,
        instance: &Instance,
        link: usize,
        certain: bool,
    ) -> Result<Settled, Failure> {
        let search = match self.hunt(n, instance, certain) {
            Ok(Some(witness)) => return Ok(Settled::Fails(Box::new(witness))),
            Ok(None) => "no counterexample was found".to_owned(),
            Err(stop) => self.reason("numeric", n, stop)?,
        };
        let at = self.at(n);
        Ok(match certain {
            true => {
                Settled::Differs(format!("the {engine} engine finds link {link} false at {at}, but {search}"))
            }
            false => Settled::Open(format!(
                "the {engine} engine could not derive link {link} from the conditions and hypotheses at {at}; {search}"
            )),
        })
    }

    fn enumerate(&self, n: usize, instances: &[Instance]) -> Result<Option<Settled>, Stop> {
        let Some(q) = self.claim.fields.q else { return Ok(None) };
        let points = numeric::point_count(&self.claim, &*self.field(q, n)?);
        let readings = points.and_then(|points| points.checked_mul(instances.len() as u64));
        if points != Some(1) && readings.is_none_or(|readings| readings > MAX_READINGS) {
            return Ok(None);
        }
        let found = self.search(q, n, instances, Plan::Everything)?;
        Ok(Some(match found.witness {
            Some(witness) => Settled::Fails(Box::new(witness)),
            None => Settled::Holds { inhabited: Some(found.points > 0) },
        }))
    }
}
