//! A top line hides no row, and adds next to none.

use std::time::Duration;

use super::cases::seq;
use super::rig::{BAR, Rig};
use crate::testing::judge::Core;

/// History and screen down to the cursor.
fn rows(rig: &mut Rig) -> Vec<String> {
    let view = Core::view(&mut rig.wrapped);
    let count = view.history().len() + usize::from(view.cursor().0);
    view.rows().take(count).map(|row| row.text()).collect()
}

fn is_number(row: &str) -> bool {
    row.parse::<u32>().is_ok()
}

#[test]
fn every_row_is_there_in_order_at_each_pause() {
    for top in [1, 2] {
        let mut rig = Rig::new(23, 80, (top, 1));
        for last in (5..=100).step_by(5) {
            rig.feed(seq(last - 4..=last));
            rig.wait(Duration::from_millis(200));
            let mut rows = rows(&mut rig);
            rows.retain(|row| !row.contains(BAR));
            assert_eq!(rows.join("\r\n") + "\r\n", seq(1..=last));
        }
    }
}

#[test]
fn earlier_output_costs_one_blank_row_however_often_output_pauses() {
    for earlier in [3, 23, 60] {
        let mut rig = Rig::after(&seq(1..=earlier), 23, 80, (1, 0), true);
        for line in seq(earlier + 1..=100).split_inclusive('\n') {
            rig.feed(line);
            rig.check_bars().unwrap();
        }
        let mut rows = rows(&mut rig);
        assert_eq!(rows.iter().filter(|row| row.is_empty()).count(), 1);
        rows.retain(|row| is_number(row));
        assert_eq!(rows.join("\r\n") + "\r\n", seq(1..=100));
    }
}

#[test]
fn a_drag_leaves_at_most_two_copies() {
    for pause in [10, 50, 100, 300].map(Duration::from_millis) {
        let mut rig = Rig::new(23, 80, (1, 0));
        rig.feed(seq(1..=50));
        rig.wait(Duration::from_secs(1));
        for step in 1..=12 {
            rig.begin_resize(23 - step, 80 - 2 * step);
            for _ in 0..10 {
                rig.wait(pause / 10);
            }
        }
        rig.check_bars().unwrap();
        let mut rows = rows(&mut rig);
        let bars = rows.iter().filter(|row| row.starts_with(BAR)).count();
        assert!(bars <= 3, "with pauses of {pause:?}: {rows:#?}");
        rows.retain(|row| is_number(row));
        assert_eq!(rows.join("\r\n") + "\r\n", seq(1..=50));
    }
}
