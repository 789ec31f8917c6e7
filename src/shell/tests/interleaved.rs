//! A shell that marks and reports its lines, and a session that sees both in any order that can
//! come about: marks are read late, a survey takes a while, and a report may be replaced unread.

use std::collections::VecDeque;

use super::*;

/// What a hook does to its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Hooks {
    Write,
    /// As under `ulimit -f 0`.
    Empty,
    /// As after `unset RIPBAR_SOCKET`.
    Leave,
}

#[derive(Clone, Copy, Debug)]
struct Plan {
    /// What the hooks do from the middle of this line on.
    hooks: Hooks,
    /// Whether the start and the end are each marked before they are reported.
    marks_first: [bool; 2],
}

#[derive(Clone, Copy, Debug)]
enum File {
    Start,
    End,
    Prompt,
}

/// Something that the shell does. A report is its line's number and its word for a `Player`.
enum Act {
    Enter,
    Mark(String),
    Report(File, Hooks, (usize, String)),
    Sleep,
}

#[derive(Clone, Copy, Debug)]
enum Turn {
    Shell,
    /// The session's clock is read, for whatever it does next.
    Wake,
    ReadMark,
    BeginSurvey,
    EndSurvey,
}

struct World {
    player: Player,
    acts: VecDeque<Act>,
    hooks: Hooks,
    is_asleep: bool,
    /// For each `File`, its line's number, its word and its time.
    files: [Option<(usize, String, Instant)>; 3],
    unread: VecDeque<String>,
    woken: Instant,
    /// What the survey that is under way has found.
    sight: Vec<(String, Instant)>,
    /// The status in each event of an end.
    ends: Vec<Option<i32>>,
}

impl World {
    /// The shell is at its first prompt, whose report no survey has seen.
    fn new() -> Self {
        let mut player = Player::new();
        player.play("$");
        Self {
            acts: VecDeque::new(),
            hooks: Hooks::Write,
            is_asleep: true,
            files: [None, None, Some((0, "p0".into(), player.now))],
            unread: VecDeque::new(),
            woken: player.now,
            sight: Vec::new(),
            ends: Vec::new(),
            player,
        }
    }

    /// A line's status is its number.
    fn type_line(&mut self, number: usize, plan: Plan) {
        let report = |file, hooks, word| Act::Report(file, hooks, (number, word));
        let start = [
            report(File::Start, self.hooks, format!("s{number}=line{number}")),
            Act::Mark("C".into()),
        ];
        let end = report(File::End, plan.hooks, format!("e{number}={number}"));
        let end = [end, Act::Mark(format!("D{number}"))];
        self.acts.push_back(Act::Enter);
        for (mut pair, marks_first) in [start, end].into_iter().zip(plan.marks_first) {
            pair.rotate_left(marks_first.into());
            self.acts.extend(pair);
        }
        self.acts.extend([report(File::Prompt, plan.hooks, format!("p{number}")), Act::Sleep]);
        self.hooks = plan.hooks;
    }

    fn give(&mut self, word: &str, time: Instant) {
        for event in self.player.play_at(word, time) {
            if let Event::Finished(line) = event {
                self.ends.push(line.status());
            }
        }
    }

    fn act(&mut self, act: Act) {
        self.is_asleep = matches!(act, Act::Sleep);
        match act {
            Act::Enter => {
                self.woken = self.player.now;
                self.give("enter", self.woken);
            }
            Act::Mark(word) => self.unread.push_back(word),
            Act::Report(file, Hooks::Write, (line, word)) => {
                self.files[file as usize] = Some((line, word, self.player.now))
            }
            Act::Report(file, Hooks::Empty, _) => self.files[file as usize] = None,
            Act::Report(_, Hooks::Leave, _) | Act::Sleep => {}
        }
    }

    /// The signs are in the order in which `Report::signs` gives them.
    fn survey(&self) -> Vec<(String, Instant)> {
        let [start, end, prompt] = self.files.clone();
        let line = |file: &Option<(usize, _, _)>| file.as_ref().map_or(0, |file| file.0);
        let is_running = line(&start) > line(&end).max(line(&prompt));
        let files = if is_running { [end, start, prompt] } else { [start, end, prompt] };
        let mut sight: Vec<_> = files.into_iter().flatten().map(|it| (it.1, it.2)).collect();
        if sight.is_empty() {
            sight.push(("lost".into(), self.player.now));
        }
        sight.push((if self.is_asleep { "$" } else { "work" }.into(), self.woken));
        sight
    }

