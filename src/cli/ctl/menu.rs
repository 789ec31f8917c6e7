//! `ripbar ctl menu` with its items on standard input.

use std::io::{IsTerminal, Write};
use std::path::Path;

use crate::cli::messages::{BAD_USAGE, FAILURE, fail};
use crate::cli::request::read_input;
use crate::control::{Connection, MAX_MENU_BYTES, MAX_REQUEST, Response, Verb};
use crate::os::describe;

/// The items' bytes in one request. In JSON a byte takes at most six, and an item three more.
const PART_BYTES: usize = MAX_REQUEST / 12;

pub fn run(socket: &Path, title: Option<String>) -> u8 {
    if std::io::stdin().is_terminal() {
        return fail(BAD_USAGE, "the menu has no items: give them as arguments, or pipe them in");
    }
    print_choice(socket, title).unwrap_or_else(|why| fail(FAILURE, why))
}

/// Prints the choice byte for byte as it was read, so that any file's name comes through.
fn print_choice(socket: &Path, title: Option<String>) -> Result<u8, String> {
    let input = read_input(MAX_MENU_BYTES + 1, "items")?;
    if input.len() > MAX_MENU_BYTES {
        return Err(format!("the menu is too large: {MAX_MENU_BYTES} bytes is the most"));
    }
    let text = input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&input);
    let lines = text.split(|&byte| byte == b'\n').map(|it| it.strip_suffix(b"\r").unwrap_or(it));
    let lines: Vec<&[u8]> = lines.filter(|line| !line.trim_ascii().is_empty()).collect();
    let choice = choose(socket, title, &lines)?.choice.and_then(|index| lines.get(index));
    let Some(line) = choice else { return Ok(FAILURE) };
    let written = std::io::stdout().write_all(&[line, &b"\n"[..]].concat());
    written.map(|()| 0).map_err(|error| format!("cannot write: {}", describe(&error)))
}

/// Sends the items in parts that each fit in a request.
fn choose(socket: &Path, title: Option<String>, lines: &[&[u8]]) -> Result<Response, String> {
    let mut connection = Connection::open(socket)?;
    let (mut items, mut size) = (Vec::new(), 0);
    for line in lines {
        if size + line.len() > PART_BYTES && !items.is_empty() {
            let part = Verb::Menu { title: None, items: std::mem::take(&mut items), more: true };
            connection.send(&part)?.into_result()?;
            size = 0;
        }
        size += line.len() + 1;
        items.push(String::from_utf8_lossy(line).into());
    }
    connection.send(&Verb::Menu { title, items, more: false })?.into_result()
}
