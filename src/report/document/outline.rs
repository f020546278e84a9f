//! What a document says, and in which order.

use itertools::Itertools;

use super::math::{COLON, COMMA, EQUALS, GAP, Math, ROUND};
use super::notation::{self, formula, written};
use super::{Block, Inline, Line, MemberRow, ROOM, STEP_ROOM, breaking};
use crate::check::Program;
use crate::report::phrases::{self, Tally};
use crate::report::selection::DerivedLine;
use crate::report::{Case, Member, Outcome, Report, View, Witness};
use crate::syntax::{FieldLine, Head, StatementKind, Subject, parse_script};

/// The widest formula that stands before the `=` on its line, in ems.
const MAX_LEFT: f32 = 10.0;

/// The part of a document that one script fills.
pub struct Chapter<'a> {
    pub name: &'a str,
    pub report: &'a Report,
    /// Gives the declarations that stand between the results.
    pub program: Option<&'a Program>,
}

struct Outline {
    view: View,
    blocks: Vec<Block>,
    degree_name: String,
}

pub(super) fn blocks(chapters: &[Chapter], view: View) -> Vec<Block> {
    let mut outline = Outline { view, blocks: Vec::new(), degree_name: String::new() };
    for chapter in chapters {
        outline.blocks.extend((chapters.len() > 1).then(|| Block::Heading(chapter.name.to_owned())));
        outline.chapter(chapter);
    }
    let tally: Tally = chapters.iter().flat_map(|chapter| &chapter.report.results).collect();
    if chapters.iter().all(|chapter| chapter.report.error.is_none()) {
        outline.blocks.push(Block::Summary { ok: tally.all_passed(), sentence: tally.sentence() });
    }
    outline.blocks
}

impl Outline {
    fn chapter(&mut self, chapter: &Chapter) {
        let (mut field, mut declared) = (None, 0);
        for (at, outcome) in chapter.report.results.iter().enumerate() {
            let place = chapter.program.map(|program| (program, &program.statements[at]));
            let scope = place.map(|(program, statement)| std::ptr::from_ref(program.scope(statement)));
            if field.replace((scope, &outcome.field)) != Some((scope, &outcome.field)) {
                (self.degree_name, declared) = (outcome.degree_name(), 0);
                self.script(&outcome.field_statement(), Block::Field);
            }
            let declarations = place.map_or(&[][..], |(program, statement)| program.declarations(statement));
            declarations[declared..].iter().for_each(|kind| self.statement(kind, Block::Paragraph));
            declared = declarations.len();
            self.outcome(outcome);
        }
        if let Some(error) = &chapter.report.error {
            self.blocks.push(Block::Summary { ok: false, sentence: format!("error: {error}") });
        }
    }

    fn script(&mut self, text: &str, field: fn(Vec<Inline>) -> Block) {
        for statement in parse_script(text).unwrap_or_default() {
            if let StatementKind::Question(question) = &statement.kind {
                let title = question.head.name.iter().map(|name| format!(" ({name})")).join("");
                self.paragraph([Inline::Text(format!("{}{title}:", capitalised(question.verb.keyword())))]);
            }
            self.statement(&statement.kind, field);
        }
    }

    fn statement(&mut self, kind: &StatementKind, field: fn(Vec<Inline>) -> Block) {
        match kind {
            StatementKind::Field(line) => self.blocks.push(field(field_phrase(line))),
            StatementKind::Var(names) => {
                for group in names.chunk_by(|a, b| a.1 == b.1) {
                    let idents = group.iter().map(|(ident, _)| ident.clone()).collect_vec();
                    let ending = if group[0].1 { " be non-zero." } else { " be arbitrary." };
                    self.paragraph(["Let ".into(), notation::names(&idents).into(), ending.into()]);
                }
            }
            StatementKind::Assume(assumptions) => {
                let all = spaced(assumptions.iter().map(notation::assumption));
                self.paragraph(["Assume ".into(), all.into(), ".".into()]);
            }
            StatementKind::Let(equation) => {
                self.paragraph(["Let".into()]);
                self.blocks.push(Block::Display(chain(notation::equation(equation).into())));
            }
            StatementKind::Question(question) => {
                self.head(&question.head);
                self.blocks.push(Block::Display(chain(match &question.subject {
                    Subject::Sides(sides) => sides.iter().map(formula).collect(),
                    Subject::Family(map) => notation::equation(map).into(),
                })));
            }
        }
    }

