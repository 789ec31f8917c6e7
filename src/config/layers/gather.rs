//! Finds the layers of a config and reads them: what each file extends, `conf.d` and `policy.d`.

use std::env;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use toml::de::DeTable;

use super::{Layer, Origin, Rank};
use crate::config::Preset;
use crate::config::decode::{MAX_FILE, decode};
use crate::config::diagnostic::{Diagnostics, Mistake, Problem, Severity, Source, suggest};
use crate::os::describe;
use crate::os::watch::Watchlist;

/// How many files a chain of `extends` can have.
pub const MAX_DEPTH: usize = 16;
pub const MAX_LAYERS: usize = 128;
const MAX_BYTES: usize = 4 * MAX_FILE as usize;

pub const SYSTEM_PATH: &str = "/etc/ripbar/config.toml";

/// Where the user's own file belongs. A relative directory is ignored, so that the working
/// directory is never searched.
pub fn user_path() -> Option<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let base = absolute("XDG_CONFIG_HOME").or_else(|| Some(absolute("HOME")?.join(".config")))?;
    Some(base.join("ripbar/config.toml"))
}

/// Where a config is searched for if none is named.
#[derive(Clone, Debug)]
pub struct Places {
    home: Option<PathBuf>,
    user: Option<PathBuf>,
    system: PathBuf,
}

impl Places {
    pub fn of_process() -> Self {
        let home = env::home_dir().filter(|home| home.is_absolute());
        Self { home, user: user_path(), system: SYSTEM_PATH.into() }
    }

    #[cfg(any(test, fuzzing))]
    pub fn below(root: &Path) -> Self {
        let user = Some(root.join("user/config.toml"));
        Self { home: Some(root.into()), user, system: root.join("etc/config.toml") }
    }

    /// The user's file and the system's, in the order in which they are looked for.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.user.iter().chain([&self.system])
    }

    pub fn system(&self) -> &Path {
        &self.system
    }
}

/// An entry of `extends`: the text that holds it, and its place there.
struct Mention {
    source: Source,
    span: Range<usize>,
}

impl Mention {
    fn fault(&self, mistake: Mistake) -> Diagnostics {
        Problem::new(Severity::Error, &self.source, Some(self.span.clone()), mistake).into()
    }
}

/// Builds a stack of layers. One that cannot be read is in the stack too, with its fault, so that
/// the caller decides whether to fail or to leave it out.
pub struct Gatherer<'a> {
    places: &'a Places,
    /// A file that is taken to hold these bytes, whatever is on the disk.
    draft: Option<(&'a Path, &'a [u8])>,
    layers: Vec<Layer>,
    /// The real paths of the files whose `extends` is being followed, the outermost first.
    chain: Vec<PathBuf>,
    /// What is in the stack already. If two files extend the same base, laying it a second time
    /// would undo the first file.
    laid: Vec<Origin>,
    watchlist: Watchlist,
    /// The stack has reached a limit, and one of its layers says so.
    is_full: bool,
}

impl<'a> Gatherer<'a> {
    pub fn new(places: &'a Places) -> Self {
        Self {
            places,
            draft: None,
            layers: Vec::new(),
            chain: Vec::new(),
            laid: Vec::new(),
            watchlist: Watchlist::default(),
            is_full: false,
        }
    }

    pub fn with_draft(self, path: &'a Path, bytes: &'a [u8]) -> Self {
        Self { draft: Some((path, bytes)), ..self }
    }

    /// The layers, the lowest first, and the files and directories whose change would change them.
    pub fn finish(self) -> (Vec<Layer>, Watchlist) {
        (self.layers, self.watchlist)
    }

    pub fn add(&mut self, layer: Layer) {
        self.layers.push(layer);
    }

    /// Adds the config that was named. It alone may be a pipe, as with `--config <(...)`.
    pub fn add_named(&mut self, origin: &Origin) {
        match origin {
            Origin::File(path) => {
                let is_pipe = path.exists() && !path.is_file();
                self.add_file(path, Rank::Base, None);
                if is_pipe {
                    // A pipe cannot be read a second time.
                    self.watchlist = Watchlist::default();
                }
            }
            Origin::Preset(preset) => self.add_preset(*preset, Rank::Base),
            Origin::Arguments => {}
        }
    }

