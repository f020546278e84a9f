//! A proof as a person reads it: lines of formulas, each with its cause. `report` has the words.

use crate::syntax::{Equation, Expr, Question, Span};

#[derive(Clone, Debug)]
pub struct Line {
    /// How many cases and asides it stands in.
    pub depth: usize,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub enum Content {
    Remark(Remark),
    Let(Equation),
    /// Later lines cite it by its label.
    Fact {
        formula: Expr,
        label: Option<usize>,
        cause: Cause,
        claim: Option<Box<Question>>,
    },
    /// The first formula of a chain.
    Start(Expr),
    /// It equals the line before.
    Link {
        formula: Expr,
        cause: Cause,
        claim: Option<Box<Question>>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Remark {
    /// Counted from 1, with its conditions.
    Case(usize, Vec<Expr>),
    Suppose(Vec<Expr>),
    /// One side of a split within a case.
    Where(Expr),
    /// What follows is needed on the way.
    Aside,
    Composition(Expr),
    /// With the names of the elements that are taken.
    Collision(Expr, Vec<Expr>),
    Onto(Expr),
    Repeats(Expr),
    /// This formula, which is not zero, expands to zero.
    Vanishes(Expr),
    ByIntegers,
    ByLemmas,
    /// The proof could not be written within the limits.
    TooLong,
    /// The map x -> `image` has this order, and stands for the Frobenius in what follows.
    Generator {
        image: Expr,
        order: Expr,
    },
    /// These variables are not zero, by the hypotheses.
    NonZero(Vec<Expr>),
    /// What is supposed, and what follows; or else a contradiction.
    Automata {
        supposed: Vec<Expr>,
        shown: Option<Expr>,
        states: usize,
        order: Expr,
        least: usize,
    },
    /// The values of `order` that were done one by one.
    SmallDegrees {
        order: Expr,
        degrees: Vec<usize>,
    },
    Solving(Move),
}

/// A step on the way to an inverse. Each map is written as its image of x.
#[derive(Clone, Debug, PartialEq)]
pub enum Move {
    /// The parts, the outermost first.
    Composition {
        map: Expr,
        parts: Vec<Expr>,
    },
    /// Those of a band, the outermost first.
    Factors(Vec<Expr>),
    OneTerm(Expr),
    Binomial {
        map: Expr,
        order: Expr,
        determinant: Expr,
    },
    Periodic {
        map: Expr,
        period: usize,
    },
    Recurrence {
        map: Expr,
        determinant: Expr,
    },
    Cramer {
        map: Expr,
        order: usize,
        determinant: Expr,
    },
    Woodbury {
        band: Expr,
        traces: Vec<Expr>,
        determinant: Expr,
    },
    Elimination {
        band: Expr,
        traces: Vec<Expr>,
        determinant: Expr,
    },
    Singular {
        band: Expr,
        kernel: Expr,
        condition: Expr,
        traces: Vec<Expr>,
    },
    /// The part that is not linear is unchanged by what it adds.
    Triangular {
        linear: Expr,
        rest: Expr,
    },
    Translator {
        function: Expr,
        translator: Expr,
        slope: Expr,
    },
    /// The determinant was fitted to expansions, and so were the cofactors.
    Fitted,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    Given(Source),
    Definition(Expr),
    Named,
    Expansion,
    Cleared,
    /// Multiples of these facts add up to it, perhaps after a division.
    Facts {
        uses: Vec<Use>,
        is_divided: bool,
        is_absurd: bool,
    },
    Operation(Effect, usize),
    /// The fact with this label, once more, with what has been found since.
    Restated(usize),
}

/// Where a fact comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Hypothesis(Span),
    Declaration,
    Characteristic,
    Denominator,
    /// A part of the claim itself, as the left side of `implies`.
    Supposed,
    /// One side of a fork.
    Case,
    /// By a case that comes earlier.
    Shown,
    Collision,
    Preimage,
    Determinant,
    Coefficient,
    /// A zero of the adjoint that tells a value from all images.
    Dual,
    Instance,
    OneToOne,
    /// By its place among the lemmas.
    Lemma(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    Trace,
    Norm,
    Other,
}

/// A fact, or a conjugate of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Use {
    pub label: usize,
    /// With `#` for the fact: `#[r]`, `#^2`.
    pub shift: Option<Expr>,
}

impl Move {
    pub fn formulas_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Move::Composition { map, parts } => parts.iter_mut().chain([map]).collect(),
            Move::Factors(parts) => parts.iter_mut().collect(),
            Move::OneTerm(map) | Move::Periodic { map, .. } => vec![map],
            Move::Binomial { map, order, determinant } => vec![map, order, determinant],
            Move::Recurrence { map, determinant } | Move::Cramer { map, determinant, .. } => {
                vec![map, determinant]
            }
            Move::Woodbury { band, traces, determinant }
            | Move::Elimination { band, traces, determinant } => {
                traces.iter_mut().chain([band, determinant]).collect()
            }
            Move::Singular { band, kernel, condition, traces } => {
                traces.iter_mut().chain([band, kernel, condition]).collect()
            }
            Move::Triangular { linear, rest } => vec![linear, rest],
            Move::Translator { function, translator, slope } => vec![function, translator, slope],
            Move::Fitted => Vec::new(),
        }
    }
}

impl Cause {
    pub fn undivided(self) -> Cause {
        if let Cause::Facts { uses, is_absurd, .. } = self {
            Cause::Facts { uses, is_divided: false, is_absurd }
        } else {
            self
        }
    }
}

impl From<Remark> for Line {
    fn from(remark: Remark) -> Self {
        Line { depth: 0, content: Content::Remark(remark) }
    }
}
