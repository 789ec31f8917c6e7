//! What the child's strings say: titles, directories, command marks and images.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use super::StringKind;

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
    /// The start of a prompt, and whether the shell draws it again after a resize.
    Prompt { redraws: bool },
    /// OSC 133 C.
    CommandStarted,
    /// OSC 133 D, with the exit status.
    CommandFinished(Option<i32>),
    /// OSC 9;4.
    Progress(Progress),
    /// iTerm2's `SetUserVar`.
    UserVar { name: String, value: String },
}

impl Report {
    pub fn from_osc(body: &[u8]) -> Option<Self> {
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
                let percent = fields.next().and_then(|n| n.parse::<u32>().ok()).unwrap_or(0);
                Some(Self::Progress(match state {
                    Some("1" | "4") => Progress::Percent(percent.min(100) as u8),
                    Some("2") => Progress::Failed,
                    Some("3") => Progress::Busy,
                    _ => Progress::None,
                }))
            }
            ("133", "A") => Some(Self::Prompt { redraws: fields.all(|key| key != "redraw=0") }),
            ("133", "C") => Some(Self::CommandStarted),
            ("133", "D") => Some(Self::CommandFinished(fields.next().and_then(|n| n.parse().ok()))),
            ("1337", setting) => {
                let (name, encoded) = setting.strip_prefix("SetUserVar=")?.split_once('=')?;
                // `base64` wraps long values unless told not to.
                let encoded = encoded.replace(['=', '\r', '\n'], "");
                let value = String::from_utf8_lossy(&STANDARD_NO_PAD.decode(encoded).ok()?).into();
                Some(Self::UserVar { name: name.to_owned(), value })
            }
            _ => None,
        }
    }
}

impl StringKind {
    /// Whether a string that starts with `body` draws something that moves the cursor by an
    /// amount that only the terminal knows.
    pub fn moves_cursor(self, body: &[u8]) -> bool {
        match self {
            Self::Osc => [&b"1337;File"[..], b"66;"].iter().any(|start| body.starts_with(start)),
            Self::Dcs => body.iter().find(|byte| !matches!(byte, b'0'..=b';')) == Some(&b'q'),
            // An image that comes in parts is placed by the last, which need not name the action.
            Self::Apc => self.kitty_keys(body).is_some_and(|mut keys| {
                !keys.any(|key| match key {
                    [b'a', b'=', action] => !matches!(action, b'T' | b'p'),
                    _ => matches!(key, b"C=1" | b"U=1" | b"m=1"),
                })
            }),
            Self::Passthrough | Self::Other => false,
        }
    }

    /// Whether a string that starts with `body` asks for an image that floats over the cells.
    pub fn places_kitty_image(self, body: &[u8]) -> bool {
        let has = |wanted: &[u8]| {
            self.kitty_keys(body).is_some_and(|mut keys| keys.any(|key| key == wanted))
        };
        (has(b"a=T") || has(b"a=p")) && !has(b"U=1")
    }

    fn kitty_keys(self, body: &[u8]) -> Option<impl Iterator<Item = &[u8]>> {
        let rest = body.strip_prefix(b"G").filter(|_| self == Self::Apc)?;
        Some(rest.split(|&byte| byte == b';').next()?.split(|&byte| byte == b','))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_become_reports() {
        let report = |body: &str| Report::from_osc(body.as_bytes());
        assert_eq!(report("2;a;b"), Some(Report::Title("a;b".into())));
        assert_eq!(
            report("7;file://box/a%20b"),
            Some(Report::Directory { host: "box".into(), path: "/a b".into() })
        );
        assert_eq!(report("133;D;7;aid=1"), Some(Report::CommandFinished(Some(7))));
        assert_eq!(report("9;4;1;250"), Some(Report::Progress(Progress::Percent(100))));
        assert_eq!(
            report("1337;SetUserVar=role=ZGI="),
            Some(Report::UserVar { name: "role".into(), value: "db".into() })
        );
        assert_eq!(report("1337;SetUserVar=role=!!"), None);
        assert_eq!(report("9;a notification"), None);
    }

    #[test]
    fn only_images_move_the_cursor() {
        assert!(StringKind::Dcs.moves_cursor(b"0;1q#0"));
        assert!(StringKind::Apc.moves_cursor(b"Ga=T,f=100;AAAA"));
        assert!(StringKind::Osc.moves_cursor(b"1337;File=inline=1:AAAA"));
        assert!(!StringKind::Dcs.moves_cursor(b"+q544e"));
        assert!(!StringKind::Apc.moves_cursor(b"Ga=q,i=1;AAAA"));
        assert!(!StringKind::Apc.moves_cursor(b"Ga=T,C=1;AAAA"));
        assert!(!StringKind::Apc.moves_cursor(b"Ga=T,m=1;AAAA"));
        assert!(StringKind::Apc.moves_cursor(b"Gm=0;AAAA"));
    }
}
