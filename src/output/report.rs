//! What the child's OSC strings report: titles, directories, command marks and progress.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use super::Op;

/// When this many reports wait, the older half is dropped, as later ones supersede them.
const MAX_REPORTS: usize = 256;
/// The depth of xterm's stack of titles, which XTWINOPS 22 pushes and 23 pops.
const MAX_TITLES: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    None,
    Percent(u8),
    Failed,
    Busy,
}

/// Something that the child told its terminal. All of it is text from outside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Report {
    /// OSC 0 or 2.
    Title(String),
    /// OSC 7.
    Directory { host: String, path: PathBuf },
    /// OSC 133 A, the start of a prompt, and whether the shell draws it again after a resize.
    Prompt { redraws: bool },
    /// OSC 133 C, with the command line if the mark has it.
    CommandStarted(Option<String>),
    /// OSC 133 D, with the exit status.
    CommandFinished(Option<i32>),
    /// OSC 9;4.
    Progress(Progress),
    /// iTerm2's `SetUserVar`.
    UserVar { name: String, value: String },
}

/// The command line in an OSC 133 C, which is quoted for a shell or percent-encoded (kitty's "Shell
/// integration", "Notes for shell developers").
fn marked_line(fields: &str) -> Option<String> {
    let encoded = fields.split(';').find_map(|field| field.strip_prefix("cmdline_url="));
    let line = match encoded {
        Some(line) => percent_encoding::percent_decode_str(line).decode_utf8_lossy().into(),
        None => {
            let quoted = fields.split_once(";cmdline=")?.1;
            // `shell_words` cannot unquote `$'...'`, and no line is better than a garbled one.
            shell_words::split(quoted).ok().filter(|_| !quoted.starts_with("$'"))?.join(" ")
        }
    };
    Some(line).filter(|line: &String| !line.trim().is_empty())
}

impl Report {
    /// Parses an OSC's body. `percent` is the last progress, which a pause without a value keeps.
    fn from_osc(body: &[u8], percent: u8) -> Option<Self> {
        let body = String::from_utf8_lossy(body);
        let (number, rest) = body.split_once(';')?;
        let mut fields = rest.split(';');
        match (number, fields.next()?) {
            ("0" | "2", _) => Some(Self::Title(rest.to_owned())),
            ("7", _) => {
                let (scheme, place) = rest.split_once("://")?;
                let (host, path) = place.split_at(place.find('/')?);
                let path = match scheme {
                    "file" => percent_encoding::percent_decode_str(path).collect(),
                    _ => path.as_bytes().to_vec(),
                };
                Some(Self::Directory { host: host.into(), path: OsString::from_vec(path).into() })
            }
            ("9", "4") => {
                let state = fields.next();
                let given = fields.next().and_then(|n| n.parse::<u32>().ok());
                let given = given.map(|given| given.min(100) as u8);
                Some(Self::Progress(match state {
                    Some("1") => Progress::Percent(given.unwrap_or(0)),
                    Some("4") => Progress::Percent(given.unwrap_or(percent)),
                    Some("2") => Progress::Failed,
                    Some("3") => Progress::Busy,
                    _ => Progress::None,
                }))
            }
            ("133", "A") => Some(Self::Prompt { redraws: fields.all(|key| key != "redraw=0") }),
            ("133", "C") => Some(Self::CommandStarted(marked_line(rest))),
            ("133", "D") => Some(Self::CommandFinished(fields.next().and_then(|n| n.parse().ok()))),
            ("1337", setting) => {
                let (name, encoded) = setting.strip_prefix("SetUserVar=")?.split_once('=')?;
                // The `base64` command wraps long values unless told not to.
                let encoded = encoded.replace(['=', '\r', '\n'], "");
                let value = String::from_utf8_lossy(&STANDARD_NO_PAD.decode(encoded).ok()?).into();
                Some(Self::UserVar { name: name.to_owned(), value })
            }
            _ => None,
        }
    }
}

/// The reports that have not been taken, and the state that later ones depend on.
#[derive(Default)]
pub struct Reports {
    waiting: Vec<Report>,
    title: String,
    saved_titles: Vec<String>,
    percent: u8,
    /// The child has marked the start of a prompt that it redraws, and no command after it.
    is_at_prompt: bool,
}

impl Reports {
    pub fn take(&mut self) -> Vec<Report> {
        std::mem::take(&mut self.waiting)
    }

    pub fn is_at_prompt(&self) -> bool {
        self.is_at_prompt
    }

    pub fn follow_osc(&mut self, body: &[u8]) {
        if let Some(report) = Report::from_osc(body, self.percent) {
            self.add(report);
        }
    }

    pub fn follow(&mut self, op: Op) {
        match op {
            Op::PushTitle => {
                if self.saved_titles.len() == MAX_TITLES {
                    self.saved_titles.remove(0);
                }
                self.saved_titles.push(self.title.clone());
            }
            Op::PopTitle if let Some(title) = self.saved_titles.pop() => {
                self.add(Report::Title(title))
            }
            Op::Reset => self.is_at_prompt = false,
            _ => {}
        }
    }

    fn add(&mut self, report: Report) {
        match &report {
            Report::Title(title) => self.title.clone_from(title),
            Report::Prompt { redraws } => self.is_at_prompt = *redraws,
            Report::CommandStarted(_) => self.is_at_prompt = false,
            Report::Progress(Progress::Percent(percent)) => self.percent = *percent,
            Report::Progress(Progress::None) | Report::CommandFinished(_) => self.percent = 0,
            _ => {}
        }
        if self.waiting.len() == MAX_REPORTS {
            self.waiting.drain(..MAX_REPORTS / 2);
        }
        self.waiting.push(report);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_become_reports() {
        let report = |body: &str| Report::from_osc(body.as_bytes(), 0);
        assert_eq!(report("2;a;b"), Some(Report::Title("a;b".into())));
        assert_eq!(
            report("7;file://box/a%20b"),
            Some(Report::Directory { host: "box".into(), path: "/a b".into() })
        );
        assert_eq!(report("133;D;7;aid=1"), Some(Report::CommandFinished(Some(7))));
        for mark in [r"133;C;cmdline=a\;\ b", "133;C;aid=1;cmdline_url=a%3B%20b"] {
            assert_eq!(report(mark), Some(Report::CommandStarted(Some("a; b".into()))));
        }
        assert_eq!(report("9;4;1;250"), Some(Report::Progress(Progress::Percent(100))));
        assert_eq!(
            report("1337;SetUserVar=role=ZGI="),
            Some(Report::UserVar { name: "role".into(), value: "db".into() })
        );
        assert_eq!(report("1337;SetUserVar=role=!!"), None);
        assert_eq!(report("9;a notification"), None);
    }
}
