//! The real terminal: its size, and its modes saved and restored.

use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::sys::stat::fstat;
use nix::sys::termios::{InputFlags, SetArg, Termios, cfmakeraw, tcdrain, tcgetattr, tcsetattr};
use nix::unistd::{getpgrp, tcgetpgrp, ttyname};

use crate::curses::Size;

nix::ioctl_read_bad!(read_size, libc::TIOCGWINSZ, libc::winsize);

/// The virtual screen takes memory for every cell, so a size beyond this is not believed.
const MAX_SIDE: u16 = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WindowSize {
    pub cells: Size,
    pub pixel_height: u16,
    pub pixel_width: u16,
}

impl WindowSize {
    /// A terminal that gives no size counts as 80 by 24.
    pub fn of(terminal: BorrowedFd) -> Self {
        let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the call writes one `winsize`, which outlives it.
        let _ = unsafe { read_size(terminal.as_raw_fd(), &mut size) };
        let side = |given: u16, default| if given == 0 { default } else { given.min(MAX_SIDE) };
        Self {
            cells: Size::new(side(size.ws_row, 24), side(size.ws_col, 80)),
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

/// The terminal on standard output. Dropping it restores its modes.
pub struct Terminal {
    file: File,
    /// Curses' shell mode.
    saved: Termios,
    raw: bool,
    /// The flags to restore, where the descriptor is shared with whoever started ripbar.
    shared_flags: Option<OFlag>,
}

impl Terminal {
    /// Opens the terminal anew where it can, so that making it non-blocking affects nobody else.
    pub fn open() -> io::Result<Self> {
        let flags = OFlag::O_NONBLOCK | OFlag::O_NOCTTY;
        let open = |path: PathBuf| {
            OpenOptions::new().read(true).write(true).custom_flags(flags.bits()).open(path).ok()
        };
        let controlling = || tcgetpgrp(io::stdout()).ok().and_then(|_| open("/dev/tty".into()));
        let (file, shared_flags) = match controlling().or_else(|| open(Self::name()?)) {
            Some(file) => (file, None),
            None => {
                let file = File::from(io::stdout().as_fd().try_clone_to_owned()?);
                let flags = OFlag::from_bits_retain(fcntl(&file, FcntlArg::F_GETFL)?);
                (file, Some(flags))
            }
        };
        Ok(Self { saved: tcgetattr(&file)?, file, raw: false, shared_flags })
    }

    pub fn name() -> Option<PathBuf> {
        ttyname(io::stdout()).ok()
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn size(&self) -> WindowSize {
        WindowSize::of(self.file.as_fd())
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

    /// Curses' `reset_prog_mode`. It gives the lines that were typed ahead, and later keys stay.
    pub fn make_raw(&mut self) -> io::Result<Vec<u8>> {
        if !self.raw {
            // In the background this waits, stopped, so that the modes saved are the shell's for
            // its foreground jobs and not those of its line editor. Only that wait matters. After
            // it, any signal that has just come makes the call fail, `SA_RESTART` or not.
            let _ = tcdrain(&self.file);
            self.saved = tcgetattr(&self.file)?;
        }
        let lines = super::typeahead::take_lines(&self.file);
        tcsetattr(&self.file, SetArg::TCSANOW, &self.raw_modes())?;
        self.raw = true;
        if let Some(flags) = self.shared_flags {
            fcntl(&self.file, FcntlArg::F_SETFL(flags | OFlag::O_NONBLOCK))?;
        }
        Ok(lines)
    }

    /// Stays raw, but has Enter arrive as the shell's modes would make it.
    pub fn translate_enter(&self) {
        if self.raw {
            let mut modes = self.raw_modes();
            modes.input_flags |= self.saved.input_flags & InputFlags::ICRNL;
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
