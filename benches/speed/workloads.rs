//! Output for a child of 47 rows and 160 columns: seeded, or recorded from a real program.

mod frames;
mod links;
mod regions;
mod scripts;

use std::fmt::{Result, Write};

const WORDS: &str = "request GET /api/v2/items completed in ms worker cache miss user=4711 \
                     compiling warning: unused 200 retrying connection";
const WIDE_WORDS: &str = "接続 を確立しました 数据库 请求完成 서버 응답 エラー 🚀 ✅ 🔋 naïve ok";
const VIM: &[u8] = include_bytes!("recordings/vim.raw");
const BASE64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

#[derive(Clone, Copy)]
enum Source {
    /// It writes one more line, frame or image.
    Seeded(fn(&mut Text) -> Result),
    Recorded(&'static [u8]),
    /// A recording, with each of its redraws in a synchronized update.
    Framed(&'static [u8]),
}

#[derive(Clone, Copy)]
pub struct Workload {
    /// What chooses it on the command line.
    pub name: &'static str,
    pub title: &'static str,
    source: Source,
}

const fn seeded(
    name: &'static str,
    title: &'static str,
    more: fn(&mut Text) -> Result,
) -> Workload {
    Workload { name, title, source: Source::Seeded(more) }
}

const fn recorded(name: &'static str, bytes: &'static [u8]) -> Workload {
    Workload { name, title: name, source: Source::Recorded(bytes) }
}

impl Workload {
    pub const ALL: [Self; 27] = [
        seeded("plain", "Log lines", |text| text.line(Text::word)),
        seeded("colour", "A colour for each word", |text| text.line(Text::coloured_word)),
        seeded("unicode", "CJK and emoji", |text| text.line(Text::wide_word)),
        seeded("short", "Very short lines", Text::short_line),
        seeded("long", "Lines that wrap", Text::long_line),
        seeded("symbols", "Long lines of symbols", Text::symbols),
        seeded("scripts", "Long lines of letters with marks", Text::paragraph),
        seeded("emoji", "Long lines of joined emoji", Text::emoji),
        seeded("links", "A link on every line", Text::linked_line),
        seeded("listing", "Lines of short links with ids", Text::linked_words),
        seeded("urls", "Long links that wrap", Text::long_links),
        seeded("progress", "Progress bars", Text::progress),
        seeded("region", "Scrolling in a region", Text::region),
        seeded("footer", "Scrolling above a footer", Text::lines_above_footer),
        seeded("pane", "Coloured lines in a region", Text::lines_in_pane),
        seeded("cursor", "Cursor-addressed words", Text::placed_word),
        seeded("frames", "Small synchronized updates", Text::small_frame),
        seeded("inline", "Frames below scrolling lines", Text::inline_frame),
        seeded("dashboard", "Large frames of symbols", Text::dashboard),
        seeded("blocks", "True-colour half blocks", Text::half_blocks),
        seeded("sixel", "Sixel images", Text::sixel),
        seeded("kitty", "kitty images", Text::kitty_image),
        seeded("mixed", "Lines after a kitty image", Text::lines_after_image),
        recorded("vim", VIM),
        Self { name: "framed", title: "vim in synchronized updates", source: Source::Framed(VIM) },
        recorded("less", include_bytes!("recordings/less.raw")),
        recorded("htop", include_bytes!("recordings/htop.raw")),
    ];

    pub fn named(name: &str) -> Self {
        Self::ALL.into_iter().find(|workload| workload.name == name).unwrap()
    }

    /// Whole lines or frames, of a little over `bytes` in all.
    pub fn generate(self, bytes: usize) -> Vec<u8> {
        let repeated = |recording: &[u8]| recording.repeat(bytes.div_ceil(recording.len()));
        match self.source {
            Source::Recorded(recording) => repeated(recording),
            Source::Framed(recording) => repeated(&frames::around_redraws(recording)),
            Source::Seeded(more) => {
                let [words, wide_words] = [WORDS, WIDE_WORDS].map(|all| all.split(' ').collect());
                let mut text = Text { out: String::new(), seed: 1, words, wide_words };
                while text.out.len() < bytes {
                    more(&mut text).unwrap();
                }
                text.out.into()
            }
        }
    }
}

struct Text {
    out: String,
    seed: u64,
    words: Vec<&'static str>,
    wide_words: Vec<&'static str>,
}

impl Text {
    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005);
        self.seed = self.seed.wrapping_add(1_442_695_040_888_963_407);
        (self.seed >> 33) as usize % bound
    }

