//! The words of a proof that is written out.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::note::Lemma;
use super::prose::{Prose, prose, runs};
use super::tree::Tree;
use crate::argument::{Cause, Content, Effect, Line, Move, Remark, Source, Use};
use crate::syntax::{Equation, Expr, Kind};

/// One line of a proof.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ProofLine {
    pub depth: usize,
    pub text: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// A whole statement that says what the line does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claim: Option<String>,
    #[serde(skip)]
    pub tree: Tree<Said>,
}

pub(crate) enum Said {
    Words(Prose),
    Let(Equation),
    Fact(Expr),
    Start(Expr),
    Link(Expr),
}

pub(super) fn proof_line(Line { depth, content }: &Line, lemmas: &[Lemma]) -> ProofLine {
    let (said, reason, claim) = match content.clone() {
        Content::Remark(own) => (Said::Words(remark(&own)), None, None),
        Content::Let(equation) => (Said::Let(equation), None, None),
        Content::Start(formula) => (Said::Start(formula), None, None),
        Content::Link { formula, cause, claim } => (Said::Link(formula), Some(reason(&cause, lemmas)), claim),
        Content::Fact { formula, label, cause, claim } => {
            let label = label.map_or(String::new(), |label| format!("({label}) "));
            (Said::Fact(formula), Some(label + &reason(&cause, lemmas)), claim)
        }
    };
    let text = match &said {
        Said::Words(words) => words.to_string(),
        Said::Let(equation) => format!("let {equation}"),
        Said::Fact(formula) | Said::Start(formula) => formula.to_string(),
        Said::Link(formula) => format!("= {formula}"),
    };
    ProofLine { depth: *depth, text, reason, claim: claim.map(|own| own.to_string()), tree: said.into() }
}

fn all_of(formulas: &[Expr]) -> Prose {
    Prose::joined(formulas.iter().map(|own| Prose::condition(own, formulas.len() == 1)), " and ")
}

fn remark(remark: &Remark) -> Prose {
    let image =
        |map: &Expr, argument: &str| Expr::from(Kind::Call(map.clone().into(), vec![Expr::name(argument)]));
    match remark {
        Remark::Case(number, conditions) if conditions.is_empty() => format!("Case {number}.").into(),
        Remark::Case(number, conditions) => prose![format!("Case {number}: "), all_of(conditions), "."],
        Remark::Suppose(conditions) => prose!["Suppose ", all_of(conditions), "."],
        Remark::Where(condition) => prose!["Where ", condition, ":"],
        Remark::Aside => "On the way:".into(),
        Remark::Composition(map) => prose!["It is enough to apply ", map, " to both sides."],
        Remark::Collision(map, taken) => {
            prose![
                "To see that ",
                map,
                " is one-to-one, take any ",
                Prose::joined(taken, " and "),
                " as in the next line."
            ]
        }
        Remark::Onto(map) => prose![map, " permutes the field, since it takes every value:"],
        Remark::Repeats(map) => prose![&image(map, "x"), " has one value at two points:"],
        Remark::Vanishes(formula) => {
            prose!["Then ", formula, " expands to 0, but is not zero: a contradiction."]
        }
        Remark::ByIntegers => "It holds in each case of the residues and signs of its integers.".into(),
        Remark::ByLemmas => "The lemmas leave no case in which it could fail.".into(),
        Remark::TooLong => "The proof could not be written out within the limits.".into(),
        Remark::Generator { image, order } => {
            prose![
                "Each conjugate is a power of the map ",
                image,
                ", which has order ",
                order,
                ". It stands for the Frobenius."
            ]
        }
        Remark::NonZero(variables) => {
            prose!["By the hypotheses, ", Prose::joined(variables, " and "), " cannot be zero."]
        }
        Remark::Automata { supposed, shown, states, order, least } => prose![
            format!("Automata of at most {states} state{} decide", if *states == 1 { "" } else { "s" }),
            if *least > 1 {
                prose![", for every ", order, format!(" from {least} on,")]
            } else {
                Prose::default()
            },
            match (supposed.is_empty(), shown) {
                (true, Some(shown)) => prose![" that ", shown],
                (false, Some(shown)) => prose![" that ", shown, " where ", all_of(supposed)],
                (false, None) => prose![" that no point has ", all_of(supposed)],
                (true, None) => " that it cannot fail".into(),
            },
            "."
        ],
        Remark::SmallDegrees { order, degrees } => {
            prose![
                "Where ",
                order,
                format!(" is {}, it is worked out directly.", runs(degrees).iter().format(", "))
            ]
        }
        Remark::Solving(step) => solving(step),
    }
}

