//! Recordings of real programs, named `NAME.COLUMNSxROWS.raw`. They are not part of the project:
//! `RIPBAR_RECORDINGS` names their directory.

use std::path::PathBuf;

use super::rig::{Overlay, Rig, SHAPES};

fn for_each_recording(test: impl Fn(&[u8], Rig) -> Result<(), String>) {
    let beside = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/recordings");
    let directory = std::env::var_os("RIPBAR_RECORDINGS").map_or_else(beside, PathBuf::from);
    let Ok(entries) = directory.read_dir() else {
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), "skipped: there are no recordings");
        return;
    };
    let (mut count, mut failures) = (0, Vec::new());
    for path in entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|e| e == "raw"))
    {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let (cols, rows) = name.rsplit_once('.').unwrap().1.split_once('x').unwrap();
        let bytes = std::fs::read(&path).unwrap();
        for lines in SHAPES {
            let rig = Rig::new(rows.parse().unwrap(), cols.parse().unwrap(), lines);
            failures.extend(
                test(&bytes, rig).err().map(|why| format!("{name} with lines {lines:?}: {why}")),
            );
        }
        count += 1;
    }
    assert!(count > 0 && failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn recordings_are_as_bare() {
    for_each_recording(|bytes, mut rig| {
        for chunk in bytes.chunks(1021) {
            rig.feed(chunk);
            rig.tick();
        }
        rig.check()
    });
}

#[test]
fn overlays_leave_no_trace_in_recordings() {
    for_each_recording(|bytes, mut rig| {
        let (rows, cols) = rig.bare.size();
        let mut seed = bytes.len() as u32;
        let mut random = |below: u16| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (seed >> 16) as u16 % below
        };
        for chunk in bytes.chunks(bytes.len() / 40 + 1) {
            let overlay =
                Overlay::new("over 漢字 the child\nand a second row", random(rows), random(cols));
            rig.show((random(4) > 0).then_some(overlay));
            rig.feed(chunk);
        }
        rig.check()
    });
}
