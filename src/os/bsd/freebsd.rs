//! FreeBSD's `sysctl`.

use std::ffi::CStr;
use std::mem::offset_of;
use std::path::PathBuf;
use std::ptr::{null, null_mut};

use libc::{c_int, kinfo_file, kinfo_proc};

use super::process::Summary;
use crate::os::readings::Charge;
use crate::os::{c_text, portable};

/// One of the tables under `kern.proc`.
fn table(name: c_int, argument: i32) -> Option<Vec<u8>> {
    let path = [libc::CTL_KERN, libc::KERN_PROC, name, argument];
    let ask = |buffer: *mut u8, size: &mut usize| {
        // SAFETY: the buffer is null or has that size, and the call keeps to it.
        let status = unsafe { libc::sysctl(path.as_ptr(), 4, buffer.cast(), size, null(), 0) };
        (status == 0).then_some(())
    };
    let mut size = 0;
    ask(null_mut(), &mut size)?;
    // The table may grow between the two calls.
    size *= 2;
    let mut bytes = vec![0; size];
    ask(bytes.as_mut_ptr(), &mut size)?;
    bytes.truncate(size);
    Some(bytes)
}

fn entries(name: c_int, argument: i32) -> Vec<kinfo_proc> {
    let bytes = table(name, argument).unwrap_or_default();
    let read = |entry: &[u8; size_of::<kinfo_proc>()]| {
        // SAFETY: there are as many bytes as it has, and any make a valid one.
        unsafe { entry.as_ptr().cast::<kinfo_proc>().read_unaligned() }
    };
    let is_whole = |entry: &kinfo_proc| entry.ki_structsize as usize == size_of::<kinfo_proc>();
    bytes.as_chunks().0.iter().map(read).filter(is_whole).collect()
}

fn entry(id: i32) -> Option<kinfo_proc> {
    entries(libc::KERN_PROC_PID, id).pop()
}

pub fn processes() -> Vec<i32> {
    entries(libc::KERN_PROC_PROC, 0).iter().map(|entry| entry.ki_pid).collect()
}

pub fn children(id: i32) -> Vec<i32> {
    let all = entries(libc::KERN_PROC_PROC, 0);
    all.iter().filter(|entry| entry.ki_ppid == id).map(|entry| entry.ki_pid).collect()
}

pub fn summary(id: i32) -> Option<Summary> {
    entry(id).map(|entry| Summary {
        name: c_text(&entry.ki_comm),
        parent: entry.ki_ppid,
        user: entry.ki_uid,
        has_run_program: entry.ki_flag & libc::c_long::from(libc::P_EXEC) != 0,
        has_ended: entry.ki_stat == libc::SZOMB,
    })
}

pub fn terminal_group(id: i32) -> Option<i32> {
    entry(id).map(|entry| entry.ki_tpgid)
}

pub fn is_asleep(id: i32) -> bool {
    entry(id).is_some_and(|entry| entry.ki_stat == libc::SSLEEP)
}

/// Each record is a `kinfo_file` that is cut off after its path. The directories and the program
/// are among them, with negative numbers.
pub fn files(id: i32) -> Vec<(u32, PathBuf)> {
    let bytes = table(libc::KERN_PROC_FILEDESC, id).unwrap_or_default();
    let mut rest = &bytes[..];
    let records = std::iter::from_fn(|| {
        let number = |at: usize| Some(i32::from_ne_bytes(*rest.get(at..)?.first_chunk()?));
        let size = number(offset_of!(kinfo_file, kf_structsize))?.try_into().ok()?;
        let descriptor = number(offset_of!(kinfo_file, kf_fd))?;
        let path = CStr::from_bytes_until_nul(rest.get(offset_of!(kinfo_file, kf_path)..size)?);
        rest = rest.get(size..)?;
        Some((descriptor, PathBuf::from(&*path.ok()?.to_string_lossy())))
    });
    records.filter_map(|(descriptor, path)| Some((descriptor.try_into().ok()?, path))).collect()
}

pub fn battery() -> Option<Charge> {
    let number = |name: &CStr| {
        let (mut value, mut size) = (0, size_of::<c_int>());
        let buffer: *mut c_int = &raw mut value;
        // SAFETY: the buffer has that size, and the call keeps to it.
        let status =
            unsafe { libc::sysctlbyname(name.as_ptr(), buffer.cast(), &mut size, null(), 0) };
        (status == 0).then_some(value)
    };
    portable::battery::from_acpi(
        number(c"hw.acpi.battery.life")?,
        number(c"hw.acpi.battery.state")?,
    )
}
