//! Tables of signs, and seeded runs of them.

mod interleaved;

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

/// Gives signs to a stack of shells, a second apart.
struct Player {
    shells: Shells,
    start: Instant,
    now: Instant,
    seats: Vec<Seat>,
    suspended: Vec<Group>,
}

fn shell(process: i32) -> ShellId {
    ShellId::new(process, 0)
}

impl Player {
    fn new() -> Self {
        let now = Instant::now();
        let seats = vec![Seat::Shell { id: shell(1), group: Group::new(1) }];
        Self { shells: Shells::new(now), start: now, now, seats, suspended: Vec::new() }
    }

    /// The signs of a survey that finds this, with `holder` at the session's own terminal.
    fn survey(&self, holder: Group, found: Sign) -> Vec<Sign> {
        let is_in_pane = self.seats.iter().any(|seat| matches!(seat, Seat::Pane(_)));
        let holder = Sign::Holder(if is_in_pane { Group::new(99) } else { holder });
        vec![
            holder,
            Sign::Seats(self.seats.clone()),
            Sign::Suspended(self.suspended.clone()),
            found,
        ]
    }

    /// | Word | Signs |
    /// |---|---|
    /// | `A`, `C`, `C=TEXT`, `D`, `D7` | Marks |
    /// | `enter`, `@5`, `@` | Enter, group 5 has the terminal, and that group has ended |
    /// | `$`, `wait`, `work` | A survey of an idle shell |
    /// | `make:5` | A survey of a job of group 5 |
    /// | `in=1,p7,2` | Later surveys find shell 1, pane 7 and shell 2 |
    /// | `z5` | Later surveys find group 5 stopped |
    /// | `s1=TEXT`, `r1=TEXT`, `e1=7`, `p1`, `lost` | The innermost shell's reports |
    /// | `cd=PATH`, `7=HOST:PATH`, `v=TEXT` | The directory, OSC 7 and a variable |
    fn signs(&mut self, word: &str) -> Vec<Sign> {
        let (head, text) = word.split_once('=').unwrap_or((word, ""));
        let name = head.trim_end_matches(|c: char| c.is_ascii_digit());
        let number = head[name.len()..].parse::<i32>().ok();
        let line = LineNumber::new(number.unwrap_or(0) as u64);
        let innermost = self.seats.iter().rev().find_map(|seat| match *seat {
            Seat::Shell { id, group } => Some((id, group)),
            Seat::Pane(_) => None,
        });
        let (id, own) = innermost.unwrap_or((shell(0), Group::new(0)));
        let (group, text) = (Group::new(number.unwrap_or(0)), text.replace('_', " "));
        vec![match name {
            "A" => Sign::Mark(Mark::Prompt),
            "C" if text.is_empty() => Sign::Mark(Mark::Start(Typed::Untold)),
            "C" => Sign::Mark(Mark::Start(Typed::Told(text))),
            "D" => Sign::Mark(Mark::End(number)),
            "enter" => Sign::Enter,
            "@" => number.map_or(Sign::HolderEnded, |_| Sign::Holder(group)),
            "$" => return self.survey(own, Sign::Idle(Idle::Editing)),
            "wait" => return self.survey(own, Sign::Idle(Idle::Waiting)),
            "work" => return self.survey(own, Sign::Idle(Idle::Working)),
            "s" => Sign::Hook(id, Hook::Started(line, Typed::Told(text))),
            "r" => Sign::Hook(id, Hook::Started(line, Typed::Recalled(text))),
            "e" => Sign::Hook(id, Hook::Ended(line, text.parse().unwrap())),
            "p" => {
                let serial = number.unwrap() as u64;
                Sign::Hook(
                    id,
                    Hook::Prompt { serial, named: "/link".into(), actual: Some("/real".into()) },
                )
            }
            "lost" => Sign::Hook(id, Hook::Lost),
            "cd" => Sign::Directory(Some(text.into())),
            "" => {
                let (host, path) = text.split_once(':').unwrap();
                let host = Some(host.to_owned()).filter(|host| !host.is_empty());
                Sign::Said(Said::Directory { host, path: path.into() })
            }
            "v" => Sign::Said(Said::Variable { name: "v".into(), value: text }),
            "z" => {
                self.suspended = number.map(Group::new).into_iter().collect();
                return Vec::new();
            }
            "in" => {
                let seat = |word: &str| match word.strip_prefix('p') {
                    Some(pane) => Seat::Pane(pane.parse().ok()),
                    None => word
                        .parse()
                        .map(|id| Seat::Shell { id: shell(id), group: Group::new(id) })
                        .unwrap(),
                };
                self.seats = text.split_terminator(',').map(seat).collect();
                return Vec::new();
            }
            job => {
                let command = job.trim_end_matches(':').replace('_', " ");
                let is_far = command.starts_with("ssh");
                return self.survey(group, Sign::Job { group: Some(group), command, is_far });
            }
        }]
    }

