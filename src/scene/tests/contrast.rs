//! Whatever the presets draw can be read, in every theme and on every kind of terminal.

use std::collections::HashSet;

use clap::ValueEnum;

use super::*;
use crate::config::{Preset, Theme};
use crate::curses::{Attributes, Color};

const TERMINALS: [&str; 3] = ["COLORTERM=truecolor", "TERM=xterm-256color", "TERM=xterm"];

const ALWAYS: &str = "user=me;host=db1;cwd=~;git_branch=main;git_state=merge;git_changes=1;\
    git_ahead=1;git_behind=1;venv=env;root=root;ssh_client=::1;program=make;running=3s;duration=9s;\
    exit_status=1;load=1;net=1K;uptime=1d;os=Debian;raid=degraded;reboot_required=reboot;swap=60%;\
    kube_namespace=web;aws_profile=dev;ssh_target=db2;time=12:00;time:%H:%M %Z=12:00;\
    cpu:graph 8=x;progress:meter=x";

/// Between them, these make every condition of the presets hold.
const STATES: [&str; 4] = [
    "cpu=1%;memory=1%;disk=1%;progress=5%;kube_context=dev;var.role=test;command=make;typed=make",
    "cpu=85%;memory=85%;disk=85%;progress=failed;kube_context=dev",
    "cpu=99%;memory=99%;disk=99%;kube_context=prod;var.role=prod",
    "kube_context=prod;command=make;typed=make",
];

/// WCAG's contrast ratio, written again to check the painter's. Bold brightens as in xterm.
fn contrast(style: Style) -> f64 {
    let luminance = |color: Color| {
        let light = color.rgb().expect("a colour of the terminal's own").0.map(|level| {
            let level = f64::from(level) / 255.0;
            if level <= 0.04045 { level / 12.92 } else { ((level + 0.055) / 1.055).powf(2.4) }
        });
        0.2126 * light[0] + 0.7152 * light[1] + 0.0722 * light[2] + 0.05
    };
    let fg = match style.fg {
        Color::Named(n @ 0..8) if style.attributes.contains(Attributes::BOLD) => {
            Color::Named(n + 8)
        }
        other => other,
    };
    let (text, background) = (luminance(fg), luminance(style.bg));
    text.max(background) / text.min(background)
}

fn preset(preset: Preset, theme: Theme, terminal: &str) -> Sample {
    let config = crate::testing::read_config(preset.text()).unwrap();
    Sample::of(Config { themes: Some(theme.into()), ..config }).on(terminal)
}

fn each_theme_and_terminal(check: impl Fn(Theme, &str)) {
    for &theme in Theme::value_variants() {
        TERMINALS.iter().for_each(|terminal| check(theme, terminal));
    }
}

#[track_caller]
fn assert_readable(styles: impl IntoIterator<Item = Style>, what: &str) {
    for style in styles.into_iter().collect::<HashSet<_>>() {
        assert!(contrast(style) >= 4.5, "{what}: {} for {style:?}", contrast(style));
    }
}

fn styles(sample: &mut Sample, cols: u16) -> impl Iterator<Item = Style> + use<> {
    sample.cells(cols).into_iter().map(|cell| cell.style)
}

#[test]
fn the_states_show_every_segment_and_restyle_of_the_presets() {
    for &name in Preset::value_variants() {
        let mut sample = preset(name, Theme::Default, TERMINALS[0]);
        let lines = sample.scene.config.lines.clone();
        let mut in_some_state = |check: &dyn Fn(&Painter) -> bool| {
            STATES.iter().any(|state| {
                sample.with(&format!("{state};{ALWAYS}")).view(|scene, view| {
                    check(&scene.painter(&|name| (view.values)(name, &scene.vars), view.abilities))
                })
            })
        };
        let segments = lines.iter().flat_map(|line| line.parts.iter().flatten());
        for segment in segments.clone() {
            let shows = |painter: &Painter| {
                let text = Text::expand(&segment.template, &Face::default(), painter);
                painter.shows(&segment.rules) && !text.is_vacant()
            };
            assert!(in_some_state(&shows), "{segment:?}");
        }
        let rules = segments.map(|it| &it.rules).chain(lines.iter().map(|line| &line.rules));
        for (when, _) in rules.flat_map(|rules| &rules.restyle) {
            let holds = |painter: &Painter| when.holds(&|name| painter.value(name).plain());
            assert!(in_some_state(&holds), "{when:?}");
        }
    }
}

#[test]
fn every_pair_that_the_presets_use_has_a_contrast_of_4_5() {
    each_theme_and_terminal(|theme, terminal| {
        for &name in Preset::value_variants() {
            let mut sample = preset(name, theme, terminal);
            for state in STATES {
                let what = format!("{name:?} in {theme:?} with {terminal} and {state}");
                assert_readable(styles(sample.with(&format!("{state};{ALWAYS}")), 200), &what);
            }
        }
    });
}

#[test]
fn so_do_notices_and_the_frames_of_popups() {
    each_theme_and_terminal(|theme, terminal| {
        let mut sample = preset(Preset::Minimal, theme, terminal);
        for &level in Level::value_variants() {
            sample.scene.notify(&format!("{level:?}"), level, None, Instant::now());
        }
        let frame =
            sample.view(|scene, view| scene.with_chrome(view, |chrome| chrome.border(Level::Info)));
        assert_readable(styles(&mut sample, 20).chain([frame]), &format!("{theme:?}, {terminal}"));
    });
}

#[test]
fn so_does_the_colour_of_any_host() {
    each_theme_and_terminal(|theme, terminal| {
        let left = "#[bg=host]a#[bold]b#[fg=muted]c#[default]#[fg=host]d";
        let line = format!("[[line]]\nstyle = 'fg=text,bg=surface'\nleft = '{left}'");
        let mut sample = Sample::new(&format!("theme = '{}'\n{line}", theme.name())).on(terminal);
        let hosts = (0..100).flat_map(|n| styles(sample.with(&format!("host=web{n}")), 4));
        let styles: HashSet<Style> = hosts.collect();
        if terminal == TERMINALS[0] && theme != Theme::Terminal {
            let backgrounds: HashSet<Color> = styles.iter().map(|style| style.bg).collect();
            assert_eq!(backgrounds.len(), 13 + 1, "every hue, and the surface");
        }
        assert_readable(styles, &format!("{theme:?}, {terminal}"));
    });
}

#[test]
fn sixteen_colours_still_make_a_bar_on_black() {
    let others = Theme::value_variants().iter().map(|&theme| (theme, "TERM=linux"));
    for (theme, terminal) in others.chain(TERMINALS.map(|terminal| (Theme::Terminal, terminal))) {
        for &name in Preset::value_variants() {
            for style in styles(preset(name, theme, terminal).with(ALWAYS), 80) {
                let is_bar = matches!(style.bg, Color::Named(1..=7 | 9..));
                assert!(is_bar && matches!(style.fg, Color::Named(_)), "{name:?}: {style:?}");
            }
        }
    }
}
