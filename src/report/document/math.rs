//! Typeset mathematics as a tree that LaTeX and MathML both render.

#[derive(Clone, Debug, PartialEq)]
pub enum Math {
    Row(Vec<Math>),
    /// In italics.
    Name(String),
    /// Upright, as `tr` is.
    Function(String),
    Digits(String),
    /// Prose, with a space on each side.
    Word(&'static str),
    Symbol(Symbol),
    Fraction(Box<Math>, Box<Math>),
    Power(Box<Math>, Box<Math>),
    Subscript(Box<Math>, Box<Math>),
    /// A sum or product sign, the lines below it, and what is above.
    Big(Symbol, Vec<Math>, Box<Math>),
    Fenced(Fence, Box<Math>),
    Matrix(Vec<Vec<Math>>),
    /// Each value with its condition.
    Cases(Vec<[Math; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Symbol {
    pub tex: &'static str,
    pub unicode: &'static str,
    pub role: Role,
}

/// In order of how well a line breaks there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Separator,
    Relation,
    Additive,
    Times,
    /// The gap between two factors.
    Gap,
    Plain,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fence(pub Symbol, pub Symbol);

pub const fn symbol(tex: &'static str, unicode: &'static str, role: Role) -> Math {
    Math::Symbol(Symbol { tex, unicode, role })
}

pub const fn plain(tex: &'static str, unicode: &'static str) -> Symbol {
    Symbol { tex, unicode, role: Role::Plain }
}

pub const EQUALS: Math = symbol("=", "=", Role::Relation);
pub const COMMA: Math = symbol(",", ",", Role::Separator);
pub const SEMICOLON: Math = symbol(";", ";", Role::Separator);
pub const COLON: Math = symbol("\\colon\\quad", ":\u{2003}", Role::Plain);
pub const SLASH: Math = symbol("/", "/", Role::Times);
pub const DOT: Math = symbol("\\cdot", "⋅", Role::Times);
pub const GAP: Math = symbol("\\,", "", Role::Gap);

pub const ROUND: Fence = Fence(plain("(", "("), plain(")", ")"));
pub const SQUARE: Fence = Fence(plain("[", "["), plain("]", "]"));
pub const ANGLE: Fence = Fence(plain("\\langle", "⟨"), plain("\\rangle", "⟩"));
pub const CURLY: Fence = Fence(plain("\\{", "{"), plain("\\}", "}"));
pub const FLOOR: Fence = Fence(plain("\\lfloor", "⌊"), plain("\\rfloor", "⌋"));

/// The size of an exponent or a limit beside that of the text.
const SCRIPT: f32 = 0.75;

impl Math {
    pub fn row(parts: impl IntoIterator<Item = Math>) -> Math {
        Math::Row(parts.into_iter().collect())
    }

    pub fn joined(parts: impl IntoIterator<Item = Math>, separator: Math) -> Math {
        Math::row(itertools::intersperse(parts, separator))
    }

    pub fn within(self, fence: Fence) -> Math {
        Math::Fenced(fence, self.into())
    }

    /// Whether a word needs no space after it.
    pub fn ends_phrase(word: &str) -> bool {
        matches!(word, "odd" | "even" | "otherwise" | "left" | "right")
    }

    /// An estimate in ems, a little on the wide side.
    pub fn width(&self) -> f32 {
        let letters = |text: &str| text.chars().count() as f32;
        let widest = |parts: &mut dyn Iterator<Item = &Math>| parts.map(Math::width).fold(0.0, f32::max);
        match self {
            Math::Row(parts) => parts.iter().map(Math::width).sum(),
            Math::Name(name) => 0.62 * letters(name),
            Math::Function(text) | Math::Digits(text) => 0.52 * letters(text),
            Math::Word(word) => 0.5 * letters(word) + 0.7,
            Math::Symbol(symbol) => match symbol.role {
                Role::Relation | Role::Additive => 1.3,
                Role::Gap => 0.2,
                Role::Plain if symbol.unicode == "…" => 1.3,
                Role::Separator => 0.45,
                Role::Times | Role::Plain => 0.7,
            },
            Math::Fraction(above, below) => above.width().max(below.width()) + 0.3,
            Math::Power(base, script) | Math::Subscript(base, script) => {
                base.width() + SCRIPT * script.width()
            }
            Math::Big(_, below, above) => {
                (SCRIPT * widest(&mut below.iter().chain([&**above]))).max(1.5) + 0.3
            }
            Math::Fenced(_, inner) => inner.width() + if inner.is_tall() { 1.7 } else { 0.8 },
            Math::Matrix(rows) => {
                let columns = 0..rows.first().map_or(0, Vec::len);
                columns.map(|at| widest(&mut rows.iter().filter_map(|row| row.get(at))) + 1.0).sum::<f32>()
                    + 1.0
            }
            Math::Cases(cases) => {
                (0..2).map(|at| widest(&mut cases.iter().map(|case| &case[at])) + 1.0).sum()
            }
        }
    }

    /// Whether brackets around it must grow.
    pub fn is_tall(&self) -> bool {
        match self {
            Math::Row(parts) => parts.iter().any(Math::is_tall),
            Math::Power(inner, _) | Math::Subscript(inner, _) | Math::Fenced(_, inner) => inner.is_tall(),
            Math::Fraction(..) | Math::Big(..) | Math::Matrix(_) | Math::Cases(_) => true,
            _ => false,
        }
    }
}