    fn head(&mut self, head: &Head) {
        let conditions = notation::conditions(&head.bound);
        let assumptions = head.assumptions.iter().map(notation::assumption).collect_vec();
        let words = if conditions.is_empty() { ["", "Assuming "] } else { ["For ", ", assuming "] };
        let clauses = words.into_iter().zip([conditions, assumptions]).filter(|(_, parts)| !parts.is_empty());
        let clauses = clauses.flat_map(|(word, parts)| [word.into(), spaced(parts).into()]).collect_vec();
        if !clauses.is_empty() {
            self.paragraph(clauses.into_iter().chain([":".into()]));
        }
    }

    /// Joins the paragraph before, unless that has a display or a heading after it.
    fn paragraph(&mut self, parts: impl IntoIterator<Item = Inline>) {
        match self.blocks.last_mut() {
            Some(Block::Paragraph(before)) => before.extend(std::iter::once(" ".into()).chain(parts)),
            _ => self.blocks.push(Block::Paragraph(parts.into_iter().collect())),
        }
    }

    fn outcome(&mut self, outcome: &Outcome) {
        let kind = outcome.name.as_ref().map_or(String::new(), |_| format!("{}, ", outcome.kind));
        let place = std::iter::once(format!("{kind}line {}", outcome.line));
        self.blocks.push(Block::Verdict {
            ok: outcome.ok,
            verdict: outcome.verdict.to_string(),
            title: outcome.name.clone().unwrap_or_else(|| capitalised(outcome.kind.keyword())),
            place: place.chain(outcome.degrees_phrase(&self.degree_name)).join("; "),
        });
        if let Some(question) = outcome.question() {
            self.statement(&StatementKind::Question(question), Block::Paragraph);
        }
        self.cases(outcome);
        outcome.witness.iter().for_each(|witness| self.witness(witness));
        self.blocks.extend(outcome.summary.iter().map(|line| Block::Paragraph(vec![line.as_str().into()])));
        if let Some(script) = &outcome.script {
            self.blocks.push(Block::Note("What was found, as a script that claims it:".to_owned()));
            self.script(script, Block::Paragraph);
            self.blocks.push(Block::Script(script.clone()));
        }
        if !outcome.members.is_empty() {
            self.blocks.push(Block::Members(outcome.members.iter().map(member).collect()));
        }
        self.blocks.extend(outcome.remarks().map(Block::Note));
    }

    fn cases(&mut self, outcome: &Outcome) {
        let selection = outcome.selection(self.view);
        let label = |case: &Case| notation::place(Some((&self.degree_name, case.n)), &case.indices);
        for case in &selection.derivations {
            let lines = outcome.derivation(case, self.view).into_iter().enumerate().flat_map(step);
            self.blocks.push(Block::Derivation { label: label(case), lines: lines.collect() });
        }
        let labels = selection.results.iter().map(|case| Math::row([label(case), COLON])).collect_vec();
        let margin = labels.iter().map(Math::width).fold(0.0, f32::max);
        let results = labels.into_iter().zip(&selection.results).flat_map(|(label, case)| match margin {
            ..=MAX_LEFT => broken(label, written(&case.result), ROOM - margin),
            _ => broken(Math::row([]), Math::row([label, written(&case.result)]), ROOM),
        });
        self.blocks.extend((!selection.results.is_empty()).then(|| Block::Display(results.collect())));
        self.blocks
            .extend((selection.omitted > 0).then(|| Block::Note(phrases::omission(selection.omitted))));
        for ((n, element), rows) in phrases::grids(outcome) {
            let degree = notation::place(Some((&self.degree_name, n)), &Default::default());
            let caption = vec![
                degree.into(),
                ": the conjugates of ".into(),
                written(element).into(),
                " that occur".into(),
            ];
            let rows =
                rows.into_iter().map(|(indices, marks)| (notation::place(None, indices), marks.to_vec()));
            self.blocks.push(Block::Grid { caption, rows: rows.collect() });
        }
    }

