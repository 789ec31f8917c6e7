//! One line of text that is being edited. It moves and erases by whole clusters.

use unicode_segmentation::UnicodeSegmentation;
use zeroize::Zeroizing;

use crate::curses::{Point, Style, Window, cluster_width, sanitize, text_width};
use crate::input::{Keystroke, Motion};

pub struct Editor {
    /// The text never outgrows its first capacity, so no copy of a secret is left in freed memory.
    text: Zeroizing<String>,
    max_bytes: usize,
    cursor: usize,
    /// How many columns lie to the left of the field.
    scroll: usize,
    /// A paste has had a line end. That becomes a blank if more of the paste follows.
    has_line_end: bool,
    /// Something was left out for lack of room.
    is_full: bool,
}

impl Editor {
    pub fn new(max_bytes: usize) -> Self {
        // The byte to spare is for the newline of an answer.
        let text = String::with_capacity(max_bytes + 1).into();
        Self { text, max_bytes, cursor: 0, scroll: 0, has_line_end: false, is_full: false }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_full(&self) -> bool {
        self.is_full
    }

    pub fn take(&mut self) -> Zeroizing<String> {
        std::mem::replace(self, Self::new(0)).text
    }

    pub fn press(&mut self, keystroke: Keystroke) {
        let had_line_end = std::mem::take(&mut self.has_line_end);
        match keystroke {
            Keystroke::Pasted('\n') => self.has_line_end = self.cursor > 0,
            Keystroke::Pasted(c) if had_line_end => {
                [' ', c].into_iter().for_each(|c| self.insert(c))
            }
            Keystroke::Char(c) | Keystroke::Pasted(c) => self.insert(c),
            Keystroke::Move(motion) => self.cursor = self.reach(motion),
            Keystroke::Erase(motion) => {
                let other = self.reach(motion);
                let range = other.min(self.cursor)..other.max(self.cursor);
                self.cursor = range.start;
                self.text.drain(range);
                self.is_full = false;
            }
            _ => {}
        }
    }

    fn insert(&mut self, c: char) {
        self.is_full |= self.text.len() + c.len_utf8() > self.max_bytes;
        if !self.is_full {
            self.text.insert(self.cursor, c);
            self.cursor += c.len_utf8();
        }
    }

    /// Where a motion takes the cursor.
    fn reach(&self, motion: Motion) -> usize {
        let (before, after) = self.text.split_at(self.cursor);
        let in_word = |c: char| !c.is_whitespace();
        match motion {
            Motion::Home => 0,
            Motion::End => self.text.len(),
            Motion::Left => self.cursor - before.graphemes(true).next_back().map_or(0, str::len),
            Motion::Right => self.cursor + after.graphemes(true).next().map_or(0, str::len),
            Motion::WordLeft => before.trim_end().trim_end_matches(in_word).len(),
            Motion::WordRight => {
                self.text.len() - after.trim_start().trim_start_matches(in_word).len()
            }
        }
    }

    /// Draws the part around the cursor in `cols` columns, and gives the cursor's place.
    pub fn draw(&mut self, window: &mut Window, at: Point, cols: u16, style: Style) -> Point {
        let (text, cols) = (sanitize(&self.text), usize::from(cols.max(1)));
        let cursor = text_width(&sanitize(&self.text[..self.cursor]));
        let most = (text_width(&text) + 1).saturating_sub(cols).min(cursor);
        self.scroll = self.scroll.min(most).max((cursor + 1).saturating_sub(cols));
        let place = |col: usize| Point::new(at.row, at.col + (col - self.scroll) as u16);
        let mut col = 0;
        for cluster in text.graphemes(true) {
            let end = col + usize::from(cluster_width(cluster));
            if col >= self.scroll && end <= self.scroll + cols {
                window.put_str(place(col), cluster, style);
            }
            col = end;
        }
        place(cursor)
    }
}
