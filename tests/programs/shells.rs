//! The hooks and the completions, in the shells that they are for.

use crate::support::Home;

#[test]
#[ignore = "needs bash, zsh and fish"]
fn the_hooks_report_directory_status_and_duration() {
    for (shell, file, line) in [
        (
            "bash",
            ".bashrc",
            "set -u; PROMPT_COMMAND='echo $? >~/seen'; eval \"$(ripbar shell-init bash)\"",
        ),
        ("zsh -d", ".zshrc", "precmd() { echo $? >~/seen }; eval \"$(ripbar shell-init zsh)\""),
        (
            "fish",
            ".config/fish/config.fish",
            "function fish_prompt; echo $status >~/seen; end; ripbar shell-init fish | source",
        ),
    ] {
        let home = Home::with_config("[[line]]\nleft = '{cwd}|{exit_status}|{duration}'");
        home.write(file, format!("{line}\n"));
        // Only the shell knows the name under which it entered a link.
        home.run("mkdir -p real .local/share/fish/generated_completions; ln -s real 'a 100% é'")
            .ok();
        let mut pane = home.terminal(&format!("exec ripbar {shell}"));
        home.read("seen");
        pane.wait_row(23, "~||");
        // The second is counted only once ripbar has seen the command start.
        pane.enter("cd a*; sh -c 'echo $((6 * 7)); read x; sleep 1.1; exit 7'");
        pane.wait_row(None, "42");
        pane.enter("");
        pane.wait_until(&format!("{shell}'s status and a second or more"), |pane| {
            let row = pane.term.text(23);
            let seconds = row.strip_prefix("~/a 100% é|7|").and_then(|time| time.strip_suffix('s'));
            seconds.is_some_and(|seconds| seconds.parse().is_ok_and(|seconds: f64| seconds >= 1.0))
        });
        pane.wait_until("the user's own hook to see the status", |_| home.read("seen") == "7");
    }
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn the_completions_complete() {
    for (shell, file, line) in [
        ("bash", ".bashrc", "eval \"$(ripbar completions bash)\""),
        (
            "zsh -d",
            ".zshrc",
            "autoload -U compinit; compinit -u; eval \"$(ripbar completions zsh)\"",
        ),
        ("fish", ".config/fish/config.fish", "ripbar completions fish | source"),
    ] {
        let home = Home::new();
        home.write(file, format!("{line}\necho loaded\n"));
        home.run("mkdir -p .local/share/fish/generated_completions").ok();
        let mut pane = home.terminal(&format!("exec {shell}"));
        pane.wait_for("loaded");
        pane.send("ripbar --pres\tcomm\t");
        pane.wait_until("the preset", |pane| {
            pane.shows("--preset commander") || pane.shows("--preset=commander")
        });
        pane.send("\x15ripbar ctl over\tsh\t");
        pane.wait_for("ripbar ctl overlay show");
        home.write("some-file", "");
        pane.send("\x15ripbar cat some\t");
        pane.wait_for("ripbar cat some-file");
    }
}