    /// After a word, `~3` dates its signs three seconds back.
    fn play(&mut self, word: &str) -> Vec<Event> {
        self.now += Duration::from_secs(1);
        let (word, age) = word.split_once('~').unwrap_or((word, "0"));
        self.play_at(word, self.now - Duration::from_secs(age.parse().unwrap()))
    }

    fn play_at(&mut self, word: &str, time: Instant) -> Vec<Event> {
        let signs = self.signs(word);
        signs.into_iter().flat_map(|sign| self.shells.take(sign, time)).collect()
    }

    /// `?` gives the line and the status, `?t` the line's age, `?d` the directory, `?v` the variable.
    fn shown(&self, word: &str) -> String {
        let shells = &self.shells;
        let status = shells.exit_status().map(|status| status.to_string()).unwrap_or_default();
        match word {
            "?t" => format!("{:?}", shells.running_since().map(|since| self.now - since)),
            "?v" => format!("v={}", shells.variables().get("v").unwrap_or(&"")),
            "?d" => match shells.claimed_directory().or(shells.directory().map(|it| (None, it))) {
                Some((host, path)) => format!("{}:{}", host.unwrap_or(""), path.display()),
                None => "nowhere".into(),
            },
            _ => format!("[{}|{status}]", shells.typed().unwrap_or("")),
        }
    }
}

/// Plays each script, and compares the answers to its questions and the events that `is_told`.
#[track_caller]
fn check(is_told: fn(&Event) -> bool, cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        let (mut player, mut told) = (Player::new(), Vec::new());
        for word in script.split(' ') {
            if word.starts_with('?') {
                told.push(player.shown(word));
                continue;
            }
            told.extend(player.play(word).iter().filter(|event| is_told(event)).map(|event| {
                match event {
                    Event::Finished(it) => {
                        format!("<{} {:?} {:?}>", it.line(), it.status(), it.duration())
                    }
                    event => format!("{event:?}"),
                }
            }));
        }
        assert_eq!(told.join(" "), *expected, "{script}");
    }
}

fn is_end(event: &Event) -> bool {
    matches!(event, Event::Finished(_) | Event::Stopped)
}

#[test]
fn a_line_ends_once_with_one_duration_whichever_signs_there_are() {
    check(
        is_end,
        &[
            ("$ make:5 make:5 ls:6 $ $", "<make None 3s>"),
            ("$ sleep:5 work sleep:6 ?t wait", "Some(2s) <sleep None 3s>"),
            ("$ C make:5 make:5 @1 D7 $ ?", "<make Some(7) 4s> [|7]"),
            ("$ C make:5 make:5 ls:6 wait D7 $", "<make Some(7) 5s>"),
            ("$ C wait wait D7", "< Some(7) 3s>"),
            (
                "$ p1 C s1=a;_b a:5 ? b:6 ?t @1 D0 e1=1 p2 $ e1=1 ?",
                "[a; b|] Some(2s) <a; b Some(1) 5s> [|1]",
            ),
            ("$ p1 s1=false e1=1 p2 $ enter p3 $ ?", "<false Some(1) 1s> [|1]"),
            ("$ p1 e1=2 ?", "[|2]"),
            ("$ C=make_all make:5 ? @1 D2", "[make all|] <make all Some(2) 3s>"),
            ("$ C make:5 @1 A ?", "<make None 3s> [|]"),
        ],
    );
}

