//! Which degrees a statement is expanded and sampled at.

use itertools::Itertools;

use super::failure::Failure;
use super::inquiry::Inquiry;
use super::options::Patience;
use crate::limits::Limit;
use crate::proof;
use crate::syntax::Error;
use crate::term::{Claim, Stop};

/// By default every admitted degree up to this one is chosen, and more until there are [`DEFAULT_COUNT`].
pub const DEFAULT_LAST: usize = 15;
const DEFAULT_COUNT: usize = 5;
/// A trial and a brief judgement take only so many of them.
const TRIAL_COUNT: usize = 6;
const BRIEF_COUNT: usize = 8;
/// The search for degrees with an instance looks at no more choices of indices than this.
const MAX_VISITED: usize = 4_000_000;
/// A claim about no more degrees than this is proved by doing each.
const MAX_SEPARATE_DEGREES: usize = 64;

#[derive(Debug, Default)]
pub struct Degrees {
    /// Admitted, and not known to be without an instance.
    pub chosen: Vec<usize>,
    /// The last degree that was looked at.
    pub last_tried: usize,
}

impl Inquiry<'_> {
    pub fn choose_degrees(&self) -> Result<Degrees, Failure> {
        if self.options.patience != Patience::AsAsked && self.options.degrees.is_none() {
            let Degrees { mut chosen, last_tried } = self.default_degrees()?;
            let count = if self.options.patience == Patience::Trial { TRIAL_COUNT } else { BRIEF_COUNT };
            let last_tried = chosen.get(count).map_or(last_tried, |next| next - 1);
            chosen.truncate(count);
            return Ok(Degrees { chosen, last_tried });
        }
        match (&self.claim.fields.single, &self.options.degrees) {
            (None, Some(degrees)) => self.degrees_among(degrees.iter().copied(), usize::MAX),
            _ => self.default_degrees(),
        }
    }

    pub fn default_degrees(&self) -> Result<Degrees, Failure> {
        match &self.claim.fields.single {
            Some(field) => self.degrees_among([field.n()], usize::MAX),
            None => self.degrees_among(1..=self.budget.limits.degree, DEFAULT_COUNT),
        }
    }

    /// For a statement with no degree. It is bad input if the `field` statement alone leaves none to its parameters.
    pub fn check_parameters(&self) -> Result<(), Failure> {
        let scope = self.program.scope(self.statement);
        let (field_conditions, binders) = (scope.conditions.iter().collect(), &scope.parameters);
        let alone = Inquiry {
            claim: Claim { field_conditions, binders, index_conditions: &[], ..self.claim.clone() },
            ..self.clone()
        };
        let Degrees { chosen, last_tried } =
            if binders.is_empty() { return Ok(()) } else { alone.default_degrees()? };
        if !chosen.is_empty() || !alone.choose_degrees()?.chosen.is_empty() {
            return Ok(());
        }
        let names = binders.iter().map(|binder| &binder.name).format(", ");
        let message = format!(
            "no choice of {names} meets these conditions, up to {} = {last_tried}",
            self.claim.fields.degree_name
        );
        let span = scope.syntax.bound.formulas().fold(scope.syntax.order.span, |all, own| all.to(own.span));
        Err(Failure::Input(Error::new(message, span).hint(
            "a parameter without a range is a positive integer; a larger degree can be named with --n",
        )))
    }

    /// Whether the user has asked about some degrees only.
    pub fn has_asked_for_degrees(&self) -> bool {
        self.options.degrees.is_some() && self.claim.fields.single.is_none()
    }

    /// All admitted degrees, if they are shown to be few.
    pub fn few_degrees(&self) -> Result<Option<Vec<usize>>, Failure> {
        if self.claim.fields.single.is_some() {
            return Ok(Some(self.default_degrees()?.chosen));
        }
        let last =
            proof::last_degree(&self.claim, self.budget).filter(|&last| last <= self.budget.limits.degree);
        let Some(last) = last else { return Ok(None) };
        let degrees = self.degrees_among(1..=last, usize::MAX)?.chosen;
        Ok((degrees.len() <= MAX_SEPARATE_DEGREES).then_some(degrees))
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
            degrees.last_tried = n;
            match self.instances(self.claim.fields.q, n, 1) {
                Ok(instances) => {
                    visited += instances.visited;
                    if instances.is_sample || !instances.list.is_empty() {
                        degrees.chosen.push(n);
                    }
                }
                Err(Stop::Fault(fault)) => return Err(Failure::Input(fault.into())),
                // An engine will meet the same stop, report it, and go no further.
                Err(Stop::Limit(Limit::NestedRanges(_))) if enough < usize::MAX => {
                    degrees.chosen.push(n);
                    break;
                }
                Err(_) => degrees.chosen.push(n),
            }
        }
        Ok(degrees)
    }
}
