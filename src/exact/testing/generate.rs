//! Seeded random formulas and linearized maps, as script text.

use itertools::Itertools;
use rand_chacha::ChaCha8Rng;
use rand_core::{RngCore, SeedableRng};

use crate::seeds::seeds;

const GROUND_FIELDS: [&str; 6] = ["2", "3", "4", "5", "9", "q"];

pub struct Generator {
    rng: ChaCha8Rng,
    pub q: &'static str,
    pub n: usize,
    variables: &'static [&'static str],
}

impl Generator {
    /// One generator for each seed, taking the ground fields in turn.
    pub fn each(count: u64) -> impl Iterator<Item = Generator> {
        seeds(count).zip(GROUND_FIELDS.into_iter().cycle()).map(|(seed, q)| {
            let mut generator = Generator { rng: ChaCha8Rng::seed_from_u64(seed), q, n: 0, variables: &[] };
            generator.n = 1 + generator.below(if q == "2" { 7 } else { 4 });
            generator.variables = generator.pick(&[&["a"][..], &["x"], &["a", "x"], &["a", "b", "x"]]);
            generator
        })
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.rng.next_u32() as usize % bound
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// One to four indices, which may repeat and wrap around.
    pub fn list(&mut self) -> String {
        (0..=self.below(4)).map(|_| self.below(self.n + 2) as i64 - 1).join(", ")
    }

    pub fn element(&mut self, depth: usize) -> String {
        if depth == 0 {
            let variable = self.pick(self.variables);
            return match self.below(8) {
                0 => self.pick(&["1", "2", "(-1)", "n", "0"]).to_string(),
                1 | 2 => format!("{variable}[{}]", self.below(self.n + 1)),
                _ => variable.to_string(),
            };
        }
        let (q, shallower) = (self.q, self.below(depth));
        let (first, second) = (self.element(depth - 1), self.element(shallower));
        match self.below(16) {
            0..3 => format!("({first} + {second})"),
            3 => format!("({first} - {second})"),
            4..7 => format!("({first} * {second})"),
            7 => format!("({first}/({second}))"),
            8 => format!("({first})^({})", self.pick(&["2", "3", "-1", "-2", "0"])),
            9 => format!("({first})^({q}^{})", self.below(self.n + 2)),
            10 => format!("({second})^({q}{})", self.pick(&[" + 1", " - 1", "^n - 1", "^n - 2", "^2 - 1"])),
            11 => format!("({first})<{}>", self.list()),
            12 => format!("({second})[{}]", self.list()),
            13 => format!("tr({first})"),
            14 => format!("N({second})"),
            _ => format!("sum(j in 0..{}: ({first})[j] * {second})", self.below(3)),
        }
    }

    /// The definition of a q-linear map `L`.
    pub fn map(&mut self) -> String {
        let term = |_| {
            let depth = self.pick(&[0, 0, 0, 1]);
            let (coefficient, inner) = (self.element(depth), self.element(0));
            match self.below(8) {
                0 => "tr(z)".to_string(),
                1 => format!("{coefficient} * tr({inner} * z[{}])", self.below(2)),
                2 => format!("z<{}>", self.list()),
                3 => format!("({inner} * z)^{}", self.q),
                _ => format!("{coefficient} * z[{}]", self.below(3)),
            }
        };
        format!("let L(z) = {}", (0..3).map(term).join(" + "))
    }

    /// A determinant, a cofactor or a part of an inverse, of `L` or of a matrix.
    pub fn linear_algebra(&mut self) -> String {
        let (i, size) = (self.below(self.n), 1 + self.below(5));
        match self.below(10) {
            0 | 1 => "det(L)".to_string(),
            2..5 => format!("cofactor(L, {i})"),
            5 => format!("coeff(inverse(L), {i})"),
            6 => "inverse(L)(x)".to_string(),
            7 => format!("det(inverse(L)) + cofactor(inverse(L), {i})"),
            _ => {
                let entry = |this: &mut Self| match this.below(7) {
                    0..3 => "0".to_string(),
                    kind => this.element(usize::from(kind == 3)),
                };
                format!(
                    "det(matrix({}))",
                    (0..size).map(|_| (0..size).map(|_| entry(self)).join(", ")).join("; ")
                )
            }
        }
    }

    /// A statement's head, which has hypotheses half of the time.
    pub fn head(&mut self) -> String {
        let count = self.pick(&[0, 0, 0, 1, 1, 2]);
        let hypothesis = |_| {
            let (left, right) = (self.element(1), self.element(0));
            match self.below(5) {
                0 | 1 => format!("tr({left}) = {}", self.below(2)),
                2 => format!("N({left}) = 1"),
                3 => format!("{left} = {right}"),
                _ => format!("{left} != {right}"),
            }
        };
        if count == 0 {
            ":".to_string()
        } else {
            format!("assuming {}:", (0..count).map(hypothesis).join(", "))
        }
    }
}
