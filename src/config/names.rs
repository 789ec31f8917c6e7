//! The names that a file gives to its commands, pages or menus.

use std::collections::BTreeSet;
use std::sync::Arc;

/// How many names a hint lists. Nobody would read more.
const MAX_LISTED: usize = 20;

/// Clones share the names, so each mistake can keep them until its hint is needed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Names {
    in_order: Arc<[String]>,
    sorted: Arc<BTreeSet<String>>,
}

impl Names {
    pub fn contains(&self, name: &str) -> bool {
        self.sorted.contains(name)
    }

    pub fn is_empty(&self) -> bool {
        self.sorted.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.in_order.iter().map(String::as_str)
    }

    pub fn listed(&self) -> String {
        let first = self.iter().take(MAX_LISTED).collect::<Vec<_>>().join(", ");
        match self.in_order.len().saturating_sub(MAX_LISTED) {
            0 => first,
            more => format!("{first}, and {more} more"),
        }
    }
}

impl<'a> FromIterator<&'a str> for Names {
    fn from_iter<T: IntoIterator<Item = &'a str>>(names: T) -> Self {
        let in_order: Arc<[String]> = names.into_iter().map(String::from).collect();
        Self { sorted: Arc::new(in_order.iter().cloned().collect()), in_order }
    }
}
