//! Formulas in a paper's notation: fractions, angle brackets, sum signs and cases.

use itertools::Itertools;
use num_bigint::BigUint;

use super::math::*;
use crate::report::{IndexValue, Indices};
use crate::syntax::*;

const PLUS: Math = symbol("+", "+", Role::Additive);
const MINUS: Math = symbol("-", "−", Role::Additive);
const IN: Math = symbol("\\in", "∈", Role::Relation);
const DOTS: Math = symbol("\\ldots", "…", Role::Plain);

/// Indices and exponents keep their fractions on one line.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Display,
    Index,
}

pub fn formula(expr: &Expr) -> Math {
    Place::Display.formula(expr, Binding::Conditions)
}

/// A formula that a result holds as text.
pub fn written(text: &str) -> Math {
    parse_formula(text).map_or_else(|_| Math::Function(text.to_owned()), |expr| formula(&expr))
}

pub fn condition(expr: &Expr) -> Math {
    Place::Index.formula(expr, Binding::Conditions)
}

fn index(expr: &Expr) -> Math {
    Place::Index.formula(expr, Binding::Open)
}

/// `b1` and `b_1` are b with a subscript.
pub fn name(text: &str) -> Math {
    let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
    let (stem, subscript) = text.split_once('_').unwrap_or((stem, &text[stem.len()..]));
    if stem.is_empty() || subscript.is_empty() || subscript.contains('_') {
        return Math::Name(text.to_owned());
    }
    let is_number = subscript.chars().all(|c| c.is_ascii_digit());
    let subscript = if is_number { Math::Digits } else { Math::Name }(subscript.to_owned());
    Math::Subscript(Math::Name(stem.to_owned()).into(), subscript.into())
}

pub fn names(idents: &[Ident]) -> Math {
    Math::joined(idents.iter().map(|ident| name(&ident.name)), COMMA)
}

pub fn assumption(Assumption { left, right, equal }: &Assumption) -> Math {
    Math::row([
        formula(left),
        relation(if *equal { Relation::Equal } else { Relation::Unequal }),
        formula(right),
    ])
}

pub fn equation(Equation { name: ident, parameters, body }: &Equation) -> [Math; 2] {
    let parameters = (!parameters.is_empty()).then(|| names(parameters).within(ROUND));
    [Math::row(std::iter::once(name(&ident.name)).chain(parameters)), formula(body)]
}

/// `n = 7, i = 2`
pub fn place(degree: Option<(&str, usize)>, indices: &Indices) -> Math {
    let number = |value: &dyn ToString| Math::Digits(value.to_string());
    let indices = indices.iter().map(|(index, value)| match value {
        IndexValue::Integer(value) => (index.as_str(), formula(&Expr::integer(*value))),
        IndexValue::Set(members) => {
            (index.as_str(), Math::joined(members.iter().map(|member| number(member)), COMMA).within(CURLY))
        }
    });
    let all = degree.map(|(degree, n)| (degree, number(&n))).into_iter().chain(indices);
    Math::joined(all.map(|(index, value)| Math::row([name(index), EQUALS, value])), Math::row([COMMA, GAP]))
}

/// Each binder as a condition, then the `where` clause.
pub fn conditions(bound: &Bound) -> Vec<Math> {
    let binders = bound.binders.iter().map(|binder| match &binder.domain {
        Domain::Range(first, last) => {
            let at_most = relation(Relation::AtMost);
            Math::row([index(first), at_most.clone(), names(&binder.names), at_most, index(last)])
        }
        Domain::Subsets => {
            let residues = symbol("\\mathbf{Z}/n\\mathbf{Z}", "ℤ/𝑛ℤ", Role::Plain);
            Math::row([names(&binder.names), symbol("\\subseteq", "⊆", Role::Relation), residues])
        }
        Domain::Members(set) => Math::row([names(&binder.names), IN, index(set)]),
    });
    binders.chain(bound.condition.iter().map(condition)).collect()
}

fn relation(relation: Relation) -> Math {
    let (tex, unicode) = match relation {
        Relation::Equal => ("=", "="),
        Relation::Unequal => ("\\neq", "≠"),
        Relation::Less => ("<", "<"),
        Relation::AtMost => ("\\leq", "≤"),
        Relation::Greater => (">", ">"),
        Relation::AtLeast => ("\\geq", "≥"),
    };
    symbol(tex, unicode, Role::Relation)
}

fn list(items: &[Item]) -> Math {
    let items = items.iter().enumerate().map(|(at, item)| match item {
        Item::Term(term) => index(term),
        Item::Range(first, last) => range(first, last, at == 0),
        Item::Ellipsis => DOTS,
    });
    Math::joined(items, COMMA)
}

