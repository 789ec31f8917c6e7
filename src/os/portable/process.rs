//! What `sysinfo` tells of a process. Each call reads one thing afresh.

use std::ffi::OsString;
use std::path::PathBuf;

use sysinfo::UpdateKind::Always;
use sysinfo::{Pid, ProcessRefreshKind as Wanted, ProcessStatus, ProcessesToUpdate, System};

use crate::os::process::Process;

fn read<T>(
    process: Process,
    wanted: Wanted,
    take: impl FnOnce(&sysinfo::Process) -> Option<T>,
) -> Option<T> {
    let (id, mut system) = (Pid::from_u32(process.id().try_into().ok()?), System::new().ok()?);
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, wanted);
    take(system.process(id)?)
}

/// `sysinfo` gives an empty list for what it may not read.
fn readable(list: &[OsString]) -> Option<Vec<OsString>> {
    (!list.is_empty()).then(|| list.into())
}

pub fn words(process: Process) -> Option<Vec<OsString>> {
    read(process, Wanted::nothing().with_cmd(Always), |found| readable(found.cmd()))
}

pub fn environment(process: Process) -> Option<Vec<OsString>> {
    read(process, Wanted::nothing().with_environ(Always), |found| readable(found.environ()))
}

pub fn executable(process: Process) -> Option<PathBuf> {
    read(process, Wanted::nothing().with_exe(Always), |found| Some(found.exe()?.into()))
}

pub fn directory(process: Process) -> Option<PathBuf> {
    read(process, Wanted::nothing().with_cwd(Always), |found| Some(found.cwd()?.into()))
}

pub fn is_stopped(process: Process) -> bool {
    read(process, Wanted::nothing(), |found| Some(found.status())) == Some(ProcessStatus::Stop)
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::process::{Command, Stdio};

    use nix::sys::signal::Signal;
    use nix::sys::wait::{WaitPidFlag, waitpid};

    use super::*;

    #[test]
    fn it_agrees_with_the_systems_own_account() {
        let mut cat = Command::new("/bin/cat");
        cat.arg("-u").env_clear().env("A", "b c").current_dir("/usr");
        let mut cat = cat.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        cat.stdin.as_mut().unwrap().write_all(b"x").unwrap();
        cat.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        let process: Process = cat.id().to_string().parse().unwrap();
        assert_eq!(words(process).unwrap(), ["/bin/cat", "-u"]);
        assert_eq!(environment(process).unwrap(), ["A=b c"]);
        assert_eq!(directory(process), Some("/usr".into()));
        assert_eq!(executable(process), Some(process.executable().unwrap()));
        assert!(!is_stopped(process));
        process.signal(Signal::SIGSTOP);
        waitpid(nix::unistd::Pid::from_raw(process.id()), Some(WaitPidFlag::WUNTRACED)).unwrap();
        assert!(is_stopped(process) && process.is_stopped());
        process.signal(Signal::SIGCONT);
        cat.wait().unwrap();
        assert_eq!(words(process), None);
    }
}
