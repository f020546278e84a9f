//! The verdict on a theorem. Beside its claims, hidden ones show that no case is missing and no denominator is zero.

use itertools::{Itertools, iproduct};

use super::answer::Judgement;
use super::coverage;
use super::criterion::factors;
use super::script::checked;
use super::theorem::{Case, Sought, Theorem, either};
use super::topic::Topic;
use crate::check::Denominator;
use crate::judge::{self, Failure, Options, Patience, Reach};
use crate::report::{Clause, Criterion, Finding, Justification, Note, Reason, Script, ScriptClaim};
use crate::syntax::{Arrow, Connective, Expr, Kind, Relation};

/// Where the structure has given a conjecture, no expansion is worth more terms than this.
pub const FRUGAL_TERMS: usize = 20_000;

pub struct Judged {
    pub theorem: Theorem,
    /// Of the criterion first. Unless all are proved, some claims may not have been judged yet.
    pub claims: Vec<Judgement>,
    /// Why it has the criterion alone, where more was sought.
    pub missing: Option<Reason>,
}

fn trial(topic: &Topic) -> Options {
    Options { explains: false, certifies: false, patience: Patience::Trial, ..topic.options() }
}

impl Theorem {
    /// That the cases leave nothing out, unless logic alone shows it.
    fn coverage(&self, topic: &Topic) -> Option<ScriptClaim> {
        let given = self.cases.iter().map(|own| own.given.clone()).collect_vec();
        let (criterion, cases) = (either(&self.criterion), either(&given));
        let (is_settled, premise) = match self.is_about_permutations {
            true => (coverage::follows(&self.criterion, &given, &self.definitions), criterion),
            false => {
                let denials = [criterion.clone(), Expr::call("permutes", vec![self.map.clone()])]
                    .map(|own| Kind::Not(own.into()).into());
                (criterion == Expr::truth(true), Kind::Connected(Connective::And, denials.into()).into())
            }
        };
        let auxiliary = self
            .cases
            .iter()
            .flat_map(|own| own.auxiliary.clone())
            .filter(|own| cases.descendants().any(|part| *part == own.0));
        let given = Clause { conditions: Vec::new(), assumptions: auxiliary.collect() };
        let statement = Kind::Implication(Arrow::Implies, premise.into(), cases.clone().into());
        (!is_settled && cases != Expr::truth(true))
            .then(|| Theorem::claim(topic, "cases", &given, vec![statement.into()]))
    }

    /// Judges its claims up to the first that is not proved, perhaps with a lower limit on `states`.
    pub fn tried(self, topic: &Topic, sought: Sought, states: Option<usize>) -> Result<Judged, Failure> {
        let (script, mut claims, mut options) = (self.script(topic), Vec::new(), trial(topic));
        options.limits.states = options.limits.states.min(states.unwrap_or(usize::MAX));
        while claims.len() < script.claims.len() && claims.iter().all(Judgement::is_proved) {
            claims.push(self.judge_last(topic, &script, claims.len(), None, &options)?);
        }
        let is_due = claims.iter().all(Judgement::is_proved) && !matches!(sought, Sought::Nothing);
        if let Some(coverage) = is_due.then(|| self.coverage(topic)).flatten() {
            let own = self.judge_last(topic, &script, claims.len() - 1, Some(coverage), &trial(topic))?;
            let reach = if own.holds() { Reach::ChosenDegrees } else { Reach::Nowhere };
            claims.extend(
                (!own.is_proved()).then(|| Judgement::new(reach, [Note::NotProved(Reason::Uncovered)])),
            );
        }
        Ok(Judged { theorem: self, claims, missing: None })
    }

    pub fn judge_criterion(&self, topic: &Topic) -> Result<Judgement, Failure> {
        self.judge_last(
            topic,
            &self.script(topic),
            0,
            None,
            &Options { patience: Patience::Brief, ..trial(topic) },
        )
    }

    /// Of one more claim.
    pub fn judge_more(&self, topic: &Topic, case: &Case) -> Result<Judgement, Failure> {
        let script = Theorem { cases: vec![case.clone()], ..self.clone() }.script(topic);
        self.judge_last(
            topic,
            &script,
            1,
            None,
            &Options { degrees: None, patience: Patience::Brief, ..trial(topic) },
        )
    }

    /// Judges a claim of the script, or one more after it.
    fn judge_last(
        &self,
        topic: &Topic,
        whole: &Script,
        at: usize,
        more: Option<ScriptClaim>,
        options: &Options,
    ) -> Result<Judgement, Failure> {
        let (options, is_hidden) =
            (Options { timeout: topic.options().timeout, ..options.clone() }, more.is_some());
        let script =
            Script { claims: whole.claims[..=at].iter().cloned().chain(more).collect(), ..whole.clone() };
        let program = match checked(&script, &options) {
            Ok(program) => program,
            Err(error) => return Ok(Judgement::refused(error)),
        };
        let (statement, earlier) = program.statements.split_last().expect("a theorem has a criterion");
        // They are judged on their own, and the theorem is as weak as its weakest claim.
        earlier.iter().for_each(|own| _ = own.is_proved.set(false));
        // The criterion says where the map has an inverse.
        let understood = [self.map.clone(), Expr::call("det", vec![self.map.clone()])];
        let mut judgement = match judge::claim(&program, statement, &options, &understood) {
            Ok(finding) => Judgement::of(finding),
            Err(Failure::Input(error)) => return Ok(Judgement::refused(error)),
            Err(disagreement) => return Err(disagreement),
        };
        let mut open = Vec::<Denominator>::new();
        for note in std::mem::take(&mut judgement.notes) {
            match note {
                Note::Silent { denominators, .. } if at > 0 => open.extend(denominators),
                Note::OnlyWhere(denominators) => open.extend(denominators),
                other => judgement.notes.push(other),
            }
        }
        let mut named = Vec::new();
        for denominator in open.into_iter().filter(|_| !is_hidden) {
            let is_harmless = judgement.is_proved() && self.is_harmless(topic, whole, at, &denominator)?;
            named.extend((!is_harmless && !named.contains(&denominator)).then_some(denominator));
        }
        judgement.notes.extend((!named.is_empty()).then_some(Note::OnlyWhere(named)));
        Ok(judgement)
    }