    /// Adds the user's file, or else the system's, or else the default preset. The `conf.d` of a
    /// place that has no file is laid over what was found in its stead.
    pub fn add_found(&mut self) {
        let (places, mut missing) = (self.places, Vec::new());
        let found = places.files().find(|path| {
            self.watchlist.note_file(path);
            missing.extend((!path.is_file()).then_some(*path));
            missing.last() != Some(path)
        });
        match found {
            Some(path) => self.add_file(path, Rank::Base, None),
            None => self.add_preset(Preset::Default, Rank::Base),
        }
        for path in missing.into_iter().rev() {
            self.add_directory(&path.with_file_name("conf.d"), Rank::DropIn);
        }
    }

    /// Adds `policy.d`. What a policy extends is laid again even if the user's config has it, since
    /// that config may have removed a part of it. Nor does that config use up the policy's room.
    pub fn add_policy(&mut self) {
        let own = std::mem::take(&mut self.layers);
        (self.laid, self.is_full) = (Vec::new(), false);
        self.add_directory(&self.places.system.with_file_name("policy.d"), Rank::Policy);
        self.layers.splice(..0, own);
    }

    fn add_preset(&mut self, preset: Preset, rank: Rank) {
        if self.is_new(Origin::Preset(preset)) {
            self.add(Layer::preset(preset, rank));
        }
    }

    /// Records that a file or a preset is in the stack. Returns false if it already was.
    fn is_new(&mut self, origin: Origin) -> bool {
        let is_new = !self.laid.contains(&origin);
        self.laid.extend(is_new.then_some(origin));
        is_new
    }

    fn add_directory(&mut self, directory: &Path, rank: Rank) {
        match self.watchlist.note_listing(directory, "toml") {
            Ok(paths) => {
                for path in paths {
                    // A link to /dev/null switches a drop-in off, as it does in sysctl.d(5), and a
                    // pipe would hold up the login.
                    match path.exists() && !path.is_file() {
                        true => self.watchlist.note_file(&path),
                        false => self.add_file(&path, rank, None),
                    }
                }
            }
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
            Err(error) => self.add_fault(directory, rank, None, unreadable("it", &error)),
        }
    }

    fn add_fault(&mut self, path: &Path, rank: Rank, mention: Option<&Mention>, why: Mistake) {
        let layer = Layer::new(Origin::File(path.into()), rank, "");
        let fault = match mention {
            Some(mention) => mention.fault(why),
            None => Diagnostics::about_file(&layer.origin().to_string(), why),
        };
        self.add(layer.with_fault(fault));
    }

    fn add_file(&mut self, path: &Path, rank: Rank, mention: Option<&Mention>) {
        if self.is_full {
            return;
        }
        self.watchlist.note_file(path);
        let real = path.canonicalize().unwrap_or(path.into());
        if let Some(mistake) = self.check_limits(&real) {
            return self.add_fault(path, rank, mention, mistake);
        }
        if !self.is_new(Origin::File(real.clone())) {
            return;
        }
        match self.read(path, mention.is_some()) {
            Ok(bytes) => {
                let layer = decoded(path, rank, &bytes);
                self.chain.push(real.clone());
                self.add_extended(&layer, path, &real);
                self.chain.pop();
                self.add(layer);
            }
            Err(error) => {
                let what = mention.map_or("it".into(), |_| path.display().to_string());
                self.add_fault(path, rank, mention, unreadable(&what, &error));
            }
        }
        if let Some(place) = self.place_of(path, &real) {
            let rank = if rank == Rank::Base { Rank::DropIn } else { rank };
            self.add_directory(&place.with_file_name("conf.d"), rank);
        }
    }

