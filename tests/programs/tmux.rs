//! A tmux server of a test's own, as the terminal.

use std::time::Instant;

use crate::support::{Home, LIMIT, give_way};

pub struct Tmux<'a> {
    home: &'a Home,
    name: &'static str,
}

impl<'a> Tmux<'a> {
    /// Runs a script in a window of 80 columns.
    pub fn start(home: &'a Home, name: &'static str, rows: u16, script: &str) -> Self {
        let config = home.write("tmux.conf", "set -g status off\nset -g history-limit 9999\nset -s escape-time 0\nset -g default-terminal tmux-256color\n");
        let tmux = Self { home, name };
        tmux.run(&[
            "-f",
            config.to_str().unwrap(),
            "new",
            "-d",
            "-x",
            "80",
            "-y",
            &rows.to_string(),
            script,
        ]);
        tmux
    }

    /// Runs bash, under `wrapper` if that is not empty, and waits for its prompt.
    pub fn bash(home: &'a Home, name: &'static str, rows: u16, wrapper: &str) -> Self {
        let tmux = Self::start(
            home,
            name,
            rows,
            &format!("PS1='$ ' HISTFILE= {wrapper} bash --norc; echo bash has ended; read x"),
        );
        tmux.wait_row("$");
        tmux
    }

    pub fn run(&self, args: &[&str]) -> String {
        let output =
            self.home.command("tmux").args(["-u", "-S", self.name]).args(args).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).into()
    }

    pub fn keys(&self, keys: &[&str]) {
        self.run(&[&["send-keys", "--"], keys].concat());
    }

    pub fn enter(&self, line: &str) {
        self.keys(&[line, "Enter"]);
    }

    pub fn resize(&self, rows: u16, cols: u16) {
        self.run(&["resize-window", "-x", &cols.to_string(), "-y", &rows.to_string()]);
    }

    pub fn rows(&self) -> Vec<String> {
        self.run(&["capture-pane", "-p"]).lines().map(String::from).collect()
    }

    /// These rows with their attributes, and the cursor's place among them.
    pub fn snapshot(&self, first: u16, count: u16) -> (Vec<String>, i32, String) {
        let row = |row: u16| {
            self.run(&["capture-pane", "-p", "-e", "-S", &row.to_string(), "-E", &row.to_string()])
        };
        let cursor =
            self.run(&["display", "-p", "#{cursor_y} #{cursor_x} #{cursor_flag} #{alternate_on}"]);
        let (y, rest) = cursor.split_once(' ').unwrap();
        (
            (first..first + count).map(row).collect(),
            y.parse::<i32>().unwrap() - i32::from(first),
            rest.into(),
        )
    }

    /// History and screen as lines, with wrapped rows joined and blank lines left out.
    pub fn lines(&self) -> Vec<String> {
        self.everything("-pJ")
    }

    /// As `lines`, with no rows joined.
    pub fn all_rows(&self) -> Vec<String> {
        self.everything("-p")
    }

    fn everything(&self, flags: &str) -> Vec<String> {
        let text = self.run(&["capture-pane", flags, "-S", "-"]);
        text.lines()
            .map(|line| line.trim_end().to_owned())
            .filter(|line| !line.is_empty())
            .collect()
    }

    #[track_caller]
    pub fn wait_until(&self, what: &str, holds: impl Fn(&[String]) -> bool) {
        let until = Instant::now() + LIMIT;
        while !holds(&self.rows()) {
            assert!(
                Instant::now() < until,
                "timed out waiting for {what}:\n{}",
                self.rows().join("\n")
            );
            give_way();
        }
    }

    #[track_caller]
    pub fn wait_for(&self, text: &str) {
        self.wait_until(text, |rows| rows.iter().any(|row| row.contains(text)));
    }

    #[track_caller]
    pub fn wait_gone(&self, text: &str) {
        self.wait_until(&format!("{text} to go"), |rows| {
            !rows.iter().any(|row| row.contains(text))
        });
    }

    #[track_caller]
    pub fn wait_row(&self, text: &str) {
        self.wait_until(text, |rows| rows.iter().any(|row| row == text));
    }
}

impl Drop for Tmux<'_> {
    fn drop(&mut self) {
        let _ = self.home.command("tmux").args(["-S", self.name, "kill-server"]).output();
    }
}
