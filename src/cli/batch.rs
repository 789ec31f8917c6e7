//! `ripbar ctl batch`: verbs from standard input, sent at each `refresh` to show as one frame.

use std::io::{BufRead, Read};
use std::path::PathBuf;
use std::time::Duration;

use super::messages::{BAD_USAGE, FAILURE, fail};
use super::request;
use crate::control::{MAX_REQUEST, Verb, parse_words};
use crate::session::verbs::check_batchable;

enum Step {
    Nothing,
    Refresh,
    Sleep(Duration),
    Verb(Verb),
}

fn parse(line: &str) -> Result<Step, String> {
    let words = shell_words::split(line.trim_start_matches('\u{feff}'))
        .map_err(|error| error.to_string())?;
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => Ok(Step::Nothing),
        ["refresh"] => Ok(Step::Refresh),
        ["sleep", millis] if let Ok(millis) = millis.parse() => {
            Ok(Step::Sleep(Duration::from_millis(millis)))
        }
        ["sleep", ..] => Err("`sleep` takes one number of milliseconds".into()),
        _ => parse_words(&words).and_then(|verb| check_batchable(&verb).map(|()| Step::Verb(verb))),
    }
}

pub fn run(sockets: &[PathBuf]) -> u8 {
    let mut batch: Vec<(usize, Verb)> = Vec::new();
    let show = |batch: &mut Vec<(usize, Verb)>| {
        let (lines, verbs): (Vec<usize>, Vec<Verb>) = batch.drain(..).unzip();
        request::send(sockets, &Verb::Batch { verbs }, |index| {
            lines.get(index).map(|line| format!("line {line}: ")).unwrap_or_default()
        })
    };
    let (mut input, mut size) = (std::io::stdin().lock(), 0);
    for number in 1.. {
        let fail = |status, why: String| fail(status, format!("line {number}: {why}"));
        let mut line = String::new();
        match input.by_ref().take(MAX_REQUEST as u64 + 1).read_line(&mut line) {
            Ok(0) => break,
            Ok(len) if size + len <= MAX_REQUEST => {}
            Ok(_) => {
                let why = format!("the frame is too large: {MAX_REQUEST} bytes is the most");
                return fail(FAILURE, why);
            }
            Err(error) => return fail(FAILURE, crate::os::describe(&error)),
        }
        match parse(line.lines().next().unwrap_or_default()) {
            Err(why) => return fail(BAD_USAGE, why),
            Ok(Step::Nothing) => {}
            Ok(Step::Verb(verb)) => {
                size += line.len();
                batch.push((number, verb));
            }
            Ok(Step::Sleep(time)) => std::thread::sleep(time),
            Ok(Step::Refresh) => match show(&mut batch) {
                0 => size = 0,
                status => return status,
            },
        }
    }
    show(&mut batch)
}
