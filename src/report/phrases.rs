//! The short phrases that every form of a report shares.

use itertools::Itertools;

use super::{Case, Indices, Outcome, Verdict, Witness};
use crate::syntax::{Kind, StatementKind, Verb, parse_script};

/// How many statements passed and failed, by verdict.
#[derive(Default)]
pub(super) struct Tally {
    passed: Vec<Verdict>,
    failed: Vec<Verdict>,
}

impl Tally {
    pub fn add(&mut self, outcome: &Outcome) {
        if outcome.ok { &mut self.passed } else { &mut self.failed }.push(outcome.verdict);
    }

    pub fn all_passed(&self) -> bool {
        self.failed.is_empty()
    }

    /// `12 passed (9 proved, 3 verified), 1 failed (1 vacuous)`
    pub fn sentence(&self) -> String {
        let parts = [(&self.passed, "passed"), (&self.failed, "failed")]
            .into_iter()
            .filter(|(all, _)| !all.is_empty());
        let mut parts = parts.map(|(verdicts, word)| {
            let counts = verdicts.iter().counts().into_iter().sorted_by_key(|(verdict, _)| **verdict as u8);
            let counts = counts.map(|(verdict, count)| match verdict {
                Verdict::Refuted if word == "passed" => format!("{count} refuted as expected"),
                _ => format!("{count} {verdict}"),
            });
            format!("{} {word} ({})", verdicts.len(), counts.format(", "))
        });
        match parts.join(", ") {
            sentence if sentence.is_empty() => {
                "nothing to report: the script has no claim, show or derive".into()
            }
            sentence => sentence,
        }
    }
}

impl<'a> FromIterator<&'a Outcome> for Tally {
    fn from_iter<I: IntoIterator<Item = &'a Outcome>>(outcomes: I) -> Self {
        let mut tally = Tally::default();
        outcomes.into_iter().for_each(|outcome| tally.add(outcome));
        tally
    }
}

impl Outcome {
    /// What the script calls the degree.
    pub(super) fn degree_name(&self) -> String {
        let line =
            parse_script(&format!("field {}", self.field)).ok().and_then(|mut statements| statements.pop());
        if let Some(StatementKind::Field(line)) = line.map(|statement| statement.kind)
            && let Kind::Power(_, exponent) = line.order.kind
            && let Some(name) = exponent.as_name()
        {
            return name.to_owned();
        }
        "n".to_owned()
    }

    /// Its name, or else its line.
    pub(crate) fn title(&self) -> String {
        self.name.clone().unwrap_or_else(|| format!("line {}", self.line))
    }

    /// Each script that it found, after a title that tells them apart.
    pub(crate) fn found_scripts(&self) -> impl Iterator<Item = (String, &str)> {
        let members = self.members.iter().map(|member| {
            (
                std::iter::once(self.title()).chain(assignments(&member.indices)).join(", "),
                member.script.as_str(),
            )
        });
        self.script.iter().map(|script| (self.title(), script.as_str())).chain(members)
    }

    /// With the modulus in which elements are printed.
    pub(super) fn field_statement(&self) -> String {
        let modulus = self.modulus.iter().filter(|_| !self.field.contains(" modulus "));
        format!("field {}{}", self.field, modulus.map(|modulus| format!(" modulus {modulus}")).join(""))
    }

    /// The notes, after why a `refute` failed.
    pub(super) fn remarks(&self) -> impl Iterator<Item = String> {
        let held = self.kind == Verb::Refute && self.verdict.is_at_least(Verdict::Tested);
        let surprise = held.then(|| "a counterexample was expected, but none was found".to_owned());
        surprise.into_iter().chain(self.notes.iter().cloned())
    }

    /// `n = 3, 5, ..., 15`, where the verdict is about those degrees alone.
    pub(super) fn degrees_phrase(&self, degree_name: &str) -> Option<String> {
        let is_limited =
            matches!(self.verdict, Verdict::Verified | Verdict::Tested) && self.modulus.is_none();
        (is_limited && !self.degrees.is_empty()).then(|| format!("{degree_name} = {}", runs(&self.degrees)))
    }
}

/// `3, 5, ..., 15, 101`
pub fn runs(numbers: &[usize]) -> String {
    let mut parts = Vec::new();
    let mut rest = numbers;
    while let [first, others @ ..] = rest {
        let step = others.first().map(|second| second.wrapping_sub(*first));
        let length =
            1 + rest.windows(2).take_while(|pair| Some(pair[1].wrapping_sub(pair[0])) == step).count();
        let taken = if length >= 5 { length } else { 1 };
        parts.push(if taken > 1 {
            format!("{first}, {}, ..., {}", rest[1], rest[taken - 1])
        } else {
            first.to_string()
        });
        rest = &rest[taken..];
    }
    parts.join(", ")
}

/// `i = 2`, `I = {0, 3}`
pub(super) fn assignments(indices: &Indices) -> impl Iterator<Item = String> {
    indices.iter().map(|(name, value)| format!("{name} = {value}"))
}

impl Case {
    /// `n = 7, i = 2`
    pub(super) fn label(&self, degree_name: &str) -> String {
        std::iter::once(format!("{degree_name} = {}", self.n)).chain(assignments(&self.indices)).join(", ")
    }
}

impl Witness {
    /// `n = 5, i = 2`
    pub(super) fn label(&self, degree_name: &str) -> String {
        Case { n: self.n, indices: self.indices.clone(), ..Case::default() }.label(degree_name)
    }

    /// The variables, then the two sides.
    pub(super) fn table(&self) -> impl Iterator<Item = (&str, &str)> {
        let values = self.values.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        values.chain([("left", self.left.as_str()), ("right", self.right.as_str())])
    }
}

/// `3 more cases; ...`
pub(super) fn omission(count: usize) -> String {
    format!("{count} more case{} not shown; --steps shows all", if count == 1 { " is" } else { "s are" })
}

/// Each case's indices, and its marks.
type Grid<'a> = Vec<(&'a Indices, &'a [bool])>;

/// The rows of an outcome's grid, grouped by degree and element.
pub(super) fn grids(outcome: &Outcome) -> indexmap::IndexMap<(usize, &str), Grid<'_>> {
    let mut grids = indexmap::IndexMap::<_, Vec<_>>::new();
    for case in &outcome.cases {
        for row in &case.grid {
            grids
                .entry((case.n, row.label.as_str()))
                .or_default()
                .push((&case.indices, row.marks.as_slice()));
        }
    }
    grids
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_long_progressions_become_runs() {
        assert_eq!(super::runs(&[1, 3, 5, 7]), "1, 3, 5, 7");
        assert_eq!(super::runs(&[2, 3, 5, 7, 9, 11, 101]), "2, 3, 5, ..., 11, 101");
    }
}
