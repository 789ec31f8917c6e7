//! Arguments that have one form on the command line and another on the socket.

use std::fmt;
use std::str::FromStr;

use clap::Args;
use serde::{Deserialize, Serialize};

/// Two numbers: `3,10` on the command line, and `[3, 10]` on the socket.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pair(pub i32, pub i32);

impl FromStr for Pair {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let pair = text
            .split_once(',')
            .and_then(|(a, b)| Some(Self(a.trim().parse().ok()?, b.trim().parse().ok()?)));
        pair.ok_or("expected two numbers and a comma, such as 3,10")
    }
}

impl Pair {
    pub fn unsigned(self) -> Result<(u16, u16), String> {
        let side = |n: i32| (n >= 0).then(|| n.min(u16::MAX.into()) as u16);
        side(self.0).zip(side(self.1)).ok_or(format!(
            "{},{} is outside every window: rows and columns count from 0",
            self.0, self.1
        ))
    }
}

// Text that needs no quotes: any number of words on the command line, and one string on the socket.
// Only the first may look like a flag, so that flags can follow the last.
#[derive(Clone, Debug, PartialEq, Eq, Args, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Phrase {
    #[arg(allow_hyphen_values = true)]
    text: String,
    /// Further words of the text
    #[arg(allow_negative_numbers = true, value_name = "WORD")]
    more: Vec<String>,
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)?;
        self.more.iter().try_for_each(|word| write!(f, " {word}"))
    }
}

impl From<String> for Phrase {
    fn from(text: String) -> Self {
        Self { text, more: Vec::new() }
    }
}

impl From<Phrase> for String {
    fn from(phrase: Phrase) -> Self {
        phrase.to_string()
    }
}

/// Spells one of a list of names on the socket as the command line does.
pub mod named {
    use clap::ValueEnum;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    fn name<T: ValueEnum>(value: &T) -> Option<String> {
        Some(value.to_possible_value()?.get_name().into())
    }

    pub fn serialize<T: ValueEnum, S: Serializer>(
        value: &Option<T>,
        to: S,
    ) -> Result<S::Ok, S::Error> {
        value.as_ref().and_then(name).serialize(to)
    }

    pub fn deserialize<'de, T: ValueEnum, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Option<T>, D::Error> {
        let read = |word: String| {
            T::from_str(&word, true).map_err(|_| {
                let names: Vec<String> = T::value_variants().iter().filter_map(name).collect();
                D::Error::custom(format!("`{word}` is none of {}", names.join(", ")))
            })
        };
        Option::<String>::deserialize(from)?.map(read).transpose()
    }
}
