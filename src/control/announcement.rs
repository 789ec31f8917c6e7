//! What `ctl announce` leaves for sessions to find: one small file for root, and one for each user.
//!
//! Root's lies directly in `/run`, where only root can make a name and every session can watch one.
//! So root needs to reach nobody, and a reboot ends the announcement. A user's lies in their home,
//! which a cron job and a login both find, whatever else their environments hold.

use std::fs::{self, DirBuilder, OpenOptions};
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::config::Level;
use crate::curses::{sanitize, text_width};
use crate::os::{RUN_DIRECTORY, account, describe, private};

const MAX_CHARS: usize = 500;
/// How much of a file is read, which is more than the longest announcement takes.
const MAX_FILE: u64 = 4096;
const ROOT: u32 = 0;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Announcement {
    text: String,
    level: Level,
    /// When it ends, in milliseconds since 1970.
    until: i64,
}

impl Announcement {
    /// An announcement that starts now. Its text is one paragraph that cannot act on a terminal.
    pub fn new(text: &str, level: Level, duration: Duration) -> Result<Self, String> {
        let until = Timestamp::now().checked_add(duration).map_err(|error| error.to_string())?;
        Self { text: text.into(), level, until: until.as_millisecond() }.checked()
    }

    fn checked(self) -> Result<Self, String> {
        let text = sanitize(&self.text).trim().to_owned();
        match text.chars().count() {
            _ if text_width(&text) == 0 => Err("the announcement has no text".into()),
            ..=MAX_CHARS => Ok(Self { text, ..self }),
            count => Err(format!("the text has {count} characters, and {MAX_CHARS} is the most")),
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn level(&self) -> Level {
        self.level
    }

    pub fn end(&self) -> Timestamp {
        Timestamp::from_millisecond(self.until).unwrap_or_default()
    }
}

/// The file that holds one account's announcement.
pub struct Board {
    path: PathBuf,
    author: u32,
}

impl Board {
    /// Root's board, which every session shows.
    pub fn system() -> Self {
        Self { path: Path::new(RUN_DIRECTORY).join("ripbar.announcement"), author: ROOT }
    }

    /// This user's board, for their sessions on this host. Root has none: under `sudo`, `HOME` may
    /// name a directory that a user controls.
    pub fn own() -> Option<Self> {
        let author = Some(account::uid()).filter(|&uid| uid != ROOT)?;
        let home = std::env::home_dir().filter(|home| home.is_absolute())?;
        let name = format!(".local/state/ripbar/announcement-{}", account::host_name());
        Some(Self { path: home.join(name), author })
    }

    /// The announcement, if the author alone can have written it and it has not ended.
    pub fn read(&self) -> Option<Announcement> {
        // Without O_NONBLOCK, opening a FIFO would wait for a writer: fifo(7).
        let flags = libc::O_NOFOLLOW | libc::O_NONBLOCK;
        let file = OpenOptions::new().read(true).custom_flags(flags).open(&self.path).ok()?;
        let meta = file.metadata().ok()?;
        (meta.is_file() && meta.uid() == self.author && meta.mode() & 0o022 == 0).then_some(())?;
        let mut bytes = Vec::new();
        file.take(MAX_FILE).read_to_end(&mut bytes).ok()?;
        let announcement = serde_json::from_slice::<Announcement>(&bytes).ok()?.checked().ok()?;
        (announcement.end() > Timestamp::now()).then_some(announcement)
    }

    /// Replaces the announcement in one step, so that no session reads half of it.
    pub fn post(&self, announcement: &Announcement) -> Result<(), String> {
        let draft = self.path.with_added_extension(std::process::id().to_string());
        let posted = self.write(&draft, announcement).and_then(|()| fs::rename(&draft, &self.path));
        posted.map_err(|error| {
            let _ = fs::remove_file(&draft);
            format!("cannot write {}: {}", self.path.display(), describe(&error))
        })
    }

    fn write(&self, draft: &Path, announcement: &Announcement) -> io::Result<()> {
        let (directory_mode, mode) =
            if self.author == ROOT { (0o755, 0o644) } else { (0o700, 0o600) };
        let mut bytes = serde_json::to_vec(announcement)?;
        bytes.push(b'\n');
        if !private::may_write(bytes.len()) {
            return Err(io::Error::from_raw_os_error(libc::EFBIG));
        }
        // The modes are set afterwards as well, since the umask takes away from them.
        let missing: Vec<&Path> = draft.ancestors().skip(1).take_while(|it| !it.exists()).collect();
        for directory in missing.into_iter().rev() {
            DirBuilder::new().recursive(true).mode(directory_mode).create(directory)?;
            fs::set_permissions(directory, PermissionsExt::from_mode(directory_mode))?;
        }
        // A run that was killed may have left a draft of this name. A new file follows no link.
        let _ = fs::remove_file(draft);
        let mut file = OpenOptions::new().write(true).create_new(true).mode(mode).open(draft)?;
        file.set_permissions(PermissionsExt::from_mode(mode))?;
        file.write_all(&bytes)
    }

    /// Ends the announcement. It is no error if there is none.
    pub fn clear(&self) -> Result<(), String> {
        match fs::remove_file(&self.path) {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                Err(format!("cannot remove {}: {}", self.path.display(), describe(&error)))
            }
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: Duration = Duration::from_secs(3600);

    fn board(directory: &Path) -> Board {
        Board { path: directory.join("new/er/announcement"), author: account::uid() }
    }

    #[test]
    fn the_text_is_one_bounded_paragraph_that_cannot_act_on_a_terminal() {
        let text = |text: &str| Announcement::new(text, Level::Info, HOUR).map(|it| it.text);
        assert_eq!(text(" a\x1b[2J\u{9b}\n{user}\u{202e}\n"), Ok("a[2J {user}".into()));
        assert_eq!(text(" \x07\u{200b}"), Err("the announcement has no text".into()));
        assert!(text(&"a".repeat(501)).unwrap_err().contains("501 characters"));
    }

    #[test]
    fn the_longest_announcement_is_read_back_until_it_is_cleared() {
        let directory = tempfile::tempdir().unwrap();
        let board = board(directory.path());
        let announcement = Announcement::new(&"😀".repeat(MAX_CHARS), Level::Alert, HOUR).unwrap();
        board.post(&announcement).unwrap();
        assert_eq!(board.read(), Some(announcement));
        assert_eq!((board.clear(), board.clear(), board.read()), (Ok(()), Ok(()), None));
        assert_eq!(board.path.parent().unwrap().read_dir().unwrap().count(), 0);
    }

    #[test]
    fn a_file_is_believed_only_if_its_author_alone_can_have_written_it() {
        let directory = tempfile::tempdir().unwrap();
        let board = board(directory.path());
        let announcement = Announcement::new("text", Level::Info, HOUR).unwrap();
        board.post(&announcement).unwrap();
        for (mode, is_believed) in [(0o664, false), (0o646, false), (0o644, true)] {
            fs::set_permissions(&board.path, PermissionsExt::from_mode(mode)).unwrap();
            assert_eq!(board.read().is_some(), is_believed, "{mode:o}");
        }
        assert_eq!(Board { path: board.path.clone(), author: board.author + 1 }.read(), None);
        let other = |name| Board { path: directory.path().join(name), author: board.author };
        std::os::unix::fs::symlink(&board.path, other("link").path).unwrap();
        nix::unistd::mkfifo(&other("fifo").path, nix::sys::stat::Mode::S_IRWXU).unwrap();
        assert_eq!([other("link").read(), other("fifo").read()], [None, None]);
    }

    #[test]
    fn what_has_ended_or_is_malformed_is_no_announcement() {
        let directory = tempfile::tempdir().unwrap();
        let board = board(directory.path());
        let good = Announcement::new("text", Level::Info, HOUR).unwrap();
        for bad in [
            Announcement { until: Timestamp::now().as_millisecond(), ..good.clone() },
            Announcement { until: i64::MAX, ..good.clone() },
            Announcement { text: "a".repeat(MAX_CHARS + 1), ..good.clone() },
        ] {
            board.post(&bad).unwrap();
            assert_eq!(board.read(), None);
        }
        fs::write(&board.path, "{").unwrap();
        assert_eq!(board.read(), None);
    }
}
