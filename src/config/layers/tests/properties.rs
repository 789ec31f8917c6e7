//! Random stacks of layers.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::*;

use crate::config::layers::{Layer, Origin, Rank, read, salvage, show};
use crate::testing::seeded;

/// A few of these lines. A line written `a|b` gives `a` or `b`.
fn keys(keys: &'static [&'static str]) -> impl Strategy<Value = String> {
    (subsequence(keys, 0..=keys.len().min(4)), any::<usize>()).prop_map(|(keys, choice)| {
        let pick = |key: &str| {
            let forms: Vec<_> = key.split('|').collect();
            format!("{}\n", forms[choice % forms.len()])
        };
        keys.into_iter().map(pick).collect()
    })
}

fn table(
    headers: &'static [&'static str],
    body: &'static [&'static str],
) -> BoxedStrategy<(&'static str, String)> {
    (select(headers), keys(body)).boxed()
}

fn layer() -> impl Strategy<Value = String> {
    let tables = prop_oneof![
        4 => table(
            &["[[line]]", "[[line]]\nname = 'status'", "[[line]]\nname = \"b\\u00e9\"", "[[line]]\nname = 'banner'"],
            &[
                "edge = 'Top'",
                "when = \"\"\"\nroot\nor user == 'a'\"\"\"",
                "left = 'a \"b\" \\'|left = ['{user}', { text = 1_0, priority = -0o7, send = \"\\e\\r\" }]",
                "right = { text = 1.50, restyle = [{ when = 'root', style = 'bold' }] }|right = []",
                "add_left = ['x']|add_left = 'y'",
                "add_right = [{ text = '{time}', min_width = +4 }]",
                "remove = false|remove = 'no'|remove = true",
            ],
        ),
        2 => table(
            &["[[label]]\nnumber = 1", "[[label]]\nnumber = '2'", "[[label]]\nnumber = 8"],
            &["text = 'T'", "when = 'root'", "send = \"a\\n\"|popup = 'top'|goto = 'main'", "remove = true|always = true"],
        ),
        1 => table(
            &["[[page]]\nname = 'pager'", "[[page]]\nname = 'p'"],
            &["programs = ['a']", "label = [{ number = 1, text = 'x' }]|label = [{ number = 1, remove = true }]"],
        ),
        1 => table(
            &["[[menu]]\nname = 'git'\nadd_item = { text = 'a' }", "[[menu]]\nname = 'm'\nitem = [{ text = 'b' }]"],
            &["title = 't'", "remove = true"],
        ),
        1 => table(
            &["[[overlay]]\ntext = '''a\nb'''", "[[overlay]]\nname = 'o'\ntext = 'o'"],
            &["anchor = 'top'|at = [1, 2]", "border = true"],
        ),
        1 => table(&["[command.a]\nrun = 'a'", "[command.'b.c']\nrun = 'b'"], &["interval = 1e1", "on = ['cwd']", "remove = true"]),
        1 => table(&["[labels]"], &["layout = '4-4'|layout = 2", "keys = true", "remove = true"]),
        1 => table(&["[colors]"], &["brand = 1|BRAND = 'red'", "ok = '#010203'"]),
        1 => table(&["[vars]"], &["role = 'a'|role = 2", "'é.x' = ''"]),
    ];
    let root = keys(&[
        "version = 1",
        "mouse = true",
        "theme = 'nord'|theme = { dark = 'nord', light = 'gruvbox' }",
    ]);
    (root, vec(tables, 0..5)).prop_map(|(root, mut tables)| {
        tables.sort();
        tables.dedup_by_key(|(header, _)| *header);
        tables.iter().fold(root, |text, (header, body)| format!("{text}{header}\n{body}"))
    })
}

fn stack() -> impl Strategy<Value = Vec<Layer>> {
    let preset = proptest::option::of(select(Preset::value_variants()));
    (preset, vec(layer(), 1..4), vec(layer(), 0..2)).prop_map(|(preset, own, policy)| {
        let own = own.iter().map(|text| (Rank::Base, text));
        let files = own.chain(policy.iter().map(|text| (Rank::Policy, text))).enumerate();
        let files = files.map(|(n, (rank, text))| {
            Layer::new(Origin::File(format!("{n}\n.toml").into()), rank, text)
        });
        preset.map(|preset| Layer::preset(preset, Rank::Base)).into_iter().chain(files).collect()
    })
}

/// Forgets what the policy wrote, which `show`'s single file cannot say. That changes only what
/// verbs may do, and nothing on the screen.
fn without_authors(mut config: Config) -> Config {
    config.lines.iter_mut().for_each(|line| line.author = Author::User);
    config.overlays.iter_mut().for_each(|overlay| overlay.author = Author::User);
    config
}

#[test]
fn what_show_prints_is_the_same_config() {
    let good = Cell::new(0);
    seeded(400, stack(), |stack| {
        if let Ok((config, _)) = read(&stack, check_action) {
            let shown = show(&stack).unwrap();
            let again = read_config(&shown).map_err(|problems| problems.to_string());
            prop_assert_eq!(again, Ok(without_authors(config)), "{}", shown);
            good.set(good.get() + 1);
        }
        Ok(())
    });
    assert!(good.get() > 200, "only {} stacks were good", good.get());
}

#[test]
fn no_damage_to_the_other_layers_costs_the_policy_its_banner() {
    seeded(200, (stack(), vec(any::<(usize, usize)>(), 0..3)), |(mut stack, cuts)| {
        for (index, at) in cuts {
            let layer = &stack[index % stack.len()];
            let text = &layer.text()[..layer.text().floor_char_boundary(at % 200)];
            let (index, cut) =
                (index % stack.len(), Layer::new(layer.origin().clone(), layer.rank(), text));
            stack[index] = cut;
        }
        let banner = BANNER.replace("banner", "last");
        stack.push(Layer::new(Origin::File(POLICY.into()), Rank::Policy, &banner));
        let was_good = read(&stack, check_action).is_ok();
        let (config, problems) = salvage(&mut stack, Vec::new(), check_action);
        prop_assert_eq!(problems.has_errors(), !was_good);
        let at = config.lines.iter().position(|line| line.name.as_deref() == Some("last"));
        prop_assert!(at.is_some_and(
            |at| at < 4 || config.lines[..at].iter().all(|it| it.author == Author::Policy)
        ));
        Ok(())
    });
}
