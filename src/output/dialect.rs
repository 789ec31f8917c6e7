//! What is known about the real terminal.

/// Terminals disagree on corner cases, and the virtual screen must follow the real one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// xterm's behaviour. Where its followers differ, the virtual screen records a doubt.
    #[default]
    Xterm,
    /// Terminals built on Alacritty's core, which lets the cursor cross margins, applies origin
    /// mode to relative moves and ignores several DEC sequences.
    Alacritty,
    /// As `Xterm`, but it homes the cursor on entering the alternate screen, and loses the cursor's
    /// row in a resize that leaves too few rows for what is on the screen.
    Kitty,
}

/// Whether the terminal rewraps its rows when its width changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reflow {
    Rewraps,
    Truncates,
    #[default]
    Unknown,
}

/// What the environment tells about the terminal.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    /// A probe overrules it.
    pub dialect: Dialect,
    pub reflow: Reflow,
    /// The terminal is tmux or screen, which have two kinds of string of their own.
    pub multiplexer: bool,
    /// The terminal is at the far end of a network, so its answers take longer.
    pub remote: bool,
}

impl Traits {
    pub fn detect(env: impl Fn(&str) -> Option<String>) -> Self {
        let term = env("TERM").unwrap_or_default();
        let is = |names: &[&str]| names.iter().any(|name| term.starts_with(name));
        let has = |names: &[&str]| names.iter().any(|name| env(name).is_some());
        let multiplexer = is(&["tmux", "screen"]);
        let reflow = if multiplexer
            || is(&["alacritty", "foot", "wezterm", "xterm-kitty", "xterm-ghostty", "rxvt-unicode"])
        {
            Reflow::Rewraps
        } else if is(&["linux"]) || has(&["XTERM_VERSION"]) {
            Reflow::Truncates
        } else if has(&["VTE_VERSION", "KONSOLE_VERSION", "WT_SESSION", "TERM_PROGRAM"]) {
            Reflow::Rewraps
        } else {
            Reflow::Unknown
        };
        let dialect = if is(&["xterm-kitty"]) { Dialect::Kitty } else { Dialect::Xterm };
        Self { dialect, reflow, multiplexer, remote: has(&["SSH_CONNECTION"]) }
    }
}
