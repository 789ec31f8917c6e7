//! Problems in a config, each with its place, its cause and the way out.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};

use super::names::Names;
use crate::curses::sanitize;

/// More problems than this are counted, not shown.
const MAX_SHOWN: usize = 100;
/// No more names than this are compared letter by letter for one suggestion.
const MAX_COMPARED: usize = 1000;
const MAX_DISTANCE: usize = 2;
/// How much of a line is quoted on each side of a problem's start.
const CONTEXT_BYTES: usize = 400;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Hint {
    Text(String),
    /// The closest name. Finding it is slow, so that waits until the mistake is shown.
    Closest(Box<Search>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Search {
    word: String,
    known: Names,
    /// What to say if no name is close. None lists them.
    otherwise: Option<String>,
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&sanitize(&match self {
            Self::Text(text) => text.clone(),
            Self::Closest(search) => suggest(&search.word, search.known.iter())
                .or_else(|| search.otherwise.clone())
                .unwrap_or_else(|| format!("expected one of: {}", search.known.listed())),
        }))
    }
}

/// What is wrong with a piece of text, before it is known where that text stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    message: String,
    hint: Option<Hint>,
    /// The part of the text that is wrong.
    culprit: Option<String>,
    /// How often the culprit's text occurs before the occurrence that is wrong.
    earlier: usize,
}

impl Mistake {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), hint: None, culprit: None, earlier: 0 }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(Hint::Text(hint.into())), ..self }
    }

    /// Suggests the one of a file's own names that is closest to `word`. If none is close, the hint
    /// is `otherwise`, or else a list of them.
    pub fn hint_among(self, word: &str, known: &Names, otherwise: Option<String>) -> Self {
        let search = Search { word: word.into(), known: known.clone(), otherwise };
        Self { hint: Some(Hint::Closest(search.into())), ..self }
    }

    pub fn about(self, culprit: &str) -> Self {
        Self { culprit: Some(culprit.into()), ..self }
    }

    /// As `about`, for the culprit that follows the text `before`.
    pub fn about_after(self, culprit: &str, before: &str) -> Self {
        Self { earlier: before.matches(culprit).count(), ..self.about(culprit) }
    }

    /// The mistake of a word that is not in `known`. Its hint is the closest one, or else a list.
    pub fn unknown<'a>(
        what: &str,
        word: &str,
        known: impl Iterator<Item = &'a str> + Clone,
    ) -> Self {
        let listed =
            || format!("expected one of: {}", known.clone().collect::<Vec<_>>().join(", "));
        Self::new(format!("unknown {what} `{word}`"))
            .hint(suggest(word, known.clone()).unwrap_or_else(listed))
    }
}

impl From<String> for Mistake {
    fn from(message: String) -> Self {
        message.as_str().into()
    }
}

/// Splits a message of the form `cause: way out`.
impl From<&str> for Mistake {
    fn from(message: &str) -> Self {
        match message.rsplit_once(": ") {
            Some((cause, way_out)) => Self::new(cause).hint(way_out),
            None => Self::new(message),
        }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&sanitize(&self.message))?;
        self.hint.iter().try_for_each(|hint| write!(f, ": {hint}"))
    }
}

impl std::error::Error for Mistake {}

/// The hint "did you mean ...?", if one of `known` is within a few edits of `word`, contains it or
/// starts it.
pub fn suggest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let (length, mut compared) = (word.chars().count(), 0);
    let mut distance = |name: &str| {
        let is_part = word.len() >= 3 && (name.contains(&word) || word.starts_with(name));
        let is_near = name.chars().count().abs_diff(length) <= MAX_DISTANCE;
        compared += usize::from(is_near);
        let edits = (is_near && compared <= MAX_COMPARED)
            .then(|| strsim::osa_distance(&word, &name.to_lowercase()));
        edits.unwrap_or(usize::MAX).min(if is_part { MAX_DISTANCE } else { usize::MAX })
    };
    let (distance, name) =
        known.map(|name| (distance(name), name)).min_by_key(|(distance, _)| *distance)?;
    (distance <= MAX_DISTANCE && distance < word.len()).then(|| format!("did you mean `{name}`?"))
}