    /// The user's path or the system's, if `path` is that file. Only those two have a `conf.d`.
    fn place_of(&self, path: &Path, real: &Path) -> Option<&'a PathBuf> {
        let is_same = |place: &&PathBuf| {
            place.file_name() == path.file_name() && place.canonicalize().is_ok_and(|it| it == real)
        };
        let places = self.places;
        places.files().find(|place| *place == path).or_else(|| places.files().find(is_same))
    }

    fn check_limits(&mut self, real: &Path) -> Option<Mistake> {
        if let Some(start) = self.chain.iter().position(|outer| outer == real) {
            let circle = self.chain[start..].iter().map(PathBuf::as_path).chain([real]);
            let names: Vec<_> = circle.map(|path| path.display().to_string()).collect();
            let mistake = Mistake::new(format!("`extends` makes a cycle: {}", names.join(" > ")));
            return Some(mistake.hint("a file cannot build on itself"));
        }
        if self.chain.len() >= MAX_DEPTH {
            let mistake = Mistake::new(format!("`extends` is more than {MAX_DEPTH} files deep"));
            return Some(mistake.hint("name them in one list"));
        }
        let bytes: usize = self.layers.iter().map(|layer| layer.text().len()).sum();
        self.is_full = self.layers.len() + self.chain.len() >= MAX_LAYERS || bytes > MAX_BYTES;
        self.is_full.then(|| {
            Mistake::new(format!("the config has more than {MAX_LAYERS} layers or 4 MiB"))
                .hint("join or remove some")
        })
    }

    fn read(&self, path: &Path, must_be_file: bool) -> io::Result<Vec<u8>> {
        if let Some((_, bytes)) = self.draft.filter(|(draft, _)| *draft == path) {
            return Ok(bytes.into());
        }
        if must_be_file && !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_FILE + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Adds what a file extends. That is found even beside a syntax error, so that the base is
    /// still there when the file itself is left out. `merge` reports an `extends` of a wrong type.
    fn add_extended(&mut self, layer: &Layer, path: &Path, real: &Path) {
        let (root, _errors) = DeTable::parse_recoverable(layer.text());
        let Some(value) = root.get_ref().get("extends") else { return };
        let entries = value.get_ref().as_array().map_or(std::slice::from_ref(value), |list| list);
        for entry in entries {
            let Some(name) = entry.get_ref().as_str().filter(|_| !self.is_full) else { continue };
            let mention = Mention { source: layer.source().clone(), span: entry.span() };
            if let Ok(preset) = Preset::from_str(name.trim(), true) {
                self.add_preset(preset, layer.rank());
                continue;
            }
            let target = self.resolve(name, path, real);
            if name.is_empty() || !(name.contains(['/', '.']) || target.exists()) {
                self.watchlist.note_file(&target);
                let mistake = self.check_limits(&target).unwrap_or_else(|| unknown_preset(name));
                self.add_fault(&target, layer.rank(), Some(&mention), mistake);
            } else {
                self.add_file(&target, layer.rank(), Some(&mention));
            }
        }
    }

    /// Where a path in `extends` leads. A file that is linked from a repository of dotfiles may
    /// name a neighbour of the link or of its target.
    fn resolve(&self, name: &str, holder: &Path, real_holder: &Path) -> PathBuf {
        if let (Some(rest), Some(home)) = (name.strip_prefix("~/"), &self.places.home) {
            return home.join(rest);
        }
        let [near, far] = [holder, real_holder].map(|file| file.with_file_name("").join(name));
        if !near.exists() && far.exists() { far } else { near }
    }
}

/// The layer for a file's bytes. If they are not text it keeps what can be read of them, since
/// `[login] shell` counts even then.
fn decoded(path: &Path, rank: Rank, bytes: &[u8]) -> Layer {
    let origin = Origin::File(path.into());
    match decode(&origin.to_string(), bytes) {
        Ok(text) => Layer::new(origin, rank, &text),
        Err(fault) => Layer::new(origin, rank, &String::from_utf8_lossy(bytes)).with_fault(fault),
    }
}

fn unreadable(what: &str, error: &io::Error) -> Mistake {
    Mistake::new(format!("cannot read {what}: {}", describe(error)))
}

fn unknown_preset(name: &str) -> Mistake {
    let names = Preset::names();
    let listed = || format!("expected a file's path, or one of: {}", names.join(", "));
    Mistake::new(format!("no preset or file is named `{name}`"))
        .hint(suggest(name, names.iter().copied()).unwrap_or_else(listed))
}
