//! Tells the desktop, through the terminal, of what happens while the window has no focus.

use std::time::{Duration, Instant};

use super::content::Content;
use crate::config::Level;
use crate::curses::{cut, sanitize};
use crate::os::account;
use crate::shell::Finished;
use crate::status::format_duration;
use crate::terminals::Notification;

/// A notice stays for the first time while the user is away, and for the second once they are back.
const HELD_TIME: Duration = Duration::from_secs(365 * 24 * 3600);
const READING_TIME: Duration = Duration::from_secs(4);
const MAX_HELD: usize = 16;
const MAX_COMMAND_COLS: usize = 60;
/// Columns alone do not bound a command's length, since combining marks take none.
const MAX_COMMAND_CHARS: usize = 120;

/// Whether a program asked for a password at the last survey of the foreground.
#[derive(Default)]
enum Password {
    #[default]
    NotAsked,
    /// The user was there to see the prompt, or has come back since.
    Seen,
    /// The user was away, and this notice tells them.
    Alerted(String),
}

/// The user counts as present until the terminal reports that its window has lost the focus.
#[derive(Default)]
pub struct Alerter {
    is_away: bool,
    password: Password,
    /// The notices of commands that have ended since the user left, the oldest first.
    results: Vec<(String, Level)>,
    unsent: Vec<String>,
}

impl Alerter {
    pub fn set_focus(&mut self, has_focus: bool, content: &mut Content, now: Instant) {
        self.is_away = !has_focus;
        if has_focus {
            self.unsent.clear();
            if let Password::Alerted(text) = &self.password {
                content.edit(now, |scene| scene.retract(text));
                self.password = Password::Seen;
            }
            for (text, level) in self.results.drain(..) {
                content.edit(now, |scene| scene.notify(&text, level, Some(READING_TIME), now));
            }
        }
    }

    pub fn finished(&mut self, ended: &Finished, content: &mut Content, now: Instant) {
        let (line, status, duration) = (ended.line(), ended.status(), ended.duration());
        let least = content.scene().config().alerts.finished;
        if !self.is_away || least.is_none_or(|least| duration < least) {
            return;
        }
        let (level, how) = match status {
            None => (Level::Info, "ended".into()),
            Some(0) => (Level::Ok, "finished".into()),
            Some(status) => (Level::Alert, format!("failed with status {status}")),
        };
        let text = format!("{} {how} after {}", name(line), format_duration(duration));
        self.raise(&text, level, content, now);
        self.results.drain(..self.results.len().saturating_sub(MAX_HELD - 1));
        self.results.push((text, level));
    }

    /// Records which program asks for a password now, if any, and alerts an absent user once.
    pub fn set_asker(&mut self, asker: Option<&str>, content: &mut Content, now: Instant) {
        self.password = match (asker, std::mem::take(&mut self.password)) {
            (None, Password::Alerted(text)) => {
                content.edit(now, |scene| scene.retract(&text));
                Password::NotAsked
            }
            (None, _) => Password::NotAsked,
            (Some(program), Password::NotAsked) if self.is_away => {
                let text = format!("{} asks for a password", name(program));
                self.raise(&text, Level::Warn, content, now);
                Password::Alerted(text)
            }
            (Some(_), Password::NotAsked) => Password::Seen,
            (Some(_), known) => known,
        };
    }

    fn raise(&mut self, text: &str, level: Level, content: &mut Content, now: Instant) {
        content.edit(now, |scene| scene.notify(text, level, Some(HELD_TIME), now));
        if self.unsent.len() < MAX_HELD {
            self.unsent.push(text.into());
        }
    }

    /// Writes the desktop notifications that wait. The terminal must not be inside a sequence.
    pub fn send(&mut self, how: Notification, out: &mut Vec<u8>) {
        for text in self.unsent.drain(..) {
            let title = format!("ripbar on {}", account::host_name());
            out.extend(sequence(how, &title, &text).bytes());
        }
    }
}

fn name(command: &str) -> String {
    let whole = sanitize(command.trim());
    let start: String = whole.chars().take(MAX_COMMAND_CHARS).collect();
    match cut(&start, MAX_COMMAND_COLS) {
        "" => "A command".into(),
        kept if kept == whole => whole,
        kept => format!("{kept}…"),
    }
}

fn sequence(how: Notification, title: &str, body: &str) -> String {
    let [title, body] = [title, body].map(sanitize);
    match how {
        Notification::Bell => "\x07".into(),
        // iTerm2's. The title comes first, since a leading number would make it one of ConEmu's
        // commands: https://ghostty.org/docs/vt/osc/conemu
        Notification::Osc9 => format!("\x1b]9;{title}: {body}\x1b\\"),
        // https://sw.kovidgoyal.net/kitty/desktop-notifications/
        Notification::Osc99 => {
            format!("\x1b]99;i=ripbar:d=0;{title}\x1b\\\x1b]99;i=ripbar:d=1:p=body;{body}\x1b\\")
        }
        // OSC 777 has no escape for the semicolon that parts its fields.
        Notification::Osc777 => {
            let [title, body] = [title, body].map(|text| text.replace(';', ","));
            format!("\x1b]777;notify;{title};{body}\x1b\\")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_ends_its_sequence_or_adds_a_field() {
        let body = "4;1\x07\x1b\\\u{9c}\x18\nb";
        for (how, expected) in [
            (Notification::Bell, "\x07"),
            (Notification::Osc9, "\x1b]9;t;: 4;1\\ b\x1b\\"),
            (Notification::Osc777, "\x1b]777;notify;t,;4,1\\ b\x1b\\"),
            (
                Notification::Osc99,
                "\x1b]99;i=ripbar:d=0;t;\x1b\\\x1b]99;i=ripbar:d=1:p=body;4;1\\ b\x1b\\",
            ),
        ] {
            assert_eq!(sequence(how, "t;\x1b", body), expected);
        }
    }

    #[test]
    fn a_command_is_named_briefly() {
        assert_eq!([name(" make "), name("")], ["make", "A command"]);
        assert_eq!(name(&"漢".repeat(99)), "漢".repeat(30) + "…");
        assert!(name(&format!("e{}", "\u{301}".repeat(9999))).len() < 300);
    }
}
