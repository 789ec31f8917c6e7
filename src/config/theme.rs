//! The built-in themes: a colour for each role.

use clap::ValueEnum;

use crate::curses::{Color, Rgb, Role};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Theme {
    #[default]
    Default,
    Terminal,
    CatppuccinMocha,
    CatppuccinLatte,
    Dracula,
    Gruvbox,
    Nord,
    SolarizedDark,
    SolarizedLight,
    TokyoNight,
}

/// The theme for each kind of terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Themes {
    pub dark: Theme,
    pub light: Theme,
}

impl From<Theme> for Themes {
    fn from(theme: Theme) -> Self {
        Self { dark: theme, light: theme }
    }
}

/// The shades from which a theme picks the colour of the role `host`.
#[derive(Clone, Copy)]
enum Hosts {
    Pale,
    Deep,
    Named,
}

struct Scheme {
    /// Text, muted, surface, raised, accent, ok, warn and alert.
    roles: [Color; 8],
    /// The dark and the light text for strong backgrounds.
    inks: [Color; 2],
    hosts: Hosts,
}

impl Scheme {
    fn hex(roles: [u32; 8], inks: [u32; 2], hosts: Hosts) -> Self {
        let color = |hex: u32| {
            let [_, red, green, blue] = hex.to_be_bytes();
            Color::Rgb(red, green, blue)
        };
        Self { roles: roles.map(color), inks: inks.map(color), hosts }
    }
}

impl Theme {
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }

    /// `host` is called only for the role that needs the host's name.
    pub fn color(self, role: Role, host: impl FnOnce() -> String) -> Color {
        let scheme = self.scheme();
        match role {
            Role::Host => scheme.hosts.color(&host()),
            _ => scheme.roles[role as usize],
        }
    }

    pub fn inks(self) -> [Color; 2] {
        self.scheme().inks
    }

    fn scheme(self) -> Scheme {
        use Hosts::{Deep, Pale};
        match self {
            Self::Default => Scheme {
                roles: [252, 249, 237, 240, 25, 114, 221, 160].map(Color::Indexed),
                inks: [16, 231].map(Color::Indexed),
                hosts: Deep,
            },
            // Black on white is the one pair of the sixteen that reads in nearly every palette.
            Self::Terminal => Scheme {
                roles: [0, 0, 7, 15, 4, 2, 3, 1].map(Color::Named),
                inks: [0, 15].map(Color::Named),
                hosts: Hosts::Named,
            },
            Self::CatppuccinMocha => Scheme::hex(
                [0xcdd6f4, 0xa6adc8, 0x313244, 0x45475a, 0x89b4fa, 0xa6e3a1, 0xf9e2af, 0xf38ba8],
                [0x11111b, 0xcdd6f4],
                Pale,
            ),
            Self::CatppuccinLatte => Scheme::hex(
                [0x4c4f69, 0x5c5f77, 0xdce0e8, 0xccd0da, 0x1e66f5, 0x40a02b, 0xdf8e1d, 0xd20f39],
                [0x11111b, 0xeff1f5],
                Deep,
            ),
            Self::Dracula => Scheme::hex(
                [0xf8f8f2, 0x6272a4, 0x343746, 0x44475a, 0xbd93f9, 0x50fa7b, 0xffb86c, 0xff5555],
                [0x21222c, 0xf8f8f2],
                Pale,
            ),
            Self::Gruvbox => Scheme::hex(
                [0xebdbb2, 0xa89984, 0x3c3836, 0x504945, 0x83a598, 0xb8bb26, 0xfabd2f, 0xfb4934],
                [0x1d2021, 0xfbf1c7],
                Pale,
            ),
            Self::Nord => Scheme::hex(
                [0xeceff4, 0x81a1c1, 0x3b4252, 0x4c566a, 0x88c0d0, 0xa3be8c, 0xebcb8b, 0xbf616a],
                [0x2e3440, 0xeceff4],
                Pale,
            ),
            Self::SolarizedDark => Scheme::hex(
                [0xeee8d5, 0x93a1a1, 0x073642, 0x586e75, 0x268bd2, 0x859900, 0xb58900, 0xdc322f],
                [0x002b36, 0xfdf6e3],
                Deep,
            ),
            Self::SolarizedLight => Scheme::hex(
                [0x073642, 0x586e75, 0xeee8d5, 0x93a1a1, 0x268bd2, 0x859900, 0xb58900, 0xdc322f],
                [0x002b36, 0xfdf6e3],
                Deep,
            ),
            Self::TokyoNight => Scheme::hex(
                [0xc0caf5, 0x737aa2, 0x292e42, 0x3b4261, 0x7aa2f7, 0x9ece6a, 0xe0af68, 0xf7768e],
                [0x1a1b26, 0xc0caf5],
                Pale,
            ),
        }
    }
}

impl Hosts {
    /// Picks a hue by the host's name, the same in every theme. It is never red or yellow, which
    /// mean trouble.
    fn color(self, host: &str) -> Color {
        const HUES: u16 = 13;
        // A host must keep its colour from one release to the next. The last digit moves it by
        // five hues, so that `web1` and `web2` are far apart.
        let index = host.bytes().fold(0, |index, byte| (index * 7 + u16::from(byte) * 5) % HUES);
        let hue = 80 + 20 * index;
        match (self, hue) {
            (Self::Pale, _) => Rgb::of_hue(hue, 0x8c, 0xdc).into(),
            (Self::Deep, _) => Rgb::of_hue(hue, 0x30, if hue < 200 { 0x74 } else { 0x98 }).into(),
            (Self::Named, ..150) => Color::Named(2),
            (Self::Named, ..210) => Color::Named(6),
            (Self::Named, ..270) => Color::Named(4),
            (Self::Named, _) => Color::Named(5),
        }
    }
}
