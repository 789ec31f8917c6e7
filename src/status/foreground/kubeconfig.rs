//! The contexts of Kubernetes's config files. They are only read, so no plugin is ever run.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use saphyr_parser::{Event, Parser, ScalarStyle};

use crate::os::watch::Stamp;

const MAX_BYTES: u64 = 16 << 20;
const MAX_FILES: usize = 256;
const MAX_DEPTH: usize = 64;
const MAX_NAME: usize = 1024;

#[derive(Debug, Default, PartialEq, Eq)]
struct File {
    current: Option<String>,
    contexts: Vec<Context>,
}

#[derive(Debug, Default, PartialEq, Eq)]
struct Context {
    name: Option<String>,
    namespace: Option<String>,
}

/// A list of files, of which the first to say something wins.
#[derive(Default)]
pub struct Kubeconfig(Vec<(Stamp, File)>);

impl Kubeconfig {
    /// Reads only the files that have changed since the last call.
    pub fn load(&mut self, paths: impl Iterator<Item = PathBuf>) {
        let mut known = std::mem::take(&mut self.0);
        for path in paths.take(MAX_FILES) {
            let Some(stamp) = Stamp::of(&path) else { continue };
            self.0.push(match known.iter().position(|(old, _)| *old == stamp) {
                Some(at) => known.swap_remove(at),
                None => (stamp, File::read(&path).unwrap_or_default()),
            });
        }
    }

    pub fn current_context(&self) -> Option<&str> {
        self.0.iter().find_map(|(_, file)| file.current.as_deref())
    }

    pub fn namespace_of(&self, name: &str) -> Option<&str> {
        let mut contexts = self.0.iter().flat_map(|(_, file)| &file.contexts);
        contexts.find(|context| context.name.as_deref() == Some(name))?.namespace.as_deref()
    }
}

/// A collection that the parser is inside.
enum Level {
    Sequence,
    /// A mapping, with the key whose value comes next.
    Mapping(Option<String>),
}

impl File {
    fn read(path: &Path) -> Option<Self> {
        let mut text = String::new();
        std::fs::File::open(path).ok()?.take(MAX_BYTES).read_to_string(&mut text).ok()?;
        Self::parse(text.trim_start_matches('\u{feff}'))
    }

    /// Follows the parser's events and builds no tree, so aliases cannot make a small file large.
    fn parse(text: &str) -> Option<Self> {
        let (mut file, mut levels) = (Self::default(), Vec::new());
        let mut anchors: BTreeMap<usize, String> = BTreeMap::new();
        for event in Parser::new_from_str(text) {
            match event.ok()?.0 {
                _ if levels.len() > MAX_DEPTH => return None,
                Event::MappingStart(..) => {
                    if keys(&levels) == ["contexts", "-"] {
                        file.contexts.push(Context::default());
                    }
                    levels.push(Level::Mapping(None));
                }
                Event::SequenceStart(..) => levels.push(Level::Sequence),
                Event::MappingEnd | Event::SequenceEnd => {
                    levels.pop();
                    file.take_node(&mut levels, "");
                }
                Event::Scalar(text, style, anchor, _) => {
                    let is_null = style == ScalarStyle::Plain && matches!(&*text, "~" | "null");
                    let text = if is_null { "" } else { text.trim() };
                    if anchor != 0 && text.len() <= MAX_NAME {
                        anchors.insert(anchor, text.into());
                    }
                    file.take_node(&mut levels, text);
                }
                Event::Alias(anchor) => {
                    file.take_node(&mut levels, anchors.get(&anchor).map_or("", String::as_str));
                }
                Event::DocumentEnd => break,
                _ => {}
            }
        }
        Some(file)
    }

    /// Takes a finished node, which in a mapping is a key or its value in turn.
    fn take_node(&mut self, levels: &mut [Level], text: &str) {
        let field = match (&keys(levels)[..], self.contexts.last_mut()) {
            (["current-context"], _) => Some(&mut self.current),
            (["contexts", "-", "name"], Some(context)) => Some(&mut context.name),
            (["contexts", "-", "context", "namespace"], Some(context)) => {
                Some(&mut context.namespace)
            }
            _ => None,
        };
        if let Some(field) = field.filter(|_| !text.is_empty()) {
            *field = Some(text.into());
        }
        if let Some(Level::Mapping(key)) = levels.last_mut() {
            *key = key.is_none().then(|| text.into());
        }
    }
}

/// The way to the next node, with `-` for an item of a sequence.
fn keys(levels: &[Level]) -> Vec<&str> {
    let key = |level| match level {
        &Level::Sequence => "-",
        Level::Mapping(key) => key.as_deref().unwrap_or_default(),
    };
    levels.iter().map(key).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::directory_with;

    const BLOCK: &str = "contexts:
- context:
    extensions:
    - name: inner
      extension: {namespace: no}
    namespace: 'shop'  # a comment
  name: &id arn:aws:eks:cluster/prod
- name: bare
  context: {namespace: ~}
users:
- name: bare
  user: {current-context: no}
current-context: *id
";
    const JSON: &str = r#"{"current-context": "", "contexts":
        [{"name": "bare", "context": {"namespace": "web"}}]}"#;

    #[test]
    fn the_first_file_to_say_something_wins() {
        let root = directory_with(&[("block", BLOCK), ("json", JSON), ("broken", "a: [")]);
        let mut config = Kubeconfig::default();
        let mut read = |names: &str| {
            config.load(names.split(':').map(|name| root.path().join(name)));
            let context = config.current_context().unwrap_or("none");
            let [own, bare] = [context, "bare"].map(|it| config.namespace_of(it).unwrap_or("none"));
            format!("{context} {own} {bare}")
        };
        assert_eq!(read("missing:broken:json:block"), "arn:aws:eks:cluster/prod shop web");
        assert_eq!(read("block:json"), "arn:aws:eks:cluster/prod shop none");
        assert_eq!(read("json"), "none none web");
    }

    #[test]
    fn deep_nesting_is_refused() {
        assert_eq!(File::parse(&format!("{}a", "- ".repeat(10_000))), None);
    }
}
