//! What `setup` says and asks, in order.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::console::{Cancelled, Console};
use super::line::{self, Line, Position};
use super::list::{self, Step};
use super::preview::Preview;
use crate::cli::args::{Setup, Shell};
use crate::cli::save::{self, Readers};
use crate::cli::start_up_files::{Mention, Occasion, StartUpFile};
use crate::cli::{FAILURE, fail, print};
use crate::config::{Preset, Theme, starter};
use crate::curses::sanitize;
use crate::os::describe;

/// Whose bar this terminal has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bar {
    None,
    /// That of a session which was running, and goes on.
    Found,
    /// One that setup has started for itself, and that reads no file.
    Own,
}

pub struct Dialogue {
    args: Setup,
    bar: Bar,
    config: PathBuf,
    /// The config was named with `--config`, so the line must name it too.
    names_config: bool,
    /// None where every answer is yes.
    console: Option<Console>,
    preview: Option<Preview>,
    /// They are told at the end, where they are not overlooked.
    failures: Vec<String>,
}

impl Dialogue {
    pub fn new(args: Setup, bar: Bar, config: PathBuf, names_config: bool) -> Self {
        Self { args, bar, config, names_config, console: None, preview: None, failures: Vec::new() }
    }

    /// Gives the exit status.
    pub fn hold(mut self, shells: &[Shell]) -> u8 {
        self.console = match (!self.args.yes).then(Console::open).transpose() {
            Ok(console) => console,
            Err(error) => {
                return fail(FAILURE, format!("cannot use the terminal: {}", describe(&error)));
            }
        };
        let outcome = self.offer_config().and_then(|()| self.offer_lines(shells));
        if outcome.is_err() {
            self.failures.push("setup was cancelled, and has written nothing more".into());
        }
        self.console = None;
        self.failures.iter().map(|why| fail(FAILURE, why)).max().unwrap_or(0)
    }

    fn say(&self, text: impl Display) {
        let line = sanitize(&text.to_string());
        match &self.console {
            Some(console) => console.write(format_args!("{line}\r\n")),
            None => drop(print(format_args!("{line}\n"))),
        }
    }

    /// Shows what would be written, and asks.
    fn propose(&mut self, text: &str, question: &str) -> Result<bool, Cancelled> {
        if self.console.is_some() {
            self.say("");
            text.lines().for_each(|line| self.say(format!("    {line}").trim_end()));
            self.say("");
        }
        self.console.as_mut().map_or(Ok(true), |console| console.confirm(question))
    }

    fn offer_config(&mut self) -> Result<(), Cancelled> {
        let name = short(&self.config);
        if self.config.symlink_metadata().is_ok() {
            self.say(format_args!("You have a config already, and it stays as it is: {name}"));
            self.say("To choose a look anew, rename that and run `ripbar setup` again.");
            return Ok(());
        }
        let (preset, theme) = self.choose_look()?;
        let text = starter(Some(preset), Some(theme));
        let look = format!("{} in {}", preset.name(), theme.name());
        if !self.propose(&text, &format!("Write this ({look}) to {name}?"))? {
            return Ok(());
        }
        if let Err(error) = save::create(&self.config, text.as_bytes(), Readers::Usual) {
            self.failures.push(format!("cannot write {name}: {}", describe(&error)));
            return Ok(());
        }
        self.say(format_args!("Wrote {name}. A bar follows it whenever you save it."));
        if let Some(preview) = self.preview.take_if(|_| self.bar == Bar::Found) {
            preview.give_way();
        }
        Ok(())
    }

    fn choose_look(&mut self) -> Result<(Preset, Theme), Cancelled> {
        let (mut preset, mut theme) = (self.args.preset(), self.args.theme.unwrap_or_default());
        if self.console.is_some() && self.bar != Bar::None {
            let opened = Preview::open().and_then(|mut it| it.show(preset, theme).map(|()| it));
            let excuse = |why: &String| self.say(format_args!("The bar cannot follow: {why}."));
            self.preview = opened.inspect_err(excuse).ok();
        }
        let Some(console) = &mut self.console else { return Ok((preset, theme)) };
        // It has worked once, so it fails only if the session has ended.
        let mut show = |preset, theme| drop(self.preview.as_mut().map(|it| it.show(preset, theme)));
        loop {
            let title = "What should the bar show? Up and Down try each, Enter takes it, q quits.";
            let step = list::choose(console, title, &mut preset, |preset| show(preset, theme))?;
            let title = "In which colours? Up and Down try each, Enter takes it, Left goes back.";
            if step == Step::Forward
                && list::choose(console, title, &mut theme, |theme| show(preset, theme))? == step
            {
                return Ok((preset, theme));
            }
        }
    }