#[test]
fn only_the_first_end_after_a_start_counts() {
    check(
        is_end,
        &[
            ("$ C D7 D0 ?", "< Some(7) 1s> [|7]"),
            ("$ C C D7 D0 enter D0 ?", "< Some(7) 2s> [|7]"),
            ("$ C D D7 D0 ?", "< None 1s> [|7]"),
            ("$ enter D7 D0 ? enter D3 ?", "[|7] [|3]"),
            ("$ p1 s1=x C D0 e1=7 D0 ?", "<x Some(7) 3s> [|7]"),
            ("in= C D3 sh:4 C D5 ?", "< Some(3) 1s> <sh Some(5) 1s> [sh|5]"),
        ],
    );
}

#[test]
fn a_stopped_job_is_no_failure() {
    check(
        is_end,
        &[
            ("$ C vim:5 @1 D148 ?", "Stopped [|]"),
            ("$ p1 s1=vim vim:5 z5 work e1=148 ?", "Stopped [|]"),
            ("$ p1 s1=vim z5 work e1=0 ?", "Stopped [|]"),
            ("$ vim:5 z5 $", "Stopped"),
            ("$ p1 s1=exit_148 e1=148 ?", "<exit 148 Some(148) 1s> [|148]"),
            ("z5 $ p1 s1=true e1=0 ?", "<true Some(0) 1s> [|0]"),
            ("$ p1 s1=sleep e1=-2 ?", "<sleep Some(130) 1s> [|130]"),
        ],
    );
}

#[test]
fn a_line_from_history_counts_only_if_its_job_fits() {
    check(
        |_| false,
        &[
            ("$ p1 r1=echo_old sleep:5 ?", "[sleep|]"),
            ("$ p1 r1=make_&&_make_test make:5 ?", "[make && make test|]"),
            ("$ p1 s1=ll ls_-l:5 e1=0 $ r2=ll ls_-l:6 ? e2=0 $ r3=ll ls:7 ?", "[ll|0] [ls|0]"),
        ],
    );
}

#[test]
fn what_an_inner_or_far_shell_said_ends_with_it() {
    check(
        |event| is_end(event) || matches!(event, Event::HopEntered | Event::HopLeft),
        &[
            (
                "$ cd=/a C ssh:5 7=db:/srv v=x enter C ? D3 ? ?d ?v @1 ?d ?v D0 ?",
                "HopEntered [ssh|] <ssh Some(3) 1s> [ssh|3] db:/srv v=x HopLeft :/a v= <ssh Some(0) 8s> [|0]",
            ),
            (
                "$ p1 s1=ssh_db ssh:5 D9 C=make ? @1 e1=0",
                "HopEntered [make|9] HopLeft <ssh db Some(0) 5s>",
            ),
            ("$ C ssh:5 v=x @1 ?v", "HopEntered HopLeft v="),
            ("$ C cat:5 v=x @1 D0 ?v", "<cat Some(0) 4s> v=x"),
            (
                "$ p1 s1=bash in=1,2 $ ? make:5 $ v=x in=1 work ?v e1=4",
                "HopEntered [|] <make None 1s> HopLeft v= <bash Some(4) 8s>",
            ),
            ("$ C @2 A 7=:/link in=1,2 $ cd=/real ?d", "HopEntered HopLeft HopEntered :/link"),
            ("$ C D4 C @5 7=:/a cat:5 ?", "< Some(4) 1s> [cat|4]"),
            // Nushell may mark an end before it has taken the terminal back.
            ("$ C cat:5 @ D7 A $ ?", "<cat Some(7) 3s> [|7]"),
            // The shell's own marks are read when the next job, typed ahead, has the terminal.
            ("$ C a:5 @6 D1 A C b:6 ?", "<a Some(1) 3s> [b|1]"),
        ],
    );
}

