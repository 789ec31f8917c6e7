//! Watches the child's output for the requests that decide how a later report must be routed.

use std::sync::LazyLock;

use memchr::memmem::Finder;

const SCHEME_QUESTION: &[u8] = b"\x1b[?996n";
/// An option of the OSC 133 mark that starts a prompt. The digit after it selects `PromptClicks`.
const CLICK_OPTION: &[u8] = b";click_events=";

/// Built once, since building a finder takes longer than searching a whole read with it.
static FINDERS: LazyLock<[Finder; 2]> =
    LazyLock::new(|| [SCHEME_QUESTION, CLICK_OPTION].map(Finder::new));

/// Where the row of a click at a shell's prompt is counted from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PromptClicks {
    #[default]
    FromScreen,
    FromPrompt,
}

#[derive(Debug, Default)]
pub struct Requests {
    /// The last bytes of the output so far, to find a request that is split between reads.
    tail: Vec<u8>,
    /// How many of the child's queries for the colour scheme are unanswered.
    scheme_questions: usize,
    prompt_clicks: PromptClicks,
}

impl Requests {
    pub fn follow(&mut self, output: &[u8]) {
        let (kept, [questions, options]) = (CLICK_OPTION.len(), &*FINDERS);
        let mut text = std::mem::take(&mut self.tail);
        let seen = text.len();
        text.extend_from_slice(output);
        let unseen = &text[seen.saturating_sub(SCHEME_QUESTION.len() - 1)..];
        self.scheme_questions += questions.find_iter(unseen).count();
        for start in options.find_iter(&text) {
            self.prompt_clicks = match text.get(start + CLICK_OPTION.len()) {
                Some(b'2') => PromptClicks::FromPrompt,
                Some(_) => PromptClicks::FromScreen,
                None => self.prompt_clicks,
            };
        }
        text.drain(..text.len().saturating_sub(kept));
        self.tail = text;
    }

    pub fn prompt_clicks(&self) -> PromptClicks {
        self.prompt_clicks
    }

    /// Counts one query for the colour scheme as answered. Returns whether the child had one open.
    pub fn take_scheme_question(&mut self) -> bool {
        let awaits = self.scheme_questions > 0;
        self.scheme_questions -= usize::from(awaits);
        awaits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_request_counts_once_however_it_is_cut() {
        let output = b"\x1b]133;A;click_events=1\x07\x1b[?996n\x1b]133;A;click_events=2\x07$ ";
        for len in 1..=output.len() {
            let mut requests = Requests::default();
            output.chunks(len).for_each(|chunk| requests.follow(chunk));
            assert_eq!(requests.prompt_clicks(), PromptClicks::FromPrompt);
            assert_eq!([(); 2].map(|()| requests.take_scheme_question()), [true, false]);
        }
    }
}
