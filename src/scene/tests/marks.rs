//! What is drawn for a stopped bar and for announcements.

use super::*;

fn rows(sample: &mut Sample, cols: u16) -> Vec<String> {
    let frame = sample.frame(cols);
    (0..24).map(|row| frame.window().row_text(row).trim().into()).collect()
}

fn paused(config: &str) -> Sample {
    let mut sample = Sample::new(config);
    sample.scene.set_paused(Some("14:02".into()));
    sample
}

#[test]
fn the_lowest_line_makes_room_for_the_tag_at_any_width() {
    let mut sample = paused("[[line]]\nedge = 'top'\nleft = 'TOP'\n[[line]]\nright = '漢字 END'");
    let shown = rows(&mut sample, 80);
    assert_eq!([&shown[0], &shown[23]], ["TOP", "漢字 END paused 14:02"]);
    assert_eq!(rows(&mut sample, 20)[23], "漢字 END paused");
    for cols in 1..50 {
        assert!(sample.frame(cols).window().row(23).iter().all(Option::is_some), "{cols}");
    }
}

#[test]
fn with_no_line_the_tag_lies_over_the_child_if_anything_else_is_shown() {
    let labels = "[[label]]\nnumber = 1\ntext = '{time}'";
    assert_eq!(rows(&mut paused(labels), 80)[22], "paused 14:02");
    assert_eq!(rows(&mut paused("[[overlay]]\ntext = '{time}'"), 80)[23], "paused 14:02");
    let mut hidden = paused(labels);
    hidden.scene.set_hidden(true);
    assert_eq!(hidden.text(80), "");
}

#[test]
fn roots_announcement_is_above_the_users_and_both_fit_any_terminal() {
    let mut sample = Sample::new("[[line]]").on("LANG=C.UTF-8");
    assert!(sample.scene.announce(Announcer::User, Some(("own", Level::Info))));
    assert!(sample.scene.announce(Announcer::Root, Some(("all", Level::Alert))));
    assert!(!sample.scene.announce(Announcer::Root, Some(("all", Level::Alert))));
    let shown = rows(&mut sample, 80);
    assert!(shown[0].contains(" announcement from root: alert ") && shown[1].starts_with("│ all"));
    assert!(shown[3].contains(" your announcement ") && shown[4].starts_with("│ own"));
    sample.scene.announce(Announcer::Root, Some((&"漢".repeat(500), Level::Info)));
    for cols in 1..70 {
        assert_eq!(rows(&mut sample, cols)[23], "", "{cols}");
    }
}
