//! Works out where the foreground's commands will land, as each tool would. It reads files, so
//! it runs on a thread.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::invocation::option;
use super::job::{Job, Member};
use super::kubeconfig::Kubeconfig;
use crate::config::ValueName;
use crate::status::git;

const AWS_TOOLS: [&str; 5] = ["aws", "cdk", "copilot", "eksctl", "sam"];
pub const AWS_VARIABLES: [&str; 3] = ["AWS_PROFILE", "AWS_DEFAULT_PROFILE", "AWS_VAULT"];
/// The tools that take kubectl's options, beside kubectl and its plugins.
const KUBE_TOOLS: [&str; 10] = [
    "flux",
    "helm",
    "helmfile",
    "istioctl",
    "k9s",
    "kubecolor",
    "oc",
    "skaffold",
    "stern",
    "velero",
];
pub const VENV_VARIABLES: [&str; 2] = ["VIRTUAL_ENV", "CONDA_DEFAULT_ENV"];
const MAX_VENV_CONFIG: u64 = 16 * 1024;

/// A value that is read from the foreground's processes.
#[derive(Clone)]
pub enum JobValue {
    /// The exported variable of this name.
    Variable(String),
    /// The exported variables that the function reads, for which the hooks are asked.
    Derived(&'static [&'static str], fn(&Job, &mut Locator) -> Option<String>),
}

impl JobValue {
    pub fn variables(&self) -> Vec<&str> {
        match self {
            Self::Variable(name) => vec![name],
            Self::Derived(variables, _) => variables.to_vec(),
        }
    }
}

/// The text of each value, and the variables that git must be run with.
pub type Location = (BTreeMap<ValueName, String>, git::Environment);

/// The files that are kept from one job to the next, so that they are not parsed again.
#[derive(Default)]
pub struct Locator {
    kubeconfig: Kubeconfig,
}

impl Locator {
    /// Leaves out a value whose variables may be out of date: an old value is worse than none.
    pub fn locate(&mut self, job: &Job, values: Vec<(ValueName, JobValue)>) -> Location {
        let read = |(name, value): (_, JobValue)| match value {
            _ if !value.variables().iter().all(|it| job.knows(it)) => None,
            JobValue::Variable(variable) => Some((name, job.variable_of(None, &variable)?)),
            JobValue::Derived(_, read) => Some((name, read(job, self)?)),
        };
        let texts = values.into_iter().filter_map(read).collect();
        (texts, git::Environment::new(|name| job.shell_variable(name)))
    }
}

pub fn kube_context(job: &Job, locator: &mut Locator) -> Option<String> {
    let tool = Tool::kube(job);
    let files: Vec<PathBuf> = match (tool.option(&["--kubeconfig"]), tool.variable("KUBECONFIG")) {
        (Some(file), _) => vec![file.into()],
        (None, Some(list)) => std::env::split_paths(&list).collect(),
        (None, None) => tool.home().map(|home| home.join(".kube/config")).into_iter().collect(),
    };
    locator.kubeconfig.load(files.into_iter().filter_map(|file| tool.absolute(file)));
    tool.option(&["--context", "--kube-context", "--kubecontext"])
        .or_else(|| tool.helm_variable("HELM_KUBECONTEXT"))
        .or_else(|| locator.kubeconfig.current_context().map(String::from))
}

pub fn kube_namespace(job: &Job, locator: &mut Locator) -> Option<String> {
    let tool = Tool::kube(job);
    if tool.has_flag(&["-A", "--all-namespaces"]) {
        return Some("*".into());
    }
    let named = tool.option(&["-n", "--namespace"]);
    named.or_else(|| tool.helm_variable("HELM_NAMESPACE")).or_else(|| {
        let context = kube_context(job, locator)?;
        Some(locator.kubeconfig.namespace_of(&context).unwrap_or("default").into())
    })
}

/// A tool of some kind that is running, or else one that the job might start.
struct Tool<'a> {
    job: &'a Job,
    member: Option<&'a Member>,
    arguments: Vec<&'a str>,
}

impl<'a> Tool<'a> {
    fn find(job: &'a Job, is_wanted: impl Fn(&str) -> bool) -> Self {
        let mut running = job.members().filter_map(|member| {
            let arguments = member.invocation().arguments_of(&is_wanted)?;
            Some(Self { job, member: Some(member), arguments })
        });
        let Some(first) = running.next() else {
            return Self { job, member: None, arguments: Vec::new() };
        };
        // In `kubectl get ... | kubectl apply ...`, it is the last one that changes something.
        running.filter(|tool| tool.member.is_some_and(Member::is_stage)).last().unwrap_or(first)
    }

    fn kube(job: &'a Job) -> Self {
        Self::find(job, |name| name.starts_with("kubectl") || KUBE_TOOLS.contains(&name))
    }

    fn option(&self, names: &[&str]) -> Option<String> {
        option(&self.arguments, names).map(String::from)
    }

    fn has_flag(&self, names: &[&str]) -> bool {
        self.arguments.iter().take_while(|word| **word != "--").any(|word| names.contains(word))
    }

    fn variable(&self, name: &str) -> Option<String> {
        self.job.variable_of(self.member, name)
    }

    fn helm_variable(&self, name: &str) -> Option<String> {
        self.member.filter(|member| member.invocation().tool() == "helm")?;
        self.variable(name)
    }

    fn home(&self) -> Option<PathBuf> {
        self.variable("HOME").map(PathBuf::from)
    }

    fn absolute(&self, path: PathBuf) -> Option<PathBuf> {
        if path.is_absolute() {
            return Some(path);
        }
        let mut members = self.member.into_iter().chain(self.job.members());
        Some(members.find_map(Member::directory)?.join(path))
    }
}

pub fn aws_profile(job: &Job) -> Option<String> {
    let tool = Tool::find(job, |name| AWS_TOOLS.contains(&name));
    tool.option(&["--profile"])
        .or_else(|| AWS_VARIABLES.iter().find_map(|name| tool.variable(name)))
}

pub fn venv(job: &Job) -> Option<String> {
    let last_part = |path: &str| Some(Path::new(path).file_name()?.to_string_lossy().into());
    match job.variable_of(None, "VIRTUAL_ENV") {
        Some(path) => venv_prompt(Path::new(&path)).or_else(|| last_part(&path)),
        None => last_part(&job.variable_of(None, "CONDA_DEFAULT_ENV")?),
    }
}

/// The name that the environment was given when it was made.
fn venv_prompt(venv: &Path) -> Option<String> {
    let path = Some(venv.join("pyvenv.cfg")).filter(|path| path.is_absolute() && path.is_file())?;
    let mut config = String::new();
    std::fs::File::open(path).ok()?.take(MAX_VENV_CONFIG).read_to_string(&mut config).ok()?;
    let mut settings = config.lines().filter_map(|line| line.split_once('='));
    let (_, prompt) = settings.find(|(key, _)| key.trim() == "prompt")?;
    Some(prompt.trim().trim_matches(['\'', '"']).to_owned()).filter(|prompt| !prompt.is_empty())
}