    fn witness(&mut self, witness: &Witness) {
        let order = written(&format!("{}^{}", witness.q, witness.n));
        self.paragraph([
            Inline::Text(format!("Link {} fails at ", witness.link)),
            notation::place(Some((&self.degree_name, witness.n)), &witness.indices).into(),
            " in ".into(),
            galois_field(order).into(),
            " with modulus ".into(),
            written(&witness.modulus).into(),
            ":".into(),
        ]);
        let names = witness.values.keys().map(|name| notation::name(name));
        let names = names.chain(["left", "right"].map(Math::Word));
        let rows =
            names.zip(witness.table()).flat_map(|(name, (_, value))| chain(vec![name, written(value)]));
        self.blocks.push(Block::Display(rows.collect()));
    }
}

fn field_phrase(line: &FieldLine) -> Vec<Inline> {
    let modulus = line.modulus.iter().flat_map(|modulus| [" with modulus ".into(), formula(modulus).into()]);
    let condition =
        line.condition.iter().flat_map(|when| [", where ".into(), notation::condition(when).into()]);
    let field = ["In ".into(), galois_field(formula(&line.order)).into()];
    field.into_iter().chain(modulus).chain(condition).chain([".".into()]).collect()
}

fn galois_field(order: Math) -> Math {
    Math::row([Math::Function("GF".into()), order.within(ROUND)])
}

fn spaced(parts: impl IntoIterator<Item = Math>) -> Math {
    Math::joined(parts, Math::row([COMMA, GAP]))
}

fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}

fn broken(left: Math, right: Math, room: f32) -> Vec<Line> {
    let mut left = Some(left);
    let lines = breaking::lines(right, room).into_iter().map(|right| Line {
        is_continued: left.is_none(),
        left: left.take().unwrap_or(Math::row([])),
        right,
        rule: None,
    });
    lines.collect()
}

/// `A = B = C`: on one line if it fits, and otherwise with each `=` below the first.
fn chain(mut sides: Vec<Math>) -> Vec<Line> {
    let is_short = sides.iter().map(|side| side.width() + EQUALS.width()).sum::<f32>() <= ROOM;
    let first = sides.remove(0);
    let linked = sides.into_iter().map(|side| Math::row([EQUALS, side]));
    let linked = if is_short && linked.len() > 0 { vec![Math::row(linked)] } else { linked.collect() };
    let stands_left = !linked.is_empty() && first.width() <= MAX_LEFT;
    let room = if stands_left { ROOM - first.width() } else { ROOM };
    let (mut left, opening) = if stands_left { (Some(first), None) } else { (None, Some(first)) };
    let parts = match opening {
        Some(first) if is_short => vec![Math::row(std::iter::once(first).chain(linked))],
        _ => opening.into_iter().chain(linked).collect(),
    };
    parts.into_iter().flat_map(|part| broken(left.take().unwrap_or(Math::row([])), part, room)).collect()
}

fn step((at, line): (usize, DerivedLine)) -> Vec<Line> {
    let formula = match &line.formula {
        Ok(text) => written(text),
        Err(_) => Math::Word("(a long line, which --steps shows)"),
    };
    let formula = Math::row((at > 0).then_some(EQUALS).into_iter().chain([formula]));
    let mut lines = broken(Math::row([]), formula, STEP_ROOM);
    lines[0].rule = line.rule.map(str::to_owned);
    lines
}

fn member(member: &Member) -> MemberRow {
    let statements = parse_script(&member.definitions.join("\n")).unwrap_or_default();
    let definitions = statements.iter().flat_map(|statement| match &statement.kind {
        StatementKind::Let(equation) => chain(notation::equation(equation).into()),
        _ => Vec::new(),
    });
    MemberRow {
        label: notation::place(None, &member.indices),
        verdict: member.verdict.to_string(),
        permutes: member.permutes.clone(),
        involution: member.involution.clone(),
        definitions: definitions.collect(),
        inverse: member
            .inverse
            .iter()
            .flat_map(|text| broken(Math::row([]), written(text), STEP_ROOM))
            .collect(),
    }
}
