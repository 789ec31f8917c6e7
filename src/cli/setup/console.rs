//! The terminal on which `setup` talks and listens.

use std::collections::VecDeque;
use std::fmt::Display;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::time::Duration;

use crate::curses::{Size, sanitize};
use crate::os::terminal::Terminal;
use crate::os::{is_transient, wait_readable};

/// How long the rest of a key's sequence may trail its Escape.
const ESCAPE_WAIT: Duration = Duration::from_millis(100);
/// An answer is `yes` at its longest.
const MAX_ANSWER: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Up,
    Down,
    Left,
    Right,
    Enter,
    Backspace,
    Character(char),
    Other,
}

/// The user has pressed Escape or Ctrl-C, or the terminal has gone.
#[derive(Clone, Copy, Debug)]
pub struct Cancelled;

/// The terminal is raw for as long as this lives, so that Ctrl-C is a key like any other.
pub struct Console {
    terminal: Terminal,
    unread: VecDeque<u8>,
}

impl Console {
    pub fn open() -> io::Result<Self> {
        let mut terminal = Terminal::open()?;
        terminal.make_raw()?;
        Ok(Self { terminal, unread: VecDeque::new() })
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
        while self.byte(Some(Duration::ZERO)).is_ok() {}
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
                Key::Enter => return Ok(line),
                Key::Backspace if line.pop().is_some() => self.write("\x08 \x08"),
                Key::Character(c) if line.len() < MAX_ANSWER => {
                    line.push(c);
                    self.write(c);
                }
                _ => {}
            }
        }
    }

    pub fn key(&mut self) -> Result<Key, Cancelled> {
        Ok(match self.byte(None)? {
            // Ctrl-C and Ctrl-D.
            0x03 | 0x04 => return Err(Cancelled),
            0x1b => self.sequence()?,
            b'\r' | b'\n' => Key::Enter,
            0x08 | 0x7f => Key::Backspace,
            // Ctrl-P and Ctrl-N.
            0x10 => Key::Up,
            0x0e | b'\t' => Key::Down,
            byte @ b' '..=b'~' => Key::Character(byte.into()),
            _ => Key::Other,
        })
    }

    /// What follows an Escape. With nothing after it, that was the key itself.
    fn sequence(&mut self) -> Result<Key, Cancelled> {
        if !matches!(self.byte(Some(ESCAPE_WAIT))?, b'[' | b'O') {
            return Ok(Key::Other);
        }
        loop {
            return Ok(match self.byte(None)? {
                b'A' => Key::Up,
                b'B' => Key::Down,
                b'C' => Key::Right,
                b'D' => Key::Left,
                b' '..=b'?' => continue,
                _ => Key::Other,
            });
        }
    }

    fn byte(&mut self, patience: Option<Duration>) -> Result<u8, Cancelled> {
        let (mut file, mut buffer) = (self.terminal.file(), [0; 64]);
        while self.unread.is_empty() {
            if !wait_readable(file.as_fd(), patience.unwrap_or(Duration::MAX)) && patience.is_some()
            {
                break;
            }
            match file.read(&mut buffer) {
                Ok(len @ 1..) => self.unread.extend(&buffer[..len]),
                Err(error) if is_transient(&error) => {}
                Ok(0) | Err(_) => break,
            }
        }
        self.unread.pop_front().ok_or(Cancelled)
    }
}
