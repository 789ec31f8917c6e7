//! Lays the TOML tables of layers over each other, by the rules under LAYERS in ripbar.toml(5).
//!
//! Only the keys that steer a merge are checked here. Whatever else is wrong stays in the result,
//! where `root::read` finds it.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::Report;
use crate::config::action::ACTIONS;
use crate::config::colors::MAX_COLORS;
use crate::config::diagnostic::Mistake;
use crate::config::fields::Field;
use crate::config::labels::LABEL_ROW;
use crate::config::names::Names;
use crate::config::overlay::PLACE;
use crate::config::root::{THEMES, check_version};
use crate::config::{Paint, decode};
use crate::curses::MAX_RIPS;

pub type Node<'a> = Spanned<DeValue<'a>>;
type Key<'a> = Spanned<DeString<'a>>;

/// How the entries of one `[[list]]` merge.
struct List {
    key: &'static str,
    /// The key by which an entry is found again in a lower layer.
    identity: &'static str,
    /// The keys that append, each with the key that it appends to.
    additions: &'static [(&'static str, &'static str)],
    /// Keys of which an entry has at most one, so that giving one takes the others away.
    rivals: fn() -> Vec<&'static str>,
    /// The lists within an entry.
    lists: &'static [List],
}

impl List {
    const fn by_name(key: &'static str) -> Self {
        Self { key, identity: "name", additions: &[], rivals: Vec::new, lists: &[] }
    }
}

const LABELS: List =
    List { identity: "number", rivals: || ACTIONS.names(), ..List::by_name("label") };
const PARTS: &[(&str, &str)] =
    &[("add_left", "left"), ("add_center", "center"), ("add_right", "right")];
const LISTS: &[List] = &[
    List { additions: PARTS, ..List::by_name("line") },
    LABELS,
    List { additions: &[("add_item", "item")], ..List::by_name("menu") },
    List { lists: &[LABELS], ..List::by_name("page") },
    List { rivals: || PLACE.names(), ..List::by_name("overlay") },
];

/// The top-level lists whose entries merge, each with the key that tells which entry is which.
pub fn merged_lists() -> impl Iterator<Item = (&'static str, &'static str)> {
    LISTS.iter().map(|list| (list.key, list.identity))
}

/// The root table of the merged layers. None if one of them is not TOML, since the rest would then
/// seem to lack whatever that one defines.
pub fn merge<'a>(report: &Report<'a>) -> Option<DeTable<'a>> {
    let is_list = |key: &str| LISTS.iter().any(|list| list.key == key);
    let parsed: Vec<_> = report
        .layers()
        .map(|(layer, start)| match (layer.fault(), DeTable::parse(layer.text())) {
            (None, Ok(root)) => Some(shifted_table(root.into_inner(), start)),
            (None, Err(error)) => {
                let (span, mistake) = decode::explain(layer.text(), &error, is_list);
                report.error(shifted_span(span, start), mistake);
                None
            }
            (Some(fault), _) => {
                report.include(fault.clone());
                None
            }
        })
        .collect();
    let parsed = parsed.into_iter().collect::<Option<Vec<_>>>()?;
    let ranks = policy_ranks(&parsed, report);
    let mut root = DeTable::new();
    for upper in parsed {
        Merger { report }.root(&mut root, upper);
    }
    put_policy_first(&mut root, &ranks, report);
    Some(root)
}

fn shifted_span(span: Range<usize>, by: usize) -> Range<usize> {
    span.start + by..span.end + by
}

/// Gives a layer's table the spans that it has among all layers.
fn shifted_table(table: DeTable, by: usize) -> DeTable {
    let key = |key: Spanned<_>| Spanned::new(shifted_span(key.span(), by), key.into_inner());
    match by {
        0 => table,
        _ => table.into_iter().map(|(name, node)| (key(name), shifted(node, by))).collect(),
    }
}

fn shifted(node: Node, by: usize) -> Node {
    let span = shifted_span(node.span(), by);
    let value = match node.into_inner() {
        DeValue::Table(table) => DeValue::Table(shifted_table(table, by)),
        DeValue::Array(items) => {
            DeValue::Array(items.into_iter().map(|item| shifted(item, by)).collect())
        }
        value => value,
    };
    Spanned::new(span, value)
}

/// The entries of a list, or the one value that stands for a list of itself.
fn into_items(node: Node) -> Vec<Node> {
    let span = node.span();
    match node.into_inner() {
        DeValue::Array(items) => items.into_iter().collect(),
        value => vec![Spanned::new(span, value)],
    }
}

