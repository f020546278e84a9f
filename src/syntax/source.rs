//! The text of a script, and the line and column of each place in it.

use std::fmt;

use itertools::Itertools;

use super::Span;

/// A script in which every line ends with `\n` and there is no byte-order mark. Spans refer to this text.
#[derive(Clone, Debug)]
pub struct Source {
    text: String,
    line_starts: Vec<usize>,
}

/// Both count from 1; the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Source {
    pub fn new(text: &str) -> Self {
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Source { text, line_starts }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn line(&self, span: Span) -> usize {
        self.line_starts.partition_point(|&start| start <= span.start as usize)
    }

    pub fn position(&self, span: Span) -> Position {
        let line = self.line(span);
        let before = self.text.get(self.line_starts[line - 1]..span.start as usize).unwrap_or_default();
        Position { line, column: before.chars().count() + 1 }
    }

    /// The text of `span` on one line, without comments.
    pub fn excerpt(&self, span: Span) -> String {
        let lines = self.text.get(span.range()).unwrap_or_default().lines();
        lines.flat_map(|line| line.split('#').next().unwrap_or_default().split_whitespace()).join(" ")
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}
