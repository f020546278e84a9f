//! Writes `find inverse` for a random map of a shape that a person could solve, in random names and spellings.

use rand_chacha::ChaCha8Rng;
use rand_core::{RngCore, SeedableRng};

/// The line after `field`, q as it is written, the step of the conjugates, and the end of a trace's arguments.
const FIELDS: &[(&str, &str, &str, &str)] = &[
    ("GF(2^n)", "2", "", ""),
    ("GF(2^n)", "2", "", ""),
    ("GF(2^n) where n odd", "2", "", ""),
    ("GF(3^n)", "3", "", ""),
    ("GF(3^n) where n >= 2", "3", "", ""),
    ("GF(4^n)", "4", "", ""),
    ("GF(5^n)", "5", "", ""),
    ("GF(q^n)", "q", "", ""),
    ("GF(q^n) where n >= 3", "q", "", ""),
    ("GF(q^n) where q odd", "q", "", ""),
    ("GF(q^n) where q even", "q", "", ""),
    ("GF(q^n) for r in 1..n-1 where gcd(r, n) = 1", "q", "r", ""),
    ("GF(2^n) for s in 1..n-1 where gcd(s, n) = 1", "2", "s", ""),
    ("GF(q^(m*k))", "q", "m", ", m"),
    ("GF(q^3)", "q", "", ""),
];
const NAMES: &[[&str; 4]] = &[
    ["L", "x", "a", "b"],
    ["P", "y", "c", "g"],
    ["F", "z", "u", "v"],
    ["G", "x", "α", "β"],
    ["T", "w", "d", "e"],
];
const SHAPES: &[&str] = &[
    "one term",
    "binomial",
    "constants",
    "composition",
    "expanded composition",
    "scaled",
    "regular band with traces",
    "singular band with traces",
    "trace in a coefficient",
    "trinomial",
];