/// A node, and every node within it.
pub fn parts<'n, 'a>(node: &'n Node<'a>) -> impl Iterator<Item = &'n Node<'a>> {
    let mut pending = vec![node];
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        pending.extend(node.get_ref().as_table().into_iter().flat_map(DeTable::values));
        pending.extend(node.get_ref().as_array().into_iter().flatten());
        Some(node)
    })
}

fn array<'a>(span: Range<usize>, items: impl IntoIterator<Item = Node<'a>>) -> Node<'a> {
    Spanned::new(span, DeValue::Array(items.into_iter().collect()))
}

/// The table in a node, or an empty one.
fn into_table(node: Option<Node>) -> DeTable {
    match node.map(Spanned::into_inner) {
        Some(DeValue::Table(table)) => table,
        _ => DeTable::new(),
    }
}

/// An entry's value for a key, spelt so that `1` and `"1"` are the same.
fn word(entry: &Node, key: &str) -> Option<String> {
    match entry.get_ref().get(key)?.get_ref() {
        DeValue::Integer(n) => Some(i64::from_str_radix(n.as_str(), n.radix()).ok()?.to_string()),
        DeValue::String(text) if key == LABELS.identity => {
            Some(text.trim().parse::<i64>().ok()?.to_string())
        }
        value => value.as_str().map(String::from),
    }
}

struct Merger<'r, 'a> {
    report: &'r Report<'a>,
}

