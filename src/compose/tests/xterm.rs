//! Sequences that only xterm has, on xterm itself, with the lines drawn again in the middle of them.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use super::rig::{Overlay, Rig};
use crate::compose::Leaving;
use crate::testing::judge::{Comparison, Core, Row, Verdict, View};

const SIZE: (u16, u16) = (6, 12);
/// Only an xterm that hangs takes this long.
const LIMIT: Duration = Duration::from_secs(60);

/// A process that is killed when its test ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

/// An X server with no screen, and its name. It ends when its last window has gone.
fn display() -> (Running, String) {
    let mut command = Command::new("Xvfb");
    command.args("-displayfd 1 -nolisten tcp -terminate -extension GLX".split(' '));
    let server = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let (mut server, mut number) = (Running(server.expect("Xvfb is missing")), String::new());
    BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
    (server, format!(":{}", number.trim()))
}

/// An xterm with no program, whose line is a socket.
struct Xterm {
    _process: Running,
    line: UnixStream,
    /// Its standard error, where its printer writes.
    paper: UnixStream,
    size: (u16, u16),
    replies: Vec<u8>,
}

impl Xterm {
    fn open(display: &str, (rows, cols): (u16, u16)) -> Self {
        let [(line, their_line), (paper, their_paper)] = [(); 2].map(|()| {
            let (ours, theirs) = UnixStream::pair().unwrap();
            ours.set_read_timeout(Some(LIMIT)).unwrap();
            (ours, OwnedFd::from(theirs))
        });
        let mut command = Command::new("xterm");
        command.args(["-display", display, "-geometry", &format!("{cols}x{rows}"), "-Sxx1"]);
        let resources = [
            "printerCommand: echo BEGIN; cat; echo END",
            "printerAutoClose: 1",
            "printAttributes: 0",
        ];
        for resource in resources.into_iter().chain(["allowWindowOps: 1"]) {
            command.args(["-xrm", &format!("*{resource}")]);
        }
        command.env("LC_ALL", "C.UTF-8").stdout(their_line).stderr(their_paper);
        let _process = Running(command.spawn().expect("xterm is missing"));
        let mut xterm = Self { _process, line, paper, size: (rows, cols), replies: Vec::new() };
        // It starts with the number of its window.
        xterm.ask("", "\n");
        xterm
    }

    /// What xterm says after `question`, up to the `end` of that.
    fn ask(&mut self, question: &str, end: &str) -> String {
        self.line.write_all(question.as_bytes()).unwrap();
        read_until(&mut self.line, end)
    }
}

fn read_until(stream: &mut UnixStream, end: &str) -> String {
    let (mut text, mut byte) = (Vec::new(), [0]);
    while !text.ends_with(end.as_bytes()) {
        stream.read_exact(&mut byte).expect("xterm does not answer");
        text.extend(byte);
    }
    String::from_utf8_lossy(&text[..text.len() - end.len()]).into()
}

impl Core for Xterm {
    fn feed(&mut self, bytes: &[u8]) {
        self.line.write_all(bytes).unwrap();
        let replies = self.ask("\x1b[5n", "\x1b[0n");
        self.replies.extend(replies.bytes());
    }

    fn replies(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.replies)
    }

    fn resize(&mut self, _: u16, _: u16) {
        panic!("no window manager would resize it");
    }

    fn size(&self) -> (u16, u16) {
        self.size
    }

    fn view(&mut self) -> View {
        self.line.write_all(b"\x1b[?11i").unwrap();
        read_until(&mut self.paper, "BEGIN\n");
        let printed = read_until(&mut self.paper, "END\n");
        let row = |text: &str| Row::new([(text.into(), String::new())], false);
        let mut history = Vec::from_iter(printed.lines().map(row));
        let screen = history.split_off(history.len() - usize::from(self.size.0));
        let position = self.ask("\x1b[6n", "R");
        let (row, col) = position.trim_start_matches("\x1b[").split_once(';').unwrap();
        let [row, col] = [row, col].map(|number| number.parse::<u16>().unwrap() - 1);
        View::new(history, screen, (row, col))
    }
}

