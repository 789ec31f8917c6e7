//! Recordings of real programs, named `NAME.COLUMNSxROWS.raw`. They are not part of the project:
//! `RIPBAR_RECORDINGS` names their directory.

use std::path::PathBuf;

use super::rig::{Act, Overlay, Rig, SHAPES};

pub struct Recording {
    name: String,
    rows: u16,
    cols: u16,
    bytes: Vec<u8>,
}

impl Recording {
    /// Panics if there are none, so that no test passes on nothing.
    pub fn all() -> Vec<Self> {
        let beside = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/recordings");
        let place = std::env::var_os("RIPBAR_RECORDINGS").map_or_else(beside, PathBuf::from);
        let entries = place.read_dir().unwrap_or_else(|why| {
            panic!("{}: {why}. RIPBAR_RECORDINGS names the recordings' directory.", place.display())
        });
        let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "raw"));
        paths.sort();
        assert!(!paths.is_empty(), "the directory of recordings has none");
        paths.into_iter().map(Self::read).collect()
    }

    fn read(path: PathBuf) -> Self {
        let (name, size) = path.file_stem().unwrap().to_str().unwrap().rsplit_once('.').unwrap();
        let (cols, rows) = size.split_once('x').unwrap();
        let (rows, cols) = (rows.parse().unwrap(), cols.parse().unwrap());
        Self { name: name.into(), rows, cols, bytes: std::fs::read(&path).unwrap() }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn size(&self) -> (u16, u16) {
        (self.rows, self.cols)
    }

    pub fn with_ticks(&self) -> Vec<Act> {
        self.bytes.chunks(1021).flat_map(|chunk| [Act::Feed(chunk.into()), Act::Tick]).collect()
    }

    pub fn with_overlays(&self) -> Vec<Act> {
        let mut seed = self.bytes.len() as u32;
        let mut random = |below: u16| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (seed >> 16) as u16 % below
        };
        let acts = |chunk: &[u8]| {
            let text = "over 漢字 the child\nand a second row";
            let overlay = Overlay::new(text, random(self.rows), random(self.cols));
            [Act::Show((random(4) > 0).then_some(overlay)), Act::Feed(chunk.into())]
        };
        self.bytes.chunks(self.bytes.len() / 40 + 1).flat_map(acts).collect()
    }
}

fn as_bare(script: fn(&Recording) -> Vec<Act>) {
    let mut failures = Vec::new();
    for recording in Recording::all() {
        for lines in SHAPES {
            let mut rig = Rig::new(recording.rows, recording.cols, lines);
            if let Err(why) = rig.check_script(&script(&recording)) {
                failures.push(format!("{} with lines {lines:?}: {why}", recording.name));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
#[ignore = "needs recordings"]
fn recordings_are_as_bare() {
    as_bare(Recording::with_ticks);
}

#[test]
#[ignore = "needs recordings"]
fn overlays_leave_no_trace_in_recordings() {
    as_bare(Recording::with_overlays);
}
