//! What goes wrong, where, and how it is put to the user.

use std::fmt::{self, Write};

use rustc_hash::FxHashMap;

use super::spelling::{SUGGESTION_MARK, suggestion};

/// More warnings of one kind than this are given as one.
pub(crate) const MAX_SEPARATE_WARNINGS: usize = 4;

/// Finding what a word was meant to be is slow, so a document gets no more searches than this.
const MAX_SEARCHES: usize = 64;

const PORTABILITY_REMEDY: &str = "; `svgplay convert` rewrites it for browsers";

/// A place in a document, counted from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Position {
    pub line: u32,
    pub column: u32,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// The input is not an SVG document.
    Malformed,
    /// The input is past one of the limits in `docs/limits.md`.
    Limit,
    /// An argument makes no sense.
    Argument,
    /// The deadline passed before the work was done.
    Timeout,
    /// The caller asked for the work to stop.
    Cancelled,
}

/// Why a document cannot be loaded or drawn. It displays as one line: the place, then the cause.
///
/// A message names an option as its builder is named, between backticks, as in `` `max_bytes` ``.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}{message}", self.place())]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    position: Option<Position>,
    message: String,
    is_closed_pipe: bool,
}

/// A result whose error is svgplay's, unless it says otherwise.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line of the document at fault, if there is one.
    pub fn line(&self) -> Option<u32> {
        self.position.map(|position| position.line)
    }

    /// An error with no place yet. Control characters in the message are escaped.
    pub fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self {
            kind,
            file: None,
            position: None,
            message: printable(&message.to_string()),
            is_closed_pipe: false,
        }
    }

    pub(crate) fn malformed(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Malformed, message)
    }

    pub(crate) fn argument(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Argument, message)
    }

    /// An error that displays as `PATH: cannot ACTION: CAUSE`.
    pub fn io(path: &std::path::Path, action: &str, cause: &dyn fmt::Display) -> Self {
        let cause = cause.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        Self::new(ErrorKind::Io, format!("cannot {action}: {cause}")).in_file(path.display())
    }

    #[cfg(any(feature = "check", feature = "encode"))]
    pub(crate) fn writing(path: &std::path::Path, cause: &std::io::Error) -> Self {
        let is_closed_pipe = cause.kind() == std::io::ErrorKind::BrokenPipe;
        Self {
            is_closed_pipe,
            ..Self::io(path, "write", cause)
        }
    }

    /// Whether writing failed only because the reader has gone.
    pub fn is_closed_pipe(&self) -> bool {
        self.is_closed_pipe
    }

    pub(crate) fn no_thread(cause: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot start a thread: {cause}"))
    }

    pub(crate) fn at(mut self, position: Position) -> Self {
        self.position.get_or_insert(position);
        self
    }

    /// Names the file at fault, unless one is named already.
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file
            .get_or_insert_with(|| printable(&file.to_string()));
        self
    }

    fn place(&self) -> String {
        match (&self.file, self.position) {
            (Some(file), Some(at)) => format!("{file}:{}:{}: ", at.line, at.column),
            (Some(file), None) => format!("{file}: "),
            (None, Some(at)) => format!("{}:{}: ", at.line, at.column),
            (None, None) => String::new(),
        }
    }
}

/// Something in a document that is ignored, or that browsers treat differently. The rest plays.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Warning {
    /// The line, from 1.
    pub line: u32,
    /// The column, from 1.
    pub column: u32,
    /// The cause and its consequence, free of control characters.
    pub message: String,
    /// True if svgplay plays the feature, and the warning is only that browsers will not.
    pub portability: bool,
    /// How many of its kind it stands for. If that is more than 1, the message says so too.
    pub count: usize,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line, self.column, self.message)
    }
}

/// Collects warnings while a document loads.
#[derive(Clone, Debug, Default)]
pub(crate) struct Warnings {
    list: Vec<Warning>,
    searches: usize,
}

impl Warnings {
    /// A collector that never searches for what was meant.
    pub fn without_suggestions() -> Self {
        Self {
            list: Vec::new(),
            searches: MAX_SEARCHES,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn gives_suggestions(&self) -> bool {
        self.searches < MAX_SEARCHES
    }

    /// The end of a message that says what was probably meant. It is empty if `search` finds nothing.
    pub fn suggest<T: AsRef<str>>(&mut self, search: impl FnOnce() -> Option<T>) -> String {
        if !self.gives_suggestions() {
            return String::new();
        }
        self.searches += 1;
        suggestion(search())
    }

    pub fn add(&mut self, at: Position, message: impl fmt::Display) {
        self.push(at, &message.to_string(), false);
    }

    /// For something that plays here but not in browsers.
    pub fn add_portability(&mut self, at: Position, message: impl fmt::Display) {
        self.push(at, &format!("{message}{PORTABILITY_REMEDY}"), true);
    }

    fn push(&mut self, at: Position, message: &str, portability: bool) {
        self.list.push(Warning {
            line: at.line,
            column: at.column,
            message: printable(message),
            portability,
            count: 1,
        });
    }

    pub fn append(&mut self, mut others: Self) {
        self.list.append(&mut others.list);
    }

    /// Takes in those of an SVG image, which are all placed at the element that shows it.
    pub fn add_from_image(&mut self, at: Position, own: Self) {
        for warning in own.list {
            // Converting a document leaves its images as they are.
            let cause = warning.message.trim_end_matches(PORTABILITY_REMEDY);
            let message = format!("in this image, {cause}");
            self.push(at, &message, warning.portability);
        }
    }

    /// The warnings in source order, each once. Many of one kind become the first, with a count.
    pub fn finish(mut self) -> Vec<Warning> {
        self.list.sort();
        self.list.dedup();

        let kinds: Vec<String> = self
            .list
            .iter()
            .map(|warning| kind_of(&warning.message))
            .collect();
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        for kind in &kinds {
            *counts.entry(kind).or_default() += 1;
        }

        let mut warnings = Vec::new();
        for (mut warning, kind) in self.list.into_iter().zip(&kinds) {
            let Some(&count) = counts.get(kind.as_str()) else {
                continue;
            };
            if count > MAX_SEPARATE_WARNINGS {
                counts.remove(kind.as_str());
                warning.count = count;
                let _ = write!(warning.message, " ({count} like this)");
            }
            warnings.push(warning);
        }
        warnings
    }
}

/// A message without what it quotes from the document, or suggests.
pub(crate) fn kind_of(message: &str) -> String {
    let message = message.split(SUGGESTION_MARK).next().unwrap_or_default();
    match (message.find('"'), message.rfind('"')) {
        (Some(first), Some(last)) => [&message[..first], &message[last..]].concat(),
        _ => message.to_owned(),
    }
}

/// Escapes whatever a terminal would obey rather than show. Errors and warnings are escaped already,
/// but ids and values come as the document has them.
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            let _ = write!(out, "{}", c.escape_default());
        } else {
            out.push(c);
        }
    }
    out
}

/// Cuts text to at most `length` characters, marking the cut with `…`.
pub fn shorten(text: &str, length: usize) -> String {
    match text.chars().nth(length) {
        Some(_) => text
            .chars()
            .take(length.saturating_sub(1))
            .chain(['…'])
            .collect(),
        None => text.to_owned(),
    }
}

/// A document's own text, as a message quotes it.
pub(crate) fn quote(text: &str) -> String {
    format!("\"{}\"", shorten(text.trim(), 60))
}
