//! The real terminal: its size (ioctl_tty(2)), and its modes saved and restored (termios(3)).

use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Read};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::sys::signal::killpg;
use nix::sys::stat::fstat;
use nix::sys::termios::{
    FlushArg, InputFlags, LocalFlags, SetArg, Termios, cfmakeraw, tcdrain, tcflush, tcgetattr,
    tcsetattr,
};
use nix::unistd::{dup2_stderr, dup2_stdin, dup2_stdout, getpgrp, tcgetpgrp, tcsetpgrp, ttyname};

use super::process::is_terminal_name;
use super::rescue;
use crate::curses::Size;

nix::ioctl_read_bad!(read_size, libc::TIOCGWINSZ, libc::winsize);

const CONTROLLING: &str = "/dev/tty";
/// A size beyond this is not believed, so that two rows or columns can always be added.
const MAX_SIDE: u16 = u16::MAX / 2;
/// What a terminal that gives no size counts as.
pub const USUAL_SIZE: Size = Size::new(24, 80);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WindowSize {
    pub cells: Size,
    pub pixel_height: u16,
    pub pixel_width: u16,
}

impl WindowSize {
    /// Reads a terminal's size. `assumed` stands in for a side that the terminal does not give.
    pub fn of(terminal: BorrowedFd, assumed: Size) -> Self {
        let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the call writes one `winsize`, which outlives it.
        let _ = unsafe { read_size(terminal.as_raw_fd(), &mut size) };
        let side = |given, assumed| MAX_SIDE.min(if given == 0 { assumed } else { given });
        Self {
            cells: Size::new(side(size.ws_row, assumed.rows), side(size.ws_col, assumed.cols)),
            pixel_height: size.ws_ypixel,
            pixel_width: size.ws_xpixel,
        }
    }

    /// The size of a part of this window.
    pub fn part(self, cells: Size) -> Self {
        let scale = |pixels: u16, part: u16, whole: u16| {
            (u32::from(pixels) * u32::from(part) / u32::from(whole.max(1))) as u16
        };
        Self {
            cells,
            pixel_height: scale(self.pixel_height, cells.rows, self.cells.rows),
            pixel_width: scale(self.pixel_width, cells.cols, self.cells.cols),
        }
    }

    /// A cell's height and width in pixels, or 0 where the terminal does not tell.
    pub fn cell_pixels(self) -> (u16, u16) {
        let cell = self.part(Size::new(1, 1));
        (cell.pixel_height, cell.pixel_width)
    }
}

/// Whether standard output is a terminal that this process may take over. One that is in the
/// background would be stopped for trying.
pub fn is_available() -> bool {
    io::stdout().is_terminal() && tcgetpgrp(io::stdout()).map_or(true, |group| group == getpgrp())
}

/// Whether the system knows the size of the terminal on standard output. It does not for a serial
/// line, nor for an ssh client that is itself on no terminal.
pub fn has_size() -> bool {
    let cells = WindowSize::of(io::stdout().as_fd(), Size::default()).cells;
    cells.rows > 0 && cells.cols > 0
}

/// Opens a terminal without waiting for it, and without making it the controlling one.
pub(super) fn open(path: &Path) -> io::Result<File> {
    let flags = OFlag::O_NONBLOCK | OFlag::O_NOCTTY;
    OpenOptions::new().read(true).write(true).custom_flags(flags.bits()).open(path)
}

/// Only a terminal's own name is opened, since opening another device can do something.
fn open_named(path: &Path) -> Option<File> {
    (is_terminal_name(path) && path != CONTROLLING).then(|| open(path).ok())?
}

/// Whether this is the own name of this process's terminal, and its job has the keys.
pub fn is_ours(path: &Path) -> bool {
    open_named(path).is_some_and(|file| tcgetpgrp(&file) == Ok(getpgrp()))
}

/// How a terminal gives out what is typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Keys,
    Lines,
    /// Lines that it does not echo, which is how a password is asked for.
    SecretLines,
}

impl Reading {
    pub fn of(path: &Path) -> Option<Self> {
        Self::of_file(&open_named(path)?)
    }

    pub(super) fn of_file(terminal: &File) -> Option<Self> {
        let flags = tcgetattr(terminal).ok()?.local_flags;
        Some(match (flags.contains(LocalFlags::ICANON), flags.contains(LocalFlags::ECHO)) {
            (false, _) => Self::Keys,
            (true, true) => Self::Lines,
            (true, false) => Self::SecretLines,
        })
    }
}

/// Whether a terminal edits lines, which it does not while a program relays it to another.
pub fn edits_lines(path: &Path) -> bool {
    Reading::of(path).is_some_and(|reading| reading != Reading::Keys)
}

/// Whether another process waits for keys from this one's terminal, or has set it up to.
pub fn is_in_use() -> bool {
    let Ok(mut file) = open(Path::new(CONTROLLING)) else { return false };
    let usual = LocalFlags::ICANON | LocalFlags::ECHO;
    // Even a read of nothing is refused while another reader waits (Linux's `n_tty_read`).
    tcgetattr(&file).is_ok_and(|modes| !modes.local_flags.contains(usual))
        || file.read(&mut []).is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock)
}

