//! The little in which the targets' languages differ. Their runtimes define the same functions.

use itertools::Itertools;

use crate::term::Connective;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    /// PARI/GP: run it with `gp -q FILE`
    Gp,
    /// SageMath or passagemath: run it with `sage FILE.py`, or with a Python that has Sage
    Sage,
}

impl Target {
    pub(super) fn runtime(self) -> &'static str {
        match self {
            Target::Gp => include_str!("runtime.gp"),
            Target::Sage => include_str!("runtime.py"),
        }
    }

    pub(super) fn line(self, code: &str) -> String {
        format!("{code}{}\n", if self == Target::Gp { ";" } else { "" })
    }

    pub(super) fn comment(self, text: &str) -> String {
        format!("{} {}\n", if self == Target::Gp { "\\\\" } else { "#" }, on_one_line(text))
    }

    pub(super) fn definition(self, name: &str, parameters: &[String], body: &str) -> String {
        let parameters = parameters.join(", ");
        match self {
            Target::Gp => format!("{name}({parameters}) = {body};\n"),
            Target::Sage => format!("def {name}({parameters}): return {body}\n"),
        }
    }

    pub(super) fn function(self, parameters: &[String], body: &str) -> String {
        match self {
            Target::Gp => format!("({}) -> {body}", parameters.join(", ")),
            Target::Sage if parameters.is_empty() => format!("lambda: {body}"),
            Target::Sage => format!("lambda {}: {body}", parameters.join(", ")),
        }
    }

    /// Only the branch that is taken is evaluated.
    pub(super) fn choice(self, condition: &str, then: &str, otherwise: &str) -> String {
        match self {
            Target::Gp => format!("if({condition}, {then}, {otherwise})"),
            Target::Sage => format!("({then} if {condition} else {otherwise})"),
        }
    }

    pub(super) fn negation(self, condition: &str) -> String {
        format!("({}({condition}))", if self == Target::Gp { "!" } else { "not " })
    }

    pub(super) fn connected(self, connective: Connective, parts: &[String]) -> String {
        let word = match (self, connective) {
            _ if parts.is_empty() => return u8::from(connective == Connective::And).to_string(),
            (Target::Gp, Connective::And) => " && ",
            (Target::Gp, Connective::Or) => " || ",
            (Target::Sage, Connective::And) => " and ",
            (Target::Sage, Connective::Or) => " or ",
        };
        format!("({})", parts.join(word))
    }
}

pub(super) fn list(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    format!("[{}]", items.into_iter().format(", "))
}

/// A string in either language.
pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", on_one_line(text).replace('\\', "\\\\").replace('"', "\\\""))
}

/// The user's text must not end a comment or a string, or it would run as code.
fn on_one_line(text: &str) -> String {
    text.replace(|c: char| c.is_control() || c.is_whitespace(), " ")
}