impl<'a> Merger<'_, 'a> {
    fn root(&self, lower: &mut DeTable<'a>, mut upper: DeTable<'a>) {
        // `version` and `extends` speak only of their own file, and so are not merged.
        if let Some(version) = upper.remove("version") {
            check_version(&Field::new("version", &version, self.report));
        }
        if let Some(extends) = upper.remove("extends") {
            let field = Field::new("extends", &extends, self.report);
            field.one_or_list().iter().for_each(|entry| _ = entry.text());
        }
        if upper.get_mut("labels").is_some_and(|labels| self.take_removal(labels)) {
            upper.remove("labels");
            LABEL_ROW.names().iter().for_each(|&key| _ = lower.remove(key));
        }
        for (key, node) in upper {
            let below = lower.remove(&key);
            let merged = match (&**key.get_ref(), list_of(LISTS, &key)) {
                (_, Some(list)) => self.list(list, below, node),
                ("command", _) => self.commands(below, node),
                ("colors", _) => colors(below, node),
                ("theme", _) => by_key(below.map(as_pair_of_themes), node),
                _ => by_key(below, node),
            };
            lower.insert(key, merged);
        }
    }

    /// Takes `remove` out of a table. Returns whether it was true.
    fn take_removal(&self, node: &mut Node) -> bool {
        let DeValue::Table(table) = node.get_mut() else { return false };
        let flag = table.remove("remove");
        flag.is_some_and(|flag| Field::new("remove", &flag, self.report).flag() == Some(true))
    }

    fn commands(&self, lower: Option<Node<'a>>, upper: Node<'a>) -> Node<'a> {
        if !upper.get_ref().is_table() {
            return upper;
        }
        let (span, mut commands) = (upper.span(), into_table(lower));
        for (name, mut command) in into_table(Some(upper)) {
            let below = commands.remove(&name);
            if !self.take_removal(&mut command) {
                commands.insert(name, by_key(below, command));
            } else if below.is_none() && !self.report.is_policy(&span) {
                let why = format!("no lower layer has a command `{name}` to remove");
                self.report.warn(name.span(), Mistake::new(why));
            }
        }
        Spanned::new(span, DeValue::Table(commands))
    }

    fn list(&self, list: &List, lower: Option<Node<'a>>, upper: Node<'a>) -> Node<'a> {
        // A list of the wrong type is kept, so that its mistake is still reported.
        match lower {
            Some(lower) if !lower.get_ref().is_array() => return lower,
            _ if !upper.get_ref().is_array() => return upper,
            _ => {}
        }
        let mut entries = Entries::new(list, lower.map(into_items).unwrap_or_default());
        let span = upper.span();
        for mut entry in into_items(upper) {
            let identity = word(&entry, list.identity);
            if self.take_removal(&mut entry) {
                match identity {
                    Some(identity) if entries.remove(&identity) => {}
                    Some(identity) => self.miss(list, &entry, &identity, &entries, "remove"),
                    None => self.lack_identity(list, &entry),
                }
                continue;
            }
            match identity.as_ref().and_then(|identity| entries.take(identity, &entry)) {
                Some((index, below)) => entries.put(index, self.entry(list, Some(below), entry)),
                None => {
                    let has = |key: &str| entry.get_ref().get(key).is_some();
                    if list.additions.iter().any(|(add, key)| has(add) && !has(key)) {
                        self.miss(list, &entry, &identity.unwrap_or_default(), &entries, "add to");
                    }
                    entries.push(self.entry(list, None, entry));
                }
            }
        }
        array(span, entries.slots.into_iter().flatten())
    }

    /// Warns of an entry that has found nothing below it to act on. It is no error, since a drop-in
    /// goes to hosts that differ. A policy cannot know the user's names, and gets no warning.
    fn miss(&self, list: &List, entry: &Node, identity: &str, entries: &Entries, verb: &str) {
        if self.report.is_policy(&entry.span()) {
            return;
        }
        let what = list.key;
        let mistake = Mistake::new(match identity {
            "" => format!("this has no `name`, and so finds no {what} to {verb}"),
            _ => format!("no lower layer has a {what} `{identity}` to {verb}"),
        });
        let otherwise = entries.known.is_empty().then(|| "is `extends` missing?".into());
        let span = entry.get_ref().get(list.identity).unwrap_or(entry).span();
        self.report.warn(span, mistake.hint_among(identity, &entries.known, otherwise));
    }

    fn lack_identity(&self, list: &List, entry: &Node) {
        let mistake = Mistake::new(format!("`remove` does not say which {}", list.key));
        self.report.error(entry.span(), mistake.hint(format!("give its `{}`", list.identity)));
    }

    /// Merges one entry. The result has `upper`'s span, which so names the last layer to touch it.
    fn entry(&self, list: &List, lower: Option<Node<'a>>, upper: Node<'a>) -> Node<'a> {
        if !upper.get_ref().is_table() {
            return upper;
        }
        let span = upper.span();
        let (mut table, mut upper) = (into_table(lower), into_table(Some(upper)));
        let rivals = (list.rivals)();
        if rivals.iter().any(|&key| upper.contains_key(key)) {
            rivals.iter().for_each(|&key| _ = table.remove(key));
        }
        // The user's condition for an entry of the same name must not hide the policy's.
        let is_users = |when: &Node| !self.report.is_policy(&when.span());
        if self.report.is_policy(&span) && table.get("when").is_some_and(is_users) {
            table.remove("when");
        }
        let additions = list.additions.iter();
        let additions: Vec<_> =
            additions.filter_map(|&(add, key)| Some((key, upper.remove_entry(add)?))).collect();
        for (key, node) in upper {
            let below = table.remove(&key);
            let merged = match list_of(list.lists, &key) {
                Some(list) => self.list(list, below, node),
                None => node,
            };
            table.insert(key, merged);
        }
        for (key, (add, added)) in additions {
            let (span, before) = (added.span(), table.remove(key).map(into_items));
            let items = before.into_iter().flatten().chain(into_items(added));
            table.insert(Spanned::new(add.span(), key.into()), array(span, items));
        }
        Spanned::new(span, DeValue::Table(table))
    }
}

fn list_of<'l>(lists: &'l [List], key: &Key) -> Option<&'l List> {
    lists.iter().find(|list| list.key == key.get_ref())
}

/// The entries of a list while one layer is laid over it.
struct Entries<'a> {
    /// A removed entry leaves its slot empty.
    slots: Vec<Option<Node<'a>>>,
    /// The lower layers' entries that this layer has not yet touched. Its own are not among them,
    /// so that two entries of one name in one file stay the mistake that they are.
    untouched: BTreeMap<String, VecDeque<usize>>,
    known: Names,
}

impl<'a> Entries<'a> {
    fn new(list: &List, lower: Vec<Node<'a>>) -> Self {
        let mut untouched: BTreeMap<_, VecDeque<_>> = BTreeMap::new();
        for (index, entry) in lower.iter().enumerate() {
            if let Some(identity) = word(entry, list.identity) {
                untouched.entry(identity).or_default().push_back(index);
            }
        }
        let known = untouched.keys().map(String::as_str).collect();
        Self { slots: lower.into_iter().map(Some).collect(), untouched, known }
    }

