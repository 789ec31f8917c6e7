//! The hooks beside other tools' hooks, which must see what they see without them.

use super::dotfiles::Shell::{self, *};
use super::dotfiles::{Dotfiles, SHELLS, Terminal};

/// Writes down what a hook of the user's sees at each prompt.
const WITNESS: &str = r#"seen() { echo "$? ${PIPESTATUS[*]} $_ $- $(trap -p DEBUG)" >>~/seen; }"#;
const LINES: [(&str, &str); 5] = [
    ("(exit 7)", "7"),
    ("false | true", "0"),
    ("", "0"),
    ("ls /none 2>&-", "2"),
    (" true hidden", "0"),
];
/// Records each line as atuin does, through bash-preexec.
const ATUIN: &str = r#"before() { echo "line $1" >>~/seen; }; after() { echo "ended $? ${BP_PIPESTATUS[*]}" >>~/seen; }
preexec_functions+=(before); precmd_functions+=(after)"#;
/// As the scripts of WezTerm and Ghostty do: marks from bash-preexec, and prompts that are changed
/// before each and put back after it.
const MARKING: &str = r#"ended() { local status=$?; [[ -z ${ran-} ]] || printf '\e]133;D;%s;aid=1\a' $status; ran=
    printf '\e]133;A\a'; kept=${PS0-}; PS0=$kept'\e[0 q'; }
started() { PS0=$kept ran=1; printf '\e]133;C;\a'; }
precmd_functions+=(ended); preexec_functions+=(started)"#;
/// As Fedora's and RHEL's /etc/bashrc does.
const FEDORA: &str = r#"if [ -z "$PROMPT_COMMAND" ]; then
    declare -a PROMPT_COMMAND
    PROMPT_COMMAND='printf "\033]0;own title\007"'
fi"#;

fn preexec(more: &str) -> String {
    format!(". {SHELLS}/scripts/bash-preexec.sh\n{more}")
}

fn run_lines(terminal: &mut Terminal, has_hooks: bool) {
    for (line, status) in LINES {
        let bar = if has_hooks { format!("<{status}|~||first>") } else { String::new() };
        terminal.run(line, &bar);
    }
}

/// What the other hooks have written down after `LINES`, with ripbar's line in the place of `LINE`.
fn seen(shell: Shell, text: &str) -> String {
    let dotfiles = Dotfiles::new(shell, &format!("{WITNESS}\n{text}\n: end"));
    let mut terminal = dotfiles.open();
    terminal.await_prompt();
    dotfiles.home.write("seen", "");
    run_lines(&mut terminal, text.contains("LINE"));
    terminal.await_prompt();
    terminal.pane.enter("history >>~/seen; echo FIN >>~/seen");
    terminal.pane.wait_until("the end", |_| dotfiles.home.run("cat seen").ok().contains("\nFIN\n"));
    dotfiles.home.read("seen").split("\nFIN").next().unwrap().into()
}

#[test]
#[ignore = "needs what .ci/install-shells and .ci/install-starship install"]
fn other_hooks_of_bash_see_the_same_in_either_order() {
    let debug = r#"trap 'echo "debug $BASH_COMMAND" >>~/seen' DEBUG"#;
    let zoxide = |place: &str| {
        format!("eval \"$({place}/zoxide init bash)\"; PROMPT_COMMAND=\"seen;$PROMPT_COMMAND\"")
    };
    for others in [
        "PROMPT_COMMAND=seen".into(),
        "PROMPT_COMMAND=\"history -a; seen; $PROMPT_COMMAND\"".into(),
        "PROMPT_COMMAND+=(seen)".into(),
        format!("PROMPT_COMMAND=seen; {debug}"),
        "PROMPT_COMMAND=seen; eval \"$(starship init bash)\"".into(),
        ". /etc/skel/.bashrc; PS1='ready> ' PROMPT_COMMAND=seen".into(),
        zoxide("/usr/bin"),
        zoxide(&format!("{SHELLS}/current/bin")),
        preexec(ATUIN),
        preexec(&format!("{ATUIN}\n{MARKING}\neval \"$(starship init bash)\"")),
    ] {
        let alone = seen(Bash, &others);
        assert!(alone.contains("(exit 7)") && alone.lines().count() > 8, "{alone}");
        for text in [format!("LINE\n{others}"), format!("{others}\nLINE")] {
            assert_eq!(seen(Bash, &text), alone, "{text}");
        }
    }
    for others in ["PROMPT_COMMAND=seen".into(), preexec(ATUIN)] {
        let alone = seen(OldBash, &others);
        assert_eq!(seen(OldBash, &format!("{others}\nLINE")), alone, "{others}");
    }
}

