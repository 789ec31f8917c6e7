//! Ties each place in a merged config to its layer, and collects the mistakes that are found there.
//!
//! The layers' texts are numbered as if they stood one after another, as a compiler's source map
//! does. So a value keeps a plain span through any merge, and the span still tells its file.

use std::cell::RefCell;
use std::ops::Range;

use super::diagnostic::{Diagnostics, Mistake, Problem, Severity};
use super::layer::{Layer, Origin};

pub struct Report<'a> {
    layers: &'a [Layer],
    /// The offset at which each layer begins.
    starts: Vec<usize>,
    problems: RefCell<Diagnostics>,
}

impl<'a> Report<'a> {
    pub fn new(layers: &'a [Layer]) -> Self {
        // The byte between two layers gives an empty one an offset of its own.
        let advance = |next: &mut usize, layer: &Layer| {
            Some(std::mem::replace(next, *next + layer.text().len() + 1))
        };
        let starts = layers.iter().scan(0, advance).collect();
        Self { layers, starts, problems: RefCell::default() }
    }

    /// Each layer with the offset at which it begins, the lowest first.
    pub fn layers(&self) -> impl Iterator<Item = (&'a Layer, usize)> {
        self.layers.iter().zip(self.starts.iter().copied())
    }

    /// The position in the stack of the layer that holds a span, and the span within that layer.
    pub fn locate(&self, span: &Range<usize>) -> (usize, Range<usize>) {
        let index = self.starts.partition_point(|&start| start <= span.start) - 1;
        (index, span.start - self.starts[index]..span.end - self.starts[index])
    }

    pub fn layer(&self, index: usize) -> &'a Layer {
        &self.layers[index]
    }

    /// The text at a span, as it was written.
    pub fn text(&self, span: &Range<usize>) -> &'a str {
        let (index, span) = self.locate(span);
        &self.layers[index].text()[span]
    }

    pub fn is_policy(&self, span: &Range<usize>) -> bool {
        self.layers[self.locate(span).0].is_policy()
    }

    pub fn error(&self, span: Range<usize>, mistake: Mistake) {
        self.add(Severity::Error, span, mistake);
    }

    pub fn warn(&self, span: Range<usize>, mistake: Mistake) {
        self.add(Severity::Warning, span, mistake);
    }

    fn add(&self, severity: Severity, span: Range<usize>, mistake: Mistake) {
        let (index, span) = self.locate(&span);
        let layer = &self.layers[index];
        // Nobody has written the TOML that stands for the command line, so it is not quoted.
        let span = Some(span).filter(|_| *layer.origin() != Origin::Arguments);
        let problem = Problem::new(severity, layer.source(), span, mistake).in_layer(index);
        self.problems.borrow_mut().extend([problem]);
    }

    pub fn include(&self, problems: Diagnostics) {
        self.problems.borrow_mut().extend(problems);
    }

    pub fn finish(self) -> Diagnostics {
        self.problems.into_inner()
    }
}
