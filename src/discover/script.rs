//! Answers as whole scripts, and their verdicts. Nothing that was found is reported except through [`Topic::judge`].

use std::collections::BTreeSet;

use itertools::Itertools;

use super::topic::Topic;
use crate::check;
use crate::judge::{self, Failure, Options};
use crate::report::{Verdict, layout};
use crate::syntax::Source;

/// Stand in an answer for the names of its definitions, which are chosen when the script is put together.
pub const COEFFICIENT: &str = "coefficient_";
pub const SEQUENCES: [&str; 6] =
    ["sequence_a", "sequence_b", "sequence_c", "sequence_d", "sequence_e", "sequence_f"];
const COEFFICIENT_NAMES: [&str; 7] = ["b", "c", "d", "e", "f", "g", "p"];
const SEQUENCE_NAMES: [&str; 6] = ["S", "T", "U", "V", "W", "R"];
const WIDTH: usize = 92;

/// That `left = right` at some degrees.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Answer {
    pub degrees: Vec<usize>,
    pub title: String,
    /// Variables and definitions that only this answer needs.
    pub declarations: Vec<String>,
    pub assumptions: Vec<String>,
    /// Values for the statement's indices, if it is about one choice of them.
    pub choice: Vec<String>,
    pub left: String,
    pub right: String,
}

/// What the judge made of some claims.
#[derive(Clone, Debug)]
pub struct Judgement {
    /// The weakest.
    pub verdict: Verdict,
    pub degrees: BTreeSet<usize>,
    pub notes: Vec<String>,
    /// The degree of a counterexample.
    pub failing: Option<usize>,
}

impl Judgement {
    pub fn new(verdict: Verdict) -> Judgement {
        Judgement { verdict, degrees: BTreeSet::new(), notes: Vec::new(), failing: None }
    }

    pub fn holds(&self) -> bool {
        self.verdict.is_at_least(Verdict::Tested)
    }

    pub fn and(mut self, other: Judgement) -> Judgement {
        if self.holds() && !other.verdict.is_at_least(self.verdict) {
            self.verdict = other.verdict;
        }
        self.degrees.extend(other.degrees);
        self.notes = self.notes.into_iter().chain(other.notes).unique().collect();
        self.failing = self.failing.or(other.failing);
        self
    }
}