    /// Whether it is proved not to be zero wherever a claim reads it.
    fn is_harmless(
        &self,
        topic: &Topic,
        whole: &Script,
        at: usize,
        denominator: &Denominator,
    ) -> Result<bool, Failure> {
        let inquiry = &topic.inquiry;
        let Some(test) = denominator
            .test
            .as_ref()
            .filter(|_| !inquiry.program.denominators(inquiry.statement, 1).contains(denominator))
        else {
            return Ok(false);
        };
        let claims =
            if at > 0 { vec![whole.claims[at].clone()] } else { self.readers(topic, whole, denominator) };
        for (claim, factor) in iproduct!(&claims, factors(test)) {
            // Beside an element, a number is read in the field.
            let sides = vec![Expr::compare(
                factor.clone(),
                Relation::Unequal,
                Expr::call("tr", vec![Expr::integer(0)]),
            )];
            let nonzero = ScriptClaim { definitions: Vec::new(), sides, ..claim.clone() };
            if !self.judge_last(topic, whole, at, Some(nonzero), &trial(topic))?.is_proved() {
                return Ok(false);
            }
        }
        Ok(!claims.is_empty())
    }

    /// Each condition of the criterion that has this denominator, as a claim under the conditions before it.
    fn readers(&self, topic: &Topic, whole: &Script, denominator: &Denominator) -> Vec<ScriptClaim> {
        let each = self.criterion.iter().flat_map(|clause| {
            clause.assumptions.iter().enumerate().map(|(at, own)| {
                let before = Clause { assumptions: clause.assumptions[..at].to_vec(), ..clause.clone() };
                (
                    Theorem::claim(topic, "", &before, vec![own.0.clone()]),
                    Theorem::claim(topic, "", &Clause::default(), vec![own.0.clone()]),
                )
            })
        });
        let reads = |alone: &ScriptClaim| {
            let script = Script { claims: vec![whole.claims[0].clone(), alone.clone()], ..whole.clone() };
            checked(&script, &trial(topic))
                .map_or(true, |program| program.denominators(&program.statements[1], 1).contains(denominator))
        };
        each.filter(|own| reads(&own.1)).map(|own| own.0).collect()
    }
}

impl Judged {
    pub fn judgement(&self) -> Judgement {
        self.claims.iter().cloned().fold(Judgement::new(Reach::Everywhere, []), Judgement::and)
    }

    /// After a trial that fell short, judges the rest of it as a conjecture.
    pub fn resumed(mut self, topic: &Topic) -> Result<Judged, Failure> {
        let (script, open) = (self.theorem.script(topic), self.claims.len() - 1);
        let mut options = Options { patience: Patience::Brief, ..trial(topic) };
        options.engines.proof = false;
        options.limits.terms = options.limits.terms.min(FRUGAL_TERMS);
        for at in open..script.claims.len() {
            let mut own = self.theorem.judge_last(topic, &script, at, None, &options)?;
            if at == open {
                let why = self
                    .claims
                    .remove(open)
                    .notes
                    .into_iter()
                    .filter(|note| matches!(note, Note::NotProved(_)));
                own.notes.extend(why);
            }
            self.claims.push(own);
        }
        Ok(self)
    }

    pub fn finding(self, topic: &Topic) -> Finding {
        let (mut judgement, Judged { theorem, claims, missing }) = (self.judgement(), self);
        if let Some(reason) = missing {
            judgement = judgement
                .and(Judgement::new(Reach::Nowhere, [Note::OnlyCriterion(claims[0].verdict(), reason)]));
        }
        let statement = topic.inquiry.statement;
        let (field, head) = (&topic.inquiry.program.scope(statement).syntax, &statement.syntax.head);
        let criterion = Criterion {
            map: theorem.map.clone(),
            given: Clause {
                conditions: field.bound.condition.iter().chain(&head.bound.condition).cloned().collect(),
                assumptions: topic.assumptions().cloned().collect(),
            },
            indices: Vec::new(),
            denominators: claims[0].denominators(),
            cases: theorem.criterion.clone(),
        };
        let explains = topic.inquiry.options.explains;
        Finding {
            script: Some(theorem.script(topic)),
            criterion: Some(criterion),
            degrees: judgement.degrees.iter().copied().collect(),
            justification: explains.then(|| Justification { lines: theorem.lines, ..Default::default() }),
            ..Finding::new(judgement.verdict(), judgement.notes)
        }
    }
}
