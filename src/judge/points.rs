//! The numeric engine's part: samples at one degree, and the search for a witness.

use std::sync::Arc;

use itertools::Itertools;

use super::inquiry::Inquiry;
use crate::field::{Field, PrimePower};
use crate::numeric::{self, Counterexample, Plan};
use crate::report::Witness;
use crate::term::{Instance, Stop};

/// More instances than this are sampled.
const MAX_INSTANCES: usize = 5_000;
/// For a symbolic q: several characteristics and a proper prime power come first.
const FIRST_ORDERS: [u64; 5] = [2, 3, 4, 5, 101];
/// These come last. No small integer coefficient is zero in them.
const LARGE_ORDERS: [u64; 3] = [65_537, (1 << 31) - 1, (1 << 61) - 1];
/// A condition on q may admit none of those; then this many are tried.
const LAST_ORDER: u64 = 2_000;
/// A witness is sought in this many ground fields by sampling, and in the first few by every means.
const SAMPLED_ORDERS: usize = 32;
const HUNTED_ORDERS: usize = 8;

#[derive(Debug, Default)]
pub struct Sampled {
    /// The points at which the statement was read.
    pub points: u64,
    pub witness: Option<Witness>,
}

impl Inquiry<'_> {
    pub fn field(&self, q: PrimePower, n: usize) -> Result<Arc<Field>, Stop> {
        match &self.claim.fields.single {
            Some(field) => Ok(Arc::clone(field)),
            None => Ok(Field::within(q, n, self.budget)?),
        }
    }

    /// The first `count` of `orders` that are admitted prime powers; or the statement's own q.
    fn ground_fields(
        &self,
        orders: impl IntoIterator<Item = u64>,
        n: usize,
        count: usize,
    ) -> Result<Vec<PrimePower>, Stop> {
        if let Some(q) = self.claim.fields.q {
            return Ok(vec![q]);
        }
        let powers = orders.into_iter().unique().filter_map(PrimePower::new);
        let admitted = powers.filter_map(|q| self.admits(Some(q), n).map(|yes| yes.then_some(q)).transpose());
        admitted.take(count).collect()
    }

    /// Large fields are slow to set up, so large degrees get fewer.
    pub fn sampled_ground_fields(&self, n: usize) -> Result<Vec<PrimePower>, Stop> {
        let count = match n {
            0..=32 => FIRST_ORDERS.len(),
            33..=128 => 3,
            _ => 2,
        };
        self.ground_fields(FIRST_ORDERS.into_iter().chain(2..LAST_ORDER).chain(LARGE_ORDERS), n, count)
    }

    pub fn sample(&self, n: usize, count: usize) -> Result<Sampled, Stop> {
        let mut sampled = Sampled::default();
        for q in self.sampled_ground_fields(n)? {
            let instances = self.instances(Some(q), n, MAX_INSTANCES)?.list;
            let found = self.search(q, n, &instances, Plan::Sample { count, seed: self.options.seed })?;
            sampled = Sampled { points: sampled.points + found.points, witness: found.witness };
            if sampled.witness.is_some() {
                break;
            }
        }
        Ok(sampled)
    }

    /// Looks for a counterexample at an instance where another engine saw a difference.
    pub fn hunt(&self, n: usize, instance: &Instance, certain: bool) -> Result<Option<Witness>, Stop> {
        let seed = self.options.seed;
        let small =
            self.ground_fields(2..LAST_ORDER, n, if certain { SAMPLED_ORDERS } else { HUNTED_ORDERS })?;
        let large = self.ground_fields(LARGE_ORDERS, n, LARGE_ORDERS.len())?;
        let sampled = small.iter().chain(&large).filter(|_| self.claim.fields.q.is_none());
        let attempts = sampled.map(|&q| (q, Plan::Sample { count: 16, seed }));
        // Where the difference may be no real one, every search is likely to run to its end.
        let hunts =
            small.iter().take(if certain { HUNTED_ORDERS } else { 1 }).map(|&q| (q, Plan::Hunt { seed }));
        let mut stopped = None;
        for (q, plan) in attempts.chain(hunts) {
            if !self.is_instance(q, n, instance)? {
                continue;
            }
            match self.search(q, n, std::slice::from_ref(instance), plan) {
                Ok(Sampled { witness: None, .. }) => {}
                Ok(found) => return Ok(found.witness),
                // Another q may be within the limit.
                Err(stop @ Stop::Limit(_)) if self.budget.check().is_ok() => stopped = Some(stop),
                Err(stop) => return Err(stop),
            }
        }
        stopped.map_or(Ok(None), Err)
    }

    pub fn search(
        &self,
        q: PrimePower,
        n: usize,
        instances: &[Instance],
        plan: Plan,
    ) -> Result<Sampled, Stop> {
        if instances.is_empty() {
            return Ok(Sampled::default());
        }
        let field = self.field(q, n)?;
        let findings = numeric::search(&self.claim, &field, instances, plan, self.budget)?;
        let witness =
            findings.counterexample.map(|found| self.witness(&field, &instances[found.instance], found));
        Ok(Sampled { points: findings.points, witness })
    }

    pub fn witness(&self, field: &Field, instance: &Instance, found: Counterexample) -> Witness {
        let root = &self.claim.fields.root_name;
        let values = found.values.iter();
        Witness {
            q: field.q().value(),
            n: field.n(),
            link: found.link,
            indices: self.indices(instance),
            modulus: field.format_modulus(root),
            values: values
                .map(|(id, value)| (self.claim.variable(*id).name.to_string(), field.format(value, root)))
                .collect(),
            left: field.format(&found.left, root),
            right: found.right.map_or_else(|| "1/0".to_owned(), |right| field.format(&right, root)),
        }
    }
}
