//! Finds a directory's repository and work tree without running git. It follows
//! `setup_git_directory_gently_1` in git's setup.c, and the files of gitrepository-layout(5).

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::Environment;
use super::config::Config;
use super::files::{as_path, first_line};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repository {
    /// The directory with HEAD and the index.
    git_directory: PathBuf,
    /// The directory with what all worktrees share: the config, the branches and the objects.
    common_directory: PathBuf,
}

/// A repository's files, and everything that git must be told to say what the shell's git would.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WorkTree {
    path: PathBuf,
    repository: Repository,
    /// Where the search found the repository. None if that was named, and then git does not ask
    /// who owns it.
    found_in: Option<PathBuf>,
    environment: Environment,
}

/// What the search for a repository starts from.
struct Search<'a> {
    directory: &'a Path,
    environment: &'a Environment,
}

/// The repository that git would use in `directory`, and its work tree if it has one.
pub fn find(directory: &Path, environment: &Environment) -> Option<(Repository, Option<WorkTree>)> {
    let search = Search { directory, environment };
    if environment.get("GIT_DIR").is_some() {
        let named = follow(&search.path("GIT_DIR")?)?;
        let implied = environment.flag("GIT_IMPLICIT_WORK_TREE").unwrap_or(true);
        return Some(search.found(search.open(named)?, None, implied.then_some(directory)));
    }
    let mut remains = None;
    for place in search.places() {
        let dot_git = place.join(".git");
        if dot_git.is_file() {
            // git gives up at a link that leads nowhere, as in a worktree that was pruned.
            return Some(search.found(search.open(follow(&dot_git)?)?, Some(place), Some(place)));
        } else if let Some(repository) = search.open(dot_git.clone()) {
            return Some(search.found(repository, Some(place), Some(place)));
        } else if let Some(repository) = search.open(place.into()) {
            return Some(search.found(repository, Some(place), None));
        }
        remains = remains.or_else(|| dot_git.join("HEAD").is_file().then_some(dot_git));
    }
    // A copy that has lost its empty directories still names its branch, and has nothing to count.
    remains.map(|git_directory| (Repository::at(git_directory), None))
}

/// In a worktree or a submodule, `.git` is a file with `gitdir: PATH` (gitrepository-layout(5)).
fn follow(dot_git: &Path) -> Option<PathBuf> {
    if !dot_git.is_file() {
        return Some(dot_git.into());
    }
    Some(dot_git.parent()?.join(as_path(first_line(dot_git)?.strip_prefix(b"gitdir: ")?)))
}

impl<'a> Search<'a> {
    /// The path in a variable. git refuses an empty one.
    fn path(&self, name: &str) -> Option<PathBuf> {
        let value = self.environment.get(name).filter(|value| !value.is_empty())?;
        Some(self.directory.join(value))
    }

