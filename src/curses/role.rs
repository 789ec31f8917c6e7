//! What a colour is for. A theme says which colour that is.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    Text,
    Muted,
    Surface,
    Raised,
    Accent,
    Ok,
    Warn,
    Alert,
    /// A stable colour made from the host's name.
    Host,
}

impl Role {
    pub const ALL: [(&str, Self); 9] = [
        ("text", Self::Text),
        ("muted", Self::Muted),
        ("surface", Self::Surface),
        ("raised", Self::Raised),
        ("accent", Self::Accent),
        ("ok", Self::Ok),
        ("warn", Self::Warn),
        ("alert", Self::Alert),
        ("host", Self::Host),
    ];

    /// Whether the role is anything but one of the bar's two quiet backgrounds.
    pub fn is_strong(self) -> bool {
        !matches!(self, Self::Surface | Self::Raised)
    }

    pub fn is_trouble(self) -> bool {
        matches!(self, Self::Warn | Self::Alert)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(known, _)| *known == name).map(|(_, role)| *role)
    }
}