    fn offer_lines(&mut self, shells: &[Shell]) -> Result<(), Cancelled> {
        if shells.is_empty() {
            self.say("Your shell is not bash, zsh or fish, so there is no start-up line for it.");
            self.say("Make `ripbar` your terminal's command, or name a shell with --shell.");
        }
        let mut has_line = false;
        for file in shells.iter().flat_map(|&shell| StartUpFile::of(shell, Occasion::Interactive)) {
            match self.line_for(file.shell()) {
                Ok(line) => has_line |= self.offer_line(&line, &file)?,
                Err(why) => self.failures.push(why),
            }
        }
        self.say("");
        if has_line {
            self.say("Every new terminal has a bar. `ripbar setup --undo` takes setup's line out.");
        } else {
            self.say("`ripbar` starts a bar in this terminal, and `exit` ends it.");
        }
        self.say("`ripbar help config` tells how to change it.");
        Ok(())
    }

    fn line_for(&self, shell: Shell) -> Result<Line, String> {
        let binary = line::binary()
            .map_err(|error| format!("cannot tell where ripbar is: {}", describe(&error)))?;
        // A config that is named and missing would cost the bar.
        let config = Some(&*self.config).filter(|path| self.names_config && path.exists());
        Line::new(shell, &binary, config)
    }

    /// Tells whether the shell's files start a bar in the end.
    fn offer_line(&mut self, line: &Line, file: &StartUpFile) -> Result<bool, Cancelled> {
        let name = short(file.path());
        // Whatever keeps the file from being read is told when it is written.
        let old = save::read(file.path()).ok().flatten().unwrap_or_default();
        let read = StartUpFile::of(file.shell(), Occasion::Every).chain([file.clone()]);
        let mut starters = read.flat_map(|file| Mention::all_in(file.path()));
        let is_replaced = line::is_in(&old);
        let suffices = |found: &Mention| {
            line.is(found.text())
                || (!is_replaced && (found.starts_bar() || found.goes_by_socket()))
        };
        if let Some(found) = starters.find(suffices) {
            self.say(format_args!("{found} starts the bar already."));
            return Ok(true);
        }
        let place = match Position::within(&old) {
            _ if is_replaced => "in place of setup's earlier one in",
            Position::Top => "at the top of",
            Position::End => "at the end of",
        };
        let question = format!("For a bar in every terminal, put this line {place} {name}?");
        if !self.propose(line.text(), &question)? {
            return Ok(is_replaced);
        }
        let links = match line.add_to(file.path()) {
            Ok(links) => links,
            Err(error) => {
                let (why, line) = (describe(&error), line.text());
                self.failures
                    .push(format!("cannot change {name}: {why}; add this yourself: {line}"));
                return Ok(false);
            }
        };
        self.say(format_args!("Put the line {place} {name}."));
        links.remark(&name).into_iter().for_each(|remark| self.say(remark));
        if file.shell() == Shell::Bash && !login_reads_bashrc() {
            self.say("A login, as over ssh, gets it once your ~/.profile or ~/.bash_profile has `. ~/.bashrc`.");
        }
        Ok(true)
    }
}

fn login_reads_bashrc() -> bool {
    let mut files = StartUpFile::of(Shell::Bash, Occasion::Login);
    let first = files.find_map(|file| std::fs::read(file.path()).ok());
    first.is_some_and(|text| String::from_utf8_lossy(&text).contains("bashrc"))
}

/// With `~` for the home directory.
fn short(path: &Path) -> String {
    match std::env::home_dir().and_then(|home| path.strip_prefix(home).ok()) {
        Some(rest) => format!("~/{}", rest.display()),
        None => path.display().to_string(),
    }
}
