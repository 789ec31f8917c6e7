//! `ripbar ctl menu` with its items on standard input.

use std::io::{IsTerminal, Read, Write};
use std::path::Path;

use crate::cli::{BAD_USAGE, FAILURE, fail};
use crate::control::{Connection, MAX_MENU_BYTES, MAX_REQUEST, Response, Verb};
use crate::os::describe;

/// In JSON a byte takes at most six, and an item three more.
const PART_BYTES: usize = MAX_REQUEST / 12;

/// The choice is printed byte for byte as it was read, so that any file's name comes through.
pub fn run(socket: &Path, title: Option<String>) -> u8 {
    if std::io::stdin().is_terminal() {
        return fail(BAD_USAGE, "the menu has no items: give them as arguments, or pipe them in");
    }
    let mut input = Vec::new();
    match std::io::stdin().take(MAX_MENU_BYTES as u64 + 1).read_to_end(&mut input) {
        Ok(..=MAX_MENU_BYTES) => {}
        Ok(_) => {
            return fail(
                FAILURE,
                format!("the menu is too large: {MAX_MENU_BYTES} bytes is the most"),
            );
        }
        Err(error) => return fail(FAILURE, format!("cannot read the items: {}", describe(&error))),
    }
    let text = input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&input);
    let lines = text.split(|&byte| byte == b'\n').map(|it| it.strip_suffix(b"\r").unwrap_or(it));
    let lines: Vec<&[u8]> = lines.filter(|line| !line.trim_ascii().is_empty()).collect();
    match choose(socket, title, &lines).unwrap_or_else(Response::error) {
        Response { error: Some(why), .. } => fail(FAILURE, why),
        Response { choice: Some(index), .. } if index < lines.len() => {
            match std::io::stdout().write_all(&[lines[index], b"\n"].concat()) {
                Ok(()) => 0,
                Err(error) => fail(FAILURE, format!("cannot write: {}", describe(&error))),
            }
        }
        _ => FAILURE,
    }
}

/// Sends the items in parts that each fit in a request.
fn choose(socket: &Path, title: Option<String>, lines: &[&[u8]]) -> Result<Response, String> {
    let mut connection = Connection::open(socket)?;
    let (mut items, mut size) = (Vec::new(), 0);
    for line in lines {
        if size + line.len() > PART_BYTES && !items.is_empty() {
            let part = Verb::Menu { title: None, items: std::mem::take(&mut items), more: true };
            connection.send(&part)?.error.map_or(Ok(()), Err)?;
            size = 0;
        }
        size += line.len() + 1;
        items.push(String::from_utf8_lossy(line).into());
    }
    connection.send(&Verb::Menu { title, items, more: false })
}
