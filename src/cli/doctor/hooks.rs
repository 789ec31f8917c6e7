//! The shell's hooks: what the start-up files say of them, and how they do in the shell that
//! `doctor` was typed at.

use std::path::Path;
use std::time::Duration;

use super::report::Report;
use crate::cli::running_shell::RunningShell;
use crate::cli::shells::{Occasion, Shell};
use crate::cli::start_up;
use crate::cli::start_up_files::{Mention, StartUpFile};
use crate::os::process::Process;
use crate::shell::Typed;
use crate::status::hooks;

/// A line that started this long before `doctor`, and does not name it, is not the one that ran it.
const STARTING_TIME: Duration = Duration::from_millis(100);

pub fn check(report: &mut Report) {
    report.section("Start-up files");
    let loaded: Vec<&Shell> =
        StartUpFile::all().filter_map(|file| check_file(report, &file)).collect();
    if loaded.is_empty() {
        report.fact(
            "none loads the hooks for exit status and duration; `ripbar setup` adds the line",
        );
    }
    let Some(parent) = RunningShell::interactive_parent() else { return };
    report.section("This shell");
    if let Some(why) = start_up::reason_to_stand_aside(&parent, true)
        .filter(|_| std::env::var_os(crate::control::SOCKET_VARIABLE).is_none())
    {
        report.warning(format_args!("a start-up line gives it no bar: {why}"));
    }
    match Shell::at(parent.executable()) {
        Some(shell) => check_running(report, parent.process(), shell, loaded.contains(&shell)),
        None => {
            report.fact("ripbar has no hooks for it, so the bar follows only its running commands")
        }
    }
}

/// Reports how a file loads the hooks. Returns its shell if it does load them.
fn check_file(report: &mut Report, file: &StartUpFile) -> Option<&'static Shell> {
    let (shell, mentions) = (file.shell(), Mention::all_in(file.path()));
    for line in mentions.iter().filter(|line| line.goes_by_socket() && !line.loads_hooks()) {
        report.warning(format_args!(
            "{line} gives no bar to a window that is opened from another; \
            the line from `ripbar shell-init {shell} --start` does"
        ));
    }
    let mut loading = mentions.iter().filter(|line| line.loads_hooks());
    let (first, others) = (loading.next()?, loading);
    let start = if first.starts_bar() { " and starts the bar" } else { "" };
    report.fact(format_args!("{first} loads the hooks{start}"));
    let usual = StartUpFile::of(shell, Occasion::Interactive).filter(|it| it.path() != file.path());
    let usual: Vec<Mention> = usual.flat_map(|usual| Mention::all_in(usual.path())).collect();
    for other in others.chain(usual.iter().filter(|line| line.loads_hooks())) {
        report.warning(format_args!(
            "the hooks are doubled: {other} loads them as {first} does; one is enough"
        ));
    }
    let last = mentions.iter().rfind(|line| line.loads_hooks())?;
    for later in last.later_lines().iter().filter(|line| replaces_hooks(shell, line.text())) {
        report.warning(format_args!(
            "the hooks are out of order: {later} replaces what {last} has set; put ripbar's line after it"
        ));
    }
    Some(shell)
}

/// Whether a line of a start-up file sets a variable that holds a hook, without keeping what it had.
fn replaces_hooks(shell: &Shell, line: &str) -> bool {
    let (lists, sign) = shell.hook_lists;
    lists.iter().any(|name| {
        let assigned = line.split_once(&format!("{name}{sign}"));
        line.contains(&format!("unset {name}"))
            || assigned.is_some_and(|(_, value)| !value.contains(name))
    })
}

fn check_running(report: &mut Report, process: Process, shell: &Shell, is_in_files: bool) {
    let directory = process.intact_environment().and_then(|it| hooks::directory_for(&it));
    let Some(directory) = directory.filter(|directory| hooks::is_asking(directory)) else {
        return report.fact("no session asks anything of its hooks, so they were not tried");
    };
    let name = process.name().unwrap_or_default();
    match hooks::Report::read(&directory, process, &name) {
        None if is_in_files => report.problem(format_args!(
            "the hooks are missing, although a start-up file loads them: this {shell} has not come to that line, or a later one has removed them"
        )),
        None => report.warning(format_args!(
            "the hooks are missing, so the bar follows neither `export` nor exit statuses; `ripbar setup --shell {shell}` adds them"
        )),
        Some(told) => check_reports(report, &told, shell, &directory, process),
    }
}

fn check_reports(
    report: &mut Report,
    told: &hooks::Report,
    shell: &Shell,
    directory: &Path,
    process: Process,
) {
    let (start_hook, prompt_hook) = shell.hook_names;
    let remark =
        |name| told.remark(name).map(|text| text.to_string_lossy()).filter(|it| !it.is_empty());
    let is_other_line = matches!(told.typed(), Typed::Told(line) if !line.contains("doctor"))
        && Process::own().parent() == Some(process)
        && told.start_age().is_some_and(|age| age > STARTING_TIME);
    if !crate::os::private::may_write(1024) {
        report.problem("the hooks cannot report, because `ulimit -f` allows no files; the bar shows no variables");
    } else if !hooks::takes_lines(directory) || (told.has_prompt() && remark("shell").is_none()) {
        report
            .fact("the hooks or the session are of an earlier release, and tell only of variables");
    } else if told.misses_ends() || (is_other_line && told.is_running()) {
        report.problem(format_args!("the hook in {prompt_hook} is missing: something has removed it, or a hook before it fails"));
    } else if !told.has_prompt() {
        report.warning(format_args!(
            "the hook in {prompt_hook} was missing at the last prompt, or could not write in {}",
            directory.display()
        ));
    } else if remark("starts").is_some() {
        report.warning(format_args!("the hook in {start_hook} is missing, as this {shell} is too old or does not let it be set; `typed` shows `command`"));
    } else if !told.is_running() {
        report
            .problem(format_args!("the hook in {start_hook} is missing: something has removed it"));
    } else if remark("copies").is_some_and(|copies| copies != "1") {
        report.warning(format_args!("the hook in {prompt_hook} is doubled"));
    } else if let Some(later) = remark("later") {
        report.warning(format_args!("the hook in {prompt_hook} is out of order: `{later}` keeps going behind it, so what that exports shows a prompt late"));
    } else {
        report.fact("its hooks report each line, once and in order");
    }
}