fn solving(step: &Move) -> Prose {
    let unknowns = |traces: &[Expr]| {
        prose![
            "Take ",
            Prose::joined(traces, " and "),
            if traces.len() == 1 { " as an unknown. " } else { " as unknowns. " }
        ]
    };
    match step {
        Move::Composition { map, parts } => prose![
            "The map ", map, " is the composition of ", Prose::joined(parts, " after "),
            ", so the inverses of these are applied in turn."
        ],
        Move::Factors(parts) => prose!["The conjugates of x factor as ", Prose::joined(parts, " after "), "."],
        Move::OneTerm(map) => prose!["The single term ", map, " is undone by a division and a conjugation."],
        Move::Binomial { map, order, determinant } => prose![
            "The binomial ", map, " gives each conjugate of x from the one before. After ", order,
            " steps x comes back, so it is a geometric sum over ", determinant, "."
        ],
        Move::Periodic { map, period } => prose![
            "The map ", map,
            format!(" is a polynomial in the Frobenius whose roots have order {period}, so the coefficients of its inverse have that period.")
        ],
        Move::Recurrence { map, determinant } => prose![
            "The trinomial ", map,
            " gives each conjugate of x from the two before. Once round the cycle, this leaves two equations, whose determinant is ",
            determinant, "."
        ],
        Move::Cramer { map, order, determinant } => prose![
            "The conjugates of ", map, format!(" are {order} linear equations. Cramer's rule solves them, with the determinant "),
            determinant, "."
        ],
        Move::Woodbury { band, traces, determinant } => prose![
            unknowns(traces), "Solving for ", band,
            " and taking traces gives a linear system (Woodbury's formula), whose determinant is ", determinant, "."
        ],
        Move::Elimination { band, traces, determinant } => prose![
            unknowns(traces), "The binomial ", band,
            " then gives each conjugate of x from x. Closing the cycle and adding up each trace leaves a linear system, whose determinant is ",
            determinant, "."
        ],
        Move::Singular { band, kernel, condition, traces } => prose![
            unknowns(traces), "The part ", band, " is singular: its kernel is spanned by ", kernel,
            ", and x is one of its values just when ", condition,
            ". There the additive form of Hilbert's Theorem 90 solves it up to the kernel, and the traces fix the rest."
        ],
        Move::Triangular { linear, rest } => prose![
            "The part ", rest, " has the same value at the solution as where ", linear,
            " alone is solved, so it moves to the other side."
        ],
        Move::Translator { function, translator, slope } => prose![
            "The element ", translator, " is a linear translator of ", function, ", with the slope ", slope,
            ". So the value of that function at the solution meets a linear equation."
        ],
        Move::Fitted => "No structure led to a proof, so the determinant and the cofactors were fitted to their expansions.".into(),
    }
}

fn reason(cause: &Cause, lemmas: &[Lemma]) -> String {
    let cited = |Use { label, shift }: &Use| {
        let mut formula = shift.clone().unwrap_or_else(|| Expr::name("#"));
        formula.rename(&|name| (name == "#").then(|| format!("({label})").into()));
        formula.to_string()
    };
    match cause {
        Cause::Given(Source::Hypothesis(_) | Source::Declaration | Source::Characteristic) => {
            "hypothesis".into()
        }
        Cause::Given(Source::Supposed | Source::Case) => "supposed".into(),
        Cause::Given(Source::Shown) => "shown above".into(),
        Cause::Given(Source::Denominator) => "a denominator".into(),
        Cause::Given(Source::Collision) => "two points with one image".into(),
        Cause::Given(Source::Preimage) => "what the inverse is".into(),
        Cause::Given(Source::Determinant) => "Dickson's determinant".into(),
        Cause::Given(Source::Coefficient) => "comparing coefficients".into(),
        Cause::Given(Source::Dual) => "by duality, as there is no solution".into(),
        Cause::Given(Source::Instance) => "at one element".into(),
        Cause::Given(Source::OneToOne) => "the map is one-to-one".into(),
        Cause::Given(Source::Lemma(at)) => format!("by {}", lemmas[*at]),
        Cause::Definition(name) => format!("definition of {name}"),
        Cause::Named => "a name".into(),
        Cause::Expansion => "expanding".into(),
        Cause::Cleared => "expanding, over one denominator".into(),
        Cause::Facts { uses, is_divided, is_absurd } => {
            let parts = [
                (!uses.is_empty()).then(|| format!("by {}", uses.iter().map(cited).format(", "))),
                is_divided.then(|| {
                    if uses.is_empty() { "it is not zero, in a small field" } else { "dividing" }.to_owned()
                }),
                is_absurd.then(|| "a contradiction".to_owned()),
            ];
            parts.into_iter().flatten().join("; ")
        }
        Cause::Operation(Effect::Trace, label) => format!("trace of ({label})"),
        Cause::Operation(Effect::Norm, label) => format!("norm of ({label})"),
        Cause::Operation(Effect::Other, label) => format!("from ({label})"),
        Cause::Restated(label) => format!("({label}) again"),
    }
}
