//! `{users}` beside `who`, on records that the C library's own tool has written.

use crate::support::Home;

#[test]
#[ignore = "needs root, to mount"]
fn users_are_counted_as_who_counts_them() {
    let home = Home::with_config("[[line]]\nleft = '{users}'");
    let record = |kind: u8, process: u32, user: &str| {
        format!(
            "[{kind}] [{process:05}] [ts/1] [{user:8}] [pts/1   ] [far     ] [0.0.0.0 ] [2020-01-01T00:00:00,000000+00:00]\n"
        )
    };
    let (own, gone) = (std::process::id(), i32::MAX as u32);
    let others =
        [(2, 0, "reboot"), (6, own, "LOGIN"), (8, own, "left"), (7, gone, "lost"), (7, 0, "x")];
    let others = others.map(|(kind, process, user)| record(kind, process, user)).concat();
    // With 20 more, the file's length suits either size of record.
    for logins in [2, 20] {
        home.write("records", others.clone() + &record(7, own, "ann").repeat(logins));
        let script = "mount -t tmpfs none /run; utmpdump -r <records >/run/utmp 2>/dev/null
            echo $(who | wc -l) $(ripbar config preview)";
        let said = home.run(&format!("unshare --mount sh -c '{script}'")).ok();
        assert_eq!(said, format!("{0} {0}\n", logins + 1));
    }
}
