//! Whatever stops `setup`, its undo or `config init`, each file is as it was or as it should be.

use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use super::{CONFIG, contents, fresh_home};
use crate::support::Home;

/// A `.bashrc` of this length that ends in a command, which a torn copy would repeat.
fn bashrc(len: usize) -> Vec<u8> {
    let last = "echo last\n";
    format!("{}\n{last}", "#".repeat(len - last.len() - 1)).into()
}

fn drafts(home: &Home) -> String {
    home.run("find . -name '.ripbar-draft-*'").ok()
}

#[test]
fn a_limit_on_the_size_of_files_costs_no_file() {
    // `sh` counts the limit in blocks of 512 bytes.
    let (home, old) = (fresh_home("/bin/bash"), bashrc(8192 - 20));
    home.write(".bashrc", &old);
    home.run("ulimit -f 16; ripbar setup -y").fails(1, "~/.bashrc: File too large");
    assert_eq!(contents(&home, ".bashrc"), Some(old));
    home.run("ripbar config check").ok();

    home.run("ripbar setup -y").ok();
    let written = [CONFIG, ".bashrc"].map(|name| contents(&home, name));
    for command in
        ["setup --undo", "config init new.toml", "setup -y --shell zsh", "setup -y --theme nord"]
    {
        home.run(&format!("ulimit -f 0; ripbar {command}")).fails(1, "File too large");
    }
    assert_eq!([CONFIG, ".bashrc"].map(|name| contents(&home, name)), written);
    assert!(!home.path("new.toml").exists() && !home.path(".zshrc").exists());
    assert_eq!(drafts(&home), "");
}

#[test]
#[ignore = "needs root, to mount"]
fn a_full_disk_leaves_no_empty_file_and_no_torn_one() {
    let home = fresh_home("/bin/bash");
    home.write(
        "script",
        "mkdir disk; mount -t tmpfs -o size=64k none disk; export HOME=$PWD/disk; cd
        fill() { cat /dev/zero >filler 2>/dev/null; }
        try() { ripbar \"$@\" 2>&1 >/dev/null | grep -c 'No space left'; }
        fill; try setup -y; try config init; find . -type f
        rm filler; echo 'echo mine' >.bashrc; ripbar setup -y >/dev/null
        sums() { find . -type f ! -name filler | sort | xargs cksum; }
        before=$(sums); fill; try setup --undo; try setup -y --theme nord
        [ \"$(sums)\" = \"$before\" ] && echo same",
    );
    assert_eq!(home.run("unshare --mount sh script").ok(), "2\n1\n./filler\n1\n1\nsame\n");
}

#[test]
#[ignore = "needs strace"]
fn a_signal_at_any_step_of_writing_leaves_the_old_text_or_the_new() {
    let home = fresh_home("/bin/bash");
    let files = || [CONFIG, ".bashrc"].map(|name| contents(&home, name));
    let put_back = |texts: &[Option<Vec<u8>>; 2]| {
        for (name, text) in [CONFIG, ".bashrc"].into_iter().zip(texts) {
            match text {
                Some(text) => drop(home.write(name, text)),
                None => drop(std::fs::remove_file(home.path(name))),
            }
        }
    };
    home.write(".bashrc", bashrc(20_000));
    for command in ["setup -y", "setup -y --preset cloud", "setup --undo"] {
        let old = files();
        home.run(&format!("ripbar {command}")).ok();
        let new = files();
        assert_ne!(old, new);
        for (signal, calls) in [
            ("TERM", "fsync"),
            ("KILL", "write"),
            ("KILL", "fchmod"),
            ("KILL", "fsync"),
            ("KILL", "/^rename"),
        ] {
            let mut count = 1;
            loop {
                put_back(&old);
                let inject =
                    format!("-e trace={calls} -e inject={calls}:signal={signal}:when={count}");
                if home.run(&format!("strace -o /dev/null {inject} ripbar {command}")).status == 0 {
                    break;
                }
                for (index, text) in files().iter().enumerate() {
                    assert!([&old[index], &new[index]].contains(&text), "{command}: {inject}");
                }
                assert!(signal == "KILL" || drafts(&home).is_empty(), "{command}: {inject}");
                count += 1;
                assert!(count < 50, "{command} never gets through {inject}");
            }
            assert!(count > 1, "{command} was not stopped at {calls}");
            assert_eq!(files(), new);
            home.run("find . -name '.ripbar-draft-*' -delete").ok();
        }
    }
}

#[test]
#[ignore = "needs root, to give files away"]
fn a_file_keeps_its_owner_and_its_attributes_or_is_left_alone() {
    let home = fresh_home("/bin/bash");
    let path = home.write(".bashrc", "echo mine\n");
    chown(&path, Some(1234), Some(4321)).unwrap();
    // Not every file system has extended attributes.
    let attribute = xattr::set(&path, "user.mine", b"kept").ok().map(|()| b"kept".to_vec());
    home.run("ripbar setup -y").ok();
    let meta = path.metadata().unwrap();
    assert_eq!((meta.uid(), meta.gid()), (1234, 4321));
    assert_eq!(xattr::get(&path, "user.mine").ok().flatten(), attribute);

    let written = contents(&home, ".bashrc");
    home.run("setpriv --bounding-set -chown ripbar setup --undo")
        .fails(1, "its owner and group cannot be kept");
    home.run("unshare --mount sh -c 'mount --bind .bashrc .bashrc; ripbar setup --undo'")
        .fails(1, "it is a mount point");
    assert_eq!((contents(&home, ".bashrc"), drafts(&home)), (written, String::new()));
}

#[test]
fn another_hard_link_keeps_the_old_text_and_setup_says_so() {
    let home = fresh_home("/bin/bash");
    std::fs::hard_link(home.write(".bashrc", "echo mine\n"), home.path("twin")).unwrap();
    assert!(home.run("ripbar setup -y").ok().contains("~/.bashrc had other hard links"));
    assert!(home.read(".bashrc").contains("shell-init"));
    assert_eq!(home.read("twin"), "echo mine");
}

#[test]
fn what_is_read_only_or_no_regular_file_is_not_replaced() {
    let home = fresh_home("/bin/bash");
    let path = home.write(".bashrc", "echo mine\n");
    std::fs::set_permissions(&path, std::fs::Permissions::from_mode(0o444)).unwrap();
    home.run("ripbar setup -y").fails(1, "~/.bashrc: it is read-only; add this yourself");
    assert_eq!(home.read(".bashrc"), "echo mine");

    std::fs::remove_file(&path).unwrap();
    symlink("target", &path).unwrap();
    home.run("ripbar setup -y").fails(1, "it is a link that leads nowhere");
    home.run("mkfifo target; ripbar setup -y").fails(1, "it is not a regular file");
    home.run("ripbar setup --undo; test -p target -a -L .bashrc").ok();
}
