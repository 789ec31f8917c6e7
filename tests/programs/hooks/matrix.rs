//! The README's line beside the real Starship and direnv, directly and inside tmux.

use super::dotfiles::{Dotfiles, Shell, Terminal};

/// Nushell cannot load what a command prints, so its tools are set up as their manuals say.
const NU_TOOLS: &str = "$env.PROMPT_COMMAND = {|| starship prompt }; $env.PROMPT_INDICATOR = ''
$env.config.hooks.env_change.PWD = [{|| direnv export json | from json | default {} | load-env }]";

#[derive(Clone, Copy, Debug)]
enum Order {
    Early,
    Last,
}

fn dotfiles(shell: Shell, order: Order) -> Dotfiles {
    let tools = match shell {
        Shell::Nu => NU_TOOLS.into(),
        _ => ["starship init", "direnv hook"].map(|tool| shell.load(tool)).join("\n"),
    };
    let text = match order {
        Order::Early => format!("LINE\n{tools}"),
        Order::Last => format!("{tools}\nLINE"),
    };
    let dotfiles = Dotfiles::new(shell, &text);
    dotfiles.home.write("shop/.envrc", "export AWS_PROFILE=shop\n");
    dotfiles.home.write("a", "one cat runs\n");
    dotfiles.home.write("b", "another cat runs\n");
    dotfiles.home.run("direnv allow shop; ln -s /usr link").ok();
    dotfiles
}

fn run_the_list(terminal: &mut Terminal, shell: Shell) {
    let interrupted = "<130|~||first>";
    terminal.expect("<|~||first>");
    for (line, bar) in [
        ("^true", "<0|~||first>"),
        ("sh -c 'exit 7'", "<7|~||first>"),
        ("^false | cat", if shell == Shell::Nu { "<1|~||first>" } else { "<0|~||first>" }),
        ("^true | sh -c 'exit 3'", "<3|~||first>"),
        ("^true; sh -c 'exit 4'", "<4|~||first>"),
        ("", "<4|~||first>"),
        ("cd .; cat a -", "<4|~|cd .; cat a -|first>"),
    ] {
        // In Nushell a caret asks for the program and not for the word of that name.
        let own = |text: &str| if shell == Shell::Nu { text.into() } else { text.replace('^', "") };
        terminal.run(&own(line), &own(bar));
    }
    // The bar has the line before the program starts, and direnv's hook for `cd` ignores Ctrl-C.
    terminal.pane.wait_for("one cat runs");
    terminal.pane.send("\x03");
    terminal.expect(interrupted);
    terminal.run("cat b -", "<130|~|cat b -|first>");
    terminal.pane.wait_for("another cat runs");
    terminal.pane.send("\x1a");
    terminal.expect("<|~||first>");
    terminal.run("cd link", "<0|~/link||first>");
    terminal.run("cd ~/shop; sh -c 'exit 5'", "<5|~/shop||shop>");
    terminal.run("cd /", "<0|/||first>");
    terminal.run(&shell.export("AWS_PROFILE", "prod"), "<0|/||prod>");
}

fn directly(shell: Shell) {
    for order in [Order::Early, Order::Last] {
        let dotfiles = dotfiles(shell, order);
        run_the_list(&mut dotfiles.open(), shell);
        let mut terminal = dotfiles.open_with(&format!("cd shop; exec {}", shell.path()));
        terminal.expect("<|~/shop||shop>");
    }
}

fn inside_tmux(shell: Shell) {
    for order in [Order::Early, Order::Last] {
        let dotfiles = dotfiles(shell, order);
        let _server = super::panes::Server(&dotfiles.home);
        let mut terminal = dotfiles.open();
        terminal.run("sh -c 'exit 9'", "<9|~||first>");
        terminal.run("tmux", "<|~||first>");
        terminal.pane.wait_for("[0]");
        run_the_list(&mut terminal, shell);
    }
}

macro_rules! matrix {
    ($($name:ident: $shell:ident),*) => {$(
        mod $name {
            #[test]
            #[ignore = "needs what .ci/install-shells and .ci/install-starship install"]
            fn directly() {
                super::directly(super::Shell::$shell);
            }

            #[test]
            #[ignore = "needs what .ci/install-shells and .ci/install-starship install"]
            fn inside_tmux() {
                super::inside_tmux(super::Shell::$shell);
            }
        }
    )*};
}

matrix!(bash: Bash, old_bash: OldBash, zsh: Zsh, fish: Fish, new_fish: NewFish, nu: Nu);

#[test]
#[ignore = "needs what .ci/install-shells installs"]
fn setup_writes_a_line_that_nushell_takes_and_takes_it_out_again() {
    let dotfiles = Dotfiles::new(Shell::Nu, "");
    let before = dotfiles.home.read(Shell::Nu.file());
    dotfiles.home.run("ripbar setup --yes --shell nushell").ok();
    dotfiles.open().run("sh -c 'exit 3'", "<3|~||first>");
    dotfiles.home.run("ripbar setup --undo").ok();
    assert_eq!(dotfiles.home.read(Shell::Nu.file()), before);
}
