//! Every value there is, in the order of their names. Parsing, suggestions, `help values` and the
//! `RIPBAR_` variables of commands all come from these rows.
//!
//! A new row does not compile until `Recipe::of_variable`, in `status/recipe.rs`, computes it.

use super::{Definition, Form, ValueName};

/// Makes both `VALUES` and `Variable` of rows of a name, a `Form` and a line of help. A name in
/// round brackets becomes a variant of `Variable`.
macro_rules! values {
    ($($name:literal, $form:ident $(($variable:ident))? $([$make:path])?, $help:literal;)*) => {
        /// A value whose name is fixed.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Variable { $($($variable,)?)* }

        pub(super) const VALUES: &[Definition] = &[$(Definition {
            name: $name,
            form: Form::$form $((Variable::$variable))? $(($make))?,
            meaning: $help,
        },)*];
    };
}

values! {
    "aws_profile", Plain(AwsProfile), "The AWS profile that the foreground would use";
    "battery", Percentage(Battery), "The charge, with + while charging";
    "cmd", Family[ValueName::Command], "The output of [command.NAME]";
    "command", Plain(Command), "The foreground's arguments, with secrets masked";
    "cpu", Percentage(Cpu), "How busy the processors are";
    "cpus", Plain(Cpus), "How many processors may be used";
    "cwd", Plain(Cwd), "The foreground's directory";
    "disk", Percentage(Disk), "How full the root file system is; disk:PATH for another";
    "duration", Plain(Duration), "How long the last command took";
    "elapsed", Plain(Elapsed), "The session's age";
    "env", Family[ValueName::Env], "A variable that ripbar was started with";
    "exit_status", Plain(ExitStatus), "The last command's exit status";
    "git_ahead", Plain(GitAhead), "Commits that the upstream lacks";
    "git_behind", Plain(GitBehind), "Commits that only the upstream has";
    "git_branch", Plain(GitBranch), "The branch, or the hash of a detached HEAD";
    "git_changes", Plain(GitChanges), "Changed and untracked files";
    "git_state", Plain(GitState), "A merge, rebase or the like that is under way";
    "host", Plain(Host), "The host's name up to its first dot";
    "ip", Plain(Ip), "The address that the default route leaves from";
    "kube_context", Plain(KubeContext), "The Kubernetes context that the foreground would use";
    "kube_namespace", Plain(KubeNamespace), "The namespace that it would use";
    "load", Plain(Load), "The one-minute load average";
    "memory", Percentage(Memory), "The share of memory that is not available";
    "net", Plain(Net), "Bytes a second in and out";
    "os", Plain(Os), "The system's name and version";
    "program", Plain(Program), "The name of the program in the foreground";
    "progress", Percentage(Progress), "What the program reports with OSC 9;4";
    "raid", Plain(Raid), "What is wrong with a software RAID array";
    "reboot_required", Plain(RebootRequired), "Set if an update has asked for a reboot";
    "root", Plain(Root), "Set while the foreground runs as root";
    "running", Plain(Running), "How long the running line has run";
    "shell", Family[ValueName::Shell], "An exported variable as it is now";
    "ssh_client", Plain(SshClient), "The address that an ssh login came from";
    "ssh_target", Plain(SshTarget), "The host of an ssh or mosh in the foreground";
    "swap", Percentage(Swap), "The share of swap space in use";
    "temperature", Plain(Temperature), "The processor's, in degrees Celsius";
    "time", Time, "The time; time:FORMAT takes strftime's codes";
    "title", Plain(Title), "What the program set with OSC 0 or 2";
    "typed", Plain(Typed), "The line that is running, as it was typed";
    "updates", Plain(Updates), "Packages that can be upgraded";
    "uptime", Plain(Uptime), "The time since the machine started";
    "user", Plain(User), "The user's name";
    "users", Plain(Users), "How many logins the machine has";
    "uservar", Family[ValueName::UserVar], "What the program set with OSC 1337 SetUserVar";
    "var", Family[ValueName::Var], "What --set, ctl set or ctl pipe has set";
    "venv", Plain(Venv), "The name of the Python environment";
}