#[test]
#[ignore = "needs zsh and fish"]
fn other_hooks_of_zsh_and_fish_see_the_same_and_what_they_export_shows_at_once() {
    for (shell, hook) in [
        (
            Zsh,
            "late() { echo $? $pipestatus >~/seen; export AWS_PROFILE=${PWD:t} }; precmd_functions+=(late)",
        ),
        (
            Fish,
            "function late -e fish_prompt; echo $status $pipestatus >~/seen; set -gx AWS_PROFILE (basename $PWD); end",
        ),
    ] {
        let dotfiles = Dotfiles::new(shell, &format!("LINE\n{hook}"));
        let mut terminal = dotfiles.open_with(&format!("cd /usr; exec {}", shell.path()));
        terminal.expect("<|/usr||usr>");
        terminal.run("cd /etc; true | sh -c 'exit 3'", "<3|/etc||etc>");
        assert_eq!(dotfiles.home.read("seen"), "3 0 3");
    }
}

#[test]
#[ignore = "needs bash"]
fn fedoras_bashrc_still_sets_the_title() {
    let mut terminal = Dotfiles::new(Bash, &format!("LINE\n{FEDORA}")).open();
    terminal.run("false", "<1|~||first>");
    assert!(terminal.received().contains("\x1b]0;own title\x07"));
}

#[test]
#[ignore = "needs what .ci/install-shells installs, and root"]
fn rhels_bashrc_still_sets_the_title_in_its_old_bash() {
    let dotfiles = Dotfiles::new(OldBash, "LINE\n. /etc/bashrc");
    dotfiles.home.write("etc/bashrc", FEDORA);
    let overlay = "mount -t overlay overlay -o lowerdir=$HOME/etc:/etc /etc";
    let mut terminal =
        dotfiles.open_with(&format!("exec unshare -m sh -c '{overlay} && exec $SHELL'"));
    terminal.run("false", "<1|~||first>");
    assert!(terminal.received().contains("\x1b]0;own title\x07"));
}

/// How often a line's start is marked, and its end with a status. kitty's script for fish sends a
/// second end of its own, with none.
fn count_marks(terminal: &mut Terminal, line: &str, bar: &str) -> [usize; 2] {
    terminal.await_prompt();
    terminal.pane.received.clear();
    terminal.run(line, bar);
    terminal.await_prompt();
    ["\x1b]133;C", "\x1b]133;D;"].map(|mark| terminal.received().matches(mark).count())
}