impl Topic<'_> {
    /// The answers with a name for each definition.
    pub fn named(&self, answers: &[Answer]) -> Vec<Answer> {
        let defines = |answer: &Answer, name: &str| {
            answer.declarations.iter().any(|line| line.starts_with(&format!("let {name}(")))
        };
        let is_free = |name: &String| !answers.iter().any(|answer| defines(answer, name));
        let mut coefficients = self.fresh_names(&COEFFICIENT_NAMES).filter(is_free);
        let mut sequences = self.fresh_names(&SEQUENCE_NAMES).filter(is_free);
        let mut answers = answers.to_vec();
        for answer in &mut answers {
            let stand_ins = SEQUENCES.into_iter().chain([COEFFICIENT]).filter(|name| defines(answer, name));
            let name = |stand_in| {
                Some((
                    stand_in,
                    if stand_in == COEFFICIENT { coefficients.next() } else { sequences.next() }?,
                ))
            };
            let names = stand_ins.filter_map(name).collect_vec();
            for text in answer.declarations.iter_mut().chain([&mut answer.right]) {
                names.iter().for_each(|(stand_in, name)| *text = text.replace(stand_in, name));
            }
        }
        answers
    }

    pub fn script(&self, answers: &[Answer]) -> String {
        let (mut lines, answers) = (self.preamble(), self.named(answers));
        let declarations = || answers.iter().flat_map(|answer| &answer.declarations);
        lines.extend(declarations().filter(|line| line.starts_with("var ")).unique().cloned());
        for answer in &answers {
            lines.push(String::new());
            lines.extend(
                answer
                    .declarations
                    .iter()
                    .filter(|line| line.starts_with("let "))
                    .map(|line| definition(line)),
            );
            lines.push(self.claim(answer));
        }
        lines.join("\n") + "\n"
    }

    fn claim(&self, answer: &Answer) -> String {
        let head = &self.inquiry.statement.syntax.head;
        let own = head.bound.condition.iter().map(ToString::to_string);
        let conditions = own.chain(self.degrees.conditions(&answer.degrees)).chain(answer.choice.clone());
        let assumptions = head.assumptions.iter().map(ToString::to_string).chain(answer.assumptions.clone());
        let clauses = [
            ("for", head.bound.binders.iter().join(", ")),
            ("where", conditions.map(|condition| unbracketed(&condition).to_owned()).join(", ")),
            ("assuming", assumptions.format(", ").to_string()),
        ];
        let clauses = clauses
            .iter()
            .filter(|clause| !clause.1.is_empty())
            .map(|(word, text)| format!(" {word} {text}"));
        let title = if answer.title.is_empty() { String::new() } else { format!(" \"{}\"", answer.title) };
        let (head, body) =
            (format!("claim{title}{}:", clauses.format("")), format!("{} = {}", answer.left, answer.right));
        let head = if head == "claim:" { "claim" } else { &head };
        match head.len() + body.len() < WIDTH {
            true => format!("{head} {body}"),
            false => format!("{head}\n{}", indented(&body)),
        }
    }

    /// Judges the script's claims from number `skipped` on, up to the first that does not hold.
    pub fn judge(&self, script: &str, skipped: usize, options: &Options) -> Result<Judgement, Failure> {
        let refused = |error: check::Error| Judgement {
            notes: vec![format!("a formula was found, but refused: {error}")],
            ..Judgement::new(Verdict::Undecided)
        };
        let program = match check::program_within(Source::new(script), &options.limits) {
            Ok(program) => program,
            Err(error) => return Ok(refused(error)),
        };
        let mut judgement = Judgement::new(Verdict::Proved);
        for statement in program.statements.iter().skip(skipped) {
            let options =
                Options { timeout: self.options().timeout, require: Verdict::Tested, ..options.clone() };
            let outcome = match judge::statement(&program, statement, &options) {
                Ok(outcome) => outcome,
                Err(Failure::Input(error)) => return Ok(refused(error)),
                Err(disagreement) => return Err(disagreement),
            };
            // The sizes of automata would be repeated for each claim; running the script gives them.
            let notes = outcome.notes.into_iter().filter(|note| !note.starts_with("proved by")).collect();
            let (degrees, failing) = (outcome.degrees.into_iter().collect(), outcome.witness.map(|w| w.n));
            judgement = judgement.and(Judgement { verdict: outcome.verdict, degrees, notes, failing });
            if !judgement.holds() {
                break;
            }
        }
        Ok(judgement)
    }

    /// Whether it is proved that every admitted degree meets the condition of an answer.
    pub fn is_covered(&self, answers: &[Answer]) -> Result<bool, Failure> {
        let conditions = answers.iter().map(|answer| self.degrees.conditions(&answer.degrees)).collect_vec();
        if conditions.iter().any(Vec::is_empty) {
            return Ok(true);
        }
        let any = conditions.iter().map(|parts| parts.join(" and ")).unique().join(" or ");
        let answer = Answer {
            degrees: self.degrees.all().to_vec(),
            left: format!("(if {any} then 1 else 0)"),
            right: "1".to_owned(),
            ..Answer::default()
        };
        let options = Options { degrees: None, ..self.options() };
        Ok(self.judge(&self.script(&[answer]), 0, &options)?.verdict == Verdict::Proved)
    }
}

/// A condition that stands between commas needs no brackets.
pub fn unbracketed(condition: &str) -> &str {
    let inner = condition.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inner.filter(|inner| !inner.contains(['(', ')'])).unwrap_or(condition)
}

fn definition(line: &str) -> String {
    match line.split_once(" = ") {
        Some((head, body)) if line.len() > WIDTH => format!("{head} =\n{}", indented(body)),
        _ => line.to_owned(),
    }
}

fn indented(formula: &str) -> String {
    layout::branches(formula, WIDTH - 4).iter().map(|line| format!("    {line}")).join("\n")
}
