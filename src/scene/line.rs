//! Fits a line's left, center and right parts into the terminal's width.

use super::text::{Lookup, Text};
use crate::config::{Line, Segment};
use crate::curses::{Point, Size, Window, text_width};

const LEFT: usize = 0;
const CENTER: usize = 1;
const RIGHT: usize = 2;

#[derive(Clone)]
struct Item<'a> {
    part: usize,
    segment: &'a Segment,
    text: Text,
}

impl Item<'_> {
    fn least_width(&self) -> usize {
        self.text.width().min(self.segment.min_width.map_or(usize::MAX, usize::from))
    }
}

pub fn draw(line: &Line, cols: u16, lookup: Lookup) -> Window {
    let (style, width) = (line.style.style(), usize::from(cols));
    let mut items: Vec<Item> = Vec::new();
    for (part, segments) in line.parts.iter().enumerate() {
        let item = |segment| Item {
            part,
            segment,
            text: Text::expand(&(segment as &Segment).template, style, lookup).joined(),
        };
        items.extend(segments.iter().map(item));
    }
    items.retain(|item| {
        item.text.width() > 0 && !(item.segment.priority.is_some() && item.text.is_vacant())
    });
    give_way(&mut items, width);

    let mut parts: [Text; 3] = Default::default();
    items.iter().for_each(|item| parts[item.part].append(&item.text));
    let [left, _, right] = parts.each_ref().map(Text::width);
    parts[CENTER].cut(width.saturating_sub(left + right));
    parts[RIGHT].cut(width.saturating_sub(left).max(width / 2));
    let right_start = width - parts[RIGHT].width();
    parts[LEFT].cut(right_start);
    let center = parts[CENTER].width();
    let center_start = ((width - center) / 2).min(right_start - center).max(parts[LEFT].width());

    let mut window = Window::blank(Size::new(1, cols), style);
    if line.fill != " " {
        window.put_str(
            Point::default(),
            &line.fill.repeat(width / text_width(&line.fill).max(1) + 1),
            style,
        );
    }
    for (part, start) in parts.iter().zip([0, center_start, right_start]) {
        part.draw(&mut window, Point::new(0, start as u16));
    }
    window
}

/// Drops segments, the lowest priority first, until the rest can fit, and then shrinks those that
/// allow it. Among equals the center goes first, then the right and the left from the inside out.
fn give_way(items: &mut Vec<Item>, width: usize) {
    while items.len() > 1 && items.iter().map(Item::least_width).sum::<usize>() > width {
        let rank = |(index, item): (usize, &Item)| {
            let order = match item.part {
                CENTER => (0, items.len() - index),
                RIGHT => (1, index),
                _ => (2, items.len() - index),
            };
            Some((item.segment.priority?, order, index))
        };
        let Some((.., weakest)) = items.iter().enumerate().filter_map(rank).min() else { break };
        items.remove(weakest);
    }
    let mut excess =
        items.iter().map(|item| item.text.width()).sum::<usize>().saturating_sub(width);
    let mut shrinkable: Vec<&mut Item> =
        items.iter_mut().filter(|item| item.segment.min_width.is_some()).collect();
    shrinkable.sort_by_key(|item| item.segment.priority);
    for item in shrinkable {
        let before = item.text.width();
        item.text.shrink(before.saturating_sub(excess).max(item.least_width()));
        excess = excess.saturating_sub(before.saturating_sub(item.text.width()));
    }
}
