//! What `doctor` says of the hooks of the shell that it is typed at.

use super::dotfiles::Dotfiles;
use super::dotfiles::Shell::{self, *};

/// The report after `before` has been typed.
fn report(shell: Shell, text: &str, before: &str) -> String {
    let dotfiles = Dotfiles::new(shell, text);
    dotfiles.home.write("sshd_config", "");
    let mut terminal = dotfiles.open_with("exec ripbar");
    terminal.await_prompt();
    terminal
        .pane
        .enter(&format!("{before}sleep 0.2{}; cd /", if shell == Nu { "sec" } else { "" }));
    terminal.pane.wait_for("|/|");
    terminal.await_prompt();
    let to_file = if shell == Nu { "o>" } else { ">" };
    terminal.pane.enter(&format!("ripbar doctor --sshd-config ~/sshd_config {to_file} ~/report"));
    let text = || dotfiles.home.run("cat report").stdout;
    terminal.pane.wait_until("the report", |_| text().contains("Logins"));
    text()
}

#[test]
#[ignore = "needs what .ci/install-shells installs"]
fn hooks_that_work_get_no_warning() {
    for shell in Shell::EACH {
        let report = report(shell, "LINE", "");
        assert!(report.contains("its hooks report each line"), "{report}");
        assert!(
            !["missing", "doubled", "out of order"].iter().any(|it| report.contains(it)),
            "{report}"
        );
    }
}

#[test]
#[ignore = "needs what .ci/install-shells installs"]
fn a_hook_that_is_missing_doubled_or_out_of_order_is_named() {
    let pushy = "last() { PROMPT_COMMAND+=(:); }; PROMPT_COMMAND=last";
    for (shell, text, before, finding) in [
        (Bash, "", "", "warning: the hooks are missing"),
        (Fish, "", "", "warning: the hooks are missing"),
        (
            Zsh,
            "return\nLINE",
            "",
            "problem: the hooks are missing, although a start-up file loads them",
        ),
        (
            Bash,
            "LINE",
            "unset PROMPT_COMMAND PS0; ",
            "problem: the hook in PROMPT_COMMAND is missing",
        ),
        (Fish, "LINE", "functions -e __ripbar_preexec; ", "the hook in fish_preexec is missing"),
        (Bash, "readonly PS0\nLINE", "", "warning: the hook in PS0 is missing"),
        (Bash, "LINE\nLINE", "", ".bashrc:3 loads them as"),
        (
            Zsh,
            "LINE\nprecmd_functions+=($precmd_functions)",
            "",
            "the hook in precmd_functions is doubled",
        ),
        (Zsh, "LINE\nprecmd_functions=()", "", ".zshrc:3 replaces what"),
        (Nu, "LINE\n$env.config.hooks.pre_prompt = []", "", "the hooks are out of order"),
        (
            Bash,
            &format!("LINE\n{pushy}"),
            ":\r:\r:\r",
            "the hook in PROMPT_COMMAND is out of order: `:`",
        ),
    ] {
        let report = report(shell, text, before);
        assert!(report.contains(finding), "{report}");
    }
}

#[test]
#[ignore = "needs bash"]
fn a_limit_on_the_size_of_files_is_named() {
    let mut terminal = Dotfiles::new(Bash, "LINE").open();
    terminal.pane.enter("ulimit -f 0; ripbar doctor | grep -o 'because .* no files'");
    terminal.pane.wait_for("because `ulimit -f` allows no files");
}