#[test]
fn a_prompts_directory_is_not_shown_for_a_line_that_left_it_before_any_survey() {
    check(
        is_end,
        &[
            ("$ 7=:/link enter cat:5 cd=/ ?d", ":/"),
            ("$ 7=:/link C cat:5 cd=/ ?d", ":/"),
            ("$ p1 C p2 cat:5 cd=/real ?d", ":/link"),
            ("$ s1=a e1=0 C p1 cat:5 cd=/real ?d", "<a Some(0) 1s> :/real"),
            // A survey in time keeps the name through a link, and a far host's cannot be checked.
            ("$ 7=:/link cd=/real enter C cat:5 cd=/real ?d", ":/link"),
            ("$ C ssh:5 7=db:/srv enter cd=/real ?d", "db:/srv"),
        ],
    );
}

#[test]
fn a_pane_hides_the_shell_around_it_and_keeps_its_own_state() {
    check(
        is_end,
        &[
            (
                "$ p1 s1=x e1=3 s2=tmux in=1,p7,2 $ ? p1 s1=make make:5 in=1,p8,3 $ ? in=1,p7,2 make:5 ? ?t e1=1 ?",
                "<x Some(3) 1s> [|] [|] [make|] Some(5s) <make Some(1) 6s> [make|1]",
            ),
            ("$ in=1,p7,2 $ C D7 ?", "[|]"),
            ("$ p1 cd=/real ?d in=1,p zellij:5 ?d @1 ?d", ":/link :/real :/link"),
        ],
    );
    // A line that has ended while its pane was not shown is no news.
    let mut player = Player::new();
    "in=1,p7,2 $ p1 s1=make in=1,p8,3 $ in=1,p7,2 work"
        .split(' ')
        .for_each(|it| drop(player.play(it)));
    let ended = Sign::Hook(shell(2), Hook::Ended(LineNumber::new(1), 1));
    assert_eq!(player.shells.take(ended, player.now - Duration::from_secs(2)), []);
    assert_eq!(player.shown("?"), "[|1]");
}

#[test]
fn reports_that_stop_leave_nothing_stale() {
    check(
        is_end,
        &[
            // The hooks were removed, or this is `read -e`.
            (
                "$ p1 s1=x e1=3 s2=unhook $ ? make:5 ? $",
                "<x Some(3) 1s> [|] [make|] <make None 1s>",
            ),
            ("$ p1 s1=read_-e $ ? e1=1 ?", "[|] <read -e Some(1) 2s> [|1]"),
            ("$ p1 C s1=ulimit D0 $ ?", "<ulimit Some(0) 1s> [|0]"),
            ("$ p1 s1=x e1=3 lost ? C D5 ?", "<x Some(3) 1s> [|] < Some(5) 1s> [|5]"),
            // A line typed ahead has replaced the report.
            ("$ p1 C s1=make D2 C s2=ls e2=0 ?", "<make Some(2) 1s> <ls Some(0) 1s> [|0]"),
        ],
    );
}

#[test]
fn a_line_with_no_report_of_its_end_has_its_marks_status_in_any_order() {
    check(
        is_end,
        &[
            // The marks were read in a turn that began before the start was reported.
            ("$ p1 enter C~1 D0~2 s1=x~2 $ ?", "<x Some(0) 0ns> [|0]"),
            ("$ p1 C D0 s1=x~2 $ ?", "<x Some(0) 1s> [|0]"),
            ("$ p1 s1=x $ C D0 $ ?", "<x Some(0) 3s> [|0]"),
            // No report had been seen before the marks.
            ("$ C D0 p1 s1=x~3 $ ?", "< Some(0) 1s> [|0]"),
            ("$ C p1 D0 $ ?", "< Some(0) 2s> [|0]"),
            // The marks of the line before come late.
            ("$ p1 s1=x e1=1 s2=y C D1 C D0 $ ?", "<x Some(1) 1s> <y Some(0) 4s> [|0]"),
            ("$ p1 s1=x e1=1 C D1 $ s2=y $ ? C $ ?", "<x Some(1) 1s> [|] [|]"),
            // The report comes after all, or none does again.
            ("$ p1 C s1=x D0 $ e1=7 ?", "<x Some(0) 1s> [|7]"),
            ("$ p1 C s1=x D0 $ s1=x C D5 s1=x $ ?", "<x Some(0) 1s> < Some(5) 1s> [|5]"),
            ("$ C D0 s1=x~2 C lost cat:5 ?", "< Some(0) 1s> [cat|0]"),
            ("$ p1 C D4 C=y lost ? D5 ?", "[y|4] <y Some(5) 2s> [|5]"),
        ],
    );
}

