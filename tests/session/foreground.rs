//! What the bar knows of a running command, with no hook. The tools are scripts that only wait.

use std::os::unix::fs::PermissionsExt;

use crate::support::{Home, Pane};

const KUBECONFIG: &str = "current-context: dev
contexts:
- {name: dev, context: {user: me}}
- {name: prod, context: {user: me, namespace: shop}}
users:
- name: me
  user: {exec: {command: touch, args: [ran]}}
";

fn home(template: &str) -> Home {
    let mut home = Home::with_config(&format!("[[line]]\nleft = '{template}'\n"));
    for tool in ["aws", "cargo", "helm", "kubectl", "mosh", "ssh", "terraform"] {
        script(&home, tool, "read x </dev/tty");
    }
    let path = home.run("echo $PATH").ok();
    home.env.push(("PATH", format!("{}:{}", home.path("bin").display(), path.trim())));
    home
}

fn script(home: &Home, name: &str, text: &str) {
    let path = home.write(&format!("bin/{name}"), format!("#!/bin/sh\n{text}\n"));
    std::fs::set_permissions(path, std::fs::Permissions::from_mode(0o755)).unwrap();
}

/// Each command shows its row while it runs, and `at_prompt` comes back after it.
#[track_caller]
fn run_each(pane: &mut Pane, at_prompt: &str, cases: &[(&str, &str)]) {
    pane.wait_row(23, at_prompt);
    for (command, row) in cases {
        pane.enter(command);
        pane.wait_row(23, row);
        pane.send("\x03");
        pane.wait_row(23, at_prompt);
    }
}

#[test]
fn the_command_line_shows_while_it_runs() {
    let home = home("[{command}]");
    script(&home, "deploy", "terraform apply; true");
    let cases = [
        ("sleep 100", "[sleep 100]"),
        ("env A=1 terraform apply 'a b'", "[terraform apply 'a b']"),
        ("deploy now", "[deploy now]"),
        ("true | sleep 100 | cat -u", "[sleep 100 | cat -u]"),
        ("(sleep 100; true)", "[sleep 100]"),
        ("{ sleep 100; true; } | cat -u", "[sleep 100 | cat -u]"),
        ("sh <bin/aws", "[sh]"),
        ("cat bin/aws | bash", "[bash]"),
    ];
    run_each(&mut home.shell(), "[]", &cases);
}

#[test]
fn running_counts_seconds_with_no_input_or_output() {
    let mut pane = home("[{running}]").shell();
    pane.enter("sleep 100");
    pane.wait_until("two seconds", |pane| {
        let seconds = pane.term.text(23).trim_matches(['[', ']', 's']).parse::<u32>();
        seconds.is_ok_and(|seconds| seconds >= 2)
    });
    pane.send("\x03");
    pane.wait_row(23, "[]");
}

#[test]
fn a_commands_own_variables_and_flags_count() {
    let mut home = home("{aws_profile}|{shell.STAGE}|{venv}|{program}");
    home.env.push(("AWS_PROFILE", "dev".into()));
    script(&home, "deploy", "AWS_PROFILE=inner terraform apply; true");
    home.write("app/.venv/pyvenv.cfg", "home = /usr/bin\nprompt = 'app'\n");
    let cases = [
        ("AWS_PROFILE=prod terraform apply", "prod|||terraform"),
        ("env STAGE=live terraform apply", "dev|live||terraform"),
        ("env -u AWS_PROFILE terraform apply", "|||terraform"),
        ("cat | AWS_PROFILE=prod terraform apply | cat", "prod|||cat"),
        ("AWS_PROFILE=outer deploy", "inner|||deploy"),
        ("aws s3 ls --profile=prod", "prod|||aws"),
        ("cargo build --profile release", "dev|||cargo"),
        ("VIRTUAL_ENV=~/app/.venv cargo", "dev||app|cargo"),
        ("VIRTUAL_ENV=/envs/tools CONDA_DEFAULT_ENV=base cargo", "dev||tools|cargo"),
        ("CONDA_DEFAULT_ENV=base cargo", "dev||base|cargo"),
    ];
    run_each(&mut home.shell(), "dev|||sh", &cases);
}

