//! Which release of a terminal this is, for the quirks that came or went with one.

/// The first two numbers of a release. Those that differ only in the third behave alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version {
    major: u32,
    minor: u32,
}

impl Version {
    pub const fn new(major: u32, minor: u32) -> Self {
        Self { major, minor }
    }

    /// Reads a number with two digits for each of its last two parts. VTE 0.80.1 gives 8001 in its
    /// answers and in `VTE_VERSION`, and Konsole 22.12.3 gives 221203 in `KONSOLE_VERSION`. One of
    /// three digits is xterm's, whose releases have a single number.
    pub fn unpack(number: u32) -> Self {
        if number < 1000 {
            return Self::new(number, 0);
        }
        Self::new(number / 10_000, number / 100 % 100)
    }

    /// Reads the first version in a text such as `kitty(0.41.1)`, `Konsole 22.12.3` or `VTE(8001)`.
    pub fn find(text: &str) -> Option<Self> {
        let is_part = |c: char| c.is_ascii_digit() || c == '.';
        let word = text.split(|c| !is_part(c)).find(|word| !word.is_empty())?;
        let mut numbers = word.split('.').map(str::parse);
        match (numbers.next()?.ok()?, numbers.next()) {
            (major, Some(minor)) => Some(Self::new(major, minor.ok()?)),
            (packed, None) => (packed >= 100).then(|| Self::unpack(packed)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Release {
    /// No newer than the newest release whose behaviour was checked.
    Known(Version),
    /// Newer than any that was checked, so any behaviour may have changed again.
    Newer,
    /// The terminal gives no version, so it may be any release.
    Unsaid,
}

impl Release {
    pub fn new(said: Option<Version>, newest: Version) -> Self {
        match said {
            Some(version) if version <= newest => Self::Known(version),
            Some(_) => Self::Newer,
            None => Self::Unsaid,
        }
    }

    /// Whether the release is known to be older than `version`.
    pub fn is_before(self, version: Version) -> bool {
        matches!(self, Self::Known(own) if own < version)
    }
}
