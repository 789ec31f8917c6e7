//! The wire format: one JSON object a line in each direction, each with a version.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::verb::Verb;

pub const VERSION: u64 = 1;

/// The longest request, with its newline.
pub const MAX_REQUEST: usize = 1024 * 1024;

/// The most that a menu can have, over however many requests.
pub const MAX_MENU_BYTES: usize = 16 * 1024 * 1024;
pub const MAX_MENU_ITEMS: usize = 100_000;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SessionInfo {
    pub id: String,
    pub pid: u32,
    pub socket: String,
    /// The terminal that ripbar runs on, which `who` lists.
    pub tty: String,
    /// The terminal that the child runs on. The first release does not send it.
    #[serde(default)]
    pub inner_tty: String,
    pub command: Vec<String>,
}

/// A session's answer. Its fields are written in this order, which is alphabetical.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Response {
    /// Which item of a menu was chosen, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub choice: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// Which verb of a batch failed, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub index: Option<usize>,
    pub ok: bool,
    /// What the verb prints.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub output: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub session: Option<SessionInfo>,
    /// The exit status of a pop-up's command, or the one that stands for an answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<u8>,
    pub version: u64,
    /// No copy of the output may be left in memory.
    #[serde(skip)]
    pub is_secret: bool,
}

impl Response {
    pub fn ok() -> Self {
        Self { version: VERSION, ok: true, ..Self::default() }
    }

    pub fn printing(output: String) -> Self {
        Self { output, ..Self::ok() }
    }

    pub fn exited(status: u8) -> Self {
        Self { status: Some(status), ..Self::ok() }
    }

    pub fn error(why: impl Into<String>) -> Self {
        Self { version: VERSION, error: Some(why.into()), ..Self::default() }
    }

    /// Turns a refusal into an error.
    pub fn into_result(mut self) -> Result<Self, String> {
        self.error.take().map_or(Ok(self), Err)
    }

    pub fn write_line(&self, out: &mut Vec<u8>) {
        if self.is_secret {
            // Growing would leave a copy behind. In JSON a byte takes at most six.
            out.reserve(6 * self.output.len() + 256);
        }
        // Writing these fields to a vector cannot fail.
        let _ = serde_json::to_writer(&mut *out, self);
        out.push(b'\n');
    }
}

pub fn encode_request(verb: &Verb) -> Vec<u8> {
    let mut request = serde_json::to_value(verb).unwrap_or_default();
    request["version"] = VERSION.into();
    format!("{request}\n").into()
}

pub fn decode_request(line: &[u8]) -> Result<Verb, String> {
    let mut request: Value = serde_json::from_slice(line)
        .map_err(|error| format!("the request is not JSON: {error}"))?;
    match request.as_object_mut().ok_or("the request is not a JSON object")?.remove("version") {
        Some(version) if version == VERSION => {}
        Some(version) => {
            return Err(format!(
                "protocol version {version} is unknown: this session speaks version {VERSION}"
            ));
        }
        None => return Err(format!("the request has no version: add \"version\": {VERSION}")),
    }
    serde_json::from_value(request).map_err(|error| format!("bad request: {error}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::parse_words;

    fn verb(words: &str) -> Verb {
        parse_words(&shell_words::split(words).unwrap()).unwrap()
    }

    /// Scripts are written against these requests, so none may ever change.
    #[test]
    fn requests_on_the_wire_are_the_verbs_of_the_command_line() {
        for (words, fields) in [
            ("list", r#""verb":"list""#),
            ("set a -1", r#""verb":"set","name":"a","value":"-1""#),
            (
                "line add n t --edge Top",
                r#""verb":"line","action":"add","name":"n","template":"t","edge":"top""#,
            ),
            (
                "label set 1 x --justify 2",
                r#""verb":"label","action":"set","number":1,"text":"x","justify":"2""#,
            ),
            ("labels attron bold", r#""verb":"labels","action":"attron","style":"bold""#),
            (
                "overlay show n t --at 1,2 --to 3,4 --mode overlay --border --for 2s",
                r#""verb":"overlay","action":"show","name":"n","text":"t","at":[1,2],"to":[3,4],"mode":"overlay","border":true,"for":"2s""#,
            ),
            ("notify hi", r#""verb":"notify","text":"hi""#),
            ("popup --size 5,9 -- ls -l", r#""verb":"popup","size":[5,9],"command":["ls","-l"]"#),
            ("cursor very-visible", r#""verb":"cursor","visibility":"very-visible""#),
            ("popup --title T ls", r#""verb":"popup","title":"T","command":["ls"]"#),
            ("menu a b --title T", r#""verb":"menu","title":"T","items":["a","b"]"#),
            ("ask Name? --secret", r#""verb":"ask","prompt":"Name?","secret":true"#),
            ("confirm Sure?", r#""verb":"confirm","prompt":"Sure?""#),
            ("bar toggle", r#""verb":"bar","action":"toggle""#),
            ("use", r#""verb":"use""#),
            (
                "use --preset Server --theme tokyo-night",
                r#""verb":"use","preset":"server","theme":"tokyo-night""#,
            ),
            ("format '{cwd} -'", r#""verb":"format","template":"{cwd} -""#),
            ("capture", r#""verb":"capture""#),
        ] {
            assert_eq!(
                decode_request(format!(r#"{{"version":1,{fields}}}"#).as_bytes()),
                Ok(verb(words))
            );
            assert_eq!(decode_request(&encode_request(&verb(words))), Ok(verb(words)));
        }
    }

    #[test]
    fn a_notice_needs_no_quotes() {
        for (words, quoted) in [
            ("notify build done", "notify 'build done'"),
            (
                "notify --level ok it is -5 here --for 1s",
                "notify 'it is -5 here' --level ok --for 1s",
            ),
            ("notify -x failed", "notify '-x failed'"),
            ("notify -- make -j8 --for", "notify 'make -j8 --for'"),
        ] {
            assert_eq!(decode_request(&encode_request(&verb(words))), Ok(verb(quoted)));
        }
    }

    #[test]
    fn a_bad_request_is_refused_with_its_cause() {
        for (line, cause) in [
            ("nonsense", "not JSON"),
            ("[1]", "not a JSON object"),
            (r#"{"verb":"capture"}"#, "no version"),
            (r#"{"version":2,"verb":"capture"}"#, "version 2 is unknown"),
            (r#"{"version":1,"verb":"dance"}"#, "unknown variant `dance`"),
            (r#"{"version":1,"verb":"notify","text":"a","four":"1s"}"#, "unknown field `four`"),
            (&"[".repeat(100_000), "recursion limit"),
        ] {
            let error = decode_request(line.as_bytes()).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}
