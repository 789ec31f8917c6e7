//! Works out where the foreground's commands will land, as each tool would. It reads files, so
//! it runs on a thread.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::invocation::option;
use super::job::{Job, Member};
use super::kubeconfig::Kubeconfig;
use super::ssh;
use crate::config::{ValueName, Variable};
use crate::status::git;

const AWS_TOOLS: [&str; 5] = ["aws", "cdk", "copilot", "eksctl", "sam"];
const AWS_VARIABLES: [&str; 3] = ["AWS_PROFILE", "AWS_DEFAULT_PROFILE", "AWS_VAULT"];
/// Beside kubectl and its plugins.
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
const MAX_VENV_CONFIG: u64 = 16 * 1024;

/// The variables that a value depends on, or none if it is not one that a survey gives.
pub fn variables_behind(name: &ValueName) -> Option<Vec<&str>> {
    use Variable::*;
    Some(match name {
        ValueName::Shell(name) => vec![name],
        ValueName::Plain(AwsProfile) => AWS_VARIABLES.into(),
        ValueName::Plain(KubeContext | KubeNamespace) => vec!["KUBECONFIG"],
        ValueName::Plain(Venv) => vec!["VIRTUAL_ENV", "CONDA_DEFAULT_ENV"],
        ValueName::Plain(Root | SshTarget) => Vec::new(),
        _ => return None,
    })
}

pub struct Survey {
    texts: BTreeMap<ValueName, String>,
    git_environment: git::Environment,
}

impl Survey {
    pub fn into_parts(self) -> (BTreeMap<ValueName, String>, git::Environment) {
        (self.texts, self.git_environment)
    }
}

/// What one survey leaves for the next.
#[derive(Default)]
pub struct Surveyor {
    kubeconfig: Kubeconfig,
}

impl Surveyor {
    pub fn survey(&mut self, job: &Job, names: &[ValueName]) -> Survey {
        // An old value is worse than none.
        let is_known = |name: &&ValueName| {
            variables_behind(name).into_iter().flatten().all(|it| job.knows(it))
        };
        let texts = names.iter().filter(is_known);
        Survey {
            texts: texts.filter_map(|name| Some((name.clone(), self.text(name, job)?))).collect(),
            git_environment: git::Environment::new(|name| job.shell_variable(name)),
        }
    }

    fn text(&mut self, name: &ValueName, job: &Job) -> Option<String> {
        match name {
            ValueName::Shell(name) => job.variable_of(None, name),
            ValueName::Plain(Variable::AwsProfile) => aws_profile(job),
            ValueName::Plain(Variable::KubeContext) => self.kube_context(&Tool::kube(job)),
            ValueName::Plain(Variable::KubeNamespace) => self.kube_namespace(&Tool::kube(job)),
            ValueName::Plain(Variable::Root) => job.is_root().then(|| "root".into()),
            ValueName::Plain(Variable::SshTarget) => {
                job.members().find_map(|member| ssh::target(member.invocation()))
            }
            ValueName::Plain(Variable::Venv) => venv(job),
            _ => None,
        }
    }

    fn kube_context(&mut self, tool: &Tool) -> Option<String> {
        let files: Vec<PathBuf> = match tool.option(&["--kubeconfig"]) {
            Some(file) => vec![file.into()],
            None => match tool.variable("KUBECONFIG") {
                Some(list) => std::env::split_paths(&list).collect(),
                None => tool.home().map(|home| home.join(".kube/config")).into_iter().collect(),
            },
        };
        self.kubeconfig.load(files.into_iter().filter_map(|file| tool.absolute(file)));
        tool.option(&["--context", "--kube-context", "--kubecontext"])
            .or_else(|| tool.helm_variable("HELM_KUBECONTEXT"))
            .or_else(|| self.kubeconfig.current_context().map(String::from))
    }

    fn kube_namespace(&mut self, tool: &Tool) -> Option<String> {
        if tool.has_flag(&["-A", "--all-namespaces"]) {
            return Some("*".into());
        }
        let named = tool.option(&["-n", "--namespace"]);
        named.or_else(|| tool.helm_variable("HELM_NAMESPACE")).or_else(|| {
            let context = self.kube_context(tool)?;
            Some(self.kubeconfig.namespace_of(&context).unwrap_or("default").into())
        })
    }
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

fn aws_profile(job: &Job) -> Option<String> {
    let tool = Tool::find(job, |name| AWS_TOOLS.contains(&name));
    tool.option(&["--profile"])
        .or_else(|| AWS_VARIABLES.iter().find_map(|name| tool.variable(name)))
}

fn venv(job: &Job) -> Option<String> {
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