/// A text that problems point into, with what messages call it. Clones share the text.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: sanitize(name).into(), text: text.into() }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    fn line_number(&self, at: usize) -> usize {
        memchr::memchr_iter(b'\n', &self.text.as_bytes()[..at]).count() + 1
    }

    /// Quotes the problem's line, or of a very long one only the part around it.
    fn render(&self, level: Level, mistake: &Mistake, span: Range<usize>) -> String {
        let (source, number) = (self.text(), self.line_number(span.start));
        let line_start = source[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = source[span.start..].find('\n').map_or(source.len(), |at| span.start + at);
        let start = source.floor_char_boundary(span.start.saturating_sub(CONTEXT_BYTES));
        let start = start.max(line_start);
        let end = source.ceil_char_boundary(span.start + CONTEXT_BYTES).min(line_end);
        let hint = mistake.hint.as_ref().map(Hint::to_string).unwrap_or_default();
        let mark = AnnotationKind::Primary.span(span.start - start..span.end.min(end) - start);
        let snippet =
            Snippet::source(&source[start..end]).line_start(number).annotation(mark.label(hint));
        let title = level.primary_title(sanitize(&mistake.message));
        let group = if start == line_start {
            title.element(snippet.path(self.name()))
        } else {
            let column = source[line_start..span.start].chars().count() + 1;
            title
                .element(Origin::path(self.name()).line(number).char_column(column))
                .element(snippet)
        };
        Renderer::plain().render(&[group])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

/// A mistake and its place.
#[derive(Clone, Debug)]
pub struct Problem {
    severity: Severity,
    mistake: Mistake,
    source: Source,
    /// The position of the source in its stack of layers.
    layer: usize,
    /// The whole field's span. `narrowed` finds the culprit in it when the problem is shown.
    span: Option<Range<usize>>,
}

impl Problem {
    pub fn new(
        severity: Severity,
        source: &Source,
        span: Option<Range<usize>>,
        mistake: Mistake,
    ) -> Self {
        Self { severity, mistake, source: source.clone(), layer: 0, span }
    }

    pub fn in_layer(self, layer: usize) -> Self {
        Self { layer, ..self }
    }

    pub fn layer(&self) -> usize {
        self.layer
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    fn order(&self) -> (Severity, usize, Option<usize>) {
        (self.severity, self.layer, self.span.as_ref().map(|span| span.start))
    }

    /// This problem with its span cut down to the culprit's first line.
    fn narrowed(&self) -> Self {
        let source = self.source.text();
        let span = self.span.as_ref().map(|span| {
            let start = source.floor_char_boundary(span.start);
            let field = &source[start..source.ceil_char_boundary(span.end.max(start))];
            let culprit = self.mistake.culprit.as_deref();
            let found = culprit.and_then(|it| field.match_indices(it).nth(self.mistake.earlier));
            let (at, text) = found.unwrap_or((0, field));
            start + at..start + at + text.find('\n').unwrap_or(text.len())
        });
        Self { span, ..self.clone() }
    }
}

/// Everything that is wrong with a config, in any of its layers.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    problems: Vec<Problem>,
}

impl Diagnostics {
    /// An error that has no place in the file.
    pub fn about_file(path: &str, mistake: Mistake) -> Self {
        Problem::new(Severity::Error, &Source::new(path, ""), None, mistake).into()
    }

    pub fn warn_about_file(&mut self, path: &str, mistake: Mistake) {
        self.extend([Problem::new(Severity::Warning, &Source::new(path, ""), None, mistake)]);
    }

    pub fn is_empty(&self) -> bool {
        self.problems.is_empty()
    }

    pub fn has_errors(&self) -> bool {
        self.problems.iter().any(Problem::is_error)
    }

    /// The error that stands first in the lowest layer that has any.
    pub fn first_error(&self) -> Option<&Problem> {
        self.problems.iter().filter(|it| it.is_error()).min_by_key(|it| it.order())
    }

    /// Whether one of these has the same message and place as `problem`. Hints are not compared,
    /// because they depend on what the other layers define.
    pub fn has(&self, problem: &Problem) -> bool {
        self.problems.iter().any(|own| {
            Arc::ptr_eq(&own.source.text, &problem.source.text)
                && (&own.span, &own.mistake.message) == (&problem.span, &problem.mistake.message)
        })
    }

    /// The first problems, errors before warnings, each with its exact place.
    fn shown(&self) -> Vec<Problem> {
        let mut all: Vec<&Problem> = self.problems.iter().collect();
        all.sort_by_key(|problem| problem.order());
        let mut shown: Vec<Problem> = all.iter().take(MAX_SHOWN).map(|it| it.narrowed()).collect();
        shown.sort_by_key(Problem::order);
        shown
    }

    /// The first problem on one line.
    pub fn summary(&self) -> String {
        self.first_problem(": ")
    }

    /// The first problem, with its place on a line of its own.
    pub fn notice(&self) -> String {
        self.first_problem("\n")
    }

    fn first_problem(&self, separator: &str) -> String {
        let Some(Problem { source, span, mistake, .. }) = self.shown().into_iter().next() else {
            return String::new();
        };
        let line = span.map(|span| format!(":{}", source.line_number(span.start)));
        let more = match self.problems.len() - 1 {
            0 => String::new(),
            more => format!(" (and {more} more)"),
        };
        format!("{}{}{separator}{mistake}{more}", source.name, line.unwrap_or_default())
    }
}

impl From<Problem> for Diagnostics {
    fn from(problem: Problem) -> Self {
        Self { problems: vec![problem] }
    }
}

impl Extend<Problem> for Diagnostics {
    fn extend<T: IntoIterator<Item = Problem>>(&mut self, problems: T) {
        self.problems.extend(problems);
    }
}

impl FromIterator<Problem> for Diagnostics {
    fn from_iter<T: IntoIterator<Item = Problem>>(problems: T) -> Self {
        Self { problems: problems.into_iter().collect() }
    }
}

impl IntoIterator for Diagnostics {
    type Item = Problem;
    type IntoIter = std::vec::IntoIter<Problem>;

    fn into_iter(self) -> Self::IntoIter {
        self.problems.into_iter()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for Problem { severity, mistake, source, span, .. } in self.shown() {
            let (level, name) = match severity {
                Severity::Error => (Level::ERROR, "error"),
                Severity::Warning => (Level::WARNING, "warning"),
            };
            let Some(span) = span else {
                writeln!(f, "{name}: {}: {mistake}", source.name)?;
                continue;
            };
            let rendered = source.render(level, &mistake, span);
            rendered.lines().try_for_each(|line| writeln!(f, "{}", sanitize(line)))?;
        }
        match self.problems.len().saturating_sub(MAX_SHOWN) {
            0 => Ok(()),
            more => writeln!(f, "and {more} more problems"),
        }
    }
}
