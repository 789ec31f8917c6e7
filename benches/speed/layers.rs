//! What the layers of a config add to a start.

use std::fs;
use std::path::Path;
use std::time::Instant;

use crate::contender::Contender;
use crate::roles;
use crate::table::{interleaved, row};
use crate::terminal::{SIZE, Terminal};

const LAYERS: [usize; 2] = [1, 10];
const STARTS: usize = 301;

/// Writes a config that shows the same whatever its number of layers: the preset `developer`, with
/// nine more segments and nine variables. Of ten layers, the preset is one and nine files make a
/// chain.
fn configure(layers: usize, directory: &Path) {
    let segment = |n: usize| format!("{{ text = ' {{var.v{n}}} ', priority = {n} }}");
    if layers == 1 {
        let segments: String = (1..10).map(|n| segment(n) + ",\n").collect();
        let vars: String = (1..10).map(|n| format!("v{n} = {n}\n")).collect();
        let preset = include_str!("../../config/developer.toml");
        let text = preset.replace("right = [\n", &format!("right = [\n{segments}"));
        return fs::write(directory.join("config"), format!("{text}[vars]\n{vars}")).unwrap();
    }
    let name = |n: usize| match n {
        0 => "developer".into(),
        _ if n == layers - 1 => "config".into(),
        _ => format!("{n}.toml"),
    };
    for n in 1..layers {
        let (base, segment) = (name(n - 1), segment(n));
        let text = format!(
            "extends = '{base}'\n[[line]]\nname = 'status'\nadd_right = [{segment}]\n[vars]\nv{n} = {n}\n"
        );
        fs::write(directory.join(name(n)), text).unwrap();
    }
}

pub fn measure(directory: &Path) {
    let times = interleaved(LAYERS.len(), STARTS, |index| {
        let mut command = Contender::Bottom.command(directory);
        configure(LAYERS[index], command.get_current_dir().unwrap());
        let started = Instant::now();
        let mut terminal = Terminal::run(command.arg("echo"), SIZE);
        terminal.read_until(roles::READY);
        started.elapsed().as_secs_f64() * 1e3
    });
    println!("\n| | One layer | Ten | Added |\n|---|---|---|---|");
    let cells = [times[0], times[1], times[1] - times[0]];
    row("Start to first output, ms", cells.map(|time| format!("{time:.2}")));
}