/// Runs `check` on a rig that has played each case under each layout. At every `|` the lines are
/// drawn again, and any overlay comes or goes.
fn play(
    cases: &[&str],
    overlay: Option<Overlay>,
    check: impl Fn(&mut Rig<Xterm>) -> Result<(), String>,
) {
    let (_server, display) = display();
    let mut bare = Xterm::open(&display, SIZE);
    let mut faults = String::new();
    for lines in [(0, 1), (1, 0), (2, 1)] {
        let mut wrapped = Xterm::open(&display, (SIZE.0 + lines.0 + lines.1, SIZE.1));
        for case in cases {
            // A full reset leaves mode 41 as it is.
            for xterm in [&mut bare, &mut wrapped] {
                xterm.feed(b"\x1bc\x1b[?41l\x1b[3J");
            }
            let mut rig = Rig::on(bare, wrapped, lines, &[], true);
            for (index, part) in case.split('|').enumerate() {
                rig.feed(part);
                rig.show(overlay.clone().filter(|_| index % 2 == 0));
                rig.tick();
                rig.settle();
            }
            rig.show(None);
            if let Err(fault) = check(&mut rig) {
                faults += &format!("{} with lines {lines:?}: {fault}\n", case.escape_debug());
            }
            (bare, wrapped) = (rig.bare, rig.wrapped);
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

fn overlay() -> Option<Overlay> {
    Some(Overlay::new("####\n####\n####", 0, 2))
}

fn ends_as_bare(rig: &mut Rig<Xterm>) -> Result<(), String> {
    ends_no_worse_than(Verdict::Same, rig)
}

fn ends_no_worse_than(worst: Verdict, rig: &mut Rig<Xterm>) -> Result<(), String> {
    rig.leave(Leaving::Exited);
    let after = Comparison::after(rig.bare.view(), rig.wrapped.view());
    if after.verdict() <= worst { Ok(()) } else { Err(after.to_string()) }
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn reverse_wrap_is_as_bare() {
    let cases = [
        "\x1b[?45h\x1b[?69h\x1b[3;8s\x1b[3;3H\x08|a|b",
        "\x1b[?45h\x1b[?69h\x1b[3;8s\x1b[4;5H|\x1b[10D|a",
        "\x1b[?45h\x1b[?69h\x1b[3;8s\x1b[2;4r\x1b[?6h\x08|a\x1b[?6l",
        "\x1b[?45h\x1b[?69h\x1b[3;8s\x1b[2;3Habcdef|\x08|g",
        "\x1b[?45h\x1b[?69h\x1b[3;8s\x1b[2;1H\x08|a",
        "\x1b[?45h\x08|a",
        "\x1b[?45hab|\x1b[20D|c",
        "\x1b[?45habcdefghijkl\x08|m|n",
        "\x1b[?45habcdefghijklm|\x08\x08|n",
        "\x1b[?45h\x1b[?7l\n\x08|a",
    ];
    play(&cases, overlay(), ends_as_bare);
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn shifted_columns_are_as_bare() {
    let cases = [
        "abcdef\r\nghijkl|\r\x1b6|x|y",
        "abcdef\r\nghijkl|\x1b6\x1b6|x\x1b9|y",
        "abcdef\r\nghijkl\x1b[12G|\x1b9\x1b9|x",
        "abcdefghijkl|\x1b9|x",
        "abcdefghijkl|\x1b6|x",
        "abcdef\r\nghijkl\x1b[?69h\x1b[2;5s\x1b[2;2H|\x1b6|\x1b9\x1b9\x1b9\x1b9|x",
        "abcdef\r\nghijkl\r\nmnopqr\x1b[2;3r|\x1b6|\n\x1b6|x",
        "abcdef\r\nghijkl|\x1b[2 @|x\x1b[3 A|y",
        "abcdef\r\nghijkl\x1b[3G|\x1b[2'}|x\x1b[99'~|y",
    ];
    play(&cases, overlay(), ends_as_bare);
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn a_tab_at_a_pending_wrap_is_as_bare() {
    let cases = [
        "\x1b[?41habcdefghijkl\t|m|n",
        "\x1b[?41habcdefghijkl|\t|m",
        "\x1b[?41habcdefghijkl|\x1b[3I|m",
        "\x1b[?41h1\n\n\n\n\n\rabcdefghijkl|\t|m",
        "\x1b[?41h\x1b[1;3r\x1b[6Habcdefghijkl|\t|m",
        "\x1b[?41h\x1b[?41s\x1b[?41l\x1b[?41rabcdefghijkl\t|m",
        "\x1b[?41h\x1b[?7labcdefghijkl|\t|m",
        "abcdefghijkl|\t|m",
    ];
    play(&cases, overlay(), ends_as_bare);
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn a_status_line_that_is_not_left_in_the_usual_way_does_not_keep_the_line() {
    let cases = [
        "\x1b[1$}|\x1b[!p",
        "\x1b[1$}",
        "\x1b[2$~\x1b[1$}|\x1b[!p",
        "\x1b[2$~\x1b[1$}|\x1b[0$~",
        "\x1b[2;3r\x1b[?6h\x1b[2$~\x1b[1$}|\x1b[!pa",
        "\x1b[2$~\x1b[1$}|\x1bca",
    ];
    // What a protocol leaves is foreign, so an overlay would move it into history, and under a top
    // line it costs a blank row.
    play(&cases, None, |rig| {
        rig.feed("\x1b[99;99H\x1b[6n\x1b[18t\x1b[?6ha\x1b[?6l");
        super::rig::same("the replies", rig.bare.replies(), rig.replies.clone())?;
        ends_no_worse_than(Verdict::Blank, rig)
    });
}