    /// Returns whether there was any entry to remove.
    fn remove(&mut self, identity: &str) -> bool {
        let indices = self.untouched.remove(identity).unwrap_or_default();
        indices.iter().for_each(|&index| self.slots[index] = None);
        !indices.is_empty()
    }

    /// Takes out the entry that `upper` changes. Labels with different conditions can share a
    /// number, and of those it is the one with the same condition, or else the first.
    fn take(&mut self, identity: &str, upper: &Node) -> Option<(usize, Node<'a>)> {
        /// A limit, so that thousands of labels with one number do not take quadratic time.
        const MAX_COMPARED: usize = 64;
        let (indices, when) = (self.untouched.get_mut(identity)?, word(upper, "when"));
        let is_alike =
            |&index: &usize| self.slots[index].as_ref().and_then(|it| word(it, "when")) == when;
        let position = indices.iter().take(MAX_COMPARED).position(is_alike).unwrap_or(0);
        let index = indices.remove(position)?;
        Some((index, self.slots[index].take()?))
    }

    fn put(&mut self, index: usize, entry: Node<'a>) {
        self.slots[index] = Some(entry);
    }

    fn push(&mut self, entry: Node<'a>) {
        self.slots.push(Some(entry));
    }
}

/// Two tables merge key by key. Anything else is replaced.
fn by_key<'a>(lower: Option<Node<'a>>, upper: Node<'a>) -> Node<'a> {
    if !upper.get_ref().is_table() {
        return upper;
    }
    let (span, mut table) = (upper.span(), into_table(lower));
    for (key, node) in into_table(Some(upper)) {
        // The key goes too, since its span would otherwise stay the lower layer's.
        table.remove(&key);
        table.insert(key, node);
    }
    Spanned::new(span, DeValue::Table(table))
}

/// Merges `[colors]`. A colour's name has several spellings, and any of them replaces the others.
fn colors<'a>(mut lower: Option<Node<'a>>, upper: Node<'a>) -> Node<'a> {
    if let (Some(DeValue::Table(below)), DeValue::Table(above)) =
        (lower.as_mut().map(Spanned::get_mut), upper.get_ref())
    {
        let paint = |key: &Key| key.get_ref().parse::<Paint>().ok();
        let given: Vec<_> = above.keys().take(MAX_COLORS).filter_map(paint).collect();
        let is_given =
            |key: &Key| paint(key).is_some_and(|it| given.iter().any(|g| g.is_same(&it)));
        *below = std::mem::take(below).into_iter().filter(|(key, _)| !is_given(key)).collect();
    }
    by_key(lower, upper)
}

/// One theme stands for both kinds of terminal, so that a layer can change just one of them.
fn as_pair_of_themes(theme: Node) -> Node {
    if theme.get_ref().is_table() {
        return theme;
    }
    let pair = THEMES
        .names()
        .into_iter()
        .map(|key| (Spanned::new(theme.span(), key.into()), theme.clone()));
    Spanned::new(theme.span(), DeValue::Table(pair.collect()))
}

/// Where among all layers the policy first names each line.
fn policy_ranks(layers: &[DeTable], report: &Report) -> BTreeMap<String, usize> {
    let lines = layers.iter().filter_map(|root| root.get("line")?.get_ref().as_array()).flatten();
    let policys = lines.rev().filter(|line| report.is_policy(&line.span()));
    policys.filter_map(|line| Some((word(line, "name")?, line.span().start))).collect()
}

/// Lines get their rows in order, and the last are the first to lose them. So the policy's own lines
/// go first, in the policy's order whatever the user's was. A line of the user's that the policy adds
/// to keeps its place while all have room.
fn put_policy_first(root: &mut DeTable, ranks: &BTreeMap<String, usize>, report: &Report) {
    let has_labels = LABEL_ROW.names().iter().any(|&key| root.contains_key(key));
    let Some(DeValue::Array(lines)) = root.get_mut("line").map(Spanned::get_mut) else { return };
    let is_crowded = lines.len() + usize::from(has_labels) > MAX_RIPS;
    lines.sort_by_key(|line| {
        let is_first = report.is_policy(&line.span())
            && (is_crowded || parts(line).all(|part| report.is_policy(&part.span())));
        let rank = word(line, "name").and_then(|name| ranks.get(&name).copied());
        if is_first { rank.unwrap_or(line.span().start) } else { usize::MAX }
    });
}