/// Dots take their step from the two terms before them, so `1, 3..7` must not become `1, 3, ..., 7`.
fn range(first: &Expr, last: &Expr, opens_list: bool) -> Math {
    let number = |value: BigUint| Math::Digits(value.to_string());
    match (&first.kind, &last.kind) {
        (Kind::Integer(first), Kind::Integer(last)) if first <= last => {
            let start = (0..3_u8).map(|step| first + step).take_while(|member| member < last).map(number);
            let mut members = start.collect_vec();
            if last - first > 3_u8.into() {
                members[2] = DOTS;
            }
            Math::joined(members.into_iter().chain([number(last.clone())]), COMMA)
        }
        _ if opens_list => Math::joined([index(first), DOTS, index(last)], COMMA),
        _ => Math::row([index(first), symbol("{..}", "..", Role::Plain), index(last)]),
    }
}

fn big_sign(fold: Fold, bound: &Bound) -> Math {
    let sign = if fold == Fold::Sum { plain("\\sum", "∑") } else { plain("\\prod", "∏") };
    match bound.binders.as_slice() {
        [Binder { names: only, domain: Domain::Range(first, last) }] if only.len() == 1 => {
            let start = Math::row([names(only), EQUALS, index(first)]);
            let below = std::iter::once(start).chain(bound.condition.iter().map(condition));
            Math::Big(sign, below.collect(), index(last).into())
        }
        _ => Math::Big(sign, conditions(bound), Math::row([]).into()),
    }
}

/// Whether a factor on its right would be read as part of a sum sign's body.
fn ends_open(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Big(..) => true,
        Kind::Neg(inner) => ends_open(inner),
        _ => false,
    }
}

/// Whether a factor needs a dot before it.
fn starts_like_number(math: &Math) -> bool {
    match math {
        Math::Digits(_) | Math::Fraction(..) => true,
        Math::Row(parts) => parts.first().is_some_and(starts_like_number),
        Math::Power(base, _) => starts_like_number(base),
        _ => false,
    }
}

fn times(left: Option<Math>, right: Math) -> Math {
    let mut parts = match left {
        None => return right,
        Some(Math::Row(parts)) => parts,
        Some(other) => vec![other],
    };
    let is_coefficient = matches!(parts[..], [Math::Digits(_)]);
    parts.extend(if starts_like_number(&right) { Some(DOT) } else { (!is_coefficient).then_some(GAP) });
    parts.push(right);
    Math::Row(parts)
}

impl Place {
    fn formula(self, expr: &Expr, least: Binding) -> Math {
        if expr.binding() < least || least == Binding::Atom && ends_open(expr) {
            return self.formula(expr, Binding::Or).within(ROUND);
        }
        let operand = |inner| self.formula(inner, Binding::Open);
        match &expr.kind {
            Kind::Integer(_) | Kind::Hex(_) => Math::Digits(expr.to_string()),
            Kind::Name(text) => name(text),
            Kind::Neg(inner) => {
                Math::row([symbol("-", "−", Role::Plain), self.formula(inner, Binding::Power)])
            }
            Kind::Sum(terms) => Math::row(terms.iter().enumerate().flat_map(|(at, (sign, term))| {
                let sign = (at > 0).then_some(if *sign == Sign::Plus { PLUS } else { MINUS });
                sign.into_iter().chain([self.formula(term, Binding::Product)])
            })),
            Kind::Product(factors) => self.product(factors),
            Kind::Power(base, exponent) => {
                Math::Power(self.formula(base, Binding::Atom).into(), index(exponent).into())
            }
            Kind::Conjugates(fold, base, items) => Math::row([
                self.base(base),
                list(items).within(if *fold == Fold::Sum { ANGLE } else { SQUARE }),
            ]),
            Kind::Call(callee, arguments) => self.call(callee, arguments),
            Kind::Big(fold, bound, body) => {
                Math::row([big_sign(*fold, bound), self.formula(body, Binding::Product)])
            }
            Kind::If(_) => self.cases(expr),
            Kind::MatrixRows(rows) => {
                Math::Matrix(rows.iter().map(|row| row.iter().map(operand).collect()).collect())
            }
            Kind::MatrixOf(bound, entry) => Math::Subscript(
                operand(entry).within(ROUND).into(),
                Math::joined(conditions(bound), COMMA).into(),
            ),
            Kind::Set(items) => list(items).within(CURLY),
            Kind::SetOf(bound) => {
                let members = bound.binders.iter().map(|binder| names(&binder.names));
                let such_that = symbol("\\mid", "∣", Role::Relation);
                Math::row(members.chain([such_that, Math::joined(conditions(bound), COMMA)])).within(CURLY)
            }
            Kind::SetOperation(operator, left, right) => {
                let (tex, unicode) = match operator {
                    SetOperator::Union => ("\\cup", "∪"),
                    SetOperator::Inter => ("\\cap", "∩"),
                    SetOperator::Minus => ("\\setminus", "∖"),
                };
                let sides = [left, right].map(|side| self.formula(side, Binding::Product));
                Math::joined(sides, symbol(tex, unicode, Role::Additive))
            }
            Kind::Compare(first, rest) => {
                let rest = rest.iter().flat_map(|(how, other)| [relation(*how), index(other)]);
                Math::row(std::iter::once(index(first)).chain(rest))
            }
            Kind::Parity(inner, Parity::Odd) => Math::row([index(inner), Math::Word("odd")]),
            Kind::Parity(inner, Parity::Even) => Math::row([index(inner), Math::Word("even")]),
            Kind::Member(member, set) => Math::row([index(member), IN, index(set)]),
            Kind::Not(inner) => Math::row([Math::Word("not"), self.formula(inner, Binding::Clause)]),
            Kind::Connected(connective, parts) => {
                let separator = match connective {
                    Connective::And if least == Binding::Conditions => Math::row([COMMA, GAP]),
                    Connective::And => Math::Word("and"),
                    Connective::Or => Math::Word("or"),
                };
                Math::joined(parts.iter().map(|part| self.formula(part, Binding::Clause)), separator)
            }
        }
    }

