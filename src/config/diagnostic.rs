//! Problems in a config, each with its place, its cause and the way out.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::curses::sanitize;

/// More problems than this are counted, not shown.
const MAX_SHOWN: usize = 100;

/// What is wrong with a piece of text, before it is known where that text stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    message: String,
    hint: Option<String>,
    /// The part of the text that is wrong.
    culprit: Option<String>,
    /// How often that same part comes earlier in the text.
    earlier: usize,
}

impl Mistake {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), hint: None, culprit: None, earlier: 0 }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn about(self, culprit: &str) -> Self {
        Self { culprit: Some(culprit.into()), ..self }
    }

    /// As `about`, for the culprit that follows the text `before`.
    pub fn about_after(self, culprit: &str, before: &str) -> Self {
        Self { earlier: before.matches(culprit).count(), ..self.about(culprit) }
    }

    /// For a word that is not one of `known`.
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

/// A message of the form `cause: way out`.
impl From<String> for Mistake {
    fn from(message: String) -> Self {
        match message.rsplit_once(": ") {
            Some((cause, way_out)) => Self::new(cause).hint(way_out),
            None => Self::new(message),
        }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&sanitize(&self.message))?;
        self.hint.iter().try_for_each(|hint| write!(f, ": {}", sanitize(hint)))
    }
}

impl std::error::Error for Mistake {}

/// Asks whether one of `known` was meant, if one is close to `word`.
pub fn suggest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let distance = |name: &str| {
        let is_part = word.len() >= 3 && (name.contains(&word) || word.starts_with(name));
        strsim::damerau_levenshtein(&word, &name.to_lowercase()).min(if is_part {
            2
        } else {
            usize::MAX
        })
    };
    let (distance, name) =
        known.map(|name| (distance(name), name)).min_by_key(|(distance, _)| *distance)?;
    (distance <= 2 && distance < word.len()).then(|| format!("did you mean `{name}`?"))
}

#[derive(Clone, Debug)]
struct Problem {
    is_error: bool,
    mistake: Mistake,
    span: Option<Range<usize>>,
}

/// Everything that is wrong with one file.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    path: String,
    source: String,
    problems: Vec<Problem>,
}

impl Diagnostics {
    pub fn new(path: &str, source: &str) -> Self {
        Self { path: sanitize(path), source: source.into(), problems: Vec::new() }
    }

    /// An error that has no place in the file.
    pub fn about_file(path: &str, mistake: Mistake) -> Self {
        Self {
            problems: vec![Problem { is_error: true, mistake, span: None }],
            ..Self::new(path, "")
        }
    }

    pub fn error(&mut self, span: Range<usize>, mistake: Mistake) {
        self.add(true, Some(span), mistake);
    }

    pub fn warn(&mut self, span: Option<Range<usize>>, mistake: Mistake) {
        self.add(false, span, mistake);
    }

    fn add(&mut self, is_error: bool, span: Option<Range<usize>>, mistake: Mistake) {
        let span = span.map(|span| {
            let start = self.source.floor_char_boundary(span.start);
            let text = &self.source[start..self.source.ceil_char_boundary(span.end.max(start))];
            match mistake
                .culprit
                .as_deref()
                .and_then(|culprit| text.match_indices(culprit).nth(mistake.earlier))
            {
                Some((at, culprit)) => {
                    start + at..start + at + culprit.find('\n').unwrap_or(culprit.len())
                }
                None => start..start + text.find('\n').unwrap_or(text.len()),
            }
        });
        self.problems.push(Problem { is_error, mistake, span });
    }

    pub fn is_empty(&self) -> bool {
        self.problems.is_empty()
    }

    pub fn has_errors(&self) -> bool {
        self.problems.iter().any(|problem| problem.is_error)
    }

    fn in_order(&self) -> Vec<&Problem> {
        let mut problems: Vec<&Problem> = self.problems.iter().collect();
        problems.sort_by_key(|problem| {
            (!problem.is_error, problem.span.as_ref().map(|span| span.start))
        });
        problems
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
        let problems = self.in_order();
        let Some(first) = problems.first() else { return String::new() };
        let line = first
            .span
            .as_ref()
            .map(|span| format!(":{}", self.source[..span.start].matches('\n').count() + 1));
        let more = if problems.len() > 1 {
            format!(" (and {} more)", problems.len() - 1)
        } else {
            String::new()
        };
        format!("{}{}{separator}{}{more}", self.path, line.unwrap_or_default(), first.mistake)
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for Problem { is_error, mistake, span } in self.in_order().into_iter().take(MAX_SHOWN) {
            let (level, name) =
                if *is_error { (Level::ERROR, "error") } else { (Level::WARNING, "warning") };
            let Some(span) = span else {
                writeln!(f, "{name}: {}: {mistake}", self.path)?;
                continue;
            };
            let hint = sanitize(mistake.hint.as_deref().unwrap_or_default());
            let mark = AnnotationKind::Primary.span(span.clone()).label(hint);
            let snippet = Snippet::source(&self.source).path(&self.path).annotation(mark);
            let report = [level.primary_title(sanitize(&mistake.message)).element(snippet)];
            let rendered = Renderer::plain().render(&report);
            rendered.lines().try_for_each(|line| writeln!(f, "{}", sanitize(line)))?;
        }
        match self.problems.len().saturating_sub(MAX_SHOWN) {
            0 => Ok(()),
            more => writeln!(f, "and {more} more problems"),
        }
    }
}
