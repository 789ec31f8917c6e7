//! Every value there is, in the order of their names.

use super::ValueName;

/// A value that takes no argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    AwsProfile,
    Battery,
    Command,
    Cpu,
    Cpus,
    Cwd,
    Disk,
    Duration,
    Elapsed,
    ExitStatus,
    GitAhead,
    GitBehind,
    GitBranch,
    GitChanges,
    GitState,
    Host,
    Ip,
    KubeContext,
    KubeNamespace,
    Load,
    Memory,
    Net,
    Os,
    Program,
    Progress,
    Raid,
    RebootRequired,
    Root,
    Running,
    SshClient,
    SshTarget,
    Swap,
    Temperature,
    Title,
    Typed,
    Updates,
    Uptime,
    User,
    Users,
    Venv,
}

/// What follows a value's name.
#[derive(Clone, Copy)]
pub enum Form {
    Plain(Variable),
    /// A dot, and a name of the user's choosing.
    Family(fn(String) -> ValueName),
    /// Perhaps a colon and a format.
    Time,
}

#[derive(Clone, Copy, getset::CopyGetters)]
#[getset(get_copy = "pub")]
pub struct Definition {
    name: &'static str,
    form: Form,
    meaning: &'static str,
}

const fn row(name: &'static str, form: Form, meaning: &'static str) -> Definition {
    Definition { name, form, meaning }
}

#[rustfmt::skip]
pub const VALUES: &[Definition] = {
    use Form::{Family, Plain, Time};
    use Variable::*;
    &[
        row("aws_profile", Plain(AwsProfile), "The AWS profile that the foreground would use"),
        row("battery", Plain(Battery), "The charge, with + while charging"),
        row("cmd", Family(ValueName::Command), "The output of [command.NAME]"),
        row("command", Plain(Command), "The foreground's arguments, with secrets masked"),
        row("cpu", Plain(Cpu), "How busy the processors are"),
        row("cpus", Plain(Cpus), "How many processors may be used"),
        row("cwd", Plain(Cwd), "The foreground's directory"),
        row("disk", Plain(Disk), "How full the root file system is; disk:PATH for another"),
        row("duration", Plain(Duration), "How long the last command took"),
        row("elapsed", Plain(Elapsed), "The session's age"),
        row("env", Family(ValueName::Env), "A variable that ripbar was started with"),
        row("exit_status", Plain(ExitStatus), "The last command's exit status"),
        row("git_ahead", Plain(GitAhead), "Commits that the upstream lacks"),
        row("git_behind", Plain(GitBehind), "Commits that only the upstream has"),
        row("git_branch", Plain(GitBranch), "The branch, or the hash of a detached HEAD"),
        row("git_changes", Plain(GitChanges), "Changed and untracked files"),
        row("git_state", Plain(GitState), "A merge, rebase or the like that is under way"),
        row("host", Plain(Host), "The host's name up to its first dot"),
        row("ip", Plain(Ip), "The address that the default route leaves from"),
        row("kube_context", Plain(KubeContext), "The Kubernetes context that the foreground would use"),
        row("kube_namespace", Plain(KubeNamespace), "The namespace that it would use"),
        row("load", Plain(Load), "The one-minute load average"),
        row("memory", Plain(Memory), "The share of memory that is not available"),
        row("net", Plain(Net), "Bytes a second in and out"),
        row("os", Plain(Os), "The system's name and version"),
        row("program", Plain(Program), "The name of the program in the foreground"),
        row("progress", Plain(Progress), "What the program reports with OSC 9;4"),
        row("raid", Plain(Raid), "What is wrong with a software RAID array"),
        row("reboot_required", Plain(RebootRequired), "Set if an update has asked for a reboot"),
        row("root", Plain(Root), "Set while the foreground runs as root"),
        row("running", Plain(Running), "How long the running line has run"),
        row("shell", Family(ValueName::Shell), "An exported variable as it is now"),
        row("ssh_client", Plain(SshClient), "The address that an ssh login came from"),
        row("ssh_target", Plain(SshTarget), "The host of an ssh or mosh in the foreground"),
        row("swap", Plain(Swap), "The share of swap space in use"),
        row("temperature", Plain(Temperature), "The processor's, in degrees Celsius"),
        row("time", Time, "The time; time:FORMAT takes strftime's codes"),
        row("title", Plain(Title), "What the program set with OSC 0 or 2"),
        row("typed", Plain(Typed), "The line that is running, as it was typed"),
        row("updates", Plain(Updates), "Packages that can be upgraded"),
        row("uptime", Plain(Uptime), "The time since the machine started"),
        row("user", Plain(User), "The user's name"),
        row("users", Plain(Users), "How many logins the machine has"),
        row("uservar", Family(ValueName::UserVar), "What the program set with OSC 1337 SetUserVar"),
        row("var", Family(ValueName::Var), "What --set, ctl set or ctl pipe has set"),
        row("venv", Plain(Venv), "The name of the Python environment"),
    ]
};

impl Variable {
    /// Each, with its name.
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        VALUES.iter().filter_map(|value| match value.form {
            Form::Plain(variable) => Some((value.name, variable)),
            Form::Family(_) | Form::Time => None,
        })
    }

    pub(super) fn is_percentage(self) -> bool {
        use Variable::*;
        matches!(self, Battery | Cpu | Disk | Memory | Progress | Swap)
    }
}