    /// Papers set a reciprocal before a list with no brackets.
    fn base(self, base: &Expr) -> Math {
        let is_reciprocal = matches!(&base.kind, Kind::Product(factors)
            if matches!(factors.as_slice(), [(_, one), (Scaling::Over, _)] if *one == Expr::integer(1)));
        self.formula(
            base,
            if is_reciprocal && self == Place::Display { Binding::Product } else { Binding::Atom },
        )
    }

    fn call(self, callee: &Expr, arguments: &[Expr]) -> Math {
        let inside = Math::joined(arguments.iter().map(|inner| self.formula(inner, Binding::Open)), COMMA);
        let function = |name: &str| Math::Function(name.to_owned());
        match (callee.as_name(), arguments) {
            (Some("inverse"), [map]) if map.as_name().is_some() => {
                Math::Power(formula(map).into(), formula(&Expr::integer(-1)).into())
            }
            (Some("det"), [Expr { kind: Kind::MatrixRows(_) | Kind::MatrixOf(..), .. }]) => {
                Math::row([function("det"), inside])
            }
            (Some(name), _) if crate::check::builtin_names().contains(&name) => {
                Math::row([function(name), inside.within(ROUND)])
            }
            _ => Math::row([self.formula(callee, Binding::Atom), inside.within(ROUND)]),
        }
    }

    fn cases(self, mut rest: &Expr) -> Math {
        let mut cases = Vec::new();
        while let Kind::If(parts) = &rest.kind {
            let [when, then, otherwise] = &**parts;
            let word = Math::Word(if cases.is_empty() { "if" } else { "else if" });
            cases.push([self.formula(then, Binding::Open), Math::row([word, condition(when)])]);
            rest = otherwise;
        }
        cases.push([self.formula(rest, Binding::Open), Math::Word("otherwise")]);
        Math::Cases(cases)
    }

    /// Each run of factors stands over the divisors that follow it.
    fn product(self, factors: &[(Scaling, Expr)]) -> Math {
        let rounding =
            factors.iter().rposition(|(scaling, _)| matches!(scaling, Scaling::Mod | Scaling::Div));
        if rounding.is_some() || self == Place::Index {
            return self.in_line(factors);
        }
        let groups = factors.chunk_by(|before, after| (before.0, after.0) != (Scaling::Over, Scaling::Times));
        let groups = groups.map(|group| {
            match group.split_at(group.partition_point(|(scaling, _)| *scaling == Scaling::Times)) {
                (above, []) => self.side_by_side(above),
                (above, below) => {
                    let [above, below] = [above, below].map(|part| match part {
                        [(_, only)] => self.formula(only, Binding::Open),
                        _ => self.side_by_side(part),
                    });
                    Math::Fraction(above.into(), below.into())
                }
            }
        });
        groups.fold(None, |left, group| Some(times(left, group))).expect("a product has factors")
    }

    fn side_by_side(self, factors: &[(Scaling, Expr)]) -> Math {
        let placed = factors.iter().enumerate().map(|(at, (_, factor))| match at {
            _ if at + 1 < factors.len() && ends_open(factor) => self.formula(factor, Binding::Atom),
            0 if factors.len() > 1 => self.formula(factor, Binding::Signed),
            _ => self.formula(factor, Binding::Power),
        });
        placed.fold(None, |left, factor| Some(times(left, factor))).expect("a product has factors")
    }

    fn in_line(self, factors: &[(Scaling, Expr)]) -> Math {
        let operand = |factor: &Expr| {
            self.formula(factor, if ends_open(factor) { Binding::Atom } else { Binding::Power })
        };
        let mut left = operand(&factors[0].1);
        for ((before, _), (scaling, factor)) in factors.iter().tuple_windows() {
            if *before == Scaling::Mod || (*before, *scaling) == (Scaling::Over, Scaling::Times) {
                left = left.within(ROUND);
            }
            left = match scaling {
                Scaling::Times => times(Some(left), operand(factor)),
                Scaling::Over => Math::row([left, SLASH, operand(factor)]),
                Scaling::Mod => Math::row([left, Math::Word("mod"), operand(factor)]),
                Scaling::Div => Math::row([left, SLASH, operand(factor)]).within(FLOOR),
            };
        }
        left
    }
}
