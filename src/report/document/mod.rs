//! Reports as typeset documents. One outline of blocks is rendered as LaTeX or as HTML.
//!
//! A block holds text as the user wrote it; each renderer escapes all of it.

mod breaking;
mod html;
mod latex;
mod math;
mod notation;
mod outline;
mod tex_text;

pub use html::html;
pub use latex::latex;
pub use outline::Chapter;

use math::Math;

/// The width of a line of mathematics, in ems.
const ROOM: f32 = 40.0;
/// The same beside a rule's name.
const STEP_ROOM: f32 = 32.0;

enum Block {
    /// A script's name.
    Heading(String),
    /// A `field` statement.
    Field(Vec<Inline>),
    Verdict {
        ok: bool,
        verdict: String,
        title: String,
        place: String,
    },
    Paragraph(Vec<Inline>),
    Note(String),
    Display(Vec<Line>),
    Derivation {
        label: Math,
        lines: Vec<Line>,
    },
    Grid {
        caption: Vec<Inline>,
        rows: Vec<(Math, Vec<bool>)>,
    },
    Members(Vec<MemberRow>),
    /// Text to copy, which the blocks before it have typeset.
    Script(String),
    Summary {
        ok: bool,
        sentence: String,
    },
}

enum Inline {
    Text(String),
    Math(Math),
}

/// A line of a display. The right parts of its lines start one below the other.
struct Line {
    left: Math,
    right: Math,
    /// Whether it continues the formula of the line above.
    is_continued: bool,
    rule: Option<String>,
}

struct MemberRow {
    label: Math,
    verdict: String,
    permutes: String,
    involution: Option<String>,
    /// What the criterion and the inverse use.
    definitions: Vec<Line>,
    inverse: Vec<Line>,
}

impl From<&str> for Inline {
    fn from(text: &str) -> Self {
        Inline::Text(text.to_owned())
    }
}

impl From<Math> for Inline {
    fn from(math: Math) -> Self {
        Inline::Math(math)
    }
}