#[test]
fn the_kubernetes_context_is_found_as_kubectl_finds_it_and_no_plugin_runs() {
    let home = home("{kube_context}/{kube_namespace}");
    home.write(".kube/config", KUBECONFIG);
    home.write("other", "current-context: prod\n");
    home.run("mkfifo fifo").ok();
    let cases = [
        ("kubectl --context prod get pods", "prod/shop"),
        ("kubectl -n web exec pod -- tool --context prod", "dev/web"),
        ("kubectl get pods -A", "dev/*"),
        ("helm upgrade --kube-context=prod --namespace x", "prod/x"),
        ("kubectl --kubeconfig other get pods", "prod/default"),
        ("KUBECONFIG=fifo:none:other:.kube/config terraform apply", "prod/shop"),
    ];
    let mut pane = home.shell();
    run_each(&mut pane, "dev/default", &cases);
    pane.enter("sed -i 's/context: dev/context: prod/' .kube/config");
    pane.wait_row(23, "prod/shop");
    assert_eq!(home.run("find . -name ran").ok(), "");
}

#[test]
fn the_host_of_ssh_shows_even_if_it_starts_in_silence() {
    let home = home("[{ssh_target}]");
    script(&home, "later", "sleep 1; ssh db3; true");
    let cases = [
        ("ssh db1", "[db1]"),
        ("cat | env A=1 ssh -p 22 -tl me db2 uptime", "[db2]"),
        ("later", "[db3]"),
        ("sleep 1; mosh --ssh='ssh -p 2' me@db4", "[db4]"),
    ];
    run_each(&mut home.shell(), "[]", &cases);
}

#[test]
fn printed_text_cannot_set_a_shell_variable() {
    let home = Home::with_config(
        "[[line]]\nleft = '{title}|{shell.STAGE}|{aws_profile}|{cmd.c}'
        [command.c]\ninterval = '50ms'
        run = 'echo $RIPBAR_TITLE/$RIPBAR_SHELL_STAGE/$RIPBAR_AWS_PROFILE/$STAGE/$AWS_PROFILE'",
    );
    let names = ["STAGE", "shell.STAGE", "RIPBAR_SHELL_STAGE", "AWS_PROFILE", "aws_profile"];
    let forged = names.map(|name| format!("\x1b]1337;SetUserVar={name}=cHJvZA==\x07")).concat();
    home.write("forged", format!("{forged}STAGE=prod\0\0\x1b]133;D;0\x07\x1b]2;seen\x07"));
    let mut pane = home.shell();
    pane.enter("cat forged");
    pane.wait_row(23, "seen|||seen////");
    pane.enter("STAGE=real cat");
    pane.wait_row(23, "seen|real||seen/real///");
}

#[test]
fn secrets_are_masked_with_no_hook() {
    let mut home = home("[{command}|{typed}]");
    home.env.push(("API_KEY", "s3cret".into()));
    let cases = [
        ("aws --token abc", "[aws --token ***|aws --token ***]"),
        ("aws -d $API_KEY", "[aws -d ***|aws -d ***]"),
    ];
    run_each(&mut home.shell(), "[|]", &cases);
}

#[test]
fn format_fills_in_values_that_the_config_does_not_use() {
    let home = Home::with_config("[[line]]\nleft = 'BAR'\n[command.c]\nrun = 'echo ran'");
    home.write("repo/.git/HEAD", "ref: refs/heads/main\n");
    let mut pane = home.shell();
    home.ctl("set a b").ok();
    pane.enter("cd repo; STAGE=live ripbar ctl format '#[bold]{cwd} {git_branch} {shell.STAGE} {var.a} {cmd.c} {{'");
    pane.wait_row(None, "~/repo main live b ran {");
    assert!(home.ctl("format {memory}").ok().ends_with("%\n"));
    home.ctl("format {cdw}").fails(1, "did you mean `cwd`?");
    home.ctl("format {cmd.none}").fails(1, "no command is named `none`");
    home.ctl("get cwd").fails(1, "`ripbar ctl format '{cwd}'`");
    home.run_with_input("ripbar ctl batch", "format x\n").fails(2, "cannot be part of a batch");
}
