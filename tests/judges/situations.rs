//! What people do in a terminal every day.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, OnceLock};

use crate::pair::Step::{self, Drag, Flick, Keys, Resize};
use crate::pair::{BASH, ZSH, home};
use crate::support::Home;
use crate::support::judge::{Comparison, Docket, Outcome, Suite, Trial, View};
use crate::window::{Program, Window};

const FEW: Step = Keys("seq -f '<%g>' 5\r");
const MANY: Step = Keys("seq -f '<%g>' 50\r");
/// One line of 150 columns.
const LONG: Step = Keys("seq -s '' -f '<%g>' 101 130\r");
/// Scrolls everything so far into history, so that what a step left behind shows there.
const MORE: Step = Keys("seq -f '<%g>' 201 240\r");
/// A command line of 100 columns that is not yet entered.
const LONG_COMMAND: Step = Keys(
    ": typed typed typed typed typed typed typed typed typed typed typed typed typed typed typed typed",
);
const TWO_LINE_PROMPT: Step = Keys("PS1=$'first line of the prompt\\n%% '\r");

#[rustfmt::skip]
pub const INWARD: &[(u16, u16)] = &[
    (23, 77), (22, 74), (22, 71), (21, 68), (21, 65), (20, 62),
    (20, 59), (19, 56), (19, 53), (18, 50), (18, 47), (17, 44),
];
#[rustfmt::skip]
pub const OUT_AND_BACK: &[(u16, u16)] = &[
    (24, 84), (26, 88), (27, 92), (29, 96), (30, 100), (28, 94),
    (26, 88), (24, 82), (22, 76), (20, 70), (21, 74), (22, 78),
];

const AFTER_OUTPUT: Program = Program { earlier: "seq -f '<%g>' 301 340", ..BASH };

/// Each has a name, a shell, and steps that end at its prompt.
const SITUATIONS: &[(&str, Program, &[Step])] = &[
    ("few-lines", BASH, &[FEW]),
    ("scroll", BASH, &[MANY, MORE]),
    ("earlier-output", AFTER_OUTPUT, &[FEW, MORE]),
    ("earlier-output-pauses", AFTER_OUTPUT, &[Keys("\r"), Keys("\r"), FEW, FEW, MORE]),
    ("clear", BASH, &[MANY, Keys("clear\r"), MORE]),
    ("clear-history", BASH, &[MANY, Keys("clear -x\r"), Keys("printf '\\e[3J'\r"), FEW]),
    ("ctrl-l", BASH, &[MANY, Keys("\x0c"), MORE]),
    ("long-line", BASH, &[MANY, LONG, MORE]),
    ("long-line-widen", BASH, &[MANY, LONG, Resize(23, 160), MORE]),
    ("long-line-narrow", BASH, &[MANY, LONG, Resize(23, 50), MORE]),
    ("long-command-narrow", BASH, &[MANY, LONG_COMMAND, Resize(23, 60), Keys("\r"), MORE]),
    ("widen", BASH, &[MANY, Resize(23, 100), MORE]),
    ("narrow", BASH, &[MANY, Resize(23, 70), MORE]),
    ("heighten", BASH, &[MANY, Resize(35, 80), MORE]),
    ("shorten", BASH, &[MANY, Resize(11, 80), MORE]),
    ("shrink-few-lines", BASH, &[FEW, Resize(15, 50), MORE]),
    ("maximize-restore", ZSH, &[MANY, Resize(45, 150), Resize(23, 80), MORE]),
    ("drag", BASH, &[MANY, Drag(INWARD), MORE]),
    ("drag-two-line-prompt", ZSH, &[TWO_LINE_PROMPT, MANY, Drag(OUT_AND_BACK), MORE]),
    ("flick", BASH, &[MANY, Flick(OUT_AND_BACK), MORE]),
    ("vim", BASH, &[MANY, Keys("vim -u vimrc text\r"), Keys("\x06\x05\x19"), Keys(":q\r")]),
    ("vim-resize", BASH, &[MANY, Keys("vim -u vimrc text\r"), Resize(15, 60), Keys(":q\r"), MORE]),
    // `read` puts a pause between the end of less and the prompt.
    (
        "less-resize",
        ZSH,
        &[MANY, Keys("less text; read -s\r"), Resize(35, 100), Keys("q"), Keys("\r"), MORE],
    ),
];

/// What a bare terminal shows at the start, after each step, and after the shell has ended.
fn bare_views(trial: &Trial, shell: Program, steps: &[Step]) -> Vec<View> {
    let mut window = Window::open(home(), (trial.judge, trial.hint), None, shell);
    let mut views = vec![window.view()];
    assert!(views[0].cursor().1 == 2, "`{}` shows no prompt: {views:?}", shell.command);
    for step in steps {
        step.take(&mut window);
        views.push(window.view());
    }
    window.close("exit\r");
    views.push(window.view());
    views
}

fn run_wrapped(trial: &Trial, shell: Program, steps: &[Step], bare: &[View]) -> Outcome {
    let mut window = Window::open(home(), (trial.judge, trial.hint), Some(trial.layout), shell);
    let mut bare = bare.iter().cloned();
    let mut compare = |moment, window: &mut Window| {
        Comparison::during(moment, bare.next().unwrap(), window.view(), &window.decor())
    };
    let mut worst = compare("the start".into(), &mut window);
    for step in steps {
        step.take(&mut window);
        window.tick();
        worst = worst.or_worse(compare(format!("{step:?}"), &mut window));
    }
    window.close("exit\r");
    Outcome::new(worst, Comparison::after(bare.next().unwrap(), window.view()))
}

#[test]
#[ignore = "needs what .ci/install-terminals installs"]
fn situations_are_no_worse_than_is_known() {
    // A shell would only complain of a missing program, and do so alike on both sides.
    for program in ["clear", "less", "vim", "zsh"] {
        let is_there = Home::new().run(&format!("command -v {program}")).status == 0;
        assert!(is_there, "{program} is missing: run .ci/install-terminals");
    }
    let names: Vec<&str> = SITUATIONS.iter().map(|&(name, ..)| name).collect();
    // The layouts share one bare run. A trial that is run again gets a new one.
    let shared = Mutex::new(HashMap::<_, Arc<OnceLock<Vec<View>>>>::new());
    let tried = Mutex::new(HashSet::new());
    Docket::new(Suite::Situations, &names).hold(|trial| {
        let &(_, shell, steps) = SITUATIONS.iter().find(|(name, ..)| *name == trial.case).unwrap();
        let bare = if tried.lock().unwrap().insert(trial.to_string()) {
            let key = format!("{},{},{}", trial.case, trial.hint, trial.judge.name());
            shared.lock().unwrap().entry(key).or_default().clone()
        } else {
            Arc::default()
        };
        let bare = bare.get_or_init(|| bare_views(trial, shell, steps));
        vec![run_wrapped(trial, shell, steps, bare)]
    });
}