    fn pick(&mut self) -> &'static str {
        let index = self.below(self.words.len());
        self.words[index]
    }

    fn one_of<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    fn line(&mut self, word: fn(&mut Self) -> Result) -> Result {
        (0..6 + self.below(10)).try_for_each(|_| word(self))?;
        writeln!(self.out)
    }

    fn word(&mut self) -> Result {
        let word = self.pick();
        write!(self.out, "{word} ")
    }

    fn coloured_word(&mut self) -> Result {
        let (word, colour) = (self.pick(), self.below(256));
        write!(self.out, "\x1b[38;5;{colour}m{word}\x1b[0m ")
    }

    fn wide_word(&mut self) -> Result {
        let index = self.below(self.wide_words.len());
        write!(self.out, "{} ", self.wide_words[index])
    }

    fn short_line(&mut self) -> Result {
        let number = self.below(1000);
        writeln!(self.out, "{number}")
    }

    fn long_line(&mut self) -> Result {
        (0..self.below(400)).try_for_each(|_| self.word())?;
        writeln!(self.out)
    }

    /// Four bars that are drawn over and over, as by a package manager.
    fn progress(&mut self) -> Result {
        for done in 0..=40 {
            self.out += if done > 0 { "\x1b[4A" } else { "" };
            for _ in 0..4 {
                let (word, rate) = (self.pick(), self.below(999));
                let bar = format!("\x1b[32m{}\x1b[90m{}", "█".repeat(done), "-".repeat(40 - done));
                writeln!(self.out, "\r\x1b[2K{word:14} {bar}\x1b[0m {done}/40 {rate} kB/s")?;
            }
        }
        Ok(())
    }

    fn placed_word(&mut self) -> Result {
        let (row, col, colour) = (1 + self.below(46), 1 + self.below(140), 31 + self.below(7));
        let (word, erase) = (self.pick(), if self.below(8) == 0 { "\x1b[K" } else { "" });
        write!(self.out, "\x1b[{row};{col}H\x1b[{colour}m{word}{erase}")
    }

    /// A whole screen in which no two cells have the same colours.
    fn half_blocks(&mut self) -> Result {
        self.out += "\x1b[H";
        for _ in 0..46 {
            for _ in 0..160 {
                for ground in [38, 48] {
                    let [r, g, b] = [(); 3].map(|()| self.below(256));
                    write!(self.out, "\x1b[{ground};2;{r};{g};{b}m")?;
                }
                self.out.push('▀');
            }
            self.out += "\x1b[0m\n";
        }
        Ok(())
    }

    fn sixel(&mut self) -> Result {
        self.out += "\x1bP0;1q\"1;1;600;300#0;2;90;50;10";
        for _ in 0..50 {
            self.out += "#0";
            for _ in 0..600 {
                let pixels = self.below(64) as u8;
                self.out.push((b'?' + pixels).into());
            }
            self.out.push('-');
        }
        writeln!(self.out, "\x1b\\")
    }

    /// 128 by 128 pixels, in parts of 4,096 bytes.
    fn kitty_image(&mut self) -> Result {
        for part in 0..16 {
            let keys = if part == 0 { "a=T,q=2,f=24,s=128,v=128," } else { "" };
            let data: String = (0..4096).map(|_| char::from(BASE64[self.below(64)])).collect();
            write!(self.out, "\x1b_G{keys}m={};{data}\x1b\\", u8::from(part < 15))?;
        }
        writeln!(self.out)
    }

    fn lines_after_image(&mut self) -> Result {
        if self.out.is_empty() {
            self.kitty_image()?;
        }
        self.line(Self::word)
    }
}
