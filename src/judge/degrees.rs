//! Which degrees a statement is expanded and sampled at.

use super::Failure;
use super::inquiry::Inquiry;
use crate::limits::Limit;
use crate::term::Stop;

/// By default every admitted degree up to this one is chosen, and more until there are [`DEFAULT_COUNT`].
const DEFAULT_LAST: usize = 15;
const DEFAULT_COUNT: usize = 5;
/// The search for degrees with an instance looks at no more choices of indices than this.
const MAX_VISITED: usize = 4_000_000;

#[derive(Debug, Default)]
pub struct Degrees {
    /// Admitted, and not known to be without an instance.
    pub chosen: Vec<usize>,
    /// Why the search for them ended early.
    pub cut_short: Option<String>,
}

impl Inquiry<'_> {
    pub fn choose_degrees(&self) -> Result<Degrees, Failure> {
        match (&self.claim.fields.single, &self.options.degrees) {
            (Some(field), _) => self.degrees_among([field.n()], usize::MAX),
            (None, Some(degrees)) => self.degrees_among(degrees.iter().copied(), usize::MAX),
            (None, None) => self.default_degrees(),
        }
    }

    pub fn default_degrees(&self) -> Result<Degrees, Failure> {
        let mut degrees = self.degrees_among(1..=self.budget.limits.degree, DEFAULT_COUNT)?;
        let is_bounded = || {
            crate::proof::last_degree(&self.claim, self.budget)
                .is_some_and(|last| last <= self.budget.limits.degree)
        };
        let none_admitted =
            || (1..=self.budget.limits.degree).all(|n| self.admits(self.claim.fields.q, n) == Ok(false));
        if degrees.chosen.is_empty() && degrees.cut_short.is_none() && none_admitted() && !is_bounded() {
            let limit = Limit::Degree(self.budget.limits.degree);
            degrees.cut_short = Some(format!("no admitted degree was found: {limit}"));
        }
        Ok(degrees)
    }

    /// Past [`DEFAULT_LAST`], stops once it has `enough`.
    pub fn degrees_among(
        &self,
        candidates: impl IntoIterator<Item = usize>,
        enough: usize,
    ) -> Result<Degrees, Failure> {
        let (mut degrees, mut visited) = (Degrees::default(), 0);
        for n in candidates {
            if n > DEFAULT_LAST
                && (degrees.chosen.len() >= enough || visited > MAX_VISITED && enough < usize::MAX)
            {
                break;
            }
            match self.instances(self.claim.fields.q, n, 1) {
                Ok(instances) => {
                    visited += instances.visited;
                    if instances.is_sample || !instances.list.is_empty() {
                        degrees.chosen.push(n);
                    }
                }
                Err(Stop::Fault(fault)) => return Err(Failure::Input(fault.into())),
                // An engine will meet the same stop, and report it.
                Err(Stop::Limit(_) | Stop::Unsupported(..)) => degrees.chosen.push(n),
            }
        }
        Ok(degrees)
    }
}
