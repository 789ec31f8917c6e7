//! Cuts a script down to what it takes to show a fault.

use crate::compose::tests::rig::Act;
use crate::output::{Scanner, Token};

/// A step that can be left out by itself.
#[derive(Clone)]
enum Piece {
    Bytes(Vec<u8>),
    /// The end of a read.
    Cut,
    Other(Act),
}

/// Each token, number such as `<7>`, and other character as a piece. Whatever fell inside one
/// comes after it.
fn pieces(script: &[Act]) -> Vec<Piece> {
    let (mut scanner, mut pieces) = (Scanner::default(), Vec::new());
    for act in script {
        let Act::Feed(bytes) = act else {
            pieces.push(Piece::Other(act.clone()));
            continue;
        };
        scanner.push(bytes);
        while let Some((token, bytes)) = scanner.next() {
            if matches!(token, Token::Ascii(_) | Token::Unicode(_)) {
                let text = String::from_utf8_lossy(bytes);
                let is_end = |c| c == '>' || !text.starts_with('<');
                pieces.extend(text.split_inclusive(is_end).map(|part| Piece::Bytes(part.into())));
            } else if let (Some(Piece::Bytes(last)), b"\n") = (pieces.last_mut(), bytes)
                && last == b"\r"
            {
                last.push(b'\n');
            } else {
                pieces.push(Piece::Bytes(bytes.into()));
            }
        }
        scanner.discard_scanned();
        pieces.push(Piece::Cut);
    }
    pieces
}

fn script(pieces: &[Piece]) -> Vec<Act> {
    let mut script = Vec::new();
    for run in pieces.chunk_by(|a, b| matches!((a, b), (Piece::Bytes(_), Piece::Bytes(_)))) {
        let bytes =
            |piece: &Piece| if let Piece::Bytes(bytes) = piece { bytes.clone() } else { vec![] };
        match &run[0] {
            Piece::Bytes(_) => script.push(Act::Feed(run.iter().flat_map(bytes).collect())),
            // Without the pause, a resize would race the output, which is another fault.
            Piece::Other(act @ Act::Resize(..)) => script.extend([Act::Idle, act.clone()]),
            Piece::Other(act) => script.push(act.clone()),
            Piece::Cut => {}
        }
    }
    script
}

/// A script that `fails` too, and no longer does without any one of its pieces.
pub fn shrink(whole: &[Act], fails: impl Fn(&[Act]) -> bool) -> Vec<Act> {
    let mut kept = pieces(whole);
    if !fails(&script(&kept)) {
        // The fault needs a cut inside a token.
        return whole.to_vec();
    }
    let mut len = kept.len().div_ceil(2).max(1);
    loop {
        let (before, mut end) = (kept.len(), kept.len());
        while end > 0 {
            let start = end.saturating_sub(len);
            let rest = [&kept[..start], &kept[end..]].concat();
            if fails(&script(&rest)) {
                kept = rest;
            }
            end = start;
        }
        if len == 1 && kept.len() == before {
            return script(&kept);
        }
        len = len.div_ceil(2);
    }
}
