mod properties;

use std::path::Path;

use clap::ValueEnum;
use tempfile::TempDir;

use super::gather::{MAX_DEPTH, MAX_LAYERS};
use crate::config::{Author, Choice, Config, IfBroken, Loaded, Loader, Preset, Purpose};
use crate::control::check_action;
use crate::testing::{directory_with, read_config};

const USER: &str = "user/config.toml";
const SYSTEM: &str = "etc/config.toml";
const POLICY: &str = "etc/policy.d/banner.toml";
const BANNER: &str = "[[line]]\nname = 'banner'\nedge = 'top'\nleft = 'PROD'\n";

struct Machine(TempDir);

impl Machine {
    fn with(files: &[(impl AsRef<Path>, &str)]) -> Self {
        Self(directory_with(files))
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    fn choice(&self) -> Choice {
        Choice::below(self.0.path(), check_action)
    }

    #[track_caller]
    fn config(&self) -> Config {
        let Loaded { config, warnings } = self.choice().load().unwrap();
        assert_eq!(warnings.to_string(), "");
        config
    }

    /// The first error or warning, with paths from the machine's root.
    fn complaint(&self) -> String {
        let problems = self.choice().load().map_or_else(|errors| errors, |loaded| loaded.warnings);
        problems.summary().replace(&format!("{}/", self.0.path().display()), "")
    }

    fn log_in(&self) -> (Loader, Loaded) {
        let choice = self.choice().with_purpose(Purpose::Login);
        let (loader, loaded, _) = Loader::start(choice, IfBroken::Fail).unwrap();
        (loader, loaded)
    }
}

/// The names of the lines in their order, the policy's with a `!`.
fn lines(config: &Config) -> String {
    let names = config.lines.iter().map(|line| {
        let mark = if line.author == Author::Policy { "!" } else { "" };
        format!("{}{mark}", line.name.as_deref().unwrap_or("-"))
    });
    names.collect::<Vec<_>>().join(" ")
}

fn named_lines(names: &str) -> String {
    names.split(' ').map(|name| format!("[[line]]\nname = '{name}'\nleft = 'x'\n")).collect()
}

#[test]
fn two_layers_are_the_one_file_that_the_manual_says() {
    for (lower, upper, whole) in [
        (
            "line = [{ name = 'a', edge = 'top', left = 'l' }, { left = 'n' }]",
            "line = [{ left = 'n' }, { name = 'a', left = 'L', right = 'r' }]",
            "line = [{ name = 'a', edge = 'top', left = 'L', right = 'r' }, { left = 'n' }, { left = 'n' }]",
        ),
        (
            "line = [{ name = 'a', left = ['1'], right = '2' }]",
            "line = [{ name = 'a', add_left = [{ text = '3' }], add_right = '4', add_center = ['5'] }]",
            "line = [{ name = 'a', left = ['1', '3'], right = ['2', '4'], center = ['5'] }]",
        ),
        (
            "line = [{ name = 'a', left = ['1'] }]",
            "line = [{ name = 'a', add_left = ['3'], left = ['2'], remove = false }]",
            "line = [{ name = 'a', left = ['2', '3'] }]",
        ),
        (
            "line = [{ name = 'a', when = 'root' }, { name = 'b' }, { name = 'c' }]",
            "line = [{ name = 'b', remove = true }, { name = 'a', remove = true }, { name = 'a' }]",
            "line = [{ name = 'c' }, { name = 'a' }]",
        ),
        (
            "label = [{ number = 1, text = 'a', send = 'x' }, { number = 2 }]",
            "label = [{ number = '1', popup = 'y' }, { number = 0x2, remove = true }, { number = 3 }]",
            "label = [{ number = 1, text = 'a', popup = 'y' }, { number = 3 }]",
        ),
        (
            "label = [{ number = 1, when = 'root', text = 'a' }, { number = 1, text = 'b' }]",
            "label = [{ number = 1, text = 'B' }]",
            "label = [{ number = 1, when = 'root', text = 'a' }, { number = 1, text = 'B' }]",
        ),
        (
            "label = [{ number = 1, text = 'a' }]",
            "label = [{ number = 1, when = 'root' }, { number = 1, text = 'b' }]",
            "label = [{ number = 1, text = 'a', when = 'root' }, { number = 1, text = 'b' }]",
        ),
        (
            "page = [{ name = 'p', programs = 'a', label = [{ number = 1 }, { number = 2 }] }]",
            "page = [{ name = 'p', label = [{ number = 2, text = 'b' }] }]",
            "page = [{ name = 'p', programs = 'a', label = [{ number = 1 }, { number = 2, text = 'b' }] }]",
        ),
        (
            "line = [{}]\nlabel = [{ number = 1 }]\npage = [{ name = 'p' }]\nlabels.keys = true",
            "labels.remove = true",
            "line = [{}]",
        ),
        (
            "menu = [{ name = 'm', title = 't', item = [{ text = 'a' }] }, { name = 'n', item = [{ text = 'a' }] }]",
            "menu = [{ name = 'm', add_item = [{ text = 'b' }] }, { name = 'n', item = [{ text = 'c' }] }]",
            "menu = [{ name = 'm', title = 't', item = [{ text = 'a' }, { text = 'b' }] }, { name = 'n', item = [{ text = 'c' }] }]",
        ),
        (
            "overlay = [{ name = 'o', text = 'a', anchor = 'top' }]",
            "overlay = [{ name = 'o', at = [1, 2] }]",
            "overlay = [{ name = 'o', text = 'a', at = [1, 2] }]",
        ),
        (
            "command = { a = { run = 'a', interval = 1 }, b = { run = 'b' } }\nalerts.waiting = true",
            "command = { a = { interval = 2 }, b = { remove = true } }\nalerts.finished = 3",
            "command.a = { run = 'a', interval = 2 }\nalerts = { waiting = true, finished = 3 }",
        ),
        (
            "theme = 'nord'\ncolors = { Brand = 1, ok = 2 }\nvars = { a = 1, b = 2 }\nmouse = true",
            "theme.light = 'gruvbox'\ncolors.brand = 3\nvars.b = 'x'",
            "theme = { dark = 'nord', light = 'gruvbox' }\ncolors = { brand = 3, ok = 2 }\nvars = { a = '1', b = 'x' }\nmouse = true",
        ),
        (
            "line = [{ left = '#[fg=brand]{cmd.a}' }]",
            "colors.brand = 1\ncommand.a.run = 'a'",
            "line = [{ left = '#[fg=brand]{cmd.a}' }]\ncolors.brand = 1\ncommand.a.run = 'a'",
        ),
    ] {
        let upper = format!("extends = 'base.toml'\n{upper}");
        let machine = Machine::with(&[("user/base.toml", lower), (USER, &upper)]);
        assert_eq!(machine.config(), read_config(whole).unwrap(), "{upper}");
    }
}

#[test]
fn a_file_that_only_extends_a_preset_is_that_preset() {
    for preset in Preset::value_variants() {
        let text = format!("extends = '{}'", preset.name().to_uppercase());
        assert_eq!(read_config(text).unwrap(), read_config(preset.text()).unwrap());
    }
}

#[test]
fn layers_come_in_order_and_a_shared_base_only_once() {
    let layer = |extends: &str, name: &str| {
        format!("extends = [{extends}]\nvars.last = '{name}'\n{}", named_lines(name))
    };
    let removal = "[[line]]\nname = 'status'\nremove = true";
    let machine = Machine::with(&[
        ("a.toml", &*(layer("'minimal'", "a") + removal)),
        ("user/sub/b", &layer("'minimal', '../../a.toml'", "b")),
        (USER, &layer("'~/a.toml', 'sub/b'", "own")),
        ("user/conf.d/20-y.toml", &layer("", "y")),
        ("user/conf.d/10-x.toml", &layer("'../config.toml'", "x")),
        ("user/conf.d/.#10-x.toml", "broken"),
        ("user/conf.d/z.toml~", "broken"),
        ("user/conf.d/folder.toml/file", "broken"),
        ("etc/conf.d/unused.toml", "broken"),
        (POLICY, "broken"),
    ]);
    let pipe = machine.0.path().join("user/conf.d/pipe.toml");
    nix::unistd::mkfifo(&pipe, nix::sys::stat::Mode::S_IRWXU).unwrap();
    let config = machine.config();
    assert_eq!((&*lines(&config), &*config.vars["last"]), ("a b own x y", "y"));
}

#[test]
fn drop_ins_go_over_whatever_is_used_for_a_missing_file() {
    let machine = Machine::with(&[
        ("etc/conf.d/a.toml", &*named_lines("fleet")),
        ("user/conf.d/a.toml", &named_lines("mine")),
    ]);
    assert_eq!(lines(&machine.config()), "status fleet mine");
    machine.write(SYSTEM, &named_lines("system"));
    assert_eq!(lines(&machine.config()), "system fleet mine");
    machine.write(USER, &named_lines("own"));
    assert_eq!(lines(&machine.config()), "own mine");
    machine.write(USER, &format!("extends = '../{SYSTEM}'\n{}", named_lines("own")));
    assert_eq!(lines(&machine.config()), "system fleet own mine");
}

#[test]
fn a_linked_file_finds_the_neighbours_of_its_target() {
    let machine = Machine::with(&[
        ("dotfiles/config.toml", "extends = 'base.toml'"),
        ("dotfiles/base.toml", &named_lines("base")),
        ("user/conf.d/a.toml", &named_lines("mine")),
    ]);
    std::os::unix::fs::symlink("../dotfiles/config.toml", machine.0.path().join(USER)).unwrap();
    assert_eq!(lines(&machine.config()), "base mine");
}

#[test]
fn a_mistake_names_the_file_and_the_line_that_hold_it() {
    for (base, own, expected) in [
        ("\n[[line]]\nlef = 'a'", "", "user/base.toml:3: unknown key `lef`: did you mean `left`?"),
        ("\n\nversion = 2", "version = 1", "user/base.toml:3: unknown config version 2"),
        ("\nmouse = True", "", "user/base.toml:2: `True` is not a TOML boolean"),
        ("[line]\nleft = 'a'", "[[line]]", "user/base.toml:1: `[line]` is a single table"),
        (
            "[[line]]\nname = 'a'",
            "[[line]]\nname = 'a'\nadd_left = ['{cdw}']",
            "user/config.toml:4: unknown value `cdw`",
        ),
        (
            "[[line]]\nname = 'a'",
            "[[line]]\nname = 'a'\n[[line]]\nname = 'a'",
            "user/config.toml:5: another line is already named `a`",
        ),
        (
            "extends = 'config.toml'",
            "",
            "user/base.toml:1: `extends` makes a cycle: user/config.toml > user/base.toml > user/config.toml",
        ),
        (
            "\nextends = ['minimal', 'gone.toml']",
            "",
            "user/base.toml:2: cannot read user/gone.toml: No such file",
        ),
        (
            "extends = '/dev/zero'",
            "",
            "user/base.toml:1: cannot read /dev/zero: it is not a regular file",
        ),
        (
            "extends = 'develper'",
            "",
            "user/base.toml:1: no preset or file is named `develper`: did you mean `developer`?",
        ),
        (
            "extends = ''",
            "",
            "user/base.toml:1: no preset or file is named ``: expected a file's path, or one of: default",
        ),
        ("extends = [1]", "", "user/base.toml:1: `extends` cannot be an integer"),
        ("", "[[line]]\nremove = true", "user/config.toml:2: `remove` does not say which line"),
        (
            "",
            "[[label]]\nnumber = 1\nremove = 1",
            "user/config.toml:4: `remove` cannot be an integer",
        ),
        ("", "[vars]\n'a b' = 1", "user/config.toml:3: `a b` is not a name"),
        (
            "extends = 'default'",
            "[[line]]\nname = 'staus'\nadd_left = ['a']",
            "user/config.toml:3: no lower layer has a line `staus` to add to: did you mean `status`?",
        ),
        (
            "[[line]]",
            "[[menu]]\nname = 'm'\nremove = true",
            "user/config.toml:3: no lower layer has a menu `m` to remove: is `extends` missing?",
        ),
        (
            "theme = 'nord'",
            "vars.a = 1",
            "user/config.toml: the config shows nothing: add `extends",
        ),
    ] {
        let own = format!("extends = 'base.toml'\n{own}");
        let complaint = Machine::with(&[("user/base.toml", base), (USER, &own)]).complaint();
        assert!(complaint.starts_with(expected), "{complaint}");
    }
}

#[test]
fn the_depth_and_the_number_of_layers_have_their_stated_limits() {
    let machine = Machine::with(&[(USER, "extends = '2.toml'")]);
    for depth in 2..=MAX_DEPTH {
        machine.write(&format!("user/{depth}.toml"), &format!("extends = '{}.toml'", depth + 1));
    }
    assert!(
        machine.complaint().starts_with("user/16.toml:1: `extends` is more than 16 files deep")
    );
    machine.write("user/16.toml", "[[line]]");
    machine.config();
    for number in MAX_DEPTH..MAX_LAYERS {
        machine.write(&format!("user/conf.d/{number:03}.toml"), "");
    }
    machine.config();
    machine.write("user/conf.d/last.toml", "");
    assert!(machine.complaint().contains("last.toml: the config has more than 128 layers"));
    machine.write(POLICY, BANNER);
    assert_eq!(lines(&machine.log_in().1.config), "banner! -");
}

#[test]
fn idle_stop_is_taken_back_by_a_later_layer_but_the_policys_is_not() {
    let stops = "session.idle_stop = '2m'\n[[line]]";
    let files =
        [("user/base.toml", stops), (USER, "extends = 'base.toml'\nsession.idle_stop = false")];
    let machine = Machine::with(&files);
    assert_eq!(machine.config().session.idle_stop(), None);
    machine.write(POLICY, stops);
    assert_eq!(machine.log_in().1.config.session.idle_stop().map(|it| it.as_secs()), Some(120));
}

#[test]
fn the_policys_lines_outlast_whatever_the_users_config_says() {
    let five = named_lines("a b c d e");
    for (own, policy, expected) in [
        (None, BANNER, "banner! status"),
        (Some("theme = 'nord'"), BANNER, "banner!"),
        (Some(&*five), BANNER, "banner! a b c d e"),
        (Some(&five), "[[line]]\nname = 'e'\nadd_left = 'PROD'", "a b c d e!"),
        (Some(&(five.clone() + "[labels]")), "[[line]]\nname = 'e'\nadd_left = 'P'", "e! a b c d"),
        (Some("line = [{ name = 'banner', when = 'root' }]"), BANNER, "banner!"),
        (
            Some("extends = 'server'\nline = [{ name = 'banner', remove = true }]"),
            "extends = 'server'",
            "banner! health!",
        ),
    ] {
        let machine = Machine::with(&[(POLICY, policy)]);
        own.inspect(|own| machine.write(USER, own));
        let (loader, Loaded { config, warnings }) = machine.log_in();
        assert_eq!(lines(&config), expected);
        assert!(!warnings.has_errors() && config.lines.iter().all(|it| it.rules.when.is_none()));
        assert!(lines(&loader.with_preset(Preset::Minimal).config).contains("! "));
    }
    let config = Machine::with(&[(POLICY, &*five), (USER, "[labels]")]).log_in().1.config;
    assert_eq!(config.labels, None);
}

#[test]
fn a_login_leaves_a_broken_layer_out_and_keeps_the_others() {
    let (own, extra) = (named_lines("own"), named_lines("extra"));
    let menu =
        "menu = [{ name = 'm', item = [{ text = 'a' }] }]\nlabel = [{ number = 8, menu = 'm' }]\n";
    let own_with_menu = format!("{menu}{own}");
    for (file, text, expected, complaint) in [
        (USER, "[[line]]\nlef = 1", "banner! status extra", "config.toml:2: unknown key"),
        (USER, "extends = 'server'\n[[line", "banner! health extra", "config.toml:2: "),
        (USER, &format!("extends = 'gone.toml'\n{own}"), "banner! own extra", "gone.toml: No such"),
        (USER, &format!("extends = 'config.toml'\n{own}"), "banner! own extra", "a cycle"),
        ("user/conf.d/a.toml", "\u{0}", "banner! own extra", "a.toml:1: "),
        // These two are right by themselves, and break a layer below them.
        ("user/conf.d/a.toml", "labels.layout = '2-2'", "banner! own extra", "out of range"),
        (
            "user/conf.d/a.toml",
            "menu = [{ name = 'm', remove = true }]",
            "banner! own extra",
            "unknown menu",
        ),
        (
            "etc/policy.d/a.toml",
            "line = [{ left = '{cdw}' }]",
            "banner! own extra",
            "a.toml:1: unknown value",
        ),
        (
            "etc/policy.d/z.toml",
            "line = [{ name = 'banner', edge = 7 }]",
            "banner! own extra",
            "z.toml:1: ",
        ),
        // This one too, but it is the policy's.
        ("etc/policy.d/a.toml", "labels.layout = '2-2'", "banner! status extra", "out of range"),
    ] {
        let machine = Machine::with(&[
            (USER, &*own_with_menu),
            ("user/conf.d/b.toml", &extra),
            (POLICY, BANNER),
        ]);
        machine.write(file, text);
        let Loaded { config, warnings } = machine.log_in().1;
        assert_eq!(lines(&config), expected, "{text}");
        assert!(warnings.has_errors() && warnings.summary().contains(complaint), "{warnings}");
    }
}

#[test]
fn a_running_login_keeps_each_authors_last_good_text() {
    let machine = Machine::with(&[(USER, &*named_lines("one")), (POLICY, BANNER)]);
    let (loader, _) = machine.log_in();
    for (file, text, expected, is_whole) in [
        (POLICY, "[[line", "banner! one", false),
        (USER, &*named_lines("two"), "banner! two", false),
        (USER, "[[line", "banner! two", false),
        (POLICY, &named_lines("new"), "new! two", false),
        (USER, &named_lines("three"), "new! three", true),
    ] {
        machine.write(file, text);
        let Loaded { config, warnings } = loader.reload().0.unwrap();
        assert_eq!((&*lines(&config), !warnings.has_errors()), (expected, is_whole));
    }
}

#[test]
fn the_login_shell_is_the_highest_that_any_layer_names() {
    let shell = |name: &str| format!("[login]\nshell = '/bin/{name}'\n[[broken");
    let machine = Machine::with(&[(USER, "extends = 'base.toml'")]);
    for name in [SYSTEM, "etc/conf.d/a.toml", "user/base.toml", "user/conf.d/a.toml", POLICY] {
        machine.write(name, &shell(name));
        assert_eq!(machine.choice().login_shell(), Some(Path::new("/bin").join(name)));
    }
}

#[test]
fn show_names_the_layers_of_each_table() {
    let machine = Machine::with(&[
        (USER, "extends = 'minimal'\n\n[[line]]\nname = 'status'\nleft = 'a'\nadd_right = 'b'"),
        ("user/conf.d/role.toml", "# The role.\n[vars]\n'é' = \"db\""),
    ]);
    let shown = machine.choice().show().unwrap().0;
    let expected = r#"version = 1
# From the built-in `minimal` preset
theme = "default"

# From user/conf.d/role.toml:2
[vars]
"é" = "db"

# From the built-in `minimal` preset
# From user/config.toml:3
[[line]]
name = 'status'
style = "fg=text,bg=surface"
left = 'a'
right = [
  { text = " {time:%H:%M} ", style = "fg=muted", priority = 1 },
  'b',
]
"#;
    assert_eq!(shown.replace(&format!("{}/", machine.0.path().display()), ""), expected);
}
