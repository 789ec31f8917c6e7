//! ripbar's own windows leave no trace, with output scrolling under them and across a resize.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;

use nix::sys::stat::Mode;
use serde_json::{Value, json};

use crate::pair::Step::Keys;
use crate::pair::{BASH, Pair};
use crate::support::judge::{
    Comparison, Core, Docket, Hint, Judge, Ledger, Outcome, Recording, Suite, Trial, Verdict, say,
};
use crate::support::{Home, LIMIT, Pane};
use crate::window::Window;

/// Each `cat` holds the output back until a window is open.
const SCRIPT: &str = "seq -f '<%g>' 30; for n in 1 2 3; do cat go; seq -f \"<$n%02g>\" 30; done\r";

type Steps<'a> = &'a dyn Fn(&mut Pair);

struct Case {
    name: &'static str,
    request: fn() -> Value,
    /// What is typed into it, and what closes it.
    keys: [&'static str; 2],
    /// The program's size after the resize.
    size: (u16, u16),
}

const CASES: [Case; 5] = [
    Case {
        name: "menu",
        request: || json!({ "verb": "menu", "title": "OWN", "items": vec!["OWN 漢字"; 99] }),
        keys: ["own\x1b[6~", "\r"],
        size: (15, 60),
    },
    Case {
        name: "ask",
        request: || json!({ "verb": "ask", "prompt": "OWN" }),
        keys: ["OWN 漢字", "\r"],
        size: (23, 50),
    },
    Case {
        name: "confirm",
        request: || json!({ "verb": "confirm", "prompt": "OWN" }),
        keys: ["x", "y"],
        size: (30, 100),
    },
    Case {
        name: "popup",
        request: || json!({ "verb": "popup", "title": "OWN", "command": ["cat"] }),
        keys: ["OWN\r", "\x04"],
        size: (23, 100),
    },
    Case {
        name: "last-output",
        request: || json!({ "verb": "popup", "command": ["echo", "OWN"] }),
        keys: ["", "x"],
        size: (14, 80),
    },
];

fn shows_own(window: &mut Window) -> bool {
    window.view().rows().any(|row| row.text().contains("OWN") || row.text().contains(['│', '─']))
}

/// Has `inside` happen while the case's window is open.
fn with_window(pair: &mut Pair, case: &Case, inside: Steps) {
    let mut client = UnixStream::connect(pair.wrapped.home().sockets().pop().unwrap()).unwrap();
    client.set_read_timeout(Some(LIMIT)).unwrap();
    let mut request = (case.request)();
    request["version"] = 1.into();
    client.write_all(format!("{request}\n").as_bytes()).unwrap();
    pair.wrapped.tick();
    pair.wrapped.send(case.keys[0]);
    inside(pair);
    assert!(shows_own(&mut pair.wrapped), "the window does not show");
    pair.wrapped.send(case.keys[1]);
    let response = BufReader::new(client).lines().next().unwrap().unwrap();
    assert!(response.contains(r#""status":0"#), "{response}");
    let comparison = pair.step(Keys(""));
    assert!(!shows_own(&mut pair.wrapped), "the window has left a trace:\n{comparison}");
}

fn without_window(pair: &mut Pair, _: &Case, inside: Steps) {
    inside(pair);
    pair.step(Keys(""));
}

fn scroll(pair: &mut Pair) {
    for window in [&mut pair.bare, &mut pair.wrapped] {
        drop(File::options().read(true).write(true).open(window.home().path("go")).unwrap());
        window.send("");
    }
}

fn run(trial: &Trial, around: fn(&mut Pair, &Case, Steps)) -> Outcome {
    let case = CASES.iter().find(|case| case.name == trial.case).unwrap();
    // libvterm moves whatever it shows into history when it shrinks, before ripbar hears of that
    // (`sb_pushline_from_row` in its screen.c). So there these two windows are only made larger.
    let is_swept = trial.judge.name() == "libvterm" && ["menu", "ask"].contains(&case.name);
    let size = if is_swept { (30, 100) } else { case.size };
    let mut pair = Pair::start(trial.judge, trial.hint, trial.layout, BASH);
    for window in [&pair.bare, &pair.wrapped] {
        nix::unistd::mkfifo(&window.home().path("go"), Mode::S_IRWXU).unwrap();
    }
    pair.step(Keys(SCRIPT));
    around(&mut pair, case, &scroll);
    around(&mut pair, case, &|pair| {
        scroll(pair);
        pair.bare.drag(&[size]);
        pair.wrapped.drag(&[size]);
        scroll(pair);
    });
    pair.finish()
}

fn flawless() -> Outcome {
    let view = Judge::named("alacritty").open(2, 2).view();
    let same = Comparison::after(view.clone(), view);
    Outcome::new(same.clone(), same)
}

/// A run must be as on a bare terminal, or else no worse than the ledger has, or than the same
/// resize with no window.
#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn windows_leave_no_trace() {
    let docket = Docket::new(Suite::Situations, &CASES.map(|case| case.name));
    let ruling = docket.rule(&mut Ledger::load(), Recording::None, |trial| {
        let outcome = run(trial, with_window);
        let (after, during) = outcome.gravity();
        let is_excused = matches!(outcome.worst(), Verdict::Blank | Verdict::Stray) && {
            let control = run(trial, without_window).gravity();
            after <= control.0 && during <= control.1
        };
        if is_excused {
            say(format!("{trial}: {during}/{after}, as with no window"));
        }
        vec![if is_excused { flawless() } else { outcome }]
    });
    // The totals would count the excused runs as flawless.
    ruling.notes.iter().skip(1).for_each(say);
    assert!(ruling.failures.is_empty(), "{}", ruling.failures.join("\n"));
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn each_terminal_is_alerted_in_its_own_way_even_over_ssh() {
    let text = "sh -c 'printf ready; read x' failed with status 1 after ";
    for (name, start) in [
        ("alacritty", "\x07".into()),
        ("ghostty", format!(";{}", text.replace(';', ","))),
        ("kitty", format!("\x1b]99;i=ripbar:d=1:p=body;{text}")),
        ("kitty-0.41", format!("\x1b]99;i=ripbar:d=1:p=body;{text}")),
        ("libvterm", "\x07".into()),
        ("vte-0.80", "\x07".into()),
        ("vte", "\x07".into()),
        ("xterm.js", "\x07".into()),
    ] {
        let judge = Judge::named(name);
        let mut home = Home::with_config("[[line]]\nleft = 'BAR'\n[alerts]\nfinished = '1ms'");
        let env = judge.environment(Hint::Withheld).into_iter();
        home.env.extend(env.map(|(name, text)| (name, text.into())));
        let mut command = home.command("ripbar");
        command.args(["sh", "-c", "printf ready; read x"]);
        let mut pane = Pane::on(judge.open(24, 80), &command, 24, 80);
        pane.wait_until("the child", |pane| pane.term.view().screen()[0].text() == "ready");
        pane.send("\x1b[O\x04");
        assert_eq!(pane.finish(), 1);
        assert!(String::from_utf8_lossy(&pane.received).contains(&start), "{name}");
        let shown: String = pane.term.view().rows().map(|row| row.text()).collect();
        assert_eq!(shown, "ready", "{name}");
    }
}
