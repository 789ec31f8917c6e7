//! A list to choose from with the arrow keys. It is drawn where the cursor is, since the alternate
//! screen would dim the labels that the user is there to look at.

use clap::ValueEnum;

use super::console::{Cancelled, Console};
use crate::curses::{Size, cut, sanitize, text_width};
use crate::input::{Keystroke, Motion};

/// How a list was left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Forward,
    Back,
}

pub struct List<T> {
    title: &'static str,
    /// Each choice and its row.
    items: Vec<(Option<T>, String)>,
}

impl<T: ValueEnum + Copy + PartialEq> List<T> {
    /// With `as_it_is` for its description, the first item is to choose none and change nothing.
    pub fn new(title: &'static str, as_it_is: Option<String>) -> Self {
        let row = |name: &str, about: String| format!("{name:10} {about}").trim_end().to_owned();
        let variants = T::value_variants().iter().filter_map(|variant| {
            let value = variant.to_possible_value()?;
            let about = value.get_help().map(ToString::to_string).unwrap_or_default();
            Some((Some(*variant), row(value.get_name(), about)))
        });
        let first = as_it_is.map(|about| (None, row("as it is", about)));
        Self { title, items: first.into_iter().chain(variants).collect() }
    }

    /// Changes `choice` as the user moves, and calls `on_move` with each, which gives the remarks to
    /// show below the list. It leaves nothing on the screen.
    pub fn choose(
        &self,
        console: &mut Console,
        choice: &mut Option<T>,
        mut on_move: impl FnMut(Option<T>) -> Vec<String>,
    ) -> Result<Step, Cancelled> {
        use Keystroke::{Char, Down, Enter, Erase, Move, Up};
        let count = self.items.len();
        let mut at = self.items.iter().position(|(item, _)| item == choice).unwrap_or(0);
        let step = loop {
            *choice = self.items[at].0;
            let remarks = on_move(*choice);
            let rows = self.rows(at, &remarks, console.size());
            // The cursor rests at the start of the list. Whatever a new bar or a resize does to the
            // rows, the list is then still all that lies after it.
            console.write(format_args!("\r\x1b[J{}\x1b[{}A\r", rows.join("\r\n"), rows.len() - 1));
            match console.key() {
                Ok(Up | Char('k')) => at = (at + count - 1) % count,
                Ok(Down | Char('j')) => at = (at + 1) % count,
                Ok(Enter | Move(Motion::Right)) => break Ok(Step::Forward),
                Ok(Move(Motion::Left) | Erase(Motion::Left)) => break Ok(Step::Back),
                Ok(Char('q')) | Err(Cancelled) => break Err(Cancelled),
                Ok(_) => {}
            }
        };
        console.write("\r\x1b[J");
        step
    }

    /// The title, as many items around the chosen one as fit, which is always one, and then as many
    /// remarks.
    fn rows(&self, at: usize, remarks: &[String], size: Size) -> Vec<String> {
        let width = usize::from(size.cols).saturating_sub(1);
        let fit = |text: &str| cut(text, width).to_owned();
        let room = usize::from(size.rows).saturating_sub(1).max(1);
        let items = self.items.iter().enumerate().skip((at + 1).saturating_sub(room));
        let items = items.map(|(index, (_, text))| match index == at {
            true => format!("\x1b[7m{}\x1b[m", fit(&format!("> {text} "))),
            false => fit(&format!("  {text}")),
        });
        let remarks = remarks.iter().flat_map(|text| wrapped(&sanitize(text), width));
        let remarks = remarks.map(|text| format!("\x1b[2m{}\x1b[m", fit(&text)));
        let title = format!("\x1b[1m{}\x1b[m", fit(self.title));
        [title].into_iter().chain(items.chain(remarks).take(room)).collect()
    }
}

/// Breaks text between words. A word that is wider than a row is left for the caller to cut.
fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match rows.last_mut().filter(|row| text_width(row) + 1 + text_width(word) <= width) {
            Some(row) => *row += &format!(" {word}"),
            None => rows.push(word.into()),
        }
    }
    rows
}
