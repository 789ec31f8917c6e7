//! What `setup` says and asks, in order.

use std::fmt::Display;
use std::io::IsTerminal;
use std::path::PathBuf;

use super::config_file::{ConfigFile, Look};
use super::console::{Cancelled, Console};
use super::line::{self, Position, StartUpLine};
use super::preview::Preview;
use super::{chooser, difference};
use crate::cli::args::Setup;
use crate::cli::messages::{FAILURE, fail, print, short};
use crate::cli::running_shell::Restart;
use crate::cli::save;
use crate::cli::shells::{Occasion, Shell};
use crate::cli::start_up_files::{Mention, StartUpFile};
use crate::curses::sanitize;
use crate::os::describe;

/// Whose bar this terminal has.
#[derive(Debug, PartialEq, Eq)]
pub enum Bar {
    None,
    /// That of a session which was running, and goes on.
    Found,
    /// One that setup has started for itself, and a restart of the shell that it was typed at.
    Own(Option<Restart>),
    /// Setup's own, now that it shows the chosen config. That shell is started again under it.
    Kept(Restart),
}

pub struct Dialogue {
    args: Setup,
    bar: Bar,
    config: PathBuf,
    /// The config was named with `--config`, so the line must name it too.
    names_config: bool,
    /// None where every answer is yes.
    console: Option<Console>,
    /// What has gone wrong. It is told at the end, where it is not overlooked.
    failures: Vec<String>,
}

impl Dialogue {
    pub fn new(args: Setup, bar: Bar, config: PathBuf, names_config: bool) -> Self {
        Self { args, bar, config, names_config, console: None, failures: Vec::new() }
    }

    pub fn hold(mut self, shells: &[&Shell]) -> u8 {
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
        match (self.failures.iter().map(|why| fail(FAILURE, why)).max(), self.bar) {
            (None, Bar::Kept(shell)) => shell.program().exec().report(),
            (status, _) => status.unwrap_or(0),
        }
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
        let flags = Look { preset: self.args.preset, theme: self.args.theme };
        if self.args.yes && flags == Look::default() && self.config.symlink_metadata().is_ok() {
            self.say(format_args!("You have a config already, and it stays as it is: {name}"));
            self.say("--preset and --theme change its look.");
            return Ok(());
        }
        let file = match ConfigFile::read(&self.config) {
            Ok(file) => file,
            Err(why) => {
                self.say(format_args!("Setup cannot change the look, and leaves {name} as it is."));
                self.failures.push(why);
                return Ok(());
            }
        };
        let look = file.look();
        let mut wish =
            Look { preset: flags.preset.or(look.preset), theme: flags.theme.or(look.theme) };
        // A script whose output goes elsewhere is not about this terminal.
        let has_bar = self.bar != Bar::None && std::io::stdout().is_terminal();
        let mut preview =
            has_bar.then(Preview::open).and_then(|it| it.map_err(|why| self.say(why)).ok());
        if let Some(console) = &mut self.console {
            wish = chooser::choose(console, preview.as_mut(), &file, wish)?;
        }
        if self.offer_look(&file, wish)?
            && let Some(preview) = preview
        {
            match (preview.give_way(&self.config), &self.bar) {
                (Ok(()), Bar::Own(Some(shell))) => self.bar = Bar::Kept(shell.clone()),
                (Ok(()), _) => {}
                (Err(why), _) => self.say(why),
            }
        }
        Ok(())
    }

    /// Proposes the look and writes it. Returns whether the file has it in the end.
    fn offer_look(&mut self, file: &ConfigFile, wish: Look) -> Result<bool, Cancelled> {
        let name = short(&self.config);
        let preset = wish.preset.map_or("your own config", |preset| preset.name());
        let look = wish.theme.map_or(preset.into(), |it| format!("{preset} in {}", it.name()));
        let plan = match file.plan(wish) {
            Ok(plan) => plan,
            Err(why) => {
                self.failures.push(format!(
                    "{name} would not load with {look}, and is left as it is: {why}"
                ));
                return Ok(false);
            }
        };
        if file.text() == Some(&plan.text) {
            self.say(format_args!("{name} has this look already, and stays as it is."));
            plan.notes.iter().for_each(|note| self.say(note));
            return Ok(true);
        }
        let (shown, question) = match file.text() {
            Some(old) => {
                (difference::between(old, &plan.text), format!("Change {name} to {look}?"))
            }
            None => (plan.text.clone(), format!("Write this ({look}) to {name}?")),
        };
        plan.notes.iter().for_each(|note| self.say(note));
        if !self.propose(&shown, &question)? {
            return Ok(false);
        }
        match file.write(&plan) {
            Ok(remarks) => {
                self.say(format_args!("Wrote {name}. A bar follows it whenever you save it."));
                remarks.iter().for_each(|remark| self.say(remark));
                Ok(true)
            }
            Err(error) => {
                self.failures.push(format!("cannot write {name}: {}", describe(&error)));
                Ok(false)
            }
        }
    }

    fn offer_lines(&mut self, shells: &[&Shell]) -> Result<(), Cancelled> {
        if shells.is_empty() {
            self.say("Your shell is not bash, zsh, fish or Nushell, so it gets no start-up line.");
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
        }
        match self.bar {
            Bar::Found => {}
            Bar::Kept(_) if self.failures.is_empty() => {
                self.say(
                    "This terminal keeps the bar, in a new shell. `exit` goes back to the old one.",
                );
            }
            _ => self.say("`ripbar` starts a bar in this terminal, and `exit` ends it."),
        }
        self.say("`ripbar help config` tells how to change it.");
        Ok(())
    }

    fn line_for(&self, shell: &Shell) -> Result<StartUpLine, String> {
        let binary = line::binary()
            .map_err(|error| format!("cannot tell where ripbar is: {}", describe(&error)))?;
        // A config that is named and missing would cost the bar.
        let config = Some(&*self.config).filter(|path| self.names_config && path.exists());
        StartUpLine::new(shell, &binary, config)
    }

    /// Proposes the line and adds it. Returns whether the shell's files start a bar in the end.
    fn offer_line(&mut self, line: &StartUpLine, file: &StartUpFile) -> Result<bool, Cancelled> {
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
        if let Some(advice) = file.shell().login_advice.filter(|_| !is_read_at_login(file)) {
            self.say(format_args!("A login, as over ssh, gets it once {advice}."));
        }
        Ok(true)
    }
}

/// Whether the first login file that the shell finds names this file, and so presumably reads it.
fn is_read_at_login(file: &StartUpFile) -> bool {
    let name = file.path().file_name().unwrap_or_default().to_string_lossy();
    let mut logins = StartUpFile::of(file.shell(), Occasion::Login);
    let first = logins.find_map(|login| std::fs::read(login.path()).ok());
    first.is_some_and(|text| String::from_utf8_lossy(&text).contains(name.trim_start_matches('.')))
}
