//! `ripbar config`.

use std::io::IsTerminal;
use std::os::fd::AsFd;

use super::args::{BarFlags, ConfigAction, ConfigCommand};
use super::messages::{BAD_USAGE, FAILURE, complain, fail, print, print_error};
use crate::config::{Choice, Config, Origin, Purpose, json_schema, user_path};
use crate::curses::{Point, Size, Style, Window};
use crate::os::describe;
use crate::os::terminal::{USUAL_SIZE, WindowSize};
use crate::scene::{Scene, View};
use crate::status::Status;
use crate::terminals::{Abilities, presumed_appearance};

/// Room for every line that can be ripped off.
const PREVIEW_ROWS: u16 = 24;

pub fn run(command: ConfigCommand, mut flags: BarFlags) -> u8 {
    let ConfigCommand { preset, theme, login, action } = command;
    flags.purpose = if login { Purpose::Login } else { Purpose::Own };
    if preset.is_some() {
        (flags.config, flags.preset) = (None, preset);
    }
    flags.theme = theme.or(flags.theme);
    if let ConfigAction::Check { file: Some(file) }
    | ConfigAction::Show { file: Some(file) }
    | ConfigAction::Preview { file: Some(file), .. } = &action
    {
        flags.config = Some(file.clone());
    }
    let choice = flags.choice();
    let load = |status| {
        let loaded =
            choice.load().inspect_err(|problems| print_error(problems)).map_err(|_| status)?;
        print_error(&loaded.warnings);
        Ok(loaded.config)
    };
    let outcome = match action {
        ConfigAction::Check { .. } => {
            load(FAILURE).map(|_| print(format_args!("{}: ok\n", choice.description())))
        }
        ConfigAction::Show { .. } => Ok(show(&choice)),
        ConfigAction::Preview { width, .. } => {
            load(BAD_USAGE).map(|config| preview(config, &flags, width))
        }
        ConfigAction::Init { file } => Ok(super::init::run(&flags, file.or(choice.named_file()))),
        ConfigAction::Schema => Ok(print(format_args!("{:#}\n", json_schema()))),
        ConfigAction::Path => Ok(path(&choice)),
    };
    outcome.unwrap_or_else(|status| status)
}

fn show(choice: &Choice) -> u8 {
    match choice.show() {
        Ok((text, warnings)) => {
            print_error(warnings);
            print(text)
        }
        Err(problems) => {
            print_error(problems);
            FAILURE
        }
    }
}

/// With no config.toml it prints where one would go, so that `$EDITOR $(ripbar config path)` works.
fn path(choice: &Choice) -> u8 {
    if let Origin::File(path) = choice.origin() {
        return print(format_args!("{}\n", path.display()));
    }
    complain(format!("there is no config.toml: the config is {}", choice.description()));
    user_path().map_or(FAILURE, |path| print(format_args!("{}\n", path.display())))
}

fn preview(config: Config, flags: &BarFlags, width: Option<u16>) -> u8 {
    let stdout = std::io::stdout();
    let cols = width.unwrap_or(WindowSize::of(stdout.as_fd(), USUAL_SIZE).cells.cols);
    let mut scene = Scene::new(config, flags.vars());
    scene.set_appearance(presumed_appearance(|name| std::env::var(name).ok()));
    let commands = &scene.config().commands;
    let status = match Status::read_once(scene.used_values(), commands, scene.vars(), cols) {
        Ok(status) => status,
        Err(error) => {
            return fail(FAILURE, format!("cannot compute the values: {}", describe(&error)));
        }
    };
    let values = |name: &_, vars: &_| status.value(name, vars);
    scene.evaluate(&values);
    let view = View {
        values: &values,
        full_screen: false,
        abilities: Abilities::detect(|name| std::env::var(name).ok()),
    };
    let frame = scene.frame(Size::new(PREVIEW_ROWS, cols), &view, None);
    let rows =
        (0..frame.layout().top()).chain(PREVIEW_ROWS - frame.layout().bottom()..PREVIEW_ROWS);
    let show = |row| {
        if stdout.is_terminal() {
            styled_row(frame.window(), row)
        } else {
            frame.window().row_text(row)
        }
    };
    print(rows.map(|row| show(row) + "\n").collect::<String>())
}

fn styled_row(window: &Window, row: u16) -> String {
    let (mut out, mut style) = (Vec::new(), Style::default());
    for cell in (0..window.size().cols).filter_map(|col| window.cell(Point::new(row, col))) {
        if cell.style != std::mem::replace(&mut style, cell.style) {
            style.write_sgr(&mut out);
        }
        out.extend_from_slice(cell.text.as_bytes());
    }
    Style::default().write_sgr(&mut out);
    String::from_utf8_lossy(&out).into()
}