#[test]
#[ignore = "needs what .ci/install-shells installs"]
fn no_mark_is_sent_twice_beside_a_terminals_own_script() {
    let kitty = "/usr/lib/kitty/shell-integration";
    // Each is started as kitty starts it.
    let in_kitty =
        |settings: String| format!("KITTY_SHELL_INTEGRATION=enabled KITTY_PID=1 {settings}");
    for (shell, text, start) in [
        (
            Bash,
            "LINE".into(),
            in_kitty(format!("KITTY_BASH_INJECT=1 ENV={kitty}/bash/kitty.bash exec bash --posix")),
        ),
        (Zsh, "LINE".into(), in_kitty(format!("ZDOTDIR={kitty}/zsh exec zsh"))),
        (
            Fish,
            "LINE".into(),
            in_kitty(format!(
                "KITTY_FISH_XDG_DATA_DIR={kitty} XDG_DATA_DIRS={kitty}:/usr/share exec fish"
            )),
        ),
        (Bash, format!("LINE\n{}", preexec(MARKING)), "exec bash".into()),
        (Bash, format!("{}\nLINE", preexec(MARKING)), "exec bash".into()),
        (NewFish, "LINE".into(), "exec $SHELL".into()),
        (Bash, "LINE\nLINE".into(), "exec bash".into()),
        (Zsh, "LINE\nLINE".into(), "exec zsh".into()),
        (Fish, "LINE\nLINE".into(), "exec fish".into()),
    ] {
        let dotfiles = Dotfiles::new(shell, &format!("{text}\nexport AWS_PROFILE=own"));
        let mut terminal = dotfiles.open_with(&start);
        terminal.expect("<|~||own>");
        for status in [7, 8] {
            let marks = count_marks(
                &mut terminal,
                &format!("sh -c 'exit {status}'"),
                &format!("<{status}|~||own>"),
            );
            assert_eq!(marks, [1, 1], "{start}: {:?}", terminal.received());
        }
        assert_eq!(terminal.received().contains("\x1b]133;A"), !text.contains("LINE\nLINE"));
    }
}

#[test]
#[ignore = "needs what .ci/install-shells installs"]
fn vs_code_hears_only_of_the_lines_that_were_typed() {
    for text in [
        "LINE",
        "HISTCONTROL=ignoreboth\nLINE\nPROMPT_COMMAND+=(:)",
        &format!("LINE\neval \"$({SHELLS}/current/bin/zoxide init bash)\""),
    ] {
        let lines = |text: &str| {
            let script = format!(
                "VSCODE_INJECTION=1 exec bash --init-file {SHELLS}/scripts/shellIntegration-bash.sh"
            );
            let mut terminal = Dotfiles::new(Bash, text).open_with(&script);
            run_lines(&mut terminal, text.contains("LINE"));
            terminal.await_prompt();
            let received = terminal.received();
            let told = received.split("\x1b]633;").filter(|it| it.starts_with(['C', 'D', 'E']));
            told.map(|it| it.split('\x07').next().unwrap().to_owned()).collect::<Vec<_>>()
        };
        let alone = lines(&text.replace("LINE", ""));
        assert!(alone.iter().any(|mark| mark.starts_with("D;")), "{alone:?}");
        assert_eq!(lines(text), alone);
    }
}

#[test]
#[ignore = "needs what .ci/install-shells installs"]
fn strict_options_and_a_hardened_profile_get_no_error() {
    let hardened = "PROMPT_COMMAND='history -a' HISTTIMEFORMAT='%F ' TMOUT=900; umask 077
        readonly PROMPT_COMMAND HISTTIMEFORMAT HISTFILE HISTCONTROL TMOUT";
    for (shell, strict) in [
        (Bash, "set -eEuCa -o pipefail; IFS=:; shopt -s failglob; alias printf=no export=export"),
        (Bash, hardened),
        (Bash, "set -T; trap : DEBUG ERR"),
        (Bash, "set -o posix"),
        (OldBash, "set -euC"),
        (OldBash, hardened),
        (Zsh, "set -euCa; setopt ksh_arrays sh_word_split warn_create_global; IFS=:"),
    ] {
        for text in [format!("LINE\n{strict}"), format!("{strict}\nLINE")] {
            let mut terminal = Dotfiles::new(shell, &text).open();
            terminal.run("! true", "<1|~||first>");
            terminal.run(
                "export AWS_PROFILE=prod; cd /; cat && true",
                "<1|/|export AWS_PROFILE=prod; cd /; cat && true|prod>",
            );
            terminal.pane.send("\x04");
            terminal.expect("<0|/||prod>");
            let rows = terminal.pane.term.lines();
            assert!(
                rows.iter().all(|row| row.starts_with(['<']) || row.contains("ready>")),
                "{rows:?}"
            );
        }
    }
}

