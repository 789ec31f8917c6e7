//! The same keys and resizes go to a bare window and to a wrapped one, and the two are compared.

use crate::support::Home;
use crate::support::judge::{Comparison, Hint, Judge, Layout, Outcome};
use crate::window::{Program, Window};

pub const BASH: Program = Program { earlier: "", command: "bash --norc" };
pub const ZSH: Program = Program { earlier: "", command: "zsh -d" };

/// Sizes are the program's, in rows and columns.
#[derive(Clone, Copy, Debug)]
pub enum Step<'a> {
    Keys(&'a str),
    Resize(u16, u16),
    /// Sizes that follow each other as fast as the program takes them.
    Drag(&'a [(u16, u16)]),
    /// Sizes that follow each other so fast that only the last is announced.
    Flick(&'a [(u16, u16)]),
}

impl Step<'_> {
    pub fn take(self, window: &mut Window) {
        match self {
            Self::Keys(keys) => window.send(keys),
            Self::Resize(rows, cols) => window.drag(&[(rows, cols)]),
            Self::Drag(sizes) => window.drag(sizes),
            Self::Flick(sizes) => window.flick(sizes),
        }
    }
}

pub struct Pair {
    pub bare: Window,
    pub wrapped: Window,
    worst: Comparison,
}

/// A home with what the shells, vim and less need.
pub fn home() -> Home {
    let home = Home::new();
    home.write(".zshrc", "PS1='%% '\n");
    // vim would otherwise have a timer running for four seconds after each key.
    home.write("vimrc", "set nocompatible noswapfile viminfo= updatetime=1\n");
    home.write("text", (501..=700).map(|n| format!("<{n}> of the text\n")).collect::<String>());
    home
}

fn compare(moment: String, bare: &mut Window, wrapped: &mut Window) -> Comparison {
    Comparison::during(moment, bare.view(), wrapped.view(), &wrapped.decor())
}

impl Pair {
    pub fn start(judge: &Judge, hint: Hint, layout: Layout, program: Program) -> Self {
        let [mut bare, mut wrapped] =
            [None, Some(layout)].map(|layout| Window::open(home(), (judge, hint), layout, program));
        let prompt = bare.view();
        assert!(prompt.cursor().1 == 2, "`{}` shows no prompt: {prompt:?}", program.command);
        let worst = compare("the start".into(), &mut bare, &mut wrapped);
        Self { bare, wrapped, worst }
    }

    /// Takes a step and has the lines painted. It gives the comparison that follows.
    pub fn step(&mut self, step: Step) -> Comparison {
        step.take(&mut self.bare);
        step.take(&mut self.wrapped);
        self.wrapped.tick();
        let comparison = compare(format!("{step:?}"), &mut self.bare, &mut self.wrapped);
        self.worst = self.worst.clone().or_worse(comparison.clone());
        comparison
    }

    /// Ends the shell, which must be at its prompt.
    pub fn finish(mut self) -> Outcome {
        let [bare, wrapped] = [&mut self.bare, &mut self.wrapped].map(|window| {
            window.close("exit\r");
            window.view()
        });
        Outcome::new(self.worst, Comparison::after(bare, wrapped))
    }
}
