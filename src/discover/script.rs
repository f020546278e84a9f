//! Answers as whole scripts, and their verdicts. Nothing that was found is reported except through [`Topic::judge`].

use itertools::Itertools;

use super::answer::{Answer, COEFFICIENT, Found, Judgement, SEQUENCES};
use super::topic::Topic;
use crate::check::{self, Program};
use crate::judge::{self, Failure, Options};
use crate::report::{Finding, Script, ScriptClaim};
use crate::syntax::{Connective, Declared, Expr, Ident, Name, Source, StatementKind};

const COEFFICIENT_NAMES: [&str; 7] = ["b", "c", "d", "e", "f", "g", "p"];
const SEQUENCE_NAMES: [&str; 6] = ["S", "T", "U", "V", "W", "R"];

/// Reads a script back from its text, so that what is judged is what the user is given.
pub fn checked(script: &Script, options: &Options) -> Result<Program, check::Error> {
    check::program_within(Source::new(&script.to_string()), &options.limits)
}

impl Topic<'_> {
    /// The answers with a name for each definition.
    pub fn named(&self, answers: &[Answer]) -> Vec<Answer> {
        let defines =
            |answer: &Answer, name: &str| answer.definitions.iter().any(|own| *own.name.name == *name);
        let is_free = |name: &Name| !answers.iter().any(|answer| defines(answer, name));
        let mut coefficients = self.fresh_names(&COEFFICIENT_NAMES).filter(is_free);
        let mut sequences = self.fresh_names(&SEQUENCE_NAMES).filter(is_free);
        let mut answers = answers.to_vec();
        for answer in &mut answers {
            for stand_in in
                SEQUENCES.into_iter().chain([COEFFICIENT]).filter(|name| defines(answer, name)).collect_vec()
            {
                let name = if stand_in == COEFFICIENT { coefficients.next() } else { sequences.next() }
                    .unwrap_or_default();
                let rename = |own: &str| (own == stand_in).then(|| name.clone());
                answer.right.rename(&rename);
                for definition in &mut answer.definitions {
                    definition.body.rename(&rename);
                    definition.name.name =
                        rename(&definition.name.name).unwrap_or(definition.name.name.clone());
                }
            }
        }
        answers
    }

    pub fn script(&self, answers: &[Answer]) -> Script {
        let mut preamble = self.preamble();
        let variables = answers.iter().filter_map(|answer| answer.variable.clone()).unique();
        preamble.extend(variables.map(|name| StatementKind::Var(vec![Declared::element(Ident::new(name))])));
        Script {
            preamble,
            claims: self.named(answers).into_iter().map(|answer| self.claim(answer)).collect(),
        }
    }

    pub fn finding(&self, Found { answers, judgement }: Found) -> Finding {
        let (script, degrees) = (Some(self.script(&answers)), judgement.degrees.iter().copied().collect());
        Finding { script, degrees, ..Finding::new(judgement.verdict(), judgement.notes) }
    }

    fn claim(&self, answer: Answer) -> ScriptClaim {
        let mut head = self.inquiry.statement.syntax.head.clone();
        if !answer.has_indices {
            head.bound =
                crate::syntax::Bound { binders: Vec::new(), condition: self.condition_on_the_field() };
        }
        head.name = answer.title;
        head.assumptions.extend(answer.assumptions);
        let conditions = [self.conditions(&answer.degrees), answer.choice].concat();
        ScriptClaim {
            definitions: answer.definitions,
            head,
            conditions,
            sides: vec![answer.left, answer.right],
        }
    }

    /// Judges an answer, which may use the definitions of `earlier` ones.
    pub fn judge(
        &self,
        earlier: &[Answer],
        answer: &Answer,
        options: &Options,
    ) -> Result<Judgement, Failure> {
        let answers = self.named(&[earlier, std::slice::from_ref(answer)].concat());
        let program = match checked(&self.script(&answers), options) {
            Ok(program) => program,
            Err(error) => return Ok(Judgement::refused(error)),
        };
        let options = Options { timeout: self.options().timeout, ..options.clone() };
        let finding =
            match judge::answer(&program, &program.statements[earlier.len()], &options, &answer.understood) {
                Ok(finding) => finding,
                Err(Failure::Input(error)) => return Ok(Judgement::refused(error)),
                Err(disagreement) => return Err(disagreement),
            };
        Ok(Judgement::of(finding))
    }

    /// Whether it is proved that every admitted degree meets the condition of an answer.
    pub fn is_covered(&self, answers: &[Answer]) -> Result<bool, Failure> {
        let cases = answers.iter().map(|answer| self.condition(&answer.degrees)).collect::<Option<Vec<_>>>();
        let Some(cases) = cases else { return Ok(true) };
        let Some(any) = Expr::connected(Connective::Or, cases.into_iter().dedup()) else { return Ok(false) };
        let answer = Answer {
            degrees: self.degrees.clone(),
            has_indices: answers.iter().any(|answer| answer.has_indices),
            right: Expr::integer(1),
            ..Answer::about(None, Expr::branch(any, Expr::integer(1), Expr::integer(0)))
        };
        Ok(self.judge(&[], &answer, &Options { degrees: None, ..self.options() })?.is_proved())
    }
}