/// Until then the hooks have used one themselves.
#[test]
#[ignore = "needs bash"]
fn a_debug_trap_that_is_set_later_stays_and_sees_only_the_users_commands() {
    let dotfiles = Dotfiles::new(Bash, "LINE\nbind -x '\"\\C-t\": echo >~/widget'");
    let mut terminal = dotfiles.open();
    terminal.run("false", "<1|~||first>");
    terminal.run("(cd /; cat) && true", "<1|/|(cd /; cat) && true|first>");
    terminal.pane.send("\x04");
    terminal.expect("<0|~||first>");
    terminal.await_prompt();
    terminal.pane.send("\x14");
    dotfiles.home.read("widget");
    terminal.run("true; cat", "<0|~|true; cat|first>");
    terminal.pane.send("\x04");
    terminal.run(r#"trap 'echo "$BASH_COMMAND" >>~/seen' DEBUG; (exit 3)"#, "<3|~||first>");
    terminal.run(": >~/seen; (exit 4)", "<4|~||first>");
    terminal.run("false", "<1|~||first>");
    terminal.await_prompt();
    assert_eq!(dotfiles.home.read("seen"), "false");
}

/// It may write no file, so only its marks arrive.
#[test]
#[ignore = "needs bash"]
fn a_restricted_bash_tells_its_status_in_silence() {
    let mut terminal = Dotfiles::new(Bash, "LINE").open_with("exec ripbar rbash");
    terminal.run("export AWS_PROFILE=prod; false", "<1|~||>");
    terminal.await_prompt();
    assert!(!terminal.pane.shows("restricted"));
}

#[test]
#[ignore = "needs what .ci/install-shells installs"]
fn the_hooks_come_back_after_a_later_line_has_replaced_them() {
    for (shell, later) in [
        (Bash, "unset PROMPT_COMMAND"),
        (Bash, "PROMPT_COMMAND=(true true)"),
        (Bash, "PS0=''"),
        (Bash, "shopt -u promptvars"),
        (OldBash, "PROMPT_COMMAND=true PS1='ready> '"),
        (Zsh, "precmd_functions=()"),
        (Zsh, "preexec_functions=()"),
    ] {
        let mut terminal = Dotfiles::new(shell, &format!("LINE\n{later}")).open();
        terminal.run("export AWS_PROFILE=prod; (exit 3)", "<3|~||prod>");
        terminal.run("cat", "<3|~|cat|prod>");
        assert!(!terminal.pane.shows("ripbar"));
    }
}

/// No registry has bash 3.2, so a later one is told that it is that. It then has no `PS0`, and no
/// quick way to tell what is exported.
#[test]
#[ignore = "needs what .ci/install-shells installs"]
fn the_way_of_bash_3_tells_what_it_can_in_silence() {
    let hooks =
        "eval \"$(ripbar shell-init bash | sed 's/_version=$((.*/_version=302/')\"; PS1='ready> '";
    let mut terminal = Dotfiles::new(OldBash, hooks).open_with("exec ripbar");
    terminal.expect("<|~||first>");
    terminal.run("export AWS_PROFILE=prod; (exit 3)", "<3|~||prod>");
    terminal.run("true; cat", "<3|~|cat|prod>");
    terminal.pane.send("\x04");
    terminal.expect("<0|~||prod>");
    assert!(!terminal.pane.shows("bash:"));
}

#[test]
#[ignore = "needs bash and zsh"]
fn a_terminal_that_types_its_own_script_keeps_its_shell() {
    for (shell, start, why) in [
        (Bash, "TERM_PROGRAM=WarpTerminal exec bash --rcfile /dev/null", "Warp types"),
        (Bash, "exec bash --norc", "without its start-up files"),
        (Zsh, "exec zsh --no-rcs", "without its start-up files"),
    ] {
        let dotfiles = Dotfiles::new(shell, "LINE");
        let mut pane = dotfiles.home.terminal(start);
        pane.enter(&format!("eval 'source ~/{}; echo set up $((6 * 7))'", shell.file()));
        pane.wait_for("set up 42");
        pane.enter("ripbar doctor >report");
        pane.wait_until("the report", |_| dotfiles.home.run("cat report").stdout.contains(why));
    }
}
