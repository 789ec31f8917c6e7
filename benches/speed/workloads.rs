//! Seeded output for a child of 160 columns.

use std::fmt::Write;

const WORDS: [&str; 16] = [
    "request",
    "GET",
    "/api/v2/items",
    "completed",
    "in",
    "ms",
    "worker",
    "cache",
    "miss",
    "user=4711",
    "compiling",
    "warning:",
    "unused",
    "200",
    "retrying",
    "connection",
];
const WIDE_WORDS: [&str; 12] = [
    "接続",
    "を確立しました",
    "数据库",
    "请求完成",
    "서버",
    "응답",
    "エラー",
    "🚀",
    "✅",
    "🔋",
    "naïve",
    "ok",
];

#[derive(Clone, Copy, Debug)]
pub enum Workload {
    Plain,
    Colour,
    Unicode,
    Cursor,
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.below(words.len())]
    }
}

impl Workload {
    pub const ALL: [Self; 4] = [Self::Plain, Self::Colour, Self::Unicode, Self::Cursor];

    pub fn name(self) -> &'static str {
        ["plain", "colour", "unicode", "cursor"][self as usize]
    }

    /// Whole lines, of a little over `bytes` in all.
    pub fn generate(self, bytes: usize) -> String {
        let (mut text, mut random) = (String::new(), Random(1));
        while text.len() < bytes {
            for _ in 0..6 + random.below(10) {
                let word = random.pick(&WORDS);
                match self {
                    Self::Plain => write!(text, "{word} "),
                    Self::Colour => write!(text, "\x1b[38;5;{}m{word}\x1b[0m ", random.below(256)),
                    Self::Unicode => write!(text, "{} ", random.pick(&WIDE_WORDS)),
                    Self::Cursor => {
                        let (row, col, colour) =
                            (1 + random.below(46), 1 + random.below(140), 31 + random.below(7));
                        write!(
                            text,
                            "\x1b[{row};{col}H\x1b[{colour}m{word}{}",
                            if random.below(8) == 0 { "\x1b[K" } else { "" }
                        )
                    }
                }
                .unwrap();
            }
            if !matches!(self, Self::Cursor) {
                text.push('\n');
            }
        }
        text
    }
}
