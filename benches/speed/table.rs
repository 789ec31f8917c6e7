//! Taking samples, and printing them as the tables of docs/performance.md.

use crate::contender::Contender;

pub fn median(samples: impl IntoIterator<Item = f64>) -> f64 {
    let mut samples: Vec<f64> = samples.into_iter().collect();
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// Takes samples from each contender in turn, so that a change in the machine's load hits all alike.
pub fn in_turns<T>(count: usize, rounds: usize, mut sample: impl FnMut(usize) -> T) -> Vec<Vec<T>> {
    let mut samples: Vec<Vec<T>> = (0..count).map(|_| Vec::new()).collect();
    for round in 0..rounds {
        for index in (0..count).map(|turn| (turn + round) % count) {
            samples[index].push(sample(index));
        }
    }
    samples
}

/// The median of each contender's samples.
pub fn interleaved(count: usize, rounds: usize, sample: impl FnMut(usize) -> f64) -> Vec<f64> {
    in_turns(count, rounds, sample).into_iter().map(median).collect()
}

pub fn heading(caption: &str, contenders: &[Contender]) {
    println!("\n{caption}\n");
    row("", contenders.iter().map(|contender| contender.name().into()));
    println!("|{}", "---|".repeat(contenders.len() + 1));
}

pub fn row(title: &str, cells: impl IntoIterator<Item = String>) {
    println!("| {title} | {} |", cells.into_iter().collect::<Vec<_>>().join(" | "));
}
