//! Measures ripbar beside a plain relay, tmux and screen, and prints Markdown: `cargo bench`.
//!
//! Words after `--` choose what is measured: `floods` or the names of workloads, the names in
//! `MEASURES`, and `alone` to leave tmux and screen out. This binary is also the relay and the child.

mod contender;
mod cores;
#[path = "../../tests/support/emulator.rs"]
mod emulator;
mod floods;
mod hooks;
mod idle;
#[path = "../../tests/support/judge/mod.rs"]
mod judge;
mod layers;
mod roles;
mod session;
mod table;
mod terminal;
mod workloads;

use std::path::Path;

use contender::Contender;
use table::interleaved;
use workloads::Workload;

type Measure = fn(&[Contender], &Path);

const MEASURES: &[(&str, Measure)] = &[
    ("cores", cores::measure),
    ("latency", session::latency),
    ("layers", |_, directory| layers::measure(directory)),
    ("memory", session::memory),
    ("idle", idle::measure),
    ("hooks", |_, directory| hooks::measure(directory)),
];

fn main() {
    let mut args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    if roles::play(&args) {
        return;
    }
    let alone = args.extract_if(.., |arg| arg == "alone").count() > 0;
    let mut names = vec!["floods"];
    names.extend(Workload::ALL.iter().map(|workload| workload.name));
    names.extend(MEASURES.iter().map(|(name, _)| name));
    if let Some(unknown) = args.iter().find(|arg| !names.contains(&arg.as_str())) {
        eprintln!("`{unknown}` is not one of: alone {}", names.join(" "));
        std::process::exit(2);
    }
    let wants = |name: &str| args.is_empty() || args.iter().any(|arg| arg == name);
    let directory = tempfile::tempdir().unwrap();
    let mut contenders = Contender::ALL.to_vec();
    contenders.retain(|c| !(alone && c.is_multiplexer()) && c.is_installed());
    let mut workloads = Workload::ALL.to_vec();
    workloads.retain(|workload| wants("floods") || wants(workload.name));
    if !workloads.is_empty() {
        floods::measure(&workloads, &contenders, directory.path());
    }
    for (_, measure) in MEASURES.iter().filter(|(name, _)| wants(name)) {
        measure(&contenders, directory.path());
    }
}
