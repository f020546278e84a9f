//! One statement as calls to the runtime.

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::target::{list, quoted};
use super::terms::Writer;
use crate::check::{Program, Statement};
use crate::report::{IndexValue, Indices, Outcome, Witness};
use crate::syntax::{Expr, Kind, Question, Verb, parse_formula};
use crate::term::{Claim, ElemKind, Hypothesis};

/// Tried where tsym tried no degree.
const FALLBACK_DEGREES: std::ops::RangeInclusive<usize> = 1..=15;

struct Calls<'w, 'a> {
    writer: &'w mut Writer<'a>,
    /// The statement's free indices and sets, as far as they have been bound.
    names: Vec<String>,
    index_count: usize,
    text: String,
}

pub fn calls<'a>(
    writer: &mut Writer<'a>,
    program: &'a Program,
    statement: &'a Statement,
    outcome: &Outcome,
    origin: &str,
) -> String {
    let claim = program.claim(statement);
    writer.variables = claim.variables;
    let mut unnamed: Question = statement.syntax.clone();
    unnamed.head.name = None;
    let text = writer.target.comment(&format!("line {}: {unnamed}", statement.line));
    if claim.sides.len() < 2 && (claim.sides.is_empty() || outcome.cases.is_empty()) {
        return text;
    }
    let mut calls = Calls { writer, names: Vec::new(), index_count: 0, text };
    let title = format!("{origin}{}", outcome.title());
    calls.call(
        "begin",
        [quoted(&title), quoted(if statement.kind == Verb::Refute { "false" } else { "true" })],
    );
    calls.domain(&claim, &outcome.degrees);
    claim.hypotheses.iter().for_each(|hypothesis| calls.hypothesis(&claim, hypothesis));
    for side in claim.sides {
        calls.call_with_function("side", calls.index_count, |writer| writer.element(side));
    }
    for case in outcome.cases.iter().filter(|_| claim.sides.len() == 1) {
        let result = parse_formula(&case.result).and_then(|result| program.lower_element(statement, &result));
        let Ok(result) = result else {
            calls.text += &calls
                .writer
                .target
                .comment(&format!("The result for n = {} is too long to read back.", case.n));
            continue;
        };
        let result = calls.function(calls.index_count, |writer| writer.element(&result));
        calls.call("result", [case.n.to_string(), frame(&case.indices), result]);
    }
    outcome.witness.iter().for_each(|witness| calls.witness(witness));
    calls.call("check", []);
    calls.text
}

impl<'a> Calls<'_, 'a> {
    fn call<const N: usize>(&mut self, name: &str, arguments: [String; N]) {
        self.text += &self.writer.target.line(&format!("{name}({})", arguments.join(", ")));
    }

    /// A function of the free names, whose body sees `slots` of the indices.
    fn function(&mut self, slots: usize, write: impl FnOnce(&mut Writer<'a>) -> String) -> String {
        let body = self.writer.in_frame(slots, write);
        self.writer.target.function(&self.names, &body)
    }

    fn call_with_function(
        &mut self,
        name: &str,
        slots: usize,
        write: impl FnOnce(&mut Writer<'a>) -> String,
    ) {
        let function = self.function(slots, write);
        self.call(name, [function]);
    }

    fn domain(&mut self, claim: &Claim, degrees: &[usize]) {
        let degrees = match &claim.fields.single {
            Some(field) => list([field.n()]),
            None if degrees.is_empty() => list(FALLBACK_DEGREES),
            None => list(degrees),
        };
        let modulus = claim.fields.single.as_ref().map_or(&[][..], |field| field.modulus());
        self.call("fields", [list(claim.fields.q.map(|q| q.value())), degrees, list(modulus)]);
        for condition in &claim.field_conditions {
            self.call_with_function("admit", 0, |writer| writer.condition(condition));
        }
        for variable in claim.variables {
            self.call(if variable.nonzero { "nonzero" } else { "arbitrary" }, [quoted(&variable.name)]);
        }
        for binder in claim.binders {
            let domain = |writer: &mut Writer| {
                binder.range.as_ref().map_or("subsets()".into(), |range| writer.range(range))
            };
            self.call_with_function("bind", self.index_count, domain);
            self.names.push(match binder.range {
                Some(_) => format!("i{}", self.index_count),
                None => format!("s{}", self.names.len() - self.index_count),
            });
            self.index_count += usize::from(binder.range.is_some());
        }
        for condition in claim.index_conditions {
            self.call_with_function("restrict", self.index_count, |writer| writer.condition(condition));
        }
    }

    fn hypothesis(&mut self, claim: &Claim, hypothesis: &Hypothesis) {
        let Hypothesis { left, right, equal, local, .. } = hypothesis;
        let slots = if *local { self.index_count } else { 0 };
        self.call_with_function("suppose", slots, |writer| {
            format!("{} {} {}", writer.element(left), if *equal { "==" } else { "!=" }, writer.element(right))
        });
        // A random point of a large field would never meet `b = a^2`.
        let solved = [(left, right), (right, left)].into_iter().find_map(|(side, value)| match side.kind {
            ElemKind::Var(id) if *equal && (!local || self.names.is_empty()) => Some((id, value)),
            _ => None,
        });
        if let Some((id, value)) = solved {
            let value = self.writer.in_frame(0, |writer| writer.element(value));
            self.call("fix", [quoted(&claim.variable(id).name), self.writer.target.function(&[], &value)]);
        }
    }

    fn witness(&mut self, witness: &Witness) {
        let values = witness.values.iter().map(|(name, value)| list([quoted(name), coefficients(value)]));
        self.call(
            "witness",
            [
                list([witness.q.to_string(), witness.n.to_string(), coefficients(&witness.modulus)]),
                frame(&witness.indices),
                list(values),
                witness.link.to_string(),
                coefficients(&witness.left),
                coefficients(&witness.right),
            ],
        );
    }
}

fn frame(indices: &Indices) -> String {
    list(indices.values().map(|value| match value {
        IndexValue::Integer(index) => index.to_string(),
        IndexValue::Set(members) => list(members),
    }))
}

/// Of an element or a modulus as a report prints it, lowest first.
fn coefficients(printed: &str) -> String {
    let polynomial = parse_formula(printed).expect("a report's formulas parse");
    let terms = match &polynomial.kind {
        Kind::Hex(bits) => return list((0..bits.bits()).map(|power| u8::from(bits.bit(power)))),
        Kind::Sum(terms) => terms.iter().map(|(_, term)| monomial(term)).collect_vec(),
        _ => vec![monomial(&polynomial)],
    };
    let mut coefficients = vec![0; terms[0].1 + 1];
    terms.into_iter().for_each(|(coefficient, power)| coefficients[power] = coefficient);
    list(coefficients)
}

/// The coefficient and the power in `4`, `t`, `t^2` or `4*t^2`.
fn monomial(term: &Expr) -> (u64, usize) {
    match &term.kind {
        Kind::Integer(value) => (value.to_u64().unwrap_or_default(), 0),
        Kind::Power(_, exponent) => (1, monomial(exponent).0 as usize),
        Kind::Product(factors) => (monomial(&factors[0].1).0, monomial(&factors[1].1).1),
        _ => (1, 1),
    }
}
