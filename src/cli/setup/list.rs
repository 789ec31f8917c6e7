//! A list to choose from with the arrow keys. It is drawn where the cursor is, since the alternate
//! screen would dim the labels that the user is there to look at.

use clap::ValueEnum;

use super::console::{Cancelled, Console};
use crate::curses::{Size, cut};
use crate::input::{Keystroke, Motion};

/// How a list was left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Forward,
    Back,
}

/// Changes `choice` as the user moves, and calls `on_move` with each. It leaves nothing on the screen.
pub fn choose<T: ValueEnum + Copy + PartialEq>(
    console: &mut Console,
    title: &str,
    choice: &mut T,
    mut on_move: impl FnMut(T),
) -> Result<Step, Cancelled> {
    let items = T::value_variants();
    let mut at = items.iter().position(|item| item == choice).unwrap_or(0);
    let step = loop {
        *choice = items[at];
        on_move(*choice);
        let rows = rows(title, items, at, console.size());
        // The cursor rests at the start of the list. Whatever a new bar or a resize does to the
        // rows, the list is then still all that lies after it.
        console.write(format_args!("\r\x1b[J{}\x1b[{}A\r", rows.join("\r\n"), rows.len() - 1));
        match console.key() {
            Ok(Keystroke::Up | Keystroke::Char('k')) => at = (at + items.len() - 1) % items.len(),
            Ok(Keystroke::Down | Keystroke::Char('j')) => at = (at + 1) % items.len(),
            Ok(Keystroke::Enter | Keystroke::Move(Motion::Right)) => break Ok(Step::Forward),
            Ok(Keystroke::Move(Motion::Left) | Keystroke::Erase(Motion::Left)) => {
                break Ok(Step::Back);
            }
            Ok(Keystroke::Char('q')) | Err(Cancelled) => break Err(Cancelled),
            Ok(_) => {}
        }
    };
    console.write("\r\x1b[J");
    step
}

/// The title, and as many items around the chosen one as fit. There is always one.
fn rows<T: ValueEnum>(title: &str, items: &[T], at: usize, size: Size) -> Vec<String> {
    let fit = |text: &str| cut(text, usize::from(size.cols).saturating_sub(1)).to_owned();
    let room = usize::from(size.rows).saturating_sub(1).max(1);
    let values = items.iter().filter_map(T::to_possible_value).enumerate();
    let rows = values.skip((at + 1).saturating_sub(room)).take(room).map(|(index, value)| {
        let about = value.get_help().map(ToString::to_string).unwrap_or_default();
        let text = format!("{:10} {about}", value.get_name());
        if index == at {
            format!("\x1b[7m{}\x1b[m", fit(&format!("> {} ", text.trim_end())))
        } else {
            fit(&format!("  {}", text.trim_end()))
        }
    });
    [format!("\x1b[1m{}\x1b[m", fit(title))].into_iter().chain(rows).collect()
}
