//! Proving that the terminal, and not ripbar, is the cause of a `wrong` verdict.
//!
//! A cause counts only if the script, played up to its resize, shows the difference that such a
//! cause makes and no other loss. The script is then played with that one difference taken away.
//! What is still wrong after every cause has been taken away is ripbar's own.

use super::cause::Cause;
use super::play::Played;
use crate::compose::tests::rig::Act;
use crate::output::Scanner;
use crate::testing::judge::Verdict;

/// Empties screen and history and saves the cursor, after which two terminals are alike again.
const WIPE: &str = "\x1b[H\x1b[2J\x1b[3J\x1b7";

/// The causes that together account for a script's `wrong`, or else the script that is left when
/// those that were proven have been taken away, and is still wrong.
pub fn prove(
    script: &[Act],
    whole: &Played,
    run: impl Fn(&[Act]) -> Played,
) -> Result<Vec<Cause>, Vec<Act>> {
    let (mut script, mut proven) = (script.to_vec(), Vec::new());
    let (mut resizes, mut from) = (whole.resizes.clone(), 0);
    // The resizes whose own loss has been accounted for.
    let mut settled = Vec::new();
    loop {
        let next = resizes.iter().find(|resize| resize.steps > from && !resize.causes.is_empty());
        let Some(resize) = next else { return Err(script) };
        let (steps, then) = (resize.steps, run(&script[..resize.steps]));
        let verdict = then.worst_but(&settled);
        let holds = |cause: &&Cause| match cause {
            // The text is then added again, which puts it out of order and no more.
            Cause::CoveredInHistory(_) => {
                verdict != Verdict::Same && then.after.is_kept_but_for(&resize.causes)
            }
            Cause::Destroyed(..) => {
                verdict == Verdict::Wrong && then.after.is_kept_but_for(&resize.causes)
            }
            _ if matches!(verdict, Verdict::Same | Verdict::Wrong) => false,
            Cause::BareDisturbed | Cause::Unread => true,
            Cause::BareLeftUnmended(place) => then.last.wrapped_cursor() == *place,
            // ripbar must not have moved it any further.
            Cause::CursorParted(above) => {
                !then.last.has_cursors_alike() && then.last.wrapped_cursor().0 == *above
            }
            Cause::Displaced => then.last.has_cursors_alike() && may_go_back(&script, steps),
        };
        let Some(cause) = resize.causes.iter().find(holds).cloned() else {
            if verdict == Verdict::Wrong {
                return Err(script[..steps].to_vec());
            }
            from = steps;
            continue;
        };
        if matches!(cause, Cause::CoveredInHistory(_)) {
            // The same resize may have another cause.
            script = uncovered(&script, steps).ok_or(script)?;
        } else {
            (script, from) = (wiped(&script, steps, resize.is_alternate), steps);
            settled.extend(matches!(cause, Cause::Destroyed(..)).then_some(steps));
        }
        proven.push(cause);
        let played = run(&script);
        if played.worst_but(&settled) != Verdict::Wrong {
            return Ok(proven);
        }
        resizes = played.resizes;
    }
}

/// The script with its overlay hidden during the resize that ends these steps, if it has one there.
fn uncovered(script: &[Act], steps: usize) -> Option<Vec<Act>> {
    let shown = script[..steps].iter().rfind(|act| matches!(act, Act::Show(_)));
    let shown = shown.filter(|act| matches!(act, Act::Show(Some(_))))?;
    let around = [Act::Show(None), Act::Idle, script[steps - 1].clone(), shown.clone()];
    Some([&script[..steps - 1], &around, &script[steps..]].concat())
}

/// The script with both terminals wiped as soon after these steps as the child is between tokens.
fn wiped(script: &[Act], steps: usize, is_alternate: bool) -> Vec<Act> {
    let wipe = match is_alternate {
        true => format!("\x1b[?2026l\x1b[?1049l{WIPE}\x1b[?1049h{WIPE}"),
        false => format!("\x1b[?2026l{WIPE}"),
    };
    let wipe = [Act::Feed(wipe.into()), Act::Idle];
    let (mut scanner, mut open) = (Scanner::default(), 0);
    for (index, act) in script.iter().enumerate() {
        if index >= steps && open == 0 {
            return [&script[..index], &wipe, &script[index..]].concat();
        }
        let Act::Feed(bytes) = act else { continue };
        for (len, byte) in (1..).zip(bytes) {
            open = open_after(&mut scanner, open, &[*byte]);
            if index >= steps && open == 0 {
                let [head, tail] =
                    [&bytes[..len], &bytes[len..]].map(|part| [Act::Feed(part.into())]);
                return [&script[..index], &head, &wipe, &tail, &script[index + 1..]].concat();
            }
        }
    }
    [script, &wipe].concat()
}

/// How many bytes of an unfinished token there are after these, where there were `open`.
fn open_after(scanner: &mut Scanner, mut open: usize, bytes: &[u8]) -> usize {
    scanner.push(bytes);
    open += bytes.len();
    while let Some((_, token)) = scanner.next() {
        open = open.saturating_sub(token.len());
    }
    scanner.discard_scanned();
    open
}

/// Whether what follows these steps could change a cell that the child has passed.
fn may_go_back(script: &[Act], steps: usize) -> bool {
    let output = |acts: &[Act]| -> Vec<u8> {
        let bytes = |act: &Act| if let Act::Feed(bytes) = act { bytes.clone() } else { Vec::new() };
        acts.iter().flat_map(bytes).collect()
    };
    let start = output(&script[..steps]);
    let from = start.len() - open_after(&mut Scanner::default(), 0, &start);
    let rest = String::from_utf8_lossy(&output(script)[from..]).replace("\r\n", "");
    rest.contains(['\x1b', '\r', '\x08'])
}