    /// The directory and its parents, short of a ceiling and of another file system.
    fn places(&self) -> impl Iterator<Item = &'a Path> {
        let device = |path: &Path| path.metadata().map(|meta| meta.dev()).ok();
        let crosses = self.environment.flag("GIT_DISCOVERY_ACROSS_FILESYSTEM").unwrap_or(false);
        let (own, ceilings) = (device(self.directory), self.ceilings());
        let parents = self.directory.ancestors().skip(1).take_while(move |parent| {
            !ceilings.iter().any(|ceiling| ceiling == parent) && (crosses || device(parent) == own)
        });
        std::iter::once(self.directory).chain(parents)
    }

    /// The ceilings. Links are followed only in those before an empty entry (git(1)).
    fn ceilings(&self) -> Vec<PathBuf> {
        let list = self.environment.get("GIT_CEILING_DIRECTORIES").unwrap_or_default();
        let mut is_literal = false;
        let read = |entry: PathBuf| {
            is_literal |= entry.as_os_str().is_empty();
            let entry = entry.is_absolute().then_some(entry)?;
            if is_literal { Some(entry) } else { entry.canonicalize().ok() }
        };
        std::env::split_paths(list).filter_map(read).collect()
    }

    /// The repository, if it has HEAD, objects and refs, as `is_git_directory` in setup.c demands.
    fn open(&self, git_directory: PathBuf) -> Option<Repository> {
        has_head(&git_directory).then_some(())?;
        let mut repository = Repository::at(git_directory);
        let common = &mut repository.common_directory;
        *common = self.path("GIT_COMMON_DIR").unwrap_or(std::mem::take(common));
        let objects = self.path("GIT_OBJECT_DIRECTORY").unwrap_or_else(|| common.join("objects"));
        (objects.exists() && common.join("refs").exists()).then_some(repository)
    }

    /// Pairs a repository with its work tree, in the order of `setup_explicit_git_dir` in setup.c.
    /// `implied` is the work tree unless a variable or the config says otherwise.
    fn found(
        &self,
        repository: Repository,
        found_in: Option<&Path>,
        implied: Option<&Path>,
    ) -> (Repository, Option<WorkTree>) {
        let config = repository.layout();
        let path = match config.get("core.worktree") {
            _ if self.environment.get("GIT_WORK_TREE").is_some() => self.path("GIT_WORK_TREE"),
            _ if config.is_on("core.bare") => None,
            Some(named) => Some(repository.git_directory.join(as_path(named))),
            None => implied.map(PathBuf::from),
        };
        let mut environment = self.environment.clone();
        // git will stand in the work tree, and these start from the shell's directory.
        for name in ["GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY"] {
            self.path(name).into_iter().for_each(|path| environment.set(name, path.into()));
        }
        let work_tree = path.and_then(|path| path.canonicalize().ok()).map(|path| WorkTree {
            path,
            repository: repository.clone(),
            found_in: found_in.map(PathBuf::from),
            environment,
        });
        (repository, work_tree)
    }
}

fn has_head(git_directory: &Path) -> bool {
    let head = git_directory.join("HEAD");
    let is_valid = |line: Vec<u8>| match line.strip_prefix(b"ref:") {
        Some(name) => name.trim_ascii_start().starts_with(b"refs/"),
        None => line.len() >= 40 && line[..40].iter().all(u8::is_ascii_hexdigit),
    };
    match head.read_link() {
        Ok(name) => name.starts_with("refs"),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => false,
        Err(_) => first_line(&head).is_some_and(is_valid),
    }
}

impl Repository {
    fn at(git_directory: PathBuf) -> Self {
        let git_directory = git_directory.canonicalize().unwrap_or(git_directory);
        let common_directory = match first_line(&git_directory.join("commondir")) {
            Some(line) => git_directory.join(as_path(&line)),
            None => git_directory.clone(),
        };
        Self { git_directory, common_directory }
    }

    pub fn git_directory(&self) -> &Path {
        &self.git_directory
    }

    pub fn common_directory(&self) -> &Path {
        &self.common_directory
    }

    /// The config that says where the work tree is. What the shared file says of that is about the
    /// main worktree, unless each has a file of its own (git-worktree(1), CONFIGURATION FILE).
    fn layout(&self) -> Config {
        let mut config = Config::default();
        config.add_file(&self.common_directory.join("config"));
        if config.is_on("extensions.worktreeconfig") {
            config.add_file(&self.git_directory.join("config.worktree"));
        } else if self.common_directory != self.git_directory {
            return Config::default();
        }
        config
    }
}

impl WorkTree {
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn repository(&self) -> &Repository {
        &self.repository
    }

    pub fn found_in(&self) -> Option<&Path> {
        self.found_in.as_deref()
    }

    pub fn environment(&self) -> &Environment {
        &self.environment
    }

    pub fn index(&self) -> PathBuf {
        match self.environment.get("GIT_INDEX_FILE") {
            Some(named) => self.path.join(named),
            None => self.repository.git_directory.join("index"),
        }
    }

    /// The submodule at a path in this tree, if it is checked out.
    pub fn submodule(&self, path: &Path) -> Option<Self> {
        let (path, environment) = (self.path.join(path), self.environment.for_submodule());
        let search = Search { directory: &path, environment: &environment };
        let repository = search.open(follow(&path.join(".git"))?)?;
        Some(Self { path, repository, found_in: None, environment })
    }
}