struct Writer {
    rng: ChaCha8Rng,
    q: &'static str,
    step: &'static str,
    subfield: &'static str,
    variables: [&'static str; 2],
}

/// The shape's name, and the script.
pub fn script(seed: u64) -> (&'static str, String) {
    let mut writer =
        Writer { rng: ChaCha8Rng::seed_from_u64(seed), q: "", step: "", subfield: "", variables: ["", ""] };
    let (shape, [map, x, a, b]) = (SHAPES[seed as usize % SHAPES.len()], writer.pick(NAMES));
    let field;
    (field, writer.q, writer.step, writer.subfield) =
        writer.pick(if shape == "trace in a coefficient" { &FIELDS[..5] } else { FIELDS });
    writer.variables = [a, b];
    let definitions = match shape {
        "composition" => {
            let [outer, inner] = [a, b].map(|own| writer.part(own, x));
            format!("let A({x}) = {outer}\nlet B({x}) = {inner}\nlet {map}({x}) = A(B({x}))")
        }
        _ => {
            let terms = writer.terms(shape, x);
            format!("let {map}({x}) = {}", writer.sum(terms))
        }
    };
    let used = [a, b]
        .into_iter()
        .filter(|name| definitions.split(|own: char| !own.is_alphabetic()).any(|word| word == *name));
    let declarations = String::from_iter(used.map(|name| format!("var {name} nonzero\n")));
    (shape, format!("field {field}\n{declarations}{definitions}\nfind inverse({map})\n"))
}

impl Writer {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.next_u32() as usize % choices.len()]
    }

    fn conjugate(&mut self, base: &str, steps: u32) -> String {
        let place = match (steps, self.step) {
            (0, _) => return base.to_owned(),
            (_, "") => steps.to_string(),
            (1, step) => step.to_owned(),
            (_, step) => format!("{steps}*{step}"),
        };
        match (self.pick(&[0, 1, 2]), self.q.parse::<u64>()) {
            (0, _) => format!("{base}[{place}]"),
            (1, Ok(q)) if self.step.is_empty() => format!("{base}^{}", q.pow(steps)),
            _ => format!("{base}^({}^({place}))", self.q),
        }
    }

    fn times(&mut self, coefficient: &str, rest: &str) -> String {
        match (coefficient.strip_prefix("1/"), coefficient) {
            (Some(divisor), _) => format!("{rest}/{divisor}"),
            (_, "1") => rest.to_owned(),
            (_, "-1") => format!("-{rest}"),
            _ if coefficient.starts_with('-') || self.pick(&[true, true, false]) => {
                format!("{coefficient}*{rest}")
            }
            _ => format!("{rest}*{coefficient}"),
        }
    }

    fn term(&mut self, coefficient: &str, x: &str, steps: u32) -> String {
        let conjugate = self.conjugate(x, steps);
        self.times(coefficient, &conjugate)
    }

    fn trace(&mut self, outer: &str, inner: &str, x: &str) -> String {
        let trace = format!("{}({}{})", self.pick(&["tr", "tr", "Tr"]), self.times(inner, x), self.subfield);
        self.times(outer, &trace)
    }

    fn sum(&mut self, mut terms: Vec<String>) -> String {
        terms.sort_by_cached_key(|_| self.rng.next_u32());
        terms.join(" + ").replace("+ -", "- ")
    }

    fn coefficient(&mut self, name: &str) -> String {
        self.pick(&["#", "#", "#", "1/#", "(# + 1)", "#^2", "-#"]).replace('#', name)
    }

    fn number(&mut self) -> &'static str {
        self.pick(if ["2", "4"].contains(&self.q) { &["1"] } else { &["1", "1", "-1", "-1", "2", "-2"] })
    }

    /// A short map in one variable.
    fn part(&mut self, name: &str, x: &str) -> String {
        let (coefficient, shift) = (self.coefficient(name), self.pick(&[0, 0, 1]));
        let terms = match self.pick(&[0, 1, 2, 3]) {
            0 => vec![self.term("1", x, 1), self.term(&coefficient, x, 0)],
            1 => vec![self.term("1", x, shift), self.trace(&coefficient, "1", x)],
            2 => vec![self.term("1", x, shift), self.trace("1", &coefficient, x)],
            _ => vec![self.term("1", x, 1), self.term("-1", x, 0), self.trace("1", name, x)],
        };
        self.sum(terms)
    }

    fn traces(&mut self, x: &str) -> Vec<String> {
        let [a, b] = self.variables.map(|name| self.coefficient(name));
        match self.pick(&[0, 0, 1, 1, 2, 3, 4]) {
            0 => vec![self.trace("1", &a, x)],
            1 => vec![self.trace(&a, "1", x)],
            2 => vec![self.trace(&a, &b, x)],
            3 => vec![self.trace("1", "1", x)],
            _ => vec![self.trace("1", &a, x), self.trace(&b, "1", x)],
        }
    }

    fn constants(&mut self, x: &str) -> Vec<String> {
        let places = self.pick(&[&[0, 1][..], &[0, 2], &[0, 1, 2], &[0, 1, 2], &[0, 1, 3], &[0, 1, 2, 3]]);
        let numbers = Vec::from_iter(places.iter().map(|_| self.number()));
        places.iter().zip(numbers).map(|(&place, number)| self.term(number, x, place)).collect()
    }

    fn terms(&mut self, shape: &str, x: &str) -> Vec<String> {
        let ([a, b], step, shift) = (self.variables, self.pick(&[1, 1, 1, 2, 3]), self.pick(&[0, 0, 0, 1]));
        let (first, second) = (
            self.coefficient(a),
            if self.pick(&[true, false]) { self.coefficient(b) } else { "1".to_owned() },
        );
        match shape {
            "one term" => [vec![self.term(&second, x, step - 1)], self.traces(x)].concat(),
            "binomial" => vec![self.term(&first, x, shift), self.term(&second, x, shift + step)],
            "constants" => self.constants(x),
            "expanded composition" => {
                let middle = format!("({a} + {})", self.conjugate(b, 1));
                vec![self.term("1", x, 2), self.term(&middle, x, 1), self.term(&format!("{a}*{b}"), x, 0)]
            }
            "scaled" => {
                let outer = self.pick(&["1", b]);
                let term = |(place, number): (u32, &str), this: &mut Self| {
                    let (inner, conjugate) = (this.conjugate(a, place), this.conjugate(x, place));
                    let scaled = this.times(outer, &format!("{inner}*{conjugate}"));
                    this.times(number, &scaled)
                };
                let numbers = [self.number(), self.number(), "1"];
                (0..).zip(numbers).map(|own| term(own, self)).collect()
            }
            "regular band with traces" if self.pick(&[true, false]) => {
                [self.constants(x), self.traces(x)].concat()
            }
            "regular band with traces" => {
                [vec![self.term("1", x, 1), self.term(&first, x, 0)], self.traces(x)].concat()
            }
            "singular band with traces" => {
                [vec![self.term("1", x, shift + step), self.term("-1", x, shift)], self.traces(x)].concat()
            }
            "trace in a coefficient" => {
                let (varying, other) = (format!("tr({a})"), self.pick(&["1", a]));
                [vec![self.term(&varying, x, 0), self.term(other, x, 1)], self.traces(x)].concat()
            }
            _ => vec![
                self.term("1", x, shift + 2),
                self.term(&second, x, shift + 1),
                self.term(&first, x, shift),
            ],
        }
    }
}
