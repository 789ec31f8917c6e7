//! Fits a line's left, center and right parts into the terminal's width.

use std::cmp::Reverse;

use super::painter::Painter;
use super::separator::{Direction, Joiner};
use super::target::{Spot, Target, Trigger};
use super::text::Text;
use crate::config::{Face, Segment, StatusLine};
use crate::curses::{Point, Size, TerminalRow, Window, text_width};

const LEFT: usize = 0;
const CENTER: usize = 1;
const RIGHT: usize = 2;

#[derive(Clone)]
struct Item<'a> {
    part: usize,
    /// The segment's place among all of the line's.
    index: usize,
    segment: &'a Segment,
    text: Text,
    /// The width below which the text is not shrunk.
    least_width: usize,
}

type Rank = (i64, u8, isize);

/// The segment of lowest rank gives way first, and one with none never does. Among equal priorities
/// the center goes first, then the right and the left from the inside out.
fn rank(part: usize, index: usize, segment: &Segment) -> Option<Rank> {
    let (priority, index) = (segment.priority?, index as isize);
    Some(match part {
        CENTER => (priority, 0, -index),
        RIGHT => (priority, 1, index),
        _ => (priority, 2, -index),
    })
}

/// Draws the line that is number `place` among all lines, for this row. Also returns where its
/// segments with actions have come to stand.
pub fn draw(
    line: &StatusLine,
    place: usize,
    row: TerminalRow,
    cols: u16,
    painter: &Painter,
) -> (Window, Vec<Target>) {
    let (face, width) = (painter.face(&line.rules, &Face::default()), usize::from(cols));
    let style = painter.style(&face);
    let joiner = Joiner::new(line.separator.as_ref(), &face, painter);
    let mut items = contenders(line, &face, width, &joiner, painter);
    give_way(&mut items, width, &joiner);

    let mut parts: [Text; 3] = Default::default();
    let mut offsets = Vec::with_capacity(items.len());
    for run in runs(&items) {
        parts[run[0].part] = join(run, &joiner, &mut offsets);
    }
    let [left, _, right] = parts.each_ref().map(Text::width);
    parts[CENTER].cut(width.saturating_sub(left + right));
    parts[RIGHT].cut(width.saturating_sub(left).max(width / 2));
    let right_start = width - parts[RIGHT].width();
    parts[LEFT].cut(right_start);
    let center = parts[CENTER].width();
    let center_start = ((width - center) / 2).min(right_start - center).max(parts[LEFT].width());

    let mut window = Window::blank(Size::new(1, cols), style);
    if line.fill != " " {
        let fill = line.fill.repeat(width / text_width(&line.fill).max(1) + 1);
        window.put_str(Point::default(), &fill, style);
    }
    let starts = [0, center_start, right_start];
    for (part, start) in parts.iter().zip(starts) {
        part.draw(&mut window, Point::new(0, start as u16));
    }
    let target = |(item, offset): (&Item, usize)| {
        let action = item.segment.action.clone()?;
        let col = |offset: usize| (starts[item.part] + offset.min(parts[item.part].width())) as u16;
        let cols = col(offset)..col(offset + item.text.width());
        let spot = Spot::Segment { line: place, index: item.index };
        let trigger = Trigger { spot, text: item.text.plain().trim().into(), action };
        Some(Target { trigger, row, edge: line.edge, cols })
    };
    (window, items.iter().zip(offsets).filter_map(target).collect())
}

/// The segments that show, in their order. They are expanded from the highest rank down, and only
/// until the line is overfull, since all the others would give way.
fn contenders<'a>(
    line: &'a StatusLine,
    face: &Face,
    width: usize,
    joiner: &Joiner,
    painter: &Painter,
) -> Vec<Item<'a>> {
    let parts = line.parts.iter().enumerate();
    let segments = parts.flat_map(|(part, segments)| segments.iter().map(move |it| (part, it)));
    let mut segments: Vec<_> = segments.enumerate().collect();
    segments.sort_by_key(|&(index, (part, segment))| rank(part, index, segment).map(Reverse));
    let (mut items, mut used, between) = (Vec::<Item>::new(), 0, joiner.width());
    for (index, (part, segment)) in segments {
        if used > width && segment.priority.is_some() {
            break;
        } else if !painter.shows(&segment.rules) {
            continue;
        }
        let face = painter.face(&segment.rules, face);
        let text = Text::expand(&segment.template, &face, painter).joined();
        if text.width() > 0 && !(segment.priority.is_some() && text.is_vacant()) {
            // What is shrunk to nothing still leaves an ellipsis.
            let least_width = text.width().min(segment.min_width.map_or(usize::MAX, usize::from));
            used += least_width.max(1) + if items.len() < line.parts.len() { 0 } else { between };
            items.push(Item { part, index, segment, text, least_width });
        }
    }
    items.sort_by_key(|item| item.index);
    items
}

/// The items of each part that has any.
fn runs<'a>(items: &'a [Item<'a>]) -> impl Iterator<Item = &'a [Item<'a>]> {
    items.chunk_by(|one, other| one.part == other.part)
}

/// What stands before and after a run. There is nothing at the terminal's edges.
fn caps(run: &[Item], joiner: &Joiner) -> [Text; 2] {
    let (first, last) = (&run[0], &run[run.len() - 1]);
    let before =
        (first.part != LEFT).then(|| joiner.cap(first.text.edges()[0], Direction::Leftward));
    let after =
        (last.part != RIGHT).then(|| joiner.cap(last.text.edges()[1], Direction::Rightward));
    [before, after].map(Option::unwrap_or_default)
}

/// Adds to `offsets` the column in the run at which each item starts.
fn join(run: &[Item], joiner: &Joiner, offsets: &mut Vec<usize>) -> Text {
    let direction = if run[0].part == RIGHT { Direction::Leftward } else { Direction::Rightward };
    let [mut text, after] = caps(run, joiner);
    let mut offset = text.width();
    offsets.push(offset);
    text.append(&run[0].text);
    for pair in run.windows(2) {
        let joint = joiner.between(pair[0].text.edges()[1], pair[1].text.edges()[0], direction);
        offset += pair[0].text.width() + joint.width();
        offsets.push(offset);
        text.append(&joint);
        text.append(&pair[1].text);
    }
    text.append(&after);
    text
}

/// Drops segments, the lowest priority first, until the rest can fit, and then shrinks those that
/// allow it.
fn give_way(items: &mut Vec<Item>, width: usize, joiner: &Joiner) {
    let between = joiner.width();
    let room = |items: &[Item]| {
        let joints = |run| {
            caps(run, joiner).iter().map(Text::width).sum::<usize>() + between * (run.len() - 1)
        };
        width.saturating_sub(runs(items).map(joints).sum())
    };
    while items.len() > 1 && items.iter().map(|item| item.least_width).sum::<usize>() > room(items)
    {
        let ranks = items
            .iter()
            .enumerate()
            .filter_map(|(at, item)| Some((rank(item.part, item.index, item.segment)?, at)));
        let Some((_, weakest)) = ranks.min() else { break };
        items.remove(weakest);
    }
    let mut excess =
        items.iter().map(|item| item.text.width()).sum::<usize>().saturating_sub(room(items));
    let mut shrinkable: Vec<&mut Item> =
        items.iter_mut().filter(|item| item.segment.min_width.is_some()).collect();
    shrinkable.sort_by_key(|item| item.segment.priority);
    for item in shrinkable {
        let before = item.text.width();
        item.text.shrink(before.saturating_sub(excess).max(item.least_width));
        excess = excess.saturating_sub(before.saturating_sub(item.text.width()));
    }
}