#[test]
fn a_prompt_is_told_of_once_and_after_a_survey() {
    check(
        |event| matches!(event, Event::Prompt | Event::DirectoryChanged),
        &[
            ("$ $ cd=/a cd=/a", "DirectoryChanged"),
            ("wait enter wait wait", "Prompt"),
            ("$ enter cat:5 enter cat:5 ? $ $", "[cat|] Prompt"),
            ("$ enter C D0 ? $ $", "[|0] Prompt"),
            ("$ p1 enter s1=x e1=0 p2 $ p2 $", "Prompt Prompt"),
        ],
    );
}

fn any_word() -> impl Strategy<Value = &'static str> {
    prop::sample::select(vec![
        "A",
        "C",
        "C=x",
        "D",
        "D0",
        "D7",
        "D148",
        "enter",
        "@1",
        "@2",
        "@5",
        "$",
        "wait",
        "work",
        "a:5",
        "ssh:6",
        "in=",
        "in=1",
        "in=1,2",
        "in=1,p7,3",
        "in=1,p8,4",
        "in=1,p",
        "z5",
        "z",
        "s1=x",
        "r2=y",
        "e1=0",
        "e2=148",
        "p1",
        "p2",
        "lost",
        "cd=/a",
        "cd=/b",
        "7=db:/c",
        "7=:/d",
        "v=x",
    ])
}

#[test]
fn whatever_the_signs_hops_balance_and_no_line_ends_without_a_start() {
    seeded(2000, prop::collection::vec(any_word(), 0..60), |words| {
        let (mut player, mut hops, mut lines) = (Player::new(), 0, 0);
        for event in words
            .into_iter()
            .chain(["in=1", "$"])
            .flat_map(|word| player.play(word))
            .collect::<Vec<_>>()
        {
            match event {
                Event::HopEntered => hops += 1,
                Event::HopLeft => hops -= 1,
                Event::Started => lines += 1,
                Event::Stopped => lines -= 1,
                Event::Finished(line) => {
                    lines -= 1;
                    prop_assert!(line.duration() <= player.now - player.start);
                }
                _ => {}
            }
            prop_assert!(hops >= 0 && lines >= 0);
        }
        // At the first shell's prompt, only a level for its own silence can be left.
        prop_assert_eq!(hops, player.shells.inner.len() as i32 - 1);
        prop_assert!(hops <= 1 && !player.shells.is_in_pane());
        prop_assert_eq!(
            player.shells.typed().filter(|_| player.shells.top().line().is_none()),
            None
        );
        Ok(())
    });
}

#[test]
fn no_marks_change_how_a_reporting_shells_lines_end() {
    let noise = prop::sample::select(vec!["A", "C", "C=x", "D", "D0", "D9", "enter", "7=db:/c"]);
    let noise = || prop::collection::vec(noise.clone(), 0..4);
    let line = (noise(), any::<bool>(), noise(), noise(), 0..100);
    seeded(1000, prop::collection::vec(line, 1..6), |lines| {
        let mut player = Player::new();
        "$ p0".split(' ').for_each(|word| drop(player.play(word)));
        for (number, (before, has_job, during, after, status)) in (1..).zip(lines) {
            let job = has_job.then(|| format!("job:{}", number + 10));
            let script = [
                before.join(" "),
                format!("s{number}=line{number}"),
                job.unwrap_or_default(),
                during.join(" "),
                format!("@1 {} e{number}={status} p{number} $", after.join(" ")),
            ];
            let events = script
                .iter()
                .flat_map(|part| part.split_whitespace())
                .flat_map(|it| player.play(it));
            let name = format!("line{number}");
            let own = events.filter_map(|event| match event {
                Event::Finished(line) if line.line() == name => Some(line.status()),
                _ => None,
            });
            prop_assert_eq!(own.collect::<Vec<_>>(), [Some(status)]);
            prop_assert_eq!(player.shown("?"), format!("[|{status}]"));
        }
        Ok(())
    });
}