/// Puts standard input and output on a terminal where they are not on one. Standard error follows
/// the output.
pub fn reattach(path: &Path) -> io::Result<()> {
    let file = open(path)?;
    // Nushell takes the terminal back from a finished command on another thread, which its `exec`
    // can cut short. It has left SIGTTOU ignored, so this process may do that in its place.
    if tcgetpgrp(&file).is_ok_and(|holder| killpg(holder, None) == Err(Errno::ESRCH)) {
        let _ = tcsetpgrp(&file, getpgrp());
    }
    fcntl(&file, FcntlArg::F_SETFL(OFlag::empty()))?;
    if !io::stdin().is_terminal() {
        dup2_stdin(&file)?;
    }
    if !io::stdout().is_terminal() {
        dup2_stdout(&file)?;
        dup2_stderr(&file)?;
    }
    Ok(())
}

/// Types a line for the next reader of a terminal, in place of any keys that wait. Returns whether
/// the system allows that.
pub fn type_line(path: &Path, line: &str) -> bool {
    let Ok(file) = open(path) else { return false };
    let mut keys = format!("{line}\n").into_bytes();
    let _ = tcflush(&file, FlushArg::TCIFLUSH);
    super::typeahead::give_back(&file, &mut keys, usize::MAX);
    keys.is_empty()
}

/// The terminal on standard output. Dropping it restores its modes.
pub struct Terminal {
    file: File,
    /// The modes from before ripbar made it raw: curses' shell mode.
    saved: Termios,
    raw: bool,
    /// The flags to restore, where the descriptor is shared with whoever started ripbar.
    shared_flags: Option<OFlag>,
    assumed_size: Size,
}

impl Terminal {
    /// Opens the terminal anew where it can, so that making it non-blocking affects nobody else.
    pub fn open() -> io::Result<Self> {
        // On macOS `/dev/tty` stands for the terminal of whichever process uses the descriptor, and
        // the monitor, which must be able to mend this one, has another.
        let is_controlling = !cfg!(target_os = "macos") && tcgetpgrp(io::stdout()).is_ok();
        let controlling = is_controlling.then(|| open(Path::new(CONTROLLING)).ok()).flatten();
        let (file, shared_flags) = match controlling.or_else(|| open(&Self::name()?).ok()) {
            Some(file) => (file, None),
            None => {
                let file = File::from(io::stdout().as_fd().try_clone_to_owned()?);
                let flags = OFlag::from_bits_retain(fcntl(&file, FcntlArg::F_GETFL)?);
                (file, Some(flags))
            }
        };
        let saved = tcgetattr(&file)?;
        Ok(Self { file, saved, raw: false, shared_flags, assumed_size: USUAL_SIZE })
    }

    pub fn name() -> Option<PathBuf> {
        ttyname(io::stdout()).ok()
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn size(&self) -> WindowSize {
        WindowSize::of(self.file.as_fd(), self.assumed_size)
    }

    /// Sets the size that counts while the system knows none.
    pub fn assume_size(&mut self, size: Size) {
        self.assumed_size = size;
    }

    /// The modes that the terminal had, which the child's starts with.
    pub fn saved_modes(&self) -> &Termios {
        &self.saved
    }

    /// Which of the three standard streams are this terminal.
    pub fn streams(&self) -> [bool; 3] {
        let device =
            |fd: BorrowedFd| fstat(fd).ok().filter(|_| fd.is_terminal()).map(|stat| stat.st_rdev);
        let is_controlling = |fd: BorrowedFd| tcgetpgrp(fd).is_ok();
        let (stdin, stdout, stderr) = (io::stdin(), io::stdout(), io::stderr());
        [stdin.as_fd(), stdout.as_fd(), stderr.as_fd()].map(|fd| {
            device(fd) == device(stdout.as_fd())
                || (is_controlling(fd) && is_controlling(stdout.as_fd()))
        })
    }

    /// Curses' `reset_prog_mode`. Returns the lines that were typed ahead. Later keys stay unread.
    pub fn make_raw(&mut self) -> io::Result<Vec<u8>> {
        if !self.raw {
            // In the background this waits, stopped, so that the modes saved are the shell's for
            // its foreground jobs and not those of its line editor. Only that wait matters. After
            // it, any signal that has just come makes the call fail, `SA_RESTART` or not.
            let _ = tcdrain(&self.file);
            self.saved = tcgetattr(&self.file)?;
        }
        let lines = super::typeahead::take_lines(&self.file);
        let flags = self.shared_flags.unwrap_or(OFlag::O_NONBLOCK);
        rescue::arm(self.file.as_fd(), &self.saved, &self.raw_modes(), flags);
        tcsetattr(&self.file, SetArg::TCSANOW, &self.raw_modes())?;
        self.raw = true;
        if let Some(flags) = self.shared_flags {
            fcntl(&self.file, FcntlArg::F_SETFL(flags | OFlag::O_NONBLOCK))?;
        }
        Ok(lines)
    }

    /// Stays raw, but with `on` has Enter arrive as the shell's modes would make it.
    pub fn translate_enter(&self, on: bool) {
        if self.raw {
            let mut modes = self.raw_modes();
            let translates = on && self.saved.input_flags.contains(InputFlags::ICRNL);
            modes.input_flags.set(InputFlags::ICRNL, translates);
            let _ = tcsetattr(&self.file, SetArg::TCSANOW, &modes);
        }
    }

    /// Curses' `reset_shell_mode`. A terminal that has gone away has nothing to restore.
    pub fn restore(&mut self) {
        if std::mem::take(&mut self.raw) {
            let _ = tcsetattr(&self.file, SetArg::TCSANOW, &self.saved);
            if let Some(flags) = self.shared_flags {
                let _ = fcntl(&self.file, FcntlArg::F_SETFL(flags));
            }
        }
        rescue::disarm();
    }

    fn raw_modes(&self) -> Termios {
        let mut modes = self.saved.clone();
        cfmakeraw(&mut modes);
        modes
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.restore();
    }
}
