//! The terminal on which `setup` talks and listens.

use std::fmt::Display;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::time::Duration;

use crate::curses::{Size, sanitize};
use crate::input::{Keystroke, Keystrokes, Motion};
use crate::os::terminal::Terminal;
use crate::os::{is_transient, wait_readable};

/// How long the rest of a key's sequence may trail its Escape.
const ESCAPE_WAIT: Duration = Duration::from_millis(100);
/// An answer is `yes` at its longest.
const MAX_ANSWER: usize = 8;
/// Ctrl-D, which at a prompt means that there is no more input.
const END_OF_INPUT: u8 = 0x04;

/// The user has pressed Escape or Ctrl-C, or the terminal has gone.
#[derive(Clone, Copy, Debug)]
pub struct Cancelled;

/// The terminal is raw for as long as this lives, so that Ctrl-C is a key like any other.
pub struct Console {
    terminal: Terminal,
    keystrokes: Keystrokes,
    unread: Vec<u8>,
}

impl Console {
    pub fn open() -> io::Result<Self> {
        let mut terminal = Terminal::open()?;
        terminal.make_raw()?;
        Ok(Self { terminal, keystrokes: Keystrokes::default(), unread: Vec::new() })
    }

    pub fn size(&self) -> Size {
        self.terminal.size().cells
    }

    /// Writes text as it is. A terminal that has gone is noticed at the next key.
    pub fn write(&self, text: impl Display) {
        let mut stdout = io::stdout().lock();
        let _ = write!(stdout, "{text}").and_then(|()| stdout.flush());
    }

    /// Asks until it is told yes or no. Enter alone is yes.
    pub fn confirm(&mut self, question: &str) -> Result<bool, Cancelled> {
        // A key that was pressed before the question could be read does not answer it.
        while self.read(Duration::ZERO)? {}
        self.unread.clear();
        loop {
            self.write(format_args!("{} [Y/n] ", sanitize(question)));
            let answer = self.line();
            self.write("\r\n");
            match answer?.trim().to_lowercase().as_str() {
                "" | "y" | "yes" => return Ok(true),
                "n" | "no" => return Ok(false),
                _ => {}
            }
        }
    }

    fn line(&mut self) -> Result<String, Cancelled> {
        let mut line = String::new();
        loop {
            match self.key()? {
                Keystroke::Enter => return Ok(line),
                Keystroke::Erase(Motion::Left) if line.pop().is_some() => self.write("\x08 \x08"),
                Keystroke::Char(c) if c.is_ascii() && line.len() < MAX_ANSWER => {
                    line.push(c);
                    self.write(c);
                }
                _ => {}
            }
        }
    }

    pub fn key(&mut self) -> Result<Keystroke, Cancelled> {
        loop {
            while self.unread.is_empty() {
                self.read(Duration::MAX)?;
            }
            while Keystrokes::may_be_cut(&self.unread) && self.read(ESCAPE_WAIT)? {}
            if self.unread.starts_with(&[END_OF_INPUT]) {
                return Err(Cancelled);
            }
            let mut rest = self.unread.as_slice();
            let key = self.keystrokes.take(&mut rest);
            self.unread = rest.into();
            match key {
                Some(Keystroke::Cancel) => return Err(Cancelled),
                Some(key) => return Ok(key),
                None => {}
            }
        }
    }

    /// Reads what the terminal sends within this time. Returns whether it sent anything.
    fn read(&mut self, patience: Duration) -> Result<bool, Cancelled> {
        let (mut file, mut buffer) = (self.terminal.file(), [0; 64]);
        if !wait_readable(file.as_fd(), patience) {
            return Ok(false);
        }
        match file.read(&mut buffer) {
            Ok(len @ 1..) => self.unread.extend(&buffer[..len]),
            Err(error) if is_transient(&error) => return Ok(false),
            Ok(0) | Err(_) => return Err(Cancelled),
        }
        Ok(true)
    }
}
