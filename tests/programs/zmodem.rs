//! lrzsz at both ends of a session, with a clock in its lines.

use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use memchr::memmem;

use crate::support::Home;

const SIZE: usize = 300_000;
/// Long enough for the clock to tick.
const STALL: Duration = Duration::from_millis(1200);

/// Runs `inside` in a session and `outside` as its terminal would, and checks the copy that they make.
fn transfer(edge: &str, inside: &str, outside: &str) {
    let line = format!("[[line]]\nedge = \"{edge}\"\nleft = \"BAR {{time:%S}}\"\n");
    let home = Home::with_config(&format!("version = 1\n{line}"));
    let mut state = 1u32;
    let random = |_| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 24) as u8
    };
    let data =
        [&b"\x1b[99H\x1b[r\x1bOP\x1b[<0;5;5M"[..], &(0..SIZE).map(random).collect::<Vec<_>>()]
            .concat();
    home.write("from/data", &data);
    std::fs::create_dir(home.path("to")).unwrap();

    let mut pane = home.session(&format!(
        "seq 50; echo ready; read go; ({inside}); echo status $?; printf '\\033cdone'; exec cat"
    ));
    pane.wait_for("BAR");
    pane.enter("");
    pane.wait_until("a header", |pane| memmem::find(&pane.received, b"**\x18B0").is_some());
    pane.answers = false;
    let start = memmem::find(&pane.received, b"**\x18B0").unwrap();

    let (mut line, far_end) = UnixStream::pair().unwrap();
    line.set_nonblocking(true).unwrap();
    let mut command = home.command("sh");
    command.args(["-c", outside]).stdin(OwnedFd::from(far_end.try_clone().unwrap()));
    let mut peer = command.stdout(OwnedFd::from(far_end)).spawn().unwrap();
    let (mut passed, mut answered, mut stalled) = (start, 0, None);
    pane.wait_until("the end of the transfer", |pane| {
        let is_halfway = passed + answered > SIZE / 2;
        if !is_halfway || stalled.get_or_insert_with(Instant::now).elapsed() > STALL {
            let mut buffer = vec![0; SIZE];
            let len = line.read(&mut buffer).unwrap_or(0);
            answered += len;
            pane.send(&buffer[..len]);
            passed += line.write(&pane.received[passed..]).unwrap_or(0);
        }
        memmem::find(&pane.received, b"status 0").is_some()
    });
    // lrzsz flushes its terminal as it ends, so the peer may wait in vain for the last two bytes.
    peer.kill().and_then(|()| peer.wait()).unwrap();
    assert!(std::fs::read(home.path("to/data")).unwrap() == data, "the copy differs");
    // zmodem would mend a damaged frame by sending it again.
    assert!(passed - start + answered < SIZE + SIZE / 16, "{passed} and {answered} bytes");
    let end = memmem::rfind(&pane.received, b"**\x18B08").unwrap();
    assert_eq!(memmem::find(&pane.received[start..end], b"\x1b7\x1b[0m"), None);
    pane.wait_until("the bar again", |pane| pane.shows("done") && pane.shows("BAR"));
}

#[test]
#[ignore = "needs lrzsz"]
fn a_download_arrives_whole() {
    for edge in ["bottom", "top"] {
        transfer(edge, "sz -q -w 16384 from/data", "cd to && exec rz -q");
    }
}

#[test]
#[ignore = "needs lrzsz"]
fn an_upload_arrives_whole() {
    transfer("top", "cd to && rz -q", "exec sz -q from/data");
}
