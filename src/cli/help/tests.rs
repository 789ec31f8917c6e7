use super::*;

fn plain(part: Part, width: usize) -> String {
    lay_out(&[part], Sheet::new(width, Emphasis::None))
}

#[test]
fn a_manual_is_wrapped_and_its_lists_and_examples_are_indented() {
    let source = r#".Sh NAME
.Nm demo
.Nd a sample
.Sh DESCRIPTION
.Nm
takes
.Op Fl -at Ar row , Ns Ar col ,
as
.Sy copywin Ns Pq 3
does.
.Bl -tag -width "a b"
.It Cm go
Short tags stand beside their text.
.It Cm show Oo Fl l Oc Ar text | Fl
.Ql \&? .
.El
.Bd -literal -offset indent
send = "a\en"   # and this line is never wrapped
.Ed
"#;
    let expected = r#"NAME
    demo - a sample

DESCRIPTION
    demo takes [--at row,col], as
    copywin(3) does.

    go   Short tags stand beside
         their text.

    show [-l] text | -
         `?`.

        send = "a\n"   # and this line is never wrapped
"#;
    assert_eq!(plain(Part::Manual(source), 34), expected);
}

#[test]
fn a_guide_loses_its_markup_and_its_tables_become_lists() {
    let source = "# Title\n\nSee [this](a.md), **not**\n`[a](b) **`.\n\n![Bar](a.png)\n\n\
        - One item that is too long\n  for a line.\n- Two\n\n\
        | Name | Is | Has |\n|---|---|---|\n| a | `b \\| c` | d |\n";
    let expected = "\
TITLE
    See this, not `[a](b) **`.

        (A picture in the docs:
        Bar.)

    - One item that is too long
      for a line.
    - Two

    a
        Is: `b | c`
        Has: d
";
    assert_eq!(plain(Part::Guide(source), 32), expected);
}

#[test]
fn fonts_are_overstruck_for_a_pager() {
    let sheet = Sheet::new(80, Emphasis::Overstrike);
    assert_eq!(lay_out(&[Part::Manual(".Cm a Ar b")], sheet), "    a\x08a _\x08b\n");
}

#[test]
fn every_part_of_every_topic_is_there_and_shows_no_markup() {
    let topics = Topic::value_variants().iter().map(|topic| topic.parts());
    for part in topics.chain([topics::OVERVIEW]).flatten() {
        match *part {
            Part::Sections(text, titles) => {
                for title in titles {
                    let section = manual::section(text, title).unwrap_or_else(|| panic!("{title}"));
                    assert!(section.lines().count() > 3 && !section.contains("\n.Sh"), "{title}");
                }
            }
            Part::Guide(_) => {
                let text = plain(*part, 80);
                let markup = ["](", "**", "```", "|--"];
                assert!(!markup.iter().any(|mark| text.contains(mark)), "{text}");
            }
            Part::Manual(_) | Part::Values | Part::Topics => {}
        }
    }
}
