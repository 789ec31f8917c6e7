//! Conditions and themes in a running session.

use alacritty_terminal::vte::ansi::{Color, Rgb};

use crate::support::{Home, Pane};

const NORD_SURFACE: u32 = 0x3b4252;

fn direct_color(config: &str) -> Home {
    let mut home = Home::with_config(config);
    home.env.push(("COLORTERM", "truecolor".into()));
    home
}

#[track_caller]
fn wait_background(pane: &mut Pane, row: i32, col: u16, hex: u32) {
    let [_, r, g, b] = hex.to_be_bytes();
    let wanted = Color::Spec(Rgb { r, g, b });
    pane.wait_until(&format!("#{hex:06x}"), |pane| pane.term.cell(row, col).bg == wanted);
}

#[test]
fn a_line_takes_its_row_only_while_its_condition_holds() {
    let home = Home::with_config("[[line]]\nwhen = 'var.n > 1'\nleft = 'SHOWN'");
    let script = "stty size; read x; stty size; read x; stty size; read x";
    let mut pane = home.terminal(&format!("exec ripbar --set n=2 sh -c '{script}'"));
    pane.wait_row(0, "23 80");
    pane.wait_row(23, "SHOWN");
    home.ctl("set n 1").ok();
    pane.wait_gone("SHOWN");
    pane.enter("");
    pane.wait_row(2, "24 80");
    home.ctl("set n 10").ok();
    pane.wait_row(23, "SHOWN");
    pane.enter("");
    pane.wait_row(4, "23 80");
}

#[test]
fn a_command_that_only_a_condition_names_is_run() {
    let home = Home::with_config(
        "[[line]]\nleft = [{ text = 'FULL', when = 'cmd.a >= 90' }]\n[command.a]\nrun = 'echo 95%'",
    );
    home.shell().wait_row(23, "FULL");
    assert_eq!(home.run("ripbar config preview").ok().trim(), "FULL");
}

#[test]
fn a_labels_key_goes_to_the_program_while_its_condition_is_false() {
    let home = Home::with_config(
        "labels.keys = true\nlabel = [{ number = 1, text = 'Go', send = '<go>', when = 'var.on' }]",
    );
    let mut pane = home.session("stty raw -echo; printf ready; exec cat -v");
    pane.send("\x1bOP");
    pane.wait_row(0, "ready^[OP");
    home.ctl("set on 1").ok();
    pane.wait_row(23, " F1 Go");
    pane.send("\x1bOP");
    pane.wait_row(0, "ready^[OP<go>");
}

#[test]
fn the_flag_replaces_the_configs_theme_also_after_a_reload() {
    let config =
        |text| format!("theme = 'dracula'\n[[line]]\nstyle = 'bg=surface'\nleft = '{text}'");
    let home = direct_color(&config("old"));
    let mut pane = home.terminal("exec ripbar --theme nord");
    pane.wait_row(23, "old");
    home.configure(config("new"));
    pane.wait_row(23, "new");
    wait_background(&mut pane, 23, 0, NORD_SURFACE);
    for command in
        ["--theme nord config preview", "config preview --theme Nord", "login --theme nord"]
    {
        let mut pane = home.terminal(&format!("ripbar {command}"));
        pane.wait_until(command, |pane| {
            String::from_utf8_lossy(&pane.received).contains("48;2;59;66;82")
        });
    }
    home.run("ripbar --theme nrod config check").fails(2, "similar value exists: 'nord'");
}

#[test]
fn init_writes_the_preset_and_the_theme() {
    let home = Home::new();
    for preset in ["default", "minimal", "commander", "server", "developer", "cloud"] {
        home.run(&format!("ripbar config init {preset} --preset {preset} --theme nord")).ok();
        assert!(home.read(preset).contains("\ntheme = \"nord\"\n"), "{preset}");
        home.run(&format!("ripbar config check {preset}")).ok();
    }
}

#[test]
fn verbs_use_the_theme_and_the_configs_colours_and_follow_a_change() {
    let config = |brand| format!("theme = 'nord'\ncolors.brand = '{brand}'\n[[line]]");
    let home = direct_color(&config("#102030"));
    let mut pane = home.shell();
    home.ctl("overlay show a X --at 5,0 --style bg=brand").ok();
    wait_background(&mut pane, 5, 0, 0x102030);
    home.configure(config("#405060"));
    wait_background(&mut pane, 5, 0, 0x405060);
    for verb in [
        "overlay show a X --style bg=bran",
        "label set 1 X --style fg=bran",
        "line add a '#[fg=bran]'",
    ] {
        home.ctl(verb).fails(1, "unknown colour `bran`: did you mean `brand`?");
    }
    home.run("ripbar --top '#[fg=bran]' true").fails(2, "unknown colour `bran`");
    home.ctl("notify --level alert 'disk full'").ok();
    pane.wait_for("┌ alert ────┐");
    wait_background(&mut pane, 21, 70, NORD_SURFACE);
    home.ctl("notify --level loud a").fails(2, "possible values: info, ok, warn, alert");
}

#[test]
fn a_habit_from_another_tool_is_shown_as_typed_with_a_warning() {
    let home = Home::with_config("[[line]]\nleft = '#H %H:%M'");
    let outcome = home.run("ripbar config preview");
    assert_eq!(outcome.stdout.trim(), "#H %H:%M");
    assert!(outcome.stderr.contains("^^ write `{host}`"), "{outcome:?}");
    outcome.fails(0, "^^^^^ write `{time:%H:%M}`");
    home.run("ripbar --bottom '$directory' config check").fails(0, "write `{cwd}`");
    home.shell().wait_for("┌ warning ─");
}

#[test]
fn colorfgbg_chooses_the_theme_until_the_terminal_tells() {
    let mut home = direct_color(
        "theme = { dark = 'nord', light = 'solarized-light' }\n[[line]]\nstyle = 'bg=surface'",
    );
    for (colors, surface) in
        [("", NORD_SURFACE), ("0;default;15", 0xeee8d5), ("15;0", NORD_SURFACE)]
    {
        home.env.push(("COLORFGBG", colors.into()));
        wait_background(&mut home.shell(), 23, 0, surface);
    }
}

#[test]
fn the_commands_of_the_page_on_themes_work() {
    let page = include_str!("../../docs/themes.md");
    let commands = page.split("```sh\n").nth(1).unwrap().split("```").next().unwrap();
    let home = Home::new();
    assert!(home.run(&format!("rm -r .config; set -e; {commands}")).ok().contains("wrote "));
    assert!(home.read(".config/ripbar/config.toml").contains("theme = \"nord\""));
}