    fn take(&mut self, turn: Turn) {
        self.player.now += Duration::from_secs(1);
        match turn {
            Turn::Shell => self.acts.pop_front().into_iter().for_each(|act| self.act(act)),
            Turn::Wake => self.woken = self.player.now,
            Turn::ReadMark => {
                self.unread.pop_front().into_iter().for_each(|word| self.give(&word, self.woken))
            }
            Turn::BeginSurvey if self.sight.is_empty() => {
                self.sight = self.survey();
                // A turn reads the output before it surveys, so later marks have a later turn.
                self.woken = self.player.now;
            }
            Turn::BeginSurvey => {}
            Turn::EndSurvey => {
                for (word, time) in std::mem::take(&mut self.sight) {
                    self.give(&word, time);
                }
            }
        }
    }

    /// Takes these turns. Then the shell finishes, all is read, and there is a last survey.
    fn run(&mut self, turns: Vec<Turn>) {
        turns.into_iter().for_each(|turn| self.take(turn));
        while !self.acts.is_empty() || !self.unread.is_empty() {
            self.take(Turn::Shell);
            self.take(Turn::ReadMark);
        }
        for turn in [Turn::EndSurvey, Turn::Wake, Turn::BeginSurvey, Turn::EndSurvey] {
            self.take(turn);
        }
    }
}

fn any_plan() -> impl Strategy<Value = Plan> {
    let hooks = prop::sample::select(vec![Hooks::Write, Hooks::Write, Hooks::Empty, Hooks::Leave]);
    (hooks, any::<[bool; 2]>()).prop_map(|(hooks, marks_first)| Plan { hooks, marks_first })
}

fn any_turns(most: usize) -> impl Strategy<Value = Vec<Turn>> {
    use Turn::*;
    let turn =
        prop::sample::select(vec![Shell, Shell, Shell, Wake, ReadMark, BeginSurvey, EndSurvey]);
    prop::collection::vec(turn, 0..most)
}

#[test]
fn a_line_ends_once_and_with_its_status_in_any_order_of_marks_and_reports() {
    seeded(3000, prop::collection::vec((any_plan(), any_turns(30)), 1..5), |lines| {
        let mut world = World::new();
        for (number, (plan, turns)) in (1..).zip(lines) {
            // An end that is reported before any start is seen gives a status and no event.
            let may_lack_start = world.hooks != Hooks::Write && plan.hooks == Hooks::Write;
            world.type_line(number, plan);
            world.run(turns);
            prop_assert_eq!(world.player.shown("?"), format!("[|{number}]"));
            let ends = std::mem::take(&mut world.ends);
            if !(may_lack_start && ends.is_empty()) {
                prop_assert_eq!(ends, [Some(number as i32)]);
            }
        }
        Ok(())
    });
}

/// Hooks that leave their files alone are left out. Their last start cannot be told from one
/// whose marks are late.
#[test]
fn a_line_typed_ahead_never_runs_under_an_earlier_ones_text() {
    let plan = any_plan().prop_filter("it leaves its files", |plan| plan.hooks != Hooks::Leave);
    seeded(3000, (prop::collection::vec(plan, 2..5), any_turns(100)), |(plans, turns)| {
        let (mut world, last) = (World::new(), plans.len());
        let is_reported = plans[last - 2].hooks == Hooks::Write;
        (1..).zip(plans).for_each(|(number, plan)| world.type_line(number, plan));
        // The last line does not come to its end's mark and report, its prompt and its sleep.
        world.acts.truncate(world.acts.len() - 4);
        world.run(turns);
        let text = if is_reported { format!("line{last}") } else { String::new() };
        prop_assert_eq!(world.player.shown("?"), format!("[{text}|{}]", last - 1));
        Ok(())
    });
}

#[test]
fn the_last_of_lines_typed_ahead_leaves_its_status_in_any_order_of_marks_and_reports() {
    seeded(3000, (prop::collection::vec(any_plan(), 1..5), any_turns(100)), |(plans, turns)| {
        let (mut world, last) = (World::new(), plans.len());
        (1..).zip(plans).for_each(|(number, plan)| world.type_line(number, plan));
        world.run(turns);
        prop_assert_eq!(world.player.shown("?"), format!("[|{last}]"));
        Ok(())
    });
}
