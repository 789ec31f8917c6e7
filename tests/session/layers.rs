//! Configs that build on each other, as a user meets them.

use crate::support::Home;

const DIRECTORY: &str = ".config/ripbar";

#[test]
fn a_few_lines_add_a_segment_to_a_preset() {
    let home =
        Home::with_config("extends = 'minimal'\n[[line]]\nname = 'status'\nadd_right = [' MORE']");
    let preview = home.run("ripbar config preview").ok();
    assert!(preview.contains(":~") && preview.ends_with(" MORE\n"), "{preview}");
    home.configure("theme = 'nord'");
    home.run("ripbar config check").fails(0, "shows nothing: add `extends = \"default\"`");
}

#[test]
fn a_drop_in_over_the_default_preset_is_named_and_need_show_nothing_itself() {
    let (home, file) = (Home::new(), format!("{DIRECTORY}/conf.d/a.toml"));
    home.run(&format!("rm {DIRECTORY}/config.toml")).ok();
    home.write(&file, "theme = 'nord'");
    let named = format!("`default` preset + {}", home.path(&file).display());
    assert!(home.run("ripbar config check").ok().ends_with(&format!("{named}: ok\n")));
    home.run("ripbar config path").fails(0, &named);
    assert!(!home.run(&format!("ripbar config check {file} 2>&1")).ok().contains("warning"));
}

#[test]
fn a_change_to_any_layer_reloads() {
    let home = Home::with_config("extends = 'base.toml'\n[[line]]\nleft = '{var.a} {var.b}.'");
    home.write(&format!("{DIRECTORY}/base.toml"), "vars = { a = 'base', b = 'base' }");
    let mut pane = home.shell();
    pane.wait_row(23, "base base.");
    for (change, shown) in [
        ("echo 'vars = { a = 1, b = 1 }' >base.toml", "1 1."),
        ("mkdir conf.d && echo vars.b = 2 >conf.d/20.toml", "1 2."),
        ("echo 'vars = { a = 3, b = 3 }' >conf.d/10.toml", "3 2."),
        ("echo vars.b = 4 >conf.d/20.toml", "3 4."),
        ("mv conf.d/20.toml conf.d/20.toml.off", "3 3."),
        ("rm -r conf.d", "1 1."),
        (
            "mkdir ~/far && echo vars.a = 5 >~/far/c && echo 'extends = \"~/far/c\"' >base.toml",
            "5 .",
        ),
        ("echo vars.a = 6 >~/far/c", "6 ."),
    ] {
        home.run(&format!("cd {DIRECTORY} && {change}")).ok();
        pane.wait_row(23, shown);
    }
    home.write(&format!("{DIRECTORY}/base.toml"), "\nextends = '~/later/c'");
    pane.wait_for("base.toml:2");
    assert_eq!(pane.term.text(23), "6 .");
    home.write("later/c", "vars.a = 7");
    pane.wait_row(23, "7 .");
    pane.wait_gone("base.toml:2");
}

#[test]
fn vars_are_defaults_for_flags_and_verbs() {
    let config = |role| {
        format!("[[line]]\nleft = '{{var.role}} {{var.site}}'\n[vars]\nrole = '{role}'\nsite = 'x'")
    };
    let home = Home::with_config(&config("staging"));
    let mut pane = home.terminal("exec ripbar login --no-motd --set site=flag");
    pane.wait_row(23, "staging flag");
    assert_eq!(home.ctl("get role").ok(), "staging\n");
    home.ctl("set role verb").ok();
    home.configure(config("saved"));
    home.ctl("reload").ok();
    pane.wait_row(23, "verb flag");
    home.ctl("unset role").ok();
    home.ctl("unset site").ok();
    pane.wait_row(23, "saved x");
    home.ctl("use --preset server").ok();
    pane.wait_until("the role in the preset", |pane| pane.term.text(0).contains(" saved "));
}

#[test]
fn what_show_prints_gives_the_same_screen_and_needs_no_other_file() {
    let home =
        Home::with_config("extends = 'commander'\nline = [{ name = 'status', right = '{var.a}' }]");
    home.write(
        &format!("{DIRECTORY}/conf.d/a.toml"),
        "vars.a = 'ROLE'\nlabel = [{ number = 6, remove = true }]",
    );
    let flags = "--top \"it's {user}\" --theme nord --config .config/ripbar/config.toml";
    let before = home.run(&format!("ripbar {flags} config preview")).ok();
    assert!(before.contains("it's ") && before.contains("ROLE") && !before.contains("Top"));
    home.run(&format!("ripbar {flags} config show >whole.toml && rm -r .config")).ok();
    assert_eq!(home.run("ripbar config preview whole.toml").ok(), before);
    home.write("broken.toml", "extends = 'whole.toml'\nzzz = 1");
    home.run("ripbar config show broken.toml").fails(1, "broken.toml:2:1");
}

#[test]
fn a_shell_goes_without_a_broken_drop_in_and_a_command_does_not_start() {
    let home = Home::new();
    home.write(&format!("{DIRECTORY}/conf.d/a.toml"), "[[line]]\nlef = 'typo'");
    home.write(&format!("{DIRECTORY}/conf.d/b.toml"), "[[line]]\nleft = 'GOOD'");
    let mut pane = home.shell();
    pane.wait_for("a.toml:2");
    assert!(pane.shows("left out"));
    assert_eq!([22, 23].map(|row| pane.term.text(row)), ["GOOD", "BAR"]);
    assert_eq!(home.terminal("ripbar true").finish(), 2);
}
