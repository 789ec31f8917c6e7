//! File systems that the user may want to unmount, which ripbar must not keep busy.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mount(u64);

impl Mount {
    /// A path's device (inode(7)), unless that stays while anyone is logged in. It may hang.
    pub fn of(path: &Path) -> Option<Self> {
        let device = |path: &Path| path.metadata().ok().map(|meta| Self(meta.dev()));
        let home = std::env::home_dir().unwrap_or_default();
        let lasting = [Path::new("/"), Path::new("/etc"), &home, home.parent().unwrap_or(&home)];
        device(path).filter(|&own| lasting.into_iter().all(|path| device(path) != Some(own)))
    }
}
