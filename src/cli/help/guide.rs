//! Lays out one of the pages of Markdown under `docs/`.

use super::sheet::{Font, MARGIN, Sheet, Text};

const STEP: usize = 4;

pub fn lay_out(page: &str, sheet: &mut Sheet) {
    let mut lines = page.lines().peekable();
    while let Some(line) = lines.next() {
        if line.is_empty() {
            sheet.blank_line();
        } else if let Some((about, _)) = line.strip_prefix("![").and_then(link) {
            sheet.paragraph(MARGIN + STEP, &spans(&format!("(A picture in the docs: {about}.)")));
        } else if line.starts_with("```") {
            let code = lines.by_ref().take_while(|line| *line != "```");
            code.for_each(|line| sheet.literal(MARGIN + STEP, line));
        } else if let Some((level @ ("#" | "##" | "###"), title)) = line.split_once(' ') {
            let title = title.replace('`', "");
            match level {
                "###" => sheet.heading(MARGIN / 2, &title),
                _ => sheet.heading(0, &title.to_uppercase()),
            }
        } else if line.starts_with('|') {
            let rows = std::iter::from_fn(|| lines.next_if(|line| line.starts_with('|')));
            // The first row is the rule under the headings.
            rows.skip(1).for_each(|row| table_row(&cells(line), &cells(row), sheet));
        } else {
            let (mark, start) = list_item(line).unwrap_or(("", line));
            let rest = std::iter::from_fn(|| {
                lines.next_if(|line| !line.is_empty() && list_item(line).is_none())
            });
            let text = [start].into_iter().chain(rest).collect::<Vec<_>>().join(" ");
            sheet.tag(MARGIN, &Text::new(mark, Font::Plain));
            sheet.paragraph(
                MARGIN + if mark.is_empty() { 0 } else { mark.len() + 1 },
                &spans(&text),
            );
        }
    }
}

/// Splits an item of a list into its bullet or number and its text.
fn list_item(line: &str) -> Option<(&str, &str)> {
    let is_number = |mark: &str| mark.strip_suffix('.').is_some_and(|n| n.parse::<u8>().is_ok());
    line.split_once(' ').filter(|(mark, _)| *mark == "-" || is_number(mark))
}

fn cells(row: &str) -> Vec<String> {
    row.trim_matches('|').split(" | ").map(|cell| cell.trim().replace("\\|", "|")).collect()
}

/// The tables are too wide for a terminal, so each row becomes an item of a list.
fn table_row(headings: &[String], row: &[String], sheet: &mut Sheet) {
    sheet.blank_line();
    for (column, (heading, cell)) in headings.iter().zip(row).enumerate() {
        match column {
            0 => sheet.paragraph(MARGIN, &spans(cell)),
            _ if headings.len() == 2 => sheet.paragraph(MARGIN + STEP, &spans(cell)),
            _ => sheet.paragraph(MARGIN + STEP, &spans(&format!("{heading}: {cell}"))),
        }
    }
}

/// Code keeps its quotes, strong text is bold, and a link is only its text.
fn spans(source: &str) -> Text {
    let (mut text, mut font, mut rest) = (Text::default(), Font::Plain, source);
    while let Some(first) = rest.chars().next() {
        let (head, after) = rest.split_at(first.len_utf8());
        rest = after;
        if let Some((code, after)) = after.split_once('`').filter(|_| first == '`') {
            text.push(&format!("`{code}`"), font);
            rest = after;
        } else if let Some(after) = after.strip_prefix('*').filter(|_| first == '*') {
            font = if font == Font::Plain { Font::Bold } else { Font::Plain };
            rest = after;
        } else if let Some((label, after)) = link(after).filter(|_| first == '[') {
            text.push(label, font);
            rest = after;
        } else {
            text.push(head, font);
        }
    }
    text
}

/// The text of a link whose opening bracket has been read, and what follows the link.
fn link(source: &str) -> Option<(&str, &str)> {
    let (label, rest) = source.split_once(']')?;
    Some((label, rest.strip_prefix('(')?.split_once(')')?.1))
}
