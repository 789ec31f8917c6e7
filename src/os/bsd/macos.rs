//! macOS's `libproc`. The names in capitals are those of `<sys/proc_info.h>`.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use libc::{c_int, c_void};

use super::process::Summary;
use crate::os::readings::Charge;
use crate::os::{c_text, portable};

const PROC_FLAG_EXEC: u32 = 0x4000;
const PROC_PIDFDVNODEPATHINFO: c_int = 2;
/// No more processes or descriptors are listed.
const MAX_LISTED: usize = 8192;

/// `vnode_fdinfowithpath`.
#[repr(C)]
struct OpenFile {
    /// `proc_fileinfo`.
    _state: [u64; 3],
    vnode: libc::vnode_info_path,
}

/// # Safety
///
/// Any bytes must make a valid `T`, and `call` must write no more than the size that it is given.
/// It tells how many bytes it wrote.
unsafe fn read<T>(call: impl FnOnce(*mut c_void, c_int) -> c_int) -> Option<T> {
    // SAFETY: the caller vouches for the type.
    let mut info: T = unsafe { std::mem::zeroed() };
    let size = size_of::<T>() as c_int;
    (call((&raw mut info).cast(), size) == size).then_some(info)
}

/// # Safety
///
/// `T` must be the structure of that flavour.
unsafe fn info<T>(id: i32, flavour: c_int) -> Option<T> {
    // SAFETY: each such structure is made of numbers, and the call keeps to the size.
    unsafe { read(|buffer, size| libc::proc_pidinfo(id, flavour, 0, buffer, size)) }
}

/// `call` fills a buffer of so many bytes, and tells how many items that made.
fn list<T: Clone>(blank: T, call: impl FnOnce(*mut c_void, c_int) -> c_int) -> Vec<T> {
    let mut items = vec![blank; MAX_LISTED];
    let count = call(items.as_mut_ptr().cast(), size_of_val(&items[..]) as c_int);
    items.truncate(count.try_into().unwrap_or(0));
    items
}

pub fn processes() -> Vec<i32> {
    // SAFETY: the call keeps to the size.
    list(0, |buffer, size| unsafe { libc::proc_listallpids(buffer, size) })
}

pub fn children(id: i32) -> Vec<i32> {
    // SAFETY: the call keeps to the size.
    list(0, |buffer, size| unsafe { libc::proc_listchildpids(id, buffer, size) })
}

pub fn summary(id: i32) -> Option<Summary> {
    // SAFETY: it is that flavour's structure.
    let info: libc::proc_bsdshortinfo = unsafe { info(id, libc::PROC_PIDT_SHORTBSDINFO) }?;
    Some(Summary {
        name: c_text(&info.pbsi_comm),
        parent: info.pbsi_ppid as i32,
        user: info.pbsi_uid,
        has_run_program: info.pbsi_flags & PROC_FLAG_EXEC != 0,
        has_ended: info.pbsi_status == libc::SZOMB,
    })
}

pub fn terminal_group(id: i32) -> Option<i32> {
    // SAFETY: it is that flavour's structure.
    let info: libc::proc_bsdinfo = unsafe { info(id, libc::PROC_PIDTBSDINFO) }?;
    Some(info.e_tpgid as i32)
}

/// The process's own state is "running" for all of its life, so its threads are counted.
pub fn is_asleep(id: i32) -> bool {
    // SAFETY: it is that flavour's structure.
    let info: Option<libc::proc_taskinfo> = unsafe { info(id, libc::PROC_PIDTASKINFO) };
    info.is_some_and(|info| info.pti_numrunning == 0)
}

pub fn files(id: i32) -> Vec<(u32, PathBuf)> {
    let open = list(libc::proc_fdinfo { proc_fd: 0, proc_fdtype: 0 }, |buffer, size| {
        // SAFETY: the call keeps to the size.
        let bytes = unsafe { libc::proc_pidinfo(id, libc::PROC_PIDLISTFDS, 0, buffer, size) };
        bytes / libc::PROC_PIDLISTFD_SIZE
    });
    let path = |fd| {
        // SAFETY: it is that flavour's structure, and the call keeps to the size.
        let file: OpenFile = unsafe {
            read(|buffer, size| libc::proc_pidfdinfo(id, fd, PROC_PIDFDVNODEPATHINFO, buffer, size))
        }?;
        Some(c_text(file.vnode.vip_path.as_flattened()).into())
    };
    open.iter().map(|file| (file.proc_fd as u32, path(file.proc_fd).unwrap_or_default())).collect()
}

pub fn battery() -> Option<Charge> {
    let mut pmset = Command::new("/usr/bin/pmset");
    let output = pmset.args(["-g", "batt"]).current_dir("/").stdin(Stdio::null()).output().ok()?;
    portable::battery::from_pmset(&String::from_utf8_lossy(&output.stdout))
}
