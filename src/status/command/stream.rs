//! Follows the output of a command that keeps running. It blocks, so it runs on a thread.

use std::io::{self, PipeReader, Read};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use super::Lines;
use crate::os::job::Running;

/// Lines are shown no more often than this.
const SHOW_PAUSE: Duration = Duration::from_millis(50);
/// What a pipe holds.
const READ_SIZE: usize = 64 * 1024;
/// The wait after a short read, in which many small writes become one read.
const GATHER: Duration = Duration::from_millis(1);
/// A flood is read at full speed for this many reads, and then once in each `READ_PAUSE`. So one
/// that ends is through at once, and one that never ends takes no core.
const FREE_READS: u32 = 4096;
const READ_PAUSE: Duration = Duration::from_millis(4);

/// Gives `show` the newest line from time to time, and the last one at the end.
pub fn follow(mut reader: PipeReader, job: &mut Running, show: impl Fn(&[u8])) -> io::Result<()> {
    let (mut lines, mut buffer) = (Lines::default(), vec![0; READ_SIZE]);
    // `paid_until` is when the reads so far would be done if each took `READ_PAUSE`.
    let (mut next_show, mut paid_until) = (Instant::now(), Instant::now());
    loop {
        let (now, is_over) = (Instant::now(), job.is_over());
        if let Some(line) = (next_show <= now).then(|| lines.take_newest()).flatten() {
            show(&line);
            next_show = now + SHOW_PAUSE;
        }
        let patience = match lines.has_news() {
            _ if is_over => Duration::ZERO,
            true => next_show - now,
            false => Duration::MAX,
        };
        if job.wait(Some(reader.as_fd()), patience) {
            let len @ 1.. = reader.read(&mut buffer)? else { break };
            lines.push(&buffer[..len]);
            paid_until = paid_until.max(now) + READ_PAUSE;
            let owed = (paid_until - now).saturating_sub(READ_PAUSE * FREE_READS);
            std::thread::sleep(if len < READ_SIZE / 2 { owed.max(GATHER) } else { owed });
        } else if is_over {
            break;
        }
    }
    lines.finish();
    lines.take_newest().inspect(|line| show(line));
    Ok(())
}
