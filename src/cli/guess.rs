//! What someone may have meant by a word that is neither a program nor a subcommand.

/// How many slips of the finger a word may have, for each so many letters.
const LETTERS_PER_SLIP: usize = 4;

pub fn nearest<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let slips = names.map(|name| (strsim::damerau_levenshtein(&word, name), name));
    slips.filter(|(slips, name)| slips * LETTERS_PER_SLIP <= name.len()).min().map(|(_, name)| name)
}

/// The words after `ripbar` for a misspelt subcommand, or for one that lacks its `ctl` or `config`.
pub fn subcommand(word: &str, cli: &clap::Command) -> Option<String> {
    let owner = cli.get_subcommands().find(|owner| owner.find_subcommand(word).is_some());
    let names = cli.get_subcommands().map(clap::Command::get_name);
    match owner {
        _ if word == "version" => Some("--version".into()),
        Some(owner) => Some(format!("{} {word}", owner.get_name())),
        // One that is spelt right was put after `--`, and so is not meant.
        None => nearest(word, names).filter(|name| *name != word).map(Into::into),
    }
}
